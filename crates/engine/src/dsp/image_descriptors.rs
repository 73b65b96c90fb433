//! The descriptors of classical computer vision, for a spectrogram taken as an image.

use std::f32::consts::PI;

use super::{spectrogram::Grid, stats};

/// The directions of an edge that a histogram of gradients tells apart.
pub const ORIENTATIONS: usize = 9;
/// A block of the histogram is this many cells each way.
const BLOCK_CELLS: usize = 2;
/// A uniform pattern has 0 to 8 bright neighbours in a row. All other patterns share the last bin.
pub const PATTERNS: usize = 10;

/// The column and row of each pixel that has all eight neighbours.
fn inner_pixels(image: &Grid) -> impl Iterator<Item = (usize, usize)> {
    let rows = image.rows;
    (1..image.columns() - 1).flat_map(move |column| (1..rows - 1).map(move |row| (column, row)))
}

/// The mean size of Sobel's gradient.
pub fn edge_strength(image: &Grid) -> f32 {
    let mut sizes = Vec::new();
    for (x, y) in inner_pixels(image) {
        let column = |x: usize| image.at(x, y - 1) + 2.0 * image.at(x, y) + image.at(x, y + 1);
        let row = |y: usize| image.at(x - 1, y) + 2.0 * image.at(x, y) + image.at(x + 1, y);
        sizes.push((column(x + 1) - column(x - 1)).hypot(row(y + 1) - row(y - 1)));
    }
    stats::mean(&sizes)
}

/// How many values [`oriented_gradients`] gives.
pub const fn oriented_gradient_count(cells: usize) -> usize {
    (cells + 1 - BLOCK_CELLS).pow(2) * BLOCK_CELLS * BLOCK_CELLS * ORIENTATIONS
}

/// Dalal and Triggs' histogram of oriented gradients (HOG) over `cells` by `cells`, as scikit-image's with `L2` blocks.
pub fn oriented_gradients(image: &Grid, cells: usize) -> Vec<f32> {
    /// Keeps a blank block from being divided by 0.
    const LEAST_NORM: f32 = 1e-5;
    let histograms = cell_histograms(image, cells);
    let mut values = Vec::new();
    for rows in histograms.windows(BLOCK_CELLS) {
        for left in 0..=cells - BLOCK_CELLS {
            let block: Vec<f32> = rows.iter().flat_map(|row| row[left..left + BLOCK_CELLS].concat()).collect();
            let norm = super::dot(&block, &block).sqrt().hypot(LEAST_NORM);
            values.extend(block.iter().map(|value| value / norm));
        }
    }
    values
}

/// For each row of cells and each cell in it, the gradient in each direction.
fn cell_histograms(image: &Grid, cells: usize) -> Vec<Vec<[f32; ORIENTATIONS]>> {
    let columns = image.columns();
    let mut histograms = vec![vec![[0.0; ORIENTATIONS]; cells]; cells];
    for x in 0..columns {
        for y in 0..image.rows {
            let across = if (1..columns - 1).contains(&x) { image.at(x + 1, y) - image.at(x - 1, y) } else { 0.0 };
            let up = if (1..image.rows - 1).contains(&y) { image.at(x, y + 1) - image.at(x, y - 1) } else { 0.0 };
            let half_turns = up.atan2(across).rem_euclid(PI) / PI;
            let orientation = (half_turns * ORIENTATIONS as f32) as usize % ORIENTATIONS;
            histograms[y * cells / image.rows][x * cells / columns][orientation] += across.hypot(up);
        }
    }
    histograms
}

/// The share of the pixels with each of Ojala's rotation-invariant local binary patterns (LBP), on a square of neighbours.
pub fn binary_patterns(image: &Grid) -> [f32; PATTERNS] {
    /// Around a pixel at (1, 1).
    const RING: [(usize, usize); 8] = [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1)];
    let pixels = inner_pixels(image).count() as f32;
    let mut shares = [0.0; PATTERNS];
    for (x, y) in inner_pixels(image) {
        let are_bright = RING.map(|(across, up)| image.at(x + across - 1, y + up - 1) >= image.at(x, y));
        let changes = (0..RING.len()).filter(|&i| are_bright[i] != are_bright[(i + 1) % RING.len()]).count();
        let pattern =
            if changes <= 2 { are_bright.iter().filter(|&&is_bright| is_bright).count() } else { PATTERNS - 1 };
        shares[pattern] += 1.0 / pixels;
    }
    shares
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are from scripts/lab_references.py.
    #[test]
    fn agree_with_scipy_and_scikit_image() {
        let pixel = |index: usize| ((index * index * 7 + index * 3) % 1009) as f32 / 1009.0;
        let image = Grid { rows: 16, values: (0..16 * 32).map(pixel).collect() };
        assert!((edge_strength(&image) - 1.23364).abs() < 1e-4);
        let gradients = oriented_gradients(&image, 4);
        assert_eq!(gradients.len(), oriented_gradient_count(4));
        for (ours, theirs) in gradients.iter().step_by(61).zip([0.28934, 0.13758, 0.13684, 0.15990, 0.02331, 0.18998]) {
            assert!((ours - theirs).abs() < 1e-4, "{ours} is not {theirs}");
        }
    }

    #[test]
    fn a_slope_has_one_pattern_and_a_chessboard_two() {
        let slope = Grid { rows: 6, values: (0..36).map(|index| (index % 6) as f32).collect() };
        assert!((binary_patterns(&slope)[5] - 1.0).abs() < 1e-6);
        let chessboard = Grid { rows: 6, values: (0..36).map(|index| ((index + index / 6) % 2) as f32).collect() };
        let shares = binary_patterns(&chessboard);
        assert!((shares[8] - 0.5).abs() < 1e-6 && (shares[9] - 0.5).abs() < 1e-6);
    }
}
