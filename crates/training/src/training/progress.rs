//! How far long work has come, and a way to stop it.

use std::sync::{
    Mutex, MutexGuard, PoisonError,
    atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
};

use anyhow::{Result, ensure};

/// Shared between the threads that work and the one that shows how far they are.
#[derive(Default)]
pub struct Progress {
    words: Mutex<Words>,
    done: AtomicUsize,
    total: AtomicUsize,
    cancelled: AtomicBool,
}

/// What is being done. Either part may be empty.
#[derive(Default)]
struct Words {
    /// Such as a fold.
    round: String,
    task: String,
}

impl Progress {
    fn words(&self) -> MutexGuard<'_, Words> {
        self.words.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn begin_round(&self, round: String) {
        self.words().round = round;
    }

    pub fn begin(&self, task: &str, steps: usize) {
        self.words().task = task.into();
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
        let words = self.words();
        let parts: Vec<&str> =
            [words.round.as_str(), &words.task].into_iter().filter(|part| !part.is_empty()).collect();
        let share = self.done.load(Relaxed) as f32 / self.total.load(Relaxed).max(1) as f32;
        (parts.join(": "), share.min(1.0))
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}
