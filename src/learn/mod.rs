//! Data sets, training and evaluation.

pub mod agreement;
mod augment;
mod calibrate;
pub mod dataset;
pub mod evaluate;
mod examples;
pub mod export;
pub mod lab;
pub mod metrics;
mod plan;
pub mod progress;
mod referee;
pub mod rhythms;
mod segmenter;
mod stages;
pub mod train;
mod truth;
