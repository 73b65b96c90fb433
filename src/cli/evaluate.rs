//! `auscult evaluate`

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use serde_json::{Map, Value, json};

use super::{AllWell, lab, output, train::Training};
use crate::{
    files,
    heart::{
        analysis::Analysis,
        model::{Model, OperatingPoint},
        model_file,
    },
    labels,
    learn::{
        dataset::{FOLDS, Item, Loaded},
        evaluate::{self, Outcome},
        lab::{Setup, run::Run, table::Table},
        progress::Progress,
        train,
    },
    net::Network,
    report::json::{self, Subject},
};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    training: Training,
    /// Test this model as it is, without training
    #[arg(long, value_name = "NAME_OR_FILE")]
    model: Option<String>,
    /// The trade between missed murmurs and false alarms
    #[arg(long, value_enum, default_value_t)]
    operating_point: OperatingPoint,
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
    choices: lab::Choices,
    /// Split by segment, not by subject, to see how leakage flatters a score
    #[arg(long, help_heading = lab::HEADING)]
    split_by_segment: bool,
    /// Run each feature set with each classifier
    #[arg(long, help_heading = lab::HEADING, conflicts_with = "predictions")]
    compare: bool,
}

fn fold_file(folder: &Path, fold: usize) -> PathBuf {
    folder.join(format!("fold-{fold}.model"))
}

fn load(path: &Path) -> Result<Model> {
    model_file::load(&path.to_string_lossy())
}

impl Arguments {
    fn fold_model(&self, fold: usize, items: &[&Item], progress: &Progress) -> Result<Model> {
        let kept = self.fold_models.as_ref().map(|folder| fold_file(folder, fold));
        if let Some(path) = kept.as_ref().filter(|path| path.exists()) {
            return load(path);
        }
        let segmenter = self
            .fold_segmenters
            .as_ref()
            .map(|folder| load(&fold_file(folder, fold)))
            .transpose()?
            .map(|model| model.network);
        let model = train::train(items, &self.training.options(segmenter)?, progress)?;
        kept.map(|path| model_file::save(&model, &path)).transpose()?;
        Ok(Model { name: format!("fold-{fold}"), ..model })
    }

    fn predict(&self, items: &[Item], progress: &Progress) -> Result<evaluate::Tested> {
        let Some(name) = &self.model else {
            return evaluate::cross_validate(items, self.operating_point, progress, |fold, items| {
                self.fold_model(fold, items, progress)
            });
        };
        let model = model_file::load(name)?;
        let results = evaluate::test(&items.iter().collect::<Vec<_>>(), &model, self.operating_point, progress)?;
        Ok((vec![model], results.into_iter().map(|analysis| (0, analysis)).collect()))
    }

    fn method(&self, models: &[Model]) -> String {
        match &self.model {
            Some(name) => {
                format!("The model {name}, as it is. The figures hold only for subjects that it was not trained on.")
            }
            None => {
                let borrowed = models.iter().any(|model| model.description.contains(train::BORROWED_SEGMENTER));
                format!(
                    "Cross-validated by subject in {} folds. {}",
                    models.len(),
                    if borrowed { train::BORROWED_SEGMENTER } else { "" }
                )
                .trim()
                .into()
            }
        }
    }
}

fn run_lab(arguments: &Arguments) -> Result<AllWell> {
    if arguments.model.is_some() || arguments.fold_models.is_some() {
        super::wrong_usage("the Lab's choices train anew, so they cannot go with --model or --fold-models");
    }
    let chosen =
        Setup { split_by_segment: arguments.split_by_segment, ..arguments.choices.setup(arguments.training.seed) };
    let setup = if arguments.compare { arguments.choices.widened(chosen) } else { chosen };
    let segmenters: Vec<Option<Network>> = match &arguments.fold_segmenters {
        Some(folder) => {
            (0..FOLDS).map(|fold| Ok(Some(load(&fold_file(folder, fold))?.network))).collect::<Result<_>>()?
        }
        None => vec![None],
    };
    let (Loaded { items, failures }, runs) = output::with_progress(|progress| {
        let loaded = arguments.training.load(progress)?;
        let measure = |segmenter: &Option<Network>| Table::measure(&loaded.items, &setup, segmenter.as_ref(), progress);
        let tables: Vec<Table> = segmenters.iter().map(measure).collect::<Result<_>>()?;
        let runs = match arguments.compare {
            true => Run::compare(&tables, &loaded.items, &setup, progress)?,
            false => vec![Run::cross_validate(&tables, &loaded.items, &setup, progress)?],
        };
        anyhow::Ok((loaded, runs))
    })?;
    arguments.predictions.iter().try_for_each(|path| lab::save_predictions(&runs[0], &items, path))?;
    let split = if setup.split_by_segment {
        "SPLIT BY SEGMENT: subjects leak into the test folds, so these figures are too good."
    } else {
        "Cross-validated by subject."
    };
    let is_borrowed = segmenters.len() == 1 && setup.sets.iter().any(|set| set.uses_segmenter());
    let method = format!(
        "{split} Options: {}. {}",
        setup.options_title(),
        if is_borrowed { train::BORROWED_SEGMENTER } else { "" }
    );
    if arguments.json {
        let mut all = Map::from_iter([("schema".into(), json!(json::SCHEMA)), ("method".into(), json!(method.trim()))]);
        all.extend(if arguments.compare {
            Map::from_iter([("runs".into(), runs.iter().map(lab::as_json).collect())])
        } else {
            lab::as_json(&runs[0])
        });
        output::emit(format!("{}\n", Value::from(all)))?;
    } else {
        output::emit(format!("{}\n\n{}", method.trim(), lab::plain(&runs)))?;
    }
    Ok(failures.is_empty())
}

pub fn run(arguments: &Arguments) -> Result<AllWell> {
    if arguments.choices.are_given() || arguments.split_by_segment || arguments.compare {
        return run_lab(arguments);
    }
    if let Some(folder) = &arguments.fold_models {
        std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    }
    let (Loaded { items, failures }, (models, results)) = output::with_progress(|progress| {
        let loaded = arguments.training.load(progress)?;
        let predicted = arguments.predict(&loaded.items, progress)?;
        anyhow::Ok((loaded, predicted))
    })?;

    let mut outcomes: Vec<Outcome> = items
        .iter()
        .zip(&results)
        .map(|(item, (_, analysis))| Outcome::new(&item.entry, &item.states, Some(analysis)))
        .collect();
    for (entry, _) in &failures {
        outcomes.push(Outcome::new(
            entry,
            &entry.states.as_deref().and_then(|path| labels::read_states(path).ok()).unwrap_or_default(),
            None,
        ));
    }
    let mut by_source: BTreeMap<String, Vec<&Outcome>> = BTreeMap::new();
    outcomes
        .iter()
        .for_each(|outcome| by_source.entry(outcome.entry.source.display().to_string()).or_default().push(outcome));
    let cards: Map<String, Value> =
        by_source.into_iter().map(|(source, outcomes)| (source, evaluate::scorecard(&outcomes).into())).collect();

    let point = arguments.operating_point;
    if let Some(path) = &arguments.predictions {
        let line = |(item, (model, analysis)): (&Item, &(usize, Analysis))| {
            json::line(
                &Subject {
                    path: &item.entry.path,
                    channel: item.recording.channel,
                    analysis,
                    model: &models[*model],
                    point,
                },
                false,
            )
        };
        let errors = failures.iter().map(|(entry, message)| json::error_line(&entry.path, message));
        files::save(path, items.iter().zip(&results).map(line).chain(errors).collect::<String>().as_bytes())?;
    }
    if arguments.json {
        let mut all = Map::from_iter([
            ("schema".into(), json!(json::SCHEMA)),
            ("method".into(), json!(arguments.method(&models))),
            ("operating_point".into(), json!(point)),
        ]);
        all.extend(evaluate::scorecard(&outcomes.iter().collect::<Vec<_>>()));
        all.insert("datasets".into(), cards.into());
        output::emit(format!("{}\n", Value::from(all)))?;
    } else {
        output::emit(format!("{} Operating point: {}.\n", arguments.method(&models), point.id()))?;
        cards.iter().try_for_each(|(source, card)| output::emit(plain(source, card)))?;
    }
    Ok(failures.is_empty())
}

fn plain(source: &str, card: &Value) -> String {
    let entries = |value: &Value| value.as_object().cloned().unwrap_or_default();
    let cell = |value: &Value| {
        if let (true, Some(number)) = (value.is_f64(), value.as_f64()) {
            format!("{number:.3}")
        } else {
            value.as_u64().map_or("-".into(), |n| n.to_string())
        }
    };
    let grid = |corner: &str, rows: &Value| {
        let mut columns: Vec<String> = Vec::new();
        for name in entries(rows).values().flat_map(|row| entries(row).into_iter().map(|(name, _)| name)) {
            if !columns.contains(&name) {
                columns.push(name);
            }
        }
        let body = entries(rows)
            .into_iter()
            .map(|(name, row)| [name].into_iter().chain(columns.iter().map(|column| cell(&row[column]))).collect());
        let table: Vec<Vec<String>> =
            [[vec![corner.to_owned()], columns.clone()].concat()].into_iter().chain(body).collect();
        if table.len() > 1 { format!("\n{}", output::table(&table)) } else { String::new() }
    };
    let figure = |(name, interval): (String, Value)| {
        vec![name.clone(), cell(&card[&name]), format!("{} to {}", cell(&interval[0]), cell(&interval[1]))]
    };
    let header = ["figure", "value", "95 % interval"].map(String::from).to_vec();
    let figures = output::table(
        &[header].into_iter().chain(entries(&card["intervals"]).into_iter().map(figure)).collect::<Vec<_>>(),
    );
    let grids = [("label \\ finding", "confusion"), ("class", "classes"), ("group", "groups")]
        .map(|(corner, key)| grid(corner, &card[key]));
    format!("\n{source}: {} recordings\n\n{figures}{}", card["recordings"], grids.concat())
}
