//! How a number is written in a table, whether of samples or of labels.

/// A finite number, with a decimal point or comma.
pub fn number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").replace('\u{2212}', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

/// Whether `cell` could be a whole number with `mark` between its thousands.
fn is_grouped(cell: &str, mark: char) -> bool {
    let mut groups = cell.trim_start_matches('-').split(mark);
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len()) && !first.starts_with('0') && groups.all(|group| group.len() == 3)
}

/// A whole number that may have its thousands marked off. `1,200` is also a [`number`] with decimals, so the caller
/// must know from the cells around it which is meant.
pub fn ungrouped(cell: &str) -> Option<f64> {
    let mark = [',', '.', ' '].into_iter().find(|&mark| is_grouped(cell, mark))?;
    cell.replace(mark, "").parse().ok()
}

/// A number such as `1,234.5` or `1.234,5`, in which the last mark is the decimal one.
pub fn with_both_marks(cell: &str) -> Option<f64> {
    let (whole, fraction) = cell.rsplit_once([',', '.'])?;
    let thousands_mark = if cell[whole.len()..].starts_with(',') { '.' } else { ',' };
    if !is_grouped(whole, thousands_mark) {
        return None;
    }
    number(&format!("{}.{fraction}", whole.replace(thousands_mark, "")))
}

/// What comes before the letters at the end of a cell, and those letters, as in `3 mV` and `250ms`.
pub fn split_unit(cell: &str) -> (&str, &str) {
    cell.split_at(cell.trim_end_matches(char::is_alphabetic).len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_has_a_decimal_point_or_comma_and_is_finite() {
        for (cell, value) in [(" 1.5 ", 1.5), ("1,5", 1.5), ("\u{2212}2", -2.0), ("5e-4", 0.0005), ("1,200", 1.2)] {
            assert_eq!(number(cell), Some(value), "{cell}");
        }
        for cell in ["", "NaN", "inf", "1e999", "1,2,3", "5 s"] {
            assert_eq!(number(cell), None, "{cell}");
        }
    }

    #[test]
    fn thousands_come_in_threes_after_a_start_that_is_no_zero() {
        for cell in ["1,200", "1.200", "1 200"] {
            assert_eq!(ungrouped(cell), Some(1200.0), "{cell}");
        }
        assert_eq!(ungrouped("-1,200,000"), Some(-1_200_000.0));
        for cell in ["0,250", "1,20", "1,2000", "1234,567", "1,200.5"] {
            assert_eq!(ungrouped(cell), None, "{cell}");
        }
        assert_eq!(["1,234.5", "1.234,5", "12,34.5"].map(with_both_marks), [Some(1234.5), Some(1234.5), None]);
    }

    #[test]
    fn a_unit_is_the_letters_at_the_end() {
        assert_eq!(
            ["3 mV", "250µs", "5e-4", "1e3ms"].map(split_unit),
            [("3 ", "mV"), ("250", "µs"), ("5e-4", ""), ("1e3", "ms")]
        );
    }
}
