//! Lets a person's marks steer the segmenter and the findings.

use super::{
    document::{Kind, Mark, Origin},
    edit,
};
use crate::heart::{
    Span,
    analysis::Analysis,
    model::{Model, OperatingPoint},
    segment::{self, Guidance},
    state_probabilities::StateProbabilities,
    trace::Trace,
};

/// What a network that was sure of `kind` would say. Noise favours no state.
fn certain_of(kind: Kind) -> StateProbabilities {
    match kind {
        Kind::Noise => StateProbabilities { states: [0.25; 4], presence: 0.0 },
        Kind::State(state) => {
            let mut states = [0.0; 4];
            states[state as usize] = 1.0;
            StateProbabilities { states, presence: 1.0 }
        }
    }
}

/// The trace as if the network had been sure of each mark that `trusts` accepts.
fn corrected(trace: &Trace, marks: &[Mark], trusts: impl Fn(&Mark) -> bool) -> Trace {
    let mut corrected = trace.clone();
    for mark in marks.iter().filter(|mark| trusts(mark)) {
        corrected.state_probabilities[trace.probability_frames(mark.time)].fill(certain_of(mark.kind));
    }
    corrected
}

/// Decodes everything anew around the pinned marks and noise, which stay exactly as they are.
pub fn resegment(trace: &Trace, marks: &[Mark], bpm: Option<f32>) -> Vec<Mark> {
    let is_fixed = |mark: &Mark| mark.origin.is_pinned() || mark.kind == Kind::Noise;
    let fixed: Vec<Mark> = edit::completed(marks).into_iter().filter(is_fixed).collect();
    let spans = segment::decode(trace, &Guidance { pinned: fixed.iter().filter_map(Mark::span).collect(), bpm });
    // Whoever gives a rate has heard a heartbeat, wherever the network has not.
    let heard = if bpm.is_some() { spans } else { segment::where_heard(&corrected(trace, &fixed, |_| true), &spans) };
    let mut fresh: Vec<Mark> = heard.iter().map(|span| Mark::from_span(span, Origin::Model)).collect();
    for mark in fixed.into_iter().filter(|mark| !mark.kind.is_gap()) {
        edit::place(&mut fresh, mark);
    }
    fresh
}

/// The findings by these marks.
pub fn analyse(samples: &[f32], trace: &Trace, marks: &[Mark], model: &Model, point: OperatingPoint) -> Analysis {
    let marks = edit::completed(marks);
    let states: Vec<Span> = marks.iter().filter_map(Mark::span).collect();
    let is_checked = |mark: &Mark| mark.origin != Origin::Model;
    Analysis::with_states(samples, &corrected(trace, &marks, is_checked), states, model, point)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        heart::{Class, Interval, RATE, analysis::automatic_states, simulate::Preset},
        labels::agreement::compare,
    };

    fn heard(preset: Preset) -> (Vec<f32>, Trace, Vec<Mark>, Model) {
        let samples = preset.recipe().render(RATE).samples;
        let model = Model::bundled();
        let trace = Trace::of(&samples, &model.network).unwrap();
        let marks = automatic_states(&trace).iter().map(|span| Mark::from_span(span, Origin::Model)).collect();
        (samples, trace, marks, model)
    }

    fn spans(marks: &[Mark]) -> Vec<Span> {
        marks.iter().filter_map(Mark::span).collect()
    }

    #[test]
    fn one_relabelled_sound_turns_the_whole_recording_round_and_the_finding_follows() {
        let (samples, trace, marks, model) = heard(Preset::SystolicMurmur);
        let mut edited = marks.clone();
        let mut swapped = marks.clone();
        let chosen = *marks.iter().find(|mark| mark.kind == Kind::S1 && mark.time.start_s > 6.0).unwrap();
        edit::relabel(&mut edited, chosen.time, Kind::S2);
        edit::swap(&mut swapped, trace.time);
        let fresh = resegment(&trace, &edited, None);
        assert!(fresh.contains(&Mark { kind: Kind::S2, origin: Origin::Person, ..chosen }));
        assert!(compare(&spans(&swapped), &spans(&fresh)).tally.f1().unwrap() > 0.9);
        let analysis = analyse(&samples, &trace, &swapped, &model, OperatingPoint::Balanced);
        assert_eq!(analysis.verdict.title(), "Diastolic murmur");
    }

    #[test]
    fn a_given_rate_is_followed_and_noise_is_kept_out() {
        let (samples, trace, mut marks, model) = heard(Preset::Normal);
        let noise = Mark { time: Interval::new(2.9, 6.1), kind: Kind::Noise, origin: Origin::Person };
        edit::place(&mut marks, noise);
        let fresh = resegment(&trace, &marks, Some(36.0));
        assert_eq!(fresh.iter().filter(|mark| mark.time.overlaps(noise.time)).collect::<Vec<_>>(), [&noise]);
        let analysis = analyse(&samples, &trace, &fresh, &model, OperatingPoint::Balanced);
        assert!((analysis.heart_rate_bpm.unwrap() - 36.0).abs() < 5.0, "{:?}", analysis.heart_rate_bpm);
        assert_eq!(analysis.segments[1].verdict.class(), Class::Artifact);
    }
}
