use super::*;
use crate::{
    app::{
        action::Action,
        command::{Command, Tab},
        settings::Theme,
        state::review::Page,
    },
    heart::{
        review::listening::Filter,
        simulate::{Cycle, Rhythm},
    },
};

#[test]
fn an_example_shows_its_finding_and_a_clicked_segment_its_reasons() {
    let home = Home::new();
    let mut window = home.start(&[]);
    assert!(window.shows("Open a recording") && window.shows("Not a medical device"));
    window.click("Try a simulated example");
    for words in [
        "▲ Systolic murmur",
        "Why, over the recording",
        "Systolic murmur: ",
        "Waveform panel",
        "Envelope panel",
        "Spectrogram panel",
        "Power spectral density",
        "Simulated s3.wav, S3",
    ] {
        assert!(window.shows(words), "{words}");
    }
    window.drag("Segments", 4.0, 4.0);
    assert!(window.shows("Why, 3.0 to 6.0 s") && window.shows(" dB louder than diastole"));
    window.key(Key::Period);
    assert!(window.shows("Why, 6.0 to 9.0 s") && window.recording().viewport.view.contains(8.9));
    // As on X11, which never reports the title that was set.
    window.0.input_mut().viewports.entry(eframe::egui::ViewportId::ROOT).or_default().title = Some(String::new());
    assert!(window.0.run() <= 2, "an idle window asks for no repaints");
}

#[test]
fn a_real_murmur_opens_with_its_reference_and_as_an_exam() {
    let Some(path) = support::shared("data/circor/9979_MV.flac") else { return };
    let home = Home::new();
    let mut window = Window::start(home.0.path(), vec![path]);
    assert!(
        window.shows("Systolic murmur: ")
            && window.app().annotation().unwrap().comparison().unwrap().tally.f1().unwrap() > 0.95
    );
    window.click("Exam");
    assert_eq!(window.app().exam().unwrap().demographics(), "child, female");
    assert!(window.shows("Patient 9979") && window.shows("Systolic murmur: clear at AV, PV, TV, MV"));
}

#[test]
fn selecting_zooming_and_exporting_a_selection() {
    let home = Home::new();
    home.simulate(Preset::Normal, "a.wav");
    let mut window = home.start(&["a.wav"]);
    window.drag("Waveform", 1.0, 3.0);
    assert!(window.shows("PSD (dB) of the selection"));
    window.key(Key::Z);
    assert!((window.recording().viewport.view.length() - 2.2).abs() < 0.05);
    window.press(Modifiers::COMMAND, Key::E);
    window.give_path(&home.path("part"));
    assert!((crate::audio::inspect(&home.path("part.wav")).unwrap().duration_s() - 2.0).abs() < 0.03);
    window.click_through(&["File", "Save a picture", "Spectrogram…"]);
    window.give_path(&home.path("slide.png"));
    assert_eq!(image::open(home.path("slide.png")).unwrap().width(), 1920);
    window.key(Key::Num0);
    assert_eq!(window.recording().viewport.view.length(), 15.0);
}

#[test]
fn a_folder_fills_the_list_and_a_bad_file_says_why() {
    let home = Home::new();
    home.simulate(Preset::Normal, "in/1.wav");
    home.simulate(Preset::SystolicMurmur, "in/2.wav");
    std::fs::write(home.path("in/3.wav"), "").unwrap();
    let mut window = home.start(&[]);
    window.click("Folder");
    window.give_path(&home.path("in"));
    assert!(
        window.shows("1.wav, Normal")
            && window.shows("2.wav, Systolic murmur")
            && window.shows("3.wav, Cannot be read")
    );
    window.key(Key::ArrowDown);
    window.key(Key::ArrowDown);
    assert!(window.shows("3.wav cannot be opened: the file is empty."));
    window.click_through(&["Filter by finding", "Murmur"]);
    assert!(window.shows("1 of 3"));
}

#[test]
fn cached_results_are_dropped_when_the_file_or_the_model_changes() {
    let home = Home::new();
    home.simulate(Preset::Normal, "in/1.wav");
    home.simulate(Preset::Normal, "in/2.wav");
    assert!(home.start(&["in"]).shows("2.wav, Normal"));
    home.simulate(Preset::SystolicMurmur, "in/2.wav");
    let mut window = home.start(&["in"]);
    assert!(window.shows("2.wav, Systolic murmur"));
    window.click_through(&["Model", "PhysioNet 2016"]);
    assert!(!window.shows("2.wav, Systolic murmur") && window.shows("may recognise the stethoscope instead"));
}

#[test]
fn the_typical_beat_and_the_comparison() {
    let home = Home::new();
    home.simulate(Preset::SystolicMurmur, "in/a.wav");
    home.simulate(Preset::Normal, "in/b.wav");
    let mut window = home.start(&["in"]);
    window.click("Typical beat");
    assert!(window.shows("Envelope of the typical beat") && window.shows("% of systole") && window.shows("(rough)"));
    window.click("Compare");
    window.click_through(&["Choose B"]);
    window.click("b.wav");
    window.key(Key::S);
    assert!(window.shows("► B  b.wav") && window.shows("Waveform panel of B"));
}

#[test]
fn settings_are_remembered_and_a_damaged_or_newer_file_is_kept() {
    let home = Home::new();
    let file = home.path(".auscult/settings.json");
    let mut window = home.start(&[]);
    window.click_through(&["Filter: ", "Bell"]);
    window.click_through(&["View", "Theme", "Light"]);
    drop(window);
    let settings = home.start(&[]).app().settings.clone();
    assert_eq!((settings.listening.filter, settings.theme), (Filter::Bell, Theme::Light));

    std::fs::write(&file, "{ damaged").unwrap();
    assert!(home.start(&[]).shows("set aside"));
    assert_eq!(std::fs::read_to_string(home.path(".auscult/settings.damaged-1.json")).unwrap(), "{ damaged");
    std::fs::write(&file, r#"{"version": 2}"#).unwrap();
    let mut window = home.start(&[]);
    window.click_through(&["Filter: ", "Bell"]);
    assert!(window.shows("newer Auscult"));
    drop(window);
    assert_eq!(std::fs::read_to_string(&file).unwrap(), r#"{"version": 2}"#);
}

#[test]
fn help_opens() {
    let home = Home::new();
    let mut window = home.start(&[]);
    window.key(Key::F1);
    assert!(window.shows("Swap S1 and S2"));
    window.click("Close");
    window.click_through(&["Help", "About"]);
    assert!(window.shows("CirCor DigiScope"));
}

#[test]
fn dialogs_fit_the_smallest_window() {
    let home = Home::new();
    let mut window = home.start(&[]);
    let screen = eframe::egui::Rect::from_min_size(Pos2::ZERO, crate::app::launch::SMALLEST_WINDOW.into());
    window.0.set_size(screen.size());
    for (path, button) in [(["Help", "Keys"], "Close"), (["Help", "About"], "Close"), (["File", "Open rec"], "Cancel")]
    {
        window.click_through(&path);
        assert!(screen.contains_rect(window.0.get_by_label(button).rect()), "{path:?}");
        window.click(button);
    }
}

#[test]
fn the_model_can_change_while_a_segment_is_explained() {
    let home = Home::new();
    home.simulate(Preset::SystolicMurmur, "a.wav");
    let mut window = home.start(&["a.wav"]);
    window.drag("Segments", 4.0, 4.0);
    window.click_through(&["Model", "PhysioNet 2016"]);
    window.drag("Segments", 1.0, 1.0);
    assert!(window.shows("Why, 0.0 to 3.0 s") && !window.shows("Systolic murmur: "));
    assert!(window.app().notices.warnings.is_empty());
}

#[test]
fn a_recording_opens_although_its_chosen_channel_is_gone() {
    let home = Home::new();
    let path = home.simulate(Preset::Normal, "a.wav");
    let document = crate::labels::document::Document { channel: Some(2), ..Default::default() };
    crate::labels::store::Store::open(&path, None).store.save(&document).unwrap();
    let window = home.start(&["a.wav"]);
    assert!(window.shows("Waveform panel") && window.shows("The labels name channel 2"));
}

#[test]
fn every_page_survives_any_zoom() {
    let home = Home::new();
    home.simulate(Preset::PrematureBeats, "1_AV.wav");
    let mut window = home.start(&["1_AV.wav"]);
    for zoom in [1.5, 2.0, 3.0, 5.0] {
        window.0.ctx.set_zoom_factor(zoom);
        for page in Page::ALL {
            window.0.state_mut().apply(Action::Command(Command::Page(page)));
            window.settle();
        }
        for tab in [Tab::Annotate, Tab::Lab] {
            window.0.state_mut().tab = tab;
            window.settle();
        }
        assert!(window.app().notices.warnings.is_empty(), "at {zoom}");
    }
}

#[test]
fn every_finding_is_listed_and_a_click_gives_its_own_reasons() {
    let home = Home::new();
    home.simulate(Preset::MurmurAndS4, "in/1_AV.wav");
    home.simulate(Preset::Irregular, "in/1_MV.wav");
    let mut window = home.start(&["in"]);
    assert!(window.shows("1_AV.wav, Systolic murmur, S4") && window.shows("1_MV.wav, Irregular rhythm"));
    assert!(window.shows("Systolic murmur: ") && !window.shows("S4: "));
    window.click("◆ S4");
    assert!(window.shows("S4: ") && !window.shows("Systolic murmur: "));
    window.drag("Segments", 4.0, 4.0);
    assert!(window.shows("Why, 3.0 to 6.0 s") && window.shows("S4: "));
    window.click("Systolic murmur");
    assert!(window.shows("Systolic murmur: "));

    window.click("Exam");
    assert!(window.shows("Systolic murmur: clear at AV. Irregular rhythm: clear at MV. S4: clear at AV."));
    window.click_through(&["Filter by finding", "Extra sound"]);
    assert!(window.shows("1 of 2") && window.shows("1_AV.wav, "));
}

#[test]
fn a_normal_heart_says_what_was_listened_for_and_a_filtered_one_is_not_judged() {
    let home = Home::new();
    home.simulate(Preset::TeachingLoop, "a.wav");
    let mut recipe = Preset::Filtered.recipe();
    recipe.murmurs.clear();
    save_simulated(&home.path("b.wav"), &recipe.render(FILE_RATE).samples, FILE_RATE).unwrap();
    let mut window = home.start(&["a.wav", "b.wav"]);
    assert!(window.shows("○ Normal") && window.shows("Nothing unusual was heard. Listened for: systolic murmur"));
    window.key(Key::ArrowDown);
    assert!(window.shows("× Not judged") && window.shows("The murmur band is missing"));
    assert!(window.shows(" bpm  ·  signal: filtered"));
    assert!(!window.shows("Nothing unusual"));
}

#[test]
fn clicking_a_finding_scrolls_to_where_it_was_heard() {
    let home = Home::new();
    let mut recipe = Preset::SystolicMurmur.recipe();
    let mut cycles = vec![Cycle { stretch: 1.0, ends_early: false }; 40];
    cycles[14] = Cycle { stretch: 0.65, ends_early: true };
    cycles[15].stretch = 1.35;
    recipe.rhythm = Rhythm::Recorded(cycles);
    let clip = recipe.render(FILE_RATE);
    save_simulated(&home.path("a.wav"), &clip.samples, FILE_RATE).unwrap();
    let mut window = home.start(&["a.wav"]);
    assert!(!window.recording().viewport.view.contains(clip.premature_s[0]));
    window.click("■ Premature beats");
    assert!(window.recording().viewport.view.contains(clip.premature_s[0]) && window.shows("Premature beats: "));
}

#[test]
fn a_recording_opens_where_its_finding_was_heard() {
    let home = Home::new();
    let [normal, murmur] = [Preset::Normal, Preset::SystolicMurmur]
        .map(|preset| crate::heart::simulate::Recipe { seconds: 30.0, ..preset.recipe() }.render(FILE_RATE).samples);
    save_simulated(&home.path("a.wav"), &[normal, murmur].concat(), FILE_RATE).unwrap();
    let window = home.start(&["a.wav"]);
    assert!(window.shows("▲ Systolic murmur") && window.recording().viewport.view.start_s >= 27.0);
}

#[test]
fn the_list_shows_what_is_abnormal_and_what_is_left_to_review() {
    let home = Home::new();
    home.simulate(Preset::Normal, "in/a.wav");
    home.simulate(Preset::SystolicMurmur, "in/b.wav");
    home.simulate(Preset::S3, "in/c.wav");
    home.simulate(Preset::Noise, "in/d.wav");
    let mut window = home.start(&["in"]);
    window.click("Agree");
    window.click_through(&["Filter by status", "To review"]);
    assert!(window.shows("3 of 4") && !window.shows("a.wav, "));
    window.click_through(&["Filter by finding", "Abnormal"]);
    assert!(window.shows("2 of 4") && window.shows("b.wav, ") && window.shows("c.wav, "));
    window.type_into("Find by name", "c.");
    window.key(Key::Enter);
    assert!(window.app().chosen.is(&home.path("in/c.wav")));
    window.click_through(&["Filter by status", "Reviewed"]);
    assert!(window.shows("No recording fits these filters."));
}

#[test]
fn a_saved_picture_gives_the_length_of_the_selection() {
    let home = Home::new();
    home.simulate(Preset::Normal, "a.wav");
    let mut window = home.start(&["a.wav"]);
    window.drag("Waveform", 1.0, 1.5);
    let length_ms = 1000.0 * window.recording().viewport.selection.unwrap().length();
    window.click_through(&["File", "Save a picture", "Waveform…"]);
    window.give_path(&home.path("measured.pdf"));
    if let Some(text) = support::pdf_text(&home.path("measured.pdf")) {
        assert!(text.contains(&format!("{length_ms:.0} ms")), "{text}");
    }
}
