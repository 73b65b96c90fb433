//! Signals saved as text: a column for each, under any titles, comments and header.

use std::collections::HashSet;

use super::{
    LEAST_SAMPLES,
    cells::Notation,
    column::Column,
    columns::Columns,
    jumps::Jump,
    rigs, stated_rate,
    table_layout::{Line, TableLayout, is_comment, not_numbers},
    time_column::only_rises,
};
use crate::{
    audio::{Error, MAX_CHANNELS},
    text::{self, Ambiguity, DecimalMark, times::words_of},
};

/// With more than one line in this many unreadable, the file is not a table of numbers.
const LINES_PER_BAD_LINE: usize = 10;
/// Three seconds at the slowest rate that is of use for a heart sound.
const LEAST_ROWS_PER_TAKE: usize = 1500;
/// A table with a column of one of these names describes recordings, and is not one.
const DESCRIBING_NAMES: [&str; 16] = [
    "start",
    "begin",
    "onset",
    "end",
    "offset",
    "duration",
    "file",
    "filename",
    "fname",
    "recording",
    "selection",
    "subject",
    "patient",
    "rr",
    "ibi",
    "intervals",
];

/// How Auscult's own tables and JSON start. They hold many numbers, but no sound.
const OWN_STARTS: [&str; 6] =
    ["file,", "figure,", "feature,", "start_s,end_s,", "{\"schema\":", "{\n  \"format\": \"auscult-"];

fn not_samples() -> Error {
    Error::NoSignal("it is a table of labels or measurements, not of samples".into())
}

/// For a `row` such as `1,128`.
fn two_readings(row: &Line) -> Ambiguity {
    let example = row.text.trim();
    Ambiguity {
        line: row.number,
        example: example.into(),
        with_comma: format!("one number ({})", example.replace(',', ".")),
        with_point: format!("two numbers ({})", example.replace(',', " and ")),
        first_rows: Vec::new(),
    }
}

pub fn read(text: &str, decimal: Option<DecimalMark>) -> Result<Columns, Error> {
    if OWN_STARTS.iter().any(|start| text.starts_with(start)) {
        return Err(not_samples());
    }
    let numbered = (1..).zip(text.lines()).map(|(number, text)| Line { number, text });
    let is_blank =
        |line: &Line| line.text.chars().all(|character| character.is_whitespace() || ",;|\"".contains(character));
    let lines: Vec<Line> = numbered.filter(|line| !is_blank(line)).collect();
    if lines.len() < LEAST_SAMPLES {
        return read_across(&lines);
    }
    let shape = TableLayout::of(&lines, decimal)?;
    let columns = read_down(&lines, &shape)?;
    if shape.notation.is_doubtful
        && let Some(row) = lines.iter().find(|line| line.text.contains(',') && shape.values(line.text).is_some())
    {
        return Err(Error::Ambiguous(Box::new(two_readings(row).in_text(text))));
    }
    Ok(columns)
}

fn stated_hz(lines: &[Line]) -> Option<f64> {
    lines.iter().find_map(|line| stated_rate::of_line(line.text))
}

/// A signal to a line, as MATLAB writes a row vector.
fn read_across(lines: &[Line]) -> Result<Columns, Error> {
    let mut signals = Vec::new();
    let mut titles = Vec::new();
    for line in lines {
        let notation = Notation::of(&[line.text], None, None);
        let cells = notation.cells(line.text);
        let name = cells.first().copied().filter(|cell| notation.value(cell).is_none());
        let numbers = if name.is_some() { &cells[1..] } else { &cells[..] };
        match numbers.iter().map(|cell| notation.value(cell)).collect::<Option<Vec<f64>>>() {
            Some(values) if values.len() >= LEAST_SAMPLES => {
                signals.push(Column::new(name.unwrap_or_default(), values));
            }
            _ => titles.push(*line),
        }
    }
    let Some(first) = signals.first() else {
        return Err(Error::NoSignal(format!("it is text with fewer than {LEAST_SAMPLES} samples")));
    };
    if signals.iter().any(|signal| signal.values.len() != first.values.len()) {
        return Err(Error::NoSignal("its rows of numbers differ in length".into()));
    }
    Columns::sort_out(signals, stated_hz(&titles), Vec::new())
}

fn read_down(lines: &[Line], shape: &TableLayout) -> Result<Columns, Error> {
    // One more may be the times, and another the row numbers.
    if shape.numeric.len() > MAX_CHANNELS + 2 {
        return Err(Error::Channels(shape.numeric.len()));
    }
    if shape.numeric.is_empty() {
        return Err(not_numbers());
    }
    let (titles, rows) = lines.split_at(shape.first_row(lines).ok_or_else(not_numbers)?);
    let title_texts: Vec<&str> = titles.iter().map(|title| title.text).collect();
    let stated = rigs::heading_in(&title_texts).unwrap_or_default();
    let names = if stated.names.len() == shape.numeric.len() { stated.names } else { shape.names(titles) };
    let mut columns: Vec<Column> = names.into_iter().map(|name| Column::new(name, Vec::new())).collect();
    let mut bad_lines = Vec::new();
    let mut joins = Vec::new();
    let titles_again: HashSet<&str> = title_texts.into_iter().collect();
    for line in rows {
        match shape.values(line.text) {
            Some(values) => {
                for (column, value) in columns.iter_mut().zip(values) {
                    column.values.push(value);
                }
            }
            None if titles_again.contains(line.text) => joins.push(Jump::join(columns[0].values.len())),
            None if is_comment(line.text) => {}
            None => bad_lines.push(line.number),
        }
    }
    if starts_with_column_numbers(&columns) || starts_with_counts(&columns) {
        for column in &mut columns {
            column.values.remove(0);
        }
    }
    if describes_recordings(titles, shape, &columns) || is_label_track(shape, &columns) {
        return Err(not_samples());
    }
    let warnings = passed_over(&bad_lines, rows.len())?.into_iter().collect();
    let rate_column_hz = take_rate_column(&mut columns);
    let mut columns = Columns::sort_out(columns, stated.rate_hz.or(stated_hz(titles)).or(rate_column_hz), warnings)?;
    // A header that comes again starts another take, unless times show otherwise, or a plotter is being reminded of it.
    joins.dedup_by_key(|join| join.before_row);
    if columns.timing.is_none() && (joins.len() + 1) * LEAST_ROWS_PER_TAKE <= rows.len() {
        columns.jumps.extend(joins);
    }
    Ok(columns)
}

/// pandas names unnamed columns 0, 1 and so on, which among a converter's counts would be a loud click.
fn starts_with_column_numbers(columns: &[Column]) -> bool {
    let is_numbered = (0u8..).zip(columns).all(|(number, column)| column.values.first() == Some(&number.into()));
    let stands_out = |column: &Column| {
        !only_rises(&column.values) && column.values[1..].iter().all(|&value| value > column.values[0])
    };
    is_numbered && columns.iter().any(stands_out)
}

/// BIOPAC writes each channel's number of samples above it, and that row may stay when the header is cut off.
fn starts_with_counts(columns: &[Column]) -> bool {
    let is_count = |column: &Column| {
        column
            .values
            .split_first()
            .is_some_and(|(&first, rest)| first == rest.len() as f64 && rest.iter().all(|&value| value < first / 2.0))
    };
    columns.iter().all(is_count)
}

/// A warning about the lines that were no rows, or an error if they are many.
pub fn passed_over(bad_lines: &[usize], rows: usize) -> Result<Option<String>, Error> {
    let Some(first) = bad_lines.first() else { return Ok(None) };
    let count = text::count(bad_lines.len(), "line");
    if bad_lines.len() * LINES_PER_BAD_LINE > rows {
        return Err(Error::NoSignal(format!("{count} of it cannot be read as samples, from line {first} on")));
    }
    Ok(Some(format!("Left out {count} that could not be read as samples; the first is line {first}.")))
}

/// Some rigs repeat the rate on every row, in a column of its own.
fn take_rate_column(columns: &mut Vec<Column>) -> Option<f64> {
    let rate_of = |column: &Column| {
        let first = *column.values.first()?;
        let is_constant = column.values.iter().all(|&value| value == first || value.is_nan());
        if is_constant { stated_rate::of_named(&column.name, first) } else { None }
    };
    let at = columns.iter().position(|column| rate_of(column).is_some())?;
    rate_of(&columns.remove(at))
}

/// By its header, or because each row ends where the next starts, as a table of states does.
fn describes_recordings(titles: &[Line], shape: &TableLayout, columns: &[Column]) -> bool {
    let header = titles.last().map(|title| shape.notation.cells(title.text)).unwrap_or_default();
    let is_describing =
        |cell: &&str| words_of(cell).first().is_some_and(|word| DESCRIBING_NAMES.contains(&word.as_str()));
    let is_header = header.len() == shape.width && titles.last().is_some_and(|title| !is_comment(title.text));
    if is_header && shape.width > 1 && header.iter().any(is_describing) {
        return true;
    }
    let [starts, ends, ..] = columns else { return false };
    let rows = ends.values.iter().zip(starts.values.iter().zip(starts.values.iter().skip(1)));
    let joined = rows.filter(|(end, (start, next_start))| end == next_start && end > start).count();
    2 * joined > starts.values.len()
}

/// A start, an end and a text on each row, as Audacity has them, with fewer rows to a second than any recording.
fn is_label_track(shape: &TableLayout, columns: &[Column]) -> bool {
    let [starts, ends] = columns else { return false };
    let (Some(first_s), Some(last_s)) = (starts.values.first(), starts.values.last()) else { return false };
    let has_text_last = shape.width == 3 && shape.numeric == [0, 1];
    let is_sparse = (starts.values.len() as f64) < (last_s - first_s) * LEAST_SAMPLES as f64;
    let are_spans = starts.values.iter().zip(&ends.values).all(|(start, end)| start <= end);
    // A converter's counts may also stay above the times beside them.
    let are_counts = ends.values.iter().all(|end| end.fract() == 0.0);
    has_text_last && is_sparse && are_spans && !are_counts
}
