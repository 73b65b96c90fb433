//! Analyses a recording as its labels say: on the chosen channel, and by the corrected marks.

use std::path::Path;

use crate::{
    audio,
    heart::{
        analysis::Analysis,
        model::{Model, OperatingPoint},
        recording::Recording,
        trace::Trace,
    },
    labels::{
        document::{Document, Mark},
        resegment,
    },
    reading::{Decoded, Reading},
};

pub fn open(path: &Path, labelled: Reading, model: &Model) -> Result<Recording, audio::Error> {
    Ok(read(&audio::Reader::open(path, labelled)?, labelled.channel, model)?.recording)
}

/// The file may have been replaced by one with fewer channels, and must open all the same.
pub fn read(reader: &audio::Reader, labelled_channel: Option<usize>, model: &Model) -> Result<Decoded, audio::Error> {
    match Decoded::read(reader, labelled_channel, &model.network) {
        Err(audio::Error::NoSuchChannel { wanted, .. }) => {
            let mut decoded = Decoded::read(reader, None, &model.network)?;
            decoded
                .recording
                .warnings
                .push(format!("The labels name channel {wanted}, which this file does not have."));
            Ok(decoded)
        }
        opened => opened,
    }
}

/// By `marks`, or by the segmenter's own if there are none. Sound that cannot be judged has no trace.
pub fn analyse(
    recording: &Recording,
    trace: Option<&Trace>,
    marks: Option<&[Mark]>,
    model: &Model,
    point: OperatingPoint,
) -> Analysis {
    recording.with_file_facts(analyse_samples(&recording.samples, trace, marks, model, point))
}

pub fn analyse_samples(
    samples: &[f32],
    trace: Option<&Trace>,
    marks: Option<&[Mark]>,
    model: &Model,
    point: OperatingPoint,
) -> Analysis {
    match (trace, marks) {
        (Some(trace), Some(marks)) => resegment::analyse(samples, trace, marks, model, point),
        (Some(trace), None) => Analysis::of_trace(samples, trace, model, point),
        (None, _) => Analysis::of(samples, model, point),
    }
}

pub fn analyse_file(
    path: &Path,
    document: &Document,
    model: &Model,
    point: OperatingPoint,
) -> Result<Analysis, audio::Error> {
    let recording = open(path, document.reading(), model)?;
    let trace = recording.trace(&model.network).ok();
    Ok(analyse(&recording, trace.as_ref(), document.marks.as_deref(), model, point))
}
