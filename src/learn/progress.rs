//! How far long work has come, and a way to stop it.

use std::sync::{
    Mutex, PoisonError,
    atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
};

use anyhow::{Result, ensure};

#[derive(Default)]
pub struct Progress {
    /// The round, such as a fold, and the task within it.
    words: Mutex<[String; 2]>,
    done: AtomicUsize,
    total: AtomicUsize,
    cancelled: AtomicBool,
}

impl Progress {
    fn words(&self) -> std::sync::MutexGuard<'_, [String; 2]> {
        self.words.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn begin_round(&self, round: String) {
        self.words()[0] = round;
    }

    pub fn begin(&self, task: &str, steps: usize) {
        self.words()[1] = task.into();
        self.done.store(0, Relaxed);
        self.total.store(steps, Relaxed);
    }

    /// Counts a step. Fails once the work has been cancelled.
    pub fn step(&self) -> Result<()> {
        self.done.fetch_add(1, Relaxed);
        ensure!(!self.is_cancelled(), "cancelled");
        Ok(())
    }

    /// What is being done, and the share of it that is.
    pub fn status(&self) -> (String, f32) {
        let words = self.words().iter().filter(|words| !words.is_empty()).cloned().collect::<Vec<_>>().join(": ");
        (words, (self.done.load(Relaxed) as f32 / self.total.load(Relaxed).max(1) as f32).min(1.0))
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}
