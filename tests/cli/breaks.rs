//! No interval is measured across a join or a gap, whichever format holds it.

use std::ops::Range;

use super::{rig_files::*, *};

/// There must be beats on both sides of `break_s`.
#[track_caller]
pub fn assert_no_beat_spans(bench: &Bench, name: &str, break_s: Range<f64>) {
    let table = bench.run(&format!("analyze --beats {name}")).ok().stdout;
    let mut sides = [0, 0];
    for row in table.lines().skip(1) {
        let cell = |column: usize| row.split(',').nth(column).unwrap().parse::<f64>().ok();
        let start_s = cell(2).unwrap();
        let end_s = cell(6).map_or(cell(5).unwrap(), |beat_ms| start_s + beat_ms / 1000.0);
        assert!(end_s < break_s.start || start_s > break_s.end, "{name}: {row}");
        sides[usize::from(start_s > break_s.end)] += 1;
    }
    assert!(sides[0] >= 3 && sides[1] >= 3, "{name}: {sides:?}");
}

#[test]
fn takes_that_meet_at_any_point_of_the_beat_give_no_premature_beat() {
    let bench = Bench::new();
    let heart = bench.samples("normal --seconds 11");
    let rows = |samples: &[f32]| lines(samples, |index, x| format!("{},{x}", seconds(index)));
    for cut in (400..3300).step_by(400) {
        let (first, second) = (&heart[..20_000], &heart[20_000 + cut..]);
        bench.write("a.csv", rows(first) + &rows(second));
        assert_eq!(heard(&bench.run("analyze --json a.csv").json(), None), [] as [&str; 0], "{cut}");
        assert_no_beat_spans(&bench, "a.csv", 5.0..5.0);
    }
}

#[test]
fn a_header_that_comes_again_and_files_joined_end_to_end_make_a_join() {
    let bench = Bench::new();
    let take = lines(&bench.samples("normal --seconds 4.6"), |_, x| x.to_string());
    bench.write("a.csv", format!("# fs=4000\npcg\n{take}").repeat(2));
    bench.write("a.wav", std::fs::read(bench.path(".simulated.wav")).unwrap().repeat(2));
    for name in ["a.csv", "a.wav"] {
        assert_eq!(bench.run(&format!("info --json {name}")).json()["joins_s"][0], 4.6);
        assert_no_beat_spans(&bench, name, 4.6..4.6);
    }
    let rows: Vec<&str> = take.lines().collect();
    let reminded: String = rows.chunks(100).map(|rows| format!("pcg\n{}\n", rows.join("\n"))).collect();
    bench.write("plotter.csv", reminded);
    assert_eq!(bench.run("info --json --rate 4000 plotter.csv").json()["joins_s"], serde_json::json!([]));
}

#[test]
fn lost_sound_keeps_its_time_and_holds_no_beat() {
    if !support::has_tool("ffmpeg") {
        return;
    }
    let bench = Bench::new();
    let mut heart = bench.samples("normal --seconds 10");
    let is_lost = |index: usize| (16_000..20_000).contains(&index);
    let rows = lines(&heart, |index, x| if is_lost(index) { String::new() } else { format!("{},{x}", seconds(index)) });
    bench.write("a.csv", rows);
    heart[16_000..20_000].fill(f32::NAN);
    bench.write_wav("nan.wav", RATE, &[&heart]);
    let dropping = "aresample=48000,asetnsamples=960,aselect='not(between(t,4,4.99))'";
    for (codec, name) in [("libopus", "a.webm"), ("libvorbis", "v.webm"), ("aac", "a.m4a"), ("flac", "a.mka")] {
        bench.tool("ffmpeg", &["-i", ".simulated.wav", "-af", dropping, "-c:a", codec, name]);
    }
    for name in ["a.csv", "nan.wav", "a.webm", "v.webm", "a.m4a", "a.mka"] {
        let result = bench.run(&format!("analyze --json {name}")).json();
        assert!((number(&result["duration_s"]) - 10.0).abs() < 0.03 && warns(&result, "stands in"), "{name}");
        assert!(result["finding"] == "normal" && (number(&result["heart_rate_bpm"]) - 72.0).abs() < 2.0, "{name}");
        assert_no_beat_spans(&bench, name, 4.1..5.0);
    }
}
