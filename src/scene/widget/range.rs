//! The value range of bars and charts.

use crate::scene::options::Reader;

/// Reads `min` and `max`, which must leave room between them.
pub fn read(options: &mut Reader, default: [Option<f64>; 2]) -> [Option<f64>; 2] {
    let min = options.number("min").or(default[0]);
    let max = options.number("max").or(default[1]);
    if min.zip(max).is_some_and(|(min, max)| min >= max) {
        options.refuse("max", "must be above `min`");
    }
    [min, max]
}

/// How many of `steps` a level fills. Halving first avoids overflow with the largest numbers.
pub fn filled(level: f64, min: f64, max: f64, steps: i64) -> i64 {
    let share = (level / 2.0 - min / 2.0) / (max / 2.0 - min / 2.0);
    (share.clamp(0.0, 1.0) * steps as f64).round() as i64
}
