//! An embedded-graphics draw target over a buffer shared with the daemon.

use std::convert::Infallible;
use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;

use embedded_graphics_core::pixelcolor::BinaryColor;
use embedded_graphics_core::prelude::{DrawTarget, OriginDimensions, Pixel, Size};
use rustix::fs::{MemfdFlags, SealFlags, fcntl_add_seals, memfd_create};
use zbus::{Error, Result, Variant};

use crate::DisplayProxy;

/// The pixels of a surface on a graphic panel.
///
/// Drawing is local and cannot fail; [`flush`](Self::flush) sends the result. Pixels outside the
/// surface are ignored. After resizing the surface or rotating the display, attach a new canvas.
pub struct Canvas {
    display: DisplayProxy<'static>,
    surface: String,
    size: Size,
    /// Rows of whole bytes, with the leftmost pixel in the high bit.
    bits: Vec<u8>,
    memfd: File,
}

impl Canvas {
    /// Attaches a blank buffer to a surface that [`DisplayProxy::create_surface`] returned.
    pub async fn attach(display: &DisplayProxy<'static>, surface: &str) -> Result<Self> {
        let size = surface_size(display, surface).await?;
        let bits = vec![0; stride(size) * size.height as usize];
        let memfd = sealed_memfd(bits.len())?;
        display.attach_buffer(surface, memfd.as_fd().into()).await?;
        Ok(Self {
            display: display.clone(),
            surface: surface.into(),
            size,
            bits,
            memfd,
        })
    }

    /// Copies the canvas to its surface. The daemon sends the panel only what has changed.
    ///
    /// This does not wait for the panel; [`DisplayProxy::sync`] does.
    pub async fn flush(&mut self) -> Result<()> {
        self.memfd.write_all_at(&self.bits, 0)?;
        let Size { width, height } = self.size;
        self.display
            .commit_buffer(&self.surface, 0, 0, width, height)
            .await
    }
}

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        self.size
    }
}

impl DrawTarget for Canvas {
    type Color = BinaryColor;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> std::result::Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<BinaryColor>>,
    {
        for Pixel(point, colour) in pixels {
            if let Ok((x, y)) = <(u32, u32)>::try_from(point)
                && x < self.size.width
                && y < self.size.height
            {
                let byte = &mut self.bits[y as usize * stride(self.size) + x as usize / 8];
                let mask = 0x80 >> (x % 8);
                match colour {
                    BinaryColor::On => *byte |= mask,
                    BinaryColor::Off => *byte &= !mask,
                }
            }
        }
        Ok(())
    }

    fn clear(&mut self, colour: BinaryColor) -> std::result::Result<(), Infallible> {
        self.bits.fill(if colour.is_on() { 0xFF } else { 0 });
        Ok(())
    }
}

fn stride(size: Size) -> usize {
    size.width.div_ceil(8) as usize
}

/// Asks the daemon, since a surface's options may leave its size out or give it in percent.
async fn surface_size(display: &DisplayProxy<'_>, surface: &str) -> Result<Size> {
    let surfaces = display.list_surfaces().await?;
    let size = surfaces.iter().find_map(|fields| {
        let field = |name: &str| fields.get(name).map(|value| &**value);
        match (field("surface")?, field("width")?, field("height")?) {
            (Variant::Str(name), &Variant::U32(width), &Variant::U32(height)) => {
                (name.as_str() == surface).then_some(Size::new(width, height))
            }
            _ => None,
        }
    });
    size.ok_or_else(|| Error::Failure(format!("there is no surface {surface:?}")))
}

/// The daemon accepts only a memfd that cannot shrink.
fn sealed_memfd(length: usize) -> io::Result<File> {
    let flags = MemfdFlags::ALLOW_SEALING | MemfdFlags::CLOEXEC;
    let memfd = File::from(memfd_create("lcdfb-canvas", flags)?);
    memfd.set_len(length as u64)?;
    fcntl_add_seals(&memfd, SealFlags::SHRINK)?;
    Ok(memfd)
}
