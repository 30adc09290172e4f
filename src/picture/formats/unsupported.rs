//! Names the format of a file that cannot be shown, and says how to convert it.

use anyhow::{Error, anyhow};

const MAGICK: &str = "convert 'FILE[0]' picture.png";
const FFMPEG: &str = "ffmpeg -i FILE -t 10 -vf fps=10,scale=320:-1 picture.gif";
const INKSCAPE: &str = "inkscape FILE -o picture.png";
const HEIF: &str = "heif-convert FILE picture.png";

/// The offset of a mark, the mark, the format and a command. The first that matches counts.
const FORMATS: &[(usize, &[u8], &str, &str)] = &[
    (4, b"ftypavi", "AVIF", "avifdec FILE picture.png"),
    (4, b"ftyphe", "HEIC", HEIF),
    (4, b"ftypmif1", "HEIF", HEIF),
    (4, b"ftypmsf1", "HEIF", HEIF),
    (4, b"ftyp", "MP4 video", FFMPEG),
    (0, b"\x1A\x45\xDF\xA3", "WebM or Matroska video", FFMPEG),
    (8, b"AVI ", "AVI video", FFMPEG),
    (0, b"\xFF\x0A", "JPEG XL", "djxl FILE picture.png"),
    (4, b"JXL \r\n", "JPEG XL", "djxl FILE picture.png"),
    (4, b"jP  \r\n", "JPEG 2000", MAGICK),
    (0, b"\xFF\x4F\xFF\x51", "JPEG 2000", MAGICK),
    (0, b"%PDF", "PDF", "pdftoppm -png -singlefile FILE picture"),
    (0, b"%!PS", "PostScript or EPS", INKSCAPE),
    (0, b"\xC5\xD0\xD3\xC6", "EPS", INKSCAPE),
    (0, b"\xD7\xCD\xC6\x9A", "WMF", INKSCAPE),
    (40, b" EMF", "EMF", INKSCAPE),
    (0, b"8BPS", "Photoshop PSD", MAGICK),
    (
        0,
        b"gimp xcf",
        "GIMP XCF",
        "convert FILE -flatten picture.png",
    ),
    (0, b"/* XPM */", "XPM", MAGICK),
    (0, b"icns", "Apple ICNS", "icns2png -x FILE"),
    (0, b"qoif", "QOI", "ffmpeg -i FILE picture.png"),
    (0, b"DDS ", "DDS", MAGICK),
    (0, b"v/1\x01", "OpenEXR", MAGICK),
    (0, b"#?R", "Radiance HDR", MAGICK),
    (0, b"\x01\xDA", "SGI", MAGICK),
    (0, b"\x0A\x05\x01", "PCX", MAGICK),
];

/// For a format that commands read, but the configuration does not.
pub fn for_commands(name: &str) -> Error {
    let command = match name {
        "SVG" => "rsvg-convert FILE -o picture.png",
        _ => MAGICK,
    };
    anyhow!("its format, {name}, is for commands only; convert it with: {command}")
}

/// `supported` names the formats that would do.
pub fn refusal(bytes: &[u8], supported: &str) -> Error {
    let has = |offset, mark| bytes.get(offset..).is_some_and(|it| it.starts_with(mark));
    let (name, command) = match FORMATS.iter().find(|it| has(it.0, it.1)) {
        Some(&(_, _, name, command)) => (name, command),
        None if bytes.ends_with(b"TRUEVISION-XFILE.\0") => ("TGA", MAGICK),
        None => {
            return anyhow!(
                "it is not a {supported} picture; ImageMagick converts most others: {MAGICK}"
            );
        }
    };
    anyhow!("its format, {name}, is not supported; convert it with: {command}")
}
