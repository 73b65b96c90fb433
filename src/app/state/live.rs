//! Monitoring, recording, and the guided exam.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex, mpsc},
    thread::JoinHandle,
};

pub use super::live_worker::Frame;
use super::{
    live_worker::{Guided, LiveEvent, Order, Worker},
    notices::Notices,
    opener::Opener,
};
use crate::{
    app::jobs::{Background, Jobs, lock},
    audio::{
        devices,
        inputs::{DEFAULT_INPUT, Input, Wanted},
    },
    files,
    heart::Finding,
    labels::{document::Site, exam::TAKE_NAME},
    places::Places,
};

pub const GUIDED_TAKE_S: f64 = 15.0;

/// The window's end of a running [`Worker`].
struct Live {
    orders: Option<mpsc::Sender<Order>>,
    frame: Arc<Mutex<Option<Frame>>>,
    thread: Option<JoinHandle<()>>,
    is_recording: bool,
    /// As the settings name it.
    input: Option<String>,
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
        if self.is_recording
            && let Some(thread) = self.thread.take()
        {
            thread.join().ok();
        }
    }
}

/// An exam that leads from site to site.
pub struct Guide {
    pub patient: String,
    pub site: Site,
    pub takes: Vec<(Site, PathBuf)>,
}

impl Guide {
    pub fn new(patient: &str) -> Self {
        Self { patient: patient.trim().into(), site: Site::Aortic, takes: Vec::new() }
    }

    /// For the current site, without an extension.
    pub fn take_name(&self) -> String {
        format!("{}_{}", files::as_name(&self.patient), self.site.code())
    }

    /// Moves to the next site that has no take. After the last the guide stays open, for retakes.
    pub fn move_on(&mut self) {
        let is_open = |site: &Site| *site > self.site && self.takes.iter().all(|(taken, _)| taken != site);
        self.site = Site::VALVES.into_iter().find(is_open).unwrap_or(self.site);
    }
}

/// A take that is safely on disk.
pub struct SavedTake {
    pub path: PathBuf,
    /// The guided exam goes on to its next site, so the take is not opened.
    pub is_guided: bool,
}

/// The sound input, while it is open, and the inputs to choose from.
pub struct Recorder {
    /// `None` until the devices have been listed.
    pub inputs: Option<Vec<Input>>,
    pub guide: Option<Guide>,
    /// The live finding that is explained, while the list has it.
    pub finding: Option<Finding>,
    live: Option<Live>,
    background: Background<LiveEvent>,
}

impl Recorder {
    pub fn new(jobs: &Jobs) -> Self {
        let recorder = Self { inputs: None, guide: None, finding: None, live: None, background: Background::new(jobs) };
        recorder.list_inputs();
        recorder
    }

    pub fn is_live(&self) -> bool {
        self.live.is_some()
    }

    pub fn is_recording(&self) -> bool {
        self.live.as_ref().is_some_and(|live| live.is_recording)
    }

    pub fn frame(&self) -> Option<Frame> {
        lock(&self.live.as_ref()?.frame).clone()
    }

    pub fn list_inputs(&self) {
        self.background.spawn(|| LiveEvent::InputsListed(devices::list()));
    }

    /// Opens the input, unless one is open. A remembered `input` that is not plugged in fails: no other stands in.
    pub fn start(&mut self, input: Option<String>, opener: Opener, places: &Places) {
        if self.is_live() {
            return;
        }
        let wanted = Wanted::from_settings(input.clone());
        let (orders, receiver) = mpsc::channel();
        let frame: Arc<Mutex<Option<Frame>>> = Arc::default();
        let worker = Worker {
            orders: receiver,
            frame: frame.clone(),
            opener,
            places: places.clone(),
            reporter: self.background.reporter(),
            take: None,
        };
        let thread = std::thread::spawn(move || worker.run(&wanted));
        self.live = Some(Live { orders: Some(orders), frame, thread: Some(thread), is_recording: false, input });
    }

    /// Closes the input, and ends any guided exam.
    pub fn stop(&mut self) {
        self.live = None;
        self.guide = None;
    }

    /// Closes the input so that another can be opened, unless a take is running. Returns whether it did.
    pub fn release_input(&mut self) -> bool {
        !self.is_recording() && self.live.take().is_some()
    }

    /// Passes changed settings on to the live input.
    pub fn use_opener(&self, opener: Opener) {
        if let Some(live) = &self.live {
            live.order(Order::Use(opener));
        }
    }

    /// Starts a take in `folder`, or asks for the running one to end. The input must be open.
    pub fn toggle_take(&mut self, folder: PathBuf) {
        let Some(live) = &mut self.live else { return };
        let order = match &self.guide {
            _ if live.is_recording => Order::StopTake,
            Some(guide) => Order::StartTake {
                folder,
                name: guide.take_name(),
                guided: Some(Guided { patient: guide.patient.clone(), limit_s: GUIDED_TAKE_S }),
            },
            None => {
                let name = jiff::Zoned::now().strftime(TAKE_NAME).to_string();
                Order::StartTake { folder, name, guided: None }
            }
        };
        live.order(order);
        // It counts as running until the worker has closed the file.
        live.is_recording = true;
    }

    /// Takes in what its threads report, up to the next take that was saved.
    pub fn next_take(&mut self, notices: &mut Notices) -> Option<SavedTake> {
        loop {
            match self.background.next_event()? {
                LiveEvent::InputsListed(Ok(inputs)) => self.take_list(inputs),
                LiveEvent::InputsListed(Err(error)) => {
                    self.take_list(Vec::new());
                    notices.warn(format!("Cannot list the inputs: {error}"));
                }
                LiveEvent::LabelsNotSaved(error) => notices.fail(&error),
                LiveEvent::InputFailed(error) => {
                    self.stop();
                    notices.fail(&error);
                    self.list_inputs();
                }
                LiveEvent::TakeFinished { saved, ended_well } => {
                    if let Some(live) = &mut self.live {
                        live.is_recording = false;
                    }
                    match saved {
                        Ok(path) => return Some(self.count_take(path, ended_well)),
                        Err(error) => notices.fail(&error),
                    }
                }
            }
        }
    }

    fn take_list(&mut self, mut inputs: Vec<Input>) {
        if let (Some(live), Some(before)) = (&self.live, &self.inputs) {
            Wanted::from_settings(live.input.clone()).keep_listed(before, &mut inputs);
        }
        self.inputs = Some(inputs);
    }

    /// What to call the input that the settings ask for.
    pub fn input_caption(&self, remembered: Option<&str>) -> String {
        let Some(inputs) = &self.inputs else { return remembered.unwrap_or(DEFAULT_INPUT).into() };
        match (Wanted::from_settings(remembered.map(String::from)).among(inputs), remembered) {
            (Ok(at), _) => inputs[at].name.clone(),
            (Err(_), Some(name)) if name != DEFAULT_INPUT => format!("Missing: {name}"),
            (Err(_), _) if inputs.iter().any(Input::is_offered) => "Choose an input".into(),
            (Err(_), _) => "No input found".into(),
        }
    }

    fn count_take(&mut self, path: PathBuf, ended_well: bool) -> SavedTake {
        match &mut self.guide {
            Some(guide) if ended_well => {
                guide.takes.push((guide.site, path.clone()));
                guide.move_on();
                SavedTake { path, is_guided: true }
            }
            _ => SavedTake { path, is_guided: false },
        }
    }
}
