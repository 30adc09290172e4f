//! Gives stacked labels one size: that of the one that needs the smallest.

use super::Surface;
use crate::scene::context::RenderContext;
use crate::scene::geometry::Length;
use crate::scene::text::{Overflow, Style, shape};
use crate::scene::value::Value;
use crate::scene::widget::Widget;

impl Surface {
    pub(super) fn match_labels(&mut self, context: &RenderContext) {
        let groups: Vec<_> = self.widgets.iter().map(|it| group(&it.widget)).collect();
        let members = |group| (groups.iter().zip(0..)).filter(move |&(&other, _)| other == group);
        for (index, &group) in groups.iter().enumerate().filter(|(_, it)| it.is_some()) {
            let others = members(group).filter(|&(_, other)| other != index);
            let heights = others.map(|(_, other)| self.line_height(other, context));
            let smallest = heights.min().unwrap_or(i64::MAX);
            let placed = &mut self.widgets[index];
            if let Some(style) = placed.widget.label_style_mut()
                && std::mem::replace(&mut style.max_height, smallest) != smallest
            {
                self.stale = self.stale.union(placed.area);
            }
        }
    }

    /// An empty label sets no limit.
    fn line_height(&mut self, index: usize, context: &RenderContext) -> i64 {
        let placed = &mut self.widgets[index];
        let (widget, area) = (&placed.widget, placed.area);
        let measure = || match (widget.label_style(), &widget.value) {
            (Some(style), Some(Value::Text(text)))
                if !text.trim().is_empty() && !area.is_empty() =>
            {
                let alone = Style {
                    max_height: i64::MAX,
                    ..style.clone()
                };
                alone.line_height(&shape(text), widget.body(area, context), context)
            }
            _ => i64::MAX,
        };
        *placed.line_height.get_or_insert_with(measure)
    }
}

/// Labels match if they leave their size open, and agree in `height` and in whether they grow.
fn group(widget: &Widget) -> Option<(Option<Length>, bool)> {
    let style = widget.label_style()?;
    let open = style.font.is_none() && style.scale.is_none() && widget.placement.y.is_none();
    open.then_some((widget.placement.height, style.overflow == Overflow::Fit))
}
