//! The socket to the bus, which delivers a call without its descriptor if there is no room for it.
//!
//! zbus's own socket accepts descriptors until the process has none left, and then closes the
//! connection.

use std::io::{self, IoSliceMut};
use std::mem::MaybeUninit;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::{self, SocketAddr};
use std::sync::Arc;

use rustix::net::{
    RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, ReturnFlags, SendFlags, Shutdown,
};
use tokio::io::Interest;
use tokio::net::UnixStream;
use zbus::Message;
use zbus::address::transport::{Transport, UnixSocket};
use zbus::connection::Builder;
use zbus::connection::socket::{BoxedSplit, ReadHalf, WriteHalf};

use super::Bus;
use crate::api::descriptors;

pub fn connect(bus: Bus) -> zbus::Result<Builder<'static>> {
    let address = match bus {
        Bus::System => zbus::Address::system()?,
        Bus::Session => zbus::Address::session()?,
    };
    // Only a Unix socket carries descriptors.
    let Transport::Unix(unix) = address.transport() else {
        return Ok(bus.builder());
    };
    let path = match unix.path() {
        UnixSocket::File(path) => SocketAddr::from_pathname(path)?,
        UnixSocket::Abstract(name) => SocketAddr::from_abstract_name(name.as_bytes())?,
        _ => return Ok(bus.builder()),
    };
    let stream = net::UnixStream::connect_addr(&path)?;
    stream.set_nonblocking(true)?;
    let stream = Arc::new(UnixStream::from_std(stream)?);
    let bytes = ByteReader {
        stream: Arc::clone(&stream),
        dropped: false,
    };
    let halves = BoxedSplit::new(Box::new(MessageReader(bytes)), Box::new(Writer(stream)));
    Ok(Builder::socket(halves))
}

#[derive(Debug)]
struct ByteReader {
    stream: Arc<UnixStream>,
    /// Descriptors of the current message were dropped, here or by the kernel.
    dropped: bool,
}

#[async_trait::async_trait]
impl ReadHalf for ByteReader {
    async fn recvmsg(&mut self, bytes: &mut [u8]) -> io::Result<(usize, Vec<OwnedFd>)> {
        let read = || receive(&self.stream, bytes);
        let (count, fds) = self.stream.async_io(Interest::READABLE, read).await?;
        self.dropped |= fds.is_none();
        Ok((count, fds.unwrap_or_default()))
    }
}

/// Returns the number of bytes, and the descriptors that came with them unless any was dropped.
fn receive(stream: &UnixStream, bytes: &mut [u8]) -> io::Result<(usize, Option<Vec<OwnedFd>>)> {
    let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(1))];
    let mut control = RecvAncillaryBuffer::new(&mut space);
    let slices = &mut [IoSliceMut::new(bytes)];
    let received = rustix::net::recvmsg(stream, slices, &mut control, RecvFlags::CMSG_CLOEXEC)?;
    let mut fds = Vec::new();
    for message in control.drain() {
        if let RecvAncillaryMessage::ScmRights(rights) = message {
            fds.extend(rights);
        }
    }
    // No method takes more than one.
    let accepted = !received.flags.contains(ReturnFlags::CTRUNC)
        && fds.len() <= 1
        && !fds.iter().any(descriptors::is_reserved);
    Ok((received.bytes, accepted.then_some(fds)))
}

#[derive(Debug)]
struct MessageReader(ByteReader);

#[async_trait::async_trait]
impl ReadHalf for MessageReader {
    async fn receive_message(
        &mut self,
        position: u64,
        bytes: &mut Vec<u8>,
        fds: &mut Vec<OwnedFd>,
    ) -> zbus::Result<Message> {
        let received = self.0.receive_message(position, bytes, fds).await;
        // zbus refuses a message that lacks its descriptors, and leaves it in `bytes`.
        if std::mem::take(&mut self.0.dropped)
            && received.is_err()
            && let Some(count) = descriptor_count(bytes)
        {
            count.fill(0);
            fds.clear();
            return self.0.receive_message(position, bytes, fds).await;
        }
        received
    }

    async fn recvmsg(&mut self, bytes: &mut [u8]) -> io::Result<(usize, Vec<OwnedFd>)> {
        self.0.recvmsg(bytes).await
    }

    fn can_pass_unix_fd(&self) -> bool {
        true
    }
}

/// The four bytes of a message's `UNIX_FDS` header field.
fn descriptor_count(message: &mut [u8]) -> Option<&mut [u8]> {
    const FIELDS_LENGTH: usize = 12;
    const UNIX_FDS: u8 = 9;
    let number = |at: usize| {
        let bytes = *message.get(at..)?.first_chunk()?;
        Some(match message[0] {
            b'B' => u32::from_be_bytes(bytes),
            _ => u32::from_le_bytes(bytes),
        } as usize)
    };
    let mut field = FIELDS_LENGTH + 4;
    let end = field.checked_add(number(FIELDS_LENGTH)?)?;
    // A field is a code, a signature of one type, and a value. It starts at a multiple of 8.
    while field < end {
        let value = field + 4;
        let length = match message.get(field..value)? {
            [UNIX_FDS, 1, b'u', 0] => return message.get_mut(value..value + 4),
            [_, 1, b'u', 0] => 4,
            [_, 1, b's' | b'o', 0] => 4 + number(value)?.min(message.len()) + 1,
            [_, 1, b'g', 0] => 1 + usize::from(*message.get(value)?) + 1,
            _ => return None,
        };
        field = (value + length).next_multiple_of(8);
    }
    None
}

#[derive(Debug)]
struct Writer(Arc<UnixStream>);

#[async_trait::async_trait]
impl WriteHalf for Writer {
    /// No reply or signal of ours has a descriptor.
    async fn sendmsg(&mut self, bytes: &[u8], _: &[BorrowedFd<'_>]) -> io::Result<usize> {
        let send = || Ok(rustix::net::send(&self.0, bytes, SendFlags::NOSIGNAL)?);
        self.0.async_io(Interest::WRITABLE, send).await
    }

    async fn close(&mut self) -> io::Result<()> {
        Ok(rustix::net::shutdown(&self.0, Shutdown::Both)?)
    }

    fn can_pass_unix_fd(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use std::os::fd::AsFd;

    use zbus::Fd;
    use zbus::wire::Endian;

    use super::*;

    #[test]
    fn the_descriptor_count_is_found_in_either_byte_order_and_never_past_the_end() {
        let stdin = io::stdin();
        for (endian, one) in [(Endian::Little, [1, 0, 0, 0]), (Endian::Big, [0, 0, 0, 1])] {
            for padding in 0..8 {
                let call = Message::method_call("/a", format!("Attach{}", "x".repeat(padding)));
                let call = call.endian(endian).build(&("it", Fd::from(stdin.as_fd())));
                let mut bytes = call.unwrap().data().to_vec();
                let found = (0..=bytes.len())
                    .find_map(|length| Some(descriptor_count(&mut bytes[..length])?.to_vec()));
                assert_eq!(found.unwrap(), one);
            }
        }
    }
}
