//! Gives a healthy heart, real or simulated, another rhythm.

use fastrand::Rng;

use super::{
    DrawWithin, emphasise,
    retime::{retime, usual_cycle_s},
};
use crate::{
    dsp::noise::Draw,
    heart::{
        State,
        simulate::{Clip, Rhythm},
    },
    training::rhythms::{Kind, Rhythms},
};

/// The usual interval for a new rhythm. A child's rate leaves no diastole to cut, so it is slowed.
fn usual_with_room(clip: &Clip, rng: &mut Rng) -> f32 {
    const SHORTEST_CYCLE_S: [f32; 2] = [0.5, 0.75];
    usual_cycle_s(clip).max(rng.within(SHORTEST_CYCLE_S))
}

/// Returns whether the clip had enough beats.
pub fn add_irregular_rhythm(clip: &mut Clip, rhythms: &Rhythms, rng: &mut Rng) -> bool {
    /// Fewer intervals cannot show that they have no pattern.
    const LEAST_BEATS: usize = 7;
    /// Of the intervals of an invented rhythm.
    const SCATTER: [f32; 2] = [0.12, 0.28];
    /// The valves close from another position in each beat.
    const S1_DEVIATION_DB: f32 = 2.5;
    if clip.phases(State::S1).len() < LEAST_BEATS {
        return false;
    }
    let recorded = rhythms.draw(Kind::Irregular, rng);
    let invented = Rhythm::Irregular { scatter: rng.within(SCATTER) };
    retime(clip, &recorded.unwrap_or(invented), usual_with_room(clip, rng), rng);
    for s1 in clip.phases(State::S1) {
        emphasise(clip, s1, S1_DEVIATION_DB * rng.normal());
    }
    true
}

/// Returns whether any beat could be brought forward. If not, the clip stays as it was.
pub fn add_premature_beats(clip: &mut Clip, rhythms: &Rhythms, rng: &mut Rng) -> bool {
    const LEAST_BEATS: usize = 4;
    /// Of the beats of an invented rhythm.
    const PREMATURE_SHARE: [f32; 2] = [0.08, 0.45];
    const RECORDED_CHANCE: f32 = 0.7;
    const S1_GAIN_DB: [f32; 2] = [-9.0, 5.0];
    /// A ventricle that has not filled pumps little, so its S2 is soft.
    const S2_GAIN_DB: [f32; 2] = [-22.0, 2.0];
    const SAME_ONSET_S: f64 = 1e-3;

    if clip.phases(State::S1).len() < LEAST_BEATS {
        return false;
    }
    let invented = Rhythm::Premature { share: rng.log_within(PREMATURE_SHARE) };
    let rhythm = match rhythms.draw(Kind::Premature, rng) {
        Some(recorded) if rng.chance(RECORDED_CHANCE) => recorded,
        _ => invented,
    };
    let mut changed = clip.clone();
    retime(&mut changed, &rhythm, usual_with_room(clip, rng), rng);
    if changed.premature_s.is_empty() {
        return false;
    }
    *clip = changed;
    let s1_db = rng.within(S1_GAIN_DB);
    let s2_db = rng.within(S2_GAIN_DB);
    for run in clip.states.clone().windows(3) {
        if let [s1, _, s2] = run
            && clip.premature_s.iter().any(|at_s| (at_s - s1.time.start_s).abs() < SAME_ONSET_S)
        {
            emphasise(clip, s1.time, s1_db);
            emphasise(clip, s2.time, s2_db);
        }
    }
    true
}

/// The rate swings widely with each breath, as in a fit young adult.
pub fn add_sinus_arrhythmia(clip: &mut Clip, rng: &mut Rng) {
    const SHORTEST_CYCLE_S: [f32; 2] = [0.65, 1.1];
    const BEATS_PER_BREATH: [f32; 2] = [2.9, 7.0];
    const SWING: [f32; 2] = [0.08, 0.22];
    const SCATTER: [f32; 2] = [0.01, 0.05];
    let usual_s = usual_cycle_s(clip).max(rng.within(SHORTEST_CYCLE_S));
    let breath_s = usual_s * rng.log_within(BEATS_PER_BREATH);
    let rhythm = Rhythm::Sinus { swing: rng.within(SWING), breath_s, scatter: rng.within(SCATTER) };
    retime(clip, &rhythm, usual_s, rng);
}

/// A healthy rhythm: steady, taken from a real ECG, or with the wide swings of a child's breathing.
pub fn healthy_rhythm(rhythms: &Rhythms, rng: &mut Rng) -> Rhythm {
    const WIDE_SWING_CHANCE: f32 = 0.3;
    const WIDE_SWING: [f32; 2] = [0.05, 0.2];
    const SLIGHT_SWING: [f32; 2] = [0.0, 0.04];
    const BREATH_S: [f32; 2] = [3.2, 9.0];
    const SCATTER: [f32; 2] = [0.0, 0.02];
    const RECORDED_CHANCE: f32 = 0.25;
    let swing = if rng.chance(WIDE_SWING_CHANCE) { rng.within(WIDE_SWING) } else { rng.within(SLIGHT_SWING) };
    let invented = Rhythm::Sinus { swing, breath_s: rng.within(BREATH_S), scatter: rng.within(SCATTER) };
    match rhythms.draw(Kind::Regular, rng) {
        Some(recorded) if rng.chance(RECORDED_CHANCE) => recorded,
        _ => invented,
    }
}
