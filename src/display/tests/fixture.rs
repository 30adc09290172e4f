//! A supervisor and an emulated panel on one virtual clock.

use std::rc::Rc;

use crate::clock::{Nanos, SECOND};
use crate::display::emulation::Emulation;
use crate::display::hardware::Hardware;
use crate::display::supervisor::Supervisor;
use crate::display::{RepairPeriod, Setup};
use crate::emulator::{Panel, Spec};
use crate::frame::{Frame, Picture};
use crate::panel::catalogue::{self, APU0594, HD44780_16X2, HD44780_20X4};
use crate::panel::{BusStyle, OledModel, Profile};
use crate::planner::Plan;
use crate::port::wiring::{Emulated, Host, Transport, Wiring};

pub fn setup(profile: Profile, host: Host, reads: bool) -> Setup {
    let transport = Transport::Emulated(Emulated::on(host));
    Setup {
        profile,
        wiring: Wiring {
            transport,
            reads,
            slowdown: 1.0,
            backlight: None,
            contrast: None,
        },
        plan: Plan::Safe,
        repair_period: RepairPeriod::Automatic,
    }
}

/// Every panel on every bus style and host, with reads and without.
pub fn every_setup() -> Vec<Setup> {
    let mut wirings = vec![
        (APU0594, Host::I2c),
        (HD44780_16X2, Host::Pcf8574),
        (HD44780_20X4, Host::Pcf8574),
    ];
    let small = catalogue::oled("ssd1315", OledModel::Ssd1315, (72, 40));
    for profile in catalogue::ALL.into_iter().chain([small]) {
        if profile.facts().has_spi {
            wirings.extend([Host::I2c, Host::Spi].map(|host| (profile.clone(), host)));
        }
        for bus in [BusStyle::Intel8080, BusStyle::Motorola6800] {
            if profile.facts().buses.contains(&bus) {
                let hosts = [Host::Gpiomem, Host::Gpiochip, Host::Mcp23017];
                wirings.extend(hosts.map(|host| {
                    (
                        Profile {
                            bus,
                            ..profile.clone()
                        },
                        host,
                    )
                }));
            }
        }
    }
    let both_ways = |(profile, host): (Profile, Host)| {
        [true, false].map(|reads| setup(profile.clone(), host, reads))
    };
    let setups = wirings.into_iter().flat_map(both_ways);
    let setups = setups.filter(|setup| setup.profile.facts().can_be_read || !setup.wiring.reads);
    // The 16x2 HD44780 stands for eight data lines, and the 20x4 for four.
    let width = |setup: Setup| {
        if setup.profile == HD44780_20X4 {
            four_bit(setup)
        } else {
            setup
        }
    };
    setups.map(width).collect()
}

pub fn four_bit(mut setup: Setup) -> Setup {
    setup.wiring.transport = Transport::Emulated(Emulated {
        four_bit: true,
        ..emulated(&setup)
    });
    setup
}

pub fn emulated(setup: &Setup) -> Emulated {
    match setup.wiring.transport {
        Transport::Emulated(emulated) => emulated,
        _ => panic!("tests touch no device"),
    }
}

pub struct Fixture {
    pub setup: Setup,
    pub supervisor: Supervisor,
    pub panel: Panel,
    emulation: Emulation,
    frame: Option<Frame>,
}

impl Fixture {
    pub fn new(setup: Setup) -> Self {
        Self::with(setup, |_| ())
    }

    pub fn with(setup: Setup, adjust: impl FnOnce(&mut Spec)) -> Self {
        let emulation = Emulation::new(&setup, emulated(&setup), adjust);
        Self {
            supervisor: supervisor(&setup, &emulation),
            panel: emulation.panel.clone(),
            setup,
            emulation,
            frame: None,
        }
    }

    pub fn hardware(&self) -> Hardware {
        Hardware::emulated(self.setup.clone(), self.emulation.clone())
    }

    /// A new daemon on the same panel.
    pub fn restart(&mut self) {
        self.supervisor = supervisor(&self.setup, &self.emulation);
    }

    pub fn now(&self) -> Nanos {
        self.panel.clock().peek()
    }

    pub fn show(&mut self, frame: &Frame) {
        self.frame = Some(frame.clone());
        self.supervisor.show(frame.clone());
    }

    /// Whether the glass shows the latest frame.
    pub fn is_correct(&self) -> bool {
        match &self.frame.as_ref().unwrap().picture {
            Picture::Pixels(pixels) => self.panel.glass() == *pixels,
            Picture::Cells(cells) => self.panel.characters().is_some_and(|shown| {
                (
                    shown.lines().to_vec(),
                    shown.icons,
                    shown.annunciators,
                    shown.cursor,
                    shown.double_height,
                ) == (
                    cells.lines(),
                    cells.icons,
                    cells.annunciators,
                    cells.cursor,
                    cells.double_height,
                )
            }),
        }
    }

    /// One iteration of the display's thread, which sleeps no later than `until`.
    pub fn step(&mut self, until: Nanos) {
        let idle = self
            .supervisor
            .idle_for()
            .min(until.saturating_sub(self.now()));
        self.panel.clock().advance(idle);
        self.supervisor.run_background();
    }

    pub fn run_for(&mut self, span: Nanos) {
        let until = self.now() + span;
        while self.now() < until {
            self.step(until);
        }
    }

    /// How long the picture takes to come back by itself.
    #[track_caller]
    pub fn time_to_repair(&mut self) -> Nanos {
        assert!(!self.is_correct(), "no damage shows on {}", self.name());
        let started = self.now();
        while !self.is_correct() {
            assert!(
                self.now() - started < 200 * SECOND,
                "no repair on {}",
                self.name()
            );
            self.step(Nanos::MAX);
        }
        self.now() - started
    }

    #[track_caller]
    pub fn assert_healthy(&self) {
        assert!(
            self.is_correct(),
            "wrong picture on {}: {:?}",
            self.name(),
            self.supervisor.status()
        );
        assert_eq!(
            self.panel.counters().first_violation,
            None,
            "{}",
            self.name()
        );
    }

    pub fn name(&self) -> String {
        let Setup {
            profile,
            wiring,
            plan,
            ..
        } = &self.setup;
        format!(
            "{profile:?} {plan:?} {:?}, reads {}",
            emulated(&self.setup),
            wiring.reads
        )
    }
}

fn supervisor(setup: &Setup, emulation: &Emulation) -> Supervisor {
    let clock = Rc::new(emulation.panel.clock().clone());
    Supervisor::new(Hardware::emulated(setup.clone(), emulation.clone()), clock)
}
