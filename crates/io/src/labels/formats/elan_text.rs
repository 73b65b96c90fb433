//! ELAN's tab-delimited export. It has a column for each tier under a header, or else a row for each annotation:
//! tier, participant, begin, end, duration and text, with each time in up to four forms.

use anyhow::Result;

use super::{
    Collector, elan, rows,
    sheet::{Sheet, elan_title},
    source::LabelSource,
    timing::{TimeColumn, TimeColumns},
};
use crate::{
    files,
    text::{
        self, Row,
        times::{self, TimeUnit, Unit},
    },
};

/// The tier and the participant, either of which may be left out.
const MOST_LEADING_COLUMNS: usize = 2;
/// ELAN counts milliseconds, so two of its times that differ by less than this are the same.
const ROUNDING_S: f64 = 0.0015;

/// A way of writing a time, in the order of the columns.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Clock,
    Seconds,
    Milliseconds,
    /// `hh:mm:ss:ff`, in video frames.
    Timecode,
}

impl Form {
    fn of_cell(cell: &str) -> Option<Self> {
        if cell.parse::<i64>().is_ok() {
            Some(Self::Milliseconds)
        } else if text::number(cell).is_some() {
            Some(Self::Seconds)
        } else if times::strict_clock_s(cell).is_some() {
            Some(Self::Clock)
        } else {
            let (clock, frame) = cell.rsplit_once([':', ';'])?;
            (times::strict_clock_s(clock).is_some() && frame.parse::<u8>().is_ok()).then_some(Self::Timecode)
        }
    }

    /// `None` unless most cells are times. A spreadsheet writes some seconds as whole numbers.
    fn of_column(rows: &[Row], column: usize) -> Option<Self> {
        let forms: Vec<Self> = rows.iter().filter_map(|row| Self::of_cell(row.cell(column))).collect();
        if 2 * forms.len() > rows.len() { forms.into_iter().min() } else { None }
    }

    fn unit(self) -> Unit {
        match self {
            Self::Clock | Self::Seconds => Unit::Time(TimeUnit::Seconds),
            Self::Milliseconds => Unit::Time(TimeUnit::Milliseconds),
            Self::Timecode => Unit::Frames,
        }
    }
}

/// An export with a row for each annotation.
pub struct Export {
    rows: Vec<Row>,
    /// The first column of times.
    first: usize,
    /// Of the begin, and again of the end and the duration.
    forms: Vec<Form>,
    /// How many of the begin, end and duration are there.
    times: usize,
}

pub fn recognise(text: &str) -> Option<Export> {
    text::DELIMITERS.into_iter().find_map(|delimiter| Export::of_rows(rows::split(text, delimiter)))
}

impl Export {
    fn of_rows(mut rows: Vec<Row>) -> Option<Self> {
        // Lines that name the media files come first.
        let titles = rows.iter().take_while(|row| row.cells.iter().all(|cell| Form::of_cell(cell.trim()).is_none()));
        rows.drain(..titles.count());
        rows.retain(|row| !(row.is_comment() && rows::text_from(row, 1).is_empty()));
        // The last column is the text, even if that is a number.
        let last = rows.iter().map(|row| row.cells.len()).max()? - 1;
        let run_from = |first: usize| (first..last).map_while(|column| Form::of_column(&rows, column)).collect();
        let runs = (0..=MOST_LEADING_COLUMNS).rev().map(|first| (first, run_from(first)));
        let (first, mut forms): (usize, Vec<Form>) = runs.max_by_key(|(_, forms): &(_, Vec<Form>)| forms.len())?;
        let form_count = 1 + forms.windows(2).take_while(|pair| pair[0] < pair[1]).count();
        let times = (forms.len() / form_count).min(3);
        forms.truncate(form_count);
        let export = Self { rows, first, forms, times };
        (times >= 2 && export.is_from_elan()).then_some(export)
    }

    /// The `time`th of begin, end and duration, in its `form`th form.
    fn column(&self, time: usize, form: usize) -> TimeColumn {
        TimeColumn { index: self.first + time * self.forms.len() + form, unit: Some(self.forms[form].unit()) }
    }

    fn seconds(&self, row: &Row, time: usize, form: usize) -> Option<f64> {
        times::seconds_of(row.cell(self.column(time, form).index), self.forms[form].unit().per_second(None).ok()?)
    }

    fn holds_for_most(&self, holds: impl Fn(&Row) -> Option<bool>) -> bool {
        2 * self.rows.iter().filter(|row| holds(row) == Some(true)).count() > self.rows.len()
    }

    /// Other tables have times side by side too.
    fn is_from_elan(&self) -> bool {
        let forms_agree = |row: &Row| Some((self.seconds(row, 0, 0)? - self.seconds(row, 0, 1)?).abs() < ROUNDING_S);
        let adds_up = |row: &Row| {
            let [begin, end, duration] = [0, 1, 2].map(|time| self.seconds(row, time, 0));
            Some((begin? + duration? - end?).abs() < ROUNDING_S)
        };
        let names_a_file = files::AUDIO_EXTENSIONS.contains(&&*files::extension_of(self.rows[0].cell(0).as_ref()));
        if names_a_file {
            return false;
        }
        match self.forms[..] {
            [Form::Timecode] | [_, Form::Timecode] => self.first > 0,
            [_, _, ..] => self.holds_for_most(forms_agree),
            _ if self.times == 3 => self.holds_for_most(adds_up),
            [Form::Milliseconds] => self.first == MOST_LEADING_COLUMNS && self.tier_of(&self.rows[0]).is_some(),
            _ => self.tier_of(&self.rows[0]).is_some(),
        }
    }

    fn tier_of<'a>(&self, row: &'a Row) -> Option<&'a str> {
        (self.first > 0).then(|| row.cell(0))
    }
}

pub fn read(export: &Export, source: &LabelSource) -> Result<Collector> {
    let mut collector = Collector::default();
    let second = Some(export.column(1, 0));
    let mut columns = TimeColumns { start: export.column(0, 0), end: second, duration: None };
    if export.holds_for_most(|row| Some(export.seconds(row, 1, 0)? < export.seconds(row, 0, 0)?)) {
        columns = TimeColumns { end: None, duration: second, ..columns };
        collector.notes.push("The second time of each row was read as a duration.".into());
    }
    if export.forms[0] == Form::Milliseconds {
        collector.notes.push("The times are whole numbers, and were read as ELAN's milliseconds.".into());
    }
    let timing = columns.timing(&export.rows, source)?;
    let text_column = export.column(export.times, 0).index;
    // An export of several documents ends each row with the document's name.
    let chosen = source.choose(export.rows.iter().map(|row| document_in(row, text_column + 1)))?;
    if chosen.is_empty() && export.rows.iter().any(|row| !rows::text_from(row, text_column + 1).is_empty()) {
        collector.notes.push(format!("The labels are from column {}. Those after it were left out.", text_column + 1));
    }
    let mut annotations = Vec::new();
    for row in export.rows.iter().filter(|row| document_in(row, text_column + 1) == chosen) {
        let tier = export.tier_of(row).unwrap_or_default();
        annotations.push(elan::Annotation { tier, time: timing.time_in(row)?, text: row.cell(text_column) });
    }
    elan::collect(&annotations, &mut collector);
    Ok(collector)
}

fn document_in(row: &Row, from_column: usize) -> &str {
    (from_column..row.cells.len()).map(|column| row.cell(column)).find(|cell| cell.ends_with(".eaf")).unwrap_or("")
}

pub fn has_a_column_for_each_tier(sheet: &Sheet) -> bool {
    elan_title(&sheet.titles[sheet.times.start.index]).is_some() && sheet.column(&["tier"]).is_none()
}

pub fn read_columns(mut sheet: Sheet, source: &LabelSource) -> Result<Collector> {
    sheet.keep_one_recording(source)?;
    let timing = sheet.times.timing(&sheet.rows, source)?;
    let tiers = sheet.other_columns();
    let mut annotations = Vec::new();
    for row in &sheet.rows {
        let time = timing.time_in(row)?;
        let before = annotations.len();
        for &column in tiers.iter().filter(|&&column| !row.cell(column).is_empty()) {
            annotations.push(elan::Annotation { tier: &sheet.titles[column], time, text: row.cell(column) });
        }
        if annotations.len() == before {
            // An annotation without text does not show which of several tiers it is on.
            let tier = if let [only] = tiers[..] { &sheet.titles[only] } else { "" };
            annotations.push(elan::Annotation { tier, time, text: "" });
        }
    }
    let mut collector = Collector::default();
    elan::collect(&annotations, &mut collector);
    Ok(collector)
}
