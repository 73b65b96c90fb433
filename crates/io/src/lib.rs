//! Auscult's files and devices: recordings, labels, models, capture and playback.
//!
//! **Nothing here is stable.** It is a part of the `auscult` program, and changes with it. Other programs should use
//! `auscult-engine`.
//!
//! ```
//! use auscult_engine::heart::{model::Model, simulate::Preset};
//! use auscult_io::{reading, saving};
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("simulated.wav");
//! saving::save_simulated(&path, &Preset::Normal.recipe().render(8000).samples, 8000)?;
//! let recording = reading::open(&path, reading::Reading::default(), &Model::bundled().network)?;
//! assert_eq!(recording.info.duration_s(), 15.0);
//!
//! // Nothing is ever saved over a recording.
//! assert!(saving::save(&path, saving::Kind::Pdf, b"a report").is_err());
//! # anyhow::Ok(())
//! ```

pub mod audio;
pub mod case;
pub mod files;
pub mod labels;
pub mod model_file;
pub mod places;
pub mod reading;
pub mod saving;
#[cfg(test)]
#[allow(dead_code)]
#[path = "../../../tests/support/mod.rs"]
mod support;
pub mod text;

use auscult_engine::{dsp, heart, net, sound};
