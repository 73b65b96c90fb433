//! `auscult evaluate`

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::{Map, Value, json};

use super::{AllWell, data::Training, lab, lab_flags::StudyFlags, output, scorecard};
use crate::{
    evaluation::{Evaluation, FoldTraining},
    heart::model::OperatingPoint,
    json::{self, Subject},
    models, saving,
    training::dataset::Vocabulary,
};

/// The arguments of `evaluate`.
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    training: Training,
    /// Test this model as it is, without training
    #[arg(long, value_name = "NAME_OR_FILE")]
    model: Option<String>,
    /// The trade between missed murmurs and false alarms [default: balanced]
    #[arg(long, value_parser = super::values::operating_point())]
    operating_point: Option<OperatingPoint>,
    /// Write each recording's result, as `analyze --json` would
    #[arg(long, value_name = "OUT.jsonl")]
    predictions: Option<PathBuf>,
    /// Keep each fold's model here as fold-N.model. One that is already there is tested, not trained again
    #[arg(long, value_name = "FOLDER", conflicts_with = "model")]
    fold_models: Option<PathBuf>,
    /// Take each fold's segmenter from an earlier --fold-models run on the same folds, and train only the forests
    #[arg(long, value_name = "FOLDER", conflicts_with = "model")]
    fold_segmenters: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    lab: StudyFlags,
}

pub fn run(arguments: &Arguments) -> Result<AllWell> {
    if arguments.lab.are_given() {
        return run_lab(arguments);
    }
    if let Some(path) = &arguments.predictions {
        saving::check(path, saving::Kind::Predictions)?;
    }
    let point = arguments.operating_point.unwrap_or_default();
    let training = FoldTraining {
        seed: arguments.training.data.seed,
        rhythm_tables: &arguments.training.rhythms,
        models: arguments.fold_models.as_deref(),
        segmenters: arguments.fold_segmenters.as_deref(),
    };
    training.create_folder()?;
    let data = &arguments.training.data;
    let evaluation = output::with_progress(|progress| match &arguments.model {
        Some(name) => {
            let model = models::load(name)?;
            Evaluation::of_model(data.load(Vocabulary::of(&model), progress)?, model, point, progress)
        }
        None => {
            let kept = training.kept_model()?;
            let vocabulary = kept.as_ref().map_or(Vocabulary::FindingsOrOwn, Vocabulary::of);
            Evaluation::cross_validate(data.load(vocabulary, progress)?, &training, point, progress)
        }
    })?;
    if evaluation.has_own_classes() {
        warn_of_unused_flags(arguments, "on a data set's own classes");
    }
    if let Some(path) = &arguments.predictions {
        save_predictions(&evaluation, point, path)?;
    }
    output::emit(if arguments.json { as_json(&evaluation, point) } else { as_text(&evaluation, point) })?;
    Ok(evaluation.data.failures.is_empty())
}

fn run_lab(arguments: &Arguments) -> Result<AllWell> {
    if arguments.model.is_some() || arguments.fold_models.is_some() {
        super::wrong_usage("the Lab's choices train anew, so they cannot go with --model or --fold-models");
    }
    warn_of_unused_flags(arguments, "with the Lab's flags");
    lab::run(&lab::Arguments {
        data: arguments.training.data.clone(),
        predictions: arguments.predictions.clone(),
        fold_segmenters: arguments.fold_segmenters.clone(),
        report: None,
        json: arguments.json,
        flags: arguments.lab.clone(),
    })
}

/// For where the likeliest class wins and nothing is simulated. `why` ends the sentence.
fn warn_of_unused_flags(arguments: &Arguments, why: &str) {
    arguments.training.warn_if_rhythms_are_given(why);
    if arguments.operating_point.is_some() {
        output::complain(format!("--operating-point has no effect {why}: the likeliest class wins."));
    }
}

fn save_predictions(evaluation: &Evaluation, point: OperatingPoint, path: &Path) -> Result<()> {
    let mut lines = String::new();
    for (item, prediction) in evaluation.data.items.iter().zip(&evaluation.predictions) {
        let subject = Subject {
            path: &item.entry.path,
            channel: item.recording.channel,
            analysis: &prediction.analysis,
            model: &evaluation.models[prediction.model],
            point,
            ecg: None,
        };
        lines += &json::line(&subject, false);
    }
    for (entry, message) in &evaluation.data.failures {
        lines += &json::error_line(&entry.path, message);
    }
    saving::save(path, saving::Kind::Predictions, lines.as_bytes()).map(drop)
}

fn as_json(evaluation: &Evaluation, point: OperatingPoint) -> String {
    let mut datasets = Map::new();
    for (dataset, card) in evaluation.scorecards_by_dataset() {
        datasets.insert(dataset, scorecard::as_json(&card).into());
    }
    let mut fields = Map::new();
    fields.insert("schema".into(), json!(json::SCHEMA));
    fields.insert("method".into(), json!(evaluation.method));
    fields.insert("operating_point".into(), json!(point));
    fields.extend(scorecard::as_json(&evaluation.scorecard()));
    fields.insert("datasets".into(), datasets.into());
    format!("{}\n", Value::from(fields))
}

fn as_text(evaluation: &Evaluation, point: OperatingPoint) -> String {
    let mut text = format!("{} Operating point: {}.\n", evaluation.method, point.id());
    for (dataset, card) in evaluation.scorecards_by_dataset() {
        text += &scorecard::as_text(&dataset, &card);
    }
    text
}
