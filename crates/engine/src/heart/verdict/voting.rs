//! The verdict of a model with classes of its own: the likeliest of them, unless there is no heartbeat to judge.

use serde::{Deserialize, Serialize};

use super::{Certainty, Judgement, Verdict};
use crate::{
    dsp::stats,
    heart::{
        Class,
        model::{Model, OperatingPoint, Stage},
        own_class::OwnClass,
        question::Question,
        refusal::Refusal,
    },
};

/// One of a model's own classes, with its probability.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vote {
    pub name: String,
    /// The class that it counts as.
    pub meaning: Class,
    pub probability: f32,
}

impl Vote {
    fn new(own_class: &OwnClass, probability: f32) -> Self {
        Self { name: own_class.name.clone(), meaning: own_class.meaning, probability }
    }

    pub fn certainty(&self) -> Certainty {
        if self.probability >= Stage::LEAST_CLEAR { Certainty::Clear } else { Certainty::Possible }
    }
}

/// The scores as probabilities. What no forest claims is spread evenly, so that a sound unlike every class is sure of none.
fn shares(scores: &[f32]) -> Vec<f32> {
    let total: f32 = scores.iter().sum();
    let unclaimed = (1.0 - total).max(0.0) / scores.len() as f32;
    scores.iter().map(|score| score / total.max(1.0) + unclaimed).collect()
}

/// For a sound that is turned away. A model that has a class of noise gives it that name.
pub(super) fn without_heartbeat(model: &Model) -> Judgement {
    let noise = model.own_classes.iter().position(|own_class| own_class.meaning == Class::Artifact);
    let mut votes = Vec::new();
    for (index, own_class) in model.own_classes.iter().enumerate() {
        votes.push(Vote::new(own_class, if Some(index) == noise { 1.0 } else { 0.0 }));
    }
    match noise {
        Some(winner) => Judgement::Chosen { votes, winner, withheld: None },
        None => Judgement::Unclassed { votes },
    }
}

impl Verdict {
    /// `answers` are the stages' `scores` as probabilities.
    pub(super) fn by_vote(model: &Model, scores: &[f32], mut answers: Vec<f32>, point: OperatingPoint) -> Self {
        let classes = &model.own_classes;
        let shares = shares(&classes.iter().map(|own_class| scores[own_class.stage]).collect::<Vec<_>>());
        for (own_class, &share) in classes.iter().zip(&shares) {
            answers[own_class.stage] = share;
        }
        let saying_yes = |question: Question| {
            model.stage_for(question).filter(|&stage| answers[stage] >= model.stages[stage].threshold(point))
        };
        let lacks_band = saying_yes(Question::BandMissing).is_some();
        if let Some(gate) = saying_yes(Question::Artifact) {
            return Self { answers, stage: Some(gate), ..Self::unjudgeable(model) };
        }

        let mut votes = Vec::new();
        let mut probabilities = Class::ALL.map(|class| (class, 0.0));
        for (own_class, &probability) in classes.iter().zip(&shares) {
            votes.push(Vote::new(own_class, probability));
            probabilities[own_class.meaning as usize].1 += probability;
        }
        let winner = stats::argmax(&shares);
        let mut verdict = Self {
            judgement: Judgement::Chosen { votes, winner, withheld: None },
            probabilities: probabilities.into(),
            answers,
            stage: Some(classes[winner].stage),
        };
        if lacks_band {
            verdict.withhold_normal(Refusal::BandMissing, None);
        }
        let alarms = verdict.probabilities.iter().filter(|(class, _)| class.is_alarm());
        if alarms.map(|(_, probability)| probability).sum::<f32>() > verdict.probability(Class::Normal) {
            verdict.withhold_normal(Refusal::Undecided, None);
        }
        verdict
    }

    /// The own class that the sound was given.
    pub fn own_class(&self) -> Option<&Vote> {
        self.votes().get(self.winner()?)
    }

    /// That class, unless it stands for a normal heart or for noise.
    pub fn alarming_class(&self) -> Option<&Vote> {
        if self.class().is_alarm() { self.own_class() } else { None }
    }

    /// The one word that scripts get: the own class's name, or else the class's id.
    pub fn id(&self) -> &str {
        self.own_class().map_or(self.class().id(), |own_class| &own_class.name)
    }

    /// Each value that [`Self::id`] can have with this model, and its probability.
    pub fn probabilities_by_id(&self) -> Vec<(&str, f32)> {
        if self.votes().is_empty() {
            return self.probabilities.iter().map(|&(class, probability)| (class.id(), probability)).collect();
        }
        let mut all: Vec<(&str, f32)> =
            self.votes().iter().map(|vote| (vote.name.as_str(), vote.probability)).collect();
        let artifact = Class::Artifact.id();
        if all.iter().all(|&(name, _)| name != artifact) {
            all.push((artifact, if self.winner().is_some() { 0.0 } else { 1.0 }));
        }
        all
    }

    /// The probability of what [`Self::id`] names.
    pub fn confidence(&self) -> f32 {
        self.own_class().map_or(self.probability(self.class()), |own_class| own_class.probability)
    }

    /// The own classes that are worth naming, likeliest first.
    pub fn likely_classes(&self) -> Vec<&Vote> {
        const MOST: usize = 5;
        /// Less would print as 0 %.
        const LEAST_PROBABILITY: f32 = 0.005;
        let mut likely: Vec<&Vote> = self.votes().iter().filter(|vote| vote.probability >= LEAST_PROBABILITY).collect();
        likely.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        likely.truncate(MOST);
        likely
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_normal_class_reassures_only_if_it_outweighs_the_others_together() {
        let model =
            crate::heart::model_bytes::decode("own", include_bytes!("../../../../../tests/stored/simulated-3.model"))
                .unwrap();
        // The stages are those for noise, the murmur band, AS, MS and N.
        for (scores, screening, refusal) in [
            ([0.0, 0.0, 0.2, 0.2, 0.6], "normal", None),
            ([0.0, 0.0, 0.3, 0.3, 0.4], "retake", Some(Refusal::Undecided)),
            ([0.0, 1.0, 0.0, 0.0, 1.0], "retake", Some(Refusal::BandMissing)),
        ] {
            let verdict = Verdict::of(&model, &scores, OperatingPoint::Balanced);
            assert_eq!((verdict.id(), verdict.class().screening(), verdict.refusal()), ("N", screening, refusal));
        }
    }

    #[test]
    fn shares_sum_to_one_and_weak_votes_stay_weak() {
        assert_eq!(shares(&[1.0, 0.5, 0.5]), [0.5, 0.25, 0.25]);
        assert_eq!(shares(&[0.25, 0.0]), [0.625, 0.375]);
    }
}
