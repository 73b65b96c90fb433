//! How the scores of segments become the score of a recording.

/// The length of a stretch, in segments.
const STRETCH: usize = 12;
/// Every segment has at least this weight, so that the weights never sum to 0.
const LEAST_TRUST: f32 = 1e-4;
/// A stretch is left out if it has less than this share of the weight of the weightiest.
const LEAST_STRETCH_WEIGHT: f32 = 0.5;

/// Which segments count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pooling {
    /// The lowest scores: a recording can be judged if a fair part of it is clear.
    Clearest,
    /// The highest scores: one premature beat is enough in a short recording, but not in an hour.
    Worst,
    /// A stretch that scores high counts, however much normal sound surrounds it.
    AnyStretch,
    /// A stretch counts if a tenth of the recording scores as high.
    HighStretch,
    /// All, each as far as it is a heartbeat.
    Mean,
}

impl Pooling {
    /// How much each segment counts. The weights sum to 1. `usable` is each segment's probability of being a heartbeat.
    pub fn weights(self, scores: &[f32], usable: &[f32]) -> Vec<f32> {
        let count = scores.len();
        let trust: Vec<f32> = usable.iter().map(|p| p * p + LEAST_TRUST).collect();
        let weights = match self {
            Self::Clearest => {
                // Half of a short recording, four segments of a longer one, and a tenth of a long one.
                let keep = count.div_ceil(2).min(4).max(count / 10);
                first_by(count, |i| scores[i], keep)
            }
            Self::Worst => {
                let one_in_twenty = count.div_ceil(20);
                first_by(count, |i| -scores[i] * usable[i], one_in_twenty)
            }
            Self::AnyStretch => in_telling_stretch(scores, trust, STRETCH / 4),
            Self::HighStretch => in_telling_stretch(scores, trust, usize::MAX),
            Self::Mean => trust,
        };
        let total: f32 = weights.iter().sum();
        weights.iter().map(|weight| weight / total).collect()
    }
}

/// A weight of 1 for the `keep` segments with the lowest `key`.
fn first_by(count: usize, key: impl Fn(usize) -> f32, keep: usize) -> Vec<f32> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
    let mut weights = vec![0.0; count];
    for &index in order.iter().take(keep) {
        weights[index] = 1.0;
    }
    weights
}

/// Keeps the weights of one stretch with a high mean, so that a long recording that moves between sites does not
/// average its murmur away. The highest tenth of the stretches are passed over, but no more than `most_passed`.
fn in_telling_stretch(scores: &[f32], mut weights: Vec<f32>, most_passed: usize) -> Vec<f32> {
    if scores.len() <= STRETCH {
        return weights;
    }
    let weight_of = |start: usize| weights[start..start + STRETCH].iter().sum::<f32>();
    let starts = 0..=scores.len() - STRETCH;
    let enough = LEAST_STRETCH_WEIGHT * starts.clone().map(weight_of).fold(0.0, f32::max);
    let mean_of =
        |start: usize| (start..start + STRETCH).map(|i| scores[i] * weights[i]).sum::<f32>() / weight_of(start);
    let mut stretches: Vec<(f32, usize)> =
        starts.filter(|&start| weight_of(start) >= enough).map(|start| (mean_of(start), start)).collect();
    stretches.sort_by(|a, b| b.0.total_cmp(&a.0));
    let passed = (stretches.len() / 10).min(most_passed);
    let (_, start) = stretches[passed];
    weights[..start].fill(0.0);
    weights[start + STRETCH..].fill(0.0);
    weights
}

pub fn pooled(scores: &[f32], weights: &[f32]) -> f32 {
    scores.iter().zip(weights).map(|(score, weight)| score * weight).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heart::question::Question;

    #[test]
    fn half_a_minute_of_murmur_decides_an_hour() {
        for start in [0, 600, 1190] {
            let mut scores = vec![0.1; 1200];
            scores[start..start + 10].fill(0.9);
            let score = pooled(&scores, &Question::SystolicMurmur.pooling().weights(&scores, &[1.0; 1200]));
            assert!(score > 0.5, "from segment {start}: {score}");
        }
    }
}
