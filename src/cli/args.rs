//! Argument types that several commands share.

use lcdfb_client::Options;

use crate::number;

/// `KEY=VALUE`. The value is sent as a string, and the daemon converts it to the key's type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pair(pub String, pub String);

impl std::str::FromStr for Pair {
    type Err = &'static str;

    fn from_str(word: &str) -> Result<Self, Self::Err> {
        match word.split_once('=') {
            Some((key, value)) if !key.is_empty() => Ok(Self(key.into(), value.into())),
            _ => Err("expected KEY=VALUE; put text that has spaces in quotes"),
        }
    }
}

pub fn options(pairs: &[Pair]) -> Options<'_> {
    let pairs = pairs.iter();
    pairs
        .map(|Pair(key, value)| (key.as_str(), value.as_str().into()))
        .collect()
}

/// A time such as `500ms` or `2min`, or a bare number of seconds.
pub fn milliseconds(word: &str) -> Result<u32, &'static str> {
    let time = number::duration(word).ok_or("expected a time such as 500ms, 5s or 2min")?;
    u32::try_from(time.as_nanos().div_ceil(1_000_000)).map_err(|_| "the longest time is 49 days")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_keeps_whatever_follows_the_first_equals_sign() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let pick = |_| random.choice(['=', ' ', 'é', '\n', '-', 'x']).unwrap();
            let value: String = (0..6).map(pick).collect();
            let word = format!("key={value}");
            assert_eq!(word.parse(), Ok(Pair("key".into(), value)));
        }
        assert!("=1".parse::<Pair>().is_err() && "key".parse::<Pair>().is_err());
    }

    #[test]
    fn times_take_a_unit_or_mean_seconds() {
        let read = ["250ms", "1.5", "2min", "1us", "0"].map(milliseconds);
        assert_eq!(read, [250, 1500, 120_000, 1, 0].map(Ok));
        for wrong in ["-1", "soon", "nan", "inf", "50days", ""] {
            assert!(milliseconds(wrong).is_err(), "{wrong}");
        }
    }
}
