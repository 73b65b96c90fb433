//! The cue markers and regions that audio editors store in a WAV file.

use std::{collections::HashMap, path::Path};

use super::{Error, wav_header};
use crate::{files, text};

#[derive(Debug, PartialEq)]
pub struct Cue {
    pub start_s: f64,
    /// Equal to the start for a marker.
    pub end_s: f64,
    pub text: String,
}

pub fn read(path: &Path) -> Result<Vec<Cue>, Error> {
    let mut file = files::open(path)?;
    let header = wav_header::parse(&mut file)?;
    let word = |bytes: &[u8], at: usize| header.order.read(bytes, at, 4);
    let (mut points, mut names, mut lengths) = (Vec::new(), HashMap::new(), HashMap::new());
    for chunk in header.other_chunks.iter().filter(|chunk| matches!(&chunk.id, b"cue " | b"LIST")) {
        let bytes = wav_header::bytes_at(&mut file, chunk.start, chunk.size.min(text::LIMIT_MB * 1_000_000))?;
        let mut rest = bytes.get(4..).unwrap_or_default();
        if &chunk.id == b"cue " {
            points.extend(rest.chunks_exact(24).map(|point| (word(point, 0), word(point, 20))));
        }
        while bytes.starts_with(b"adtl") && rest.len() >= 12 {
            let end = (word(rest, 4) as usize).saturating_add(8).clamp(12, rest.len());
            match &rest[..4] {
                b"labl" => {
                    let name = rest[12..end].split(|&byte| byte == 0).next().unwrap_or_default();
                    names.insert(word(rest, 8), text::decode(name).unwrap_or_default());
                }
                b"ltxt" => drop(lengths.insert(word(rest, 8), word(rest, 12))),
                _ => {}
            }
            rest = rest.get(end + end % 2..).unwrap_or_default();
        }
    }
    let seconds = |frames: u64| frames as f64 / f64::from(header.format.rate.max(1));
    let cue = |(id, frame): (u64, u64)| Cue {
        start_s: seconds(frame),
        end_s: seconds(frame + lengths.get(&id).unwrap_or(&0)),
        text: names.get(&id).cloned().unwrap_or_default(),
    };
    Ok(points.into_iter().map(cue).collect())
}
