//! One client's TCP connection, and the detection of a peer that has vanished.

use std::io::{self, ErrorKind};
use std::task::Context;
use std::time::Duration;

use rustix::net::sockopt;
use tokio::net::TcpStream;
use tokio::time::Instant;

use super::client::ClientId;
use super::server::Server;

/// The most bytes read from one client in one round.
const READ_SIZE: usize = 4096;

/// A peer that has sent nothing for this long may have vanished.
const SILENCE: Duration = Duration::from_secs(60);
const PROBE_INTERVAL: Duration = Duration::from_secs(15);
const PROBES: u32 = 4;
/// How long a silent peer may leave a reply unacknowledged.
const REPLY_TIMEOUT_MS: u32 = 120_000;

pub struct Connection {
    stream: TcpStream,
    pub client: ClientId,
    /// The socket's send buffer is full, and replies are still queued.
    write_blocked: bool,
    pub ended: bool,
    /// On another machine, so it can vanish without closing.
    remote: bool,
    /// When the peer last sent anything. `None` once the reply timeout is set.
    last_input: Option<Instant>,
}

impl Connection {
    pub fn new(stream: TcpStream, client: ClientId) -> Self {
        // These fail only if the connection has ended, which the first read will report.
        let _ = stream.set_nodelay(true);
        let _ = sockopt::set_tcp_keepidle(&stream, SILENCE);
        let _ = sockopt::set_tcp_keepintvl(&stream, PROBE_INTERVAL);
        let _ = sockopt::set_tcp_keepcnt(&stream, PROBES);
        let _ = sockopt::set_socket_keepalive(&stream, true);
        Self {
            remote: (stream.peer_addr()).is_ok_and(|it| !it.ip().to_canonical().is_loopback()),
            stream,
            client,
            write_blocked: false,
            ended: false,
            last_input: Some(Instant::now()),
        }
    }

    pub fn is_ready(&self, context: &mut Context) -> bool {
        self.ended
            || self.stream.poll_read_ready(context).is_ready()
            || self.write_blocked && self.stream.poll_write_ready(context).is_ready()
    }

    /// False if there was nothing to read.
    pub fn read(&mut self, server: &mut Server) -> bool {
        let mut bytes = [0; READ_SIZE];
        self.ended |= match self.stream.try_read(&mut bytes) {
            Err(error) if would_block(&error) => return false,
            Ok(0) | Err(_) => true,
            Ok(count) => !server.receive(self.client, &bytes[..count]),
        };
        if self.last_input.replace(Instant::now()).is_none() {
            let _ = sockopt::set_tcp_user_timeout(&self.stream, 0);
        }
        true
    }

    pub fn write(&mut self, server: &mut Server) {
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

    /// Sets the reply timeout of a remote peer that is silent. Returns when to check again.
    ///
    /// The kernel sends no keepalive probes while a reply is unacknowledged, and retransmits it for
    /// a quarter of an hour. The timeout is not always on, because it also ends the connection of a
    /// live client that never reads.
    pub fn check_silence(&mut self, now: Instant) -> Option<Instant> {
        let due = self.last_input.filter(|_| self.remote)? + SILENCE;
        if now < due {
            return Some(due);
        }
        let _ = sockopt::set_tcp_user_timeout(&self.stream, REPLY_TIMEOUT_MS);
        self.last_input = None;
        None
    }
}

fn would_block(error: &io::Error) -> bool {
    error.kind() == ErrorKind::WouldBlock
}

#[cfg(test)]
mod tests {
    use tokio::net::TcpListener;

    use super::*;
    use crate::api::lcdproc::Settings;
    use crate::api::lcdproc::cell_grid::Geometry;

    #[tokio::test]
    async fn the_kernel_is_told_to_drop_a_silent_peer_in_two_minutes_but_not_one_that_sends() {
        let geometry = Geometry {
            columns: 16,
            rows: 2,
            cell_width: 5,
            cell_height: 8,
        };
        let mut server = Server::new(Settings::default(), geometry);
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let mut peer = std::net::TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let (stream, _) = listener.accept().await.unwrap();
        let mut connection = Connection::new(stream, server.connect().unwrap());

        let stream = &connection.stream;
        let probing =
            sockopt::tcp_keepintvl(stream).unwrap() * sockopt::tcp_keepcnt(stream).unwrap();
        assert!(sockopt::socket_keepalive(stream).unwrap());
        assert_eq!(
            (sockopt::tcp_keepidle(stream).unwrap() + probing).as_secs(),
            120
        );

        let timeout = |it: &Connection| sockopt::tcp_user_timeout(&it.stream).unwrap();
        let start = connection.last_input.unwrap();
        assert_eq!(connection.check_silence(start), None);
        connection.remote = true;
        let due = connection.check_silence(start).unwrap();
        assert_eq!(timeout(&connection), 0);
        assert_eq!(connection.check_silence(due), None);
        assert_eq!(timeout(&connection), 120_000);

        io::Write::write_all(&mut peer, b"noop\n").unwrap();
        connection.stream.readable().await.unwrap();
        assert!(connection.read(&mut server));
        assert_eq!(timeout(&connection), 0);
    }
}
