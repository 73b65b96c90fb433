//! The layers run one way, and so do the parts of the window. The engine touches nothing outside it.

use std::path::{Path, PathBuf};

/// The modules of each crate, from the lowest up. Cargo keeps the crates themselves in order.
const LAYERS: [(&str, &[&str]); 4] = [
    ("crates/engine/src", &["text", "dsp", "sound", "forest", "net", "heart", "json", "facade"]),
    ("crates/io/src", &["files", "text", "places", "audio", "saving", "model_file", "reading", "labels", "case"]),
    ("crates/training/src", &["growing", "training", "lab", "evaluation"]),
    ("src", &["models", "report", "app", "cli"]),
];

/// The path and text of each file of a module, given by its path in the repository with no extension.
fn sources(module: &str) -> Vec<(PathBuf, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(module);
    let start = if folder.is_dir() { folder } else { folder.with_extension("rs") };
    let mut found = Vec::new();
    for entry in walkdir::WalkDir::new(start) {
        let path = entry.expect(module).into_path();
        if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).expect(module);
            found.push((path, text));
        }
    }
    found
}

fn words(source: &str) -> impl Iterator<Item = &str> {
    source.split(|character: char| !character.is_alphanumeric() && character != '_')
}

/// The first name of every path from `crate::`, whether alone or in a braced list.
fn layers_used(source: &str) -> Vec<String> {
    let mut names = Vec::new();
    for rest in source.split("crate::").skip(1) {
        let mut depth = 0;
        let mut top_level = String::new();
        for character in rest.chars() {
            match character {
                '{' => depth += 1,
                '}' => depth -= 1,
                _ => {}
            }
            if depth <= 0 && !character.is_alphanumeric() {
                break;
            }
            if depth <= 1 {
                top_level.push(character);
            }
        }
        for path in top_level.split(',') {
            let first_name = path.trim_start_matches(['{', ' ', '\n']).split(':').next().unwrap_or_default();
            names.push(first_name.trim().to_owned());
        }
    }
    names
}

#[test]
fn each_layer_uses_only_those_before_it() {
    assert_eq!(layers_used("use crate::{a::{b, c}, d}; crate::e::f()"), ["a", "d", "e"]);
    for (folder, layers) in LAYERS {
        for (rank, layer) in layers.iter().enumerate() {
            for (path, source) in sources(&format!("{folder}/{layer}")) {
                for used in layers_used(&source) {
                    assert!(!layers[rank + 1..].contains(&used.as_str()), "{} uses {used}", path.display());
                }
            }
        }
    }
}

/// These all compile for wasm32, and fail only when they run.
#[test]
fn the_engine_touches_no_file_clock_thread_or_console() {
    const OUTSIDE: [&str; 10] =
        ["fs", "File", "Instant", "SystemTime", "env", "Command", "thread", "println", "eprintln", "stdin"];
    for (path, source) in sources("crates/engine/src") {
        let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
        let outside = code.flat_map(words).find(|word| OUTSIDE.contains(word));
        assert_eq!(outside, None, "in {}", path.display());
        assert!(!source.contains("Rng::new"), "{} seeds a generator from the clock", path.display());
    }
}

#[test]
fn state_knows_nothing_of_the_app_that_holds_it() {
    for (path, source) in sources("src/app/state") {
        assert!(!words(&source).any(|word| word == "App"), "{} uses App", path.display());
    }
}

#[test]
fn views_get_the_models_output_only_as_blind_mode_allows() {
    let ways_round = [".blind", "recording.case", "entry.summary()", ".outcome", "frame.judged"];
    for (path, source) in sources("src/app/view") {
        for way in ways_round {
            assert!(!source.contains(way), "{} reads {way}, and not `app.visible()`", path.display());
        }
    }
}
