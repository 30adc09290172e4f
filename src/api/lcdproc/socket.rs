//! Socket I/O and the tick timer. One task serves all clients, round robin.

use std::convert::Infallible;
use std::future::poll_fn;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use anyhow::Result;
use tokio::net::TcpStream;
use tokio::sync::watch;
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep, sleep_until};

use super::connection::Connection;
use super::listener::{Address, Listener};
use super::painter::{Metrics, Painter};
use super::server::Server;
use super::{Settings, TICK};
use crate::api::descriptors;
use crate::compositor::Compositor;
use crate::input::Press;

/// How often to try again to bind an address.
const RETRY_INTERVAL: Duration = Duration::from_secs(1);

/// How long to leave new clients waiting when the process has no descriptor for them.
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

/// Serves LCDproc clients until it is dropped.
pub struct Frontend {
    listener: watch::Sender<Listener>,
    target: watch::Sender<(Arc<Compositor>, Settings)>,
    task: JoinHandle<()>,
}

impl Frontend {
    /// Keeps trying to bind whatever `listener` lacks.
    pub fn start(listener: Listener, compositor: Arc<Compositor>, settings: Settings) -> Self {
        log(&listener);
        let listener = watch::Sender::new(listener);
        let (target, targets) = watch::channel((compositor, settings));
        Self {
            task: tokio::spawn(serve(listener.clone(), targets)),
            listener,
            target,
        }
    }

    pub fn address(&self) -> Address {
        self.listener.borrow().address()
    }

    /// Binds the address of a front end that is to replace this one. Clients stay connected.
    pub fn bind_instead(&self, address: Address) -> Result<Listener> {
        let mut next = None;
        (self.listener).send_modify(|listener| next = Some(listener.bind_instead(address)));
        next.expect("send_modify calls its closure")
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

fn log(listener: &Listener) {
    match listener.problem() {
        Some(problem) => tracing::warn!("{problem}; trying again every second"),
        None => tracing::info!("listening for LCDproc clients on {}", listener.address()),
    }
}

async fn serve(
    listener: watch::Sender<Listener>,
    mut targets: watch::Receiver<(Arc<Compositor>, Settings)>,
) {
    let (compositor, settings) = targets.borrow().clone();
    let mut session = Session::new(compositor, settings);
    loop {
        let stays = tokio::select! {
            changed = targets.changed() => changed.is_ok(),
            never = session.run(&listener) => match never {},
        };
        (session.compositor).edit(|scene, _| session.painter.erase(scene));
        session.compositor.set_lcdproc_state(None);
        if !stays {
            return;
        }
        (session.compositor, session.server.settings) = targets.borrow().clone();
    }
}

/// Retries a listener that is not bound, and reports its state to the display.
async fn keep_bound(listener: &watch::Sender<Listener>, compositor: &Compositor) -> Infallible {
    let mut rebound = listener.subscribe();
    loop {
        let problem = rebound.borrow_and_update().problem();
        compositor.set_lcdproc_state(Some(problem.clone().map_or(Ok(()), Err)));
        if problem.is_none() {
            let _ = rebound.changed().await;
            continue;
        }
        sleep(RETRY_INTERVAL).await;
        let mut changed = false;
        listener.send_modify(|listener| changed = listener.retry());
        if changed {
            log(&listener.borrow());
        }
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
        let metrics = compositor.read(|scene| Metrics::of(scene, &settings));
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
    async fn run(&mut self, listener: &watch::Sender<Listener>) -> Infallible {
        let compositor = Arc::clone(&self.compositor);
        tokio::select! {
            never = keep_bound(listener, &compositor) => never,
            never = self.serve_clients(listener) => never,
        }
    }

    async fn serve_clients(&mut self, listener: &watch::Sender<Listener>) -> Infallible {
        let mut rebound = listener.subscribe();
        let (mut keys, mut changes) = (self.compositor.keys(), self.compositor.changes());
        let mut pressed: Option<Press> = None;
        loop {
            let next_tick = self.round(pressed.take());
            let (connections, now) = (self.connections.iter_mut(), Instant::now());
            let checks = connections.filter_map(|it| it.check_silence(now));
            let wake = checks.chain(next_tick).min();
            tokio::select! {
                accepted = poll_fn(|context| listener.borrow().poll_accept(context)) => match accepted {
                    Ok(stream) => self.admit(stream),
                    Err(_) => sleep(ACCEPT_PAUSE).await,
                },
                // A busy client must not keep the rest of the daemon waiting.
                () = poll_fn(|context| self.poll(context)) => tokio::task::yield_now().await,
                key = keys.recv() => pressed = key.ok(),
                _ = changes.changed() => {}
                _ = rebound.changed() => {}
                () = sleep_until(wake.unwrap_or(now)), if wake.is_some() => {}
            }
        }
    }

    /// Does all pending work without blocking. Returns when the next tick is due, if it is needed.
    fn round(&mut self, press: Option<Press>) -> Option<Instant> {
        let settings = &self.server.settings;
        let metrics = self.compositor.read(|scene| Metrics::of(scene, settings));
        self.server.geometry = metrics.geometry;
        let tick = (self.start.elapsed().as_millis() / TICK.as_millis()) as u64;
        self.server.advance(tick as i64);
        if let Some(press) = press {
            self.server.press(&press);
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
        let client = match descriptors::is_reserved(&stream) {
            true => Err("Too many open files".to_owned()),
            false => self.server.connect(),
        };
        match client {
            Ok(client) => self.connections.push(Connection::new(stream, client)),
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
