//! A sound as it comes in: its rate, its levels, and any samples that are no numbers.

use std::ops::Range;

use crate::{
    dsp::{dot, resample::Resampler},
    text,
};

pub const RATES_HZ: std::ops::RangeInclusive<u32> = 200..=384_000;
/// A sample at least this large counts as clipped.
pub const CLIPPED: f32 = 0.99;
/// Float files may use any scale, but larger values are damage, and would overflow when squared.
const LARGEST_SAMPLE: f32 = 1e12;

/// A recording as it is stored.
#[derive(Clone, Debug, Default)]
pub struct Info {
    pub rate: u32,
    pub frames: u64,
    /// For each channel; full scale is 1.
    pub rms: Vec<f64>,
    /// For each channel, the share of samples at full scale.
    pub clipped: Vec<f64>,
    pub warnings: Vec<String>,
    pub breaks: Breaks,
    /// For each channel, the stretches whose samples are no numbers.
    pub invalid_s: Vec<Vec<Range<f64>>>,
    /// One for each channel of a rig's file. Audio has none.
    pub rig_channels: Vec<RigChannel>,
    pub markers: Vec<Marker>,
}

/// Where a sound does not run on. Both lists are in order of time.
#[derive(Clone, Debug, Default)]
pub struct Breaks {
    /// At each, two takes meet, and the time that passed between them is unknown.
    pub joins_s: Vec<f64>,
    /// In each, the sound was lost, and silence keeps the time.
    pub gaps_s: Vec<Range<f64>>,
}

impl Breaks {
    /// With times that count from `start_s`.
    pub fn for_excerpt(&self, start_s: f64) -> Self {
        Self {
            joins_s: self.joins_s.iter().map(|join_s| join_s - start_s).collect(),
            gaps_s: self.gaps_s.iter().map(|gap| gap.start - start_s..gap.end - start_s).collect(),
        }
    }
}

/// What a rig's file says of one channel.
#[derive(Clone, Debug, Default)]
pub struct RigChannel {
    /// Empty if the file gives none, as is the unit.
    pub name: String,
    pub unit: String,
    /// As it was stored. Every channel is brought to the rate of the fastest.
    pub rate_hz: f64,
    /// What a swing of 1 in the samples stands for. It is in the channel's own unit, as are the next two.
    pub full_scale: f64,
    pub mean: f64,
    pub deviation: f64,
    /// Whether it only switches between two values, as a trigger does.
    pub is_digital: bool,
}

impl RigChannel {
    /// Such as "Stethoscope (mV)".
    pub fn title(&self) -> String {
        if self.name.is_empty() || self.unit.is_empty() {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, self.unit)
        }
    }
}

/// An event that a rig noted in its file.
#[derive(Clone, Debug, PartialEq)]
pub struct Marker {
    pub time_s: Range<f64>,
    pub text: String,
}

/// Adds `gap` to those before it, or lengthens the last if the two touch.
pub fn add_gap(gaps_s: &mut Vec<Range<f64>>, gap: Range<f64>) {
    const ROUNDING_S: f64 = 1e-9;
    match gaps_s.last_mut() {
        Some(last) if gap.start <= last.end + ROUNDING_S => last.end = last.end.max(gap.end),
        _ => gaps_s.push(gap),
    }
}

impl Info {
    pub fn channels(&self) -> usize {
        self.rms.len()
    }

    pub fn duration_s(&self) -> f64 {
        self.frames as f64 / f64::from(self.rate.max(1))
    }

    /// Such as "Channel 2", with the rig's name and unit for it. `index` counts from 0.
    pub fn channel_title(&self, index: usize) -> String {
        let own = self.rig_channels.get(index).map(RigChannel::title).unwrap_or_default();
        let numbered = format!("Channel {}", index + 1);
        if own.is_empty() {
            numbered
        } else if self.rig_channels[index].name == numbered {
            own
        } else if own.starts_with("Channel ") {
            format!("{numbered}, the rig's {own}")
        } else {
            format!("{numbered}, {own}")
        }
    }
}

/// A recording at the rate that was asked for.
pub struct Sound {
    pub info: Info,
    /// Every channel, or only the one that was asked for.
    pub channels: Vec<Vec<f32>>,
}

impl Sound {
    /// One channel at `stored_rate`, converted to `rate` just as that of a file is.
    pub fn of_samples(samples: &[f32], stored_rate: u32, rate: u32) -> Self {
        const BLOCK_FRAMES: usize = 16_384;
        let mut meter = Meter::new(stored_rate, 1);
        let mut resampler = Resampler::new(stored_rate, rate);
        let mut converted = Vec::new();
        for block in samples.chunks(BLOCK_FRAMES) {
            let mut block = [block.to_vec()];
            meter.add(&mut block);
            resampler.push(&block[0], &mut converted);
        }
        resampler.finish(&mut converted);
        Self { info: meter.finish(Vec::new()), channels: vec![converted] }
    }
}

/// Measures a sound block by block, so that it need never be in memory whole.
pub struct Meter {
    pub rate: u32,
    frames: u64,
    totals: Vec<Totals>,
}

impl Meter {
    pub fn new(rate: u32, channels: usize) -> Self {
        Self { rate, frames: 0, totals: vec![Totals::default(); channels] }
    }

    /// `block` has one vector for each channel. Its invalid samples are zeroed.
    pub fn add(&mut self, block: &mut [Vec<f32>]) {
        let first_frame = self.frames;
        self.frames += block[0].len() as u64;
        for (channel, samples) in self.totals.iter_mut().zip(block) {
            channel.add(samples, first_frame);
        }
    }

    pub fn duration_s(&self) -> f64 {
        self.frames as f64 / f64::from(self.rate)
    }

    /// Its own warning follows the `warnings` of whatever decoded the sound.
    pub fn finish(self, mut warnings: Vec<String>) -> Info {
        let Self { rate, frames, totals } = self;
        let invalid = totals.iter().map(|channel| channel.invalid).sum();
        let seconds = |run: &Range<u64>| run.start as f64 / f64::from(rate)..run.end as f64 / f64::from(rate);
        if invalid > 0 {
            warnings.push(format!("Zero stands in for {} (NaN or infinite).", text::count(invalid, "invalid sample")));
        }
        Info {
            rate,
            frames,
            rms: totals.iter().map(|channel| (channel.energy / frames as f64).sqrt()).collect(),
            clipped: totals.iter().map(|channel| channel.clipped / frames as f64).collect(),
            warnings,
            invalid_s: totals.iter().map(|channel| channel.invalid_runs.iter().map(seconds).collect()).collect(),
            ..Info::default()
        }
    }
}

/// Sums over the samples of one channel.
#[derive(Clone, Default)]
struct Totals {
    energy: f64,
    clipped: f64,
    invalid: usize,
    /// In frames.
    invalid_runs: Vec<Range<u64>>,
}

impl Totals {
    /// Also zeroes the invalid samples.
    fn add(&mut self, samples: &mut [f32], first_frame: u64) {
        let mut energy = dot(samples, samples);
        if energy.is_nan() || energy >= LARGEST_SAMPLE.powi(2) {
            for (frame, sample) in (first_frame..).zip(samples.iter_mut()) {
                if sample.is_nan() || sample.abs() > LARGEST_SAMPLE {
                    *sample = 0.0;
                    self.note_invalid(frame);
                }
            }
            energy = dot(samples, samples);
        }
        self.energy += f64::from(energy);
        // A sum without a branch, since this sees every sample of the file.
        let clipped: u32 = samples.iter().map(|x| u32::from((CLIPPED..=1.0).contains(&x.abs()))).sum();
        self.clipped += f64::from(clipped);
    }

    fn note_invalid(&mut self, frame: u64) {
        self.invalid += 1;
        // A sample that is invalid by itself makes no gap, and there may be millions.
        self.invalid_runs.pop_if(|last| last.end < frame && last.end - last.start == 1);
        match self.invalid_runs.last_mut() {
            Some(last) if last.end == frame => last.end += 1,
            _ => self.invalid_runs.push(frame..frame + 1),
        }
    }
}
