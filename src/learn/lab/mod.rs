//! The Lab's experiments: any feature sets with any classifier.

pub mod bench;
mod classifiers;
pub mod explore;
mod pipeline;
pub mod run;
pub mod table;

use clap::ValueEnum;

use crate::heart::features::{self, Feature, Group, Scope};

/// A label as words.
pub fn class_name(label: &str) -> String {
    label.replace('_', " ")
}

/// The name that the command line uses.
pub fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}

/// The line of explanation that both the command line and the window show.
pub fn help_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().and_then(|value| value.get_help().map(ToString::to_string)).unwrap_or_default()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum FeatureSet {
    /// Each phase of the beat against the others
    #[value(alias = "beat-aligned")]
    Ours,
    /// 11 statistics of amplitude, envelope, spectrum
    Classic,
    /// MFCC, chroma, constant-Q and spectral shape
    Audio,
    /// 24 durations, ratios and interval statistics
    Timing,
}

impl FeatureSet {
    pub fn title(self) -> &'static str {
        ["Beat-aligned", "Classic", "Audio", "Timing"][self as usize]
    }

    pub fn features(self) -> Vec<&'static Feature> {
        use Group::*;
        match self {
            Self::Classic => features::in_groups(&[Classic]),
            Self::Audio => features::in_groups(&[Audio]),
            Self::Timing => features::in_groups(&[Intervals]),
            // A third of the bundled model's features: enough to do as well, and few enough to browse.
            Self::Ours => {
                let is_kept = |feature: &&Feature| {
                    feature.scope == Scope::Nearby
                        && feature
                            .band_hz
                            .is_none_or(|band| [[25.0, 80.0], [80.0, 250.0], [250.0, 800.0]].contains(&band))
                };
                features::in_groups(&[Systole, Diastole, Sounds, Gallop, Timing, Quality])
                    .into_iter()
                    .filter(is_kept)
                    .chain(features::in_groups(&[Rhythm]))
                    .collect()
            }
        }
    }

    pub fn uses_segmenter(self) -> bool {
        matches!(self, Self::Ours | Self::Timing)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Classifier {
    /// Many random trees vote, for each class
    Forest,
    /// Forests asked in turn, the first of which rejects artifacts
    Cascade,
    /// One decision tree: easy to read, quick to overfit
    Tree,
    /// A weighted sum of the features
    Logistic,
    /// A support vector machine with a curved (RBF) boundary
    Svm,
    /// Treats the features as independent bell curves
    Bayes,
    /// The vote of the most similar training segments
    Knn,
    /// Small trees, each trained on the mistakes of those before
    Adaboost,
    /// Clusters found without labels, then named by their members
    Kmeans,
}

impl Classifier {
    pub fn title(self) -> &'static str {
        [
            "Forest",
            "Forest cascade",
            "Single tree",
            "Logistic regression",
            "RBF SVM",
            "Naive Bayes",
            "k nearest neighbours",
            "AdaBoost",
            "k-means",
        ][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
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
}

#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub sets: Vec<FeatureSet>,
    pub segment_s: f64,
    /// Drops each feature whose Spearman correlation with one already kept is above this.
    pub redundancy: Option<f32>,
    pub balancing: Balancing,
    pub scaling: bool,
    pub components: Option<usize>,
    /// Several make a soft vote.
    pub classifiers: Vec<Classifier>,
    pub search: bool,
    /// Puts one subject's segments on both sides of the split, to show what leakage does.
    pub split_by_segment: bool,
    pub seed: u64,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            sets: vec![FeatureSet::Ours],
            segment_s: 3.0,
            redundancy: None,
            balancing: Balancing::Weights,
            scaling: true,
            components: None,
            classifiers: vec![Classifier::Forest],
            search: false,
            split_by_segment: false,
            seed: 1,
        }
    }
}

impl Setup {
    pub const SEGMENT_S: std::ops::RangeInclusive<f64> = 1.0..=10.0;

    pub fn features(&self) -> Vec<&'static Feature> {
        self.sets.iter().flat_map(|set| set.features()).collect()
    }

    pub fn features_title(&self) -> String {
        self.sets.iter().map(|set| set.title()).collect::<Vec<_>>().join(" + ")
    }

    pub fn classifier_title(&self) -> String {
        match self.classifiers[..] {
            [one] => one.title().into(),
            _ => format!("Vote: {}", self.classifiers.iter().map(name_of).collect::<Vec<_>>().join(", ")),
        }
    }

    /// The other choices, briefly.
    pub fn options_title(&self) -> String {
        let options = [
            Some(format!("{} s", self.segment_s)),
            Some(if self.balancing == Balancing::None { "unbalanced".into() } else { name_of(&self.balancing) }),
            self.redundancy.map(|limit| format!("r ≤ {limit:.2}")),
            (!self.scaling).then(|| "unscaled".into()),
            self.components.map(|count| format!("PCA {count}")),
            self.search.then(|| "search".into()),
        ];
        options.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// Only a forest on the features themselves can be saved, because only that can be explained.
    pub fn can_be_saved(&self) -> bool {
        matches!(self.classifiers[..], [Classifier::Forest | Classifier::Cascade]) && self.components.is_none()
    }
}
