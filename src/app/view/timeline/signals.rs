//! The waveform and the envelope.

use eframe::egui::{Align2, Rect, StrokeKind, Ui, vec2};

use super::{Canvas, ReadOut, Row, Scene, canvas::LEAST_TICK_HEIGHT, events};
use crate::{
    app::{
        App,
        view::{glossary, plots},
    },
    case::{ENVELOPE_RATE, columns},
    dsp::pyramid::Pyramid,
    heart::{Span, review::listening::RATE},
    labels::document::Kind,
    report::figures::axes::ticks,
    text,
};

/// How far the waveform reaches each way, in amplitudes. A click is cut off here instead of setting the scale.
const WAVEFORM_REACH: f32 = 1.15;
/// The top of the waveform's panel, in amplitudes. The room above the waveform is for the names of the sounds.
const PANEL_TOP: f32 = 1.45;
/// Of the raw sound, behind the filtered one.
pub const RAW_OPACITY: f32 = 0.6;

pub fn waveform<'a>(app: &App, ui: &mut Ui, canvas: &'a Canvas, scene: &'a Scene, spans: &[Span]) -> ReadOut<'a> {
    let signals = scene.signals;
    let value_at = |amplitudes: f32| f64::from(signals.centre + amplitudes * scene.scale_of.amplitude);
    let limits = [-WAVEFORM_REACH, WAVEFORM_REACH].map(value_at);
    let range = [-WAVEFORM_REACH, PANEL_TOP].map(value_at);
    canvas.shade(scene, spans);
    shade_noise(canvas, scene);
    value_axis(canvas, range);

    let points = through_extremes(pixel_columns(ui, canvas, &signals.waveform, RATE), limits);
    let line = plots::line(points).color(canvas.palette.ink.faded(0.9)).width(1.0);
    let raw_line = scene.bench.map(|bench| {
        let points = through_extremes(pixel_columns(ui, canvas, &bench.raw.waveform, RATE), limits);
        plots::line(points).color(canvas.palette.faint.faded(RAW_OPACITY)).width(1.0)
    });
    canvas.plot(ui, scene, Row::Waveform, range, move |plot| {
        if let Some(raw_line) = raw_line {
            plot.line(raw_line);
        }
        plot.line(line);
    });

    canvas.name_sounds(spans);
    let treatment = scene.alteration.clone().unwrap_or_else(|| signals.listening.filter.name().to_lowercase());
    let title = panel_title(canvas, waveform_title(scene, &treatment));
    canvas.explain(title, glossary::WAVEFORM);
    events::outline_brief(canvas, scene, spans, title);
    if scene.marks.is_some()
        && let Some((_, mark)) = app.annotation().and_then(|annotation| annotation.picked_mark())
    {
        canvas.painter.rect_stroke(canvas.during(mark.time), 0.0, (1.5, canvas.palette.ink), StrokeKind::Middle);
    }
    value_under(canvas, &signals.waveform, RATE)
}

/// With a rig's name for the channel, and what full scale is in its unit.
fn waveform_title(scene: &Scene, treatment: &str) -> String {
    let sound = scene.recording.map(|open| &open.source().recording);
    let Some(channel) = sound.and_then(|sound| sound.info.rig_channels.get(sound.channel)) else {
        return format!("Waveform, {treatment} (full scale = 1)");
    };
    let of_channel = if channel.name.is_empty() { String::new() } else { format!(" of {}", channel.name) };
    let scale = if channel.unit.is_empty() {
        "full scale = 1".into()
    } else {
        format!("1 stands for {} {}", text::figure(channel.full_scale as f32, ""), channel.unit)
    };
    format!("Waveform{of_channel}, {treatment} ({scale})")
}

pub fn envelope<'a>(ui: &mut Ui, canvas: &'a Canvas, scene: &'a Scene, spans: &[Span]) -> ReadOut<'a> {
    let top = f64::from(scene.scale_of.envelope_height());
    canvas.shade(scene, spans);
    value_axis(canvas, [0.0, top]);

    let points = pixel_columns(ui, canvas, &scene.signals.envelope, ENVELOPE_RATE)
        .into_iter()
        .map(|(time_s, [_, high])| [time_s, f64::from(high).min(top)])
        .collect();
    let line = plots::line(points).color(canvas.palette.ink.faded(0.9)).width(1.1).fill(0.0).fill_alpha(0.1);
    canvas.plot(ui, scene, Row::Envelope, [0.0, top], move |plot| plot.line(line));

    events::bracket_drawn_out(canvas, scene);
    let title = panel_title(canvas, "Envelope".into());
    canvas.explain(title, glossary::ENVELOPE);
    value_under(canvas, &scene.signals.envelope, ENVELOPE_RATE)
}

fn shade_noise(canvas: &Canvas, scene: &Scene) {
    for mark in scene.marks.unwrap_or_default() {
        if mark.kind == Kind::Noise && mark.time.overlaps(canvas.view) {
            canvas.painter.rect_filled(canvas.during(mark.time), 0.0, canvas.palette.faint.faded(0.3));
        }
    }
}

pub fn value_axis(canvas: &Canvas, [low, high]: [f64; 2]) {
    /// A longer number is written with an exponent, to fit the gutter.
    const MOST_CHARACTERS: usize = 7;
    for (value, text) in ticks([low, high], canvas.rect.height() / LEAST_TICK_HEIGHT) {
        let y = canvas.rect.bottom() - canvas.rect.height() * ((value - low) / (high - low)) as f32;
        canvas.painter.hline(canvas.rect.x_range(), y, (1.0, canvas.palette.rule.faded(0.5)));
        let text = if text.len() > MOST_CHARACTERS { format!("{value:.0e}") } else { text };
        canvas.left_label(y, &text);
    }
}

pub fn panel_title(canvas: &Canvas, title: String) -> Rect {
    canvas.tag(canvas.rect.left_bottom() + vec2(2.0, -2.0), Align2::LEFT_BOTTOM, title)
}

/// The time of each column of pixels, with the lowest and highest value in it.
pub fn pixel_columns(ui: &Ui, canvas: &Canvas, signal: &Pyramid, rate: u32) -> Vec<(f64, [f32; 2])> {
    const MOST_COLUMNS_PER_POINT: f32 = 1.5;
    let count = canvas.rect.width() * ui.pixels_per_point().min(MOST_COLUMNS_PER_POINT);
    columns(signal, rate, canvas.view, count as usize).collect()
}

/// One line through both extremes of each column, taking the nearer first.
pub fn through_extremes(columns: Vec<(f64, [f32; 2])>, [floor, ceiling]: [f64; 2]) -> Vec<[f64; 2]> {
    let mut points: Vec<[f64; 2]> = Vec::new();
    for (time_s, extremes) in columns {
        let [low, high] = extremes.map(f64::from);
        let is_rising = points.last().is_none_or(|[_, last]| (last - low).abs() < (last - high).abs());
        let [first, second] = if is_rising { [low, high] } else { [high, low] };
        points.push([time_s, first.clamp(floor, ceiling)]);
        if second != first {
            points.push([time_s, second.clamp(floor, ceiling)]);
        }
    }
    points
}

pub fn value_under<'a>(canvas: &'a Canvas, signal: &'a Pyramid, rate: u32) -> ReadOut<'a> {
    Some(Box::new(move |at| {
        let index = (canvas.time_at(at.x) * f64::from(rate)) as usize;
        signal.samples().get(index).map(|value| format!("{value:.4}")).unwrap_or_default()
    }))
}
