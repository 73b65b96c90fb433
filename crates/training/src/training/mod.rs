//! Data sets, the training of a model of findings, and the figures that score one.

pub mod agreement;
pub mod augment;
mod calibrate;
pub mod dataset;
mod examples;
pub mod export;
pub mod folds;
pub mod metrics;
mod plan;
pub mod progress;
pub mod rhythms;
pub mod scorecard;
mod segmenter;
pub mod stages;
pub mod train;
mod truth;
