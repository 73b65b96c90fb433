//! The filters that a listener chooses. They never reach the model.

use serde::{Deserialize, Serialize};

use crate::dsp::{butterworth::Butterworth, envelope, hum};

/// Recordings are shown and played at this rate, which keeps all that a stethoscope passes.
pub const RATE: u32 = 4000;
/// Small speakers give next to nothing below about this.
pub const SMALL_SPEAKER_SHIFT_HZ: u32 = 250;
/// The band that is shifted up for them. It ends below Nyquist even then.
const SMALL_SPEAKER_BAND_HZ: [f32; 2] = [20.0, 1400.0];
/// Hum is measured afresh in pieces of at most this many samples.
const HUM_PIECE: usize = 30 * RATE as usize;

/// The band that is heard and shown.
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
        match self {
            Self::Raw => None,
            Self::Wide => Some([20.0, 1000.0]),
            Self::Bell => Some([20.0, 200.0]),
            Self::Diaphragm => Some([100.0, 500.0]),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Raw => "Raw",
            Self::Wide => "Wide",
            Self::Bell => "Bell",
            Self::Diaphragm => "Diaphragm",
        }
    }

    pub fn title(self) -> String {
        match self.band_hz() {
            Some([low, high]) => format!("{}, {low}-{high} Hz", self.name()),
            None => "Raw, unfiltered".into(),
        }
    }
}

/// All of a listener's choices.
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
        let mut samples = match self.filter.band_hz() {
            Some(band_hz) => Butterworth::band_pass(2, band_hz, RATE).zero_phase(raw),
            None => raw.to_vec(),
        };
        if self.mains_notch {
            let pieces = samples.len().div_ceil(HUM_PIECE).max(1);
            let piece_length = samples.len().div_ceil(pieces).max(1);
            for piece in samples.chunks_mut(piece_length) {
                hum::remove(piece, RATE);
            }
        }
        samples
    }

    /// What to play instead of `filtered`, if anything.
    pub fn for_speakers(&self, filtered: &[f32]) -> Option<Vec<f32>> {
        if !self.small_speakers {
            return None;
        }
        let audible = Butterworth::band_pass(2, SMALL_SPEAKER_BAND_HZ, RATE).zero_phase(filtered);
        Some(envelope::shift_up(&audible, SMALL_SPEAKER_SHIFT_HZ, RATE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{noise::tone, stats::rms};

    fn passes(listening: Listening, hz: f32) -> bool {
        rms(&listening.filtered(&tone(hz, 16_000, RATE))) > 0.35
    }

    #[test]
    fn each_filter_passes_its_own_band() {
        let plain = |filter| Listening { filter, ..Listening::default() };
        let notched = |filter| Listening { mains_notch: true, ..plain(filter) };
        assert!(passes(plain(Filter::Bell), 50.0) && !passes(plain(Filter::Bell), 400.0));
        assert!(passes(plain(Filter::Diaphragm), 300.0) && !passes(plain(Filter::Diaphragm), 50.0));
        assert!(passes(notched(Filter::Wide), 70.0) && !passes(notched(Filter::Wide), 50.0));
        assert!(!passes(notched(Filter::Raw), 60.0));
    }
}
