//! The arguments that name labelled recordings.

use std::path::PathBuf;

use anyhow::Result;

use super::output;
use crate::{
    places::Places,
    text,
    training::{
        dataset::{self, Classes, Fold, Listing, Loaded, Meanings, Vocabulary},
        progress::Progress,
    },
};

/// What `train`, `evaluate` and `lab` have in common.
#[derive(clap::Args, Clone)]
pub struct Data {
    /// Manifests, or folders of labelled recordings
    #[arg(required = true, value_name = "DATASET")]
    pub datasets: Vec<PathBuf>,
    /// What the data set's class names mean, such as N=normal,AS=murmur, or new names for them. NAME=ignore leaves a class out
    #[arg(long, value_name = "NAME=MEANING")]
    classes: Vec<Meanings>,
    /// The same data and seed give the same model
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

/// What `train` and `evaluate` have in common.
#[derive(clap::Args)]
pub struct Training {
    #[command(flatten)]
    pub data: Data,
    /// A table of real beat intervals, from which simulated rhythms are drawn. May be given more than once
    #[arg(long, value_name = "TABLE")]
    pub rhythms: Vec<PathBuf>,
}

impl Training {
    /// For where no rhythm is simulated. `why` ends the sentence.
    pub fn warn_if_rhythms_are_given(&self, why: &str) {
        if !self.rhythms.is_empty() {
            output::complain(format!("--rhythms has no effect {why}."));
        }
    }
}

impl Data {
    /// Names each recording that cannot be read, and goes on.
    pub fn load(&self, vocabulary: Vocabulary, progress: &Progress) -> Result<Loaded> {
        let meanings: Vec<_> = self.classes.iter().flat_map(|given| given.0.clone()).collect();
        let classes = Classes { meanings: &meanings, vocabulary };
        let Listing { entries, notes } = dataset::list_as(&self.datasets, &Places::of_user().spare_labels(), classes)?;
        for note in notes {
            output::complain(note);
        }
        let held_out = entries.iter().filter(|entry| entry.fold == Fold::Test).count();
        if (1..entries.len()).contains(&held_out) {
            let recordings = text::count(entries.len(), "recording");
            output::complain(format!(
                "Of {recordings}, {held_out} are kept for validation or testing, and never trained on."
            ));
        }
        let loaded = dataset::load(entries, progress)?;
        for (_, message) in &loaded.failures {
            output::complain(message);
        }
        Ok(loaded)
    }
}
