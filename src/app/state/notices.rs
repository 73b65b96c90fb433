//! Messages to the user, and the long tasks that they can watch and cancel.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::Result;

use crate::{
    app::jobs::{Background, Jobs},
    text,
    training::progress::Progress,
};

/// A warning that waits to be read.
pub struct Notice {
    pub id: u64,
    pub text: String,
    /// A recording that it offers to open.
    pub offer: Option<PathBuf>,
}

/// What there is to say of a task that has ended.
enum Outcome {
    Nothing,
    Saved { path: PathBuf, warning: Option<String> },
    Failed(anyhow::Error),
}

/// All that the window has to tell.
pub struct Notices {
    /// These stay until dismissed.
    pub warnings: Vec<Notice>,
    /// The latest good news, for the status bar.
    pub status: String,
    pub tasks: Vec<Arc<Progress>>,
    issued: u64,
    ended_tasks: Background<(Arc<Progress>, Outcome)>,
}

impl Notices {
    pub fn new(jobs: &Jobs) -> Self {
        Self {
            warnings: Vec::new(),
            status: String::new(),
            tasks: Vec::new(),
            issued: 0,
            ended_tasks: Background::new(jobs),
        }
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.offer(text.into(), None);
    }

    pub fn offer(&mut self, text: String, offer: Option<PathBuf>) {
        self.issued += 1;
        self.warnings.retain(|notice| notice.text != text);
        self.warnings.push(Notice { id: self.issued, text, offer });
    }

    pub fn fail(&mut self, error: &anyhow::Error) {
        self.warn(sentence(error));
    }

    pub fn dismiss(&mut self, id: u64) {
        self.warnings.retain(|notice| notice.id != id);
    }

    /// Runs `work` with a progress bar and a Cancel button. Its event goes to `owner`, and a failure becomes a notice.
    pub fn start_task<Event: Send + 'static>(
        &mut self,
        owner: &Background<Event>,
        work: impl FnOnce(&Progress) -> Result<Event> + Send + 'static,
    ) {
        let reporter = owner.reporter();
        self.start(move |progress| {
            reporter.send(work(progress)?);
            Ok(Outcome::Nothing)
        });
    }

    /// A task that writes `path`. `write` may give a warning.
    pub fn start_export(
        &mut self,
        path: PathBuf,
        write: impl FnOnce(&Path, &Progress) -> Result<Option<String>> + Send + 'static,
    ) {
        self.start(move |progress| {
            let warning = write(&path, progress)?;
            Ok(Outcome::Saved { path, warning })
        });
    }

    fn start(&mut self, work: impl FnOnce(&Progress) -> Result<Outcome> + Send + 'static) {
        let progress = Arc::new(Progress::default());
        self.tasks.push(progress.clone());
        let jobs = self.ended_tasks.jobs.clone();
        self.ended_tasks.spawn(move || {
            // The bar must go even if the work panics.
            let outcome = match jobs.guarded(|| work(&progress)) {
                Some(Ok(outcome)) => outcome,
                Some(Err(error)) => Outcome::Failed(error),
                None => Outcome::Nothing,
            };
            (progress, outcome)
        });
    }

    /// Tells of the tasks that have ended.
    pub fn take_in(&mut self) {
        while let Some((progress, outcome)) = self.ended_tasks.next_event() {
            self.tasks.retain(|other| !Arc::ptr_eq(other, &progress));
            match outcome {
                Outcome::Nothing => {}
                Outcome::Saved { path, warning } => {
                    self.status = format!("Saved {}", path.display());
                    if let Some(warning) = warning {
                        self.warn(warning);
                    }
                }
                Outcome::Failed(_) if progress.is_cancelled() => self.status = "Cancelled.".into(),
                Outcome::Failed(error) => self.fail(&error),
            }
        }
    }
}

/// An error and its causes, as a sentence.
pub fn sentence(error: &anyhow::Error) -> String {
    let mut text = format!("{error:#}");
    // A path at the start keeps its case.
    if text.split(' ').next().is_some_and(|word| word.chars().all(char::is_alphabetic)) {
        text = text::capitalised(&text);
    }
    format!("{}.", text.trim_end_matches('.'))
}
