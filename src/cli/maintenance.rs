//! `lcdfb selftest`, `inject`, `reinit` and `reload`.

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use lcdfb_client::ManagerProxy;
use serde_json::{Value, json};

use super::client::Target;
use super::{args, output};
use crate::display::{Fault, Outcome};

/// Check the panel as far as its wiring allows, and show a test pattern
///
/// The exit status is 1 if a check failed.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lcdfb selftest --timeout 2min")]
pub struct Selftest {
    /// How long to show the pattern
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = args::milliseconds)]
    timeout: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// Inject a fault into an emulated panel, to test recovery
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lcdfb inject corrupt-memory && lcdfb watch")]
pub struct Inject {
    /// The fault to inject
    fault: Fault,
}

pub fn selftest(args: Selftest, target: &Target) -> Result<()> {
    let findings = target.run(async |display| Ok(display.self_test(args.timeout).await?))?;
    let failed = findings
        .iter()
        .any(|(_, outcome, _)| outcome == Outcome::Failed.name());
    let rows: Vec<[String; 3]> = findings.into_iter().map(Into::into).collect();
    if args.json {
        let finding = |[check, outcome, detail]: [String; 3]| json!({ "check": check, "outcome": outcome, "detail": detail });
        let findings: Value = rows.into_iter().map(finding).collect();
        output::json(&json!({ "failed": failed, "findings": findings }))?;
    } else {
        output::table(&rows)?;
    }
    ensure!(!failed, "the self-test found a fault");
    Ok(())
}

pub fn inject(args: Inject, target: &Target) -> Result<()> {
    let fault = args.fault.to_possible_value();
    let fault = fault.context("this fault has no name")?;
    target.run(async |display| Ok(display.inject(fault.get_name()).await?))
}

pub fn reinit(target: &Target) -> Result<()> {
    target.draw(async |display| display.reinit().await)
}

pub fn reload(target: &Target) -> Result<()> {
    let warnings = target
        .connected(async |connection| Ok(ManagerProxy::new(&connection).await?.reload().await?))?;
    for warning in warnings {
        output::error_line(&format!("warning: {warning}"));
    }
    Ok(())
}
