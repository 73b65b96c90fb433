//! A sound with known states. It may be real or simulated.

use std::f32::consts::FRAC_PI_2;

use fastrand::Rng;

use super::Timbre;
use crate::{
    dsp::{butterworth::Butterworth, noise, stats},
    heart::{Interval, Span, State},
};

/// Samples, and what is known to be in them.
#[derive(Clone, Debug)]
pub struct Clip {
    pub samples: Vec<f32>,
    pub rate: u32,
    pub states: Vec<Span>,
    /// When each premature beat starts.
    pub premature_s: Vec<f64>,
    /// Stretches known to hold no heartbeat.
    pub heartless: Vec<Interval>,
}

impl Clip {
    pub fn new(samples: Vec<f32>, rate: u32) -> Self {
        Self { samples, rate, states: Vec::new(), premature_s: Vec::new(), heartless: Vec::new() }
    }

    pub fn time(&self) -> Interval {
        Interval::new(0.0, self.samples.len() as f64 / f64::from(self.rate))
    }

    pub fn indices(&self, time: Interval) -> std::ops::Range<usize> {
        time.indices(self.rate, self.samples.len())
    }

    /// The RMS of the loudest moments within `band_hz`, and of the quiet ones.
    pub fn levels_in(&self, band_hz: [f32; 2]) -> (f32, f32) {
        const MOMENTS_PER_SECOND: usize = 25;
        const LOUD_QUANTILE: f32 = 0.93;
        const QUIET_QUANTILE: f32 = 0.3;
        let mut filtered = self.samples.clone();
        Butterworth::band_pass(2, band_hz, self.rate).run(&mut filtered);
        let mut moments: Vec<f32> = filtered.chunks(self.rate as usize / MOMENTS_PER_SECOND).map(stats::rms).collect();
        (stats::quantile(&mut moments, LOUD_QUANTILE), stats::quantile(&mut moments, QUIET_QUANTILE))
    }

    /// The RMS of the heart sounds.
    pub fn loudness(&self) -> f32 {
        const HEART_SOUNDS_HZ: [f32; 2] = [25.0, 400.0];
        let (loud, _) = self.levels_in(HEART_SOUNDS_HZ);
        loud
    }

    pub fn phases(&self, state: State) -> Vec<Interval> {
        self.states.iter().filter(|span| span.state == state).map(|span| span.time).collect()
    }

    /// The median length of `state`.
    pub fn usual_s(&self, state: State) -> f64 {
        stats::median(self.phases(state).iter().map(|phase| phase.length() as f32)).into()
    }

    /// When the sound in `time` first comes close to its loudest.
    pub fn first_peak_s(&self, time: Interval) -> f64 {
        const STEP_S: f64 = 0.004;
        const WINDOW_STEPS: usize = 5;
        /// This share of the loudest level is close to it.
        const CLOSE: f32 = 0.6;
        let step = (STEP_S * f64::from(self.rate)) as usize;
        let sound = &self.samples[self.indices(time)];
        let levels: Vec<f32> = sound.windows(WINDOW_STEPS * step).step_by(step).map(stats::deviation).collect();
        let loudest = stats::peak(&levels);
        let mut at = levels.iter().position(|&level| level >= CLOSE * loudest).unwrap_or(0);
        while at + 1 < levels.len() && levels[at + 1] > levels[at] {
            at += 1;
        }
        time.start_s + (at as f64 + WINDOW_STEPS as f64 / 2.0) * STEP_S
    }

    pub fn add_sound(&mut self, time: Interval, timbre: Timbre, hz: f32, gain: f32, rng: &mut Rng) {
        let range = self.indices(time);
        let sound = timbre.sound(range.len(), hz, self.rate, rng);
        noise::mix(&mut self.samples[range.start..], &sound, gain);
    }

    /// Repeats the first whole cycle to the end, as the editors of teaching libraries do.
    pub fn loop_one_beat(&mut self) {
        let Some(first) = self.states.windows(5).position(is_whole_cycle) else { return };
        let whole = self.time();
        let cycle = self.states[first..first + 4].to_vec();
        let range = self.indices(Interval::new(cycle[0].time.start_s, self.states[first + 4].time.start_s));
        let source = self.samples.clone();
        self.samples.truncate(range.end);
        self.states.truncate(first + 4);
        self.premature_s.clear();
        while self.samples.len() < source.len() {
            let shift_s = (self.samples.len() - range.start) as f64 / f64::from(self.rate);
            for span in &cycle {
                if let Some(time) = span.time.shifted(shift_s).within(whole) {
                    self.states.push(Span { time, ..*span });
                }
            }
            Self::splice(&mut self.samples, &source, range.clone());
        }
        self.samples.truncate(source.len());
    }

    /// Appends `range` of `source` with a short equal-power crossfade.
    pub fn splice(output: &mut Vec<f32>, source: &[f32], range: std::ops::Range<usize>) {
        const CROSSFADE: usize = 32;
        let overlap = CROSSFADE.min(output.len()).min(range.start);
        let start = output.len() - overlap;
        for (i, (old, new)) in output[start..].iter_mut().zip(&source[range.start - overlap..]).enumerate() {
            let (rising, falling) = (FRAC_PI_2 * (i as f32 + 0.5) / overlap as f32).sin_cos();
            *old = *old * falling + new * rising;
        }
        output.extend_from_slice(&source[range]);
    }
}

/// Whether `spans` lead from one S1 to the next.
fn is_whole_cycle(spans: &[Span]) -> bool {
    /// An S1 that starts sooner than this may have been cut by the start of the clip.
    const EARLIEST_S: f64 = 0.02;
    let states = spans.iter().map(|span| span.state);
    spans[0].time.start_s > EARLIEST_S && states.eq(State::CYCLE.into_iter().chain([State::S1]))
}
