//! Turns a setup's forests into a model for the rest of the app.

mod own_classes;

use anyhow::{Context, Result, bail};

use super::{
    Setup,
    classifiers::{self, Forests},
    feature_set::Column,
    pipeline::Transform,
    table::Table,
};
use crate::{
    heart::{
        Class,
        features::{self, Feature},
        model::{Calibration, Model, Rule, Stage},
        own_class,
        question::Question,
    },
    training::{dataset::Item, progress::Progress, stages::normal_range, train},
};

/// For each operating point. The Lab's forests are not calibrated, so these are not fitted.
const THRESHOLDS: [f32; 3] = [0.3, 0.5, 0.7];

/// Why a setup on these classes cannot become a model, if it cannot.
pub fn obstacle(setup: &Setup, classes: &[String]) -> Option<String> {
    if let Some(why) = setup.obstacle_to_saving() {
        return Some(why);
    }
    let count = classes.len();
    (count > own_class::MOST).then(|| format!("a model can have {} classes, and here are {count}", own_class::MOST))
}

/// Grows the setup's forests on every trainable recording.
pub fn train_model(table: &Table, items: &[Item], setup: &Setup) -> Result<Model> {
    if let Some(why) = obstacle(setup, &table.classes) {
        bail!(why);
    }
    // Trees do not care about scale, and explanations need the true values.
    let setup = &Setup { scaling: false, ..setup.clone() };
    match questions_for(&table.classes) {
        Some(questions) => of_findings(table, items, setup, &questions),
        None => own_classes::train(table, items, setup),
    }
}

/// `questions` has one for each class after the first, which is normal.
fn of_findings(table: &Table, items: &[Item], setup: &Setup, questions: &[Question]) -> Result<Model> {
    let rows = table.trainable(items);
    table.check(&rows)?;
    let classifier = setup.classifiers[0];
    let kind = Forests::of(classifier);
    let transform = Transform::fit(&rows, setup)?;
    let training = transform.training(&rows, &table.classes, setup, classifier.most_rows());
    let normals: Vec<&[f32]> = rows.iter().filter(|row| row.class == 0).map(|row| row.values.as_slice()).collect();
    let bundled = Model::bundled();
    let borrowed = |question: Question| bundled.stage_for(question).map(|stage| bundled.stages[stage].clone());

    let mut stages = Vec::new();
    // Without examples of artifacts, a model would call noise normal.
    if training.artifact.is_none() {
        stages.extend(borrowed(Question::Artifact));
    }
    let min_leaf_rows = transform.parameter(classifier, &rows, &table.classes, setup, &Progress::default());
    for (class, forest) in classifiers::grow_forests(&training, kind, min_leaf_rows) {
        stages.push(Stage {
            question: questions[class - 1],
            features: declared(table, &transform)?,
            normal_ranges: transform.columns.iter().map(|&column| normal_range(&normals, column)).collect(),
            forest,
            calibration: Calibration::NONE,
            thresholds: THRESHOLDS,
            clear_from: Stage::LEAST_CLEAR,
        });
    }
    stages.extend(borrowed(Question::BandMissing));

    let description = format!(
        "{} From the Lab, not calibrated: {}; {}.",
        train::describe(&train::trainable(items)),
        setup.features_title(),
        setup.classifier_title()
    );
    let rule = match kind {
        Forests::Flat => Rule::Flat,
        Forests::Cascade => Rule::Cascade,
    };
    Ok(Model {
        name: "trained".into(),
        checksum: 0,
        description,
        segment_s: setup.segment_s,
        rule,
        network: bundled.network,
        stages,
        own_classes: Vec::new(),
    })
}

/// The features that the transform keeps, as a model names them.
fn declared(table: &Table, transform: &Transform) -> Result<Vec<&'static Feature>> {
    let columns = transform.columns.iter().map(|&column| &table.features[column]);
    columns
        .map(|Column { id, .. }| features::by_id(id).with_context(|| format!("a model cannot measure {id}")))
        .collect()
}

/// `None` unless the classes are normal and others that Auscult knows.
fn questions_for(classes: &[String]) -> Option<Vec<Question>> {
    let (first, others) = classes.split_first()?;
    if first == Class::Normal.id() { others.iter().map(|class| question_for(class)).collect() } else { None }
}

fn question_for(class: &str) -> Option<Question> {
    match Class::parse(class)? {
        Class::Normal => None,
        Class::Murmur => Some(Question::Murmur),
        Class::ExtraSound => Some(Question::ExtraSound),
        Class::Extrasystole => Some(Question::PrematureBeat),
        Class::Artifact => Some(Question::Artifact),
        Class::Abnormal => Some(Question::Abnormal),
    }
}
