//! Names and paths that trouble one system or another.

use super::*;

#[test]
fn spaces_cyrillic_and_over_260_characters() {
    let bench = Bench::new();
    let folder = ["Записи тонов сердца, отделение 3"; 9].join("/");
    let within = |name: &str| bench.path(&format!("{folder}/{name}"));
    let recording = within("Иванов И. И. apex.wav");
    assert!(recording.to_str().unwrap().chars().count() > 300);
    bench.run_on("simulate systolic-murmur -o", [&recording]).ok();

    assert_eq!(bench.run_on("analyze --json", [within("")]).json()["finding"], "murmur");
    // The second time, there is a file to replace.
    for _ in 0..2 {
        bench.run_on("report -o", [within("отчёт 1.pdf"), recording.clone()]).ok();
    }
    assert!(std::fs::read(within("отчёт 1.pdf")).unwrap().starts_with(b"%PDF"));
    assert_eq!(within("").read_dir().unwrap().count(), 2, "no temporary file is left");
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded() {
    let bench = Bench::new();
    for name in ["a1.wav", "a2.wav", "b.wav"] {
        bench.simulate("normal --seconds 2", name);
    }
    let lines = bench.run("info --json a*.wav").ok().lines();
    assert_eq!(lines.iter().map(|line| line["file"].as_str().unwrap()).collect::<Vec<_>>(), ["a1.wav", "a2.wav"]);
}
