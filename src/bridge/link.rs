//! Serves the kernel's socket so that another process can take over at any moment.
//!
//! A message stays in the socket until it is whole and has been acted on, and is then removed with
//! one read. Acting on it twice does no harm. Answering twice would make the kernel disconnect, so
//! the reply goes last.

use std::io::{self, Read, Write};
use std::os::unix::net::UnixStream;

use rustix::io::Errno;
use rustix::net::{RecvFlags, recv};
use tokio::io::Interest;

use super::gud::MAX_TRANSFER;
use super::screen::Screen;
use super::usb;
use super::usbip::{self, HEADER, Message, Stall};
use crate::readiness;

/// What is left to do about a message.
pub struct Step {
    /// The bytes to remove from the socket.
    pub length: u64,
    pub reply: Vec<u8>,
}

/// Returns when the kernel has closed its end. Can be cancelled between messages only.
pub async fn serve(mut socket: UnixStream, mut screen: Screen) -> io::Result<()> {
    let events = readiness::watch(&socket, Interest::READABLE)?;
    let mut buffer = vec![0; HEADER + MAX_TRANSFER as usize];
    loop {
        let mut ready = events.readable().await?;
        let waiting = match recv(&socket, &mut buffer, RecvFlags::PEEK | RecvFlags::DONTWAIT) {
            Ok((length, _)) => length,
            Err(Errno::AGAIN) => 0,
            Err(error) => return Err(error.into()),
        };
        match step(&mut screen, &buffer[..waiting]) {
            Some(Step { length, reply }) => {
                discard(&socket, length, &mut buffer)?;
                socket.write_all(&reply)?;
            }
            None if ready.ready().is_read_closed() => return Ok(()),
            None => ready.clear_ready(),
        }
    }
}

/// Acts on the first message in `waiting`, if that is whole.
pub fn step(screen: &mut Screen, waiting: &[u8]) -> Option<Step> {
    let (header, rest) = waiting.split_first_chunk()?;
    let (data_length, reply) = match Message::parse(header) {
        Some(Message::Submit(submit)) => {
            let answer = match submit.data_length() {
                length @ ..=MAX_TRANSFER => {
                    usb::transfer(screen, &submit, rest.get(..length as usize)?)
                }
                _ => Err(Stall),
            };
            (submit.data_length().into(), submit.reply(answer))
        }
        Some(Message::Unlink { sequence }) => (0, usbip::unlink_reply(sequence)),
        // The kernel writes whole messages, so an empty socket is in step again.
        None => (rest.len() as u64, Vec::new()),
    };
    let length = HEADER as u64 + data_length;
    Some(Step { length, reply })
}

/// Takes one read, unless the message is longer than the kernel was told that it may be.
fn discard(socket: &UnixStream, length: u64, buffer: &mut [u8]) -> io::Result<()> {
    let mut message = socket.take(length);
    while message.read(buffer)? > 0 {}
    Ok(())
}
