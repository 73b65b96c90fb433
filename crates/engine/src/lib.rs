//! The analysis of heart sounds behind Auscult. It marks S1 and S2, lists the murmurs, extra sounds and rhythms that it
//! hears, and gives its reasons. **It is for teaching, research and review. It is not a medical device.**
//!
//! The engine takes samples and the bytes of a model. It touches no file, clock, device or thread, and so it also builds
//! for WebAssembly. Its results are those of `auscult analyze` for the same sound.
//!
//! ```
//! use auscult_engine::Model;
//!
//! // A simulated heart beats once a second: a thump, and a higher one 0.32 s later, over a little noise.
//! let rate = 4000;
//! let thump = |t: f32, hz: f32| (-(t / 0.02).powi(2)).exp() * (std::f32::consts::TAU * hz * t).sin();
//! let mut noise = fastrand::Rng::with_seed(1);
//! let mut samples = Vec::new();
//! for index in 0..12 * rate {
//!     let t = (index % rate) as f32 / rate as f32;
//!     samples.push(0.5 * thump(t - 0.2, 50.0) + 0.4 * thump(t - 0.52, 70.0) + 0.01 * (noise.f32() - 0.5));
//! }
//!
//! let model = Model::bundled();
//! let analysis = model.analyze(&samples, rate)?;
//! assert_eq!(analysis.class(), "normal");
//! assert_eq!(analysis.heart_rate_bpm().map(f32::round), Some(60.0));
//! assert_eq!(analysis.states().iter().filter(|span| span.state == "S1").count(), 12);
//! for explanation in analysis.explain() {
//!     println!("{}", explanation.summary);
//! }
//!
//! // The measurements that the forests judge by have a row for each segment of about 3 s.
//! let features = model.features(&samples, rate)?;
//! assert_eq!(features.segments.len(), 4);
//! assert_eq!(features.segments[0].values.len(), features.ids.len());
//! # Ok::<(), auscult_engine::Error>(())
//! ```
//!
//! # What is stable
//!
//! All that this documentation shows keeps working in later versions. A later model may give other results, and add
//! findings and features.
//!
//! The modules that are hidden from it are **not stable**. They are public only for Auscult's own training and window.

#![deny(missing_docs)]

mod facade;

pub use facade::{Analysis, Error, Explanation, Features, Finding, Model, OperatingPoint, Reason, Segment, Span};

// None of these modules is stable.
#[doc(hidden)]
pub mod dsp;
#[doc(hidden)]
pub mod forest;
#[doc(hidden)]
pub mod heart;
#[doc(hidden)]
pub mod json;
#[doc(hidden)]
pub mod net;
#[doc(hidden)]
pub mod sound;
#[doc(hidden)]
pub mod text;
