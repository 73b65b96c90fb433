//! Finds which lines of a text are rows of numbers, and which of their cells hold those.

use super::{
    cells::{Notation, split_symbol, thousands_marks},
    stated_rate,
};
use crate::{
    audio::Error,
    text::{
        self, DecimalMark,
        times::{TimeUnit, time_of_day_s, words_of},
    },
};

/// The notation and the columns are judged by this many lines, spread over the file.
const TELLING_LINES: usize = 300;

/// A line that is not blank.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// Counted from 1.
    pub number: usize,
    pub text: &'a str,
}

/// Which cells of a line hold numbers.
pub struct TableLayout {
    pub notation: Notation,
    pub width: usize,
    pub numeric: Vec<usize>,
    /// For each cell, the marks that may stand between its thousands.
    thousands_marks: Vec<&'static [char]>,
    /// For each cell, the unit that is written with its number, or nothing.
    units: Vec<String>,
}

pub fn is_comment(line: &str) -> bool {
    let start = line.trim_start_matches([' ', '"']);
    start.starts_with(['#', '%']) || start.starts_with("//") || start.starts_with("; ")
}

pub fn not_numbers() -> Error {
    Error::NoSignal("it is text, but not a table of samples".into())
}

/// The line of names above the first number. A title with a number in it, such as the rate, is none.
fn header_in<'a>(lines: &[Line<'a>]) -> Option<&'a str> {
    let starts_as_number =
        |line: &&Line| line.text.trim_start_matches([' ', '-']).starts_with(|first: char| first.is_ascii_digit());
    let titles = lines.iter().take_while(|line| !starts_as_number(line));
    let last_title = titles.filter(|line| line.text.contains(char::is_alphabetic)).last()?.text;
    let is_remark = last_title.contains([':', '=']) || (is_comment(last_title) && !last_title.contains(','));
    (!is_remark && stated_rate::of_line(last_title).is_none()).then(|| last_title.trim_start_matches(['#', '%']))
}

impl TableLayout {
    pub fn of(lines: &[Line], decimal: Option<DecimalMark>) -> Result<Self, Error> {
        // Titles are at the top, so the second half tells best.
        let lower = &lines[lines.len() / 2..];
        let spread = lower.iter().step_by(lower.len().div_ceil(TELLING_LINES).max(1));
        let has_digits = |line: &&str| line.contains(|character: char| character.is_ascii_digit());
        let telling: Vec<&str> =
            spread.map(|line| line.text).filter(has_digits).filter(|line| !is_comment(line)).collect();
        let notation = Notation::of(&telling, header_in(lines), decimal);
        let mut rows: Vec<Vec<&str>> = telling.iter().map(|line| notation.cells(line)).collect();
        rows.sort_by_key(Vec::len);
        let usual = rows.get(rows.len() / 2).ok_or_else(not_numbers)?;
        let is_numeric = |column: &usize| {
            let numbers = rows.iter().filter_map(|row| notation.value(row.get(*column)?)).count();
            2 * numbers > rows.len()
        };
        // A column of times has its small numbers at the top.
        let all_over = lines.iter().step_by(lines.len().div_ceil(TELLING_LINES)).map(|line| notation.cells(line.text));
        let all_over: Vec<Vec<&str>> = all_over.collect();
        let marks_in = |column: usize| {
            let cells = all_over.iter().filter_map(|row| row.get(column).copied());
            thousands_marks(&cells.filter(|cell| notation.value(cell).is_some()).collect::<Vec<_>>())
        };
        Ok(Self {
            notation,
            thousands_marks: (0..usual.len()).map(marks_in).collect(),
            width: usual.len(),
            numeric: (0..usual.len()).filter(is_numeric).collect(),
            units: usual
                .iter()
                .map(|cell| if time_of_day_s(cell).is_some() { "s" } else { split_symbol(cell).1 }.into())
                .collect(),
        })
    }

    /// One for each numeric column. `None` for a line that is no row of the table.
    pub fn values(&self, line: &str) -> Option<Vec<f64>> {
        if is_comment(line) {
            return None;
        }
        let cells = self.notation.cells(line);
        let mut values = Vec::with_capacity(self.numeric.len());
        for &column in &self.numeric {
            let cell = cells.get(column).copied().unwrap_or_default();
            let is_missing = ["", "-", "NA", "N/A", "#N/A", "null", "None"].contains(&cell);
            if is_missing {
                values.push(f64::NAN);
            } else if cell.contains(self.thousands_marks[column])
                && let Some(whole) = text::ungrouped(cell)
            {
                values.push(whole);
            } else {
                values.push(self.notation.value(cell)?);
            }
        }
        let has_more_numbers = cells.iter().skip(self.width).any(|cell| self.notation.value(cell).is_some());
        if has_more_numbers || cells.is_empty() { None } else { Some(values) }
    }

    /// A title such as `fs=2000` or `Channels 2` can pass for a row, so the rows start where several are written alike.
    pub fn first_row(&self, lines: &[Line]) -> Option<usize> {
        const ALIKE: usize = 3;
        let words = |line: &Line| {
            let mut words = words_of(line.text);
            words.retain(|word| !["e", "nan"].contains(&word.as_str()));
            words
        };
        let is_row = |line: &Line| {
            let has_a_value = self.values(line.text).is_some_and(|values| !values[0].is_nan());
            has_a_value && self.notation.cells(line.text).len() >= self.width
        };
        let all_numbers = self.numeric.len() == self.width;
        let is_like = |line: &Line, model: &Line| is_row(line) && (!all_numbers || words(line) == words(model));
        let run = lines.windows(ALIKE).position(|run| run.iter().all(|line| is_like(line, &run[0])))?;
        // A bad line among the first few does not make titles of those above it.
        (run.saturating_sub(ALIKE)..=run).find(|&at| is_like(&lines[at], &lines[run]))
    }

    /// Of the numeric columns, from the header and any row of units under it.
    pub fn names(&self, titles: &[Line]) -> Vec<String> {
        const HEADER_ROWS: usize = 2;
        let mut names = vec![String::new(); self.numeric.len()];
        let has_letters = |title: &&Line| title.text.contains(char::is_alphabetic);
        for title in titles.iter().rev().filter(has_letters).take(HEADER_ROWS) {
            let spaced = title.text.trim_start_matches(['#', '%', ' ']).replace(" (", "(").replace(" [", "[");
            let cells = self.notation.cells(&spaced);
            let starts_with_digit = |cell: &&str| cell.starts_with(|character: char| character.is_ascii_digit());
            if cells.len() != self.width
                || cells.iter().any(starts_with_digit)
                || stated_rate::of_line(title.text).is_some()
            {
                continue;
            }
            for (name, &column) in names.iter_mut().zip(&self.numeric) {
                *name = text::joined([cells[column], name.as_str()], " ");
            }
        }
        for (name, &column) in names.iter_mut().zip(&self.numeric) {
            let unit = &self.units[column];
            if TimeUnit::among_words_of(unit).is_some() {
                *name = format!("time ({unit})");
            }
        }
        names
    }
}
