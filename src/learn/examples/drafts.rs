//! The sounds that examples are measured from: altered copies of recordings, and simulated ones.

use fastrand::Rng;

use super::{Maker, Origin};
use crate::{
    dsp::noise::Draw,
    heart::{
        RATE, Sign, Span, State,
        question::Question,
        simulate::{Clip, Recipe, other_sounds},
        trace::Trace,
    },
    learn::{
        augment::{self, Voice},
        dataset::Item,
        truth::{Answer, Truth},
    },
};

/// A sound before it is measured.
pub struct Draft {
    pub clip: Clip,
    pub truth: Truth,
    pub origin: Origin,
}

impl Maker<'_> {
    /// Mild enough that the labels still hold.
    pub(super) fn altered(&self, source: &Source, lungs: &[&Item], rng: &mut Rng) -> Draft {
        let mut clip = source.crop(random_seconds(rng), rng);
        if rng.bool() {
            augment::change_speed(&mut clip, 1.2, rng);
        }
        if rng.chance(0.2) {
            let hiss = other_sounds::steady_noise(clip.samples.len(), rng);
            augment::add_background(&mut clip, &hiss, [-55.0, -28.0], rng);
        }
        if rng.chance(0.3) {
            let breath = breath(clip.samples.len(), lungs, rng);
            // Louder breathing would hide a murmur, and make its label wrong.
            let range_db = if source.truth == Truth::HEALTHY { [-28.0, -8.0] } else { [-36.0, -20.0] };
            augment::add_background(&mut clip, &breath, range_db, rng);
        }
        if rng.chance(0.12) {
            augment::narrow_band(&mut clip, rng);
        }
        if self.simulates_disease && rng.chance(0.6) {
            augment::tilt(&mut clip, rng);
        }
        // A crop may have lost the premature beat, or the beats that show a rhythm to be irregular.
        let mut truth = source.truth;
        for question in [Question::PrematureBeat, Question::IrregularRhythm] {
            if truth.answer(question) != Answer::No {
                truth = truth.with(&[question], Answer::Unknown);
            }
        }
        Draft { clip, truth, origin: Origin::Altered }
    }

    pub(super) fn with_signs(&self, source: &Source, rng: &mut Rng) -> Draft {
        let wanted = augment::random_signs(0.2, rng);
        let mut clip = source.crop(seconds_for(&wanted, rng), rng);
        let signs = augment::add_signs(&mut clip, &wanted, Voice::NATURAL, self.rhythms, rng);
        Draft { clip, truth: source.truth.with_signs(&signs, Answer::Yes), origin: Origin::Synthetic }
    }

    pub(super) fn simulate(&self, rng: &mut Rng) -> Draft {
        let origin = Origin::Synthetic;
        if rng.chance(0.15) {
            let length = (rng.log_between(1.3, 12.0) * RATE as f32) as usize;
            return Draft { clip: Clip::new(other_sounds::any(length, rng), RATE), truth: Truth::artifact(), origin };
        }
        if rng.chance(0.025) {
            return Draft {
                clip: augment::ecg_with_crosstalk(rng.between(3.0, 9.0), rng),
                truth: Truth::artifact(),
                origin,
            };
        }
        if rng.chance(0.04) {
            // Only the background tells a filtered heart from a low tone that was never more than that.
            let mut recipe =
                Recipe { noise_db: rng.between(-34.0, -14.0), ..augment::random_recipe(random_seconds(rng), rng) };
            recipe.murmurs.extend(rng.bool().then(|| augment::random_murmur(State::Systole, rng)));
            let mut clip = recipe.render(RATE);
            augment::lose_murmur_band(&mut clip, rng);
            return Draft { clip, truth: Truth::HEALTHY.without_murmur_band(), origin };
        }
        let wanted = if rng.chance(0.7) { augment::random_signs(0.3, rng) } else { Vec::new() };
        let (mut clip, signs) = augment::random_heart(seconds_for(&wanted, rng), &wanted, self.rhythms, rng);
        let truth = Truth::HEALTHY.with(&[Question::Abnormal], Answer::Unknown).with_signs(&signs, Answer::Yes);
        if signs == [Sign::SystolicMurmur] && rng.chance(0.4) {
            augment::soften_sounds(&mut clip, rng);
        }
        if rng.chance(0.25) {
            augment::tilt(&mut clip, rng);
        }
        Draft { clip, truth, origin }
    }
}

/// A few beats of a healthy heart in loud noise. Chance makes the phases differ there, and that is no sign.
pub fn hasty_take(source: &Source, lungs: &[&Item], rng: &mut Rng) -> Draft {
    let mut clip = source.crop(rng.log_between(1.8, 9.0), rng);
    let length = clip.samples.len();
    let noise = match rng.u8(..4) {
        0 => other_sounds::gusts(length, rng),
        1 => other_sounds::any(length, rng),
        _ => breath(length, lungs, rng),
    };
    augment::add_background(&mut clip, &noise, [-22.0, -3.0], rng);
    if rng.bool() {
        augment::change_speed(&mut clip, 1.25, rng);
    }
    // Whether that can still be judged is left open.
    let truth = source.truth.with(&[Question::Artifact, Question::PoorSignal, Question::Abnormal], Answer::Unknown);
    Draft { clip, truth, origin: Origin::Altered }
}

/// Real breath sounds if there are any, with an RMS of 1.
fn breath(length: usize, lungs: &[&Item], rng: &mut Rng) -> Vec<f32> {
    match rng.choice(lungs) {
        Some(item) => augment::excerpt(&item.recording.samples, length, rng),
        None => other_sounds::breath(length, RATE, rng),
    }
}

/// A real recording that examples are cut from.
pub struct Source<'a> {
    pub samples: &'a [f32],
    pub trace: &'a Trace,
    pub states: &'a [Span],
    pub truth: Truth,
}

impl Source<'_> {
    pub fn crop(&self, seconds: f32, rng: &mut Rng) -> Clip {
        augment::crop(self.samples, self.states, augment::random_part(self.trace.time, seconds, rng))
    }
}

/// Teaching clips and hasty takes last only a few beats.
fn random_seconds(rng: &mut Rng) -> f32 {
    if rng.chance(0.3) { rng.between(1.5, 4.0) } else { rng.between(4.0, 12.0) }
}

/// A rhythm needs more beats to show itself than a sound does.
fn seconds_for(signs: &[Sign], rng: &mut Rng) -> f32 {
    let has_rhythm = signs.contains(&Sign::IrregularRhythm) || signs.contains(&Sign::PrematureBeats);
    if has_rhythm || (signs.is_empty() && rng.chance(0.25)) { rng.between(6.0, 22.0) } else { random_seconds(rng) }
}
