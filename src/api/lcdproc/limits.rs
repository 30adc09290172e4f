//! What LCDproc clients may ask for. Each limit is far above real use.

const KIB: usize = 1024;

pub const CONNECTIONS: usize = 32;
/// Bytes in a line.
pub const LINE: usize = 8 * KIB;
/// Tokens in a line, with the command.
pub const TOKENS: usize = 39;
/// Bytes of replies queued for one client, on top of the socket's buffer.
pub const UNREAD: usize = 128 * KIB;

/// Screens of one client.
pub const SCREENS: usize = 64;
/// Widgets on one screen.
pub const WIDGETS: usize = 512;
/// Frames inside one another.
pub const NESTING: usize = 8;
/// Menu items of one client.
pub const MENU_ITEMS: usize = 512;
/// Keys that one client has reserved.
pub const KEYS: usize = 128;
/// Bytes of memory for one client's screens, keys and menu.
pub const MEMORY: usize = 512 * KIB;

/// `what` is a plural, such as "screens".
pub fn check(amount: usize, limit: usize, what: &str) -> Result<(), String> {
    if amount > limit {
        return Err(format!("Too many {what} (the limit is {limit})"));
    }
    Ok(())
}
