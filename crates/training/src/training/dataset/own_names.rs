//! Class names that stay as the data set spells them.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};

use super::{
    Entry,
    known_names::{IGNORE, class_named, is_doubtful, is_understood, standard},
};
use crate::{
    heart::{Class, own_class::OwnClass},
    labels::patients::{INAUDIBLE, UNKNOWN},
    text,
};

/// Whether a label says what a recording is. The others say only that nobody could tell.
pub fn names_a_class(label: &str) -> bool {
    !["", UNKNOWN, INAUDIBLE].contains(&standard(label).as_str())
}

/// Whether entries that were listed with [`super::Vocabulary::FindingsOrOwn`] kept classes of their own.
pub fn have_own_classes<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> bool {
    let labels: BTreeSet<&str> = entries.into_iter().map(|entry| entry.label.as_str()).collect();
    let has_normal = labels.iter().any(|label| Class::parse(label) == Some(Class::Normal));
    let class_count = labels.iter().filter(|label| names_a_class(label)).count();
    !labels.iter().all(|label| is_understood(label)) || (!has_normal && class_count > 1)
}

/// The known class that one of `classes` plainly stands for among the others.
pub fn class_among(name: &str, classes: &[String]) -> Option<Class> {
    let is_beside_normal = classes.iter().any(|class| Class::parse(class) == Some(Class::Normal));
    if is_doubtful(name, is_beside_normal) { None } else { class_named(name) }
}

/// Labels that differ only in case are one class, which takes the first spelling. Known classes alone keep their ids.
pub(super) fn keep_spelling(entries: &mut [Entry]) {
    let are_all_known = entries.iter().all(|entry| is_understood(&entry.label));
    let mut spellings = BTreeMap::new();
    for entry in entries {
        let standard = standard(&entry.label);
        entry.label = if are_all_known || !names_a_class(&standard) {
            standard
        } else {
            spellings.entry(standard).or_insert(entry.label.clone()).clone()
        };
    }
}

/// Each class once, as it is first spelled.
pub(super) fn class_names(entries: &[Entry]) -> Vec<&str> {
    let mut names = BTreeMap::new();
    for entry in entries.iter().filter(|entry| names_a_class(&entry.label)) {
        names.entry(standard(&entry.label)).or_insert(entry.label.as_str());
    }
    names.into_values().collect()
}

/// Spells each label as the model spells that class.
pub(super) fn label_as_own(entries: &mut [Entry], classes: &[OwnClass]) -> Result<()> {
    let mut unknown = BTreeSet::new();
    for entry in entries {
        let label = standard(&entry.label);
        match classes.iter().find(|class| standard(&class.name) == label) {
            Some(class) => entry.label.clone_from(&class.name),
            None if names_a_class(&label) => {
                unknown.insert(entry.label.clone());
            }
            None => entry.label = label,
        }
    }
    ensure!(
        unknown.is_empty(),
        "the model's classes are {}, and it does not know {}. Say which each is with --classes NAME=CLASS, or leave \
         it out with NAME={IGNORE}",
        text::joined(classes.iter().map(|class| &class.name), ", "),
        text::joined(unknown, ", ")
    );
    Ok(())
}

pub(super) fn note_on_unclassed(entries: &[Entry]) -> Option<String> {
    let count = entries.iter().filter(|entry| !names_a_class(&entry.label)).count();
    let recordings = text::count(count, "recording");
    (count > 0).then(|| {
        format!("No class is learned or scored from {recordings} labelled {UNKNOWN}, {INAUDIBLE} or not at all.")
    })
}
