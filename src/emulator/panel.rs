//! The handle through which hosts drive an emulated panel and everyone else watches it.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use super::characters::Characters;
use super::chip::ChipModel;
use super::connector::{Connector, Outputs};
use super::disturbance::Disturbance;
use super::factory::chip_for;
use super::fault::Fault;
use super::module::{Counters, Module};
use super::spec::Spec;
use super::trace::{Entry, Event};
use super::wrong_picture::{WrongPicture, WrongPictureMeter};
use crate::clock::{MICROSECOND, Nanos, VirtualClock};
use crate::frame::Bitmap;

/// Clones share one panel.
#[derive(Clone)]
pub struct Panel(Rc<Parts>);

struct Parts {
    clock: VirtualClock,
    connector: RefCell<Connector>,
    module: RefCell<Module>,
}

impl Panel {
    /// A panel that has been powered for a while, with noise in its RAM and registers.
    pub fn new(spec: Spec, clock: VirtualClock) -> Self {
        Self::with_chip(&spec, chip_for(&spec), clock)
    }

    pub(super) fn with_chip(spec: &Spec, chip: Box<dyn ChipModel>, clock: VirtualClock) -> Self {
        let module = Module::new(spec, chip);
        let connector = Connector::new(spec, module.chip.interface());
        Self(Rc::new(Parts {
            clock,
            connector: connector.into(),
            module: module.into(),
        }))
    }

    pub fn clock(&self) -> &VirtualClock {
        &self.0.clock
    }

    /// What the glass shows now.
    pub fn glass(&self) -> Bitmap {
        self.glass_after(0)
    }

    /// What it shows if it is left alone for `span`.
    pub fn glass_after(&self, span: Nanos) -> Bitmap {
        self.module().glass(self.clock().peek() + span)
    }

    /// The pixels that flash so fast that they look grey.
    pub fn half_tone(&self) -> Bitmap {
        self.module().half_tone()
    }

    /// What a character panel shows now; `None` for a graphic one.
    pub fn characters(&self) -> Option<Characters> {
        let module = self.module();
        let shown = module.chip.characters()?;
        Some(if module.running() {
            shown
        } else {
            Characters::blank(shown.rows.first().map_or(0, Vec::len), shown.rows.len())
        })
    }

    pub fn text(&self) -> Option<Vec<String>> {
        self.characters().map(|shown| shown.lines())
    }

    /// 0 while the scan is stopped, which puts DC on a powered graphic panel.
    pub fn refresh_hz(&self) -> f64 {
        let module = self.module();
        if module.running() {
            module.chip.refresh_hz()
        } else {
            0.0
        }
    }

    pub fn counters(&self) -> Counters {
        self.module().counters.clone()
    }

    /// Microseconds for which the glass has had bias and no scan, rounded up.
    pub fn unscanned_bias_us(&self) -> u64 {
        let total = self.module().bias_meter.total(self.clock().peek());
        total.div_ceil(MICROSECOND)
    }

    /// The lines that writes have disturbed since the last call.
    pub fn take_disturbance(&self) -> Disturbance {
        self.module().take_disturbance(self.clock().peek())
    }

    /// Starts to watch the glass on its way from what it shows now to `picture`.
    pub fn expect_picture(&self, picture: Bitmap) {
        let meter = WrongPictureMeter::new(self.glass(), picture, self.clock().peek());
        self.module().wrong_picture_meter = Some(meter);
    }

    /// What was wrong since [`expect_picture`](Self::expect_picture), which this ends.
    pub fn take_wrong_picture(&self) -> WrongPicture {
        let meter = self.module().wrong_picture_meter.take();
        meter.map(WrongPictureMeter::finish).unwrap_or_default()
    }

    pub fn inject(&self, fault: Fault) {
        self.module().inject(fault, self.clock().peek());
    }

    /// Records every bus cycle from now on.
    pub fn start_trace(&self) {
        self.module().trace = Some(Vec::new());
    }

    /// Notes in the trace that a frame is complete.
    pub fn mark_frame(&self) {
        if let Some(trace) = &mut self.module().trace {
            let (event, at) = (Event::Frame, None);
            trace.push(Entry { event, at });
        }
    }

    /// What has been recorded since the last call. Each entry displays as its line.
    pub fn take_trace(&self) -> Vec<Entry> {
        let mut module = self.module();
        module
            .trace
            .as_mut()
            .map(std::mem::take)
            .unwrap_or_default()
    }

    /// The host's pins are as `outputs` says from `at` on. Time must not run backwards.
    pub(super) fn drive(&self, outputs: Outputs, at: Nanos) {
        self.connector().change(outputs, at, &mut self.module());
    }

    /// The levels on the host's data pins, of which `pulled_up` have its own pull-up resistors.
    pub(super) fn sample(&self, pulled_up: u8, at: Nanos) -> u8 {
        self.connector().sample(pulled_up, at, &mut self.module())
    }

    pub(super) fn connector(&self) -> RefMut<'_, Connector> {
        self.0.connector.borrow_mut()
    }

    pub(super) fn module(&self) -> RefMut<'_, Module> {
        self.0.module.borrow_mut()
    }
}

#[cfg(test)]
impl Panel {
    pub fn display_on(&self) -> bool {
        self.module().display_on()
    }

    /// The register of a panel whose pixels give light.
    pub fn brightness(&self) -> Option<u8> {
        self.module().chip.brightness()
    }

    /// The chip latches a byte or a nibble that the host did not send.
    pub fn stray_write(&self, command: bool, byte: u8) {
        let mut module = self.module();
        module.chip.write(command, byte, self.clock().peek());
        module.mode_unknown = true;
    }

    pub fn backlight(&self) -> bool {
        self.module().plugged && self.connector().is_high(crate::port::Line::Backlight)
    }

    pub fn is_high(&self, line: crate::port::Line) -> bool {
        self.connector().is_high(line)
    }

    pub fn shortest_write_strobe(&self) -> Nanos {
        self.module().shortest_write_strobe
    }

    /// Adds a wiring defect, which lasts until [`mend`](Self::mend).
    pub fn impair(&self, defect: super::Defect) {
        self.module().defects.add(defect, self.clock().peek());
    }

    pub fn mend(&self) {
        let mut module = self.module();
        module.mode_unknown |= module.defects.affect_status();
        module.defects = Default::default();
    }

    /// The longest that the display has been off at a stretch since the last call.
    pub fn take_longest_dark(&self) -> Nanos {
        self.module().take_longest_dark(self.clock().peek())
    }
}
