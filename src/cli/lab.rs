//! The Lab's choices as flags of `train` and `evaluate`.

use std::path::Path;

use anyhow::Result;
use clap::ValueEnum;
use serde_json::{Map, Value, json};

use super::output;
use crate::{
    heart::Finding,
    learn::{
        dataset::Item,
        lab::{Balancing, Classifier, FeatureSet, Setup, run::Run},
    },
    report::json::SCHEMA,
    text::rounded,
};

pub const HEADING: &str = "Lab (any of these replaces the standard recipe)";

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = HEADING)]
pub struct Choices {
    /// Feature sets, separated by commas [default: ours]
    #[arg(long, value_enum, value_delimiter = ',')]
    features: Vec<FeatureSet>,
    /// A classifier, or several for a soft vote [default: forest]
    #[arg(long, value_enum, value_delimiter = ',')]
    classifier: Vec<Classifier>,
    /// The length of a segment, 1 to 10 [default: 3]
    #[arg(long, value_name = "SECONDS", value_parser = within(Setup::SEGMENT_S))]
    segment: Option<f64>,
    /// How unequal classes are treated [default: weights]
    #[arg(long, value_enum)]
    balance: Option<Balancing>,
    /// Drop features whose Spearman correlation with a kept one is above this
    #[arg(long, value_name = "R", value_parser = within(0.0..=1.0))]
    max_correlation: Option<f64>,
    /// Do not scale the features to equal spread
    #[arg(long)]
    no_scaling: bool,
    /// Keep this many principal components
    #[arg(long, value_name = "N")]
    pca: Option<std::num::NonZeroUsize>,
    /// Try three values of the classifier's main parameter inside the training data
    #[arg(long)]
    search: bool,
}

fn within(range: std::ops::RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        text.parse().ok().filter(|number| range.contains(number)).ok_or(format!(
            "give a number from {} to {}",
            range.start(),
            range.end()
        ))
    }
}

impl Choices {
    pub fn are_given(&self) -> bool {
        *self != Self::default()
    }

    pub fn setup(&self, seed: u64) -> Setup {
        fn chosen<T: Ord + Copy>(given: &[T], otherwise: Vec<T>) -> Vec<T> {
            if given.is_empty() {
                otherwise
            } else {
                std::collections::BTreeSet::from_iter(given.iter().copied()).into_iter().collect()
            }
        }
        let usual = Setup::default();
        Setup {
            sets: chosen(&self.features, usual.sets),
            classifiers: chosen(&self.classifier, usual.classifiers),
            segment_s: self.segment.unwrap_or(usual.segment_s),
            redundancy: self.max_correlation.map(|limit| limit as f32),
            balancing: self.balance.unwrap_or(usual.balancing),
            scaling: !self.no_scaling,
            components: self.pca.map(usize::from),
            search: self.search,
            seed,
            split_by_segment: false,
        }
    }

    /// For a comparison, what was not chosen is everything.
    pub fn widened(&self, setup: Setup) -> Setup {
        let sets = if self.features.is_empty() { FeatureSet::value_variants().into() } else { setup.sets };
        Setup {
            sets,
            classifiers: if self.classifier.is_empty() {
                Classifier::value_variants().into()
            } else {
                setup.classifiers
            },
            ..setup
        }
    }
}

pub fn as_json(run: &Run) -> Map<String, Value> {
    let mut fields = Map::from_iter([
        ("features".into(), json!(run.setup.features_title())),
        ("classifier".into(), json!(run.setup.classifier_title())),
    ]);
    fields.insert("recordings".into(), json!(run.calls.len()));
    fields.extend(run.figures().map(|(name, value)| (name.into(), json!(rounded(value, 4)))));
    let by_class = |values: Vec<Value>| Value::from(run.classes.iter().cloned().zip(values).collect::<Map<_, _>>());
    fields.insert(
        "confusion".into(),
        by_class(run.confusion.0.iter().map(|row| by_class(row.iter().map(|&count| count.into()).collect())).collect()),
    );
    fields
}

pub fn plain(runs: &[Run]) -> String {
    let header =
        ["features, classifier"].into_iter().chain(runs[0].figures().map(|(name, _)| name)).map(String::from).collect();
    let row = |run: &Run| {
        [format!("{}, {}", run.setup.features_title(), run.setup.classifier_title())]
            .into_iter()
            .chain(run.figures().map(|(_, value)| format!("{value:.3}")))
            .collect()
    };
    let mut text = output::table(&[header].into_iter().chain(runs.iter().map(row)).collect::<Vec<_>>());
    if let [run] = runs {
        let counts = run
            .classes
            .iter()
            .zip(&run.confusion.0)
            .map(|(class, row)| [class.clone()].into_iter().chain(row.iter().map(usize::to_string)).collect());
        let header = [vec!["label \\ called".into()], run.classes.clone()].concat();
        text += &format!(
            "\n{}{}",
            output::table(&[header].into_iter().chain(counts).collect::<Vec<_>>()),
            run.searched().map(|line| line + "\n").unwrap_or_default()
        );
    }
    text
}

/// In the format of `analyze --json`, without the states and segments that a Lab run does not keep.
pub fn save_predictions(run: &Run, items: &[Item], path: &Path) -> Result<()> {
    let line = |call: &crate::learn::lab::run::Call| {
        let (item, finding) = (&items[call.item], &run.classes[call.called()]);
        let line = json!({
            "schema": SCHEMA, "file": item.entry.path.to_string_lossy(), "duration_s": item.recording.info.duration_s(), "model": "lab",
            "finding": finding, "screening": Finding::parse(finding).map(Finding::screening),
            "probabilities": run.classes.iter().cloned().zip(call.probabilities.iter().map(|&p| json!(p))).collect::<Map<_, _>>(),
            "heart_rate_bpm": null, "warnings": [], "states": [], "segments": [],
        });
        format!("{line}\n")
    };
    crate::files::save(path, run.calls.iter().map(line).collect::<String>().as_bytes())
}
