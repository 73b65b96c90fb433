//! What can be heard in a heart. One recording may have several of these at once.
//!
//! Nothing matches on a [`Finding`] with a wildcard, so the compiler lists every place that a new one needs.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::{Class, State};

/// An entry in the list of findings. The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, VariantArray)]
pub enum Finding {
    SystolicMurmur,
    DiastolicMurmur,
    /// Only from models of normal against abnormal.
    Abnormal,
    IrregularRhythm,
    PrematureBeats,
    S3,
    S4,
    /// A systolic click or an opening snap.
    Click,
    SplitS2,
}

impl Finding {
    pub const ALL: &[Self] = Self::VARIANTS;

    pub fn id(self) -> &'static str {
        match self {
            Self::SystolicMurmur => "systolic_murmur",
            Self::DiastolicMurmur => "diastolic_murmur",
            Self::Abnormal => "abnormal",
            Self::IrregularRhythm => "irregular_rhythm",
            Self::PrematureBeats => "premature_beats",
            Self::S3 => "s3",
            Self::S4 => "s4",
            Self::Click => "click",
            Self::SplitS2 => "split_s2",
        }
    }

    /// As it stands within a sentence.
    pub fn name(self) -> &'static str {
        match self {
            Self::SystolicMurmur => "systolic murmur",
            Self::DiastolicMurmur => "diastolic murmur",
            Self::Abnormal => "abnormal sound",
            Self::IrregularRhythm => "irregular rhythm",
            Self::PrematureBeats => "premature beats",
            Self::S3 => "S3",
            Self::S4 => "S4",
            Self::Click => "click or snap",
            Self::SplitS2 => "split S2",
        }
    }

    /// For where there is little room.
    pub fn short_name(self) -> &'static str {
        match self {
            Self::SystolicMurmur => "sys. murmur",
            Self::DiastolicMurmur => "dia. murmur",
            Self::Abnormal => "abnormal",
            Self::IrregularRhythm => "irregular",
            Self::PrematureBeats => "premature",
            Self::S3 => "S3",
            Self::S4 => "S4",
            Self::Click => "click",
            Self::SplitS2 => "split",
        }
    }

    /// What the term means, for someone who has not met it.
    pub const fn meaning(self) -> &'static str {
        match self {
            Self::SystolicMurmur => "A rushing sound between S1 and S2.",
            Self::DiastolicMurmur => "A rushing or rumbling sound between S2 and the next S1.",
            Self::Abnormal => "A sound like those of the patients in this model's training data.",
            Self::IrregularRhythm => "Beat intervals that vary without a pattern. Only an ECG can tell the cause.",
            Self::PrematureBeats => "Beats that come early in an otherwise regular rhythm.",
            Self::S3 => "The third heart sound: a low thud soon after S2. It is common in healthy young people.",
            Self::S4 => "The fourth heart sound: a low thud just before S1.",
            Self::Click => "A short, sharp sound: a click in systole, or an opening snap just after S2.",
            Self::SplitS2 => "S2 heard as two sounds. It is common in healthy hearts, and raises no alarm.",
        }
    }

    /// The one word for a recording whose gravest finding is this.
    pub fn class(self) -> Class {
        match self {
            Self::SystolicMurmur | Self::DiastolicMurmur => Class::Murmur,
            Self::Abnormal => Class::Abnormal,
            Self::IrregularRhythm | Self::PrematureBeats => Class::Extrasystole,
            Self::S3 | Self::S4 | Self::Click => Class::ExtraSound,
            Self::SplitS2 => Class::Normal,
        }
    }

    pub fn is_alarm(self) -> bool {
        self.class() != Class::Normal
    }

    pub fn is_rhythm(self) -> bool {
        self.class() == Class::Extrasystole
    }

    /// For a murmur, the phase that it fills.
    pub fn murmur_phase(self) -> Option<State> {
        match self {
            Self::SystolicMurmur => Some(State::Systole),
            Self::DiastolicMurmur => Some(State::Diastole),
            Self::Abnormal
            | Self::IrregularRhythm
            | Self::PrematureBeats
            | Self::S3
            | Self::S4
            | Self::Click
            | Self::SplitS2 => None,
        }
    }

    pub fn from_id(text: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|finding| finding.id().eq_ignore_ascii_case(text))
    }
}
