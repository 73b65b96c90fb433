//! Slower playback at the same pitch, by waveform-similarity overlap-add.

use super::{dot, spectrum::hann};

/// Short enough not to double a heart sound, long enough to hold a cycle of its pitch.
const GRAIN_S: f32 = 0.04;
/// How far a grain may be moved to either side.
const SEARCH_S: f32 = 0.0125;

/// Cuts overlapping grains from a signal, each placed where it best continues the one before.
pub struct Stretcher {
    window: Vec<f32>,
    search: usize,
    /// Where the previous grain would have gone on.
    continuation: Option<usize>,
}

impl Stretcher {
    pub fn new(rate: u32) -> Self {
        let hop = (GRAIN_S * rate as f32 / 2.0) as usize;
        Self { window: hann(2 * hop), search: (SEARCH_S * rate as f32) as usize, continuation: None }
    }

    /// How many samples each call of `next` gives.
    pub fn hop(&self) -> usize {
        self.window.len() / 2
    }

    /// Appends one hop of sound from near `position`. Advance `position` by half a hop for half speed.
    pub fn next(&mut self, samples: &[f32], position: usize, output: &mut Vec<f32>) {
        let hop = self.hop();
        let previous = self.continuation.and_then(|start| samples.get(start..start + hop));
        let start = match previous {
            Some(previous) => self.most_similar(samples, position, previous),
            None => position,
        };
        output.extend((0..hop).map(|i| {
            let fading = previous.map_or(0.0, |x| x[i] * self.window[hop + i]);
            fading + samples.get(start + i).map_or(0.0, |x| x * self.window[i])
        }));
        self.continuation = Some(start + hop);
    }

    /// The start of the piece near `position` that is most like `previous`.
    fn most_similar(&self, samples: &[f32], position: usize, previous: &[f32]) -> usize {
        let starts = position.saturating_sub(self.search)..=position + self.search;
        let similarities = starts.filter_map(|start| {
            let piece = samples.get(start..start + previous.len())?;
            Some((start, dot(piece, previous) / dot(piece, piece).sqrt().max(1e-12)))
        });
        similarities.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(position, |(start, _)| start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{noise::tone, stats::rms};

    #[test]
    fn half_speed_doubles_the_length_and_keeps_pitch_and_level() {
        let input = tone(90.0, 4000, 4000);
        let mut stretcher = Stretcher::new(4000);
        let mut output = Vec::new();
        for position in (0..4000).step_by(stretcher.hop() / 2) {
            stretcher.next(&input, position, &mut output);
        }
        assert_eq!(output.len(), 8000);
        let second = &output[2000..6000];
        let cycles = second.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
        assert!((89..=91).contains(&cycles), "{cycles}");
        assert!((rms(second) - rms(&input)).abs() < 0.02);
    }
}
