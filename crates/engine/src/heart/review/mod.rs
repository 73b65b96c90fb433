//! What a clinician looks at beside the finding: measurements, the typical beat, the murmur's character, the reasons.

pub mod listening;
pub mod measurements;
pub mod murmur;
pub mod reasoning;
pub mod stretch;
pub mod typical_beat;

use self::{measurements::Measurements, murmur::Description};
use super::{analysis::Analysis, recording::Recording, verdict::Certainty};

/// The measurements of a recording and of its murmurs.
#[derive(Clone, Debug)]
pub struct Review {
    pub measurements: Measurements,
    /// One for each phase in which the model hears a murmur.
    pub murmurs: Vec<Description>,
}

impl Review {
    pub fn of(recording: &Recording, analysis: &Analysis) -> Self {
        Self {
            measurements: Measurements::of(recording, analysis),
            murmurs: murmur::describe(&recording.samples, analysis),
        }
    }

    /// Only these are described. A possible murmur is most often background noise, which has no shape or pitch.
    pub fn clear_murmurs(&self) -> impl Iterator<Item = &Description> {
        self.murmurs.iter().filter(|murmur| murmur.certainty == Certainty::Clear)
    }
}
