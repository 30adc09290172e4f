//! USB/IP messages: a header of twelve big-endian words, and then any data.

pub const HEADER: usize = 48;

const SUBMIT: u32 = 1;
const UNLINK: u32 = 2;
const SUBMIT_REPLY: u32 = 3;
const UNLINK_REPLY: u32 = 4;
/// `-EPIPE` and `-ECONNRESET`.
const STALLED: i32 = -32;
const UNLINKED: i32 = -104;

pub enum Message {
    Submit(Submit),
    /// The kernel has given up on a transfer.
    Unlink {
        sequence: u32,
    },
}

pub struct Submit {
    sequence: u32,
    is_in: bool,
    length: u32,
    pub endpoint: u32,
    pub setup: Setup,
}

/// The setup packet of a control transfer.
#[derive(Clone, Copy)]
pub struct Setup {
    pub request_type: u8,
    pub request: u8,
    pub value: u16,
}

/// The device refuses a transfer.
pub struct Stall;

/// The data for an IN transfer, and nothing for an OUT transfer.
pub type Answer = Result<Vec<u8>, Stall>;

impl Message {
    /// `None` if this is no header that the kernel sends.
    pub fn parse(header: &[u8; HEADER]) -> Option<Self> {
        let word = |offset: usize| u32::from_be_bytes(header.as_chunks().0[offset / 4]);
        let sequence = word(4);
        match word(0) {
            SUBMIT => Some(Self::Submit(Submit {
                sequence,
                is_in: word(12) == 1,
                endpoint: word(16),
                length: word(24),
                setup: Setup {
                    request_type: header[40],
                    request: header[41],
                    value: u16::from_le_bytes([header[42], header[43]]),
                },
            })),
            UNLINK => Some(Self::Unlink { sequence }),
            _ => None,
        }
    }
}

impl Submit {
    /// How many bytes follow the header.
    pub fn data_length(&self) -> u32 {
        if self.is_in { 0 } else { self.length }
    }

    /// Never holds more than was asked for, which would make the kernel disconnect.
    pub fn reply(&self, answer: Answer) -> Vec<u8> {
        match answer {
            Ok(mut data) if self.is_in => {
                data.truncate(self.length as usize);
                [
                    header(SUBMIT_REPLY, self.sequence, 0, data.len() as u32),
                    data,
                ]
                .concat()
            }
            Ok(_) => header(SUBMIT_REPLY, self.sequence, 0, self.length),
            Err(Stall) => header(SUBMIT_REPLY, self.sequence, STALLED, 0),
        }
    }
}

/// Ends a transfer whose reply was lost in a crash. If it has had its reply, the kernel ignores the
/// status.
pub fn unlink_reply(sequence: u32) -> Vec<u8> {
    header(UNLINK_REPLY, sequence, UNLINKED, 0)
}

fn header(kind: u32, sequence: u32, status: i32, length: u32) -> Vec<u8> {
    let mut words = [0; HEADER / 4];
    (words[0], words[1], words[5], words[6]) = (kind, sequence, status.cast_unsigned(), length);
    words.map(u32::to_be_bytes).concat()
}
