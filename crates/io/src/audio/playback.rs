//! Plays a signal on the default output. A thread prepares the sound; the device's callback only copies it.

use std::{
    collections::VecDeque,
    ops::Range,
    sync::{
        Arc, Mutex, OnceLock, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use rtrb::Producer;

use super::{outlet::Link, output};
use crate::dsp::{pyramid::Pyramid, resample::Resampler, stretch::Stretcher};

/// Fading at the edges keeps a loop from clicking like an extra sound.
const FADE_S: f32 = 0.005;
/// An output that takes no sound for this long has failed.
const STALLED_AFTER: Duration = Duration::from_secs(5);
/// Between callbacks the clock carries the playhead on, by at most this.
const MOST_EXTRAPOLATION_S: f64 = 0.1;
/// How often the ring is topped up and the playhead moved.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// What to play, and how.
#[derive(Clone)]
pub struct Request {
    pub signal: Arc<Pyramid>,
    pub rate: u32,
    /// The samples to play, or to repeat.
    pub range: Range<usize>,
    pub start: usize,
    pub looping: bool,
    pub half_speed: bool,
    pub gain: f32,
    /// Less is then queued ahead, so that a replacement is heard soon.
    pub may_be_replaced: bool,
}

/// What the owner and the playing thread tell each other.
#[derive(Default)]
struct Shared {
    link: Arc<Link>,
    /// The sample of the signal that is being heard.
    position: AtomicU64,
    outcome: OnceLock<Result<(), String>>,
    replacement: Mutex<Option<Arc<Pyramid>>>,
}

/// Plays until the range ends or this is dropped.
pub struct Playback(Arc<Shared>);

impl Playback {
    pub fn start(request: Request) -> Self {
        let playback = Self(Arc::new(Shared { position: AtomicU64::new(request.start as u64), ..Default::default() }));
        playback.set_gain(request.gain);
        let shared = playback.0.clone();
        thread::spawn(move || shared.outcome.set(play(&request, &shared).map_err(|error| format!("{error:#}"))));
        playback
    }

    pub fn set_gain(&self, gain: f32) {
        self.0.link.gain_bits.store(gain.to_bits(), Relaxed);
    }

    /// Goes on from the same place in another signal of the same length.
    pub fn replace(&self, signal: Arc<Pyramid>) {
        *self.0.replacement.lock().unwrap_or_else(PoisonError::into_inner) = Some(signal);
    }

    pub fn position(&self) -> usize {
        self.0.position.load(Relaxed) as usize
    }

    /// `None` while it plays.
    pub fn outcome(&self) -> Option<Result<(), String>> {
        self.0.outcome.get().cloned()
    }
}

impl Drop for Playback {
    fn drop(&mut self) {
        self.0.link.stop.store(true, Relaxed);
    }
}

/// Walks through the request in short blocks, at the signal's own rate.
struct Reader {
    request: Request,
    position: usize,
    stretcher: Stretcher,
    /// Takes the signal's place over the next block.
    replacement: Option<Arc<Pyramid>>,
}

impl Reader {
    fn new(request: Request) -> Self {
        Self { position: request.start, stretcher: Stretcher::new(request.rate), request, replacement: None }
    }

    /// The next block and the sample that it starts from.
    fn next(&mut self) -> Option<(usize, Vec<f32>)> {
        let (start, mut block) = self.next_unchanged()?;
        let Some(replacement) = self.replacement.take() else { return Some((start, block)) };
        // A step from one to the other would click. At half speed the stretcher overlaps them anyway.
        if !self.request.half_speed {
            let length = block.len() as f32;
            for (index, (old, new)) in block.iter_mut().zip(replacement.samples().iter().skip(start)).enumerate() {
                *old += (new - *old) * index as f32 / length;
            }
        }
        self.request.signal = replacement;
        Some((start, block))
    }

    fn next_unchanged(&mut self) -> Option<(usize, Vec<f32>)> {
        let Request { signal, range, looping, half_speed, rate, .. } = &self.request;
        let end = range.end.min(signal.samples().len());
        if self.position >= end && *looping {
            self.position = range.start;
        }
        let start = self.position;
        if start >= end {
            return None;
        }
        let hop = self.stretcher.hop();
        let mut block = Vec::new();
        if *half_speed {
            self.stretcher.next(signal.samples(), start, &mut block);
            self.position += hop / 2;
        } else {
            self.position = (start + hop).min(end);
            let fade = |i: usize| (i.abs_diff(range.start).min(end - i) as f32 / (FADE_S * *rate as f32)).min(1.0);
            block.extend((start..self.position).map(|i| signal.samples()[i] * fade(i)));
        }
        Some((start, block))
    }
}

/// A block that is in the ring, but has not been heard yet.
struct Scheduled {
    output_frame: u64,
    /// Its place in the signal; `None` after the end.
    position: Option<usize>,
}

/// Keeps the ring full of sound at the device's rate.
struct Feeder {
    reader: Reader,
    resampler: Resampler,
    device_rate: u32,
    ring: Producer<f32>,
    /// At the signal's rate.
    queued_samples: u64,
    schedule: VecDeque<Scheduled>,
}

impl Feeder {
    fn new(request: Request, device_rate: u32, ring: Producer<f32>) -> Self {
        let resampler = Resampler::new(request.rate, device_rate);
        Self {
            reader: Reader::new(request),
            resampler,
            device_rate,
            ring,
            queued_samples: 0,
            schedule: VecDeque::new(),
        }
    }

    /// Adds blocks while the ring has room to spare. After the end they are 20 ms of silence.
    fn top_up(&mut self) {
        let rate = self.reader.request.rate;
        let mut converted = Vec::new();
        let spare = self.device_rate as usize / if self.reader.request.may_be_replaced { 4 } else { 10 };
        while self.ring.slots() > spare {
            let (position, block) = match self.reader.next() {
                Some((position, block)) => (Some(position), block),
                None => (None, vec![0.0; rate as usize / 50]),
            };
            let output_frame = self.queued_samples * u64::from(self.device_rate) / u64::from(rate);
            self.schedule.push_back(Scheduled { output_frame, position });
            self.queued_samples += block.len() as u64;
            self.resampler.push(&block, &mut converted);
            for sample in converted.drain(..) {
                if self.ring.push(sample).is_err() {
                    break;
                }
            }
        }
    }
}

/// Follows the callback's reports of which output frame is being heard.
struct Playhead {
    device_rate: u32,
    last_report: u64,
    reported_at: Instant,
}

impl Playhead {
    /// The frame that is being heard now, given the latest report.
    fn heard_frame(&mut self, report: u64) -> Result<u64> {
        if report != self.last_report {
            self.last_report = report;
            self.reported_at = Instant::now();
        }
        let since = self.reported_at.elapsed();
        ensure!(since < STALLED_AFTER, "the sound output stopped");
        let since_s = if report == 0 { 0.0 } else { since.as_secs_f64().min(MOST_EXTRAPOLATION_S) };
        Ok(report + (since_s * f64::from(self.device_rate)) as u64)
    }
}

fn play(request: &Request, shared: &Shared) -> Result<()> {
    let link = &shared.link;
    let prime = |device_rate, ring| {
        let mut feeder = Feeder::new(request.clone(), device_rate, ring);
        feeder.top_up();
        feeder
    };
    let (_stream, mut feeder) = output::open(link, prime).context("no sound output could be opened")?;
    let mut playhead = Playhead { device_rate: feeder.device_rate, last_report: 0, reported_at: Instant::now() };
    while !link.stop.load(Relaxed) {
        ensure!(!link.is_lost.load(Relaxed), "the sound output stopped; it may have been unplugged");
        if let Some(signal) = shared.replacement.lock().unwrap_or_else(PoisonError::into_inner).take() {
            feeder.reader.replacement = Some(signal);
        }
        feeder.top_up();
        let heard = playhead.heard_frame(link.heard_frames.load(Relaxed))?;
        while let Some(block) = feeder.schedule.pop_front_if(|block| block.output_frame <= heard) {
            let Some(position) = block.position else { return Ok(()) };
            shared.position.store(position as u64, Relaxed);
        }
        thread::sleep(POLL_INTERVAL);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reader(looping: bool, half_speed: bool) -> Reader {
        let signal = Arc::new(Pyramid::new(vec![0.5; 8000]));
        let request = Request {
            signal,
            rate: 4000,
            range: 1000..2000,
            start: 1200,
            looping,
            half_speed,
            gain: 1.0,
            may_be_replaced: false,
        };
        Reader::new(request)
    }

    #[test]
    fn plays_to_the_end_of_the_range_in_twice_the_time_at_half_speed() {
        let length =
            |mut reader: Reader| std::iter::from_fn(|| reader.next()).map(|(_, block)| block.len()).sum::<usize>();
        assert_eq!((length(reader(false, false)), length(reader(false, true))), (800, 1600));
    }

    #[test]
    fn a_replacement_fades_in_and_goes_on_from_the_same_place() {
        let mut reader = reader(true, false);
        reader.replacement = Some(Arc::new(Pyramid::new(vec![-0.5; 8000])));
        let (_, fading) = reader.next().unwrap();
        assert!(fading[0] == 0.5 && fading.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.02));
        assert_eq!(reader.next().unwrap(), (1280, vec![-0.5; 80]));
    }

    #[test]
    fn a_loop_returns_to_the_start_of_the_range() {
        let mut reader = reader(true, false);
        let starts: Vec<usize> = (0..12).map(|_| reader.next().unwrap().0).collect();
        assert_eq!(starts[8..], [1840, 1920, 1000, 1080]);
    }
}
