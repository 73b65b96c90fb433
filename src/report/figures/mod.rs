//! Figures. Each fills the area that it is given, titles and axes included.

pub mod axes;
pub mod beat;
pub mod chest;
pub mod patient;
pub mod reasons;
pub mod time;

use self::time::TimeAxis;
use super::{
    drawing::{Align, Area, Drawing, Style},
    palette::Palette,
};
use crate::{
    case::Case,
    dsp::spectrogram::Settings,
    heart::{Interval, State, review::measurements::BeatInterval},
};

/// The size of a saved panel and of its text, in points. All time panels together fill a slide of 16 to 9.
const WIDTH: f32 = 768.0;
const HEIGHT: f32 = 300.0;
const SLIDE_HEIGHT: f32 = 432.0;
const EM: f32 = 12.0;

/// An empty frame in place of a figure, which says why.
fn placeholder(drawing: &mut Drawing, area: Area, why: &str) {
    drawing.outline(area.inset(2.0, 2.0, 2.0, 2.0), 0.9, drawing.palette.rule);
    drawing.text(area.centre(), Align::Centre, why, drawing.small());
}

/// For a state's name above the typical beat.
fn state_style(drawing: &Drawing, state: State) -> Style {
    if state.is_sound() { drawing.small().bold().coloured(drawing.palette.state(state)) } else { drawing.small() }
}

/// Two intervals with unclear beats between them are not neighbours.
fn are_neighbours(earlier: &BeatInterval, later: &BeatInterval) -> bool {
    /// One and a half times the later interval, in seconds for each of its milliseconds.
    const REACH: f64 = 0.0015;
    later.time_s - earlier.time_s < REACH * f64::from(later.ms)
}

/// What can be saved as a picture for slides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Panel {
    TimePanels,
    Waveform,
    Envelope,
    Spectrogram,
    Spectrum,
    PhaseSpectra,
    TypicalBeat,
    BeatIntervals,
    Reasons,
}

impl Panel {
    pub const ALL: [Self; 9] = [
        Self::TimePanels,
        Self::Waveform,
        Self::Envelope,
        Self::Spectrogram,
        Self::Spectrum,
        Self::PhaseSpectra,
        Self::TypicalBeat,
        Self::BeatIntervals,
        Self::Reasons,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::TimePanels => "All time panels",
            Self::Waveform => "Waveform",
            Self::Envelope => "Envelope",
            Self::Spectrogram => "Spectrogram",
            Self::Spectrum => "Power spectrum",
            Self::PhaseSpectra => "Systole and diastole spectra",
            Self::TypicalBeat => "Typical beat",
            Self::BeatIntervals => "Beat intervals",
            Self::Reasons => "Reasons on the beat",
        }
    }

    /// Of the `view`, with any `selection` marked. A spectrum is of the selection, if there is one.
    pub fn draw(self, case: &Case, view: Interval, selection: Option<Interval>, settings: &Settings) -> Drawing {
        let height = if self == Self::TimePanels { SLIDE_HEIGHT } else { HEIGHT };
        let mut drawing = Drawing::new([WIDTH, height], EM, Palette::LIGHT);
        let area = drawing.area.inset(10.0, 8.0, 12.0, 8.0);
        let findings = &case.findings;
        let time = if self == Self::Spectrum { selection.unwrap_or(view) } else { view };
        let panels = time::Panels { case, time, selection, settings, amplitude: case.signals.amplitude };
        match self {
            Self::TimePanels => panels.all(&mut drawing, area),
            Self::Waveform => panels.waveform(&mut drawing, area, TimeAxis::Shown),
            Self::Envelope => panels.envelope(&mut drawing, area, TimeAxis::Shown),
            Self::Spectrogram => panels.spectrogram(&mut drawing, area),
            Self::Spectrum => panels.spectrum(&mut drawing, area),
            Self::PhaseSpectra => beat::phase_spectra(&mut drawing, area, findings),
            Self::TypicalBeat => {
                beat::envelope(&mut drawing, area.columns(0.0, 0.46), findings, None);
                beat::spectrogram(&mut drawing, area.columns(0.5, 1.0), findings, beat::Statistic::Level);
            }
            Self::BeatIntervals => beat::intervals(&mut drawing, area, findings),
            Self::Reasons => reasons::with_legend(&mut drawing, area, &findings.reasoning),
        }
        if let Some(model) = &findings.other_model {
            let style = drawing.small().coloured(drawing.palette.warning);
            drawing.text([area.right, drawing.area.bottom - 6.0], Align::Right, &format!("Model: {model}"), style);
        }
        drawing
    }
}
