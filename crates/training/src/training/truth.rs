//! The right answer to each question for a training recording, as far as its labels give one.

use strum::VariantArray;

use super::dataset::{Entry, LUNG};
use crate::{
    heart::{Class, Finding, question::Question},
    labels::patients::{INAUDIBLE, UNKNOWN},
};

/// What the labels say to one question.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Answer {
    Yes,
    No,
    /// Yes for at least one of the patient's recordings, but perhaps not for this one.
    AtSomeSite,
    /// Yes for some recordings with this label, but not for most.
    Perhaps,
    /// Keeps the recording out of that question's forest.
    #[default]
    Unknown,
}

impl Answer {
    /// Whether a first forest must pick the cases among the recordings with this answer.
    pub fn is_vague(self) -> bool {
        matches!(self, Self::AtSomeSite | Self::Perhaps)
    }

    pub fn known(self) -> Option<bool> {
        match self {
            Self::Yes => Some(true),
            Self::No => Some(false),
            Self::AtSomeSite | Self::Perhaps | Self::Unknown => None,
        }
    }
}

/// An answer to each question.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Truth([Answer; Question::VARIANTS.len()]);

const SHORT_SOUNDS: [Question; 3] = [Question::S3, Question::S4, Question::Click];
const RHYTHMS: [Question; 2] = [Question::IrregularRhythm, Question::PrematureBeat];

impl Truth {
    /// Some healthy hearts have an S3 or a split S2 that nobody labelled. They keep those forests from the faintest.
    pub const HEALTHY: Self = Self([Answer::No; Question::VARIANTS.len()]);

    /// For a sound that is no heart.
    pub fn artifact() -> Self {
        Self::default().with(&[Question::Artifact], Answer::Yes)
    }

    pub fn answer(&self, question: Question) -> Answer {
        self.0[question as usize]
    }

    pub fn with(mut self, questions: &[Question], answer: Answer) -> Self {
        for &question in questions {
            self.0[question as usize] = answer;
        }
        self
    }

    pub fn with_findings(self, findings: &[Finding], answer: Answer) -> Self {
        self.with(&findings.iter().copied().map(Question::about).collect::<Vec<_>>(), answer)
    }

    pub fn has_a_finding(&self) -> bool {
        Finding::ALL.iter().any(|&finding| self.answer(Question::about(finding)) == Answer::Yes)
    }

    pub fn only_whether_a_heart(self) -> Self {
        Self::default().with(&[Question::Artifact], self.answer(Question::Artifact))
    }

    /// For the same heart once a filter has taken the murmur band.
    pub fn without_murmur_band(self) -> Self {
        self.only_whether_a_heart().with(&[Question::BandMissing], Answer::Yes)
    }

    pub fn of(entry: &Entry) -> Self {
        let reference = &entry.reference;
        let mut truth = Self::of_class(entry);
        if reference.is_by_diagnosis() {
            // Diseased valves bring snaps, gallops and fibrillation, which nobody labelled.
            truth = truth.with(&SHORT_SOUNDS, Answer::Unknown).with(&RHYTHMS, Answer::Unknown);
        }
        truth = truth
            .with_findings(&reference.seldom_here, Answer::Perhaps)
            .with_findings(&reference.at_some_site, Answer::AtSomeSite)
            .with_findings(&reference.absent, Answer::No)
            .with_findings(&reference.present, Answer::Yes);
        if entry.class() == Some(Class::Abnormal) {
            truth = truth.with(&[Question::Abnormal], Answer::Yes);
        }
        if reference.is_poor_quality {
            truth = truth.with(&[Question::Artifact, Question::PoorSignal], Answer::Unknown);
        }
        truth
    }

    fn of_class(entry: &Entry) -> Self {
        let heart = Self::default().with(&[Question::Artifact, Question::BandMissing], Answer::No);
        let unhealthy = Self::HEALTHY.with(&[Question::Abnormal], Answer::Unknown);
        match entry.class() {
            Some(Class::Normal) => Self::HEALTHY,
            Some(Class::Murmur) => {
                // Most murmurs come alone, and without them the other forests would take any murmur for their own finding.
                let murmur = heart.with(&SHORT_SOUNDS, Answer::No).with(&RHYTHMS, Answer::No);
                // Of murmurs whose phase nobody wrote down, nearly all are systolic.
                let systolic = if entry.reference.names_a_murmur() { Answer::Unknown } else { Answer::Yes };
                murmur.with(&[Question::SystolicMurmur], systolic)
            }
            Some(Class::ExtraSound) => unhealthy.with(&SHORT_SOUNDS, Answer::Perhaps),
            Some(Class::Extrasystole) => unhealthy.with(&RHYTHMS, Answer::Perhaps),
            Some(Class::Abnormal) => heart,
            Some(Class::Artifact) => Self::artifact(),
            None if entry.label == UNKNOWN => Self::default().with(&[Question::PoorSignal], Answer::Yes),
            None if entry.label == INAUDIBLE => heart,
            None if entry.label == LUNG => unhealthy.with(&[Question::Artifact, Question::PoorSignal], Answer::Unknown),
            None => Self::default(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::training::dataset::Reference;

    fn murmur_answers(reference: Reference) -> [Answer; 2] {
        let truth = Truth::of(&Entry { label: "murmur".into(), reference, ..Entry::default() });
        [Question::SystolicMurmur, Question::DiastolicMurmur].map(|question| truth.answer(question))
    }

    #[test]
    fn a_murmurs_phase_comes_from_its_typed_labels() {
        assert_eq!(murmur_answers(Reference::of_codes("no diastolic component", None)), [Answer::Yes, Answer::Unknown]);
        assert_eq!(murmur_answers(Reference::exactly(vec![Finding::DiastolicMurmur])), [Answer::No, Answer::Yes]);
        assert_eq!(murmur_answers(Reference::of_codes("MS", None)), [Answer::Unknown, Answer::AtSomeSite]);
    }
}
