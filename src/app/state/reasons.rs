//! Which reasons are shown, and hearing one: alone, or taken out of the recording.

use std::sync::Arc;

use crate::{
    app::jobs::{Derived, Jobs, Same},
    case::{Case, Findings, Signals},
    heart::{
        Finding, Interval,
        analysis::Analysis,
        explain::Explanation,
        model::Model,
        phase_band::PhaseBand,
        review::{
            listening::{self, Filter, Listening},
            reasoning::Reasoning,
        },
    },
    labels::document::Mark,
};

/// A faint reason alone is made louder, but by no more than this factor: background noise must not pass for a murmur.
const MOST_BOOST: f32 = 4.0;

/// The two ways to hear a reason.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hearing {
    Only,
    Without,
}

/// The open recording's sound with only one place, or without it.
#[derive(Clone)]
pub struct Altered {
    pub hearing: Hearing,
    pub place: PhaseBand,
    pub signals: Arc<Signals>,
    /// The height that is played at the listening level.
    pub amplitude: f32,
    /// The stretch to play.
    pub time: Interval,
    /// The findings of the unaltered sound.
    of: Same<Findings>,
    /// What the model makes of the sound without the place.
    analysis: Option<Arc<Analysis>>,
}

impl Altered {
    pub fn new(case: &Case, hearing: Hearing, place: PhaseBand, time: Interval) -> Self {
        let raw = &case.source.raw;
        let states = &case.analysis().states;
        let usual = &case.signals;
        let signals = match hearing {
            Hearing::Only => {
                // The bell would hide a high band, and the diaphragm a low one.
                let listening = Listening { filter: Filter::Wide, ..usual.listening };
                Signals::new(&place.only(raw, listening::RATE, states), listening)
            }
            Hearing::Without => Signals::new(&place.removed_from(raw, listening::RATE, states), usual.listening),
        };
        let amplitude = match hearing {
            Hearing::Only => signals.amplitude.max(usual.amplitude / MOST_BOOST),
            Hearing::Without => usual.amplitude,
        };
        Self {
            hearing,
            place,
            signals: Arc::new(signals),
            amplitude,
            time,
            of: Same(case.findings.clone()),
            analysis: None,
        }
    }

    /// Has the model judge a sound from which a place was taken out. `marks` are those that `case` was judged by.
    pub fn judged(mut self, case: &Case, marks: Option<&[Mark]>, model: &Model) -> Self {
        if self.hearing == Hearing::Without {
            self.analysis = Some(Arc::new(case.source.analyse_without(self.place, case.analysis(), marks, model)));
        }
        self
    }

    pub fn is_of(&self, case: &Case) -> bool {
        Arc::ptr_eq(&self.of.0, &case.findings)
    }

    /// Such as "only systole, 80-250 Hz".
    pub fn name(&self) -> String {
        match self.hearing {
            Hearing::Only => format!("only {}", self.place),
            Hearing::Without => format!("without {}", self.place),
        }
    }
}

/// What the model makes of a recording with one place taken out.
struct Removal {
    place: PhaseBand,
    /// The findings of the unaltered sound.
    of: Same<Findings>,
    analysis: Arc<Analysis>,
}

/// A segment's reasoning, with the findings that it belongs to.
struct SegmentReasoning {
    of: Same<Findings>,
    reasoning: Arc<Reasoning>,
}

/// What is being explained of the open recording.
#[derive(Default)]
pub struct Explaining {
    /// Without one, the whole recording is.
    pub segment: Option<usize>,
    /// The finding, where the list has it.
    pub finding: Option<Finding>,
    last_removal: Option<Removal>,
    last_segment: Derived<(Same<Findings>, usize), SegmentReasoning>,
}

impl Explaining {
    /// `None` while the first segment is being explained.
    pub(super) fn reasoning(&self, case: &Case, model: &Arc<Model>, jobs: &Jobs) -> Option<Arc<Reasoning>> {
        let findings = Same(case.findings.clone());
        let Some(segment) = self.segment.filter(|&index| index < findings.analysis.segments.len()) else {
            return Some(findings.reasoning.clone());
        };
        let source = case.source.clone();
        let model = model.clone();
        let explain = move |(findings, segment): &(Same<Findings>, usize)| {
            let reasoning = Reasoning::of(&source.recording.samples, &findings.analysis, Some(*segment), &model);
            SegmentReasoning { of: findings.clone(), reasoning: Arc::new(reasoning) }
        };
        let latest = self.last_segment.latest(jobs, (findings.clone(), segment), explain)?;
        if latest.of == findings { Some(latest.reasoning.clone()) } else { None }
    }

    /// Keeps the analysis of a sound without a place, after that sound has stopped playing.
    pub(super) fn remember(&mut self, altered: &Altered) {
        if let Some(analysis) = altered.analysis.clone() {
            self.last_removal = Some(Removal { place: altered.place, of: altered.of.clone(), analysis });
        }
    }

    /// The place that was last taken out of `case`, and what `explanation`'s forest then says.
    pub fn probability_without(
        &self,
        case: &Case,
        reasoning: &Reasoning,
        explanation: &Explanation,
    ) -> Option<(PhaseBand, f32)> {
        let removal = self.last_removal.as_ref().filter(|removal| Arc::ptr_eq(&removal.of.0, &case.findings))?;
        let verdict = removal.analysis.verdict_of(reasoning.segment)?;
        Some((removal.place, *verdict.answers.get(explanation.stage)?))
    }

    /// The first of the shown reasons that lies in a phase and band, and the time that it was heard in.
    pub fn leading_place(&self, reasoning: &Reasoning) -> Option<(PhaseBand, Interval)> {
        let explanation = &reasoning.shown(self.finding)?.explanation;
        let place = explanation.leading().iter().find_map(|reason| reason.place)?;
        Some((place, explanation.time))
    }
}
