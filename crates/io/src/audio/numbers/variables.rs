//! Picks the signals and their rate from among the variables that MATLAB, Octave or NumPy saved.

use super::{LEAST_SAMPLES, column::Column, columns::Columns, stated_rate};
use crate::{
    audio::{Error, MAX_CHANNELS},
    text::{self, times::words_of},
};

/// Where signals differ in length or rate, one with such a name is the one that is wanted.
const SOUND_NAMES: [&str; 4] = ["pcg", "heart", "sound", "audio"];
/// With more signals of other lengths than this, the file is a collection and not one recording.
const MOST_LEFT_OUT: usize = 8;

/// A matrix of real numbers, or of letters.
pub struct Variable {
    /// With the path to it, as in `take.pcg`, if it lies in a structure.
    pub name: String,
    pub rows: usize,
    /// Column after column.
    pub values: Vec<f64>,
    /// Each row is then a text, and each value a letter's code.
    pub is_text: bool,
}

pub fn named<'a>(variables: &'a [Variable], name: &str) -> Option<&'a Variable> {
    variables.iter().find(|variable| variable.name == name)
}

impl Variable {
    pub fn columns(&self) -> usize {
        self.values.len() / self.rows.max(1)
    }

    /// Both count from 0.
    pub fn at(&self, row: usize, column: usize) -> Option<f64> {
        (row < self.rows && column < self.columns()).then(|| self.values[column * self.rows + row])
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = f64> {
        (0..self.columns()).map_while(move |column| self.at(row, column))
    }

    /// Without the spaces that pad it. Empty if there is no such text.
    pub fn text(&self, row: usize) -> String {
        const LONGEST: usize = 1000;
        let letters = self.row(row).take(if self.is_text { LONGEST } else { 0 });
        let text: String = letters.filter_map(|code| char::from_u32(code as u32)).collect();
        text.replace(char::is_control, " ").trim().into()
    }

    /// Time runs along the longer side.
    fn length(&self) -> usize {
        self.rows.max(self.columns())
    }

    fn is_signal(&self) -> bool {
        !self.is_text
            && self.length() >= LEAST_SAMPLES
            && (1..=MAX_CHANNELS + 1).contains(&self.rows.min(self.columns()))
    }

    fn own_name(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }

    fn is_named_as_sound(&self) -> bool {
        SOUND_NAMES.iter().any(|word| self.name.to_lowercase().contains(word))
    }

    fn rate_hz(&self) -> Option<f64> {
        let ([value], false) = (&self.values[..], self.is_text) else { return None };
        let is_fs = words_of(self.own_name()).iter().any(|word| word == "fs");
        if is_fs && *value > 0.0 { Some(*value) } else { stated_rate::of_named(self.own_name(), *value) }
    }

    fn into_signals(self) -> Vec<Column> {
        let count = self.values.len() / self.length();
        if count == 1 {
            return vec![Column::new(self.own_name().to_owned(), self.values)];
        }
        let signal = |index: usize| {
            let values = if self.rows == self.length() {
                self.values[index * self.rows..][..self.rows].to_vec()
            } else {
                self.row(index).collect()
            };
            let name = if self.name.is_empty() { String::new() } else { format!("{} {}", self.own_name(), index + 1) };
            Column::new(name, values)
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
    let length = leading.length();
    let others: Vec<&&Variable> = signals.iter().filter(|signal| signal.length() != length).collect();
    if others.len() > MOST_LEFT_OUT {
        let count = signals.len();
        return Err(Error::NoSignal(format!("it is a collection of {count} signals; save each with audiowrite")));
    }
    let mut warnings = Vec::new();
    if !others.is_empty() {
        let names = text::joined(others.iter().map(|other| &other.name), ", ");
        warnings.push(format!("The variable {} was read, and not those of another length: {names}.", leading.name));
    }
    let stated_hz = stated_hz(&variables);
    let kept = variables.into_iter().filter(|variable| variable.is_signal() && variable.length() == length);
    Columns::sort_out(kept.flat_map(Variable::into_signals).collect(), stated_hz, warnings)
}
