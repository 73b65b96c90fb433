//! The published figures of the heart sound challenges, computed as the project's reference scorer does.

use std::collections::BTreeMap;

use super::{
    figure::{Binary, Figure, Figures},
    outcome::{Outcome, labelled, probabilities},
};
use crate::{
    heart::{Class, Finding},
    labels::agreement::Tally,
    training::metrics::{self, Roc},
};

/// The labels that are each scored against normal.
pub const DISEASES: [Class; 2] = [Class::Murmur, Class::Abnormal];

pub fn figures(outcomes: &[&Outcome]) -> Figures {
    let mut figures = Figures::new();
    let sounds: Tally = outcomes.iter().map(|outcome| outcome.sounds).sum();
    if let Some(f1) = sounds.f1() {
        let right_rates = metrics::share(outcomes.iter().filter_map(|outcome| outcome.rate_is_right));
        figures.push((Figure::SoundsF1, f1));
        figures.push((Figure::HeartRateWithin5Percent, right_rates));
    }
    for class in DISEASES {
        figures.extend(against_normal(outcomes, class));
    }
    if let Some(accuracy) = weighted_accuracy(outcomes) {
        figures.push((Figure::WeightedAccuracy, accuracy));
    }
    figures.extend(multiclass(outcomes));
    figures.extend(named_findings(outcomes));
    figures
}

fn share_called(outcomes: &[&Outcome], class: Class) -> f64 {
    metrics::share(outcomes.iter().map(|outcome| outcome.is_called(class)))
}

/// A recording called an artifact is wrong on either side.
fn against_normal(outcomes: &[&Outcome], class: Class) -> Figures {
    let positives = labelled(outcomes, class);
    let negatives = labelled(outcomes, Class::Normal);
    if positives.is_empty() || negatives.is_empty() {
        return Figures::new();
    }
    let is_cleared = |outcome: &&Outcome| {
        outcome.class.is_some() && !outcome.is_called(class) && !outcome.is_called(Class::Artifact)
    };
    let sensitivity = share_called(&positives, class);
    let specificity = metrics::share(negatives.iter().map(is_cleared));
    let roc = Roc::new(&probabilities(&positives, class), &probabilities(&negatives, class));
    let figures = [
        (Binary::Sensitivity, sensitivity),
        (Binary::Specificity, specificity),
        (Binary::Macc, (sensitivity + specificity) / 2.0),
        (Binary::Auc, roc.auc()),
        (Binary::CalledNormal, share_called(&positives, Class::Normal)),
    ];
    figures.map(|(figure, value)| (Figure::AgainstNormal(class, figure), value)).into()
}

/// The 2022 challenge's score, in which a patient counts by their label.
fn weighted_accuracy(outcomes: &[&Outcome]) -> Option<f64> {
    let mut patients: BTreeMap<_, Vec<&Outcome>> = BTreeMap::new();
    for outcome in outcomes.iter().filter(|outcome| !outcome.entry.subject_label.is_empty()) {
        patients.entry((outcome.entry.person(), outcome.entry.subject_label.as_str())).or_default().push(outcome);
    }
    let mut earned = 0.0;
    let mut possible = 0.0;
    for ((_, label), recordings) in patients {
        let label_weight = match label {
            "Present" => 5.0,
            "Unknown" => 3.0,
            _ => 1.0,
        };
        let weight = times_drawn(&recordings) as f64 * label_weight;
        possible += weight;
        if patient_call(&recordings) == Some(label) {
            earned += weight;
        }
    }
    (possible > 0.0).then(|| earned / possible)
}

/// In the words of CirCor's labels. `None` if one of the patient's recordings could not be read.
fn patient_call(recordings: &[&Outcome]) -> Option<&'static str> {
    let any_is_called = |class: Class| recordings.iter().any(|outcome| outcome.is_called(class));
    if recordings.iter().any(|outcome| outcome.class.is_none()) {
        None
    } else if any_is_called(Class::Murmur) {
        Some("Present")
    } else if any_is_called(Class::Artifact) {
        Some("Unknown")
    } else {
        Some("Absent")
    }
}

/// A bootstrap sample lists a patient's recordings once for each time that the patient was drawn.
fn times_drawn(recordings: &[&Outcome]) -> usize {
    let mut listed = BTreeMap::new();
    for outcome in recordings {
        *listed.entry(&outcome.entry.path).or_insert(0) += 1;
    }
    listed.into_values().max().unwrap_or(1)
}

fn multiclass(outcomes: &[&Outcome]) -> Figures {
    const THREE: [Class; 3] = [Class::Normal, Class::Murmur, Class::Artifact];
    let five = &Class::ALL[..5];
    let mut figures = Figures::new();
    let artifacts = labelled(outcomes, Class::Artifact);
    if !artifacts.is_empty() {
        figures.push((Figure::ArtifactRecall, share_called(&artifacts, Class::Artifact)));
    }
    if five.iter().all(|&class| !labelled(outcomes, class).is_empty()) {
        let of_three = THREE.map(|class| labelled(outcomes, class)).concat();
        figures.push((Figure::MacroF1OfFive, macro_f1(five, outcomes)));
        figures.push((Figure::MacroF1OfThree, macro_f1(&THREE, &of_three)));
    }
    figures
}

fn macro_f1(classes: &[Class], outcomes: &[&Outcome]) -> f64 {
    classes.iter().map(|&class| f1(class, outcomes)).sum::<f64>() / classes.len() as f64
}

fn f1(class: Class, outcomes: &[&Outcome]) -> f64 {
    let truths = labelled(outcomes, class);
    // A general model's abnormal on another disease is right, and no false call of this one.
    let is_false_call = |outcome: &Outcome| {
        let is_alike = outcome.entry.class().is_some_and(|label| outcome.as_asked(label) == outcome.as_asked(class));
        outcome.is_called(class) && !is_alike
    };
    let false_calls = outcomes.iter().filter(|outcome| is_false_call(outcome)).count();
    let hits = truths.iter().filter(|outcome| outcome.is_called(class)).count();
    2.0 * hits as f64 / (truths.len() + hits + false_calls).max(1) as f64
}

/// Whether its label names one class, which "abnormal" does not. `label_accuracy` covers only such recordings.
pub(super) fn has_specific_label(outcome: &Outcome) -> bool {
    outcome.entry.class().is_some_and(|label| label != Class::Abnormal)
}

/// Figures of the list of findings. A split S2 is reported, but is no alarm.
fn named_findings(outcomes: &[&Outcome]) -> Figures {
    let mut figures = Figures::new();
    let mut add_share = |figure: Figure, flags: Vec<bool>| {
        if !flags.is_empty() {
            figures.push((figure, metrics::share(flags)));
        }
    };
    let has_clear_murmur = |outcome: &&Outcome| outcome.has_clear(|finding| finding.class() == Class::Murmur);
    let murmurs = labelled(outcomes, Class::Murmur);
    let normals = labelled(outcomes, Class::Normal);
    let is_right = |outcome: &&Outcome| outcome.entry.class().map(|label| outcome.as_asked(label)) == outcome.class;
    let specific = outcomes.iter().filter(|outcome| has_specific_label(outcome));
    add_share(Figure::LabelAccuracy, specific.map(is_right).collect());
    let called = murmurs.iter().chain(&normals).copied().filter(has_clear_murmur);
    let are_murmurs = called.map(|outcome| outcome.entry.class() == Some(Class::Murmur));
    add_share(Figure::ClearMurmurPrecision, are_murmurs.collect());
    add_share(Figure::ClearMurmurRecall, murmurs.iter().map(has_clear_murmur).collect());
    let are_alarmed = normals.iter().map(|outcome| outcome.has_clear(Finding::is_alarm));
    add_share(Figure::NormalsWithClearFinding, are_alarmed.collect());
    let are_irregular = normals.iter().map(|outcome| outcome.has(Finding::IrregularRhythm));
    add_share(Figure::NormalsWithIrregularRhythm, are_irregular.collect());
    if outcomes.iter().any(|outcome| outcome.entry.reference.is_complete()) {
        let mut found = Vec::new();
        let mut right = Vec::new();
        for outcome in outcomes {
            let listed = &outcome.entry.reference.present;
            found.extend(listed.iter().map(|&finding| outcome.has(finding)));
            let alarms = outcome.heard.iter().filter(|heard| heard.finding.is_alarm());
            right.extend(alarms.map(|heard| listed.contains(&heard.finding)));
        }
        add_share(Figure::FindingsRecall, found);
        add_share(Figure::FindingsPrecision, right);
    }
    figures
}
