//! The states of a simulated heart, and its S1 and S2.

use fastrand::Rng;

use super::{Clip, Recipe, Split, Timbre, Timing};
use crate::{
    dsp::{db_to_gain, noise::Draw},
    heart::{Interval, Span, State},
};

/// S1 takes at most this share of the time until S2.
const LONGEST_S1: f64 = 0.68;
/// A premature beat's systole against the usual one.
const PREMATURE_SYSTOLE: f64 = 0.88;
/// How long S2 goes on after its second part starts, against its usual length.
const SECOND_PART_LENGTH: f64 = 0.55;
const SHORTEST_DIASTOLE_S: f64 = 0.04;

/// An S1 or S2 that is shorter than this stays silent.
const SHORTEST_SOUND_S: f64 = 0.04;
/// The deviation of a sound's level from beat to beat.
const SCATTER_DB: f32 = 1.2;
/// A sound's second part starts within this share of its span.
const LATEST_SECOND_PART: f64 = 0.65;
/// Parts that are heard apart last at most this many times their widest gap, which leaves a dip between them.
const LONGEST_SPLIT_PART: f64 = 1.25;
/// Of the time in its span that a sound does not fill, this share comes before it.
const LEAD_SHARE: f64 = 0.35;

/// Fills in the states of `clip`, and the times of its premature beats.
pub fn lay_out(recipe: &Recipe, clip: &mut Clip, rng: &mut Rng) {
    let whole = clip.time();
    let own_systole = f64::from(rng.between(0.92, 1.08));
    // The clip starts part of the way through a cycle.
    let mut time_s = -f64::from(rng.between(0.65, 0.85) * 60.0 / recipe.bpm);
    // Twice as many cycles as the usual rate needs outlast any run of short ones.
    let count = 2 * (recipe.seconds as f32 * recipe.bpm / 60.0) as usize + 4;
    let mut is_premature = false;
    for cycle in recipe.rhythm.cycles(count, 60.0 / recipe.bpm, rng) {
        if time_s >= recipe.seconds {
            break;
        }
        let usual_s = 60.0 / f64::from(recipe.bpm * recipe.drift.powf((time_s / recipe.seconds) as f32));
        let [usual_s1_s, usual_systole_s, usual_s2_s, _] = Timing::of_cycle(usual_s).durations();
        let s1_to_s2 = recipe.systole_scale * (usual_s1_s + own_systole * usual_systole_s);
        let s1_s = (usual_s1_s * recipe.sound_scales[0].max(1.0)).min(LONGEST_S1 * s1_to_s2);
        let mut systole_s = s1_to_s2 - s1_s;
        if is_premature {
            systole_s *= PREMATURE_SYSTOLE;
            if whole.contains(time_s) {
                clip.premature_s.push(time_s);
            }
        }
        let s2_s = usual_s2_s.max(recipe.s2_split.at(time_s) + SECOND_PART_LENGTH * usual_s2_s);
        let diastole_s = (usual_s * f64::from(cycle.stretch) - (s1_s + systole_s + s2_s)).max(SHORTEST_DIASTOLE_S);
        for (state, length_s) in State::CYCLE.into_iter().zip([s1_s, systole_s, s2_s, diastole_s]) {
            if let Some(time) = Interval::new(time_s, time_s + length_s).within(whole) {
                clip.states.push(Span { time, state });
            }
            time_s += length_s;
        }
        is_premature = cycle.ends_early;
    }
}

/// Sounds each S1 and S2 that [`lay_out`] placed.
pub fn add_sounds(recipe: &Recipe, clip: &mut Clip, rng: &mut Rng) {
    let s1_hz = recipe.pitch * rng.log_between(42.0, 115.0);
    let s2_hz = s1_hz * rng.between(1.0, 1.6);
    let s2_gain = db_to_gain(recipe.s2_db + rng.between(-5.0, 3.0));
    // These two are drawn even if the recipe has its own, so the later draws do not depend on that.
    let s1_split = Split::fixed(recipe.s1_split_s.unwrap_or(f64::from(rng.between(0.004, 0.028))));
    let timbre = recipe.timbre.unwrap_or(Timbre::Thump { crispness: rng.log_between(0.03, 0.5) });
    let second_pitch = rng.between(0.9, 1.15);
    let [s1_scale, s2_scale] = recipe.sound_scales;
    let s1 = HeartSound { hz: s1_hz, gain: 1.0, length_scale: s1_scale, split: s1_split, second_pitch, timbre };
    let s2 = HeartSound { hz: s2_hz, gain: s2_gain, length_scale: s2_scale, split: recipe.s2_split, ..s1 };
    for span in clip.states.clone() {
        match span.state {
            State::S1 => s1.add_to(clip, span.time, rng),
            State::S2 => s2.add_to(clip, span.time, rng),
            State::Systole | State::Diastole => {}
        }
    }
}

/// One heart's S1 or S2, which has a part for each of its two valves.
struct HeartSound {
    hz: f32,
    gain: f32,
    /// Its length against the usual one.
    length_scale: f64,
    split: Split,
    /// The second part's pitch against the first's.
    second_pitch: f32,
    timbre: Timbre,
}

impl HeartSound {
    fn add_to(&self, clip: &mut Clip, time: Interval, rng: &mut Rng) {
        if time.length() < SHORTEST_SOUND_S {
            return;
        }
        let gain = self.gain * db_to_gain(SCATTER_DB * rng.normal());
        let split_s = self.split.at(time.start_s).min(LATEST_SECOND_PART * time.length());
        let mut length_s = self.length_scale.min(1.0) * (time.length() - split_s);
        if self.split.most_s >= Split::AUDIBLE_S {
            length_s = length_s.min(LONGEST_SPLIT_PART * self.split.most_s);
        }
        let slack_s = time.length() - split_s - length_s;
        let first = Interval::new(0.0, length_s).shifted(time.start_s + LEAD_SHARE * slack_s);
        clip.add_sound(first, self.timbre, self.hz, gain, rng);
        if split_s > 0.0 {
            let second_gain = db_to_gain(self.split.second_db) * gain;
            clip.add_sound(first.shifted(split_s), self.timbre, self.second_pitch * self.hz, second_gain, rng);
        }
    }
}
