//! What BIOPAC's AcqKnowledge and Student Lab export as text and for MATLAB.

use super::blocks;
use crate::{
    audio::{
        Error, MAX_CHANNELS,
        numbers::{
            cells::Notation,
            column::Column,
            columns::Columns,
            jumps::Jump,
            stated_rate,
            table::passed_over,
            time_column::Timing,
            variables::{Variable, named},
        },
    },
    text::times::TimeUnit,
};

/// The file's name and dates come before the rate, within so many lines.
const OPENING_LINES: usize = 8;

/// `None` for any other variables. `data` has a column for each channel, and `isi` is the time between two samples.
pub fn of_variables(variables: &[Variable]) -> Option<Result<Columns, Error>> {
    let text = |name: &str, row: usize| named(variables, name).map(|texts| texts.text(row)).unwrap_or_default();
    let data = named(variables, "data")?;
    let step = named(variables, "isi")?.at(0, 0)?;
    let rate_hz = TimeUnit::among_words_of(&text("isi_units", 0))?.per_second() / step;
    if data.columns() > MAX_CHANNELS {
        return Some(Err(Error::Channels(data.columns())));
    }
    let mut signals = Vec::new();
    for (channel, values) in data.values.chunks(data.rows.max(1)).enumerate() {
        let signal = Column::new(text("labels", channel), values.to_vec());
        signals.push(Column { unit: text("units", channel), own_hz: Some(rate_hz), ..signal });
    }
    Some(Columns::at_own_rates(signals))
}

/// A spreadsheet pads the header's lines with separators.
fn unpadded(line: &str) -> &str {
    line.trim_matches([',', ';', '\t', ' ', '"'])
}

/// `None` for any other text. The header has the rate, the number of channels, and two lines with each one's name and
/// unit. Then come the columns' titles, and each channel's number of samples.
pub fn of_text(text: &str) -> Option<Result<Columns, Error>> {
    let mut lines = (1..).zip(text.lines());
    let (_, rate) = lines.by_ref().take(OPENING_LINES).find(|(_, line)| line.contains("sec/sample"))?;
    let rate_hz = stated_rate::of_line(unpadded(rate))?;
    let (count, _) = unpadded(lines.next()?.1).split_once(" channel")?;
    let count: usize = count.parse().ok().filter(|count| (1..=MAX_CHANNELS).contains(count))?;
    let mut signals = Vec::new();
    for _ in 0..count {
        let name = unpadded(lines.next()?.1).into();
        let unit = unpadded(lines.next()?.1).into();
        signals.push(Column { name, unit, own_hz: Some(rate_hz), ..Column::default() });
    }
    let (_, titles) = lines.next()?;
    let rows: Vec<(usize, &str)> = lines.filter(|(_, line)| !unpadded(line).is_empty()).collect();
    let delimiter = ['\t', ';', ','].into_iter().find(|&mark| titles.contains(mark)).unwrap_or(' ');
    let notation = Notation::separated_by(delimiter);
    let titles = notation.cells(titles);
    let first_channel = titles.len().checked_sub(count).filter(|&before| before <= 1)?;
    titles[first_channel].starts_with("CH").then(|| read_rows(signals, first_channel, &rows, notation))
}

/// `None` if the row is a sample. Counts are whole, and fit the rows or stand far above the next row's values.
fn counts_in(rows: &[(usize, &str)], first_channel: usize, notation: Notation) -> Option<Vec<usize>> {
    let [(_, first), (_, second), ..] = rows else { return None };
    let words = first.split(|letter: char| letter.is_whitespace() || ",;".contains(letter));
    let counts: Vec<usize> =
        words.filter(|&word| !["", "samples"].contains(&word)).map(str::parse).collect::<Result<_, _>>().ok()?;
    let samples = notation.cells(second);
    let values: Vec<f64> = samples.iter().skip(first_channel).filter_map(|cell| notation.value(cell)).collect();
    let most = *counts.iter().max()?;
    let stands_out =
        most == rows.len() - 1 || values.iter().all(|value| value.fract() != 0.0 || 2.0 * value.abs() < most as f64);
    let has_no_time = first_channel == 0 || counts.len() < samples.len();
    (most > 1 && stands_out && has_no_time).then_some(counts)
}

/// `first_channel` is 1 if the rows start with their time.
fn read_rows(
    mut signals: Vec<Column>,
    first_channel: usize,
    rows: &[(usize, &str)],
    notation: Notation,
) -> Result<Columns, Error> {
    let counts = counts_in(rows, first_channel, notation);
    let mut times = Column::default();
    let mut bad_lines = Vec::new();
    for &(number, line) in &rows[usize::from(counts.is_some())..] {
        let Some(values) = notation.values_in(&notation.cells(line), 0..first_channel + signals.len()) else {
            bad_lines.push(number);
            continue;
        };
        times.values.extend(&values[..first_channel]);
        for (signal, &value) in signals.iter_mut().zip(&values[first_channel..]) {
            signal.values.push(value);
        }
    }
    for signal in &mut signals {
        blocks::without_empty_rows(signal);
    }
    for (signal, count) in signals.iter_mut().zip(counts.unwrap_or_default()) {
        slow_down_if_short(signal, count);
    }
    let jumps = cuts_in(times)?;
    let warnings = passed_over(&bad_lines, rows.len())?.into_iter().collect();
    Ok(Columns { jumps, warnings, ..Columns::at_own_rates(signals)? })
}

/// The times have six digits, so they serve only to show where rows were cut out.
fn cuts_in(times: Column) -> Result<Vec<Jump>, Error> {
    const ROUNDING_SHARE: f64 = 2e-5;
    let (_, jumps) = Timing::take_from(&mut vec![times.clone()])?;
    let is_cut = |&row: &usize| (times.values[row] - times.values[row - 1]).abs() > ROUNDING_SHARE * times.values[row];
    Ok(jumps.iter().map(|jump| jump.before_row).filter(is_cut).map(Jump::join).collect())
}

/// A channel that fills only a half, a quarter or so on of the rows was sampled so much more slowly.
fn slow_down_if_short(signal: &mut Column, count: usize) {
    let rows = signal.values.len();
    if count == 0 || count >= rows || !signal.values[count..].iter().all(|value| value.is_nan()) {
        return;
    }
    signal.values.truncate(count);
    let divider = (rows as f64 / count as f64).round() as usize;
    if divider.is_power_of_two() && (rows / divider).abs_diff(count) <= 1 {
        signal.own_hz = signal.own_hz.map(|rate_hz| rate_hz / divider as f64);
    }
}
