//! `auscult train`

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::{AllWell, data::Training, lab_flags::Choices, output};
use crate::{
    heart::model::Model,
    lab::{self, Setup, measured::Measured, own_classes},
    model_file, models,
    net::Network,
    saving,
    training::{
        dataset::{self, Loaded, Vocabulary},
        progress::Progress,
        rhythms::Rhythms,
        train::{self, Options},
    },
};

/// The arguments of `train`.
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
    choices: Choices,
}

pub fn run(Arguments { training, output: path, segmenter, choices }: &Arguments) -> Result<AllWell> {
    let setup = choices.are_given().then(|| choices.applied_to(Setup { seed: training.data.seed, ..Setup::default() }));
    if let Some(why) = setup.as_ref().and_then(Setup::obstacle_to_saving) {
        super::wrong_usage(&format!("these choices cannot be saved as a model: {why}; try them with lab"));
    }
    if setup.is_some() && segmenter.is_some() {
        super::wrong_usage("the Lab's choices use the bundled segmenter, so they cannot go with --segmenter");
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    ensure!(folder.is_none_or(Path::is_dir), "cannot write {}: no such folder", path.display());
    saving::check(path, saving::Kind::Model)?;
    let segmenter = match segmenter {
        Some(name) => Some(models::load(name)?.network),
        None => None,
    };
    let (model, all_well) = output::with_progress(|progress| {
        let data = training.data.load(Vocabulary::FindingsOrOwn, progress)?;
        let model = trained(&data, training, setup, segmenter, progress)?;
        output::complain_of(own_classes::turned_away(&model, &data.items));
        anyhow::Ok((model, data.failures.is_empty()))
    })?;
    model_file::save(&model, path)?;
    output::complain(format!("wrote {}. {}", path.display(), model.description));
    Ok(all_well)
}

/// `setup` holds the Lab's choices, if any were given.
fn trained(
    data: &Loaded,
    training: &Training,
    setup: Option<Setup>,
    segmenter: Option<Network>,
    progress: &Progress,
) -> Result<Model> {
    let seed = training.data.seed;
    if dataset::have_own_classes(data.entries()) {
        training.warn_if_rhythms_are_given("on a data set's own classes");
        let setup = setup.unwrap_or(Setup { seed, ..Setup::default() });
        return own_classes::Trainer::new(data, setup, segmenter, progress)?.train(|_| true);
    }
    if let Some(setup) = setup {
        training.warn_if_rhythms_are_given("with the Lab's flags");
        return lab::train_model(
            &Measured::of(&data.items, &setup, None, progress)?.first().table,
            &data.items,
            &setup,
        );
    }
    let options = Options { seed, segmenter, rhythms: Rhythms::read(&training.rhythms)? };
    train::train(&train::trainable(&data.items), &options, progress)
}
