//! How the patient was placed.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::text;

/// The patient's position during a recording.
///
/// Murmurs change with posture, so takes of one site in two postures are not retakes of each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, VariantArray)]
#[serde(rename_all = "snake_case")]
pub enum Posture {
    Sitting,
    LeaningForward,
    Supine,
    LeftSide,
    Standing,
    Squatting,
}

impl Posture {
    pub const ALL: &[Self] = Self::VARIANTS;

    pub fn id(self) -> &'static str {
        match self {
            Self::LeaningForward => "leaning_forward",
            Self::LeftSide => "left_side",
            Self::Sitting | Self::Supine | Self::Standing | Self::Squatting => self.name(),
        }
    }

    /// As it stands within a sentence.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sitting => "sitting",
            Self::LeaningForward => "leaning forward",
            Self::Supine => "supine",
            Self::LeftSide => "left side",
            Self::Standing => "standing",
            Self::Squatting => "squatting",
        }
    }

    /// What else people call it, in lower case and without spaces.
    fn aliases(self) -> &'static [&'static str] {
        match self {
            Self::Sitting => &["sit", "seated", "upright"],
            Self::LeaningForward => &["lean", "leaning"],
            Self::Supine => &["sup", "lying", "recumbent"],
            Self::LeftSide => &["lld", "leftlateral", "lateral", "decubitus"],
            Self::Standing => &["stand"],
            Self::Squatting => &["squat"],
        }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let key = text::key(text);
        Self::ALL.iter().copied().find(|one| text::key(one.name()) == key || one.aliases().contains(&key.as_str()))
    }
}
