//! The daemon's D-Bus connection, and the objects exported on it.

use std::collections::BTreeMap;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use futures_util::StreamExt;
use tokio::sync::mpsc;
use zbus::connection::Builder;
use zbus::fdo::{self, DBusProxy, NameOwnerChangedStream, ObjectManager, RequestNameFlags};
use zbus::names::BusName;
use zbus::object_server::SignalEmitter;
use zbus::proxy::CacheProperties;
use zbus::{Connection, Guid};

use super::callers::Callers;
use super::dispatch::Guard;
use super::display::DisplayObject;
use super::manager::{Manager, Reload};
use super::{Bus, NAME, ROOT, display_path, signals, transport};
use crate::compositor::Compositor;
use crate::task::Task;

/// How long the bus daemon may take to reply.
const BUS_TIMEOUT: Duration = Duration::from_secs(10);

/// The bus is not there, or not yet.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Unreachable(pub String);

pub struct Server {
    connection: Connection,
    callers: Arc<Callers>,
    displays: Arc<Displays>,
    _disconnects: Option<Task>,
}

#[derive(Default)]
struct Displays(Mutex<BTreeMap<String, Exported>>);

struct Exported {
    object: Arc<DisplayObject>,
    _signals: Task,
}

impl Server {
    /// Connects, and fails if another daemon is running. Clients cannot find this one until
    /// [`take_name`](Self::take_name). Other users must be in `group`, if given, to change anything.
    pub async fn on_bus(
        bus: Bus,
        group: Option<String>,
        reloads: Option<mpsc::Sender<Reload>>,
    ) -> Result<Self> {
        let connect_error = |error| Unreachable(format!("cannot connect to {bus}: {error}"));
        let builder = || {
            let builder = transport::connect(bus).map_err(connect_error)?;
            anyhow::Ok(builder.method_timeout(BUS_TIMEOUT))
        };
        let lookup_connection = builder()?.build().await.map_err(connect_error)?;
        let bus_proxy = DBusProxy::builder(&lookup_connection)
            .cache_properties(CacheProperties::No)
            .build()
            .await?;
        if bus_proxy.name_has_owner(NAME.try_into()?).await? {
            bail!("another lcdfb daemon is running on {bus}");
        }
        let no_new_owner = [(2, "")];
        let disconnects = bus_proxy
            .receive_name_owner_changed_with_args(&no_new_owner)
            .await?;

        let callers = Arc::new(Callers::new(Some(bus_proxy), group));
        let displays = Arc::default();
        let on_disconnect = on_disconnect(disconnects, Arc::clone(&callers), Arc::clone(&displays));
        let builder = with_root(builder()?, &callers, reloads);
        Ok(Self {
            connection: builder.build().await.map_err(connect_error)?,
            callers,
            displays,
            _disconnects: Some(Task::spawn(on_disconnect)),
        })
    }

    /// A server for one client in this process, and that client's connection.
    pub async fn direct() -> Result<(Self, Connection)> {
        let (ours, theirs) = UnixStream::pair()?;
        let callers = Arc::new(Callers::new(None, None));
        let ours = Builder::unix_stream(ours).p2p().server(Guid::generate());
        let (connection, client) = tokio::try_join!(
            with_root(ours, &callers, None).build(),
            Builder::unix_stream(theirs).p2p().build()
        )?;
        let server = Self {
            connection,
            callers,
            displays: Arc::default(),
            _disconnects: None,
        };
        Ok((server, client))
    }

    pub async fn export(&self, compositor: &Arc<Compositor>) -> Result<()> {
        let path = display_path(compositor.name());
        let object = DisplayObject::new(Arc::clone(compositor), Arc::clone(&self.callers));
        let object = Arc::new(object);
        let emitter = SignalEmitter::new(&self.connection, path.clone())?;
        let exported = Exported {
            object: Arc::clone(&object),
            _signals: signals::start(Arc::clone(&object), emitter).await?,
        };
        self.displays
            .lock()
            .insert(compositor.name().into(), exported);
        let guard = Guard::new(object, Arc::clone(&self.callers));
        self.connection.object_server().at(path, guard).await?;
        Ok(())
    }

    pub async fn unexport(&self, name: &str) -> Result<()> {
        self.displays.lock().remove(name);
        let objects = self.connection.object_server();
        let path = display_path(name);
        objects.remove::<Guard<DisplayObject>, _>(path).await?;
        Ok(())
    }

    pub async fn take_name(&self) -> Result<()> {
        let request = self
            .connection
            .request_name_with_flags(NAME, RequestNameFlags::DO_NOT_QUEUE);
        match request.await.map_err(fdo::Error::from) {
            Ok(_) => Ok(()),
            Err(fdo::Error::AccessDenied(_)) => bail!(
                "the bus does not let this user own the name {NAME}; install the package, \
                 which has the bus policy, or try `lcdfb --bus session daemon`"
            ),
            Err(error) => Err(error).context(format!("cannot take the name {NAME}")),
        }
    }

    /// Resolves when the connection to the bus is lost.
    pub fn closed(&self) -> impl Future<Output = ()> + use<> {
        let connection = self.connection.clone();
        async move { connection.closed().await }
    }

    /// Stops accepting calls.
    pub async fn close(self) {
        // It fails only if the connection is closed already.
        let _ = self.connection.close().await;
    }
}

impl Displays {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<String, Exported>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn with_root(
    builder: Builder<'static>,
    callers: &Arc<Callers>,
    reloads: Option<mpsc::Sender<Reload>>,
) -> Builder<'static> {
    let manager = Guard::new(Arc::new(Manager { reloads }), Arc::clone(callers));
    builder
        .serve_at(ROOT, manager)
        .serve_at(ROOT, ObjectManager)
}

/// Removes the surfaces and buffers of each client that disconnects.
async fn on_disconnect(
    mut disconnects: NameOwnerChangedStream,
    callers: Arc<Callers>,
    displays: Arc<Displays>,
) {
    while let Some(signal) = disconnects.next().await {
        if let Ok(signal) = signal.args()
            && let BusName::Unique(connection) = signal.name()
            && callers.record_disconnect(connection)
        {
            for exported in displays.lock().values() {
                exported.object.drop_client(connection);
            }
        }
    }
}
