//! A table of labels with a header, whose titles may state units.

use anyhow::Result;

use super::{
    source::LabelSource,
    timing::{DURATION, TimeColumn, TimeColumns, unit_if_named},
};
use crate::text::{
    self, Row,
    times::{self, Unit},
};

// Each column's names as `text::key` gives them, without a unit, and the likeliest first.
const START: &[&str] = &[
    "start",
    "starttime",
    "onset",
    "onsettime",
    "begin",
    "begintime",
    "tmin",
    "tstart",
    "timestart",
    "time",
    "position",
];
const END: &[&str] = &["end", "endtime", "offset", "offsettime", "stop", "stoptime", "tmax", "tend", "timeend"];
const LABEL: &[&str] = &["label", "state", "text", "sound", "name", "annotation", "labels", "class", "event"];
pub const UNIT: &[&str] = &["unit", "units", "time unit"];
const FILE: &[&str] = &["file", "filename", "fname", "recording", "beginfile", "beginpath"];

/// The rows of a table, and what its columns hold.
pub struct Sheet {
    pub titles: Vec<String>,
    pub rows: Vec<Row>,
    pub times: TimeColumns,
}

impl Sheet {
    /// Finds the delimiter, and the header below any title rows.
    pub fn recognise(text: &str) -> Option<Self> {
        for delimiter in text::DELIMITERS {
            let rows = super::rows::split(text, delimiter);
            let header =
                rows.iter().take(text::HEADER_REACH).enumerate().find_map(|(at, row)| Some((at, times_under(row)?)));
            let Some((at, times)) = header else { continue };
            let titles: Vec<String> = rows[at].cells.iter().map(|title| title.trim().into()).collect();
            let keys = |cells: &[String]| cells.iter().map(|cell| text::key(cell)).collect::<Vec<_>>();
            let header_keys = keys(&titles);
            let is_data = |row: &Row| !(row.is_comment() && row.cell(1).is_empty()) && keys(&row.cells) != header_keys;
            let mut sheet = Self { titles, rows: rows.into_iter().skip(at + 1).filter(is_data).collect(), times };
            sheet.take_row_of_units();
            sheet.take_column_of_units();
            return Some(sheet);
        }
        None
    }

    fn take_row_of_units(&mut self) {
        let Some(row) = self.rows.first() else { return };
        let unit_of = |column: &TimeColumn| Unit::parse(row.cell(column.index).trim_start_matches('#'));
        let is_unit_or_none =
            |cell: &String| Unit::parse(cell).is_some() || ["", "hz", "db"].contains(&text::key(cell).as_str());
        if unit_of(&self.times.start).is_none() && !row.cells.iter().all(is_unit_or_none) {
            return;
        }
        let TimeColumns { start, end, duration } = &mut self.times;
        for column in [Some(start), end.as_mut(), duration.as_mut()].into_iter().flatten() {
            column.unit = unit_of(column).or(column.unit);
        }
        self.rows.remove(0);
    }

    /// Writes each row's unit after its times, where no title states one.
    fn take_column_of_units(&mut self) {
        let Some(column) = self.column(UNIT) else { return };
        let TimeColumns { start, end, duration } = self.times;
        for row in &mut self.rows {
            let unit = row.cell(column).to_owned();
            for time in [Some(start), end, duration].into_iter().flatten().filter(|time| time.unit.is_none()) {
                if Unit::parse(&unit).is_some() && text::number(row.cell(time.index)).is_some() {
                    row.cells[time.index] += &format!(" {unit}");
                }
            }
        }
    }

    /// The first column with one of these names.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        column_among(&self.titles, names)
    }

    pub fn time_column(&self, names: &[&str]) -> Option<TimeColumn> {
        time_column_among(&self.titles, names)
    }

    /// The columns that hold neither times nor the recording's name.
    pub fn other_columns(&self) -> Vec<usize> {
        let is_other = |title: &String| {
            let is_time = [START, END, DURATION].concat().iter().any(|name| unit_if_named(title, name).is_some());
            !is_time
                && elan_title(title).is_none()
                && !FILE.contains(&text::key(title).as_str())
                && text::key(title) != "filepath"
        };
        let others = (0..self.titles.len()).filter(|&column| is_other(&self.titles[column]));
        others.filter(|&column| column != self.times.start.index).collect()
    }

    /// Whether any cell of the column is more than a number.
    pub fn holds_words(&self, column: usize) -> bool {
        self.rows.iter().map(|row| row.cell(column)).any(|cell| !cell.is_empty() && !times::is_time(cell))
    }

    pub fn named_label_column(&self) -> Option<usize> {
        self.column(LABEL)
    }

    pub fn names_recordings(&self) -> bool {
        self.column(FILE).is_some()
    }

    /// Drops the rows of other recordings, and says whether there were any.
    pub fn keep_one_recording(&mut self, source: &LabelSource) -> Result<bool> {
        let Some(column) = self.column(FILE) else { return Ok(false) };
        let names = self.rows.iter().map(|row| row.cell(column)).filter(|name| !name.is_empty());
        let chosen = source.choose(names)?.to_owned();
        let before = self.rows.len();
        self.rows.retain(|row| row.cell(column).is_empty() || row.cell(column) == chosen);
        Ok(self.rows.len() < before)
    }
}

/// `None` unless the row is a header: it names a start, and a label, an end or a duration.
fn times_under(row: &Row) -> Option<TimeColumns> {
    let titles = &row.cells;
    if time_column_among(titles, START).is_none()
        && let Some(times) = elan_times(titles)
    {
        return Some(times);
    }
    // Sonic Visualiser's frames are samples.
    if let [start, end, ..] = &titles[..]
        && [start, end] == ["STARTFRAME", "ENDFRAME"]
    {
        let [start, end] = [0, 1].map(|index| TimeColumn { index, unit: Some(Unit::Samples) });
        return Some(TimeColumns { start, end: Some(end), duration: None });
    }
    let in_samples = || {
        let index = titles.iter().position(|title| title == "FRAME" || Unit::parse(title) == Some(Unit::Samples))?;
        Some(TimeColumn { index, unit: Some(Unit::Samples) }).filter(|_| index == 0)
    };
    let times = TimeColumns {
        start: time_column_among(titles, START).or_else(in_samples)?,
        end: time_column_among(titles, END),
        duration: time_column_among(titles, DURATION),
    };
    let names_more = times.end.is_some() || times.duration.is_some() || column_among(titles, LABEL).is_some();
    let holds_times = titles.iter().filter(|title| times::is_time(title)).count() > 1;
    (names_more && !holds_times).then_some(times)
}

/// ELAN translates the first part of a title such as `Begin Time - ss.msec`, but not the form of its times.
pub fn elan_title(title: &str) -> Option<(String, Unit)> {
    const FORMS: [&str; 6] = ["hhmmssms", "ssmsec", "msec", "pal", "pal50", "ntsc"];
    let (name, form) = title.rsplit_once('-').filter(|(name, _)| name.ends_with([' ', '_']))?;
    let unit = Unit::parse(form).filter(|_| FORMS.contains(&text::key(form).as_str()))?;
    Some((text::key(name), unit))
}

/// The begin comes first, and then the end or the duration.
fn elan_times(titles: &[String]) -> Option<TimeColumns> {
    let mut named: Vec<(String, TimeColumn)> = Vec::new();
    for (index, title) in titles.iter().enumerate() {
        if let Some((name, unit)) = elan_title(title)
            && named.last().is_none_or(|(last, _)| *last != name)
        {
            named.push((name, TimeColumn { index, unit: Some(unit) }));
        }
    }
    let [(_, start), (name, second), ..] = &named[..] else { return None };
    if DURATION.contains(&name.as_str()) {
        return Some(TimeColumns { start: *start, end: None, duration: Some(*second) });
    }
    Some(TimeColumns { start: *start, end: Some(*second), duration: None })
}

fn column_among(titles: &[String], names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| titles.iter().position(|title| text::key(title) == text::key(name)))
}

/// Where a time is given in several units, one that needs no rate.
fn time_column_among(titles: &[String], names: &[&str]) -> Option<TimeColumn> {
    let mut columns = Vec::new();
    for name in names {
        for (index, title) in titles.iter().enumerate() {
            columns.extend(unit_if_named(title, name).map(|unit| TimeColumn { index, unit }));
        }
    }
    columns.into_iter().min_by_key(|column| matches!(column.unit, Some(Unit::Samples | Unit::Frames)))
}
