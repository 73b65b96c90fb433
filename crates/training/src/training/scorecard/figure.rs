//! The figures that a scorecard can hold, and their names in `evaluate --json`.

use std::fmt;

use crate::{heart::Class, training::metrics::Confusion};

/// One measure of a set of results.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    Overall(Overall),
    /// The mean over the classes of each one's ROC AUC against the rest.
    MeanAuc,
    /// Of telling every other class from normal.
    F2,
    /// The recordings with this label against those labelled normal.
    AgainstNormal(Class, Binary),
    /// Of finding S1 and S2.
    SoundsF1,
    HeartRateWithin5Percent,
    /// The score of the 2022 challenge.
    WeightedAccuracy,
    ArtifactRecall,
    /// Over all classes but abnormal.
    MacroF1OfFive,
    /// Over normal, murmur and artifact.
    MacroF1OfThree,
    /// Accuracy over the recordings whose label is a specific class.
    LabelAccuracy,
    ClearMurmurPrecision,
    ClearMurmurRecall,
    NormalsWithClearFinding,
    NormalsWithIrregularRhythm,
    FindingsRecall,
    FindingsPrecision,
    DiseasedAmongCalledNormal,
}

/// A figure of a confusion matrix, whatever its classes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Overall {
    Accuracy,
    Macc,
    MacroF1,
    MacroF2,
    Mcc,
}

/// A figure of one class against another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Sensitivity,
    Specificity,
    Macc,
    Auc,
    /// The share of the cases that were called normal.
    CalledNormal,
    TrueRateAt {
        false_percent: u8,
    },
    CalibrationError,
}

/// Figures with their values, in the order of printing. One that the data cannot give is left out.
pub type Figures = Vec<(Figure, f64)>;

impl Overall {
    pub const ALL: [Self; 5] = [Self::Accuracy, Self::Macc, Self::MacroF1, Self::MacroF2, Self::Mcc];

    pub fn of(self, confusion: &Confusion) -> (Figure, f64) {
        let value = match self {
            Self::Accuracy => confusion.accuracy(),
            Self::Macc => confusion.macc(),
            Self::MacroF1 => confusion.macro_f(1.0),
            Self::MacroF2 => confusion.macro_f(2.0),
            Self::Mcc => confusion.mcc(),
        };
        (Figure::Overall(self), value)
    }
}

impl Figure {
    /// Those of a classifier of any classes, in the order of a table for people.
    pub const OF_CLASSES: [Self; 6] = [
        Self::Overall(Overall::Accuracy),
        Self::Overall(Overall::Macc),
        Self::Overall(Overall::MacroF1),
        Self::F2,
        Self::Overall(Overall::Mcc),
        Self::MeanAuc,
    ];

    /// A short name for those. Any other goes by its name in the JSON.
    pub fn title(self) -> String {
        match self {
            Self::Overall(Overall::Accuracy) => "Accuracy".into(),
            Self::Overall(Overall::Macc) => "MAcc".into(),
            Self::Overall(Overall::MacroF1) => "F1".into(),
            Self::F2 => "F2".into(),
            Self::Overall(Overall::Mcc) => "MCC".into(),
            Self::MeanAuc => "AUC".into(),
            other => other.to_string(),
        }
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::AgainstNormal(class, figure) => return write!(f, "{}_{figure}", class.id()),
            Self::Overall(Overall::Accuracy) => "accuracy",
            Self::Overall(Overall::Macc) => "macc",
            Self::Overall(Overall::MacroF1) => "macro_f1",
            Self::Overall(Overall::MacroF2) => "macro_f2",
            Self::Overall(Overall::Mcc) => "mcc",
            Self::MeanAuc => "auc",
            Self::F2 => "f2",
            Self::SoundsF1 => "s1_s2_f1",
            Self::HeartRateWithin5Percent => "heart_rate_within_5pct",
            Self::WeightedAccuracy => "weighted_accuracy",
            Self::ArtifactRecall => "artifact_recall",
            Self::MacroF1OfFive => "macro_f1_5",
            Self::MacroF1OfThree => "macro_f1_3",
            Self::LabelAccuracy => "label_accuracy",
            Self::ClearMurmurPrecision => "clear_murmur_precision",
            Self::ClearMurmurRecall => "clear_murmur_recall",
            Self::NormalsWithClearFinding => "normals_with_clear_finding",
            Self::NormalsWithIrregularRhythm => "normals_with_irregular_rhythm",
            Self::FindingsRecall => "findings_recall",
            Self::FindingsPrecision => "findings_precision",
            Self::DiseasedAmongCalledNormal => "diseased_among_called_normal",
        })
    }
}

impl fmt::Display for Binary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::TrueRateAt { false_percent } => return write!(f, "tpr_at_{false_percent}pct_fpr"),
            Self::Sensitivity => "se",
            Self::Specificity => "sp",
            Self::Macc => "macc",
            Self::Auc => "auc",
            Self::CalledNormal => "called_normal",
            Self::CalibrationError => "calibration_error",
        })
    }
}
