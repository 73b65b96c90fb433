//! Evidence that a sound is a heartbeat at all, and how clear it is.

use super::{Feature, Group, Scope, Topic, evidence::Summary};
use crate::{
    dsp::stats,
    heart::{
        bands::Band,
        beats::{S1_SLOT, S2_SLOT, rest_level},
    },
};

/// How far the beats' profiles stray from the typical one.
fn unlikeness(summary: &Summary, band: Band) -> f32 {
    summary.typical(|beat| {
        let rest = band.level(&rest_level(&beat.profile));
        let strays = beat
            .profile
            .iter()
            .zip(&summary.profile)
            .map(|(own, typical)| (band.level(own) - rest - band.level(typical)).abs());
        strays.sum::<f32>() / beat.profile.len() as f32
    })
}

fn rest_scatter(summary: &Summary, band: Band) -> f32 {
    stats::spread(&summary.each(|beat| band.level(&rest_level(&beat.profile))))
}

fn sound_scatter(summary: &Summary, band: Band) -> f32 {
    let levels = summary.each(|beat| (band.level(&beat.profile[S1_SLOT]) + band.level(&beat.profile[S2_SLOT])) / 2.0);
    stats::spread(&levels)
}

pub fn declare() -> Vec<Feature> {
    let mut features = Vec::new();
    for scope in Scope::BOTH {
        features.extend(certainties(scope));
        for band in [Band::LOW, Band::MIDDLE, Band::HIGH] {
            features.extend(steadiness(scope, band));
        }
    }
    features
}

/// How sure the segmenter's network was.
fn certainties(scope: Scope) -> [Feature; 4] {
    /// The quantile that stands for the less clear beats.
    const LESS_CLEAR: f32 = 0.15;
    let percent = |names, probability: fn(&Summary) -> f32| {
        Feature::of_beats(Group::Quality, scope, names, "%", move |summary| 100.0 * probability(summary))
    };
    [
        percent(["presence", "Likeness to a heartbeat"], |summary| summary.trace.presence(summary.time)).plainest(),
        percent(["beat_presence", "Likeness to a heartbeat in the clearer beats"], |summary| {
            summary.typical(|beat| beat.presence)
        }),
        percent(["confidence", "Certainty of which sounds are S1 and S2"], |summary| {
            summary.typical(|beat| beat.confidence)
        }),
        percent(["least_confidence", "Certainty of S1 and S2 in the less clear beats"], |summary| {
            stats::quantile(&mut summary.each(|beat| beat.confidence), LESS_CLEAR)
        }),
    ]
}

/// How much the beats differ from one another in `band`.
fn steadiness(scope: Scope, band: Band) -> [Feature; 3] {
    let feature = |names, compute: fn(&Summary, Band) -> f32| {
        Feature::of_beats(Group::Quality, scope, names, "dB", move |summary| compute(summary, band))
    };
    let features = [
        feature(["unlikeness", "Difference between beats"], unlikeness),
        feature(["rest_scatter", "Scatter of the background level"], rest_scatter),
        feature(["sound_scatter", "Scatter of the loudness of S1 and S2"], sound_scatter),
    ];
    features.map(|feature| feature.in_band(band).about(Topic::Steadiness))
}
