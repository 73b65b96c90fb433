//! Work off the UI thread. A job wakes the window when it is done; otherwise an idle window never repaints.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicUsize, Ordering::SeqCst},
        mpsc::{self, Receiver, Sender},
    },
};

use eframe::egui;

use super::{App, action::Action};

/// A job that panicked must not take the data with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone)]
pub struct Jobs {
    pub context: egui::Context,
    sender: Sender<Action>,
    running: Arc<AtomicUsize>,
}

impl Jobs {
    pub fn new(context: egui::Context) -> (Self, Receiver<Action>) {
        let (sender, inbox) = mpsc::channel();
        (Self { context, sender, running: Arc::default() }, inbox)
    }

    /// Has the UI thread run `finish`.
    pub fn post(&self, finish: impl FnOnce(&mut App) + Send + 'static) {
        self.sender.send(Action::Finish(Box::new(finish))).ok();
        self.context.request_repaint();
    }

    pub fn run(&self, work: impl FnOnce(&Self) + Send + 'static) {
        let jobs = self.clone();
        jobs.running.fetch_add(1, SeqCst);
        std::thread::spawn(move || {
            if catch_unwind(AssertUnwindSafe(|| work(&jobs))).is_err() {
                jobs.post(App::report_fault);
            }
            jobs.running.fetch_sub(1, SeqCst);
        });
    }

    pub fn spawn<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        finish: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        self.run(|jobs| {
            let result = work();
            jobs.post(|app| finish(app, result));
        });
    }

    #[cfg(any(test, feature = "benchmark"))]
    pub fn are_idle(&self) -> bool {
        self.running.load(SeqCst) == 0
    }
}

/// A shared value that compares by identity, as a key for what is derived from it.
pub struct Same<T>(pub Arc<T>);

impl<T> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for Same<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

struct Slot<K, V> {
    /// The key has no value if its job failed.
    value: Option<(K, Option<Arc<V>>)>,
    is_working: bool,
}

/// A value computed from a key in the background, one job at a time.
pub struct Derived<K, V>(Arc<Mutex<Slot<K, V>>>);

impl<K, V> Default for Derived<K, V> {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(Slot { value: None, is_working: false })))
    }
}

impl<K: PartialEq + Clone + Send + 'static, V: Send + Sync + 'static> Derived<K, V> {
    /// The latest value, which is an earlier key's until this one's is ready.
    pub fn latest(&self, jobs: &Jobs, key: K, work: impl FnOnce(&K) -> V + Send + 'static) -> Option<Arc<V>> {
        let mut slot = lock(&self.0);
        if !slot.is_working && slot.value.as_ref().is_none_or(|(known, _)| *known != key) {
            slot.is_working = true;
            let shared = self.0.clone();
            jobs.run(move |jobs| {
                let value = catch_unwind(AssertUnwindSafe(|| Arc::new(work(&key)))).ok();
                if value.is_none() {
                    jobs.post(App::report_fault);
                }
                *lock(&shared) = Slot { value: Some((key, value)), is_working: false };
                jobs.context.request_repaint();
            });
        }
        slot.value.as_ref().and_then(|(_, value)| value.clone())
    }

    /// Only this key's value.
    pub fn exact(&self, jobs: &Jobs, key: K, work: impl FnOnce(&K) -> V + Send + 'static) -> Option<Arc<V>> {
        self.latest(jobs, key.clone(), work);
        lock(&self.0).value.as_ref().filter(|(known, _)| *known == key).and_then(|(_, value)| value.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_job_neither_leaves_an_old_value_nor_blocks_the_next() {
        let ((jobs, _inbox), derived) = (Jobs::new(egui::Context::default()), Derived::<u8, u8>::default());
        let settled = |key: u8| {
            let work = |key: &u8| 6u8.checked_div(*key).expect("the job fails for 0");
            derived.latest(&jobs, key, work);
            while !jobs.are_idle() {
                std::thread::yield_now();
            }
            derived.latest(&jobs, key, work).map(|value| *value)
        };
        assert_eq!([2, 0, 3].map(settled), [Some(3), None, Some(2)]);
    }
}
