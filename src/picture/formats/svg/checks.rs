//! Finds the ways in which a small SVG asks for more memory or stack than there is, before it gets any.

use std::collections::HashMap;

use anyhow::{Error, Result, anyhow, ensure};
use resvg::usvg::roxmltree::{Document, Node, NodeId};
use resvg::usvg::{self, Fill, Group, Paint, Stroke, Transform};

pub const MAX_ELEMENTS: u64 = 100_000;
const MAX_DEPTH: usize = 200;
const MAX_ENTITY_BYTES: usize = 16 << 20;
const MAX_TILE_MEGAPIXELS: f32 = 8.0;

pub fn too_many_elements() -> Error {
    anyhow!("it is too complex: the limit is {MAX_ELEMENTS} elements, with every copy counted")
}

/// Some editors declare entities, but plain and short ones.
pub fn entities(text: &str) -> Result<()> {
    let uses = text.matches('&').count();
    for (place, _) in text.match_indices("<!ENTITY") {
        let quoted = text[place..].trim_start_matches(|it| !matches!(it, '"' | '\''));
        let quote = quoted.chars().next().unwrap_or('"');
        let value = quoted.split(quote).nth(1).unwrap_or_default();
        ensure!(
            value.split('&').skip(1).all(|it| it.starts_with('#'))
                && value.len().saturating_mul(uses) <= MAX_ENTITY_BYTES,
            "it is too complex: its XML entities are nested or too long"
        );
    }
    Ok(())
}

/// Counts the elements as they are drawn, where each reference makes a copy.
pub fn references(document: &Document) -> Result<()> {
    let mut counter = Counter::default();
    for node in document.descendants() {
        if let Some(id) = node.attribute("id") {
            counter.named.entry(id).or_default().push(node);
        }
    }
    counter.extent(document.root_element(), 0).map(drop)
}

#[derive(Default)]
struct Counter<'a> {
    named: HashMap<&'a str, Vec<Node<'a, 'a>>>,
    known: HashMap<NodeId, Extent>,
}

#[derive(Clone, Copy, Default)]
struct Extent {
    elements: u64,
    depth: usize,
}

impl<'a> Counter<'a> {
    fn extent(&mut self, node: Node<'a, 'a>, depth: usize) -> Result<Extent> {
        let known = self.known.get(&node.id()).copied();
        ensure!(
            depth + known.map_or(0, |it| it.depth) <= MAX_DEPTH,
            "it is too complex: the limit is {MAX_DEPTH} levels of groups and references"
        );
        if let Some(extent) = known {
            return Ok(extent);
        }
        // A reference back to this counts as nothing, since the renderer drops it.
        self.known.insert(node.id(), Extent::default());
        let children = node.children().filter(Node::is_element).map(|it| (it, 1));
        let mut whole = Extent {
            elements: 1,
            depth: 1,
        };
        for (part, copies) in children.chain(self.targets(node)) {
            let part = self.extent(part, depth + 1)?;
            whole.elements += part.elements * copies;
            whole.depth = whole.depth.max(part.depth + 1);
            ensure!(whole.elements <= MAX_ELEMENTS, too_many_elements());
        }
        self.known.insert(node.id(), whole);
        Ok(whole)
    }

    /// What `node` refers to, and how often each is drawn.
    fn targets(&self, node: Node<'a, 'a>) -> Vec<(Node<'a, 'a>, u64)> {
        let mut targets = Vec::new();
        for attribute in node.attributes() {
            let (name, value) = (attribute.name(), attribute.value());
            if name != "href" && !value.contains("url(") {
                continue;
            }
            // Such a marker is drawn at each corner of the shape.
            let corners = node.attribute("d").or(node.attribute("points"));
            let copies = match name == "marker-mid" || value.contains("marker-mid") {
                true => corners.map_or(1, |it| it.len() as u64 / 8 + 1),
                false => 1,
            };
            for reference in value.split('#').skip(1) {
                let id = reference.split([')', '"', '\'', ' ']).next();
                let named = id.and_then(|id| self.named.get(id)).into_iter().flatten();
                targets.extend(named.take(2).map(|&target| (target, copies)));
            }
        }
        targets
    }
}

/// A pattern's tile is allocated whole, however little of it shows. `transform` is that of the
/// group's parent.
pub fn patterns(group: &Group, transform: Transform) -> Result<()> {
    let transform = transform.pre_concat(group.transform());
    group.children().iter().try_for_each(|node| match node {
        usvg::Node::Path(path) => {
            let (fill, stroke) = (
                path.fill().map(Fill::paint),
                path.stroke().map(Stroke::paint),
            );
            fill.into_iter()
                .chain(stroke)
                .try_for_each(|paint| tile(paint, transform))
        }
        usvg::Node::Group(group) => {
            patterns(group, transform)?;
            patterns_beside(node, transform.pre_concat(group.transform()))
        }
        _ => patterns_beside(node, transform),
    })
}

/// Those in a node's masks, filters, lettering or embedded SVG.
fn patterns_beside(node: &usvg::Node, transform: Transform) -> Result<()> {
    let mut results = Vec::new();
    node.subroots(|root| results.push(patterns(root, transform)));
    results.into_iter().collect()
}

fn tile(paint: &Paint, transform: Transform) -> Result<()> {
    let Paint::Pattern(pattern) = paint else {
        return Ok(());
    };
    let (x, y) = transform.pre_concat(pattern.transform()).get_scale();
    ensure!(
        pattern.rect().width() * x * pattern.rect().height() * y <= MAX_TILE_MEGAPIXELS * 1e6,
        "it is too complex: a pattern is over the limit of {MAX_TILE_MEGAPIXELS} megapixels"
    );
    patterns(pattern.root(), Transform::from_scale(x, y))
}
