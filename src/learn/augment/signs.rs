//! Gives a healthy heart, real or simulated, signs of every variety. None is so faint that its label would be wrong.

use fastrand::Rng;

use super::{
    emphasise,
    rhythm::{add_irregular_rhythm, add_premature_beats},
};
use crate::{
    dsp::{
        db_to_gain,
        noise::{self, Draw},
        power_db, spectrum,
    },
    heart::{
        Interval, Sign, State,
        simulate::{Clip, ExtraSound, Murmur, Shape, ShortSound, Split, Timbre},
    },
    learn::rhythms::Rhythms,
};

/// In a shorter diastole S3 and S4 run together.
const ROOM_FOR_GALLOP_S: f64 = 0.19;
/// In a shorter systole a click runs into S1 or S2.
const ROOM_FOR_CLICK_S: f64 = 0.09;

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

/// One sign, or with `chance_of_more` for each further one, several.
pub fn random_signs(chance_of_more: f32, rng: &mut Rng) -> Vec<Sign> {
    let mut signs = vec![random_sign(rng)];
    if signs[0] == Sign::DiastolicMurmur && rng.chance(0.25) {
        signs.push(Sign::Click);
    }
    if signs[0] == Sign::DiastolicMurmur && rng.chance(0.15) {
        signs.push(Sign::SystolicMurmur);
    }
    while rng.chance(chance_of_more) {
        signs.push(random_sign(rng));
    }
    signs.sort();
    signs.dedup();
    if signs.contains(&Sign::IrregularRhythm) {
        signs.retain(|&sign| sign != Sign::PrematureBeats);
    }
    signs
}

fn random_sign(rng: &mut Rng) -> Sign {
    // Diastolic murmurs are the most varied, and real ones the scarcest.
    let tickets = |sign: Sign| match sign {
        Sign::DiastolicMurmur => 4,
        Sign::SystolicMurmur | Sign::Click => 3,
        Sign::IrregularRhythm | Sign::PrematureBeats | Sign::S3 | Sign::S4 | Sign::SplitS2 => 2,
        Sign::Abnormal => 0,
    };
    let all: Vec<Sign> = Sign::ALL.iter().flat_map(|&sign| std::iter::repeat_n(sign, tickets(sign))).collect();
    all[rng.usize(..all.len())]
}

/// Returns those of `wanted` that the beats had room for.
pub fn add_signs(clip: &mut Clip, wanted: &[Sign], voice: Voice, rhythms: &Rhythms, rng: &mut Rng) -> Vec<Sign> {
    let mut added = Vec::new();
    let mut murmurs = Vec::new();
    let mut sounds = Vec::new();
    for &sign in wanted {
        let has_room = match sign {
            Sign::SystolicMurmur => {
                murmurs.push(random_murmur(State::Systole, rng));
                true
            }
            Sign::DiastolicMurmur => {
                murmurs.extend(random_diastolic_murmur(clip, rng));
                true
            }
            Sign::IrregularRhythm => add_irregular_rhythm(clip, rhythms, rng),
            Sign::PrematureBeats => add_premature_beats(clip, rhythms, rng),
            Sign::S3 | Sign::S4 | Sign::Click => {
                let sound = random_extra_sound(short_sound_for(sign, wanted, rng), clip, voice, rng);
                sounds.extend(sound);
                sound.is_some()
            }
            Sign::SplitS2 => split_s2(clip, rng),
            Sign::Abnormal => false,
        };
        if has_room {
            added.push(sign);
        }
    }
    mix_in(clip, murmurs, sounds, voice, rng);
    added
}

fn mix_in(clip: &mut Clip, mut murmurs: Vec<Murmur>, sounds: Vec<ExtraSound>, voice: Voice, rng: &mut Rng) {
    if murmurs.is_empty() && sounds.is_empty() {
        return;
    }
    let loudness = clip.loudness();
    let background_db =
        |clip: &Clip, band_hz: [f32; 2]| power_db((clip.levels_in(band_hz).1 / loudness.max(1e-12)).powi(2));
    for murmur in &mut murmurs {
        murmur.pitch_hz = (murmur.pitch_hz * voice.pitch.sqrt()).min(520.0);
        let audible_db = background_db(clip, murmur.band_hz()) + rng.between(9.0, 14.0);
        murmur.level_db = murmur.level_db.max(audible_db).max(voice.least_db);
    }
    for mut sound in sounds {
        let band_hz = [0.6 * sound.pitch_hz, 1.8 * sound.pitch_hz];
        let audible_db = (background_db(clip, band_hz) + 14.0).min(0.0);
        sound.level_db = sound.level_db.max(audible_db).max(voice.least_db);
        let phase = if sound.kind == ShortSound::Click { State::Systole } else { State::Diastole };
        // A murmur must not drown a sound in its own phase.
        for murmur in murmurs.iter_mut().filter(|murmur| murmur.phase == phase) {
            murmur.level_db = murmur.level_db.min(-7.0);
            sound.level_db = sound.level_db.max(murmur.level_db + 7.0);
        }
        sound.add_to(clip, loudness, rng);
    }
    for murmur in murmurs {
        murmur.add_to(clip, loudness, rng);
    }
}

pub fn random_murmur(phase: State, rng: &mut Rng) -> Murmur {
    let mut draw = |low: f32, high: f32| f64::from(rng.between(low, high));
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
    let loudest_db = if phase == State::Systole { 6.0 } else { 0.0 };
    Murmur {
        phase,
        extent,
        shape,
        pitch_hz: rng.log_between(85.0, 520.0),
        breadth: rng.between(1.1, 2.2),
        level_db: rng.between(-30.0, loudest_db),
    }
}

/// Half are as in mitral stenosis: a loud S1, and a low rumble that starts after a pause, swells into S1, or both.
fn random_diastolic_murmur(clip: &mut Clip, rng: &mut Rng) -> Vec<Murmur> {
    if rng.bool() {
        return vec![random_murmur(State::Diastole, rng)];
    }
    let s1_db = rng.between(0.0, 11.0);
    for s1 in clip.phases(State::S1) {
        emphasise(clip, s1, s1_db);
    }
    let rumble = Murmur {
        phase: State::Diastole,
        extent: [rng.between(0.03, 0.25).into(), rng.between(0.6, 1.0).into()],
        shape: [Shape::Decrescendo, Shape::Diamond, Shape::Plateau][rng.usize(..3)],
        pitch_hz: rng.log_between(48.0, 150.0),
        breadth: rng.between(1.4, 2.2),
        level_db: rng.between(-24.0, -6.0),
    };
    let presystolic = Murmur {
        extent: [rng.between(0.45, 0.75).into(), 1.0],
        shape: if rng.chance(0.7) { Shape::Crescendo } else { Shape::Plateau },
        level_db: rumble.level_db + rng.between(-2.0, 6.0),
        ..rumble
    };
    match rng.u8(..3) {
        0 => vec![rumble],
        1 => vec![presystolic],
        _ => vec![rumble, presystolic],
    }
}

/// A snap goes with a diastolic murmur, and a click with a systolic one.
fn short_sound_for(sign: Sign, others: &[Sign], rng: &mut Rng) -> ShortSound {
    if sign == Sign::S3 {
        return ShortSound::S3;
    }
    if sign == Sign::S4 {
        return ShortSound::S4;
    }
    let chance_of_snap = if others.contains(&Sign::DiastolicMurmur) { 0.85 } else { 0.4 };
    if rng.chance(chance_of_snap) { ShortSound::Snap } else { ShortSound::Click }
}

/// `None` if the beats have no room for it.
fn random_extra_sound(kind: ShortSound, clip: &Clip, voice: Voice, rng: &mut Rng) -> Option<ExtraSound> {
    let systole_s = clip.usual_s(State::Systole);
    let diastole_s = clip.usual_s(State::Diastole);
    let gap_s = match kind {
        ShortSound::S3 if diastole_s >= ROOM_FOR_GALLOP_S => {
            rng.between(0.115, 0.2).min(0.03 + 0.5 * diastole_s as f32)
        }
        ShortSound::S4 if diastole_s >= ROOM_FOR_GALLOP_S => rng.between(0.07, 0.15).min(0.5 * diastole_s as f32),
        ShortSound::Snap if diastole_s >= ROOM_FOR_GALLOP_S => rng.between(0.062, 0.115),
        // An ejection click follows S1 closely; that of a floppy valve comes later.
        ShortSound::Click if systole_s >= ROOM_FOR_CLICK_S && rng.chance(0.35) => rng.between(0.05, 0.085),
        ShortSound::Click if systole_s >= ROOM_FOR_CLICK_S => rng.between(0.08, 0.04 + systole_s as f32),
        ShortSound::S3 | ShortSound::S4 | ShortSound::Snap | ShortSound::Click => return None,
    };
    let (length_s, pitch_hz, crispness) = match kind {
        ShortSound::S3 | ShortSound::S4 => {
            (rng.between(0.055, 0.11).min(gap_s), rng.log_between(30.0, 75.0), rng.log_between(0.03, 0.25))
        }
        ShortSound::Click | ShortSound::Snap => {
            (rng.between(0.018, 0.055), rng.log_between(110.0, 280.0), rng.between(0.3, 1.0))
        }
    };
    let timbre = match voice.timbre {
        Some(Timbre::Burst { harmonics, fall }) if rng.chance(0.7) && kind != ShortSound::Snap => {
            Timbre::Burst { harmonics: harmonics * rng.f32(), fall }
        }
        _ => Timbre::Thump { crispness },
    };
    Some(ExtraSound {
        kind,
        gap_s: gap_s.into(),
        length_s: length_s.into(),
        pitch_hz: (voice.pitch * pitch_hz).min(400.0),
        timbre,
        level_db: rng.between(-15.0, 2.0),
    })
}

/// A split wide enough to hear, throughout or only on breathing in.
pub fn random_split(narrowest_s: f32, rng: &mut Rng) -> Split {
    let most_s = f64::from(rng.between(narrowest_s, 0.078));
    let least_s = if rng.chance(0.6) { most_s } else { most_s * 0.5 * rng.f64() };
    // The closer the second part, the louder it must be to stand out from the first.
    let softest_db = -300.0 * (most_s as f32 - 0.018);
    Split { least_s, most_s, second_db: rng.between(softest_db, 3.0) }
}

/// Follows each S2 by an echo of itself.
fn split_s2(clip: &mut Clip, rng: &mut Rng) -> bool {
    const HALF_ECHO_S: f64 = 0.025;
    if clip.usual_s(State::Diastole) < ROOM_FOR_GALLOP_S {
        return false;
    }
    let split = random_split(0.045, rng);
    let gain = db_to_gain(split.second_db.max(-10.0));
    for index in 1..clip.states.len() {
        let [s2, diastole] = [clip.states[index - 1], clip.states[index]];
        let gap_s = split.at(s2.time.start_s);
        if s2.state != State::S2 || diastole.state != State::Diastole || gap_s < Split::AUDIBLE_S {
            continue;
        }
        let peak_s = clip.first_peak_s(s2.time);
        let source = Interval::new(peak_s, peak_s).widened(HALF_ECHO_S);
        let sound = &clip.samples[clip.indices(source)];
        let echo: Vec<f32> = sound.iter().zip(spectrum::hann(sound.len())).map(|(x, window)| x * window).collect();
        let start = clip.indices(source.shifted(gap_s)).start;
        noise::mix(&mut clip.samples[start..], &echo, gain);
        let edge_s = (source.end_s + gap_s).min(diastole.time.centre()).max(s2.time.end_s);
        clip.states[index - 1].time.end_s = edge_s;
        clip.states[index].time.start_s = edge_s;
    }
    true
}
