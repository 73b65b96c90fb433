//! The end of capture that runs in a device's callback. It neither locks nor allocates: it fills a ring and counts.

use std::sync::{
    Arc,
    atomic::{
        AtomicBool, AtomicU64,
        Ordering::{Acquire, Relaxed, Release},
    },
};

use cpal::ErrorKind;
use dasp::sample::ToSample;
use rtrb::{Consumer, Producer, RingBuffer};

use super::streams;

const RING_SECONDS: usize = 8;

/// What the device's callbacks report to the reader.
#[derive(Default)]
pub struct Counters {
    pub lost_frames: AtomicU64,
    pub overrun: AtomicBool,
    pub has_ended: AtomicBool,
}

impl Counters {
    pub fn note(&self, error: ErrorKind) {
        if error == ErrorKind::Xrun {
            self.overrun.store(true, Relaxed);
        } else if streams::is_fatal(error) {
            self.has_ended.store(true, Release);
        }
    }
}

/// The part that runs in the device's callback.
pub struct Inlet {
    ring: Producer<f32>,
    pub channels: usize,
    pub counters: Arc<Counters>,
}

impl Inlet {
    /// With the other end of its ring.
    pub fn new(rate: u32, channels: usize, counters: &Arc<Counters>) -> (Self, Consumer<f32>) {
        let (ring, consumer) = RingBuffer::new(RING_SECONDS * rate as usize * channels);
        (Self { ring, channels, counters: counters.clone() }, consumer)
    }

    #[cfg(target_os = "linux")]
    pub fn end(&self) {
        self.counters.has_ended.store(true, Release);
    }

    pub fn count_lost(&self, frames: u64) {
        self.counters.lost_frames.fetch_add(frames, Relaxed);
    }

    pub fn accept<T: ToSample<f32> + Copy>(&mut self, interleaved: &[T]) {
        // What a stream still delivers after its end may come from another microphone.
        if self.counters.has_ended.load(Acquire) {
            return;
        }
        let fitting = interleaved.len().min(self.ring.slots()) / self.channels * self.channels;
        if let Ok(space) = self.ring.write_chunk_uninit(fitting) {
            space.fill_from_iter(interleaved.iter().map(|&sample| sample.to_sample_()));
        }
        self.count_lost(((interleaved.len() - fitting) / self.channels) as u64);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_convert_and_a_full_ring_drops_whole_frames_and_counts_them() {
        let (producer, mut consumer) = RingBuffer::new(7);
        let mut inlet = Inlet { ring: producer, channels: 2, counters: Arc::default() };
        inlet.accept(&[i16::MIN, 16_384]);
        inlet.accept(&[128u8, 192]);
        inlet.accept(&[cpal::I24::new(-(1 << 22)).unwrap(); 8]);
        assert_eq!(std::iter::from_fn(|| consumer.pop().ok()).collect::<Vec<_>>(), [-1.0, 0.5, 0.0, 0.5, -0.5, -0.5]);
        assert_eq!(inlet.counters.lost_frames.load(Relaxed), 3);
    }
}
