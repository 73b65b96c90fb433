//! How far the review of an exam has come.

use super::{Conclusion, Exam, Take};
use crate::{files, heart::Class, labels::exam::ExamRecord, text};

/// Of several decisions, the first in this order is the exam's.
const BY_GRAVITY: [Class; 6] =
    [Class::Murmur, Class::Abnormal, Class::Extrasystole, Class::ExtraSound, Class::Artifact, Class::Normal];

/// The class alone would turn a possible murmur into a murmur, and leave out any second finding.
fn agreement(model_result: &str) -> String {
    format!("Agrees: {}", text::uncapitalised(model_result))
}

impl Exam {
    /// Tells this set of recordings from any other, whatever they are called.
    pub fn fingerprint(&self) -> String {
        let mut checksums: Vec<&str> = self.takes.iter().map(|take| take.checksum.as_str()).collect();
        checksums.extend(self.unreadable.iter().map(|_| "unreadable"));
        checksums.sort_unstable();
        checksums.join(" ")
    }

    /// The record, if it has a decision that was made of just these recordings.
    pub fn decided(&self) -> Option<(Class, &ExamRecord)> {
        let record = self.record().filter(|record| record.recordings == self.fingerprint())?;
        Some((record.class?, record))
    }

    /// Whoever decided the exam, or else its recordings.
    pub fn reviewer(&self) -> String {
        if let Some((_, record)) = self.decided().filter(|(_, record)| !record.reviewer.is_empty()) {
            return record.reviewer.clone();
        }
        let decisions = self.takes.iter().filter_map(|take| take.details.decision.as_ref());
        text::joined(text::distinct(decisions.map(|decision| decision.reviewer.clone())), ", ")
    }

    /// The decision for the whole exam. Without one, the decisions for the recordings count only if every one has one.
    pub fn review(&self) -> Conclusion {
        if let Some((class, record)) = self.decided() {
            return self.whole_decision(class, record);
        }
        let incomplete = |detail: String| Conclusion { title: "Incomplete".into(), detail, class: None };
        if let Some(outdated) = self.record().and_then(|record| record.class) {
            let decision = outdated.decision_title().to_lowercase();
            return incomplete(format!(
                "The decision ({decision}) was made for other recordings than these. Decide again."
            ));
        }
        let is_reviewed = |take: &&Take| take.decision().is_some() && !take.has_stale_labels;
        let (reviewed, waiting): (Vec<&Take>, Vec<&Take>) = self.takes.iter().partition(is_reviewed);
        if reviewed.is_empty() {
            return Conclusion { title: "Not reviewed".into(), detail: String::new(), class: None };
        }
        let progress = format!("{} of {} reviewed.", reviewed.len(), text::count(self.recordings(), "recording"));
        if reviewed.len() < self.recordings() {
            let names = waiting.iter().map(|take| &take.path).chain(self.unreadable.iter().map(|lost| &lost.path));
            let names = text::joined(names.map(|path| files::name_of(path)), ", ");
            return incomplete(format!("{progress} No decision for the whole exam, or for {names}."));
        }
        self.combined_decision(&progress)
    }

    /// A take that was to be retaken does not count against the one that replaced it.
    fn is_replaced(&self, take: &Take) -> bool {
        let is_rejected = |take: &Take| take.decision() == Some(Class::Artifact);
        is_rejected(take)
            && take.particulars.site.is_some()
            && self.takes.iter().any(|other| other.position() == take.position() && !is_rejected(other))
    }

    /// For an exam in which every recording has a decision of its own.
    fn combined_decision(&self, progress: &str) -> Conclusion {
        if self.takes.iter().all(|take| take.decision() == Some(take.verdict().class())) {
            let detail = text::joined([progress, &self.by_whom()], " ");
            return Conclusion { title: agreement(&self.result().title), detail, class: self.overall() };
        }
        let decisions: Vec<Class> =
            self.takes.iter().filter(|take| !self.is_replaced(take)).filter_map(Take::decision).collect();
        let class = BY_GRAVITY.into_iter().find(|class| decisions.contains(class)).unwrap_or(Class::Artifact);
        let detail = text::joined([progress, "This is the gravest of those decisions.", &self.by_whom()], " ");
        Conclusion { title: class.decision_title().into(), detail, class: Some(class) }
    }

    fn whole_decision(&self, class: Class, record: &ExamRecord) -> Conclusion {
        let agrees = record.model_class == Some(class);
        let mut sentences = vec!["For the whole exam.".to_owned(), self.by_whom()];
        if record.model_result != self.result().title {
            sentences.push(format!("Made when the model said: {}.", text::uncapitalised(&record.model_result)));
        } else if !agrees {
            sentences.push("Overrides the model.".into());
        }
        let rank = |class: Class| BY_GRAVITY.iter().position(|&other| other == class);
        for take in &self.takes {
            if let Some(graver) = take.decision().filter(|&own| own != Class::Artifact && rank(own) < rank(class)) {
                sentences.push(format!("{} was decided as: {}.", take.title(), graver.decision_title().to_lowercase()));
            }
        }
        let title = if agrees { agreement(&record.model_result) } else { class.decision_title().into() };
        Conclusion { title, detail: text::joined(sentences, " "), class: Some(class) }
    }

    fn by_whom(&self) -> String {
        let reviewer = self.reviewer();
        if reviewer.is_empty() { reviewer } else { format!("Decided by {reviewer}.") }
    }
}
