//! A model whose classes are not those that Auscult knows: a forest for each class against the others.
//!
//! The Lab's runs leave the first class as what remains. Here it has a forest too, even in place of a cascade, because
//! only a forest can give reasons.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};

use crate::{
    heart::{
        Class,
        model::{Calibration, Model, Rule, Stage},
        own_class::OwnClass,
        question::Question,
    },
    lab::{
        Setup,
        classifiers::grow_forest,
        pipeline::Transform,
        table::{Segment, Table},
    },
    training::{
        dataset::{self, Item},
        progress::Progress,
        stages::normal_range,
        train,
    },
};

/// A sound gets no class if it is more likely noise than a heartbeat. The bundled model refuses sooner, which would
/// also turn away some short clips with loud murmurs.
const NOISE_FROM: f32 = 0.5;
/// Leaves shrink until the smallest class could fill this many, or no tree could set it apart.
const LEAST_LEAVES_PER_CLASS: usize = 4;

pub fn train(table: &Table, items: &[Item], setup: &Setup) -> Result<Model> {
    let rows = table.trainable(items);
    let by_class = values_by_class(&rows, &table.classes)?;
    let classifier = setup.classifiers[0];
    let transform = Transform::fit(&rows, setup)?;
    let training = transform.training(&rows, &table.classes, setup, classifier.most_rows());
    let smallest_class = by_class.iter().map(Vec::len).min().unwrap_or(0);
    let chosen_leaf_rows = transform.parameter(classifier, &rows, &table.classes, setup, &Progress::default()) as usize;
    let min_leaf_rows = chosen_leaf_rows.min(smallest_class / LEAST_LEAVES_PER_CLASS).max(1);

    // Without the bundled model's refusals, noise would get a class, and a muffled murmur could count as normal.
    let Model { network, mut stages, .. } = Model::bundled();
    stages.retain(|stage| [Question::Artifact, Question::BandMissing].contains(&stage.question));
    for gate in stages.iter_mut().filter(|stage| stage.question == Question::Artifact) {
        gate.thresholds = [NOISE_FROM; 3];
    }
    let mut own_classes = Vec::new();
    for (class, name) in table.classes.iter().enumerate() {
        let meaning = dataset::class_among(name, &table.classes).unwrap_or(Class::Abnormal);
        own_classes.push(OwnClass { name: name.clone(), meaning, stage: stages.len() });
        stages.push(Stage {
            question: Question::OwnClass,
            features: super::declared(table, &transform)?,
            normal_ranges: transform.columns.iter().map(|&column| normal_range(&by_class[class], column)).collect(),
            forest: grow_forest(&training, class, &[], min_leaf_rows, training.seed.wrapping_add(class as u64)),
            calibration: Calibration::NONE,
            // The likeliest class wins at every operating point, and it has at least an even share.
            thresholds: [1.0 / table.classes.len() as f32; 3],
            clear_from: Stage::LEAST_CLEAR,
        });
    }

    let trained_on: BTreeSet<usize> = rows.iter().map(|row| row.item).collect();
    let description = format!(
        "{} Its own classes: {}. Not calibrated: {}; a forest for each class.",
        train::describe(&trained_on.into_iter().map(|item| &items[item]).collect::<Vec<_>>()),
        table.classes.join(", "),
        setup.features_title()
    );
    Ok(Model {
        name: "trained".into(),
        checksum: 0,
        description,
        segment_s: setup.segment_s,
        rule: Rule::Flat,
        network,
        stages,
        own_classes,
    })
}

/// Fails unless there are two classes or more, and each has a row.
fn values_by_class<'a>(rows: &[&'a Segment], classes: &[String]) -> Result<Vec<Vec<&'a [f32]>>> {
    ensure!(
        classes.len() >= 2,
        "a model needs at least two classes, but the only label here is \"{}\"",
        classes.concat()
    );
    let mut by_class = vec![Vec::new(); classes.len()];
    for row in rows {
        by_class[row.class].push(row.values.as_slice());
    }
    for (name, values) in classes.iter().zip(&by_class) {
        ensure!(
            !values.is_empty(),
            "there is nothing to learn \"{name}\" from: its recordings are kept for testing, silent or under a second long"
        );
    }
    Ok(by_class)
}
