//! Splits a line into cells and reads their numbers, by whichever separator and decimal mark the file uses.

use std::ops::Range;

use super::column::is_unit;
use crate::text::{self, DecimalMark, times};

/// What an Arduino's serial monitor puts between its clock and the line.
const ARROW: &str = "->";

/// What stands between the cells of a line.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Separator {
    Mark(char),
    Spaces,
    /// The comma is the decimal mark too, so every second one separates.
    SecondComma,
}

/// How a file writes its numbers.
#[derive(Clone, Copy, Debug)]
pub struct Notation {
    separator: Separator,
    /// Whether each line could as well be two numbers as one with a decimal comma.
    pub is_doubtful: bool,
}

fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|character: char| character.is_whitespace() || "\"'".contains(character))
}

/// Splits at the characters that `separates` picks, outside quotes.
fn split(line: &str, mut separates: impl FnMut(char) -> bool) -> Vec<&str> {
    let mut is_quoted = false;
    let is_boundary = |character: char| {
        is_quoted ^= character == '"';
        !is_quoted && separates(character)
    };
    line.split(is_boundary).map(trimmed).collect()
}

fn is_padded(cell: &str) -> bool {
    cell.len() > 1 && cell.starts_with('0') && cell.as_bytes()[1].is_ascii_digit()
}

/// What lines such as `0,25` show of their commas by themselves.
#[derive(Clone, Copy, PartialEq)]
enum Commas {
    Separate,
    Decimal,
    Either,
}

fn commas_in(lines: &[&str]) -> Commas {
    /// The whole part of a voltage takes only a few values, and a channel of a converter many.
    const MOST_WHOLE_PARTS: usize = 6;
    if lines.iter().any(|line| line.contains(['.', '"']) || line.contains(", ")) {
        return Commas::Separate;
    }
    let rows: Vec<Vec<&str>> = lines.iter().map(|line| line.split(',').map(str::trim).collect()).collect();
    let wholes: Vec<&str> = rows.iter().flat_map(|row| row.iter().step_by(2)).copied().collect();
    let fractions: Vec<&str> = rows.iter().flat_map(|row| row.iter().skip(1).step_by(2)).copied().collect();
    let starts_with_digit = |cell: &&str| cell.starts_with(|character: char| character.is_ascii_digit());
    if fractions.is_empty() || !fractions.iter().all(starts_with_digit) || wholes.iter().any(|cell| is_padded(cell)) {
        return Commas::Separate;
    }
    if fractions.iter().any(|cell| is_padded(cell)) || wholes.contains(&"-0") {
        return Commas::Decimal;
    }
    let is_one_column = rows.iter().all(|row| row.len() <= 2);
    let has_few_wholes = text::distinct(wholes.iter().map(|cell| cell.to_string())).len() <= MOST_WHOLE_PARTS;
    if is_one_column && has_few_wholes { Commas::Either } else { Commas::Separate }
}

/// How many names a header has between commas. A unit after a comma belongs to the name before it.
fn names_in(header: &str) -> usize {
    split(header, |character| character == ',').iter().filter(|cell| !cell.is_empty() && !is_unit(cell)).count().max(1)
}

/// The mark between a column's thousands, if it has one.
pub fn thousands_marks(cells: &[&str]) -> &'static [char] {
    if holds_whole_numbers(cells) {
        return &[',', '.', ' '];
    }
    // Beside `999.5`, a cell such as `1,000` has no decimals.
    let decimal =
        cells.iter().filter(|cell| text::ungrouped(cell).is_none()).find_map(|cell| cell.rmatches([',', '.']).next());
    match decimal {
        Some(",") => &['.'],
        Some(_) => &[','],
        None => &[],
    }
}

/// Whether a column holds whole numbers, among which `1.008` or `1,008` is a thousand and eight.
fn holds_whole_numbers(cells: &[&str]) -> bool {
    let digits_of = |cell: &str| cell.parse::<i64>().ok().map(|_| cell.trim_start_matches('-').len());
    let is_whole = |cell: &&str| digits_of(cell).is_some() || text::ungrouped(cell).is_some();
    cells.iter().all(is_whole) && cells.iter().any(|cell| digits_of(cell) == Some(3))
}

impl Notation {
    pub fn separated_by(mark: char) -> Self {
        Self { separator: if mark == ' ' { Separator::Spaces } else { Separator::Mark(mark) }, is_doubtful: false }
    }

    /// Judged by some lines from among the numbers, and the `header` above them. Where these leave doubt, a `given` mark decides.
    pub fn of(lines: &[&str], header: Option<&str>, given: Option<DecimalMark>) -> Self {
        let most = |has: &dyn Fn(&str) -> bool| 2 * lines.iter().filter(|line| has(line)).count() > lines.len();
        let has_spaces_between_numbers = |line: &str| {
            let cells: Vec<&str> = line.split_whitespace().collect();
            cells.len() > 1 && cells.iter().all(|cell| text::number(cell).is_some() && !cell.ends_with(','))
        };
        let has_mark = |mark: &char| most(&|line| line.trim_start().contains(*mark));
        if let Some(mark) = ['\t', ';', '|'].into_iter().find(has_mark) {
            return Self::separated_by(mark);
        }
        if most(&has_spaces_between_numbers) || !has_mark(&',') {
            return Self::separated_by(' ');
        }
        let names = header.map(names_in);
        let has_a_name_for_each = names.is_some_and(|names| most(&|line| line.matches(',').count() + 1 == names));
        let commas = match commas_in(lines) {
            Commas::Separate => Commas::Separate,
            _ if has_a_name_for_each => Commas::Separate,
            Commas::Either if names == Some(1) => Commas::Decimal,
            Commas::Either if given == Some(DecimalMark::Point) => Commas::Separate,
            commas => commas,
        };
        if commas == Commas::Separate {
            return Self::separated_by(',');
        }
        Self { separator: Separator::SecondComma, is_doubtful: commas == Commas::Either && given.is_none() }
    }

    /// Without the empty cells at the end of the line.
    pub fn cells(self, line: &str) -> Vec<&str> {
        if let Some((clock, rest)) = line.split_once(ARROW) {
            return [vec![clock.trim()], self.cells(rest.rsplit(ARROW).next().unwrap_or(rest))].concat();
        }
        let line = line.trim_matches(['[', ']', ' ']);
        let mut cells = match self.separator {
            Separator::Mark(mark) => split(line, |character| character == mark),
            Separator::Spaces => {
                let mut cells = split(line, char::is_whitespace);
                cells.retain(|cell| !cell.is_empty());
                cells
            }
            Separator::SecondComma if line.starts_with(char::is_alphabetic) => split(line, |mark| mark == ','),
            Separator::SecondComma => {
                let mut commas = 0;
                split(line, |character| {
                    if character == ',' {
                        commas += 1;
                    }
                    character == ',' && commas % 2 == 0
                })
            }
        };
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }

    /// Of a row that ends with `columns`, in which an empty cell is a missing value. `None` for any other row.
    pub fn values_in(self, cells: &[&str], columns: Range<usize>) -> Option<Vec<f64>> {
        let value = |column: usize| match cells.get(column) {
            None | Some(&"") => Some(f64::NAN),
            Some(cell) => self.value(cell),
        };
        if cells.len() > columns.end { None } else { columns.map(value).collect() }
    }

    /// A number, one with its name as in `pcg:512` or its unit as in `3 mV`, or a time of day in seconds.
    pub fn value(self, cell: &str) -> Option<f64> {
        if let Ok(value) = cell.parse::<f64>() {
            return Some(value);
        }
        let unnamed = match cell.split_once([':', '=']) {
            Some((name, rest)) if name.trim_start_matches('>').starts_with(char::is_alphabetic) => rest,
            _ => cell,
        };
        let (written, _) = split_symbol(unnamed);
        text::number(written).or_else(|| text::with_both_marks(written)).or_else(|| times::time_of_day_s(cell))
    }
}

/// The number and its unit, which is empty if there is none. Only the symbols that rigs write count, so that a title such
/// as `10 seconds` is no sample.
pub fn split_symbol(cell: &str) -> (&str, &str) {
    const SYMBOLS: [&str; 8] = ["s", "ms", "us", "µs", "V", "mV", "uV", "µV"];
    let (number, unit) = text::split_unit(cell);
    if SYMBOLS.contains(&unit) { (number, unit) } else { (cell, "") }
}
