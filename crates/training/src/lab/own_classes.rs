//! Trains models on a data set whose classes are not those that Auscult knows, as `train` and `evaluate` do.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::{
    Setup, measured,
    table::{BeatFinder, Table},
    train_model,
};
use crate::{
    heart::{
        Class,
        model::{Model, OperatingPoint},
    },
    net::Network,
    text,
    training::{
        dataset::{self, Fold, Item, Loaded},
        progress::Progress,
        train::{self, BORROWED_SEGMENTER},
    },
};

/// From one subject, a forest would learn the person and not the class.
const LEAST_SUBJECTS: usize = 2;

/// A data set's features, measured once for any number of models.
pub struct Trainer<'a> {
    items: &'a [Item],
    setup: Setup,
    /// `None` for the bundled one.
    segmenter: Option<Network>,
    table: Table,
}

impl<'a> Trainer<'a> {
    pub fn new(data: &'a Loaded, setup: Setup, segmenter: Option<Network>, progress: &Progress) -> Result<Self> {
        check_subjects(data)?;
        let finder = segmenter.clone().map_or_else(measured::bundled_finder, BeatFinder::Ours);
        let table = Table::measure(&data.items, &setup, &finder, progress)?;
        Ok(Self { items: &data.items, setup, segmenter, table })
    }

    /// Recordings that are kept for testing are left out in any case.
    pub fn train(&self, is_trained_on: impl Fn(&Item) -> bool) -> Result<Model> {
        let mut table = self.table.narrowed(&self.setup);
        table.segments.retain(|row| is_trained_on(&self.items[row.item]));
        let model = train_model(&table, self.items, &self.setup)?;
        Ok(match &self.segmenter {
            Some(network) => Model { network: network.clone(), ..model },
            None => Model { description: format!("{} {BORROWED_SEGMENTER}", model.description), ..model },
        })
    }
}

fn check_subjects(data: &Loaded) -> Result<()> {
    let labels: BTreeSet<&str> = data.entries().map(|entry| entry.label.as_str()).collect();
    for class in labels.into_iter().filter(|label| dataset::names_a_class(label)) {
        let entries = data.items.iter().map(|item| &item.entry);
        let subjects = dataset::subject_count(entries.filter(|entry| entry.label == class && entry.fold != Fold::Test));
        ensure!(
            subjects >= LEAST_SUBJECTS,
            "each class needs at least {LEAST_SUBJECTS} subjects to train on, but \"{class}\" has {subjects}; \
             join it to another with --classes, or leave it out"
        );
    }
    Ok(())
}

/// A warning if `model` gives no class to some of its own training sounds. A sample of them is tried.
pub fn turned_away(model: &Model, items: &[Item]) -> Option<String> {
    const MOST_TRIED: usize = 50;
    let is_heart =
        |label: &str| model.own_classes.iter().any(|class| class.name == label && class.meaning != Class::Artifact);
    let mut hearts = train::trainable(items);
    hearts.retain(|item| is_heart(&item.entry.label));
    let tried: Vec<&Item> = hearts.iter().copied().step_by(hearts.len().div_ceil(MOST_TRIED).max(1)).collect();
    let is_unclear = |item: &&&Item| item.recording.analyse(model, OperatingPoint::default()).verdict.is_unclear();
    let unclear: Vec<&&Item> = tried.par_iter().filter(is_unclear).collect();
    Some(format!(
        "The model hears no clear heartbeat in {} of {} tried, such as {}. It calls such sounds an artifact, whatever \
         their class.",
        unclear.len(),
        text::count(tried.len(), "training recording"),
        unclear.first()?.entry.path.display()
    ))
}
