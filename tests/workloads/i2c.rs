//! The workloads of the panels on I2C, where the measure is bytes on the wire.

use std::path::PathBuf;

/// One panel on one host.
#[derive(Clone, Copy)]
pub struct Suite {
    pub panel: &'static str,
    pub host: &'static str,
    pub workloads: &'static [&'static str],
    /// What follows a workload's name in that of its file.
    pub suffix: &'static str,
    /// The least geometric mean of the best peer's bytes over ours.
    pub goal: f64,
}

pub const HD44780: Suite = Suite {
    panel: "hd44780-20x4",
    host: "pcf8574",
    workloads: &["clock", "dashboard", "log", "ticker"],
    suffix: "20x4.txt",
    goal: 2.5,
};

pub const SSD1306: Suite = Suite {
    panel: "ssd1306-128x64",
    host: "i2c",
    workloads: &super::NAMES,
    suffix: "128x64.pbm.gz",
    goal: 1.7,
};

pub const SH1106: Suite = Suite {
    panel: "sh1106-128x64",
    goal: 4.0,
    ..SSD1306
};

pub struct Row {
    pub workload: &'static str,
    /// Bytes a frame, with each message's address.
    pub peer: f64,
    pub ours: f64,
    pub bus_ms: f64,
}

impl Suite {
    pub fn frames(&self, workload: &str) -> PathBuf {
        format!("{}/{workload}-{}", super::FOLDER, self.suffix).into()
    }

    pub fn measure(&self) -> Vec<Row> {
        let row = |&workload| {
            let flags = ["--panel", self.panel, "--host", self.host];
            let figures = super::play(&self.frames(workload), &flags);
            Row {
                workload,
                peer: super::best_peer(include_str!("i2c-peers.tsv"), self.panel, workload),
                ours: figures.i2c_bytes_per_frame.expect("the host is on I2C"),
                bus_ms: figures.bus_ms_per_frame,
            }
        };
        self.workloads.iter().map(row).collect()
    }
}

pub fn mean_ratio(rows: &[Row]) -> f64 {
    super::geometric_mean(&Vec::from_iter(rows.iter().map(|row| row.peer / row.ours)))
}
