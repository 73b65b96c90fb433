//! Turns out-of-bag scores into probabilities and thresholds.

use crate::{
    dsp::stats,
    heart::{model::Calibration, question::Question},
};

/// Hearts and artifacts lie so far apart in training that the cheapest threshold hugs the hearts,
/// and would turn away those of an unfamiliar stethoscope.
const LEAST_ARTIFACT: f32 = 0.25;

#[derive(Clone, Copy)]
pub struct Scored {
    pub score: f32,
    pub positive: bool,
    pub weight: f32,
}

/// Logistic regression by Newton's method. A weak pull towards no change keeps it finite on separable scores.
pub fn fit(scored: &[Scored]) -> Calibration {
    const PULL: f64 = 1.0;
    let (mut slope, mut intercept) = (1.0f64, 0.0f64);
    for _ in 0..60 {
        let (mut gradient, mut curvature) = ([PULL * (slope - 1.0), PULL * intercept], [PULL, 0.0, PULL]);
        for point in scored {
            let (x, weight) = (f64::from(Calibration::log_odds(point.score)), f64::from(point.weight));
            let p = 1.0 / (1.0 + (-slope * x - intercept).exp());
            let (error, bend) = (weight * (p - f64::from(point.positive)), weight * p * (1.0 - p));
            gradient = [gradient[0] + error * x, gradient[1] + error];
            curvature = [curvature[0] + bend * x * x, curvature[1] + bend * x, curvature[2] + bend];
        }
        let determinant = curvature[0] * curvature[2] - curvature[1] * curvature[1];
        let step = [
            curvature[2] * gradient[0] - curvature[1] * gradient[1],
            curvature[0] * gradient[1] - curvature[1] * gradient[0],
        ]
        .map(|s| s / determinant);
        let damping = step[0].hypot(step[1]).max(1.0);
        (slope, intercept) = (slope - step[0] / damping, intercept - step[1] / damping);
    }
    Calibration { slope: slope.max(0.05) as f32, intercept: intercept as f32 }
}

/// The probability from which a yes costs least. `miss_cost` is that of missing every case, against a false alarm on
/// every healthy recording.
pub fn threshold(question: Question, miss_cost: f32, scored: &[Scored], calibration: Calibration) -> f32 {
    let class_weight = |positive: bool| {
        scored.iter().filter(|point| point.positive == positive).map(|point| point.weight).sum::<f32>()
    };
    let (positives, negatives) = (class_weight(true), class_weight(false));
    // Counting each recording with a soft edge keeps the choice from hanging on one or two of them.
    let cost = |threshold: f32| {
        let each = scored.iter().map(|point| {
            let called = stats::sigmoid((point.score - threshold) / 0.02);
            point.weight * if point.positive { miss_cost * (1.0 - called) / positives } else { called / negatives }
        });
        each.sum::<f32>()
    };
    let candidates = (8..190).map(|step| step as f32 / 200.0).map(|threshold| (cost(threshold), threshold));
    let score = candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.5, |(_, threshold)| threshold);
    let cheapest = calibration.probability(score);
    if question == Question::Artifact { cheapest.max(LEAST_ARTIFACT) } else { cheapest }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recovers_a_known_miscalibration_and_orders_the_operating_points() {
        let (truth, mut rng) = (Calibration { slope: 1.8, intercept: -1.0 }, fastrand::Rng::with_seed(1));
        let draw = |_| {
            let score = rng.f32();
            Scored { score, positive: rng.f32() < truth.probability(score), weight: 1.0 }
        };
        let scored: Vec<Scored> = (0..8000).map(draw).collect();
        let fitted = fit(&scored);
        assert!((fitted.slope - 1.8).abs() < 0.1 && (fitted.intercept + 1.0).abs() < 0.1, "{fitted:?}");
        let [screening, balanced, specific] =
            [4.5, 1.75, 0.2].map(|miss_cost| threshold(Question::SystolicMurmur, miss_cost, &scored, fitted));
        assert!(screening < balanced && balanced < specific);
    }
}
