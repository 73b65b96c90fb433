//! How good a set of results is, whether a model's or a Lab run's.

mod challenges;
mod figure;
mod outcome;
mod own_classes;

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use self::{
    figure::Binary,
    outcome::{falls_under, labelled, probabilities},
};
pub use self::{
    figure::{Figure, Figures, Overall},
    outcome::Outcome,
};
use super::{
    dataset,
    metrics::{self, Confusion, Roc},
};
use crate::{
    dsp::{noise, stats},
    heart::{Class, verdict::Verdict},
};

const BOOTSTRAP_SAMPLES: usize = 500;
/// The quantiles that bound a 95 % interval.
const INTERVAL_ENDS: [f32; 2] = [0.025, 0.975];
/// The false-positive rates at which a true-positive rate is given.
const FALSE_PERCENTS: [u8; 4] = [1, 5, 10, 20];

/// Every figure of a set of results.
pub struct Scorecard {
    pub recordings: usize,
    pub figures: Figures,
    pub confusion: Vec<LabelCalls>,
    /// A Lab run has none.
    pub details: Option<Details>,
}

/// What the recordings with one label were called, and how many each time.
pub struct LabelCalls {
    pub label: String,
    pub counts: Vec<(String, usize)>,
}

/// The part of a scorecard that only a model's results give.
pub struct Details {
    /// How many recordings could not be read.
    pub without_result: usize,
    /// How many recordings `label_accuracy` covers.
    pub with_specific_label: usize,
    /// The 95 % interval of each of the scorecard's figures, in their order.
    pub intervals: Vec<[f32; 2]>,
    pub classes: Vec<ClassScore>,
    pub groups: Vec<GroupScore>,
}

/// One class against all others.
pub struct ClassScore {
    pub name: String,
    pub recordings: usize,
    pub precision: f64,
    pub recall: f64,
    /// `None` if there is no other class.
    pub auc: Option<f64>,
    pub calibration_error: f64,
}

/// The patients of one age group or sex.
pub struct GroupScore {
    /// Such as "age: Child".
    pub name: String,
    pub recordings: usize,
    pub figures: Figures,
}

impl Scorecard {
    /// Of a model's findings.
    pub fn of_outcomes(outcomes: &[&Outcome]) -> Self {
        let figures = all_figures(outcomes);
        let details = Details {
            without_result: outcomes.iter().filter(|outcome| outcome.class.is_none()).count(),
            with_specific_label: outcomes.iter().filter(|outcome| challenges::has_specific_label(outcome)).count(),
            intervals: intervals(outcomes, &figures, all_figures),
            classes: class_scores(outcomes),
            groups: group_scores(outcomes),
        };
        Self { recordings: outcomes.len(), figures, confusion: calls_by_label(outcomes), details: Some(details) }
    }

    /// Of a classifier of any classes. `aucs` has each class against the rest.
    pub fn of_classes(classes: &[String], confusion: &Confusion, aucs: &[f64]) -> Self {
        let row = |(label, counts): (&String, &Vec<usize>)| LabelCalls {
            label: label.clone(),
            counts: classes.iter().cloned().zip(counts.iter().copied()).collect(),
        };
        Self {
            recordings: confusion.0.iter().flatten().sum(),
            figures: classifier_figures(classes, confusion, aucs),
            confusion: classes.iter().zip(&confusion.0).map(row).collect(),
            details: None,
        }
    }

    pub fn value(&self, wanted: Figure) -> Option<f64> {
        self.figures.iter().find(|(figure, _)| *figure == wanted).map(|&(_, value)| value)
    }
}

/// The figures of [`Scorecard::of_classes`]. Without a normal class there is no F2.
fn classifier_figures(classes: &[String], confusion: &Confusion, aucs: &[f64]) -> Figures {
    let mean_auc = aucs.iter().sum::<f64>() / aucs.len() as f64;
    let mut figures = vec![
        Overall::Accuracy.of(confusion),
        Overall::Macc.of(confusion),
        Overall::MacroF1.of(confusion),
        Overall::Mcc.of(confusion),
        (Figure::MeanAuc, mean_auc),
    ];
    if let Some(normal) = classes.iter().position(|class| dataset::class_among(class, classes) == Some(Class::Normal)) {
        figures.push((Figure::F2, confusion.f2_against(normal)));
    }
    figures
}

/// Over the recordings whose label is a known class. An unread one counts as called an artifact.
/// Where the labels say only that a heart is abnormal, a murmur or any other disease counts as that.
/// So it does among the labels, where that is all the model says.
fn confusion(outcomes: &[&Outcome]) -> Confusion {
    let labels = outcomes.iter().filter_map(|outcome| outcome.entry.class());
    let diseases: BTreeSet<Class> = labels.filter(|&label| falls_under(label, Class::Abnormal)).collect();
    let are_general = diseases == BTreeSet::from([Class::Abnormal]);
    let is_model_general = is_model_general(outcomes);
    let pairs = outcomes.iter().filter_map(|outcome| {
        let label = scored_as(outcome.entry.class()?, is_model_general);
        let is_general = are_general || label == Class::Abnormal;
        let called = if is_general && outcome.is_called(Class::Abnormal) {
            Class::Abnormal
        } else {
            outcome.class.unwrap_or(Class::Artifact)
        };
        Some((label as usize, called as usize))
    });
    Confusion::new(Class::ALL.len(), pairs)
}

/// An unread recording cannot tell.
fn is_model_general(outcomes: &[&Outcome]) -> bool {
    outcomes.iter().any(|outcome| outcome.is_general)
}

/// The row of [`confusion`] that holds the recordings with this `label`.
fn scored_as(label: Class, is_model_general: bool) -> Class {
    if is_model_general && label.is_alarm() { Class::Abnormal } else { label }
}

fn all_figures(outcomes: &[&Outcome]) -> Figures {
    let confusion = confusion(outcomes);
    let mut figures = challenges::figures(outcomes);
    let mut overall = Overall::ALL.map(|figure| figure.of(&confusion)).to_vec();
    overall.push((Figure::DiseasedAmongCalledNormal, diseased_among_called_normal(&confusion)));
    // Where no label is a known class, these have no value, and zero would read as all wrong.
    let has_known_classes = outcomes.iter().any(|outcome| outcome.entry.class().is_some());
    figures
        .extend(overall.into_iter().map(|(figure, value)| (figure, if has_known_classes { value } else { f64::NAN })));
    for class in challenges::DISEASES {
        figures.extend(probability_figures(outcomes, class));
    }
    figures
}

fn diseased_among_called_normal(confusion: &Confusion) -> f64 {
    let called_normal = |label: Class| confusion.0[label as usize][Class::Normal as usize] as f64;
    let diseases = Class::ALL.into_iter().filter(|class| class.is_alarm());
    let diseased: f64 = diseases.map(called_normal).sum();
    let all: f64 = Class::ALL.into_iter().map(called_normal).sum();
    diseased / all.max(1.0)
}

/// How well the probability of `class` tells its recordings from the normal ones.
fn probability_figures(outcomes: &[&Outcome], class: Class) -> Figures {
    let positives = probabilities(&labelled(outcomes, class), class);
    let negatives = probabilities(&labelled(outcomes, Class::Normal), class);
    let mut figures = Figures::new();
    if positives.is_empty() || negatives.is_empty() {
        return figures;
    }
    let roc = Roc::new(&positives, &negatives);
    for false_percent in FALSE_PERCENTS {
        let true_rate = roc.true_rate_at(f64::from(false_percent) / 100.0);
        figures.push((Figure::AgainstNormal(class, Binary::TrueRateAt { false_percent }), true_rate));
    }
    let error = metrics::calibration_error(&positives, &negatives);
    figures.push((Figure::AgainstNormal(class, Binary::CalibrationError), error));
    figures
}

/// From drawing whole subjects with replacement.
fn intervals(outcomes: &[&Outcome], figures: &Figures, figures_of: fn(&[&Outcome]) -> Figures) -> Vec<[f32; 2]> {
    let numbers = dataset::subject_numbers(outcomes.iter().map(|outcome| outcome.entry));
    let mut subjects: BTreeMap<usize, Vec<&Outcome>> = BTreeMap::new();
    for (number, outcome) in numbers.into_iter().zip(outcomes) {
        subjects.entry(number).or_default().push(outcome);
    }
    let resample = |index: usize| {
        let mut rng = noise::stream(0, index);
        let mut drawn = Vec::new();
        for _ in 0..subjects.len() {
            drawn.extend(&subjects[&rng.usize(..subjects.len())]);
        }
        figures_of(&drawn)
    };
    let samples: Vec<Figures> = (0..BOOTSTRAP_SAMPLES).into_par_iter().map(resample).collect();
    figures.iter().map(|&(figure, _)| interval_of(figure, &samples)).collect()
}

/// Over the samples that give the figure.
fn interval_of(figure: Figure, samples: &[Figures]) -> [f32; 2] {
    let mut values: Vec<f32> =
        samples.iter().flatten().filter(|(other, _)| *other == figure).map(|&(_, value)| value as f32).collect();
    values.retain(|value| !value.is_nan());
    if values.is_empty() {
        return [f32::NAN; 2];
    }
    INTERVAL_ENDS.map(|quantile| stats::quantile(&mut values, quantile))
}

/// For every label, whether or not it is a known class.
fn calls_by_label(outcomes: &[&Outcome]) -> Vec<LabelCalls> {
    let mut by_label: BTreeMap<&str, BTreeMap<String, usize>> = BTreeMap::new();
    for outcome in outcomes {
        let called = outcome.verdict.map_or("none", Verdict::id);
        let counts = by_label.entry(&outcome.entry.label).or_default();
        *counts.entry(called.into()).or_default() += 1;
    }
    by_label
        .into_iter()
        .map(|(label, counts)| LabelCalls { label: label.into(), counts: counts.into_iter().collect() })
        .collect()
}

/// For each class that is some recording's label.
fn class_scores(outcomes: &[&Outcome]) -> Vec<ClassScore> {
    let confusion = confusion(outcomes);
    let mut scores = Vec::new();
    for class in Class::ALL {
        let classed = outcomes.iter().filter(|outcome| outcome.entry.class().is_some());
        let (own, others): (Vec<&Outcome>, Vec<&Outcome>) =
            classed.partition(|outcome| outcome.entry.class() == Some(class));
        if own.is_empty() {
            continue;
        }
        let positives = probabilities(&own, class);
        let negatives = probabilities(&others, class);
        let row = scored_as(class, is_model_general(outcomes));
        let recall = if row == class {
            confusion.recall(row as usize)
        } else {
            metrics::share(own.iter().map(|outcome| outcome.is_called(class)))
        };
        scores.push(ClassScore {
            name: class.id().into(),
            recordings: own.len(),
            precision: confusion.precision(row as usize),
            recall,
            auc: (!others.is_empty()).then(|| Roc::new(&positives, &negatives).auc()),
            calibration_error: metrics::calibration_error(&positives, &negatives),
        });
    }
    scores
}

fn group_scores(outcomes: &[&Outcome]) -> Vec<GroupScore> {
    let mut groups: BTreeMap<String, Vec<&Outcome>> = BTreeMap::new();
    for outcome in outcomes {
        let Some(patient) = &outcome.entry.patient else { continue };
        for (kind, value) in [("age", &patient.age), ("sex", &patient.sex)] {
            if !value.is_empty() {
                groups.entry(format!("{kind}: {value}")).or_default().push(outcome);
            }
        }
    }
    groups
        .into_iter()
        .map(|(name, members)| GroupScore { name, recordings: members.len(), figures: challenges::figures(&members) })
        .collect()
}
