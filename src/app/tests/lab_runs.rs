//! Recipes in the window, and what becomes of runs: kept, saved as figures and handed in.

use super::{lab::after_a_run, *};
use crate::{
    app::state::{lab::LabAction, lab_figures::LabFigure},
    lab::{Recipe, store, study::Design},
    text,
};

fn restarted(home: &Home, window: Window) -> Window {
    drop(window);
    let mut window = home.start(&[]);
    window.click("Lab");
    window.click("Model");
    window
}

fn numbers(window: &Window) -> Vec<usize> {
    window.app().lab.runs.all.iter().map(|experiment| experiment.record.number).collect()
}

fn runs_folder(home: &Home) -> PathBuf {
    Places::within(&home.path(".auscult")).lab_runs()
}

#[test]
fn a_run_survives_a_restart_and_can_still_be_explained_and_saved() {
    let home = Home::new();
    let window = after_a_run(&home, &["normal", "murmur"]);
    let before = serde_json::to_string(window.app().lab.chosen_run().unwrap()).unwrap();
    let mut window = restarted(&home, window);
    assert_eq!(serde_json::to_string(window.app().lab.chosen_run().unwrap()).unwrap(), before);
    assert!(window.shows("No data yet"));

    window.click("Measure importance");
    window.click("Save as a model…");
    window.give_path(&home.path("later.model"));
    assert!(window.app().model.name.ends_with("later.model"));

    let mut window = restarted(&home, window);
    assert!(window.shows("RMS amplitude: "));
    window.click("Use its settings");
    window.click("Cross-validate");
    assert_eq!(numbers(&window), [1, 2]);
    let [first, second] = [0, 1].map(|place| &window.app().lab.runs.all[place].run().setup);
    assert_eq!(first, second);
    window.click_through(&[" murmur called murmur", "murmur2.wav"]);
    assert!(window.shows("Waveform panel"));
}

#[test]
fn a_model_is_made_of_the_runs_own_data_wherever_they_lie() {
    let home = Home::new();
    let window = after_a_run(&home, &["normal", "murmur"]);
    std::fs::rename(home.path("set"), home.path("moved")).unwrap();
    let mut window = restarted(&home, window);
    let save_from_moved = |window: &mut Window, name: &str| {
        window.click("Labelled folder…");
        window.give_path(&home.path("moved"));
        window.click("Save as a model…");
        window.give_path(&home.path(name));
        home.path(name).exists()
    };
    assert!(save_from_moved(&mut window, "same.model"));
    std::fs::remove_file(home.path("moved/murmur/murmur0.wav")).unwrap();
    assert!(!save_from_moved(&mut window, "changed.model") && window.shows("no longer those of run 1"));
}

#[test]
fn a_run_that_ends_while_a_file_is_named_does_not_take_the_shown_ones_place() {
    let home = Home::new();
    let mut window = after_a_run(&home, &["normal", "murmur"]);
    window.click_through(&["File", "Save a picture", "Confusion matrix…"]);
    let app = window.0.state_mut();
    app.lab.apply(LabAction::Run(Design::Together), &mut app.notices);
    window.settle();
    window.give_path(&home.path("matrix.csv"));
    assert_eq!(numbers(&window), [1, 2]);
    assert!(std::fs::read_to_string(home.path("matrix.csv")).unwrap().contains("Run 1"));
}

#[test]
fn removed_runs_stay_away_unless_that_is_undone() {
    let home = Home::new();
    let mut window = after_a_run(&home, &["normal", "murmur"]);
    window.click("Cross-validate");
    window.click("Cross-validate");
    window.click("Remove run 3");
    window.click("Tick all runs");
    window.click("Remove 2 runs");
    assert!(numbers(&window).is_empty());
    window.click("Undo removal");
    window.click("Undo removal");
    window.click("Tick run 1");
    window.click("Remove run 2");
    assert_eq!(numbers(&restarted(&home, window)), [1, 3]);
}

#[test]
fn the_stored_format_opens_and_a_newer_or_damaged_file_is_named_and_kept() {
    let home = Home::new();
    let stored = include_str!("../../../tests/stored/run-1.json");
    let files = [
        ("run-001-a.json", stored.to_owned()),
        ("run-002-b.json", stored.replacen("\"version\":1", "\"version\":2", 1)),
        ("run-003-c.json", stored.replacen("\"truth\":1", "\"truth\":9", 1)),
        ("run-004-d.json", stored[..stored.len() / 2].to_owned()),
    ];
    std::fs::create_dir_all(runs_folder(&home)).unwrap();
    for (name, text) in &files {
        std::fs::write(runs_folder(&home).join(name), text).unwrap();
    }
    let record = store::read_all(&runs_folder(&home)).records.remove(0).1;
    assert_eq!(serde_json::to_string(&record).unwrap(), stored);

    let mut window = restarted(&home, home.start(&[]));
    assert_eq!(numbers(&window), [1]);
    window.click("Read all 3");
    assert!(window.shows("run-002-b.json is not shown: it is from a newer Auscult"));
    assert!(window.shows("run-003-c.json is not shown: it is damaged") && window.shows("run-004-d.json is not shown"));
    window.click("Dismiss all");
    window.click("Examples");
    assert!(window.shows("Shapley value"));
    window.click("Errors");
    window.click("Measure importance");
    assert!(window.shows("Run 1 needs its data"));
    for (name, text) in &files {
        assert_eq!(&std::fs::read_to_string(runs_folder(&home).join(name)).unwrap(), text);
    }
}

#[test]
fn a_recipe_sets_every_control_and_is_also_tested_as_its_study_was() {
    let home = Home::new();
    let mut window = after_a_run(&home, &["normal", "murmur"]);
    window.click("Split by segment (leaks!)");
    window.click_through(&["Recipe", "soft-vote"]);
    assert_eq!(window.app().lab.choices.setup, Recipe::SoftVote.setup());
    assert!(window.shows("Ligari") && !window.shows("Reset"));
    window.click("Scale features");
    window.click("Reset");
    window.click_through(&["Recipe", "mel-cnn"]);
    assert_eq!(window.app().lab.choices.setup, Recipe::MelCnn.setup());
    tick_classic(&mut window);
    assert!(window.shows("A CNN needs the mel image as its only feature set."));
    tick_classic(&mut window);
    window.click("Whole study");
    assert_eq!(numbers(&window).len(), 1 + 8);
    assert!(window.shows("as the study tested (split by recording)") && window.shows("Study's split"));
    window.click("Learning curves");
    assert!(window.0.query_by_role_and_label(Role::Image, "Learning curves").is_some());
    window.click("Examples");
    assert!(window.shows("what the classifier looked at"));
    for figure in [LabFigure::LearningCurves, LabFigure::Examples] {
        assert!(saved(&mut window, &home, figure, "csv").starts_with(b"figure,"));
    }
    window.0.state_mut().settings.blind = true;
    window.settle();
    assert!(window.shows("Blind mode hides the examples"));
}

fn tick_classic(window: &mut Window) {
    window.0.get_by_role_and_label(Role::CheckBox, "Classic").click_accesskit();
    window.settle();
}

/// Through File, Save a picture.
fn saved(window: &mut Window, home: &Home, figure: LabFigure, extension: &str) -> Vec<u8> {
    let path = home.path(&format!("{figure:?}.{extension}"));
    window.click_through(&["File", "Save a picture", &format!("{}…", figure.title())]);
    window.give_path(&path);
    std::fs::read(&path).unwrap_or_else(|_| panic!("{figure:?} was not saved"))
}

#[test]
fn each_page_saves_what_it_shows_as_pictures_and_numbers() {
    let home = Home::new();
    let mut window = after_a_run(&home, &["normal", "=SUM(1)"]);
    window.click("Measure importance");
    let mut pictures = Vec::new();
    for page in ["Signal", "Data", "Model"] {
        window.click_through(&[page]);
        pictures.push(saved(&mut window, &home, LabFigure::Page, "png"));
        std::fs::remove_file(home.path("Page.png")).unwrap();
        if page == "Data" {
            window.click("t-SNE");
            let map = String::from_utf8(saved(&mut window, &home, LabFigure::Map, "csv")).unwrap();
            assert!(
                map.lines().count() == 1 + 10 && map.contains("t-SNE map") && map.contains("normal3.wav at 0.0 s"),
                "{map}"
            );
        }
    }
    assert!(pictures.iter().all(|picture| image::load_from_memory(picture).is_ok()));
    assert!(pictures[0] != pictures[1] && pictures[1] != pictures[2]);

    window.0.get_by_role_and_label(Role::Slider, "Threshold").set_value_accesskit(0.0);
    window.settle();
    let matrix = String::from_utf8(saved(&mut window, &home, LabFigure::Confusion, "csv")).unwrap();
    let guarded = text::guard("=SUM(1)");
    assert_eq!(
        matrix,
        format!("\"true \\ called (Run 1, calling =SUM(1) from 0.00)\",normal,{guarded}\nnormal,0,5\n{guarded},0,5\n")
    );
}

#[test]
fn the_ticked_runs_are_handed_in_with_their_settings() {
    let home = Home::new();
    let mut window = after_a_run(&home, &["normal", "murmur"]);
    window.click("Cross-validate");
    window.click("Split by segment (leaks!)");
    window.click("Cross-validate");
    window.click("Tick run 1");
    window.click("Tick run 3");
    window.click("PDF of 2 runs…");
    window.give_path(&home.path("runs.pdf"));
    let Some(text) = support::pdf_text(&home.path("runs.pdf")) else { return };
    assert!(text.contains("Run 1: Classic, Forest") && text.contains("Run 3: ") && !text.contains("Run 2"), "{text}");
    assert!(text.contains("By subject") && text.contains("By segment, which leaks"), "{text}");
}
