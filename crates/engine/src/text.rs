//! Words and figures as people read them.

/// Lower-case letters and digits only, so that `Start (s)` and `start_s` are the same name.
pub fn key(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A probability. It never reads 100 %, which no model can know.
pub fn percent(probability: f32) -> String {
    format!("{:.0} %", (100.0 * probability).min(99.0))
}

/// For words that are about to be wrapped: no line then breaks between a number and its per cent sign.
/// [`percent`] cannot do this itself, because scripts read its plain space in the JSON and the CSV.
pub fn unbroken(words: &str) -> String {
    words.replace(" %", "\u{a0}%")
}

/// A number with as many decimals as its size and unit call for, without the unit.
pub fn figure(value: f32, unit: &str) -> String {
    let decimals = decimals_for(value.abs(), unit);
    let text = format!("{value:.decimals$}");
    let rounds_to_zero = text.bytes().all(|b| b"-0.".contains(&b));
    if rounds_to_zero { "0".into() } else { text }
}

/// Mostly for two significant digits. The limits lie just below powers of ten, to allow for rounding up.
fn decimals_for(size: f32, unit: &str) -> usize {
    const MOST_DECIMALS: f32 = 6.0;
    let is_whole_unit = ["%", "ms", "bpm", "Hz"].contains(&unit);
    if is_whole_unit || size == 0.0 || size >= 9.95 {
        0
    } else if unit == "dB" || size >= 0.995 {
        1
    } else if size >= 0.095 {
        2
    } else {
        (1.0 - size.log10().floor()).clamp(1.0, MOST_DECIMALS) as usize
    }
}

pub fn quantity(value: f32, unit: &str) -> String {
    format!("{} {unit}", figure(value, unit)).trim_end().into()
}

/// A change of probability in percentage points, with a sign.
pub fn points(change: f64) -> String {
    let points = 100.0 * change;
    if points.abs() < 0.95 { format!("{:+.1}", rounded(points, 1)) } else { format!("{points:+.0}") }
}

/// A label as words.
pub fn class_name(label: &str) -> String {
    label.replace('_', " ")
}

/// `1 beat`, `2 beats`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}

/// For within a sentence. A name such as S1 keeps its capital.
pub fn uncapitalised(text: &str) -> String {
    let mut letters = text.chars();
    match (letters.next(), letters.clone().next()) {
        (Some(first), Some(second)) if !second.is_uppercase() && !second.is_numeric() => {
            first.to_lowercase().chain(letters).collect()
        }
        _ => text.into(),
    }
}

/// The parts that are not empty, with `separator` between them.
pub fn joined<T: AsRef<str>>(parts: impl IntoIterator<Item = T>, separator: &str) -> String {
    let parts: Vec<T> = parts.into_iter().collect();
    parts.iter().map(T::as_ref).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(separator)
}

/// Each text once, in order of first appearance.
pub fn distinct(texts: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut kept = Vec::new();
    for text in texts {
        if !kept.contains(&text) {
            kept.push(text);
        }
    }
    kept
}

/// For output: a value that prints with at most `decimals` places.
pub fn rounded(value: impl Into<f64>, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    // Adding zero turns -0 into 0.
    (value.into() * scale).round() / scale + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_probability_never_reads_as_certain() {
        assert_eq!([0.004, 0.5, 0.996, 1.0].map(percent), ["0 %", "50 %", "99 %", "99 %"]);
        assert_eq!(unbroken("from 3 % to 99 %"), "from 3\u{a0}% to 99\u{a0}%");
    }

    #[test]
    fn a_figure_has_the_decimals_that_its_size_and_unit_call_for() {
        let cases = [
            (319.4, "ms", "319 ms"),
            (0.26, "dB", "0.3 dB"),
            (-0.04, "dB", "0 dB"),
            (9.96, "", "10"),
            (0.996, "", "1.0"),
            (0.123, "", "0.12"),
            (0.00123, "", "0.0012"),
        ];
        for (value, unit, words) in cases {
            assert_eq!(quantity(value, unit), words);
        }
        assert_eq!([0.82, -0.004, -0.0001].map(points), ["+82", "-0.4", "+0.0"]);
    }

    #[test]
    fn a_name_keeps_its_capital_within_a_sentence() {
        assert_eq!(["Murmur", "S3", "ECG", ""].map(uncapitalised), ["murmur", "S3", "ECG", ""]);
        assert_eq!(capitalised("éclat"), "Éclat");
        assert_eq!(joined([count(1, "beat"), String::new(), count(0, "take")], ", "), "1 beat, 0 takes");
    }
}
