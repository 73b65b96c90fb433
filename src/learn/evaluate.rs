//! Cross-validation by subject, and the scorecard for a set of results.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use rayon::prelude::*;
use serde_json::{Map, Value, json};

pub use super::referee::Outcome;
use super::{
    dataset::{self, Fold, Item},
    metrics::{self, Confusion, Roc},
    progress::Progress,
    referee::{self, Figures},
};
use crate::{
    dsp::{noise, stats},
    heart::{
        Finding,
        analysis::Analysis,
        model::{Model, OperatingPoint},
    },
    text::rounded,
};

const BOOTSTRAP_SAMPLES: usize = 500;

/// Each item's result, without the bulky feature values.
pub fn test(items: &[&Item], model: &Model, point: OperatingPoint, progress: &Progress) -> Result<Vec<Analysis>> {
    progress.begin("Testing", items.len());
    let analyse = |item: &&Item| {
        progress.step()?;
        let mut analysis = item.recording.analyse(model, point);
        analysis.segments.iter_mut().for_each(|segment| segment.values = Vec::new());
        Ok(analysis)
    };
    items.par_iter().map(analyse).collect()
}

/// The models, and for each item the index of its model with its result.
pub type Tested = (Vec<Model>, Vec<(usize, Analysis)>);

/// Tests each fold with `model_for(fold, the other folds' items)`. Items kept for testing go with the first fold.
pub fn cross_validate(
    items: &[Item],
    point: OperatingPoint,
    progress: &Progress,
    mut model_for: impl FnMut(usize, &[&Item]) -> Result<Model>,
) -> Result<Tested> {
    let number = |item: &Item| if let Fold::Number(fold) = item.entry.fold { Some(fold) } else { None };
    let folds: BTreeSet<usize> = items.iter().filter_map(number).collect();
    ensure!(
        folds.len() >= 2,
        "cross-validation needs subjects in at least two folds; to test a finished model, name it with --model"
    );
    let (mut models, mut results) = (Vec::new(), BTreeMap::new());
    for (round, &fold) in folds.iter().enumerate() {
        progress.begin_round(format!("Fold {} of {}", round + 1, folds.len()));
        let training: Vec<&Item> =
            items.iter().filter(|item| number(item).is_some_and(|other| other != fold)).collect();
        let (indices, held_out): (Vec<usize>, Vec<&Item>) =
            items.iter().enumerate().filter(|(_, item)| number(item).map_or(round == 0, |own| own == fold)).unzip();
        let model = model_for(fold, &training)?;
        results.extend(
            indices
                .into_iter()
                .zip(test(&held_out, &model, point, progress)?.into_iter().map(|analysis| (round, analysis))),
        );
        models.push(model);
    }
    Ok((models, results.into_values().collect()))
}

/// Over the recordings whose label is a finding. An unread one counts as called an artifact.
fn confusion(outcomes: &[&Outcome]) -> Confusion {
    let pair = |outcome: &&Outcome| {
        Some((outcome.entry.finding()? as usize, outcome.finding.unwrap_or(Finding::Artifact) as usize))
    };
    Confusion::new(Finding::ALL.len(), outcomes.iter().filter_map(pair))
}

fn all_figures(outcomes: &[&Outcome]) -> Figures {
    let mut figures = referee::figures(outcomes);
    let confusion = confusion(outcomes);
    let called_normal = |truth: Finding| confusion.0[truth as usize][Finding::Normal as usize] as f64;
    let diseased: f64 =
        Finding::ALL.into_iter().filter(|finding| finding.screening() == "abnormal").map(called_normal).sum();
    let general = [
        ("accuracy", confusion.accuracy()),
        ("macc", confusion.macc()),
        ("macro_f1", confusion.macro_f(1.0)),
        ("macro_f2", confusion.macro_f(2.0)),
        ("mcc", confusion.mcc()),
        ("diseased_among_called_normal", diseased / Finding::ALL.map(called_normal).iter().sum::<f64>().max(1.0)),
    ];
    figures.extend(general.map(|(name, value)| (name.into(), value)));
    for finding in [Finding::Murmur, Finding::Abnormal] {
        let [positives, negatives] = [finding, Finding::Normal]
            .map(|label| referee::labelled(outcomes, label).iter().map(|o| o.probability(finding)).collect::<Vec<_>>());
        if !positives.is_empty() && !negatives.is_empty() {
            let roc = Roc::new(&positives, &negatives);
            figures.extend([1, 5, 10, 20].map(|percent| {
                (format!("{}_tpr_at_{percent}pct_fpr", finding.id()), roc.true_rate_at(f64::from(percent) / 100.0))
            }));
            figures.push((
                format!("{}_calibration_error", finding.id()),
                metrics::calibration_error(&positives, &negatives),
            ));
        }
    }
    figures
}

/// 95 % intervals from drawing whole subjects with replacement.
fn intervals(outcomes: &[&Outcome], figures: &Figures) -> Map<String, Value> {
    let mut subjects: BTreeMap<usize, Vec<&Outcome>> = BTreeMap::new();
    for (number, outcome) in
        dataset::subject_numbers(outcomes.iter().map(|outcome| outcome.entry)).into_iter().zip(outcomes)
    {
        subjects.entry(number).or_default().push(outcome);
    }
    let resample = |index: usize| {
        let mut rng = noise::stream(0, index);
        all_figures(
            &(0..subjects.len()).flat_map(|_| &subjects[&rng.usize(..subjects.len())]).copied().collect::<Vec<_>>(),
        )
    };
    let samples: Vec<Figures> = (0..BOOTSTRAP_SAMPLES).into_par_iter().map(resample).collect();
    let interval = |name: &String| {
        let mut values: Vec<f32> =
            samples.iter().flatten().filter(|(other, _)| other == name).map(|&(_, value)| value as f32).collect();
        json!([0.025, 0.975].map(|q| rounded(stats::quantile(&mut values, q), 4)))
    };
    figures.iter().map(|(name, _)| (name.clone(), interval(name))).collect()
}

fn figures_object(recordings: usize, figures: &Figures) -> Map<String, Value> {
    [("recordings".into(), json!(recordings))]
        .into_iter()
        .chain(figures.iter().map(|(name, value)| (name.clone(), json!(rounded(*value, 4)))))
        .collect()
}

fn per_class(outcomes: &[&Outcome]) -> Map<String, Value> {
    let confusion = confusion(outcomes);
    let class = |finding: Finding| {
        let index = finding as usize;
        let scores = |is_class: bool| {
            let side = outcomes
                .iter()
                .filter(|outcome| outcome.entry.finding().is_some_and(|label| (label == finding) == is_class));
            side.map(|outcome| outcome.probability(finding)).collect::<Vec<_>>()
        };
        let (positives, negatives) = (scores(true), scores(false));
        let figures = json!({
            "recordings": positives.len(),
            "precision": rounded(confusion.precision(index), 4),
            "recall": rounded(confusion.recall(index), 4),
            "auc": (!negatives.is_empty()).then(|| rounded(Roc::new(&positives, &negatives).auc(), 4)),
            "calibration_error": rounded(metrics::calibration_error(&positives, &negatives), 4),
        });
        (!positives.is_empty()).then(|| (finding.id().to_owned(), figures))
    };
    Finding::ALL.into_iter().filter_map(class).collect()
}

/// Every figure for these outcomes, as `evaluate --json` prints it.
pub fn scorecard(outcomes: &[&Outcome]) -> Map<String, Value> {
    let figures = all_figures(outcomes);
    let mut card = figures_object(outcomes.len(), &figures);
    let mut calls: BTreeMap<&str, BTreeMap<&str, usize>> = BTreeMap::new();
    let mut groups: BTreeMap<String, Vec<&Outcome>> = BTreeMap::new();
    for outcome in outcomes {
        *calls
            .entry(&outcome.entry.label)
            .or_default()
            .entry(outcome.finding.map_or("none", Finding::id))
            .or_default() += 1;
        let traits = outcome.entry.patient.iter().flat_map(|patient| [("age", &patient.age), ("sex", &patient.sex)]);
        traits
            .filter(|(_, value)| !value.is_empty())
            .for_each(|(name, value)| groups.entry(format!("{name}: {value}")).or_default().push(outcome));
    }
    let group = |(name, members): (String, Vec<&Outcome>)| {
        (name, Value::from(figures_object(members.len(), &referee::figures(&members))))
    };
    card.insert("without_result".into(), json!(outcomes.iter().filter(|outcome| outcome.finding.is_none()).count()));
    card.insert("intervals".into(), intervals(outcomes, &figures).into());
    card.insert("confusion".into(), json!(calls));
    card.insert("classes".into(), per_class(outcomes).into());
    card.insert("groups".into(), groups.into_iter().map(group).collect::<Map<_, _>>().into());
    card
}
