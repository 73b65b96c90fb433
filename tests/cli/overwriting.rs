//! No command replaces a file of another kind, and none loses the work in one of its own.

use super::*;

const MARKS: &str = "0.100000\t0.200000\tS1\n";

/// One file of each kind that people keep, and the makings of every command.
fn with_everything() -> Bench {
    let bench = Bench::new();
    bench.simulate("normal --seconds 4", "set/a.wav");
    bench.write("set/manifest.csv", "file,subject,label\na.wav,1,normal\n");
    bench.write("set/auscult-project.toml", "version = 1\n");
    bench.write("set/a.wav.auscult.json", include_bytes!("../stored/labels-4.json"));
    bench.write("marks.txt", MARKS);
    bench.write("notes.txt", "Bring the spare stethoscope.\n");
    bench.write("my.model", include_bytes!("../stored/simulated-2.model"));
    bench.write("quiz.auscult-test", include_bytes!("../stored/simulated-1.auscult-test"));
    bench.write("in/a.auscult-result", include_bytes!("../stored/simulated-1.auscult-result"));
    bench.run("test results quiz.auscult-test in -o scores.csv").ok();
    bench.run("evaluate set --model default --predictions out.jsonl").ok();
    bench
}

fn bytes_of(bench: &Bench, name: &str) -> Vec<u8> {
    std::fs::read(bench.path(name)).unwrap()
}

#[test]
fn each_command_replaces_only_its_own_kind_or_an_empty_file() {
    let bench = with_everything();
    let labels = ["set/a.wav.auscult.json", "marks.txt"];
    let commands: [(&str, &[&str]); 7] = [
        ("labels convert marks.txt --to csv", &labels),
        ("simulate normal --seconds 1 -o", &["set/a.wav"]),
        ("train set -o", &["my.model"]),
        ("test make --questions 1 -o", &["quiz.auscult-test"]),
        ("test results quiz.auscult-test in -o", &["scores.csv"]),
        ("evaluate set --model default --predictions", &["out.jsonl"]),
        ("lab set --predictions", &["out.jsonl"]),
    ];
    let others = ["set/manifest.csv", "set/auscult-project.toml", "in/a.auscult-result", "notes.txt"];
    let files: Vec<&str> = commands[..6].iter().flat_map(|command| command.1).chain(&others).copied().collect();
    for (command, own) in commands {
        for name in files.iter().filter(|name| !own.contains(name)) {
            let before = bytes_of(&bench, name);
            let ran = bench.run(&format!("{command} {name}"));
            assert!(
                ran.status == 1 && ran.stderr.contains(&format!("{name} is a")),
                "{command} {name}: {}",
                ran.stderr
            );
            assert!(ran.stderr.contains("is not replaced") && bytes_of(&bench, name) == before, "{command} {name}");
        }
    }
    // One recording is too little to train on.
    for (command, own) in
        commands.into_iter().filter(|(command, _)| !command.starts_with("train") && !command.starts_with("lab "))
    {
        bench.write("empty", "");
        assert!(!bench.run(&format!("{command} empty")).ok().stderr.contains("set aside"), "{command}");
        bench.write("earlier", bytes_of(&bench, own[0]));
        bench.run(&format!("{command} earlier")).ok();
    }
}

#[test]
fn labels_tests_and_results_are_set_aside_with_a_message() {
    let bench = with_everything();
    bench.write("scores.csv", bench.read("scores.csv").replace(',', ";") + "Checked by hand\n");
    bench.write("other.txt", "0.5\t0.6\tS2\n");
    bench.write("paper.pdf", "%PDF-1.4 Auscultation in children");
    bench.write("set/a.txt", "half-written");
    let cases = [
        ("test results quiz.auscult-test in -o scores.csv", "scores.csv", 1),
        ("test make --questions 2 -o quiz.auscult-test", "quiz.auscult-test", 1),
        ("labels convert marks.txt marks.txt --to textgrid", "marks.txt", 1),
        ("labels convert other.txt marks.txt", "marks.txt", 2),
        ("labels convert other.txt set/a.wav.auscult.json", "set/a.wav.auscult.json", 1),
        ("labels export set --to audacity -o set --replace", "set/a.txt", 1),
        ("report set/a.wav -o paper.pdf", "paper.pdf", 1),
    ];
    for (command, name, number) in cases {
        let before = bytes_of(&bench, name);
        let copy = format!("{name}.{number}.bak");
        let said = bench.run(command).ok().stderr;
        assert!(said.contains("was set aside as") && said.replace('\\', "/").contains(&copy), "{command}: {said}");
        assert!(bytes_of(&bench, &copy) == before && bytes_of(&bench, name) != before, "{command}");
    }
    // Neither the same labels again nor Auscult's own report is worth a copy.
    for command in ["labels convert other.txt marks.txt", "report set/a.wav -o paper.pdf", "report set/a.wav -o a.png"]
    {
        bench.run(command).ok();
        assert!(!bench.run(command).ok().stderr.contains("set aside"), "{command}");
    }
}

#[test]
fn a_newer_model_or_test_is_not_replaced() {
    let bench = with_everything();
    let mut model = bytes_of(&bench, "my.model");
    model[b"AUSCULT-MODEL\n".len()] = 99;
    bench.write("my.model", &model);
    bench.write("quiz.auscult-test", rig_files::packed_test(br#"{"version":2,"rounds":[]}"#));
    for command in ["test make -o quiz.auscult-test", "train set -o my.model"] {
        let ran = bench.run(command);
        assert!(
            ran.status == 1 && ran.stderr.contains("is from a newer Auscult, and is not replaced"),
            "{}",
            ran.stderr
        );
    }
}

#[test]
fn a_result_that_another_was_saved_over_is_still_collected() {
    let bench = with_everything();
    let result = bench.read("in/a.auscult-result");
    bench.write("in/a.auscult-result.1.bak", result.replace("Simulated student", "Another"));
    bench.write("in/a.auscult-result.2.bak", result);
    let table = bench.run("test results quiz.auscult-test in").ok().stdout;
    let names: Vec<&str> = table.lines().skip(1).map(|row| row.split(',').nth(1).unwrap()).collect();
    assert_eq!(names, ["Another", "Simulated student"]);
}

#[test]
fn regions_alone_leave_the_models_marks_and_a_persons() {
    let bench = Bench::new();
    bench.simulate("systolic-murmur --seconds 6", "a.wav");
    bench.write("regions.csv", "start_s,end_s,label\n2.5,3.5,baby crying\n");
    let converted = |input: &str| {
        bench.run(&format!("labels convert {input} a.wav.auscult.json")).ok();
        serde_json::from_str::<Value>(&bench.read("a.wav.auscult.json")).unwrap()
    };
    assert!(converted("regions.csv")["marks"].is_null());
    bench.run("report a.wav -o a.pdf").ok();
    assert!(support::pdf_text(&bench.path("a.pdf")).is_none_or(|text| text.contains("Systolic murmur")));
    bench.write("marks.txt", MARKS);
    converted("marks.txt");
    let both = converted("regions.csv");
    assert!(both["marks"][0]["end_s"] == 0.2 && both["regions"][0]["text"] == "baby crying", "{both}");
    for label in ["normal", "murmur"] {
        bench.write("label.csv", format!("start_s,end_s,label,tier\n,,{label},label\n"));
        let relabelled = converted("label.csv");
        assert!(relabelled["label"] == label && relabelled["marks"] == both["marks"], "{relabelled}");
    }
}

/// The program's `fsync` is replaced by one that fails.
#[cfg(target_os = "linux")]
#[test]
fn a_share_that_cannot_sync_is_written_to_and_a_failing_disk_is_not() {
    if !support::has_tool("cc") {
        return;
    }
    let bench = Bench::new();
    for (error, is_saved) in [("ENOTSUP", true), ("EINVAL", true), ("EIO", false)] {
        bench.write("sync.c", format!("#include <errno.h>\nint fsync(int file) {{ errno = {error}; return -1; }}\n"));
        bench.tool("cc", &["-shared", "-fPIC", "-o", "sync.so", "sync.c"]);
        let mut command = bench.command(&format!("simulate normal --seconds 1 -o {error}.wav"));
        let ran = finish(command.env("LD_PRELOAD", bench.path("sync.so")));
        assert_eq!([ran.status == 0, bench.path(&format!("{error}.wav")).exists()], [is_saved; 2], "{}", ran.stderr);
    }
}
