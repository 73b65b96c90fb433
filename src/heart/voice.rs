//! Tells syllables from heart sounds. The bands are too wide to show a voice's harmonics, so speech can pass for a murmur.

use std::{f32::consts::TAU, sync::LazyLock};

use super::{Interval, RATE, Span};
use crate::dsp::{dot, power_db, spectrum::Periodogram, stats};

const WINDOW: usize = 128;
const FFT: usize = 2 * WINDOW;
/// About 90 to 810 Hz.
const BINS: std::ops::Range<usize> = 12..104;
const SMOOTHING_BINS: usize = 12;
const MOST_SOUNDS: usize = 30;
/// Synthesised speech starts at 2.5 dB. Few heart sounds pass 2.2; the model card counts them.
const VOICED_DB: f32 = 2.35;

/// For each pitch from 75 to 300 Hz, in steps of 1.5 %, a ripple with peaks at its harmonics.
static COMBS: LazyLock<Vec<Vec<f32>>> = LazyLock::new(|| {
    let comb = |pitch_hz: f32| {
        BINS.map(|bin| (TAU * (bin * RATE as usize) as f32 / FFT as f32 / pitch_hz).cos() / BINS.len() as f32).collect()
    };
    (0..95).map(|step| comb(75.0 * 1.015f32.powi(step))).collect()
});

/// Whether what was marked as S1 and S2 has harmonics, at a pitch that moves as a mains buzz does not.
pub fn is_voice(samples: &[f32], states: &[Span]) -> bool {
    let periodogram = Periodogram::new(WINDOW, FFT, RATE);
    let sounds: Vec<&Span> = states.iter().filter(|span| span.state.is_sound()).collect();
    let harmonics = |span: &&Span| {
        let around =
            Interval::new(span.time.centre(), span.time.centre()).widened(WINDOW as f64 / 2.0 / f64::from(RATE));
        let levels: Vec<f32> = periodogram.of(&samples[around.indices(RATE, samples.len())])[BINS]
            .iter()
            .map(|&power| power_db(power))
            .collect();
        let trend = |bin: usize| {
            stats::mean(&levels[bin.saturating_sub(SMOOTHING_BINS)..(bin + SMOOTHING_BINS + 1).min(levels.len())])
        };
        let ripple: Vec<f32> = (0..levels.len()).map(|bin| levels[bin] - trend(bin)).collect();
        let matches: Vec<f32> = COMBS.iter().map(|comb| dot(comb, &ripple)).collect();
        let step = stats::argmax(&matches);
        (matches[step], step as f32)
    };
    let (depths, steps): (Vec<f32>, Vec<f32>) =
        sounds.iter().step_by(sounds.len().div_ceil(MOST_SOUNDS).max(1)).map(harmonics).unzip();
    let usual_step = stats::median(steps.iter().copied());
    depths.len() >= 4
        && stats::median(depths) > VOICED_DB
        && stats::median(steps.iter().map(|step| (step - usual_step).abs())) >= 1.0
}
