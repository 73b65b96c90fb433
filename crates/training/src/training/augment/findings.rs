//! Gives a healthy heart, real or simulated, findings of every variety. None is so faint that its label would be wrong.

use fastrand::Rng;

use super::{
    DrawWithin,
    murmurs::{random_diastolic_murmur, random_murmur},
    rhythm::{add_irregular_rhythm, add_premature_beats},
    short_sounds::{random_extra_sound, short_sound_for, split_s2},
};
use crate::{
    dsp::{noise::Draw, power_db},
    heart::{
        Finding, State,
        simulate::{Clip, ExtraSound, Murmur, ShortSound, Timbre},
    },
    training::rhythms::Rhythms,
};

/// How a heart's own sounds are made. What is added to it is made the same way.
#[derive(Clone, Copy)]
pub struct Voice {
    /// Without one, sounds are thumps.
    pub timbre: Option<Timbre>,
    /// Against the usual pitch.
    pub pitch: f32,
    /// Nothing is added below this level against the heart sounds.
    pub least_db: f32,
}

impl Voice {
    pub const NATURAL: Self = Self { timbre: None, pitch: 1.0, least_db: -36.0 };
}

/// One finding, or with `chance_of_more` for each further one, several.
pub fn random_findings(chance_of_more: f32, rng: &mut Rng) -> Vec<Finding> {
    // How often a diastolic murmur brings another finding with it.
    const SNAP_CHANCE: f32 = 0.25;
    const SYSTOLIC_MURMUR_CHANCE: f32 = 0.15;
    let mut findings = vec![random_finding(rng)];
    if findings[0] == Finding::DiastolicMurmur && rng.chance(SNAP_CHANCE) {
        findings.push(Finding::Click);
    }
    if findings[0] == Finding::DiastolicMurmur && rng.chance(SYSTOLIC_MURMUR_CHANCE) {
        findings.push(Finding::SystolicMurmur);
    }
    while rng.chance(chance_of_more) {
        findings.push(random_finding(rng));
    }
    findings.sort();
    findings.dedup();
    if findings.contains(&Finding::IrregularRhythm) {
        findings.retain(|&finding| finding != Finding::PrematureBeats);
    }
    findings
}

fn random_finding(rng: &mut Rng) -> Finding {
    // Diastolic murmurs are the most varied, and real ones the scarcest.
    let weight = |finding: Finding| match finding {
        Finding::DiastolicMurmur => 4,
        Finding::SystolicMurmur | Finding::Click => 3,
        Finding::IrregularRhythm | Finding::PrematureBeats | Finding::S3 | Finding::S4 | Finding::SplitS2 => 2,
        Finding::Abnormal => 0,
    };
    let all: Vec<Finding> =
        Finding::ALL.iter().flat_map(|&finding| std::iter::repeat_n(finding, weight(finding))).collect();
    all[rng.usize(..all.len())]
}

/// Returns those of `wanted` that the beats had room for.
pub fn add_findings(
    clip: &mut Clip,
    wanted: &[Finding],
    voice: Voice,
    rhythms: &Rhythms,
    rng: &mut Rng,
) -> Vec<Finding> {
    let mut added = Vec::new();
    let mut murmurs = Vec::new();
    let mut sounds = Vec::new();
    for &finding in wanted {
        let has_room = match finding {
            Finding::SystolicMurmur => {
                murmurs.push(random_murmur(State::Systole, rng));
                true
            }
            Finding::DiastolicMurmur => {
                murmurs.extend(random_diastolic_murmur(clip, rng));
                true
            }
            Finding::IrregularRhythm => add_irregular_rhythm(clip, rhythms, rng),
            Finding::PrematureBeats => add_premature_beats(clip, rhythms, rng),
            Finding::S3 | Finding::S4 | Finding::Click => {
                let sound =
                    random_extra_sound(short_sound_for(finding, wanted, rng), clip, voice.timbre, voice.pitch, rng);
                sounds.extend(sound);
                sound.is_some()
            }
            Finding::SplitS2 => split_s2(clip, rng),
            Finding::Abnormal => false,
        };
        if has_room {
            added.push(finding);
        }
    }
    mix_in(clip, murmurs, sounds, voice, rng);
    added
}

fn mix_in(clip: &mut Clip, mut murmurs: Vec<Murmur>, sounds: Vec<ExtraSound>, voice: Voice, rng: &mut Rng) {
    const HIGHEST_MURMUR_HZ: f32 = 520.0;
    /// How far a murmur at least stands above the background in its band, so that it can be heard.
    const MURMUR_MARGIN_DB: [f32; 2] = [9.0, 14.0];
    /// The same for a short sound, unless that would make it louder than the heart sounds.
    const SOUND_MARGIN_DB: f32 = 14.0;
    /// A short sound's band, against its pitch.
    const SOUND_BAND: [f32; 2] = [0.6, 1.8];
    /// A murmur must not drown a sound in its own phase: it stays this far below that and the heart sounds.
    const MURMUR_BELOW_DB: f32 = 7.0;

    if murmurs.is_empty() && sounds.is_empty() {
        return;
    }
    let loudness = clip.loudness();
    for murmur in &mut murmurs {
        murmur.pitch_hz = (murmur.pitch_hz * voice.pitch.sqrt()).min(HIGHEST_MURMUR_HZ);
        let audible_db = background_db(clip, murmur.band_hz(), loudness) + rng.within(MURMUR_MARGIN_DB);
        murmur.level_db = murmur.level_db.max(audible_db).max(voice.least_db);
    }
    for mut sound in sounds {
        let band_hz = SOUND_BAND.map(|ratio| ratio * sound.pitch_hz);
        let audible_db = (background_db(clip, band_hz, loudness) + SOUND_MARGIN_DB).min(0.0);
        sound.level_db = sound.level_db.max(audible_db).max(voice.least_db);
        let phase = if sound.kind == ShortSound::Click { State::Systole } else { State::Diastole };
        for murmur in murmurs.iter_mut().filter(|murmur| murmur.phase == phase) {
            murmur.level_db = murmur.level_db.min(-MURMUR_BELOW_DB);
            sound.level_db = sound.level_db.max(murmur.level_db + MURMUR_BELOW_DB);
        }
        sound.add_to(clip, loudness, rng);
    }
    for murmur in murmurs {
        murmur.add_to(clip, loudness, rng);
    }
}

/// The level of the quiet moments in a band, against `loudness`.
fn background_db(clip: &Clip, band_hz: [f32; 2], loudness: f32) -> f32 {
    let (_, quiet) = clip.levels_in(band_hz);
    power_db((quiet / loudness.max(1e-12)).powi(2))
}
