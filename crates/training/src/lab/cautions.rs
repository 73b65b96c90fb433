//! What in a data set makes a run's figures mean less than they seem to.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    FeatureSet, Segmenter, Setup,
    hsmm::{self, Hsmm},
    pipeline,
    table::{self, Table},
};
use crate::{
    files, text,
    training::dataset::{self, Fold, Item},
};

const MOST_NAMES: usize = 3;

/// A sentence for each.
pub fn of(table: &Table, items: &[Item], setup: &Setup) -> Vec<String> {
    let measured: BTreeSet<usize> = table.segments.iter().map(|segment| segment.item).collect();
    let labels = table::classes_of(items);
    let classes: BTreeMap<&String, Option<String>> = labels.iter().zip(setup.task.classes(&labels)).collect();
    let class_of = |item: &Item| classes.get(&item.entry.label)?.as_deref();
    let mut scored = Vec::new();
    let mut unmeasured = Vec::new();
    for (index, item) in items.iter().enumerate() {
        if item.entry.fold == Fold::Test || class_of(item).is_none() {
            continue;
        }
        if measured.contains(&index) {
            scored.push(item);
        } else {
            unmeasured.push(item);
        }
    }
    let mut cautions = Vec::new();
    for class in &table.classes {
        let members: Vec<&Item> = scored.iter().copied().filter(|item| class_of(item) == Some(class)).collect();
        cautions.extend(one_subject_dominates(class, &members));
    }
    cautions.extend(left_out(&unmeasured));
    cautions.extend(files_stand_for_subjects(&scored));
    if setup.sets.contains(&FeatureSet::Demographics) && scored.iter().all(|item| item.entry.patient.is_none()) {
        cautions.push("Nothing is known of these patients, so the demographics add nothing.".into());
    }
    if setup.two_stages && pipeline::second_stage_without(&table.classes).is_none() {
        cautions.push("There is only one stage, because there is no artifact class with two others.".into());
    }
    if setup.segmenter_used() == Some(Segmenter::Hsmm) {
        cautions.extend(too_few_marks(items));
    }
    cautions
}

fn too_few_marks(items: &[Item]) -> Option<String> {
    let marked = items.iter().filter(|item| Hsmm::can_learn_from(item)).take(hsmm::FEWEST_RECORDINGS).count();
    if marked == hsmm::FEWEST_RECORDINGS {
        return None;
    }
    Some(
        "Too few recordings here have S1 and S2 marked, so the LR-HSMM segmenter learned from simulated hearts.".into(),
    )
}

fn one_subject_dominates(class: &str, members: &[&Item]) -> Option<String> {
    let mut counts = BTreeMap::new();
    for item in members {
        *counts.entry(item.entry.person()).or_insert(0) += 1;
    }
    let total: usize = counts.values().sum();
    let most = counts.into_values().max()?;
    if 2 * most <= total {
        return None;
    }
    Some(format!(
        "One subject holds {most} of the {total} recordings labelled {class}. While that subject is tested, there are at most {} \
         to learn from, so this class may be missed.",
        total - most
    ))
}

fn left_out(items: &[&Item]) -> Option<String> {
    if items.is_empty() {
        return None;
    }
    let mut names: Vec<String> = items.iter().take(MOST_NAMES).map(|item| files::name_of(&item.entry.path)).collect();
    if items.len() > MOST_NAMES {
        names.push("and others".into());
    }
    let count = text::count(items.len(), "recording");
    Some(format!("The figures leave out {count} too short or too silent to measure: {}.", names.join(", ")))
}

fn files_stand_for_subjects(items: &[&Item]) -> Option<String> {
    let is_named_after_file = |item: &&Item| item.entry.subject.contains(&files::stem_of(&item.entry.path));
    let subjects = dataset::subject_count(items.iter().map(|item| &item.entry));
    if subjects < items.len() || !items.iter().all(is_named_after_file) {
        return None;
    }
    Some("Each file counts as a subject of its own. If one person gave several, the figures are too good.".into())
}
