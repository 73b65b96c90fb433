//! Tells an ECG from a heart sound, a pulse wave or noise, by the shape that its beats share.

use super::{Bands, RATE, count, running_power};
use crate::dsp::{butterworth::Butterworth, stats};

/// A complex is looked at this far to either side of its peak.
const REACH: usize = count(0.1);
/// A second heart sound would come within this of the first.
const AFTERMATH: usize = count(0.5);
const FEWEST_BEATS: usize = 3;
/// More beats would not change a median.
const MOST_BEATS: usize = 200;

/// Whether the beats at `peaks` are those of an ECG. In doubt they are not, because false R peaks would mislead.
pub fn is_ecg(bands: &Bands, peaks: &[usize]) -> bool {
    let has_room = |peak: &usize| *peak >= REACH && peak + AFTERMATH <= bands.waves.len();
    let step = peaks.len().div_ceil(MOST_BEATS).max(1);
    let peaks: Vec<usize> = peaks.iter().copied().filter(has_room).step_by(step).collect();
    if peaks.len() < FEWEST_BEATS {
        return false;
    }
    let complex = median_beat(&bands.waves, &peaks, REACH);
    let beats = Beats { bands, peaks, complex };
    beats.are_alike() && beats.stand_out() && beats.are_sharp() && !beats.ring() && !beats.have_sound()
}

/// The median over the beats of each sample from [`REACH`] before the peak to `after` it.
fn median_beat(samples: &[f32], peaks: &[usize], after: usize) -> Vec<f32> {
    (0..REACH + after).map(|offset| stats::median(peaks.iter().map(|peak| samples[peak - REACH + offset]))).collect()
}

/// The beats that are judged.
struct Beats<'a> {
    bands: &'a Bands,
    peaks: Vec<usize>,
    /// The median beat, with its peak at [`REACH`].
    complex: Vec<f32>,
}

impl Beats<'_> {
    /// From the lowest point of the complex to the highest.
    fn size(&self) -> f32 {
        let highest = self.complex.iter().copied().fold(f32::MIN, f32::max);
        let lowest = self.complex.iter().copied().fold(f32::MAX, f32::min);
        highest - lowest
    }

    fn usual_strength(&self) -> f32 {
        stats::median(self.peaks.iter().map(|&peak| self.bands.strength[peak]))
    }

    /// The peaks of noise each have their own shape.
    fn are_alike(&self) -> bool {
        const LEAST_CORRELATION: f32 = 0.87;
        /// Above the median, because every other beat may be a premature one.
        const QUANTILE: f32 = 0.6;
        let likeness = |&peak: &usize| stats::correlation(&self.complex, &self.bands.waves[peak - REACH..peak + REACH]);
        stats::quantile_of(self.peaks.iter().map(likeness), QUANTILE) >= LEAST_CORRELATION
    }

    /// An ECG is quiet between its complexes, unlike a tone or a rumble.
    fn stand_out(&self) -> bool {
        const LEAST_RATIO: f32 = 3.0;
        /// Below the median, because at a fast rate the complexes fill half of the time.
        const QUIET_QUANTILE: f32 = 0.35;
        self.usual_strength() > LEAST_RATIO * stats::quantile_of(self.bands.strength.iter().copied(), QUIET_QUANTILE)
    }

    /// A pulse wave is slower and wider, even after a sound card has turned its upstroke into a spike.
    fn are_sharp(&self) -> bool {
        const LEAST_QRS_SHARE: f32 = 0.55;
        /// At half of the peak's height.
        const WIDEST: usize = count(0.044);
        let qrs = median_beat(&self.bands.qrs, &self.peaks, REACH);
        let (before, after) = self.complex.split_at(REACH);
        let is_high = |value: &&f32| **value / after[0] > 0.5;
        let width = before.iter().rev().take_while(is_high).count() + after.iter().take_while(is_high).count();
        width <= WIDEST && stats::rms(&qrs) >= LEAST_QRS_SHARE * stats::rms(&self.complex)
    }

    /// A heart sound swings to and fro, and has a second one after it. A single spike travels twice its size.
    fn ring(&self) -> bool {
        const MOST_TRAVEL: f32 = 4.0;
        const MOST_TRAVEL_WITH_SECOND: f32 = 2.8;
        /// A hump with this share of the complex's strength is more than most T waves.
        const SECOND_SHARE: f32 = 0.33;
        const SECOND_TIME: std::ops::Range<usize> = count(0.16)..count(0.4);
        let travel = self.complex.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f32>() / self.size();
        let strength = median_beat(&self.bands.strength, &self.peaks, AFTERMATH);
        let has_second = stats::peak(&strength[REACH..][SECOND_TIME]) > SECOND_SHARE * self.usual_strength();
        travel > if has_second { MOST_TRAVEL_WITH_SECOND } else { MOST_TRAVEL }
    }

    /// Whether bursts of higher frequencies keep time with the beats. Steady hiss does not count.
    fn have_sound(&self) -> bool {
        const SOUND_HZ: f32 = 45.0;
        const HALF_BURST: usize = count(0.024);
        /// Of the complex's size.
        const LOUDEST_BURST: f32 = 0.06;
        let sound = Butterworth::high_pass(4, SOUND_HZ, RATE).zero_phase(&self.bands.steady);
        let power = median_beat(&running_power(&sound, HALF_BURST), &self.peaks, AFTERMATH);
        let burst = (stats::peak(&power) - stats::median(power.iter().copied())).sqrt();
        burst > LOUDEST_BURST * self.size()
    }
}
