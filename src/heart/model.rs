//! A model: the segmenter's network and a cascade of forests, each of which answers one question.

use serde::{Deserialize, Serialize};

use super::{Finding, features::Feature};
use crate::{dsp::stats, forest::Forest, net::Network};

/// Stored by position: add new ones at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Question {
    Artifact,
    SystolicMurmur,
    DiastolicMurmur,
    PrematureBeat,
    ExtraSound,
    Abnormal,
    /// A murmur in either phase.
    Murmur,
    /// A heartbeat, but too unclear to rule a murmur out.
    PoorSignal,
}

impl Question {
    pub fn finding(self) -> Finding {
        match self {
            Self::Artifact | Self::PoorSignal => Finding::Artifact,
            Self::SystolicMurmur | Self::DiastolicMurmur | Self::Murmur => Finding::Murmur,
            Self::PrematureBeat => Finding::Extrasystole,
            Self::ExtraSound => Finding::ExtraSound,
            Self::Abnormal => Finding::Abnormal,
        }
    }

    pub fn subject(self) -> &'static str {
        [
            "artifact",
            "systolic murmur",
            "diastolic murmur",
            "premature beat",
            "extra heart sound",
            "abnormal sound",
            "murmur",
            "poor signal",
        ][self as usize]
    }

    /// How much each segment counts towards the recording's score. The weights sum to 1.
    /// `usable` is each segment's probability of being a heartbeat.
    pub fn pooling(self, scores: &[f32], usable: &[f32]) -> Vec<f32> {
        let count = scores.len();
        let trust: Vec<f32> = usable.iter().map(|p| p * p + 1e-4).collect();
        let first_by = |key: &dyn Fn(usize) -> f32, keep: usize| {
            let mut order: Vec<usize> = (0..count).collect();
            order.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
            let mut weights = vec![0.0; count];
            order.iter().take(keep).for_each(|&i| weights[i] = 1.0);
            weights
        };
        let weights = match self {
            // A recording can be judged if a fair part of it is clear.
            Self::Artifact => first_by(&|i| scores[i], count.div_ceil(2).min(4).max(count / 10)),
            // One premature beat is enough in a short recording, but not in an hour.
            Self::PrematureBeat => first_by(&|i| -scores[i] * usable[i], count.div_ceil(20)),
            // A stretch of murmur counts however much normal sound surrounds it.
            _ if matches!(self.finding(), Finding::Murmur | Finding::Abnormal) => {
                in_telling_stretch(scores, trust, STRETCH / 4)
            }
            _ => in_telling_stretch(scores, trust, usize::MAX),
        };
        let total: f32 = weights.iter().sum();
        weights.iter().map(|weight| weight / total).collect()
    }
}

/// In segments.
const STRETCH: usize = 12;

/// Keeps the weights of one stretch with a high mean, so that a long recording that moves between sites does not
/// average its murmur away. The highest tenth of the stretches are passed over, but no more than `most_passed`.
fn in_telling_stretch(scores: &[f32], mut weights: Vec<f32>, most_passed: usize) -> Vec<f32> {
    if scores.len() <= STRETCH {
        return weights;
    }
    let weight_of = |start: usize| weights[start..start + STRETCH].iter().sum::<f32>();
    let starts = 0..=scores.len() - STRETCH;
    let enough = 0.5 * starts.clone().map(weight_of).fold(0.0, f32::max);
    let mean_of =
        |start: usize| (start..start + STRETCH).map(|i| scores[i] * weights[i]).sum::<f32>() / weight_of(start);
    let mut stretches: Vec<(f32, usize)> =
        starts.filter(|&start| weight_of(start) >= enough).map(|start| (mean_of(start), start)).collect();
    stretches.sort_by(|a, b| b.0.total_cmp(&a.0));
    let start = stretches[(stretches.len() / 10).min(most_passed)].1;
    weights[..start].fill(0.0);
    weights[start + STRETCH..].fill(0.0);
    weights
}

pub fn pooled(scores: &[f32], weights: &[f32]) -> f32 {
    scores.iter().zip(weights).map(|(score, weight)| score * weight).sum()
}

/// The trade between missed murmurs and false alarms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum OperatingPoint {
    /// Misses the fewest murmurs, with more false alarms
    Screening,
    /// Weighs missed murmurs against false alarms
    #[default]
    Balanced,
    /// Raises the fewest false alarms, and misses more faint murmurs
    Specific,
}

impl OperatingPoint {
    pub const ALL: [Self; 3] = [Self::Screening, Self::Balanced, Self::Specific];

    pub fn id(self) -> &'static str {
        ["screening", "balanced", "specific"][self as usize]
    }
}

/// Platt scaling: a straight line in log odds from a forest's score to a probability.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Calibration {
    pub slope: f32,
    pub intercept: f32,
}

impl Calibration {
    pub const NONE: Self = Self { slope: 1.0, intercept: 0.0 };

    pub fn log_odds(score: f32) -> f32 {
        ((score + 0.005) / (1.005 - score)).ln()
    }

    pub fn probability(self, score: f32) -> f32 {
        stats::sigmoid(self.slope * Self::log_odds(score) + self.intercept)
    }
}

#[derive(Clone, Debug)]
pub struct Stage {
    pub question: Question,
    pub features: Vec<&'static Feature>,
    /// Each feature's 5th and 95th percentile in the normal training recordings.
    pub normal_ranges: Vec<[f32; 2]>,
    pub forest: Forest,
    pub calibration: Calibration,
    /// The probability from which the answer is yes, for each operating point.
    pub thresholds: [f32; 3],
}

impl Stage {
    /// In a flat model, how likely its finding must be against normal. As in a cascade, artifacts do not depend on `point`.
    fn odds_needed(&self, point: OperatingPoint) -> f32 {
        let threshold = self.thresholds[point as usize];
        if self.question == Question::Artifact { 1.0 } else { threshold / (1.0 - threshold) }
    }

    pub fn says_yes(&self, score: f32, point: OperatingPoint) -> bool {
        self.calibration.probability(score) >= self.thresholds[point as usize]
    }
}

#[derive(Clone, Debug)]
pub struct Model {
    /// A bundled model's name, or the path that it was loaded from.
    pub name: String,
    /// The file's checksum, which tells two models of one name apart.
    pub checksum: u32,
    pub description: String,
    pub segment_s: f64,
    /// A flat model takes the likeliest answer; a cascade takes the first yes.
    pub is_flat: bool,
    pub network: Network,
    pub stages: Vec<Stage>,
}

/// The probability of each stage's finding, and of none of them. Together they sum to 1.
pub fn combine(answers: &[f32], is_flat: bool) -> (Vec<f32>, f32) {
    let (total, mut rest) = (answers.iter().sum::<f32>().max(1.0), 1.0f32);
    let share = |answer: &f32| {
        let share = if is_flat { answer / total } else { rest * answer };
        rest = (rest - share).max(0.0);
        share
    };
    (answers.iter().map(share).collect(), rest)
}

/// A finding with the probabilities behind it.
#[derive(Clone, Debug, PartialEq)]
pub struct Verdict {
    pub finding: Finding,
    /// Sums to 1.
    pub probabilities: Vec<(Finding, f32)>,
    /// Each stage's probability for a yes.
    pub answers: Vec<f32>,
    /// Index of the stage that decided; `None` if no forest was asked.
    pub stage: Option<usize>,
}

impl Verdict {
    /// The probability of the finding itself.
    pub fn percent(&self) -> String {
        crate::text::percent(self.probability(self.finding))
    }

    pub fn probability(&self, finding: Finding) -> f32 {
        self.probabilities.iter().find(|(other, _)| *other == finding).map_or(0.0, |&(_, p)| p)
    }
}

impl Model {
    pub fn version(&self) -> String {
        format!("{} ({:08x})", crate::files::name_of(self.name.as_ref()), self.checksum)
    }

    pub fn stage_for(&self, question: Question) -> Option<usize> {
        self.stages.iter().position(|stage| stage.question == question)
    }

    fn verdict_from(&self, finding: Finding, stage: Option<usize>, probability: impl Fn(Finding) -> f32) -> Verdict {
        let can_say = |finding: &Finding| {
            matches!(finding, Finding::Normal | Finding::Artifact)
                || self.stages.iter().any(|stage| stage.question.finding() == *finding)
        };
        Verdict {
            finding,
            stage,
            answers: Vec::new(),
            probabilities: Finding::ALL
                .into_iter()
                .filter(can_say)
                .map(|finding| (finding, probability(finding)))
                .collect(),
        }
    }

    /// For audio in which there is nothing to ask a forest about.
    pub fn unjudgeable(&self) -> Verdict {
        self.verdict_from(Finding::Artifact, None, |finding| f32::from(finding == Finding::Artifact))
    }

    /// Combines the stages' raw `scores`.
    pub fn verdict(&self, scores: &[f32], point: OperatingPoint) -> Verdict {
        let answers: Vec<f32> =
            self.stages.iter().zip(scores).map(|(stage, &score)| stage.calibration.probability(score)).collect();
        let finding_of = |stage: usize| self.stages[stage].question.finding();
        let (of_stages, rest) = combine(&answers, self.is_flat);
        let mut shares = [0.0; Finding::ALL.len()];
        of_stages.iter().enumerate().for_each(|(stage, share)| shares[finding_of(stage) as usize] += share);
        shares[Finding::Normal as usize] = rest;

        let is_yes = |&stage: &usize| match self.is_flat {
            true => {
                of_stages[stage] >= rest * self.stages[stage].odds_needed(point)
                    && answers.iter().all(|&other| other <= answers[stage])
            }
            false => self.stages[stage].says_yes(scores[stage], point),
        };
        let first_yes = (0..answers.len()).find(is_yes);
        let finding = first_yes.map_or(Finding::Normal, finding_of);
        // Of two forests for one finding the surer one explains it; "normal" is explained by the first for disease.
        let surest = (0..answers.len())
            .filter(is_yes)
            .take_while(|&stage| finding_of(stage) == finding)
            .max_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        let stage = surest.or((0..answers.len()).find(|&stage| finding_of(stage) != Finding::Artifact)).unwrap_or(0);
        Verdict { answers, ..self.verdict_from(finding, Some(stage), |finding| shares[finding as usize]) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heart::model_file;

    #[test]
    fn half_a_minute_of_murmur_decides_an_hour() {
        for start in [0, 600, 1190] {
            let mut scores = vec![0.1; 1200];
            scores[start..start + 10].fill(0.9);
            let score = pooled(&scores, &Question::SystolicMurmur.pooling(&scores, &[1.0; 1200]));
            assert!(score > 0.5, "from segment {start}: {score}");
        }
    }

    #[test]
    fn a_flat_model_follows_the_operating_point() {
        let mut model = Model { is_flat: true, ..model_file::load(model_file::DEFAULT).unwrap() };
        model.stages.retain(|stage| stage.question == Question::SystolicMurmur);
        (model.stages[0].calibration, model.stages[0].thresholds) = (Calibration::NONE, [0.3, 0.5, 0.7]);
        let is_murmur =
            |score: f32| OperatingPoint::ALL.map(|point| model.verdict(&[score], point).finding == Finding::Murmur);
        assert_eq!([is_murmur(0.4), is_murmur(0.6)], [[true, false, false], [true, true, false]]);
    }
}
