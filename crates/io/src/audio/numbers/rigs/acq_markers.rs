//! The event markers in a BIOPAC file.

use super::acq_fields::{Fields, VERSION_3_5, VERSION_4, VERSION_4_2_1, VERSION_4_4};
use crate::audio::Error;

/// One marker.
pub struct Event {
    /// At the rate of the file's clock, which may be faster than any channel.
    pub tick: usize,
    pub text: String,
    /// Whether the recording was stopped here, and later went on.
    pub starts_segment: bool,
}

/// The markers that start at `at`, and where they end.
pub fn read(file: Fields, at: usize) -> Result<(Vec<Event>, usize), Error> {
    // Each header ends with the length of the marker's text, in two bytes.
    let (count, mut at, header_bytes) = if file.revision >= VERSION_4 {
        let dates = file.since(VERSION_4_2_1, 8) + file.since(VERSION_4_4, 8);
        (file.whole(at + 4, 4)?.saturating_sub(1), at + 25 + dates, 16 + dates)
    } else {
        (file.whole(at + 4, 4)?, at + 8, 10 + file.since(VERSION_3_5, 2))
    };
    let has_uncounted_zero = (VERSION_3_5..VERSION_4).contains(&file.revision);
    let mut events = Vec::new();
    for _ in 0..count {
        const STYLE_AT: usize = 10;
        let length = file.whole(at + header_bytes - 2, 2)? + usize::from(has_uncounted_zero);
        let text = file.text(at + header_bytes, length)?;
        let is_append = file.revision >= VERSION_4 && file.bytes_at(at + STYLE_AT, 4)? == b"apnd";
        // Older files have no styles, so only the usual text tells.
        let is_named_so =
            text.strip_prefix("Segment ").is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()));
        events.push(Event { tick: file.whole(at, 4)?, text, starts_segment: is_append || is_named_so });
        at += header_bytes + length;
    }
    Ok((events, at))
}
