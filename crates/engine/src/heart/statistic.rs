//! The mean and spread of something that is measured in each beat.

use crate::dsp::stats;

/// One measure over all the clear beats.
#[derive(Clone, Copy, Debug)]
pub struct Statistic {
    pub name: &'static str,
    pub unit: &'static str,
    /// The mean and the standard deviation, if there are beats to measure.
    pub value: Option<[f32; 2]>,
}

impl Statistic {
    pub fn of_values(name: &'static str, unit: &'static str, values: &[f32]) -> Self {
        let value = if values.is_empty() { None } else { Some([stats::mean(values), stats::deviation(values)]) };
        Self { name, unit, value }
    }

    pub fn text(&self) -> String {
        let Some([mean, deviation]) = self.value else { return "-".into() };
        let decimals = if self.unit.is_empty() { 2 } else { 0 };
        format!("{mean:.decimals$} ± {deviation:.decimals$} {}", self.unit).trim_end().into()
    }
}
