//! The spectrum of each phase as such. Unlike a contrast, it keeps the stethoscope's colouring.

use super::{
    Feature, Group, Scope,
    parts::{DIASTOLE, Part, S1, S2, SYSTOLE},
};
use crate::heart::{
    State,
    bands::{self, Band},
    beats::rest_level,
};

pub fn declare() -> Vec<Feature> {
    let mut features = Vec::new();
    for part in [S1, SYSTOLE, S2, DIASTOLE] {
        features.extend(Band::narrow().map(|band| share_of(part, band)));
    }
    features.extend(Band::narrow().take(bands::COUNT - 1).map(fall_from));
    features
}

fn share_of(part: Part, band: Band) -> Feature {
    let id = format!("{}_spectrum", part.id);
    let name = format!("Share of the spectrum of {}", part.name);
    let share = Feature::of_beats(Group::Spectrum, Scope::Nearby, [&id, &name], "dB", move |summary| {
        summary.typical(|beat| (part.level)(&beat.profile, band) - (part.level)(&beat.profile, Band::BODY))
    });
    share.in_phase(part.phase).in_band(band)
}

fn fall_from(band: Band) -> Feature {
    let next = Band { first: band.first + 1, last: band.last + 1 };
    let names = ["diastole_slope", "Fall of diastole's spectrum to the next band"];
    let fall = Feature::of_beats(Group::Spectrum, Scope::Nearby, names, "dB", move |summary| {
        summary.typical(|beat| {
            let rest = rest_level(&beat.profile);
            band.level(&rest) - next.level(&rest)
        })
    });
    fall.in_phase(State::Diastole).in_band(band)
}
