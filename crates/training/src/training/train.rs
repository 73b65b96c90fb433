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
        Class,
        features::Feature,
        model::{Model, Rule},
        question::Question,
    },
    labels::patients::UNKNOWN,
    net::Network,
    text,
};

/// The length of the segments that a model judges.
const SEGMENT_S: f64 = 3.0;
/// With fewer annotated recordings than this, the bundled segmenter is far better than a new one.
const LEAST_ANNOTATED: usize = 200;

/// Said of a model or a score that rests on the bundled segmenter.
pub const BORROWED_SEGMENTER: &str = "The segmenter is the bundled one, which was trained on the public data sets in the model card. \
     Figures for those recordings are optimistic.";

/// What training takes besides the recordings.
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

fn subjects_labelled(classes: &[Class], items: &[&Item]) -> usize {
    let entries = items.iter().map(|item| &item.entry);
    dataset::subject_count(entries.filter(|entry| entry.class().is_some_and(|class| classes.contains(&class))))
}

/// The questions that the labels can answer.
fn questions_for(items: &[&Item]) -> Result<Vec<Question>> {
    const LEAST_SUBJECTS: usize = 2;
    ensure!(!items.is_empty(), "there is nothing to train on: every recording is unreadable or kept for testing");
    let normal = subjects_labelled(&[Class::Normal], items);
    let specific = subjects_labelled(&[Class::Murmur, Class::ExtraSound, Class::Extrasystole], items);
    let diseased = specific.max(subjects_labelled(&[Class::Abnormal], items));
    ensure!(
        normal >= LEAST_SUBJECTS && diseased >= LEAST_SUBJECTS,
        "training needs at least {LEAST_SUBJECTS} subjects labelled normal and {LEAST_SUBJECTS} labelled murmur, \
         extra_sound, extrasystole or abnormal; there are {normal} and {diseased}"
    );
    if specific < LEAST_SUBJECTS {
        return Ok(plan::GENERAL.into());
    }
    let knows_poor_signals = items.iter().filter(|item| item.entry.label == UNKNOWN).count() >= LEAST_REAL_CASES;
    Ok(plan::SPECIFIC.into_iter().filter(|&question| question != Question::PoorSignal || knows_poor_signals).collect())
}

/// Each feature that any of the forests sees, once.
fn features_for(questions: &[Question]) -> Vec<&'static Feature> {
    let mut features: Vec<&Feature> = questions.iter().flat_map(|&question| Plan::of(question).features()).collect();
    features.sort_by_key(|feature| &feature.id);
    features.dedup_by_key(|feature| &feature.id);
    features
}

pub fn train(items: &[&Item], options: &Options, progress: &Progress) -> Result<Model> {
    let questions = questions_for(items)?;
    let mut description = describe(items);
    let network = match &options.segmenter {
        Some(network) => network.clone(),
        None if can_train_segmenter(items) => segmenter::train(items, &options.rhythms, options.seed, progress)?,
        None => {
            description = format!("{description} {BORROWED_SEGMENTER}");
            Model::bundled().network
        }
    };
    let features = features_for(&questions);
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
        own_classes: Vec::new(),
    })
}

pub fn describe(items: &[&Item]) -> String {
    let subjects = dataset::subject_count(items.iter().map(|item| &item.entry));
    format!("Trained on {} of {}.", text::count(items.len(), "recording"), text::count(subjects, "subject"))
}

/// Lifts the recordings of small data sets, because each data set brings another stethoscope.
fn source_weights(items: &[&Item]) -> Vec<f32> {
    const MOST_LIFT: f32 = 9.0;
    let mut sizes = BTreeMap::new();
    for item in items {
        *sizes.entry(&item.entry.source).or_insert(0.0f32) += 1.0;
    }
    let largest = sizes.values().copied().fold(0.0, f32::max);
    items.iter().map(|item| (largest / sizes[&item.entry.source]).min(MOST_LIFT)).collect()
}
