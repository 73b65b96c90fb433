//! The peaks at the places where a gallop, a click, a snap or the second part of S2 would be.

use super::{Feature, Group, Scope, evidence::Summary};
use crate::{
    dsp::stats,
    heart::{
        State,
        peaks::{self, BANDS, Peak, Place},
    },
};

/// The start of each id, and what the peak is called.
fn names(place: Place) -> [&'static str; 2] {
    match place {
        Place::S3 => ["s3_peak", "peak soon after S2"],
        Place::S4 => ["s4_peak", "peak just before S1"],
        Place::Click => ["click_peak", "peak in systole"],
        Place::Snap => ["snap_peak", "peak just after S2"],
        Place::Split => ["split_peak", "second part of S2"],
    }
}

/// Reads one measure from a peak.
type OfPeak = fn(&Peak) -> f32;

/// A feature of the peak at `place`, whose id ends in `suffix`.
fn peak_feature(
    place: Place,
    suffix: &str,
    name: &str,
    unit: &'static str,
    compute: impl Fn(&Summary) -> f32 + Send + Sync + 'static,
) -> Feature {
    let [prefix, _] = names(place);
    let id = format!("{prefix}_{suffix}");
    Feature::of_beats(Group::Peak(place), Scope::Nearby, [&id, name], unit, compute).in_phase(place.phase())
}

/// Says what a measure compares, if it is a difference that can be put into words.
fn worded(feature: Feature, place: Place, suffix: &str) -> Feature {
    let [_, sound] = names(place);
    let subject = format!("the {sound}");
    match suffix {
        "height" => feature.comparing(&subject, "the dips beside it").plainest(),
        "vs_anchor" => feature.comparing(&subject, place.anchor().name()),
        "vs_diastole" => feature.comparing(&subject, "mid-diastole"),
        _ => feature,
    }
}

/// How much more treble the peak has than its anchor: the band at `index` against the one below.
fn treble(summary: &Summary, place: Place, index: usize) -> f32 {
    let at_best = &summary.sighting(place).at_best;
    at_best[index].against_anchor - at_best[index - 1].against_anchor
}

/// The height that the peak reaches in three of four beats.
fn steady_height(summary: &Summary, place: Place) -> f32 {
    let sighting = summary.sighting(place);
    stats::quantile(&mut summary.each(|beat| sighting.height_in(beat, place, summary.trace)), 0.25)
}

fn at_place(place: Place) -> Vec<Feature> {
    let [_, sound] = names(place);
    let anchor = place.anchor().name();
    let measures: [(&str, String, &str, OfPeak); 7] = [
        ("height", format!("Height of the {sound}"), "dB", Peak::prominence),
        ("rise", format!("Dip between {anchor} and the {sound}"), "dB", |peak| peak.rise),
        ("fall", format!("Drop beyond the {sound}"), "dB", |peak| peak.fall),
        ("sharpness", format!("Sharpness of the {sound}"), "dB", |peak| peak.sharpness),
        ("gap", format!("Gap between {anchor} and the {sound}"), "ms", |peak| peak.gap_ms),
        ("vs_anchor", format!("Level of the {sound} against {anchor}"), "dB", |peak| peak.against_anchor),
        ("vs_diastole", format!("Level of the {sound} against diastole"), "dB", |peak| peak.level),
    ];
    let mut features = Vec::new();
    for (suffix, name, unit, measure) in measures {
        for (index, band) in BANDS.into_iter().enumerate() {
            let in_band = move |summary: &Summary| measure(&summary.sighting(place).peaks[index]);
            features.push(worded(peak_feature(place, suffix, &name, unit, in_band).in_band(band), place, suffix));
        }
        let at_best = move |summary: &Summary| measure(summary.sighting(place).peak());
        features.push(worded(peak_feature(place, suffix, &name, unit, at_best), place, suffix));
    }
    for (index, band) in BANDS.into_iter().enumerate().skip(1) {
        let name = format!("Treble of the {sound} against that of {anchor}");
        let feature = peak_feature(place, "treble", &name, "dB", move |summary| treble(summary, place, index));
        features.push(feature.in_band(band));
    }
    let name = format!("Height of the {sound} in 3 of 4 beats");
    features.push(peak_feature(place, "steady", &name, "dB", move |summary| steady_height(summary, place)));
    features
}

/// `measure` of the second part of S2, in each of the beats that show it best.
fn of_splits(summary: &Summary, measure: OfPeak) -> Vec<f32> {
    peaks::plainest_splits(summary.beats.iter().copied()).iter().map(measure).collect()
}

fn typical_split(summary: &Summary, measure: OfPeak) -> f32 {
    stats::midmean(&mut of_splits(summary, measure))
}

/// Measured beat by beat, because averaging blurs a split that follows breathing.
fn moving_split() -> Vec<Feature> {
    let feature = |names, unit, compute: fn(&Summary) -> f32| {
        Feature::of_beats(Group::MovingSplit, Scope::Nearby, names, unit, compute).in_phase(State::S2)
    };
    vec![
        feature(["split_dip", "Dip within S2 in its most split beats"], "dB", |summary| {
            typical_split(summary, Peak::prominence)
        }),
        feature(["split_fall", "Drop after S2 in its most split beats"], "dB", |summary| {
            typical_split(summary, |peak| peak.fall)
        }),
        feature(["split_level", "Second part of S2 against the first"], "dB", |summary| {
            typical_split(summary, |peak| peak.against_anchor)
        }),
        feature(["split_gap", "Gap within S2 in its most split beats"], "ms", |summary| {
            typical_split(summary, |peak| peak.gap_ms)
        }),
        feature(["split_scatter", "Scatter of the gap within S2"], "ms", |summary| {
            stats::spread(&of_splits(summary, |peak| peak.gap_ms))
        }),
    ]
}

pub fn declare() -> Vec<Feature> {
    Place::ALL.into_iter().flat_map(at_place).chain(moving_split()).collect()
}
