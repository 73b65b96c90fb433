//! Measures of a classifier that hold for any classes.

use serde::{Deserialize, Serialize};

/// The share of the flags that are true, or 0 if there are none.
pub fn share(flags: impl IntoIterator<Item = bool>) -> f64 {
    let mut yes = 0.0;
    let mut all = 0.0;
    for flag in flags {
        all += 1.0;
        if flag {
            yes += 1.0;
        }
    }
    ratio(yes, all)
}

fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

/// The false-positive and true-positive rates at one threshold.
#[derive(Clone, Copy, Debug)]
pub struct RocPoint {
    pub false_rate: f64,
    pub true_rate: f64,
}

impl RocPoint {
    /// Across and up.
    pub fn in_percent(&self) -> [f64; 2] {
        [100.0 * self.false_rate, 100.0 * self.true_rate]
    }
}

/// A ROC curve, from calling nothing positive to calling everything so.
#[derive(Clone, Debug)]
pub struct Roc(pub Vec<RocPoint>);

impl Roc {
    pub fn new(positives: &[f32], negatives: &[f32]) -> Self {
        let mut scored: Vec<(f32, bool)> =
            positives.iter().map(|&s| (s, true)).chain(negatives.iter().map(|&s| (s, false))).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut points = vec![RocPoint { false_rate: 0.0, true_rate: 0.0 }];
        let mut true_calls = 0;
        let mut false_calls = 0;
        for tie in scored.chunk_by(|a, b| a.0 == b.0) {
            let tied_positives = tie.iter().filter(|&&(_, positive)| positive).count();
            true_calls += tied_positives;
            false_calls += tie.len() - tied_positives;
            points.push(RocPoint {
                false_rate: ratio(false_calls as f64, negatives.len() as f64),
                true_rate: ratio(true_calls as f64, positives.len() as f64),
            });
        }
        Self(points)
    }

    pub fn auc(&self) -> f64 {
        self.0
            .windows(2)
            .map(|pair| (pair[1].false_rate - pair[0].false_rate) * (pair[0].true_rate + pair[1].true_rate) / 2.0)
            .sum()
    }

    pub fn true_rate_at(&self, false_rate: f64) -> f64 {
        self.0.iter().rfind(|point| point.false_rate <= false_rate).map_or(0.0, |point| point.true_rate)
    }
}

/// The mean gap between stated probability and observed frequency, over bins of equal width.
pub fn calibration_error(positives: &[f32], negatives: &[f32]) -> f64 {
    const BINS: usize = 10;
    let mut gaps = [0.0; BINS];
    for (side, truth) in [(positives, 1.0), (negatives, 0.0)] {
        for &probability in side {
            let bin = ((probability * BINS as f32) as usize).min(BINS - 1);
            gaps[bin] += f64::from(probability) - truth;
        }
    }
    ratio(gaps.iter().map(|gap| gap.abs()).sum(), (positives.len() + negatives.len()) as f64)
}

/// Counts by true class, then by the class called. Averages run over the classes that truly occur.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Confusion(pub Vec<Vec<usize>>);

impl Confusion {
    pub fn new(classes: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut counts = vec![vec![0; classes]; classes];
        for (truth, call) in pairs {
            counts[truth][call] += 1;
        }
        Self(counts)
    }

    pub fn truths(&self, class: usize) -> f64 {
        self.0[class].iter().sum::<usize>() as f64
    }

    fn calls(&self, class: usize) -> f64 {
        self.0.iter().map(|row| row[class]).sum::<usize>() as f64
    }

    fn hits(&self, class: usize) -> f64 {
        self.0[class][class] as f64
    }

    fn sum(&self, of: impl Fn(usize) -> f64) -> f64 {
        (0..self.0.len()).map(of).sum()
    }

    fn mean(&self, of: impl Fn(usize) -> f64) -> f64 {
        let values: Vec<f64> = (0..self.0.len()).filter(|&class| self.truths(class) > 0.0).map(of).collect();
        ratio(values.iter().sum(), values.len() as f64)
    }

    pub fn precision(&self, class: usize) -> f64 {
        ratio(self.hits(class), self.calls(class))
    }

    pub fn recall(&self, class: usize) -> f64 {
        ratio(self.hits(class), self.truths(class))
    }

    /// Of `class` against the rest.
    pub fn false_rate(&self, class: usize) -> f64 {
        ratio(self.calls(class) - self.hits(class), self.sum(|other| self.truths(other)) - self.truths(class))
    }

    pub fn accuracy(&self) -> f64 {
        ratio(self.sum(|class| self.hits(class)), self.sum(|class| self.truths(class)))
    }

    /// The mean recall; for two classes, the mean of sensitivity and specificity.
    pub fn macc(&self) -> f64 {
        self.mean(|class| self.recall(class))
    }

    /// Recall counts `beta` times as much as precision.
    pub fn macro_f(&self, beta: f64) -> f64 {
        self.mean(|class| {
            ratio((1.0 + beta * beta) * self.hits(class), beta * beta * self.truths(class) + self.calls(class))
        })
    }

    /// The F2 score of telling every other class from `normal`: a missed case counts four times a false alarm.
    pub fn f2_against(&self, normal: usize) -> f64 {
        let cases = self.sum(|class| self.truths(class)) - self.truths(normal);
        let missed = self.calls(normal) - self.hits(normal);
        let false_alarms = self.truths(normal) - self.hits(normal);
        let found = cases - missed;
        ratio(5.0 * found, 5.0 * found + 4.0 * missed + false_alarms)
    }

    /// Matthews' correlation coefficient.
    pub fn mcc(&self) -> f64 {
        let total = self.sum(|class| self.truths(class));
        let covariance =
            total * self.sum(|class| self.hits(class)) - self.sum(|class| self.truths(class) * self.calls(class));
        let variances = (total * total - self.sum(|class| self.truths(class).powi(2)))
            * (total * total - self.sum(|class| self.calls(class).powi(2)));
        ratio(covariance, variances.sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_near(actual: f64, expected: f64) {
        assert!((actual - expected).abs() < 1e-4, "{actual} is not {expected}");
    }

    /// The expected values are scikit-learn's.
    #[test]
    fn three_classes() {
        let confusion =
            Confusion::new(3, [0, 0, 0, 0, 0, 1, 1, 1, 2, 2].into_iter().zip([0, 0, 0, 1, 2, 1, 1, 0, 2, 1]));
        assert_near(confusion.accuracy(), 0.6);
        assert_near(confusion.macc(), 0.58889);
        assert_near(confusion.macro_f(1.0), 0.57937);
        assert_near(confusion.macro_f(2.0), 0.58333);
        assert_near(confusion.f2_against(0), 0.76923);
        assert_near(confusion.mcc(), 0.38100);
    }

    #[test]
    fn tied_scores_count_half() {
        let roc = Roc::new(&[0.9, 0.5, 0.3], &[0.5, 0.2, 0.1, 0.1]);
        assert_near(roc.auc(), 10.5 / 12.0);
        assert_near(roc.true_rate_at(0.2), 1.0 / 3.0);
    }

    #[test]
    fn calibration_error_is_zero_only_when_frequencies_match() {
        assert_near(calibration_error(&[0.25], &[0.25; 3]), 0.0);
        assert_near(calibration_error(&[0.95], &[0.95]), 0.45);
    }
}
