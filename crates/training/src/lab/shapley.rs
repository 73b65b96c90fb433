//! Exact Shapley values for a game of a few players.

/// `worths` has the worth of every coalition: player `i` is in coalition `c` if bit `i` of `c` is set.
/// The values add up to the last worth less the first.
pub fn values(worths: &[f32]) -> Vec<f32> {
    let players = worths.len().ilog2();
    let factorial = |n: u32| (1..=n).map(f64::from).product::<f64>();
    let value = |player: u32| {
        let bit = 1usize << player;
        let mut sum = 0.0;
        for others in (0..worths.len()).filter(|coalition| coalition & bit == 0) {
            let size = others.count_ones();
            let orders = factorial(size) * factorial(players - size - 1);
            sum += orders * f64::from(worths[others | bit] - worths[others]);
        }
        (sum / factorial(players)) as f32
    };
    (0..players).map(value).collect()
}

#[cfg(test)]
mod tests {
    /// Two players have a right glove and the third a left one. A pair is worth 1.
    #[test]
    fn the_glove_game_has_its_known_values() {
        let values = super::values(&[0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
        assert_eq!(values, [1.0 / 6.0, 1.0 / 6.0, 2.0 / 3.0]);
    }
}
