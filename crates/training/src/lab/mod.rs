//! The Lab's experiments: any feature sets with any classifier.

pub mod bench;
mod cautions;
mod classifiers;
mod demographics;
pub mod examples;
pub mod explore;
mod feature_set;
pub mod fitted;
mod front_end;
mod hsmm;
pub mod map;
pub mod measured;
pub mod mel_image;
mod model;
pub mod own_classes;
mod pca;
mod pipeline;
mod recipe;
pub mod run;
mod setup;
mod shapley;
mod split;
pub mod store;
pub mod study;
pub mod table;

use clap::ValueEnum;

pub use self::{
    classifiers::{Classifier, LearningCurve},
    feature_set::FeatureSet,
    front_end::{Cutting, Filter, FrontEnd},
    model::train_model,
    pca::Components,
    recipe::Recipe,
    setup::{Balancing, Segmenter, Setup, Task},
};

/// The name that the command line uses.
pub fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}

/// The line of explanation that both the command line and the window show.
pub fn help_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().and_then(|value| value.get_help().map(ToString::to_string)).unwrap_or_default()
}
