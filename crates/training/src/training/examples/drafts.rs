//! The sounds that examples are measured from: altered copies of recordings, and simulated ones.

use fastrand::Rng;

use super::{Maker, Origin};
use crate::{
    dsp::noise::Draw,
    heart::{
        Finding, RATE, State,
        extraction::Extraction,
        question::Question,
        simulate::{Clip, Recipe, other_sounds},
    },
    training::{
        augment::{self, DrawWithin, Voice},
        dataset::Item,
        rhythms::Rhythms,
        truth::{Answer, Truth},
    },
};

/// A sound before it is measured.
pub struct Draft {
    pub clip: Clip,
    pub truth: Truth,
    pub origin: Origin,
}

/// A real recording that examples are cut from.
pub struct Original<'a> {
    pub extraction: &'a Extraction<'a>,
    pub truth: Truth,
}

impl Maker<'_> {
    /// Mild enough that the labels still hold.
    pub(super) fn altered(&self, source: &Original, lungs: &[&Item], rng: &mut Rng) -> Draft {
        const MOST_SPEED_CHANGE: f32 = 1.2;
        const HISS_CHANCE: f32 = 0.2;
        const HISS_DB: [f32; 2] = [-55.0, -28.0];
        const BREATH_CHANCE: f32 = 0.3;
        const BREATH_OVER_HEALTHY_DB: [f32; 2] = [-28.0, -8.0];
        /// Louder breathing would hide a murmur, and make its label wrong.
        const BREATH_OVER_OTHERS_DB: [f32; 2] = [-36.0, -20.0];
        const NARROW_BAND_CHANCE: f32 = 0.12;
        /// A tilt stands in for another stethoscope's colouring.
        const TILT_CHANCE: f32 = 0.6;

        let mut clip = source.crop(random_seconds(rng), rng);
        if rng.bool() {
            augment::change_speed(&mut clip, MOST_SPEED_CHANGE, rng);
        }
        if rng.chance(HISS_CHANCE) {
            let hiss = other_sounds::steady_noise(clip.samples.len(), rng);
            augment::add_background(&mut clip, &hiss, HISS_DB, rng);
        }
        if rng.chance(BREATH_CHANCE) {
            let breath = breath(clip.samples.len(), lungs, rng);
            let range_db = if source.truth == Truth::HEALTHY { BREATH_OVER_HEALTHY_DB } else { BREATH_OVER_OTHERS_DB };
            augment::add_background(&mut clip, &breath, range_db, rng);
        }
        if rng.chance(NARROW_BAND_CHANCE) {
            augment::narrow_band(&mut clip, rng);
        }
        if self.simulates_disease && rng.chance(TILT_CHANCE) {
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

    pub(super) fn simulate(&self, rng: &mut Rng) -> Draft {
        // Each chance is among the sounds that the ones before it leave.
        const OTHER_SOUND_CHANCE: f32 = 0.15;
        const ECG_CHANCE: f32 = 0.025;
        const FILTERED_HEART_CHANCE: f32 = 0.04;
        const OTHER_SOUND_S: [f32; 2] = [1.3, 12.0];
        const ECG_S: [f32; 2] = [3.0, 9.0];

        if rng.chance(OTHER_SOUND_CHANCE) {
            let length = (rng.log_within(OTHER_SOUND_S) * RATE as f32) as usize;
            Draft::synthetic(Clip::new(other_sounds::any(length, rng), RATE), Truth::artifact())
        } else if rng.chance(ECG_CHANCE) {
            Draft::synthetic(augment::ecg_with_crosstalk(rng.within(ECG_S), rng), Truth::artifact())
        } else if rng.chance(FILTERED_HEART_CHANCE) {
            filtered_heart(rng)
        } else {
            simulated_heart(self.rhythms, rng)
        }
    }
}

impl Draft {
    fn synthetic(clip: Clip, truth: Truth) -> Self {
        Self { clip, truth, origin: Origin::Synthetic }
    }
}

/// A simulated heart without the murmur band.
fn filtered_heart(rng: &mut Rng) -> Draft {
    /// Only the background tells a filtered heart from a low tone that was never more than that.
    const NOISE_DB: [f32; 2] = [-34.0, -14.0];
    let noise_db = rng.within(NOISE_DB);
    let mut recipe = Recipe { noise_db, ..augment::random_recipe(random_seconds(rng), rng) };
    if rng.bool() {
        recipe.murmurs.push(augment::random_murmur(State::Systole, rng));
    }
    let mut clip = recipe.render(RATE);
    augment::lose_murmur_band(&mut clip, rng);
    Draft::synthetic(clip, Truth::HEALTHY.without_murmur_band())
}

fn simulated_heart(rhythms: &Rhythms, rng: &mut Rng) -> Draft {
    const FINDING_CHANCE: f32 = 0.7;
    const FURTHER_FINDING_CHANCE: f32 = 0.3;
    /// Among hearts with a systolic murmur and nothing else.
    const SOFT_SOUNDS_CHANCE: f32 = 0.4;
    const TILT_CHANCE: f32 = 0.25;

    let wanted =
        if rng.chance(FINDING_CHANCE) { augment::random_findings(FURTHER_FINDING_CHANCE, rng) } else { Vec::new() };
    let (mut clip, findings) = augment::random_heart(seconds_for(&wanted, rng), &wanted, rhythms, rng);
    if findings == [Finding::SystolicMurmur] && rng.chance(SOFT_SOUNDS_CHANCE) {
        augment::soften_sounds(&mut clip, rng);
    }
    if rng.chance(TILT_CHANCE) {
        augment::tilt(&mut clip, rng);
    }
    let truth = Truth::HEALTHY.with(&[Question::Abnormal], Answer::Unknown).with_findings(&findings, Answer::Yes);
    Draft::synthetic(clip, truth)
}

impl Original<'_> {
    fn crop(&self, seconds: f32, rng: &mut Rng) -> Clip {
        let Extraction { samples, trace, states, .. } = self.extraction;
        augment::crop(samples, states, augment::random_part(trace.time, seconds, rng))
    }

    /// A few beats of a healthy heart in loud noise. Chance makes the phases differ there, and that is no finding.
    pub fn hasty_take(&self, lungs: &[&Item], rng: &mut Rng) -> Draft {
        const SECONDS: [f32; 2] = [1.8, 9.0];
        const NOISE_DB: [f32; 2] = [-22.0, -3.0];
        const MOST_SPEED_CHANGE: f32 = 1.25;

        let mut clip = self.crop(rng.log_within(SECONDS), rng);
        let length = clip.samples.len();
        let noise = match rng.u8(..4) {
            0 => other_sounds::gusts(length, rng),
            1 => other_sounds::any(length, rng),
            _ => breath(length, lungs, rng),
        };
        augment::add_background(&mut clip, &noise, NOISE_DB, rng);
        if rng.bool() {
            augment::change_speed(&mut clip, MOST_SPEED_CHANGE, rng);
        }
        // Whether that can still be judged is left open.
        let truth = self.truth.with(&[Question::Artifact, Question::PoorSignal, Question::Abnormal], Answer::Unknown);
        Draft { clip, truth, origin: Origin::Altered }
    }

    pub fn with_findings(&self, rhythms: &Rhythms, rng: &mut Rng) -> Draft {
        const FURTHER_FINDING_CHANCE: f32 = 0.2;
        let wanted = augment::random_findings(FURTHER_FINDING_CHANCE, rng);
        let mut clip = self.crop(seconds_for(&wanted, rng), rng);
        let findings = augment::add_findings(&mut clip, &wanted, Voice::NATURAL, rhythms, rng);
        Draft::synthetic(clip, self.truth.with_findings(&findings, Answer::Yes))
    }

    pub fn with_sinus_arrhythmia(&self, rng: &mut Rng) -> Draft {
        const SECONDS: [f32; 2] = [8.0, 22.0];
        let mut clip = self.crop(rng.within(SECONDS), rng);
        augment::add_sinus_arrhythmia(&mut clip, rng);
        Draft::synthetic(clip, self.truth)
    }

    pub fn without_murmur_band(&self, rng: &mut Rng) -> Draft {
        const SECONDS: [f32; 2] = [2.0, 10.0];
        let mut clip = self.crop(rng.log_within(SECONDS), rng);
        augment::lose_murmur_band(&mut clip, rng);
        Draft::synthetic(clip, self.truth.without_murmur_band())
    }
}

/// Real breath sounds if there are any, with an RMS of 1.
fn breath(length: usize, lungs: &[&Item], rng: &mut Rng) -> Vec<f32> {
    match rng.choice(lungs) {
        Some(item) => augment::excerpt(&item.recording.samples, length, rng),
        None => other_sounds::breath(length, RATE, rng),
    }
}

fn random_seconds(rng: &mut Rng) -> f32 {
    /// Teaching clips and hasty takes last only a few beats.
    const SHORT_CHANCE: f32 = 0.3;
    const SHORT_S: [f32; 2] = [1.5, 4.0];
    const USUAL_S: [f32; 2] = [4.0, 12.0];
    if rng.chance(SHORT_CHANCE) { rng.within(SHORT_S) } else { rng.within(USUAL_S) }
}

fn seconds_for(findings: &[Finding], rng: &mut Rng) -> f32 {
    /// A rhythm needs more beats to show itself than a sound does.
    const LONG_S: [f32; 2] = [6.0, 22.0];
    /// How often a healthy heart lasts as long.
    const LONG_HEALTHY_CHANCE: f32 = 0.25;
    let has_rhythm = findings.contains(&Finding::IrregularRhythm) || findings.contains(&Finding::PrematureBeats);
    let is_long = has_rhythm || (findings.is_empty() && rng.chance(LONG_HEALTHY_CHANCE));
    if is_long { rng.within(LONG_S) } else { random_seconds(rng) }
}
