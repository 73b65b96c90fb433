//! The promises that scripts rely on.

use std::{io::Read, process::Stdio};

use super::*;

fn assert_well_formed(result: &Value) {
    let sums_to_one = |probabilities: &Value| {
        (probabilities.as_object().unwrap().values().map(number).sum::<f64>() - 1.0).abs() < 1e-5
    };
    assert!(sums_to_one(&result["probabilities"]), "{result}");
    let mut reached_s = 0.0;
    for span in items(&result["states"]) {
        assert!(number(&span["start_s"]) >= reached_s && number(&span["end_s"]) > number(&span["start_s"]), "{span}");
        reached_s = number(&span["end_s"]);
    }
    assert!(reached_s <= number(&result["duration_s"]) + 1e-3);
    assert!(
        result["finding"] != "artifact" || (result["screening"] == "retake" && !items(&result["warnings"]).is_empty())
    );
    assert!(items(&result["segments"]).iter().all(|segment| sums_to_one(&segment["probabilities"])));
    for explanation in items(&result["segments"]).iter().chain([result]).filter_map(|part| part.get("explanation")) {
        let shaps: Vec<f64> =
            items(&explanation["contributions"]).iter().map(|reason| number(&reason["shap"])).collect();
        assert!(
            (number(&explanation["base"]) + shaps.iter().sum::<f64>() - number(&explanation["output"])).abs() < 1e-5
        );
        assert!(shaps.windows(2).all(|pair| pair[0].abs() >= pair[1].abs()));
        super::reasons::assert_adds_up(explanation);
    }
}

#[test]
fn analyze_gives_every_promised_field() {
    let bench = Bench::new();
    bench.simulate("systolic-murmur --bpm 104 --seconds 9", "a.wav");
    let result = bench.run("analyze --json --explain a.wav").json();
    assert_well_formed(&result);
    let expected = serde_json::json!({"schema": 1, "file": "a.wav", "duration_s": 9.0, "model": "default", "finding": "murmur", "screening": "abnormal", "warnings": []});
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&result[name], value, "{name}");
    }
    assert_eq!(
        result["probabilities"].as_object().unwrap().keys().collect::<Vec<_>>(),
        ["normal", "murmur", "extra_sound", "extrasystole", "artifact"]
    );
    assert!((number(&result["heart_rate_bpm"]) - 104.0).abs() < 3.0);
    let segment = &result["segments"][0];
    assert_eq!(
        (number(&segment["start_s"]), number(&segment["end_s"]), &segment["explanation"]["target"]),
        (0.0, 3.0, &"murmur".into())
    );
    let reason = &segment["explanation"]["contributions"][0];
    assert!(
        reason["feature"].is_string()
            && reason["name"].is_string()
            && reason["value"].is_number()
            && reason["unit"].is_string()
    );
    assert_eq!((&reason["phase"], items(&reason["band_hz"]).len()), (&"systole".into(), 2));
    assert!(bench.run("analyze --json a.wav").json()["segments"][0].get("explanation").is_none());
    assert!(bench.run("analyze --json --model physionet2016 a.wav").json()["probabilities"]["abnormal"].is_number());
    assert!(bench.run("analyze a.wav").ok().stdout.starts_with("a.wav: Systolic murmur ("));
}

#[test]
fn any_sound_gives_a_well_formed_result() {
    let bench = Bench::new();
    let mut rng = fastrand::Rng::with_seed(11);
    let heart = bench.samples("premature-beats --seconds 70");
    for index in 0..60 {
        let length = [1, 50, 3999, 4000, 4801, 14_000, 40_000, 280_000][rng.usize(..8)];
        let mut samples = heart[..length].to_vec();
        for _ in 0..rng.usize(..5) {
            let start = rng.usize(..length);
            let end = rng.usize(start..=length);
            let gain = [0.0, 1e-9, 30.0, 1e9, f32::NAN][rng.usize(..5)];
            match rng.u8(..3) {
                0 => {
                    for x in &mut samples[start..end] {
                        *x *= gain;
                    }
                }
                1 => samples[start..end].copy_from_slice(&noise(end - start, gain, index)),
                _ => samples[start] = gain,
            }
        }
        bench.write_wav(&format!("in/{index}.wav"), [500, 1234, 4000, 4000, 11_025][rng.usize(..5)], &[&samples]);
    }
    let results = bench.run("analyze --json --explain in").ok().lines();
    assert_eq!(results.len(), 60);
    for result in &results {
        assert_well_formed(result);
    }
    assert_eq!(bench.run("analyze --csv in").ok().stdout.lines().count(), 61);
    bench.run("report in -o all.pdf").ok();
}

#[test]
fn results_keep_their_order_and_a_bad_file_does_not_stop_the_batch() {
    let bench = Bench::new();
    bench.simulate("normal --seconds 90", "in/1.wav");
    bench.simulate("normal --seconds 2", "in/10.WAV");
    bench.simulate("normal --seconds 2", "in/below/сердце 心臓.Wav");
    bench.simulate("normal --seconds 2", "in/no-extension");
    bench.write("in/2.wav", "");
    bench.write("in/3.flac", "not a sound at all");
    bench.write("in/notes.txt", "passed over");
    let [one, many] = [1, 4].map(|jobs| bench.run(&format!("analyze --json --jobs {jobs} in missing.wav")));
    assert_eq!((one.status, &one.stdout), (1, &many.stdout));
    let outcomes: Vec<String> = one
        .lines()
        .iter()
        .map(|line| {
            format!(
                "{} {}",
                line["file"].as_str().unwrap().replace('\\', "/"),
                line["error"].as_str().unwrap_or("read")
            )
        })
        .collect();
    let expected = [
        "in/1.wav read",
        "in/2.wav the file is empty",
        "in/3.flac not an audio file",
        "in/10.WAV read",
        "in/below/сердце 心臓.Wav read",
        "in/no-extension read",
        "missing.wav no such file",
    ];
    assert!(
        outcomes.len() == expected.len()
            && outcomes.iter().zip(expected).all(|(outcome, start)| outcome.starts_with(start)),
        "{outcomes:#?}"
    );
    assert!(one.stderr.contains("missing.wav: no such file"));
}

#[cfg(unix)]
#[test]
fn link_loops_are_named_and_passed() {
    let bench = Bench::new();
    bench.simulate("normal --seconds 2", "in/z.wav");
    std::os::unix::fs::symlink(".", bench.path("in/again")).unwrap();
    std::os::unix::fs::symlink("self.wav", bench.path("in/self.wav")).unwrap();
    let ran = bench.run("analyze --json in");
    let lines = ran.lines();
    assert!(
        lines[0]["error"].as_str().unwrap().contains("loops")
            && lines[1]["error"].as_str().unwrap().contains("symbolic links")
    );
    assert_eq!((ran.status, lines[2]["finding"].is_string()), (1, true));
}

#[test]
fn wrong_usage_exits_with_2() {
    let bench = Bench::new();
    let wrong = [
        "analyze",
        "analyze a --json --csv",
        "analyze a --channel 0",
        "analyze a --jobs 0",
        "simulate normal -o a.wav --bpm 5",
        "simulate normal -o a.wav --seconds nan",
        "record a.wav",
        "report a.wav -o a.doc",
        "labels convert a.txt b.xyz",
        "train a -o m --classifier svm",
    ];
    for arguments in wrong {
        assert_eq!(bench.run(arguments).status, 2, "{arguments}");
    }
}

#[test]
fn only_a_simulated_recording_may_be_replaced() {
    let bench = Bench::new();
    bench.write_wav("source.wav", RATE, &[&noise(8000, 0.1, 1)]);
    assert!(bench.run("simulate normal -o source.wav").stderr.contains("is not replaced"));
    assert_eq!(bench.run("info --json source.wav").json()["frames"], 8000);
    bench.simulate("normal --seconds 2", "simulated.wav");
    bench.simulate("normal --seconds 3", "simulated.wav");
    let info = bench.run("info --json simulated.wav").json();
    assert_eq!((&info["frames"], items(&info["warnings"]).len()), (&12_000.into(), 0));
}

#[test]
fn a_closed_pipe_is_not_a_failure() {
    let bench = Bench::new();
    bench.simulate("normal --seconds 60", "a.wav");
    let mut child = bench
        .command("analyze --json --explain a.wav a.wav a.wav")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn a_murmur_s_shape_is_put_into_words() {
    let bench = Bench::new();
    for (preset, shape) in [("systolic-murmur", ",diamond,"), ("holosystolic-murmur", ",holosystolic,plateau,high,")] {
        bench.simulate(preset, "a.wav");
        let table = bench.run("analyze --csv a.wav").ok().stdout;
        assert!(table.contains(shape), "{table}");
    }
}

#[test]
fn the_table_has_measurements_and_keeps_a_name_as_text() {
    let bench = Bench::new();
    bench.simulate("diastolic-murmur --bpm 60", "=cmd.wav");
    let table = bench.run("analyze --csv =cmd.wav missing.wav").stdout;
    let rows: Vec<std::collections::HashMap<String, String>> =
        csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect();
    assert_eq!(
        [&rows[0]["file"], &rows[0]["finding"], &rows[0]["murmur_phase"], &rows[0]["variability_is_rough"]],
        ["'=cmd.wav", "murmur", "diastole", "true"]
    );
    assert!((rows[0]["beat_ms_mean"].parse::<f64>().unwrap() - 1000.0).abs() < 15.0);
    assert!((220.0..380.0).contains(&rows[0]["murmur_pitch_hz"].parse::<f64>().unwrap()));
    assert!(rows[1]["error"].contains("no such file"));
}

#[test]
fn a_mistyped_command_is_wrong_usage_and_opens_no_window() {
    let ran = Bench::new().run("analyse x.wav");
    assert!(ran.status == 2 && ran.stderr.contains("'analyse'") && ran.stderr.contains("'analyze'"), "{}", ran.stderr);
}

#[test]
fn label_accuracy_says_which_recordings_it_covers() {
    let bench = Bench::new();
    bench.simulate("normal --seconds 6", "set/a.wav");
    bench.simulate("normal --seconds 6 --seed 2", "set/b.wav");
    bench.write("set/manifest.csv", "file,label\na.wav,normal\nb.wav,abnormal\n");
    let figures = bench.run("evaluate set --model default --json").json();
    assert_eq!([&figures["label_accuracy"], &figures["label_accuracy_recordings"]].map(number), [1.0, 1.0]);
    assert!(bench.run("evaluate set --model default").ok().stdout.contains("covers only 1 of the 2 recordings"));
}
