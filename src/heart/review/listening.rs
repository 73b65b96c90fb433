//! The filters that a listener chooses. They never reach the model.

use serde::{Deserialize, Serialize};

use crate::dsp::{butterworth::Butterworth, envelope, hum};

/// Recordings are shown and played at this rate, which keeps all that a stethoscope passes.
pub const RATE: u32 = 4000;
/// Small speakers give next to nothing below about this.
pub const SMALL_SPEAKER_SHIFT_HZ: u32 = 250;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Filter {
    Raw,
    #[default]
    Wide,
    Bell,
    Diaphragm,
}

impl Filter {
    pub const ALL: [Self; 4] = [Self::Raw, Self::Wide, Self::Bell, Self::Diaphragm];

    fn band_hz(self) -> Option<[f32; 2]> {
        [None, Some([20.0, 1000.0]), Some([20.0, 200.0]), Some([100.0, 500.0])][self as usize]
    }

    pub fn name(self) -> &'static str {
        ["Raw", "Wide", "Bell", "Diaphragm"][self as usize]
    }

    pub fn title(self) -> String {
        self.band_hz().map_or("Raw, unfiltered".into(), |[low, high]| format!("{}, {low}-{high} Hz", self.name()))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Listening {
    pub filter: Filter,
    pub mains_notch: bool,
    /// Changes what is heard, but not what is shown.
    pub small_speakers: bool,
}

impl Listening {
    /// Without delay, so that the marks still fit.
    pub fn filtered(&self, raw: &[f32]) -> Vec<f32> {
        let mut samples = self
            .filter
            .band_hz()
            .map_or_else(|| raw.to_vec(), |band| Butterworth::band_pass(2, band, RATE).zero_phase(raw));
        if self.mains_notch {
            let piece = samples.len().div_ceil(samples.len().div_ceil(30 * RATE as usize).max(1)).max(1);
            samples.chunks_mut(piece).for_each(|piece| hum::remove(piece, RATE));
        }
        samples
    }

    /// What to play instead of `filtered`, if anything.
    pub fn for_speakers(&self, filtered: &[f32]) -> Option<Vec<f32>> {
        let audible = || Butterworth::band_pass(2, [20.0, 1400.0], RATE).zero_phase(filtered);
        self.small_speakers.then(|| envelope::shift_up(&audible(), SMALL_SPEAKER_SHIFT_HZ, RATE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{noise::tone, stats::rms};

    #[test]
    fn each_filter_passes_its_own_band() {
        let passes = |filter, mains_notch, hz| {
            rms(&Listening { filter, mains_notch, small_speakers: false }.filtered(&tone(hz, 16_000, RATE))) > 0.35
        };
        assert!(passes(Filter::Bell, false, 50.0) && !passes(Filter::Bell, false, 400.0));
        assert!(passes(Filter::Diaphragm, false, 300.0) && !passes(Filter::Diaphragm, false, 50.0));
        assert!(
            passes(Filter::Wide, true, 70.0) && !passes(Filter::Wide, true, 50.0) && !passes(Filter::Raw, true, 60.0)
        );
    }
}
