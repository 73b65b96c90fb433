//! The thread that drains the sound input, writes the take, and analyses the last seconds over and over.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex, mpsc},
    time::{Duration, Instant},
};

use anyhow::Result;

use super::{opener::Opener, takes::MarkedTake};
use crate::{
    app::jobs::{Reporter, lock},
    audio::{
        capture::{Capture, Meter},
        inputs::{Input, Wanted},
    },
    case::{SecondChannel, Signals},
    heart::{
        live::{ANALYSE_EVERY, Judged, Window},
        other_channels::OtherChannel,
        review::listening::{Listening, RATE},
    },
    labels::{document::Document, store},
    places::Places,
};

/// How long it waits for an order before it drains the input again, which sets the rate of frames.
const POLL: Duration = Duration::from_millis(30);

/// What the window tells the worker.
pub enum Order {
    Use(Opener),
    /// Unless it is guided, the take runs until it is stopped.
    StartTake {
        folder: PathBuf,
        name: String,
        guided: Option<Guided>,
    },
    StopTake,
}

/// What a take of a guided exam has that others lack.
pub struct Guided {
    /// As it was typed. A file's name cannot hold every sign.
    pub patient: String,
    pub limit_s: f64,
}

/// What the recorder hears from its threads.
pub enum LiveEvent {
    InputsListed(Result<Vec<Input>>),
    /// It has not ended well if the input failed during it.
    TakeFinished {
        saved: Result<PathBuf>,
        ended_well: bool,
    },
    InputFailed(anyhow::Error),
    LabelsNotSaved(anyhow::Error),
}

/// What the window draws.
#[derive(Clone)]
pub struct Frame {
    /// How long the input had been open when `signals` start.
    pub offset_s: f64,
    pub signals: Arc<Signals>,
    /// The input's other channels that are worth showing, with any ECG first.
    pub others: Arc<[SecondChannel]>,
    /// Views get this through `Visible`.
    pub judged: Option<Arc<Judged>>,
    pub meter: Meter,
    pub lost_frames: u64,
    pub take_s: Option<f64>,
    pub source: String,
}

impl Frame {
    pub fn length_s(&self) -> f64 {
        self.signals.samples().len() as f64 / f64::from(RATE)
    }
}

/// A take that is being written.
pub struct RunningTake {
    marked: MarkedTake,
    guided: Option<Guided>,
}

/// All that the thread works with.
pub struct Worker {
    pub orders: mpsc::Receiver<Order>,
    pub frame: Arc<Mutex<Option<Frame>>>,
    pub opener: Opener,
    pub places: Places,
    pub reporter: Reporter<LiveEvent>,
    pub take: Option<RunningTake>,
}

impl Worker {
    /// Runs until the sender of orders is dropped or the device fails.
    pub fn run(mut self, input: &Wanted) {
        let outcome = Capture::open(input).and_then(|capture| self.listen(capture));
        self.finish_take(outcome.is_ok());
        if let Err(error) = outcome {
            self.reporter.send(LiveEvent::InputFailed(error));
        }
    }

    fn finish_take(&mut self, ended_well: bool) {
        let Some(RunningTake { marked, guided }) = self.take.take() else { return };
        let duration_s = marked.take.duration_s();
        let saved = marked.finish(ended_well);
        if let (Ok(path), Some(guided)) = (&saved, guided)
            && let Err(error) = self.note_visit(path, duration_s, guided.patient)
        {
            self.reporter.send(LiveEvent::LabelsNotSaved(error.context("the take's patient and date are not saved")));
        }
        self.reporter.send(LiveEvent::TakeFinished { saved, ended_well });
    }

    fn note_visit(&self, take: &Path, duration_s: f64, patient: String) -> Result<()> {
        let recorded_on = jiff::Zoned::now().date().to_string();
        let audio = Some(store::identify(take, duration_s)?);
        self.opener.saved(take).store.save(&Document { patient, recorded_on, audio, ..Document::default() })?;
        Ok(())
    }

    fn record(&mut self, samples: &[f32]) -> Result<()> {
        let Some(RunningTake { marked, guided }) = &mut self.take else { return Ok(()) };
        marked.take.append(samples)?;
        if guided.as_ref().is_some_and(|guided| marked.take.duration_s() >= guided.limit_s) {
            self.finish_take(true);
        }
        Ok(())
    }

    fn carry_out(&mut self, order: Order, capture: &Capture) -> Result<()> {
        match order {
            Order::Use(opener) => self.opener = opener,
            Order::StartTake { folder, name, guided } => {
                let marked = MarkedTake::start(&folder, &name, capture.rate, capture.channels, &self.places)?;
                self.take = Some(RunningTake { marked, guided });
            }
            Order::StopTake => self.finish_take(true),
        }
        Ok(())
    }

    fn listen(&mut self, mut capture: Capture) -> Result<()> {
        let mut window = Window::new(capture.rate, capture.channels);
        let mut meter = Meter::default();
        let mut judged = None;
        let mut others = Vec::new();
        let mut judged_at = Instant::now();
        loop {
            let order = self.orders.recv_timeout(POLL);
            // What arrived before an order to stop still belongs to the take.
            let samples = capture.read()?;
            self.record(&samples)?;
            match order {
                Ok(order) => self.carry_out(order, &capture)?,
                Err(mpsc::RecvTimeoutError::Disconnected) => return Ok(()),
                Err(mpsc::RecvTimeoutError::Timeout) => {}
            }
            if samples.is_empty() {
                continue;
            }
            meter.feed(&samples, (samples.len() / capture.channels) as f32 / capture.rate as f32);
            let has_moved = window.push(&samples);
            if has_moved || judged_at.elapsed() > ANALYSE_EVERY {
                let Opener { model, point, .. } = &self.opener;
                judged = Some(Arc::new(Judged::of(&window.next_to_analyse(&model.network), model, *point)));
                others = window.other_channels();
                judged_at = Instant::now();
            }
            *lock(&self.frame) = Some(self.frame_of(&capture, &window, meter, judged.clone(), &others));
            self.reporter.wake();
        }
    }

    fn frame_of(
        &self,
        capture: &Capture,
        window: &Window,
        meter: Meter,
        judged: Option<Arc<Judged>>,
        others: &[OtherChannel],
    ) -> Frame {
        let mut source = format!("{}, {} Hz", capture.name, capture.rate);
        if capture.channels > 1 {
            source += &format!(", channel {} of {}", window.channel + 1, capture.channels);
        }
        // The live input is not played, so it needs no copy for small speakers.
        let listening = Listening { small_speakers: false, ..self.opener.listening };
        Frame {
            offset_s: window.dropped_s as f64,
            signals: Arc::new(Signals::new(&window.samples(), listening)),
            others: others
                .iter()
                .map(|other| SecondChannel::new(other.clone(), window.samples_of(other), RATE))
                .collect(),
            judged,
            meter,
            lost_frames: capture.lost_frames(),
            take_s: self.take.as_ref().map(|take| take.marked.take.duration_s()),
            source,
        }
    }
}
