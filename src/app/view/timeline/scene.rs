//! What the time panels are given to show.

use std::sync::Arc;

use crate::{
    app::{
        App,
        state::{open_recording::OpenRecording, viewport::Viewport},
    },
    case::{SecondChannel, Signals},
    heart::{Interval, Span, analysis::Analysis, events::Event, phase_band::PhaseBand},
    lab::bench::Bench,
    labels::document::{Mark, Region},
};

/// A reason's phase and band, within some time.
#[derive(Clone, Copy)]
pub struct Highlight {
    pub place: PhaseBand,
    pub time: Interval,
}

/// One of the two recordings of a comparison.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    /// The open recording.
    A,
    /// The one that it is compared with.
    B,
}

impl Side {
    pub fn letter(self) -> &'static str {
        match self {
            Self::A => "A",
            Self::B => "B",
        }
    }

    /// For what is kept once for each side.
    pub(super) fn index(self) -> usize {
        match self {
            Self::A => 0,
            Self::B => 1,
        }
    }
}

/// What the panels show. Times count from the start of `signals`.
pub struct Scene<'a> {
    pub side: Side,
    pub signals: &'a Arc<Signals>,
    /// The signals whose height and loudness set the scales.
    pub scale_of: &'a Arc<Signals>,
    /// What is drawn under the waveform.
    pub second: Option<&'a SecondChannel>,
    /// Added to the times on the axis.
    pub offset_s: f64,
    pub view: Interval,
    /// With one, the panels answer to the mouse.
    pub viewport: Option<&'a Viewport>,
    /// In the Lab, where the raw sound is drawn in grey behind `signals`.
    pub bench: Option<&'a Bench>,
    pub recording: Option<&'a OpenRecording>,
    pub analysis: Option<&'a Analysis>,
    /// Shown instead of the analysis's states.
    pub marks: Option<&'a [Mark]>,
    pub regions: &'a [Region],
    pub disagreements: &'a [Span],
    pub highlight: Option<Highlight>,
    /// What has been done to the sound, in the Lab or while a reason is heard.
    pub alteration: Option<String>,
}

impl<'a> Scene<'a> {
    pub fn new(signals: &'a Arc<Signals>, view: Interval) -> Self {
        Self {
            side: Side::A,
            signals,
            scale_of: signals,
            second: None,
            offset_s: 0.0,
            view,
            viewport: None,
            bench: None,
            recording: None,
            analysis: None,
            marks: None,
            regions: &[],
            disagreements: &[],
            highlight: None,
            alteration: None,
        }
    }

    pub fn of_recording(app: &'a App, recording: &'a OpenRecording) -> Self {
        Self {
            viewport: Some(&recording.viewport),
            recording: Some(recording),
            second: app.reviewing.second_channel.among(&recording.source().others),
            analysis: app.visible().case().map(|case| case.analysis()),
            regions: app.document().map_or(&[], |document| &document.regions),
            ..Self::new(recording.signals(), recording.viewport.view)
        }
    }

    /// Whether this is the second recording of a comparison.
    pub(super) fn is_second(&self) -> bool {
        self.side == Side::B
    }

    pub(super) fn events(&self) -> &'a [Event] {
        self.analysis.map_or(&[], |analysis| &analysis.events)
    }

    /// The states in view, or none if they would be too many to tell apart.
    pub(super) fn spans(&self, width: f32) -> Vec<Span> {
        const LEAST_SPAN_WIDTH: usize = 2;
        let too_many = width as usize / LEAST_SPAN_WIDTH;
        if let Some(marks) = self.marks {
            let in_view = &marks[self.view.select(marks, |mark| mark.time)];
            if in_view.len() < too_many {
                return in_view.iter().filter_map(Mark::span).collect();
            }
        } else if let Some(analysis) = self.analysis {
            let in_view = &analysis.states[self.view.select(&analysis.states, |span| span.time)];
            if in_view.len() < too_many {
                return in_view.to_vec();
            }
        }
        Vec::new()
    }
}
