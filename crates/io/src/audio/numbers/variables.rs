//! Picks the signals and their rate from among the variables that MATLAB or Octave saved.

use super::{LEAST_SAMPLES, column::Column, columns::Columns, stated_rate};
use crate::{
    audio::{Error, MAX_CHANNELS},
    text::{self, times::words_of},
};

pub const OCTAVE_SIGNATURE: &str = "# Created by Octave";
/// Where signals differ in length or rate, one with such a name is the one that is wanted.
const SOUND_NAMES: [&str; 4] = ["pcg", "heart", "sound", "audio"];
/// With more signals of other lengths than this, the file is a collection and not one recording.
const MOST_LEFT_OUT: usize = 8;

/// A matrix of real numbers.
pub struct Variable {
    /// With the path to it, as in `take.pcg`, if it lies in a structure.
    pub name: String,
    pub rows: usize,
    /// Column after column.
    pub values: Vec<f64>,
}

impl Variable {
    fn columns(&self) -> usize {
        self.values.len() / self.rows.max(1)
    }

    /// Time runs along the longer side.
    fn length(&self) -> usize {
        self.rows.max(self.columns())
    }

    fn is_signal(&self) -> bool {
        self.length() >= LEAST_SAMPLES && (1..=MAX_CHANNELS + 1).contains(&self.rows.min(self.columns()))
    }

    fn own_name(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }

    fn is_named_as_sound(&self) -> bool {
        SOUND_NAMES.iter().any(|word| self.name.to_lowercase().contains(word))
    }

    fn rate_hz(&self) -> Option<f64> {
        let [value] = self.values[..] else { return None };
        let is_fs = words_of(self.own_name()).iter().any(|word| word == "fs");
        if is_fs && value > 0.0 { Some(value) } else { stated_rate::of_named(self.own_name(), value) }
    }

    fn signals(&self) -> Vec<Column> {
        let count = self.values.len() / self.length();
        let signal = |index: usize| {
            let values = if self.rows == self.length() {
                self.values[index * self.rows..][..self.rows].to_vec()
            } else {
                self.values.iter().skip(index).step_by(self.rows).copied().collect()
            };
            let name = if count == 1 { self.own_name().into() } else { format!("{} {}", self.own_name(), index + 1) };
            Column { name, values }
        };
        (0..count).map(signal).collect()
    }
}

/// `None` also if there are several rates, and nothing tells which is the sound's.
fn stated_hz(variables: &[Variable]) -> Option<f64> {
    let mut rates: Vec<&Variable> = variables.iter().filter(|variable| variable.rate_hz().is_some()).collect();
    if rates.iter().any(|variable| variable.is_named_as_sound()) {
        rates.retain(|variable| variable.is_named_as_sound());
    }
    let first_hz = rates.first()?.rate_hz()?;
    let agrees = |variable: &&Variable| variable.rate_hz().map(f64::round) == Some(first_hz.round());
    rates.iter().all(agrees).then_some(first_hz)
}

pub fn as_columns(variables: Vec<Variable>) -> Result<Columns, Error> {
    let signals: Vec<&Variable> = variables.iter().filter(|variable| variable.is_signal()).collect();
    let Some(leading) = signals.iter().max_by_key(|signal| (signal.is_named_as_sound(), signal.length())) else {
        return Err(Error::NoSignal(format!("none of its variables is a vector of {LEAST_SAMPLES} numbers or more")));
    };
    let (kept, others): (Vec<&Variable>, Vec<&Variable>) =
        signals.iter().partition(|signal| signal.length() == leading.length());
    if others.len() > MOST_LEFT_OUT {
        let count = signals.len();
        return Err(Error::NoSignal(format!("it is a collection of {count} signals; save each with audiowrite")));
    }
    let mut warnings = Vec::new();
    if !others.is_empty() {
        let names = text::joined(others.iter().map(|other| &other.name), ", ");
        warnings.push(format!("The variable {} was read, and not those of another length: {names}.", leading.name));
    }
    Columns::sort_out(kept.iter().flat_map(|variable| variable.signals()).collect(), stated_hz(&variables), warnings)
}

/// Octave's own format has each variable's name in a comment, and then its rows.
pub fn from_octave_text(text: &str) -> Vec<Variable> {
    let variable = |entry: &str| {
        let mut lines = entry.lines();
        let name = lines.next()?.trim().to_owned();
        let row = |line: &str| line.split_whitespace().map(|cell| cell.parse().ok()).collect::<Option<Vec<f64>>>();
        let is_data = |line: &&str| !line.starts_with('#') && !line.trim().is_empty();
        let rows: Vec<Vec<f64>> = lines.filter(is_data).map(row).collect::<Option<_>>()?;
        let width = rows.first()?.len();
        if entry.contains("# ndims:") || rows.iter().any(|row| row.len() != width) {
            return None;
        }
        let values = (0..width).flat_map(|column| rows.iter().map(move |row| row[column])).collect();
        Some(Variable { name, rows: rows.len(), values })
    };
    text.split("# name:").skip(1).filter_map(variable).collect()
}
