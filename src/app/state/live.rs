//! Monitoring, recording, and the guided exam.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex, mpsc},
    thread::JoinHandle,
};

pub use super::live_worker::{Frame, Judged};
use super::{
    live_worker::{Order, Worker},
    review::Page,
};
use crate::{
    app::{App, Tab, jobs::lock},
    audio::devices,
    heart::Sign,
    labels::document::Site,
};

pub const GUIDED_TAKE_S: f64 = 15.0;

struct Live {
    orders: Option<mpsc::Sender<Order>>,
    frame: Arc<Mutex<Option<Frame>>>,
    thread: Option<JoinHandle<()>>,
    is_recording: bool,
}

impl Live {
    fn order(&self, order: Order) {
        if let Some(orders) = &self.orders {
            orders.send(order).ok();
        }
    }
}

/// On quitting, a running take is closed before the process ends.
impl Drop for Live {
    fn drop(&mut self) {
        self.orders = None;
        if let Some(thread) = self.thread.take().filter(|_| self.is_recording) {
            thread.join().ok();
        }
    }
}

pub struct Guide {
    pub patient: String,
    pub site: Site,
    pub takes: Vec<(Site, PathBuf)>,
}

#[derive(Default)]
pub struct Recorder {
    /// `None` until the devices have been listed.
    pub inputs: Option<Vec<String>>,
    pub guide: Option<Guide>,
    /// The live finding that is explained, while the list has it.
    pub sign: Option<Sign>,
    live: Option<Live>,
}

impl Recorder {
    pub fn is_live(&self) -> bool {
        self.live.is_some()
    }

    pub fn is_recording(&self) -> bool {
        self.live.as_ref().is_some_and(|live| live.is_recording)
    }

    pub fn frame(&self) -> Option<Frame> {
        lock(&self.live.as_ref()?.frame).clone()
    }

    pub fn stop(&mut self) {
        (self.live, self.guide) = (None, None);
    }
}

impl App {
    pub fn list_inputs(&self) {
        self.jobs.spawn(devices::input_names, |app, names| app.recorder.inputs = Some(names));
    }

    pub fn recordings_folder(&self) -> PathBuf {
        self.settings.recordings_folder.clone().unwrap_or_else(|| self.places.recordings.clone())
    }

    fn start_monitor(&mut self) -> &mut Live {
        self.player.stop();
        (self.tab, self.reviewing.page) = (Tab::Review, Page::Signal);
        // A remembered input that is not plugged in gives way to the default.
        let input = self
            .settings
            .input
            .clone()
            .filter(|name| self.recorder.inputs.as_ref().is_none_or(|inputs| inputs.contains(name)));
        let (opener, places, jobs) = (self.opener(), self.places.clone(), self.jobs.clone());
        self.recorder.live.get_or_insert_with(|| {
            let ((orders, receiver), frame) = (mpsc::channel(), Arc::<Mutex<_>>::default());
            let worker = Worker { orders: receiver, frame: frame.clone(), opener, places, jobs };
            Live {
                orders: Some(orders),
                frame,
                thread: Some(std::thread::spawn(move || worker.run(input.as_deref()))),
                is_recording: false,
            }
        })
    }

    pub fn toggle_monitor(&mut self) {
        if self.recorder.is_live() { self.recorder.stop() } else { _ = self.start_monitor() }
    }

    /// Passes changed settings on to the live input.
    pub fn update_live(&mut self, input_has_changed: bool) {
        if input_has_changed && !self.recorder.is_recording() && self.recorder.live.take().is_some() {
            self.start_monitor();
        }
        self.recorder.live.iter().for_each(|live| live.order(Order::Use(self.opener())));
    }

    pub fn toggle_take(&mut self) {
        let (name, seconds) = match &self.recorder.guide {
            Some(guide) => (format!("{}_{}", guide.patient, guide.site.code()), Some(GUIDED_TAKE_S)),
            None => (jiff::Zoned::now().strftime("%Y-%m-%d %H.%M.%S").to_string(), None),
        };
        let folder = self.recordings_folder();
        let live = self.start_monitor();
        live.order(if live.is_recording { Order::StopTake } else { Order::StartTake { folder, name, seconds } });
        live.is_recording = true;
    }

    pub fn take_finished(&mut self, outcome: anyhow::Result<PathBuf>, ended_well: bool) {
        self.recorder.live.iter_mut().for_each(|live| live.is_recording = false);
        let path = match outcome {
            Ok(path) => path,
            Err(error) => return self.notices.fail(&error),
        };
        self.settings.remember(&path);
        self.add_to_list([path.clone()]);
        match self.recorder.guide.as_mut().filter(|_| ended_well) {
            Some(guide) => {
                guide.takes.push((guide.site, path.clone()));
                self.guide_onwards();
            }
            None => self.choose(path.clone()),
        }
        self.notices.status = format!("Saved {}", path.display());
    }

    pub fn input_failed(&mut self, error: &anyhow::Error) {
        self.recorder.stop();
        self.notices.fail(error);
        self.list_inputs();
    }

    pub fn start_guide(&mut self, patient: &str) {
        let safe = |c: char| if c.is_alphanumeric() || " -".contains(c) { c } else { '-' };
        self.start_monitor();
        self.recorder.guide = Some(Guide {
            patient: patient.trim().chars().take(60).map(safe).collect(),
            site: Site::Aortic,
            takes: Vec::new(),
        });
    }

    /// Moves to the next site that has no take. After the last the guide stays open, for retakes.
    pub fn guide_onwards(&mut self) {
        let Some(guide) = &mut self.recorder.guide else { return };
        let is_open = |site: &Site| *site > guide.site && guide.takes.iter().all(|(taken, _)| taken != site);
        guide.site = Site::VALVES.into_iter().find(is_open).unwrap_or(guide.site);
    }

    pub fn finish_guide(&mut self) {
        let first = self.recorder.guide.as_ref().and_then(|guide| guide.takes.first()).map(|(_, path)| path.clone());
        self.recorder.stop();
        if let Some(path) = first {
            self.reviewing.page = Page::Exam;
            self.choose(path);
        }
    }
}
