//! SVG, plain or gzipped. It can name other files, but none is read.

mod budget;
mod checks;
mod variables;

use std::io::Read;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, anyhow, ensure};
use flate2::read::GzDecoder;
use image::{DynamicImage, ImageReader, RgbaImage};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::{Database, Family};
use resvg::usvg::roxmltree::{self, Document, ParsingOptions};
use resvg::usvg::{self, FontdbResolver, ImageHrefResolver, Options, Resolvers, Tree};

use super::start;
use crate::encoding;
use crate::picture::file::{Frame, TRUNCATED, damaged};

const MAX_MIB: usize = 4;
const MAX_EMBEDDED_MEGAPIXELS: u64 = 16;
/// It is drawn with a longer side of about this, and then scaled like any other picture.
const SIDE: f32 = 640.0;
const GZIP: &[u8] = b"\x1F\x8B";
const NAMESPACE: &str = "http://www.w3.org/2000/svg";

pub fn is_one(bytes: &[u8]) -> bool {
    let mut unpacked = Vec::new();
    if bytes.starts_with(GZIP) {
        // Damage is reported when all of it is read.
        let _ = (GzDecoder::new(start(bytes)).take(64 << 10)).read_to_end(&mut unpacked);
    }
    let bytes = if unpacked.is_empty() {
        bytes
    } else {
        &unpacked
    };
    let text = text_of(start(bytes));
    text.trim_start().starts_with('<') && (text.contains("<svg") || text.contains(NAMESPACE))
}

pub fn decode(bytes: &[u8]) -> Result<Frame> {
    let text = text_of(&unpacked(bytes)?);
    // Outside the budget, since the file has no say in how long this takes.
    let fonts = match text.contains("</text") || text.contains(":text") {
        true => system_fonts(&text),
        false => Database::new(),
    };
    budget::run(move || {
        let tree = parse(&variables::substitute(&text), fonts)?;
        let mut frame = Frame::still(draw(&tree)?);
        let (width, height) = tree.size().to_int_size().dimensions();
        frame.size = (width as usize, height as usize).min(frame.size);
        Ok(frame)
    })
}

fn unpacked(bytes: &[u8]) -> Result<Vec<u8>> {
    let reader: Box<dyn Read> = match bytes.starts_with(GZIP) {
        true => Box::new(GzDecoder::new(bytes)),
        false => Box::new(bytes),
    };
    let (mut text, limit) = (Vec::new(), MAX_MIB << 20);
    (reader.take(limit as u64 + 1).read_to_end(&mut text)).map_err(damaged)?;
    ensure!(
        text.len() <= limit,
        "it is larger than the limit for an SVG, {MAX_MIB} MiB unpacked"
    );
    Ok(text)
}

/// Of damaged UTF-16, the part that can be read.
fn text_of(bytes: &[u8]) -> String {
    encoding::decode(bytes).unwrap_or_else(|damaged| damaged.before)
}

fn system_fonts(text: &str) -> Database {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    // The defaults are names from Windows, and text in a missing font would be left out.
    let families: Vec<_> = fonts.faces().flat_map(|it| it.families.first()).collect();
    let choose = |generic, likely: &str| {
        let names = || families.iter().map(|it| it.0.as_str());
        let installed = |wanted| names().find(|&it| it == wanted);
        let found = (installed(fonts.family_name(generic)).or(installed(likely))).or(names().min());
        found.unwrap_or_default().to_owned()
    };
    let serif = choose(&Family::Serif, "DejaVu Serif");
    let sans = choose(&Family::SansSerif, "DejaVu Sans");
    let mono = choose(&Family::Monospace, "DejaVu Sans Mono");
    // The serif family stands in for every missing font, and serifs suit few of those.
    let names = text.to_ascii_lowercase().replace("sans-serif", "");
    let wants_serifs = names.contains("serif") || names.contains("times");
    fonts.set_serif_family(if wants_serifs { serif } else { sans.clone() });
    fonts.set_sans_serif_family(sans);
    fonts.set_monospace_family(mono);
    fonts
}

fn parse(text: &str, fonts: Database) -> Result<Tree> {
    checks::entities(text)?;
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: 2 * checks::MAX_ELEMENTS as u32,
        ..Default::default()
    };
    let document = Document::parse_with_options(text.trim_start(), options);
    let document = document.map_err(|error| match error {
        roxmltree::Error::NodesLimitReached => checks::too_many_elements(),
        roxmltree::Error::UnclosedRootNode => anyhow!(TRUNCATED),
        other => damaged(other),
    })?;
    ensure!(
        document.root_element().has_tag_name("svg"),
        "it is a web page or another document around an SVG; save the picture alone"
    );
    checks::references(&document)?;
    ensure!(
        !fonts.is_empty()
            || !document
                .descendants()
                .any(|it| it.has_tag_name("text") && it.has_children()),
        "it has text, and no font is installed; install fonts-dejavu-core, or turn the text into \
         paths with: inkscape FILE --export-text-to-path -o picture.svg"
    );

    let (linked, refused) = (OnceLock::new(), OnceLock::new());
    let embed = ImageHrefResolver::default_data_resolver();
    let resolvers = Resolvers {
        image_href: ImageHrefResolver {
            resolve_data: Box::new(|kind, data, options, resolvers| match embedded(&data) {
                Ok(()) => embed(kind, data, options, resolvers),
                Err(error) => refused.set(error).ok().and(None),
            }),
            resolve_string: Box::new(|_, _, _| linked.set(()).ok().and(None)),
        },
        font: &FontdbResolver::new(move || Arc::new(fonts)),
    };
    let tree = Tree::from_xmltree(&document, &Options::default(), &resolvers);
    let tree = tree.map_err(|error| match error {
        usvg::Error::ElementsLimitReached => checks::too_many_elements(),
        other => damaged(other),
    })?;
    drop(resolvers);
    ensure!(
        linked.get().is_none() || tree.root().has_children(),
        "it only links to another picture, and an SVG may read no other file; embed that one"
    );
    refused.into_inner().map_or(Ok(tree), Err)
}

/// Checks a picture in a `data:` URL. Another SVG there would escape the other checks.
fn embedded(data: &[u8]) -> Result<()> {
    let reader = ImageReader::new(std::io::Cursor::new(data)).with_guessed_format()?;
    if reader.format().is_none() {
        ensure!(!data.starts_with(GZIP), "it embeds a gzipped file");
        let text = text_of(data);
        let options = ParsingOptions {
            allow_dtd: true,
            ..Default::default()
        };
        checks::entities(&text)?;
        return checks::references(&Document::parse_with_options(&text, options).map_err(damaged)?);
    }
    let (width, height) = reader.into_dimensions().map_err(damaged)?;
    ensure!(
        u64::from(width) * u64::from(height) <= MAX_EMBEDDED_MEGAPIXELS * 1_000_000,
        "it embeds a picture of {width}x{height}: the limit is {MAX_EMBEDDED_MEGAPIXELS} megapixels"
    );
    Ok(())
}

fn draw(tree: &Tree) -> Result<DynamicImage> {
    let size = tree.size();
    let scale = match SIDE / size.width().max(size.height()) {
        // A whole factor keeps what was drawn for a panel on its pixels.
        scale @ 1.0.. if size.width().min(size.height()) >= 8.0 => scale.round(),
        scale => scale,
    };
    let [width, height] = [size.width(), size.height()].map(|it| (it * scale).round().max(1.0));
    let transform = Transform::from_scale(width / size.width(), height / size.height());
    checks::patterns(tree.root(), transform)?;
    let pixmap =
        (width.max(height) <= 2.0 * SIDE).then(|| Pixmap::new(width as u32, height as u32));
    let mut pixmap = pixmap.flatten().context("it has no pixels")?;
    resvg::render(tree, transform, &mut pixmap.as_mut());
    let image = RgbaImage::from_raw(width as u32, height as u32, pixmap.take_demultiplied());
    Ok(image.context("it has no pixels")?.into())
}
