//! `org.lcdfb1.Manager`: the daemon as a whole.

use tokio::sync::{mpsc, oneshot};

use super::dispatch::MethodPolicy;
use super::error::{Error, Result};

/// A request to read the configuration again, answered with its warnings or an error message.
pub type Reload = oneshot::Sender<Result<Vec<String>, String>>;

pub struct Manager {
    /// `None` where the configuration did not come from a file.
    pub reloads: Option<mpsc::Sender<Reload>>,
}

impl MethodPolicy for Manager {
    const READ_ONLY: &[&str] = &[];
    const SLOW: &[&str] = &["Reload"];
}

#[zbus::interface(name = "org.lcdfb1.Manager", introspection_docs = false)]
impl Manager {
    #[zbus(out_args("warnings"))]
    async fn reload(&self) -> Result<Vec<String>> {
        let reloads = self.reloads.as_ref().ok_or_else(|| {
            Error::Unsupported("this daemon has no configuration file to read again".into())
        })?;
        let stopping = || Error::Unavailable("the daemon is stopping".into());
        let (request, outcome) = oneshot::channel();
        reloads.send(request).await.map_err(|_| stopping())?;
        let outcome = outcome.await.map_err(|_| stopping())?;
        outcome.map_err(Error::InvalidConfiguration)
    }

    #[zbus(property(emits_changed_signal = "const"))]
    fn version(&self) -> &str {
        env!("CARGO_PKG_VERSION")
    }
}
