//! A recording as it was read, before any judgement.

use std::path::{Path, PathBuf};

use super::{SecondChannel, judging};
use crate::{
    audio,
    heart::{
        RATE,
        analysis::Analysis,
        model::{Model, OperatingPoint},
        phase_band::PhaseBand,
        recording::Recording,
        review::listening,
        trace::Trace,
    },
    labels::{
        document::{AudioIdentity, Document, Mark},
        store,
    },
    reading::{Decoded, Reading},
};

/// One channel of a file, at the rates for analysis and for listening.
pub struct Source {
    pub path: PathBuf,
    pub recording: Recording,
    /// At [`listening::RATE`].
    pub raw: Vec<f32>,
    /// Sound that cannot be judged has none.
    pub trace: Option<Trace>,
    pub identity: AudioIdentity,
    /// The file's other channels that are worth showing, with any ECG first.
    pub others: Vec<SecondChannel>,
}

impl Source {
    /// `asked` outranks what `document` says.
    pub fn read(path: &Path, asked: Reading, document: &Document, model: &Model) -> Result<Self, audio::Error> {
        let reading = asked.or(document.reading());
        let reader = audio::Reader::open(path, reading)?;
        let decoded = match asked.channel {
            Some(_) => Decoded::read(&reader, reading.channel, &model.network)?,
            None => judging::read(&reader, reading.channel, model)?,
        };
        let (recording, others) = decoded.with_other_channels(&reader)?;
        Ok(Self {
            others: others.into_iter().map(|(channel, samples)| SecondChannel::new(channel, samples, RATE)).collect(),
            path: path.to_owned(),
            raw: reader.load(listening::RATE, Some(recording.channel))?.channels.swap_remove(0),
            trace: recording.trace(&model.network).ok(),
            identity: store::identify(path, recording.info.duration_s())?,
            recording,
        })
    }

    /// The ECG that the sounds are timed against.
    pub fn ecg(&self) -> Option<&SecondChannel> {
        self.others.iter().find(|other| other.channel.r_peaks_s().is_some())
    }

    /// Empty without an ECG.
    pub fn r_peaks_s(&self) -> &[f64] {
        self.ecg().and_then(|ecg| ecg.channel.r_peaks_s()).unwrap_or_default()
    }

    /// By `marks`, or by the segmenter's own if there are none.
    pub fn analyse(&self, marks: Option<&[Mark]>, model: &Model, point: OperatingPoint) -> Analysis {
        judging::analyse(&self.recording, self.trace.as_ref(), marks, model, point)
    }

    /// With `place` taken out of every beat of `whole`, which is the analysis by the same `marks`.
    pub fn analyse_without(
        &self,
        place: PhaseBand,
        whole: &Analysis,
        marks: Option<&[Mark]>,
        model: &Model,
    ) -> Analysis {
        let altered = place.removed_from(&self.recording.samples, RATE, &whole.states);
        let trace = self.trace.as_ref().map(|trace| trace.with_levels_of(&altered));
        judging::analyse_samples(&altered, trace.as_ref(), marks, model, whole.point)
    }
}
