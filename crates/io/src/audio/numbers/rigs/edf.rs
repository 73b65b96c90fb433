//! The European Data Format, EDF+, and BioSemi's BDF, which is the same in 24 bits.
//!
//! A header in text is followed by records of equal duration, each with some samples of every signal in turn.

use std::ops::Range;

use super::edf_annotations::{self, Annotations};
use crate::{
    audio::{
        Error,
        bytes::{ByteOrder, text_in},
        numbers::{column::Column, columns::Columns, storage::Storage},
    },
    sound::Marker,
    text,
};

const EDF_SIGNATURE: &[u8] = b"0       ";
const BDF_SIGNATURE: &[u8] = b"\xFFBIOSEMI";
/// Of the file's own header, and as much again for each signal.
const HEADER_BYTES: usize = 256;
// In the file's own header.
const ALL_HEADERS_BYTES: Range<usize> = 184..192;
const VARIANT: Range<usize> = 192..197;
const RECORDS: Range<usize> = 236..244;
const RECORD_S: Range<usize> = 244..252;
const SIGNALS: Range<usize> = 252..256;
// Where each field would lie if there were only one signal. Each is given for all signals before the next.
const LABEL: Range<usize> = 0..16;
const UNIT: Range<usize> = 96..104;
const PHYSICAL: [Range<usize>; 2] = [104..112, 112..120];
const DIGITAL: [Range<usize>; 2] = [120..128, 128..136];
const SAMPLES_PER_RECORD: Range<usize> = 216..224;
/// A record that starts further than this from the end of the one before does not follow it.
const ROUNDING_S: f64 = 0.002;

/// One signal's part of the header.
struct Signal {
    label: String,
    unit: String,
    /// The lowest and the highest value in the unit, and as they are stored.
    physical: [f64; 2],
    digital: [f64; 2],
    /// Its bytes within each record.
    place: Range<usize>,
}

fn number_in(bytes: &[u8], field: Range<usize>) -> Option<f64> {
    text::number(&text_in(bytes.get(field)?))
}

fn bad_header(field: &str) -> Error {
    Error::Damaged(format!("its EDF header has no valid {field}"))
}

/// A table may start with a zero and spaces too, so the header's size must fit its number of signals.
pub fn starts_so(start: &[u8]) -> bool {
    let size = number_in(start, SIGNALS).map(|signals| (signals + 1.0) * HEADER_BYTES as f64);
    let fits = size.is_some() && size == number_in(start, ALL_HEADERS_BYTES);
    start.starts_with(BDF_SIGNATURE) || (start.starts_with(EDF_SIGNATURE) && fits)
}

fn read_signals(bytes: &[u8], storage: Storage) -> Result<Vec<Signal>, Error> {
    let count = number_in(bytes, SIGNALS).filter(|count| (1.0..1e4).contains(count));
    let count = count.ok_or_else(|| bad_header("number of signals"))? as usize;
    let fields = bytes.get(HEADER_BYTES..(count + 1) * HEADER_BYTES);
    let fields = fields.ok_or_else(|| Error::Damaged("it ends inside its header".into()))?;
    let mut signals = Vec::new();
    let mut start = 0;
    for index in 0..count {
        let text_of =
            |field: Range<usize>| text_in(&fields[field.start * count + field.len() * index..][..field.len()]);
        let limits = |fields: [Range<usize>; 2]| fields.map(|field| text::number(&text_of(field)).unwrap_or(f64::NAN));
        let samples: usize = text_of(SAMPLES_PER_RECORD).parse().map_err(|_| bad_header("number of samples"))?;
        let place = start..start + samples * storage.bytes();
        start = place.end;
        signals.push(Signal {
            label: text_of(LABEL),
            unit: text_of(UNIT),
            physical: limits(PHYSICAL),
            digital: limits(DIGITAL),
            place,
        });
    }
    Ok(signals)
}

impl Signal {
    fn holds_annotations(&self) -> bool {
        ["EDF Annotations", "BDF Annotations"].contains(&self.label.as_str())
    }

    /// Without valid limits, the stored values stay, and have no unit.
    fn column(&self, mut values: Vec<f64>, rate_hz: f64) -> Column {
        let gain = (self.physical[1] - self.physical[0]) / (self.digital[1] - self.digital[0]);
        let mut unit = String::new();
        if gain.is_normal() {
            unit.clone_from(&self.unit);
            for value in &mut values {
                *value = self.physical[0] + (*value - self.digital[0]) * gain;
            }
        }
        Column { name: self.label.clone(), unit, values, own_hz: Some(rate_hz), calibration: None }
    }
}

pub fn read(bytes: &[u8]) -> Result<Columns, Error> {
    let is_bdf = bytes.starts_with(BDF_SIGNATURE);
    let storage = Storage::Signed(if is_bdf { 3 } else { 2 });
    let signals = read_signals(bytes, storage)?;
    let record_bytes = signals.last().map_or(0, |last| last.place.end);
    if record_bytes == 0 || signals.iter().all(Signal::holds_annotations) {
        return Err(Error::NoSignal("it holds annotations or nothing, and no signal".into()));
    }
    let record_s = number_in(bytes, RECORD_S).filter(|&record_s| record_s > 0.0);
    let record_s = record_s.ok_or_else(|| bad_header("duration of a record"))?;
    // The count is -1 in a file that was never finished.
    let promised = number_in(bytes, RECORDS).filter(|&count| count >= 1.0).map(|count| count as usize);
    let data = &bytes[(signals.len() + 1) * HEADER_BYTES..];
    let records: Vec<&[u8]> = data.chunks_exact(record_bytes).take(promised.unwrap_or(usize::MAX)).collect();

    let mut channels = Vec::new();
    let mut triggers = Vec::new();
    for signal in signals.iter().filter(|signal| !signal.holds_annotations() && !signal.place.is_empty()) {
        let stored = records.iter().flat_map(|record| record[signal.place.clone()].chunks_exact(storage.bytes()));
        let values: Vec<f64> = stored.map(|sample| storage.value(sample, ByteOrder::Little)).collect();
        let rate_hz = (signal.place.len() / storage.bytes()) as f64 / record_s;
        if is_bdf && signal.label == "Status" {
            triggers.extend(edf_annotations::triggers(&values, rate_hz));
        }
        channels.push(signal.column(values, rate_hz));
    }
    let mut columns = Columns { markers: triggers, ..Columns::at_own_rates(channels)? };
    let may_pause = bytes[VARIANT].ends_with(b"+D");
    add_annotations(&mut columns, &signals, &records, record_s, may_pause);
    if let Some(promised) = promised.filter(|&promised| promised > records.len()) {
        let [held_s, promised_s] = [records.len(), promised].map(|count| count as f64 * record_s);
        let warning =
            format!("The file is cut short: it holds {held_s:.1} of the {promised_s:.1} s that its header promises.");
        columns.warnings.push(warning);
    }
    Ok(columns)
}

/// Records that follow each other without a pause.
struct Run {
    /// By the recorder's clock.
    clock_s: Range<f64>,
    /// Once the pauses are left out.
    start_s: f64,
}

/// Each pause becomes a join, and an event during a pause moves to that join.
fn add_annotations(columns: &mut Columns, signals: &[Signal], records: &[&[u8]], record_s: f64, may_pause: bool) {
    let places: Vec<&Range<usize>> =
        signals.iter().filter(|signal| signal.holds_annotations()).map(|signal| &signal.place).collect();
    let mut markers = Vec::new();
    let mut runs: Vec<Run> = Vec::new();
    for (index, record) in records.iter().enumerate() {
        let lists: Vec<Annotations> = places.iter().map(|&place| Annotations::read(&record[place.clone()])).collect();
        let stated_s = lists.first().and_then(|list| list.first_s);
        let is_after =
            |run: &Run| may_pause && stated_s.is_some_and(|at_s| (at_s - run.clock_s.end).abs() > ROUNDING_S);
        match runs.last_mut() {
            Some(run) if !is_after(run) => {
                run.clock_s.end = stated_s.filter(|_| may_pause).unwrap_or(run.clock_s.end) + record_s
            }
            _ => {
                let at_s = stated_s.unwrap_or(0.0);
                runs.push(Run { clock_s: at_s..at_s + record_s, start_s: index as f64 * record_s });
            }
        }
        markers.extend(lists.into_iter().flat_map(|list| list.markers));
    }
    let without_pauses = |at_s: f64| {
        let run = &runs[runs.partition_point(|run| run.clock_s.start <= at_s).saturating_sub(1)];
        run.start_s + (at_s.min(run.clock_s.end) - run.clock_s.start).max(0.0)
    };
    for Marker { time_s, text } in markers {
        columns.markers.push(Marker { time_s: without_pauses(time_s.start)..without_pauses(time_s.end), text });
    }
    for run in &runs {
        columns.join_at(run.start_s);
    }
}
