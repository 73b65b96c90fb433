//! Every choice that makes an experiment, and the words for them.

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::{
    Classifier, Components, Cutting, FeatureSet, Filter, FrontEnd, Recipe, feature_set::Column, help_of, name_of,
};
use crate::{heart::Class, text, training::dataset::class_among};

/// How classes of unequal size are treated.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Balancing {
    /// The common class dominates
    None,
    /// Rare classes count for more
    Weights,
    /// Rare classes are repeated
    #[value(alias = "upsample")]
    Up,
    /// Common classes are thinned
    #[value(alias = "downsample")]
    Down,
    /// A case counts as four normal segments, as in F2
    Cases,
}

/// Which classes are told apart.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Task {
    /// Every class, as it is labelled
    All,
    /// Leaves out extra sounds and extrasystoles
    NoExtras,
    /// Normal, abnormal (any disease) and artifact
    Grouped,
}

impl Task {
    /// What each of the `labels` counts as, or `None` if it is left out.
    /// A task that makes no sense of these labels leaves them as they are.
    pub fn classes(self, labels: &[String]) -> Vec<Option<String>> {
        let class_of = |label: &String| match (self, class_among(label, labels)) {
            (Self::NoExtras, Some(Class::ExtraSound | Class::Extrasystole)) => None,
            (Self::All | Self::NoExtras, _) | (Self::Grouped, Some(Class::Normal | Class::Artifact)) => {
                Some(label.clone())
            }
            (Self::Grouped, _) => Some(Class::Abnormal.id().into()),
        };
        let classes: Vec<Option<String>> = labels.iter().map(class_of).collect();
        let lacks_normal = !labels.iter().any(|label| class_among(label, labels) == Some(Class::Normal));
        if text::distinct(classes.iter().flatten().cloned()).len() < 2 || (self == Self::Grouped && lacks_normal) {
            return labels.iter().cloned().map(Some).collect();
        }
        classes
    }
}

/// What finds the beats.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Segmenter {
    /// Auscult's network
    Ours,
    /// Logistic regression on four envelopes, with a hidden semi-Markov model
    Hsmm,
}

impl Segmenter {
    pub fn title(self) -> &'static str {
        match self {
            Self::Ours => "Auscult's",
            Self::Hsmm => "LR-HSMM",
        }
    }
}

/// Every choice that makes an experiment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    /// The study that these choices started from. Its own split is then run as well.
    pub recipe: Option<Recipe>,
    pub task: Task,
    pub front_end: FrontEnd,
    pub cutting: Cutting,
    pub segment_s: f64,
    pub segmenter: Segmenter,
    pub sets: Vec<FeatureSet>,
    /// Features whose Spearman correlation is above this are redundant.
    pub redundancy: Option<f32>,
    /// Drops each feature that is redundant with this many others. Without it, one of each redundant group is kept.
    pub least_partners: Option<usize>,
    pub balancing: Balancing,
    /// Whether the features are scaled to equal spread.
    pub scaling: bool,
    /// The principal components that stand in for the features.
    pub components: Option<Components>,
    /// Several make a soft vote.
    pub classifiers: Vec<Classifier>,
    /// Whether a second classifier, trained without artifacts, decides among the other classes.
    pub two_stages: bool,
    /// Whether each classifier's main parameter is chosen inside the training data.
    pub search: bool,
    /// Whether the run shows, for an unseen segment of each class, what it went by.
    pub examples: bool,
    /// Puts one subject's segments on both sides of the split, to show what leakage does.
    pub split_by_segment: bool,
    pub seed: u64,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            recipe: None,
            task: Task::All,
            front_end: FrontEnd::PLAIN,
            cutting: Cutting::Consecutive,
            segment_s: 3.0,
            segmenter: Segmenter::Ours,
            sets: vec![FeatureSet::Ours],
            redundancy: None,
            least_partners: None,
            balancing: Balancing::Weights,
            scaling: true,
            components: None,
            classifiers: vec![Classifier::Forest],
            two_stages: false,
            search: false,
            examples: false,
            split_by_segment: false,
            seed: 1,
        }
    }
}

impl Setup {
    pub const SEGMENT_S: RangeInclusive<f64> = 1.0..=10.0;

    /// With all of the main feature sets and classifiers, prepared alike.
    pub fn for_comparison(&self) -> Self {
        Self { sets: FeatureSet::MAIN.into(), classifiers: Classifier::MAIN.into(), examples: false, ..self.clone() }
    }

    pub fn columns(&self) -> Vec<Column> {
        self.sets.iter().flat_map(|set| set.columns()).collect()
    }

    /// The segmenter, if any feature needs beats.
    pub fn segmenter_used(&self) -> Option<Segmenter> {
        self.sets.iter().any(|set| set.uses_segmenter()).then_some(self.segmenter)
    }

    pub fn has_image(&self) -> bool {
        self.sets.contains(&FeatureSet::MelImage)
    }

    /// Fails unless the features can be measured.
    pub fn check_measuring(&self) -> Result<()> {
        let FrontEnd { rate_hz, filter, .. } = self.front_end;
        ensure!(FrontEnd::RATES_HZ.contains(&rate_hz), "the sample rate must be 500, 1000 or 2000 Hz");
        ensure!(Self::SEGMENT_S.contains(&self.segment_s), "a segment must be 1 to 10 s long");
        if let Some(Filter { order, band_hz: [low_hz, high_hz] }) = filter {
            ensure!(Filter::ORDERS.contains(&order), "the filter's order must be 1 to 8");
            ensure!(0.0 < low_hz && low_hz < high_hz, "the filter's lower edge must lie below its upper one");
            let top_hz = rate_hz as f32 / 2.0;
            ensure!(high_hz < top_hz, "at a sample rate of {rate_hz} Hz the filter must end below {top_hz} Hz");
        }
        Ok(())
    }

    /// Fails unless the choices fit together.
    pub fn check(&self) -> Result<()> {
        self.check_measuring()?;
        ensure!(!self.sets.is_empty(), "choose at least one feature set");
        ensure!(!self.classifiers.is_empty(), "choose at least one classifier");
        if self.classifiers.iter().any(|classifier| classifier.needs_image()) {
            ensure!(self.sets == [FeatureSet::MelImage], "a CNN needs the mel image as its only feature set");
        }
        if self.has_image() {
            let is_reduced = self.components.is_some() || self.redundancy.is_some();
            ensure!(!is_reduced, "the mel image has too many pixels for PCA or for dropping redundant features");
            let is_slow = self.classifiers.contains(&Classifier::Qda);
            ensure!(!is_slow, "the mel image has too many pixels for {}", Classifier::Qda.title());
        }
        Ok(())
    }

    /// Why it cannot become a model, if it cannot. A model measures the plain sound, and must explain itself.
    pub fn obstacle_to_saving(&self) -> Option<String> {
        let is_forest = matches!(self.classifiers[..], [Classifier::Forest | Classifier::Cascade]);
        if !is_forest || self.components.is_some() || self.two_stages {
            return Some(
                "only the classifiers Forest and Forest cascade, without PCA or a second stage, can give reasons"
                    .into(),
            );
        }
        if let Some(set) = self.sets.iter().find(|set| !FeatureSet::MAIN.contains(set)) {
            return Some(format!("the feature set {} is measured only in the Lab", set.title()));
        }
        let is_plain = self.front_end == FrontEnd::PLAIN && self.cutting != Cutting::Whole;
        if !is_plain || self.segmenter_used() == Some(Segmenter::Hsmm) {
            return Some("a model hears the unfiltered sound in segments, with Auscult's segmenter".into());
        }
        None
    }

    pub fn features_title(&self) -> String {
        let sets = text::joined(self.sets.iter().map(|set| set.title()), " + ");
        if self.segmenter_used() == Some(Segmenter::Hsmm) { format!("{sets} by LR-HSMM") } else { sets }
    }

    pub fn classifier_title(&self) -> String {
        const MOST_NAMED: usize = 9;
        match self.classifiers[..] {
            [one] => one.title().into(),
            ref many if many.len() > MOST_NAMED => format!("Vote of {}", many.len()),
            _ => format!("Vote: {}", text::joined(self.classifiers.iter().map(name_of), ", ")),
        }
    }

    fn cutting_title(&self) -> String {
        match self.cutting {
            Cutting::Consecutive => format!("{} s", self.segment_s),
            Cutting::Overlapping => format!("{} s overlapping", self.segment_s),
            Cutting::Whole => "whole recordings".into(),
        }
    }

    /// The other choices, briefly.
    pub fn options_title(&self) -> String {
        text::joined(self.options().into_iter().flatten(), ", ")
    }

    /// The recipe's name if there is one, and those of the other choices that differ from it or from the default.
    pub fn changes_title(&self) -> String {
        let own = self.options();
        let usual = self.recipe.map(Recipe::setup).unwrap_or_default().options();
        let mut changes = Vec::from_iter(self.recipe.as_ref().map(name_of));
        for (option, usual) in own.into_iter().zip(usual).filter(|(own, usual)| own != usual) {
            changes.extend(option.or(usual.map(|usual| format!("not {usual}"))));
        }
        changes.join(", ")
    }

    /// One for each choice, in a fixed order. `None` where nothing is done.
    fn options(&self) -> Vec<Option<String>> {
        let balancing = if self.balancing == Balancing::None { "unbalanced".into() } else { name_of(&self.balancing) };
        let FrontEnd { rate_hz, filter, standardises } = self.front_end;
        vec![
            Some(self.cutting_title()),
            Some(balancing),
            (self.task != Task::All).then(|| name_of(&self.task)),
            (rate_hz != FrontEnd::PLAIN.rate_hz).then(|| format!("at {rate_hz} Hz")),
            filter.map(|Filter { band_hz: [low, high], .. }| format!("{low}-{high} Hz")),
            self.redundancy.map(|limit| format!("r ≤ {limit:.2}")),
            standardises.then(|| "standardised".into()),
            (!self.scaling).then(|| "unscaled".into()),
            self.components.map(|components| format!("PCA {components}")),
            self.two_stages.then(|| "two stages".into()),
            self.search.then(|| "search".into()),
        ]
    }

    /// Every choice with its name, in full.
    pub fn settings(&self) -> Vec<(&'static str, String)> {
        let yes_or_no = |is_on: bool| String::from(if is_on { "Yes" } else { "No" });
        let none = || String::from("None");
        let filter = |Filter { order, band_hz: [low, high] }| format!("{low}-{high} Hz, order {order}");
        let redundancy = |limit: f32| match self.least_partners {
            Some(partners) => format!("Those above {limit:.2} with {partners} or more others"),
            None => format!("All but one of those above {limit:.2}"),
        };
        vec![
            ("Recipe", self.recipe.as_ref().map_or_else(none, name_of)),
            ("Classes", help_of(&self.task)),
            ("Sample rate", format!("{} Hz", self.front_end.rate_hz)),
            ("Filter", self.front_end.filter.map_or_else(none, filter)),
            ("Segments", text::capitalised(&self.cutting_title())),
            ("Standardised sound", yes_or_no(self.front_end.standardises)),
            ("Segmenter", self.segmenter_used().map_or("Not needed", Segmenter::title).into()),
            ("Features", self.features_title()),
            ("Dropped features", self.redundancy.map_or_else(none, redundancy)),
            ("Scaled features", yes_or_no(self.scaling)),
            ("PCA", self.components.map_or_else(none, |components| components.to_string())),
            ("Balancing", help_of(&self.balancing)),
            ("Classifier", text::joined(self.classifiers.iter().map(|classifier| classifier.title()), " + ")),
            ("Two stages", yes_or_no(self.two_stages)),
            ("Parameter search", yes_or_no(self.search)),
            ("Split", if self.split_by_segment { "By segment, which leaks" } else { "By subject" }.into()),
            ("Seed", self.seed.to_string()),
        ]
    }
}
