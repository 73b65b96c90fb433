//! All beats laid over each other. Each phase is stretched to its usual length, so S2 lines up as well as S1.

use crate::{
    dsp::{
        butterworth::Butterworth,
        envelope,
        spectrogram::{self, Grid, Settings},
        stats,
    },
    heart::{Interval, RATE, State, analysis::Analysis, beats::Beat},
};

const POINTS: usize = 160;
const ROWS: usize = 64;
const MOST_BEATS: usize = 80;
pub const SPECTROGRAM: Settings = Settings { window_ms: 32.0, top_hz: 800.0, range_db: 30.0, mel: false };
/// The picture starts this share of diastole before S1, but no more than `MOST_LEAD_S`.
const LEAD_SHARE: f64 = 0.25;
const MOST_LEAD_S: f64 = 0.1;
/// The quantile over the cycle that stands for its quietest part.
const QUIET_QUANTILE: f32 = 0.15;

/// The median of many beats, and their scatter.
#[derive(Clone, Debug)]
pub struct TypicalBeat {
    pub beats: usize,
    /// Each state's usual time from the start of S1.
    pub phases: [Interval; 4],
    /// What the columns cover: one cycle, starting a little before S1.
    pub time: Interval,
    /// The lower quartile, median and upper quartile at each point.
    pub envelope: Vec<[f32; 3]>,
    /// The median level in decibels above the quietest part of the cycle, frequency by frequency.
    pub spectrogram: Grid,
    /// The interquartile range of that level.
    pub spectrogram_spread: Grid,
}

impl TypicalBeat {
    /// Of the clear beats within `stretch`.
    pub fn of(samples: &[f32], analysis: &Analysis, stretch: Interval) -> Option<Self> {
        let beats = analysis.clear_beats_in(stretch, MOST_BEATS);
        if beats.is_empty() {
            return None;
        }
        let phases = usual_phases(&beats);
        let diastole = phases[State::Diastole as usize];
        let lead_s = (LEAD_SHARE * diastole.length()).min(MOST_LEAD_S);
        let time = Interval::new(0.0, diastole.end_s).shifted(-lead_s);
        let offsets_s: Vec<f64> = (0..POINTS).map(|point| time.at((point as f64 + 0.5) / POINTS as f64)).collect();

        let mut envelopes = Vec::new();
        let mut spectrograms = Vec::new();
        for beat in &beats {
            let (sound, start_s) = sound_around(beat, samples);
            let times_s: Vec<f64> =
                offsets_s.iter().map(|&offset_s| time_in(beat, &phases, offset_s) - start_s).collect();
            envelopes.push(envelope_at(&sound, &times_s));
            spectrograms.push(spectrogram::at_times(&sound, RATE, times_s.into_iter(), ROWS, &SPECTROGRAM).values);
        }

        let levels = quartiles(&spectrograms);
        let medians: Vec<f32> = levels.iter().map(|&[_, median, _]| median).collect();
        let spreads = levels.iter().map(|[lower, _, upper]| upper - lower).collect();
        Some(Self {
            beats: beats.len(),
            phases,
            time,
            envelope: quartiles(&envelopes),
            spectrogram: Grid { rows: ROWS, values: above_quiet(&medians) },
            spectrogram_spread: Grid { rows: ROWS, values: spreads },
        })
    }

    /// The time of a point of the envelope.
    pub fn time_of(&self, point: usize) -> f64 {
        self.time.at((point as f64 + 0.5) / self.envelope.len() as f64)
    }
}

/// The four states end to end from time 0, each with its median length.
fn usual_phases(beats: &[&Beat]) -> [Interval; 4] {
    const SHORTEST_S: f64 = 1e-3;
    let mut reached_s = 0.0;
    State::CYCLE.map(|state| {
        let start_s = reached_s;
        let usual_s = stats::median(beats.iter().map(|beat| beat.phase(state).length() as f32));
        reached_s += f64::from(usual_s).max(SHORTEST_S);
        Interval::new(start_s, reached_s)
    })
}

/// The moment of `beat` that corresponds to `offset_s` in the `usual` phases.
fn time_in(beat: &Beat, usual: &[Interval; 4], offset_s: f64) -> f64 {
    for (state, phase) in State::CYCLE.into_iter().zip(usual) {
        if phase.contains(offset_s) {
            return beat.phase(state).at((offset_s - phase.start_s) / phase.length());
        }
    }
    beat.s1.start_s + offset_s
}

/// The filtered sound of `beat` with a margin, and the time at which that starts.
fn sound_around(beat: &Beat, samples: &[f32]) -> (Vec<f32>, f64) {
    const MARGIN_S: f64 = 0.25;
    const BAND_HZ: [f32; 2] = [25.0, 800.0];
    let time = Interval::new(beat.s1.start_s.min(beat.diastole.start_s), beat.time().end_s);
    let range = time.widened(MARGIN_S).indices(RATE, samples.len());
    let start_s = range.start as f64 / f64::from(RATE);
    (Butterworth::band_pass(2, BAND_HZ, RATE).zero_phase(&samples[range]), start_s)
}

fn envelope_at(sound: &[f32], times_s: &[f64]) -> Vec<f32> {
    /// Each point is a mean over this long to either side.
    const SMOOTHING_S: f64 = 0.005;
    let envelope = envelope::hilbert(sound);
    let around = |at_s: f64| Interval::new(at_s, at_s).widened(SMOOTHING_S).indices(RATE, envelope.len());
    times_s.iter().map(|&at_s| stats::mean(&envelope[around(at_s)])).collect()
}

/// Each level of a spectrogram against the quiet of its own row.
fn above_quiet(levels: &[f32]) -> Vec<f32> {
    let quiet_of = |row: usize| stats::quantile_of(levels.iter().skip(row).step_by(ROWS).copied(), QUIET_QUANTILE);
    let floors: Vec<f32> = (0..ROWS).map(quiet_of).collect();
    levels.iter().zip(floors.iter().cycle()).map(|(level, floor)| level - floor).collect()
}

/// Across the beats, at each position.
fn quartiles(beats: &[Vec<f32>]) -> Vec<[f32; 3]> {
    (0..beats[0].len())
        .map(|position| {
            let mut values: Vec<f32> = beats.iter().map(|beat| beat[position]).collect();
            [0.25, 0.5, 0.75].map(|q| stats::quantile(&mut values, q))
        })
        .collect()
}
