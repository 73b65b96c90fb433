//! Spike removal after Schmidt and others (2010).

use super::stats;

/// A spike is this many times the peak of the median half second.
const SPIKE_RATIO: f32 = 3.0;

/// While some half second peaks above three times the median half second, zeroes that peak between its zero crossings.
pub fn remove(samples: &mut [f32], rate: u32) {
    let window = rate as usize / 2;
    let limit = SPIKE_RATIO * stats::median(samples.chunks(window).map(stats::peak));
    if limit == 0.0 {
        return;
    }
    for part in samples.chunks_mut(window) {
        for lobe in part.chunk_by_mut(|a, b| (*a > 0.0) == (*b > 0.0)) {
            if stats::peak(lobe) > limit {
                lobe.fill(0.0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::dsp::noise::tone;

    #[test]
    fn only_the_spike_is_removed() {
        let clean = tone(47.0, 8000, 2000);
        let mut samples = clean.clone();
        samples[4010] = 9.0;
        super::remove(&mut samples, 2000);
        assert_eq!(samples[4010], 0.0);
        assert_eq!(samples[..3990], clean[..3990]);
        assert_eq!(samples[4030..], clean[4030..]);
    }
}
