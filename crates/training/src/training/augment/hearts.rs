//! Simulated hearts of every kind that users bring: through a chest, synthesised for teaching, or from a manikin.

use fastrand::Rng;

use super::{
    DrawWithin, add_background, crop,
    findings::{Voice, add_findings},
    rhythm::healthy_rhythm,
    short_sounds::random_split,
};
use crate::{
    dsp::noise::{self, Draw},
    heart::{
        Finding, Interval, RATE, State,
        simulate::{Clip, Recipe, Recorder, Rhythm, Split, Timbre, other_sounds},
    },
    training::rhythms::Rhythms,
};

/// Above this rate the phases are too short to hold anything but a murmur.
const FASTEST_WITH_FINDINGS: f32 = 150.0;
/// The rates of most hearts.
const USUAL_BPM: [f32; 2] = [55.0, 110.0];

/// A healthy heart as a stethoscope hears it, at any rate, from noisy to perfectly clean.
pub fn random_recipe(seconds: f32, rng: &mut Rng) -> Recipe {
    const RACING_BPM: [f32; 2] = [165.0, 255.0];
    const ANY_BPM: [f32; 2] = [28.0, 180.0];
    let bpm = match rng.u8(..10) {
        0 => rng.within(RACING_BPM),
        1..=4 => rng.log_within(ANY_BPM),
        _ => rng.within(USUAL_BPM),
    };
    // Here and in the two kinds below, the numbers are the range of each property.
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

/// As teaching libraries synthesise a heart.
fn synthesised(recipe: Recipe, rng: &mut Rng) -> Recipe {
    const BURST_CHANCE: f32 = 0.7;
    /// Among bursts.
    const PURE_TONE_CHANCE: f32 = 0.3;
    const SINGLE_S1_CHANCE: f32 = 0.8;
    const LOOP_CHANCE: f32 = 0.7;
    let burst = if rng.chance(PURE_TONE_CHANCE) {
        Timbre::Burst { harmonics: 0.0, fall: rng.between(1.7, 2.8) }
    } else {
        Timbre::Burst { harmonics: rng.log_between(0.02, 0.3), fall: rng.between(1.0, 2.2) }
    };
    Recipe {
        timbre: if rng.chance(BURST_CHANCE) { Some(burst) } else { None },
        pitch: rng.between(0.95, 1.3),
        systole_scale: rng.between(0.85, 1.3).into(),
        s1_split_s: Some(if rng.chance(SINGLE_S1_CHANCE) { 0.0 } else { rng.between(0.015, 0.045).into() }),
        s2_split: Split::fixed(0.0),
        s2_db: rng.between(-14.0, 10.0),
        noise_db: rng.between(-110.0, -40.0),
        is_looped: rng.chance(LOOP_CHANCE),
        ..recipe
    }
}

/// As a manikin's loudspeaker plays a heart.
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

/// As through a chest, where the breath may be heard too.
fn through_chest(recipe: Recipe, rng: &mut Rng) -> Recipe {
    const BREATH_CHANCE: f32 = 0.2;
    const BREATH_DB: [f32; 2] = [-30.0, -10.0];
    let breath_db = if rng.chance(BREATH_CHANCE) { Some(rng.within(BREATH_DB)) } else { None };
    Recipe { breath_db, ..recipe }
}

/// The most that is cut from the start of a heart, so that it does not always open at the same point of a beat.
const MOST_CUT_S: f32 = 0.5;

/// A simulated heart, and those of the `wanted` findings that it has.
pub fn random_heart(seconds: f32, wanted: &[Finding], rhythms: &Rhythms, rng: &mut Rng) -> (Clip, Vec<Finding>) {
    // The faintest that a finding is made, against the heart sounds.
    const LEAST_DB: f32 = -28.0;
    const LEAST_LOUDSPEAKER_DB: f32 = -13.0;

    let rhythm = healthy_rhythm(rhythms, rng);
    let natural = Recipe { rhythm, ..random_recipe(seconds + MOST_CUT_S, rng) };
    let mut recipe = match rng.u8(..20) {
        0..8 => through_chest(natural, rng),
        8..15 => synthesised(natural, rng),
        _ => manikin(natural, rng),
    };
    suit_to_findings(&mut recipe, wanted, rng);
    // The loop and the recorder come last, because they act on the findings too.
    let mut clip = Recipe { is_looped: false, recorder: Recorder::Faithful, ..recipe.clone() }.render(RATE);
    perhaps_add_noise(&mut clip, &recipe, rng);

    // A split is already in the recipe.
    let (mut findings, to_add): (Vec<Finding>, Vec<Finding>) =
        wanted.iter().partition(|&&finding| finding == Finding::SplitS2);
    let least_db = if recipe.recorder == Recorder::Loudspeaker { LEAST_LOUDSPEAKER_DB } else { LEAST_DB };
    let voice = Voice { timbre: recipe.timbre, pitch: recipe.pitch, least_db };
    findings.extend(add_findings(&mut clip, &to_add, voice, rhythms, rng));
    if recipe.is_looped {
        clip.loop_one_beat();
    }
    recipe.recorder.apply(&mut clip, rng);
    (with_random_start(&clip, rng), findings)
}

/// Makes room for the `wanted` findings, and puts in a split S2 if that is one.
fn suit_to_findings(recipe: &mut Recipe, wanted: &[Finding], rng: &mut Rng) {
    const SHORTEST_RACING_SYSTOLE: f64 = 0.9;
    const LONGEST_RACING_SYSTOLE: f64 = 1.05;
    /// The simulator can set the parts of S2 closer together than an echo could be told apart.
    const NARROWEST_SPLIT_S: f32 = 0.036;
    const SOFTEST_SPLIT_S2_DB: f32 = -5.0;
    /// A narrowed aortic valve can silence S2.
    const SOFT_S2_CHANCE: f32 = 0.25;
    const SOFT_S2_DB: [f32; 2] = [-45.0, -5.0];

    if recipe.bpm > FASTEST_WITH_FINDINGS {
        recipe.systole_scale = recipe.systole_scale.clamp(SHORTEST_RACING_SYSTOLE, LONGEST_RACING_SYSTOLE);
        if wanted.iter().any(|finding| finding.murmur_phase().is_none()) {
            recipe.bpm = rng.within(USUAL_BPM);
        }
    }
    if wanted.contains(&Finding::SplitS2) {
        recipe.s2_split = random_split(NARROWEST_SPLIT_S, rng);
        recipe.s2_db = recipe.s2_db.max(SOFTEST_SPLIT_S2_DB);
        // One beat in a loop cannot show a split that moves.
        recipe.is_looped &= recipe.s2_split.least_s == recipe.s2_split.most_s;
    } else if wanted.contains(&Finding::SystolicMurmur) && rng.chance(SOFT_S2_CHANCE) {
        recipe.s2_db = rng.within(SOFT_S2_DB);
    }
    if wanted.iter().any(|finding| matches!(finding, Finding::IrregularRhythm | Finding::PrematureBeats)) {
        recipe.is_looped = false;
        recipe.rhythm = Rhythm::STEADY;
    }
}

fn perhaps_add_noise(clip: &mut Clip, recipe: &Recipe, rng: &mut Rng) {
    /// Only for a heart that could pass for a real recording.
    const STEADY_NOISE_CHANCE: f32 = 0.3;
    const STEADY_NOISE_DB: [f32; 2] = [-30.0, -3.0];
    const HISS_CHANCE: f32 = 0.4;
    const HISS_DB: [f32; 2] = [-70.0, -32.0];
    let is_natural = recipe.timbre.is_none() && recipe.recorder == Recorder::Faithful && !recipe.is_looped;
    if is_natural && rng.chance(STEADY_NOISE_CHANCE) {
        let noise = other_sounds::steady_noise(clip.samples.len(), rng);
        add_background(clip, &noise, STEADY_NOISE_DB, rng);
    } else if rng.chance(HISS_CHANCE) {
        let hiss = noise::white(clip.samples.len(), rng);
        add_background(clip, &hiss, HISS_DB, rng);
    }
}

fn with_random_start(clip: &Clip, rng: &mut Rng) -> Clip {
    let start_s = rng.f64() * clip.usual_s(State::Diastole).min(MOST_CUT_S.into());
    let part = Interval::new(start_s, clip.time().end_s);
    let premature_s = clip.premature_s.iter().map(|at_s| at_s - start_s).collect();
    Clip { premature_s, ..crop(&clip.samples, &clip.states, part) }
}
