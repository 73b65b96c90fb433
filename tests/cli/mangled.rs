//! A quick, seeded share of what `scripts/fuzz` does: files of each kind, with bytes changed, are read or refused.

use std::io::Read;

use super::{rig_files::*, *};

/// `scripts/fuzz` names a folder here, and gets the whole files in it to start from.
const SEEDS_VARIABLE: &str = "AUSCULT_FUZZ_SEEDS";
const VARIANTS: usize = 120;

fn mangled(original: &[u8], rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.usize(1..4) {
        // Headers lie near the start, and indexes and markers near the end.
        let near = rng.usize(..bytes.len().min(1400));
        let at = if rng.u8(..4) == 0 { bytes.len() - 1 - near } else { near };
        bytes[at] = [0, 1, 127, 255, b'0', b'9', b'e', b'-', b',', b'\n', rng.u8(..)][rng.usize(..11)];
    }
    if rng.u8(..8) == 0 {
        bytes.truncate(rng.usize(..bytes.len()));
    }
    bytes
}

/// The variants of each of `originals`, which are of the fuzzer's `kind`.
fn variants(kind: &str, originals: &[Vec<u8>], count: usize) -> Vec<Vec<u8>> {
    if let Some(seeds) = std::env::var_os(SEEDS_VARIABLE) {
        let folder = Path::new(&seeds).join(kind);
        std::fs::create_dir_all(&folder).unwrap();
        for (index, original) in originals.iter().enumerate() {
            std::fs::write(folder.join(format!("simulated-{index}")), original).unwrap();
        }
    }
    let mut rng = fastrand::Rng::with_seed(3);
    originals.iter().cycle().take(count).map(|original| mangled(original, &mut rng)).collect()
}

/// Symphonia's own panics are caught, and make a file damaged.
#[track_caller]
fn assert_no_panic(ran: &Ran) {
    let is_ours = |line: &&str| line.contains("panicked") && !line.contains("symphonia");
    assert!(ran.status <= 1 && ran.stderr.lines().filter(is_ours).count() == 0, "{}", ran.stderr);
}

#[track_caller]
fn assert_are_read_or_refused(bench: &Bench, extension: &str, files: Vec<Vec<u8>>) {
    let names: Vec<String> = (0..files.len()).map(|index| format!("{extension}/{index}.{extension}")).collect();
    for (name, bytes) in names.iter().zip(files) {
        bench.write(name, bytes);
    }
    let ran = bench.run_on("info --json --rate 1000", &names);
    assert_no_panic(&ran);
    let opened = ran.lines().iter().filter(|line| line["error"].is_null()).count();
    assert!(ran.lines().len() == names.len() && (10..names.len()).contains(&opened), "{extension}: {opened} opened");
    assert_no_panic(&bench.run(&format!("info {extension}")));
}

#[test]
fn rigs_files_and_tables() {
    let bench = Bench::new();
    let takes =
        [Take::simulated(&bench, "--seconds 1").part(0.2, 0.5), Take::simulated(&bench, "--seconds 1").part(0.0, 0.1)];
    let short = takes[0].part(0.0, 0.06);
    let heart = &short.sound;
    let signal = numbers("x", heart.len(), heart);
    let fields = [element(5, &words(&[4])), element(1, b"pcg\0"), signal.clone()].concat();
    let shorts = [short.clone(), short.clone()];
    let biopac = [numbers("data", heart.len(), heart), numbers("isi", 1, &[0.25]), texts("isi_units", &["ms"])];
    let ticks: Vec<f32> = (0..heart.len()).map(|index| seconds(index) as f32).collect();
    let matlab = [
        mat_file(1, &[matrix(2, "take", [1, 1], &fields), compressed(signal)]),
        labchart_mat(&shorts),
        mat_file(1, &biopac),
        mat_file(1, &[numbers("data_block1", 1, heart), numbers("ticktimes_block1", 1, &ticks)]),
        [&words(&[0, heart.len() as u32, 1, 0, 2]), &b"x\0"[..], &doubles(heart)].concat(),
        state_answers(&[(1.0, "diastole"), (506.0, "S1"), (752.0, "(N"), (900.0, "N)")]),
    ];
    let counted = lines(heart, |index, x| format!("{},{x:.0}", index % 16));
    let octave = "# Created by Octave\n# name: t\n# type: range\n0 0.239 0.001\n# name: x\n# type: int8 matrix\n# ndims: 2\n240 1\n";
    let tables = [
        format!("# fs=4000\nt (s);pcg\n{}", lines(heart, |index, x| format!("{};{x:.1}", seconds(index)))).into(),
        format!("X,CH1,Start,Increment\nSequence,Volt,0,1e-3\n{counted}").into(),
        format!("# {{\"a\": {{\"column\": [\"nSeq\", \"A1\"], \"sampling rate\": 1000}}}}\n{counted}").into(),
        format!("{octave}{}", lines(heart, |_, x| format!("{x:.0}"))).into(),
        labchart_text(&shorts),
        biopac_text(&short),
    ];
    let kinds = [
        ("mat", matlab.to_vec()),
        ("csv", tables.to_vec()),
        ("acq", vec![acq(&shorts, false), acq(&shorts, true)]),
        ("edf", vec![edf(&takes, 2), edf(&takes[..1], 3)]),
        (
            "npy",
            vec![
                npy("'<i2'", "False, 'shape': (240,)", &[7; 480]),
                npy("'<f8'", "True, 'shape': (240, 1)", &doubles(heart)),
            ],
        ),
    ];
    for (kind, originals) in kinds {
        assert_are_read_or_refused(&bench, kind, variants(kind, &originals, VARIANTS));
    }
}

#[test]
fn wfdb_headers() {
    let bench = Bench::new();
    let signals = pcm16(&bench.samples("normal --seconds 1")[..400]);
    bench.write("hea/a.dat", &signals);
    let headers = ["a 2 4000 100\na.dat 16x2:1+4 200(3)/mV 16 0 0 0 0 PCG\na.dat 16\n", "a 1 500/9\na.dat 212 200\n"];
    // The fuzzer takes the signal file from after a zero.
    variants("hea", &headers.map(|header| [header.as_bytes(), &[0], &signals].concat()), 0);
    let mut rng = fastrand::Rng::with_seed(3);
    let files = headers.iter().cycle().take(VARIANTS).map(|header| mangled(header.as_bytes(), &mut rng));
    assert_are_read_or_refused(&bench, "hea", files.collect());
}

#[test]
fn containers() {
    if !support::has_tool("ffmpeg") {
        return;
    }
    let bench = Bench::new();
    bench.simulate("normal --seconds 0.3", "a.wav");
    let kinds = [
        ("m4a", ["-c:a aac", "-c:a alac -movflags faststart", "-c:a aac -movflags frag_keyframe+empty_moov"]),
        ("mka", ["-c:a libopus", "-c:a flac", "-c:a libopus -live 1"]),
    ];
    for (kind, options) in kinds {
        let encoded = |options: &str| {
            let arguments = format!("-y -i a.wav -ar 8000 -bitexact {options} a.{kind}");
            bench.tool("ffmpeg", &arguments.split(' ').collect::<Vec<_>>());
            std::fs::read(bench.path(&format!("a.{kind}"))).unwrap()
        };
        assert_are_read_or_refused(&bench, kind, variants(kind, &options.map(encoded), VARIANTS));
    }
    let mut endless = std::fs::read(bench.path("a.m4a")).unwrap();
    let flags_at = memchr::memmem::find(&endless, b"trun").unwrap() + 4;
    endless[flags_at..][..8].copy_from_slice(b"\0\0\0\0\xFF\xFF\xFF\xFF");
    bench.write("endless.m4a", endless);
    assert!(bench.run("info endless.m4a").stderr.contains("more samples than it has bytes"));
}

#[test]
fn tests_and_label_files() {
    /// Each takes a run of the program.
    const FEW: usize = 40;
    let bench = Bench::new();
    let stored = include_bytes!("../stored/simulated-1.auscult-test");
    let mut simulated = Vec::new();
    flate2::read::GzDecoder::new(&stored[b"Auscult listening test\n".len()..]).read_to_end(&mut simulated).unwrap();
    for json in variants("auscult-test", &[simulated, limits::recorded_test(2, 20)], FEW) {
        bench.write("a.auscult-test", packed_test(&json));
        assert_no_panic(&bench.run("test results a.auscult-test ."));
    }
    let raven = "Selection\tBegin Time (s)\tEnd Time (s)\tHigh Freq (Hz)\tFile Offset (s)\tSound (S1/S2)\n1\t21.2\t21.4\t1,200\t1.2\tS1\n";
    let studio =
        r#"[{"data": {"audio": "?d=b%5Ca.wav"}, "annotations": [{"result": [{"value": {"start": 1, "end": 2}}]}]}]"#;
    let mut labels: Vec<Vec<u8>> = [raven, studio, "start_ms;end_ms;label\n999.5;1,200;S1\n"].map(Vec::from).into();
    bench.write("all.json", include_bytes!("../stored/labels-1.json"));
    for name in ["a.csv", "a.txt", "a.TextGrid", "a.json"] {
        bench.run(&format!("labels convert all.json {name}")).ok();
        labels.push(bench.read(name).into());
    }
    for (index, bytes) in variants("labels", &labels, FEW).into_iter().enumerate() {
        bench.write("labels", bytes);
        assert_no_panic(&bench.run(&format!("labels convert labels {index}.csv")));
    }
}
