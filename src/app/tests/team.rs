//! Several people in one folder: the project, their own labels, agreement, and labels that must not go astray.

use std::fs;

use super::*;
use crate::{
    heart::Class,
    labels::{
        author::Author,
        document::{Document, Status},
        store::{self, Address, Store},
    },
    training::dataset,
};

const PROJECT: &str = include_str!("../../../tests/stored/project-1.toml");

/// The folder `in`, with this many recordings that all differ.
fn folder_of(count: usize) -> Home {
    let home = Home::new();
    let presets = [Preset::Normal, Preset::SystolicMurmur, Preset::S3, Preset::S4, Preset::Irregular, Preset::Click];
    for (number, preset) in (1..=count).zip(presets) {
        home.simulate(preset, &format!("in/telltale{number}.wav"));
    }
    home
}

pub fn annotating_as(name: &str, home: &Path, folder: PathBuf) -> Window {
    let mut window = Window::start(home, vec![folder]);
    window.click("Annotate");
    window.type_into("Annotator's name", name);
    window.key(Key::Enter);
    window
}

impl Home {
    /// On a computer of their own.
    fn annotator(&self, name: &str) -> Window {
        annotating_as(name, &self.path(&format!(".desk of {name}")), self.path("in"))
    }

    fn saved(&self, name: &str, author: &Author) -> Document {
        Store::open_at(Address::new(&self.path(name), author, None)).document
    }

    fn classes(&self, folder: &str) -> (Vec<String>, String) {
        let listing = dataset::list(&[self.path(folder)], &self.path(".spare")).unwrap();
        (listing.entries.into_iter().map(|entry| entry.label).collect(), listing.notes.join(" "))
    }
}

impl Window {
    fn document(&self) -> &Document {
        self.app().document().unwrap()
    }

    fn label_each(&mut self, labels: &[&str]) {
        for label in labels {
            self.click(label);
            self.key(Key::Enter);
        }
    }

    fn open_name(&self) -> String {
        crate::files::name_of(self.recording().path())
    }
}

#[test]
fn a_projects_labels_and_keys_reach_the_exports_and_training() {
    let home = folder_of(2);
    fs::write(home.path("auscult-project.toml"), PROJECT.replace("always = true", "always = false")).unwrap();
    let mut window = home.annotator("");
    assert!(window.shows("Listen to all of it first.") && !window.shows("Extrasystole"));
    assert!(window.shows("the key \"R\" of \"Crying\" is in use"));
    window.key(Key::A);
    window.click("Crying");
    window.press(Modifiers::ALT, Key::T);
    window.press(Modifiers::ALT, Key::T);
    window.press(Modifiers::ALT | Modifiers::SHIFT, Key::G);
    window.key(Key::W);
    let document = window.document();
    assert_eq!((document.label, &document.regions[0].text[..]), (Some(Class::Murmur), "wheeze"));
    assert_eq!([&document.systolic_murmur.timing, &document.diastolic_murmur.grade], ["Mid-systolic", "I/IV"]);
    window.key(Key::Enter);
    window.key(Key::A);
    window.key(Key::A);
    window.press(Modifiers::ALT, Key::Num1);
    assert_eq!((window.document().label, window.document().labels.len()), (Some(Class::Normal), 0));

    window.click_through(&["File", "as a table"]);
    window.give_path(&home.path("all.csv"));
    assert!(fs::read_to_string(home.path("all.csv")).unwrap().contains(",Aortic stenosis; Crying,"));
    window.click_through(&["File", "as a data set"]);
    window.give_path(&home.path("set"));
    drop(window);
    for folder in ["in", "set"] {
        assert_eq!(home.classes(folder).0, ["Aortic stenosis + Crying", "normal"]);
    }
}

#[test]
fn a_new_project_file_is_the_default_and_a_broken_one_stops_the_labelling() {
    let home = folder_of(1);
    let mut window = home.annotator("");
    window.click_through(&["Project", "Start a project file"]);
    assert_eq!(window.app().team.project.file, Some(home.path("in/auscult-project.toml")));
    window.click("Normal");
    window.press(Modifiers::ALT, Key::Num3);
    assert_eq!(window.document().label_names(), ["extra_sound"]);
    window.click("Dismiss");

    for (text, cause) in [
        ("version = 2\nnew = 1", "it is from a newer Auscult"),
        ("\nlabels = [{ name = \"a\", colour = \"red\" }]", "line 2: "),
    ] {
        fs::write(home.path("in/auscult-project.toml"), text).unwrap();
        window.0.event(eframe::egui::Event::WindowFocused(true));
        window.settle();
        assert!(window.shows(&format!("auscult-project.toml cannot be used: {cause}")), "{cause}");
        assert!(window.app().visible().is_empty() && !window.shows("Artifact") && !window.shows("telltale"));
    }
}

#[test]
fn a_blind_project_hides_the_names_and_gives_each_annotator_an_order() {
    let home = folder_of(6);
    fs::write(home.path("in/auscult-project.toml"), PROJECT).unwrap();
    let order_of = |name: &str| {
        let mut window = home.annotator(name);
        window.key(Key::Enter);
        assert!(window.shows("Recording ") && !window.shows("telltale") && window.app().visible().is_empty());
        assert!(!window.app().is_enabled(crate::app::command::Command::Blind));
        window.app().library.listed.clone()
    };
    let orders = ["A", "B", "C", "D"].map(order_of);
    assert!(orders.iter().any(|order| *order != orders[0]) && orders.iter().any(|order| !order.is_sorted()));
    assert_eq!(order_of("a"), orders[0]);
    fs::rename(home.path("in"), home.path("moved")).unwrap();
    let mut elsewhere = annotating_as("A", &home.path("desk"), home.path("moved"));
    assert_eq!(elsewhere.app().library.listed, orders[0]);
    elsewhere.click("Over the list…");
    assert!(elsewhere.shows("Show the others' labels?") && !elsewhere.shows("Among"));
    elsewhere.click("Show them");
    assert!(elsewhere.shows("Among") && !elsewhere.shows("telltale"));
    fs::rename(home.path("moved"), home.path("in")).unwrap();
    let signatures =
        (1..=6).filter_map(|number| home.saved(&format!("in/telltale{number}.wav"), &Author::named("B")).annotator);
    let signatures: Vec<_> = signatures.collect();
    assert!(signatures.len() == 1 && signatures[0].was_blind && signatures[0].name == "B");
    assert!(signatures[0].time.parse::<jiff::Timestamp>().is_ok());
}

#[test]
fn annotators_work_apart_and_a_reviewer_settles_what_differs() {
    let home = folder_of(3);
    home.annotator("Ann").label_each(&["Normal", "Murmur", "Normal"]);
    home.annotator("Bo").label_each(&["Normal", "Murmur", "Extra sound"]);
    let mut third = home.annotator("Cy");
    assert!(*third.document() == Document::default() && third.shows("0 done") && !third.shows("Bo"));
    third.key(Key::ArrowRight);
    third.key(Key::Delete);
    third.label_each(&["Normal", "Murmur", "Extra sound"]);
    drop(third);
    assert!(!home.saved("in/telltale1.wav", &Author::named("cy")).annotator.unwrap().was_blind);
    let (classes, notes) = home.classes("in");
    assert!(classes == ["normal", "murmur"] && notes.contains("1 recording on which the annotators differ"), "{notes}");

    let mut reviewer = home.annotator("Reviewer");
    reviewer.click_through(&["Project", "Agreement over the list"]);
    for words in [
        "Among Ann, Bo, Cy.",
        // 7/9 of the pairs agree, and 29/81 would by chance.
        "0.65 over 3 recordings",
        "0.50; 2 of 3 labels are the same",
        "Confusion table: Ann down, Bo across",
        "They differ on 2 recordings",
        "Ann: normal, Bo: extra sound, Cy: extra sound",
        "1 sound unmatched",
    ] {
        assert!(reviewer.shows(words), "{words}");
    }
    reviewer.click("Review the differences");
    assert!(reviewer.shows("2 of 3") && reviewer.open_name() == "telltale1.wav");
    reviewer.click("Take the version of Ann");
    reviewer.click("Compare with Cy");
    assert!(reviewer.shows("Cy: S1/S2 F1"));
    reviewer.key(Key::Enter);
    reviewer.click("Take the version of Bo");
    reviewer.key(Key::Enter);
    reviewer.click_through(&["File", "Export the list's labels", "Praat"]);
    reviewer.give_path(&home.path("grids"));
    assert!((1..=3).all(|number| home.path(&format!("grids/telltale{number}.TextGrid")).exists()));
    reviewer.click_through(&["File", "as a table"]);
    reviewer.give_path(&home.path("team.csv"));
    let table = std::fs::read_to_string(home.path("team.csv")).unwrap();
    let last_cells: Vec<_> = table.lines().filter_map(|row| row.rsplit(',').next()).collect();
    assert_eq!(last_cells, ["agreed", "true", "false", "true"]);
    assert!(!reviewer.shows("only your own labels"));
    reviewer.click("Finish");
    assert!(reviewer.shows("3 recordings") && *reviewer.document() == Document::default());
    reviewer.click_through(&["File", "as a table"]);
    reviewer.give_path(&home.path("own.csv"));
    assert!(reviewer.shows("only your own labels"));
    reviewer.click("Review");
    assert!(reviewer.shows("Decide as Reviewer"));

    assert_eq!(home.classes("in").0, ["normal", "murmur", "extra_sound"]);
    assert_eq!(home.saved("in/telltale3.wav", &Author::Agreed).annotator.unwrap().name, "Reviewer");
    assert_eq!(home.saved("in/telltale3.wav", &Author::named("Ann")).label, Some(Class::Normal));
}

#[test]
fn a_data_set_within_the_recordings_folder_is_pointed_out() {
    let home = folder_of(1);
    let mut window = home.annotator("");
    window.label_each(&["Normal"]);
    window.click_through(&["File", "as a data set"]);
    window.give_path(&home.path("in/set"));
    assert!(window.shows("move it out, or its copies will be listed too"));
}

#[test]
fn a_flag_and_a_missing_label_reach_the_reviewer() {
    let home = folder_of(3);
    home.annotator("Ann").label_each(&["Normal"; 3]);
    let mut second = home.annotator("Bo");
    second.key(Key::Enter);
    second.press(Modifiers::SHIFT, Key::Enter);
    second.label_each(&["Normal"]);
    second.click("Over the list…");
    assert!(
        second.shows("They differ on 2") && second.shows("Ann: normal, Bo: no label") && second.shows("Bo flagged it")
    );
    assert_eq!(home.classes("in").0, ["normal"]);
}

#[test]
fn undo_takes_back_enter_and_a_data_set_leaves_out_what_is_unfinished() {
    let home = folder_of(4);
    let mut window = home.annotator("");
    window.label_each(&["Normal"]);
    window.key(Key::Enter);
    assert!(window.shows("telltale2.wav is done without a label") && window.shows("No label"));
    window.click("Murmur");
    for (name, status, label) in [
        ("telltale3.wav", Status::New, None),
        ("telltale2.wav", Status::New, None),
        ("telltale1.wav", Status::InProgress, Some(Class::Normal)),
    ] {
        window.press(Modifiers::COMMAND, Key::Z);
        assert_eq!((&window.open_name()[..], window.document().status, window.document().label), (name, status, label));
    }
    window.key(Key::Enter);
    window.key(Key::Enter);
    window.click("Murmur");
    window.press(Modifiers::SHIFT, Key::Enter);

    let waveform = window.0.get_by_label("Waveform panel").rect();
    window.click_through(&["File", "as a data set"]);
    window.give_path(&home.path("set"));
    assert!(window.shows("Left out 1 recording flagged for a second look; 2 recordings with no label."));
    window.click_through(&["File", "as a data set"]);
    window.give_path(&home.path("set"));
    assert!(window.shows("is not empty") && !window.shows("Left out"));
    assert_eq!(window.0.get_by_label("Waveform panel").rect(), waveform);
    window.click("Read all 2");
    assert!(window.shows("Left out"));
    drop(window);
    assert_eq!(home.classes("set").0, ["normal"]);
    assert!(home.classes("in").1.contains("Left out 1 recording flagged"));
}

#[test]
fn everyones_labels_are_relinked_after_a_rename_and_a_move() {
    let home = folder_of(2);
    home.annotator("").label_each(&["Normal", "Murmur"]);
    home.annotator("Ann").label_each(&["Artifact"]);
    fs::create_dir(home.path("out")).unwrap();
    fs::rename(home.path("in/telltale1.wav"), home.path("out/moved.wav")).unwrap();
    fs::rename(home.path("in/telltale2.wav"), home.path("in/renamed.wav")).unwrap();
    for (folder, label) in [("out", Class::Normal), ("in", Class::Murmur)] {
        let mut window = home.start(&[folder]);
        assert!(window.shows("which was renamed or moved") && window.document().label.is_none());
        window.click("Relink");
        assert!(window.document().label == Some(label) && !window.shows("Labels were found"));
    }
    assert_eq!(home.saved("out/moved.wav", &Author::named("Ann")).label, Some(Class::Artifact));
    assert!(!store::beside(&home.path("in/telltale1.wav")).exists());
}

#[test]
fn a_conflict_outlasts_a_renamed_folder_and_ends_with_a_choice() {
    let home = folder_of(1);
    let [mut first, mut second] = ["first", "second"].map(|desk| annotating_as("", &home.path(desk), home.path("in")));
    first.click("Normal");
    first.wait_until("it is saved", |window| window.shows("Labels saved"));
    second.click("Murmur");
    second.wait_until("the conflict shows", |window| window.shows("These labels are in conflict"));
    drop([first, second]);

    fs::rename(home.path("in"), home.path("renamed")).unwrap();
    let mut window = home.start(&["renamed"]);
    assert!(window.shows(" Conflict"));
    window.click("Choose…");
    assert!(window.shows("Version 1, on screen") && window.shows("murmur") && window.shows("normal"));
    window.click("Keep version 2");
    assert!(window.document().label == Some(Class::Normal) && !window.shows("onflict"));
    assert_eq!(Store::open(&home.path("renamed/telltale1.wav"), None).versions.len(), 1);
    let copies: Vec<_> = fs::read_dir(home.path(".auscult/labels/not chosen")).unwrap().flatten().collect();
    assert!(fs::read_to_string(copies[0].path()).unwrap().contains("murmur"));
}

#[test]
fn blind_codes_differ_where_paths_end_alike_and_recent_files_show_no_name() {
    let home = Home::new();
    let paths =
        ["in/north/p1/telltale.wav", "in/south/p1/telltale.wav"].map(|name| home.simulate(Preset::Normal, name));
    let mut window = home.start(&["in", "in/north/p1/telltale.wav"]);
    window.0.state_mut().settings.blind = true;
    window.0.state_mut().settings.hides_names = true;
    window.click_through(&["File", "Recent"]);
    assert!(window.shows("Folder ") && !window.shows("telltale"));
    assert_ne!(window.app().name_of(&paths[0]), window.app().name_of(&paths[1]));
}

#[test]
fn an_export_spares_a_manifest_and_sets_earlier_labels_aside() {
    let home = folder_of(1);
    fs::write(home.path("manifest.csv"), "file,label\n").unwrap();
    fs::write(home.path("marks.csv"), "start,end,label\n1,2,rub\n").unwrap();
    let mut window = home.annotator("A");
    for (name, said) in [("manifest.csv", "is a data set's manifest, and is not"), ("marks.csv", "was set aside as")] {
        window.click_through(&["File", "Export labels", "CSV"]);
        window.give_path(&home.path(name));
        window.click("Replace");
        assert!(window.shows(said), "{name}");
    }
    assert_eq!(fs::read_to_string(home.path("manifest.csv")).unwrap(), "file,label\n");
    assert!(fs::read_to_string(home.path("marks.csv.1.bak")).unwrap().contains("rub"));
}
