//! The feature sets of heart sound courses, for comparison in the Lab. The bundled models use none of them.

use super::{
    Evidence, Feature, Group, Scope,
    evidence::{Set, Summary},
};
use crate::{
    dsp::{audio_descriptors, butterworth::Butterworth, envelope, power_db, spectrum, stats},
    heart::{Interval, RATE, State, beats::Beat},
};

/// The classic and the timing features are measured on this band.
const BAND_HZ: [f32; 2] = [25.0, 400.0];

/// What one feature of a set is called. Its id does not have the set's prefix yet.
struct Naming {
    id: String,
    name: String,
    unit: &'static str,
}

impl Naming {
    fn of([id, name, unit]: [&'static str; 3]) -> Self {
        Self { id: id.into(), name: name.into(), unit }
    }
}

/// Id, name and unit, in the order of [`classic`].
const CLASSIC: [[&str; 3]; 11] = [
    ["rms", "RMS amplitude", ""],
    ["peak_to_peak", "Peak-to-peak amplitude", ""],
    ["amplitude_entropy", "Entropy of the amplitude", "bits"],
    ["envelope_mean", "Mean of the envelope", ""],
    ["envelope_variance", "Variance of the envelope", ""],
    ["envelope_frequency", "Dominant frequency of the envelope", "per s"],
    ["envelope_peaks", "Number of envelope peaks", ""],
    ["band_ratio", "Power at 25-150 Hz against 150-400 Hz", "dB"],
    ["bandwidth", "Bandwidth", "Hz"],
    ["spectral_entropy", "Entropy of the spectrum", "bits"],
    ["dominant_frequency", "Dominant frequency", "Hz"],
];

/// The values of [`Group::Classic`], which need no beats.
pub fn classic(samples: &[f32]) -> Vec<f32> {
    const AMPLITUDE_BINS: usize = 32;
    const FRAME: usize = 512;
    let filtered = Butterworth::band_pass(4, BAND_HZ, RATE).zero_phase(samples);
    let lowest = filtered.iter().copied().reduce(f32::min).unwrap_or(0.0);
    let highest = filtered.iter().copied().reduce(f32::max).unwrap_or(0.0);
    let envelope = envelope::Method::Hilbert.apply(&filtered, RATE);
    let periodogram = spectrum::Periodogram::new(FRAME, FRAME, RATE);
    let density = periodogram.welch(&filtered);
    let bin_hz = periodogram.bin_hz();
    let [_, bandwidth_hz] = audio_descriptors::centroid_and_bandwidth(&density, bin_hz);
    vec![
        stats::rms(&filtered),
        highest - lowest,
        stats::entropy(&stats::histogram(&filtered, [lowest, highest], AMPLITUDE_BINS)),
        stats::mean(&envelope),
        stats::deviation(&envelope).powi(2),
        dominant_rate_hz(&envelope),
        count_peaks(&envelope) as f32,
        band_db(&density, bin_hz, 25.0..150.0) - band_db(&density, bin_hz, 150.0..400.0),
        bandwidth_hz,
        stats::entropy(&density),
        stats::argmax(&density) as f32 * bin_hz,
    ]
}

fn dominant_rate_hz(envelope: &[f32]) -> f32 {
    const SLOWEST_HZ: f32 = 0.5;
    let seconds = envelope.len() as f32 / RATE as f32;
    let amplitudes = spectrum::amplitudes(envelope);
    let slowest = ((SLOWEST_HZ * seconds).ceil() as usize).min(amplitudes.len());
    (slowest + stats::argmax(&amplitudes[slowest..])) as f32 / seconds
}

fn count_peaks(envelope: &[f32]) -> usize {
    /// A peak reaches more than this share of the highest.
    const LEAST_HEIGHT: f32 = 0.3;
    /// A peak is the highest point within this many samples to either side.
    const REACH: usize = RATE as usize / 10;
    let least = LEAST_HEIGHT * stats::peak(envelope);
    let mut count = 0;
    for i in 1..envelope.len().saturating_sub(1) {
        let is_summit = envelope[i] > envelope[i - 1] && envelope[i] >= envelope[i + 1];
        let start = i.saturating_sub(REACH);
        let end = (i + REACH).min(envelope.len());
        if is_summit && envelope[i] > least && start + stats::argmax(&envelope[start..end]) == i {
            count += 1;
        }
    }
    count
}

fn band_db(density: &[f32], bin_hz: f32, band_hz: std::ops::Range<f32>) -> f32 {
    let in_band = density.iter().enumerate().filter(|&(bin, _)| band_hz.contains(&(bin as f32 * bin_hz)));
    power_db(in_band.map(|(_, power)| power).sum())
}

/// In the order of [`audio`].
fn audio_names() -> Vec<Naming> {
    let mut names = Vec::new();
    for k in 0..audio_descriptors::MFCCS {
        names.push(Naming { id: format!("mfcc_{k}"), name: format!("Mel cepstral coefficient {k}"), unit: "" });
    }
    for (k, note) in audio_descriptors::PITCH_CLASSES.iter().enumerate() {
        let name = format!("Strength of the pitch class {note}");
        names.push(Naming { id: format!("chroma_{k}"), name, unit: "" });
    }
    for k in 0..audio_descriptors::CONSTANT_Q_BINS {
        let name = format!("Constant-Q level at {:.0} Hz", audio_descriptors::constant_q_hz(k));
        names.push(Naming { id: format!("constant_q_{k}"), name, unit: "dB" });
    }
    for [low, high] in audio_descriptors::CONTRAST_HZ.array_windows() {
        let name = format!("Spectral contrast at {low}-{high} Hz");
        names.push(Naming { id: format!("contrast_{low}"), name, unit: "dB" });
    }
    let scalars = [
        ["frame_rms", "Mean RMS of the frames", ""],
        ["zero_crossings", "Zero crossings for each sample", ""],
        ["centroid", "Spectral centroid", "Hz"],
        ["spectral_bandwidth", "Spectral bandwidth", "Hz"],
        ["roll_off", "Spectral roll-off", "Hz"],
    ];
    names.extend(scalars.map(Naming::of));
    names
}

/// The values of [`Group::Audio`], of the sound scaled to a peak of 1.
pub fn audio(samples: &[f32]) -> Vec<f32> {
    const _: () = assert!(audio_descriptors::RATE == RATE);
    let peak = stats::peak(samples).max(1e-20);
    let found = audio_descriptors::describe(&samples.iter().map(|x| x / peak).collect::<Vec<_>>());
    let constant_q = found.constant_q.iter().map(|magnitude| power_db(magnitude * magnitude + 1e-12)).collect();
    [
        found.mfcc,
        found.chroma,
        constant_q,
        found.contrast_db,
        vec![found.rms, found.zero_crossings, found.centroid_hz, found.bandwidth_hz, found.roll_off_hz],
    ]
    .concat()
}

/// In the order of [`of_beat`]. Each gives a mean and a deviation over the segment's beats.
const PER_BEAT: [[&str; 3]; 10] = [
    ["beat", "beat interval", "ms"],
    ["s1", "S1 duration", "ms"],
    ["s2", "S2 duration", "ms"],
    ["systole", "systole duration", "ms"],
    ["diastole", "diastole duration", "ms"],
    ["systole_over_beat", "ratio of systole to beat", "%"],
    ["diastole_over_beat", "ratio of diastole to beat", "%"],
    ["systole_over_diastole", "ratio of systole to diastole", "%"],
    ["systole_over_s1_amplitude", "amplitude of systole against S1", "%"],
    ["diastole_over_s2_amplitude", "amplitude of diastole against S2", "%"],
];
/// In the order of [`of_rhythm`].
const OF_RHYTHM: [[&str; 3]; 4] = [
    ["interval_entropy", "Entropy of the beat intervals", "bits"],
    ["rmssd", "RMSSD of the beat intervals", "ms"],
    ["long_intervals", "Share of intervals over 1.04 times the mean", "%"],
    ["s1_similarity", "Similarity of each S1 to the next", ""],
];

/// In the order of [`timing`].
fn timing_names() -> Vec<Naming> {
    let mut names = Vec::new();
    for [id, name, unit] in PER_BEAT {
        names.push(Naming { id: format!("{id}_mean"), name: format!("Mean {name}"), unit });
        names.push(Naming { id: format!("{id}_sd"), name: format!("Deviation of the {name}"), unit });
    }
    names.extend(OF_RHYTHM.map(Naming::of));
    names
}

/// A segment's filtered samples, and when they start.
struct Sound {
    samples: Vec<f32>,
    start_s: f64,
}

impl Sound {
    fn during(&self, time: Interval) -> &[f32] {
        &self.samples[time.shifted(-self.start_s).indices(RATE, self.samples.len())]
    }

    fn mean_amplitude(&self, time: Interval) -> f32 {
        stats::mean(&self.during(time).iter().map(|x| x.abs()).collect::<Vec<_>>())
    }
}

fn timing(evidence: &Evidence) -> Vec<f32> {
    let summary = evidence.summary(Scope::Segment);
    let samples = Butterworth::band_pass(2, BAND_HZ, RATE).zero_phase(evidence.samples);
    let sound = Sound { samples, start_s: evidence.time.start_s };
    let beats: Vec<_> = summary.beats.iter().map(|beat| of_beat(beat, &sound)).collect();
    let mut values = Vec::new();
    for index in 0..PER_BEAT.len() {
        let each: Vec<f32> =
            beats.iter().map(|beat| beat[index]).filter(|value| value.is_finite() && *value > 0.0).collect();
        values.extend([stats::mean(&each), stats::deviation(&each)]);
    }
    values.extend(of_rhythm(summary, &sound));
    values
}

fn of_beat(beat: &Beat, sound: &Sound) -> [f32; PER_BEAT.len()] {
    let [s1, systole, s2, diastole] = State::CYCLE.map(|state| 1000.0 * beat.phase(state).length() as f32);
    let cycle = s1 + systole + s2 + diastole;
    let amplitude = |state: State| sound.mean_amplitude(beat.phase(state));
    let percent = |part: f32, whole: f32| 100.0 * (part / whole);
    [
        cycle,
        s1,
        s2,
        systole,
        diastole,
        percent(systole, cycle),
        percent(diastole, cycle),
        percent(systole, diastole),
        percent(amplitude(State::Systole), amplitude(State::S1)),
        percent(amplitude(State::Diastole), amplitude(State::S2)),
    ]
}

fn of_rhythm(summary: &Summary, sound: &Sound) -> [f32; OF_RHYTHM.len()] {
    /// The histogram of the intervals reaches this far to either side of their mean, in bins of 20 ms.
    const REACH_MS: f32 = 210.0;
    const BINS: usize = 21;
    /// An interval is long above this many times the mean.
    const LONG: f32 = 1.04;
    let cycles: Vec<f32> = summary.cycles().iter().map(|cycle_s| 1000.0 * cycle_s).collect();
    let usual = stats::mean(&cycles);
    let changes: Vec<f32> = cycles.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let long = cycles.iter().filter(|&&cycle| cycle > LONG * usual).count();
    [
        stats::entropy(&stats::histogram(&cycles, [usual - REACH_MS, usual + REACH_MS], BINS)),
        stats::rms(&changes),
        100.0 * long as f32 / cycles.len() as f32,
        s1_similarity(&summary.beats, sound),
    ]
}

/// The mean correlation of the envelope of each S1 with that of the next.
fn s1_similarity(beats: &[&Beat], sound: &Sound) -> f32 {
    const LENGTH_S: f64 = 0.128;
    let s1_time = |beat: &Beat| Interval::new(beat.s1.start_s, beat.s1.start_s + LENGTH_S);
    let envelopes: Vec<Vec<f32>> = beats.iter().map(|beat| envelope::hilbert(sound.during(s1_time(beat)))).collect();
    let comparable = envelopes.windows(2).filter(|pair| pair[0].len() == pair[1].len());
    let correlations: Vec<f32> = comparable.map(|pair| stats::correlation(&pair[0], &pair[1])).collect();
    stats::mean(&correlations)
}

/// One feature for each of `names`, which are in the order of the values that `compute` gives.
fn declare_set(
    group: Group,
    set: Set,
    prefix: &str,
    names: Vec<Naming>,
    compute: fn(&Evidence) -> Vec<f32>,
) -> Vec<Feature> {
    let mut features = Vec::new();
    for (index, Naming { id, name, unit }) in names.into_iter().enumerate() {
        let value = move |evidence: &Evidence| evidence.set(set, compute)[index];
        features.push(Feature::new(group, &format!("{prefix}_{id}"), &name, unit, value));
    }
    features
}

pub fn declare() -> Vec<Feature> {
    let classic_names = CLASSIC.map(Naming::of).into();
    let mut features =
        declare_set(Group::Classic, Set::Classic, "classic", classic_names, |evidence| classic(evidence.samples));
    features.extend(declare_set(Group::Audio, Set::Audio, "audio", audio_names(), |evidence| audio(evidence.samples)));
    features.extend(declare_set(Group::Intervals, Set::Intervals, "timing", timing_names(), timing));
    features
}
