//! A recording's sound as it is drawn and played.

use std::sync::Arc;

use crate::{
    dsp::{envelope, pyramid::Pyramid, stats},
    heart::{
        Interval,
        review::listening::{self, Filter, Listening},
    },
};

pub const ENVELOPE_RATE: u32 = 250;
/// The envelope is smoothed over this many points to either side.
const SMOOTHING_REACH: usize = 4;

/// The filtered sound and its envelope. The sound is at [`listening::RATE`].
pub struct Signals {
    pub listening: Listening,
    pub waveform: Arc<Pyramid>,
    /// What playback uses.
    pub audible: Arc<Pyramid>,
    pub envelope: Pyramid,
    /// The height of the heart sounds, which a click or two does not raise.
    pub amplitude: f32,
    /// What the waveform swings around: not 0 if the sound is raw and has a DC offset.
    pub centre: f32,
}

impl Signals {
    pub fn new(raw: &[f32], listening: Listening) -> Self {
        let filtered = listening.filtered(raw);
        let centre = if listening.filter == Filter::Raw { stats::mean(&filtered) } else { 0.0 };
        // An hour of sound is copied only if it has an offset to take out.
        let centred: Vec<f32>;
        let swinging = if centre == 0.0 {
            &filtered
        } else {
            centred = filtered.iter().map(|sample| sample - centre).collect();
            &centred
        };
        let amplitude = heart_sound_height(swinging);
        let envelope = smooth_envelope(swinging);
        let shifted = listening.for_speakers(&filtered).map(|shifted| Arc::new(Pyramid::new(shifted)));
        let waveform = Arc::new(Pyramid::new(filtered));
        let audible = shifted.unwrap_or_else(|| waveform.clone());
        Self { listening, waveform, audible, envelope, amplitude, centre }
    }

    pub fn envelope_height(&self) -> f32 {
        envelope_height(self.amplitude)
    }

    pub fn samples(&self) -> &[f32] {
        self.waveform.samples()
    }
}

fn heart_sound_height(samples: &[f32]) -> f32 {
    /// Long enough to hold a heart sound at any usual rate.
    const STRETCH: usize = listening::RATE as usize * 3 / 4;
    /// Just under half of the stretches peak lower than the usual one, which leaves room for many noisy ones.
    const USUAL_QUANTILE: f32 = 0.45;
    /// Louder beats reach this far above the usual one.
    const HEADROOM: f32 = 1.6;
    const LEAST_HEIGHT: f32 = 1e-6;
    let peaks: Vec<f32> = samples.chunks(STRETCH).map(stats::peak).filter(|&peak| peak > 0.0).collect();
    let highest = stats::peak(&peaks);
    let usual = stats::quantile_of(peaks, USUAL_QUANTILE);
    highest.min(HEADROOM * usual).max(LEAST_HEIGHT)
}

fn smooth_envelope(samples: &[f32]) -> Pyramid {
    let rough = envelope::hilbert_decimated(samples, (listening::RATE / ENVELOPE_RATE) as usize);
    let smooth = envelope::savitzky_golay(&rough, SMOOTHING_REACH);
    Pyramid::new(smooth.iter().map(|level| level.max(0.0)).collect())
}

/// The top of an envelope's axis, for heart sounds of this height.
pub fn envelope_height(amplitude: f32) -> f32 {
    /// Smoothing lowers the peaks about this much.
    const SHARE: f32 = 0.85;
    SHARE * amplitude
}

/// The least and greatest value in each of `count` columns across `time`, with the column's time.
/// The columns lie on a fixed grid, so that a scrolling signal does not shimmer.
pub fn columns(signal: &Pyramid, rate: u32, time: Interval, count: usize) -> impl Iterator<Item = (f64, [f32; 2])> {
    let step = (time.length() * f64::from(rate) / count.max(1) as f64).max(1.0);
    let column_at = |time_s: f64| (time_s * f64::from(rate) / step) as usize;
    let grain = Pyramid::grain_for(step as usize);
    let edge = move |column: usize| (column as f64 * step) as usize / grain * grain;
    (column_at(time.start_s)..=column_at(time.end_s) + 1).filter_map(move |column| {
        let range = edge(column)..edge(column + 1);
        let extremes = signal.extremes(range.clone())?;
        let middle = (range.start + range.end - 1) as f64 / 2.0;
        Some((middle / f64::from(rate), extremes))
    })
}
