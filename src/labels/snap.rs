//! Finds the edges of a sound in its envelope. No model is involved, so blind annotation may use it.

use crate::{dsp::stats, heart::Interval};

/// The sound whose peak is within `reach_s` of `near_s`, out to a quarter of its height above the background.
pub fn sound_near(envelope: &[f32], rate: u32, near_s: f64, reach_s: f64) -> Option<Interval> {
    const LONGEST_HALF_S: f64 = 0.08;
    let around =
        |centre_s: f64, half_s: f64| Interval::new(centre_s, centre_s).widened(half_s).indices(rate, envelope.len());
    let seconds = |index: usize| (index as f64 + 0.5) / f64::from(rate);
    let searched = around(near_s, reach_s);
    let peak = searched.start + stats::argmax(&envelope[searched]);
    let (height, background) =
        (*envelope.get(peak)?, stats::quantile_of(envelope[around(near_s, 0.5)].iter().copied(), 0.3));
    let (room, is_loud) = (around(seconds(peak), LONGEST_HALF_S), |index: &usize| {
        envelope[*index] > background + 0.25 * (height - background)
    });
    let (first, last) =
        ((room.start..=peak).rev().take_while(is_loud).last()?, (peak..room.end).take_while(is_loud).last()?);
    (height > 1.5 * background).then(|| Interval::new((seconds(first) - 0.012).max(0.0), seconds(last) + 0.012))
}

/// The nearest edge of a sound if one is close, or else `time_s` itself.
pub fn edge_near(envelope: &[f32], rate: u32, time_s: f64) -> f64 {
    let edges = sound_near(envelope, rate, time_s, 0.07).into_iter().flat_map(|sound| [sound.start_s, sound.end_s]);
    edges
        .filter(|edge_s| (edge_s - time_s).abs() < 0.02)
        .min_by(|a, b| (a - time_s).abs().total_cmp(&(b - time_s).abs()))
        .unwrap_or(time_s)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_burst_and_nothing_in_the_quiet() {
        let envelope = [vec![0.01; 250], vec![1.0; 20], vec![0.01; 250]].concat();
        let sound = sound_near(&envelope, 250, 1.1, 0.1).unwrap();
        assert!((sound.start_s - 0.99).abs() < 0.005 && (sound.end_s - 1.09).abs() < 0.015, "{sound:?}");
        assert_eq!((edge_near(&envelope, 250, 0.98), edge_near(&envelope, 250, 0.5)), (sound.start_s, 0.5));
    }
}
