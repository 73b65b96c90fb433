//! The layers run one way, and so do the parts of the window.

use std::path::{Path, PathBuf};

const LAYERS: [&str; 24] = [
    "files",
    "text",
    "places",
    "dsp",
    "sound",
    "forest",
    "net",
    "heart",
    "json",
    "audio",
    "saving",
    "model_file",
    "reading",
    "labels",
    "case",
    "growing",
    "training",
    "lab",
    "evaluation",
    "teach",
    "models",
    "report",
    "app",
    "cli",
];

/// The path and text of each file of a module, given by its path under `src` with no extension.
fn sources(module: &str) -> Vec<(PathBuf, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module);
    let start = if folder.is_dir() { folder } else { folder.with_extension("rs") };
    let mut found = Vec::new();
    for entry in walkdir::WalkDir::new(start) {
        let path = entry.expect(module).into_path();
        if path.is_file() {
            let text = std::fs::read_to_string(&path).expect(module);
            found.push((path, text));
        }
    }
    found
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
    for (rank, layer) in LAYERS.iter().enumerate() {
        for (path, source) in sources(layer) {
            for used in layers_used(&source) {
                assert!(!LAYERS[rank + 1..].contains(&used.as_str()), "{} uses {used}", path.display());
            }
        }
    }
}

#[test]
fn state_knows_nothing_of_the_app_that_holds_it() {
    for (path, source) in sources("app/state") {
        let mut words = source.split(|character: char| !character.is_alphanumeric());
        assert!(!words.any(|word| word == "App"), "{} uses App", path.display());
    }
}

#[test]
fn views_get_the_models_output_only_as_blind_mode_allows() {
    let ways_round = [".blind", "recording.case", "entry.summary()", ".outcome", "frame.judged"];
    for (path, source) in sources("app/view") {
        for way in ways_round {
            assert!(!source.contains(way), "{} reads {way}, and not `app.visible()`", path.display());
        }
    }
}
