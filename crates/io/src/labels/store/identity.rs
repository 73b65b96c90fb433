//! Whether labels belong to a recording.

use std::{io, path::Path};

use crate::{
    files,
    labels::document::{AudioIdentity, Document},
};

const CHECKSUM_BUFFER_BYTES: usize = 1 << 18;
/// Labels may run this far past the end of the audio without a warning.
const OVERRUN_S: f64 = 0.5;
const SAME_LENGTH_S: f64 = 0.03;

pub fn identify(recording: &Path, duration_s: f64) -> io::Result<AudioIdentity> {
    Ok(AudioIdentity { duration_s, checksum: checksum_of(recording)? })
}

pub(super) fn checksum_of(recording: &Path) -> io::Result<String> {
    use io::BufRead;
    let mut file = io::BufReader::with_capacity(CHECKSUM_BUFFER_BYTES, files::open(recording)?);
    let mut hasher = crc32fast::Hasher::new();
    while let chunk @ [_, ..] = file.fill_buf()? {
        hasher.update(chunk);
        let length = chunk.len();
        file.consume(length);
    }
    Ok(format!("{:08x}", hasher.finalize()))
}

/// A warning if `document` was made for other audio.
pub fn mismatch(document: &Document, audio: &AudioIdentity) -> Option<String> {
    if let Some(labelled) = &document.audio
        && !labelled.checksum.is_empty()
        && labelled.checksum != audio.checksum
    {
        return Some(format!(
            "The audio has changed since it was labelled ({:.1} s then, {:.1} s now). Check that the marks still fit.",
            labelled.duration_s, audio.duration_s
        ));
    }
    // A newer Auscult may find a gap or a row of counts that an older one missed.
    if let Some(labelled) = document.audio.as_ref().filter(|labelled| labelled.checksum == audio.checksum)
        && (labelled.duration_s - audio.duration_s).abs() > SAME_LENGTH_S
    {
        return Some(format!(
            "The file was read as {:.2} s when it was labelled, and is now read as {:.2} s. Check that the marks still fit.",
            labelled.duration_s, audio.duration_s
        ));
    }
    let last_s = Document { audio: None, ..document.clone() }.end_s();
    if last_s > audio.duration_s + OVERRUN_S {
        return Some(format!("The labels run to {last_s:.1} s, past the end of the audio."));
    }
    None
}
