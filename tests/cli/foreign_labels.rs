//! `labels convert` on what other programs and spreadsheets write.

use serde_json::json;

use super::*;

/// What most inputs here hold, as Audacity labels.
const BEAT: &str = "0.200000\t0.300000\tS1\n0.520000\t0.600000\tS2\n";
const POINTS: &str = "0.200000\t0.200000\tS1\n0.520000\t0.520000\tS2\n";

/// The file as Audacity labels, and the warnings.
#[track_caller]
fn converted(bench: &Bench, name: &str, contents: impl AsRef<[u8]>) -> (String, String) {
    bench.write(name, contents);
    bench.write("out.txt", "");
    let ran = bench.run(&format!("labels convert {name} out.txt")).ok();
    (bench.read("out.txt"), ran.stderr)
}

#[track_caller]
fn refusal(bench: &Bench, name: &str, contents: &str) -> String {
    bench.write(name, contents);
    let ran = bench.run(&format!("labels convert {name} out.txt"));
    assert_eq!(ran.status, 1, "{contents}");
    ran.stderr
}

#[test]
fn stated_units_and_durations_are_converted() {
    let bench = Bench::new();
    for table in [
        "start_ms,end_ms,label\n200,300,S1\n520,600,S2\n",
        "Label;Onset [msec];Duration\nS1;200;100\nS2;520;80\n",
        "start,end,label\nms,ms,\n200,300,S1\n520,600,S2\n",
        "start,end,label\n(s),(s),-\n0.2,0.3,S1\n0.52,0.6,S2\n",
        "start,end,unit,label\n200,300,ms,S1\n520,600,ms,S2\n",
        "onset\tduration\ttrial_type\n0.2\t0.1\tS1\n0.52\t0.08\tS2\n",
        "start_ms,duration_ms,label\n200.0,100.000,S1\n520.0,80.000,S2\n",
        "start,end,label\n-,-,-\n0.2,0.3,S1\n0.52,0.6,S2\n",
        "start,durationMs,label\n0.2,100,S1\n0.52,80,S2\n",
        "Beginn (ms);Dauer (ms);Ton\n200;100;S1\n520;80;S2\n",
        "start_us,end_us,class\n200000,300000,S1\n520000,600000,S2\n",
        "#,Name,Start,End,Length\nR1,S1,0:00.200,0:00.300,0:00.100\nR2,S2,0:00.520,0:00.600,0:00.080\n",
        "start,end,label\n200 ms,300 ms,S1\n520 ms,600 ms,S2\n",
        "file,start,end,label\nother.wav,1,2,S1\nout.wav,0.2,0.3,S1\nout.wav,0.52,0.6,S2\n",
    ] {
        assert_eq!(converted(&bench, "a.csv", table), (BEAT.into(), String::new()), "{table}");
    }
}

#[test]
fn doubtful_units_are_refused_or_named() {
    let bench = Bench::new();
    let in_samples = "start_sample,end_sample,label\n800,1200,S1\n2080,2400,S2\n";
    assert!(refusal(&bench, "a.csv", in_samples).contains("--recording"));
    assert!(refusal(&bench, "a.csv", "start_frame,end_frame,label\n10,15,S1\n").contains("frames"));
    assert!(refusal(&bench, "a.csv", "start (beats),end (beats),label\n1,2,S1\n").contains("\"beats\""));
    assert!(
        refusal(&bench, "a.csv", "start_ms;end_ms;label\n1,200;1,300;S1\n")
            .contains("\"1,200\" may be 0.0012 s or 1.2 s; give --decimal")
    );
    assert!(
        refusal(&bench, "a.csv", "start_ms;end_ms;label\n900;1.000;S1\n1.200;1.300;S2\n")
            .contains("\"1.000\" may be 1 s or 0.001 s; give --decimal")
    );
    assert!(converted(&bench, "a.csv", "start,end,label\n200,300,S1\n").1.contains("start_ms"));

    bench.simulate("normal --seconds 1", "sound.wav");
    assert_eq!(converted(&bench, "sound.csv", in_samples).0, BEAT);
    bench.write("a.csv", "FRAME,LABEL\n800,S1\n2080,S2\n");
    bench.run("labels convert a.csv out.txt --recording sound.wav").ok();
    assert_eq!(bench.read("out.txt"), POINTS);
}

#[test]
fn an_early_start_is_clamped_and_an_unset_edge_stays_unset() {
    let bench = Bench::new();
    let murmur = "0.100000\t0.280000\tmurmur\n\\\t100.000000\t-1.000000\n";
    let (labels, warnings) = converted(&bench, "a.txt", format!("-0.02\t0.08\tS1\n{murmur}"));
    assert_eq!(labels, format!("0.000000\t0.080000\tS1\n{murmur}"));
    assert!(warnings.contains("to 0 s"));
    for step in ["a.txt b.json", "b.json c.csv", "c.csv d.txt"] {
        bench.run(&format!("labels convert {step}")).ok();
    }
    assert!(bench.read("c.csv").contains("murmur,region,imported,100,\n"));
    assert_eq!(bench.read("d.txt"), labels);
    let stored = bench.read("b.json");
    assert!(stored.contains("[100.0,192000.0]"));

    bench.write("older.json", stored.replace("192000.0", "-1.0"));
    bench.run("labels convert older.json e.json").ok();
    assert_eq!(bench.read("e.json"), stored);
    assert!(refusal(&bench, "a.csv", "n/a,S1\n0.52,S2\n").contains("line 1"));
    assert!(refusal(&bench, "a.txt", "-30\t1\tS1\n").contains("line 1"));
}

fn chunk(id: &str, contents: &[u8]) -> Vec<u8> {
    [id.as_bytes(), &(contents.len() as u32).to_le_bytes(), contents].concat()
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

#[test]
fn a_region_ends_where_its_loop_does() {
    let bench = Bench::new();
    bench.simulate("normal --seconds 1", "plain.wav");
    let cue = |id: u32, frame: u32| [words(&[id, frame]), b"data".into(), words(&[0, 0, frame])].concat();
    let name = |id: u32, text: &str| chunk("labl", &[&words(&[id]), text.as_bytes(), b"\0\0"].concat());
    let mut wav = std::fs::read(bench.path("plain.wav")).unwrap();
    wav.extend(chunk("smpl", &words(&[0, 0, 0, 0, 0, 0, 0, 2, 0, 1, 0, 800, 1200, 0, 0, 2, 0, 2080, 2400, 0, 0])));
    wav.extend(chunk("cue ", &[words(&[3]), cue(1, 800), cue(2, 2080), cue(3, 3000)].concat()));
    wav.extend(chunk("LIST", &[b"adtl".into(), name(1, "S1"), name(2, "S2"), name(3, "snap")].concat()));
    let size = wav.len() as u32 - 8;
    wav[4..8].copy_from_slice(&size.to_le_bytes());
    assert_eq!(converted(&bench, "a.wav", wav).0, format!("{BEAT}0.750000\t0.750000\tsnap\n"));
}

#[test]
fn a_raven_selection_counts_once_and_keeps_its_band() {
    let bench = Bench::new();
    let mut table = "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tHigh Freq (Hz)\t\
                     Delta Time (s)\tOccupancy\tCall\n"
        .to_owned();
    for (number, start, end, label) in [(1, 0.2, 0.3, "S1"), (2, 0.52, 0.6, "S2"), (3, 0.7, 0.9, "\"soft")] {
        for view in ["Waveform 1", "Spectrogram 1"] {
            table += &format!("{number}\t{view}\t1\t{start}\t{end}\t20.0\t200.0\t0.1\t0.5\t{label}\n");
        }
    }
    let expected = format!("{BEAT}0.700000\t0.900000\t\"soft\n\\\t20.000000\t200.000000\n");
    assert_eq!(converted(&bench, "a.selections.txt", table).0, expected);

    let sequence = "Selection\tBegin Time (s)\tEnd Time (s)\tBegin File\tFile Offset (s)\tAnnotation\n\
                    1\t1\t2\tfirst.wav\t1\tS1\n2\t10.2\t10.3\tout.wav\t0.2\tS1\n3\t10.52\t10.6\tout.wav\t0.52\tS2\n";
    assert_eq!(converted(&bench, "a.txt", sequence).0, BEAT);
}

#[test]
fn elan_exports_are_read_in_each_form_of_time() {
    let bench = Bench::new();
    for export in [
        "a\t\t00:00:00.200\t0.2\t00:00:00.300\t0.3\t00:00:00.100\t0.1\tS1\n\
         a\t\t00:00:00.520\t0.52\t00:00:00.600\t0.6\t00:00:00.080\t0.08\tS2\n",
        "\"#file:///a.wav -- offset: 0\"\n\na\tAda\t200\t300\t100\tS1\na\tAda\t520\t600\t80\tS2\n",
        "Temps de départ - msec\ttemps de fin - msec\tun\tdeux\n200\t300\tS1\t\n520\t600\t\tS2\n",
        "a\t0.2\t0.3\tS1\na\t0.52\t0.6\tS2\n",
        "S1\t\t00:00:00.200\t00:00:00.300\t\nS2\t\t00:00:00.520\t00:00:00.600\t\n",
        "0.2\t200\t0.3\t300\tS1\n0.52\t520\t0.6\t600\tS2\n",
        "a\t\t200\t00:00:00:05\t300\t00:00:00:07\tS1\na\t\t520\t00:00:00:13\t600\t00:00:00:15\tS2\n",
        "a\t\t0.2\t0.3\tS1\tout.eaf\na\t\t0.52\t0.6\tS2\tout.eaf\na\t\t1.5\t1.6\tS1\tother.eaf\n",
        "Begin Time - PAL\tBegin Time - msec\tEnd Time - PAL\tEnd Time - msec\tfirst\tsecond\n\
         00:00:00:05\t200\t00:00:00:07\t300\tS1\t\n00:00:00:13\t520\t00:00:00:15\t600\t\tS2\n",
    ] {
        assert_eq!(converted(&bench, "a.txt", export).0, BEAT, "{export}");
    }
    assert!(refusal(&bench, "a.txt", "a\t\t00:00:00:05\t00:00:00:07\tS1\n").contains("frames"));
}

#[test]
fn an_elan_document_gives_every_tier_its_times() {
    let bench = Bench::new();
    let value = |text: &str| format!("<ANNOTATION_VALUE>{text}</ANNOTATION_VALUE>");
    let aligned = |id: &str, start: u8, end: u8, text: &str| {
        let attributes = format!(r#"ANNOTATION_ID="{id}" TIME_SLOT_REF1="t{start}" TIME_SLOT_REF2="t{end}""#);
        format!("<ANNOTATION><ALIGNABLE_ANNOTATION {attributes}>{}</ALIGNABLE_ANNOTATION></ANNOTATION>", value(text))
    };
    let document = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
        <ANNOTATION_DOCUMENT><HEADER TIME_UNITS="milliseconds">
        <MEDIA_DESCRIPTOR MEDIA_URL="file:///a.wav" MIME_TYPE="audio/x-wav" TIME_ORIGIN="100"/></HEADER><TIME_ORDER>
        <TIME_SLOT TIME_SLOT_ID="t1" TIME_VALUE="100"/><TIME_SLOT TIME_SLOT_ID="t2"/>
        <TIME_SLOT TIME_SLOT_ID="t3" TIME_VALUE="300"/><TIME_SLOT TIME_SLOT_ID="t4"/></TIME_ORDER>
        <TIER TIER_ID="quality" PARENT_REF="parts"><ANNOTATION>
        <REF_ANNOTATION ANNOTATION_ID="a5" ANNOTATION_REF="a3">{}</REF_ANNOTATION></ANNOTATION></TIER>
        <TIER TIER_ID="beat">{}{}</TIER><TIER TIER_ID="parts" PARENT_REF="beat">{}{}</TIER></ANNOTATION_DOCUMENT>"#,
        value("harsh &amp; loud"),
        aligned("a1", 1, 3, ""),
        aligned("a4", 3, 4, "never aligned"),
        aligned("a2", 1, 2, "S1"),
        aligned("a3", 2, 3, "systole"),
    );
    let (labels, warnings) = converted(&bench, "a.eaf", &document);
    assert_eq!(
        labels,
        "0.200000\t0.300000\tS1\n0.200000\t0.400000\tbeat\n0.300000\t0.400000\tsystole\n0.300000\t0.400000\tharsh & loud\n"
    );
    assert!(warnings.contains("1 annotation without a time") && warnings.contains("evenly"), "{warnings}");
    assert!(refusal(&bench, "a.eaf", &document[..300]).contains("XML"));
}

#[test]
fn sonic_visualiser_layers_are_read_with_and_without_a_header() {
    let bench = Bench::new();
    for (layer, expected) in [
        ("0.200000000,S1\n0.520000000,S2\n", POINTS),
        ("0,2;S1\n0,52;S2\n", POINTS),
        ("TIME,LABEL\n0.200000000,S1\n0.520000000,S2\n", POINTS),
        ("0.200000000,3,S1\n0.520000000,4,S2\n", POINTS),
        ("0.200000000\t1.1\n", "0.200000\t0.200000\t1.1\n"),
        ("0.200000000\n", "0.200000\t0.200000\t\n"),
        ("TIME,VALUE,DURATION,LABEL\n0.200000000,1,0.100000000,S1\n0.520000000,2,0.080000000,S2\n", BEAT),
        ("0.200000000,1,0.100000000,S1\n0.520000000,2,0.080000000,S2\n", BEAT),
        ("0.2,1,0.1,S1\n0.52,2,0.08,S2\n", BEAT),
        ("0.200000000,60,0.100000000,0.8,S1\n0.520000000,62,0.080000000,0.8,S2\n", BEAT),
        ("0.200000000\t0.300000000\tS1\n0.520000000\t0.600000000\tS2\n", BEAT),
    ] {
        assert_eq!(converted(&bench, "a.csv", layer).0, expected, "{layer}");
    }
}

#[test]
fn label_studio_tasks_are_chosen_by_the_recordings_name() {
    let bench = Bench::new();
    let values =
        [json!({"start": 0.2, "end": 0.3, "labels": ["S1"]}), json!({"start": 0.52, "end": 0.6, "labels": ["S2"]})];
    let mut results: Vec<Value> = values.iter().map(|value| json!({"type": "labels", "value": value})).collect();
    results.push(json!({"type": "choices", "value": {"choices": ["Murmur"]}}));
    let wanted = "/data/upload/1/0a1b2c3d-my_take.wav";
    let other = "s3://bucket/other.wav?signature=1";
    let skipped = json!({"id": 9, "was_cancelled": true, "result": [results[0]]});
    let full = json!([
        {"id": 1, "data": {"audio": other}, "annotations": []},
        {"id": 2, "data": {"sound": wanted}, "annotations": [{"id": 1, "result": results}, skipped]},
    ]);
    let minimal = json!([{"id": 1, "audio": other}, {"id": 2, "audio": wanted, "label": values, "annotator": 1}]);
    for export in [&minimal, &full] {
        assert!(refusal(&bench, "a.json", &export.to_string()).contains("--recording"));
        bench.run_on("labels convert a.json out.txt --recording", ["my take.wav"]).ok();
        assert_eq!(bench.read("out.txt"), BEAT);
    }
    bench.run("labels convert a.json my_take.csv").ok();
    assert!(bench.read("my_take.csv").contains(",,murmur,label"));

    for foreign in [r#"[{"a": 1}]"#, r#"{"format": "other"}"#, "[1, 2]"] {
        assert!(refusal(&bench, "a.json", foreign).contains("neither Auscult's"));
    }
    assert!(refusal(&bench, "a.json", r#"{"format": "auscult-labels", "#).contains("damaged"));
}

#[test]
fn thousands_in_times_follow_the_other_cells_or_the_flag_and_in_bands_what_can_be_heard() {
    let bench = Bench::new();
    let late = "0.999500\t1.200000\tS1\n";
    assert_eq!(converted(&bench, "a.csv", "start_ms;end_ms;label\n999.5;1,200;S1\n").0, late);
    assert_eq!(converted(&bench, "a.csv", "start_ms;end_ms;label\n999,5;1.200;S1\n").0, late);
    bench.write("a.csv", "start_ms;end_ms;label\n1,200;1,300;S1\n");
    for (mark, times) in [("point", "1.200000\t1.300000"), ("comma", "0.001200\t0.001300")] {
        bench.run(&format!("labels convert a.csv out.txt --decimal {mark}")).ok();
        assert!(bench.read("out.txt").starts_with(times), "{mark}");
    }
    let bands = [
        ("80;1,200", [80, 1200]),
        ("1.100;1.200", [1100, 1200]),
        ("80,000;300,000", [80, 300]),
        ("0;1 200", [0, 1200]),
    ];
    for (band, [low, high]) in bands {
        let table = format!("start_s;end_s;label;low_hz;high_hz\n0.2;0.4;murmur;{band}\n");
        assert!(converted(&bench, "a.csv", table).0.ends_with(&format!("\\\t{low}.000000\t{high}.000000\n")), "{band}");
    }
}

#[test]
fn ravens_times_count_from_their_own_file_and_a_users_column_may_have_brackets() {
    let bench = Bench::new();
    let header = "Selection\tBegin Time (s)\tEnd Time (s)\tPeak Power (dB FS)\tFile Offset (s)\tSound (S1/S2)";
    let rows = ["1\t20.2\t20.3\t-20\t0.2000\tS1", "2\t20.52\t20.6\t-25\t0.5200\tS2"];
    let named = format!("{header}\tBegin File\n{}\tb.wav\n{}\tb.wav\n", rows[0], rows[1]);
    assert_eq!(converted(&bench, "a.txt", named), (BEAT.into(), String::new()));
    bench.simulate("normal --seconds 1", "c.wav");
    assert!(bench.run("labels convert a.txt c.csv --recording c.wav").ok().stderr.contains("was made for b.wav"));
    let of_two_files = format!("{header}\n{}\n{}\n", rows[0], rows[1].replace("0.5200", "3"));
    assert!(refusal(&bench, "a.txt", &of_two_files).contains("Begin File"));
}

#[test]
fn label_studios_paths_are_decoded() {
    let bench = Bench::new();
    let task = |audio: &str, start_s: usize| {
        let value = json!({"start": start_s, "end": 9, "labels": ["S1"]});
        json!({"data": {"audio": audio}, "annotations": [{"result": [{"value": value}]}]})
    };
    let names = [
        ("/data/upload/1/1a2b3c4d-caf%C3%A9_AV.wav", "café_AV.wav"),
        ("/data/local-files/?d=set%5Cp1_AV.wav", "p1_AV.wav"),
        ("/data/local-files/?d=one%2FMV.wav", "one/MV.wav"),
        ("/data/local-files/?d=two%2FMV.wav", "two/MV.wav"),
    ];
    bench.write("a.json", Value::from_iter(names.iter().enumerate().map(|(at, name)| task(name.0, at))).to_string());
    for (start_s, (_, recording)) in names.iter().enumerate() {
        bench.run(&format!("labels convert a.json out.txt --recording {recording}")).ok();
        assert_eq!(bench.read("out.txt"), format!("{start_s}.000000\t9.000000\tS1\n"));
    }
}

#[test]
fn sonic_visualisers_boxes_may_count_samples_and_its_notes_are_named_by_pitch() {
    let bench = Bench::new();
    bench.simulate("normal --seconds 1", "a.wav");
    let boxes = "STARTFRAME,ENDFRAME,EXTENT START,EXTENT END,LABEL\n1000,1400,80,300,murmur\n";
    assert_eq!(converted(&bench, "a.csv", boxes).0, "0.250000\t0.350000\tmurmur\n\\\t80.000000\t300.000000\n");
    assert_eq!(converted(&bench, "a.csv", "0.250000000,60,0.100000000,0.8\n").0, "0.250000\t0.350000\t60\n");
}

#[test]
fn physionets_states_start_at_their_samples_and_its_noise_is_noise() {
    let bench = Bench::new();
    let states = [(1.0, "diastole"), (401.0, "S1"), (601.0, "(N"), (1001.0, "N)"), (1201.0, "S1")];
    let expected =
        "0.000000\t0.200000\tdiastole\n0.200000\t0.300000\tS1\n0.300000\t0.500000\tnoise\n0.600000\t0.700000\tS1\n";
    assert_eq!(converted(&bench, "a_StateAns.mat", rig_files::state_answers(&states)).0, expected);

    let Some(real) = support::shared("downloads/b0003_StateAns.mat") else { return };
    let (labels, _) = converted(&bench, "b.mat", std::fs::read(real).unwrap());
    // SciPy reads 33 rows, of which the second has sample 359 and the third 599.
    assert_eq!((labels.lines().count(), labels.lines().nth(1)), (33, Some("0.179000\t0.299000\tS1")));
}
