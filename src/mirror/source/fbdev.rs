//! A kernel framebuffer. Its mode, pan and palette may change at any time, so each poll asks.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;

use framebuffer::{FixScreeninfo, Framebuffer, VarScreeninfo};

use crate::mirror::encoding::{Encoding, Field, Palette};
use crate::mirror::fault::Fault;
use crate::mirror::layout::Layout;
use crate::mirror::settings::{BitOrder, Region};

// From linux/fb.h.
const FBIOGETCMAP: u16 = 0x4604;
const TYPE_PACKED_PIXELS: u32 = 0;
const VISUAL_MONO01: u32 = 0;
const VISUAL_MONO10: u32 = 1;
const VISUAL_TRUECOLOR: u32 = 2;
const VISUAL_PSEUDOCOLOR: u32 = 3;
const VISUAL_DIRECTCOLOR: u32 = 4;
const VISUAL_STATIC_PSEUDOCOLOR: u32 = 5;
const VMODE_YWRAP: u32 = 256;

pub fn layout(device: &File, order: BitOrder) -> Result<Layout, Fault> {
    let no_mode = |_| Fault::Unusable("it does not report its mode");
    let var = Framebuffer::get_var_screeninfo(device).map_err(no_mode)?;
    let fix = Framebuffer::get_fix_screeninfo(device).map_err(no_mode)?;
    interpret(&var, &fix, order, || Ok(colour_map(device)?))
}

pub fn interpret(
    var: &VarScreeninfo,
    fix: &FixScreeninfo,
    order: BitOrder,
    colour_map: impl FnOnce() -> Result<Palette, Fault>,
) -> Result<Layout, Fault> {
    if fix.fb_type != TYPE_PACKED_PIXELS {
        return Err(Fault::Unusable("it does not hold packed pixels"));
    }
    let whole = [Field::new(0, var.bits_per_pixel); 3];
    let channels = [&var.red, &var.green, &var.blue].map(|it| Field::new(it.offset, it.length));
    let (fields, palette) = match fix.visual {
        VISUAL_MONO01 => (whole, Some(white_on_zero())),
        VISUAL_MONO10 => (whole, None),
        VISUAL_TRUECOLOR if var.grayscale == 1 && var.bits_per_pixel <= 8 => (whole, None),
        VISUAL_TRUECOLOR => (channels, None),
        VISUAL_PSEUDOCOLOR | VISUAL_STATIC_PSEUDOCOLOR => (whole, Some(colour_map()?)),
        VISUAL_DIRECTCOLOR => (channels, Some(colour_map()?)),
        _ => return Err(Fault::Unusable("its visual is not RGB, grey or a palette")),
    };

    // Some old drivers leave the line length at 0, which means no padding.
    let stride = match fix.line_length {
        0 => var
            .xres_virtual
            .saturating_mul(var.bits_per_pixel)
            .div_ceil(8),
        length => length,
    };
    let in_memory = fix.smem_len.checked_div(stride).unwrap_or(0);
    let rows = match var.vmode & VMODE_YWRAP {
        0 => var.yoffset.saturating_add(var.yres),
        _ => var.yres_virtual,
    };
    if rows > in_memory {
        return Err(Fault::Unusable("its picture lies outside its memory"));
    }
    Ok(Layout {
        start: 0,
        stride: stride as usize,
        rows: rows as usize,
        visible: Region {
            x: var.xoffset as usize,
            y: var.yoffset as usize,
            width: var.xres as usize,
            height: var.yres as usize,
        },
        encoding: Encoding {
            bits: var.bits_per_pixel as usize,
            high_first: match var.bits_per_pixel {
                ..8 => order == BitOrder::HighFirst,
                _ => cfg!(target_endian = "big"),
            },
            fields,
            palette,
        },
    })
}

fn white_on_zero() -> Palette {
    let mut palette = [[0; 3]; 256];
    palette[0] = [255; 3];
    palette
}

/// `struct fb_cmap`.
#[repr(C)]
struct ColourMap {
    start: u32,
    len: u32,
    channels: [*mut u16; 3],
    transparency: *mut u16,
}

#[allow(unsafe_code, reason = "the framebuffer crate lacks this ioctl")]
fn colour_map(device: &File) -> io::Result<Palette> {
    let mut levels = [[0u16; 256]; 3];
    let mut map = ColourMap {
        start: 0,
        len: 256,
        channels: levels.each_mut().map(|channel| channel.as_mut_ptr()),
        transparency: std::ptr::null_mut(),
    };
    // SAFETY: `device` is a framebuffer, which writes at most `len` entries through each pointer
    // that is not null. The arrays are that long and outlive the call.
    if unsafe { libc::ioctl(device.as_raw_fd(), FBIOGETCMAP.into(), &raw mut map) } < 0 {
        return Err(io::Error::last_os_error());
    }
    Ok(std::array::from_fn(|entry| {
        levels.each_ref().map(|channel| (channel[entry] >> 8) as u8)
    }))
}
