//! The scorecard of a model with classes of its own.

use std::collections::BTreeSet;

use super::{ClassScore, Details, Figure, Figures, Outcome, Overall, Scorecard, calls_by_label, intervals};
use crate::training::{
    dataset,
    metrics::{self, Confusion, Roc},
};

impl Scorecard {
    /// The labels must be spelled as the model's classes are.
    pub fn of_own_classes(outcomes: &[&Outcome]) -> Self {
        let figures = figures(outcomes);
        let details = Details {
            with_specific_label: 0,
            without_result: outcomes.iter().filter(|outcome| outcome.verdict.is_none()).count(),
            intervals: intervals(outcomes, &figures, self::figures),
            classes: Tally::of(outcomes).scores,
            groups: Vec::new(),
        };
        Self { recordings: outcomes.len(), figures, confusion: calls_by_label(outcomes), details: Some(details) }
    }
}

/// The results of the recordings whose label is a class.
struct Tally {
    /// Its last column is for any other call: a class that is nobody's label, a refusal, or no result.
    confusion: Confusion,
    scores: Vec<ClassScore>,
}

impl Tally {
    fn of(outcomes: &[&Outcome]) -> Self {
        let mut classed = outcomes.to_vec();
        classed.retain(|outcome| dataset::names_a_class(&outcome.entry.label));
        let labels: BTreeSet<&str> = classed.iter().map(|outcome| outcome.entry.label.as_str()).collect();
        let index_of =
            |name: Option<&str>| labels.iter().position(|&label| Some(label) == name).unwrap_or(labels.len());
        let pairs = classed.iter().map(|outcome| {
            (index_of(Some(&outcome.entry.label)), index_of(outcome.verdict.map(|verdict| verdict.id())))
        });
        let confusion = Confusion::new(labels.len() + 1, pairs);

        let mut scores = Vec::new();
        for (class, &name) in labels.iter().enumerate() {
            let (own, others): (Vec<&Outcome>, Vec<&Outcome>) =
                classed.iter().partition(|outcome| outcome.entry.label == name);
            let positives = probabilities(&own, name);
            let negatives = probabilities(&others, name);
            scores.push(ClassScore {
                name: name.into(),
                recordings: own.len(),
                precision: confusion.precision(class),
                recall: confusion.recall(class),
                auc: (!others.is_empty()).then(|| Roc::new(&positives, &negatives).auc()),
                calibration_error: metrics::calibration_error(&positives, &negatives),
            });
        }
        Self { confusion, scores }
    }
}

/// The probability that each outcome gives to the class `name`.
fn probabilities(outcomes: &[&Outcome], name: &str) -> Vec<f32> {
    let probability =
        |outcome: &Outcome| Some(outcome.verdict?.votes().iter().find(|vote| vote.name == name)?.probability);
    outcomes.iter().map(|outcome| probability(outcome).unwrap_or(0.0)).collect()
}

fn figures(outcomes: &[&Outcome]) -> Figures {
    let Tally { confusion, scores } = Tally::of(outcomes);
    if scores.is_empty() {
        return Figures::new();
    }
    let mut figures = Overall::ALL.map(|figure| figure.of(&confusion)).to_vec();
    let aucs: Vec<f64> = scores.iter().filter_map(|score| score.auc).collect();
    if !aucs.is_empty() {
        figures.push((Figure::MeanAuc, aucs.iter().sum::<f64>() / aucs.len() as f64));
    }
    figures
}
