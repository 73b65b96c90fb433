//! One series of numbers in a file.

use crate::{sound::RigChannel, text::times};

/// A title may end in one of these without brackets, as when it was joined to a row of units.
const UNITS: [&str; 11] = ["V", "mV", "uV", "µV", "μV", "Volt", "Volts", "volt", "volts", "Pa", "mmHg"];

/// One signal, or the times of the others. A missing value is NaN.
#[derive(Clone, Default)]
pub struct Column {
    /// Empty if the file gives none.
    pub name: String,
    /// Empty if the file gives none, or gives it in the name.
    pub unit: String,
    pub values: Vec<f64>,
    /// In a file whose channels each state their rate.
    pub own_hz: Option<f64>,
    /// Where the values are not yet in the unit.
    pub calibration: Option<Calibration>,
}

/// Turns a stored value into the channel's unit.
#[derive(Clone, Copy)]
pub struct Calibration {
    pub gain: f64,
    pub offset: f64,
}

pub fn is_unit(word: &str) -> bool {
    UNITS.contains(&word.trim())
}

impl Column {
    pub fn new(name: impl Into<String>, values: Vec<f64>) -> Self {
        Self { name: name.into(), values, ..Self::default() }
    }

    pub fn valid(&self) -> impl Iterator<Item = f64> {
        self.values.iter().copied().filter(|value| value.is_finite())
    }

    /// Whether it has no more than two values, as a trigger or a switch.
    pub fn is_digital(&self) -> bool {
        let mut values = self.valid();
        let Some(first) = values.next() else { return true };
        let Some(second) = values.find(|&value| value != first) else { return true };
        values.all(|value| value == first || value == second)
    }

    fn name_and_unit(&self) -> (&str, &str) {
        let name = self.name.trim();
        if !self.unit.is_empty() {
            return (name, &self.unit);
        }
        if let Some(unit) = times::bracketed(name) {
            return (name[..name.len() - unit.len() - "()".len()].trim_end(), unit);
        }
        match name.rsplit_once(' ') {
            Some((name, unit)) if is_unit(unit) => (name, unit),
            _ if is_unit(name) => ("", name),
            _ => (name, ""),
        }
    }

    /// `file_hz` is its rate, unless it has its own.
    pub fn described(&self, file_hz: f64) -> RigChannel {
        let count = self.valid().count().max(1) as f64;
        let mean = self.valid().sum::<f64>() / count;
        let deviation = (self.valid().map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt();
        let Calibration { gain, offset } = self.calibration.unwrap_or(Calibration { gain: 1.0, offset: 0.0 });
        let (name, unit) = self.name_and_unit();
        RigChannel {
            name: name.into(),
            unit: unit.into(),
            rate_hz: self.own_hz.unwrap_or(file_hz),
            mean: gain * mean + offset,
            deviation: gain.abs() * deviation,
            is_digital: self.is_digital(),
        }
    }
}
