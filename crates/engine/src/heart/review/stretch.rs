//! The few seconds of a recording that a reader should listen to.

use crate::{
    dsp::stats,
    heart::{
        Class, Interval,
        analysis::{Analysis, Segment},
        beats::Beat,
        verdict::Verdict,
    },
};

const LENGTH_S: f64 = 6.0;
/// Of stretches that are about as sure, the cleaner one is chosen.
const CLARITY_WEIGHT: f32 = 0.3;

/// The stretch that speaks most clearly for the finding. A murmur in a few segments that the finding passes over comes first.
pub fn telling(analysis: &Analysis) -> Interval {
    let has_stray_murmur = !analysis.stray_murmurs().is_empty();
    let chance = |segment: &Segment| {
        if has_stray_murmur {
            murmur_chance(&segment.verdict)
        } else {
            class_chance(&segment.verdict, &analysis.verdict)
        }
    };
    let merit = |start_s: f64| merit_from(start_s, analysis, chance);
    let latest_s = (analysis.duration_s - LENGTH_S).max(0.0);
    let starts = analysis.segments.iter().map(|segment| segment.time.start_s.min(latest_s));
    let start_s = starts.rev().max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(0.0);
    Interval::new(start_s, (start_s + LENGTH_S).min(analysis.duration_s))
}

/// 0 for a segment without a murmur, and over 1 for one with.
fn murmur_chance(segment: &Verdict) -> f32 {
    let murmurs = segment.heard().iter().filter(|heard| heard.finding.class() == Class::Murmur);
    murmurs.map(|heard| 1.0 + heard.probability).fold(0.0, f32::max)
}

/// A segment's probability for what decided the recording.
fn class_chance(segment: &Verdict, recording: &Verdict) -> f32 {
    if let Some(winner) = recording.winner() {
        return segment.votes()[winner].probability;
    }
    let Some(deciding) = recording.deciding() else { return segment.probability(recording.class()) };
    segment.heard().iter().find(|heard| heard.finding == deciding.finding).map_or(0.0, |heard| heard.probability)
}

/// How telling the stretch from `start_s` is, given each segment's `chance`.
fn merit_from(start_s: f64, analysis: &Analysis, chance: impl Fn(&Segment) -> f32) -> f32 {
    // Segments that only touch the stretch are not in it.
    let time = Interval::new(start_s, start_s + LENGTH_S).widened(-0.01);
    let segments = analysis.segments[time.select(&analysis.segments, |segment| segment.time)].iter();
    let mostly_inside = segments.filter(|segment| time.contains(segment.time.centre()));
    let chances: Vec<f32> = mostly_inside.map(chance).collect();
    let beats = &analysis.beats[time.select(&analysis.beats, Beat::time)];
    let clarities: Vec<f32> = beats.iter().map(Beat::clarity).collect();
    // One premature beat in one segment must outweigh a clean stretch without it.
    let is_heard = analysis.verdict.has_alarm() && chances.iter().any(|&chance| chance > 0.0);
    let bonus = if is_heard { 1.0 } else { 0.0 };
    bonus + stats::mean(&chances) + CLARITY_WEIGHT * stats::mean(&clarities)
}
