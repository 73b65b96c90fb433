//! How arguments name the engine's choices. The engine knows of no argument parser.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::heart::{model::OperatingPoint, simulate::Preset};

/// Takes any of `all` by the names that `spelling` gives it.
fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    spelling: fn(T) -> PossibleValue,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().copied().map(spelling)).map(move |typed| {
        let ignores_case = true;
        let named = all.iter().find(|&&choice| spelling(choice).matches(&typed, ignores_case));
        *named.expect("the parser takes no other name")
    })
}

pub fn operating_point() -> impl TypedValueParser<Value = OperatingPoint> {
    one_of(&OperatingPoint::ALL, |point| PossibleValue::new(point.id()).help(point.description()))
}

pub fn preset() -> impl TypedValueParser<Value = Preset> {
    one_of(Preset::ALL, |preset| PossibleValue::new(preset.id()).aliases(other_names(preset)))
}

/// These let a class or a finding of the JSON be simulated by its own name.
fn other_names(preset: Preset) -> &'static [&'static str] {
    match preset {
        Preset::SystolicMurmur => &["murmur", "systolic", "systolic_murmur"],
        Preset::DiastolicMurmur => &["diastolic", "diastolic_murmur"],
        Preset::SplitS2 => &["split_s2"],
        Preset::PrematureBeats => &["extrasystole", "premature", "premature_beats"],
        Preset::Irregular => &["irregular-rhythm", "irregular_rhythm"],
        Preset::Noise => &["artifact"],
        _ => &[],
    }
}
