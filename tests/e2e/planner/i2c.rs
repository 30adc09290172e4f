//! Bytes per frame on I2C.

use super::workloads::i2c::{HD44780, Suite, mean_ratio};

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
