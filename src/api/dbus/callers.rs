//! Identifies callers, and checks whether they may change anything or see a private display.

use std::collections::{HashMap, VecDeque};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use zbus::fdo::{ConnectionCredentials, DBusProxy};
use zbus::message::Header;
use zbus::names::{BusName, UniqueName};

use super::error::{Error, Result};
use super::group;
use crate::scene::Client;

const MAX_CALLERS: usize = 1024;

/// A disconnect signal can arrive before the caller's last calls, so remember this many.
const MAX_DISCONNECTED: usize = 256;

pub struct Callers {
    /// Has a connection of its own, so that its replies never queue behind clients' calls.
    /// `None` for a client in this process.
    bus: Option<DBusProxy<'static>>,
    /// If set, only its members, root and our own user may change anything.
    group: Option<String>,
    registry: Mutex<Registry>,
    unidentified_warning: Once,
}

#[derive(Default)]
struct Registry {
    connected: HashMap<String, Caller>,
    disconnected: VecDeque<(String, Option<Caller>)>,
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
            registry: Mutex::default(),
            unidentified_warning: Once::new(),
        }
    }

    /// Identifies the sender of a call, and fails unless it may change things.
    pub async fn check_access(&self, call: &Header<'_>) -> Result<Client> {
        self.check(call, "changing a display").await
    }

    /// Fails unless the sender of a call may see a private display, as those may who may change it.
    pub async fn check_viewer(&self, call: &Header<'_>) -> Result<()> {
        self.check(call, "seeing a private display").await.map(drop)
    }

    /// The connections that may see a private display, or `None` if all may.
    ///
    /// The bus does not tell who listens for a signal, so this includes those that do not.
    pub async fn viewers(&self) -> zbus::Result<Option<Vec<UniqueName<'static>>>> {
        let (Some(bus), Some(_)) = (&self.bus, &self.group) else {
            return Ok(None);
        };
        let mut viewers = Vec::new();
        for name in bus.list_names().await? {
            let BusName::Unique(name) = name.into() else {
                continue;
            };
            let mut caller = self.registry().find(&name);
            if caller.is_none() {
                let credentials = bus.get_connection_credentials(name.as_ref().into()).await;
                if let Ok(credentials) = credentials {
                    caller = self.authorize(&credentials).await.ok();
                }
                // If there is no room, it is looked up again next time.
                drop(caller.map(|caller| self.registry().insert(&name, caller)));
            }
            if caller.is_some_and(|caller| caller.may_change) {
                viewers.push(name);
            }
        }
        Ok(Some(viewers))
    }

    async fn check(&self, call: &Header<'_>, action: &str) -> Result<Client> {
        let (Some(bus), Some(sender)) = (&self.bus, call.sender()) else {
            let (connection, uid) = (String::new(), own_uid());
            return Ok(Client { connection, uid });
        };
        let known = self.registry().find(sender);
        let Caller { uid, may_change } = match known {
            Some(caller) => caller,
            None => self.identify(bus, sender).await?,
        };
        if !may_change && let Some(group) = &self.group {
            return Err(Error::AccessDenied(format!(
                "{action} needs root or membership of the group {group}, and user {uid} \
                 has neither; run `sudo adduser \"$USER\" {group}` and log in again"
            )));
        }
        let connection = sender.to_string();
        Ok(Client { connection, uid })
    }

    /// Whether a client that passed the access check is still on the bus.
    pub fn is_connected(&self, client: &Client) -> bool {
        self.bus.is_none() || self.registry().connected.contains_key(&client.connection)
    }

    /// Records a disconnect, and returns whether the connection was a known caller.
    pub fn record_disconnect(&self, connection: &str) -> bool {
        let mut registry = self.registry();
        let caller = registry.connected.remove(connection);
        if registry.disconnected.len() == MAX_DISCONNECTED {
            registry.disconnected.pop_front();
        }
        registry.disconnected.push_back((connection.into(), caller));
        caller.is_some()
    }

    async fn identify(&self, bus: &DBusProxy<'_>, sender: &UniqueName<'_>) -> Result<Caller> {
        let caller = match bus.get_connection_credentials(sender.as_ref().into()).await {
            Ok(credentials) => self.authorize(&credentials).await?,
            Err(error) if self.group.is_some() => {
                // Log it, because the caller has disconnected and will not see the error.
                self.unidentified_warning.call_once(|| {
                    tracing::warn!(
                        "ignored a call whose sender left before it could be identified; \
                         wait for the reply, as `dbus-send --print-reply` does"
                    );
                });
                return Err(Error::AccessDenied(format!(
                    "the bus cannot tell who is calling: {error}"
                )));
            }
            // It disconnected without waiting for a reply. A session bus has only one user.
            Err(_) => {
                return Ok(Caller {
                    uid: own_uid(),
                    may_change: true,
                });
            }
        };
        self.registry().insert(sender, caller)?;
        Ok(caller)
    }

    async fn authorize(&self, credentials: &ConnectionCredentials) -> Result<Caller> {
        let uid = credentials
            .unix_user_id()
            .ok_or_else(|| Error::AccessDenied("the caller is not a local user".into()))?;
        let is_member = |gid| {
            credentials
                .unix_group_ids()
                .is_some_and(|groups| groups.contains(&gid))
        };
        let may_change = [0, own_uid()].contains(&uid)
            || match &self.group {
                Some(name) => group::id_of(name).await.is_some_and(is_member),
                None => true,
            };
        Ok(Caller { uid, may_change })
    }

    fn registry(&self) -> MutexGuard<'_, Registry> {
        self.registry.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Registry {
    fn find(&mut self, name: &str) -> Option<Caller> {
        match self.connected.get(name) {
            Some(&caller) => Some(caller),
            None => *self.find_disconnected(name)?,
        }
    }

    fn insert(&mut self, name: &str, caller: Caller) -> Result<()> {
        if let Some(disconnected) = self.find_disconnected(name) {
            *disconnected = Some(caller);
        } else if self.connected.len() < MAX_CALLERS {
            self.connected.insert(name.into(), caller);
        } else if caller.may_change {
            // Evict denied callers, so that they cannot lock out authorized ones.
            self.connected.retain(|_, known| known.may_change);
            if self.connected.len() == MAX_CALLERS {
                return Err(Error::LimitExceeded(format!(
                    "{MAX_CALLERS} connections are drawing already, which is the limit"
                )));
            }
            self.connected.insert(name.into(), caller);
        }
        Ok(())
    }

    fn find_disconnected(&mut self, name: &str) -> Option<&mut Option<Caller>> {
        let mut disconnected = self.disconnected.iter_mut().rev();
        disconnected.find_map(|(known, caller)| (known == name).then_some(caller))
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
    fn a_caller_that_disconnects_during_lookup_is_known_but_not_listed_as_connected() {
        let callers = Callers::new(None, None);
        callers.record_disconnect(":1.5");
        callers.registry().insert(":1.5", caller(true)).unwrap();
        assert!(callers.registry().find(":1.5").is_some());
        assert!(callers.registry().connected.is_empty());
    }

    #[tokio::test]
    async fn another_user_needs_the_group_only_if_one_is_set() {
        let may_change = async |group: Option<&str>, gid| {
            let other_user = ConnectionCredentials::default()
                .set_unix_user_id(own_uid() + 1)
                .add_unix_group_id(gid);
            let callers = Callers::new(None, group.map(String::from));
            callers.authorize(&other_user).await.unwrap().may_change
        };
        assert!(may_change(Some("root"), 0).await);
        assert!(!may_change(Some("root"), 1).await);
        assert!(!may_change(Some("no such group"), 0).await);
        assert!(may_change(None, 1).await);
    }

    #[test]
    fn only_callers_that_may_draw_use_up_the_limit() {
        let mut registry = Registry::default();
        let mut insert = |name: String, may| registry.insert(&name, caller(may));
        (0..2000).for_each(|n| insert(format!(":1.{n}"), false).unwrap());
        (0..1024).for_each(|n| insert(format!(":2.{n}"), true).unwrap());
        let refusal = insert(":3.0".into(), true);
        assert!(matches!(refusal, Err(Error::LimitExceeded(_))));
    }
}
