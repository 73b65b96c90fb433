//! Loads a model, and hands it a sound.

use std::{fmt, sync::Arc};

use super::{Analysis, Features};
use crate::{
    heart::{self, RATE, model_bytes, recording::Recording},
    sound::{RATES_HZ, Sound},
};

/// Why a model or a sound cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes are no model, or a damaged one, or one from a newer version. This holds the cause in words.
    #[error("cannot use the model: {0}")]
    Model(String),
    /// The sample rate, in Hz, is out of range.
    #[error("the sample rate is {0} Hz; Auscult reads {min} to {max} Hz", min = RATES_HZ.start(), max = RATES_HZ.end())]
    Rate(u32),
    /// The sound is empty.
    #[error("there are no samples")]
    NoSamples,
}

/// The trade between missed murmurs and false alarms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OperatingPoint {
    /// Misses the fewest murmurs, with more false alarms.
    Screening,
    /// Weighs missed murmurs against false alarms.
    #[default]
    Balanced,
    /// Raises the fewest false alarms, and misses more faint murmurs.
    Specific,
}

/// A segmenter and its forests. A clone shares them, and any number of threads may use one at once.
#[derive(Clone)]
pub struct Model {
    inner: Arc<heart::model::Model>,
    point: heart::model::OperatingPoint,
}

impl Model {
    /// The model that the program calls `default`.
    pub fn bundled() -> Self {
        Self { inner: Arc::new(heart::model::Model::bundled()), point: Default::default() }
    }

    /// Reads the bytes of a file that `auscult train` or the Lab wrote. `name` is what the JSON will call the model.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        let model = model_bytes::decode(name, bytes).map_err(|error| Error::Model(format!("{error:#}")))?;
        Ok(Self { inner: Arc::new(model), point: Default::default() })
    }

    /// The same model with other thresholds. Without this, it is [`OperatingPoint::Balanced`].
    #[must_use]
    pub fn with_operating_point(self, point: OperatingPoint) -> Self {
        let point = match point {
            OperatingPoint::Screening => heart::model::OperatingPoint::Screening,
            OperatingPoint::Balanced => heart::model::OperatingPoint::Balanced,
            OperatingPoint::Specific => heart::model::OperatingPoint::Specific,
        };
        Self { point, ..self }
    }

    /// Judges one channel of sound, whose full scale is 1 and whose `rate` is from 200 to 384,000 Hz.
    ///
    /// Silence, noise and a sound that is too short are no errors: their class is `artifact`. A sample that is no finite
    /// number counts as zero, with a warning.
    pub fn analyze(&self, samples: &[f32], rate: u32) -> Result<Analysis, Error> {
        let analysis = self.recording(samples, rate)?.analyse(&self.inner, self.point);
        Ok(Analysis::new(analysis, self.inner.clone()))
    }

    /// Measures what this model's forests judge by. It takes sound as [`Self::analyze`] does.
    pub fn features(&self, samples: &[f32], rate: u32) -> Result<Features, Error> {
        Ok(Features::of(&self.recording(samples, rate)?, &self.inner))
    }

    fn recording(&self, samples: &[f32], rate: u32) -> Result<Recording, Error> {
        if !RATES_HZ.contains(&rate) {
            return Err(Error::Rate(rate));
        }
        if samples.is_empty() {
            return Err(Error::NoSamples);
        }
        let (recording, _) = Recording::of(Sound::of_samples(samples, rate, RATE), None, &self.inner.network);
        Ok(recording)
    }
}

/// The forests would print as megabytes of numbers.
impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Model").field("version", &self.inner.version()).field("point", &self.point).finish()
    }
}
