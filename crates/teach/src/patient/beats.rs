//! When the virtual patient's beats and breaths come. They make a loop without a seam.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::{Condition, Patient, sources::Moment};
use crate::{
    dsp::noise::Draw,
    heart::{
        Interval,
        simulate::{
            Cycle, Rhythm, Timing,
            ecg::{Excitation, Origin},
        },
    },
};

const LOOP_S: f64 = 12.0;
const BREATHS: f64 = 3.0;
/// From the R peak to the peak of S1.
const R_TO_S1_S: f64 = 0.07;
/// The first S1 comes this late, which leaves room for its P wave.
const FIRST_S1_S: f64 = 0.3;

/// The peaks of one beat's sounds.
#[derive(Clone, Copy)]
pub struct Beat {
    pub s1_s: f64,
    pub a2_s: f64,
    pub p2_s: f64,
    pub next_s1_s: f64,
    pub origin: Origin,
    /// S1 against its usual loudness.
    pub s1_db: f32,
}

impl Beat {
    pub fn time_of(&self, moment: Moment) -> f64 {
        match moment {
            Moment::AfterS1(seconds) => self.s1_s + seconds,
            Moment::AfterA2(seconds) => self.a2_s + seconds,
            Moment::BeforeNextS1(seconds) => self.next_s1_s - seconds,
            Moment::Systole(share) => Interval::new(self.s1_s, self.a2_s).at(share),
            Moment::Diastole(share) => Interval::new(self.a2_s, self.next_s1_s).at(share),
            Moment::P2 => self.p2_s,
        }
    }

    pub fn excitation(&self) -> Excitation {
        Excitation { r_s: self.s1_s - R_TO_S1_S, end_s: self.a2_s, origin: self.origin }
    }
}

/// How full the lungs are, from 0 to 1, at this share of the way through the loop.
pub fn inhaled(progress: f64) -> f64 {
    0.5 - 0.5 * (TAU * BREATHS * progress).cos()
}

/// Air flowing in is positive.
pub fn airflow(progress: f64) -> f64 {
    (TAU * BREATHS * progress).sin()
}

/// The beats, and the length of their loop. `split_s` is that of S2, with the breath out and fully in.
pub fn lay_out(patient: &Patient, [least_split_s, most_split_s]: [f64; 2], rng: &mut Rng) -> (Vec<Beat>, f64) {
    let usual_s = 60.0 / f64::from(patient.bpm);
    let cycles = cycles(patient, (LOOP_S / usual_s).round() as usize, rng);
    let length_s: f64 = cycles.iter().map(|cycle| usual_s * f64::from(cycle.stretch)).sum();
    let mut beats = Vec::new();
    let mut s1_s = FIRST_S1_S;
    let mut is_premature = false;
    for cycle in cycles {
        let cycle_s = usual_s * f64::from(cycle.stretch);
        let (origin, s1_db, filled_s) = match patient.condition {
            Condition::IrregularRhythm => (Origin::Fibrillation, rng.between(-6.0, 3.0), cycle_s.min(usual_s)),
            // It has had less time to fill, and empties sooner.
            _ if is_premature => (Origin::Ventricle, 2.0, 0.7 * usual_s),
            _ => (Origin::Sinus, 0.0, usual_s),
        };
        let [s1_length_s, systole_s, ..] = Timing::of_cycle(filled_s).durations();
        let a2_s = s1_s + s1_length_s + systole_s;
        let split_s =
            least_split_s + (most_split_s - least_split_s) * patient.breathing.depth() * inhaled(a2_s / length_s);
        beats.push(Beat { s1_s, a2_s, p2_s: a2_s + split_s, next_s1_s: s1_s + cycle_s, origin, s1_db });
        s1_s += cycle_s;
        is_premature = cycle.ends_early;
    }
    (beats, length_s)
}

fn cycles(patient: &Patient, count: usize, rng: &mut Rng) -> Vec<Cycle> {
    /// With deep breaths, the intervals swing by this share.
    const SWING: f64 = 0.04;
    if patient.condition == Condition::IrregularRhythm {
        return Rhythm::Irregular { scatter: 0.26 }.cycles(count, 60.0 / patient.bpm, rng);
    }
    // The heart quickens as the lungs fill.
    let stretch =
        |index: usize| 1.0 + SWING * patient.breathing.depth() * (1.0 - 2.0 * inhaled(index as f64 / count as f64));
    let mut cycles: Vec<Cycle> =
        (0..count).map(|index| Cycle { stretch: stretch(index) as f32, ends_early: false }).collect();
    if patient.condition == Condition::PrematureBeats {
        let early = rng.between(0.62, 0.7);
        let mut index = rng.usize(2..4);
        while index + 1 < count {
            cycles[index] = Cycle { stretch: early, ends_early: true };
            // The pause ends where the regular beat after next was due.
            cycles[index + 1].stretch = 2.0 - early;
            index += rng.usize(5..8);
        }
    }
    cycles
}
