//! Why a forest answered as it did.

use crate::heart::explain;

/// One forest's answer for the whole sound, taken apart.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// What the forest was asked about, in words such as "systolic murmur".
    pub question: String,
    /// The answer and its plainest reason, as a sentence.
    pub summary: String,
    /// The probability that the reasons are counted from. For a finding, it is that of a typical healthy heart.
    pub start: f64,
    /// The probability of a yes. It is `start` plus the effects of all the reasons.
    pub probability: f64,
    /// The largest effect comes first.
    pub reasons: Vec<Reason>,
}

/// The measurements that are about one thing, such as one band of systole.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reason {
    /// Such as "Systole, 80-250 Hz".
    pub name: String,
    /// Such as "14 dB louder than diastole (normal: -1 to 4 dB)".
    pub statement: String,
    /// How far it moves the probability, by its features' Shapley values.
    pub effect: f64,
    /// The id of the feature that the statement is about, as in [`Features::ids`](crate::Features::ids).
    pub feature: String,
}

impl Explanation {
    pub(super) fn of(explanation: &explain::Explanation) -> Self {
        let reason = |reason: &explain::Reason| Reason {
            name: reason.name(),
            statement: reason.statement(),
            effect: reason.effect,
            feature: reason.measurement.feature.id.clone(),
        };
        Self {
            question: explanation.subject(),
            summary: explanation.summary(),
            start: explanation.start.into(),
            probability: explanation.probability.into(),
            reasons: explanation.reasons.iter().map(reason).collect(),
        }
    }
}
