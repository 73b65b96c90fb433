//! The two tiers of labels over time: marks and regions.

use serde::{Deserialize, Deserializer, Serialize};

use crate::{
    heart::{Interval, Span, State},
    text,
};

/// Who stands behind a mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    /// Proposed by the model, and not checked.
    Model,
    /// Proposed by the model or a file, and accepted by a person.
    Confirmed,
    /// Placed or changed by a person.
    Person,
    /// From a file that does not say who made it.
    #[default]
    Imported,
}

impl Origin {
    pub const ALL: [Self; 4] = [Self::Model, Self::Confirmed, Self::Person, Self::Imported];

    pub fn id(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Confirmed => "confirmed",
            Self::Person => "person",
            Self::Imported => "imported",
        }
    }

    pub fn parse(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|origin| origin.id() == text::key(text))
    }

    /// Re-segmenting leaves a pinned mark alone.
    pub fn is_pinned(self) -> bool {
        matches!(self, Self::Confirmed | Self::Person)
    }
}

/// What a mark stands for: a state of the cycle, or noise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    #[serde(rename = "noise")]
    Noise,
    #[serde(untagged)]
    State(State),
}

impl Kind {
    pub const S1: Self = Self::State(State::S1);
    pub const S2: Self = Self::State(State::S2);

    pub fn name(self) -> &'static str {
        self.state().map_or("noise", State::name)
    }

    pub fn state(self) -> Option<State> {
        if let Self::State(state) = self { Some(state) } else { None }
    }

    pub fn is_sound(self) -> bool {
        self.state().is_some_and(State::is_sound)
    }

    /// Systole and diastole: what lies between the sounds.
    pub fn is_gap(self) -> bool {
        self.state().is_some_and(|state| !state.is_sound())
    }

    pub fn parse(text: &str) -> Option<Self> {
        match text::key(text).as_str() {
            "s1" | "lub" => Some(Self::S1),
            "s2" | "dub" => Some(Self::S2),
            "systole" | "sys" => Some(Self::State(State::Systole)),
            "diastole" | "dia" => Some(Self::State(State::Diastole)),
            "noise" => Some(Self::Noise),
            _ => None,
        }
    }
}

/// An entry of the first tier. Marks are in order and never overlap; a point has no length.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    #[serde(flatten)]
    pub time: Interval,
    #[serde(rename = "state")]
    pub kind: Kind,
    #[serde(default)]
    pub origin: Origin,
}

impl Mark {
    pub fn from_span(span: &Span, origin: Origin) -> Self {
        Self { time: span.time, kind: Kind::State(span.state), origin }
    }

    pub fn span(&self) -> Option<Span> {
        Some(Span { time: self.time, state: self.kind.state()? })
    }
}

/// An entry of the second tier. Regions may overlap each other and lie inside marks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Region {
    #[serde(flatten)]
    pub time: Interval,
    pub text: String,
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "stored_band")]
    pub band_hz: Option<[f64; 2]>,
    #[serde(default)]
    pub origin: Origin,
}

impl Region {
    /// The top of a band that has no upper edge: the highest frequency that any recording can hold.
    pub const NO_UPPER_EDGE_HZ: f64 = 192_000.0;

    /// A negative edge is one that is not set. `None` if neither is.
    pub fn band_between([low_hz, high_hz]: [f64; 2]) -> Option<[f64; 2]> {
        let top_hz = if high_hz < 0.0 { Self::NO_UPPER_EDGE_HZ } else { high_hz };
        (low_hz >= 0.0 || high_hz >= 0.0).then_some([low_hz.max(0.0), top_hz])
    }
}

/// A stored file may hold Audacity's -1 for an edge that is not set.
fn stored_band<'de, D: Deserializer<'de>>(stored: D) -> Result<Option<[f64; 2]>, D::Error> {
    Ok(Option::deserialize(stored)?.and_then(Region::band_between))
}
