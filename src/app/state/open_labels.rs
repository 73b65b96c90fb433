//! The labels of every recording opened so far, with their undo history and autosave.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use anyhow::Result;

use super::{
    notices::{Notices, sentence},
    opener::EditedLabels,
};
use crate::{
    app::jobs::{Background, Jobs, lock},
    audio::{Reading, numbers::Sampling},
    labels::{
        document::{AudioIdentity, Document, Signature},
        history::History,
        status,
        store::{Opened, Store, Version},
    },
    text::DecimalMark,
};

/// Counted from the first unsaved edit, so that steady editing cannot put saving off.
const SAVE_AFTER: Duration = Duration::from_millis(500);
const RETRY_AFTER: Duration = Duration::from_secs(2);

/// Writes one recording's labels, from whichever thread has it.
struct LabelWriter {
    store: Store,
    written_revision: u64,
}

impl LabelWriter {
    /// An older revision that arrives late is dropped. Gives a notice if the labels had to move.
    fn save(&mut self, document: &Document, revision: u64) -> Result<Option<String>> {
        if revision <= self.written_revision {
            return Ok(None);
        }
        let notice = self.store.save(document)?;
        self.written_revision = revision;
        Ok(notice)
    }
}

/// One recording's labels as they are being edited.
pub struct RecordingLabels {
    history: History,
    /// Counts changes.
    pub revision: u64,
    saved_revision: u64,
    writer: Arc<Mutex<LabelWriter>>,
    save_at: Option<Instant>,
    is_saving: bool,
    /// Why the last save failed.
    pub error: Option<String>,
}

impl RecordingLabels {
    pub fn document(&self) -> &Document {
        self.history.document()
    }

    pub fn is_saved(&self) -> bool {
        self.saved_revision == self.revision
    }

    pub fn is_edited(&self) -> bool {
        self.revision > 0
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    pub fn undo_depth(&self) -> usize {
        self.history.depth()
    }

    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    /// Changes in one `gesture` make one undo step. `audio` is the recording that they are made for.
    pub fn change(
        &mut self,
        gesture: Option<&'static str>,
        audio: &AudioIdentity,
        signature: Option<&Signature>,
        change: impl FnOnce(&mut Document),
    ) {
        let has_changed = self.history.change(gesture, |document| {
            let before = document.clone();
            change(document);
            status::follow_change(&before, document, audio);
            if let Some(signature) = signature {
                status::sign(&before, document, signature);
            }
        });
        if has_changed {
            self.count_change();
        }
    }

    /// This is no annotating, so the status stays. It cannot be undone: earlier steps have their times at another rate.
    pub fn set_sampling(&mut self, sampling: Sampling) {
        let mut document = self.document().clone();
        document.set_sampling(sampling);
        self.start_over_with(document);
    }

    /// As with the rate, this is no annotating and cannot be undone.
    pub fn set_decimal_mark(&mut self, decimal_mark: Option<DecimalMark>) {
        self.start_over_with(Document { decimal_mark, ..self.document().clone() });
    }

    fn start_over_with(&mut self, document: Document) {
        if document != *self.document() {
            self.history = History::new(document);
            self.count_change();
        }
    }

    pub fn undo(&mut self) {
        if self.history.undo() {
            self.count_change();
        }
    }

    pub fn cancel(&mut self, gesture: &'static str) {
        if self.history.cancel(gesture) {
            self.count_change();
        }
    }

    pub fn redo(&mut self) {
        if self.history.redo() {
            self.count_change();
        }
    }

    /// The next change starts a new undo step.
    pub fn end_gesture(&mut self) {
        self.history.end_gesture();
    }

    fn count_change(&mut self) {
        self.revision += 1;
        self.save_at.get_or_insert(Instant::now() + SAVE_AFTER);
    }
}

/// The end of a save in the background.
struct Saved {
    path: PathBuf,
    revision: u64,
    outcome: Result<Option<String>>,
}

/// Recordings, each with a number that changes when its findings may have.
pub type Revisions = Vec<(PathBuf, u64)>;

/// The labels of every recording that has been open.
pub struct OpenLabels {
    by_path: HashMap<PathBuf, RecordingLabels>,
    /// The user has chosen to quit although labels could not be saved.
    pub is_abandoned: bool,
    saves: Background<Saved>,
}

impl OpenLabels {
    pub fn new(jobs: &Jobs) -> Self {
        Self { by_path: HashMap::new(), is_abandoned: false, saves: Background::new(jobs) }
    }

    pub fn of(&self, path: &Path) -> Option<&RecordingLabels> {
        self.by_path.get(path)
    }

    pub fn of_mut(&mut self, path: &Path) -> Option<&mut RecordingLabels> {
        self.by_path.get_mut(path)
    }

    pub fn is_edited(&self, path: &Path) -> bool {
        self.of(path).is_some_and(RecordingLabels::is_edited)
    }

    /// The revision of labels with nothing unsaved, which is 0 if they are not open. `None` if edits are waiting.
    pub fn saved_revision(&self, path: &Path) -> Option<u64> {
        match self.of(path) {
            None => Some(0),
            Some(labels) if labels.is_saved() => Some(labels.revision),
            Some(_) => None,
        }
    }

    /// Takes labels read from disk, unless there have been edits since [`Self::saved_revision`] was asked before reading.
    pub fn adopt(
        &mut self,
        path: &Path,
        Opened { document, store, versions, .. }: Opened,
        revision_before: Option<u64>,
    ) {
        let Some(revision) = revision_before else { return };
        if self.saved_revision(path) != Some(revision) {
            return;
        }
        // In a conflict, this window stays with its own version, even if another is newer.
        let is_open = |version: &Version| self.of(path).is_some_and(|open| *open.document() == version.document);
        if versions.len() > 1 && versions.iter().any(is_open) {
            return;
        }
        let history = match self.by_path.remove(path) {
            Some(old) if *old.document() == document => old.history,
            _ => History::new(document),
        };
        let writer = Arc::new(Mutex::new(LabelWriter { store, written_revision: revision }));
        let labels = RecordingLabels {
            history,
            revision,
            saved_revision: revision,
            writer,
            save_at: None,
            is_saving: false,
            error: None,
        };
        self.by_path.insert(path.to_owned(), labels);
    }

    pub fn edited(&self) -> EditedLabels {
        self.edited_among(self.by_path.keys())
    }

    pub fn edited_among<'a>(&self, paths: impl IntoIterator<Item = &'a PathBuf>) -> EditedLabels {
        let mut edited = EditedLabels::new();
        for path in paths {
            if let Some(labels) = self.of(path).filter(|labels| labels.is_edited()) {
                edited.insert(path.clone(), labels.document().clone());
            }
        }
        edited
    }

    /// Edits count only where there are marks, or choices of how to read the file: typing a note must not have a recording analysed again.
    pub fn revisions(&self, paths: &[PathBuf]) -> Revisions {
        let bears_on_findings =
            |document: &Document| document.marks.is_some() || document.reading() != Reading::default();
        let revision_of = |path: &PathBuf| match self.of(path) {
            Some(labels) if bears_on_findings(labels.document()) => labels.revision,
            _ => 0,
        };
        paths.iter().map(|path| (path.clone(), revision_of(path))).collect()
    }

    pub fn errors(&self) -> impl Iterator<Item = &String> {
        self.by_path.values().filter_map(|labels| labels.error.as_ref())
    }

    pub fn end_gestures(&mut self) {
        for labels in self.by_path.values_mut() {
            labels.end_gesture();
        }
    }

    /// Waits for the disk. Returns whether everything is saved.
    pub fn save_now(&mut self) -> bool {
        for labels in self.by_path.values_mut().filter(|labels| !labels.is_saved()) {
            let outcome = lock(&labels.writer).save(labels.document(), labels.revision);
            labels.error = outcome.as_ref().err().map(sentence);
            if outcome.is_ok() {
                labels.saved_revision = labels.revision;
            }
        }
        self.are_saved()
    }

    pub fn are_saved(&self) -> bool {
        self.by_path.values().all(RecordingLabels::is_saved)
    }

    /// Takes in the saves that have ended, and starts those that are due. Returns whether any had to go somewhere new.
    pub fn autosave(&mut self, notices: &mut Notices) -> bool {
        let mut has_moved = false;
        while let Some(saved) = self.saves.next_event() {
            has_moved |= matches!(saved.outcome, Ok(Some(_)));
            self.finish_save(saved, notices);
        }
        for (path, labels) in self.by_path.iter_mut().filter(|(_, labels)| !labels.is_saving) {
            let Some(save_at) = labels.save_at else { continue };
            if let Some(wait) = save_at.checked_duration_since(Instant::now()) {
                self.saves.jobs.context.request_repaint_after(wait);
                continue;
            }
            labels.save_at = None;
            labels.is_saving = true;
            let path = path.clone();
            let writer = labels.writer.clone();
            let document = labels.document().clone();
            let revision = labels.revision;
            self.saves.spawn(move || Saved { path, revision, outcome: lock(&writer).save(&document, revision) });
        }
        has_moved
    }

    fn finish_save(&mut self, Saved { path, revision, outcome }: Saved, notices: &mut Notices) {
        let Some(labels) = self.by_path.get_mut(&path) else { return };
        labels.is_saving = false;
        labels.error = outcome.as_ref().err().map(sentence);
        match outcome {
            Ok(notice) => {
                labels.saved_revision = labels.saved_revision.max(revision);
                if let Some(notice) = notice {
                    notices.warn(notice);
                }
            }
            Err(_) => labels.save_at = Some(Instant::now() + RETRY_AFTER),
        }
    }
}
