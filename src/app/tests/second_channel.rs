//! The row under the waveform, and the times after an ECG's R peaks.

use super::{support::Microphone, *};
use crate::{
    audio,
    dsp::noise,
    heart::simulate::{Recipe, ecg},
    labels::document::Kind,
    saving::save_simulated_channels,
};

const ROW: &str = "SecondChannel panel";

/// A normal heart's sound and its ECG.
fn heart(seconds: f64) -> [Vec<f32>; 2] {
    let clip = Recipe { seconds, ..Recipe::default() }.render(FILE_RATE);
    let ecg = ecg::of_clip(&clip, ecg::Origin::Sinus, &mut noise::stream(1, 2));
    [clip.samples, ecg]
}

fn open(home: &Home, channels: &[&[f32]]) -> Window {
    save_simulated_channels(&home.path("a.wav"), channels, FILE_RATE).unwrap();
    home.start(&["a.wav"])
}

#[test]
fn a_copy_or_silence_gets_no_row() {
    let [sound, _] = heart(4.0);
    let quieter: Vec<f32> = sound.iter().map(|sample| -0.5 * sample).collect();
    let window = open(&Home::new(), &[&sound, &quieter, &vec![0.0; sound.len()]]);
    assert!(window.shows("Waveform panel") && !window.shows(ROW));
}

#[test]
fn the_ecg_is_preferred_and_another_channel_or_none_can_be_chosen() {
    let [sound, ecg] = heart(5.0);
    let slow: Vec<f32> = noise::tone(1.2, sound.len(), FILE_RATE).iter().map(|sample| 0.3 * sample).collect();
    let home = Home::new();
    let mut window = open(&home, &[&sound, &slow, &ecg]);
    assert!(window.shows("Channel 3: ECG"));
    window.click_through(&["View", "Second channel", "Channel 2: a slow wave"]);
    window.key(Key::Escape);
    assert!(window.shows("Channel 2: a slow wave") && !window.shows("Channel 3: ECG"));
    window.click_through(&["View", "Second channel", "Hidden"]);
    assert!(!window.shows(ROW));
}

#[test]
fn the_times_follow_the_cursor_and_the_marks_and_blind_mode_hides_them() {
    let [sound, ecg] = heart(6.0);
    let home = Home::new();
    let mut window = open(&home, &[&sound, &ecg]);
    window.click("Annotate");
    window.key(Key::G);
    let s2 = window.marks().into_iter().find(|mark| mark.kind == Kind::S2 && mark.time.start_s > 2.0).unwrap();
    let r_s = *window.recording().source().r_peaks_s().iter().rfind(|&&r_s| r_s < s2.time.start_s).unwrap();
    window.drag("Waveform", s2.time.start_s, s2.time.start_s - 0.1);
    let moved = window.marks().into_iter().find(|mark| mark.kind == Kind::S2 && mark.time.overlaps(s2.time)).unwrap();
    assert!((s2.time.start_s - moved.time.start_s - 0.1).abs() < 0.01);
    let to_s2_ms = 1000.0 * (moved.time.start_s - r_s);
    window.drag("SecondChannel", r_s + 0.1, r_s + 0.1);
    assert!(window.shows(&format!("Beat at {r_s:.2} s")) && window.shows(&format!("R to S2 = {to_s2_ms:.0} ms")));

    window.click_through(&["File", "Export the beats as CSV"]);
    window.give_path(&home.path("beats.csv"));
    let table = std::fs::read_to_string(home.path("beats.csv")).unwrap();
    let row = table.lines().find(|row| row.rsplit(',').nth(2) == Some(&r_s.to_string())).unwrap();
    assert!((row.rsplit(',').next().unwrap().parse::<f64>().unwrap() - to_s2_ms).abs() < 0.1);

    window.click("Review");
    window.click("Typical beat");
    assert!(window.shows(&format!("The beat at {r_s:.2} s")) && window.shows(&format!("{to_s2_ms:.0} ms")));

    window.click("Annotate");
    window.click("Blind");
    assert!(window.shows("Channel 2: ECG") && !window.shows("R to "));
}

/// The sound server is chosen by the environment, so this runs itself again as a child that has one.
#[test]
fn a_live_ecg_shows_and_the_take_keeps_it() {
    const CHILD_HOME: &str = "AUSCULT_TEST_HOME";
    let Some(folder) = std::env::var_os(CHILD_HOME) else {
        let home = Home::new();
        let [sound, ecg] = heart(60.0);
        save_simulated_channels(&home.path("source.wav"), &[&ecg, &sound], FILE_RATE).unwrap();
        let Some(microphone) = Microphone::hearing(&home.path("source.wav")) else { return };
        let mut child = std::process::Command::new(std::env::current_exe().unwrap());
        child.args(["--exact", std::thread::current().name().unwrap()]).env(CHILD_HOME, home.0.path());
        let output = microphone.attach(&mut child).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
        return;
    };
    let mut window = Window::start(folder.as_ref(), Vec::new());
    window.0.get_by_label("● Record").click_accesskit();
    window.wait_until("the ECG is timed", |window| window.shows("Channel 1: ECG. Mean R to S1"));
    window.0.key_press_modifiers(Modifiers::COMMAND, Key::R);
    window.wait_until("the take opens", |window| window.app().recording().is_some());
    assert_eq!(audio::inspect(window.recording().path()).unwrap().channels(), 2);
    assert_eq!(window.recording().source().ecg().unwrap().channel.index, 0);
}
