//! Plays a signal on the default output. A thread prepares the sound; the device's callback only copies it.

use std::{
    collections::VecDeque,
    ops::Range,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed},
    },
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use cpal::{
    SizedSample, StreamConfig,
    traits::{DeviceTrait, HostTrait},
};
use dasp::sample::FromSample;
use rtrb::{Consumer, RingBuffer};

use super::{
    devices::{self, with_sample_type},
    write::FULL_SCALE,
};
use crate::dsp::{pyramid::Pyramid, resample::Resampler, stretch::Stretcher};

pub struct Request {
    pub signal: Arc<Pyramid>,
    pub rate: u32,
    /// The samples to play, or to repeat.
    pub range: Range<usize>,
    pub start: usize,
    pub looping: bool,
    pub half_speed: bool,
    pub gain: f32,
}

#[derive(Default)]
struct Shared {
    stop: AtomicBool,
    gain_bits: AtomicU32,
    /// The sample of the signal that is being heard.
    position: AtomicU64,
    /// The output frame that was being heard at the last callback.
    heard_frames: AtomicU64,
    outcome: OnceLock<Result<(), String>>,
}

/// Plays until the range ends or this is dropped.
pub struct Playback(Arc<Shared>);

impl Playback {
    pub fn start(request: Request) -> Self {
        let playback = Self(Arc::new(Shared { position: AtomicU64::new(request.start as u64), ..Default::default() }));
        playback.set_gain(request.gain);
        let shared = playback.0.clone();
        thread::spawn(move || shared.outcome.set(play(request, &shared).map_err(|error| format!("{error:#}"))));
        playback
    }

    pub fn set_gain(&self, gain: f32) {
        self.0.gain_bits.store(gain.to_bits(), Relaxed);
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
        self.0.stop.store(true, Relaxed);
    }
}

/// Walks through the request in short blocks, at the signal's own rate.
struct Reader {
    request: Request,
    position: usize,
    stretcher: Stretcher,
}

impl Reader {
    /// The next block and the sample that it starts from.
    fn next(&mut self) -> Option<(usize, Vec<f32>)> {
        let Request { signal, range, looping, half_speed, rate, .. } = &self.request;
        let end = range.end.min(signal.samples().len());
        if self.position >= end && *looping {
            self.position = range.start;
        }
        let (start, hop) = (Some(self.position).filter(|&start| start < end)?, self.stretcher.hop());
        let mut block = Vec::new();
        if *half_speed {
            self.stretcher.next(signal.samples(), start, &mut block);
            self.position += hop / 2;
        } else {
            self.position = (start + hop).min(end);
            // Fading at the edges keeps a loop from clicking like an extra sound.
            let fade = |i: usize| (i.abs_diff(range.start).min(end - i) as f32 / (0.005 * *rate as f32)).min(1.0);
            block.extend((start..self.position).map(|i| signal.samples()[i] * fade(i)));
        }
        Some((start, block))
    }
}

fn build<T: SizedSample + FromSample<f32>>(
    device: &cpal::Device,
    config: StreamConfig,
    mut ring: Consumer<f32>,
    shared: Arc<Shared>,
) -> Result<cpal::Stream, cpal::Error> {
    let mut delivered = 0u64;
    let fill = move |output: &mut [T], info: &cpal::OutputCallbackInfo| {
        let latency = info.timestamp().playback.duration_since(info.timestamp().callback).as_secs_f64();
        shared
            .heard_frames
            .fetch_max(delivered.saturating_sub((latency * f64::from(config.sample_rate)) as u64), Relaxed);
        let gain = if shared.stop.load(Relaxed) { 0.0 } else { f32::from_bits(shared.gain_bits.load(Relaxed)) };
        for frame in output.chunks_mut(config.channels.into()) {
            let sample = ring.pop().inspect(|_| delivered += 1).unwrap_or(0.0);
            frame.fill(T::from_sample((sample * gain).clamp(-1.0, FULL_SCALE)));
        }
    };
    device.build_output_stream(config, fill, |_| {}, Some(Duration::from_secs(4)))
}

fn play(request: Request, shared: &Arc<Shared>) -> Result<()> {
    const NO_OUTPUT: &str = "no sound output could be opened";
    let device = cpal::default_host().default_output_device().context(NO_OUTPUT)?;
    let supported = device.default_output_config().context(NO_OUTPUT)?;
    let device_rate = supported.sample_rate();
    let mut ring = None;
    let stream = devices::build_promptly(&supported, |config| {
        let (producer, consumer) = RingBuffer::new(device_rate as usize / 2);
        ring = Some(producer);
        with_sample_type!(supported.sample_format(), build(&device, config, consumer, shared.clone()))
    })
    .context(NO_OUTPUT)?;
    let mut ring = ring.context(NO_OUTPUT)?;

    let rate = request.rate;
    let mut resampler = Resampler::new(rate, device_rate);
    let mut reader = Reader { position: request.start, stretcher: Stretcher::new(rate), request };
    // The output frame at which each block starts, with its place in the signal; `None` after the end.
    let mut schedule: VecDeque<(u64, Option<usize>)> = VecDeque::new();
    let (mut queued, mut converted) = (0u64, Vec::new());
    let (mut last_report, mut reported_at) = (0, Instant::now());
    let mut started = false;
    while !shared.stop.load(Relaxed) {
        while ring.slots() > device_rate as usize / 10 {
            let (position, block) =
                reader.next().map_or((None, vec![0.0; rate as usize / 50]), |(at, block)| (Some(at), block));
            schedule.push_back((queued * u64::from(device_rate) / u64::from(rate), position));
            queued += block.len() as u64;
            resampler.push(&block, &mut converted);
            converted.drain(..).try_for_each(|sample| ring.push(sample)).ok();
        }
        if !std::mem::replace(&mut started, true) {
            stream.play().context(NO_OUTPUT)?;
        }
        let report = shared.heard_frames.load(Relaxed);
        if report != last_report {
            (last_report, reported_at) = (report, Instant::now());
        }
        ensure!(reported_at.elapsed() < Duration::from_secs(5), "the sound output stopped");
        // Between callbacks the clock carries the playhead on.
        let since_s = if report == 0 { 0.0 } else { reported_at.elapsed().as_secs_f64().min(0.1) };
        let heard = report + (since_s * f64::from(device_rate)) as u64;
        while let Some((_, position)) = schedule.pop_front_if(|(frame, _)| *frame <= heard) {
            let Some(position) = position else { return Ok(()) };
            shared.position.store(position as u64, Relaxed);
        }
        thread::sleep(Duration::from_millis(5));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reader(looping: bool, half_speed: bool) -> Reader {
        let signal = Arc::new(Pyramid::new(vec![0.5; 8000]));
        let request = Request { signal, rate: 4000, range: 1000..2000, start: 1200, looping, half_speed, gain: 1.0 };
        Reader { position: request.start, stretcher: Stretcher::new(4000), request }
    }

    #[test]
    fn plays_to_the_end_of_the_range_in_twice_the_time_at_half_speed() {
        let length =
            |mut reader: Reader| std::iter::from_fn(|| reader.next()).map(|(_, block)| block.len()).sum::<usize>();
        assert_eq!((length(reader(false, false)), length(reader(false, true))), (800, 1600));
    }

    #[test]
    fn a_loop_returns_to_the_start_of_the_range() {
        let mut reader = reader(true, false);
        let starts: Vec<usize> = (0..12).map(|_| reader.next().unwrap().0).collect();
        assert_eq!(starts[8..], [1840, 1920, 1000, 1080]);
    }
}
