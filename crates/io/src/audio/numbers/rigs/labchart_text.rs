//! LabChart's text export. Each block has a header of lines such as `Interval=`, and then a row for each sample.

use super::blocks::{self, Block};
use crate::{
    audio::{
        Error, MAX_CHANNELS,
        numbers::{cells::Notation, column::Column, columns::Columns, stated_rate, table::passed_over},
    },
    sound::Marker,
};

const FIRST_KEY: &str = "Interval=";
const TITLES_KEY: &str = "ChannelTitle=";
/// The titles come within so many lines of the start.
const HEADER_LINES: usize = 12;
/// The cells before the channels are counted in so many rows.
const TELLING_ROWS: usize = 100;
/// A larger step of the times means that rows were cut out.
const JUMP_ROWS: f64 = 8.0;

/// A line with its number, which counts from 1.
type Line<'a> = (usize, &'a str);

/// `None` for any other text.
pub fn read(text: &str) -> Option<Result<Columns, Error>> {
    let start = || text.lines().take(HEADER_LINES);
    let delimiter = start().find_map(|line| line.strip_prefix(FIRST_KEY))?.chars().next()?;
    let is_labchart = "\t,;".contains(delimiter) && start().any(|line| line.starts_with(TITLES_KEY));
    is_labchart.then(|| read_blocks(text, delimiter))
}

fn read_blocks(text: &str, delimiter: char) -> Result<Columns, Error> {
    let is_blank = |line: &str| line.trim_matches([delimiter, ' ']).is_empty();
    let lines: Vec<Line> = (1..).zip(text.lines()).filter(|(_, line)| !is_blank(line)).collect();
    let mut blocks = Vec::new();
    let mut bad_lines = Vec::new();
    for block in lines.chunk_by(|_, (_, next)| !next.starts_with(FIRST_KEY)) {
        let has_key = |(_, line): &&Line| line.split(delimiter).next().is_some_and(|cell| cell.ends_with('='));
        let (header, rows) = block.split_at(block.iter().take_while(has_key).count());
        if !header.is_empty() && !rows.is_empty() {
            blocks.extend(read_rows(&channels_in(header, delimiter)?, rows, delimiter, &mut bad_lines));
        }
    }
    for signal in blocks.iter_mut().flat_map(|block| &mut block.signals) {
        blocks::without_empty_rows(signal);
    }
    let warnings = passed_over(&bad_lines, lines.len())?.into_iter().collect();
    Ok(Columns { warnings, ..blocks::joined(blocks)? })
}

/// The channels, as yet without values. There is at least one.
fn channels_in(header: &[Line], delimiter: char) -> Result<Vec<Column>, Error> {
    let cells_after = |key: &str| {
        let line = header.iter().find(|(_, line)| line.starts_with(key)).map_or("", |(_, line)| line);
        Notation::separated_by(delimiter).cells(line).into_iter().skip(1).collect::<Vec<&str>>()
    };
    let damaged = |lack: &str| Error::Damaged(format!("the LabChart header at line {} has no {lack}", header[0].0));
    let interval = cells_after(FIRST_KEY).first().map(|interval| format!("{FIRST_KEY}{interval}"));
    let rate_hz = interval.as_deref().and_then(stated_rate::of_line).ok_or_else(|| damaged("valid interval"))?;
    let [titles, ranges, units] = [TITLES_KEY, "Range=", "UnitName="].map(cells_after);
    if titles.is_empty() {
        return Err(damaged("channel titles"));
    }
    if titles.len() > MAX_CHANNELS {
        return Err(Error::Channels(titles.len()));
    }
    let mut channels = Vec::new();
    for (index, &name) in titles.iter().enumerate() {
        // A channel without a unit of its own has a star there, and is in the unit of its range.
        let own_unit = units.get(index).copied().filter(|&unit| unit != "*");
        let unit = own_unit.or(ranges.get(index).and_then(|range| Some(range.split_once(' ')?.1))).unwrap_or_default();
        channels.push(Column { name: name.into(), unit: unit.into(), own_hz: Some(rate_hz), ..Column::default() });
    }
    Ok(channels)
}

/// A row's cells, and its comments. Each of those starts with `#` and a star or the number of its channel.
fn split_row(line: &str, delimiter: char) -> (Vec<&str>, Vec<&str>) {
    let starts_comment = |&at: &usize| line[at + 1..].starts_with(|next: char| next == '*' || next.is_ascii_digit());
    let starts: Vec<usize> =
        line.match_indices('#').map(|(at, _)| at).filter(starts_comment).chain([line.len()]).collect();
    let mut comments = Vec::new();
    for pair in starts.windows(2) {
        let comment = line[pair[0]..pair[1]].split_once(' ').map_or("", |(_, words)| words);
        comments.push(comment.trim_matches([delimiter, ' ', '"']));
    }
    (Notation::separated_by(delimiter).cells(&line[..starts[0]]), comments)
}

/// More than one block, if the times jump.
fn read_rows(channels: &[Column], rows: &[Line], delimiter: char, bad_lines: &mut Vec<usize>) -> Vec<Block> {
    let notation = Notation::separated_by(delimiter);
    let rate_hz = channels[0].own_hz.unwrap_or_default();
    // A date and a time may come first, or neither.
    let width = rows.iter().take(TELLING_ROWS).map(|(_, line)| split_row(line, delimiter).0.len()).max().unwrap_or(0);
    let first_channel = width.saturating_sub(channels.len());
    let fresh = || Block { signals: channels.to_vec(), markers: Vec::new() };
    let mut blocks = Vec::new();
    let mut block = fresh();
    let mut last_s = None;
    for &(number, line) in rows {
        let (cells, comments) = split_row(line, delimiter);
        let Some(values) = notation.values_in(&cells, first_channel..first_channel + channels.len()) else {
            bad_lines.push(number);
            continue;
        };
        let time_s = first_channel.checked_sub(1).and_then(|column| notation.value(cells.get(column)?));
        if let (Some(last_s), Some(time_s)) = (last_s, time_s)
            && is_jump(time_s - last_s, rate_hz)
        {
            blocks.push(std::mem::replace(&mut block, fresh()));
        }
        last_s = time_s;
        let at_s = block.signals[0].values.len() as f64 / rate_hz;
        block.markers.extend(comments.into_iter().map(|text| Marker { time_s: at_s..at_s, text: text.into() }));
        for (signal, value) in block.signals.iter_mut().zip(values) {
            signal.values.push(value);
        }
    }
    blocks.push(block);
    blocks
}

fn is_jump(step_s: f64, rate_hz: f64) -> bool {
    /// Late in a long file, the times may be rounded to this.
    const COARSEST_S: f64 = 0.011;
    step_s < 0.0 || step_s > COARSEST_S.max(JUMP_ROWS / rate_hz)
}
