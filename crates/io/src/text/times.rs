//! How times and their units are written in a table, whether of samples or of labels.

use super::{key, number, split_unit};

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeUnit {
    Minutes,
    Seconds,
    Milliseconds,
    Microseconds,
    Nanoseconds,
}

impl TimeUnit {
    /// `word` is in lower case.
    pub fn parse(word: &str) -> Option<Self> {
        Some(match word {
            "min" | "mins" | "minute" | "minutes" => Self::Minutes,
            "s" | "sec" | "secs" | "second" | "seconds" | "sek" | "seg" => Self::Seconds,
            "ms" | "msec" | "msecs" | "millis" | "millisec" | "millisecond" | "milliseconds" => Self::Milliseconds,
            "us" | "µs" | "μs" | "usec" | "micros" | "microsec" | "microsecond" | "microseconds" => {
                Self::Microseconds
            }
            "ns" | "nanoseconds" => Self::Nanoseconds,
            _ => return None,
        })
    }

    /// The first that is named anywhere in the title of a column that is known to hold times.
    pub fn among_words_of(title: &str) -> Option<Self> {
        words_of(title).iter().find_map(|word| Self::parse(word))
    }

    pub fn seconds(self) -> f64 {
        1.0 / self.per_second()
    }

    /// How many make a second.
    pub fn per_second(self) -> f64 {
        match self {
            Self::Minutes => 1.0 / 60.0,
            Self::Seconds => 1.0,
            Self::Milliseconds => 1e3,
            Self::Microseconds => 1e6,
            Self::Nanoseconds => 1e9,
        }
    }
}

/// What the numbers in a column of times count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Time(TimeUnit),
    Samples,
    /// Of a video or an analysis, at a rate that no table states.
    Frames,
}

impl Unit {
    pub fn parse(name: &str) -> Option<Self> {
        let key = key(name);
        match key.strip_prefix("in").filter(|_| !key.starts_with("ind")).unwrap_or(&key) {
            "ssmsec" => Some(Self::Time(TimeUnit::Seconds)),
            // A clock time says itself what its parts are.
            clock if clock.starts_with("hhmmss") || clock.starts_with("mmss") => Some(Self::Time(TimeUnit::Seconds)),
            "sample" | "samples" | "samp" | "smp" | "index" | "idx" | "sampleindex" => Some(Self::Samples),
            "frame" | "frames" | "pal" | "pal50" | "ntsc" | "smpte" => Some(Self::Frames),
            word => TimeUnit::parse(word).map(Self::Time),
        }
    }

    /// The unit in a title of any language, such as `Début (ms)` or `t0_ms`.
    pub fn in_title(title: &str) -> Option<Self> {
        let in_brackets = || Self::parse(bracketed(title)?);
        // `t_min` is the earliest time, and is not in minutes.
        let last_word = || {
            let word = title.rsplit(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty())?;
            Self::parse(word).filter(|_| !word.eq_ignore_ascii_case("min"))
        };
        in_brackets().or_else(|| Self::parse(title)).or_else(last_word)
    }

    /// How many make a second. The error says why that is not known.
    pub fn per_second(self, rate: Option<u32>) -> Result<f64, &'static str> {
        match self {
            Self::Time(unit) => Ok(unit.per_second()),
            Self::Samples => rate.map(f64::from).ok_or(
                "its times are in samples, and the sample rate is not known; name the recording with --recording",
            ),
            Self::Frames => Err("its times are in frames of unknown length; save them in seconds or milliseconds"),
        }
    }
}

/// The words of a title, in lower case. `time_ms`, `Time (ms)` and `timeMs` have the same two.
pub fn words_of(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut lower_case_run = 0;
    for character in text.chars() {
        // A capital starts a word, except after a unit's prefix, as in kHz and milliSec.
        let follows_prefix = lower_case_run == 1 || spaced.ends_with("illi") || spaced.ends_with("icro");
        if character.is_uppercase() && lower_case_run > 0 && !follows_prefix {
            spaced.push(' ');
        }
        lower_case_run = if character.is_lowercase() { lower_case_run + 1 } else { 0 };
        spaced.push(if character.is_alphabetic() { character } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// What stands in the brackets at the end of a title.
pub fn bracketed(title: &str) -> Option<&str> {
    Some(title.trim_end().strip_suffix([')', ']'])?.rsplit_once(['(', '['])?.1)
}

/// The seconds in `mm:ss.sss` or `hh:mm:ss.sss`. The last part may be 60 or more, as a rig that rounds it writes.
pub fn clock_s(text: &str) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let parts: Vec<&str> = text.split(':').collect();
    let (hours, minutes, seconds) = match parts[..] {
        [minutes, seconds] => ("0", minutes, seconds),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => return None,
    };
    let whole = |part: &str| part.parse::<u32>().ok().map(f64::from);
    let seconds = number(seconds).filter(|&seconds| seconds >= 0.0)?;
    Some(sign * (3600.0 * whole(hours)? + 60.0 * whole(minutes)? + seconds))
}

/// The clock time in a time stamp, without its date and zone.
pub fn time_of_day_s(cell: &str) -> Option<f64> {
    let clock = cell.trim_matches(['[', ']', 'Z']).rsplit([' ', 'T']).next()?;
    clock_s(clock.split('+').next()?)
}

/// The seconds in a clock time. In labels, 60 or more in its last part is a mistake.
pub fn strict_clock_s(cell: &str) -> Option<f64> {
    let (_, seconds) = cell.rsplit_once(':')?;
    if number(seconds)? < 60.0 { clock_s(cell) } else { None }
}

/// A number of which `per_second` make a second, a clock time, or a number with its own unit.
pub fn seconds_of(cell: &str, per_second: f64) -> Option<f64> {
    if let Some(count) = number(cell) {
        return Some(count / per_second);
    }
    let with_unit = || {
        let (count, unit) = split_unit(cell);
        Some(number(count)? / Unit::parse(unit)?.per_second(None).ok()?)
    };
    strict_clock_s(cell).or_else(with_unit)
}

pub fn is_time(cell: &str) -> bool {
    seconds_of(cell, 1.0).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_a_number_a_clock_time_or_a_number_with_its_unit() {
        for cell in ["90500", "1:30.5", "00:01:30,5", "90.5 s", "90500ms", "90,5 Seg"] {
            assert_eq!(seconds_of(cell, 1000.0), Some(90.5), "{cell}");
        }
        for cell in ["", "S1", "1:75", "3 mV", "200 samples"] {
            assert_eq!(seconds_of(cell, 1.0), None, "{cell}");
        }
    }

    #[test]
    fn a_rigs_clock_may_round_up_to_sixty_and_carry_a_date() {
        assert_eq!([clock_s("1:60.0"), clock_s("-0:01.5"), strict_clock_s("1:60.0")], [Some(120.0), Some(-1.5), None]);
        assert_eq!(time_of_day_s("2024-05-01T01:00:02.5+02:00"), Some(3602.5));
    }

    #[test]
    fn a_title_gives_its_unit() {
        let milliseconds = Some(Unit::Time(TimeUnit::Milliseconds));
        assert_eq!(["Début (ms)", "t0_ms", "start [in ms]"].map(Unit::in_title), [milliseconds; 3]);
        assert_eq!(["onset_samples", "t_min", "start"].map(Unit::in_title), [Some(Unit::Samples), None, None]);
        assert_eq!(["timeMs", "ms since start"].map(TimeUnit::among_words_of), [Some(TimeUnit::Milliseconds); 2]);
    }
}
