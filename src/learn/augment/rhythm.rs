//! Gives a healthy heart, real or simulated, another rhythm.

use fastrand::Rng;

use super::{
    emphasise,
    retime::{retime, usual_cycle_s},
};
use crate::{
    dsp::noise::Draw,
    heart::{
        State,
        simulate::{Clip, Rhythm},
    },
    learn::rhythms::{Kind, Rhythms},
};

/// The usual interval for a new rhythm. A child's rate leaves no diastole to cut, so it is slowed.
fn usual_with_room(clip: &Clip, rng: &mut Rng) -> f32 {
    usual_cycle_s(clip).max(rng.between(0.5, 0.75))
}

pub fn add_irregular_rhythm(clip: &mut Clip, rhythms: &Rhythms, rng: &mut Rng) -> bool {
    /// Fewer intervals cannot show that they have no pattern.
    const LEAST_BEATS: usize = 7;
    if clip.phases(State::S1).len() < LEAST_BEATS {
        return false;
    }
    let rhythm = rhythms.draw(Kind::Irregular, rng).unwrap_or(Rhythm::Irregular { scatter: rng.between(0.12, 0.28) });
    retime(clip, &rhythm, usual_with_room(clip, rng), rng);
    // The valves close from another position in each beat.
    for s1 in clip.phases(State::S1) {
        emphasise(clip, s1, 2.5 * rng.normal());
    }
    true
}

pub fn add_premature_beats(clip: &mut Clip, rhythms: &Rhythms, rng: &mut Rng) -> bool {
    if clip.phases(State::S1).len() < 4 {
        return false;
    }
    let invented = Rhythm::Premature { share: rng.log_between(0.08, 0.45) };
    let rhythm = rhythms.draw(Kind::Premature, rng).filter(|_| rng.chance(0.7)).unwrap_or(invented);
    let mut changed = clip.clone();
    retime(&mut changed, &rhythm, usual_with_room(clip, rng), rng);
    if changed.premature_s.is_empty() {
        return false;
    }
    *clip = changed;
    // A ventricle that has not filled pumps little, so its S2 is soft.
    let s1_db = rng.between(-9.0, 5.0);
    let s2_db = rng.between(-22.0, 2.0);
    for run in clip.states.clone().windows(3) {
        if clip.premature_s.iter().any(|at_s| (at_s - run[0].time.start_s).abs() < 1e-3) {
            emphasise(clip, run[0].time, s1_db);
            emphasise(clip, run[2].time, s2_db);
        }
    }
    true
}

/// The rate swings widely with each breath, as in a fit young adult. A breath may last as few as three beats.
pub fn add_sinus_arrhythmia(clip: &mut Clip, rng: &mut Rng) {
    let usual_s = usual_cycle_s(clip).max(rng.between(0.65, 1.1));
    let breath_s = usual_s * rng.log_between(2.9, 7.0);
    retime(
        clip,
        &Rhythm::Sinus { swing: rng.between(0.08, 0.22), breath_s, scatter: rng.between(0.01, 0.05) },
        usual_s,
        rng,
    );
}

/// A healthy rhythm: steady, taken from a real ECG, or with the wide swings of a child's breathing.
pub fn healthy_rhythm(rhythms: &Rhythms, rng: &mut Rng) -> Rhythm {
    let swing = if rng.chance(0.3) { rng.between(0.05, 0.2) } else { rng.between(0.0, 0.04) };
    let invented = Rhythm::Sinus { swing, breath_s: rng.between(3.2, 9.0), scatter: rng.between(0.0, 0.02) };
    rhythms.draw(Kind::Regular, rng).filter(|_| rng.chance(0.25)).unwrap_or(invented)
}
