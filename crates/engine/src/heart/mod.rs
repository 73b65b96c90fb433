//! Everything that knows about hearts: segmentation, features, findings, explanations and the simulator.

pub mod analysis;
pub mod bands;
pub mod beats;
mod class;
pub mod continuity;
pub mod ecg;
pub mod events;
pub mod explain;
pub mod extraction;
pub mod features;
mod finding;
pub mod live;
pub mod model;
pub mod model_bytes;
pub mod other_channels;
pub mod own_class;
mod peak_shape;
pub mod peaks;
pub mod phase_band;
pub mod pooling;
pub mod question;
pub mod recording;
pub mod refusal;
pub mod review;
pub mod segment;
pub mod simulate;
pub mod state_probabilities;
pub mod statistic;
pub mod trace;
pub mod verdict;

use serde::{Deserialize, Serialize};

pub use self::{class::Class, finding::Finding};

/// All analysis runs at this rate, so nothing in it can depend on a file's own.
pub const RATE: u32 = 2000;

pub const DISCLAIMER: &str = "For teaching, research and review. Not a medical device, and not a diagnosis.";

/// One of the four phases of a heartbeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum State {
    S1,
    #[serde(rename = "systole")]
    Systole,
    S2,
    #[serde(rename = "diastole")]
    Diastole,
}

impl State {
    pub const CYCLE: [Self; 4] = [Self::S1, Self::Systole, Self::S2, Self::Diastole];

    pub fn name(self) -> &'static str {
        match self {
            Self::S1 => "S1",
            Self::Systole => "systole",
            Self::S2 => "S2",
            Self::Diastole => "diastole",
        }
    }

    /// The state that follows it in the cycle.
    pub fn next(self) -> Self {
        match self {
            Self::S1 => Self::Systole,
            Self::Systole => Self::S2,
            Self::S2 => Self::Diastole,
            Self::Diastole => Self::S1,
        }
    }

    pub fn is_sound(self) -> bool {
        matches!(self, Self::S1 | Self::S2)
    }
}

/// A stretch of time in seconds from the start of the recording.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Interval {
    pub start_s: f64,
    pub end_s: f64,
}

impl Interval {
    pub fn new(start_s: f64, end_s: f64) -> Self {
        Self { start_s, end_s }
    }

    /// From two times in either order.
    pub fn between(a: f64, b: f64) -> Self {
        Self::new(a.min(b), a.max(b))
    }

    pub fn length(self) -> f64 {
        self.end_s - self.start_s
    }

    /// The time a `fraction` of the way through.
    pub fn at(self, fraction: f64) -> f64 {
        self.start_s + fraction * self.length()
    }

    pub fn centre(self) -> f64 {
        self.at(0.5)
    }

    pub fn part(self, from: f64, to: f64) -> Self {
        Self::new(self.at(from), self.at(to))
    }

    pub fn contains(self, time_s: f64) -> bool {
        (self.start_s..self.end_s).contains(&time_s)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.start_s < other.end_s && other.start_s < self.end_s
    }

    /// The part inside `bounds`, if there is one.
    pub fn within(self, bounds: Self) -> Option<Self> {
        self.overlaps(bounds).then(|| Self::new(self.start_s.max(bounds.start_s), self.end_s.min(bounds.end_s)))
    }

    pub fn shifted(self, by_s: f64) -> Self {
        Self::new(self.start_s + by_s, self.end_s + by_s)
    }

    pub fn widened(self, by_s: f64) -> Self {
        Self::new(self.start_s - by_s, self.end_s + by_s)
    }

    /// The indices in a series of `length` values at `rate` a second.
    pub fn indices(self, rate: impl Into<f64>, length: usize) -> std::ops::Range<usize> {
        let rate = rate.into();
        let index = |time_s: f64| ((time_s * rate).round() as usize).min(length);
        index(self.start_s)..index(self.end_s.max(self.start_s))
    }

    /// The indices of the `items`, which are in order of time, that overlap this interval.
    pub fn select<T>(self, items: &[T], time_of: impl Fn(&T) -> Self) -> std::ops::Range<usize> {
        let first = items.partition_point(|item| time_of(item).end_s <= self.start_s);
        first..first + items[first..].partition_point(|item| time_of(item).start_s < self.end_s)
    }
}

/// A stretch of time spent in one state.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    #[serde(flatten)]
    pub time: Interval,
    pub state: State,
}
