//! Octave's own text format, in which comments give each variable's name, type and size.

use super::{MOST_UNPACKED, variables::Variable};
use crate::audio::Error;

pub const SIGNATURE: &str = "# Created by Octave";

/// Variables of other types, such as texts and complex numbers, are left out.
pub fn read(text: &str) -> Result<Vec<Variable>, Error> {
    let mut variables = Vec::new();
    let mut room = MOST_UNPACKED;
    for entry in text.split("# name:").skip(1) {
        let (name, body) = entry.split_once('\n').unwrap_or((entry, ""));
        let kind = body.lines().find_map(|line| line.strip_prefix("# type:")).unwrap_or_default().trim();
        let Some(lines) = numbers_in(body).filter(|_| !kind.contains("string") && !kind.contains("bool")) else {
            continue;
        };
        let matrix = if kind.ends_with("range") {
            range(&lines[0], &mut room)?
        } else if body.contains("# ndims:") {
            listed_by_column(&lines)
        } else {
            listed_by_row(&lines)
        };
        variables.extend(matrix.map(|(rows, values)| Variable {
            name: name.trim().into(),
            rows,
            values,
            is_text: false,
        }));
    }
    Ok(variables)
}

/// A matrix's number of rows, and its values column after column.
type Matrix = (usize, Vec<f64>);

/// `None` if there are none, or anything else stands among them.
fn numbers_in(body: &str) -> Option<Vec<Vec<f64>>> {
    let number = |cell: &str| if cell == "NA" { Some(f64::NAN) } else { cell.parse().ok() };
    let data = body.lines().filter(|line| !line.starts_with('#') && !line.trim().is_empty());
    let lines: Vec<Vec<f64>> = data.map(|line| line.split_whitespace().map(number).collect()).collect::<Option<_>>()?;
    (!lines.is_empty()).then_some(lines)
}

/// Such as `0:0.0005:8`, of which only the start, the limit and the step are stored.
fn range(line: &[f64], room: &mut usize) -> Result<Option<Matrix>, Error> {
    const ROUNDING: f64 = 1e-6;
    let [start, limit, step, ..] = *line else { return Ok(None) };
    let steps = ((limit - start) / step + ROUNDING).floor();
    if !steps.is_finite() || steps < 0.0 {
        return Ok(None);
    }
    let count = (steps as usize).saturating_add(1);
    *room = room.checked_sub(count).ok_or(Error::Expands)?;
    Ok(Some((1, (0..count).map(|index| start + index as f64 * step).collect())))
}

/// Integers are saved so: a line with the sizes, and then a line for each value.
fn listed_by_column(lines: &[Vec<f64>]) -> Option<Matrix> {
    let [rows, columns] = lines[0][..] else { return None };
    let values = lines[1..].concat();
    (rows >= 1.0 && rows.trunc() * columns.trunc() == values.len() as f64).then_some((rows as usize, values))
}

fn listed_by_row(lines: &[Vec<f64>]) -> Option<Matrix> {
    let width = lines[0].len();
    if lines.iter().any(|line| line.len() != width) {
        return None;
    }
    Some((lines.len(), (0..width).flat_map(|column| lines.iter().map(move |line| line[column])).collect()))
}
