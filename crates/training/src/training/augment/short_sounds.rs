//! S3, S4, clicks, snaps and splits of every timing and pitch.

use fastrand::Rng;

use super::DrawWithin;
use crate::{
    dsp::{
        db_to_gain,
        noise::{self, Draw},
        spectrum,
    },
    heart::{
        Finding, Interval, State,
        simulate::{Clip, ExtraSound, ShortSound, Split, Timbre},
    },
};

/// In a shorter diastole S3 and S4 run together.
const ROOM_FOR_GALLOP_S: f64 = 0.19;
/// In a shorter systole a click runs into S1 or S2.
const ROOM_FOR_CLICK_S: f64 = 0.09;

/// The ranges from which a short sound is drawn.
struct Ranges {
    length_s: [f32; 2],
    pitch_hz: [f32; 2],
    crispness: [f32; 2],
}

/// S3 and S4 are low and dull.
const GALLOP: Ranges = Ranges { length_s: [0.055, 0.11], pitch_hz: [30.0, 75.0], crispness: [0.03, 0.25] };
/// Clicks and snaps are brief and high.
const CLICK: Ranges = Ranges { length_s: [0.018, 0.055], pitch_hz: [110.0, 280.0], crispness: [0.3, 1.0] };

/// A snap goes with a diastolic murmur, and a click with a systolic one.
pub fn short_sound_for(finding: Finding, others: &[Finding], rng: &mut Rng) -> ShortSound {
    const SNAP_CHANCE: f32 = 0.4;
    const SNAP_CHANCE_WITH_DIASTOLIC_MURMUR: f32 = 0.85;
    if finding == Finding::S3 {
        return ShortSound::S3;
    }
    if finding == Finding::S4 {
        return ShortSound::S4;
    }
    let chance =
        if others.contains(&Finding::DiastolicMurmur) { SNAP_CHANCE_WITH_DIASTOLIC_MURMUR } else { SNAP_CHANCE };
    if rng.chance(chance) { ShortSound::Snap } else { ShortSound::Click }
}

/// For a heart whose own sounds have this timbre and relative pitch. `None` if the beats have no room for it.
pub fn random_extra_sound(
    kind: ShortSound,
    clip: &Clip,
    heart_timbre: Option<Timbre>,
    heart_pitch: f32,
    rng: &mut Rng,
) -> Option<ExtraSound> {
    /// How often a heart of synthesised bursts gets a sound of the same kind.
    const BURST_CHANCE: f32 = 0.7;
    const HIGHEST_HZ: f32 = 400.0;
    /// Against the heart sounds.
    const LEVEL_DB: [f32; 2] = [-15.0, 2.0];

    let gap_s = random_gap_s(kind, clip, rng)?;
    let (length_s, pitch_hz, crispness) = match kind {
        ShortSound::S3 | ShortSound::S4 => {
            (rng.within(GALLOP.length_s).min(gap_s), rng.log_within(GALLOP.pitch_hz), rng.log_within(GALLOP.crispness))
        }
        ShortSound::Click | ShortSound::Snap => {
            (rng.within(CLICK.length_s), rng.log_within(CLICK.pitch_hz), rng.within(CLICK.crispness))
        }
    };
    let timbre = match heart_timbre {
        Some(Timbre::Burst { harmonics, fall }) if rng.chance(BURST_CHANCE) && kind != ShortSound::Snap => {
            Timbre::Burst { harmonics: harmonics * rng.f32(), fall }
        }
        _ => Timbre::Thump { crispness },
    };
    Some(ExtraSound {
        kind,
        gap_s: gap_s.into(),
        length_s: length_s.into(),
        pitch_hz: (heart_pitch * pitch_hz).min(HIGHEST_HZ),
        timbre,
        level_db: rng.within(LEVEL_DB),
    })
}

/// The time between the sound and the S1 or S2 that it goes with. `None` if the beats have no room for it.
fn random_gap_s(kind: ShortSound, clip: &Clip, rng: &mut Rng) -> Option<f32> {
    const S3_S: [f32; 2] = [0.115, 0.2];
    /// An S3 comes at most this much later than half a diastole.
    const S3_PAST_HALF_S: f32 = 0.03;
    const S4_S: [f32; 2] = [0.07, 0.15];
    const SNAP_S: [f32; 2] = [0.062, 0.115];
    /// An ejection click follows S1 closely.
    const EJECTION_CLICK_S: [f32; 2] = [0.05, 0.085];
    const EJECTION_CLICK_CHANCE: f32 = 0.35;
    /// That of a floppy valve comes later: from this gap to one a little longer than systole.
    const LATE_CLICK_FROM_S: f32 = 0.08;
    const LATE_CLICK_PAST_SYSTOLE_S: f32 = 0.04;

    let systole_s = clip.usual_s(State::Systole);
    let diastole_s = clip.usual_s(State::Diastole);
    let has_room =
        if kind == ShortSound::Click { systole_s >= ROOM_FOR_CLICK_S } else { diastole_s >= ROOM_FOR_GALLOP_S };
    if !has_room {
        return None;
    }
    let half_diastole_s = 0.5 * diastole_s as f32;
    Some(match kind {
        ShortSound::S3 => rng.within(S3_S).min(S3_PAST_HALF_S + half_diastole_s),
        ShortSound::S4 => rng.within(S4_S).min(half_diastole_s),
        ShortSound::Snap => rng.within(SNAP_S),
        ShortSound::Click if rng.chance(EJECTION_CLICK_CHANCE) => rng.within(EJECTION_CLICK_S),
        ShortSound::Click => rng.between(LATE_CLICK_FROM_S, LATE_CLICK_PAST_SYSTOLE_S + systole_s as f32),
    })
}

/// A split wide enough to hear, throughout or only on breathing in.
pub fn random_split(narrowest_s: f32, rng: &mut Rng) -> Split {
    const WIDEST_S: f32 = 0.078;
    const FIXED_CHANCE: f32 = 0.6;
    /// The closer the second part, the louder it must be to stand out from the first. At this gap it is as loud.
    const EQUALLY_LOUD_S: f32 = 0.018;
    const SOFTER_DB_PER_S: f32 = 300.0;
    const LOUDEST_DB: f32 = 3.0;
    let most_s = f64::from(rng.between(narrowest_s, WIDEST_S));
    let least_s = if rng.chance(FIXED_CHANCE) { most_s } else { most_s * 0.5 * rng.f64() };
    let softest_db = -SOFTER_DB_PER_S * (most_s as f32 - EQUALLY_LOUD_S);
    Split { least_s, most_s, second_db: rng.between(softest_db, LOUDEST_DB) }
}

/// Follows each S2 by an echo of itself. Returns whether the beats had room for that.
pub fn split_s2(clip: &mut Clip, rng: &mut Rng) -> bool {
    const HALF_ECHO_S: f64 = 0.025;
    /// A closer echo could not be told apart from its sound.
    const NARROWEST_S: f32 = 0.045;
    const SOFTEST_DB: f32 = -10.0;
    if clip.usual_s(State::Diastole) < ROOM_FOR_GALLOP_S {
        return false;
    }
    let split = random_split(NARROWEST_S, rng);
    let gain = db_to_gain(split.second_db.max(SOFTEST_DB));
    for index in 1..clip.states.len() {
        let s2 = clip.states[index - 1];
        let diastole = clip.states[index];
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
        // The echo belongs to S2.
        let edge_s = (source.end_s + gap_s).min(diastole.time.centre()).max(s2.time.end_s);
        clip.states[index - 1].time.end_s = edge_s;
        clip.states[index].time.start_s = edge_s;
    }
    true
}
