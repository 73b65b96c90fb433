//! A signal with its minima and maxima at ever coarser steps, so that drawing costs the same at any zoom.

use std::ops::Range;

/// How many entries of one level make an entry of the next.
const FAN: usize = 16;
/// The extremes of no samples: any sample widens them.
const NOTHING: [f32; 2] = [f32::INFINITY, f32::NEG_INFINITY];

/// Samples, with the least and greatest of each block of them.
#[derive(Clone, Default)]
pub struct Pyramid {
    samples: Vec<f32>,
    /// Entry `i` of each level covers entries `i * FAN..(i + 1) * FAN` of the level below.
    levels: Vec<Vec<[f32; 2]>>,
}

fn widen(a: [f32; 2], b: &[f32; 2]) -> [f32; 2] {
    // Not `min` and `max`, whose care for NaN makes them several instructions each.
    [if b[0] < a[0] { b[0] } else { a[0] }, if b[1] > a[1] { b[1] } else { a[1] }]
}

fn extremes_of(samples: &[f32]) -> [f32; 2] {
    samples.iter().fold(NOTHING, |so_far, &x| widen(so_far, &[x, x]))
}

impl Pyramid {
    pub fn new(samples: Vec<f32>) -> Self {
        let mut levels: Vec<Vec<[f32; 2]>> = vec![samples.chunks_exact(FAN).map(extremes_of).collect()];
        while let Some(below) = levels.last().filter(|level| level.len() >= FAN) {
            levels.push(below.chunks_exact(FAN).map(|group| group.iter().fold(NOTHING, widen)).collect());
        }
        Self { samples, levels }
    }

    pub fn samples(&self) -> &[f32] {
        &self.samples
    }

    /// Ranges of about `length` samples are searched fastest if they start and end on multiples of this.
    pub fn grain_for(length: usize) -> usize {
        FAN.pow((length / 3).max(1).ilog(FAN))
    }

    /// The least and greatest sample in `range`, or `None` if it holds none.
    pub fn extremes(&self, range: Range<usize>) -> Option<[f32; 2]> {
        let range = range.start..range.end.min(self.samples.len());
        (!range.is_empty()).then(|| self.search(0, range))
    }

    fn search(&self, depth: usize, range: Range<usize>) -> [f32; 2] {
        let groups = range.start.div_ceil(FAN)..range.end / FAN;
        if groups.is_empty() || depth == self.levels.len() {
            return self.scan(depth, range);
        }
        let before = self.scan(depth, range.start..groups.start * FAN);
        let after = self.scan(depth, groups.end * FAN..range.end);
        widen(widen(before, &after), &self.search(depth + 1, groups))
    }

    /// Looks at every entry in `range`. Depth 0 is the samples themselves.
    fn scan(&self, depth: usize, range: Range<usize>) -> [f32; 2] {
        match depth {
            0 => extremes_of(&self.samples[range]),
            _ => self.levels[depth - 1][range].iter().fold(NOTHING, widen),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_plain_scan() {
        let mut rng = fastrand::Rng::with_seed(3);
        let pyramid = Pyramid::new(crate::dsp::noise::white(70_001, &mut rng));
        for _ in 0..500 {
            let start = rng.usize(..70_000);
            let end = rng.usize(start + 1..=70_001);
            assert_eq!(pyramid.extremes(start..end), Some(extremes_of(&pyramid.samples[start..end])));
        }
        assert_eq!(pyramid.extremes(80_000..90_000), None);
    }
}
