//! Auscult records, shows and classifies heart sounds. It is for teaching, research and review, and is not a medical device.
//!
//! The stable interfaces are the command line and the file formats. The library offers only [`run`].
//! To analyse sounds from another program, use the crate `auscult-engine`.

// The reports hold some items that only the window uses.
#![cfg_attr(not(feature = "gui"), allow(dead_code))]

#[cfg(feature = "gui")]
mod app;
mod cli;
mod models;
mod report;
#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;

#[cfg(feature = "benchmark")]
#[doc(hidden)]
pub use app::benchmark;
// Every layer is reached as `crate::`, whichever crate it lies in.
use auscult_engine::{dsp, heart, json, net, sound};
use auscult_io::{audio, case, files, labels, model_file, places, reading, saving, text};
use auscult_teach as teach;
use auscult_training::{evaluation, lab, training};
pub use cli::run;
