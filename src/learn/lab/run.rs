//! Cross-validates a setup, and turns a forest into a model for the rest of the app.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use rayon::prelude::*;

use super::{
    Classifier, Setup, classifiers,
    pipeline::{Pipeline, Transform},
    table::{Segment, Table},
};
use crate::{
    dsp::stats,
    heart::{
        Finding,
        model::{Calibration, Model, Rule, Stage},
        model_file,
        question::Question,
    },
    learn::stages::normal_range,
    learn::{
        dataset::{FOLDS, Fold, Item},
        metrics::{Confusion, Roc},
        progress::Progress,
        train,
    },
};

/// A recording's out-of-fold result: the mean over its segments.
pub struct Call {
    pub item: usize,
    pub truth: usize,
    pub probabilities: Vec<f32>,
}

impl Call {
    pub fn called(&self) -> usize {
        stats::argmax(&self.probabilities)
    }
}

pub struct Run {
    pub setup: Setup,
    pub classes: Vec<String>,
    pub calls: Vec<Call>,
    pub confusion: Confusion,
    /// For each class, against the rest.
    pub rocs: Vec<Roc>,
    /// Each fold's pipeline, with a few of the segments that it did not see.
    folds: Vec<(Pipeline, Vec<Segment>)>,
}

fn check(table: &Table, rows: &[&Segment]) -> Result<()> {
    const LEAST_SUBJECTS: usize = 3;
    ensure!(!table.features.is_empty(), "choose at least one feature set");
    ensure!(
        table.classes.len() >= 2,
        "a classifier needs at least two classes, but the only label here is \"{}\"",
        table.classes.concat()
    );
    ensure!(!rows.is_empty(), "every recording here is kept for testing, or is silent or under a second long");
    for (class, name) in table.classes.iter().enumerate() {
        let subjects =
            rows.iter().filter(|row| row.class == class).map(|row| row.subject).collect::<BTreeSet<_>>().len();
        ensure!(
            subjects >= LEAST_SUBJECTS,
            "each class needs at least {LEAST_SUBJECTS} subjects, but \"{name}\" has {subjects}"
        );
    }
    Ok(())
}

fn trainable<'a>(table: &'a Table, items: &[Item]) -> Vec<&'a Segment> {
    table.segments.iter().filter(|row| items[row.item].entry.fold != Fold::Test).collect()
}

impl Run {
    /// `tables` holds one table, or one for each fold, measured with a segmenter that never saw that fold.
    pub fn cross_validate(tables: &[Table], items: &[Item], setup: &Setup, progress: &Progress) -> Result<Self> {
        ensure!(!setup.classifiers.is_empty(), "choose at least one classifier");
        let classes = &tables[0].classes;
        check(&tables[0], &trainable(&tables[0], items))?;
        let fold_of = |index: usize, row: &Segment| match items[row.item].entry.fold {
            Fold::Number(fold) if !setup.split_by_segment => fold,
            _ => crate::dsp::noise::stream(setup.seed, index).usize(..FOLDS),
        };
        let numbers: BTreeSet<usize> =
            trainable(&tables[0], items).iter().enumerate().map(|(index, row)| fold_of(index, row)).collect();
        ensure!(numbers.len() >= 2, "cross-validation needs subjects in at least two folds");
        progress.begin("Cross-validating", numbers.len());
        let run_fold = |&fold: &usize| {
            ensure!(!progress.is_cancelled(), "cancelled");
            let rows = trainable(tables.get(fold).unwrap_or(&tables[0]), items);
            let side = |is_test: bool| {
                rows.iter()
                    .enumerate()
                    .filter(|(index, row)| (fold_of(*index, row) == fold) == is_test)
                    .map(|(_, row)| *row)
                    .collect::<Vec<_>>()
            };
            let (pipeline, test) = (Pipeline::fit(&side(false), classes, setup)?, side(true));
            let results: Vec<(usize, usize, Vec<f32>)> =
                test.iter().zip(pipeline.predict(&test)).map(|(row, call)| (row.item, row.class, call)).collect();
            progress.step()?;
            Ok(((pipeline, probes(&test, classes.len())), results))
        };
        let (folds, results): (Vec<_>, Vec<_>) =
            numbers.par_iter().map(run_fold).collect::<Result<Vec<_>>>()?.into_iter().unzip();

        let mut by_item: BTreeMap<(usize, usize), Vec<Vec<f32>>> = BTreeMap::new();
        results
            .into_iter()
            .flatten()
            .for_each(|(item, truth, call)| by_item.entry((item, truth)).or_default().push(call));
        let mean =
            |calls: &[Vec<f32>], class: usize| calls.iter().map(|call| call[class]).sum::<f32>() / calls.len() as f32;
        let calls: Vec<Call> = by_item
            .into_iter()
            .map(|((item, truth), calls)| Call {
                item,
                truth,
                probabilities: (0..classes.len()).map(|class| mean(&calls, class)).collect(),
            })
            .collect();
        let roc = |class: usize| {
            let scores = |is_class: bool| {
                calls
                    .iter()
                    .filter(|call| (call.truth == class) == is_class)
                    .map(|call| call.probabilities[class])
                    .collect::<Vec<_>>()
            };
            Roc::new(&scores(true), &scores(false))
        };
        let confusion = Confusion::new(classes.len(), calls.iter().map(|call| (call.truth, call.called())));
        Ok(Self {
            setup: setup.clone(),
            classes: classes.clone(),
            rocs: (0..classes.len()).map(roc).collect(),
            confusion,
            calls,
            folds,
        })
    }

    /// Each of the setup's feature sets with each of its classifiers.
    pub fn compare(tables: &[Table], items: &[Item], setup: &Setup, progress: &Progress) -> Result<Vec<Self>> {
        let mut runs = Vec::new();
        for &set in &setup.sets {
            let tables: Vec<Table> = tables.iter().map(|table| table.with_features(set.features())).collect();
            for &classifier in &setup.classifiers {
                progress.begin_round(format!("{}, {}", set.title(), classifier.title()));
                runs.push(Self::cross_validate(
                    &tables,
                    items,
                    &Setup { sets: vec![set], classifiers: vec![classifier], ..setup.clone() },
                    progress,
                )?);
            }
        }
        Ok(runs)
    }

    pub fn figures(&self) -> [(&'static str, f64); 5] {
        let auc = self.rocs.iter().map(Roc::auc).sum::<f64>() / self.rocs.len() as f64;
        let confusion = &self.confusion;
        [
            ("accuracy", confusion.accuracy()),
            ("macc", confusion.macc()),
            ("macro_f1", confusion.macro_f(1.0)),
            ("mcc", confusion.mcc()),
            ("auc", auc),
        ]
    }

    /// What the search chose in each fold.
    pub fn searched(&self) -> Option<String> {
        let of = |(index, classifier): (usize, &Classifier)| {
            let values: Vec<String> =
                self.folds.iter().map(|(pipeline, _)| pipeline.parameters[index].to_string()).collect();
            format!("{} = {}", classifier.parameter().0, values.join(", "))
        };
        self.setup.search.then(|| {
            format!(
                "Chosen inside each training fold: {}.",
                self.setup.classifiers.iter().enumerate().map(of).collect::<Vec<_>>().join("; ")
            )
        })
    }

    /// For each feature, how much probability the true class loses when that feature is shuffled among unseen segments.
    pub fn permutation_importance(&self, progress: &Progress) -> Result<Vec<f32>> {
        let features = self.setup.features().len();
        progress.begin("Shuffling each feature", features);
        let merit = |shuffled: Option<usize>| {
            let of_fold = |(pipeline, probes): &(Pipeline, Vec<Segment>)| {
                let mut donors: Vec<&Segment> = probes.iter().collect();
                Rng::with_seed(self.setup.seed).shuffle(&mut donors);
                let mixed = |(row, donor): (&Segment, &Segment)| Segment {
                    values: (0..features).map(|i| if Some(i) == shuffled { donor } else { row }.values[i]).collect(),
                    ..*row
                };
                let rows: Vec<Segment> = probes.iter().zip(donors).map(mixed).collect();
                rows.iter()
                    .zip(pipeline.predict(&rows.iter().collect::<Vec<_>>()))
                    .map(|(row, call)| call[row.class])
                    .collect::<Vec<_>>()
            };
            stats::mean(&self.folds.iter().flat_map(of_fold).collect::<Vec<_>>())
        };
        let intact = merit(None);
        (0..features).into_par_iter().map(|feature| progress.step().map(|()| intact - merit(Some(feature)))).collect()
    }
}

/// About as many segments of each class.
fn probes(test: &[&Segment], classes: usize) -> Vec<Segment> {
    let of_class = |class: usize| {
        Rng::with_seed(0).choose_multiple(test.iter().filter(|row| row.class == class), 100usize.div_ceil(classes))
    };
    (0..classes).flat_map(of_class).map(|row| Segment { values: row.values.clone(), ..**row }).collect()
}

/// Grows the setup's forests on every trainable recording.
pub fn train_model(table: &Table, items: &[Item], setup: &Setup) -> Result<Model> {
    ensure!(setup.can_be_saved(), "only a forest or a cascade, without PCA, can be saved as a model");
    let rows = trainable(table, items);
    check(table, &rows)?;
    let question = |class: usize| match Finding::parse(&table.classes[class])? {
        Finding::Normal => None,
        Finding::Murmur => Some(Question::Murmur),
        Finding::ExtraSound => Some(Question::ExtraSound),
        Finding::Extrasystole => Some(Question::PrematureBeat),
        Finding::Artifact => Some(Question::Artifact),
        Finding::Abnormal => Some(Question::Abnormal),
    };
    let unfit = || {
        format!(
            "a model's classes must be normal and any of murmur, extra_sound, extrasystole, artifact and abnormal, not {}",
            table.classes.join(", ")
        )
    };
    ensure!(table.classes[0] == Finding::Normal.id(), unfit());

    // Trees do not care about scale, and explanations need the true values.
    let (setup, classifier) = (&Setup { scaling: false, ..setup.clone() }, setup.classifiers[0]);
    let transform = Transform::fit(&rows, setup)?;
    let training = transform.training(&rows, &table.classes, setup, classifier.most_rows());
    let normals: Vec<&[f32]> = rows.iter().filter(|row| row.class == 0).map(|row| row.values.as_slice()).collect();
    let bundled = model_file::load(model_file::DEFAULT)?;
    let borrowed = |question: Question| bundled.stage_for(question).map(|stage| bundled.stages[stage].clone());
    // Without examples of artifacts, a model would call noise normal.
    let mut stages = Vec::new();
    if training.artifact.is_none() {
        stages.extend(borrowed(Question::Artifact));
    }
    let is_flat = classifier == Classifier::Forest;
    for (class, forest) in
        classifiers::grow_forests(&training, is_flat, transform.parameter(classifier, &rows, &table.classes, setup))
    {
        stages.push(Stage {
            question: question(class).with_context(unfit)?,
            features: transform.columns.iter().map(|&column| table.features[column]).collect(),
            normal_ranges: transform.columns.iter().map(|&column| normal_range(&normals, column)).collect(),
            forest,
            calibration: Calibration::NONE,
            thresholds: [0.3, 0.5, 0.7],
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
    Ok(Model {
        name: "trained".into(),
        checksum: 0,
        description,
        segment_s: setup.segment_s,
        rule: if is_flat { Rule::Flat } else { Rule::Cascade },
        network: bundled.network,
        stages,
    })
}
