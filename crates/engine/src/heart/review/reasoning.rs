//! The explanations of a recording or a segment, each with the beats that its picture is drawn on.

use std::sync::Arc;

use super::{
    measurements::{self, BeatInterval},
    typical_beat::TypicalBeat,
};
use crate::{
    dsp::stats,
    heart::{
        Finding, Interval, State,
        analysis::Analysis,
        explain::{Check, Explainer, Explanation, Reason},
        features::{NEARBY_S, Topic},
        model::Model,
    },
};

/// An explanation that rests on less than this share of the recording gets a typical beat of its own.
const MOST_OF_IT: f64 = 0.75;
/// A reason with less than this share of the first one's effect would only clutter the picture.
const LEAST_DRAWN: f64 = 0.05;

/// What the reasons are drawn on.
#[derive(Clone, Debug)]
pub enum Backdrop {
    /// With the usual place of the finding, if it is a short sound.
    Beat(Arc<TypicalBeat>, Option<Moment>),
    Intervals(Vec<BeatInterval>),
    /// No beat was found.
    Nothing,
}

/// A point in the cycle.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub phase: State,
    /// How far through the phase, from 0 to 1.
    pub fraction: f64,
}

/// An explanation that can be drawn.
#[derive(Clone, Debug)]
pub struct Illustrated {
    pub explanation: Explanation,
    pub backdrop: Backdrop,
}

impl Illustrated {
    /// Without beats, only the first reason means anything: the others measure beats that are not there.
    pub fn shown_reasons(&self) -> &[Reason] {
        match self.backdrop {
            Backdrop::Nothing => &self.explanation.reasons[..1],
            Backdrop::Beat(..) | Backdrop::Intervals(_) => self.explanation.leading(),
        }
    }

    /// For each shown reason, its number in the picture. One with no place there, or with little effect, has none.
    pub fn numbers(&self) -> Vec<Option<usize>> {
        let largest = self.explanation.reasons[0].effect.abs();
        let mut count = 0;
        let mut numbers = Vec::new();
        for reason in self.shown_reasons() {
            let has_place = match self.backdrop {
                Backdrop::Beat(..) => reason.place.is_some() || reason.topic == Topic::HeartSounds,
                Backdrop::Intervals(_) => reason.topic.is_of_intervals(),
                Backdrop::Nothing => false,
            };
            if has_place && reason.effect.abs() >= LEAST_DRAWN * largest {
                count += 1;
                numbers.push(Some(count));
            } else {
                numbers.push(None);
            }
        }
        numbers
    }
}

/// Everything that can be said of why a recording or a segment got its verdict.
#[derive(Clone, Debug)]
pub struct Reasoning {
    /// `None` for the whole recording.
    pub segment: Option<usize>,
    /// The recording or the segment.
    pub time: Interval,
    pub typical_beat: Option<Arc<TypicalBeat>>,
    /// The forest that decided comes first. Then each that heard a finding, and for a normal heart each that was checked.
    pub answers: Vec<Illustrated>,
}

impl Reasoning {
    /// `samples` are those that `analysis` was made of.
    pub fn of(samples: &[f32], analysis: &Analysis, segment: Option<usize>, model: &Model) -> Self {
        let time = match segment.and_then(|index| analysis.segments.get(index)) {
            Some(segment) => segment.time,
            None => Interval::new(0.0, analysis.duration_s),
        };
        let mut explainer = Explainer::new(analysis, model);
        let mut explanations = Vec::from_iter(explainer.verdict(segment));
        let heard = analysis.verdict_of(segment).into_iter().flat_map(|verdict| verdict.heard());
        let mut stages: Vec<usize> = heard.map(|heard| heard.stage).collect();
        stages.extend(explanations.iter().flat_map(|deciding| &deciding.checks).map(|check| check.stage));
        for stage in stages {
            if explanations.iter().all(|known| known.stage != stage) {
                explanations.extend(explainer.answer(segment, stage));
            }
        }

        let typical_beat = TypicalBeat::of(samples, analysis, time).map(Arc::new);
        let mut reasoning = Self { segment, time, typical_beat, answers: Vec::new() };
        for explanation in explanations {
            let backdrop = reasoning.backdrop_for(&explanation, samples, analysis);
            reasoning.answers.push(Illustrated { explanation, backdrop });
        }
        reasoning
    }

    fn backdrop_for(&self, explanation: &Explanation, samples: &[f32], analysis: &Analysis) -> Backdrop {
        if explanation.finding.is_some_and(Finding::is_rhythm) {
            let beats = analysis.clear_beats_in(explanation.time.widened(NEARBY_S), usize::MAX);
            let intervals = measurements::intervals(analysis, &beats);
            return if intervals.is_empty() { Backdrop::Nothing } else { Backdrop::Intervals(intervals) };
        }
        // Half a minute of murmur would not show in the typical beat of an hour.
        let beat = if explanation.is_yes && !self.is_mostly(explanation.time) {
            TypicalBeat::of(samples, analysis, explanation.time).map(Arc::new)
        } else {
            self.typical_beat.clone()
        };
        match beat {
            Some(beat) => Backdrop::Beat(beat, usual_moment(explanation, analysis)),
            None => Backdrop::Nothing,
        }
    }

    /// Whether `time` is most of the recording or segment.
    pub fn is_mostly(&self, time: Interval) -> bool {
        time.length() >= MOST_OF_IT * self.time.length()
    }

    pub fn deciding(&self) -> Option<&Illustrated> {
        self.answers.first()
    }

    pub fn about(&self, finding: Finding) -> Option<&Illustrated> {
        self.answers.iter().find(|answer| answer.explanation.finding == Some(finding))
    }

    /// Empty unless the class is normal.
    pub fn checks(&self) -> &[Check] {
        self.deciding().map_or(&[], |deciding| &deciding.explanation.checks)
    }

    /// For each check, its number in the picture. The rhythm has no place on one beat.
    pub fn check_numbers(&self) -> Vec<Option<usize>> {
        (1..).zip(self.checks()).map(|(number, check)| check.finding.murmur_phase().map(|_| number)).collect()
    }

    /// The answer about `finding` if there is one, or else the deciding one. `None` where the checks stand in for that.
    pub fn shown(&self, finding: Option<Finding>) -> Option<&Illustrated> {
        let chosen = finding.and_then(|finding| self.about(finding));
        if self.checks().is_empty() { chosen.or(self.deciding()) } else { chosen }
    }
}

/// Where in the cycle most marks of a short sound lie.
fn usual_moment(explanation: &Explanation, analysis: &Analysis) -> Option<Moment> {
    let mut fractions: [Vec<f32>; 4] = Default::default();
    for event in &analysis.events {
        let at_s = event.time.centre();
        let is_wanted = Some(event.finding) == explanation.finding && !event.is_drawn_out();
        if !is_wanted || !explanation.is_yes || !explanation.time.contains(at_s) {
            continue;
        }
        let around = Interval::new(at_s, at_s + 1e-6).select(&analysis.states, |span| span.time);
        for span in &analysis.states[around] {
            fractions[span.state as usize].push(((at_s - span.time.start_s) / span.time.length()) as f32);
        }
    }
    let (phase, fractions) = State::CYCLE.into_iter().zip(fractions).max_by_key(|(_, fractions)| fractions.len())?;
    if fractions.is_empty() { None } else { Some(Moment { phase, fraction: stats::median(fractions).into() }) }
}
