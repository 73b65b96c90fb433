//! A model: the segmenter's network, and forests that each answer one question.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Finding, features::Feature, own_class::OwnClass, question::Question};
use crate::{dsp::stats, forest::Forest, net::Network};

/// The name of the bundled model that is used unless another is chosen.
pub const DEFAULT: &str = "default";

/// The trade between missed murmurs and false alarms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum OperatingPoint {
    /// Misses the fewest murmurs, with more false alarms.
    Screening,
    /// Weighs missed murmurs against false alarms.
    #[default]
    Balanced,
    /// Raises the fewest false alarms, and misses more faint murmurs.
    Specific,
}

impl OperatingPoint {
    pub const ALL: [Self; 3] = [Self::Screening, Self::Balanced, Self::Specific];

    pub fn id(self) -> &'static str {
        match self {
            Self::Screening => "screening",
            Self::Balanced => "balanced",
            Self::Specific => "specific",
        }
    }

    /// A line for someone who has to choose.
    pub fn description(self) -> &'static str {
        match self {
            Self::Screening => "Misses the fewest murmurs, with more false alarms",
            Self::Balanced => "Weighs missed murmurs against false alarms",
            Self::Specific => "Raises the fewest false alarms, and misses more faint murmurs",
        }
    }
}

/// Platt scaling: a straight line in log odds from a forest's score to a probability.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Calibration {
    pub slope: f32,
    pub intercept: f32,
}

impl Calibration {
    pub const NONE: Self = Self { slope: 1.0, intercept: 0.0 };

    pub fn log_odds(score: f32) -> f32 {
        // The margin keeps a score of 0 or 1 finite.
        ((score + 0.005) / (1.005 - score)).ln()
    }

    pub fn probability(self, score: f32) -> f32 {
        stats::sigmoid(self.slope * Self::log_odds(score) + self.intercept)
    }
}

/// One question's forest, and how its score is read.
#[derive(Clone, Debug)]
pub struct Stage {
    pub question: Question,
    pub features: Vec<&'static Feature>,
    /// Each feature's 5th and 95th percentile in the normal training recordings, or in those of its own class.
    pub normal_ranges: Vec<[f32; 2]>,
    pub forest: Forest,
    pub calibration: Calibration,
    /// The probability from which the answer is yes, for each operating point.
    pub thresholds: [f32; 3],
    /// The probability from which a yes is clear, and not just possible.
    pub clear_from: f32,
}

/// The probabilities from which an answer counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    pub possible: f32,
    /// At least `possible`.
    pub clear: f32,
}

impl Limits {
    pub fn word_for(self, probability: f32) -> &'static str {
        if probability >= self.clear {
            "clear"
        } else if probability >= self.possible {
            "possible"
        } else {
            "not heard"
        }
    }
}

impl Stage {
    /// Nothing is clear that is less likely than not.
    pub const LEAST_CLEAR: f32 = 0.5;

    pub fn threshold(&self, point: OperatingPoint) -> f32 {
        self.thresholds[point as usize]
    }

    pub fn limits(&self, point: OperatingPoint) -> Limits {
        let possible = self.threshold(point);
        Limits { possible, clear: self.clear_from.max(possible) }
    }

    /// A typical healthy heart: each feature in the middle of its normal range.
    pub fn healthy_values(&self) -> Vec<f32> {
        self.normal_ranges.iter().map(|&[low, high]| low.midpoint(high)).collect()
    }
}

/// How the forests' answers become a verdict.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// The first yes.
    Cascade,
    /// The likeliest answer.
    Flat,
    /// Every yes after the gate.
    List,
}

/// All that is needed to judge a recording.
#[derive(Clone, Debug)]
pub struct Model {
    /// A bundled model's name, or the path that it was loaded from.
    pub name: String,
    /// The file's checksum, which tells two models of one name apart.
    pub checksum: u32,
    pub description: String,
    /// The length of the segments that the forests judge.
    pub segment_s: f64,
    pub rule: Rule,
    pub network: Network,
    pub stages: Vec<Stage>,
    /// Empty for a model of findings.
    pub own_classes: Vec<OwnClass>,
}

impl Model {
    /// Its name without any folders.
    fn file_name(&self) -> String {
        Path::new(&self.name).file_name().map_or(self.name.clone(), |name| name.to_string_lossy().into())
    }

    pub fn version(&self) -> String {
        format!("{} ({:08x})", self.file_name(), self.checksum)
    }

    /// Its name, unless it is the default model. Any other model's findings must not pass for the default's.
    pub fn name_if_other(&self) -> Option<String> {
        (self.name != DEFAULT).then(|| self.file_name())
    }

    pub fn stage_for(&self, question: Question) -> Option<usize> {
        self.stages.iter().position(|stage| stage.question == question)
    }

    pub fn has_own_classes(&self) -> bool {
        !self.own_classes.is_empty()
    }

    /// The own class that the forest of `stage` votes for.
    pub fn own_class_of(&self, stage: usize) -> Option<&OwnClass> {
        self.own_classes.iter().find(|own_class| own_class.stage == stage)
    }

    /// Whether it declines to call a sound normal that could hide a murmur. Models of format 1 keep their findings.
    pub fn withholds_normal(&self) -> bool {
        self.stage_for(Question::BandMissing).is_some()
    }

    /// Every finding that this model can report.
    pub fn listens_for(&self) -> Vec<Finding> {
        let mut findings: Vec<Finding> = self.stages.iter().flat_map(|stage| stage.question.findings()).collect();
        findings.sort();
        findings.dedup();
        findings
    }
}
