//! The times from each R peak to the start of S1 and to the start of S2.

use crate::heart::{analysis::Analysis, beats::Beat, statistic::Statistic};

/// S1 belongs to an R peak if it starts no later than this after it.
const LATEST_S1_S: f64 = 0.2;
/// A mark is wider than its sound, so it may start before the peak.
const EARLIEST_S1_S: f64 = -0.1;

/// One beat against its R peak.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BeatTiming {
    pub r_s: f64,
    pub to_s1_ms: f32,
    pub to_s2_ms: f32,
}

impl BeatTiming {
    /// `None` if no R peak lies near the start of S1.
    pub fn of(beat: &Beat, r_peaks_s: &[f64]) -> Option<Self> {
        let s1_s = beat.s1.start_s;
        let not_too_late = r_peaks_s.partition_point(|r_s| s1_s - r_s >= EARLIEST_S1_S);
        let r_s =
            *r_peaks_s[..not_too_late].last().filter(|&&r_s| s1_s - r_s <= LATEST_S1_S && r_s >= beat.take_start_s)?;
        let ms_until = |time_s: f64| (1000.0 * (time_s - r_s)) as f32;
        Some(Self { r_s, to_s1_ms: ms_until(s1_s), to_s2_ms: ms_until(beat.s2.start_s) })
    }

    /// Of the beat that `time_s` lies in, which starts a little before its R peak.
    pub fn at(time_s: f64, beats: &[Beat], r_peaks_s: &[f64]) -> Option<Self> {
        let begun = beats.partition_point(|beat| beat.s1.start_s - LATEST_S1_S <= time_s);
        Self::of(beats[..begun].last().filter(|beat| time_s < beat.time().end_s)?, r_peaks_s)
    }
}

/// The timing of a recording's clear beats.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// How many of them have an R peak.
    pub beats: usize,
    pub to_s1: Statistic,
    pub to_s2: Statistic,
}

impl Timing {
    pub fn of(analysis: &Analysis, r_peaks_s: &[f64]) -> Self {
        let clear = analysis.clear_beats(usize::MAX);
        let timed: Vec<BeatTiming> = clear.iter().filter_map(|beat| BeatTiming::of(beat, r_peaks_s)).collect();
        let statistic = |name: &'static str, values: Vec<f32>| Statistic::of_values(name, "ms", &values);
        Self {
            beats: timed.len(),
            to_s1: statistic("R to start of S1", timed.iter().map(|beat| beat.to_s1_ms).collect()),
            to_s2: statistic("R to start of S2", timed.iter().map(|beat| beat.to_s2_ms).collect()),
        }
    }

    /// Names and values, for a table.
    pub fn rows(&self) -> [(&'static str, String); 2] {
        [self.to_s1, self.to_s2].map(|statistic| (statistic.name, statistic.text()))
    }
}
