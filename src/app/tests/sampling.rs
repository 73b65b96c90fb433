use super::*;
use crate::{labels::document::Kind, text};

impl Window {
    fn enter_rate(&mut self, rate: &str) {
        self.0.get_by_role_and_label(Role::TextInput, "Sample rate").type_text(rate);
        self.settle();
        self.key(Key::Enter);
    }
}

#[test]
fn a_missing_rate_is_asked_for_remembered_and_corrected() {
    let home = Home::new();
    let samples = Preset::SystolicMurmur.recipe().render(2000).samples;
    let counts: String = samples.iter().map(|sample| format!("{:.0}\n", 512.0 + 500.0 * sample)).collect();
    std::fs::create_dir(home.path("rig")).unwrap();
    std::fs::write(home.path("rig/a.txt"), &counts).unwrap();
    std::fs::write(home.path("rig/notes.txt"), "Taken on the bench.\n").unwrap();

    let mut window = home.start(&["rig"]);
    assert!(window.shows("a.txt holds numbers") && window.shows("Left out 1 file"));
    window.enter_rate("20");
    assert!(window.shows("Give a rate from 200") && window.app().recording().is_none());
    window.0.get_by_role_and_label(Role::TextInput, "Sample rate").focus();
    window.press(Modifiers::COMMAND, Key::A);
    window.enter_rate("2000");
    assert!(window.shows("Systolic murmur"));
    let length_s = window.recording().time().end_s;
    window.click("Annotate");
    window.drag("Waveform", 1.0, 2.0);
    window.key(Key::N);
    drop(window);

    let mut window = home.start(&["rig/a.txt"]);
    assert_eq!(window.recording().time().end_s, length_s);
    window.click_through(&["View", "Sample rate"]);
    window.enter_rate("2.5 kHz");
    assert!((window.recording().time().end_s - 0.8 * length_s).abs() < 0.001);
    let noise = window.marks().into_iter().find(|mark| mark.kind == Kind::Noise).unwrap();
    assert!((noise.time.centre() - 0.8 * 1.5).abs() < 0.05);
    assert!(window.shows("Re-segmented") && window.shows("Systolic murmur"));
    assert_eq!(text::read(&home.path("rig/a.txt")).unwrap(), counts);
}

#[test]
fn a_table_that_can_be_read_in_two_ways_shows_its_rows_and_asks() {
    let home = Home::new();
    let samples = Preset::SystolicMurmur.recipe().render(2000).samples;
    let rows: String = samples.iter().map(|sample| format!("1,{:.0}\n", 500.0 + 300.0 * sample)).collect();
    std::fs::write(home.path("a.csv"), &rows).unwrap();
    let channels = |window: &Window| window.recording().source().recording.info.channels();

    let mut window = home.start(&["a.csv"]);
    assert!(window.shows("a.csv starts with these rows") && window.shows(rows.lines().nth(3).unwrap()));
    window.click_through(&["Two numbers"]);
    window.enter_rate("2000");
    assert!(channels(&window) == 2 && window.shows("Systolic murmur"));
    drop(window);

    let mut window = home.start(&["a.csv"]);
    assert_eq!(channels(&window), 2);
    window.click_through(&["View", "Sample rate", "Change the decimal mark", "One number"]);
    assert_eq!(channels(&window), 1);

    std::fs::write(home.path("marks.csv"), "start_ms;end_ms;label\n1,200;1,900;rub\n").unwrap();
    window.click_through(&["File", "Import labels"]);
    window.give_path(&home.path("marks.csv"));
    window.click("1.2 s: decimals follow a point");
    assert_eq!(window.app().document().unwrap().regions[0].time, crate::heart::Interval::new(1.2, 1.9));
}

#[test]
fn a_rigs_markers_are_regions_until_a_person_removes_them_and_its_channels_have_names() {
    let home = Home::new();
    let mut block = "Interval=\t0.0005 s\nChannelTitle=\tStethoscope\tPulse\nRange=\t10 mV\t2 V\n".to_owned();
    for (row, sample) in Preset::Normal.recipe().render(2000).samples[..9000].iter().enumerate() {
        block += &format!(
            "{}\t{}{}\n",
            10.0 * sample,
            (row as f32 / 300.0).sin(),
            if row == 2000 { "\t#* Inhale" } else { "" }
        );
    }
    std::fs::write(home.path("a.txt"), block.repeat(2)).unwrap();
    let regions = |window: &Window| -> Vec<(f64, String)> {
        window
            .app()
            .document()
            .unwrap()
            .regions
            .iter()
            .map(|region| (region.time.start_s, region.text.clone()))
            .collect()
    };

    let mut window = home.start(&["a.txt"]);
    assert_eq!(regions(&window), [(1.0, "Inhale".into()), (4.5, "Block 2".into()), (5.5, "Inhale".into())]);
    assert!(window.shows("named Pulse (V)"));
    let info = &window.recording().source().recording.info;
    let sound = &info.rig_channels[0];
    assert!((info.rms[0] * sound.full_scale / sound.deviation - 1.0).abs() < 0.01 && sound.full_scale > 5.0);
    window.click("Channel 1 of 2");
    assert!(window.shows("Channel 1, Stethoscope (mV)"));
    drop(window);
    assert!(!home.path("a.txt.auscult.json").exists(), "looking saves nothing");

    let mut window = home.start(&["a.txt"]);
    let audio = window.recording().source().identity.clone();
    let labels = window.0.state_mut().labels.of_mut(&home.path("a.txt")).unwrap();
    labels.change(None, &audio, None, |document| document.regions.clear());
    drop(window);
    assert_eq!(regions(&home.start(&["a.txt"])), []);
}
