//! Scores taps against the beats that were heard.

use super::patient::Heart;
use crate::dsp::stats;

/// A case ends after this many.
pub const TAPS: usize = 8;
const LEAST_ON_S1: usize = 6;
/// People tap a little ahead of a steady beat, and a key or a loudspeaker adds its delay.
const EARLIEST_S: f64 = -0.11;
const LATEST_S: f64 = 0.14;

/// What some taps came to.
pub struct Tapping {
    on_s1: usize,
    on_s2: usize,
    /// Of the taps on S1. Late is positive.
    usual_lag_ms: f32,
}

impl Tapping {
    /// `taps_s` are times in the heart's loop. Tapping twice on one sound counts once.
    pub fn of(taps_s: &[f64], heart: &Heart) -> Self {
        let s1s: Vec<f64> = heart.beats.iter().map(|beat| beat.s1_s).collect();
        let s2s: Vec<f64> = heart.beats.iter().map(|beat| beat.a2_s).collect();
        let lags_s = lags(taps_s, &s1s, heart.length_s());
        Self {
            on_s1: lags_s.len(),
            on_s2: lags(taps_s, &s2s, heart.length_s()).len(),
            usual_lag_ms: 1000.0 * stats::median(lags_s.into_iter().map(|lag_s| lag_s as f32)),
        }
    }

    pub fn is_right(&self) -> bool {
        self.on_s1 >= LEAST_ON_S1
    }

    pub fn summary(&self) -> String {
        let Self { on_s1, on_s2, usual_lag_ms } = self;
        if self.is_right() {
            let side = if *usual_lag_ms < 0.0 { "early" } else { "late" };
            format!("{on_s1} of {TAPS} taps were on S1, typically {:.0} ms {side}.", usual_lag_ms.abs())
        } else if *on_s2 >= LEAST_ON_S1 {
            format!("You followed S2: {on_s2} of {TAPS} taps were on it.")
        } else {
            format!("{on_s1} of {TAPS} taps were on S1, and {on_s2} on S2. You need {LEAST_ON_S1} on S1.")
        }
    }
}

/// Whether this one tap, alone, is on an S1.
pub fn is_on_s1(tap_s: f64, heart: &Heart) -> bool {
    Tapping::of(&[tap_s], heart).on_s1 > 0
}

/// How long after its sound each tap came that was on one.
fn lags(taps_s: &[f64], sounds_s: &[f64], loop_s: f64) -> Vec<f64> {
    let mut lags_s = Vec::new();
    let mut last_sound = None;
    for tap_s in taps_s {
        let lag_s = |sound_s: &f64| (tap_s - sound_s - EARLIEST_S).rem_euclid(loop_s) + EARLIEST_S;
        let sound = sounds_s.iter().position(|sound_s| lag_s(sound_s) <= LATEST_S);
        if let Some(sound) = sound
            && last_sound != Some(sound)
        {
            lags_s.push(lag_s(&sounds_s[sound]));
            last_sound = Some(sound);
        }
    }
    lags_s
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patient::{Beat, Condition, Patient};

    #[test]
    fn only_following_s1_is_right() {
        let heart = Patient::textbook(Condition::Normal).heart();
        let tapping = |time_of: fn(&Beat) -> f64| {
            Tapping::of(&heart.beats[..TAPS].iter().map(time_of).collect::<Vec<_>>(), &heart)
        };
        assert_eq!(tapping(|beat| beat.s1_s + 0.06).summary(), "8 of 8 taps were on S1, typically 60 ms late.");
        assert!(tapping(|beat| beat.a2_s - 0.03).summary().starts_with("You followed S2"));
        assert!(!Tapping::of(&[heart.beats[2].s1_s; TAPS], &heart).is_right());
        let both: Vec<f64> = heart.beats[..TAPS / 2].iter().flat_map(|beat| [beat.s1_s, beat.a2_s]).collect();
        assert!(!Tapping::of(&both, &heart).is_right());
    }
}
