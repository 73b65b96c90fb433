//! The rows of labels: the marks, the reference's marks, and the regions.

use eframe::egui::{Align2, FontId, Rect, StrokeKind, pos2, vec2};

use super::{Canvas, ReadOut, Scene, canvas::INSTANT_S, small_font};
use crate::{
    app::{App, theme},
    heart::{Class, Span},
    labels::{
        document::{Mark, Origin, Region},
        project::Rgb,
    },
    report::palette::Colour,
    text,
};

pub fn marks<'a>(app: &App, canvas: &'a Canvas, scene: &'a Scene) -> ReadOut<'a> {
    canvas.row_label("Marks");
    let marks = scene.marks?;
    draw_marks(canvas, marks);
    if let Some((_, picked)) = app.annotation().and_then(|annotation| annotation.picked_mark()) {
        let outline = canvas.during(picked.time).expand2(vec2(1.5, 0.0));
        canvas.painter.rect_stroke(outline, 3.0, (2.0, canvas.palette.ink), StrokeKind::Inside);
    }
    describe_mark(canvas, marks)
}

pub fn reference<'a>(canvas: &'a Canvas, scene: &'a Scene) -> ReadOut<'a> {
    /// As many as fit in the gutter.
    const MOST_LETTERS: usize = 6;
    let reference = scene.recording?.reference.as_ref()?;
    let marks = reference.document.marks();
    let name = if reference.is_an_annotators { &reference.name } else { "Ref." };
    canvas.row_label(&name.chars().take(MOST_LETTERS).collect::<String>());
    draw_marks(canvas, marks);
    point_at_disagreements(canvas, scene.disagreements);
    describe_mark(canvas, marks)
}

fn draw_marks(canvas: &Canvas, marks: &[Mark]) {
    /// Marks that are narrower than this on average are not drawn.
    const LEAST_MARK_WIDTH: f32 = 2.0;
    let in_view = &marks[canvas.view.widened(INSTANT_S).select(marks, |mark| mark.time)];
    if in_view.len() as f32 * LEAST_MARK_WIDTH > canvas.rect.width() {
        canvas.caption(canvas.rect, &["Zoom in to see the marks"], small_font(), canvas.palette.faint);
        return;
    }
    for mark in in_view {
        draw_mark(canvas, mark);
    }
}

/// A pinned mark is solid, and one that nobody has checked is only outlined.
fn draw_mark(canvas: &Canvas, mark: &Mark) {
    let palette = &canvas.palette;
    let rect = canvas.during(mark.time).shrink2(vec2(0.0, 2.0));
    let colour = mark.kind.state().map_or(palette.faint, |state| palette.state(state));
    if mark.kind.is_gap() {
        canvas.painter.hline(rect.x_range(), rect.center().y, (1.0, colour.faded(0.6)));
        return;
    }
    let is_solid = mark.origin.is_pinned();
    let opacity = if is_solid { 1.0 } else { 0.14 };
    let text_colour = if is_solid { palette.paper } else { colour };
    canvas.painter.rect(rect, 2.0, colour.faded(opacity), (1.0, colour), StrokeKind::Inside);
    let name = mark.kind.name();
    let short_name = name.strip_prefix('S').unwrap_or(name);
    canvas.caption(rect, &[name, short_name], theme::bold(10.0), text_colour);
}

fn describe_mark<'a>(canvas: &'a Canvas, marks: &'a [Mark]) -> ReadOut<'a> {
    Some(Box::new(move |at| {
        let time_s = canvas.time_at(at.x);
        match marks.iter().find(|mark| mark.time.contains(time_s)) {
            Some(mark) => format!("{}, {}", mark.kind.name(), origin_text(mark.origin)),
            None => String::new(),
        }
    }))
}

fn origin_text(origin: Origin) -> &'static str {
    match origin {
        Origin::Model => "proposed by the model",
        Origin::Confirmed => "confirmed by a person",
        Origin::Person => "set by a person",
        Origin::Imported => "imported",
    }
}

/// An arrowhead in the gap below the row, at each.
fn point_at_disagreements(canvas: &Canvas, disagreements: &[Span]) {
    const MOST_ARROWS: usize = 400;
    let painter = canvas.gutters.with_clip_rect(canvas.rect.expand2(vec2(0.0, 8.0)));
    let colour = canvas.palette.class(Class::Murmur);
    for span in disagreements.iter().filter(|span| span.time.overlaps(canvas.view)).take(MOST_ARROWS) {
        let at = pos2(canvas.x_of(span.time.centre()), canvas.rect.bottom() + 2.5);
        painter.text(at, Align2::CENTER_CENTER, "▼", FontId::proportional(10.0), colour.into());
    }
}

pub fn regions<'a>(app: &App, canvas: &'a Canvas, scene: &'a Scene) -> ReadOut<'a> {
    const MOST_REGIONS: usize = 500;
    /// The pointer finds a region from this far beside it.
    const REACH: f32 = 5.0;
    let picked = app.annotation().and_then(|annotation| annotation.picked_region()).map(|(index, _)| index);
    canvas.row_label("Regions");
    let in_view =
        scene.regions.iter().enumerate().filter(|(_, region)| region.time.widened(INSTANT_S).overlaps(canvas.view));
    let mut drawn = Vec::new();
    for (index, region) in in_view.take(MOST_REGIONS) {
        let rect = canvas.during(region.time).expand2(vec2(1.0, -2.0));
        let colour = region_colour(app, canvas, region);
        let stroke = if picked == Some(index) { (2.0, canvas.palette.ink) } else { (1.0, colour) };
        canvas.painter.rect(rect, 2.0, colour.faded(0.3), stroke, StrokeKind::Inside);
        drawn.push((rect, region.text.lines().next().unwrap_or_default()));
    }
    name_regions(canvas, &drawn);
    Some(Box::new(move |at| {
        let under_pointer = drawn.iter().filter(|(rect, _)| rect.x_range().expand(REACH).contains(at.x));
        text::joined(under_pointer.map(|(_, name)| name), "\n")
    }))
}

pub(super) fn region_colour(app: &App, canvas: &Canvas, region: &Region) -> Colour {
    let declared = app.team.project.regions.iter().find(|label| label.is_called(&region.text));
    match declared.and_then(|label| label.colour) {
        Some(Rgb([red, green, blue])) => Colour([red, green, blue, u8::MAX]),
        None => canvas.palette.class(Class::ExtraSound),
    }
}

/// A text runs on past a short region, up to the next one. Regions that start too close for that share one text.
fn name_regions(canvas: &Canvas, drawn: &[(Rect, &str)]) {
    /// The text of a narrower region starts after it.
    const LEAST_WIDTH_FOR_TEXT: f32 = 30.0;
    let groups: Vec<_> =
        drawn.chunk_by(|(one, _), (next, _)| next.left() - one.left() < LEAST_WIDTH_FOR_TEXT).collect();
    for (index, group) in groups.iter().enumerate() {
        let (rect, _) = group[group.len() - 1];
        let right = groups.get(index + 1).map_or(f32::MAX, |next| next[0].0.left().max(rect.right()));
        let room = rect.with_max_x(right).intersect(canvas.rect);
        let left = if rect.width() < LEAST_WIDTH_FOR_TEXT { rect.right() } else { room.left() };
        let names = text::joined(text::distinct(group.iter().map(|&(_, name)| name.to_owned())), " · ");
        let painter = canvas.painter.with_clip_rect(room);
        painter.text(
            pos2(left + 3.0, rect.center().y),
            Align2::LEFT_CENTER,
            names,
            small_font(),
            canvas.palette.ink.into(),
        );
    }
}
