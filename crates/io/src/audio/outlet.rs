//! The end of playback that runs in a device's callback. It only copies from a ring, and reports what has been heard.

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed},
};

use dasp::sample::FromSample;
use rtrb::{Consumer, Producer, RingBuffer};

use super::write::FULL_SCALE;

/// What the output's callback and those who play on it tell each other.
#[derive(Default)]
pub struct Link {
    pub stop: AtomicBool,
    pub gain_bits: AtomicU32,
    /// The output frame that was being heard at the last callback.
    pub heard_frames: AtomicU64,
    pub is_lost: AtomicBool,
}

/// The part that runs in the device's callback.
pub struct Outlet {
    ring: Consumer<f32>,
    delivered: u64,
    pub link: Arc<Link>,
}

impl Outlet {
    /// With the other end of its ring, which holds half a second.
    pub fn new(rate: u32, link: &Arc<Link>) -> (Self, Producer<f32>) {
        let (producer, ring) = RingBuffer::new(rate as usize / 2);
        (Self { ring, delivered: 0, link: link.clone() }, producer)
    }

    pub fn fill<T: FromSample<f32> + Copy>(&mut self, output: &mut [T], channels: usize) {
        let gain = if self.link.stop.load(Relaxed) { 0.0 } else { f32::from_bits(self.link.gain_bits.load(Relaxed)) };
        for frame in output.chunks_mut(channels) {
            let sample = self.ring.pop().ok();
            self.delivered += u64::from(sample.is_some());
            frame.fill(T::from_sample_((sample.unwrap_or(0.0) * gain).clamp(-1.0, FULL_SCALE)));
        }
    }

    /// `frames` have been delivered, but not heard yet.
    pub fn report_latency(&self, frames: u64) {
        self.link.heard_frames.fetch_max(self.delivered.saturating_sub(frames), Relaxed);
    }

    #[cfg(target_os = "linux")]
    pub fn end(&self) {
        self.link.is_lost.store(true, Relaxed);
    }
}
