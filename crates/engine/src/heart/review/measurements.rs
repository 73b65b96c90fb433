//! Durations, variability and signal quality.

use crate::{
    dsp::{power_db, stats},
    heart::{
        Class, Finding, RATE, State,
        analysis::{Analysis, SHORT_S},
        bands::Band,
        beats::{Beat, S1_SLOT, S2_SLOT, rest_level},
        recording::{CLIPPED_SHARE, Recording},
        statistic::Statistic,
    },
};

/// Variability is usually measured over minutes; below this it is only a rough guide.
const RELIABLE_VARIABILITY_S: f32 = 60.0;
/// Two times this close are those of the same beat.
const SAME_BEAT_S: f64 = 0.01;
/// A recording is too quiet if its loud seconds lie below this, against full scale.
const QUIET_DB: f32 = -55.0;
/// Heart sounds that stand less than this above diastole are masked by noise, unless a murmur explains it.
const MASKED_DB: f32 = 11.0;

/// Measures one beat, if it can be measured.
type PerBeat = fn(&Beat) -> Option<f32>;

fn statistic(name: &'static str, unit: &'static str, measure: PerBeat, beats: &[&Beat]) -> Statistic {
    let values: Vec<f32> = beats.iter().filter_map(|beat| measure(beat)).filter(|value| value.is_finite()).collect();
    Statistic::of_values(name, unit, &values)
}

fn length_s(beat: &Beat, state: State) -> Option<f32> {
    beat.cycle_s.map(|_| beat.phase(state).length() as f32)
}

/// Id, name, unit and measure. Only whole cycles count.
pub const STATISTICS: [(&str, &str, &str, PerBeat); 8] = [
    ("beat_ms", "Beat interval", "ms", |beat| Some(1000.0 * beat.cycle_s?)),
    ("s1_ms", "S1", "ms", |beat| Some(1000.0 * length_s(beat, State::S1)?)),
    ("systole_ms", "Systole", "ms", |beat| Some(1000.0 * length_s(beat, State::Systole)?)),
    ("s2_ms", "S2", "ms", |beat| Some(1000.0 * length_s(beat, State::S2)?)),
    ("diastole_ms", "Diastole", "ms", |beat| Some(1000.0 * length_s(beat, State::Diastole)?)),
    ("systole_over_diastole", "Systole / diastole", "", |beat| {
        Some(length_s(beat, State::Systole)? / length_s(beat, State::Diastole)?)
    }),
    ("systole_over_beat", "Systole / beat", "", |beat| Some(length_s(beat, State::Systole)? / beat.cycle_s?)),
    ("diastole_over_beat", "Diastole / beat", "", |beat| Some(length_s(beat, State::Diastole)? / beat.cycle_s?)),
];

/// The time from one S1 to the next.
#[derive(Clone, Copy, Debug)]
pub struct BeatInterval {
    /// When the beat that ends it starts.
    pub time_s: f64,
    pub ms: f32,
    pub is_premature: bool,
}

/// Heart rate variability.
#[derive(Clone, Copy, Debug)]
pub struct Variability {
    /// The standard deviation of the normal intervals.
    pub sdnn_ms: f32,
    /// The RMS of the changes from one of them to the next.
    pub rmssd_ms: f32,
    /// Whether they are too few to rely on.
    pub is_rough: bool,
}

/// A fault in a recording that another take could mend.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Problem {
    TooShort,
    TooQuiet,
    Clipped,
    Noisy,
    Filtered,
}

impl Problem {
    pub fn name(self) -> &'static str {
        match self {
            Self::TooShort => "too short",
            Self::TooQuiet => "too quiet",
            Self::Clipped => "clipped",
            Self::Noisy => "noisy",
            Self::Filtered => "filtered",
        }
    }

    pub fn advice(self) -> &'static str {
        match self {
            Self::TooShort => "Too short: record for at least 10 seconds.",
            Self::TooQuiet => "Too quiet: raise the input gain, and hold the chest piece on bare skin.",
            Self::Clipped => "Clipped: lower the input gain.",
            Self::Noisy => "Noisy: hold the chest piece still, quieten the room, and ask for a held breath.",
            Self::Filtered => "Filtered: choose the stethoscope's widest filter, and record again.",
        }
    }
}

/// The timing and the signal quality of one recording.
#[derive(Clone, Debug)]
pub struct Measurements {
    pub beats: usize,
    pub statistics: Vec<Statistic>,
    pub intervals: Vec<BeatInterval>,
    pub variability: Option<Variability>,
    /// The louder heart sound against the middle of diastole.
    pub signal_to_noise_db: Option<f32>,
    pub problems: Vec<Problem>,
    pub is_usable: bool,
}

impl Measurements {
    pub fn of(recording: &Recording, analysis: &Analysis) -> Self {
        let beats = analysis.clear_beats(usize::MAX);
        let intervals = intervals(analysis, &beats);
        let signal_to_noise_db = if beats.is_empty() {
            None
        } else {
            Some(stats::median(beats.iter().map(|beat| sounds_above_rest_db(beat))))
        };
        Self {
            beats: beats.len(),
            statistics: STATISTICS.map(|(_, name, unit, measure)| statistic(name, unit, measure, &beats)).into(),
            variability: variability(&intervals),
            intervals,
            signal_to_noise_db,
            problems: problems(recording, analysis, signal_to_noise_db),
            is_usable: !analysis.verdict.is_unclear(),
        }
    }

    /// `good`, or what is wrong.
    pub fn quality(&self) -> String {
        if !self.problems.is_empty() {
            self.problems.iter().map(|problem| problem.name()).collect::<Vec<_>>().join(", ")
        } else if self.is_usable {
            "good".into()
        } else {
            "poor".into()
        }
    }

    /// Names and values, for a table.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let mut rows: Vec<_> = self.statistics.iter().map(|statistic| (statistic.name, statistic.text())).collect();
        if let Some(Variability { sdnn_ms, rmssd_ms, is_rough }) = self.variability {
            let remark = if is_rough { " (rough)" } else { "" };
            rows.push(("SDNN", format!("{sdnn_ms:.0} ms{remark}")));
            rows.push(("RMSSD", format!("{rmssd_ms:.0} ms{remark}")));
        }
        if let Some(db) = self.signal_to_noise_db {
            rows.push(("Sounds above noise", format!("{db:.0} dB")));
        }
        rows
    }
}

fn sounds_above_rest_db(beat: &Beat) -> f32 {
    let louder = Band::BODY.level(&beat.profile[S1_SLOT]).max(Band::BODY.level(&beat.profile[S2_SLOT]));
    louder - Band::BODY.level(&rest_level(&beat.profile))
}

/// Twice the deviation of the loud seconds, against full scale.
fn loud_level_db(samples: &[f32]) -> f32 {
    const LOUD_QUANTILE: f32 = 0.9;
    let amplitudes = samples.chunks(RATE as usize).map(|second| 2.0 * stats::deviation(second));
    let loud = stats::quantile_of(amplitudes, LOUD_QUANTILE);
    power_db(loud * loud)
}

fn problems(recording: &Recording, analysis: &Analysis, signal_to_noise_db: Option<f32>) -> Vec<Problem> {
    let unclear = analysis.segments.iter().filter(|segment| segment.verdict.is_unclear()).count();
    let over_a_third_unclear = 3 * unclear > analysis.segments.len();
    // What fills the gaps between the heart sounds may be the murmur itself.
    let may_be_murmur = analysis.verdict.class() == Class::Murmur || analysis.verdict.alarming_class().is_some();
    let is_masked = signal_to_noise_db.is_some_and(|db| db < MASKED_DB) && !may_be_murmur;
    let checks = [
        (Problem::TooShort, analysis.duration_s < SHORT_S),
        (Problem::TooQuiet, loud_level_db(&recording.samples) < QUIET_DB),
        (Problem::Clipped, recording.info.clipped[recording.channel] > CLIPPED_SHARE),
        (Problem::Noisy, is_masked || over_a_third_unclear),
        (Problem::Filtered, analysis.lacks_murmur_band),
    ];
    checks.into_iter().filter(|&(_, has)| has).map(|(problem, _)| problem).collect()
}

/// The interval after each of `beats` that has a whole cycle.
pub fn intervals(analysis: &Analysis, beats: &[&Beat]) -> Vec<BeatInterval> {
    let premature = analysis.events.iter().filter(|event| event.finding == Finding::PrematureBeats);
    let premature_s: Vec<f64> = premature.map(|event| event.time.start_s).collect();
    let mut intervals = Vec::new();
    for beat in beats {
        let Some(cycle_s) = beat.cycle_s else { continue };
        let time_s = beat.s1.start_s + f64::from(cycle_s);
        let is_premature = premature_s.iter().any(|at| (at - time_s).abs() < SAME_BEAT_S);
        intervals.push(BeatInterval { time_s, ms: 1000.0 * cycle_s, is_premature });
    }
    intervals
}

/// Over normal intervals: a premature beat takes out the interval before it and the one after.
fn variability(intervals: &[BeatInterval]) -> Option<Variability> {
    let is_normal = |i: usize| !intervals[i].is_premature && (i == 0 || !intervals[i - 1].is_premature);
    let follows = |i: usize| {
        (intervals[i].time_s - intervals[i - 1].time_s - f64::from(intervals[i].ms) / 1000.0).abs() < SAME_BEAT_S
    };
    let normal: Vec<f32> = (0..intervals.len()).filter(|&i| is_normal(i)).map(|i| intervals[i].ms).collect();
    let changes: Vec<f32> = (1..intervals.len())
        .filter(|&i| is_normal(i) && is_normal(i - 1) && follows(i))
        .map(|i| intervals[i].ms - intervals[i - 1].ms)
        .collect();
    if changes.len() < 2 {
        return None;
    }
    let is_rough = normal.iter().sum::<f32>() < 1000.0 * RELIABLE_VARIABILITY_S;
    Some(Variability { sdnn_ms: stats::deviation(&normal), rmssd_ms: stats::rms(&changes), is_rough })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variability_leaves_out_a_premature_beat_and_its_pause() {
        let mut time_s = 0.0;
        let intervals = [800.0, 820.0, 790.0, 500.0, 1100.0, 810.0, 780.0].map(|ms: f32| {
            time_s += f64::from(ms) / 1000.0;
            BeatInterval { time_s, ms, is_premature: ms == 500.0 }
        });
        let found = variability(&intervals).unwrap();
        assert!((found.sdnn_ms - 250f32.sqrt()).abs() < 1e-3);
        assert!((found.rmssd_ms - (2200f32 / 3.0).sqrt()).abs() < 1e-3);
        assert!(found.is_rough);
    }
}
