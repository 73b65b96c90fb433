//! A table whose numbers can be read in two ways, and the answer that settles it.

use serde::{Deserialize, Serialize};

/// So many lines of the file are shown with the question.
const SHOWN_ROWS: usize = 8;
const SHOWN_LETTERS: usize = 80;

/// What stands before a number's decimals. The other mark then separates cells, or thousands.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum DecimalMark {
    Comma,
    Point,
}

impl DecimalMark {
    pub fn character(self) -> char {
        match self {
            Self::Comma => ',',
            Self::Point => '.',
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::Comma => Self::Point,
            Self::Point => Self::Comma,
        }
    }
}

/// Nothing in the table tells its decimal mark, and its values depend on that.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "line {line}: \"{example}\" may be {with_comma} or {with_point}; \
     give --decimal comma for the first, or --decimal point for the second"
)]
pub struct Ambiguity {
    pub line: usize,
    /// As it is written.
    pub example: String,
    /// What the example means with each mark, such as "one number, 1.128".
    pub with_comma: String,
    pub with_point: String,
    /// Empty until [`Self::in_text`].
    pub first_rows: Vec<String>,
}

impl Ambiguity {
    /// With the first rows of the file in which it was found.
    pub fn in_text(self, text: &str) -> Self {
        let rows = text.lines().filter(|line| !line.trim().is_empty()).take(SHOWN_ROWS);
        Self { first_rows: rows.map(|row| row.chars().take(SHOWN_LETTERS).collect()).collect(), ..self }
    }
}
