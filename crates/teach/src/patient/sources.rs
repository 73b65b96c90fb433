//! What sounds in each condition: when, at what pitch, and how far it carries. docs/learn.md credits the sources.

use serde::{Deserialize, Serialize};

use self::Moment::{AfterA2, AfterS1, BeforeNextS1, Diastole, Systole};
use super::{Condition, Variation, stethoscope::Reach};

/// A part of the sound that can be muted or heard alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    S1,
    A2,
    P2,
    S3,
    S4,
    Click,
    Snap,
    Murmur,
    Breath,
}

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Self::S1 => "S1",
            Self::A2 => "A2",
            Self::P2 => "P2",
            Self::S3 => "S3",
            Self::S4 => "S4",
            Self::Click => "Click",
            Self::Snap => "Snap",
            Self::Murmur => "Murmur",
            Self::Breath => "Breath",
        }
    }

    /// Its name with a word on what it is.
    pub fn title(self) -> &'static str {
        match self {
            Self::S1 => "S1, the first sound",
            Self::A2 => "A2, aortic part of S2",
            Self::P2 => "P2, pulmonary part of S2",
            Self::S3 => "S3, the third sound",
            Self::S4 => "S4, the fourth sound",
            Self::Click => "Click",
            Self::Snap => "Opening snap",
            Self::Murmur => "Murmur",
            Self::Breath => "Breath sounds",
        }
    }
}

/// A time within a beat. The times of sounds are those of their peaks.
#[derive(Clone, Copy)]
pub enum Moment {
    /// In seconds.
    AfterS1(f64),
    AfterA2(f64),
    BeforeNextS1(f64),
    /// As a share of the way from S1 to A2.
    Systole(f64),
    /// As a share of the way from A2 to the next S1.
    Diastole(f64),
    /// Which breathing moves.
    P2,
}

/// How a part sounds in each beat.
pub enum Waveform {
    Thump {
        at: Moment,
        length_s: f64,
        hz: f32,
        crispness: f32,
    },
    /// Noise whose loudness runs in straight lines through the points of its contour.
    Turbulence {
        band_hz: [f32; 2],
        contour: Vec<(Moment, f32)>,
    },
}

/// One part of one heart.
pub struct SoundSource {
    pub part: Part,
    pub shape: Waveform,
    /// Where it is loudest, against a usual S1.
    pub level_db: f32,
    pub reach: Reach,
}

// In decibels at the aortic, pulmonary, tricuspid and mitral sites, the neck and the left armpit.
const OF_S1: Reach = Reach([-8.0, -8.0, -1.0, 0.0, -17.0, -8.0]);
const OF_A2: Reach = Reach([0.0, -2.0, -5.0, -7.0, -6.0, -15.0]);
const OF_P2: Reach = Reach([-11.0, 0.0, -9.0, -22.0, -18.0, -30.0]);
const AT_APEX: Reach = Reach([-28.0, -26.0, -11.0, 0.0, -40.0, -10.0]);
const FROM_APEX: Reach = Reach([-15.0, -13.0, -4.0, 0.0, -28.0, -9.0]);
const APEX_TO_ARMPIT: Reach = Reach([-19.0, -16.0, -8.0, 0.0, -32.0, -3.0]);
const BASE_TO_NECK: Reach = Reach([0.0, -6.0, -10.0, -11.0, -3.0, -24.0]);
const DOWN_THE_STERNUM: Reach = Reach([-4.0, -3.0, 0.0, -8.0, -20.0, -24.0]);
const AT_LOWER_STERNUM: Reach = Reach([-15.0, -12.0, 0.0, -5.0, -28.0, -26.0]);
const FROM_LOWER_STERNUM: Reach = Reach([-12.0, -7.0, 0.0, -8.0, -26.0, -21.0]);
const BELOW_COLLARBONE: Reach = Reach([-9.0, 0.0, -11.0, -18.0, -13.0, -21.0]);

/// How long P2 comes after A2, with the breath out and fully in.
pub fn split_s(condition: Condition, variation: &mut Variation) -> [f64; 2] {
    match condition {
        Condition::PhysiologicalSplit => [0.008, variation.within(0.052, 0.064)],
        Condition::FixedSplit => [variation.within(0.046, 0.06); 2],
        _ => [0.008, 0.018],
    }
}

fn thump(part: Part, at: Moment, [length_s, hz, crispness]: [f64; 3], level_db: f32, reach: Reach) -> SoundSource {
    SoundSource {
        part,
        shape: Waveform::Thump { at, length_s, hz: hz as f32, crispness: crispness as f32 },
        level_db,
        reach,
    }
}

fn murmur(band_hz: [f32; 2], contour: &[(Moment, f32)], level_db: f32, reach: Reach) -> SoundSource {
    SoundSource {
        part: Part::Murmur,
        shape: Waveform::Turbulence { band_hz, contour: contour.into() },
        level_db,
        reach,
    }
}

pub fn of(condition: Condition, variation: &mut Variation) -> Vec<SoundSource> {
    // Length in seconds, pitch in hertz and crispness.
    const S1: [f64; 3] = [0.085, 68.0, 0.55];
    const S2: [f64; 3] = [0.045, 105.0, 0.6];
    let (s1_db, a2_db) = match condition {
        Condition::MitralStenosis => (3.0, 0.0),
        Condition::AorticStenosis => (0.0, -7.0),
        _ => (0.0, 0.0),
    };
    let p2_db = if condition == Condition::AorticStenosis { -7.0 } else { -4.0 };
    let mut sources = vec![
        thump(Part::S1, AfterS1(0.0), S1, s1_db, OF_S1),
        thump(Part::A2, AfterA2(0.0), S2, a2_db, OF_A2),
        thump(Part::P2, Moment::P2, S2, p2_db, OF_P2),
    ];
    sources.extend(added_in(condition, variation));
    sources
}

fn added_in(condition: Condition, variation: &mut Variation) -> Vec<SoundSource> {
    const GALLOP: [f64; 3] = [0.08, 42.0, 0.12];
    const SHARP: [f64; 3] = [0.024, 190.0, 0.7];
    let whole_systole = [(AfterS1(0.0), 0.0), (AfterS1(0.025), 1.0), (AfterA2(-0.01), 1.0), (AfterA2(0.015), 0.0)];
    match condition {
        Condition::Normal | Condition::PhysiologicalSplit | Condition::FixedSplit => Vec::new(),
        Condition::PrematureBeats | Condition::IrregularRhythm => Vec::new(),
        Condition::S3 => vec![thump(Part::S3, AfterA2(variation.within(0.14, 0.16)), GALLOP, -5.0, AT_APEX)],
        Condition::S4 => vec![thump(Part::S4, BeforeNextS1(variation.within(0.095, 0.115)), GALLOP, -5.0, AT_APEX)],
        Condition::InnocentMurmur => {
            let contour = [(Systole(0.14), 0.0), (Systole(0.38), 1.0), (Systole(variation.within(0.68, 0.78)), 0.0)];
            vec![murmur([115.0, 170.0], &contour, -16.0, AT_LOWER_STERNUM)]
        }
        Condition::AorticStenosis => {
            let contour = [(Systole(0.12), 0.0), (Systole(variation.within(0.45, 0.6)), 1.0), (Systole(0.94), 0.0)];
            vec![murmur([80.0, 300.0], &contour, -7.0, BASE_TO_NECK)]
        }
        Condition::AorticRegurgitation => {
            let end = Diastole(variation.within(0.7, 0.9));
            let contour = [(AfterA2(0.0), 0.0), (AfterA2(0.025), 1.0), (Diastole(0.4), 0.4), (end, 0.0)];
            vec![murmur([160.0, 520.0], &contour, -19.0, DOWN_THE_STERNUM)]
        }
        Condition::MitralStenosis => {
            let snap_s = variation.within(0.07, 0.095);
            let contour = [
                (AfterA2(snap_s + 0.02), 0.0),
                (AfterA2(snap_s + 0.06), 0.9),
                (Diastole(0.68), 0.35),
                (BeforeNextS1(0.04), 1.0),
                (BeforeNextS1(0.0), 0.0),
            ];
            vec![
                thump(Part::Snap, AfterA2(snap_s), SHARP, -7.0, FROM_APEX),
                murmur([40.0, 120.0], &contour, -13.0, AT_APEX),
            ]
        }
        Condition::MitralRegurgitation => vec![murmur([110.0, 400.0], &whole_systole, -13.0, APEX_TO_ARMPIT)],
        Condition::MitralProlapse => {
            let click = variation.within(0.38, 0.48);
            let contour = [(Systole(click + 0.04), 0.0), (Systole(0.85), 1.0), (AfterA2(0.005), 0.0)];
            vec![
                thump(Part::Click, Systole(click), SHARP, -5.0, FROM_APEX),
                murmur([110.0, 380.0], &contour, -16.0, APEX_TO_ARMPIT),
            ]
        }
        Condition::SeptalDefect => vec![murmur([80.0, 330.0], &whole_systole, -10.0, FROM_LOWER_STERNUM)],
        Condition::PatentDuctus => {
            let contour = [(AfterS1(0.0), 0.15), (AfterA2(0.0), 1.0), (Diastole(0.5), 0.35), (BeforeNextS1(0.0), 0.15)];
            vec![murmur([80.0, 330.0], &contour, -13.0, BELOW_COLLARBONE)]
        }
    }
}
