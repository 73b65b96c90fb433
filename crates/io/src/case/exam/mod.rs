//! One patient's recordings together.

mod classes;
mod decision;
mod result;
mod take;

use std::path::{Path, PathBuf};

pub use take::Take;

use super::Case;
use crate::{
    files,
    heart::Class,
    labels::{
        document::{Document, Site},
        exam::{ExamRecord, Particulars},
    },
    text,
};

/// A result in words, for the model or for the reviewer.
pub struct Conclusion {
    pub title: String,
    pub detail: String,
    /// For its colour. `None` where there is no result.
    pub class: Option<Class>,
}

/// A recording that belongs to the exam, but could not be read.
#[derive(Clone)]
struct Unreadable {
    path: PathBuf,
    particulars: Particulars,
}

/// The takes of one patient, in the order of the sites, and what was said of them together.
#[derive(Clone, Default)]
pub struct Exam {
    pub patient: String,
    pub takes: Vec<Take>,
    unreadable: Vec<Unreadable>,
    /// The newest record in the labels of recordings that are not among `takes`.
    other_record: Option<ExamRecord>,
}

impl Exam {
    pub fn new(patient: &str) -> Self {
        Self { patient: patient.into(), ..Self::default() }
    }

    /// Without a case, the recording could not be read.
    pub fn add(&mut self, path: &Path, implied: &Particulars, document: &Document, case: Option<&Case>) {
        match case {
            Some(case) => self.takes.push(Take::new(case, implied, document)),
            None => {
                self.unreadable.push(Unreadable { path: path.to_owned(), particulars: implied.with_labels(document) });
                self.consider_record_in(document);
            }
        }
        self.sort();
    }

    /// For the labels of a recording of this patient that is not shown.
    pub fn consider_record_in(&mut self, document: &Document) {
        let known = self.other_record.as_ref().map(|record| record.revision);
        if let Some(record) = ExamRecord::newest(&self.patient, [document]).filter(|new| Some(new.revision) > known) {
            self.other_record = Some(record.clone());
        }
    }

    /// Takes in edits that leave the findings as they are.
    pub fn relabel(&mut self, path: &Path, document: &Document) {
        if let Some(take) = self.takes.iter_mut().find(|take| take.path == path) {
            take.relabel(document);
            self.sort();
        }
    }

    fn sort(&mut self) {
        self.takes.sort_by_key(|take| (take.particulars.site.is_none(), take.position()));
    }

    pub fn recordings(&self) -> usize {
        self.takes.len() + self.unreadable.len()
    }

    pub fn record(&self) -> Option<&ExamRecord> {
        let own = ExamRecord::newest(&self.patient, self.takes.iter().map(|take| &take.details));
        // A decision stays with its recordings if all of them are given a new name.
        let renamed = self.records_of_takes().filter(|record| record.recordings == self.fingerprint());
        self.other_record.iter().chain(own).chain(renamed).max_by_key(|record| record.revision)
    }

    fn records_of_takes(&self) -> impl Iterator<Item = &ExamRecord> {
        self.takes.iter().filter_map(|take| take.details.exam.as_ref())
    }

    /// What was entered while one of the takes belonged to another patient, if nothing has been entered since.
    pub fn record_of_another(&self) -> Option<&ExamRecord> {
        if self.record().is_some() { None } else { self.records_of_takes().max_by_key(|record| record.revision) }
    }

    /// `take`'s, with what was entered for the exam.
    pub fn particulars_of(&self, take: &Take) -> Particulars {
        let mut implied = take.implied.clone();
        for other in &self.takes {
            for (own, theirs) in [(&mut implied.age, &other.implied.age), (&mut implied.sex, &other.implied.sex)] {
                if own.is_empty() {
                    own.clone_from(theirs);
                }
            }
        }
        implied.with_labels(&Document { exam: None, ..take.details.clone() }).with_record(self.record())
    }

    pub fn demographics(&self) -> String {
        self.takes.first().map(|take| self.particulars_of(take).demographics()).unwrap_or_default()
    }

    /// The scale on which the sites are compared.
    pub fn amplitude(&self) -> f32 {
        // Rubbing or speech in a take that is not judged would flatten the others.
        let judged = self.takes.iter().filter(|take| !take.verdict().is_unclear());
        let of_judged = judged.map(|take| take.amplitude).reduce(f32::max);
        let of_all = self.takes.iter().map(|take| take.amplitude).reduce(f32::max);
        of_judged.or(of_all).unwrap_or(1.0)
    }

    /// Such as "recorded 2026-03-01", with how many takes have a date unless all do.
    pub fn dates(&self) -> String {
        let mut dates: Vec<String> = self.takes.iter().map(|take| self.particulars_of(take).recorded_on).collect();
        dates.retain(|date| !date.is_empty());
        if dates.is_empty() {
            return String::new();
        }
        let some = if dates.len() < self.takes.len() { format!("{} of them ", dates.len()) } else { String::new() };
        format!("{some}recorded {}", text::distinct(dates).join(", "))
    }

    /// For each site and posture, the take that stands for it; and every take without a site.
    pub fn standing(&self) -> Vec<&Take> {
        let are_retakes = |a: &Take, b: &Take| a.particulars.site.is_some() && a.position() == b.position();
        self.takes
            .chunk_by(are_retakes)
            .filter_map(|retakes| retakes.iter().rev().min_by_key(|take| take.rank_as_retake()))
            .collect()
    }

    /// The takes that stand for a site, one for each posture, with the gravest first.
    pub fn takes_at(&self, site: Site) -> Vec<&Take> {
        let mut takes = self.standing();
        takes.retain(|take| take.particulars.site == Some(site));
        takes.sort_by_key(|take| take.gravity());
        takes
    }

    /// Of the takes that stand for a site, the gravest.
    pub fn take_at(&self, site: Site) -> Option<&Take> {
        self.takes_at(site).first().copied()
    }

    /// The recordings that cannot be read, and that no other take stands in for.
    fn missing(&self) -> impl Iterator<Item = &Unreadable> {
        self.unreadable.iter().filter(|lost| {
            let position = (lost.particulars.site, lost.particulars.posture);
            lost.particulars.site.is_none() || self.takes.iter().all(|take| take.position() != position)
        })
    }

    /// Names some of the `among` takes, such as "AV, MV supine". A site stands alone if all its takes are named.
    fn places(named: &[&Take], among: &[&Take]) -> String {
        let is_named = |take: &Take| named.iter().any(|other| other.position() == take.position());
        let is_whole = |site: Site| among.iter().all(|take| take.particulars.site != Some(site) || is_named(take));
        let places = named.iter().map(|take| match take.position() {
            (None, _) => files::name_of(&take.path),
            (Some(site), Some(posture)) if !is_whole(site) => format!("{} {}", site.code(), posture.name()),
            (Some(site), _) => site.code().into(),
        });
        text::joined(text::distinct(places), ", ")
    }
}
