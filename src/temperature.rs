//! Reads the text of a temperature file.

use crate::number::{self, Quantity};

/// Takes the kernel's thousandths of a degree, a 1-Wire sensor's `w1_slave` file, or degrees that
/// have a fraction or their unit.
pub fn celsius(text: &str) -> Result<f64, &'static str> {
    const NONE: &str = "it holds no temperature";
    if let Some((scratchpad, rest)) = text.split_once(": crc=") {
        let bytes: Vec<_> = scratchpad.split_whitespace().collect();
        return match rest.split_whitespace().nth(1) {
            // A data line that is held low gives zeros, whose checksum is right.
            _ if bytes.iter().all(|&byte| byte == "00") => Err("the sensor does not answer"),
            Some("YES") if matches!(bytes[..], ["50", "05", _, _, _, _, "0c", ..]) => {
                Err("the sensor has lost power, and gives its initial 85 °C")
            }
            Some("YES") => (rest.rsplit_once("t=").and_then(|(_, it)| number::bare(it)))
                .map(|thousandths| thousandths / 1000.0)
                .ok_or(NONE),
            _ => Err("the sensor's checksum is wrong"),
        };
    }
    // As `vcgencmd measure_temp` prints it.
    let text = text.strip_prefix("temp=").unwrap_or(text);
    let Quantity {
        number,
        digits,
        unit,
    } = Quantity::read(text.trim()).ok_or(NONE)?;
    match unit.trim_start_matches(['°', 'º', '\'', ' ']) {
        "" if unit.is_empty() && (!digits.contains(['.', ',']) || number.abs() >= 1000.0) => {
            Ok(number / 1000.0)
        }
        "" | "C" | "c" | "℃" => Ok(number),
        "F" | "f" | "℉" => Ok((number - 32.0) / 1.8),
        _ => Err(NONE),
    }
}

/// Whether a bare whole number may be degrees from a script, and not a sensor at freezing point.
pub fn may_be_whole_degrees(text: &str) -> bool {
    matches!(text.trim().parse::<i32>(), Ok(-99..=-1 | 1..=150))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn w1_slave(bytes: &str, verdict: &str, thousandths: i32) -> String {
        format!("{bytes} : crc=1c {verdict}\n{bytes} t={thousandths}\n")
    }

    #[test]
    fn each_kind_of_file_gives_degrees() {
        let good = w1_slave("50 01 4b 46 7f ff 0c 10 1c", "YES", 21_000);
        for text in [&good, "21000\n", "21000.0", "21.0", "21,0", "21 °C"] {
            assert_eq!(celsius(text), Ok(21.0), "{text}");
        }
        assert_eq!(celsius("temp=48.3'C\n"), Ok(48.3));
        assert_eq!(celsius("212 °F"), Ok(100.0));
        let doubtful = ["21\n", "21.0", "21000", "0"].map(may_be_whole_degrees);
        assert_eq!(doubtful, [true, false, false, false]);
        let cold = w1_slave("5e ff 4b 46 7f ff 02 10 1c", "YES", -10_125);
        assert_eq!(celsius(&cold), Ok(-10.125));
    }

    #[test]
    fn a_failed_reading_is_no_temperature() {
        for text in [
            &w1_slave("50 01 4b 46 7f ff 0c 10 1c", "NO", 21_000),
            &w1_slave("00 00 00 00 00 00 00 00 00", "YES", 0),
            &w1_slave("50 05 4b 46 7f ff 0c 10 1c", "YES", 85_000),
            "50 01 4b 46 7f ff 0c 10 1c : crc=1c YES\n",
            "50 01 4b",
            "71%",
            "",
        ] {
            assert!(celsius(text).is_err(), "{text}");
        }
    }
}
