//! Durations, and the intervals that give a premature beat away.

use super::{Evidence, Feature, Group, Scope, Topic, evidence::Summary};
use crate::{
    dsp::stats,
    heart::{
        State,
        bands::Band,
        beats::{Beat, Earliness, S1_SLOT},
    },
};

/// Clear beats are counted up to this many.
const MOST_COUNTED: usize = 12;
/// In percent, added to the usual variation, so that a perfectly steady rhythm does not divide by 0.
const LEAST_VARIATION: f32 = 2.0;

fn percent_spread(values: &[f32]) -> f32 {
    100.0 * stats::spread(values) / stats::median(values.iter().copied())
}

/// The typical change from one interval to the next. One premature beat does not raise it.
fn restlessness(summary: &Summary) -> f32 {
    let cycles = summary.cycles();
    let change = stats::median(cycles.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
    100.0 * change / stats::median(cycles)
}

pub fn declare() -> Vec<Feature> {
    [timing(), earliest_intervals(), earliest_beat(), all_intervals(), durations()].into_iter().flatten().collect()
}

fn timing() -> Vec<Feature> {
    let feature = |names, unit, compute: fn(&Summary) -> f32| {
        Feature::of_beats(Group::Timing, Scope::Nearby, names, unit, compute)
    };
    vec![
        feature(["heart_rate", "Heart rate"], "bpm", |summary| {
            60.0 / summary.typical(|beat| (beat.s2.end_s - beat.s1.start_s + beat.diastole.length()) as f32)
        }),
        feature(["beat_count", "Number of clear beats"], "", |summary| summary.beats.len().min(MOST_COUNTED) as f32),
        feature(["cycle_scatter", "Scatter of the beat interval"], "%", |summary| percent_spread(&summary.cycles())),
        feature(["systole_scatter", "Scatter of the time from S1 to S2"], "%", |summary| {
            percent_spread(&summary.each(Beat::s1_to_s2_s))
        }),
        feature(["systole_share", "Length of systole against diastole"], "%", |summary| {
            summary.typical(|beat| (100.0 * beat.systole().length() / beat.diastole.length()) as f32)
        }),
    ]
}

/// An interval beside the segment's earliest beat against another, in percent. Without such a beat it is 100.
fn interval_ratio([id, name]: [&str; 2], percent: fn(Earliness) -> f32) -> Feature {
    Feature::new(Group::Rhythm, id, name, "%", move |evidence| evidence.earliest.map_or(100.0, percent))
}

fn earliest_intervals() -> Vec<Feature> {
    vec![
        interval_ratio(["earliest_interval", "Shortest beat interval against the usual one"], |early| {
            100.0 * early.before
        })
        .plainest(),
        interval_ratio(["earliest_vs_previous", "Shortest beat interval against the one before"], |early| {
            100.0 * early.before / early.earlier
        }),
        interval_ratio(["earliest_vs_next", "Shortest beat interval against the one after"], |early| {
            100.0 * early.before / early.after
        }),
        interval_ratio(["pause_after_earliest", "Pause after the earliest beat against the usual interval"], |early| {
            100.0 * early.after
        })
        .about(Topic::Pause)
        .plainest(),
    ]
}

/// A measure of the segment's earliest beat. Without such a beat it is 0.
fn of_earliest([id, name]: [&str; 2], unit: &'static str, compute: fn(&Evidence, Earliness) -> f32) -> Feature {
    Feature::new(Group::Rhythm, id, name, unit, move |evidence| {
        evidence.earliest.map_or(0.0, |early| compute(evidence, early))
    })
}

fn earliest_beat() -> Vec<Feature> {
    vec![
        of_earliest(["earliest_surprise", "Earliness of the earliest beat against the usual variation"], "", surprise),
        of_earliest(["earliest_confidence", "Certainty of the marks around the earliest beat"], "%", confidence_around)
            .about(Topic::Clarity),
        of_earliest(["earliest_loudness", "S1 of the earliest beat against the usual S1"], "dB", s1_against_usual),
        of_earliest(
            ["earliest_systole", "Systole of the earliest beat against the usual systole"],
            "ms",
            systole_against_usual,
        ),
    ]
}

fn surprise(evidence: &Evidence, early: Earliness) -> f32 {
    let variation = restlessness(evidence.summary(Scope::Nearby)).max(0.0) + LEAST_VARIATION;
    100.0 * (early.earlier.min(early.after) - early.before) / variation
}

fn confidence_around(evidence: &Evidence, early: Earliness) -> f32 {
    100.0 * evidence.beats[early.beat].confidence.min(evidence.beats[early.beat - 1].confidence)
}

fn s1_against_usual(evidence: &Evidence, early: Earliness) -> f32 {
    against_nearby(evidence, early.beat, |beat| Band::BODY.level(&beat.profile[S1_SLOT]))
}

fn systole_against_usual(evidence: &Evidence, early: Earliness) -> f32 {
    against_nearby(evidence, early.beat, |beat| 1000.0 * beat.s1_to_s2_s())
}

fn against_nearby(evidence: &Evidence, beat: usize, measure: fn(&Beat) -> f32) -> f32 {
    measure(&evidence.beats[beat]) - evidence.summary(Scope::Nearby).typical(measure)
}

fn all_intervals() -> Vec<Feature> {
    let longest = |evidence: &Evidence| 100.0 * evidence.longest_pause;
    let clarity = |summary: &Summary| 100.0 * stats::mean(&summary.each(Beat::clarity));
    let nearby =
        |names, compute: fn(&Summary) -> f32| Feature::of_beats(Group::Rhythm, Scope::Nearby, names, "%", compute);
    vec![
        Feature::new(Group::Rhythm, "longest_interval", "Longest beat interval against the usual one", "%", longest)
            .about(Topic::Pause),
        nearby(["restlessness", "Usual change between beat intervals"], restlessness).about(Topic::IntervalChanges),
        nearby(["rhythm_confidence", "Certainty of the beat intervals"], clarity).about(Topic::Clarity),
    ]
}

fn durations() -> Vec<Feature> {
    let mut features = Vec::new();
    for state in [State::S1, State::Systole, State::S2] {
        let id = format!("{}_duration", state.name().to_lowercase());
        let name = format!("Duration of {}", state.name());
        let duration = Feature::of_beats(Group::Timing, Scope::Nearby, [&id, &name], "ms", move |summary| {
            summary.typical(|beat| 1000.0 * beat.phase(state).length() as f32)
        });
        features.push(duration.in_phase(state));
    }
    features
}
