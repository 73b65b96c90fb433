//! The events in an EDF+ or BDF file, and the times at which its records start.

use crate::{audio::bytes::text_in, sound::Marker, text};

/// It ends the time of a list of annotations, and each text in the list.
const END_OF_TEXT: u8 = 20;
/// It stands between the time and the duration.
const BEFORE_DURATION: char = '\u{15}';

/// What one record's signal of annotations holds.
#[derive(Default)]
pub struct Annotations {
    /// In the first such signal, the first list has the record's own start.
    pub first_s: Option<f64>,
    pub markers: Vec<Marker>,
}

impl Annotations {
    /// Times count from the start of the file's first second.
    pub fn read(bytes: &[u8]) -> Self {
        let mut found = Self::default();
        for list in bytes.split(|&byte| byte == 0).filter(|list| !list.is_empty()) {
            let mut parts = list.split(|&byte| byte == END_OF_TEXT);
            let time = String::from_utf8_lossy(parts.next().unwrap_or_default());
            let (start, duration) = time.split_once(BEFORE_DURATION).unwrap_or((&time, ""));
            let Some(start_s) = text::number(start) else { continue };
            found.first_s.get_or_insert(start_s);
            let time_s = start_s..start_s + text::number(duration).unwrap_or(0.0);
            let texts = parts.map(text_in).filter(|text| !text.is_empty());
            found.markers.extend(texts.map(|text| Marker { time_s: time_s.clone(), text }));
        }
        found
    }
}

/// BioSemi's status channel has the trigger inputs in its lower 16 bits. Each rise to a new code is an event.
pub fn triggers(status: &[f64], rate_hz: f64) -> Vec<Marker> {
    /// An input that changes more often than this carries a signal, and no events.
    const MOST_PER_S: f64 = 10.0;
    let code = |row: usize| status[row] as i64 & 0xFFFF;
    let rises: Vec<usize> = (1..status.len()).filter(|&row| code(row) > code(row - 1)).collect();
    if rises.len() as f64 > MOST_PER_S * status.len() as f64 / rate_hz {
        return Vec::new();
    }
    let marker = |row: usize| {
        let at_s = row as f64 / rate_hz;
        Marker { time_s: at_s..at_s, text: format!("Trigger {}", code(row)) }
    };
    rises.into_iter().map(marker).collect()
}
