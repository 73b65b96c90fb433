//! Keeps beats and intervals from reaching across a join between takes, or across lost sound.

use super::{Interval, Span};
use crate::sound::Breaks;

/// A shorter gap can hide no heart sound, and the times on both sides of it are right.
const SHORTEST_GAP_S: f64 = 0.03;
/// A mark that ends this near to a break may have been cut short by it.
const NEAR_S: f64 = 0.02;

/// The breaks in a sound, if it has any.
#[derive(Clone, Default)]
pub struct Continuity {
    joins_s: Vec<f64>,
    gaps: Vec<Interval>,
}

impl Continuity {
    pub fn of(breaks: &Breaks) -> Self {
        let gaps = breaks.gaps_s.iter().map(|gap| Interval::new(gap.start, gap.end));
        Self { joins_s: breaks.joins_s.clone(), gaps: gaps.filter(|gap| gap.length() >= SHORTEST_GAP_S).collect() }
    }

    pub fn gaps(&self) -> &[Interval] {
        &self.gaps
    }

    /// The parts of `time` between its joins. The heart may have another rate in each.
    pub fn takes_in(&self, time: Interval) -> Vec<Interval> {
        let mut takes = Vec::new();
        let mut start_s = time.start_s;
        for &join_s in &self.joins_s {
            if join_s > start_s + NEAR_S && join_s < time.end_s - NEAR_S {
                takes.push(Interval::new(start_s, join_s));
                start_s = join_s;
            }
        }
        takes.push(Interval::new(start_s, time.end_s));
        takes
    }

    /// The whole take in which `time_s` lies. The first and the last have no outer end.
    pub fn take_at(&self, time_s: f64) -> Interval {
        let next = self.joins_s.partition_point(|&join_s| join_s <= time_s);
        let start_s = self.joins_s[..next].last().copied().unwrap_or(f64::MIN);
        Interval::new(start_s, self.joins_s.get(next).copied().unwrap_or(f64::MAX))
    }

    /// Without the spans that touch a break. No beat or cycle is made of spans that do not follow each other.
    pub fn unbroken(&self, mut spans: Vec<Span>) -> Vec<Span> {
        spans.retain(|span| {
            let around = span.time.widened(NEAR_S);
            around.end_s < self.take_at(around.start_s).end_s && around.select(&self.gaps, |&gap| gap).is_empty()
        });
        spans
    }
}
