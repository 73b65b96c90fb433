use std::sync::Arc;

use super::*;
use crate::{
    app::state::lab::LabAction,
    heart::simulate::Recipe,
    lab::{Classifier, FeatureSet, explore},
    text::class_name,
    training::progress::Progress,
};

#[test]
fn the_state_probabilities_get_a_chart_when_asked_for() {
    let home = Home::new();
    let mut window = home.start(&[]);
    window.click("Lab");
    let has_chart = |window: &Window| window.0.query_by_role_and_label(Role::Image, "Probabilities panel").is_some();
    assert!(!has_chart(&window));
    window.click("State probabilities");
    assert!(has_chart(&window));
}

#[test]
fn a_class_exports_its_features_and_uses_a_model_of_its_own() {
    let home = Home::new();
    let mut window = after_a_run(&home, &["normal", "murmur"]);
    window.click_through(&["Data"]);
    window.click("Export features as CSV…");
    window.give_path(&home.path("features.csv"));
    assert_eq!(std::fs::read_to_string(home.path("features.csv")).unwrap().lines().count(), 1 + 10);

    window.click("Model");
    // Short segments give each fold enough rows to shuffle.
    window.0.get_by_role_and_label(Role::Slider, "Segment").set_value_accesskit(1.0);
    window.settle();
    window.click("Cross-validate");
    window.click("Measure importance");
    assert!(window.app().lab.runs.all[1].run().importance.as_ref().unwrap().iter().any(|&loss| loss > 0.005));

    window.click("Run 1");
    window.click("Save as a model…");
    window.give_path(&home.path("mine.model"));
    window.click_through(&[" murmur called murmur", "murmur2.wav"]);
    assert!(window.app().model.name.ends_with("mine.model"));
    assert!(window.shows("Waveform panel") && window.shows("urmur: "));
}

#[test]
fn compare_all_runs_each_feature_set_with_each_classifier() {
    let home = Home::new();
    for (class, preset) in [("normal", Preset::Normal), ("murmur", Preset::SystolicMurmur)] {
        std::fs::create_dir_all(home.path(&format!("set/{class}"))).unwrap();
        for seed in 0..5 {
            let sound = crate::heart::simulate::Recipe { seed, ..preset.recipe() }.render(FILE_RATE);
            save_simulated(&home.path(&format!("set/{class}/take{seed}.wav")), &sound.samples, FILE_RATE).unwrap();
        }
    }
    let mut window = home.start(&[]);
    window.click("Lab");
    window.click("Model");
    window.click("Labelled folder…");
    window.give_path(&home.path("set"));
    window.click("Compare all");
    let runs = &window.app().lab.runs.all;
    let titles = runs.iter().map(|one| one.run().setup.features_title() + &one.run().setup.classifier_title());
    assert_eq!(
        crate::text::distinct(titles).len(),
        4 * 11,
        "{:?}",
        window.app().notices.warnings.first().map(|notice| &notice.text)
    );
    assert!(runs[0].run().scores.confusion.macc() > 0.9 && window.shows("Each file counts as a subject"));
    let top = |label: &str| window.0.get_all_by_label(label).last().unwrap().rect().top();
    assert!(top("Run 1") > top("Split"), "the chosen run has scrolled out of view");
    window.click("Save as a model…");
    window.give_path(&home.path("first.model"));
    assert!(window.app().model.name.ends_with("first.model"));
}

#[test]
fn training_can_be_cancelled() {
    let home = Home::new();
    let mut window = after_a_run(&home, &["normal", "murmur"]);
    // These networks take seconds for each fold, and a click takes a frame.
    let setup = &mut window.0.state_mut().lab.choices.setup;
    setup.classifiers = vec![Classifier::MlpDeep, Classifier::MlpWavy];
    setup.segment_s = 0.5;
    window.settle();
    window.0.get_all_by_label("Cross-validate").last().unwrap().click_accesskit();
    let is_training = |task: &Arc<Progress>| task.status().0.contains("Cross-validating");
    window.wait_until("training has begun", |window| window.app().notices.tasks.iter().any(is_training));
    let training = window.app().notices.tasks[0].clone();

    window.click("Cancel");
    assert!(window.shows("Cancelled.") && window.app().notices.warnings.is_empty());
    assert!(training.status().1 < 1.0, "it went on to the end");
    assert_eq!(window.app().lab.runs.all.len(), 1, "a cancelled run was kept");
}

/// The Model page after one run on a few short recordings of each class. Every second class has murmurs.
pub(super) fn after_a_run(home: &Home, classes: &[&str]) -> Window {
    for (index, class) in classes.iter().enumerate() {
        std::fs::create_dir_all(home.path(&format!("set/{class}"))).unwrap();
        for number in 0..5 {
            let preset = [Preset::Normal, Preset::SystolicMurmur][index % 2];
            let recipe = Recipe { seed: 10 * index as u64 + number, seconds: 3.5, ..preset.recipe() };
            let path = home.path(&format!("set/{class}/{class}{number}.wav"));
            save_simulated(&path, &recipe.render(FILE_RATE).samples, FILE_RATE).unwrap();
        }
    }
    let mut window = home.start(&[]);
    window.click("Lab");
    window.click("Model");
    let app = window.0.state_mut();
    app.lab.choices.setup.sets = vec![FeatureSet::Classic];
    app.lab.apply(LabAction::Load(Some(home.path("set"))), &mut app.notices);
    window.settle();
    window.click("Cross-validate");
    assert_eq!(window.app().lab.runs.all.len(), 1);
    window
}

fn set_threshold(window: &mut Window, threshold: f64) {
    window.0.get_by_role_and_label(Role::Slider, "Threshold").set_value_accesskit(threshold);
    window.settle();
}

#[test]
fn a_recording_from_a_cell_shows_its_label_and_call_unless_blind() {
    let home = Home::new();
    let mut window = after_a_run(&home, &["normal", "murmur"]);
    set_threshold(&mut window, 0.0);
    window.click_through(&["5 normal called murmur", "normal2.wav: "]);
    assert!(window.shows("Waveform panel") && window.shows("True label: normal. Lab run 1 called it murmur"));

    window.0.state_mut().settings.blind = true;
    window.settle();
    assert!(!window.shows("called it"));
    window.click("Lab");
    assert!(window.shows("Blind mode hides which") && !window.shows("normal2.wav: "));

    window.0.state_mut().settings.blind = false;
    window.click("Review");
    assert!(window.shows("called it"));
}

#[test]
fn the_matrix_follows_the_threshold() {
    let home = Home::new();
    let mut window = after_a_run(&home, &["normal", "murmur", "extra_sound"]);
    let scored = window.app().lab.chosen_run().unwrap().scores.confusion.0[1][1];
    assert!(window.shows("Confusion matrix: the likeliest") && window.shows(&format!("{scored} murmur called murmur")));
    for threshold in [0.0, 0.3, 0.9] {
        set_threshold(&mut window, threshold);
        let run = window.app().lab.chosen_run().unwrap();
        let found =
            run.calls.iter().filter(|call| call.truth == 1 && call.probabilities[1] >= threshold as f32).count();
        let name = class_name(&run.classes[1]);
        assert!(window.shows(&format!("{found} {name} called {name}")));
        assert!(window.shows(&format!("Confusion matrix: {name} from {threshold:.2}")));
    }
}

#[test]
fn cohens_d_compares_the_two_chosen_classes() {
    let home = Home::new();
    let mut window = after_a_run(&home, &["normal", "murmur", "other"]);
    window.click_through(&["Data"]);
    let table = window.app().lab.current_table().unwrap();
    let first_bar = |class: usize, baseline: usize| {
        let d = explore::cohens_d(&explore::of_class(&table, class, 0), &explore::of_class(&table, baseline, 0));
        format!("{}: {d:+.2}", table.features[0].name)
    };
    window.click_through(&["Other class", &table.classes[2]]);
    assert_eq!(window.app().lab.choices.compared, [1, 2]);
    assert!(window.shows(&first_bar(1, 2)));
    window.click_through(&["Other class", &table.classes[1]]);
    assert_eq!(window.app().lab.choices.compared, [2, 1]);
    assert!(window.shows(&first_bar(2, 1)));
}

#[test]
fn the_header_of_the_runs_stays_while_they_scroll() {
    let home = Home::new();
    let mut window = after_a_run(&home, &["normal", "murmur"]);
    let rect = |window: &Window, label: &str| window.0.get_all_by_label(label).last().unwrap().rect();
    let header = rect(&window, "Split");
    for _ in 0..10 {
        window.click("Cross-validate");
    }
    assert!(rect(&window, "Run 1").top() < header.top(), "the rows have not scrolled");
    assert_eq!(rect(&window, "Split").top(), header.top());
    assert!((rect(&window, "Split").left() - rect(&window, "subject").left()).abs() < 1.0);
}

#[test]
fn a_run_that_cannot_be_saved_says_why_and_asks_for_no_file() {
    let home = Home::new();
    let mut window = after_a_run(&home, &["normal", "stenosis"]);
    assert!(!window.shows("cannot be saved"));
    window.click("PCA, keeping");
    window.click("Cross-validate");
    assert!(window.shows("Run 2 cannot be saved as a model: only the classifiers Forest and"));
    window.click("Save as a model…");
    assert!(!window.shows("Name or path"));
}
