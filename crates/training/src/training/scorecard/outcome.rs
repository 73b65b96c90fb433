//! A recording's label beside its result.

use crate::{
    heart::{
        Class, Finding, Span, State,
        analysis::Analysis,
        verdict::{Certainty, Heard, Verdict},
    },
    labels::agreement::{self, Tally},
    text,
    training::dataset::Entry,
};

/// A heart rate within this share of the true one is right.
const RATE_TOLERANCE: f64 = 0.05;

/// A recording's label beside its result, reduced to what scoring needs.
pub struct Outcome<'a> {
    pub entry: &'a Entry,
    /// `None` if the recording could not be read, which counts as wrong.
    pub class: Option<Class>,
    pub verdict: Option<&'a Verdict>,
    probabilities: &'a [(Class, f32)],
    /// Whether its model says only normal or abnormal, and so cannot be asked to name a disease.
    pub is_general: bool,
    pub heard: &'a [Heard],
    pub sounds: Tally,
    /// `None` if the reference states give no rate.
    pub rate_is_right: Option<bool>,
}

impl<'a> Outcome<'a> {
    pub fn new(entry: &'a Entry, reference: &[Span], analysis: Option<&'a Analysis>) -> Self {
        let verdict = analysis.map(|analysis| &analysis.verdict);
        let bpm = analysis.and_then(|analysis| analysis.heart_rate_bpm).map_or(0.0, |bpm| text::rounded(bpm, 1));
        Self {
            entry,
            class: verdict.map(|verdict| verdict.class()),
            verdict,
            is_general: verdict.is_some_and(is_general),
            probabilities: verdict.map_or(&[], |verdict| &verdict.probabilities),
            heard: verdict.map_or(&[], |verdict| verdict.heard()),
            sounds: agreement::compare(reference, analysis.map_or(&[], |analysis| &analysis.states)).tally,
            rate_is_right: reference_bpm(reference).map(|truth| (bpm - truth).abs() <= RATE_TOLERANCE * truth),
        }
    }

    /// A recording that is called a murmur is also called abnormal. For a general model, abnormal is any disease.
    pub fn is_called(&self, class: Class) -> bool {
        self.class.is_some_and(|said| falls_under(said, self.as_asked(class)))
    }

    /// `class`, in the terms that its model has.
    pub fn as_asked(&self, class: Class) -> Class {
        if self.is_general && class.is_alarm() { Class::Abnormal } else { class }
    }

    pub fn has_clear(&self, is_wanted: impl Fn(Finding) -> bool) -> bool {
        self.heard.iter().any(|heard| heard.certainty == Certainty::Clear && is_wanted(heard.finding))
    }

    pub fn has(&self, finding: Finding) -> bool {
        self.heard.iter().any(|heard| heard.finding == finding)
    }

    fn probability(&self, class: Class) -> f32 {
        let parts = self.probabilities.iter().filter(|&&(part, _)| falls_under(part, self.as_asked(class)));
        parts.fold(0.0, |sum, &(_, p)| sum + p).min(1.0)
    }
}

fn is_general(verdict: &Verdict) -> bool {
    let alarms = verdict.probabilities.iter().map(|&(class, _)| class).filter(|class| class.is_alarm());
    alarms.eq([Class::Abnormal])
}

pub fn falls_under(said: Class, class: Class) -> bool {
    said == class || (class == Class::Abnormal && said.is_alarm())
}

/// The outcomes whose label is `class`.
pub fn labelled<'a>(outcomes: &[&'a Outcome<'a>], class: Class) -> Vec<&'a Outcome<'a>> {
    outcomes.iter().copied().filter(|outcome| outcome.entry.label == class.id()).collect()
}

/// The probability that each outcome gives to `class`.
pub fn probabilities(outcomes: &[&Outcome], class: Class) -> Vec<f32> {
    outcomes.iter().map(|outcome| outcome.probability(class)).collect()
}

/// From the median of the fully annotated cycles.
fn reference_bpm(states: &[Span]) -> Option<f64> {
    const LEAST_CYCLES: usize = 3;
    /// A longer gap between a diastole and the next S1 is a stretch that was not annotated.
    const LONGEST_GAP_S: f64 = 0.02;
    let mut cycles_s = Vec::new();
    for run in states.windows(5) {
        let [s1, .., diastole, next_s1] = run else { continue };
        let is_in_order = run.iter().map(|span| span.state).eq(State::CYCLE.into_iter().chain([State::S1]));
        if is_in_order && next_s1.time.start_s - diastole.time.end_s < LONGEST_GAP_S {
            cycles_s.push(next_s1.time.start_s - s1.time.start_s);
        }
    }
    let count = cycles_s.len();
    if count < LEAST_CYCLES {
        return None;
    }
    cycles_s.sort_by(f64::total_cmp);
    let median_s = (cycles_s[count / 2] + cycles_s[(count - 1) / 2]) / 2.0;
    Some(60.0 / median_s)
}
