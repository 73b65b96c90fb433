//! Summaries of samples. Each gives 0 for no values, so that callers never meet NaN.

pub fn mean(values: &[f32]) -> f32 {
    if values.is_empty() {
        return 0.0;
    }
    (values.iter().map(|&v| f64::from(v)).sum::<f64>() / values.len() as f64) as f32
}

/// The standard deviation of a sample.
pub fn deviation(values: &[f32]) -> f32 {
    let centre = mean(values);
    let squares: f64 = values.iter().map(|v| f64::from(v - centre).powi(2)).sum();
    let degrees_of_freedom = values.len().max(2) - 1;
    (squares / degrees_of_freedom as f64).sqrt() as f32
}

/// In bits, of weights that need not sum to 1.
pub fn entropy(weights: &[f32]) -> f32 {
    let total: f32 = weights.iter().sum();
    weights.iter().filter(|&&weight| weight > 0.0).map(|weight| -weight / total * (weight / total).log2()).sum()
}

/// Counts in `bins` equal parts of `low..high`; values outside go to the nearest.
pub fn histogram(values: &[f32], [low, high]: [f32; 2], bins: usize) -> Vec<f32> {
    let mut counts = vec![0.0; bins];
    for value in values {
        let bin = ((value - low) / (high - low) * bins as f32) as usize;
        counts[bin.min(bins - 1)] += 1.0;
    }
    counts
}

/// Pearson's correlation.
pub fn correlation(a: &[f32], b: &[f32]) -> f32 {
    let mean_a = mean(a);
    let mean_b = mean(b);
    let covariance = a.iter().zip(b).map(|(x, y)| f64::from((x - mean_a) * (y - mean_b))).sum::<f64>() as f32;
    let scale = deviation(a) * deviation(b) * (a.len().max(2) - 1) as f32;
    if scale > 0.0 { covariance / scale } else { 0.0 }
}

/// The index of the largest value, or of the first of several.
pub fn argmax(values: &[f32]) -> usize {
    (0..values.len()).rev().max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0)
}

pub fn rms(values: &[f32]) -> f32 {
    (values.iter().map(|&v| f64::from(v).powi(2)).sum::<f64>() / values.len().max(1) as f64).sqrt() as f32
}

pub fn peak(values: &[f32]) -> f32 {
    values.iter().fold(0.0, |most, v| most.max(v.abs()))
}

/// Interpolates between ranks, as NumPy does. Reorders `values`.
pub fn quantile(values: &mut [f32], q: f32) -> f32 {
    if values.is_empty() {
        return 0.0;
    }
    let rank = f64::from(q) * (values.len() - 1) as f64;
    let (_, &mut low, above) = values.select_nth_unstable_by(rank as usize, f32::total_cmp);
    let fraction = rank.fract() as f32;
    if fraction == 0.0 {
        return low;
    }
    low + fraction * (above.iter().copied().fold(f32::INFINITY, f32::min) - low)
}

pub fn quantile_of(values: impl IntoIterator<Item = f32>, q: f32) -> f32 {
    quantile(&mut values.into_iter().collect::<Vec<_>>(), q)
}

pub fn median(values: impl IntoIterator<Item = f32>) -> f32 {
    quantile_of(values, 0.5)
}

/// The mean of the middle half: nearly as robust as the median, and less noisy. Reorders `values`.
pub fn midmean(values: &mut [f32]) -> f32 {
    // The integers that `total_cmp` compares, made once for each value and not for each comparison.
    let ordered = |bits: i32| bits ^ ((bits >> 31) as u32 >> 1) as i32;
    let mut keys: Vec<i32> = values.iter().map(|value| ordered(value.to_bits() as i32)).collect();
    keys.sort_unstable();
    for (value, key) in values.iter_mut().zip(keys) {
        *value = f32::from_bits(ordered(key) as u32);
    }
    let trim = (values.len() + 1) / 4;
    mean(&values[trim..values.len() - trim])
}

/// Mean distance from the median.
pub fn spread(values: &[f32]) -> f32 {
    let centre = median(values.iter().copied());
    values.iter().map(|v| (v - centre).abs()).sum::<f32>() / values.len().max(1) as f32
}

pub fn sigmoid(x: f32) -> f32 {
    1.0 / (1.0 + (-x).exp())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_interpolate_between_ranks() {
        assert_eq!(quantile_of([4.0, 1.0, 3.0, 2.0], 0.5), 2.5);
        assert_eq!(quantile_of([10.0, 0.0], 0.25), 2.5);
        assert_eq!(quantile_of([7.0], 1.0), 7.0);
    }

    #[test]
    fn midmean_ignores_an_outlier() {
        assert_eq!(midmean(&mut [1.0, 900.0, 2.0, 3.0]), 2.5);
        assert_eq!(midmean(&mut [-1.0, 2.0, -900.0, -3.0]), -2.0);
        assert_eq!(midmean(&mut []), 0.0);
    }
}
