//! Why a forest answered as it did, in a clinician's words.

mod checks;
mod measurement;
mod reasons;

use std::collections::HashMap;

pub use checks::Check;
pub use measurement::Measurement;
pub use reasons::Reason;

use super::{
    Class, Finding, Interval,
    analysis::Analysis,
    model::{Limits, Model, Stage},
    own_class::{self, OwnClass},
    question::Question,
    refusal::Refusal,
    verdict::Verdict,
};
use crate::{forest::Attribution, text};

/// One feature's part in an answer.
#[derive(Clone, Copy, Debug)]
pub struct Contribution {
    pub measurement: Measurement,
    /// Its Shapley value: how far it moves the forest's score from the mean in training, towards a yes.
    pub shap: f64,
    /// How far it moves the probability from [`Explanation::start`].
    pub effect: f64,
}

/// One forest's answer for a segment or a recording, taken apart.
#[derive(Clone, Debug)]
pub struct Explanation {
    pub question: Question,
    /// Index of the forest in the model.
    pub stage: usize,
    /// What was heard or listened for. A refusal has none, and nor has an own class.
    pub finding: Option<Finding>,
    /// The own class that the forest votes for.
    pub own_class: Option<OwnClass>,
    pub is_yes: bool,
    /// From the first to the last segment that counted.
    pub time: Interval,
    /// The forest's mean score in training.
    pub base: f64,
    /// Its score here, before calibration: `base` plus every `shap`.
    pub output: f64,
    /// The probability of a typical healthy heart for a yes, and that of `base` for a no or an own class. A faint finding
    /// scores less than the mean in training, so from there all its reasons would seem to speak against it.
    pub start: f32,
    /// `start` plus every `effect`.
    pub probability: f32,
    pub limits: Limits,
    /// Such as "Possible systolic murmur".
    pub answer: String,
    /// Largest `effect` first.
    pub reasons: Vec<Reason>,
    /// For the class normal: what systole, diastole and the rhythm each showed.
    pub checks: Vec<Check>,
}

impl Explanation {
    /// What the forest was asked about, within a sentence.
    pub fn subject(&self) -> String {
        match &self.own_class {
            Some(own_class) => text::uncapitalised(&own_class::title(&own_class::brief(&own_class.name))),
            None => self.finding.map_or(self.question.subject(), Finding::name).into(),
        }
    }

    /// What a yes counts as.
    pub fn class(&self) -> Class {
        self.own_class.as_ref().map_or(self.question.class(), |own_class| own_class.meaning)
    }

    /// Whether the reasons are counted from a typical healthy heart, and not from the mean in training.
    fn starts_from_healthy(&self) -> bool {
        self.is_yes && self.own_class.is_none()
    }

    /// How the reasons add up, as a sentence.
    pub fn arithmetic(&self) -> String {
        let origin =
            if self.starts_from_healthy() { "a typical healthy heart" } else { "the mean of the training sounds" };
        let [start, end] = [self.start, self.probability].map(text::percent);
        format!("The reasons are in percentage points, and lead from {start}, for {origin}, to {end}.")
    }

    /// Such as "From a healthy heart's 3 %: +82 +14 +2, others -1, to 99 %", for the first `count` reasons.
    pub fn sum(&self, count: usize) -> String {
        let origin = if self.starts_from_healthy() { "a healthy heart's" } else { "the average of" };
        let (shown, others) = self.reasons.split_at(count);
        let shown = text::joined(shown.iter().map(|reason| text::points(reason.effect)), " ");
        let others = text::points(others.iter().map(|reason| reason.effect).sum());
        let [start, end] = [self.start, self.probability].map(text::percent);
        format!("From {origin} {start}: {shown}, others {others}, to {end}")
    }

    /// Where `probability` stands against the limits, in a word or two.
    pub fn word_for(&self, probability: f32) -> &'static str {
        match self.own_class {
            Some(_) if probability >= self.limits.clear => "likely",
            Some(_) => "doubtful",
            None => self.limits.word_for(probability),
        }
    }

    /// Three reasons, or four where three leave much unexplained.
    pub fn leading(&self) -> &[Reason] {
        /// The share of all the effect that three reasons must have.
        const ENOUGH: f64 = 0.85;
        let weight = |reasons: &[Reason]| reasons.iter().map(|reason| reason.effect.abs()).sum::<f64>();
        let first = |count: usize| &self.reasons[..count.min(self.reasons.len())];
        // The advice that comes with a refusal needs the room of a fourth.
        if weight(first(3)) >= ENOUGH * weight(&self.reasons) || self.finding.is_none() { first(3) } else { first(4) }
    }

    /// The leading reasons that speak for the answer.
    fn supporting(&self) -> impl Iterator<Item = &Reason> {
        self.leading().iter().filter(|reason| (reason.effect > 0.0) == self.is_yes)
    }

    /// Whether it is a yes although the measurement of every reason for it is normal.
    pub fn rests_on_normal_values(&self) -> bool {
        self.starts_from_healthy() && self.supporting().all(|reason| !reason.measurement.is_unusual())
    }

    /// The strongest reason that a reader can check against its normal range, as a clause.
    pub fn plainest_reason(&self) -> String {
        let checkable = self.supporting().find(|reason| reason.measurement.suggests_yes() == self.is_yes);
        let reason = checkable.or(self.supporting().next()).unwrap_or(&self.reasons[0]);
        let clause = reason.measurement.clause();
        if self.rests_on_normal_values() {
            format!("no leading measurement is outside its normal range, but small differences add up; {clause}")
        } else {
            clause
        }
    }

    /// The answer and its plainest reason, as a sentence.
    pub fn summary(&self) -> String {
        if self.checks.is_empty() {
            return format!("{}: {}.", self.answer, self.plainest_reason());
        }
        let clauses: Vec<String> = self.checks.iter().map(Check::clause).collect();
        text::capitalised(&clauses.join("; ")) + "."
    }
}

/// Explains one analysis, and computes no attribution twice.
pub struct Explainer<'a> {
    analysis: &'a Analysis,
    model: &'a Model,
    /// By stage and segment. Without a segment, that of a typical healthy heart.
    known: HashMap<(usize, Option<usize>), Attribution>,
}

impl<'a> Explainer<'a> {
    pub fn new(analysis: &'a Analysis, model: &'a Model) -> Self {
        Self { analysis, model, known: HashMap::new() }
    }

    /// The verdict of a segment or else of the recording, by the forest that decided.
    pub fn verdict(&mut self, segment: Option<usize>) -> Option<Explanation> {
        let verdict = self.analysis.verdict_of(segment)?;
        let mut explanation = self.answer(segment, verdict.stage?)?;
        if verdict.class() == Class::Normal {
            explanation.checks = checks::of(self.analysis, segment, self.model);
        }
        Some(explanation)
    }

    /// Each of the recording's findings. Where none is an alarm, its verdict comes first.
    pub fn recording(&mut self) -> Vec<Explanation> {
        let verdict = &self.analysis.verdict;
        let mut explanations = Vec::new();
        if !verdict.has_alarm() {
            explanations.extend(self.verdict(None));
        }
        explanations.extend(verdict.heard().iter().filter_map(|heard| self.answer(None, heard.stage)));
        explanations
    }

    /// The answer of one forest. The segments' attributions are weighted as their scores were, so that they add up to
    /// the recording's score.
    pub fn answer(&mut self, segment: Option<usize>, index: usize) -> Option<Explanation> {
        let verdict = self.analysis.verdict_of(segment)?;
        let stage = self.model.stages.get(index)?;
        let counted = self.analysis.counted_segments(segment, index);
        let time_of = |&(segment, _): &(usize, f32)| self.analysis.segments[segment].time;
        let time = Interval::new(time_of(counted.first()?).start_s, time_of(counted.last()?).end_s);

        let mut pooled = Attribution { base: 0.0, shap: vec![0.0; stage.features.len()] };
        let mut output = 0.0;
        for &(segment, weight) in &counted {
            output += f64::from(weight * self.analysis.segments[segment].scores[index]);
            let attribution = self.attribution(index, Some(segment));
            pooled.base = attribution.base;
            for (sum, shap) in pooled.shap.iter_mut().zip(&attribution.shap) {
                *sum += f64::from(weight) * shap;
            }
        }

        let heard = verdict.heard().iter().find(|heard| heard.stage == index);
        let own_class = self.model.own_class_of(index);
        let has_decided = verdict.stage == Some(index);
        let is_yes = heard.is_some() || (has_decided && (verdict.refusal().is_some() || own_class.is_some()));
        let reference = if is_yes && own_class.is_none() {
            self.attribution(index, None).shap.clone()
        } else {
            vec![0.0; pooled.shap.len()]
        };
        let start_score = pooled.base + reference.iter().sum::<f64>();
        let Scale { start, probability, slope } = match own_class {
            Some(_) => Scale::of_vote(*verdict.answers.get(index)?, start_score, output),
            None => Scale::of_calibration(stage, start_score, output),
        };
        let mut contributions = Vec::new();
        for (feature, (shap, reference)) in pooled.shap.iter().zip(reference).enumerate() {
            let measurement = Measurement::pooled(self.analysis, &counted, (index, stage), feature);
            contributions.push(Contribution { measurement, shap: *shap, effect: slope * (shap - reference) });
        }
        let reasons = reasons::group(contributions);
        if reasons.is_empty() {
            return None;
        }
        Some(Explanation {
            question: stage.question,
            stage: index,
            finding: heard.map(|heard| heard.finding).or(stage.question.findings().first().copied()),
            own_class: own_class.cloned(),
            is_yes,
            time,
            base: pooled.base,
            output,
            start,
            probability,
            limits: stage.limits(self.analysis.point),
            answer: match own_class {
                Some(own_class) => own_class::title(&own_class.name),
                None => answer_in_words(verdict, index, stage.question),
            },
            reasons,
            checks: Vec::new(),
        })
    }

    fn attribution(&mut self, index: usize, segment: Option<usize>) -> &Attribution {
        let stage = &self.model.stages[index];
        self.known.entry((index, segment)).or_insert_with(|| match segment {
            Some(segment) => stage.forest.explain(&self.analysis.segments[segment].values[index]),
            None => stage.forest.explain(&stage.healthy_values()),
        })
    }
}

/// How the way from one score to another reads in probabilities.
struct Scale {
    start: f32,
    probability: f32,
    /// The change in probability for each unit of score.
    slope: f64,
}

impl Scale {
    fn of_calibration(stage: &Stage, from: f64, to: f64) -> Self {
        Self {
            start: stage.calibration.probability(from as f32),
            probability: stage.calibration.probability(to as f32),
            slope: probability_per_score(stage, from, to),
        }
    }

    /// An own class's `share` is its score scaled down by its rivals, or else raised by what no class claims.
    fn of_vote(share: f32, from: f64, to: f64) -> Self {
        let slope = if to > f64::from(share) { f64::from(share) / to } else { 1.0 };
        Self { start: share - (slope * (to - from)) as f32, probability: share, slope }
    }
}

/// The slope of the calibration between two scores. Effects scaled by it add up to the change in probability.
fn probability_per_score(stage: &Stage, from: f64, to: f64) -> f64 {
    /// Over less than this, rounding would decide the slope.
    const LEAST_STEP: f64 = 1e-4;
    let to = if (to - from).abs() < LEAST_STEP { from + LEAST_STEP } else { to };
    let probability = |score: f64| f64::from(stage.calibration.probability(score as f32));
    (probability(to) - probability(from)) / (to - from)
}

/// What the forest of `stage` said, as the start of a sentence.
fn answer_in_words(verdict: &Verdict, stage: usize, question: Question) -> String {
    if let Some(heard) = verdict.heard().iter().find(|heard| heard.stage == stage) {
        return text::capitalised(&heard.name_without_gap());
    }
    let own_refusal = if verdict.stage == Some(stage) { verdict.refusal() } else { None };
    match own_refusal {
        Some(Refusal::NoHeartbeat) => "No clear heartbeat".into(),
        Some(Refusal::PoorSignal | Refusal::FewBeats | Refusal::Undecided) => "Too unclear to rule a murmur out".into(),
        Some(Refusal::BandMissing) => "The murmur band is missing".into(),
        None => format!("No {}", question.subject()),
    }
}
