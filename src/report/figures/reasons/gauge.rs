//! A probability against the limits for possible and clear.

use super::answer_colour;
use crate::{
    heart::{explain::Explanation, model::Limits},
    report::{
        drawing::{Align, Area, Drawing, Point, Shape},
        palette::Colour,
    },
    text,
};

/// Its height, in ems.
pub const GAUGE_EM: f32 = 2.6;
/// The [`Zone::tint`] of the zones above each limit.
const POSSIBLE_TINT: f32 = 0.2;
const CLEAR_TINT: f32 = 0.45;

/// A range of probabilities with one meaning. All are drawn equally wide, or a limit of 10 % would leave no room for a name.
struct Zone {
    from: f32,
    name: String,
    /// How much of the answer's colour it has.
    tint: f32,
}

fn zones(explanation: &Explanation) -> Vec<Zone> {
    let Limits { possible, clear } = explanation.limits;
    let zone =
        |from: f32, name: &str, tint: f32| Zone { from, name: format!("{name} from {}", text::percent(from)), tint };
    let below = |name: &str| Zone { from: 0.0, name: name.into(), tint: 0.0 };
    if explanation.own_class.is_some() {
        vec![below(explanation.word_for(0.0)), zone(clear, explanation.word_for(clear), CLEAR_TINT)]
    } else if explanation.finding.is_none() {
        vec![below("usable"), zone(possible, "not judged", CLEAR_TINT)]
    } else if clear > possible {
        vec![below("not heard"), zone(possible, "possible", POSSIBLE_TINT), zone(clear, "clear", CLEAR_TINT)]
    } else {
        vec![below("not heard"), zone(clear, "clear", CLEAR_TINT)]
    }
}

/// From 0 at the left to 1 at the right.
fn position(zones: &[Zone], probability: f32) -> f32 {
    let index = zones.iter().rposition(|zone| zone.from <= probability).unwrap_or(0);
    let from = zones[index].from;
    let to = zones.get(index + 1).map_or(1.0, |next| next.from);
    (index as f32 + (probability - from) / (to - from).max(1e-6)) / zones.len() as f32
}

fn draw_zones(drawing: &mut Drawing, bar: Area, zones: &[Zone], colour: Colour) {
    let palette = drawing.palette;
    for (index, zone) in zones.iter().enumerate() {
        let part = bar.columns(index as f32 / zones.len() as f32, (index + 1) as f32 / zones.len() as f32);
        drawing.fill(part, palette.paper.blended(colour, zone.tint));
        drawing.outline(part, 0.8, palette.faint.faded(0.5));
        let style = drawing.small().coloured(palette.ink);
        let fitted = style.scaled((0.96 * part.width() / style.width(&zone.name)).min(1.0));
        drawing.text(part.centre(), Align::Centre, &zone.name, fitted);
    }
}

/// A triangle that points down at `tip`.
fn pointer(tip: Point, em: f32) -> Vec<Point> {
    let [x, y] = tip;
    vec![[x - 0.38 * em, y - 0.7 * em], [x + 0.38 * em, y - 0.7 * em], tip]
}

/// A label of this `width` goes beside the pointers at `x` and `other_x`, on a side with room.
fn label_place(area: Area, x: f32, other_x: Option<f32>, width: f32, em: f32) -> (f32, Align) {
    let left = x.min(other_x.unwrap_or(x)) - 0.6 * em;
    let right = x.max(other_x.unwrap_or(x)) + 0.6 * em;
    let fits_between = right - left > width + 2.4 * em;
    if fits_between && other_x.is_some_and(|other_x| other_x < x) {
        (x - 0.6 * em, Align::Right)
    } else if right + width < area.right {
        (right, Align::Left)
    } else {
        (left.max(area.left + width), Align::Right)
    }
}

/// `without` adds a hollow pointer: the probability with a reason taken out.
pub fn gauge(drawing: &mut Drawing, area: Area, explanation: &Explanation, without: Option<f32>) {
    let em = drawing.em;
    let palette = drawing.palette;
    let yes_colour = answer_colour(&palette, explanation);
    let zones = zones(explanation);
    let bar = Area { top: area.bottom - 1.15 * em, left: area.left + 3.3 * em, ..area };
    drawing.text([area.left, bar.y_at(0.5)], Align::Left, "Chance", drawing.small());
    draw_zones(drawing, bar, &zones, yes_colour);

    let x_of =
        |probability: f32| bar.x_at(position(&zones, probability)).max(bar.left + 0.3 * em).min(bar.right - 0.3 * em);
    let x = x_of(explanation.probability);
    let other_x = without.map(x_of);
    let colour = if explanation.is_yes { yes_colour } else { palette.ink };
    drawing.shapes.push(Shape::Polygon(pointer([x, bar.top], em), colour));

    let label = format!("{} {}", text::capitalised(&explanation.subject()), text::percent(explanation.probability));
    let style = drawing.small().bold().coloured(colour);
    let (label_x, align) = label_place(area, x, other_x, style.width(&label), em);
    drawing.text([label_x, bar.top - 0.75 * em], align, &label, style);
    if let Some(other_x) = other_x {
        let mut outline = pointer([other_x, bar.top], em);
        outline.push(outline[0]);
        drawing.line(outline, 1.2, palette.ink);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_probability_points_into_its_own_zone() {
        let zones = [0.0, 0.1, 0.6].map(|from| Zone { from, name: String::new(), tint: 0.0 });
        for (probability, thirds) in [(0.0, 0.0), (0.05, 0.5), (0.1, 1.0), (0.35, 1.5), (0.6, 2.0), (1.0, 3.0)] {
            assert!((3.0 * position(&zones, probability) - thirds).abs() < 1e-5, "{probability}");
        }
    }
}
