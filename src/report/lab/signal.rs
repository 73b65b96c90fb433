//! The figures of the Lab's Signal page.

use std::sync::Arc;

use super::{
    Exhibit,
    chart::{Chart, Series, Stroke},
    strings,
};
use crate::{
    case::Signals,
    dsp::{
        pyramid::Pyramid,
        spectrogram::{self, Grid, Settings},
    },
    heart::{
        Interval, Span, State,
        review::{listening::RATE, reasoning::Reasoning},
    },
    lab::bench::{Bench, RESPONSE_DB, TOP_HZ},
    report::{
        drawing::{Area, Drawing},
        figures::{
            axes::{Axes, COLOUR_BAR_EM},
            reasons,
            time::level_range,
        },
        palette::{Colour, Palette},
    },
};

const PALETTE: Palette = Palette::LIGHT;

fn line(name: &str, colour: Colour, points: Vec<[f64; 2]>) -> Series {
    Series { name: name.into(), colour, stroke: Stroke::Line(0.9), points }
}

fn samples_in(signal: &Pyramid, view: Interval) -> Vec<[f64; 2]> {
    let shown = view.indices(RATE, signal.samples().len());
    shown.map(|index| [index as f64 / f64::from(RATE), signal.samples()[index].into()]).collect()
}

fn over_time(title: &str, series: Vec<Series>, view: Interval, y: [f64; 2]) -> Chart {
    let axes = ["s".into(), String::new()];
    Chart { title: title.into(), axes, x: [view.start_s, view.end_s], y, series, ..Chart::default() }
}

pub fn waveform(title: &str, signals: &Signals, view: Interval) -> Box<dyn Exhibit> {
    let series = vec![line("", PALETTE.ink, samples_in(&signals.waveform, view))];
    Box::new(over_time(title, series, view, [-signals.amplitude, signals.amplitude].map(f64::from)))
}

pub fn envelope(bench: &Bench, states: &[Span], view: Interval) -> Box<dyn Exhibit> {
    let [raw, filtered] = bench.envelopes.each_ref().map(|envelope| samples_in(envelope, view));
    let series = vec![line("raw", PALETTE.faint.faded(0.6), raw), line("filtered", PALETTE.ink, filtered)];
    Box::new(Chart {
        sounds: states.iter().filter(|span| span.state.is_sound() && span.time.overlaps(view)).copied().collect(),
        is_wide: true,
        ..over_time(&format!("Envelope: {}", bench.method.title()), series, view, bench.envelope_range())
    })
}

pub fn state_probabilities(bench: &Bench, view: Interval) -> Box<dyn Exhibit> {
    let series = |state: State| Series {
        stroke: if state.is_sound() { Stroke::Line(1.4) } else { Stroke::Dashed },
        ..line(state.name(), PALETTE.state(state), bench.probabilities_of(state, view))
    };
    let chart = over_time("State probabilities", State::CYCLE.map(series).into(), view, [0.0, 1.05]);
    Box::new(Chart { is_wide: true, ..chart })
}

fn over_frequency(title: &str, series: Vec<Series>, y: [f64; 2]) -> Box<dyn Exhibit> {
    let axes = ["Hz".into(), "dB".into()];
    Box::new(Chart { title: title.into(), axes, x: [0.0, TOP_HZ.into()], y, series, ..Chart::default() })
}

pub fn filter_response(bench: &Bench) -> Box<dyn Exhibit> {
    over_frequency("Filter response, both passes", vec![line("", PALETTE.accent, bench.response.clone())], RESPONSE_DB)
}

pub fn spectra(bench: &Bench) -> Box<dyn Exhibit> {
    let [raw, filtered] = bench.spectra.clone();
    let series = vec![line("raw", PALETTE.faint.faded(0.6), raw), line("filtered", PALETTE.accent, filtered)];
    over_frequency("FFT", series, level_range(&bench.spectra))
}

/// The filtered sound's, in the colours of the raw one's, so that what the filter took away is dark.
pub struct Spectrogram {
    view: Interval,
    settings: Settings,
    grid: Grid,
    loud_db: f32,
}

impl Spectrogram {
    const TITLE: &str = "Spectrogram of the filtered sound (Hz)";

    pub fn of(bench: &Bench, settings: Settings, view: Interval) -> Self {
        const COLUMNS: usize = 800;
        const ROWS: usize = 128;
        let grid_of = |signals: &Signals, time: Interval| {
            let times_s = (0..COLUMNS).map(|column| time.at(middle_of(column, COLUMNS)));
            spectrogram::at_times(signals.samples(), RATE, times_s, ROWS, &settings)
        };
        Self {
            view,
            settings,
            grid: grid_of(&bench.filtered, view),
            loud_db: grid_of(&bench.raw, bench.time()).loud_level(),
        }
    }
}

/// As a share of all `count` cells.
fn middle_of(cell: usize, count: usize) -> f64 {
    (cell as f64 + 0.5) / count as f64
}

impl Exhibit for Spectrogram {
    fn height_em(&self) -> f32 {
        17.0
    }

    fn is_wide(&self) -> bool {
        true
    }

    fn draw(&self, drawing: &mut Drawing, area: Area) {
        let area = area.inset(0.0, 0.0, COLOUR_BAR_EM * drawing.em, 0.0);
        let axes = Axes::new(drawing, area, Self::TITLE, Some("s"), [self.view.start_s, self.view.end_s], [0.0, 1.0]);
        axes.heat_map(drawing, &self.grid, &self.settings, [self.loud_db - self.settings.range_db, self.loud_db]);
    }

    fn rows(&self) -> Vec<Vec<String>> {
        let mut rows = vec![strings(["s", "Hz", "dB"])];
        for column in 0..self.grid.columns() {
            let time_s = self.view.at(middle_of(column, self.grid.columns()));
            for row in 0..self.grid.rows {
                let hz = self.settings.hz_at(middle_of(row, self.grid.rows) as f32);
                rows.push(vec![
                    format!("{time_s:.5}"),
                    format!("{hz:.1}"),
                    format!("{:.1}", self.grid.at(column, row)),
                ]);
            }
        }
        rows
    }
}

/// The model's reasons, drawn on the typical beat.
pub struct Reasons(pub Arc<Reasoning>);

impl Exhibit for Reasons {
    fn height_em(&self) -> f32 {
        26.0
    }

    fn is_wide(&self) -> bool {
        true
    }

    fn draw(&self, drawing: &mut Drawing, area: Area) {
        reasons::with_legend(drawing, area, &self.0);
    }

    /// It is saved only as a picture.
    fn rows(&self) -> Vec<Vec<String>> {
        Vec::new()
    }
}
