//! Work off the UI thread. A job wakes the window when it is done; otherwise an idle window never repaints.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
        mpsc,
    },
    time::Duration,
};

use eframe::egui;

/// A job that panicked must not take the data with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts threads, and knows how many run and whether one has panicked.
#[derive(Clone)]
pub struct Jobs {
    pub context: egui::Context,
    running: Arc<AtomicUsize>,
    has_failed: Arc<AtomicBool>,
}

impl Jobs {
    pub fn new(context: egui::Context) -> Self {
        Self { context, running: Arc::default(), has_failed: Arc::default() }
    }

    pub fn run(&self, work: impl FnOnce() + Send + 'static) {
        let jobs = self.clone();
        jobs.running.fetch_add(1, SeqCst);
        std::thread::spawn(move || {
            jobs.guarded(work);
            jobs.running.fetch_sub(1, SeqCst);
        });
    }

    /// `None` if `work` panics, which [`Self::take_failure`] then tells.
    pub fn guarded<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let outcome = catch_unwind(AssertUnwindSafe(work)).ok();
        if outcome.is_none() {
            self.has_failed.store(true, SeqCst);
            self.context.request_repaint();
        }
        outcome
    }

    /// Whether a job has panicked since this was last asked.
    pub fn take_failure(&self) -> bool {
        self.has_failed.swap(false, SeqCst)
    }

    #[cfg(any(test, feature = "benchmark"))]
    pub fn are_idle(&self) -> bool {
        self.running.load(SeqCst) == 0
    }
}

/// The jobs of one piece of state, which report to it with events. Those that arrive after it is gone are dropped.
pub struct Background<Event> {
    pub jobs: Jobs,
    sender: mpsc::Sender<Event>,
    receiver: mpsc::Receiver<Event>,
}

/// How another thread reports to a [`Background`].
pub struct Reporter<Event> {
    sender: mpsc::Sender<Event>,
    context: egui::Context,
}

impl<Event> Reporter<Event> {
    pub fn send(&self, event: Event) {
        self.sender.send(event).ok();
        self.wake();
    }

    pub fn wake(&self) {
        self.context.request_repaint();
    }
}

impl<Event: Send + 'static> Background<Event> {
    pub fn new(jobs: &Jobs) -> Self {
        let (sender, receiver) = mpsc::channel();
        Self { jobs: jobs.clone(), sender, receiver }
    }

    pub fn reporter(&self) -> Reporter<Event> {
        Reporter { sender: self.sender.clone(), context: self.jobs.context.clone() }
    }

    pub fn spawn(&self, work: impl FnOnce() -> Event + Send + 'static) {
        let reporter = self.reporter();
        self.jobs.run(move || reporter.send(work()));
    }

    /// The next event that has arrived. It never waits.
    pub fn next_event(&self) -> Option<Event> {
        self.receiver.try_recv().ok()
    }

    pub fn next_event_within(&self, longest_wait: Duration) -> Option<Event> {
        self.receiver.recv_timeout(longest_wait).ok()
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

/// The last key that was worked on, and what came of it.
struct Slot<K, V> {
    key: Option<K>,
    /// `None` if that key's job failed.
    value: Option<Arc<V>>,
    is_working: bool,
}

/// A value computed from a key in the background, one job at a time.
pub struct Derived<K, V>(Arc<Mutex<Slot<K, V>>>);

impl<K, V> Default for Derived<K, V> {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(Slot { key: None, value: None, is_working: false })))
    }
}

impl<K: PartialEq + Clone + Send + 'static, V: Send + Sync + 'static> Derived<K, V> {
    /// The latest value, which is an earlier key's until this one's is ready.
    pub fn latest(&self, jobs: &Jobs, key: K, work: impl FnOnce(&K) -> V + Send + 'static) -> Option<Arc<V>> {
        let mut slot = lock(&self.0);
        if !slot.is_working && slot.key.as_ref() != Some(&key) {
            slot.is_working = true;
            let shared = self.0.clone();
            let own_jobs = jobs.clone();
            jobs.run(move || {
                let value = own_jobs.guarded(|| Arc::new(work(&key)));
                *lock(&shared) = Slot { key: Some(key), value, is_working: false };
                own_jobs.context.request_repaint();
            });
        }
        slot.value.clone()
    }

    /// Only this key's value.
    pub fn exact(&self, jobs: &Jobs, key: K, work: impl FnOnce(&K) -> V + Send + 'static) -> Option<Arc<V>> {
        self.latest(jobs, key.clone(), work);
        let slot = lock(&self.0);
        if slot.key == Some(key) { slot.value.clone() } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_job_neither_leaves_an_old_value_nor_blocks_the_next() {
        let jobs = Jobs::new(egui::Context::default());
        let derived = Derived::<u8, u8>::default();
        let settled = |key: u8| {
            let work = |key: &u8| 6u8.checked_div(*key).expect("the job fails for 0");
            derived.latest(&jobs, key, work);
            while !jobs.are_idle() {
                std::thread::yield_now();
            }
            derived.latest(&jobs, key, work).map(|value| *value)
        };
        assert_eq!([2, 0, 3].map(settled), [Some(3), None, Some(2)]);
        assert!(jobs.take_failure());
    }
}
