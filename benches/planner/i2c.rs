//! The table of bytes on I2C.

use crate::workloads::i2c::{HD44780, Row, SH1106, SSD1306, mean_ratio};

/// Prints the table, and returns the goals that are missed.
pub fn table() -> Vec<String> {
    println!("### Bytes on I2C\n");
    println!("| panel | workload | best peer | bytes | ratio | ms |\n|---|---|--:|--:|--:|--:|");
    let mut missed = Vec::new();
    for suite in [SSD1306, SH1106, HD44780] {
        let (panel, rows) = (suite.panel, suite.measure());
        for Row {
            workload,
            peer,
            ours,
            bus_ms,
        } in &rows
        {
            let ratio = peer / ours;
            println!(
                "| `{panel}` | {workload} | {peer:.1} | {ours:.1} | {ratio:.2} | {bus_ms:.1} |"
            );
        }
        let mean = mean_ratio(&rows);
        println!("| `{panel}` | geometric mean | | | **{mean:.2}** | |");
        missed.extend((mean < suite.goal).then(|| format!("{panel}: mean ratio")));
    }
    missed
}
