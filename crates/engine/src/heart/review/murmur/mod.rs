//! A murmur's timing, shape, pitch and loudness.
//!
//! Each word is defined by the measurement that is shown beside it, and `scripts/descriptors.py` tests the words against
//! CirCor's. CirCor has almost no diastolic murmurs, so those get measurements only.

mod measuring;

pub use measuring::{Density, describe, phase_density};

use crate::{
    heart::{State, beats::PARTS, verdict::Certainty},
    text,
};

/// A murmur whose middle lies before this fraction of systole is early, and from `LATE_FROM` it is late.
const EARLY_BEFORE: f64 = 0.35;
const LATE_FROM: f64 = 0.65;
/// The pitch is low if the treble stands less than this above the quiet, and high if more than `HIGH_TREBLE_DB`.
const LOW_TREBLE_DB: f32 = 6.0;
const HIGH_TREBLE_DB: f32 = 11.0;
/// A contour that changes by more than this from early to late rises or falls.
const SLOPE_DB: f32 = 5.0;
/// A contour whose middle stands more than this above both ends is a diamond.
const ARCH_DB: f32 = 1.5;
/// A plateau strays no further than this to either side.
const LEVEL_DB: f32 = 3.0;

/// How a murmur's level runs through its phase, with the decibels that show it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Falls(f32),
    Peaks(f32),
    Rises(f32),
    LevelWithin(f32),
    Uneven(f32),
}

/// The measurements of one murmur.
#[derive(Clone, Debug)]
pub struct Description {
    pub phase: State,
    pub certainty: Certainty,
    /// The level in each fifth of the phase above the quiet of the other phase.
    pub contour_db: [f32; PARTS],
    /// How long it lasts, as fractions of the phase.
    pub extent: [f64; 2],
    /// The bands in which it stands out most.
    pub band_hz: [f32; 2],
    /// The centre of the power that it adds.
    pub pitch_hz: f32,
    /// How far it stands above the quiet at 250-800 Hz.
    pub treble_db: f32,
    pub against_s1_db: f32,
    pub against_s2_db: f32,
    /// Relative to full scale, to compare the sites of one exam.
    pub level_db: f32,
}

impl Description {
    fn is_systolic(&self) -> bool {
        self.phase == State::Systole
    }

    /// Late against early in the phase.
    pub fn slope_db(&self) -> f32 {
        self.contour_db[3] - self.contour_db[0]
    }

    /// The middle against the two ends.
    pub fn arch_db(&self) -> f32 {
        self.contour_db[2] - (self.contour_db[0] + self.contour_db[4]) / 2.0
    }

    /// Whether it gets words as well as measurements.
    fn is_worded(&self) -> bool {
        self.is_systolic() && self.certainty == Certainty::Clear
    }

    /// In fifths of the phase.
    fn length(&self) -> usize {
        ((self.extent[1] - self.extent[0]) * PARTS as f64).round() as usize
    }

    pub fn timing(&self) -> Option<&'static str> {
        let word = match self.extent[0].midpoint(self.extent[1]) {
            _ if self.length() >= PARTS - 1 => "holosystolic",
            ..EARLY_BEFORE => "early systolic",
            ..LATE_FROM => "mid-systolic",
            _ => "late systolic",
        };
        self.is_worded().then_some(word)
    }

    /// As [`Self::timing`], but "holosystolic" only of a murmur that fills all of systole.
    pub fn exact_timing(&self) -> Option<String> {
        let nearly = if self.length() == PARTS - 1 { "nearly " } else { "" };
        self.timing().map(|word| format!("{nearly}{word}"))
    }

    fn contour(&self) -> Shape {
        let [first, second, third, fourth, last] = self.contour_db;
        let above_ends_db = second.max(third).max(fourth) - first.max(last);
        // The last fifth is left out, as it is of the slope: S2 spills into it.
        let low = first.min(second).min(third.min(fourth));
        let high = first.max(second).max(third.max(fourth));
        let slope_db = self.slope_db();
        if slope_db < -SLOPE_DB {
            Shape::Falls(-slope_db)
        } else if above_ends_db > ARCH_DB {
            Shape::Peaks(above_ends_db)
        } else if slope_db > SLOPE_DB {
            Shape::Rises(slope_db)
        } else if high - low <= 2.0 * LEVEL_DB {
            Shape::LevelWithin((high - low) / 2.0)
        } else {
            Shape::Uneven(high - low)
        }
    }

    pub fn shape(&self) -> Option<&'static str> {
        let word = match self.contour() {
            Shape::Falls(_) => "decrescendo",
            Shape::Peaks(_) => "diamond",
            Shape::Rises(_) => "crescendo",
            Shape::LevelWithin(_) => "plateau",
            Shape::Uneven(_) => return None,
        };
        self.is_worded().then_some(word)
    }

    pub fn pitch(&self) -> Option<&'static str> {
        self.is_worded().then_some(match self.treble_db {
            ..LOW_TREBLE_DB => "low",
            ..=HIGH_TREBLE_DB => "medium",
            _ => "high",
        })
    }

    pub fn title(&self) -> &'static str {
        if self.is_systolic() { "Systolic murmur" } else { "Diastolic murmur" }
    }

    /// A few words, for a list.
    pub fn brief(&self) -> String {
        let timing = self.exact_timing().unwrap_or("diastolic".into());
        let pitch = match self.pitch() {
            Some(pitch) => format!("{pitch} pitch"),
            None => format!("near {:.0} Hz", self.pitch_hz),
        };
        text::joined([&timing, self.shape().unwrap_or_default(), &pitch], ", ")
    }

    /// Names and values, for a table: the word where there is one, and always the measurement that defines it.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let [from, to] = self.extent.map(|fraction| 100.0 * fraction);
        let timing = format!("{from:.0} to {to:.0} % of {}", self.phase.name());
        let shape = match self.contour() {
            Shape::Falls(db) => format!("falls by {db:.0} dB"),
            Shape::Peaks(db) => format!("peaks {db:.0} dB above its ends"),
            Shape::Rises(db) => format!("rises by {db:.0} dB"),
            Shape::LevelWithin(db) => format!("level within ±{:.0} dB", db.max(1.0)),
            Shape::Uneven(db) => format!("uneven, over {db:.0} dB"),
        };
        let pitch = match self.pitch() {
            Some(_) => format!("its treble (250-800 Hz) is {:.0} dB above the quiet", self.treble_db.max(0.0)),
            None => format!("most power near {:.0} Hz", self.pitch_hz),
        };
        // Adding 0 turns -0 into 0.
        let signed = |db: f32| format!("{:+.0} dB", db.round() + 0.0);
        vec![
            ("Timing", worded(self.exact_timing().as_deref(), &timing)),
            ("Shape", worded(self.shape(), &shape)),
            ("Pitch", worded(self.pitch(), &pitch)),
            (
                "Loudness",
                format!("{} against S1, {} against S2", signed(self.against_s1_db), signed(self.against_s2_db)),
            ),
        ]
    }
}

/// Such as "Decrescendo; falls by 7 dB".
fn worded(word: Option<&str>, measured: &str) -> String {
    text::capitalised(&text::joined([word.unwrap_or_default(), measured], "; "))
}

#[cfg(test)]
mod tests {
    use super::{measuring::extent, *};

    fn systolic(contour_db: [f32; PARTS], certainty: Certainty) -> Description {
        Description {
            phase: State::Systole,
            certainty,
            contour_db,
            extent: extent(&contour_db),
            band_hz: [80.0, 250.0],
            pitch_hz: 95.0,
            treble_db: 14.0,
            against_s1_db: 0.0,
            against_s2_db: 0.0,
            level_db: 0.0,
        }
    }

    #[test]
    fn each_word_agrees_with_the_measurement_beside_it() {
        for (contour_db, timing, shape) in [
            ([15.0, 15.0, 15.0, 15.0, 14.0], "Holosystolic; 0 to 100 % of systole", "Plateau; level within ±1 dB"),
            ([20.0, 18.0, 16.0, 13.0, 13.0], "Holosystolic; 0 to 100 % of systole", "Decrescendo; falls by 7 dB"),
            ([12.0, 11.0, 8.0, 4.0, 9.0], "Early systolic; 0 to 60 % of systole", "Decrescendo; falls by 8 dB"),
            (
                [6.0, 14.0, 18.0, 14.0, 6.0],
                "Mid-systolic; 20 to 80 % of systole",
                "Diamond; peaks 12 dB above its ends",
            ),
            ([2.0, 4.0, 11.0, 16.0, 16.0], "Late systolic; 40 to 100 % of systole", "Crescendo; rises by 14 dB"),
            ([15.0, 15.0, 15.0, 14.0, 5.0], "Nearly holosystolic; 0 to 80 % of systole", "Plateau; level within ±1 dB"),
            ([15.0, 5.0, 5.0, 14.0, 15.0], "Late systolic; 60 to 100 % of systole", "Uneven, over 10 dB"),
        ] {
            let rows = systolic(contour_db, Certainty::Clear).rows();
            assert_eq!([&rows[0].1, &rows[1].1], [timing, shape]);
            assert_eq!(rows[2].1, "High; its treble (250-800 Hz) is 14 dB above the quiet");
        }
    }

    #[test]
    fn a_possible_murmur_gets_no_words() {
        let murmur = systolic([15.0; PARTS], Certainty::Possible);
        assert_eq!([murmur.timing(), murmur.shape(), murmur.pitch()], [None; 3]);
    }
}
