//! Reads a sample rate, or a unit of time, from the words that rigs and people put above their numbers.

use crate::text::{
    self,
    times::{TimeUnit, words_of},
};

const SLOWEST_PLAUSIBLE_HZ: f64 = 50.0;

/// Each is one word, or the last two words before a number run together.
const RATE_NAMES: [&str; 17] = [
    "fs",
    "sr",
    "srate",
    "fsamp",
    "samplerate",
    "samprate",
    "samplingrate",
    "samplefrequency",
    "samplingfrequency",
    "samplefreq",
    "samplingfreq",
    "sampledat",
    "persecond",
    "abtastrate",
    "abtastfrequenz",
    "échantillonnage",
    "muestreo",
];
/// These also end other names, as in "heart rate" and "baud rate", so they count only alone.
const LONE_RATE_NAMES: [&str; 3] = ["rate", "frequency", "freq"];
const STEP_NAMES: [&str; 11] = [
    "dt",
    "ts",
    "tinc",
    "xincrement",
    "timeincrement",
    "deltax",
    "deltat",
    "sampleinterval",
    "samplinginterval",
    "sampleperiod",
    "samplingperiod",
];
const LONE_STEP_NAMES: [&str; 1] = ["interval"];
/// These may stand between a name and its number.
const FILLERS: [&str; 5] = ["in", "is", "of", "was", "hertz"];

fn seconds_in(word: &str) -> Option<f64> {
    TimeUnit::parse(word).map(TimeUnit::seconds)
}

fn hertz_in(word: &str) -> Option<f64> {
    match word {
        "hz" | "sps" => Some(1.0),
        "k" | "khz" | "ksps" | "ks" => Some(1e3),
        _ => None,
    }
}

/// The rate that `value` gives under this name, as in a variable `fs` or a line `Sample interval (ms): 0.5`.
pub fn of_named(name: &str, value: f64) -> Option<f64> {
    of_phrase(&words_of(name), value, &[])
}

fn ends_in(words: &[&str], names: &[&str], lone_names: &[&str]) -> bool {
    match words {
        [] => false,
        [word] => names.contains(word) || lone_names.contains(word),
        [.., before, last] => names.contains(last) || names.contains(&format!("{before}{last}").as_str()),
    }
}

/// `before` and `after` are the words on either side of the number.
fn of_phrase(before: &[String], value: f64, after: &[String]) -> Option<f64> {
    let mut name: Vec<&str> = before.iter().map(String::as_str).collect();
    let after: Vec<&str> = after.iter().map(String::as_str).collect();
    let mut unit = after.first().copied().unwrap_or_default();
    let is_unit = |word: &str| hertz_in(word).is_some() || (seconds_in(word).is_some() && word != "second");
    while let Some(word) = name.pop_if(|word| is_unit(word) || FILLERS.contains(word)) {
        if is_unit(word) {
            unit = word;
        }
    }
    let is_bare_rate = name.is_empty() && after.len() == 1 && hertz_in(unit).is_some();
    let is_per_second = matches!(after[..], ["sps", ..] | ["samples", "s" | "sec" | "second" | "per", ..]);
    let is_per_sample = seconds_in(unit).is_some() && matches!(after[..], [_, "sample", ..] | [_, "per", "sample", ..]);
    let rate_hz = if is_bare_rate || is_per_second || ends_in(&name, &RATE_NAMES, &LONE_RATE_NAMES) {
        value * hertz_in(unit).unwrap_or(1.0)
    } else if is_per_sample || ends_in(&name, &STEP_NAMES, &LONE_STEP_NAMES) {
        1.0 / (value * seconds_in(unit).unwrap_or(1.0))
    } else {
        return None;
    };
    (rate_hz.is_finite() && rate_hz > 0.0).then_some(rate_hz)
}

/// The length in bytes of the number that `text` starts with.
fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let mut end = 0;
    loop {
        end += match bytes.get(end) {
            Some(b'0'..=b'9') => 1,
            Some(b'.' | b',' | b'e' | b'E') if is_digit(end + 1) => 1,
            Some(b'e' | b'E') if matches!(bytes.get(end + 1), Some(b'+' | b'-')) && is_digit(end + 2) => 2,
            Some(b' ') if end <= 3 && (1..=3).all(|ahead| is_digit(end + ahead)) && !is_digit(end + 4) => 1,
            _ => return end,
        };
    }
}

/// A rate such as 44,100 or 2 000 may have its thousands marked off.
fn number(written: &str) -> Option<f64> {
    if written.contains([',', ' ']) {
        text::ungrouped(written).or_else(|| text::number(written))
    } else {
        text::number(written)
    }
}

pub fn of_line(line: &str) -> Option<f64> {
    let mut rest = line;
    let mut is_first = true;
    while let Some(start) = rest.find(|character: char| character.is_ascii_digit()) {
        let (before, from_number) = rest.split_at(start);
        let (written, after) = from_number.split_at(number_length(from_number));
        let clause = before.trim_end_matches([',', ';', ' ', '\t', '"']).rsplit([',', ';']).next().unwrap_or_default();
        let name = words_of(clause);
        // Neither number of "20-400 Hz" is a rate.
        let is_in_range = after.trim_start().starts_with(['-', '–']) || (name.is_empty() && !is_first);
        // No heart sound is sampled at 4 Hz, so "4.000 Hz" has a thousands mark.
        let is_slow =
            |value: f64| value < SLOWEST_PLAUSIBLE_HZ && of_phrase(&name, value, &words_of(after)) == Some(value);
        let value =
            number(written).map(|value| if is_slow(value) { text::ungrouped(written).unwrap_or(value) } else { value });
        if !is_in_range && let Some(rate_hz) = value.and_then(|value| of_phrase(&name, value, &words_of(after))) {
            return Some(rate_hz);
        }
        is_first = false;
        rest = after;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_are_read_as_people_and_rigs_write_them() {
        let lines = [
            "# fs=2000",
            "Fs,2000,,",
            "% Sample rate: 2 kHz",
            "Sampling Rate (Hz):= 2000.00",
            "; Sample Rate 2000",
            "# {\"device\": \"a1\", \"sampling rate\": 2000, \"channels\": [1]}",
            "Sample Rate: 2,000 Hz. Sample values on linear scale.",
            "# 12-bit ADC, sampled at 2 000 Hz",
            "# 2000 Hz",
            "Abtastrate;2.000 Hz",
            "fs = 2.000 kHz",
            "# gain 10, rate=2000",
            "sampleRateHz 2e3",
            "0.5 msec/sample",
            "Interval=\t0,0005 s",
            "Delta_X\t5.0E-4",
            "Sample interval (ms);0,5",
            "2000 samples/s",
            "samples per second: 2000",
        ];
        for line in lines {
            assert_eq!(of_line(line).map(f64::round), Some(2000.0), "{line}");
        }
    }

    #[test]
    fn other_numbers_are_not_taken_for_the_rate() {
        for line in ["# heart rate: 220", "baud rate 115200", "# 20-400 Hz", "low pass 500 Hz", "2024-05-01", "fs=0"] {
            assert_eq!(of_line(line), None, "{line}");
        }
    }
}
