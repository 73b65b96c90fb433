//! For each question: what its forest sees, how large it is, and what its errors cost.

use crate::heart::{
    features::{self, Feature, Group},
    model::Stage,
    peaks::Place,
    question::Question,
};

/// The questions of a model of specific findings, in order of precedence. A murmur that can be heard through a poor
/// signal is still a murmur, and a rhythm needs no murmur band, so each refusal comes after those.
pub const SPECIFIC: [Question; 11] = [
    Question::Artifact,
    Question::SystolicMurmur,
    Question::DiastolicMurmur,
    Question::PoorSignal,
    Question::IrregularRhythm,
    Question::PrematureBeat,
    Question::S3,
    Question::S4,
    Question::Click,
    Question::BandMissing,
    Question::SplitS2,
];
/// The questions of a model of normal against abnormal.
pub const GENERAL: [Question; 3] = [Question::Artifact, Question::Abnormal, Question::BandMissing];

/// How one forest is made.
pub struct Plan {
    /// The features that it sees.
    groups: &'static [Group],
    pub trees: usize,
    /// The features tried at each split, against the square root of all. Few of them matter to a narrow question.
    pub breadth: f32,
    /// For screening, balanced and specific, the cost of missing every case against that of an alarm on every healthy recording.
    pub miss_costs: [f32; 3],
    /// The same for calling a finding clear.
    pub clear_miss_cost: f32,
    /// No lower probability is clear, whatever the costs say.
    pub least_clear: f32,
    /// How common a yes is taken to be when simulated cases calibrate the forest.
    pub prevalence: f32,
}

/// For a finding with few real cases. It is missed more cheaply than a common one, or most of its alarms would be
/// false. Its probabilities rest on simulation, so it must be surer to be clear.
const RARE: Plan = Plan {
    groups: &[],
    trees: 48,
    breadth: 2.0,
    miss_costs: [0.3, 0.12, 0.06],
    clear_miss_cost: 0.03,
    least_clear: 0.75,
    prevalence: 0.02,
};

/// For a finding with enough real cases to calibrate it.
const COMMON: Plan = Plan { trees: 160, breadth: 1.0, clear_miss_cost: 0.25, least_clear: Stage::LEAST_CLEAR, ..RARE };

impl Plan {
    /// A table of presets. The fields of [`Plan`] say what its numbers mean.
    pub fn of(question: Question) -> Self {
        use Group::*;
        match question {
            Question::Artifact => Self {
                groups: &[Quality, Timing, Sounds, Spectrum, Waveform],
                trees: 80,
                breadth: 1.0,
                miss_costs: [0.5; 3],
                ..RARE
            },
            Question::PoorSignal => Self {
                groups: &[Quality, Timing, Sounds, Systole],
                breadth: 1.0,
                miss_costs: [0.2, 0.065, 0.04],
                ..RARE
            },
            Question::BandMissing => Self { groups: &[Sounds, Spectrum], trees: 24, miss_costs: [0.04; 3], ..RARE },
            Question::SystolicMurmur | Question::Murmur => Self {
                groups: &[Systole, SystolicFlank, Peak(Place::Click), Sounds, Timing, Quality],
                miss_costs: [4.5, 1.6, 0.25],
                ..COMMON
            },
            Question::DiastolicMurmur => Self {
                groups: &[Diastole, DiastolicFlank, Sounds, Timing],
                trees: 80,
                miss_costs: [0.6, 0.35, 0.1],
                least_clear: Stage::LEAST_CLEAR,
                ..RARE
            },
            Question::Abnormal | Question::OwnClass => Self {
                groups: &[Systole, Diastole, Sounds, Timing, Quality, Spectrum, FineSpectrum],
                miss_costs: [3.0, 1.0, 0.3],
                ..COMMON
            },
            Question::IrregularRhythm => Self { groups: &[Irregularity], miss_costs: [0.2, 0.06, 0.04], ..RARE },
            Question::PrematureBeat => Self { groups: &[Rhythm, Irregularity], miss_costs: [0.5, 0.25, 0.1], ..RARE },
            Question::ExtraSound => Self { groups: &[Gallop], ..RARE },
            Question::S3 => Self { groups: &[Peak(Place::S3), Peak(Place::Snap), DiastolicFlank], ..RARE },
            Question::S4 => Self { groups: &[Peak(Place::S4), DiastolicFlank], ..RARE },
            Question::Click => Self { groups: &[Peak(Place::Click), Peak(Place::Snap), MovingSplit], ..RARE },
            Question::SplitS2 => Self {
                groups: &[Peak(Place::Split), Peak(Place::Snap), MovingSplit],
                trees: 32,
                miss_costs: [0.4, 0.22, 0.1],
                prevalence: 0.1,
                ..RARE
            },
        }
    }

    pub fn features(&self) -> Vec<&'static Feature> {
        features::in_groups(self.groups)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heart::Finding;

    #[test]
    fn training_asks_about_every_finding() {
        for &finding in Finding::ALL {
            let question = Question::about(finding);
            assert!(SPECIFIC.contains(&question) || GENERAL.contains(&question), "{finding:?}");
            assert_eq!(question.findings(), [finding]);
        }
    }
}
