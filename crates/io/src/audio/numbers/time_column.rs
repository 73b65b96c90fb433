//! Finds the times and counters among the columns, with the sample rate and the jumps that they imply.

use super::{LEAST_SAMPLES, column::Column, jumps::Jump};
use crate::{
    audio::Error,
    text::times::{TimeUnit, words_of},
};

/// A column's name starts with one of these words if it holds times.
const TIME_WORDS: [&str; 13] = [
    "t",
    "time",
    "times",
    "timestamp",
    "elapsed",
    "seconds",
    "sec",
    "ms",
    "millis",
    "micros",
    "zeit",
    "temps",
    "tiempo",
];
/// A clock that is coarser than the samples, or read in bursts, repeats its values, but moves on at least this often.
const LEAST_TICKS: usize = 20;
/// A step counts as lost rows if it is this many times the usual one.
const GAP_STEPS: f64 = 8.0;
/// Times that start again, and counters that wrap round, rise at least this many times for each fall.
const RISES_PER_FALL: usize = 6;
/// Such a fall undoes at least this many usual steps.
const LEAST_FALL_STEPS: f64 = 3.0;
/// A counter that wraps round at a higher number does so at a power of two.
const HIGHEST_ODD_WRAP: f64 = 1000.0;

/// What a column of times says.
pub struct Timing {
    /// The mean, in the column's own unit.
    step: f64,
    /// `None` if the column does not say.
    unit_s: Option<f64>,
}

/// A rate that rests on a guess at the times' unit.
pub struct Guess {
    pub unit: &'static str,
    pub rate_hz: f64,
}

fn is_named_time(column: &Column) -> bool {
    let words = words_of(&column.name);
    words.first().is_some_and(|word| TIME_WORDS.contains(&word.as_str()))
}

fn steps(values: &[f64]) -> impl Iterator<Item = f64> {
    values.windows(2).map(|pair| pair[1] - pair[0])
}

/// No sound only ever rises.
pub fn only_rises(values: &[f64]) -> bool {
    !steps(values).any(|step| step < 0.0) && steps(values).filter(|&step| step > 0.0).count() >= LEAST_TICKS
}

fn median_rise(values: &[f64]) -> Option<f64> {
    let mut rises: Vec<f64> = steps(values).filter(|&step| step > 0.0).collect();
    let middle = rises.len().checked_sub(1)?.div_ceil(2);
    Some(*rises.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// Whether it only rises, but for sudden falls. No sound does that either, and a pulse takes many steps to fall.
fn rises_in_runs(values: &[f64]) -> bool {
    /// Of so many falls, one may be a packet that came twice or late.
    const FALLS_PER_GLITCH: usize = 10;
    let rises = steps(values).filter(|&step| step > 0.0).count();
    let falls = steps(values).filter(|&step| step < 0.0).count();
    if rises < LEAST_TICKS.max(RISES_PER_FALL * falls) {
        return false;
    }
    let Some(usual) = median_rise(values) else { return false };
    let with_next = steps(values).zip(steps(values).skip(1).chain([0.0]));
    let gradual = with_next.filter(|&(step, next)| step < 0.0 && (next < 0.0 || -step < LEAST_FALL_STEPS * usual));
    gradual.count() * FALLS_PER_GLITCH <= falls
}

/// Whether it just numbers the rows.
fn is_counter(column: &Column) -> bool {
    steps(&column.values).all(|step| step == 1.0 || step < 0.0) && TimeUnit::among_words_of(&column.name).is_none()
}

/// How many values a packet counter takes before it wraps round. `None` for any other column.
fn wrap_of(column: &Column) -> Option<f64> {
    let values = &column.values;
    let wraps = steps(values).any(|step| step < 0.0) && column.valid().all(|value| value.fract() == 0.0);
    if !wraps || is_named_time(column) || median_rise(values) != Some(1.0) {
        return None;
    }
    let count = column.valid().fold(f64::MIN, f64::max) - column.valid().fold(f64::MAX, f64::min) + 1.0;
    (count <= HIGHEST_ODD_WRAP || (count as u64).is_power_of_two()).then_some(count)
}

/// The packets that a counter shows to be lost. One that stays the same over some rows does not tell how many.
fn lost_packets(counter: &[f64], wrap: f64) -> Vec<Jump> {
    let has_a_row_for_each = steps(counter).all(|step| step != 0.0);
    let mut jumps = Vec::new();
    for (before_row, step) in (1..).zip(steps(counter)) {
        let lost = (step.rem_euclid(wrap) as usize).saturating_sub(1);
        if lost > 0 {
            jumps.push(Jump { before_row, missing_rows: has_a_row_for_each.then_some(lost) });
        }
    }
    jumps
}

/// Where times or row numbers start again, takes were joined.
fn restarts(values: &[f64]) -> impl Iterator<Item = Jump> {
    (1..).zip(steps(values)).filter(|&(_, step)| step < 0.0).map(|(before_row, _)| Jump::join(before_row))
}

impl Timing {
    /// Removes every column of times, row numbers or packet numbers. The first with times gives the timing.
    pub fn take_from(columns: &mut Vec<Column>) -> Result<(Option<Self>, Vec<Jump>), Error> {
        let mut timing = None;
        let mut jumps = Vec::new();
        let mut lost = None;
        for column in std::mem::take(columns) {
            if !rises_in_runs(&column.values) {
                if is_named_time(&column) {
                    check_order(&column)?;
                } else {
                    columns.push(column);
                }
            } else if let Some(wrap) = wrap_of(&column) {
                lost.get_or_insert_with(|| lost_packets(&column.values, wrap));
            } else if timing.is_none() {
                jumps.extend(restarts(&column.values));
                if !is_counter(&column) {
                    timing = Self::of(&column, &mut jumps);
                }
            }
        }
        if let Some(lost) = lost {
            // A rig that numbers its packets sends its switches along in each.
            if columns.iter().any(|column| !column.is_digital()) {
                columns.retain(|column| !column.is_digital());
            }
            if timing.is_none() {
                jumps.extend(lost);
            }
        }
        Ok((timing, jumps))
    }

    /// Adds its gaps to `jumps`.
    fn of(column: &Column, jumps: &mut Vec<Jump>) -> Option<Self> {
        let longest_step = GAP_STEPS * median_rise(&column.values)?;
        let usual = || steps(&column.values).filter(|step| (0.0..=longest_step).contains(step));
        let step = usual().sum::<f64>() / usual().count() as f64;
        for (before_row, length) in (1..).zip(steps(&column.values)) {
            if length > longest_step {
                jumps.push(Jump {
                    before_row,
                    missing_rows: Some(((length / step).round() as usize).saturating_sub(1)),
                });
            }
        }
        Some(Self { step, unit_s: TimeUnit::among_words_of(&column.name).map(TimeUnit::seconds) })
    }

    /// If the column names its unit.
    pub fn stated_hz(&self) -> Option<f64> {
        Some(1.0 / (self.step * self.unit_s?))
    }

    /// If the column names its unit, or plainly holds seconds.
    pub fn rate_hz(&self) -> Option<f64> {
        // In any smaller unit, such steps would make a rate that no rig for heart sounds has.
        const LONGEST_STEP_S: f64 = 0.02;
        let as_seconds = if self.step <= LONGEST_STEP_S { Some(1.0 / self.step) } else { None };
        self.stated_hz().or(as_seconds)
    }

    /// The largest unit in which the steps make a rate that can be read.
    pub fn guess(&self) -> Option<Guess> {
        // Row numbers with a few rows lost.
        if (self.step - 1.0).abs() < 0.01 {
            return None;
        }
        let units = [("milliseconds", 1e-3), ("microseconds", 1e-6), ("nanoseconds", 1e-9)];
        let mut guesses = units.into_iter().map(|(unit, unit_s)| Guess { unit, rate_hz: 1.0 / (self.step * unit_s) });
        guesses.find(|guess| guess.rate_hz.round() >= LEAST_SAMPLES as f64)
    }
}

/// For times that do not rise in runs.
fn check_order(times: &Column) -> Result<(), Error> {
    match steps(&times.values).position(|step| step < 0.0) {
        Some(at) => Err(Error::Damaged(format!("its times go backwards after sample {}; split it there", at + 1))),
        None => Ok(()),
    }
}
