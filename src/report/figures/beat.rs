//! Figures that sum up all beats.

use super::{
    are_neighbours,
    axes::{Axes, COLOUR_BAR_EM},
    placeholder, state_style,
    time::{curve, level_range},
};
use crate::{
    case::Findings,
    heart::{
        Class, Interval, State,
        review::{
            murmur::Description,
            typical_beat::{SPECTROGRAM, TypicalBeat},
        },
        verdict::Certainty,
    },
    report::{
        drawing::{Align, Area, Drawing, Point, Shape},
        palette::Colour,
    },
    text,
};

// Colours on a heat map, which is the same in every theme.
const NAME_ON_HEAT: Colour = Colour([255; 4]);
const BEHIND_NAME_ON_HEAT: Colour = Colour([0, 0, 0, 150]);
const MURMUR_ON_HEAT: Colour = Colour([90, 230, 255, 255]);
/// From this many intervals on, only the premature ones get a marker.
const CROWDED_INTERVALS: usize = 120;

/// The axes of an envelope's figure.
#[derive(Clone, Copy)]
pub struct EnvelopeScale {
    /// The stretch of the cycle.
    time: Interval,
    /// The upper end of the y axis.
    top: f32,
}

/// Which of the typical beat's two spectrograms is drawn.
#[derive(Clone, Copy)]
pub enum Statistic {
    /// The level above the quiet.
    Level,
    /// How much the beats differ.
    Spread,
}

fn in_ms(time: Interval) -> Interval {
    Interval::new(1000.0 * time.start_s, 1000.0 * time.end_s)
}

fn murmur_time(beat: &TypicalBeat, murmur: &Description) -> Interval {
    // The extent of a possible murmur would be that of the noise.
    let [from, to] = if murmur.certainty == Certainty::Clear { murmur.extent } else { [0.0, 1.0] };
    in_ms(beat.phases[murmur.phase as usize].part(from, to))
}

fn beat_axes(drawing: &mut Drawing, area: Area, title: &str, time: Interval, top: f32) -> Axes {
    Axes::new(drawing, area, title, Some("ms"), [in_ms(time).start_s, in_ms(time).end_s], [0.0, top.into()])
}

/// The scale that one envelope needs.
fn envelope_scale(beat: &TypicalBeat) -> EnvelopeScale {
    /// Leaves room for the names above the curve.
    const HEADROOM: f32 = 1.25;
    let highest = beat.envelope.iter().fold(1e-9, |top, [_, _, upper]| upper.max(top));
    EnvelopeScale { time: beat.time, top: HEADROOM * highest }
}

/// The one [`envelope_scale`] that holds all of these.
pub fn shared_scale<'a>(findings: impl IntoIterator<Item = &'a Findings>) -> Option<EnvelopeScale> {
    let scales = findings.into_iter().filter_map(|findings| findings.typical_beat.as_deref().map(envelope_scale));
    scales.reduce(|a, b| EnvelopeScale {
        time: Interval::new(a.time.start_s.min(b.time.start_s), a.time.end_s.max(b.time.end_s)),
        top: a.top.max(b.top),
    })
}

/// `scale` overrides [`envelope_scale`], to put two recordings on the same one.
pub fn envelope(drawing: &mut Drawing, area: Area, findings: &Findings, scale: Option<EnvelopeScale>) {
    let Some(beat) = &findings.typical_beat else { return placeholder(drawing, area, "No beats to average") };
    let EnvelopeScale { time, top } = scale.unwrap_or_else(|| envelope_scale(beat));
    let title = format!("Envelope of {}: median, middle half", text::count(beat.beats, "beat"));
    let axes = beat_axes(drawing, area, &title, time, top);
    axes.grid(drawing);
    shade_phases(drawing, &axes, beat);

    let mut middle_half = Vec::new();
    let mut medians = Vec::new();
    for (point, &[lower, median, upper]) in beat.envelope.iter().enumerate() {
        let x = axes.x_of(1000.0 * beat.time_of(point));
        middle_half.push([x, axes.y_of(upper), axes.y_of(lower)]);
        medians.push([x, axes.y_of(median)]);
    }
    drawing.shapes.push(Shape::Ribbon(middle_half, drawing.palette.ink.faded(0.18)));
    for murmur in &findings.review.murmurs {
        mark_murmur(drawing, axes.during(murmur_time(beat, murmur)), &medians, murmur.certainty);
    }
    drawing.line(medians, 1.3, drawing.palette.ink);
}

fn shade_phases(drawing: &mut Drawing, axes: &Axes, beat: &TypicalBeat) {
    for (state, phase) in State::CYCLE.into_iter().zip(beat.phases) {
        let band = axes.during(in_ms(phase));
        drawing.fill(band, drawing.palette.shade(state));
        let style = state_style(drawing, state);
        if state.is_sound() || style.width(state.name()) < band.width() {
            drawing.text([band.x_at(0.5), band.top + 0.65 * drawing.em], Align::Centre, state.name(), style);
        }
    }
}

/// Fills the part of `band` under the `envelope`, and names it above a bracket.
fn mark_murmur(drawing: &mut Drawing, band: Area, envelope: &[Point], certainty: Certainty) {
    let em = drawing.em;
    let colour = drawing.palette.class(Class::Murmur);
    let within = envelope.iter().filter(|[x, _]| (band.left..=band.right).contains(x));
    let under = within.map(|&[x, y]| [x, y, band.bottom]).collect();
    drawing.shapes.push(Shape::Ribbon(under, colour.faded(0.6)));
    let y = band.top + 2.5 * em;
    let bracket = [[band.left, y + 0.3 * em], [band.left, y], [band.right, y], [band.right, y + 0.3 * em]];
    drawing.line(bracket, 1.2, colour);
    let name = format!("murmur{}", certainty.mark());
    drawing.text([band.x_at(0.5), y - 0.65 * em], Align::Centre, &name, drawing.small().bold().coloured(colour));
}

pub fn spectrogram(drawing: &mut Drawing, area: Area, findings: &Findings, statistic: Statistic) {
    let Some(beat) = &findings.typical_beat else { return placeholder(drawing, area, "No beats to average") };
    let (title, grid) = match statistic {
        Statistic::Level => ("Level above the quiet (Hz)", &beat.spectrogram),
        Statistic::Spread => ("Spread between beats (Hz)", &beat.spectrogram_spread),
    };
    let em = drawing.em;
    let beside_bar = area.inset(0.0, 0.0, (COLOUR_BAR_EM - 0.8) * em, 0.0);
    let axes = beat_axes(drawing, beside_bar, title, beat.time, SPECTROGRAM.top_hz);
    axes.heat_map(drawing, grid, &SPECTROGRAM, [0.0, SPECTROGRAM.range_db]);
    for state in [State::S1, State::S2] {
        let band = axes.during(in_ms(beat.phases[state as usize]));
        drawing.fill(Area { bottom: band.top + 1.15 * em, ..band }, BEHIND_NAME_ON_HEAT);
        let style = drawing.small().bold().coloured(NAME_ON_HEAT);
        drawing.text([band.x_at(0.5), band.top + 0.6 * em], Align::Centre, state.name(), style);
    }
    for murmur in findings.review.clear_murmurs() {
        let [low_hz, high_hz] = murmur.band_hz;
        let band = axes.during(murmur_time(beat, murmur));
        drawing.outline(Area { top: axes.y_of(high_hz), bottom: axes.y_of(low_hz), ..band }, 1.3, MURMUR_ON_HEAT);
    }
}

pub fn phase_spectra(drawing: &mut Drawing, area: Area, findings: &Findings) {
    if findings.typical_beat.is_none() {
        return placeholder(drawing, area, "No beats to compare");
    }
    let curves = findings.phase_densities.each_ref().map(|density| curve(density, SPECTROGRAM.top_hz));
    let hz_range = [0.0, SPECTROGRAM.top_hz.into()];
    let axes = Axes::new(drawing, area, "Power spectral density (dB)", Some("Hz"), hz_range, level_range(&curves));
    axes.grid(drawing);
    let systole = drawing.palette.state(State::Systole);
    let diastole = drawing.palette.state(State::Diastole);
    let [systolic_curve, diastolic_curve] = &curves;
    drawing.line(axes.points(systolic_curve), 2.0, systole);
    drawing.line(axes.points(diastolic_curve), 1.0, diastole);
    axes.legend(drawing, &[("systole (thick)", systole), ("diastole (thin)", diastole)]);
}

pub fn intervals(drawing: &mut Drawing, area: Area, findings: &Findings) {
    let intervals = &findings.review.measurements.intervals;
    if intervals.is_empty() {
        return placeholder(drawing, area, "No whole beats");
    }
    let shortest = intervals.iter().map(|interval| interval.ms).fold(f32::MAX, f32::min);
    let longest = intervals.iter().map(|interval| interval.ms).fold(0.0, f32::max);
    let margin = (0.25 * (longest - shortest)).max(0.08 * longest);
    let ms_range = [shortest - margin, longest + margin].map(f64::from);
    let axes = Axes::new(drawing, area, "Beat interval (ms)", Some("s"), [0.0, findings.analysis.duration_s], ms_range);
    axes.grid(drawing);

    let em = drawing.em;
    let colour = drawing.palette.accent;
    let premature_colour = drawing.palette.class(Class::Extrasystole);
    for run in intervals.chunk_by(are_neighbours) {
        let points: Vec<Point> = run.iter().map(|interval| axes.point(interval.time_s, interval.ms)).collect();
        drawing.line(points, 0.9, colour);
    }
    for interval in intervals {
        let [x, y] = axes.point(interval.time_s, interval.ms);
        if interval.is_premature {
            let triangle = vec![[x - 0.42 * em, y - 0.3 * em], [x + 0.42 * em, y - 0.3 * em], [x, y + 0.45 * em]];
            drawing.shapes.push(Shape::Polygon(triangle, premature_colour));
        } else if intervals.len() < CROWDED_INTERVALS {
            drawing.disc([x, y], 0.17 * em, colour);
        }
    }
    if intervals.iter().any(|interval| interval.is_premature) {
        let style = drawing.small().coloured(premature_colour);
        drawing.text([axes.frame.right, area.top + 0.65 * em], Align::Right, "triangles: premature", style);
    }
}
