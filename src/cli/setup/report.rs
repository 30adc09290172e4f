//! What an owner can send to say how a panel behaved. It names no host, address or user.

use std::fs;

use super::draft::Draft;
use crate::display::{Finding, Outcome, Status};

pub fn report(draft: &mut Draft, diagnosis: Option<&(Status, Vec<Finding>)>) -> String {
    let panel = draft.get("panel").as_str().unwrap_or_default().to_owned();
    let mut rows = vec![
        ("lcdfb", env!("CARGO_PKG_VERSION").into()),
        ("Machine", machine()),
        ("Panel", panel),
        ("Wiring", draft.wiring_keys()),
    ];
    rows.extend(draft.answers.clone());
    if let Some((status, findings)) = diagnosis {
        rows.push(("Port", status.port.clone()));
        let writes = format!("{}: {}", status.write_mode, status.write_mode_reason);
        rows.push(("Writes", writes));
        for finding in findings
            .iter()
            .filter(|it| it.outcome != Outcome::Unchecked)
        {
            let Finding { check, detail, .. } = finding;
            let outcome = finding.outcome.name();
            rows.push(("Self-test", format!("{check} {outcome}: {detail}")));
        }
    }
    let lines = rows.iter().map(|(topic, text)| format!("{topic:16}{text}"));
    lines.collect::<Vec<_>>().join("\n")
}

fn machine() -> String {
    let model = fs::read_to_string("/proc/device-tree/model");
    let model = model.as_deref().unwrap_or("no device tree");
    let kernel = rustix::system::uname();
    format!(
        "{}, {}, Linux {}",
        model.trim_end_matches('\0'),
        std::env::consts::ARCH,
        kernel.release().to_string_lossy()
    )
}
