//! Trains a whole model: the segmenter, then one calibrated forest for each question.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use super::{
    calibrate::{self, Scored},
    dataset::{self, Fold, Item},
    examples::{Example, Maker, Origin},
    progress::Progress,
    rhythms::Rhythms,
    segmenter,
};
use crate::{
    dsp::stats,
    forest::{self, Growth, Row},
    heart::{
        Finding,
        features::{self, Feature, Group},
        model::{Model, Question, Stage, pooled},
        model_file,
    },
    labels::patients::UNKNOWN,
    net::Network,
    text,
};

const SEGMENT_S: f64 = 3.0;
/// With fewer annotated recordings than this, the bundled segmenter is far better than a new one.
const LEAST_ANNOTATED: usize = 200;
/// With fewer real cases than this, simulated ones calibrate a forest.
const LEAST_REAL_CASES: usize = 25;
/// How common a finding is taken to be when simulated cases calibrate it.
const ASSUMED_PREVALENCE: f32 = 0.02;

pub const BORROWED_SEGMENTER: &str = "The segmenter is the bundled one, which was trained on CirCor, PhysioNet 2016, PASCAL and ESC-10. \
     Figures for those recordings are optimistic.";

#[derive(Clone, Default)]
pub struct Options {
    pub seed: u64,
    /// Used as it is, where otherwise one would be trained.
    pub segmenter: Option<Network>,
    pub rhythms: Rhythms,
}

pub fn can_train_segmenter(items: &[&Item]) -> bool {
    items.iter().filter(|item| segmenter::is_annotated(item)).count() >= LEAST_ANNOTATED
}

/// The items that may be trained on.
pub fn trainable(items: &[Item]) -> Vec<&Item> {
    items.iter().filter(|item| item.entry.fold != Fold::Test).collect()
}

fn questions_for(items: &[&Item]) -> Result<Vec<Question>> {
    use Question::*;
    ensure!(!items.is_empty(), "there is nothing to train on: every recording is unreadable or kept for testing");
    let subjects = |findings: &[Finding]| {
        let entries = items
            .iter()
            .map(|item| &item.entry)
            .filter(|entry| entry.finding().is_some_and(|finding| findings.contains(&finding)));
        dataset::subject_numbers(entries).into_iter().max().map_or(0, |last| last + 1)
    };
    let (normal, specific, abnormal) = (
        subjects(&[Finding::Normal]),
        subjects(&[Finding::Murmur, Finding::ExtraSound, Finding::Extrasystole]),
        subjects(&[Finding::Abnormal]),
    );
    ensure!(
        normal >= 2 && specific.max(abnormal) >= 2,
        "training needs at least 2 subjects labelled normal and 2 labelled murmur, extra_sound, extrasystole or abnormal; there are {normal} and {}",
        specific.max(abnormal)
    );
    if specific < 2 {
        return Ok(vec![Artifact, Abnormal]);
    }
    // A murmur that can be heard through a poor signal is still a murmur, so that question comes after.
    let poor =
        (items.iter().filter(|item| item.entry.label == UNKNOWN).count() >= LEAST_REAL_CASES).then_some(PoorSignal);
    Ok([Artifact, SystolicMurmur, DiastolicMurmur].into_iter().chain(poor).chain([PrematureBeat, ExtraSound]).collect())
}

fn features_for(question: Question) -> Vec<&'static Feature> {
    use Group::*;
    features::in_groups(match question {
        Question::Artifact => &[Quality, Timing, Sounds, Spectrum],
        Question::PoorSignal => &[Quality, Timing, Sounds, Systole],
        Question::SystolicMurmur | Question::Murmur => &[Systole, Sounds, Timing],
        Question::DiastolicMurmur => &[Diastole, Timing],
        Question::PrematureBeat => &[Rhythm],
        Question::ExtraSound => &[Gallop],
        Question::Abnormal => &[Systole, Diastole, Sounds, Timing, Quality, Spectrum, FineSpectrum],
    })
}

pub fn train(items: &[&Item], options: &Options, progress: &Progress) -> Result<Model> {
    let questions = questions_for(items)?;
    let mut description = describe(items);
    let network = match &options.segmenter {
        Some(network) => network.clone(),
        None if can_train_segmenter(items) => segmenter::train(items, &options.rhythms, options.seed, progress)?,
        None => {
            description = format!("{description} {BORROWED_SEGMENTER}");
            model_file::load(model_file::DEFAULT)?.network
        }
    };
    let features: Vec<Vec<&Feature>> = questions.iter().copied().map(features_for).collect();
    let simulates_disease = !questions.contains(&Question::Abnormal);
    let maker = Maker {
        network: &network,
        features: &features,
        segment_s: SEGMENT_S,
        simulates_disease,
        rhythms: &options.rhythms,
        seed: options.seed,
    };
    let examples = maker.make(items, progress)?;

    let mut trainer = Trainer {
        weights: source_weights(items),
        usable: examples.iter().map(|e| vec![1.0; e.segments.len()]).collect(),
        examples,
    };
    let mut stages = Vec::new();
    progress.begin("Growing forests", questions.len());
    for (column, (question, features)) in questions.into_iter().zip(features).enumerate() {
        stages.push(trainer.stage(question, column, features, options.seed));
        progress.step()?;
    }
    Ok(Model {
        name: "trained".into(),
        checksum: 0,
        description,
        segment_s: SEGMENT_S,
        is_flat: false,
        network,
        stages,
    })
}

pub fn describe(items: &[&Item]) -> String {
    let subjects =
        dataset::subject_numbers(items.iter().map(|item| &item.entry)).into_iter().max().map_or(0, |last| last + 1);
    format!("Trained on {} of {}.", text::count(items.len(), "recording"), text::count(subjects, "subject"))
}

/// Lifts the recordings of small data sets, because each data set brings another stethoscope.
fn source_weights(items: &[&Item]) -> Vec<f32> {
    let mut sizes = BTreeMap::new();
    items.iter().for_each(|item| *sizes.entry(&item.entry.source).or_insert(0.0f32) += 1.0);
    let largest = sizes.values().copied().fold(0.0, f32::max);
    items.iter().map(|item| (largest / sizes[&item.entry.source]).powf(0.7).min(3.0)).collect()
}

struct Trainer {
    examples: Vec<Example>,
    /// For each item.
    weights: Vec<f32>,
    /// For each example's segments, the out-of-bag probability of being a heartbeat.
    usable: Vec<Vec<f32>>,
}

impl Trainer {
    fn stage(&mut self, question: Question, column: usize, features: Vec<&'static Feature>, seed: u64) -> Stage {
        let rows = self.rows(question, column);
        let trees = if matches!(question, Question::SystolicMurmur | Question::Abnormal) { 160 } else { 80 };
        let min_leaf_rows = (rows.iter().filter(|row| row.weight > 0.0).count() / 3000).clamp(3, 12);
        let growth = Growth {
            trees,
            min_leaf_rows,
            features_per_split: (features.len() as f32).sqrt().ceil() as usize,
            seed: seed + column as u64,
        };
        let grown = forest::grow(&rows, growth);
        let mut scores = grown.out_of_bag.into_iter();
        let scores: Vec<Vec<f32>> =
            self.examples.iter().map(|example| scores.by_ref().take(example.segments.len()).collect()).collect();

        let scored = self.scored(question, &scores);
        let calibration = calibrate::fit(&scored);
        if question == Question::Artifact {
            self.usable = scores
                .iter()
                .map(|scores| scores.iter().map(|&score| 1.0 - calibration.probability(score)).collect())
                .collect();
        }
        let is_normal = |example: &&Example| example.origin == Origin::Original && example.truth.is_healthy();
        let normals: Vec<&[f32]> = self
            .examples
            .iter()
            .filter(is_normal)
            .flat_map(|example| &example.segments)
            .map(|row| &row.values[column][..])
            .collect();
        let thresholds = calibrate::thresholds(question, &scored, calibration);
        Stage {
            question,
            normal_ranges: normal_ranges(&normals, features.len()),
            features,
            forest: grown.forest,
            calibration,
            thresholds,
        }
    }

    fn rows(&self, question: Question, column: usize) -> Vec<Row> {
        let (mut rows, mut is_synthetic) = (Vec::new(), Vec::new());
        for (example, usable) in self.examples.iter().zip(&self.usable) {
            let source = example.item.map_or(1.0, |item| self.weights[item]);
            // A long recording counts for more than a short one, but not in proportion.
            let share = source * example.weight / (example.segments.len() as f32).powf(0.7);
            for (segment, usable) in example.segments.iter().zip(usable) {
                let answer = if question == Question::PrematureBeat {
                    segment.is_premature
                } else {
                    example.truth.answer(question)
                };
                // A murmur's label says nothing of the stretches that noise has drowned.
                let weight = answer.map_or(0.0, |yes| {
                    share * if yes && question != Question::PoorSignal { usable.max(0.05) } else { 1.0 }
                });
                rows.push(Row {
                    values: segment.values[column].clone(),
                    positive: answer == Some(true),
                    weight,
                    group: example.group,
                });
                is_synthetic.push(example.origin == Origin::Synthetic);
            }
        }
        let total = |positive: bool, synthetic: Option<bool>| {
            let chosen = rows
                .iter()
                .zip(&is_synthetic)
                .filter(|(row, is)| row.positive == positive && synthetic.is_none_or(|wanted| wanted == **is));
            chosen.map(|(row, _)| row.weight).sum::<f32>().max(1e-6)
        };
        // Real cases get a fair say even where they are few, and all cases together half the weight of the rest.
        let lift = (0.5 * total(true, Some(true)) / total(true, Some(false))).clamp(1.0, 4.0);
        let balance = 0.5 * total(false, None) / (lift * total(true, Some(false)) + total(true, Some(true)));
        for (row, synthetic) in rows.iter_mut().zip(&is_synthetic).filter(|(row, _)| row.positive) {
            row.weight *= balance * if *synthetic { 1.0 } else { lift };
        }
        rows
    }

    /// Whole recordings with their pooled out-of-bag scores.
    fn scored(&self, question: Question, scores: &[Vec<f32>]) -> Vec<Scored> {
        let those = |origin: Origin, positive: bool| -> Vec<Scored> {
            let all = self.examples.iter().zip(scores).zip(&self.usable);
            all.filter(|((example, _), _)| example.origin == origin && example.truth.answer(question) == Some(positive))
                .map(|((_, scores), usable)| Scored {
                    score: pooled(scores, &question.pooling(scores, usable)),
                    positive,
                    weight: 1.0,
                })
                .collect()
        };
        let (mut negatives, mut positives) = (those(Origin::Original, false), those(Origin::Original, true));
        if negatives.len() < LEAST_REAL_CASES {
            negatives.extend(those(Origin::Synthetic, false));
        }
        // Most of PASCAL's extrasystoles have no early beat, so real labels cannot calibrate that question.
        if question == Question::PrematureBeat {
            positives.clear();
        }
        if positives.len() < LEAST_REAL_CASES {
            let simulated = those(Origin::Synthetic, true);
            let weight =
                (ASSUMED_PREVALENCE * negatives.len() as f32).max(LEAST_REAL_CASES as f32) / simulated.len() as f32;
            positives.extend(simulated.into_iter().map(|scored| Scored { weight, ..scored }));
        }
        [negatives, positives].concat()
    }
}

pub fn normal_ranges(normal_rows: &[&[f32]], features: usize) -> Vec<[f32; 2]> {
    let range = |feature: usize| {
        let mut values: Vec<f32> = normal_rows.iter().map(|row| row[feature]).collect();
        [0.05, 0.95].map(|q| stats::quantile(&mut values, q))
    };
    (0..features).map(range).collect()
}
