//! Audacity's label track: start, end and text, and below a label with a band a line of `\`, low and high.

use anyhow::Result;

use super::{
    Collector, Document, Origin, Region,
    rows::{UNSET_HZ, band, text_from},
    timing::Timing,
};
use crate::text::Row;

/// The format has no quoting, so a label cannot hold these.
pub const SEPARATORS: [char; 3] = ['\t', '\n', '\r'];

pub fn read(rows: &[Row], timing: &Timing) -> Result<Collector> {
    let mut collector = Collector::default();
    let mut rows = rows.iter().peekable();
    while let Some(row) = rows.next() {
        let time = timing.time_in(row)?;
        let band_hz = match rows.next_if(|next| next.cell(0) == "\\") {
            Some(next) => band(next, next.cell(1), next.cell(2))?,
            None => None,
        };
        collector.add_in_band(time, &text_from(row, 2), band_hz, Origin::Imported);
    }
    Ok(collector)
}

pub fn write(document: &Document) -> String {
    let mut labels: Vec<_> = document.marks().iter().map(|mark| (mark.time, mark.kind.name().to_owned())).collect();
    for region in &document.regions {
        let mut text = region.text.replace(SEPARATORS, " ");
        if let Some([low, high]) = region.band_hz {
            let high = if high < Region::NO_UPPER_EDGE_HZ { high } else { UNSET_HZ };
            text += &format!("\n\\\t{low:.6}\t{high:.6}");
        }
        labels.push((region.time, text));
    }
    labels.sort_by(|(a, _), (b, _)| a.start_s.total_cmp(&b.start_s));
    labels.iter().map(|(time, text)| format!("{:.6}\t{:.6}\t{text}\n", time.start_s, time.end_s)).collect()
}
