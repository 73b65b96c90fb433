//! The narrow rows that show the findings: the overview and the segments.

use eframe::egui::{Rect, StrokeKind, pos2, vec2};

use super::{Canvas, ReadOut, Scene, canvas::TOO_NARROW_FOR_WORDS, small_font, tiers};
use crate::{
    app::{App, view::figure},
    case::{Signals, columns},
    heart::{
        Interval,
        analysis::Analysis,
        review::listening::RATE,
        verdict::{Heard, Verdict},
    },
    report::palette,
};

/// The whole recording, with its regions above it, its findings below it, and a frame around the part in view.
pub fn overview<'a>(app: &App, canvas: &Canvas, scene: &Scene) -> ReadOut<'a> {
    const MOST_REGIONS: usize = 2000;
    const LEAST_FRAME_WIDTH: f32 = 4.0;
    let palette = canvas.palette;
    miniature_waveform(canvas, scene.signals);
    if let Some(analysis) = scene.analysis {
        for (run, verdict) in verdict_runs(canvas, analysis) {
            let colour = palette.class(verdict.class()).faded(palette::tint(verdict));
            canvas.painter.rect_filled(run.with_min_y(canvas.rect.bottom() - 4.0), 0.0, colour);
        }
    }
    for region in scene.regions.iter().take(MOST_REGIONS) {
        let tick = canvas.during(region.time).expand2(vec2(0.5, 0.0)).with_max_y(canvas.rect.top() + 6.0);
        canvas.painter.rect_filled(tick, 0.0, tiers::region_colour(app, canvas, region));
    }
    let view = canvas.during(scene.view);
    let frame = view.with_max_x(view.right().max(view.left() + LEAST_FRAME_WIDTH));
    canvas.painter.rect(frame, 2.0, palette.accent.faded(0.12), (1.5, palette.accent), StrokeKind::Inside);
    canvas.row_label(&length_text(canvas.view.length()));
    None
}

fn miniature_waveform(canvas: &Canvas, signals: &Signals) {
    /// How far it reaches each way, as a share of the row's height.
    const REACH: f32 = 0.42;
    /// Added above and below, so that silence still shows as a line.
    const PADDING: f32 = 0.4;
    let rect = canvas.rect;
    let middle = rect.center().y - 2.0;
    let y_of =
        |value: f32| middle - REACH * rect.height() * ((value - signals.centre) / signals.amplitude).clamp(-1.0, 1.0);
    let outline = columns(&signals.waveform, RATE, canvas.view, rect.width() as usize).map(|(time_s, [low, high])| {
        let x = canvas.x_of(time_s);
        [pos2(x, y_of(high) - PADDING), pos2(x, y_of(low) + PADDING)]
    });
    canvas.painter.add(figure::ribbon(outline, canvas.palette.faint.faded(0.8).into()));
}

fn length_text(length_s: f64) -> String {
    const IN_MINUTES_FROM_S: f64 = 600.0;
    if length_s < IN_MINUTES_FROM_S { format!("{length_s:.1} s") } else { format!("{:.0} min", length_s / 60.0) }
}

/// The place of each run of segments in view that say the same, with what they say.
fn verdict_runs<'a>(canvas: &'a Canvas, analysis: &'a Analysis) -> impl Iterator<Item = (Rect, &'a Verdict)> {
    let in_view = &analysis.segments[canvas.view.select(&analysis.segments, |segment| segment.time)];
    in_view.chunk_by(|a, b| a.verdict.says_the_same_as(&b.verdict)).map(|run| {
        let time = Interval::new(run[0].time.start_s, run[run.len() - 1].time.end_s);
        (canvas.during(time), &run[0].verdict)
    })
}

pub fn segments<'a>(canvas: &'a Canvas, scene: &'a Scene) -> ReadOut<'a> {
    /// Segments that are narrower than this on average are drawn as runs.
    const LEAST_SEGMENT_WIDTH: f32 = 12.0;
    canvas.row_label("Heard");
    let analysis = scene.analysis?;
    let in_view = canvas.view.select(&analysis.segments, |segment| segment.time);
    if in_view.len() as f32 * LEAST_SEGMENT_WIDTH > canvas.rect.width() {
        for (run, verdict) in verdict_runs(canvas, analysis) {
            let colour = canvas.palette.class(verdict.class()).faded(0.3 * palette::tint(verdict));
            canvas.painter.rect_filled(run, 0.0, colour);
            name_verdict(canvas, run, verdict);
        }
    } else {
        for index in in_view {
            draw_segment(canvas, scene, analysis, index);
        }
    }
    Some(Box::new(move |at| match analysis.segment_at(canvas.time_at(at.x)) {
        Some(index) => analysis.segments[index].verdict.title_with_percents(),
        None => String::new(),
    }))
}

/// The segment whose reasons are shown is darker, and outlined.
fn draw_segment(canvas: &Canvas, scene: &Scene, analysis: &Analysis, index: usize) {
    let segment = &analysis.segments[index];
    let is_explained =
        !scene.is_second() && scene.recording.is_some_and(|recording| recording.explaining.segment == Some(index));
    let opacity = if is_explained { 0.42 } else { 0.24 };
    let outline_width = if is_explained { 2.0 } else { 0.0 };
    let colour = canvas.palette.class(segment.verdict.class());
    let fill = colour.faded(palette::tint(&segment.verdict) * opacity);
    let rect = canvas.during(segment.time).shrink2(vec2(1.0, 0.0));
    canvas.painter.rect(rect, 3.0, fill, (outline_width, colour), StrokeKind::Inside);
    name_verdict(canvas, rect, &segment.verdict);
}

/// As much of the list as fits.
fn name_verdict(canvas: &Canvas, rect: Rect, verdict: &Verdict) {
    // An hour has hundreds of runs too narrow for any word, and composing their names would slow each frame.
    if rect.width() <= TOO_NARROW_FOR_WORDS {
        return;
    }
    let symbol = palette::verdict_symbol(verdict);
    let titles = [verdict.title(), verdict.short_title(), verdict.brief_title(Heard::short_name)];
    let [full, short, brief] = titles.map(|title| format!("{symbol} {title}"));
    let symbols = palette::list_symbols(verdict);
    canvas.caption(rect, &[&full, &short, &brief, &symbols, symbol], small_font(), canvas.palette.ink);
}
