//! When the beats of a simulated heart come.

use std::f32::consts::TAU;

use fastrand::Rng;

use crate::dsp::noise::Draw;

/// The time from one beat to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cycle {
    /// Its length against the usual one.
    pub stretch: f32,
    /// Whether the beat that ends it is premature.
    pub ends_early: bool,
}

impl Cycle {
    fn on_time(stretch: f32) -> Self {
        Self { stretch, ends_early: false }
    }
}

/// How the intervals differ from one another. Sizes are fractions of the usual interval.
#[derive(Clone, Debug, PartialEq)]
pub enum Rhythm {
    /// A healthy rhythm, which quickens and slows by `swing` with each breath.
    Sinus { swing: f32, breath_s: f32, scatter: f32 },
    /// A `share` of the beats come early.
    Premature { share: f32 },
    /// Each interval is independent of the last.
    Irregular { scatter: f32 },
    /// Intervals from a real heart. They repeat if the sound outlasts them.
    Recorded(Vec<Cycle>),
}

impl Rhythm {
    pub const STEADY: Self = Self::Sinus { swing: 0.02, breath_s: 4.0, scatter: 0.01 };

    /// `count` cycles of a heart whose usual interval is `usual_s`.
    pub fn cycles(&self, count: usize, usual_s: f32, rng: &mut Rng) -> Vec<Cycle> {
        match self {
            Self::Sinus { swing, breath_s, scatter } => {
                let mut breath = TAU * rng.f32();
                let mut cycles = Vec::new();
                for _ in 0..count {
                    let stretch = 1.0 + swing * breath.sin() + scatter * rng.normal();
                    let breath_pace = rng.between(0.85, 1.15);
                    breath += TAU * stretch * usual_s / breath_s * breath_pace;
                    cycles.push(Cycle::on_time(stretch));
                }
                cycles
            }
            Self::Premature { share } => with_premature_beats(Self::STEADY.cycles(count, usual_s, rng), *share, rng),
            Self::Irregular { scatter } => {
                const SHORTEST: f32 = 0.6;
                const LONGEST: f32 = 1.8;
                (0..count).map(|_| Cycle::on_time((scatter * rng.normal()).exp().clamp(SHORTEST, LONGEST))).collect()
            }
            Self::Recorded(cycles) => cycles.iter().copied().cycle().take(count).collect(),
        }
    }
}

fn with_premature_beats(mut cycles: Vec<Cycle>, share: f32, rng: &mut Rng) -> Vec<Cycle> {
    // One focus fires at much the same moment each time. The pause makes up for part of that, or all.
    let usual_stretch = rng.between(0.58, 0.74);
    let compensation = rng.between(0.3, 1.0);
    // Grows with each beat. When it reaches 1, the next comes early.
    let mut due = rng.between(0.3, 0.6);
    for index in 1..cycles.len() {
        due += share * rng.between(0.7, 1.3);
        let before = cycles[index - 1];
        if before.ends_early {
            cycles[index].stretch = 1.0 + compensation * (1.0 - before.stretch);
        } else if due >= 1.0 {
            due -= 1.0;
            cycles[index] = Cycle { stretch: usual_stretch + 0.02 * rng.normal(), ends_early: true };
        }
    }
    cycles
}
