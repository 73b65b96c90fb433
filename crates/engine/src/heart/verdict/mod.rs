//! What the forests' answers come to: a list of what was heard, and the one class that sums it up.

mod deciding;
mod voting;
mod words;

pub use deciding::combine;
use serde::{Deserialize, Serialize};
pub use voting::Vote;
pub use words::listened_for;

use super::{Class, Finding, refusal::Refusal};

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

/// What a model makes of a sound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Judgement {
    /// A model of findings lists what it heard: clear ones first, then the gravest first, and any that is no alarm last.
    Heard(Vec<Heard>),
    /// A model of findings does not judge the sound.
    Refused(Refusal),
    /// A model with its own classes gives the sound the one at index `winner`. If that class means normal, it keeps its
    /// name and its reasons even where normal is `withheld`.
    Chosen { votes: Vec<Vote>, winner: usize, withheld: Option<Refusal> },
    /// A model with its own classes hears no heartbeat, and has no class for noise.
    Unclassed { votes: Vec<Vote> },
}

/// The judgement of a segment or a recording, with the numbers that it rests on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    pub judgement: Judgement,
    /// These sum to 1. Own classes add to the class that each counts as.
    pub probabilities: Vec<(Class, f32)>,
    /// Each stage's probability for a yes.
    pub answers: Vec<f32>,
    /// Index of the stage that decided; `None` if no forest did.
    pub stage: Option<usize>,
}

impl Verdict {
    /// The class of the first alarm in the list, or what an own class counts as. [`Self::id`] is the word to print.
    pub fn class(&self) -> Class {
        match &self.judgement {
            Judgement::Heard(heard) => heard.first().map_or(Class::Normal, |first| first.finding.class()),
            Judgement::Chosen { votes, winner, withheld: None } => votes[*winner].meaning,
            Judgement::Refused(_) | Judgement::Chosen { withheld: Some(_), .. } | Judgement::Unclassed { .. } => {
                Class::Artifact
            }
        }
    }

    /// The list of findings. Only a model of findings that judged the sound has any.
    pub fn heard(&self) -> &[Heard] {
        match &self.judgement {
            Judgement::Heard(heard) => heard,
            Judgement::Refused(_) | Judgement::Chosen { .. } | Judgement::Unclassed { .. } => &[],
        }
    }

    /// Why the class is artifact, if it is.
    pub fn refusal(&self) -> Option<Refusal> {
        match self.judgement {
            Judgement::Refused(refusal) | Judgement::Chosen { withheld: Some(refusal), .. } => Some(refusal),
            Judgement::Heard(_) | Judgement::Chosen { .. } | Judgement::Unclassed { .. } => {
                (self.class() == Class::Artifact).then_some(Refusal::NoHeartbeat)
            }
        }
    }

    /// One for each of the model's own classes. A model of findings has none.
    pub fn votes(&self) -> &[Vote] {
        match &self.judgement {
            Judgement::Chosen { votes, .. } | Judgement::Unclassed { votes } => votes,
            Judgement::Heard(_) | Judgement::Refused(_) => &[],
        }
    }

    /// The index of the own class that the sound was given.
    pub fn winner(&self) -> Option<usize> {
        match self.judgement {
            Judgement::Chosen { winner, .. } => Some(winner),
            Judgement::Heard(_) | Judgement::Refused(_) | Judgement::Unclassed { .. } => None,
        }
    }

    pub fn probability(&self, class: Class) -> f32 {
        self.probabilities.iter().find(|(other, _)| *other == class).map_or(0.0, |&(_, p)| p)
    }

    /// Whether there is no heartbeat here that is clear enough to measure.
    pub fn is_unclear(&self) -> bool {
        self.refusal().is_some_and(Refusal::doubts_the_beats)
    }

    /// Whether there is a heartbeat with nothing unusual in it, which still cannot be called normal.
    pub fn is_withheld(&self) -> bool {
        self.refusal().is_some() && !self.is_unclear()
    }

    /// Whether that is the class, or would be if a graver finding were not there too.
    pub fn includes(&self, class: Class) -> bool {
        self.class() == class
            || self.heard().iter().any(|heard| heard.finding.is_alarm() && heard.finding.class() == class)
    }

    /// Whether findings were listened for, and no alarm was heard. A model with its own classes listens for none.
    pub fn is_cleared(&self) -> bool {
        self.class() == Class::Normal && self.votes().is_empty()
    }

    pub fn has_alarm(&self) -> bool {
        self.heard().iter().any(|heard| heard.finding.is_alarm())
    }

    /// The entry that the explanation of the verdict is about.
    pub fn deciding(&self) -> Option<&Heard> {
        self.heard().iter().find(|heard| Some(heard.stage) == self.stage)
    }

    /// Whether the verdict rests on possible findings alone, or on an own class that is less likely than not.
    pub fn is_doubtful(&self) -> bool {
        if let Some(own_class) = self.own_class() {
            return own_class.certainty() == Certainty::Possible;
        }
        self.heard().first().is_some_and(|first| first.finding.is_alarm() && first.certainty == Certainty::Possible)
    }
}
