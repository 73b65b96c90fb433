//! Grows and calibrates one question's forest from the examples.

use std::collections::BTreeMap;

use super::{
    calibrate::{self, Scored},
    examples::{Example, Origin},
    plan::Plan,
    truth::{Answer, Truth},
};
use crate::{
    dsp::stats,
    forest::Forest,
    growing::{self, Growth, TrainingRow},
    heart::{features::Feature, model::Stage, pooling::pooled, question::Question},
};

/// With fewer real cases than this, simulated ones calibrate a forest.
pub const LEAST_REAL_CASES: usize = 25;
/// The first look at recordings with vague labels needs only to rank them.
const SCOUTING_TREES: usize = 24;

/// The examples, and what has been learned of them so far.
pub struct Trainer<'a> {
    pub examples: Vec<Example>,
    /// The features that the examples hold.
    pub measured: &'a [&'static Feature],
    /// For each item.
    pub weights: Vec<f32>,
    /// For each example's segments, the out-of-bag probability of being a heartbeat.
    pub usable: Vec<Vec<f32>>,
}

/// A forest, with the out-of-bag score of each example's segments.
struct Grown {
    forest: Forest,
    scores: Vec<Vec<f32>>,
}

impl Trainer<'_> {
    /// The gate comes first, because the others lean on its scores.
    pub fn stage(&mut self, question: Question, seed: u64) -> Stage {
        let plan = Plan::of(question);
        let features = plan.features();
        let column_of = |feature: &&Feature| self.measured.iter().position(|other| other.id == feature.id);
        let columns: Vec<usize> = features.iter().filter_map(column_of).collect();

        let mut answers: Vec<Option<bool>> =
            self.examples.iter().map(|example| example.truth.answer(question).known()).collect();
        if self.examples.iter().any(|example| example.truth.answer(question).is_vague()) {
            let scouted = self.grow(question, &answers, &columns, SCOUTING_TREES, seed);
            self.settle_vague_answers(question, &self.pooled(question, &scouted.scores), &mut answers);
        }
        let Grown { forest, scores } = self.grow(question, &answers, &columns, plan.trees, seed);

        let scored = self.scored(question, &self.pooled(question, &scores));
        let calibration = calibrate::fit(&scored);
        if question == Question::Artifact {
            let usable = |scores: &Vec<f32>| scores.iter().map(|&score| 1.0 - calibration.probability(score)).collect();
            self.usable = scores.iter().map(usable).collect();
        }
        let threshold = |miss_cost: f32| calibrate::threshold(question, miss_cost, &scored, calibration);
        Stage {
            question,
            normal_ranges: self.normal_ranges(&columns),
            features,
            forest,
            calibration,
            thresholds: plan.miss_costs.map(threshold),
            clear_from: threshold(plan.clear_miss_cost).max(plan.least_clear),
        }
    }

    fn grow(&self, question: Question, answers: &[Option<bool>], columns: &[usize], trees: usize, seed: u64) -> Grown {
        let rows = self.rows(question, answers, columns);
        let min_leaf_rows = min_leaf_rows(&rows);
        let features_per_split = (Plan::of(question).breadth * (columns.len() as f32).sqrt()).ceil() as usize;
        let grown = growing::grow(&rows, Growth { trees, min_leaf_rows, features_per_split, seed });
        let mut scores = grown.out_of_bag.into_iter();
        let of_example = |example: &Example| scores.by_ref().take(example.segments.len()).collect();
        Grown { forest: grown.forest, scores: self.examples.iter().map(of_example).collect() }
    }

    /// Each example's score as a whole.
    fn pooled(&self, question: Question, scores: &[Vec<f32>]) -> Vec<f32> {
        let pool =
            |(scores, usable): (&Vec<f32>, &Vec<f32>)| pooled(scores, &question.pooling().weights(scores, usable));
        scores.iter().zip(&self.usable).map(pool).collect()
    }

    /// A forest that never saw vague labels ranks those recordings among the healthy ones. Of a patient who must have
    /// the finding somewhere, the best recording is a case, and so is any that ranks above most healthy
    /// hearts. Where the finding is only perhaps there, it must stand out from nearly all. The rest teach nothing.
    fn settle_vague_answers(&self, question: Question, scores: &[f32], answers: &mut [Option<bool>]) {
        /// The share of the healthy recordings that a recording must rank above.
        const SUGGESTIVE: f32 = 0.7;
        /// With less, a forest learns the hospital's noise.
        const CONVINCING: f32 = 0.995;
        let originals = || self.examples.iter().zip(scores).filter(|(example, _)| example.origin == Origin::Original);
        let healthy: Vec<f32> =
            originals().filter(|(example, _)| example.truth == Truth::HEALTHY).map(|(_, &score)| score).collect();
        let suggestive = stats::quantile_of(healthy.iter().copied(), SUGGESTIVE);
        let convincing = stats::quantile_of(healthy.iter().copied(), CONVINCING);
        let mut best_of_patient = BTreeMap::new();
        for (example, &score) in originals().filter(|(example, _)| example.truth.answer(question) == Answer::AtSomeSite)
        {
            let best = best_of_patient.entry(example.group).or_insert(score);
            *best = score.max(*best);
        }
        let mut cases = Vec::new();
        for (example, &score) in originals() {
            let is_case = match example.truth.answer(question) {
                Answer::AtSomeSite => score > suggestive || score == best_of_patient[&example.group],
                Answer::Perhaps => score > convincing,
                Answer::Yes | Answer::No | Answer::Unknown => false,
            };
            if is_case {
                cases.push(example.item);
            }
        }
        for (example, answer) in self.examples.iter().zip(answers) {
            if example.truth.answer(question).is_vague() && cases.contains(&example.item) {
                *answer = Some(true);
            }
        }
    }

    fn rows(&self, question: Question, answers: &[Option<bool>], columns: &[usize]) -> Vec<TrainingRow> {
        /// A long recording counts for more than a short one, but not in proportion.
        const LENGTH_DISCOUNT: f32 = 0.7;
        /// Another finding is what a forest most easily takes for its own.
        const LOOKALIKE_WEIGHT: f32 = 2.5;
        /// The least that a drowned stretch of a case still counts.
        const LEAST_USABLE: f32 = 0.05;
        let mut rows = Vec::new();
        let mut origins = Vec::new();
        for ((example, usable), &answer) in self.examples.iter().zip(&self.usable).zip(answers) {
            let lift = example.item.map_or(1.0, |item| self.weights[item]);
            // Lifted as much as its healthy recordings, a small set's cases would make its stethoscope pass for the finding.
            let lift = if answer == Some(true) { lift.sqrt() } else { lift };
            let share = lift * example.weight / (example.segments.len() as f32).powf(LENGTH_DISCOUNT);
            let is_lookalike = example.origin == Origin::Synthetic && example.truth.has_a_finding();
            for (segment, usable) in example.segments.iter().zip(usable) {
                let answer = if question == Question::PrematureBeat { segment.is_premature } else { answer };
                let weight = match answer {
                    None => 0.0,
                    // A finding's label says nothing of the stretches that noise has drowned.
                    Some(true) if !question.findings().is_empty() => share * usable.max(LEAST_USABLE),
                    Some(false) if is_lookalike => LOOKALIKE_WEIGHT * share,
                    Some(_) => share,
                };
                let values = columns.iter().map(|&column| segment.values[column]).collect();
                rows.push(TrainingRow { values, positive: answer == Some(true), weight, group: example.group });
                origins.push(example.origin);
            }
        }
        balance(&mut rows, &origins);
        rows
    }

    /// The examples whose scores calibrate the forest.
    fn scored(&self, question: Question, scores: &[f32]) -> Vec<Scored> {
        let mut negatives = self.scored_of(question, Origin::Original, Answer::No, scores);
        let mut positives = self.scored_of(question, Origin::Original, Answer::Yes, scores);
        if negatives.len() < LEAST_REAL_CASES {
            negatives.extend(self.scored_of(question, Origin::Synthetic, Answer::No, scores));
        }
        if positives.len() < LEAST_REAL_CASES {
            let simulated = self.scored_of(question, Origin::Synthetic, Answer::Yes, scores);
            let cases = (Plan::of(question).prevalence * negatives.len() as f32).max(LEAST_REAL_CASES as f32);
            let weight = cases / simulated.len() as f32;
            positives.extend(simulated.into_iter().map(|scored| Scored { weight, ..scored }));
        }
        [negatives, positives].concat()
    }

    /// The examples of one origin with one answer.
    fn scored_of(&self, question: Question, origin: Origin, answer: Answer, scores: &[f32]) -> Vec<Scored> {
        let mut scored = Vec::new();
        for (example, &score) in self.examples.iter().zip(scores) {
            if example.origin == origin && example.truth.answer(question) == answer {
                scored.push(Scored { score, positive: answer == Answer::Yes, weight: 1.0 });
            }
        }
        scored
    }

    fn normal_ranges(&self, columns: &[usize]) -> Vec<[f32; 2]> {
        let healthy = self
            .examples
            .iter()
            .filter(|example| example.origin == Origin::Original && example.truth == Truth::HEALTHY);
        let rows: Vec<&[f32]> =
            healthy.flat_map(|example| &example.segments).map(|row| row.values.as_slice()).collect();
        columns.iter().map(|&column| normal_range(&rows, column)).collect()
    }
}

/// Leaves grow with the data, which keeps the model file small.
fn min_leaf_rows(rows: &[TrainingRow]) -> usize {
    const ROWS_PER_LEAF_ROW: usize = 3000;
    const LEAST: usize = 3;
    const MOST: usize = 12;
    let weighted = rows.iter().filter(|row| row.weight > 0.0).count();
    (weighted / ROWS_PER_LEAF_ROW).clamp(LEAST, MOST)
}

/// Reweights the cases: real ones against simulated ones, then all against the rest.
fn balance(rows: &mut [TrainingRow], origins: &[Origin]) {
    /// Beyond this, a handful of real cases would be learned by heart.
    const MOST_LIFT: f32 = 4.0;
    /// Real cases are lifted towards this share of the simulated ones' weight, so that they count even where they are few.
    const REAL_SHARE: f32 = 0.5;
    /// All cases together get this share of the others' weight.
    const CASES_SHARE: f32 = 0.5;
    /// Each sum starts here, because any of them may have no rows.
    const NEARLY_NOTHING: f32 = 1e-6;
    let mut healthy = NEARLY_NOTHING;
    let mut real = NEARLY_NOTHING;
    let mut synthetic = NEARLY_NOTHING;
    for (row, &origin) in rows.iter().zip(origins) {
        match (row.positive, origin) {
            (false, _) => healthy += row.weight,
            (true, Origin::Synthetic) => synthetic += row.weight,
            (true, Origin::Original | Origin::Altered) => real += row.weight,
        }
    }
    let lift = (REAL_SHARE * synthetic / real).clamp(1.0, MOST_LIFT);
    let scale = CASES_SHARE * healthy / (lift * real + synthetic);
    for (row, &origin) in rows.iter_mut().zip(origins).filter(|(row, _)| row.positive) {
        row.weight *= if origin == Origin::Synthetic { scale } else { scale * lift };
    }
}

/// The 5th and 95th percentile of one column.
pub fn normal_range(normal_rows: &[&[f32]], column: usize) -> [f32; 2] {
    let mut values: Vec<f32> = normal_rows.iter().map(|row| row[column]).collect();
    [0.05, 0.95].map(|q| stats::quantile(&mut values, q))
}
