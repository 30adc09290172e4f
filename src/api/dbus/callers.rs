//! Who is calling, and whether they may change anything.

use std::collections::{HashMap, VecDeque};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use zbus::fdo::{ConnectionCredentials, DBusProxy};
use zbus::message::Header;
use zbus::names::UniqueName;

use super::error::{Error, Result};
use super::group;
use crate::scene::Client;

const MAX_CALLERS: usize = 1024;

/// The news of a departure can overtake the caller's last calls, so we remember this many.
const REMEMBERED_DEPARTURES: usize = 256;

pub struct Callers {
    /// Has a connection of its own, so that its answers never queue behind clients' calls.
    /// `None` for a client in this process.
    bus: Option<DBusProxy<'static>>,
    /// If set, only its members, root and our own user may change anything.
    group: Option<String>,
    register: Mutex<Register>,
    said_gone: Once,
}

#[derive(Default)]
struct Register {
    present: HashMap<String, Caller>,
    departed: VecDeque<(String, Option<Caller>)>,
}

#[derive(Clone, Copy)]
struct Caller {
    uid: u32,
    may_change: bool,
}

impl Callers {
    pub fn new(bus: Option<DBusProxy<'static>>, group: Option<String>) -> Self {
        Self {
            bus,
            group,
            register: Mutex::default(),
            said_gone: Once::new(),
        }
    }

    /// The sender of a call, if it may change things.
    pub async fn admit(&self, call: &Header<'_>) -> Result<Client> {
        let (Some(bus), Some(sender)) = (&self.bus, call.sender()) else {
            let (connection, uid) = (String::new(), own_uid());
            return Ok(Client { connection, uid });
        };
        let known = self.register().find(sender);
        let Caller { uid, may_change } = match known {
            Some(caller) => caller,
            None => self.identify(bus, sender).await?,
        };
        if !may_change && let Some(group) = &self.group {
            return Err(Error::AccessDenied(format!(
                "changing a display needs root or membership of the group {group}, and user {uid} \
                 has neither; run `sudo adduser \"$USER\" {group}` and log in again"
            )));
        }
        let connection = sender.to_string();
        Ok(Client { connection, uid })
    }

    /// Whether a client that has been admitted is still on the bus.
    pub fn is_present(&self, client: &Client) -> bool {
        self.bus.is_none() || self.register().present.contains_key(&client.connection)
    }

    /// Returns whether the connection ever called.
    pub fn note_departure(&self, connection: &str) -> bool {
        let mut register = self.register();
        let caller = register.present.remove(connection);
        if register.departed.len() == REMEMBERED_DEPARTURES {
            register.departed.pop_front();
        }
        register.departed.push_back((connection.into(), caller));
        caller.is_some()
    }

    async fn identify(&self, bus: &DBusProxy<'_>, sender: &UniqueName<'_>) -> Result<Caller> {
        let caller = match bus.get_connection_credentials(sender.as_ref().into()).await {
            Ok(credentials) => self.authorize(&credentials)?,
            Err(error) if self.group.is_some() => {
                // The caller is no longer there to hear it.
                self.said_gone.call_once(|| {
                    tracing::warn!(
                        "ignored a call whose sender left before it could be identified; \
                         wait for the reply, as `dbus-send --print-reply` does"
                    );
                });
                return Err(Error::AccessDenied(format!(
                    "the bus cannot tell who is calling: {error}"
                )));
            }
            // It left without waiting for a reply, and a session bus is one user's.
            Err(_) => {
                return Ok(Caller {
                    uid: own_uid(),
                    may_change: true,
                });
            }
        };
        self.register().enter(sender, caller)?;
        Ok(caller)
    }

    fn authorize(&self, credentials: &ConnectionCredentials) -> Result<Caller> {
        let uid = credentials
            .unix_user_id()
            .ok_or_else(|| Error::AccessDenied("the caller is not a local user".into()))?;
        let is_held = |gid| {
            credentials
                .unix_group_ids()
                .is_some_and(|held| held.contains(&gid))
        };
        let may_change = [0, own_uid()].contains(&uid)
            || (self.group.as_ref()).is_none_or(|name| group::id_of(name).is_some_and(is_held));
        Ok(Caller { uid, may_change })
    }

    fn register(&self) -> MutexGuard<'_, Register> {
        self.register.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Register {
    fn find(&mut self, name: &str) -> Option<Caller> {
        match self.present.get(name) {
            Some(&caller) => Some(caller),
            None => *self.departure(name)?,
        }
    }

    fn enter(&mut self, name: &str, caller: Caller) -> Result<()> {
        if let Some(departed) = self.departure(name) {
            *departed = Some(caller);
        } else if self.present.len() < MAX_CALLERS {
            self.present.insert(name.into(), caller);
        } else if caller.may_change {
            // Callers that were refused must not keep out those that would not be.
            self.present.retain(|_, known| known.may_change);
            if self.present.len() == MAX_CALLERS {
                return Err(Error::LimitExceeded(format!(
                    "{MAX_CALLERS} connections are drawing already, which is the limit"
                )));
            }
            self.present.insert(name.into(), caller);
        }
        Ok(())
    }

    fn departure(&mut self, name: &str) -> Option<&mut Option<Caller>> {
        let mut departed = self.departed.iter_mut().rev();
        departed.find_map(|(known, caller)| (known == name).then_some(caller))
    }
}

fn own_uid() -> u32 {
    rustix::process::geteuid().as_raw()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn caller(may_change: bool) -> Caller {
        Caller { uid: 7, may_change }
    }

    #[test]
    fn a_caller_that_leaves_while_it_is_looked_up_is_known_but_not_kept() {
        let callers = Callers::new(None, None);
        callers.note_departure(":1.5");
        callers.register().enter(":1.5", caller(true)).unwrap();
        assert!(callers.register().find(":1.5").is_some());
        assert!(callers.register().present.is_empty());
    }

    #[test]
    fn a_stranger_needs_the_group_only_if_one_is_set() {
        let may_change = |group: Option<&str>, gid| {
            let stranger = ConnectionCredentials::default()
                .set_unix_user_id(own_uid() + 1)
                .add_unix_group_id(gid);
            let callers = Callers::new(None, group.map(String::from));
            callers.authorize(&stranger).unwrap().may_change
        };
        assert!(may_change(Some("root"), 0));
        assert!(!may_change(Some("root"), 1));
        assert!(!may_change(Some("no such group"), 0));
        assert!(may_change(None, 1));
    }

    #[test]
    fn only_callers_that_may_draw_use_up_the_limit() {
        let mut register = Register::default();
        let mut enter = |name: String, may| register.enter(&name, caller(may));
        (0..2000).for_each(|n| enter(format!(":1.{n}"), false).unwrap());
        (0..1024).for_each(|n| enter(format!(":2.{n}"), true).unwrap());
        let refusal = enter(":3.0".into(), true);
        assert!(matches!(refusal, Err(Error::LimitExceeded(_))));
    }
}
