//! Bytes per frame on I2C.

use super::workloads::i2c::{HD44780, SH1106, SSD1306, Suite, mean_ratio};

/// `expected` is in the order of the suite's workloads.
fn assert_bytes(suite: Suite, expected: &[f64]) {
    let rows = suite.measure();
    for row in &rows {
        assert!(row.ours <= 1.03 * row.peer, "{}", row.workload);
    }
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row.ours)), expected);
    assert!(mean_ratio(&rows) >= suite.goal, "{}", mean_ratio(&rows));
}

#[test]
fn hd44780() {
    assert_bytes(HD44780, &[11.375, 62.825, 328.525, 86.975]);
}

#[test]
fn ssd1306() {
    assert_bytes(
        SSD1306,
        &[
            278.5, 30.575, 109.6, 119.075, 478.3, 552.75, 1027.0, 897.025, 99.175, 241.725,
        ],
    );
}

#[test]
fn sh1106() {
    assert_bytes(
        SH1106,
        &[
            254.125, 38.275, 104.0, 153.3, 487.525, 573.75, 1080.0, 914.025, 93.15, 255.0,
        ],
    );
}
