//! The descriptors of general audio analysis, defined as in librosa. Each is a mean over centred frames.

use std::{
    f32::consts::{PI, TAU},
    sync::LazyLock,
};

use super::{dot, fft, power_db, spectrum::hann, stats};

pub const RATE: u32 = 2000;
pub const MFCCS: usize = 13;
pub const PITCH_CLASSES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
pub const CONSTANT_Q_BINS: usize = 48;
/// The edges of the contrast bands.
pub const CONTRAST_HZ: [f32; 6] = [0.0, 50.0, 100.0, 200.0, 400.0, 1000.0];
const FRAME: usize = 256;
const HOP: usize = 64;
const MELS: usize = 26;
/// For [`long_cepstrum`].
const FINE_MELS: usize = 64;
const BINS: usize = FRAME / 2 + 1;
const BIN_HZ: f32 = RATE as f32 / FRAME as f32;
/// The pitch of the lowest constant-Q bin.
const C1_HZ: f32 = 32.703_197;
/// The pitch from which the chroma's semitones are counted.
const A0_HZ: f32 = 27.5;
/// The share of a contrast band's bins that makes its peak, and its valley.
const CONTRAST_QUANTILE: f32 = 0.02;
/// The share of a frame's magnitude that lies below its roll-off.
const ROLL_OFF_SHARE: f32 = 0.85;

/// All the descriptors of one sound.
#[derive(Debug)]
pub struct Descriptors {
    pub mfcc: Vec<f32>,
    pub chroma: Vec<f32>,
    /// The magnitude in semitones from C1.
    pub constant_q: Vec<f32>,
    pub contrast_db: Vec<f32>,
    pub rms: f32,
    pub zero_crossings: f32,
    pub centroid_hz: f32,
    pub bandwidth_hz: f32,
    pub roll_off_hz: f32,
}

pub fn constant_q_hz(bin: usize) -> f32 {
    C1_HZ * (bin as f32 / 12.0).exp2()
}

static MEL_WEIGHTS: LazyLock<Vec<Vec<f32>>> = LazyLock::new(|| mel_triangles(MELS));
static FINE_MEL_WEIGHTS: LazyLock<Vec<Vec<f32>>> = LazyLock::new(|| mel_triangles(FINE_MELS));

/// Slaney's mel scale is linear up to 1 kHz, which is all that there is at this rate.
fn mel_triangles(count: usize) -> Vec<Vec<f32>> {
    let step_hz = RATE as f32 / 2.0 / (count + 1) as f32;
    let weight = |mel: usize, bin: usize| (1.0 - (bin as f32 * BIN_HZ / step_hz - mel as f32).abs()).max(0.0) / step_hz;
    (1..=count).map(|mel| (0..BINS).map(|bin| weight(mel, bin)).collect()).collect()
}

/// For each pitch class, a Gaussian bump on every octave, weighted towards the octave from 880 Hz.
static CHROMA_WEIGHTS: LazyLock<Vec<Vec<f32>>> = LazyLock::new(|| {
    let by_bin: Vec<Vec<f32>> = (0..BINS).map(pitch_class_weights).collect();
    (0..PITCH_CLASSES.len()).map(|class| by_bin.iter().map(|weights| weights[class]).collect()).collect()
});

/// A bin's pitch in semitones above A0. The bin at 0 Hz is put an octave and a half below the next.
fn semitone_of(bin: usize) -> f32 {
    if bin == 0 { semitone_of(1) - 18.0 } else { 12.0 * (bin as f32 * BIN_HZ / A0_HZ).log2() }
}

/// How much `bin` counts for each pitch class.
fn pitch_class_weights(bin: usize) -> Vec<f32> {
    let semitone = semitone_of(bin);
    let width = (semitone_of(bin + 1) - semitone).max(1.0);
    let mut bumps = Vec::new();
    for class in 0..PITCH_CLASSES.len() {
        // C is 3 semitones above A. Ten and a half octaves are added so that the remainder is positive.
        let distance = (semitone - (class + 3) as f32 + 126.0) % 12.0 - 6.0;
        bumps.push((-2.0 * (distance / width).powi(2)).exp());
    }
    let octave_weight = (-0.5 * ((semitone / 12.0 - 5.0) / 2.0).powi(2)).exp();
    let scale = octave_weight / dot(&bumps, &bumps).sqrt();
    bumps.iter().map(|bump| bump * scale).collect()
}

/// The windowed tone of one constant-Q bin.
struct Kernel {
    real: Vec<f32>,
    imaginary: Vec<f32>,
}

impl Kernel {
    fn of(bin: usize) -> Self {
        let hz = constant_q_hz(bin);
        let ratio = (2.0f32 / 12.0).exp2();
        let length = (ratio + 1.0) / (ratio - 1.0) * RATE as f32 / hz;
        let window = hann(length.round() as usize);
        let scale = length.sqrt() / window.iter().sum::<f32>();
        let mut kernel = Self { real: Vec::new(), imaginary: Vec::new() };
        for (i, weight) in window.iter().enumerate() {
            let phase = TAU * hz * i as f32 / RATE as f32;
            kernel.real.push(scale * weight * phase.cos());
            kernel.imaginary.push(scale * weight * phase.sin());
        }
        kernel
    }

    fn magnitude_in(&self, frame: &[f32]) -> f32 {
        dot(frame, &self.real).hypot(dot(frame, &self.imaginary))
    }
}

static CONSTANT_Q_KERNELS: LazyLock<Vec<Kernel>> = LazyLock::new(|| (0..CONSTANT_Q_BINS).map(Kernel::of).collect());

fn mean_over<T>(frames: &[T], measure: impl Fn(&T) -> f32) -> f32 {
    stats::mean(&frames.iter().map(measure).collect::<Vec<_>>())
}

/// For each frame, its weighted sum under each of `filters`.
fn through_filters(powers: &[Vec<f32>], filters: &[Vec<f32>]) -> Vec<Vec<f32>> {
    powers.iter().map(|power| filters.iter().map(|weights| dot(weights, power)).collect()).collect()
}

/// As librosa's `power_to_db`: nothing lies more than 80 dB below the largest value.
fn decibels(frames: Vec<Vec<f32>>) -> Vec<Vec<f32>> {
    let floor = frames.iter().flatten().fold(1e-10f32, |floor, power| floor.max(power * 1e-8));
    frames.iter().map(|frame| frame.iter().map(|power| power_db(power.max(floor))).collect()).collect()
}

fn mfcc(powers: &[Vec<f32>], filters: &[Vec<f32>], count: usize) -> Vec<f32> {
    let mels = decibels(through_filters(powers, filters));
    let levels: Vec<f32> = (0..filters.len()).map(|mel| mean_over(&mels, |frame| frame[mel])).collect();
    (0..count).map(|k| cosine_coefficient(&levels, k)).collect()
}

/// Coefficient `k` of the orthonormal discrete cosine transform.
fn cosine_coefficient(levels: &[f32], k: usize) -> f32 {
    let mels = levels.len() as f32;
    let cosine = |n: usize| (PI * k as f32 * (n as f32 + 0.5) / mels).cos();
    let sum: f32 = levels.iter().enumerate().map(|(n, level)| level * cosine(n)).sum();
    let weight = if k == 0 { 1.0 } else { 2.0 };
    sum * (weight / mels).sqrt()
}

fn chroma(powers: &[Vec<f32>]) -> Vec<f32> {
    let frames = through_filters(powers, &CHROMA_WEIGHTS);
    let strength = |class: usize| mean_over(&frames, |frame| frame[class] / stats::peak(frame).max(1e-30));
    (0..PITCH_CLASSES.len()).map(strength).collect()
}

fn contrast(magnitudes: &[Vec<f32>]) -> Vec<f32> {
    let bands = 0..CONTRAST_HZ.len() - 1;
    let mut peaks = Vec::new();
    let mut valleys = Vec::new();
    for frame in magnitudes {
        let (frame_peaks, frame_valleys) = bands.clone().map(|band| peak_and_valley(frame, band)).unzip();
        peaks.push(frame_peaks);
        valleys.push(frame_valleys);
    }
    let peaks = decibels(peaks);
    let valleys = decibels(valleys);
    bands.map(|band| mean_over(&peaks, |frame| frame[band]) - mean_over(&valleys, |frame| frame[band])).collect()
}

/// The mean of the greatest and of the least magnitudes in one contrast band of `frame`.
fn peak_and_valley(frame: &[f32], band: usize) -> (f32, f32) {
    let first = ((CONTRAST_HZ[band] / BIN_HZ).ceil() as usize).saturating_sub(1);
    let last = (CONTRAST_HZ[band + 1] / BIN_HZ) as usize;
    let count = ((CONTRAST_QUANTILE * (last + 1 - first) as f32).round() as usize).max(1);
    let is_top_band = band + 2 == CONTRAST_HZ.len();
    let end = if is_top_band { last + 1 } else { last };
    let mut sorted = frame[first..end].to_vec();
    sorted.sort_by(f32::total_cmp);
    (stats::mean(&sorted[sorted.len() - count..]), stats::mean(&sorted[..count]))
}

/// The mean frequency of a spectrum, and the deviation around it.
pub fn centroid_and_bandwidth(spectrum: &[f32], bin_hz: f32) -> [f32; 2] {
    let total = spectrum.iter().sum::<f32>().max(1e-30);
    let shares = spectrum.iter().enumerate().map(|(bin, weight)| (bin as f32 * bin_hz, weight / total));
    let centroid: f32 = shares.clone().map(|(hz, share)| share * hz).sum();
    let variance: f32 = shares.map(|(hz, share)| share * (hz - centroid).powi(2)).sum();
    [centroid, variance.sqrt()]
}

fn roll_off(magnitudes: &[f32]) -> f32 {
    let wanted = ROLL_OFF_SHARE * magnitudes.iter().sum::<f32>();
    let mut sum = 0.0;
    for (bin, magnitude) in magnitudes.iter().enumerate() {
        sum += magnitude;
        if sum >= wanted {
            return bin as f32 * BIN_HZ;
        }
    }
    0.0
}

fn magnitude_spectrum(frame: &[f32], window: &[f32]) -> Vec<f32> {
    let mut windowed: Vec<f32> = frame.iter().zip(window).map(|(x, w)| x * w).collect();
    fft::forward_real(&mut windowed).iter().map(|z| z.norm_sqr().sqrt()).collect()
}

fn zero_crossing_rate(samples: &[f32], centre: usize) -> f32 {
    let frame = &samples[centre.saturating_sub(FRAME / 2)..(centre + FRAME / 2).min(samples.len())];
    let is_negative = |x: f32| x < -1e-10;
    frame.windows(2).filter(|pair| is_negative(pair[0]) != is_negative(pair[1])).count() as f32 / FRAME as f32
}

/// The first `count` MFCCs of a finer filter bank than [`describe`] uses.
pub fn long_cepstrum(samples: &[f32], count: usize) -> Vec<f32> {
    let padded = [&[0.0; FRAME / 2], samples, &[0.0; FRAME / 2]].concat();
    let window = hann(FRAME);
    let power = |frame: &[f32]| magnitude_spectrum(frame, &window).iter().map(|m| m * m).collect();
    let powers: Vec<Vec<f32>> = padded.windows(FRAME).step_by(HOP).map(power).collect();
    mfcc(&powers, &FINE_MEL_WEIGHTS, count)
}

pub fn describe(samples: &[f32]) -> Descriptors {
    /// Zeros at each end: more than half of the longest constant-Q kernel.
    const MARGIN: usize = 1024;
    let padded = [&[0.0; MARGIN], samples, &[0.0; MARGIN]].concat();
    let centres: Vec<usize> = (0..=samples.len()).step_by(HOP).collect();
    let around = |centre: usize, length: usize| &padded[MARGIN + centre - length / 2..][..length];
    let window = hann(FRAME);
    let magnitudes: Vec<Vec<f32>> =
        centres.iter().map(|&centre| magnitude_spectrum(around(centre, FRAME), &window)).collect();
    let powers: Vec<Vec<f32>> = magnitudes.iter().map(|frame| frame.iter().map(|m| m * m).collect()).collect();
    let constant_q =
        |kernel: &Kernel| mean_over(&centres, |&centre| kernel.magnitude_in(around(centre, kernel.real.len())));
    Descriptors {
        mfcc: mfcc(&powers, &MEL_WEIGHTS, MFCCS),
        chroma: chroma(&powers),
        constant_q: CONSTANT_Q_KERNELS.iter().map(constant_q).collect(),
        contrast_db: contrast(&magnitudes),
        rms: mean_over(&centres, |&centre| stats::rms(around(centre, FRAME))),
        zero_crossings: mean_over(&centres, |&centre| zero_crossing_rate(samples, centre)),
        centroid_hz: mean_over(&magnitudes, |frame| centroid_and_bandwidth(frame, BIN_HZ)[0]),
        bandwidth_hz: mean_over(&magnitudes, |frame| centroid_and_bandwidth(frame, BIN_HZ)[1]),
        roll_off_hz: mean_over(&magnitudes, |frame| roll_off(frame)),
    }
}
