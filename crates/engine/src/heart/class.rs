//! The one word for a recording.

use serde::{Deserialize, Serialize};

/// What data sets and labels call a recording, and what the JSON's field `finding` holds. Its findings say more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Class {
    Normal,
    Murmur,
    ExtraSound,
    Extrasystole,
    Artifact,
    /// From models of normal against abnormal, and for an own class that stands for no other class.
    Abnormal,
}

impl Class {
    pub const ALL: [Self; 6] =
        [Self::Normal, Self::Murmur, Self::ExtraSound, Self::Extrasystole, Self::Artifact, Self::Abnormal];

    pub fn id(self) -> &'static str {
        match self {
            Self::Normal => "normal",
            Self::Murmur => "murmur",
            Self::ExtraSound => "extra_sound",
            Self::Extrasystole => "extrasystole",
            Self::Artifact => "artifact",
            Self::Abnormal => "abnormal",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Normal => "Normal",
            Self::Murmur => "Murmur",
            Self::ExtraSound => "Extra heart sound",
            Self::Extrasystole => "Extrasystole",
            Self::Artifact => "Artifact",
            Self::Abnormal => "Abnormal",
        }
    }

    pub fn short_title(self) -> &'static str {
        if self == Self::ExtraSound { "Extra sound" } else { self.title() }
    }

    /// As a reviewer's decision. Two classes hold more than their names say.
    pub fn decision_title(self) -> &'static str {
        match self {
            Self::Extrasystole => "Abnormal rhythm",
            Self::Artifact => "Retake needed",
            Self::Normal | Self::Murmur | Self::ExtraSound | Self::Abnormal => self.short_title(),
        }
    }

    /// Reads our own names and those of the public data sets.
    pub fn parse(text: &str) -> Option<Self> {
        // Scoring asks this of every recording in each of its resamplings, and nearly always of an id.
        if let Some(class) = Self::ALL.into_iter().find(|class| class.id() == text) {
            return Some(class);
        }
        let key = crate::text::key(text);
        let has_that_name = |class: &Self| [class.id(), class.title()].map(crate::text::key).contains(&key);
        match key.as_str() {
            "extrahls" => Some(Self::ExtraSound),
            "extrastole" => Some(Self::Extrasystole),
            "artefact" | "noise" => Some(Self::Artifact),
            _ => Self::ALL.into_iter().find(has_that_name),
        }
    }

    /// Whether it says that something is wrong with the heart.
    pub fn is_alarm(self) -> bool {
        match self {
            Self::Normal | Self::Artifact => false,
            Self::Murmur | Self::ExtraSound | Self::Extrasystole | Self::Abnormal => true,
        }
    }

    pub fn screening(self) -> &'static str {
        match self {
            Self::Normal => "normal",
            Self::Artifact => "retake",
            Self::Murmur | Self::ExtraSound | Self::Extrasystole | Self::Abnormal => "abnormal",
        }
    }
}
