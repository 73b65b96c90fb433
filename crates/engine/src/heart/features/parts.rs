//! The parts of a beat that features compare.

use crate::heart::{
    State,
    bands::Band,
    beats::{DIASTOLE_SLOT, PARTS, Profile, S1_SLOT, S2_SLOT, SYSTOLE_SLOT},
};

/// A part of the beat: its names, and how its level is read from a profile.
#[derive(Clone, Copy)]
pub struct Part {
    pub id: &'static str,
    pub name: &'static str,
    pub phase: State,
    pub level: fn(&Profile, Band) -> f32,
}

/// The mean of `COUNT` slots of the profile, from `FIRST` on.
fn mean<const FIRST: usize, const COUNT: usize>(profile: &Profile, band: Band) -> f32 {
    profile[FIRST..FIRST + COUNT].iter().map(|levels| band.level(levels)).sum::<f32>() / COUNT as f32
}

/// The mean of the two quietest parts of a phase.
fn quietest<const FIRST: usize>(profile: &Profile, band: Band) -> f32 {
    let mut lowest = f32::MAX;
    let mut second = f32::MAX;
    for levels in &profile[FIRST..FIRST + PARTS] {
        let level = band.level(levels);
        second = second.min(level.max(lowest));
        lowest = lowest.min(level);
    }
    (lowest + second) / 2.0
}

const fn part(id: &'static str, name: &'static str, phase: State, level: fn(&Profile, Band) -> f32) -> Part {
    Part { id, name, phase, level }
}

pub const S1: Part = part("s1", "S1", State::S1, mean::<S1_SLOT, 1>);
pub const S2: Part = part("s2", "S2", State::S2, mean::<S2_SLOT, 1>);
pub const SYSTOLE: Part = part("systole", "systole", State::Systole, mean::<{ SYSTOLE_SLOT + 1 }, 3>);
pub const SYSTOLE_START: Part = part("systole_start", "the start of systole", State::Systole, mean::<SYSTOLE_SLOT, 1>);
pub const EARLY_SYSTOLE: Part = part("early_systole", "early systole", State::Systole, mean::<{ SYSTOLE_SLOT + 1 }, 1>);
pub const MID_SYSTOLE: Part = part("mid_systole", "mid-systole", State::Systole, mean::<{ SYSTOLE_SLOT + 2 }, 1>);
pub const LATE_SYSTOLE: Part = part("late_systole", "late systole", State::Systole, mean::<{ SYSTOLE_SLOT + 3 }, 2>);
pub const QUIET_SYSTOLE: Part =
    part("quiet_systole", "the quietest part of systole", State::Systole, quietest::<SYSTOLE_SLOT>);
pub const DIASTOLE: Part = part("diastole", "diastole", State::Diastole, mean::<{ DIASTOLE_SLOT + 1 }, 3>);
pub const EARLY_DIASTOLE: Part = part("early_diastole", "early diastole", State::Diastole, mean::<DIASTOLE_SLOT, 2>);
pub const MID_DIASTOLE: Part = part("mid_diastole", "mid-diastole", State::Diastole, mean::<{ DIASTOLE_SLOT + 2 }, 1>);
pub const LATE_DIASTOLE: Part =
    part("late_diastole", "late diastole", State::Diastole, mean::<{ DIASTOLE_SLOT + 3 }, 2>);
pub const QUIET_DIASTOLE: Part =
    part("quiet_diastole", "the quietest part of diastole", State::Diastole, quietest::<DIASTOLE_SLOT>);
