use super::*;
use crate::{
    heart::Class,
    labels::{
        document::{Kind, Mark, Origin, Status},
        store::{self, Store},
    },
};

fn annotating(home: &Home, name: &str) -> Window {
    let mut window = home.start(&[name]);
    window.click("Annotate");
    window
}

fn first(window: &Window, kind: Kind, after_s: f64) -> Mark {
    *window.marks().iter().find(|mark| mark.kind == kind && mark.time.start_s > after_s).unwrap()
}

#[test]
fn edits_undo_as_single_steps_and_are_there_after_a_restart() {
    let home = Home::new();
    let path = home.simulate(Preset::SystolicMurmur, "a.wav");
    let mut window = annotating(&home, "a.wav");
    let proposed = window.marks();
    let s2 = first(&window, Kind::S2, 1.0);
    window.key(Key::G);
    window.drag("Waveform", s2.time.end_s, s2.time.end_s + 0.15);
    let dragged = first(&window, Kind::S2, 1.0);
    assert!(
        (dragged.time.end_s - s2.time.end_s - 0.15).abs() < 0.005 && dragged.origin == Origin::Person,
        "{dragged:?}"
    );
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.marks(), proposed);
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);

    window.drag("Spectrogram", 4.0, 5.0);
    window.key(Key::N);
    window.drag("Spectrogram", 2.0, 2.3);
    window.key(Key::M);
    window.key(Key::Delete);
    window.press(Modifiers::COMMAND, Key::Z);
    window.press(Modifiers::ALT, Key::Num2);
    window.click_through(&["Murmur shape in systole", "Diamond"]);
    window.type_into("Note", "=harsh");
    let document = window.app().document().unwrap().clone();
    assert_eq!(
        (document.label, document.status, document.regions[0].text.as_str()),
        (Some(Class::Murmur), Status::InProgress, "murmur")
    );
    assert_eq!(
        (document.note.as_str(), document.systolic_murmur.shape.as_str(), first(&window, Kind::S2, 1.0)),
        ("=harsh", "Diamond", dragged)
    );
    assert!(first(&window, Kind::Noise, 3.9).time.contains(4.9));

    // Autosave alone must have done it: a crash would not run `drop`.
    window.wait_until("the labels are saved", |_| Store::open(&path, None).document == document);
    std::mem::forget(window);
    assert_eq!(annotating(&home, "a.wav").app().document(), Some(&document));
}

#[test]
fn one_fix_by_keyboard_carries_to_the_rest_and_the_finding_follows() {
    let home = Home::new();
    home.simulate(Preset::SystolicMurmur, "a.wav");
    let mut window = annotating(&home, "a.wav");
    let later = first(&window, Kind::S1, 9.0);
    for _ in 0..3 {
        window.key(Key::ArrowRight);
    }
    assert_eq!(window.app().annotation().unwrap().picked_mark().unwrap().1.kind, Kind::S1);
    window.key(Key::Num2);
    window.key(Key::R);
    assert!(
        first(&window, Kind::S2, later.time.start_s - 0.1).time.overlaps(later.time)
            && window.shows("Diastolic murmur: ")
    );
    window.press(Modifiers::COMMAND, Key::A);
    window.key(Key::X);
    assert!(window.shows("Systolic murmur: "));
}

#[test]
fn blind_mode_shows_nothing_of_the_model() {
    let home = Home::new();
    home.simulate(Preset::SystolicMurmur, "a.wav");
    let mut window = annotating(&home, "a.wav");
    let s1 = first(&window, Kind::S1, 1.0);
    window.click("Blind");
    assert!(
        window.marks().is_empty()
            && !window.shows("▲")
            && !window.shows("Systolic murmur")
            && !window.shows("Segments panel")
    );
    window.drag("Waveform", s1.time.centre(), s1.time.centre());
    window.key(Key::Num1);
    assert!(
        matches!(window.marks()[..], [Mark { kind: Kind::S1, origin: Origin::Person, time }] if time.contains(s1.time.centre()))
    );
    window.click("Review");
    assert!(!window.shows("▲") && !window.shows("Systolic murmur"));
}

#[test]
fn blind_mode_hides_the_finding_in_the_lab() {
    let home = Home::new();
    let mut window = home.start(&[]);
    window.click("Lab");
    assert!(window.shows("○ Normal"));
    window.click_through(&["Marks", "Blind mode"]);
    assert!(!window.shows("○ Normal") && window.shows("Blind mode hides"));
}

#[test]
fn a_queue_is_worked_through_compared_and_exported_for_training() {
    let home = Home::new();
    for (name, preset) in [("a", Preset::Normal), ("b", Preset::SystolicMurmur), ("c", Preset::Normal)] {
        home.simulate(preset, &format!("in/{name}.wav"));
    }
    let mut truth: Vec<Mark> = Preset::Normal
        .recipe()
        .render(FILE_RATE)
        .states
        .iter()
        .map(|span| Mark::from_span(span, Origin::Imported))
        .collect();
    crate::labels::edit::swap(&mut truth, crate::heart::Interval::new(1.7, 2.3));
    let reference = crate::labels::document::Document { marks: Some(truth), ..Default::default() };
    std::fs::write(home.path("in/a.tsv"), crate::labels::formats::Format::Circor.write(&reference)).unwrap();
    std::fs::write(home.path("in/manifest.csv"), "file,label\na.wav,normal\nb.wav,murmur\n").unwrap();

    let mut window = annotating(&home, "in");
    window.key(Key::D);
    assert!(
        window.shows("a.tsv: S1/S2 F1 0.9")
            && window.shows("Disagreement 1 of")
            && window.recording().viewport.selection.unwrap().start_s > 1.6
    );
    for label in [Key::Num1, Key::Num2] {
        window.press(Modifiers::ALT, label);
        window.key(Key::Enter);
    }
    assert!(window.shows("2 done") && window.recording().case.source.path.ends_with("c.wav"));
    window.click("Over the list…");
    assert!(window.shows("1.00; 2 of 2 labels are the same"));
    window.click("Close");

    window.click_through(&["File", "as a table"]);
    window.give_path(&home.path("all.csv"));
    assert!(std::fs::read_to_string(home.path("all.csv")).unwrap().contains("b.wav,,,done,murmur,"));
    window.click_through(&["File", "as a data set"]);
    window.give_path(&home.path("set"));
    let loaded = crate::training::dataset::load(
        crate::training::dataset::list(&[home.path("set")], &home.path("spare")).unwrap().entries,
        &Default::default(),
    )
    .unwrap();
    assert_eq!(
        loaded.items.iter().map(|item| (item.entry.label.as_str(), item.states.len() > 60)).collect::<Vec<_>>(),
        [("normal", true), ("murmur", true)]
    );
}

#[test]
fn labels_go_out_and_come_back_through_the_menus() {
    let home = Home::new();
    home.simulate(Preset::Normal, "a.wav");
    let mut window = annotating(&home, "a.wav");
    let count = window.marks().len();
    window.click_through(&["File", "Export labels", "Praat"]);
    window.give_path(&home.path("a.TextGrid"));
    window.press(Modifiers::COMMAND, Key::A);
    window.key(Key::Delete);
    assert!(window.marks().is_empty() && window.shows("× Artifact"));
    window.click_through(&["File", "Import labels"]);
    window.give_path(&home.path("a.TextGrid"));
    assert!(window.marks().len() == count && window.marks().iter().all(|mark| mark.origin == Origin::Model));
}

#[test]
fn a_failed_save_is_shown_kept_and_retried_and_changed_audio_is_noticed() {
    let home = Home::new();
    let path = home.simulate(Preset::Normal, "in/a.wav");
    let mut window = annotating(&home, "in/a.wav");
    // A folder where the file belongs, and a file where the spare folder belongs.
    std::fs::create_dir(store::beside(&path)).unwrap();
    std::fs::write(window.app().places.spare_labels(), "").unwrap();
    window.click("Normal");
    window.wait_until("the failure shows", |window| window.shows("Not saved"));
    assert!(!window.0.state_mut().may_close());
    window.settle();
    window.click("Cancel");
    std::fs::remove_dir(store::beside(&path)).unwrap();
    window.wait_until("the retry has worked", |window| window.shows("Labels saved"));
    drop(window);

    home.simulate(Preset::S3, "in/a.wav");
    let window = annotating(&home, "in/a.wav");
    assert!(window.shows("The audio has changed") && window.app().document().unwrap().label == Some(Class::Normal));
}

#[test]
fn blind_mode_keeps_marks_that_were_signed_off() {
    let home = Home::new();
    home.simulate(Preset::Normal, "a.wav");
    let mut window = annotating(&home, "a.wav");
    let proposed = window.marks();
    window.key(Key::Enter);
    window.click("Blind");
    window.key(Key::Enter);
    assert_eq!(window.app().document().unwrap().marks(), proposed);
}

#[test]
fn a_selection_that_starts_at_a_mark_s_edge_leaves_the_mark_alone() {
    let home = Home::new();
    home.simulate(Preset::Normal, "a.wav");
    let mut window = annotating(&home, "a.wav");
    let proposed = window.marks();
    let s1 = first(&window, Kind::S1, 1.0).time;
    for (from_s, to_s) in [(s1.start_s, s1.start_s + 0.4), (s1.end_s, s1.end_s + 0.6), (s1.start_s, s1.start_s - 0.8)] {
        window.drag("Waveform", from_s, to_s);
        let selection = window.recording().viewport.selection.unwrap();
        let errors_s = [selection.start_s - from_s.min(to_s), selection.end_s - from_s.max(to_s)];
        assert!(errors_s.iter().all(|error_s| error_s.abs() < 0.01), "{selection:?}");
        assert_eq!(window.marks(), proposed);
    }
    assert_eq!(window.app().document().unwrap().status, Status::New);
}
