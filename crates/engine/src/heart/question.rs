//! What a forest can be asked. Nothing matches on a [`Question`] with a wildcard, so the compiler lists every place
//! that a new one needs.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::{Class, Finding, pooling::Pooling, refusal::Refusal};

/// What one forest is asked. Stored by position: add new ones at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, VariantArray)]
pub enum Question {
    Artifact,
    SystolicMurmur,
    DiastolicMurmur,
    PrematureBeat,
    /// S3 or S4, in models that do not tell them apart.
    ExtraSound,
    Abnormal,
    /// A murmur in either phase, in models that do not tell them apart.
    Murmur,
    /// A heartbeat, but too unclear to rule a murmur out.
    PoorSignal,
    S3,
    S4,
    Click,
    SplitS2,
    IrregularRhythm,
    /// The recorder kept S1 and S2, but not the band in which murmurs lie.
    BandMissing,
    /// One of the model's own classes against its others.
    OwnClass,
}

/// What follows from a yes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Heard(Finding),
    /// One of two findings. The levels say which.
    Either(Finding, Finding),
    Refused(Refusal),
    /// A vote for one of the model's own classes.
    Vote,
}

impl Question {
    pub fn about(finding: Finding) -> Self {
        match finding {
            Finding::SystolicMurmur => Self::SystolicMurmur,
            Finding::DiastolicMurmur => Self::DiastolicMurmur,
            Finding::Abnormal => Self::Abnormal,
            Finding::IrregularRhythm => Self::IrregularRhythm,
            Finding::PrematureBeats => Self::PrematureBeat,
            Finding::S3 => Self::S3,
            Finding::S4 => Self::S4,
            Finding::Click => Self::Click,
            Finding::SplitS2 => Self::SplitS2,
        }
    }

    pub fn meaning(self) -> Meaning {
        match self {
            Self::Artifact => Meaning::Refused(Refusal::NoHeartbeat),
            Self::PoorSignal => Meaning::Refused(Refusal::PoorSignal),
            Self::BandMissing => Meaning::Refused(Refusal::BandMissing),
            Self::SystolicMurmur => Meaning::Heard(Finding::SystolicMurmur),
            Self::DiastolicMurmur => Meaning::Heard(Finding::DiastolicMurmur),
            Self::Abnormal => Meaning::Heard(Finding::Abnormal),
            Self::IrregularRhythm => Meaning::Heard(Finding::IrregularRhythm),
            Self::PrematureBeat => Meaning::Heard(Finding::PrematureBeats),
            Self::S3 => Meaning::Heard(Finding::S3),
            Self::S4 => Meaning::Heard(Finding::S4),
            Self::Click => Meaning::Heard(Finding::Click),
            Self::SplitS2 => Meaning::Heard(Finding::SplitS2),
            Self::Murmur => Meaning::Either(Finding::SystolicMurmur, Finding::DiastolicMurmur),
            Self::ExtraSound => Meaning::Either(Finding::S3, Finding::S4),
            Self::OwnClass => Meaning::Vote,
        }
    }

    /// The findings that a yes can stand for.
    pub fn findings(self) -> Vec<Finding> {
        match self.meaning() {
            Meaning::Heard(finding) => vec![finding],
            Meaning::Either(first, second) => vec![first, second],
            Meaning::Refused(_) | Meaning::Vote => Vec::new(),
        }
    }

    pub fn class(self) -> Class {
        match self.meaning() {
            Meaning::Heard(finding) | Meaning::Either(finding, _) => finding.class(),
            Meaning::Refused(_) => Class::Artifact,
            Meaning::Vote => Class::Abnormal,
        }
    }

    /// Its key among the JSON's `answers`.
    pub fn id(self) -> &'static str {
        match self {
            Self::Artifact => "artifact",
            Self::SystolicMurmur => "systolic_murmur",
            Self::DiastolicMurmur => "diastolic_murmur",
            Self::PrematureBeat => "premature_beat",
            Self::ExtraSound => "extra_heart_sound",
            Self::Abnormal => "abnormal_sound",
            Self::Murmur => "murmur",
            Self::PoorSignal => "poor_signal",
            Self::S3 => "s3",
            Self::S4 => "s4",
            Self::Click => "click",
            Self::SplitS2 => "split_s2",
            Self::IrregularRhythm => "irregular_rhythm",
            Self::BandMissing => "band_missing",
            Self::OwnClass => "own_class",
        }
    }

    pub fn subject(self) -> &'static str {
        match self {
            Self::Artifact => "artifact",
            Self::SystolicMurmur => "systolic murmur",
            Self::DiastolicMurmur => "diastolic murmur",
            Self::PrematureBeat => "premature beat",
            Self::ExtraSound => "extra heart sound",
            Self::Abnormal => "abnormal sound",
            Self::Murmur => "murmur",
            Self::PoorSignal => "poor signal",
            Self::S3 => "S3",
            Self::S4 => "S4",
            Self::Click => "click or snap",
            Self::SplitS2 => "split S2",
            Self::IrregularRhythm => "irregular rhythm",
            Self::BandMissing => "missing murmur band",
            Self::OwnClass => "class",
        }
    }

    pub fn pooling(self) -> Pooling {
        match self {
            Self::Artifact => Pooling::Clearest,
            Self::PrematureBeat => Pooling::Worst,
            Self::OwnClass => Pooling::Mean,
            Self::SystolicMurmur | Self::DiastolicMurmur | Self::Murmur | Self::Abnormal => Pooling::AnyStretch,
            Self::ExtraSound
            | Self::PoorSignal
            | Self::S3
            | Self::S4
            | Self::Click
            | Self::SplitS2
            | Self::IrregularRhythm
            | Self::BandMissing => Pooling::HighStretch,
        }
    }
}
