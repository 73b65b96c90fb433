//! What was heard, marked on the waveform and the envelope.

use eframe::egui::{Align2, Pos2, Rect, Shape, StrokeKind, pos2, vec2};

use super::{Canvas, Scene, small_font};
use crate::{
    app::{theme, view::glossary},
    dsp::stats,
    heart::{
        Span,
        events::{self, Event},
        verdict::Certainty,
    },
};

/// A box around each brief event, with its name below it and clear of the panel's `title`.
pub fn outline_brief(canvas: &Canvas, scene: &Scene, spans: &[Span], title: Rect) {
    const MOST_BOXES: usize = 100;
    /// With this many states in view, the boxes go without names.
    const TOO_MANY_SPANS: usize = 90;
    let has_room_for_names = !spans.is_empty() && spans.len() < TOO_MANY_SPANS;
    let in_view =
        scene.events().iter().filter(|event| !event.is_drawn_out() && canvas.view.contains(event.time.centre()));
    let mut last_name = Rect::NOTHING;
    for event in in_view.take(MOST_BOXES) {
        let rect = canvas.during(event.time);
        let is_over_title = rect.center().x < title.right() + 16.0;
        let bottom = if is_over_title { title.top() } else { rect.bottom() - 1.0 };
        // A line of text fits above the box, and another below.
        let outline = rect.with_min_y(rect.top() + 17.0).with_max_y(bottom - 16.0);
        canvas.painter.rect_stroke(outline, 3.0, (1.3, canvas.palette.event(event)), StrokeKind::Middle);
        if has_room_for_names {
            last_name = name_event(canvas, event, pos2(rect.center().x, bottom), last_name);
        }
    }
}

/// Gives the place that the name took.
fn name_event(canvas: &Canvas, event: &Event, bottom_centre: Pos2, last_name: Rect) -> Rect {
    let colour = canvas.palette.event(event);
    let name = canvas.painter.layout_no_wrap(event.short_name(), theme::bold(11.0), colour.into());
    let mut place = Align2::CENTER_BOTTOM.anchor_size(bottom_centre, name.size());
    // Two forests may hear the same sound.
    if place.expand2(vec2(2.0, -2.0)).intersects(last_name) {
        place = place.translate(vec2(0.0, last_name.top() - place.bottom() + 2.0));
    }
    canvas.painter.rect_filled(place.shrink2(vec2(-1.0, 1.0)), 2.0, canvas.palette.paper.faded(0.7));
    canvas.painter.galley(place.min, name, colour.into());
    canvas.explain(place, glossary::of_finding(event.finding));
    place
}

/// A bracket over each murmur, and above those over each stretch of irregular rhythm.
pub fn bracket_drawn_out(canvas: &Canvas, scene: &Scene) {
    const LANE_HEIGHT: f32 = 19.0;
    /// More brackets than this would merge into a line; the strip of segments shows the same.
    const MOST_BRACKETS: usize = 150;
    /// A bracket is cut short this far outside the view, where its end does not show.
    const OVERHANG_S: f64 = 0.1;
    let in_view: Vec<&Event> = scene
        .events()
        .iter()
        .filter(|event| event.is_drawn_out() && event.time.overlaps(canvas.view))
        .take(MOST_BRACKETS + 1)
        .collect();
    if in_view.len() > MOST_BRACKETS {
        return;
    }
    let has_upper_lane = in_view.iter().any(|event| event.finding.murmur_phase().is_none());
    let has_both_murmurs = events::has_both_murmurs(&in_view);
    // All murmurs get the room of a usual one, so that they go by one name.
    let murmurs = in_view.iter().filter(|event| event.finding.murmur_phase().is_some());
    let usual_width = stats::median(murmurs.map(|event| canvas.during(event.time).width()));
    for event in &in_view {
        let mut top = canvas.rect.top() + 3.0;
        if has_upper_lane && event.finding.murmur_phase().is_some() {
            top += LANE_HEIGHT;
        }
        let shown = event.time.within(canvas.view.widened(OVERHANG_S)).unwrap_or(event.time);
        let rect = canvas.during(shown).with_min_y(top).with_max_y(top + 4.0);
        draw_bracket(canvas, event, rect);

        let is_whole_murmur = event.finding.murmur_phase().is_some() && shown == event.time && !has_both_murmurs;
        let width = if is_whole_murmur { usual_width } else { rect.width() };
        let room = room_for_name(rect, width, has_both_murmurs).with_max_y(top + LANE_HEIGHT - 2.0);
        canvas.explain(room, glossary::of_finding(event.finding));
        let names = event.names(&in_view);
        canvas.caption(room, &names.each_ref().map(String::as_str), small_font(), canvas.palette.event(event));
    }
}

/// Where the name of a `bracket` may stand, as if the bracket had this `width`. A name may reach into the phases beside
/// its own, unless those have murmurs too.
fn room_for_name(bracket: Rect, width: f32, has_both_murmurs: bool) -> Rect {
    const SHORT_REACH: f32 = 5.0;
    const LONGEST_REACH: f32 = 16.0;
    let reach = if has_both_murmurs { SHORT_REACH } else { width.min(LONGEST_REACH) };
    bracket.expand2(vec2(reach + (width - bracket.width()) / 2.0, 0.0))
}

fn draw_bracket(canvas: &Canvas, event: &Event, rect: Rect) {
    let corners = vec![rect.left_bottom(), rect.left_top(), rect.right_top(), rect.right_bottom()];
    let stroke = (1.5, canvas.palette.event(event));
    match event.certainty {
        Certainty::Clear => canvas.painter.add(Shape::line(corners, stroke)),
        Certainty::Possible => canvas.painter.add(Shape::dashed_line(&corners, stroke, 3.0, 3.0)),
    };
}
