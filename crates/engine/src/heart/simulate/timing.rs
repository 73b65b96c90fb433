//! How long the parts of one beat last.

use std::f64::consts::TAU;

/// The usual durations in a cycle of a given length.
pub struct Timing {
    cycle_s: f64,
    s1_s: f64,
    s2_onset_s: f64,
    s2_s: f64,
}

impl Timing {
    // In a cycle of one second.
    const S1_S: f64 = 0.125;
    const S2_ONSET_S: f64 = 0.335;
    const S2_S: f64 = 0.1;

    pub fn of_cycle(cycle_s: f64) -> Self {
        /// The sounds' lengths go with this power of the cycle's.
        const SOUND_EXPONENT: f64 = 0.35;
        // Beyond these lengths of the cycle, the sounds and systole stop growing.
        const SOUNDS_GROW_TO_S: f64 = 1.1;
        const SYSTOLE_GROWS_TO_S: f64 = 1.5;
        /// S2 starts within this share of the cycle.
        const LATEST_S2: f64 = 0.54;
        let sound_scale = cycle_s.min(SOUNDS_GROW_TO_S).powf(SOUND_EXPONENT);
        // Systole shortens far less than diastole as the rate rises.
        let systole_scale = cycle_s.min(SYSTOLE_GROWS_TO_S).sqrt();
        Self {
            cycle_s,
            s1_s: Self::S1_S * sound_scale,
            s2_onset_s: (Self::S2_ONSET_S * systole_scale).min(LATEST_S2 * cycle_s),
            s2_s: Self::S2_S * sound_scale,
        }
    }

    /// Of S1, systole, S2 and diastole.
    pub fn durations(&self) -> [f64; 4] {
        const SHORTEST_DIASTOLE_S: f64 = 0.03;
        let diastole_s = (self.cycle_s - self.s2_onset_s - self.s2_s).max(SHORTEST_DIASTOLE_S);
        [self.s1_s, self.s2_onset_s - self.s1_s, self.s2_s, diastole_s]
    }
}

/// How long the pulmonary part of S2 comes after the aortic one, on breathing out and on breathing in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Split {
    pub least_s: f64,
    pub most_s: f64,
    /// The pulmonary part against the aortic one.
    pub second_db: f32,
}

impl Split {
    /// Parts closer than this are heard as one sound.
    pub const AUDIBLE_S: f64 = 0.03;
    /// The usual level of a sound's second part against its first.
    const SECOND_DB: f32 = -4.0;

    pub const fn fixed(gap_s: f64) -> Self {
        Self { least_s: gap_s, most_s: gap_s, second_db: Self::SECOND_DB }
    }

    pub fn at(self, time_s: f64) -> f64 {
        const BREATH_S: f64 = 4.3;
        // A cosine that is cut off, so that the gap rests at each of its ends.
        let inhaled = (0.5 - 0.8 * (TAU * time_s / BREATH_S).cos()).clamp(0.0, 1.0);
        self.least_s + inhaled * (self.most_s - self.least_s)
    }
}
