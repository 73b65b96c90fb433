//! What teaching rigs, oscilloscopes and toolboxes save.

use serde_json::json;

use super::{rig_files::*, *};

fn deviation(values: &[f32]) -> f64 {
    let mean = values.iter().sum::<f32>() / values.len() as f32;
    rms(&values.iter().map(|value| value - mean).collect::<Vec<f32>>())
}

#[track_caller]
fn assert_is_near(value: &Value, expected: f64, within: f64) {
    assert!((number(value) - expected).abs() <= within, "{value} is not {expected}");
}

#[track_caller]
fn assert_is_channel(channel: &Value, title: (&str, &str, f64), values: &[f32]) {
    let [name, unit] = ["name", "unit"].map(|field| channel[field].as_str().unwrap());
    assert_eq!((name, unit, number(&channel["sample_rate_hz"])), title);
    assert_is_near(&channel["mean"], f64::from(values.iter().sum::<f32>()) / values.len() as f64, 1e-3);
    assert_is_near(&channel["sd"], deviation(values), 1e-3);
}

fn times_of(info: &Value, text: &str) -> Vec<f64> {
    let markers = items(&info["markers"]).iter().filter(|marker| marker["text"] == text);
    markers.map(|marker| (1e4 * number(&marker["start_s"])).round() / 1e4).collect()
}

fn files_of(takes: &[Take]) -> [(&'static str, Vec<u8>); 6] {
    [
        ("in/labchart.txt", labchart_text(takes)),
        ("in/labchart.mat", labchart_mat(takes)),
        ("in/plain.acq", acq(takes, false)),
        ("in/Student-L17", acq(takes, true)),
        ("in/a.edf", edf(takes, 2)),
        ("in/a.bdf", edf(takes, 3)),
    ]
}

#[test]
fn channels_keep_their_names_units_and_rates_and_markers_become_regions() {
    let bench = Bench::new();
    let take = Take::simulated(&bench, "--seconds 8");
    let mut files = files_of(std::slice::from_ref(&take)).to_vec();
    files.push(("in/biopac.txt", biopac_text(&take)));
    for (name, bytes) in &files {
        bench.write(name, bytes);
        let info = bench.run(&format!("info --json {name}")).json();
        assert_eq!([&info["sample_rate_hz"], &info["frames"], &info["channels"]], [4000, 32_000, 2], "{name}");
        assert_is_channel(&info["rig_channels"][0], ("Stethoscope", "uV", 4000.0), &take.sound);
        assert_is_channel(&info["rig_channels"][1], ("ECG", "mV", 1000.0), &take.ecg);
        let result = bench.run(&format!("analyze --json {name}")).json();
        assert!(result["finding"] == "normal" && result["channel"] == 1 && result["ecg"]["channel"] == 2, "{name}");
        assert_is_near(&result["heart_rate_bpm"], 72.0, 1.5);
        // The slower channel keeps in time with the faster.
        assert_is_near(&result["ecg"]["r_to_s1_ms"]["sd"], 0.0, 10.0);
        if *name != "in/biopac.txt" {
            bench.run(&format!("labels convert {name} markers.csv")).ok();
            assert!(bench.read("markers.csv").contains("0.25,0.25,Inhale,region,imported"), "{name}");
        }
    }
    assert_eq!(bench.run("info --json in").ok().lines().len(), files.len());
}

#[test]
fn blocks_are_named_and_no_interval_reaches_across_their_join() {
    let bench = Bench::new();
    let rest = Take::simulated(&bench, "--seconds 8 --bpm 60").part(0.0, 6.9);
    let exercise = Take::simulated(&bench, "--seconds 8 --bpm 105").part(0.1, 5.7);
    let takes = [rest, exercise];
    for (name, bytes) in files_of(&takes) {
        bench.write(name, bytes);
        let info = bench.run(&format!("info --json {name}")).json();
        assert_eq!(info["joins_s"], json!([6.9]), "{name}");
        assert!(warns(&info, "2 blocks, of 6.9 and 5.6 s"), "{name}: {info}");
        assert_eq!(times_of(&info, "Inhale"), [0.25, 7.15], "{name}");
        assert_eq!([times_of(&info, "Block 2"), times_of(&info, "Seated")].concat().last(), Some(&6.9), "{name}");
        assert_eq!(heard(&bench.run(&format!("analyze --json {name}")).json(), None), [] as [&str; 0], "{name}");
        breaks::assert_no_beat_spans(&bench, name, 6.9..6.9);
    }
}

#[test]
fn real_biopac_files_give_what_bioread_reads() {
    let Some(folder) = support::shared("acq") else { return };
    // Each channel's name, unit, rate and standard deviation, by bioread.
    let recent = [
        ("EKG - ERS100C", "mV", 1000.0, 0.090_499_072_528),
        ("RESP - RSP100C", "Volts", 3.90625, 0.245_540_258_887),
        ("EDA - GSR100C", "microsiemens", 2000.0, 0.186_734_032_201),
    ];
    let older = [("EKG - ERS100C", "mV", 1000.0, 0.090_744_361_827), recent[1]];
    let latin = [("Débit", "L/sec", 125.0, 0.349_727_516_145), ("Poeso", "cmH2O", 125.0, 5.437_393_299_354)];
    let oldest = [("Analog input", "mV", 100.0, 2.527_422_455_442), ("Analog input", "mV", 100.0, 27.374_174_099_346)];
    let files = [
        ("nojournal-4.2.0", &recent[..], 123_787, (0.0, "Segment 1")),
        ("nojournal-4.4.0-c", &recent, 123_787, (0.0, "Segment 1")),
        ("nojournal-5.0.1", &recent, 123_787, (0.0, "Segment 1")),
        ("nojournal-3.9.1-c", &older, 123_787, (0.0, "Segment 1")),
        ("iso_8859_1", &latin, 2455, (0.0, "Segment 1")),
        ("r35_test", &oldest, 31_486, (223.0, "pol/10/1")),
    ];
    let bench = Bench::new();
    for (name, channels, frames, (at_s, marker)) in files {
        let path = folder.join(format!("{name}.acq"));
        let info = bench.run_on("info --json", [&path]).json();
        assert_eq!((number(&info["frames"]), times_of(&info, marker)), (f64::from(frames), vec![at_s]), "{name}");
        for (index, &(title, unit, rate_hz, sd)) in channels.iter().enumerate() {
            let read = &info["rig_channels"][index];
            assert!(
                read["name"] == title && read["unit"] == unit && read["sample_rate_hz"] == rate_hz,
                "{name}: {read}"
            );
            assert_is_near(&read["sd"], sd, 1e-9);
        }
        // None of them holds a heart sound.
        let result = bench.run_on("analyze --json", [&path]).json();
        assert_eq!(result["finding"], "artifact", "{name}");
        assert!(result["not_judged"] != "no_heartbeat" || result["heart_rate_bpm"].is_null(), "{name}");
    }
}

#[test]
fn a_rigs_file_that_is_cut_short_gives_what_is_there_with_a_warning() {
    let bench = Bench::new();
    let takes = [Take::simulated(&bench, "--seconds 4")];
    for (name, bytes) in [("a.acq", acq(&takes, false)), ("a.edf", edf(&takes, 2))] {
        bench.write(name, &bytes[..bytes.len() / 2]);
        let info = bench.run(&format!("info --json {name}")).json();
        assert!(warns(&info, "cut short") && (7000.0..8000.0).contains(&number(&info["frames"])), "{info}");
        bench.write(name, &bytes[..300]);
        assert!(bench.run(&format!("info {name}")).stderr.contains(&format!("{name}: the file is damaged")));
    }
}

#[test]
fn biopacs_times_show_a_cut_but_not_their_rounding_late_in_a_file() {
    let bench = Bench::new();
    let heart = bench.samples("normal --seconds 3");
    // From 10 minutes on, six digits are ten times coarser.
    let minutes = |index: usize| (598.0 + seconds(index) + if index < 2000 { 0.0 } else { 0.5 }) / 60.0;
    let rows = lines(&heart, |index, x| format!("{:.5e}\t{x}\t", minutes(index)));
    bench.write("a.txt", format!("0.25 msec/sample\n1 channels\nPCG\nmV\nmin\tCH1\t\n\t12000\t\n{rows}"));
    let info = bench.run("info --json a.txt").json();
    assert!(info["frames"] == 12_000 && info["joins_s"] == json!([0.5]), "{info}");
}

#[test]
fn labcharts_own_file_is_refused_with_advice() {
    let bench = Bench::new();
    bench.write("a.adicht", [0; 100]);
    assert!(bench.run("info a.adicht").stderr.contains("export it there as text"));
}

#[test]
fn oscilloscopes_and_toolboxes_state_their_rates_in_their_own_ways() {
    let bench = Bench::new();
    let heart = bench.samples("normal --seconds 2");
    let count = heart.len();
    let bare = lines(&heart, |_, x| x.to_string());
    let timed = lines(&heart, |index, x| format!("{:+.6E},{x:+.6E}", seconds(index) - 1.0));
    let settings = ["Record Length,8.0e3", "Sample Interval,2.5e-04", ",", "Source,CH1", "Vertical Scale,5e-1"];
    let beside_settings =
        |index: usize, x: f32| format!("{},,{},{x},", settings.get(index).unwrap_or(&","), seconds(index));
    let steps = lines(&heart, |_, x| format!("  {}", x * 32768.0));
    let octave = "# Created by Octave 8.4.0\n";
    let biopac = [numbers("data", count, &heart), numbers("isi", 1, &[0.25]), texts("isi_units", &["ms"])];
    let biopac = [&biopac[..], &[texts("labels", &["Stethoscope"]), texts("units", &["mV"])]].concat();
    let ticks: Vec<f32> = (0..count).map(|index| seconds(index) as f32).collect();
    let simple =
        [numbers("data_block1", 1, &heart), numbers("ticktimes_block1", 1, &ticks), texts("titles_block1", &["PCG"])];
    let files: [(Vec<u8>, [&str; 2]); 10] = [
        (
            format!("X,CH1,Start,Increment,\nSequence,Volt,-1e+00,2.5e-04,\n{}", lines(&heart, |n, x| format!("{n},{x},"))).into(),
            ["CH1", "Volt"],
        ),
        (format!("CH1V,t0 =-1.0e+00, tInc = 2.5e-04,\n{bare}").into(), ["CH1", "V"]),
        (lines(&heart, beside_settings).into(), ["", ""]),
        (format!("x-axis,1\nsecond,Volt\n{timed}").into(), ["", "Volt"]),
        (format!("Sample Interval,CH1:0.00025\nSource,CH1\nSecond,Volt\n{timed}").into(), ["CH1", "Volt"]),
        (format!("# fs=4000\nCH1\n{count}\n{bare}").into(), ["CH1", ""]),
        (
            format!("{octave}# name: t\n# type: double_range\n# base, limit, increment\n0 1.99975 0.00025\n\n# name: x\n# type: matrix\n{bare}").into(),
            ["x", ""],
        ),
        (
            format!("{octave}# name: fs\n# type: scalar\n4000\n\n# name: y\n# type: int16 matrix\n# ndims: 2\n {count} 1\n{steps}").into(),
            ["y", ""],
        ),
        (mat_file(1, &biopac), ["Stethoscope", "mV"]),
        (mat_file(1, &simple), ["PCG", ""]),
    ];
    for (index, (bytes, [name, unit])) in files.into_iter().enumerate() {
        bench.write("a", bytes);
        let info = bench.run("info --json a").json();
        assert_eq!([&info["sample_rate_hz"], &info["frames"], &info["channels"]], [4000, 8000, 1], "file {index}");
        let channel = &info["rig_channels"][0];
        assert!(channel["name"] == name && channel["unit"] == unit, "file {index}: {channel}");
        assert_is_near(&channel["sd"], deviation(&heart) * if name == "y" { 32768.0 } else { 1.0 }, 1e-3);
    }
}

#[test]
fn numpy_arrays_are_read_in_either_order_and_need_their_rate() {
    let bench = Bench::new();
    let heart = bench.samples("normal --seconds 1");
    let hiss = noise(heart.len(), 0.5, 1);
    let by_frame: Vec<f32> = hiss.iter().zip(&heart).flat_map(|(&left, &right)| [left, right]).collect();
    let by_channel = [hiss, heart.clone()].concat();
    let big_singles: Vec<u8> = heart.iter().flat_map(|x| x.to_be_bytes()).collect();
    let arrays = [
        (npy("'>f4'", "False, 'shape': (4000,)", &big_singles), 0),
        (npy("'<f8'", "False, 'shape': (4000, 2)", &doubles(&by_frame)), 1),
        (npy("'<f8'", "True, 'shape': (4000, 2)", &doubles(&by_channel)), 1),
        (npy("'<f8'", "False, 'shape': (1, 2, 4000)", &doubles(&by_channel)), 1),
    ];
    for (bytes, channel) in arrays {
        bench.write("a.npy", bytes);
        let info = bench.run("info --json --rate 4000 a.npy").json();
        assert_is_channel(&info["rig_channels"][channel], ("", "", 4000.0), &heart);
    }
    assert!(bench.run("info a.npy").stderr.contains("--rate"));
    for (kind, cause) in
        [("'<c16'", "plain real numbers"), ("[('a', '<f8')]", "plain real numbers"), ("'<f8'", "cut short")]
    {
        bench.write("a.npy", npy(kind, "False, 'shape': (4000,)", &[0; 80]));
        assert!(bench.run("info a.npy").stderr.contains(cause), "{kind}");
    }
}

#[test]
fn counters_and_switches_are_no_signals_and_a_lost_packet_keeps_the_time() {
    let bench = Bench::new();
    let take = Take::simulated(&bench, "--seconds 8");
    let header = r#"# OpenSignals Text File Format
# {"00": {"sensor": ["ECG"], "column": ["nSeq", "I1", "O1", "A1"], "sampling rate": 1000, "label": ["A1"]}}
"#;
    let row = |index: usize, x: f32| format!("{}\t{}\t0\t{:.0}\t", index % 16, index / 900 % 2, 512.0 + 200.0 * x);
    let rows = lines(&take.ecg, row);
    let kept: Vec<&str> =
        rows.lines().enumerate().filter(|(index, _)| !(3000..3005).contains(index)).map(|row| row.1).collect();
    bench.write("a.txt", format!("{header}{}", kept.join("\n")));
    let garbled = kept.join("\n").replacen("\n7\t", "\nNaN\t", 1).replacen("\n9\t", "\n7\t", 1);
    bench.write("garbled.txt", format!("{header}{garbled}"));
    assert_eq!(bench.run("info --json garbled.txt").json()["channels"], 1);
    let info = bench.run("info --json a.txt").json();
    assert!(info["channels"] == 1 && info["frames"] == 8000 && warns(&info, "5 samples"), "{info}");
    assert_eq!(info["rig_channels"][0]["name"], "A1 ECG");
    let result = bench.run("analyze --json a.txt").json();
    assert!(result["finding"] == "artifact" && warns(&result, "looks like an ECG"), "{result}");
}

#[test]
fn commas_that_can_be_read_in_two_ways_are_settled_by_the_header_or_a_flag() {
    let bench = Bench::new();
    let rows =
        lines(&bench.samples("normal --seconds 6"), |index, x| format!("{},{:.0}", index / 9000, 500.0 + 300.0 * x));
    let channels = |text: String, flags: &str| {
        bench.write("a.csv", text);
        bench.run(&format!("info --json --rate 4000 {flags} a.csv")).lines().remove(0)["channels"].clone()
    };
    assert_eq!(channels(format!("marker,pcg\n{rows}"), ""), 2);
    assert_eq!(channels(format!("marker,pcg\n,500\n{rows}"), ""), 2);
    assert_eq!(bench.run("analyze --json --rate 4000 a.csv").json()["finding"], "normal");
    assert_eq!(channels(format!("Voltage, V\n{rows}"), ""), 1);
    assert_eq!(channels(rows.clone(), "--decimal comma"), 1);
    assert_eq!(channels(rows.clone(), "--decimal point"), 2);
    let refused = bench.run("analyze --rate 4000 .");
    assert!(refused.status == 1 && refused.stderr.contains("a.csv: line 1"), "{}", refused.stderr);
    assert!(refused.stderr.contains("two numbers (0 and 50") && refused.stderr.contains("--decimal point"));
}

#[test]
fn thousands_marks_in_times_with_decimals_do_not_turn_them_back() {
    let bench = Bench::new();
    let time = |ms: f64| if ms < 1000.0 { ms.to_string() } else { format!("1,{}", &ms.to_string()[1..]) };
    let rows = lines(&bench.samples("normal --seconds 2"), |index, x| format!("{}\t{x}", time(index as f64 / 4.0)));
    bench.write("a.txt", format!("Time (ms)\tpcg\n{rows}"));
    let info = bench.run("info --json a.txt").json();
    assert!(info["sample_rate_hz"] == 4000 && info["frames"] == 8000 && info["warnings"] == json!([]), "{info}");
}

#[test]
fn flac_in_a_wfdb_record_has_the_headers_rate_and_caf_may_have_8_bits() {
    if !support::has_tool("ffmpeg") {
        return;
    }
    let bench = Bench::new();
    let heart = bench.samples("normal --seconds 2");
    bench.tool("ffmpeg", &["-i", ".simulated.wav", "-af", "asetrate=96000", "-f", "flac", "a.dat"]);
    bench.write("a.hea", "a 1 4000 8000\na.dat 516 32768(0)/Pa 16 0 0 0 0 PCG\n");
    for name in ["a.hea", "a.dat"] {
        let info = bench.run(&format!("info --json {name}")).json();
        assert!(info["frames"] == 8000 && info["warnings"] == json!([]), "{info}");
        assert_is_channel(&info["rig_channels"][0], ("PCG", "Pa", 4000.0), &heart);
    }
    bench.tool("ffmpeg", &["-i", ".simulated.wav", "-c:a", "pcm_s8", "a.caf"]);
    let info = bench.run("info --json a.caf").json();
    assert_eq!(info["frames"], 8000);
    assert_is_near(&info["rms"][0], rms(&heart), 0.002);
    bench.tool("ffmpeg", &["-i", ".simulated.wav", "-ac", "2", "-mapping_family", "255", "a.opus"]);
    assert!(bench.run("info a.opus").stderr.contains("Opus with separate channels"));
}
