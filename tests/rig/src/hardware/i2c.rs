//! The I2C adapter of the virtio specification, with the limits of a Raspberry Pi's.

use super::Hardware;
use super::vhost::Device;

const HEADER: usize = 8;
const MORE_FOLLOWS: u8 = 1;
const READ: u8 = 2;

pub struct Adapter {
    hardware: Hardware,
    /// The first message of a transfer whose read has yet to come.
    written: Vec<u8>,
}

impl Adapter {
    pub fn new(hardware: Hardware) -> Self {
        let written = Vec::new();
        Self { hardware, written }
    }

    /// A transfer is a write, or a write and then a read. `None` is a failure.
    fn message(&mut self, request: &[u8], length: usize) -> Option<Vec<u8>> {
        let (header, bytes) = request.split_at(HEADER);
        let address = header[0] >> 1;
        let bytes = match (header[4], std::mem::take(&mut self.written)) {
            (MORE_FOLLOWS, written) if written.is_empty() => {
                self.written = bytes.into();
                return Some(Vec::new());
            }
            (0, written) if written.is_empty() => bytes.into(),
            (READ, written) => written,
            _ => return None,
        };
        self.hardware.board(move |board| {
            let mut read = vec![0; length];
            board.catch_up();
            board.transfer(address, &bytes, &mut read).then_some(read)
        })
    }
}

impl Device for Adapter {
    const QUEUES: usize = 1;
    /// Requests of zero length, on which Linux insists.
    const FEATURES: u64 = 1;

    fn answer(&mut self, request: &[u8], reply: &mut [u8]) {
        let (status, read) = reply.split_last_mut().expect("a reply ends in its status");
        match self.message(request, read.len()) {
            Some(bytes) => read.copy_from_slice(&bytes),
            None => *status = 1,
        }
    }
}
