//! The reasons for which a model declines to judge a sound.

use serde::{Deserialize, Serialize};

/// Why a sound is not judged.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Refusal {
    NoHeartbeat,
    PoorSignal,
    BandMissing,
    FewBeats,
    /// An own class that means normal is the likeliest, but less likely than the alarming ones together.
    Undecided,
}

impl Refusal {
    pub fn id(self) -> &'static str {
        match self {
            Self::NoHeartbeat => "no_heartbeat",
            Self::PoorSignal => "poor_signal",
            Self::BandMissing => "band_missing",
            Self::FewBeats => "few_beats",
            Self::Undecided => "undecided",
        }
    }

    /// Whether the beats themselves cannot be trusted. Otherwise their marks and rate still hold.
    pub fn doubts_the_beats(self) -> bool {
        match self {
            Self::NoHeartbeat | Self::PoorSignal => true,
            Self::BandMissing | Self::FewBeats | Self::Undecided => false,
        }
    }
}
