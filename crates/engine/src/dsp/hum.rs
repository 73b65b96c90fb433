//! Removes mains hum by measuring and subtracting it. A notch filter would ring after every loud sound.

use std::f32::consts::TAU;

use rustfft::num_complex::Complex32;

use super::{dot, stats};

/// Every harmonic of 50 and of 60 Hz fits a whole number of cycles into a block.
const BLOCKS_PER_SECOND: usize = 10;
const HARMONICS_HZ: [f32; 13] =
    [50.0, 60.0, 100.0, 120.0, 150.0, 180.0, 200.0, 240.0, 250.0, 300.0, 350.0, 360.0, 420.0];
/// The hum's amplitude is a median over this many blocks to either side.
const SMOOTHING_BLOCKS: usize = 7;
/// In fewer blocks, no hum is looked for.
const FEWEST_BLOCKS: usize = 8;
/// How much more coherent than chance the phase of a hum must be.
const COHERENCE_MARGIN: f32 = 0.05;
/// How far a hum may lie from its harmonic, as a fraction of that frequency.
const MOST_DETUNING: f32 = 0.012;

/// Subtracts each steady mains harmonic. A signal without one is left exactly as it is.
pub fn remove(samples: &mut [f32], rate: u32) {
    let block = rate as usize / BLOCKS_PER_SECOND;
    for hz in HARMONICS_HZ {
        let step = Complex32::cis(TAU * hz / rate as f32);
        let carrier = std::iter::successors(Some(Complex32::ONE), |z| Some(z * step));
        let (cosine, sine): (Vec<f32>, Vec<f32>) = carrier.take(block).map(|z| (z.re, z.im)).unzip();
        let phasors: Vec<Complex32> = samples
            .chunks_exact(block)
            .map(|x| Complex32::new(dot(x, &cosine), -dot(x, &sine)) * (2.0 / block as f32))
            .collect();
        let Some(drift) = steady_drift(&phasors, hz) else { continue };
        let amplitudes = smoothed(&phasors, drift);
        for (i, x) in samples.iter_mut().enumerate() {
            let position = (i as f32 + 0.5) / block as f32 - 0.5;
            let before = (position.max(0.0) as usize).min(amplitudes.len() - 2);
            let change = amplitudes[before + 1] - amplitudes[before];
            let amplitude = amplitudes[before] + change * (position - before as f32);
            let carrier = Complex32::new(cosine[i % block], sine[i % block]);
            *x -= (amplitude * Complex32::cis(drift * position) * carrier).re;
        }
    }
}

/// The phase advance per block, if the phase is steady enough for a hum near `hz`.
fn steady_drift(phasors: &[Complex32], hz: f32) -> Option<f32> {
    /// Phases are compared this many blocks apart.
    const LAG: usize = 2;
    if phasors.len() < FEWEST_BLOCKS {
        return None;
    }
    let units: Vec<Complex32> = phasors.iter().map(|z| z / z.norm_sqr().sqrt().max(1e-30)).collect();
    let turns: Vec<Complex32> = units.iter().zip(&units[LAG..]).map(|(a, b)| b * a.conj()).collect();
    let coherence = turns.iter().sum::<Complex32>() / turns.len() as f32;
    let by_chance = 2.0 / (turns.len() as f32).sqrt();
    if coherence.norm() < COHERENCE_MARGIN + by_chance {
        return None;
    }
    let drift = stats::median(turns.iter().map(|turn| turn.arg())) / LAG as f32;
    let offset_hz = drift / TAU * BLOCKS_PER_SECOND as f32;
    (offset_hz.abs() < MOST_DETUNING * hz).then_some(drift)
}

/// Running medians of the phasors with the drift taken out, so that passing sounds leave no trace.
fn smoothed(phasors: &[Complex32], drift: f32) -> Vec<Complex32> {
    let steady: Vec<Complex32> =
        phasors.iter().enumerate().map(|(i, z)| z * Complex32::cis(-drift * i as f32)).collect();
    (0..steady.len())
        .map(|i| {
            let near = &steady[i.saturating_sub(SMOOTHING_BLOCKS)..(i + SMOOTHING_BLOCKS + 1).min(steady.len())];
            Complex32::new(stats::median(near.iter().map(|z| z.re)), stats::median(near.iter().map(|z| z.im)))
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::noise::{mix, tone, white};

    #[test]
    fn hum_sinks_below_the_noise_and_clean_sound_is_untouched() {
        let clean = white(20_000, &mut fastrand::Rng::with_seed(1));
        for hz in [50.0, 49.9, 60.05, 180.0] {
            let mut samples = clean.clone();
            mix(&mut samples, &tone(hz, clean.len(), 2000), 30.0);
            remove(&mut samples, 2000);
            mix(&mut samples, &clean, -1.0);
            assert!(stats::rms(&samples) < 0.2, "{hz} Hz left {}", stats::rms(&samples));
        }
        let mut samples = clean.clone();
        remove(&mut samples, 2000);
        assert_eq!(samples, clean);
    }
}
