//! Levels at fixed times from S1 and S2. A valve's sound dies away within them, and a murmur does not.

use std::ops::Range;

use super::{Feature, Group, Scope, evidence::Summary};
use crate::{
    dsp::stats,
    heart::{
        State,
        peaks::{BANDS, FRAME_MS, Place},
    },
};

/// One side of S1 or S2.
struct Flank {
    id: &'static str,
    name: &'static str,
    /// The place whose curve covers it.
    place: Place,
    /// In frames from the sound's peak.
    stretches: [Range<usize>; 3],
}

const FLANKS: [Flank; 3] = [
    Flank { id: "after_s1", name: "after S1", place: Place::Click, stretches: [4..7, 7..11, 11..16] },
    Flank { id: "after_s2", name: "after S2", place: Place::S3, stretches: [6..11, 11..18, 18..27] },
    Flank { id: "before_s1", name: "before S1", place: Place::S4, stretches: [5..9, 9..15, 15..22] },
];

const QUIETEST: &str = "the quietest moment";

/// The quietest 30 ms of the averaged beat. It holds even where murmurs fill most of both phases.
fn quietest(summary: &Summary, band: usize) -> f32 {
    FLANKS.iter().map(|flank| summary.sighting(flank.place).quietest[band]).fold(0.0, f32::min)
}

/// The lower middle of the levels in `frames`, which one short sound does not raise. A phase that ends sooner gives its end.
fn sustained(summary: &Summary, place: Place, band: usize, frames: Range<usize>) -> f32 {
    const LOWER_MIDDLE: f32 = 0.35;
    let curve = &summary.sighting(place).curves[band];
    let end = frames.end.min(curve.len());
    let start = frames.start.min(end.saturating_sub(2));
    stats::quantile_of(curve[start..end].iter().copied(), LOWER_MIDDLE)
}

/// The level of one stretch against the quietest moment, and against the sound beside it. `band` indexes [`BANDS`].
fn of_stretch(flank: &Flank, band: usize, Range { start, end }: Range<usize>) -> [Feature; 2] {
    let place = flank.place;
    let group = if place.phase() == State::Systole { Group::SystolicFlank } else { Group::DiastolicFlank };
    let anchor = place.anchor().name();
    let [from_ms, to_ms] = [start, end].map(|frame| frame as f32 * FRAME_MS);
    let prefix = format!("{}_{from_ms}_{to_ms}_ms", flank.id);
    let when = format!("{from_ms}-{to_ms} ms {}", flank.name);
    let subject = format!("the sound {when}");

    let id = format!("{prefix}_vs_quietest");
    let name = format!("Level {when} against {QUIETEST}");
    let against_quietest = Feature::of_beats(group, Scope::Nearby, [&id, &name], "dB", move |summary| {
        sustained(summary, place, band, start..end) - quietest(summary, band)
    });

    let id = format!("{prefix}_vs_anchor");
    let name = format!("Level {when} against {anchor}");
    let against_anchor = Feature::of_beats(group, Scope::Nearby, [&id, &name], "dB", move |summary| {
        let anchor_level = summary.sighting(place).curves[band].first().copied().unwrap_or(0.0);
        sustained(summary, place, band, start..end) - anchor_level
    });

    let pair = [against_quietest.comparing(&subject, QUIETEST), against_anchor.comparing(&subject, anchor)];
    pair.map(|feature| feature.in_phase(place.phase()).in_band(BANDS[band]))
}

pub fn declare() -> Vec<Feature> {
    let mut features = Vec::new();
    for flank in &FLANKS {
        for band in 0..BANDS.len() {
            for frames in flank.stretches.clone() {
                features.extend(of_stretch(flank, band, frames));
            }
        }
    }
    for (index, band) in BANDS.into_iter().enumerate() {
        let names = ["diastole_vs_quietest", "Diastole against the quietest moment"];
        // The curves are against the middle of diastole, which therefore lies at 0.
        let diastole = Feature::of_beats(Group::DiastolicFlank, Scope::Nearby, names, "dB", move |summary| {
            -quietest(summary, index)
        });
        features.push(diastole.comparing("diastole", QUIETEST).in_phase(State::Diastole).in_band(band));
    }
    features
}
