//! All that follows from a recording's marks.

use std::sync::Arc;

use super::source::Source;
use crate::{
    heart::{
        Finding, RATE, State,
        analysis::Analysis,
        ecg::timing::Timing,
        model::{Model, OperatingPoint},
        review::{
            Review,
            murmur::{self, Density},
            reasoning::Reasoning,
            typical_beat::TypicalBeat,
        },
    },
    labels::document::{Mark, Origin},
};

/// More beats would not change a median spectrum.
const MOST_BEATS_IN_SPECTRA: usize = 200;

/// The analysis, with its reasons and measurements.
pub struct Findings {
    pub analysis: Analysis,
    pub reasoning: Arc<Reasoning>,
    /// The findings that the model can report.
    pub listens_for: Vec<Finding>,
    /// The model's name, unless it is the default.
    pub other_model: Option<String>,
    pub review: Review,
    /// Only where the file has an ECG.
    pub ecg_timing: Option<Timing>,
    pub typical_beat: Option<Arc<TypicalBeat>>,
    /// Of systole and of diastole.
    pub phase_densities: [Density; 2],
    /// The marks that the segmenter found by itself. `None` if the findings follow stored marks.
    pub proposed: Option<Arc<[Mark]>>,
    pub follows_corrections: bool,
}

impl Findings {
    /// By `marks`, or by the segmenter's own if there are none.
    pub fn of(source: &Source, marks: Option<&[Mark]>, model: &Model, point: OperatingPoint) -> Self {
        let samples = &source.recording.samples;
        let analysis = source.analyse(marks, model, point);
        let beats = analysis.clear_beats(MOST_BEATS_IN_SPECTRA);
        let reasoning = Reasoning::of(samples, &analysis, None, model);
        let proposed = match marks {
            Some(_) => None,
            None => Some(analysis.states.iter().map(|span| Mark::from_span(span, Origin::Model)).collect()),
        };
        Self {
            listens_for: model.listens_for(),
            other_model: model.name_if_other(),
            review: Review::of(&source.recording, &analysis),
            ecg_timing: source.ecg().map(|_| Timing::of(&analysis, source.r_peaks_s())),
            typical_beat: reasoning.typical_beat.clone(),
            reasoning: Arc::new(reasoning),
            phase_densities: [State::Systole, State::Diastole]
                .map(|phase| murmur::phase_density(samples, RATE, &beats, phase)),
            proposed,
            follows_corrections: marks.is_some_and(|marks| marks.iter().any(|mark| mark.origin != Origin::Model)),
            analysis,
        }
    }
}
