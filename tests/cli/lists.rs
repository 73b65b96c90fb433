//! The list of findings, on simulated sounds.

use super::*;

#[test]
fn each_sign_is_listed_as_clear_and_nothing_else_is() {
    let bench = Bench::new();
    let cases: [(&str, &[&str]); 13] = [
        ("normal", &[]),
        ("noise", &[]),
        ("teaching-loop", &[]),
        ("systolic-murmur", &["systolic_murmur"]),
        ("diastolic-murmur", &["diastolic_murmur"]),
        ("s3", &["s3"]),
        ("s4", &["s4"]),
        ("opening-snap", &["click"]),
        ("split-s2", &["split_s2"]),
        ("premature-beats", &["premature_beats"]),
        ("irregular", &["irregular_rhythm"]),
        ("murmur-and-s4", &["systolic_murmur", "s4"]),
        ("mitral-stenosis", &["diastolic_murmur", "click"]),
    ];
    for (preset, signs) in cases {
        for seed in 1..=2 {
            let result = bench.analyse(&bench.samples(&format!("{preset} --seed {seed}")));
            assert_eq!(heard(&result, Some("clear")), signs, "{preset}, seed {seed}: {}", result["answers"]);
            assert!(!signs.is_empty() || heard(&result, None).is_empty(), "{preset}, seed {seed}");
        }
    }
}

#[test]
fn each_finding_has_its_own_explanation_its_segments_and_its_marks() {
    let bench = Bench::new();
    let result = bench.analyse(&bench.samples("murmur-and-s4"));
    for (entry, start) in items(&result["findings"]).iter().zip(["Systolic murmur: ", "S4: "]) {
        let explanation = &entry["explanation"];
        assert!(explanation["summary"].as_str().unwrap().starts_with(start), "{}", explanation["summary"]);
        let shap: f64 = items(&explanation["contributions"]).iter().map(|reason| number(&reason["shap"])).sum();
        assert!((number(&explanation["base"]) + shap - number(&explanation["output"])).abs() < 1e-4);
    }
    for segment in items(&result["segments"]) {
        assert_eq!(heard(segment, Some("clear")), ["systolic_murmur", "s4"]);
    }
    let centre = |span: &Value| (number(&span["start_s"]) + number(&span["end_s"])) / 2.0;
    let state_at = |time_s: f64| {
        let holds = |span: &&Value| (number(&span["start_s"])..number(&span["end_s"])).contains(&time_s);
        items(&result["states"]).iter().find(holds).map(|span| span["state"].as_str().unwrap())
    };
    for (name, state) in [("systolic_murmur", "systole"), ("S4", "diastole")] {
        let marks: Vec<&Value> = items(&result["events"]).iter().filter(|event| event["event"] == name).collect();
        assert!((15..=18).contains(&marks.len()), "{} marks of {name} in 18 beats", marks.len());
        assert!(marks.iter().all(|mark| state_at(centre(mark)) == Some(state)), "{name}");
    }
}

#[test]
fn a_click_is_listed_and_is_never_taken_for_a_clear_murmur() {
    let bench = Bench::new();
    for seed in 1..=4 {
        let result = bench.analyse(&bench.samples(&format!("click --seed {seed}")));
        assert!(heard(&result, None).contains(&"click"), "seed {seed}");
        assert!(!heard(&result, Some("clear")).contains(&"systolic_murmur"), "seed {seed}");
    }
}

#[test]
fn a_split_is_measured_and_raises_no_alarm() {
    let bench = Bench::new();
    // The presets' gaps: 50 ms throughout, and 60 ms on breathing in.
    for (preset, gap_ms) in [("split-s2", 50.0), ("breathing-split", 60.0)] {
        let result = bench.analyse(&bench.samples(preset));
        assert_eq!((&result["finding"], heard(&result, None)), (&"normal".into(), vec!["split_s2"]));
        let measured = number(&result["findings"][0]["gap_ms"]);
        assert!((measured - gap_ms).abs() <= 6.0, "{preset}: {measured} ms");
    }
}

#[test]
fn an_irregular_rhythm_is_marked_and_never_given_a_diagnosis() {
    let bench = Bench::new();
    bench.simulate("irregular", "a.wav");
    let result = bench.run("analyze --json a.wav").json();
    let stretch = items(&result["events"]).iter().find(|event| event["event"] == "irregular_rhythm").unwrap();
    assert!(number(&stretch["end_s"]) - number(&stretch["start_s"]) > 8.0);
    let said = bench.run("analyze --explain a.wav").ok().stdout.to_lowercase();
    assert!(
        said.starts_with("a.wav: irregular rhythm (") && !said.contains("fibrill") && !said.contains("extrasystole")
    );
}

#[test]
fn with_nothing_heard_it_says_what_was_listened_for() {
    let bench = Bench::new();
    bench.simulate("normal", "a.wav");
    assert_eq!(items(&bench.run("analyze --json a.wav").json()["listened_for"]).len(), 8);
    let said = bench.run("analyze a.wav").ok().stdout;
    assert!(said.contains("Nothing unusual was heard. Listened for: systolic murmur, diastolic murmur, irregular"));
}

#[test]
fn the_table_has_the_list_after_its_released_columns() {
    let bench = Bench::new();
    bench.simulate("murmur-and-s4", "a.wav");
    bench.write("b.wav", "not audio");
    let table = bench.run("analyze --csv a.wav b.wav").stdout;
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let header = reader.headers().unwrap().clone();
    let rows: Vec<csv::StringRecord> = reader.records().map(Result::unwrap).collect();
    let column = |name: &str| header.iter().position(|other| other == name).unwrap();
    assert_eq!(column("findings"), column("error") + 1);
    assert_eq!(&rows[0][column("clear_findings")], "systolic_murmur s4");
    assert!(!rows[1][column("error")].is_empty() && rows[1][column("not_judged")].is_empty());
}

#[test]
fn a_rhythm_is_drawn_from_a_table_of_intervals() {
    let bench = Bench::new();
    bench.write(
        "beats.csv",
        format!("beats,intervals_ms\n{},{}\n", "NNNVN".repeat(8), "800 800 800 480 1120 ".repeat(8)),
    );
    let result = bench.analyse(&bench.samples("premature-beats --bpm 60 --seconds 22 --rhythms beats.csv"));
    let early = items(&result["events"]).iter().filter(|event| event["event"] == "premature_beat");
    let onsets: Vec<f64> = early.map(|event| number(&event["start_s"])).collect();
    assert!(onsets.len() == 4 && onsets.windows(2).all(|pair| (pair[1] - pair[0] - 5.0).abs() < 0.05), "{onsets:?}");
    assert!(
        bench.run("simulate irregular --rhythms beats.csv -o a.wav").stderr.contains("beats.csv has no rhythm AFIB")
    );
}

#[test]
fn the_released_answers_are_all_still_given() {
    let bench = Bench::new();
    let answers = &bench.analyse(&bench.samples("s4"))["answers"];
    for key in ["artifact", "systolic_murmur", "diastolic_murmur", "poor_signal", "premature_beat"] {
        assert!(answers[key].is_number(), "{key}");
    }
    assert!(number(&answers["s4"]) > 0.5 && answers["extra_heart_sound"] == answers["s4"]);
}
