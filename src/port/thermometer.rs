//! A temperature file, read on a thread of its own: a 1-Wire sensor takes most of a second, and
//! a broken one may never answer.

use std::convert::Infallible;
use std::fs::File;
use std::io::{self, Read};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use tokio::sync::watch;

use crate::{encoding, temperature};

const PERIOD: Duration = Duration::from_secs(5);

/// The glass works to 70 °C, and a DS18B20 that has lost power reads 85 °C.
const CREDIBLE: RangeInclusive<f64> = -40.0..=80.0;

/// Its thread ends when it is dropped, and is never waited for.
pub struct Thermometer {
    latest: watch::Receiver<Option<f64>>,
    _stop: mpsc::Sender<Infallible>,
}

impl Thermometer {
    pub fn start(path: PathBuf) -> Self {
        let (publish, latest) = watch::channel(None);
        let (_stop, stopped) = mpsc::channel();
        let span = tracing::Span::current();
        let work = move || span.in_scope(|| follow(&path, &publish, &stopped));
        if let Err(error) = thread::Builder::new()
            .name("temperature".into())
            .spawn(work)
        {
            tracing::warn!("cannot start a thread to read the temperature: {error}");
        }
        Self { latest, _stop }
    }

    /// The latest good reading, in degrees Celsius.
    pub fn celsius(&self) -> Option<f64> {
        *self.latest.borrow()
    }
}

fn follow(path: &Path, publish: &watch::Sender<Option<f64>>, stopped: &mpsc::Receiver<Infallible>) {
    let mut has_warned = false;
    loop {
        match read(path) {
            Ok(celsius) => drop(publish.send_replace(Some(celsius))),
            Err(error) if !has_warned => {
                tracing::warn!("cannot read the temperature from {path:?}: {error}");
                has_warned = true;
            }
            Err(_) => {}
        }
        if stopped.recv_timeout(PERIOD) != Err(RecvTimeoutError::Timeout) {
            return;
        }
    }
}

fn read(path: &Path) -> io::Result<f64> {
    let mut bytes = Vec::new();
    File::open(path)?.take(256).read_to_end(&mut bytes)?;
    let text = encoding::decode(&bytes).map_err(io::Error::other)?;
    Some(temperature::celsius(&text).map_err(io::Error::other)?)
        .filter(|celsius| CREDIBLE.contains(celsius))
        .ok_or_else(|| io::Error::other("expected thousandths of a degree, from -40000 to 80000"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_credible_temperature_is_a_reading() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for (text, celsius) in [
            ("21500\n", Some(21.5)),
            ("-7250", Some(-7.25)),
            ("85000\n", None),
            ("21.5", Some(21.5)),
            ("nan", None),
            ("", None),
        ] {
            std::fs::write(&file, text).unwrap();
            assert_eq!(read(file.path()).ok(), celsius, "{text:?}");
        }
    }
}
