//! Clients' shared buffers.
//!
//! They are read and not mapped, so nothing that a client does to its file can raise SIGBUS here.

use std::collections::BTreeMap;
use std::fs::File;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;

use rustix::fs::{SealFlags, fcntl_get_seals};

use super::error::{Error, Result};
use crate::api::descriptors;
use crate::scene::{Client, Rect, Scene, SurfaceId};

/// Limited because each buffer keeps a file descriptor open.
const MAX_BUFFERS: usize = 64;

#[derive(Default)]
pub struct Buffers(BTreeMap<SurfaceId, Buffer>);

struct Buffer {
    file: File,
    connection: String,
}

impl Buffers {
    pub fn attach(
        &mut self,
        client: &Client,
        id: SurfaceId,
        area: Rect,
        fd: impl AsFd,
    ) -> Result<()> {
        // Only memory files have seals, so this also rejects files whose reads could block.
        if !fcntl_get_seals(&fd).is_ok_and(|seals| seals.contains(SealFlags::SHRINK)) {
            return Err(Error::InvalidArgument(
                "the buffer must be a memfd that is sealed with F_SEAL_SHRINK".into(),
            ));
        }
        if self.0.len() == MAX_BUFFERS && !self.0.contains_key(&id) {
            return Err(Error::LimitExceeded(format!(
                "this display has {MAX_BUFFERS} buffers already, which is the limit"
            )));
        }
        let copy = fd.as_fd().try_clone_to_owned().ok();
        let copy = copy
            .filter(|fd| !descriptors::is_reserved(fd))
            .ok_or_else(|| {
                Error::LimitExceeded("the daemon has no file descriptor free for a buffer".into())
            })?;
        let buffer = Buffer {
            file: copy.into(),
            connection: client.connection.clone(),
        };
        buffer.read(area)?;
        self.0.insert(id, buffer);
        Ok(())
    }

    /// The picture for a surface that covers `area`.
    pub fn read(&self, id: SurfaceId, area: Rect) -> Result<Vec<u8>> {
        let missing = || Error::NotFound("the surface has no buffer; call AttachBuffer".into());
        self.0.get(&id).ok_or_else(missing)?.read(area)
    }

    pub fn release_connection(&mut self, connection: &str) {
        self.0.retain(|_, buffer| buffer.connection != connection);
    }

    /// Releases the buffers whose surfaces no longer exist.
    pub fn release_orphans(&mut self, scene: &Scene) {
        self.0
            .retain(|&id, _| scene.surfaces().any(|surface| surface.id == id));
    }
}

impl Buffer {
    fn read(&self, area: Rect) -> Result<Vec<u8>> {
        let mut bits = vec![0; stride(area) * area.height as usize];
        match self.file.read_exact_at(&mut bits, 0) {
            Ok(()) => Ok(bits),
            Err(error) => Err(Error::InvalidArgument(format!(
                "cannot read the {} bytes of a {}x{} surface from the buffer: {error}",
                bits.len(),
                area.width,
                area.height
            ))),
        }
    }
}

pub fn stride(area: Rect) -> usize {
    (area.width as usize).div_ceil(8)
}
