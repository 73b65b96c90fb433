//! Recordings that were saved as numbers, and the tables that must not be taken for them.

use super::{rig_files::*, *};

const FRAMES: usize = 2 * RATE as usize;

/// Two seconds of a simulated murmur.
fn heart(bench: &Bench) -> Vec<f32> {
    bench.samples("systolic-murmur --seconds 2")
}

fn counts(sample: f32) -> i32 {
    (512.0 + 500.0 * sample).round() as i32
}

/// The file's last channel must be `samples`, at their own level.
#[track_caller]
fn assert_reads_as(bench: &Bench, arguments: &str, samples: &[f32], channels: usize) -> Value {
    let info = bench.run(&format!("info --json {arguments}")).json();
    let layout = [&info["sample_rate_hz"], &info["frames"], &info["channels"]].map(number);
    assert_eq!(layout, [f64::from(RATE), samples.len() as f64, channels as f64], "{arguments}");
    let level = number(&info["rms"][channels - 1]);
    assert!((level / rms(samples) - 1.0).abs() < 0.01, "{arguments}: {level} is not {}", rms(samples));
    info
}

#[test]
fn tables_are_read_in_any_notation() {
    let bench = Bench::new();
    let heart = heart(&bench);
    let timed = |separator: &str| lines(&heart, |index, x| format!("{:.5}{separator}{x:.5}", seconds(index)));
    let bare = lines(&heart, |_, x| format!("{x:.5}"));
    let with_ms = lines(&heart, |index, x| format!("{index}\t{}\t{x:e}", 1000.0 * seconds(index)));
    let clocked = lines(&heart, |index, x| format!("2024-05-01 12:30:{:08.5},ok,{x}", seconds(index)));
    let one_row = bare.trim_end().replace('\n', ",");
    let tables = [
        format!("time,pcg\n{}", timed(",")),
        timed("   "),
        format!("A title\n\nZeit;PKG\ns;V\n{}", timed(";").replace('.', ",")),
        timed(",").replace('.', ","),
        lines(&heart, |index, x| format!("\"{:.5}\",\"{x:.5}\",,", seconds(index))).replace('.', ","),
        format!("# heart rate: 72\n# Sample rate: 4 kHz\n{bare}"),
        format!("fs=4000\r\n{}", bare.replace('.', ",").replace('\n', "\r\n")),
        format!("n\tTime (ms)\tPCG\n{with_ms}"),
        format!("Timestamp,State,Value\n{clocked}"),
        format!("% fs 4000\n{}", lines(&heart, |_, x| format!("pcg:{x}"))),
        format!("fs,pcg\n{}", lines(&heart, |_, x| format!("4000,{x}"))),
        format!("# fs 4000\n{one_row}"),
        format!(
            "0.25 msec/sample\n1 channels\nPCG\nmV\nmin,CH1,\n,8000 samples,\n{}",
            lines(&heart, |index, x| format!("{:e},{x},", seconds(index) / 60.0))
        ),
        format!("milliSec,CH1\n-,-\n{}", lines(&heart, |index, x| format!("{},{x}", 1000.0 * seconds(index)))),
        lines(&heart, |index, x| format!("{} ms,{x} V", 1000.0 * seconds(index))),
        format!("a.txt   1 channel (mono)\nSample Rate: 4000 Hz.\nLength processed: 8000 samples 2.0 seconds.\n{bare}"),
        format!("# Created by Octave\n# name: fs\n# type: scalar\n4000\n\n# name: x\n# type: matrix\n{bare}"),
    ];
    for (index, table) in tables.iter().enumerate() {
        bench.write(&format!("{index}.csv"), table);
        let info = assert_reads_as(&bench, &format!("{index}.csv"), &heart, 1);
        assert_eq!(items(&info["warnings"]), [] as [Value; 0], "table {index}");
    }
    assert_eq!(bench.run("info .").ok().stdout.lines().count(), tables.len());
}

#[test]
fn a_converter_s_counts_need_a_rate_and_then_give_the_wav_s_result() {
    let bench = Bench::new();
    let heart = bench.samples("systolic-murmur --seconds 6");
    let hum = |index: usize| counts(0.5 * (314.0 * seconds(index)).sin() as f32);
    bench.write("rig.txt", format!("hum,pcg\n{}", lines(&heart, |index, x| format!("{},{}", hum(index), counts(x)))));
    let refused = bench.run("analyze rig.txt");
    assert!(refused.status == 1 && refused.stderr.contains("rig.txt") && refused.stderr.contains("--rate"));
    let result = bench.run("analyze --json --rate 4000 rig.txt").json();
    let expected = bench.analyse(&heart);
    assert!(result["finding"] == "murmur" && result["channel"] == 2 && warns(&result, "2 is pcg"));
    assert!((number(&result["heart_rate_bpm"]) - number(&expected["heart_rate_bpm"])).abs() < 0.5);
    assert_eq!(bench.run("analyze --json --rate 4000 --channel 1 rig.txt").json()["finding"], "artifact");
    bench.run("report --rate 4000 rig.txt -o rig.pdf").ok();
    for rate in ["199", "400000", "-1", "fast"] {
        assert_eq!(bench.run(&format!("info --rate={rate} rig.txt")).status, 2, "{rate}");
    }
    // A file's own rate stands.
    assert_eq!(bench.run("info --json --rate 500 .analysed.wav").json()["sample_rate_hz"], RATE);
}

#[test]
fn counts_are_the_same_with_thousands_marks_or_from_pandas() {
    let bench = Bench::new();
    let heart = heart(&bench);
    let level = |table: String| {
        bench.write("a.csv", table);
        let info = bench.run("info --json --rate 4000 a.csv").json();
        (info["frames"].clone(), info["rms"].clone())
    };
    let raised = |x: f32| counts(x) + 400;
    let grouped = |count: i32| if count < 1000 { count.to_string() } else { format!("1.{:03}", count - 1000) };
    let plain = lines(&heart, |_, x| raised(x).to_string());
    let expected = level(plain.clone());
    let german =
        lines(&heart, |index, x| format!("{};{}", seconds(index).to_string().replace('.', ","), grouped(raised(x))));
    assert_eq!(level(german), expected);
    assert_eq!(level(format!("0\n{plain}")), expected);
    assert_eq!(level(format!(",0\n{}", lines(&heart, |index, x| format!("{index},{}", raised(x))))), expected);
    assert!(bench.run("info a.csv").stderr.contains("--rate"));
}

#[test]
fn times_that_are_coarse_uneven_or_broken() {
    let bench = Bench::new();
    let heart = heart(&bench);
    let info = |table: String| {
        bench.write("a.csv", table);
        bench.run("info --json a.csv")
    };
    let duration = |info: &Value| number(&info["frames"]) / number(&info["sample_rate_hz"]);

    let coarse = info(lines(&heart, |index, x| format!("{},{}", 5000 + index / 4, counts(x)))).json();
    assert!((duration(&coarse) - 2.0).abs() < 0.002 && warns(&coarse, "taken as milliseconds"));

    let odd = info(lines(&heart, |index, x| format!("{:.3},{x}", 0.003 * index as f64))).json();
    assert!(odd["sample_rate_hz"] == 333 && (duration(&odd) - 24.0).abs() < 0.004);

    let lost = |index: usize| if index < 3000 { index } else { index + 400 };
    let gapped = info(lines(&heart, |index, x| format!("{},{x}", seconds(lost(index))))).json();
    assert!(gapped["sample_rate_hz"] == RATE && gapped["frames"] == FRAMES + 400 && warns(&gapped, "400 samples"));

    let garbled = |index: usize, x: f32| if index == 1 { "?@!".into() } else { format!("{x}") };
    let noisy = info(format!("# fs=4000\n{}", lines(&heart, garbled))).json();
    assert!(noisy["frames"] == FRAMES - 1 && warns(&noisy, "line 3"));

    let restarted = info(format!("time,x\n{}", lines(&heart, |index, x| format!("{},{x}", seconds(index % 5000)))));
    assert_eq!(restarted.json()["joins_s"], serde_json::json!([1.25]));
    let shuffled = info(format!("time,x\n{}", lines(&heart, |index, x| format!("{},{x}", seconds(index ^ 1)))));
    assert!(shuffled.status == 1 && shuffled.stderr.contains("backwards after sample 1"));
    assert!(info(lines(&heart, |index, x| format!("{},{x}", 0.01 * index as f64))).stderr.contains("100 Hz"));
    assert!(info(lines(&heart, |_, x| format!("{x},").repeat(40))).stderr.contains("40 channels"));
}

#[test]
fn a_folder_s_labels_and_tables_are_left_out_and_counted() {
    let bench = Bench::new();
    let heart = heart(&bench);
    let rows = noise(3000, 1.0, 1);
    bench.write("in/take.csv", lines(&heart, |index, x| format!("{},{x}", seconds(index))));
    bench.write(
        "in/states.tsv",
        lines(&rows, |row, _| format!("{}\t{}\t{}", row as f32 / 8.0, (row + 1) as f32 / 8.0, row % 4 + 1)),
    );
    bench.write("in/marks.txt", lines(&rows, |row, _| format!("{row}.1\t{row}.2\tS1")));
    bench.write("in/each-sample.csv", lines(&heart, |index, _| format!("{},{}", seconds(index), index / 500 % 4)));
    bench.write(
        "in/manifest.csv",
        format!("file,label,age\n{}", lines(&rows, |row, _| format!("{row}.wav,normal,{}", row / 40))),
    );
    bench.write("in/features.csv", lines(&rows, |_, x| format!("{x},{}", x * x)));
    bench.write("in/notes.pdf", "%PDF");
    bench.write("in/take.csv.auscult.json", "{}");
    let ran = bench.run("info --json in").ok();
    assert_eq!(ran.lines().len(), 1, "{}", ran.stdout);
    assert!(ran.stderr.contains("Left out 6 files") && ran.stderr.contains("3 .csv, 1 .pdf"), "{}", ran.stderr);
    for name in ["states.tsv", "manifest.csv", "marks.txt"] {
        let refused = bench.run(&format!("info --rate 1000 in/{name}"));
        assert!(refused.status == 1 && refused.stderr.contains("not a recording"), "{name}: {}", refused.stdout);
    }
}

#[test]
fn whatever_opens_as_a_recording_is_never_replaced() {
    let bench = Bench::new();
    let heart = heart(&bench);
    let short = lines(&heart[..600], |_, x| x.to_string());
    let silent_mp3_frame = [b"\xFF\xFB\x90\x64".as_slice(), &[0; 413]].concat();
    let recordings: [(&str, Vec<u8>); 11] = [
        ("timed.csv", lines(&heart, |index, x| format!("{},{x}", seconds(index))).into()),
        ("short.csv", short.clone().into()),
        ("no-extension", short.into()),
        ("one-row.txt", lines(&heart[..600], |_, x| x.to_string()).replace('\n', " ").into()),
        ("hiss.csv", lines(&noise(FRAMES, 0.5, 1), |_, x| x.to_string()).into()),
        ("coarse.csv", lines(&heart, |_, x| format!("{:.0}", 3.0 * x)).into()),
        ("status.tsv", lines(&heart, |index, x| format!("{}\t{}\tok", seconds(index), 2.0 + x)).into()),
        ("take.bin", pcm16(&heart)),
        ("take.dat", pcm16(&heart)),
        ("take.raw", pcm16(&heart)),
        ("late-mp3.rec", [vec![1; 100], silent_mp3_frame.repeat(40)].concat()),
    ];
    bench.write("marks.txt", "0.1\t0.2\tS1\n");
    let assert_is_kept = |name: &str, bytes: &[u8]| {
        let refused = bench.run(&format!("labels convert marks.txt {name} --to csv"));
        assert!(refused.status == 1 && refused.stderr.contains(&format!("{name} is a recording")), "{name}");
        assert_eq!(std::fs::read(bench.path(name)).unwrap(), bytes);
    };
    for (name, bytes) in recordings {
        bench.write(name, &bytes);
        bench.run(&format!("info --rate 4000 {name}")).ok();
        assert_is_kept(name, &bytes);
    }
    let too_slow = format!("# fs=100\n{}", lines(&heart, |_, x| x.to_string()));
    bench.write("slow.csv", &too_slow);
    assert_is_kept("slow.csv", too_slow.as_bytes());
}

#[test]
fn auscult_s_own_files_are_no_recordings() {
    const ROWS: usize = 400;
    let bench = Bench::new();
    // Regions that overlap the marks make the ends rise and fall, as a signal does.
    let marks = (0..ROWS).map(|beat| format!("{beat}.1\t{beat}.2\tS1\n{beat}.15\t{}.9\tmurmur\n", beat + beat % 3));
    bench.write("marks.txt", marks.collect::<String>());
    let mut names = Vec::new();
    for name in ["a.csv", "a.txt", "a.tsv", "a.json", "a.TextGrid"] {
        bench.run(&format!("labels convert marks.txt {name}")).ok();
        names.push(name);
    }
    bench.simulate("normal --seconds 4", "a.wav");
    let results = bench.run("analyze --csv a.wav").ok().stdout;
    let (header, row) = results.split_once('\n').unwrap();
    bench.write("results.csv", format!("{header}\n{}", row.repeat(ROWS)));
    bench.write("results.jsonl", bench.run("analyze --json a.wav").ok().stdout.repeat(ROWS));
    let features = lines(&noise(ROWS, 1.0, 1), |row, x| format!("{row}.wav,{row},normal,0,3,{x}"));
    bench.write("features.dat", format!("file,subject,label,start_s,end_s,rms\n{features}"));
    bench.write("model.bin", include_bytes!("../stored/simulated-2.model"));
    bench.write("empty.raw", "");
    names.extend(["results.csv", "results.jsonl", "features.dat", "model.bin", "empty.raw"]);

    for name in names {
        assert_eq!(bench.run(&format!("info --rate 4000 {name}")).status, 1, "{name}");
        assert!(
            !bench.run(&format!("labels convert marks.txt {name} --to audacity")).stderr.contains("is a recording")
        );
    }
}

#[test]
fn headerless_samples_are_recognised_or_named() {
    let bench = Bench::new();
    let heart = heart(&bench);
    let each = |bytes: &dyn Fn(f32) -> Vec<u8>| heart.iter().flat_map(|&x| bytes(x)).collect::<Vec<u8>>();
    let hiss = noise(FRAMES, 0.1, 2);
    let stereo: Vec<f32> = hiss.iter().zip(&heart).flat_map(|(&left, &right)| [left, right]).collect();
    let files = [
        (pcm16(&heart), 1, "16-bit, 1 channel"),
        (pcm16(&stereo), 2, "16-bit, 2 channels"),
        (each(&|x| pcm16(&[x, x])), 2, "16-bit, 2 channels"),
        (each(&|x| x.to_le_bytes().into()), 1, "32-bit float"),
        (each(&|x| ((x * 32768.0) as i16).to_be_bytes().into()), 1, "big-endian"),
        (each(&|x| vec![(128.5 + 128.0 * x) as u8]), 1, "8-bit unsigned"),
        (each(&|x| ((x * 2e9 * 1.0737) as i32).to_le_bytes()[1..].into()), 1, "24-bit"),
    ];
    for (bytes, channels, layout) in files {
        bench.write("a.raw", bytes);
        assert!(warns(&assert_reads_as(&bench, "a.raw --rate 4000", &heart, channels), layout), "{layout}");
    }
    bench.write("a.pcm", each(&|x| pcm16(&[0.0, 0.0, x])));
    assert_reads_as(&bench, "a.pcm --rate 4000 --pcm s16le:3", &heart, 3);
    assert!(bench.run("info a.pcm").stderr.contains("--rate"));
}

#[test]
fn wfdb_records_open_by_header_or_signal_file_and_are_listed_once() {
    let bench = Bench::new();
    let heart = heart(&bench);
    bench.write("in/a.dat", pcm16(&heart));
    bench.write("in/a.hea", format!("# simulated\na 1 4000 {FRAMES}\na.dat 16 200 16 0 0 0 0 PCG\n"));
    let twelve_bits = |x: f32| {
        let [low, high] = ((x * 2048.0).round() as i16).to_le_bytes();
        [0, high << 4, low]
    };
    bench.write("in/b.dat", heart.iter().flat_map(|&x| twelve_bits(x)).collect::<Vec<u8>>());
    bench.write("in/b.hea", "b 2 4000/1000\nb.dat 212\nb.dat 212\n");
    bench.write_wav("in/c.wav", RATE, &[&heart]);
    bench.write("in/c.dat", pcm16(&noise(FRAMES, 0.1, 3)));
    bench.write("in/c.hea", "c 2 4000\nc.dat 16 1 16 0 0 0 0 ECG\nc.wav 16+44 1 16 0 0 0 0 PCG\n");
    bench.write("in/d.mat", [vec![0; 24], pcm16(&heart)].concat());
    bench.write("in/d.hea", "d 1 1000\nd.mat 16x4+24\n");
    for (name, channels) in [("a.hea", 1), ("a.dat", 1), ("b.hea", 2), ("c.hea", 2), ("d.mat", 1)] {
        assert_reads_as(&bench, &format!("in/{name}"), &heart, channels);
    }
    let listed: Vec<Value> = bench.run("info --json in").ok().lines().iter().map(|line| line["file"].clone()).collect();
    assert_eq!(
        listed,
        ["a.hea", "b.hea", "c.wav", "d.hea"].map(|name| Path::new("in").join(name).display().to_string())
    );

    bench.write("in/a.dat", pcm16(&heart[..5000]));
    assert!(warns(&bench.run("info --json in/a.hea").json(), "cut short"));
    std::fs::remove_file(bench.path("in/a.dat")).unwrap();
    assert!(bench.run("info in/a.hea").stderr.contains("a.dat cannot be read: no such file"));
}

#[test]
fn matlab_files_give_their_signal_and_rate() {
    let bench = Bench::new();
    let heart = heart(&bench);
    let length = FRAMES as u32;
    let signal = |name: &str| matrix(6, name, [length, 1], &element(9, &doubles(&heart)));
    // MATLAB stores a whole double in the smallest type that holds it.
    let rate = |name: &str| matrix(6, name, [1, 1], &element(4, &4000u16.to_le_bytes()));
    let note = matrix(4, "note", [1, 2], &element(16, b"hi"));
    let fields = [element(5, &words(&[4])), element(1, b"pcg\0Fs\0\0"), signal(""), rate("")].concat();
    let timed: Vec<f32> = heart.iter().enumerate().flat_map(|(index, &x)| [seconds(index) as f32, x]).collect();
    let version_4 = |name: &str, values: &[f32]| {
        [&words(&[0, values.len() as u32, 1, 0, name.len() as u32]), name.as_bytes(), &doubles(values)].concat()
    };
    let files = [
        mat_file(1, &[note, signal("y"), rate("fs")]),
        mat_file(1, &[compressed(rate("sample_rate")), compressed(signal("pcg"))]),
        mat_file(1, &[matrix(2, "take", [1, 1], &fields)]),
        mat_file(1, &[matrix(6, "data", [2, length], &element(9, &doubles(&timed)))]),
        [version_4("x\0", &heart), version_4("fs\0", &[4000.0])].concat(),
    ];
    for (index, file) in files.iter().enumerate() {
        bench.write(&format!("{index}.mat"), file);
        assert_reads_as(&bench, &format!("{index}.mat"), &heart, 1);
    }
    let refusal = |bytes: &[u8]| {
        bench.write("bad.mat", bytes);
        bench.run("info bad.mat").stderr
    };
    assert!(refusal(&mat_file(1, &[signal("y")])).contains("--rate"));
    assert!(refusal(&mat_file(1, &[rate("fs")])).contains("none of its variables"));
    assert!(refusal(&mat_file(2, &[])).contains("-v7"));
    assert!(refusal(&files[1][..3000]).contains("cut short"));
}

#[test]
fn a_long_matlab_file_is_listed_only_if_it_holds_sound() {
    let bench = Bench::new();
    let column = |name: &str, values: &[f32]| matrix(6, name, [values.len() as u32, 1], &element(9, &doubles(values)));
    let heart = bench.samples("normal --seconds 20");
    let measurements = noise(heart.len(), 1.0, 1);
    bench.write("in/sound.mat", mat_file(1, &[column("pcg", &heart)]));
    bench.write("in/measurements.mat", mat_file(1, &[column("x", &measurements)]));
    bench.write("in/sound-last.mat", mat_file(1, &[column("x", &measurements), column("pcg", &heart)]));
    let listed = bench.run("info --json --rate 4000 in").ok().lines();
    let mut names: Vec<&str> = listed.iter().map(|info| &info["file"].as_str().unwrap()["in/".len()..]).collect();
    names.sort_unstable();
    assert_eq!(names, ["sound-last.mat", "sound.mat"]);
}

#[test]
fn a_fetal_heart_at_333_hz_is_timed_with_a_warning() {
    let bench = Bench::new();
    let heart = bench.samples("normal --bpm 135 --seconds 8");
    let slow: Vec<f32> = heart.chunks_exact(12).map(|run| run.iter().sum::<f32>() / 12.0).collect();
    bench.write_wav("a.wav", 333, &[&slow]);
    let result = bench.run("analyze --json a.wav").json();
    assert!((number(&result["heart_rate_bpm"]) - 135.0).abs() < 3.0 && warns(&result, "murmur band"));
}
