//! Turns out-of-bag scores into probabilities and thresholds.

use std::ops::Range;

use crate::{
    dsp::stats,
    heart::{model::Calibration, question::Question},
};

/// Hearts and artifacts lie so far apart in training that the cheapest threshold hugs the hearts,
/// and would turn away those of an unfamiliar stethoscope.
const LEAST_ARTIFACT: f32 = 0.25;

/// An example's out-of-bag score, with its true answer.
#[derive(Clone, Copy)]
pub struct Scored {
    pub score: f32,
    pub positive: bool,
    pub weight: f32,
}

/// Platt scaling: logistic regression on the scores' log odds, by Newton's method.
pub fn fit(scored: &[Scored]) -> Calibration {
    const ITERATIONS: usize = 60;
    /// A longer step is shortened to this, because Newton's method can overshoot.
    const LONGEST_STEP: f64 = 1.0;
    /// A higher score must always mean a higher probability.
    const LEAST_SLOPE: f64 = 0.05;
    let mut slope = 1.0;
    let mut intercept = 0.0;
    for _ in 0..ITERATIONS {
        let [slope_step, intercept_step] = newton_step(scored, slope, intercept);
        let damping = (slope_step.hypot(intercept_step) / LONGEST_STEP).max(1.0);
        slope -= slope_step / damping;
        intercept -= intercept_step / damping;
    }
    Calibration { slope: slope.max(LEAST_SLOPE) as f32, intercept: intercept as f32 }
}

/// What to take from the slope and from the intercept.
fn newton_step(scored: &[Scored], slope: f64, intercept: f64) -> [f64; 2] {
    /// A weak pull towards no change keeps the fit finite on separable scores.
    const PULL: f64 = 1.0;
    let mut slope_gradient = PULL * (slope - 1.0);
    let mut intercept_gradient = PULL * intercept;
    let mut slope_curvature = PULL;
    let mut mixed_curvature = 0.0;
    let mut intercept_curvature = PULL;
    for point in scored {
        let x = f64::from(Calibration::log_odds(point.score));
        let weight = f64::from(point.weight);
        let truth = if point.positive { 1.0 } else { 0.0 };
        let p = 1.0 / (1.0 + (-slope * x - intercept).exp());
        let error = weight * (p - truth);
        let variance = weight * p * (1.0 - p);
        slope_gradient += error * x;
        intercept_gradient += error;
        slope_curvature += variance * x * x;
        mixed_curvature += variance * x;
        intercept_curvature += variance;
    }
    let determinant = slope_curvature * intercept_curvature - mixed_curvature * mixed_curvature;
    [
        (intercept_curvature * slope_gradient - mixed_curvature * intercept_gradient) / determinant,
        (slope_curvature * intercept_gradient - mixed_curvature * slope_gradient) / determinant,
    ]
}

/// The probability from which a yes costs least. `miss_cost` is that of missing every case, against a false alarm on
/// every healthy recording.
pub fn threshold(question: Question, miss_cost: f32, scored: &[Scored], calibration: Calibration) -> f32 {
    /// The scores that are tried, from 0.04 to just under 0.95.
    const STEPS: Range<u16> = 8..190;
    const STEPS_PER_UNIT: f32 = 200.0;
    let candidates = STEPS.map(|step| f32::from(step) / STEPS_PER_UNIT);
    let costs = candidates.map(|score| (score, cost(score, miss_cost, scored)));
    let (score, _) = costs.min_by(|(_, a), (_, b)| a.total_cmp(b)).expect("there are candidates");
    let cheapest = calibration.probability(score);
    if question == Question::Artifact { cheapest.max(LEAST_ARTIFACT) } else { cheapest }
}

/// Of the misses and false alarms from saying yes above this score.
fn cost(threshold: f32, miss_cost: f32, scored: &[Scored]) -> f32 {
    /// Counting each recording with an edge this soft keeps the choice from hanging on one or two of them.
    const SOFTNESS: f32 = 0.02;
    let positives: f32 = scored.iter().filter(|point| point.positive).map(|point| point.weight).sum();
    let negatives: f32 = scored.iter().filter(|point| !point.positive).map(|point| point.weight).sum();
    let mut total = 0.0;
    for point in scored {
        let called = stats::sigmoid((point.score - threshold) / SOFTNESS);
        let cost = if point.positive { miss_cost * (1.0 - called) / positives } else { called / negatives };
        total += point.weight * cost;
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recovers_a_known_miscalibration_and_orders_the_operating_points() {
        let truth = Calibration { slope: 1.8, intercept: -1.0 };
        let mut rng = fastrand::Rng::with_seed(1);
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
