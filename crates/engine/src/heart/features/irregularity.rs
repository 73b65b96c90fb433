//! Whether the beat intervals have a pattern. Breathing moves them smoothly, and premature beats leave most alone.

use super::{Evidence, Feature, Group, Scope, Topic, evidence::Set};
use crate::dsp::stats;

/// Id, name, unit and topic, in the order of [`measure`]. Sizes are against the usual interval.
const NAMES: [(&str, &str, &str, Topic); 16] = [
    ("interval_count", "Number of beat intervals", "", Topic::Clarity),
    ("change_low", "Lower quartile of the changes between intervals", "%", Topic::IntervalChanges),
    ("change_median", "Usual change from one interval to the next", "%", Topic::IntervalChanges),
    ("change_high", "Upper quartile of the changes between intervals", "%", Topic::IntervalChanges),
    ("change_two_apart", "Difference between intervals two beats apart", "%", Topic::IntervalChanges),
    ("change_at_best_period", "Difference between intervals at the best repeat", "%", Topic::IntervalPattern),
    ("interval_jerk", "Distance of an interval from the mean of its neighbours", "%", Topic::IntervalChanges),
    ("interval_turns", "Share of intervals that zigzag", "%", Topic::IntervalPattern),
    ("interval_memory", "Likeness of each interval to the next", "%", Topic::IntervalPattern),
    ("interval_memory_two", "Likeness of each interval to the next but one", "%", Topic::IntervalPattern),
    ("interval_range", "Spread of the intervals without their extremes", "%", Topic::IntervalSpread),
    ("interval_cluster", "Share of intervals close to the commonest", "%", Topic::IntervalSpread),
    ("interval_short", "Shortfall of the short intervals", "%", Topic::IntervalSpread),
    ("interval_long", "Excess of the long intervals", "%", Topic::IntervalSpread),
    ("s1_to_s2_change", "Change of the time from S1 to S2 between beats", "ms", Topic::Timing),
    ("interval_doubt", "Certainty of the less clear intervals", "%", Topic::Clarity),
];

/// A little more than the segmenter's own jitter, in percent.
const JITTER: f32 = 3.0;
/// Intervals are counted up to this many.
const MOST_COUNTED: f32 = 16.0;
/// The longest repeating pattern that is looked for, in beats.
const LONGEST_PERIOD: usize = 6;

/// Beat intervals in percent of the usual one.
struct Intervals(Vec<f32>);

impl Intervals {
    fn of(cycles: &[f32]) -> Self {
        let usual = stats::median(cycles.iter().copied());
        Self(cycles.iter().map(|cycle| 100.0 * cycle / usual).collect())
    }

    fn count(&self) -> f32 {
        self.0.len() as f32
    }

    fn quantile(&self, q: f32) -> f32 {
        stats::quantile_of(self.0.iter().copied(), q)
    }

    /// The differences between intervals that are `lag` beats apart.
    fn changes(&self, lag: usize) -> impl Iterator<Item = f32> {
        self.0.iter().zip(self.0.iter().skip(lag)).map(|(a, b)| (a - b).abs())
    }

    fn change_at_best_period(&self) -> f32 {
        let periods = 1..=LONGEST_PERIOD.min(self.0.len() / 2);
        periods.map(|lag| stats::median(self.changes(lag))).reduce(f32::min).unwrap_or(0.0)
    }

    /// How much longer each interval is than the one before, and than the one after.
    fn against_neighbours(&self) -> impl Iterator<Item = (f32, f32)> {
        self.0.windows(3).map(|three| (three[1] - three[0], three[1] - three[2]))
    }

    fn distance_from_neighbours(&self) -> f32 {
        stats::median(self.against_neighbours().map(|(before, after)| (before + after).abs() / 2.0))
    }

    /// The percentage that are clearly longer than both neighbours, or shorter than both.
    fn zigzag_share(&self) -> f32 {
        let is_turn = |&(before, after): &(f32, f32)| before * after > 0.0 && before.abs().min(after.abs()) > JITTER;
        let turns = self.against_neighbours().filter(is_turn).count();
        100.0 * turns as f32 / (self.count() - 2.0).max(1.0)
    }

    /// In percent, and 0 if there are fewer than three pairs.
    fn autocorrelation(&self, lag: usize) -> f32 {
        let pairs = self.0.len().saturating_sub(lag);
        if pairs < 3 { 0.0 } else { 100.0 * stats::correlation(&self.0[lag..], &self.0[..pairs]) }
    }

    /// The greatest percentage that lie within the jitter of any one.
    fn cluster_share(&self) -> f32 {
        let close_to = |centre: &f32| self.0.iter().filter(|other| (*other - centre).abs() <= JITTER).count();
        100.0 * self.0.iter().map(close_to).max().unwrap_or(0) as f32 / self.count()
    }
}

fn measure(evidence: &Evidence) -> Vec<f32> {
    let summary = evidence.summary(Scope::Nearby);
    let intervals = Intervals::of(&summary.cycles());
    let systoles_ms = summary.each(|beat| 1000.0 * beat.s1_to_s2_s());
    vec![
        intervals.count().min(MOST_COUNTED),
        stats::quantile_of(intervals.changes(1), 0.25),
        stats::median(intervals.changes(1)),
        stats::quantile_of(intervals.changes(1), 0.75),
        stats::median(intervals.changes(2)),
        intervals.change_at_best_period(),
        intervals.distance_from_neighbours(),
        intervals.zigzag_share(),
        intervals.autocorrelation(1),
        intervals.autocorrelation(2),
        intervals.quantile(0.75) - intervals.quantile(0.25),
        intervals.cluster_share(),
        100.0 - intervals.quantile(0.1),
        intervals.quantile(0.9) - 100.0,
        stats::median(systoles_ms.windows(2).map(|pair| (pair[1] - pair[0]).abs())),
        100.0 * stats::quantile(&mut summary.each(|beat| beat.clarity()), 0.25),
    ]
}

pub fn declare() -> Vec<Feature> {
    let mut features = Vec::new();
    for (index, (id, name, unit, topic)) in NAMES.into_iter().enumerate() {
        let value = move |evidence: &Evidence| evidence.set(Set::Irregularity, measure)[index];
        let feature = Feature::new(Group::Irregularity, id, name, unit, value).about(topic);
        let is_plainest = ["change_median", "interval_range", "interval_turns"].contains(&id);
        features.push(Feature { scope: Scope::Nearby, is_plainest, ..feature });
    }
    features
}
