//! Auscult records, shows and classifies heart sounds. It is for teaching, research and review, and is not a medical device.
//!
//! The stable interfaces are the command line and the file formats. The library offers only [`run`].

// The layers hold some items that only the window uses.
#![cfg_attr(not(feature = "gui"), allow(dead_code))]

#[cfg(feature = "gui")]
mod app;
mod audio;
mod case;
mod cli;
mod dsp;
mod evaluation;
mod files;
mod forest;
mod growing;
mod heart;
mod json;
mod lab;
mod labels;
mod model_file;
mod models;
mod net;
mod places;
mod reading;
mod report;
mod saving;
mod sound;
#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;
mod teach;
mod text;
mod training;

#[cfg(feature = "benchmark")]
#[doc(hidden)]
pub use app::benchmark;
pub use cli::run;
