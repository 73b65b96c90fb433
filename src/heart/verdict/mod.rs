//! What the forests' answers come to: a list of what was heard, and the one finding that sums it up.

mod deciding;
mod voting;
mod words;

pub use deciding::combine;
use serde::{Deserialize, Serialize};
pub use voting::Vote;
pub use words::listened_for;

use super::{Class, Finding};

/// How surely a finding was heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Certainty {
    Clear,
    Possible,
}

impl Certainty {
    pub fn id(self) -> &'static str {
        match self {
            Self::Clear => "clear",
            Self::Possible => "possible",
        }
    }

    /// What goes before a full name.
    fn prefix(self) -> &'static str {
        match self {
            Self::Clear => "",
            Self::Possible => "possible ",
        }
    }

    /// What follows a short name.
    pub fn mark(self) -> &'static str {
        match self {
            Self::Clear => "",
            Self::Possible => "?",
        }
    }

    /// What the word means, for someone who has not met it.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Clear => "Clear: the model is seldom wrong when it is this sure.",
            Self::Possible => "Possible: too likely to pass over, but often nothing. Listen to it.",
        }
    }
}

/// An entry in the list of findings.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Heard {
    pub finding: Finding,
    pub certainty: Certainty,
    pub probability: f32,
    /// Index of the stage that said so.
    pub stage: usize,
    /// For a split S2, the time between its parts.
    pub gap_ms: Option<f32>,
}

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

/// What was heard in a segment or a recording, in brief.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    pub class: Class,
    /// Clear ones first, then the gravest first, and any that is no alarm last. Empty for an artifact.
    pub heard: Vec<Heard>,
    /// Set for an artifact.
    pub refusal: Option<Refusal>,
    /// Sums to 1.
    pub probabilities: Vec<(Class, f32)>,
    /// Each stage's probability for a yes.
    pub answers: Vec<f32>,
    /// Index of the stage that decided; `None` if no forest did.
    pub stage: Option<usize>,
    /// For each of the model's own classes. With these, `class` and `probabilities` say what the classes count as.
    pub votes: Vec<Vote>,
    /// Index of the vote that won. `None` without own classes, and for a sound that is turned away.
    pub winner: Option<usize>,
}

impl Verdict {
    pub fn probability(&self, class: Class) -> f32 {
        self.probabilities.iter().find(|(other, _)| *other == class).map_or(0.0, |&(_, p)| p)
    }

    /// Whether there is no heartbeat here that is clear enough to measure.
    pub fn is_unclear(&self) -> bool {
        self.refusal.is_some_and(Refusal::doubts_the_beats)
    }

    /// Whether there is a heartbeat with nothing unusual in it, which still cannot be called normal.
    pub fn is_withheld(&self) -> bool {
        self.refusal.is_some() && !self.is_unclear()
    }

    /// Whether that is the finding, or would be if a graver finding were not there too.
    pub fn includes(&self, class: Class) -> bool {
        self.class == class || self.heard.iter().any(|heard| heard.finding.is_alarm() && heard.finding.class() == class)
    }

    /// Whether findings were listened for, and no alarm was heard. A model with its own classes listens for none.
    pub fn is_cleared(&self) -> bool {
        self.class == Class::Normal && self.votes.is_empty()
    }

    pub fn has_alarm(&self) -> bool {
        self.heard.iter().any(|heard| heard.finding.is_alarm())
    }

    /// The entry that the explanation of the finding is about.
    pub fn deciding(&self) -> Option<&Heard> {
        self.heard.iter().find(|heard| Some(heard.stage) == self.stage)
    }

    /// Whether the finding rests on possible findings alone, or on a class that is less likely than not.
    pub fn is_doubtful(&self) -> bool {
        if let Some(own_class) = self.own_class() {
            return own_class.certainty() == Certainty::Possible;
        }
        self.heard.first().is_some_and(|first| first.finding.is_alarm() && first.certainty == Certainty::Possible)
    }
}
