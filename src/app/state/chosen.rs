//! The recording that was chosen, which may still be loading or have failed to.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    notices::Notices,
    open_labels::OpenLabels,
    open_recording::{OpenRecording, Reference},
    opener::{Opener, Unopened},
};
use crate::{
    app::jobs::{Background, Jobs},
    heart::Interval,
    labels::{
        formats::{self, Import},
        store::Opened,
    },
    text::{Ambiguity, DecimalMark},
};

/// A recording and its labels, fresh from disk.
struct Loaded {
    request: u64,
    path: PathBuf,
    labels: Opened,
    /// Of the labels in the window, when the reading began.
    revision_before: Option<u64>,
    recording: Result<OpenRecording, Unopened>,
}

/// A label file that the user has picked for the open recording.
#[derive(Clone)]
pub struct WantedLabels {
    pub file: PathBuf,
    /// They are to be compared with, and not imported.
    pub is_reference: bool,
}

/// What its jobs report.
enum Event {
    Loaded(Box<Loaded>),
    LabelsRead { recording: PathBuf, wanted: WantedLabels, import: Box<Import> },
    Question(WantedLabels, Ambiguity),
}

/// What the rest of the window has to follow.
pub enum Arrival {
    /// The chosen recording has been read, or has failed to be. `is_new` unless it was open before.
    Recording { is_new: bool, to_play: Option<Interval> },
    /// Another program's labels for the open recording.
    Labels { file: PathBuf, import: Box<Import> },
    /// Such labels can be read in two ways.
    Question(WantedLabels, Ambiguity),
}

/// Which recording the user wants, and what has come of reading it.
pub struct Chosen {
    pub path: Option<PathBuf>,
    /// The part to select and play once it is open.
    pub to_play: Option<Interval>,
    /// The user has asked to correct the sample rate that was given for it.
    pub is_changing_rate: bool,
    loaded: Option<Result<OpenRecording, Unopened>>,
    /// Counts requests, so that a slow one cannot replace a later one.
    requests: u64,
    background: Background<Event>,
}

impl Chosen {
    pub fn new(jobs: &Jobs) -> Self {
        Self {
            path: None,
            to_play: None,
            is_changing_rate: false,
            loaded: None,
            requests: 0,
            background: Background::new(jobs),
        }
    }

    pub fn is(&self, path: &Path) -> bool {
        self.path.as_deref() == Some(path)
    }

    pub fn recording(&self) -> Option<&OpenRecording> {
        self.loaded.as_ref()?.as_ref().ok()
    }

    pub fn recording_mut(&mut self) -> Option<&mut OpenRecording> {
        self.loaded.as_mut()?.as_mut().ok()
    }

    /// Why it cannot be opened.
    pub fn error(&self) -> Option<&Unopened> {
        self.loaded.as_ref()?.as_ref().err()
    }

    /// Starts to read `path`. If that is the open recording, it stays on screen meanwhile.
    pub fn load(&mut self, path: PathBuf, labels: &OpenLabels, opener: Opener) {
        if !self.is(&path) {
            self.loaded = None;
        }
        self.path = Some(path.clone());
        self.to_play = None;
        self.is_changing_rate = false;
        self.requests += 1;
        let request = self.requests;
        let revision_before = labels.saved_revision(&path);
        let unsaved = labels.of(&path).filter(|labels| !labels.is_saved()).map(|labels| labels.document().clone());
        let jobs = self.background.jobs.clone();
        self.background.spawn(move || {
            let mut labels = opener.saved(&path).brought_home();
            let document = unsaved.unwrap_or_else(|| labels.document.clone());
            let recording = OpenRecording::read(&path, document, std::mem::take(&mut labels.notices), &opener, &jobs);
            // Until a person first changes the labels, which notes their audio, the rig's markers are its regions.
            if let Ok(recording) = &recording
                && labels.document.audio.is_none()
                && labels.document.regions.is_empty()
            {
                labels.document.regions = formats::regions_of(&recording.source().recording.info);
            }
            Event::Loaded(Box::new(Loaded { request, path, labels, revision_before, recording }))
        });
    }

    /// Reads it again, and keeps the view.
    pub fn reload(&mut self, labels: &OpenLabels, opener: Opener) {
        if let Some(path) = self.path.clone() {
            self.load(path, labels, opener);
        }
    }

    /// Reads it as though it had never been open, because its time axis has changed.
    pub fn start_over(&mut self, labels: &OpenLabels, opener: Opener) {
        self.loaded = None;
        self.reload(labels, opener);
    }

    /// Starts to read another program's labels. `decimal` answers an earlier [`Arrival::Question`].
    pub fn read_labels(&self, wanted: WantedLabels, decimal: Option<DecimalMark>, notices: &mut Notices) {
        let Some(recording) = self.path.clone() else { return };
        notices.start_task(&self.background, move |_| {
            let import = match formats::read_as(&wanted.file, Some(&recording), decimal) {
                Ok(import) => Box::new(import),
                Err(error) => return Ok(Event::Question(wanted, error.downcast()?)),
            };
            Ok(Event::LabelsRead { recording, wanted, import })
        });
    }

    /// Takes in what its jobs have read, up to the next thing that others must follow.
    pub fn next_arrival(&mut self, open_labels: &mut OpenLabels) -> Option<Arrival> {
        loop {
            match self.background.next_event()? {
                Event::Loaded(loaded) if loaded.request == self.requests => {
                    return Some(self.take_up(*loaded, open_labels));
                }
                Event::LabelsRead { recording, wanted, import } if self.is(&recording) => {
                    if !wanted.is_reference {
                        return Some(Arrival::Labels { file: wanted.file, import });
                    }
                    if let Some(open) = self.recording_mut() {
                        open.reference = Some(Arc::new(Reference::of_file(&wanted.file, import.document)));
                    }
                }
                Event::Question(wanted, ambiguity) => return Some(Arrival::Question(wanted, ambiguity)),
                Event::Loaded(_) | Event::LabelsRead { .. } => {}
            }
        }
    }

    fn take_up(&mut self, loaded: Loaded, open_labels: &mut OpenLabels) -> Arrival {
        let Loaded { path, labels, revision_before, mut recording, .. } = loaded;
        let is_new = self.loaded.is_none();
        if let (Ok(new), Some(Ok(old))) = (&mut recording, self.loaded.take()) {
            new.carry_on_from(old);
        }
        open_labels.adopt(&path, labels, revision_before);
        self.loaded = Some(recording);
        Arrival::Recording { is_new, to_play: self.to_play.take() }
    }
}
