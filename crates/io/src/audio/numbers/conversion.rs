//! Turns a file's signals into channels of sound, with one whole rate and one length.

use super::{MOST_UNPACKED, column::Column};
use crate::{audio::Error, dsp::resample::resample};

/// The rows that the longest signal takes at `rate_hz`.
pub fn longest(signals: &[Column], rate_hz: f64) -> usize {
    let rows = |signal: &Column| (signal.values.len() as f64 * rate_hz / signal.own_hz.unwrap_or(rate_hz)).round();
    signals.iter().map(rows).fold(0.0, f64::max) as usize
}

/// `rate_hz` is that of the fastest signal. One that ends early is held at its last value.
pub fn as_channels(signals: Vec<Column>, rate_hz: f64) -> Result<Vec<Vec<f32>>, Error> {
    let stored: usize = signals.iter().map(|signal| signal.values.len()).sum();
    if longest(&signals, rate_hz).saturating_mul(signals.len()) > stored + MOST_UNPACKED {
        return Err(Error::Expands);
    }
    let mut channels = Vec::new();
    for signal in signals {
        channels.push(at_rate(as_sound(&signal), signal.own_hz.unwrap_or(rate_hz), rate_hz.round()));
    }
    let length = channels.iter().map(Vec::len).max().unwrap_or(0);
    for samples in &mut channels {
        samples.resize(length, samples.last().copied().unwrap_or(0.0));
    }
    Ok(channels)
}

fn as_sound(signal: &Column) -> Vec<f32> {
    let (centre, gain) = signal.centre_and_gain();
    signal.values.iter().map(|value| ((value - centre) * gain) as f32).collect()
}

/// Neither rate need be whole. The samples are left as they are if their end would not be out of time.
pub fn at_rate(samples: Vec<f32>, from_hz: f64, to_hz: f64) -> Vec<f32> {
    const MOST_DRIFT_S: f64 = 0.002;
    /// The converter takes whole numbers, so the higher rate is counted as this many steps.
    const STEPS: f64 = 1e9;
    let length = samples.len() as f64;
    if (length / from_hz - length / to_hz).abs() <= MOST_DRIFT_S {
        return samples;
    }
    let steps_per_hz = 10f64.powf((STEPS / from_hz.max(to_hz)).log10().floor());
    let in_steps = |rate_hz: f64| ((rate_hz * steps_per_hz).round() as u32).max(1);
    resample(&samples, in_steps(from_hz), in_steps(to_hz))
}
