//! Finds the edges of a sound in its envelope. No model is involved, so blind annotation may use it.

use crate::{dsp::stats, heart::Interval};

/// A sound reaches at most this far to either side of its peak.
const LONGEST_HALF_S: f64 = 0.08;
/// The background is this quantile of the envelope, within this time to either side.
const BACKGROUND_QUANTILE: f32 = 0.3;
const BACKGROUND_REACH_S: f64 = 0.5;
/// A peak is a sound if it is more than this many times the background.
const LEAST_CONTRAST: f32 = 1.5;
/// A sound ends where it falls to this share of its height above the background.
const EDGE_SHARE: f32 = 0.25;
/// Added at both ends of a sound.
const MARGIN_S: f64 = 0.012;
/// [`edge_near`] looks this far for a peak, and moves a time by less than this.
const PEAK_REACH_S: f64 = 0.07;
const EDGE_REACH_S: f64 = 0.02;

/// The sound whose peak is within `reach_s` of `near_s`.
pub fn sound_near(envelope: &[f32], rate: u32, near_s: f64, reach_s: f64) -> Option<Interval> {
    let around =
        |centre_s: f64, half_s: f64| Interval::new(centre_s, centre_s).widened(half_s).indices(rate, envelope.len());
    let seconds = |index: usize| (index as f64 + 0.5) / f64::from(rate);

    let searched = around(near_s, reach_s);
    let peak = searched.start + stats::argmax(&envelope[searched]);
    let height = *envelope.get(peak)?;
    let surroundings = &envelope[around(near_s, BACKGROUND_REACH_S)];
    let background = stats::quantile_of(surroundings.iter().copied(), BACKGROUND_QUANTILE);

    let edge_level = background + EDGE_SHARE * (height - background);
    let is_loud = |index: &usize| envelope[*index] > edge_level;
    let room = around(seconds(peak), LONGEST_HALF_S);
    let first = (room.start..=peak).rev().take_while(is_loud).last()?;
    let last = (peak..room.end).take_while(is_loud).last()?;
    let sound = Interval::new((seconds(first) - MARGIN_S).max(0.0), seconds(last) + MARGIN_S);
    (height > LEAST_CONTRAST * background).then_some(sound)
}

/// The nearest edge of a sound if one is close, or else `time_s` itself.
pub fn edge_near(envelope: &[f32], rate: u32, time_s: f64) -> f64 {
    let Some(sound) = sound_near(envelope, rate, time_s, PEAK_REACH_S) else { return time_s };
    let distance_s = |edge_s: f64| (edge_s - time_s).abs();
    let nearer_s = if distance_s(sound.start_s) <= distance_s(sound.end_s) { sound.start_s } else { sound.end_s };
    if distance_s(nearer_s) < EDGE_REACH_S { nearer_s } else { time_s }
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
