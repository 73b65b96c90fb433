//! One recording within an exam, without its sound.

use std::{path::PathBuf, sync::Arc};

use crate::{
    case::{Case, Findings},
    dsp::pyramid::Pyramid,
    files,
    heart::{
        Class, Finding, Interval,
        review::{listening, stretch},
        verdict::{Certainty, Verdict},
    },
    labels::{
        document::{Document, Site},
        exam::{Particulars, Posture},
        store,
    },
};

/// The seconds to listen to.
pub struct Excerpt {
    pub time: Interval,
    /// At [`listening::RATE`], from the start of `time`.
    pub waveform: Pyramid,
}

/// What an exam needs of a recording.
#[derive(Clone)]
pub struct Take {
    pub path: PathBuf,
    pub particulars: Particulars,
    pub findings: Arc<Findings>,
    pub excerpt: Arc<Excerpt>,
    /// The height of its heart sounds.
    pub amplitude: f32,
    /// Its labels, without marks and regions.
    pub details: Document,
    pub(super) implied: Particulars,
    pub(super) checksum: String,
    /// Its labels were made for other audio.
    pub(super) has_stale_labels: bool,
}

/// How much a verdict weighs in an exam, the most first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gravity {
    /// As within one recording, any clear finding comes before a possible one.
    Alarm(Certainty, Finding),
    /// One of a model's own classes that is an alarm.
    OwnClass,
    /// A site that could not be judged keeps the exam from being called normal.
    NotJudged,
    Normal,
}

impl Take {
    pub(super) fn new(case: &Case, implied: &Particulars, document: &Document) -> Self {
        let time = stretch::telling(case.analysis());
        let samples = case.signals.samples();
        let centred = samples[time.indices(listening::RATE, samples.len())].iter().map(|x| x - case.signals.centre);
        Self {
            path: case.source.path.clone(),
            particulars: implied.with_labels(document),
            findings: case.findings.clone(),
            excerpt: Arc::new(Excerpt { time, waveform: Pyramid::new(centred.collect()) }),
            amplitude: case.signals.amplitude,
            details: document.details(),
            implied: implied.clone(),
            checksum: case.source.identity.checksum.clone(),
            has_stale_labels: store::mismatch(document, &case.source.identity).is_some(),
        }
    }

    pub(super) fn relabel(&mut self, document: &Document) {
        self.particulars = self.implied.with_labels(document);
        self.details = document.details();
    }

    pub fn verdict(&self) -> &Verdict {
        &self.findings.analysis.verdict
    }

    pub fn decision(&self) -> Option<Class> {
        self.details.decision.as_ref().map(|decision| decision.class)
    }

    /// Its site and posture, or else its file's name.
    pub fn title(&self) -> String {
        if self.particulars.site.is_some() { self.particulars.position() } else { files::name_of(&self.path) }
    }

    pub(super) fn position(&self) -> (Option<Site>, Option<Posture>) {
        (self.particulars.site, self.particulars.posture)
    }

    /// `None` if `finding` was not heard.
    pub(super) fn certainty_of(&self, finding: Finding) -> Option<Certainty> {
        self.verdict().heard().iter().find(|heard| heard.finding == finding).map(|heard| heard.certainty)
    }

    pub(super) fn gravity(&self) -> Gravity {
        match self.verdict().heard().first().filter(|first| first.finding.is_alarm()) {
            Some(first) => Gravity::Alarm(first.certainty, first.finding),
            None if self.verdict().alarming_class().is_some() => Gravity::OwnClass,
            None if self.verdict().class() == Class::Normal => Gravity::Normal,
            None => Gravity::NotJudged,
        }
    }

    /// Among takes of one site and posture, any that could be judged comes before one that could not.
    pub(super) fn rank_as_retake(&self) -> (bool, Gravity) {
        (self.gravity() == Gravity::NotJudged, self.gravity())
    }
}
