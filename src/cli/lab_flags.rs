//! The Lab's choices as flags of `lab`, `train` and `evaluate`. Each one that is given overrides the recipe's.

use std::{collections::BTreeSet, ops::RangeInclusive, str::FromStr};

use crate::lab::{
    Balancing, Classifier, Components, Cutting, FeatureSet, Filter, Recipe, Segmenter, Setup, Task, study::Design,
};

const HEADING: &str = "Lab (any of these replaces the standard training)";

/// A flag that can also undo a recipe's choice, as in `--search=off`.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Switch {
    On,
    Off,
}

fn is_on(given: Option<Switch>, usual: bool) -> bool {
    given.map_or(usual, |switch| switch == Switch::On)
}

/// A value, or `off` to do without one that a recipe sets.
#[derive(Clone, Copy, PartialEq)]
struct OrOff<T>(Option<T>);

impl<T: FromStr> FromStr for OrOff<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "off" { Ok(Self(None)) } else { text.parse().map(|value| Self(Some(value))) }
    }
}

/// The edges of a filter, in hertz.
#[derive(Clone, Copy, PartialEq)]
struct Band([f32; 2]);

impl FromStr for Band {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let edge = |text: &str| text.parse().ok().filter(|hz| Filter::EDGES_HZ.contains(hz));
        let edges = text.split_once('-').and_then(|(low, high)| Some([edge(low)?, edge(high)?]));
        edges.map(Self).ok_or("give two frequencies from 1 to 990 Hz, such as 25-400, or off")
    }
}

/// The choices that `train` can save.
#[derive(clap::Args, Clone, Default, PartialEq)]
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
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    no_scaling: Option<Switch>,
    /// Keep this many principal components, or this share of the variance
    #[arg(long, value_name = "N|PERCENT%|off")]
    pca: Option<OrOff<Components>>,
    /// Try three values of the classifier's main parameter inside the training data
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    search: Option<Switch>,
}

/// The choices that only an experiment has.
#[derive(clap::Args, Clone, Default, PartialEq)]
#[command(next_help_heading = HEADING)]
struct Experimental {
    /// Start from a published system, and also test it as its study did
    #[arg(long, value_enum, value_name = "NAME")]
    recipe: Option<Recipe>,
    /// Which classes are told apart [default: all]
    #[arg(long, value_enum)]
    task: Option<Task>,
    /// Pass the sound through this sample rate: 500, 1000 or 2000 [default: 2000]
    #[arg(long, value_name = "HZ")]
    resample: Option<u32>,
    /// Pass the sound through a Butterworth filter
    #[arg(long, value_name = "LOW-HIGH|off")]
    filter: Option<OrOff<Band>>,
    /// The order of that filter, 1 to 8 [default: 4]
    #[arg(long, value_name = "N")]
    filter_order: Option<usize>,
    /// How a recording is cut [default: consecutive]
    #[arg(long, value_enum)]
    cut: Option<Cutting>,
    /// Bring each segment to a mean of 0 and a deviation of 1
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    standardise: Option<Switch>,
    /// What finds the beats [default: ours]
    #[arg(long, value_enum, value_name = "SEGMENTER")]
    beats: Option<Segmenter>,
    /// With --max-correlation, drop instead every feature that is above it with this many others
    #[arg(long, value_name = "N|off")]
    partners: Option<OrOff<usize>>,
    /// After a first classifier has found the artifacts, let a second decide among the other classes
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    two_stages: Option<Switch>,
    /// Show in --report what the run went by, on an unseen segment of each class
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "on")]
    examples: Option<Switch>,
    /// Split by segment, not by subject, to see how leakage flatters a score
    #[arg(long)]
    split_by_segment: bool,
    /// Run each feature set with each classifier
    #[arg(long, conflicts_with = "predictions")]
    compare: bool,
}

/// What is trained, and how it is cross-validated.
#[derive(clap::Args, Clone)]
pub struct StudyFlags {
    #[command(flatten)]
    choices: Choices,
    #[command(flatten)]
    experimental: Experimental,
}

fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| match text.parse() {
        Ok(number) if range.contains(&number) => Ok(number),
        _ => Err(format!("give a number from {} to {}", range.start(), range.end())),
    }
}

/// Those `given`, each once and in their declared order, or else the usual ones.
fn chosen<T: Ord + Copy>(given: &[T], usual: Vec<T>) -> Vec<T> {
    if given.is_empty() { usual } else { BTreeSet::from_iter(given).into_iter().copied().collect() }
}

impl Choices {
    pub fn are_given(&self) -> bool {
        *self != Self::default()
    }

    pub fn applied_to(&self, usual: Setup) -> Setup {
        Setup {
            sets: chosen(&self.features, usual.sets),
            classifiers: chosen(&self.classifier, usual.classifiers),
            segment_s: self.segment.unwrap_or(usual.segment_s),
            redundancy: self.max_correlation.map(|limit| limit as f32).or(usual.redundancy),
            balancing: self.balance.unwrap_or(usual.balancing),
            scaling: !is_on(self.no_scaling, !usual.scaling),
            components: self.pca.map_or(usual.components, |OrOff(components)| components),
            search: is_on(self.search, usual.search),
            ..usual
        }
    }
}

impl Experimental {
    fn applied_to(&self, usual: Setup) -> Setup {
        let mut front_end = usual.front_end;
        front_end.rate_hz = self.resample.unwrap_or(front_end.rate_hz);
        front_end.standardises = is_on(self.standardise, front_end.standardises);
        let filter = front_end.filter.unwrap_or(Filter::USUAL);
        if let Some(OrOff(band)) = self.filter {
            front_end.filter = band.map(|Band(band_hz)| Filter { band_hz, ..filter });
        } else if self.filter_order.is_some() {
            front_end.filter = Some(filter);
        }
        if let Some(filter) = &mut front_end.filter {
            filter.order = self.filter_order.unwrap_or(filter.order);
        }
        Setup {
            task: self.task.unwrap_or(usual.task),
            front_end,
            cutting: self.cut.unwrap_or(usual.cutting),
            segmenter: self.beats.unwrap_or(usual.segmenter),
            least_partners: self.partners.map_or(usual.least_partners, |OrOff(partners)| partners),
            two_stages: is_on(self.two_stages, usual.two_stages),
            examples: is_on(self.examples, usual.examples),
            split_by_segment: self.split_by_segment,
            ..usual
        }
    }
}

impl StudyFlags {
    pub fn are_given(&self) -> bool {
        self.choices.are_given() || self.experimental != Experimental::default()
    }

    /// Whoever names the features or the classifier wants that run, and not the rest of a study.
    pub fn design(&self) -> Design {
        let names_a_run = !self.choices.features.is_empty() || !self.choices.classifier.is_empty();
        if self.experimental.compare {
            Design::Comparison
        } else if self.experimental.recipe.is_some() && !names_a_run {
            Design::WholeStudy
        } else {
            Design::Together
        }
    }

    /// For a comparison, what was not chosen is all of the main ones.
    pub fn setup(&self, seed: u64) -> Setup {
        let mut usual = Setup { seed, ..self.experimental.recipe.map(Recipe::setup).unwrap_or_default() };
        if self.experimental.compare {
            usual = usual.for_comparison();
        }
        self.experimental.applied_to(self.choices.applied_to(usual))
    }
}
