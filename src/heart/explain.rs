//! Why a forest answered as it did, in a clinician's words.

use super::{
    analysis::Analysis,
    features::{Feature, Scope},
    model::{Model, Stage},
    question::Question,
    verdict::{Refusal, Verdict},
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
    /// The plainest reason, as a clause.
    pub reason: String,
    /// The answer and that reason, as a sentence.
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

/// Every explanation of one recording.
#[derive(Default)]
pub struct Explanations {
    pub whole: Option<Explanation>,
    /// One for each entry in the recording's list.
    pub heard: Vec<Option<Explanation>>,
    pub segments: Vec<Option<Explanation>>,
}

impl Analysis {
    /// By the forest that decided. The segments' explanations are weighted as their scores were, so that they add up
    /// to the recording's score.
    pub fn explain_whole(&self, model: &Model) -> Option<Explanation> {
        self.explain(None, None, model)
    }

    /// Explains a segment or else the recording, by the forest of `stage` or else by the one that decided.
    pub fn explain(&self, segment: Option<usize>, stage: Option<usize>, model: &Model) -> Option<Explanation> {
        self.explain_with(segment, stage, model, &mut Known::new())
    }

    /// The recording's own explanation, and one for each entry in its list.
    pub fn explain_list(&self, model: &Model) -> (Option<Explanation>, Vec<Explanation>) {
        let mut known = Known::new();
        let mut explain = |stage| self.explain_with(None, stage, model, &mut known);
        (explain(None), self.verdict.heard.iter().filter_map(|heard| explain(Some(heard.stage))).collect())
    }

    pub fn explain_all(&self, model: &Model) -> Explanations {
        let mut known = Known::new();
        let mut explain = |segment, stage| self.explain_with(segment, stage, model, &mut known);
        Explanations {
            whole: explain(None, None),
            heard: self.verdict.heard.iter().map(|heard| explain(None, Some(heard.stage))).collect(),
            segments: (0..self.segments.len()).map(|index| explain(Some(index), None)).collect(),
        }
    }

    fn explain_with(
        &self,
        segment: Option<usize>,
        stage: Option<usize>,
        model: &Model,
        known: &mut Known,
    ) -> Option<Explanation> {
        let verdict = match segment {
            Some(index) => &self.segments.get(index)?.verdict,
            None => &self.verdict,
        };
        let stage = stage.or(verdict.stage)?;
        let counted: Vec<(usize, f32)> = match segment {
            Some(index) => vec![(index, 1.0)],
            None => self.weights.get(stage)?.iter().copied().enumerate().filter(|&(_, weight)| weight > 0.0).collect(),
        };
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
        let is_refusal = verdict.refusal.is_some() && verdict.stage == Some(stage);
        let is_yes = is_refusal || verdict.heard.iter().any(|heard| heard.stage == stage);
        let mut supporting = contributions.iter().filter(|c| (c.shap > 0.0) == is_yes);
        let checkable = || supporting.clone().take(8).filter(|c| c.is_unusual() == is_yes);
        let plainest = checkable().find(|c| c.feature.compares.is_some()).or_else(|| checkable().next());
        let reason = plainest.or(supporting.next()).or(contributions.first())?;
        let answer = answer(verdict, stage, *question);
        let reason = reason.clause(segment.is_some());
        let summary = format!("{answer}: {reason}.");
        Some(Explanation {
            question: *question,
            is_yes,
            of_segment: segment.is_some(),
            base,
            output,
            reason,
            summary,
            contributions,
        })
    }
}

/// What the forest of `stage` said, as the start of a sentence.
fn answer(verdict: &Verdict, stage: usize, question: Question) -> String {
    if let Some(heard) = verdict.heard.iter().find(|heard| heard.stage == stage) {
        return text::capitalised(&heard.name_without_gap());
    }
    match verdict.refusal.filter(|_| verdict.stage == Some(stage)) {
        Some(Refusal::NoHeartbeat) => "No clear heartbeat".into(),
        Some(Refusal::PoorSignal | Refusal::FewBeats) => "Too unclear to rule a murmur out".into(),
        Some(Refusal::BandMissing) => "The murmur band is missing".into(),
        None => format!("No {}", question.subject()),
    }
}
