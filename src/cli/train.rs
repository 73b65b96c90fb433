//! `auscult train`

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::{AllWell, lab, output};
use crate::{
    heart::model_file,
    learn::{
        dataset::{self, Loaded},
        lab::{run, table::Table},
        progress::Progress,
        rhythms::Rhythms,
        train::{self, Options},
    },
    net::Network,
    places::Places,
};

/// What `train` and `evaluate` have in common.
#[derive(clap::Args)]
pub struct Training {
    /// Manifests, or folders of labelled recordings
    #[arg(required = true, value_name = "DATASET")]
    datasets: Vec<PathBuf>,
    /// The same data and seed give the same model
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// A table of real beat intervals, from which simulated rhythms are drawn. May be given more than once
    #[arg(long, value_name = "TABLE")]
    rhythms: Vec<PathBuf>,
}

impl Training {
    pub fn options(&self, segmenter: Option<Network>) -> Result<Options> {
        Ok(Options { seed: self.seed, segmenter, rhythms: Rhythms::read(&self.rhythms)? })
    }

    /// Names each recording that cannot be read, and goes on.
    pub fn load(&self, progress: &Progress) -> Result<Loaded> {
        let loaded = dataset::load(dataset::list(&self.datasets, &Places::of_user().spare_labels())?, progress)?;
        loaded.failures.iter().for_each(|(_, message)| output::complain(message));
        Ok(loaded)
    }
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    training: Training,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// Keep this model's segmenter, and train only the forests
    #[arg(long, value_name = "NAME_OR_FILE")]
    segmenter: Option<String>,
    #[command(flatten)]
    choices: lab::Choices,
}

pub fn run(Arguments { training, output: path, segmenter, choices }: &Arguments) -> Result<AllWell> {
    let setup = choices.are_given().then(|| choices.setup(training.seed));
    if setup.as_ref().is_some_and(|setup| !setup.can_be_saved() || segmenter.is_some()) {
        super::wrong_usage(
            "of the Lab's choices, only a forest or cascade without --pca or --segmenter can be saved; try the others with evaluate",
        );
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    ensure!(folder.is_none_or(std::path::Path::is_dir), "cannot write {}: no such folder", path.display());
    let segmenter = segmenter.as_deref().map(model_file::load).transpose()?.map(|model| model.network);
    let (model, all_well) = output::with_progress(|progress| {
        let Loaded { items, failures } = training.load(progress)?;
        let model = match &setup {
            Some(setup) => run::train_model(&Table::measure(&items, setup, None, progress)?, &items, setup)?,
            None => train::train(&train::trainable(&items), &training.options(segmenter)?, progress)?,
        };
        anyhow::Ok((model, failures.is_empty()))
    })?;
    model_file::save(&model, path)?;
    output::complain(format!("wrote {}. {}", path.display(), model.description));
    Ok(all_well)
}
