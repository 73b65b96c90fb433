//! Simulated hearts of every kind that users bring: through a chest, synthesised for teaching, or from a manikin.

use fastrand::Rng;

use super::{
    add_background, crop,
    rhythm::healthy_rhythm,
    signs::{Voice, add_signs, random_split},
};
use crate::{
    dsp::noise::{self, Draw},
    heart::{
        Interval, RATE, Sign, State,
        simulate::{Clip, Recipe, Recorder, Rhythm, Split, Timbre, other_sounds},
    },
    learn::rhythms::Rhythms,
};

/// Above this rate the phases are too short to hold anything but a murmur.
const FASTEST_WITH_SIGNS: f32 = 150.0;

/// A healthy heart as a stethoscope hears it, at any rate, from noisy to perfectly clean.
pub fn random_recipe(seconds: f32, rng: &mut Rng) -> Recipe {
    let bpm = match rng.u8(..10) {
        0 => rng.between(165.0, 255.0),
        1..=4 => rng.log_between(28.0, 180.0),
        _ => rng.between(55.0, 110.0),
    };
    Recipe {
        seconds: seconds.into(),
        bpm,
        drift: rng.log_between(0.9, 1.1),
        sound_scales: [rng.between(0.6, 1.15).into(), rng.between(0.55, 1.1).into()],
        s2_split: Split::fixed(rng.between(0.004, 0.022).into()),
        s2_db: rng.between(-7.0, 5.0),
        noise_db: rng.between(-75.0, -14.0),
        seed: rng.u64(..),
        ..Recipe::default()
    }
}

fn synthesised(recipe: Recipe, rng: &mut Rng) -> Recipe {
    let burst = if rng.chance(0.3) {
        Timbre::Burst { harmonics: 0.0, fall: rng.between(1.7, 2.8) }
    } else {
        Timbre::Burst { harmonics: rng.log_between(0.02, 0.3), fall: rng.between(1.0, 2.2) }
    };
    Recipe {
        timbre: rng.chance(0.7).then_some(burst),
        pitch: rng.between(0.95, 1.3),
        systole_scale: rng.between(0.85, 1.3).into(),
        s1_split_s: Some(if rng.chance(0.8) { 0.0 } else { rng.between(0.015, 0.045).into() }),
        s2_split: Split::fixed(0.0),
        s2_db: rng.between(-14.0, 10.0),
        noise_db: rng.between(-110.0, -40.0),
        is_looped: rng.chance(0.7),
        ..recipe
    }
}

fn manikin(recipe: Recipe, rng: &mut Rng) -> Recipe {
    Recipe {
        pitch: rng.between(0.9, 1.9),
        systole_scale: rng.between(0.62, 1.05).into(),
        sound_scales: [rng.between(0.8, 1.3).into(), rng.between(0.5, 1.0).into()],
        noise_db: -70.0,
        is_looped: rng.bool(),
        recorder: Recorder::Loudspeaker,
        ..recipe
    }
}

/// A simulated heart, and those of the `wanted` signs that it has.
pub fn random_heart(seconds: f32, wanted: &[Sign], rhythms: &Rhythms, rng: &mut Rng) -> (Clip, Vec<Sign>) {
    let natural = Recipe { rhythm: healthy_rhythm(rhythms, rng), ..random_recipe(seconds + 0.5, rng) };
    let mut recipe = match rng.u8(..20) {
        0..8 => Recipe { breath_db: rng.chance(0.2).then(|| rng.between(-30.0, -10.0)), ..natural },
        8..15 => synthesised(natural, rng),
        _ => manikin(natural, rng),
    };
    if recipe.bpm > FASTEST_WITH_SIGNS {
        recipe.systole_scale = recipe.systole_scale.clamp(0.9, 1.05);
        if wanted.iter().any(|sign| sign.murmur_phase().is_none()) {
            recipe.bpm = rng.between(55.0, 110.0);
        }
    }
    // The simulator can set the parts of S2 closer together than an echo could be told apart.
    let mut signs = Vec::new();
    let mut wanted = wanted.to_vec();
    if wanted.contains(&Sign::SplitS2) {
        wanted.retain(|&sign| sign != Sign::SplitS2);
        signs.push(Sign::SplitS2);
        recipe.s2_split = random_split(0.036, rng);
        recipe.s2_db = recipe.s2_db.max(-5.0);
        recipe.is_looped &= recipe.s2_split.least_s == recipe.s2_split.most_s;
    } else if wanted.contains(&Sign::SystolicMurmur) && rng.chance(0.25) {
        // A narrowed aortic valve can silence S2.
        recipe.s2_db = rng.between(-45.0, -5.0);
    }
    if wanted.iter().any(|sign| matches!(sign, Sign::IrregularRhythm | Sign::PrematureBeats)) {
        recipe.is_looped = false;
        recipe.rhythm = Rhythm::STEADY;
    }

    let mut clip = Recipe { is_looped: false, recorder: Recorder::Faithful, ..recipe.clone() }.render(RATE);
    if recipe.timbre.is_none() && recipe.recorder == Recorder::Faithful && !recipe.is_looped && rng.chance(0.3) {
        let hiss = other_sounds::steady_noise(clip.samples.len(), rng);
        add_background(&mut clip, &hiss, [-30.0, -3.0], rng);
    } else if rng.chance(0.4) {
        let hiss = noise::white(clip.samples.len(), rng);
        add_background(&mut clip, &hiss, [-70.0, -32.0], rng);
    }
    let least_db = if recipe.recorder == Recorder::Loudspeaker { -13.0 } else { -28.0 };
    signs.extend(add_signs(
        &mut clip,
        &wanted,
        Voice { timbre: recipe.timbre, pitch: recipe.pitch, least_db },
        rhythms,
        rng,
    ));
    if recipe.is_looped {
        clip.loop_one_beat();
    }
    recipe.recorder.apply(&mut clip, rng);
    let start_s = rng.f64() * clip.usual_s(State::Diastole).min(0.5);
    let part = Interval::new(start_s, clip.time().end_s);
    let premature_s = clip.premature_s.iter().map(|at_s| at_s - start_s).collect();
    (Clip { premature_s, ..crop(&clip.samples, &clip.states, part) }, signs)
}
