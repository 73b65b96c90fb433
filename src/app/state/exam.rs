//! The open recording's exam: reading its recordings, and what the reviewer says of it.

use std::path::{Path, PathBuf};

use super::{
    open_labels::{OpenLabels, Revisions},
    opener::{EditedLabels, Opener},
};
use crate::{
    app::jobs::{Derived, Jobs},
    case::exam::Exam,
    heart::{Class, model::Model},
    labels::exam::{ExamKey, ExamRecord, Registry},
};

/// All that an exam's findings depend on.
#[derive(Clone, PartialEq)]
struct Wanted {
    key: Option<ExamKey>,
    members: Revisions,
    opener: Opener,
}

/// The last exam that was read, with its key.
#[derive(Default)]
pub struct ExamReader(Derived<Wanted, (Option<ExamKey>, Exam)>);

impl ExamReader {
    /// The exam of `paths`, among which is the `open` recording. `None` while it is being read.
    pub fn exam(
        &self,
        key: Option<ExamKey>,
        paths: &[PathBuf],
        open: &Path,
        labels: &OpenLabels,
        opener: Opener,
        jobs: &Jobs,
    ) -> Option<Exam> {
        let wanted = Wanted { key: key.clone(), members: labels.revisions(paths), opener };
        let edited = labels.edited_among(paths);
        let latest = self.0.latest(jobs, wanted, move |wanted| (wanted.key.clone(), read(wanted, &edited)))?;
        let (known_key, known) = &*latest;
        if *known_key != key || known.takes.iter().all(|take| take.path != open) {
            return None;
        }
        let mut exam = known.clone();
        for take in &known.takes {
            if let Some(labels) = labels.of(&take.path) {
                exam.relabel(&take.path, labels.document());
            }
        }
        Some(exam)
    }
}

fn read(Wanted { key, members, opener }: &Wanted, edited: &EditedLabels) -> Exam {
    let mut exam = Exam::new(key.as_ref().map_or("", |key| &key.patient));
    let mut registry = Registry::default();
    for (path, _) in members {
        let document = opener.document(path, edited);
        exam.add(path, &registry.implied(path), &document, opener.case(path, &document).ok().as_ref());
    }
    exam
}

/// A change to what is said of the whole exam.
pub enum ExamEdit {
    Age(String),
    Sex(String),
    /// For every recording without one of its own.
    Date(String),
    Note(String),
    /// Takes over what was entered under another patient's name.
    Adopt,
    Decide(Option<Class>),
}

impl ExamEdit {
    /// For a value that is typed, a name under which a run of changes makes one undo step.
    pub fn gesture(&self) -> Option<&'static str> {
        match self {
            Self::Age(_) => Some("age"),
            Self::Note(_) => Some("note on the exam"),
            Self::Sex(_) | Self::Date(_) | Self::Adopt | Self::Decide(_) => None,
        }
    }

    /// The exam's next record. A decision notes the `model` and the `reviewer`.
    pub fn applied_to(self, exam: &Exam, model: &Model, reviewer: &str) -> ExamRecord {
        let mut record = ExamRecord::following(exam.record(), &exam.patient);
        match self {
            Self::Age(age) => record.age = age,
            Self::Sex(sex) => record.sex = sex,
            Self::Date(date) => record.recorded_on = date,
            Self::Note(note) => record.note = note,
            Self::Adopt => record = ExamRecord::following(exam.record_of_another(), &exam.patient),
            Self::Decide(class) => {
                record.class = class;
                record.model_class = exam.overall();
                record.model_result = exam.result().title;
                record.model = model.version();
                record.reviewer = reviewer.trim().into();
                record.recordings = exam.fingerprint();
            }
        }
        record
    }
}
