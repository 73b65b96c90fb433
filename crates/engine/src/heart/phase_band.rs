//! One band of one phase in every beat, and the sound with only that or without it.

use std::{f64::consts::PI, fmt, str::FromStr};

use super::{Interval, Span, State};
use crate::dsp::butterworth::Butterworth;

/// Steep enough to leave the next band alone, and gentle enough not to ring from S1 into systole.
const FILTER_ORDER: usize = 4;
/// A phase fades in and out over this long, because a sudden edge would click.
const FADE_S: f64 = 0.012;

// A band that is typed in must lie within these limits.
const LOWEST_HZ: f32 = 10.0;
const HIGHEST_HZ: f32 = 950.0;

/// Where in the beat and at what pitch a reason lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PhaseBand {
    pub phase: State,
    pub band_hz: [f32; 2],
}

impl PhaseBand {
    /// Silence, except for this band during this phase of `states`.
    pub fn only(self, samples: &[f32], rate: u32, states: &[Span]) -> Vec<f32> {
        let filtered = Butterworth::band_pass(FILTER_ORDER, self.band_hz, rate).zero_phase(samples);
        let mut kept = vec![0.0; samples.len()];
        for span in states.iter().filter(|span| span.state == self.phase) {
            let faded = span.time.widened(FADE_S / 2.0);
            for index in faded.indices(rate, samples.len()) {
                kept[index] = filtered[index] * gain_within(faded, index as f64 / f64::from(rate));
            }
        }
        kept
    }

    /// All that [`Self::only`] leaves out.
    pub fn removed_from(self, samples: &[f32], rate: u32, states: &[Span]) -> Vec<f32> {
        let only = self.only(samples, rate, states);
        samples.iter().zip(only).map(|(sample, removed)| sample - removed).collect()
    }
}

/// A raised cosine at each end of `time`, and 1 between them.
fn gain_within(time: Interval, at_s: f64) -> f32 {
    let from_edge_s = (at_s - time.start_s).min(time.end_s - at_s);
    let progress = (from_edge_s / FADE_S).clamp(0.0, 1.0);
    (0.5 - 0.5 * (PI * progress).cos()) as f32
}

/// Such as "systole, 80-250 Hz".
impl fmt::Display for PhaseBand {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [low, high] = self.band_hz;
        write!(formatter, "{}, {low}-{high} Hz", self.phase.name())
    }
}

/// Such as `systole:80-250`.
impl FromStr for PhaseBand {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str =
            "give a phase (S1, systole, S2 or diastole) and a band from 10 to 950 Hz, as in systole:80-250";
        let (phase, band) = text.split_once(':').ok_or(FORM)?;
        let phase = State::CYCLE.into_iter().find(|state| state.name().eq_ignore_ascii_case(phase)).ok_or(FORM)?;
        let (low, high) = band.split_once('-').ok_or(FORM)?;
        let low: f32 = low.parse().map_err(|_| FORM)?;
        let high: f32 = high.parse().map_err(|_| FORM)?;
        if LOWEST_HZ <= low && low < high && high <= HIGHEST_HZ {
            Ok(Self { phase, band_hz: [low, high] })
        } else {
            Err(FORM)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{noise::tone, stats::rms};

    #[test]
    fn only_that_band_of_that_phase_is_taken_out() {
        const RATE: u32 = 2000;
        let states = [
            Span { time: Interval::new(0.5, 1.0), state: State::Systole },
            Span { time: Interval::new(1.0, 1.5), state: State::Diastole },
        ];
        let place: PhaseBand = "systole:80-250".parse().unwrap();
        let share_left = |hz: f32, state: usize| {
            let sound = tone(hz, 4000, RATE);
            let inner = states[state].time.part(0.1, 0.9).indices(RATE, sound.len());
            rms(&place.removed_from(&sound, RATE, &states)[inner.clone()]) / rms(&sound[inner])
        };
        assert!(share_left(150.0, 0) < 0.01);
        assert!(share_left(40.0, 0) > 0.99 && share_left(500.0, 0) > 0.99);
        assert_eq!(share_left(150.0, 1), 1.0);
    }
}
