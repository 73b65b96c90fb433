//! Picks the channel with the heartbeat, and says what is wrong with the sound as it was stored.

use super::{
    RATE,
    analysis::{Analysis, automatic_states},
    ecg,
    model::{Model, OperatingPoint},
    phase_band::PhaseBand,
    trace::{Trace, Unjudgeable},
};
use crate::{
    dsp::stats,
    net::Network,
    sound::{self, Info, Sound},
};

/// A recording at a lower rate has lost part of the band that the model listens to.
const FULL_BAND_RATE: u32 = 1600;
/// With more than this share of its samples clipped, a recording gets a warning.
pub const CLIPPED_SHARE: f64 = 0.002;

/// One channel of a file, ready for analysis.
pub struct Recording {
    pub info: Info,
    /// Counts from 0.
    pub channel: usize,
    /// That channel, at [`RATE`].
    pub samples: Vec<f32>,
    pub warnings: Vec<String>,
}

impl Recording {
    /// `sound` is at [`RATE`], and holds only the `wanted` channel or else all, of which the clearest is used. Channels
    /// are never mixed: in opposite phase they would cancel. Those that were passed over come back too, in their order.
    pub fn of(
        Sound { mut info, mut channels }: Sound,
        wanted: Option<usize>,
        network: &Network,
    ) -> (Self, Vec<Vec<f32>>) {
        let is_digital = |index: usize| info.rig_channels.get(index).is_some_and(|stored| stored.is_digital);
        let index = clearest_of(&channels, is_digital, network);
        let channel = wanted.unwrap_or(index);
        add_invalid_gaps(&mut info, channel);
        let mut warnings = info.warnings.clone();
        if !are_identical(&channels) {
            warnings.push(format!(
                "Channel {} of {} was used: it has the clearest heartbeat.",
                channel + 1,
                info.channels()
            ));
        }
        let rate = info.rig_channels.get(channel).map_or(info.rate, |stored| stored.rate_hz.round() as u32);
        if rate < FULL_BAND_RATE {
            let top = rate / 2;
            warnings.push(format!(
                "At a sample rate of {rate} Hz the murmur band is cut above {top} Hz, so a murmur may be missed."
            ));
        }
        if info.clipped[channel] > CLIPPED_SHARE {
            warnings.push(format!("{:.1} % of the samples are clipped.", 100.0 * info.clipped[channel]));
        }
        let samples = channels.remove(index);
        (Self { info, channel, samples, warnings }, channels)
    }

    pub fn trace(&self, network: &Network) -> Result<Trace, Unjudgeable> {
        Trace::with_breaks(&self.samples, &self.info.breaks, network)
    }

    pub fn analyse(&self, model: &Model, point: OperatingPoint) -> Analysis {
        self.analyse_without(None, model, point)
    }

    /// With any `place` taken out of every beat.
    pub fn analyse_without(&self, place: Option<PhaseBand>, model: &Model, point: OperatingPoint) -> Analysis {
        self.with_file_facts(match (self.trace(&model.network), place) {
            (Ok(trace), None) => Analysis::of_trace(&self.samples, &trace, model, point),
            (Ok(trace), Some(place)) => Analysis::without(place, &self.samples, &trace, model, point),
            (Err(why), _) => Analysis::unjudgeable(why, &self.samples, model, point),
        })
    }

    /// Adds what only the file knows: its exact length and what was wrong with it.
    pub fn with_file_facts(&self, analysis: Analysis) -> Analysis {
        let mut warnings = self.warnings.clone();
        if analysis.verdict.is_unclear() && is_ecg(&self.samples) {
            warnings.push("This channel looks like an ECG, and not like a heart sound.".into());
        }
        Analysis { duration_s: self.info.duration_s(), warnings: [warnings, analysis.warnings].concat(), ..analysis }
    }
}

/// Where the chosen channel's samples are no numbers, its sound is lost too.
fn add_invalid_gaps(info: &mut Info, channel: usize) {
    let mut gaps_s = std::mem::take(&mut info.breaks.gaps_s);
    gaps_s.extend_from_slice(&info.invalid_s[channel]);
    gaps_s.sort_by(|a, b| a.start.total_cmp(&b.start));
    for gap in gaps_s {
        sound::add_gap(&mut info.breaks.gaps_s, gap);
    }
}

fn are_identical(channels: &[Vec<f32>]) -> bool {
    channels.windows(2).all(|pair| pair[0] == pair[1])
}

/// Listens to a few excerpts of each channel. The first channel wins a near tie.
pub fn clearest_channel(channels: &[Vec<f32>], network: &Network) -> usize {
    clearest_of(channels, |_| false, network)
}

/// A trigger may click in time with the heart, so a digital channel has no clarity.
fn clearest_of(channels: &[Vec<f32>], is_digital: impl Fn(usize) -> bool, network: &Network) -> usize {
    /// A channel with this share of the best clarity ties with it.
    const NEAR_TIE: f32 = 0.99;
    if are_identical(channels) {
        return 0;
    }
    let clarity_of = |index: usize| if is_digital(index) { 0.0 } else { clarity(&channels[index], network) };
    let mut clarities: Vec<f32> = (0..channels.len()).map(clarity_of).collect();
    pass_over_ecgs(channels, &mut clarities);
    let best = clarities.iter().copied().fold(0.0, f32::max);
    clarities.iter().position(|&clarity| clarity >= NEAR_TIE * best).unwrap_or(0)
}

fn is_ecg(samples: &[f32]) -> bool {
    const EXCERPT: usize = 60 * RATE as usize;
    ecg::r_peaks_s(&samples[..samples.len().min(EXCERPT)], RATE).is_some()
}

/// An ECG's steady beat can seem clearer than a poor heart sound. It gives way to any channel that is not silent.
fn pass_over_ecgs(channels: &[Vec<f32>], clarities: &mut [f32]) {
    while clarities.iter().filter(|&&clarity| clarity > 0.0).count() > 1 {
        let best = stats::argmax(clarities);
        if !is_ecg(&channels[best]) {
            return;
        }
        clarities[best] = 0.0;
    }
}

/// About how many seconds of clear heartbeat the excerpts of one channel hold.
fn clarity(samples: &[f32], network: &Network) -> f32 {
    const EXCERPT: usize = 20 * RATE as usize;
    const EXCERPTS: usize = 6;
    /// Any sound counts for a little, and so wins against silence.
    const LEAST_CLARITY: f32 = 1e-3;
    let stride = samples.len().div_ceil(EXCERPT * EXCERPTS).max(1);
    let mut clear_s = 0.0;
    for excerpt in samples.chunks(EXCERPT).step_by(stride) {
        let Ok(trace) = Trace::of(excerpt, network) else { continue };
        let clarity = trace.presence(trace.time) * trace.agreement(&automatic_states(&trace));
        clear_s += trace.time.length() as f32 * (LEAST_CLARITY + clarity);
    }
    clear_s
}
