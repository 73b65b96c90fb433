//! What is done to a recording before its features are measured, and how it is cut.

use std::borrow::Cow;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::{
    dsp::{butterworth::Butterworth, resample::resample, stats},
    heart::{Interval, RATE, features},
};

/// A Butterworth band-pass, run forwards and backwards.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Filter {
    pub order: usize,
    pub band_hz: [f32; 2],
}

impl Filter {
    pub const USUAL: Self = Self { order: 4, band_hz: [25.0, 400.0] };
    pub const ORDERS: std::ops::RangeInclusive<usize> = 1..=8;
    pub const EDGES_HZ: std::ops::RangeInclusive<f32> = 1.0..=990.0;
}

/// The steps between a recording and its features.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FrontEnd {
    /// The sound passes through this sample rate, and loses what lies above half of it.
    pub rate_hz: u32,
    pub filter: Option<Filter>,
    /// Whether each segment is brought to a mean of 0 and a deviation of 1.
    pub standardises: bool,
}

impl FrontEnd {
    /// The sound as the rest of the app measures it.
    pub const PLAIN: Self = Self { rate_hz: RATE, filter: None, standardises: false };
    pub const RATES_HZ: [u32; 3] = [500, 1000, RATE];

    /// The result is at [`RATE`] again, where the features are defined.
    pub fn recording<'a>(&self, samples: &'a [f32]) -> Cow<'a, [f32]> {
        let mut sound = Cow::Borrowed(samples);
        if self.rate_hz != RATE {
            sound = resample(&sound, RATE, self.rate_hz).into();
        }
        if let Some(Filter { order, band_hz }) = self.filter {
            sound = Butterworth::band_pass(order, band_hz, self.rate_hz).zero_phase(&sound).into();
        }
        if self.rate_hz != RATE {
            sound = resample(&sound, self.rate_hz, RATE).into();
        }
        sound
    }

    /// Of what [`Self::recording`] gave.
    pub fn segment<'a>(&self, sound: &'a [f32], time: Interval) -> Cow<'a, [f32]> {
        let samples = &sound[time.indices(RATE, sound.len())];
        if !self.standardises {
            return samples.into();
        }
        let mean = stats::mean(samples);
        let deviation = stats::deviation(samples).max(f32::MIN_POSITIVE);
        samples.iter().map(|x| (x - mean) / deviation).collect()
    }
}

/// How a recording is cut into segments.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cutting {
    /// Each segment starts where the last one ends
    Consecutive,
    /// Each segment shares half with the last one
    Overlapping,
    /// One row for the whole recording
    Whole,
}

impl Cutting {
    pub fn times(self, sound: Interval, segment_s: f64) -> Vec<Interval> {
        match self {
            Self::Consecutive => features::segment_times(sound, segment_s),
            Self::Overlapping if sound.length() > segment_s => {
                let step_s = segment_s / 2.0;
                let steps = ((sound.length() - segment_s) / step_s) as usize;
                let first = Interval::new(sound.start_s, sound.start_s + segment_s);
                (0..=steps).map(|step| first.shifted(step as f64 * step_s)).collect()
            }
            Self::Overlapping | Self::Whole => vec![sound],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::noise::tone;

    #[test]
    fn a_tone_passes_only_within_the_rate_and_the_band() {
        let kept = |front_end: FrontEnd, hz: f32| {
            let sound = tone(hz, 8000, RATE);
            stats::rms(&front_end.recording(&sound)[2000..6000]) / stats::rms(&sound)
        };
        let slow = FrontEnd { rate_hz: 1000, ..FrontEnd::PLAIN };
        let filtered = FrontEnd { filter: Some(Filter::USUAL), ..slow };
        assert!(kept(slow, 700.0) < 0.01 && kept(slow, 10.0) > 0.99);
        assert!(kept(filtered, 10.0) < 0.01 && kept(filtered, 100.0) > 0.99);
    }

    #[test]
    fn overlapping_segments_start_every_half_segment_and_all_fit() {
        let starts = |end_s: f64| -> Vec<f64> {
            Cutting::Overlapping.times(Interval::new(1.0, end_s), 3.0).iter().map(|time| time.start_s).collect()
        };
        assert_eq!(starts(8.0), [1.0, 2.5, 4.0]);
        assert_eq!(starts(2.5), [1.0]);
    }
}
