//! Trains a whole model: the segmenter, then one calibrated forest for each question.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use super::{
    dataset::{self, Fold, Item},
    examples::Maker,
    plan::{self, Plan},
    progress::Progress,
    rhythms::Rhythms,
    segmenter,
    stages::{LEAST_REAL_CASES, Trainer},
};
use crate::{
    heart::{
        Finding,
        features::Feature,
        model::{Model, Rule},
        model_file,
        question::Question,
    },
    labels::patients::UNKNOWN,
    net::Network,
    text,
};

const SEGMENT_S: f64 = 3.0;
/// With fewer annotated recordings than this, the bundled segmenter is far better than a new one.
const LEAST_ANNOTATED: usize = 200;

pub const BORROWED_SEGMENTER: &str = "The segmenter is the bundled one, which was trained on the public data sets in the model card. \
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
        return Ok(plan::GENERAL.into());
    }
    let knows_poor_signals = items.iter().filter(|item| item.entry.label == UNKNOWN).count() >= LEAST_REAL_CASES;
    Ok(plan::SPECIFIC.into_iter().filter(|&question| question != Question::PoorSignal || knows_poor_signals).collect())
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
    let mut features: Vec<&Feature> = questions.iter().flat_map(|&question| Plan::of(question).features()).collect();
    features.sort_by_key(|feature| &feature.id);
    features.dedup_by_key(|feature| &feature.id);
    let maker = Maker {
        items,
        network: &network,
        features: &features,
        segment_s: SEGMENT_S,
        simulates_disease: !questions.contains(&Question::Abnormal),
        rhythms: &options.rhythms,
        seed: options.seed,
    };
    let examples = maker.make(progress)?;

    let mut trainer = Trainer {
        measured: &features,
        weights: source_weights(items),
        usable: examples.iter().map(|example| vec![1.0; example.segments.len()]).collect(),
        examples,
    };
    let mut stages = Vec::new();
    progress.begin("Growing forests", questions.len());
    for (index, question) in questions.into_iter().enumerate() {
        stages.push(trainer.stage(question, options.seed.wrapping_add(index as u64)));
        progress.step()?;
    }
    Ok(Model {
        name: "trained".into(),
        checksum: 0,
        description,
        segment_s: SEGMENT_S,
        rule: Rule::List,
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
    const MOST_LIFT: f32 = 9.0;
    let mut sizes = BTreeMap::new();
    items.iter().for_each(|item| *sizes.entry(&item.entry.source).or_insert(0.0f32) += 1.0);
    let largest = sizes.values().copied().fold(0.0, f32::max);
    items.iter().map(|item| (largest / sizes[&item.entry.source]).min(MOST_LIFT)).collect()
}
