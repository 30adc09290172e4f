//! Socket I/O and the tick timer. One task serves all clients, round robin.

use std::future::poll_fn;
use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use anyhow::{Result, anyhow};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep, sleep_until};

use super::client::ClientId;
use super::painter::{Metrics, Painter};
use super::server::Server;
use super::{Settings, TICK};
use crate::compositor::Compositor;

/// The most bytes read from one client in one round.
const READ_SIZE: usize = 4096;

/// How long to leave new clients waiting when the process has no descriptor for them.
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

/// A bound socket that is not being served yet.
pub struct Listener {
    socket: TcpListener,
    address: SocketAddr,
}

impl Listener {
    pub async fn bind(address: SocketAddr) -> Result<Self> {
        let socket = TcpListener::bind(address).await.map_err(|error| {
            let cause = match error.kind() {
                ErrorKind::AddrInUse => "the port is in use; is LCDd still running?".to_owned(),
                ErrorKind::AddrNotAvailable => "this machine has no such address".to_owned(),
                _ => error.to_string(),
            };
            anyhow!("cannot listen for LCDproc clients on {address}: {cause}")
        })?;
        Ok(Self { socket, address })
    }
}

/// Serves LCDproc clients until it is dropped.
pub struct Frontend {
    address: SocketAddr,
    target: watch::Sender<(Arc<Compositor>, Settings)>,
    task: JoinHandle<()>,
}

impl Frontend {
    pub fn start(listener: Listener, compositor: Arc<Compositor>, settings: Settings) -> Self {
        let Listener { socket, address } = listener;
        tracing::info!("listening for LCDproc clients on {address}");
        let (target, targets) = watch::channel((compositor, settings));
        Self {
            address,
            target,
            task: tokio::spawn(serve(socket, targets)),
        }
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Clients stay connected, and keep their screens.
    pub fn reconfigure(&self, compositor: Arc<Compositor>, settings: Settings) {
        self.target.send_replace((compositor, settings));
    }

    /// Returns once the port is free.
    pub async fn stop(self) {
        drop(self.target);
        // An error is a panic, which has been reported where it happened.
        let _ = self.task.await;
    }
}

async fn serve(listener: TcpListener, mut targets: watch::Receiver<(Arc<Compositor>, Settings)>) {
    let (compositor, settings) = targets.borrow().clone();
    let mut session = Session::new(compositor, settings);
    loop {
        let stays = tokio::select! {
            changed = targets.changed() => changed.is_ok(),
            never = session.run(&listener) => match never {},
        };
        (session.compositor).edit(|scene, _| session.painter.erase(scene));
        if !stays {
            return;
        }
        (session.compositor, session.server.settings) = targets.borrow().clone();
    }
}

struct Session {
    server: Server,
    connections: Vec<Connection>,
    compositor: Arc<Compositor>,
    painter: Painter,
    start: Instant,
    /// The last paint failed.
    refused: bool,
}

impl Session {
    fn new(compositor: Arc<Compositor>, settings: Settings) -> Self {
        let metrics = compositor.read(|scene| Metrics::of(scene, settings.font.as_deref()));
        Self {
            server: Server::new(settings, metrics.geometry),
            connections: Vec::new(),
            compositor,
            painter: Painter::default(),
            start: Instant::now(),
            refused: false,
        }
    }

    /// May be cancelled and called again.
    async fn run(&mut self, listener: &TcpListener) -> std::convert::Infallible {
        let (mut keys, mut changes) = (self.compositor.keys(), self.compositor.changes());
        let mut pressed: Option<String> = None;
        loop {
            let next_tick = self.round(pressed.take());
            tokio::select! {
                accepted = listener.accept() => match accepted {
                    Ok((stream, _)) => self.admit(stream),
                    Err(_) => sleep(ACCEPT_PAUSE).await,
                },
                // A busy client must not keep the rest of the daemon waiting.
                () = poll_fn(|context| self.poll(context)) => tokio::task::yield_now().await,
                key = keys.recv() => pressed = key.ok(),
                _ = changes.changed() => {}
                () = sleep_until(next_tick.unwrap_or(self.start)), if next_tick.is_some() => {}
            }
        }
    }

    /// Does all pending work without blocking. Returns when the next tick is due, if it is needed.
    fn round(&mut self, key: Option<String>) -> Option<Instant> {
        let font = self.server.settings.font.as_deref();
        let metrics = self.compositor.read(|scene| Metrics::of(scene, font));
        self.server.geometry = metrics.geometry;
        let tick = (self.start.elapsed().as_millis() / TICK.as_millis()) as u64;
        self.server.advance(tick as i64);
        if let Some(key) = key {
            self.server.press(&key);
        }
        let mut had_input = false;
        for connection in &mut self.connections {
            had_input |= connection.read(&mut self.server);
        }
        self.connections.retain_mut(|connection| {
            let stays = !connection.ended;
            if !stays {
                connection.write(&mut self.server);
                self.server.disconnect(connection.client);
            }
            stays
        });
        let animated = self.show(&metrics, had_input);
        for connection in &mut self.connections {
            connection.write(&mut self.server);
        }
        let next_tick = Duration::from_millis((tick + 1) * TICK.as_millis() as u64);
        (animated || self.server.awaits_tick()).then(|| self.start + next_tick)
    }

    /// Brings the scene up to date, and says whether the next tick may change the picture.
    fn show(&mut self, metrics: &Metrics, had_input: bool) -> bool {
        let (compositor, painter) = (&self.compositor, &mut self.painter);
        let grid = self.server.grid();
        let (has_grid, animated) = (grid.is_some(), grid.as_ref().is_some_and(|it| it.animated));
        if !compositor.read(|scene| painter.has_painted(scene, metrics, grid.as_ref())) {
            let restacked = compositor.edit(|scene, now| {
                if had_input {
                    scene.wake(now);
                }
                let Some(grid) = grid else {
                    painter.erase(scene);
                    return Ok(false);
                };
                painter.paint(scene, metrics, grid, now)
            });
            match &restacked {
                // Visibility is only known once a frame has been composed.
                Ok(true) => drop(compositor.compose_now()),
                Err(error) if !self.refused => tracing::warn!("cannot show LCDproc: {error}"),
                _ => {}
            }
            self.refused = restacked.is_err();
        }
        let covered = has_grid && !compositor.read(|scene| painter.is_visible(scene));
        self.server.set_covered(covered);
        has_grid && self.refused || animated && !covered
    }

    fn admit(&mut self, stream: TcpStream) {
        // Send replies at once, and detect dead peers so that their screens are removed.
        let _ = stream.set_nodelay(true);
        let _ = rustix::net::sockopt::set_socket_keepalive(&stream, true);
        match self.server.connect() {
            Ok(client) => self.connections.push(Connection {
                stream,
                client,
                write_blocked: false,
                ended: false,
            }),
            Err(cause) => {
                let line = format!("huh? {cause}\n");
                let _ =
                    rustix::net::send(&stream, line.as_bytes(), rustix::net::SendFlags::NOSIGNAL);
            }
        }
    }

    fn poll(&self, context: &mut Context) -> Poll<()> {
        match self.connections.iter().any(|it| it.is_ready(context)) {
            true => Poll::Ready(()),
            false => Poll::Pending,
        }
    }
}

struct Connection {
    stream: TcpStream,
    client: ClientId,
    /// The socket's send buffer is full, and replies are still queued.
    write_blocked: bool,
    ended: bool,
}

impl Connection {
    fn is_ready(&self, context: &mut Context) -> bool {
        self.ended
            || self.stream.poll_read_ready(context).is_ready()
            || self.write_blocked && self.stream.poll_write_ready(context).is_ready()
    }

    /// False if there was nothing to read.
    fn read(&mut self, server: &mut Server) -> bool {
        let mut bytes = [0; READ_SIZE];
        self.ended |= match self.stream.try_read(&mut bytes) {
            Err(error) if would_block(&error) => return false,
            Ok(0) | Err(_) => true,
            Ok(count) => !server.receive(self.client, &bytes[..count]),
        };
        true
    }

    fn write(&mut self, server: &mut Server) {
        let Some(outbox) = server.outbox(self.client) else {
            return;
        };
        if !outbox.unsent().is_empty() {
            match self.stream.try_write(outbox.unsent()) {
                Ok(count) => outbox.mark_sent(count),
                Err(error) => self.ended |= !would_block(&error),
            }
        }
        self.write_blocked = !outbox.unsent().is_empty();
    }
}

fn would_block(error: &io::Error) -> bool {
    error.kind() == ErrorKind::WouldBlock
}
