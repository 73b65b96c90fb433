//! Folders such as `train` and `test`, which divide a data set and are not its classes.

use std::collections::BTreeSet;

use super::{Entry, Fold};
use crate::text;

const TRAINING: [&str; 2] = ["train", "training"];
const HELD_OUT: [&str; 10] =
    ["val", "valid", "validate", "validation", "dev", "test", "testing", "eval", "evaluation", "holdout"];
/// What may follow such a name, as in `test_set`.
const ENDINGS: [&str; 6] = ["", "set", "data", "dataset", "split", "files"];

/// The fold of the recordings in a split of this name. A model that trained on the validation split could not be
/// judged on it, so that is held out too.
pub fn fold_of(name: &str) -> Option<Fold> {
    let key = text::key(name);
    let is_named = |split: &&str| key.strip_prefix(split).is_some_and(|ending| ENDINGS.contains(&ending));
    if TRAINING.iter().any(is_named) {
        Some(Fold::Unassigned)
    } else {
        HELD_OUT.iter().any(is_named).then_some(Fold::Test)
    }
}

/// Names the subjects who are both in and out of a held-out split, before folds are dealt.
pub fn note_on_shared_subjects(entries: &[Entry]) -> Option<String> {
    let people_in = |fold: Fold| entries.iter().filter(|entry| entry.fold == fold).map(Entry::person).collect();
    let held_out: BTreeSet<_> = people_in(Fold::Test);
    let others: BTreeSet<_> = people_in(Fold::Unassigned);
    let shared: Vec<_> = held_out.intersection(&others).collect();
    let (_, example) = shared.first()?;
    Some(format!(
        "Found {}, such as {example}, both in training and in validation or testing. None of their recordings is \
         trained on. If they are different people, give them different names.",
        text::count(shared.len(), "subject")
    ))
}
