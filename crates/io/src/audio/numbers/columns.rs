//! What every reader of numbers gives: columns of equal length, and whatever the file says of their rate.

use super::{column::Column, time_column::Timing};
use crate::audio::Error;

/// Two rates that differ by less than this share are the same rate.
const SAME_RATE: f64 = 0.01;

/// The signals of a file.
#[derive(Default)]
pub struct Columns {
    pub signals: Vec<Column>,
    /// From a header, a comment or a variable.
    pub stated_hz: Option<f64>,
    pub timing: Option<Timing>,
    pub warnings: Vec<String>,
}

fn agree(a_hz: f64, b_hz: f64) -> bool {
    (a_hz - b_hz).abs() <= SAME_RATE * a_hz
}

impl Columns {
    /// Takes any times and counters out from among the signals.
    pub fn sort_out(mut signals: Vec<Column>, stated_hz: Option<f64>, warnings: Vec<String>) -> Result<Self, Error> {
        let timing = Timing::take_from(&mut signals)?;
        if signals.is_empty() {
            return Err(Error::NoSignal("its numbers only count upwards, as times do".into()));
        }
        Ok(Self { signals, stated_hz, timing, warnings })
    }

    /// Chooses the sample rate, and fills any gaps in the times. What the file says outranks `given_hz`, which outranks a guess.
    pub fn settle_rate(&mut self, given_hz: Option<f64>) -> Result<f64, Error> {
        if let Some(timing) = &self.timing {
            self.warnings.extend(timing.fill_gaps(&mut self.signals)?);
        }
        if let Some(own_hz) = self.own_rate() {
            if let Some(given_hz) = given_hz.filter(|&given_hz| !agree(own_hz, given_hz)) {
                self.warnings.push(format!("The file's own rate of {own_hz:.0} Hz was used, and not {given_hz} Hz."));
            }
            return Ok(own_hz);
        }
        if let Some(given_hz) = given_hz {
            self.warnings.push(format!("The file states no sample rate; {given_hz} Hz was given."));
            return Ok(given_hz);
        }
        let guess = self.timing.as_ref().and_then(Timing::guess).ok_or(Error::NoRate)?;
        self.warnings.push(format!(
            "The times have no unit, and were taken as {}, which makes {:.0} Hz. Check the duration.",
            guess.unit, guess.rate_hz
        ));
        Ok(guess.rate_hz)
    }

    /// A rig may fall short of the rate that it was set to, so measured times outrank a stated rate.
    fn own_rate(&mut self) -> Option<f64> {
        let timing = self.timing.as_ref();
        match (self.stated_hz, timing.and_then(Timing::stated_hz)) {
            (Some(stated_hz), Some(timed_hz)) if !agree(stated_hz, timed_hz) => {
                self.warnings.push(format!(
                    "The file states {stated_hz} Hz, but its times make {timed_hz:.0} Hz, which was used."
                ));
                Some(timed_hz)
            }
            _ => self.stated_hz.or(timing.and_then(Timing::rate_hz)),
        }
    }
}
