//! The picture of an explanation: its reasons, numbered, where the forest heard them.

mod gauge;
mod on_beat;
mod on_intervals;

pub use gauge::{GAUGE_EM, gauge};

use super::placeholder;
use crate::{
    heart::{
        Class, Finding,
        explain::{Explanation, Reason},
        review::reasoning::{Backdrop, Illustrated, Reasoning},
    },
    report::{
        drawing::{Align, Area, Drawing, Point},
        palette::{Colour, Palette},
    },
    text,
};

/// What is said of a yes for which [`Explanation::rests_on_normal_values`].
pub const ALL_NORMAL: &str = "No leading measurement is outside its normal range: small differences add up to this.";
const BADGE_RADIUS_EM: f32 = 0.56;

/// A reason as it is drawn.
struct Tagged<'a> {
    /// Counted from 1, as in the list beside the picture.
    number: usize,
    reason: &'a Reason,
    colour: Colour,
    /// Its effect against that of the first, from 0 to 1.
    strength: f32,
}

/// The colour of a yes.
pub fn answer_colour(palette: &Palette, explanation: &Explanation) -> Colour {
    match explanation.class() {
        // A split S2 is no alarm, so both sides would have the colour of normal.
        Class::Normal => palette.accent,
        class => palette.class(class),
    }
}

/// That of a yes for a reason that speaks for one, and otherwise that of normal. What speaks against an own class need
/// not speak for a healthy heart, so that is grey.
pub fn reason_colour(palette: &Palette, explanation: &Explanation, reason: &Reason) -> Colour {
    if reason.effect > 0.0 {
        answer_colour(palette, explanation)
    } else if explanation.own_class.is_some() {
        palette.faint
    } else {
        palette.class(Class::Normal)
    }
}

/// A reason's number in a disc.
fn badge(drawing: &mut Drawing, centre: Point, number: usize, colour: Colour) {
    drawing.disc(centre, BADGE_RADIUS_EM * drawing.em, colour);
    drawing.text(
        centre,
        Align::Centre,
        &number.to_string(),
        drawing.small().scaled(0.92).bold().coloured(drawing.palette.paper),
    );
}

/// The reasons that are drawn.
fn tagged<'a>(palette: &Palette, answer: &'a Illustrated) -> Vec<Tagged<'a>> {
    let explanation = &answer.explanation;
    let largest = explanation.reasons[0].effect.abs().max(1e-9);
    let mut tagged = Vec::new();
    for (reason, number) in answer.shown_reasons().iter().zip(answer.numbers()) {
        let Some(number) = number else { continue };
        let colour = reason_colour(palette, explanation, reason);
        let strength = (reason.effect.abs() / largest) as f32;
        tagged.push(Tagged { number, reason, colour, strength });
    }
    tagged
}

/// The picture for the verdict, under one line that names its numbers.
pub fn with_caption(drawing: &mut Drawing, area: Area, reasoning: &Reasoning) {
    let names: Vec<String> = match reasoning.shown(None) {
        Some(answer) => {
            let tags = tagged(&drawing.palette, answer).into_iter();
            tags.map(|tag| format!("{}: {}", tag.number, tag.reason.name())).collect()
        }
        None => Vec::new(),
    };
    let caption = names.join(";  ");
    let style = drawing.small().scaled(0.92);
    let style = style.scaled((area.width() / style.width(&caption).max(1.0)).min(1.0));
    drawing.text([area.right, area.top + 0.7 * drawing.em], Align::Right, &caption, style);
    of_verdict(drawing, area.inset(0.0, 1.4 * drawing.em, 0.0, 0.0), reasoning);
}

/// The reasons of one answer, on the typical beat or on the beat intervals.
pub fn picture(drawing: &mut Drawing, area: Area, answer: &Illustrated) {
    let explanation = &answer.explanation;
    let tagged = tagged(&drawing.palette, answer);
    match &answer.backdrop {
        Backdrop::Beat(beat, moment) => {
            let chart = on_beat::Chart::draw(drawing, area, beat);
            if let (Some(moment), Some(finding)) = (*moment, explanation.finding) {
                chart.point_at(drawing, moment, finding.short_name(), answer_colour(&drawing.palette, explanation));
            }
            for tag in tagged.iter().rev() {
                chart.mark(drawing, tag, *moment);
            }
        }
        Backdrop::Intervals(intervals) => on_intervals::draw(drawing, area, intervals, explanation.time, &tagged),
        Backdrop::Nothing => placeholder(drawing, area, "No beats to draw the reasons on"),
    }
}

/// For a normal heart: the typical beat, with each phase that was checked.
pub fn nothing_heard(drawing: &mut Drawing, area: Area, reasoning: &Reasoning) {
    let Some(beat) = &reasoning.typical_beat else { return placeholder(drawing, area, "No beats to average") };
    let chart = on_beat::Chart::draw(drawing, area, beat);
    for (check, number) in reasoning.checks().iter().zip(reasoning.check_numbers()) {
        if let (Some(phase), Some(number)) = (check.finding.murmur_phase(), number) {
            chart.mark_as_quiet(drawing, phase, number);
        }
    }
}

/// The picture for the verdict as a whole.
fn of_verdict(drawing: &mut Drawing, area: Area, reasoning: &Reasoning) {
    match reasoning.shown(None) {
        Some(answer) => picture(drawing, area, answer),
        None if reasoning.checks().is_empty() => placeholder(drawing, area, "Not judged"),
        None => nothing_heard(drawing, area, reasoning),
    }
}

/// The picture for the verdict, and beside it what its numbers stand for.
pub fn with_legend(drawing: &mut Drawing, area: Area, reasoning: &Reasoning) {
    let (picture, mut words) = split(area, area.height(), 0.58 * area.width());
    of_verdict(drawing, picture, reasoning);
    if let Some(answer) = reasoning.shown(None) {
        drawing.paragraph(&mut words, &answer.explanation.answer, drawing.body().bold());
    }
    legend(drawing, &mut words, reasoning, None);
}

/// A picture of this size at the top left of `room`, and the room for words beside it.
pub fn split(room: Area, height: f32, width: f32) -> (Area, Area) {
    let picture = Area::new(room.left, room.top, width, height);
    (picture, Area { left: picture.right + 8.0, ..room })
}

/// A reason or a check, as the legend lists it.
struct LegendEntry {
    /// `None` if the picture does not show it.
    number: Option<usize>,
    colour: Colour,
    title: String,
    statement: String,
}

fn reason_entries(palette: &Palette, answer: &Illustrated) -> Vec<LegendEntry> {
    let numbered = answer.shown_reasons().iter().zip(answer.numbers());
    numbered
        .map(|(reason, number)| LegendEntry {
            number,
            colour: reason_colour(palette, &answer.explanation, reason),
            title: format!("{}  {}", reason.name(), reason.points()),
            statement: reason.statement(),
        })
        .collect()
}

fn check_entries(palette: &Palette, reasoning: &Reasoning) -> Vec<LegendEntry> {
    let numbered = reasoning.checks().iter().zip(reasoning.check_numbers());
    numbered
        .map(|(check, number)| LegendEntry {
            number,
            colour: palette.class(Class::Normal),
            title: format!("{} ({})", text::capitalised(&check.name()), check.chance()),
            statement: check.statement(),
        })
        .collect()
}

/// What the numbers in a picture stand for: the reasons about `finding`, or else for the verdict. Moves the top of `room`.
pub fn legend(drawing: &mut Drawing, room: &mut Area, reasoning: &Reasoning, finding: Option<Finding>) {
    let entries = match reasoning.shown(finding) {
        Some(answer) => reason_entries(&drawing.palette, answer),
        None => check_entries(&drawing.palette, reasoning),
    };
    let plain = drawing.small().coloured(drawing.palette.ink);
    for LegendEntry { number, colour, title, statement } in entries {
        let centre = [room.left + BADGE_RADIUS_EM * drawing.em, room.top + plain.line_height() / 2.0];
        match number {
            Some(number) => badge(drawing, centre, number, colour),
            None => drawing.disc(centre, 0.22 * drawing.em, colour),
        }
        let mut words = room.inset(1.5 * drawing.em, 0.0, 0.0, 0.0);
        drawing.paragraph(&mut words, &title, plain.bold());
        drawing.paragraph(&mut words, &statement, plain);
        room.top = words.top + 1.0;
    }
}
