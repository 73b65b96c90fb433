//! Checks against the values that `scripts/reference_values.py` got from SciPy and librosa.

use super::{audio_descriptors, butterworth::Butterworth, envelope, noise, spectrum::Periodogram, stats::peak};

fn reference(name: &str) -> Vec<f32> {
    let all: serde_json::Value = serde_json::from_str(include_str!("../../tests/reference_values.json")).unwrap();
    serde_json::from_value(all[name].clone()).unwrap()
}

fn assert_matches(name: &str, actual: &[f32]) {
    assert_within(1e-5, name, actual);
}

fn assert_within(tolerance: f32, name: &str, actual: &[f32]) {
    let expected = reference(name);
    assert_eq!(actual.len(), expected.len(), "{name}");
    for (i, (a, e)) in actual.iter().zip(&expected).enumerate() {
        assert!((a - e).abs() <= tolerance * peak(&expected), "{name}[{i}]: {a}, the reference has {e}");
    }
}

#[test]
fn butterworth_filters() {
    for (name, filter) in [
        ("band_4", Butterworth::band_pass(4, [25.0, 400.0], 2000)),
        ("band_3", Butterworth::band_pass(3, [20.0, 600.0], 2000)),
        ("high_2", Butterworth::high_pass(2, 20.0, 2000)),
        ("low_5", Butterworth::low_pass(5, 200.0, 2000)),
    ] {
        let mut streaming = filter.clone();
        let mut causal = reference("input");
        for piece in causal.chunks_mut(37) {
            streaming.run(piece);
        }
        assert_matches(&format!("{name}_causal"), &causal);
        assert_matches(&format!("{name}_zero_phase"), &filter.zero_phase(&reference("input")));
    }
}

#[test]
fn hilbert_envelope() {
    assert_matches("hilbert_even", &envelope::hilbert(&reference("input")));
    assert_matches("hilbert_odd", &envelope::hilbert(&reference("input")[..301]));
}

#[test]
fn the_blockwise_envelope_has_no_seams() {
    let envelope = envelope::hilbert_decimated(&noise::tone(83.0, 50_000, 4000), 8);
    assert_eq!(envelope.len(), 6250);
    assert!(envelope[100..6150].iter().all(|level| (level - 1.0).abs() < 0.01));
}

#[test]
fn welch_density() {
    assert_matches("welch_128", &Periodogram::new(128, 128, 2000).welch(&reference("input")));
    assert_matches("welch_75_padded_256", &Periodogram::new(75, 256, 2000).welch(&reference("input")));
}

#[test]
fn filter_response_and_smoothing() {
    let filter = Butterworth::band_pass(4, [25.0, 400.0], 2000);
    assert_matches("band_4_gain", &[10.0, 25.0, 100.0, 400.0, 700.0].map(|hz| filter.gain_at(hz, 2000)));
    assert_matches("savgol_41", &envelope::savitzky_golay(&reference("input"), 20));
}

#[test]
fn audio_descriptors() {
    let ours = audio_descriptors::describe(&reference("chirp"));
    assert_within(1e-4, "mfcc", &ours.mfcc);
    assert_within(1e-4, "chroma", &ours.chroma);
    assert_within(1e-4, "contrast", &ours.contrast_db);
    // librosa approximates this transform by resampling octave by octave.
    assert_within(0.01, "constant_q", &ours.constant_q);
    let scalars = [ours.rms, ours.zero_crossings, ours.centroid_hz, ours.bandwidth_hz, ours.roll_off_hz];
    for (name, value) in ["rms", "zero_crossings", "centroid", "bandwidth", "roll_off"].into_iter().zip(scalars) {
        assert_within(1e-4, name, &[value]);
    }
}
