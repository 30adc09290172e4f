//! Sets up logging to the journal or to standard error.

use std::{env, io};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

/// Uses the journal's own protocol if standard error goes there, which preserves log levels.
pub fn start() {
    let level = env::var("LCDFB_LOG").ok().filter(|word| !word.is_empty());
    let parsed = level.as_ref().and_then(|word| word.parse().ok());
    let journal = stderr_is_journal()
        .then(tracing_journald::layer)
        .and_then(Result::ok)
        .map(|journal| journal.with_field_prefix(Some("LCDFB".into())));
    let stderr = journal.is_none().then(|| {
        tracing_subscriber::fmt::layer()
            .with_writer(io::stderr)
            .with_target(false)
            .log_internal_errors(false)
    });
    tracing_subscriber::registry()
        .with(parsed.unwrap_or(LevelFilter::INFO))
        .with(journal)
        .with(stderr)
        .init();
    if let (Some(word), None) = (level, parsed) {
        tracing::warn!("LCDFB_LOG is {word:?}; expected error, warn, info or debug");
    }
}

/// `JOURNAL_STREAM` is inherited, so it counts only if it names standard error's own stream.
fn stderr_is_journal() -> bool {
    let ours = rustix::fs::fstat(io::stderr()).map(|it| format!("{}:{}", it.st_dev, it.st_ino));
    ours.is_ok_and(|ours| env::var("JOURNAL_STREAM") == Ok(ours))
}
