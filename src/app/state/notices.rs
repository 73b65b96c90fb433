//! Messages to the user, and the long tasks that they can watch and cancel.

use std::{path::PathBuf, sync::Arc};

use anyhow::Result;

use crate::{
    app::{App, launch},
    learn::progress::Progress,
    text,
};

pub struct Notice {
    pub id: u64,
    pub text: String,
    /// A recording that it offers to open.
    pub offer: Option<PathBuf>,
}

#[derive(Default)]
pub struct Notices {
    /// These stay until dismissed.
    pub warnings: Vec<Notice>,
    /// The latest good news, for the status bar.
    pub status: String,
    pub tasks: Vec<Arc<Progress>>,
    issued: u64,
}

impl Notices {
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
}

pub fn sentence(error: &anyhow::Error) -> String {
    let text = format!("{error:#}");
    // A path at the start keeps its case.
    let starts_with_word = text.split(' ').next().is_some_and(|word| word.chars().all(char::is_alphabetic));
    format!("{}.", if starts_with_word { text::capitalised(&text) } else { text }.trim_end_matches('.'))
}

impl App {
    /// Runs `work` with a progress bar and a Cancel button. A failure becomes a notice.
    pub fn start_task<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
        finish: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        let progress = Arc::new(Progress::default());
        self.notices.tasks.push(progress.clone());
        let guarded = move || {
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(&progress)));
            (progress, outcome)
        };
        self.jobs.spawn(guarded, |app, (progress, outcome)| {
            app.notices.tasks.retain(|other| !Arc::ptr_eq(other, &progress));
            match outcome {
                Ok(Ok(value)) => finish(app, value),
                Ok(Err(_)) if progress.is_cancelled() => app.notices.status = "Cancelled.".into(),
                Ok(Err(error)) => app.notices.fail(&error),
                Err(_) => app.report_fault(),
            }
        });
    }

    pub fn report_fault(&mut self) {
        self.notices.warn(format!(
            "Something failed inside Auscult. Your work is safe. The details are in {}.",
            launch::crash_log(&self.places).display()
        ));
    }
}
