//! Writes the settings and learners' progress in the background, always ending with the latest contents of each file.

use std::{
    collections::BTreeMap,
    path::PathBuf,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
    time::Duration,
};

use anyhow::{Error, Result};
use serde::Serialize;

use super::jobs::{Jobs, lock};
use crate::files;

/// The files that wait to be written.
#[derive(Default)]
pub struct Unwritten {
    files: Mutex<BTreeMap<PathBuf, Vec<u8>>>,
    /// This is held while writing, so that older contents cannot overtake newer ones.
    writing: Mutex<()>,
    is_job_waiting: AtomicBool,
    failure: Mutex<Option<Error>>,
}

impl Unwritten {
    /// Waits for the disk. A file that cannot be written is tried again the next time.
    pub fn write(&self) -> Result<()> {
        let _writing = lock(&self.writing);
        let mut outcome = Ok(());
        let files = std::mem::take(&mut *lock(&self.files));
        for (path, bytes) in files {
            if let Err(error) = files::make_folder_of(&path).and_then(|()| files::replace(&path, &bytes)) {
                lock(&self.files).entry(path).or_insert(bytes);
                outcome = Err(error);
            }
        }
        outcome
    }
}

/// Saves values as JSON files, and writes what is left when it is dropped.
pub struct Saver {
    pub unwritten: Arc<Unwritten>,
    delay: Duration,
    jobs: Jobs,
}

impl Saver {
    /// Changes that come within `delay` of the first are written together.
    pub fn new(delay: Duration, jobs: &Jobs) -> Self {
        Self { unwritten: Arc::default(), delay, jobs: jobs.clone() }
    }

    pub fn save(&self, path: PathBuf, value: &impl Serialize) {
        let bytes = serde_json::to_vec_pretty(value).expect("the app's own types are valid JSON");
        lock(&self.unwritten.files).insert(path, bytes);
        if self.unwritten.is_job_waiting.swap(true, SeqCst) {
            return;
        }
        let unwritten = self.unwritten.clone();
        let context = self.jobs.context.clone();
        let delay = self.delay;
        self.jobs.run(move || {
            std::thread::sleep(delay);
            unwritten.is_job_waiting.store(false, SeqCst);
            if let Err(error) = unwritten.write() {
                *lock(&unwritten.failure) = Some(error);
                context.request_repaint();
            }
        });
    }

    /// Why a write has failed since this was last asked.
    pub fn take_failure(&self) -> Option<Error> {
        lock(&self.unwritten.failure).take()
    }
}

impl Drop for Saver {
    fn drop(&mut self) {
        // There is no window left to tell.
        self.unwritten.write().ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support;

    #[test]
    fn a_failed_write_is_told_and_made_up_for_with_the_latest_contents() {
        let home = tempfile::tempdir().unwrap();
        let folder = home.path().join("progress");
        let file = folder.join("count.json");
        std::fs::write(&folder, "a file in the folder's place").unwrap();
        let jobs = Jobs::new(eframe::egui::Context::default());
        let saver = Saver::new(Duration::ZERO, &jobs);
        for count in 1..=50 {
            saver.save(file.clone(), &count);
        }
        support::wait_until("the writes have failed", || jobs.are_idle());
        assert!(saver.take_failure().unwrap().to_string().contains("progress"));

        std::fs::remove_file(&folder).unwrap();
        drop(saver);
        assert_eq!(std::fs::read_to_string(&file).unwrap(), "50");
    }
}
