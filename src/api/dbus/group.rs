//! Looks up groups in `/etc/group`.

use std::fs;
use std::time::Duration;

use tokio::sync::Mutex;

use crate::worker::Worker;

const PATH: &str = "/etc/group";
const TIMEOUT: Duration = Duration::from_secs(5);

/// Reads the file each time, because the group may be created after the daemon has started.
///
/// Avoids `getgrnam`, which can block on the network. The package creates a local group.
pub async fn id_of(name: &str) -> Option<u32> {
    // One read at a time, so that many callers do not make many threads.
    static TURN: Mutex<()> = Mutex::const_new(());
    let _turn = TURN.lock().await;
    let groups = Worker::call("group", &PATH, TIMEOUT, || fs::read(PATH))
        .await
        .ok()?
        .ok()?;
    find(&String::from_utf8_lossy(&groups), name)
}

fn find(groups: &str, name: &str) -> Option<u32> {
    let after_name = groups
        .lines()
        .find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
    after_name.split(':').nth(1)?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_whole_first_field_names_a_group() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut lines = vec![
                "lcdfb2:x:1:",
                "video:x:44:lcdfb",
                "",
                "lcdfb",
                "#lcdfb:x:2:",
            ];
            random.shuffle(&mut lines);
            assert_eq!(find(&lines.join("\n"), "lcdfb"), None);
            let gid = random.u32(..);
            let entry = format!("lcdfb:x:{gid}:pi");
            lines.insert(random.usize(..=lines.len()), &entry);
            assert_eq!(find(&lines.join("\n"), "lcdfb"), Some(gid));
        }
    }
}
