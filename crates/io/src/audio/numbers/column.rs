//! One series of numbers in a file.

/// One signal, or the times of the others. A missing value is NaN.
#[derive(Clone, Default)]
pub struct Column {
    /// Empty if the file gives none.
    pub name: String,
    pub values: Vec<f64>,
}
