//! Why a forest answered as it did, in a clinician's words.

use super::{
    Finding,
    analysis::Analysis,
    features::{Feature, Scope},
    model::{Model, Question, Stage, Verdict},
};
use crate::{forest::Attribution, text};

/// Attributions by segment and stage, so that none is computed twice.
type Known = std::collections::HashMap<(usize, usize), Attribution>;

#[derive(Clone, Debug)]
pub struct Contribution {
    pub feature: &'static Feature,
    pub value: f32,
    pub normal: [f32; 2],
    /// Positive towards the explanation's target.
    pub shap: f64,
}

#[derive(Clone, Debug)]
pub struct Explanation {
    pub question: Question,
    pub is_yes: bool,
    /// Or else of the whole recording.
    pub of_segment: bool,
    /// The forest's mean score in training.
    pub base: f64,
    /// Its score here, before calibration: `base` plus every contribution.
    pub output: f64,
    pub summary: String,
    /// Every feature, largest effect first.
    pub contributions: Vec<Contribution>,
}

fn number(value: f32, unit: &str) -> String {
    let decimals = match value.abs() {
        _ if ["%", "ms", "bpm", "Hz"].contains(&unit) => 0,
        0.0 | 9.95.. => 0,
        _ if unit == "dB" => 1,
        0.095.. => 2 - usize::from(value.abs() >= 0.995),
        size => (1.0 - size.log10().floor()).clamp(1.0, 6.0) as usize,
    };
    let text = format!("{value:.decimals$}");
    if text.bytes().all(|b| b"-0.".contains(&b)) { "0".into() } else { text }
}

pub fn quantity(value: f32, unit: &str) -> String {
    format!("{} {unit}", number(value, unit)).trim_end().into()
}

impl Contribution {
    /// For a whole recording, "nearby beats" would mean nothing.
    pub fn name(&self, of_segment: bool) -> &'static str {
        if of_segment { &self.feature.name } else { self.feature.short_name() }
    }

    pub fn value_text(&self) -> String {
        quantity(self.value, self.feature.unit)
    }

    pub fn normal_text(&self) -> String {
        format!("{} to {}", number(self.normal[0], self.feature.unit), quantity(self.normal[1], self.feature.unit))
    }

    pub fn is_unusual(&self) -> bool {
        self.value < self.normal[0] || self.value > self.normal[1]
    }

    /// Starts in lower case, except for a name such as S1.
    fn clause(&self, of_segment: bool) -> String {
        let Feature { compares, band_hz, scope, .. } = self.feature;
        let statement = match (compares, band_hz) {
            (Some([a, b]), Some([low, high])) => {
                let direction = if self.value < 0.0 { "quieter" } else { "louder" };
                format!("{a} is {} {direction} than {b} at {low}-{high} Hz", quantity(self.value.abs(), "dB"))
            }
            _ => {
                let mut name = self.name(false).replacen(", ", " at ", usize::from(band_hz.is_some()));
                if name.chars().nth(1).is_some_and(char::is_lowercase) {
                    name[..1].make_ascii_lowercase();
                    name.insert_str(0, if compares.is_none() && !name.contains(" against ") { "the " } else { "" });
                }
                format!("{name} is {}", self.value_text())
            }
        };
        let beats = if of_segment && *scope == Scope::Nearby { " in this and nearby beats" } else { "" };
        format!("{statement}{beats} (normal: {})", self.normal_text())
    }
}

#[derive(Default)]
pub struct Explanations {
    pub whole: Option<Explanation>,
    pub segments: Vec<Option<Explanation>>,
}

impl Analysis {
    /// By the forest that decided the segment.
    pub fn explain_segment(&self, index: usize, model: &Model) -> Option<Explanation> {
        self.explain(Some(index), model, &mut Known::new())
    }

    /// The segments' explanations, weighted as their scores were, so that they add up to the recording's score.
    pub fn explain_whole(&self, model: &Model) -> Option<Explanation> {
        self.explain(None, model, &mut Known::new())
    }

    pub fn explain_all(&self, model: &Model) -> Explanations {
        let mut known = Known::new();
        let whole = self.explain(None, model, &mut known);
        Explanations {
            whole,
            segments: (0..self.segments.len()).map(|index| self.explain(Some(index), model, &mut known)).collect(),
        }
    }

    fn explain(&self, segment: Option<usize>, model: &Model, known: &mut Known) -> Option<Explanation> {
        let (verdict, counted): (&Verdict, Vec<(usize, f32)>) = match segment {
            Some(index) => (&self.segments.get(index)?.verdict, vec![(index, 1.0)]),
            None => {
                (&self.verdict, self.weights.iter().copied().enumerate().filter(|&(_, weight)| weight > 0.0).collect())
            }
        };
        let stage = verdict.stage?;
        let Stage { question, features, normal_ranges, forest, .. } = model.stages.get(stage)?;
        let blank = |(&feature, &normal)| Contribution { feature, normal, value: 0.0, shap: 0.0 };
        let mut contributions: Vec<Contribution> = features.iter().zip(normal_ranges).map(blank).collect();
        let (mut base, mut output) = (0.0, 0.0);
        for (index, weight) in counted {
            let values = &self.segments[index].values[stage];
            let attribution = known.entry((index, stage)).or_insert_with(|| forest.explain(values));
            base = attribution.base;
            output += f64::from(weight * self.segments[index].scores[stage]);
            for ((contribution, shap), value) in contributions.iter_mut().zip(&attribution.shap).zip(values) {
                contribution.shap += f64::from(weight) * shap;
                contribution.value += weight * value;
            }
        }
        contributions.sort_by(|a, b| b.shap.abs().total_cmp(&a.shap.abs()));

        // The sentence gives the strongest reason that a reader can check against its normal range, in decibels if possible.
        let is_yes = verdict.finding != Finding::Normal;
        let mut supporting = contributions.iter().filter(|c| (c.shap > 0.0) == is_yes);
        let checkable = || supporting.clone().take(8).filter(|c| c.is_unusual() == is_yes);
        let plainest = checkable().find(|c| c.feature.compares.is_some()).or_else(|| checkable().next());
        let reason = plainest.or(supporting.next()).or(contributions.first())?;
        let answer = match (question, is_yes) {
            (Question::Artifact, true) => "No clear heartbeat".into(),
            (Question::PoorSignal, true) => "Too unclear to rule a murmur out".into(),
            (Question::SystolicMurmur, false) => "No murmur".into(),
            (_, true) => text::capitalised(question.subject()),
            (_, false) => format!("No {}", question.subject()),
        };
        let summary = format!("{answer}: {}.", reason.clause(segment.is_some()));
        Some(Explanation {
            question: *question,
            is_yes,
            of_segment: segment.is_some(),
            base,
            output,
            summary,
            contributions,
        })
    }
}
