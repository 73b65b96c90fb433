//! Trains and tests Auscult's models: data sets, the forests and the segmenter, the Lab's experiments, and evaluation.
//!
//! **Nothing here is stable.** It is a part of the `auscult` program, and changes with it. Other programs should use
//! `auscult-engine`.
//!
//! ```
//! use auscult_training::growing::{Growth, TrainingRow, grow};
//!
//! let row = |index: usize| TrainingRow { values: vec![index as f32], positive: index >= 50, weight: 1.0, group: index };
//! let rows: Vec<TrainingRow> = (0..100).map(row).collect();
//! let forest = grow(&rows, Growth { trees: 10, min_leaf_rows: 2, features_per_split: 1, seed: 1 }).forest;
//! assert_eq!(forest.predict(&[&[10.0], &[90.0]]), [0.0, 1.0]);
//! ```

pub mod evaluation;
pub mod growing;
pub mod lab;
pub mod training;

use auscult_engine::{dsp, forest, heart, net, sound};
use auscult_io::{audio, case, files, labels, model_file, reading, saving, text};
