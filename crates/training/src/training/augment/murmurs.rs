//! Murmurs of every timing, shape and pitch.

use fastrand::Rng;

use super::{DrawWithin, emphasise};
use crate::{
    dsp::noise::Draw,
    heart::{
        State,
        simulate::{Clip, Murmur, Shape},
    },
};

pub fn random_murmur(phase: State, rng: &mut Rng) -> Murmur {
    const PITCH_HZ: [f32; 2] = [85.0, 520.0];
    const BREADTH: [f32; 2] = [1.1, 2.2];
    // Against the heart sounds.
    const SYSTOLIC_DB: [f32; 2] = [-30.0, 6.0];
    const DIASTOLIC_DB: [f32; 2] = [-30.0, 0.0];

    let mut draw = |low: f32, high: f32| f64::from(rng.between(low, high));
    // Where in its phase each kind starts and ends, and its shape. A kind that is listed twice is twice as common.
    let kinds = [
        ([0.0, 1.0], Shape::Plateau),
        ([draw(0.05, 0.25), draw(0.75, 0.95)], Shape::Plateau),
        ([draw(0.0, 0.2), draw(0.7, 1.0)], Shape::Diamond),
        ([draw(0.0, 0.2), draw(0.7, 1.0)], Shape::Diamond),
        ([0.0, draw(0.5, 1.0)], Shape::Decrescendo),
        ([draw(0.2, 0.55), 1.0], if phase == State::Systole { Shape::Diamond } else { Shape::Plateau }),
        ([draw(0.15, 0.5), 1.0], Shape::Crescendo),
        ([draw(0.0, 0.15), draw(0.45, 0.7)], Shape::Diamond),
    ];
    let (extent, shape) = kinds[rng.usize(..kinds.len())];
    Murmur {
        phase,
        extent,
        shape,
        pitch_hz: rng.log_within(PITCH_HZ),
        breadth: rng.within(BREADTH),
        level_db: rng.within(if phase == State::Systole { SYSTOLIC_DB } else { DIASTOLIC_DB }),
    }
}

/// Half are as in mitral stenosis, which also makes the clip's S1 loud.
pub fn random_diastolic_murmur(clip: &mut Clip, rng: &mut Rng) -> Vec<Murmur> {
    const S1_GAIN_DB: [f32; 2] = [0.0, 11.0];
    if rng.bool() {
        return vec![random_murmur(State::Diastole, rng)];
    }
    let s1_db = rng.within(S1_GAIN_DB);
    for s1 in clip.phases(State::S1) {
        emphasise(clip, s1, s1_db);
    }
    mitral_stenosis(rng)
}

/// A low rumble that starts after a pause, swells into S1, or both.
fn mitral_stenosis(rng: &mut Rng) -> Vec<Murmur> {
    const RUMBLE_SHAPES: [Shape; 3] = [Shape::Decrescendo, Shape::Diamond, Shape::Plateau];
    const CRESCENDO_CHANCE: f32 = 0.7;
    // The range of each property of the two parts.
    let rumble = Murmur {
        phase: State::Diastole,
        extent: [rng.between(0.03, 0.25).into(), rng.between(0.6, 1.0).into()],
        shape: RUMBLE_SHAPES[rng.usize(..RUMBLE_SHAPES.len())],
        pitch_hz: rng.log_between(48.0, 150.0),
        breadth: rng.between(1.4, 2.2),
        level_db: rng.between(-24.0, -6.0),
    };
    let presystolic = Murmur {
        extent: [rng.between(0.45, 0.75).into(), 1.0],
        shape: if rng.chance(CRESCENDO_CHANCE) { Shape::Crescendo } else { Shape::Plateau },
        level_db: rumble.level_db + rng.between(-2.0, 6.0),
        ..rumble
    };
    match rng.u8(..3) {
        0 => vec![rumble],
        1 => vec![presystolic],
        _ => vec![rumble, presystolic],
    }
}
