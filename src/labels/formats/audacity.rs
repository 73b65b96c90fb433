//! Audacity's label track: start, end and text, and below a label with a band a line of `\`, low and high.

use anyhow::Result;

use super::{Collector, Document, Origin, Region, band, time_in};
use crate::text::Row;

pub fn read(rows: &[Row]) -> Result<Collector> {
    let mut collector = Collector::default();
    let mut rows = rows.iter().peekable();
    while let Some(row) = rows.next() {
        let (time, rest) = (time_in(row, 0, 1)?, row.cells.get(2..).unwrap_or_default().join(" "));
        let label = rest.trim();
        let frequencies = rows.next_if(|next| next.cell(0) == "\\").map(|next| band(next, next.cell(1), next.cell(2)));
        match frequencies.transpose()?.flatten() {
            // A mark has no band, and Audacity adds one to any label made on a spectrogram.
            Some(_) if super::Kind::parse(label).is_some() => {
                collector.add(time, label, Origin::Imported);
                collector.import.notes = vec!["States have no frequency band, so theirs were dropped.".into()];
            }
            band_hz @ Some(_) => {
                collector.add_region(Region { time, text: label.into(), band_hz, origin: Origin::Imported })
            }
            None => collector.add(time, label, Origin::Imported),
        }
    }
    Ok(collector)
}

pub fn write(document: &Document) -> String {
    let marks = document.marks().iter().map(|mark| (mark.time, mark.kind.name().to_owned()));
    let regions = document.regions.iter().map(|region| {
        let frequencies = region.band_hz.map(|[low, high]| format!("\n\\\t{low:.6}\t{high:.6}")).unwrap_or_default();
        (region.time, region.text.replace(['\t', '\n', '\r'], " ") + &frequencies)
    });
    let mut labels: Vec<_> = marks.chain(regions).collect();
    labels.sort_by(|a, b| a.0.start_s.total_cmp(&b.0.start_s));
    labels.iter().map(|(time, text)| format!("{:.6}\t{:.6}\t{text}\n", time.start_s, time.end_s)).collect()
}
