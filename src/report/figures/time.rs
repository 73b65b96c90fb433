//! The panels over time, and the spectrum of the same stretch.

use super::axes::{Axes, COLOUR_BAR_EM};
use crate::{
    case::{self, Case, ENVELOPE_RATE, SecondChannel, exam::Take},
    dsp::{
        power_db,
        spectrogram::{self, Settings},
        spectrum::Periodogram,
        stats,
    },
    heart::{
        Interval,
        analysis::Analysis,
        events::{Event, has_both_murmurs},
        review::{listening, murmur::Density},
    },
    report::drawing::{Align, Area, Drawing, Shape},
};

/// A waveform is cut off at this multiple of the heart sounds' height, which keeps it out of the names above.
const WAVEFORM_REACH: f32 = 1.1;
/// Columns of a plot for each point of its width.
const WAVEFORM_COLUMNS: usize = 3;
const ENVELOPE_COLUMNS: usize = 2;
const SPECTROGRAM_COLUMNS: usize = 2;
const SPECTROGRAM_ROWS: usize = 128;
/// Stands for the level of silence.
const FLOOR_DB: f32 = -200.0;

/// The Welch density of `time`. A long stretch is sampled by evenly spread excerpts.
pub fn density(samples: &[f32], time: Interval) -> Density {
    const EXCERPT: usize = 4 * listening::RATE as usize;
    const MOST_EXCERPTS: usize = 16;
    const FFT_LENGTH: usize = 1024;
    let samples = &samples[time.indices(listening::RATE, samples.len())];
    let window_length = samples.len().clamp(16, 512);
    let periodogram = Periodogram::new(window_length, FFT_LENGTH, listening::RATE);
    let values = if samples.len() <= EXCERPT * MOST_EXCERPTS {
        periodogram.welch(samples)
    } else {
        let parts = samples.chunks_exact(samples.len() / MOST_EXCERPTS);
        let densities: Vec<Vec<f32>> = parts.map(|part| periodogram.welch(&part[..EXCERPT])).collect();
        mean_of_each_bin(&densities)
    };
    Density { values, bin_hz: periodogram.bin_hz() }
}

fn mean_of_each_bin(densities: &[Vec<f32>]) -> Vec<f32> {
    let powers_in = |bin: usize| -> Vec<f32> { densities.iter().map(|density| density[bin]).collect() };
    (0..densities[0].len()).map(|bin| stats::mean(&powers_in(bin))).collect()
}

/// Frequency and decibels, above 0 Hz and up to `top_hz`.
pub fn curve(density: &Density, top_hz: f32) -> Vec<[f64; 2]> {
    let bins = density.values.iter().enumerate().skip(1);
    let points = bins.map(|(bin, &power)| [bin as f32 * density.bin_hz, power_db(power).max(FLOOR_DB)]);
    points.take_while(|[hz, _]| *hz <= top_hz).map(|point| point.map(f64::from)).collect()
}

/// A range of decibels that holds the curves, with a margin.
pub fn level_range<'a>(curves: impl IntoIterator<Item = &'a Vec<[f64; 2]>>) -> [f64; 2] {
    /// How far the range reaches below the peak.
    const LEAST_DEPTH_DB: f64 = 20.0;
    const MOST_DEPTH_DB: f64 = 90.0;
    let mut low = f64::MAX;
    let mut high = f64::from(FLOOR_DB);
    for &[_, db] in curves.into_iter().flatten() {
        low = low.min(db);
        high = high.max(db);
    }
    [(low - 2.0).clamp(high - MOST_DEPTH_DB, high - LEAST_DEPTH_DB), high + 4.0]
}

fn shade_states(drawing: &mut Drawing, axes: &Axes, analysis: &Analysis, with_names: bool) {
    let time = Interval::new(axes.x[0], axes.x[1]);
    let spans = &analysis.states[time.select(&analysis.states, |span| span.time)];
    let are_too_narrow = spans.len() as f32 > axes.frame.width() / 2.0;
    if are_too_narrow {
        return;
    }
    let has_room = spans.len() as f32 * drawing.em < 1.7 * axes.frame.width();
    for span in spans {
        let band = axes.during(span.time);
        drawing.fill(band, drawing.palette.shade(span.state));
        if with_names && has_room && span.state.is_sound() && time.contains(span.time.centre()) {
            let style = drawing.small().scaled(0.9).bold().coloured(drawing.palette.state(span.state));
            drawing.text([band.x_at(0.5), band.top + 0.55 * drawing.em], Align::Centre, span.state.name(), style);
        }
    }
}

/// The waveform of the seconds to listen to in one take of an exam. `amplitude` sets the scale.
pub fn excerpt(drawing: &mut Drawing, area: Area, take: &Take, amplitude: f32) {
    let time = take.excerpt.time;
    let waveform = &take.excerpt.waveform;
    let title = format!("Listen to {:.1} to {:.1} s (waveform; full scale = 1)", time.start_s, time.end_s);
    let reach = [-WAVEFORM_REACH, 1.5].map(|reach| f64::from(reach * amplitude));
    let axes = Axes::new(drawing, area, &title, Some("s"), [time.start_s, time.end_s], reach);
    axes.grid(drawing);
    shade_states(drawing, &axes, &take.findings.analysis, true);
    let count = WAVEFORM_COLUMNS * axes.frame.width() as usize;
    let ceiling = WAVEFORM_REACH * amplitude;
    let mut points = Vec::new();
    for (offset_s, extremes) in case::columns(waveform, listening::RATE, time.shifted(-time.start_s), count) {
        points.extend(extremes.map(|value| axes.point(time.start_s + offset_s, value.min(ceiling))));
    }
    drawing.line(points, 0.5, drawing.palette.ink);
}

/// Whether a panel has a time axis of its own, or leaves that to a panel below it.
#[derive(Clone, Copy, PartialEq)]
pub enum TimeAxis {
    Shown,
    Hidden,
}

/// One stretch of a recording, to be drawn.
pub struct Panels<'a> {
    pub case: &'a Case,
    pub time: Interval,
    /// What the user has measured.
    pub selection: Option<Interval>,
    pub settings: &'a Settings,
    /// The height of the heart sounds that sets the scale.
    pub amplitude: f32,
}

impl Panels<'_> {
    pub fn all(&self, drawing: &mut Drawing, area: Area) {
        if let Some(ecg) = self.case.source.ecg() {
            self.waveform(drawing, area.rows(0.0, 0.29), TimeAxis::Hidden);
            self.ecg(drawing, area.rows(0.29, 0.51), ecg);
            self.envelope(drawing, area.rows(0.51, 0.69), TimeAxis::Hidden);
            self.spectrogram(drawing, area.rows(0.69, 1.0));
            return;
        }
        self.waveform(drawing, area.rows(0.0, 0.37), TimeAxis::Hidden);
        self.envelope(drawing, area.rows(0.37, 0.6), TimeAxis::Hidden);
        self.spectrogram(drawing, area.rows(0.6, 1.0));
    }

    fn axes(&self, drawing: &mut Drawing, area: Area, title: &str, time_axis: TimeAxis, y: [f32; 2]) -> Axes {
        let area = area.inset(0.0, 0.0, COLOUR_BAR_EM * drawing.em, 0.0);
        let unit = match time_axis {
            TimeAxis::Shown => Some("s"),
            TimeAxis::Hidden => None,
        };
        Axes::new(drawing, area, title, unit, [self.time.start_s, self.time.end_s], y.map(f64::from))
    }

    fn events(&self) -> impl Iterator<Item = &Event> {
        self.case.analysis().events.iter().filter(|event| self.time.overlaps(event.time))
    }

    fn mark_selection(&self, drawing: &mut Drawing, axes: &Axes, with_length: bool) {
        let Some(selection) = self.selection.filter(|selection| selection.overlaps(self.time)) else { return };
        let band = axes.during(selection);
        let colour = drawing.palette.accent;
        drawing.outline(band, 1.4, colour);
        if with_length {
            let words = format!("{:.0} ms", 1000.0 * selection.length());
            let style = drawing.small().bold().coloured(colour);
            let width = style.width(&words) + 0.4 * drawing.em;
            let left = (band.x_at(0.5) - width / 2.0).min(axes.frame.right - width).max(axes.frame.left);
            let label = Area::new(left, band.bottom - 2.8 * drawing.em, width, 1.1 * drawing.em);
            drawing.fill(label, drawing.palette.paper);
            drawing.text(label.centre(), Align::Centre, &words, style);
        }
    }

    fn name_short_events(&self, drawing: &mut Drawing, axes: &Axes) {
        let mut last_name_end = f32::MIN;
        for event in self.events().filter(|event| !event.is_drawn_out() && self.time.contains(event.time.centre())) {
            let [x, y] = axes.during(event.time).at(0.5, 1.0);
            let style = drawing.small().scaled(0.9).bold().coloured(drawing.palette.event(event));
            let half_width = style.width(&event.short_name()) / 2.0;
            // Two forests may hear the same sound.
            let lines_up = if x - half_width < last_name_end { 1.5 } else { 0.6 };
            drawing.text([x, y - lines_up * drawing.em], Align::Centre, &event.short_name(), style);
            last_name_end = x + half_width;
        }
    }

    /// A line over each murmur, and below those one for an irregular rhythm.
    fn mark_drawn_out_events(&self, drawing: &mut Drawing, axes: &Axes) {
        let events: Vec<&Event> = self.events().filter(|event| event.is_drawn_out()).collect();
        let overhang = if has_both_murmurs(&events) { 0.0 } else { drawing.em };
        for event in &events {
            let band = axes.during(event.time);
            let colour = drawing.palette.event(event);
            let style = drawing.small().scaled(0.9).bold().coloured(colour);
            let lines_down = if event.finding.murmur_phase().is_some() { 0.15 } else { 1.25 };
            let y = band.top + drawing.em * lines_down;
            drawing.line([[band.left, y], [band.right, y]], 1.2, colour);
            let to_edge = (band.x_at(0.5) - axes.frame.left).min(axes.frame.right - band.x_at(0.5));
            let room = (band.width() + overhang).min(2.0 * to_edge);
            if let Some(name) = event.names(&events).iter().find(|name| style.width(name) < room) {
                drawing.text([band.x_at(0.5), y + 0.55 * drawing.em], Align::Centre, name, style);
            }
        }
    }

    pub fn waveform(&self, drawing: &mut Drawing, area: Area, time_axis: TimeAxis) {
        let signals = &self.case.signals;
        let filter = signals.listening.filter.title().to_lowercase().replace("hz", "Hz");
        let title = format!("Waveform (full scale = 1). Filter: {filter}");
        let level_at = |reach: f32| signals.centre + reach * self.amplitude;
        let axes = self.axes(drawing, area, &title, time_axis, [level_at(-WAVEFORM_REACH), level_at(1.35)]);
        axes.grid(drawing);
        shade_states(drawing, &axes, self.case.analysis(), true);
        self.name_short_events(drawing, &axes);
        let count = WAVEFORM_COLUMNS * axes.frame.width() as usize;
        let ceiling = level_at(WAVEFORM_REACH);
        let mut points = Vec::new();
        for (time_s, extremes) in case::columns(&signals.waveform, listening::RATE, self.time, count) {
            points.extend(extremes.map(|value| axes.point(time_s, value.min(ceiling))));
        }
        drawing.line(points, 0.55, drawing.palette.ink);
        self.mark_selection(drawing, &axes, true);
    }

    fn ecg(&self, drawing: &mut Drawing, area: Area, ecg: &SecondChannel) {
        /// Peaks that are closer than this on average are not marked.
        const LEAST_SPACING_EM: f32 = 1.2;
        let title = format!("{}, unfiltered and not to scale, with its R peaks", ecg.channel.title());
        let axes = self.axes(drawing, area, &title, TimeAxis::Hidden, ecg.limits);
        drawing.outline(axes.frame, 0.9, drawing.palette.rule);
        shade_states(drawing, &axes, self.case.analysis(), false);
        let r_peaks_s = self.case.source.r_peaks_s();
        let shown = &r_peaks_s[self.time.select(r_peaks_s, |&r_s| Interval::new(r_s, r_s))];
        if shown.len() as f32 * LEAST_SPACING_EM * drawing.em < axes.frame.width() {
            let colour = drawing.palette.contrast;
            let style = drawing.small().scaled(0.9).bold().coloured(colour);
            for &r_s in shown {
                let x = axes.x_of(r_s);
                drawing.line([[x, axes.frame.top], [x, axes.frame.bottom]], 0.5, colour);
                drawing.text([x - 0.25 * drawing.em, axes.frame.top + 0.55 * drawing.em], Align::Right, "R", style);
            }
        }
        let count = WAVEFORM_COLUMNS * axes.frame.width() as usize;
        let mut points = Vec::new();
        for (time_s, extremes) in case::columns(&ecg.signal, ecg.rate, self.time, count) {
            points.extend(extremes.map(|value| axes.point(time_s, value)));
        }
        drawing.line(points, 0.55, drawing.palette.ink);
    }

    pub fn envelope(&self, drawing: &mut Drawing, area: Area, time_axis: TimeAxis) {
        let axes = self.axes(drawing, area, "Envelope", time_axis, [0.0, case::envelope_height(self.amplitude)]);
        axes.grid(drawing);
        // In a stack of panels, the waveform names the sounds.
        let with_names = time_axis == TimeAxis::Shown;
        shade_states(drawing, &axes, self.case.analysis(), with_names);
        self.mark_drawn_out_events(drawing, &axes);
        let count = ENVELOPE_COLUMNS * axes.frame.width() as usize;
        let columns = case::columns(&self.case.signals.envelope, ENVELOPE_RATE, self.time, count);
        let points: Vec<_> = columns.map(|(time_s, [_, high])| axes.point(time_s, high)).collect();
        let under = points.iter().map(|&[x, y]| [x, y, axes.frame.bottom]).collect();
        drawing.shapes.push(Shape::Ribbon(under, drawing.palette.ink.faded(0.15)));
        drawing.line(points, 0.7, drawing.palette.ink);
        self.mark_selection(drawing, &axes, with_names);
    }

    pub fn spectrogram(&self, drawing: &mut Drawing, area: Area) {
        let axes = self.axes(drawing, area, "Spectrogram (Hz)", TimeAxis::Shown, [0.0, 1.0]);
        let count = SPECTROGRAM_COLUMNS * axes.frame.width() as usize;
        let times = (0..count).map(|column| self.time.at((column as f64 + 0.5) / count as f64));
        let samples = self.case.signals.samples();
        let grid = spectrogram::at_times(samples, listening::RATE, times, SPECTROGRAM_ROWS, self.settings);
        axes.heat_map(drawing, &grid, self.settings, [grid.loud_level() - self.settings.range_db, grid.loud_level()]);
        self.mark_selection(drawing, &axes, true);
    }

    pub fn spectrum(&self, drawing: &mut Drawing, area: Area) {
        let curve = curve(&density(self.case.signals.samples(), self.time), self.settings.top_hz);
        let title = format!("Power spectral density (dB), {:.1} to {:.1} s", self.time.start_s, self.time.end_s);
        let axes =
            Axes::new(drawing, area, &title, Some("Hz"), [0.0, self.settings.top_hz.into()], level_range([&curve]));
        axes.grid(drawing);
        drawing.line(axes.points(&curve), 1.3, drawing.palette.accent);
    }
}
