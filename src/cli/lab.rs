//! `auscult lab`, which `evaluate` also runs when it is given one of the Lab's flags.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::{Map, Value, json};

use super::{AllWell, data::Data, lab_flags::StudyFlags, output, scorecard};
use crate::{
    heart::Class,
    json::SCHEMA,
    lab::{
        name_of,
        run::{Call, Run},
        store::Record,
        study::{Design, Study},
    },
    report::{
        pages::handout,
        render::{self, Medium},
    },
    saving,
    text::{self, rounded},
    training::{dataset::Vocabulary, train::BORROWED_SEGMENTER},
};

/// The arguments of `lab`.
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub data: Data,
    /// Write each recording's result, as `analyze --json` would
    #[arg(long, value_name = "OUT.jsonl")]
    pub predictions: Option<PathBuf>,
    /// Write the runs, with their settings and figures, as pages to hand in
    #[arg(long, value_name = "OUT.pdf")]
    pub report: Option<PathBuf>,
    /// Take each fold's segmenter from an earlier `evaluate --fold-models` on the same folds
    #[arg(long, value_name = "FOLDER")]
    pub fold_segmenters: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub flags: StudyFlags,
}

pub fn run(arguments: &Arguments) -> Result<AllWell> {
    let design = arguments.flags.design();
    let mut study = Study::new(arguments.flags.setup(arguments.data.seed), design);
    if let Err(error) = study.check() {
        super::wrong_usage(&error.to_string());
    }
    if arguments.report.as_deref().is_some_and(|path| Medium::of_path(path).is_none()) {
        super::wrong_usage("the name after --report must end in .pdf or .png");
    }
    if let Some(path) = &arguments.predictions {
        saving::check(path, saving::Kind::Predictions)?;
    }
    if let Some(path) = &arguments.report {
        render::check(path)?;
    }
    if let Some(folder) = &arguments.fold_segmenters {
        study.use_fold_segmenters(folder)?;
    }
    let (loaded, outcomes) = output::with_progress(|progress| {
        let loaded = arguments.data.load(Vocabulary::Any, progress)?;
        let outcomes = study.run(&loaded.items, progress)?;
        anyhow::Ok((loaded, outcomes))
    })?;
    let runs: Vec<Run> = outcomes.into_iter().map(|outcome| outcome.run).collect();
    for caution in &runs[0].cautions {
        output::complain(caution);
    }
    // Minutes of work must not be lost to a file that cannot be written.
    let printed = output::emit(if arguments.json { as_json(design, &runs) } else { as_text(design, &runs) });
    if let Some(path) = &arguments.predictions {
        save_predictions(&runs[0], path)?;
    }
    if let Some(path) = &arguments.report {
        save_report(runs, &arguments.data.datasets, path)?;
    }
    printed?;
    Ok(loaded.failures.is_empty())
}

/// How the figures come about, and what flatters them.
fn method(runs: &[Run]) -> String {
    let setup = &runs[0].setup;
    let split = if setup.split_by_segment {
        "SPLIT BY SEGMENT: subjects leak into the test folds, so these figures are too good."
    } else {
        "Cross-validated by subject."
    };
    let method = format!("{split} Options: {}.", setup.options_title());
    if runs.iter().any(|run| run.borrows_segmenter) { format!("{method} {BORROWED_SEGMENTER}") } else { method }
}

fn as_json(design: Design, runs: &[Run]) -> String {
    let mut fields = Map::new();
    fields.insert("schema".into(), json!(SCHEMA));
    fields.insert("method".into(), json!(method(runs)));
    fields.insert("warnings".into(), json!(runs[0].cautions));
    if let Some(recipe) = runs[0].setup.recipe {
        let headline = recipe.headline();
        let study = json!({
            "credit": recipe.credit(),
            "figure": headline.figure.to_string(),
            "value": headline.value,
            "data": headline.data,
        });
        fields.insert("recipe".into(), json!(name_of(&recipe)));
        fields.insert("study".into(), study);
    }
    if design != Design::Comparison {
        fields.extend(run_as_json(&runs[0]));
    }
    if design != Design::Together {
        fields.insert("runs".into(), runs.iter().map(run_as_json).collect());
    }
    format!("{}\n", Value::from(fields))
}

fn run_as_json(run: &Run) -> Map<String, Value> {
    let mut fields = Map::new();
    fields.insert("features".into(), json!(run.setup.features_title()));
    fields.insert("classifier".into(), json!(run.setup.classifier_title()));
    fields.insert("options".into(), json!(run.setup.options_title()));
    fields.extend(scorecard::as_json(&run.scorecard()));
    if let Some(f1) = run.sounds_f1 {
        fields.insert("s1_s2_f1".into(), json!(rounded(f1, scorecard::DECIMALS)));
    }
    if let (Some(recipe), Some(card)) = (run.setup.recipe, run.published_scorecard()) {
        let mut published = Map::from_iter([("split".into(), json!(recipe.protocol().title()))]);
        // What is counted may be segments.
        for (name, value) in scorecard::as_json(&card) {
            published.insert(if name == "recordings" { "scored".into() } else { name }, value);
        }
        fields.insert("as_published".into(), published.into());
    }
    if !run.learning.is_empty() {
        fields.insert("learning_curves".into(), json!(run.learning));
    }
    fields
}

/// A line for each run, and more of the first unless it is only one of a comparison.
fn as_text(design: Design, runs: &[Run]) -> String {
    let first = &runs[0];
    let mut text = String::new();
    if let Some(recipe) = first.setup.recipe {
        text += &format!("{}\n{}\n\n", recipe.summary(), recipe.credit());
    }
    text += &format!("{}\n\n{}", method(runs), output::table(&table_of(runs)));
    if design != Design::Comparison || runs.len() == 1 {
        text += &scorecard::confusion_table("label \\ called", &first.scorecard());
        for sentence in first.searched.iter().chain(&first.against_the_study()) {
            text += &format!("{sentence}\n");
        }
    }
    for sentence in text::distinct(runs.iter().filter_map(Run::segmenter_score)) {
        text += &format!("{sentence}\n");
    }
    text
}

fn table_of(runs: &[Run]) -> Vec<Vec<String>> {
    let first = &runs[0];
    let figures: Vec<_> = first.scorecard().figures.into_iter().map(|(figure, _)| figure).collect();
    let mut header = vec!["features, classifier".to_owned()];
    header.extend(figures.iter().map(ToString::to_string));
    header.extend(first.published_figure().map(|(figure, _)| format!("{figure} as published")));
    let mut table = vec![header];
    for run in runs {
        let mut name = format!("{}, {}", run.setup.features_title(), run.setup.classifier_title());
        if run.setup.options_title() != first.setup.options_title() {
            name += &format!(" ({})", run.setup.options_title());
        }
        let card = run.scorecard();
        let mut row = vec![name];
        row.extend(figures.iter().map(|&figure| card.value(figure).map_or("-".into(), |value| format!("{value:.3}"))));
        row.extend(run.published_figure().map(|(_, value)| format!("{value:.3}")));
        table.push(row);
    }
    table
}

fn save_report(runs: Vec<Run>, datasets: &[PathBuf], path: &Path) -> Result<()> {
    let records: Vec<Record> =
        runs.into_iter().zip(1..).map(|(run, number)| Record::new(number, datasets, run)).collect();
    output::complain_of(handout::save(&records.iter().collect::<Vec<_>>(), path)?);
    Ok(())
}

fn save_predictions(run: &Run, path: &Path) -> Result<()> {
    let lines: String = run.calls.iter().map(|call| prediction_line(call, &run.classes)).collect();
    saving::save(path, saving::Kind::Predictions, lines.as_bytes()).map(drop)
}

/// In the format of `analyze --json`, without the states and segments that a Lab run does not keep.
fn prediction_line(call: &Call, classes: &[String]) -> String {
    let class = &classes[call.called()];
    let probabilities: Map<String, Value> =
        classes.iter().cloned().zip(call.probabilities.iter().map(|&p| json!(p))).collect();
    let line = json!({
        "schema": SCHEMA,
        "file": call.file,
        "duration_s": call.duration_s,
        "model": "lab",
        "finding": class,
        "screening": Class::parse(class).map(Class::screening),
        "probabilities": probabilities,
        "heart_rate_bpm": null,
        "warnings": [],
        "states": [],
        "segments": [],
    });
    format!("{line}\n")
}
