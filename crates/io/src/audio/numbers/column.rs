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

    /// What makes sound of it. Values that are not already a share of full scale, such as a converter's counts or volts,
    /// are centred and scaled.
    pub fn centre_and_gain(&self) -> (f64, f64) {
        const SHARES_OF_FULL_SCALE: std::ops::RangeInclusive<f64> = 0.01..=1.0;
        /// A signal that rests at its extreme for this share of the time has hit the converter's limit.
        const CLIPPED_SHARE: f64 = 0.002;
        const UNCLIPPED_PEAK: f64 = 0.9;
        let mean = self.mean_of(|value| value);
        let swing = self.valid().map(|value| (value - mean).abs()).fold(0.0, f64::max);
        let peak = self.valid().map(f64::abs).fold(0.0, f64::max);
        if SHARES_OF_FULL_SCALE.contains(&peak) && mean.abs() <= swing {
            return (0.0, 1.0);
        }
        let share_at_extreme = self.mean_of(|value| ((value - mean).abs() == swing).into());
        let wanted_peak = if share_at_extreme > CLIPPED_SHARE { 1.0 } else { UNCLIPPED_PEAK };
        let is_constant = swing <= peak * f64::from(f32::EPSILON);
        (mean, if is_constant { 0.0 } else { wanted_peak / swing })
    }

    fn mean_of(&self, measure: impl Fn(f64) -> f64) -> f64 {
        let (sum, count) = self.valid().fold((0.0, 0.0), |(sum, count), value| (sum + measure(value), count + 1.0));
        sum / f64::max(count, 1.0)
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
        let mean = self.mean_of(|value| value);
        let deviation = self.mean_of(|value| (value - mean).powi(2)).sqrt();
        let (_, gain_as_sound) = self.centre_and_gain();
        let Calibration { gain, offset } = self.calibration.unwrap_or(Calibration { gain: 1.0, offset: 0.0 });
        let (name, unit) = self.name_and_unit();
        RigChannel {
            name: name.into(),
            unit: unit.into(),
            rate_hz: self.own_hz.unwrap_or(file_hz),
            full_scale: if gain_as_sound > 0.0 { gain.abs() / gain_as_sound } else { 0.0 },
            mean: gain * mean + offset,
            deviation: gain.abs() * deviation,
            is_digital: self.is_digital(),
        }
    }
}
