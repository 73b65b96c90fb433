//! Sound from an input device.

use std::{
    sync::{
        Arc,
        atomic::Ordering::{Acquire, Relaxed},
    },
    time::Instant,
};

use anyhow::{Context, Result, bail};
use cpal::{SizedSample, StreamConfig, StreamInstant, traits::DeviceTrait};
use dasp::sample::ToSample;
use rtrb::Consumer;

use super::{
    CLIPPED,
    devices::{self, Route},
    inlet::{Counters, Inlet},
    inputs::Wanted,
    streams::{self, OpenStream, STALLED_AFTER, with_sample_type},
};
use crate::dsp::{power_db, stats};

pub const CLIPPING_ADVICE: &str = "The input is clipping. Turn its gain down.";
pub const SILENCE_ADVICE: &str =
    "The input gives pure silence. Check that it is not muted and that Auscult may use the microphone.";

fn build<T: SizedSample + ToSample<f32>>(
    device: &cpal::Device,
    config: StreamConfig,
    mut inlet: Inlet,
) -> Result<cpal::Stream, cpal::Error> {
    let counters = inlet.counters.clone();
    let rate = f64::from(config.sample_rate);
    let mut previous: Option<(StreamInstant, u64)> = None;
    let on_samples = move |samples: &[T], info: &cpal::InputCallbackInfo| {
        let now = info.timestamp().capture;
        // The driver says only that it overran; the clock tells by how much.
        let has_overrun = inlet.counters.overrun.swap(false, Relaxed);
        if has_overrun && let Some((then, frames)) = previous {
            let due = (now.duration_since(then).as_secs_f64() * rate) as u64;
            inlet.count_lost(due.saturating_sub(frames).max(1));
        }
        previous = Some((now, (samples.len() / inlet.channels) as u64));
        inlet.accept(samples);
    };
    let on_error = move |error: cpal::Error| counters.note(error.kind());
    device.build_input_stream(config, on_samples, on_error, Some(STALLED_AFTER))
}

/// An open input. It stays with the device that it began on.
pub struct Capture {
    /// The device's own, also when the default was asked for.
    pub name: String,
    pub rate: u32,
    pub channels: usize,
    ring: Consumer<f32>,
    counters: Arc<Counters>,
    last_heard: Instant,
    _stream: OpenStream,
}

impl Capture {
    /// Opens an input at the device's own rate.
    pub fn open(wanted: &Wanted) -> Result<Self> {
        let found = devices::find(wanted)?;
        let name = found.device_name();
        Self::start(name.to_owned(), &found.route).with_context(|| format!("cannot open the input \"{name}\""))
    }

    fn start(name: String, route: &Route) -> Result<Self> {
        let counters = Arc::new(Counters::default());
        let (rate, channels, (stream, ring)) = match route {
            Route::Direct(device) => {
                let supported = device.default_input_config()?;
                let channels = usize::from(supported.channels());
                let started = streams::start_promptly(&supported, |config| {
                    let (inlet, ring) = Inlet::new(config.sample_rate, channels, &counters);
                    Ok((with_sample_type!(supported.sample_format(), build(device, config, inlet))?, ring))
                })?;
                (supported.sample_rate(), channels, started)
            }
            #[cfg(target_os = "linux")]
            Route::Server(source) => {
                let (inlet, ring) = Inlet::new(source.rate(), source.channels(), &counters);
                (source.rate(), source.channels(), (OpenStream::new(source.record(inlet)?), ring))
            }
        };
        Ok(Self { name, rate, channels, ring, counters, last_heard: Instant::now(), _stream: stream })
    }

    /// The interleaved samples that have arrived. Fails only once all that the device gave has been read.
    pub fn read(&mut self) -> Result<Vec<f32>> {
        // Asked first, so that samples that arrive just before the end are not left behind.
        let has_ended = self.counters.has_ended.load(Acquire);
        let samples: Vec<f32> = self.ring.read_chunk(self.ring.slots()).into_iter().flatten().collect();
        if !samples.is_empty() {
            self.last_heard = Instant::now();
        } else if has_ended || self.last_heard.elapsed() > STALLED_AFTER {
            bail!("the input \"{}\" stopped delivering sound; it may have been unplugged", self.name);
        }
        Ok(samples)
    }

    /// Samples of each channel that the device or a full ring dropped.
    pub fn lost_frames(&self) -> u64 {
        self.counters.lost_frames.load(Relaxed)
    }
}

/// The input level, and what is wrong with it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Meter {
    peak: f32,
    clipping_shown_s: f32,
    silent_s: f32,
}

impl Meter {
    /// The share of the peak that is left after a second.
    const PEAK_DECAY: f32 = 0.05;
    /// The advice on clipping stays this long, and that on silence waits this long.
    const CLIPPING_SHOWN_S: f32 = 2.0;
    const SILENT_AFTER_S: f32 = 0.9;

    pub fn feed(&mut self, samples: &[f32], seconds: f32) {
        let peak = stats::peak(samples);
        self.peak = peak.max(self.peak * Self::PEAK_DECAY.powf(seconds));
        self.clipping_shown_s = if peak >= CLIPPED { Self::CLIPPING_SHOWN_S } else { self.clipping_shown_s - seconds };
        self.silent_s = if peak == 0.0 { self.silent_s + seconds } else { 0.0 };
    }

    /// Relative to full scale.
    pub fn peak_db(&self) -> f32 {
        power_db(self.peak * self.peak)
    }

    pub fn advice(&self) -> Option<&'static str> {
        if self.clipping_shown_s > 0.0 {
            Some(CLIPPING_ADVICE)
        } else if self.silent_s >= Self::SILENT_AFTER_S {
            Some(SILENCE_ADVICE)
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use cpal::ErrorKind;

    use super::*;

    #[test]
    fn a_stream_that_delivers_on_after_a_fatal_error_is_not_heard() {
        for error in [ErrorKind::StreamInvalidated, ErrorKind::DeviceChanged, ErrorKind::DeviceNotAvailable] {
            let counters = Arc::default();
            let (mut inlet, ring) = Inlet::new(100, 1, &counters);
            let _stream = OpenStream::new(());
            let mut capture = Capture {
                name: "Chest".into(),
                rate: 100,
                channels: 1,
                ring,
                counters,
                last_heard: Instant::now(),
                _stream,
            };
            inlet.accept(&[0.1f32]);
            capture.counters.note(ErrorKind::Xrun);
            inlet.accept(&[0.2f32]);
            capture.counters.note(error);
            inlet.accept(&[0.9f32]);
            assert_eq!(capture.read().unwrap(), [0.1, 0.2]);
            inlet.accept(&[0.9f32]);
            assert!(capture.read().unwrap_err().to_string().contains("\"Chest\" stopped"));
        }
    }

    #[test]
    fn the_meter_warns_of_clipping_and_of_silence_then_recovers() {
        let mut meter = Meter::default();
        meter.feed(&[0.1, -1.0], 0.1);
        assert_eq!(meter.advice(), Some(CLIPPING_ADVICE));
        meter.feed(&[0.0], 3.0);
        assert_eq!(meter.advice(), Some(SILENCE_ADVICE));
        meter.feed(&[0.1], 0.1);
        assert_eq!((meter.advice(), meter.peak_db().round()), (None, -20.0));
    }
}
