//! One pass through the list in the background: every recording's labels, then its analysis.

use std::{
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
    time::{Duration, Instant},
};

use super::{
    opener::{Opener, Unopened},
    result_cache::{Key, ResultCache, Summary},
};
use crate::{
    app::jobs::{Background, Jobs, Reporter, lock},
    case::judging,
    heart::Class,
    labels::{
        document::{Document, Status},
        exam::{ExamKey, Particulars, Registry},
    },
};

/// Results come in batches, because each batch has the list sorted and drawn again.
const REPORT_EVERY: Duration = Duration::from_millis(250);

/// What the list shows of a recording's labels.
#[derive(Clone, Default, PartialEq)]
pub struct Standing {
    pub status: Status,
    /// By a reviewer.
    pub is_decided: bool,
    pub class: Option<Class>,
    /// All of them, in words.
    pub labels: Option<String>,
    pub exam: Option<ExamKey>,
}

impl Standing {
    pub fn of(implied: &Particulars, document: &Document) -> Self {
        Self {
            status: document.status,
            is_decided: document.decision.is_some(),
            class: document.class(),
            labels: document.label_text(),
            exam: implied.with_labels(document).exam(),
        }
    }
}

/// What a pass has read, by recording.
pub enum PassEvent {
    /// Each with whether its labels are in conflict.
    Standings(Vec<(PathBuf, Standing, bool)>),
    /// The error is why a recording cannot be read.
    Outcomes(Vec<(PathBuf, Result<Summary, Unopened>)>),
}

/// A running pass. Dropping it stops the pass, and discards what it has yet to report.
pub struct Pass {
    is_stopped: Arc<AtomicBool>,
    background: Background<PassEvent>,
}

impl Pass {
    pub fn start(paths: Vec<PathBuf>, opener: Opener, cache: Arc<Mutex<ResultCache>>, jobs: &Jobs) -> Self {
        let pass = Self { is_stopped: Arc::default(), background: Background::new(jobs) };
        let worker =
            Worker { paths, opener, cache, is_stopped: pass.is_stopped.clone(), reporter: pass.background.reporter() };
        jobs.run(move || {
            // Labels come first, so that an exam is whole long before the last recording is analysed.
            let unknown = worker.read_labels();
            worker.analyse(&unknown);
        });
        pass
    }

    pub fn next_event(&self) -> Option<PassEvent> {
        self.background.next_event()
    }
}

impl Drop for Pass {
    fn drop(&mut self) {
        self.is_stopped.store(true, SeqCst);
    }
}

/// The pass's own thread.
struct Worker {
    paths: Vec<PathBuf>,
    opener: Opener,
    cache: Arc<Mutex<ResultCache>>,
    is_stopped: Arc<AtomicBool>,
    reporter: Reporter<PassEvent>,
}

impl Worker {
    fn until_stopped<'a>(&self, paths: &'a [PathBuf]) -> impl Iterator<Item = &'a PathBuf> {
        paths.iter().take_while(|_| !self.is_stopped.load(SeqCst))
    }

    /// Also reports the results that are in the cache, and returns the recordings whose results are not.
    fn read_labels(&self) -> Vec<PathBuf> {
        let Opener { model, point, .. } = &self.opener;
        let mut registry = Registry::default();
        let mut standings = Vec::new();
        let mut known = Vec::new();
        let mut unknown = Vec::new();
        for path in self.until_stopped(&self.paths) {
            let labels = self.opener.saved(path).brought_home();
            let standing = Standing::of(&registry.implied(path), &labels.document);
            standings.push((path.clone(), standing, labels.has_conflict()));
            let key = Key::new(path, &labels.document, model, *point);
            match lock(&self.cache).get(path, &key) {
                Some(summary) => known.push((path.clone(), Ok(summary))),
                None => unknown.push(path.clone()),
            }
        }
        self.reporter.send(PassEvent::Standings(standings));
        self.reporter.send(PassEvent::Outcomes(known));
        unknown
    }

    fn analyse(&self, paths: &[PathBuf]) {
        let mut batch = Vec::new();
        let mut reported_at = Instant::now();
        for path in self.until_stopped(paths) {
            batch.push((path.clone(), self.summary(path)));
            if reported_at.elapsed() > REPORT_EVERY {
                self.reporter.send(PassEvent::Outcomes(std::mem::take(&mut batch)));
                reported_at = Instant::now();
            }
        }
        self.reporter.send(PassEvent::Outcomes(batch));
        lock(&self.cache).save();
    }

    fn summary(&self, path: &Path) -> Result<Summary, Unopened> {
        let Opener { model, point, .. } = &self.opener;
        // Minutes may have passed since the labels were read, so the marks may have changed.
        let document = self.opener.saved(path).document;
        let key = Key::new(path, &document, model, *point);
        let analysis = judging::analyse_file(path, &document, model, *point)?;
        let summary = Summary::of(&analysis);
        lock(&self.cache).insert(path, key, summary.clone());
        Ok(summary)
    }
}
