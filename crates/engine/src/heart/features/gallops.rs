//! The peaks where S3 and S4 belong, measured beat by beat.

use super::{
    Feature, Group, Scope,
    evidence::Summary,
    parts::{QUIET_DIASTOLE, QUIET_SYSTOLE, S1, S2},
};
use crate::{
    dsp::stats,
    heart::{
        State,
        bands::Band,
        beats::{Beat, Bump, Gallop},
    },
};

pub fn declare() -> Vec<Feature> {
    let mut features = Vec::new();
    for gallop in [Gallop::S3, Gallop::S4] {
        for scope in Scope::BOTH {
            features.extend(of_gallop(gallop, scope));
        }
    }
    features.into_iter().map(|feature| feature.in_phase(State::Diastole)).collect()
}

fn bump_in(beat: &Beat, gallop: Gallop, summary: &Summary) -> Bump {
    beat.bumps(summary.trace)[gallop as usize]
}

fn distances_ms(summary: &Summary, gallop: Gallop) -> Vec<f32> {
    summary.each(|beat| 1000.0 * bump_in(beat, gallop, summary).distance_s)
}

fn of_gallop(gallop: Gallop, scope: Scope) -> Vec<Feature> {
    let (sound, anchor) = match gallop {
        Gallop::S3 => ("S3", S2.name),
        Gallop::S4 => ("S4", S1.name),
    };
    let prefix = sound.to_lowercase();
    let mut features = Vec::new();

    let id = format!("{prefix}_prominence");
    let name = format!("Height of the peak where {sound} belongs");
    features.push(Feature::of_beats(Group::Gallop, scope, [&id, &name], "dB", move |summary| {
        summary.typical(|beat| bump_in(beat, gallop, summary).prominence)
    }));

    let id = format!("{prefix}_distance");
    let name = format!("Gap between {anchor} and the peak where {sound} belongs");
    features.push(Feature::of_beats(Group::Gallop, scope, [&id, &name], "ms", move |summary| {
        stats::median(distances_ms(summary, gallop))
    }));

    let id = format!("{prefix}_jitter");
    let name = format!("Timing scatter of the peak where {sound} belongs");
    features.push(Feature::of_beats(Group::Gallop, scope, [&id, &name], "ms", move |summary| {
        stats::spread(&distances_ms(summary, gallop))
    }));

    for band in [Band::LOW, Band::BODY, Band::UPPER] {
        for other in [S1, S2, QUIET_DIASTOLE, QUIET_SYSTOLE] {
            let id = format!("{prefix}_vs_{}", other.id);
            let name = format!("Peak where {sound} belongs against {}", other.name);
            let contrast = Feature::of_beats(Group::Gallop, scope, [&id, &name], "dB", move |summary| {
                summary.typical(|beat| {
                    band.level(&bump_in(beat, gallop, summary).levels) - (other.level)(&beat.profile, band)
                })
            });
            features.push(contrast.in_band(band));
        }
    }
    features
}
