//! What every reader of numbers gives: its signals, and whatever the file says of their times.

use super::{column::Column, jumps::Jump, time_column::Timing};
use crate::{audio::Error, sound::Marker};

/// Two rates that differ by less than this share are the same rate.
const SAME_RATE: f64 = 0.01;

/// The signals of a file.
#[derive(Default)]
pub struct Columns {
    /// Of equal length, unless each has its own rate.
    pub signals: Vec<Column>,
    /// From a header, a comment or a variable.
    pub stated_hz: Option<f64>,
    pub timing: Option<Timing>,
    /// Their rows are those of the fastest signal.
    pub jumps: Vec<Jump>,
    pub markers: Vec<Marker>,
    pub warnings: Vec<String>,
}

fn agree(a_hz: f64, b_hz: f64) -> bool {
    (a_hz - b_hz).abs() <= SAME_RATE * a_hz
}

impl Columns {
    /// Takes any times and counters out from among the signals.
    pub fn sort_out(mut signals: Vec<Column>, stated_hz: Option<f64>, warnings: Vec<String>) -> Result<Self, Error> {
        let (timing, jumps) = Timing::take_from(&mut signals)?;
        if signals.is_empty() {
            return Err(Error::NoSignal("its numbers only count upwards, as times do".into()));
        }
        Ok(Self { signals, stated_hz, timing, jumps, warnings, ..Self::default() })
    }

    /// Of signals that each have their own rate. Those without samples are left out.
    pub fn at_own_rates(mut signals: Vec<Column>) -> Result<Self, Error> {
        signals.retain(|signal| !signal.values.is_empty());
        let rates_hz = signals.iter().filter_map(|signal| signal.own_hz);
        if !rates_hz.clone().all(|rate_hz| rate_hz.is_finite() && rate_hz > 0.0) {
            return Err(Error::Damaged("one of its channels has no valid sample rate".into()));
        }
        let fastest_hz = rates_hz.reduce(f64::max).ok_or(Error::NoSamples)?;
        Ok(Self { signals, stated_hz: Some(fastest_hz), ..Self::default() })
    }

    /// Notes a join at this time. The rate must be stated.
    pub fn join_at(&mut self, time_s: f64) {
        self.jumps.extend(self.stated_hz.map(|rate_hz| Jump::join((time_s * rate_hz).round() as usize)));
    }

    /// Chooses the sample rate. What the file says outranks `given_hz`, which outranks a guess.
    pub fn settle_rate(&mut self, given_hz: Option<f64>) -> Result<f64, Error> {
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
            "The times have no unit, and were taken as {}, which makes {:.0} Hz. Check the duration; --rate corrects it.",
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
