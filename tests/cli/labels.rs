//! `labels convert`, and real Praat on the other end.

use super::*;

const LABELS: &str = "0.500000\t0.625000\tS1\n0.625000\t0.800000\tsystole\n0.650000\t0.750000\tτραχύ \"murmur\"\n0.700000\t0.700000\tclick\n0.800000\t0.900000\tS2\n";

#[test]
fn labels_pass_through_every_format_and_losses_are_named() {
    let bench = Bench::new();
    bench.write("a.txt", LABELS);
    for step in ["a.txt b.TextGrid", "b.TextGrid c.csv", "c.csv d.json", "d.json e --to audacity"] {
        assert_eq!(bench.run(&format!("labels convert {step}")).ok().stderr, "");
    }
    assert_eq!(bench.read("e"), LABELS);
    assert!(bench.run("labels convert a.txt f.tsv").ok().stderr.contains("cannot hold: regions"));
    assert_eq!(bench.read("f.tsv"), "0\t0.5\t0\n0.5\t0.625\t1\n0.625\t0.8\t2\n0.8\t0.9\t3\n");
}

#[test]
fn a_guessed_code_page_is_named_and_a_tab_does_not_cut_a_label() {
    let bench = Bench::new();
    bench.write("a.txt", b"1\t2\ttr\xe8s\tdoux\n");
    assert!(bench.run("labels convert a.txt b.txt").ok().stderr.contains("Windows-1252"));
    assert_eq!(bench.read("b.txt"), "1.000000\t2.000000\ttrès doux\n");
}

#[test]
fn praat_reads_our_textgrids_and_we_read_what_it_saves() {
    if !support::has_tool("praat") {
        return;
    }
    let bench = Bench::new();
    bench.write("a.txt", LABELS);
    bench.run("labels convert a.txt a.TextGrid").ok();
    bench.write("resave.praat", "Read from file: \"a.TextGrid\"\nlabel$ = Get label of interval: 1, 2\nwriteInfoLine: label$\nSave as text file: \"long.TextGrid\"\nSave as short text file: \"short.TextGrid\"\n");
    assert_eq!(bench.tool("praat", &["--no-pref-files", "--run", "resave.praat"]).trim(), "S1");
    for form in ["long", "short"] {
        assert_eq!(
            std::fs::read(bench.path(&format!("{form}.TextGrid"))).unwrap()[..2],
            [0xFE, 0xFF],
            "Praat saves Greek as UTF-16"
        );
        bench.run(&format!("labels convert {form}.TextGrid back.txt")).ok();
        assert_eq!(bench.read("back.txt"), LABELS);
    }
}

#[test]
fn pascal_timings_are_counted_in_the_recording_s_own_samples() {
    let bench = Bench::new();
    bench.simulate("normal", "set_a/one.wav");
    bench.write(
        "timing.csv",
        "fname,cycle,sound,location\nset_a/one.wav,1,S1,2000\nset_a/one.wav,1,S2,3000\nset_a/two.wav,1,S1,22050\n",
    );
    bench.run("labels convert timing.csv one.txt").ok();
    assert_eq!(bench.read("one.txt"), "0.500000\t0.500000\tS1\n0.750000\t0.750000\tS2\n");
    assert!(bench.run("labels convert timing.csv out.txt --recording two.wav").ok().stderr.contains("44100 Hz"));
    assert_eq!(bench.read("out.txt"), "0.500000\t0.500000\tS1\n");
    assert!(bench.run("labels convert timing.csv out.txt").stderr.contains("--recording"));
}

#[test]
fn neither_a_recording_nor_newer_labels_are_overwritten() {
    let bench = Bench::new();
    bench.write("a.txt", LABELS);
    bench.simulate("normal", "sound.wav");
    bench.write("newer.json", r#"{"format": "auscult-labels", "version": 99}"#);
    for name in ["sound.wav", "newer.json"] {
        let before = std::fs::read(bench.path(name)).unwrap();
        assert_eq!(bench.run(&format!("labels convert a.txt {name} --to json")).status, 1);
        assert_eq!(std::fs::read(bench.path(name)).unwrap(), before);
    }
}

#[test]
fn no_kind_of_recording_is_replaced_but_text_is() {
    let bench = Bench::new();
    bench.write("a.txt", LABELS);
    let recordings: [(&str, &[u8]); 4] = [
        ("memo", b"\0\0\0\x18ftypmp42\0\0\0\0"),
        ("bare-mp3", b"\xFF\xFB\x90\x64\0\0\0\0\0\0\0\0\0"),
        ("bare-aac", b"\xFF\xF1\x50\x80\0\0\0\0\0\0\0\0\0"),
        ("damaged.WAV", b"\0\0\0\0\0\0\0\0\0\0\0\0\0"),
    ];
    for (name, bytes) in recordings {
        bench.write(name, bytes);
        assert!(
            bench.run(&format!("labels convert a.txt {name} --to csv")).stderr.contains("is not replaced"),
            "{name}"
        );
        assert_eq!(std::fs::read(bench.path(name)).unwrap(), bytes);
    }
    bench.write("utf16.txt", b"\xFF\xFE1\0\t\x002\0\t\0S\x001\0");
    bench.run("labels convert a.txt utf16.txt").ok();
    assert_eq!(bench.read("utf16.txt"), LABELS);
}
