//! Changes to what is said of a recording, other than to its marks.

use super::{
    document::{Decision, Document, Origin, Region, Site},
    exam::Posture,
};
use crate::heart::State;

/// A new value for one field of a [`Document`].
#[derive(Clone, Debug, PartialEq)]
pub enum Detail {
    Patient(String),
    Site(Option<Site>),
    Posture(Option<Posture>),
    RecordedOn(String),
    /// Counts from 0; `None` lets Auscult choose.
    Channel(Option<usize>),
    /// `field` is an index into [`MurmurDescription::FIELDS`](super::document::MurmurDescription::FIELDS).
    MurmurWord {
        phase: State,
        field: usize,
        word: String,
    },
    Note(String),
    Decision(Option<Decision>),
    ReviewerNote(String),
    RegionText {
        index: usize,
        text: String,
    },
    RegionBand {
        index: usize,
        band_hz: Option<[f64; 2]>,
    },
}

impl Detail {
    /// For a value that is typed or dragged, a name under which a run of changes makes one undo step.
    pub fn gesture(&self) -> Option<&'static str> {
        match self {
            Self::Patient(_) => Some("patient"),
            Self::RecordedOn(_) => Some("date"),
            Self::Note(_) => Some("note"),
            Self::ReviewerNote(_) => Some("reviewer's note"),
            Self::RegionText { .. } => Some("region's text"),
            Self::RegionBand { .. } => Some("region's band"),
            Self::Site(_) | Self::Posture(_) | Self::Channel(_) | Self::MurmurWord { .. } | Self::Decision(_) => None,
        }
    }

    pub fn apply_to(self, document: &mut Document) {
        match self {
            Self::Patient(patient) => document.patient = patient,
            Self::Site(site) => document.site = site,
            Self::Posture(posture) => document.posture = posture,
            Self::RecordedOn(date) => document.recorded_on = date,
            Self::Channel(channel) => document.channel = channel.map(|index| index + 1),
            Self::MurmurWord { phase, field, word } => {
                let murmur = if phase == State::Systole {
                    &mut document.systolic_murmur
                } else {
                    &mut document.diastolic_murmur
                };
                *murmur.fields_mut()[field] = word;
            }
            Self::Note(note) => document.note = note,
            Self::Decision(decision) => document.decision = decision,
            Self::ReviewerNote(note) => document.reviewer_note = note,
            Self::RegionText { index, text } => {
                if let Some(region) = taken_over(document, index) {
                    region.text = text;
                }
            }
            Self::RegionBand { index, band_hz } => {
                if let Some(region) = taken_over(document, index) {
                    region.band_hz = band_hz;
                }
            }
        }
    }
}

/// A region that a person changes becomes theirs.
fn taken_over(document: &mut Document, index: usize) -> Option<&mut Region> {
    let region = document.regions.get_mut(index)?;
    region.origin = Origin::Person;
    Some(region)
}
