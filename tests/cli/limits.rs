//! Files that expand are refused before they take the memory, and an ordinary test takes little.

use super::{rig_files::*, *};

/// The JSON of a test whose questions are recordings.
pub fn recorded_test(questions: usize, samples: usize) -> Vec<u8> {
    let samples = "-1234,".repeat(samples - 1) + "0";
    let sound = format!(r#"{{"recorded":{{"file_name":"simulated.wav","samples":[{samples}]}}}}"#);
    let question = format!(r#"{{"prompt":"Which?","choices":["a","b"],"right":0,"sound":{sound}}}"#);
    let questions = vec![question; questions].join(",");
    format!(r#"{{"version":1,"id":"00000000","title":"Simulated","shows_answers":false,"questions":[{questions}]}}"#)
        .into()
}

/// The program may have only so much address space.
#[cfg(target_os = "linux")]
fn run_within(bench: &Bench, megabytes: u64, arguments: &str) -> Ran {
    let script = format!("ulimit -v {}; exec \"$0\" {arguments}", 1000 * megabytes);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_auscult")]).current_dir(bench.path("."));
    finish(shell.env("AUSCULT_HOME", bench.path(".home")))
}

#[cfg(not(target_os = "linux"))]
fn run_within(bench: &Bench, _megabytes: u64, arguments: &str) -> Ran {
    bench.run(arguments)
}

#[test]
fn the_longest_test_opens_in_200_mb() {
    let bench = Bench::new();
    bench.write("a.auscult-test", packed_test(&recorded_test(200, 20 * RATE as usize)));
    let result = r#"{"version": 1, "test": "00000000", "title": "", "name": "A", "answers": [0, 1], "answered": ""}"#;
    bench.write("in/a.auscult-result", result);
    assert!(run_within(&bench, 200, "test results a.auscult-test in").ok().stdout.contains("A,,1,2,200"));
}

#[test]
fn what_expands_past_a_limit_is_refused_within_a_gigabyte() {
    const COUNT: usize = 60_000_000;
    let bench = Bench::new();
    // Doubles that MATLAB stores in a byte each.
    bench.write("a.mat", mat_file(1, &[compressed(matrix(6, "pcg", [COUNT as u32, 1], &element(1, &vec![0; COUNT])))]));
    bench.write("tag.mat", mat_file(1, &[compressed(words(&[14, 4_000_000_000]))]));
    bench.write("range.mat", "# Created by Octave\n# name: t\n# type: double_range\n0 1e9 0.001\n");
    let take = Take { sound: vec![0.0; 400], ecg: vec![0.0; 100] };
    let mut promising = acq(std::slice::from_ref(&take), true);
    promising[1088..1092].copy_from_slice(&(COUNT as u32).to_be_bytes());
    bench.write("a.acq", promising);
    // A slow channel of months, beside a fast one.
    let places = [("datastart", [1.0, 401.0]), ("dataend", [400.0, 800.0]), ("samplerate", [4000.0, 0.0001])];
    let places = places.map(|(name, values)| numbers(name, 2, &values));
    bench.write("slow.mat", mat_file(1, &[&[numbers("data", 1, &[0.0; 800])], &places[..]].concat()));
    for name in ["a.mat", "tag.mat", "range.mat", "a.acq", "slow.mat"] {
        let ran = run_within(&bench, 1000, &format!("analyze --rate 4000 {name}"));
        assert!(ran.status == 1 && ran.stderr.contains(&format!("{name}: it unpacks to more than")), "{}", ran.stderr);
    }
    for (questions, samples) in [(1, 200_000), (201, 1)] {
        bench.write("a.auscult-test", packed_test(&recorded_test(questions, samples)));
        let ran = run_within(&bench, 1000, "test results a.auscult-test .");
        assert!(ran.status == 1 && ran.stderr.contains("a.auscult-test: it unpacks to more than"), "{}", ran.stderr);
    }
}

#[test]
fn a_stream_of_unstated_length_that_runs_past_the_limit_is_refused_within_a_gigabyte() {
    if !support::has_tool("ffmpeg") {
        return;
    }
    let bench = Bench::new();
    let silence = "-v error -f lavfi -i anullsrc=r=200:cl=quad -t 30000 -seekable 0 long.flac";
    bench.tool("ffmpeg", &silence.split(' ').collect::<Vec<_>>());
    let ran = run_within(&bench, 1000, "analyze long.flac");
    assert!(ran.status == 1 && ran.stderr.contains("longer than the limit of 8 hours"), "{}", ran.stderr);
}
