//! Finds the column of times among the signals, and the sample rate that it implies.

use super::{LEAST_SAMPLES, column::Column};
use crate::{
    audio::Error,
    text::{
        self,
        times::{TimeUnit, words_of},
    },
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
/// Filling gaps must not make a recording mostly of silence, or exhaust the memory.
const MOST_FILL_PER_ROW: usize = 2;

/// Rows that are missing.
struct Gap {
    before_row: usize,
    rows: usize,
}

/// What a column of times says.
pub struct Timing {
    /// The mean, in the column's own unit.
    step: f64,
    /// `None` if the column does not say.
    unit_s: Option<f64>,
    gaps: Vec<Gap>,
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

/// Whether it just numbers the rows.
fn is_counter(column: &Column) -> bool {
    steps(&column.values).all(|step| step == 1.0) && TimeUnit::among_words_of(&column.name).is_none()
}

impl Timing {
    /// Removes every column of times or row numbers. The first with times gives the timing.
    pub fn take_from(columns: &mut Vec<Column>) -> Result<Option<Self>, Error> {
        let mut timing = None;
        for column in std::mem::take(columns) {
            if only_rises(&column.values) {
                if timing.is_none() && !is_counter(&column) {
                    timing = Self::of(&column);
                }
            } else if is_named_time(&column) {
                check_order(&column)?;
            } else {
                columns.push(column);
            }
        }
        Ok(timing)
    }

    fn of(column: &Column) -> Option<Self> {
        let mut ticks: Vec<f64> = steps(&column.values).filter(|&step| step > 0.0).collect();
        ticks.sort_by(f64::total_cmp);
        let longest_step = GAP_STEPS * ticks.get(ticks.len() / 2)?;
        let is_usual = |step: &f64| *step <= longest_step;
        let usual = || steps(&column.values).filter(is_usual);
        let step = usual().sum::<f64>() / usual().count() as f64;
        let mut gaps = Vec::new();
        for (row, length) in (1..).zip(steps(&column.values)) {
            if length > longest_step {
                gaps.push(Gap { before_row: row, rows: ((length / step).round() as usize).saturating_sub(1) });
            }
        }
        Some(Self { step, unit_s: TimeUnit::among_words_of(&column.name).map(TimeUnit::seconds), gaps })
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

    /// Holds each signal still across the gaps, which keeps later times right. Gives a warning if there were any.
    pub fn fill_gaps(&self, signals: &mut [Column]) -> Result<Option<String>, Error> {
        let Some(first) = self.gaps.first() else { return Ok(None) };
        let missing = self.gaps.iter().fold(0, |sum: usize, gap| sum.saturating_add(gap.rows));
        if missing > MOST_FILL_PER_ROW * signals[0].values.len() {
            let row = first.before_row;
            return Err(Error::Damaged(format!("its times jump far ahead after sample {row}; split it there")));
        }
        for signal in signals {
            let mut filled = Vec::with_capacity(signal.values.len() + missing);
            let mut from = 0;
            for gap in &self.gaps {
                filled.extend(&signal.values[from..gap.before_row]);
                filled.resize(filled.len() + gap.rows, signal.values[gap.before_row - 1]);
                from = gap.before_row;
            }
            filled.extend(&signal.values[from..]);
            signal.values = filled;
        }
        let places = text::count(self.gaps.len(), "place");
        Ok(Some(format!("The times jump in {places}. Silence stands in for the {missing} samples that are missing.")))
    }
}

/// Times that start again mean that takes were joined, and a beat across the join would be false.
fn check_order(times: &Column) -> Result<(), Error> {
    match steps(&times.values).position(|step| step < 0.0) {
        Some(at) => Err(Error::Damaged(format!("its times go backwards after sample {}; split it there", at + 1))),
        None => Ok(()),
    }
}
