//! Sounds that must not be called normal, and the reason that each is given.

use std::f32::consts::TAU;

use super::*;

/// A one-sided R wave and a T wave, 72 times a minute.
fn ecg(length: usize) -> Vec<f32> {
    let wave = |at_s: f32, centre_s: f32, width_s: f32| (-0.5 * ((at_s - centre_s) / width_s).powi(2)).exp();
    let sample = |(i, hiss): (usize, f32)| {
        let at_s = (i as f32 / RATE as f32) % (60.0 / 72.0);
        0.7 * wave(at_s, 0.2, 0.011) - 0.15 * wave(at_s, 0.23, 0.01) + 0.2 * wave(at_s, 0.48, 0.035) + hiss
    };
    noise(length, 2e-3, 3).into_iter().enumerate().map(sample).collect()
}

#[test]
fn an_ecg_is_no_heart_sound_and_the_sound_beside_it_is_chosen() {
    let bench = Bench::new();
    let murmur = bench.samples("systolic-murmur");
    let ecg = ecg(murmur.len());
    assert_eq!(bench.analyse(&ecg)["not_judged"], "no_heartbeat");
    for (channels, channel) in [([&ecg[..], &murmur], 2), ([&murmur[..], &ecg], 1)] {
        bench.write_wav("both.wav", RATE, &channels);
        let result = bench.run("analyze --json both.wav").json();
        assert_eq!((&result["channel"], &result["finding"]), (&channel.into(), &"murmur".into()));
    }
}

#[test]
fn without_the_murmur_band_nothing_is_normal_but_the_rate_is_kept() {
    let bench = Bench::new();
    for model in ["default", "physionet2016"] {
        for seed in 1..=4 {
            bench.simulate(&format!("filtered --seed {seed}"), "a.wav");
            let result = bench.run(&format!("analyze --json --model {model} a.wav")).json();
            assert!(warns(&result, "murmur band is missing"), "{model}, seed {seed}: {}", result["answers"]);
            assert!((number(&result["heart_rate_bpm"]) - 72.0).abs() < 2.0);
            assert_ne!(result["finding"], "normal");
            if result["finding"] == "artifact" {
                assert_eq!(result["not_judged"], "band_missing");
                assert!(items(&result["segments"]).iter().all(|segment| segment["finding"] != "normal"));
            }
        }
    }
}

#[test]
fn two_beats_can_show_a_murmur_but_cannot_rule_one_out() {
    let bench = Bench::new();
    let normal = bench.analyse(&bench.samples("normal --seconds 1.8"));
    assert_eq!([&normal["finding"], &normal["not_judged"], &normal["screening"]], ["artifact", "few_beats", "retake"]);
    assert!(warns(&normal, "Too few clear beats") && normal["probabilities"]["normal"] == 0.0);
    assert_eq!(normal["segments"][0]["finding"], "artifact");
    assert_eq!(bench.analyse(&bench.samples("systolic-murmur --seconds 1.8"))["finding"], "murmur");
    let mostly_noise = [bench.samples("normal --seconds 3"), noise(48_000, 0.3, 1)].concat();
    assert_eq!(bench.analyse(&mostly_noise)["finding"], "artifact");
}

#[test]
fn what_is_not_a_heart_is_an_artifact_with_a_reason() {
    let bench = Bench::new();
    let over_time = |sound: &dyn Fn(f32) -> f32| {
        (0..40_000)
            .zip(noise(40_000, 1e-3, 2))
            .map(|(i, hiss)| sound(i as f32 / RATE as f32) + hiss)
            .collect::<Vec<_>>()
    };
    let ticking = |period_s: f32| over_time(&|t| (-(t % period_s) / 0.004).exp() * (TAU * 700.0 * t).sin());
    let sounds = [
        (vec![0.0; 40_000], "silent"),
        (vec![0.3; 40_000], "silent"),
        (bench.samples("normal --seconds 0.9"), "too short"),
        (noise(40_000, 0.3, 1), "heartbeat"),
        (over_time(&|t| 0.5 * (TAU * 50.0 * t).sin()), "heartbeat"),
        (ticking(0.5), "heartbeat"),
        (ticking(1.0), "heartbeat"),
    ];
    for (index, (samples, reason)) in sounds.iter().enumerate() {
        let result = bench.analyse(samples);
        assert!(
            result["finding"] == "artifact" && warns(&result, reason),
            "sound {index}: {} {}",
            result["finding"],
            result["warnings"]
        );
    }
    if support::has_tool("espeak-ng") {
        bench.tool(
            "espeak-ng",
            &[
                "-w",
                "speech.wav",
                "Please breathe in, and out again. Lub dub, lub dub. Now hold your breath for a moment.",
            ],
        );
        assert_eq!(bench.run("analyze --json speech.wav").json()["finding"], "artifact");
    }
}
