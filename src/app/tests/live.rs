//! The sound server is chosen by the environment, so these run themselves again as a child that has one.

use std::process::{Child, Command};

use super::{
    support::{Controls, Microphone},
    *,
};
use crate::{
    app::state::player::{Sound, Track},
    dsp::pyramid::Pyramid,
    heart::{Interval, simulate::Recipe},
    labels::document::{Kind, Origin},
};

const CHILD_HOME: &str = "AUSCULT_TEST_HOME";

/// In the child, gives its window.
pub(super) fn child_window() -> Option<Window> {
    std::env::var_os(CHILD_HOME).map(|home| Window::start(home.as_ref(), Vec::new()))
}

fn start_child(home: &Home) -> Option<(Child, Microphone)> {
    save_simulated(
        &home.path("source.wav"),
        &Recipe { seconds: 180.0, ..Preset::SystolicMurmur.recipe() }.render(FILE_RATE).samples,
        FILE_RATE,
    )
    .unwrap();
    let microphone = Microphone::hearing(&home.path("source.wav"))?;
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args(["--exact", std::thread::current().name().unwrap(), "--nocapture"])
        .env(CHILD_HOME, home.0.path())
        .stdout(std::process::Stdio::null());
    Some((microphone.attach(&mut command).spawn().unwrap(), microphone))
}

pub(super) fn pass_in_child() {
    let home = Home::new();
    if let Some((mut child, _microphone)) = start_child(&home) {
        assert!(child.wait().unwrap().success());
    }
}

/// The live view never goes quiet, so this does not wait for it to.
fn tap(window: &mut Window, label: &str) {
    window.0.get_all_by_label(label).last().unwrap().click_accesskit();
    window.0.run_steps(3);
}

fn record_for(window: &mut Window, seconds: f64) {
    window.wait_until("the take has grown", |window| {
        window.app().recorder.frame().and_then(|frame| frame.take_s).is_some_and(|take_s| take_s > seconds)
    });
}

#[test]
fn monitoring_recording_playing_and_tapping() {
    let Some(mut window) = child_window() else { return pass_in_child() };
    tap(&mut window, "Monitor");
    window.wait_until("beats are being counted", |window| window.shows("Listening…") && window.shows(" clear beats"));
    assert!(!window.shows("murmur"));
    window.wait_until("the murmur shows live", |window| {
        window.shows("Systolic murmur: ") && window.shows("Monitoring") && window.shows(" bpm")
    });
    assert!(!window.app().recordings_folder().exists());
    tap(&mut window, "● Record");
    record_for(&mut window, 4.0);
    tap(&mut window, "■  Stop   ");
    window.wait_until("the take opens", |window| {
        window.app().recording().is_some() && window.shows("Why, over the recording")
    });
    assert!(window.shows("Systolic murmur: "));

    window.click("Annotate");
    window.key(Key::Space);
    window.wait_until("the playhead has moved", |window| window.recording().viewport.cursor_s > 1.0);
    window.key(Key::Num1);
    assert!(
        window
            .marks()
            .iter()
            .any(|mark| mark.kind == Kind::S1 && mark.origin == Origin::Person && mark.time.start_s > 0.7)
    );
    window.wait_until("playback ends", |window| !window.app().player.is_playing());
    assert!(window.app().notices.warnings.is_empty() && window.recording().viewport.cursor_s == 0.0);
}

#[test]
fn the_virtual_patient_plays_on_through_a_change_and_can_be_tapped_to() {
    let Some(mut window) = child_window() else { return pass_in_child() };
    let position_s = |window: &Window| window.app().player.position_s(Track::Learn);
    window.click("Learn");
    window.key(Key::Space);
    window.wait_until("it plays", |window| position_s(window) > Some(2.0));
    for change in ["Bell", "S1 alone", "Aortic stenosis"] {
        window.click(change);
        assert!(position_s(&window).is_some(), "{change}");
    }
    assert!(window.app().learn.learner.beats_heard > 1.0);
    window.click("Practice");
    assert_eq!(position_s(&window), None);
    window.click("Start");
    window.wait_until("the case plays", |window| position_s(window).is_some());
    for _ in 0..8 {
        window.key(Key::J);
    }
    assert!(window.shows(" of 8 taps were on ") && window.shows("Marked beat"));
    window.click("Review");
    assert!(!window.app().player.is_playing() && window.app().notices.warnings.is_empty());
}

#[test]
fn a_guided_exam_with_a_skip_and_a_retake() {
    let Some(mut window) = child_window() else { return pass_in_child() };
    window.click_through(&["Input", "Guided exam"]);
    window.type_into("Name or number of the visit", "O'Neil a:b");
    tap(&mut window, "Start");
    for (before, button) in [(None, "Record 15 s"), (Some("Skip"), "Record 15 s"), (Some("AV"), "Retake")] {
        window.wait_until("the guide is ready", |window| {
            // The last frame can still hold the length of the take before.
            let is_between_takes = window.app().recorder.frame().is_some_and(|frame| frame.take_s.is_none());
            window.shows("Finish exam") && !window.app().recorder.is_recording() && is_between_takes
        });
        if let Some(label) = before {
            tap(&mut window, label);
        }
        tap(&mut window, button);
        record_for(&mut window, 4.0);
        tap(&mut window, "Stop early");
    }
    window.wait_until("the last take is in", |window| !window.app().recorder.is_recording());
    window.click("Finish exam");
    for words in
        ["O-Neil a-b_AV_2.wav", "Patient O'Neil a:b", "Not recorded: PV, MV", "Systolic murmur: clear at AV, TV."]
    {
        assert!(window.shows(words), "{words}");
    }
    assert!(window.app().document().unwrap().recorded_on.parse::<jiff::civil::Date>().is_ok());
}

#[test]
fn a_take_cut_off_by_a_kill_is_offered_at_the_next_start() {
    if let Some(mut window) = child_window() {
        tap(&mut window, "● Record");
        record_for(&mut window, 4.0);
        std::fs::write(window.app().places.data.join("four seconds recorded"), "").unwrap();
        return record_for(&mut window, 100.0);
    }
    let home = Home::new();
    let Some((mut child, _microphone)) = start_child(&home) else { return };
    support::wait_until("the child has recorded", || home.path(".auscult/four seconds recorded").exists());
    assert!(!home.start(&[]).shows("cut off"), "a running take is not offered");
    child.kill().unwrap();
    child.wait().unwrap();
    let mut window = home.start(&[]);
    window.click("Open it");
    assert!(window.recording().case.time().end_s > 3.0 && window.shows("Systolic murmur: "));
}

/// In the child, changes the server that its parent started.
fn server() -> Controls {
    Controls(std::env::var_os("XDG_RUNTIME_DIR").unwrap().into())
}

fn is_warned(window: &Window, words: &str) -> bool {
    window.app().notices.warnings.iter().any(|notice| notice.text.contains(words))
}

#[test]
fn an_unplugged_input_ends_the_take_and_the_monitoring_and_no_other_stands_in() {
    let Some(mut window) = child_window() else { return pass_in_child() };
    let hears_stethoscope =
        |window: &Window| window.app().recorder.frame().is_some_and(|frame| frame.source.starts_with("Stethoscope"));
    server().plug_in("laptop", "Laptop microphone", "speaker");
    let stethoscope = server().plug_in("steth", "Stethoscope", "chest");
    server().control("set-default-source|steth");
    tap(&mut window, "● Record");
    record_for(&mut window, 1.0);
    assert!(hears_stethoscope(&window));
    server().unplug(&stethoscope);
    window
        .wait_until("the take opens", |window| window.app().recording().is_some() && !window.app().recorder.is_live());
    assert!(is_warned(&window, "\"Stethoscope\" stopped") && window.recording().case.time().end_s > 1.0);

    let stethoscope = server().plug_in("steth", "Stethoscope", "chest");
    window.click_through(&["Input", "Look for inputs again"]);
    window
        .wait_until("it is listed", |window| window.app().recorder.input_caption(Some("Stethoscope")) == "Stethoscope");
    window.click("Sound input");
    window.click("Stethoscope");
    assert_eq!(window.app().settings.input.as_deref(), Some("Stethoscope"));
    tap(&mut window, "Monitor");
    window.wait_until("it listens", hears_stethoscope);
    server().unplug(&stethoscope);
    window.wait_until("monitoring ends", |window| !window.app().recorder.is_live());

    tap(&mut window, "● Record");
    window.wait_until("it refuses", |window| is_warned(window, "\"Stethoscope\" is not connected"));
    assert!(!window.app().recorder.is_live());
    window.wait_until("the list says so", |window| {
        window.app().recorder.input_caption(Some("Stethoscope")) == "Missing: Stethoscope"
    });
}

#[test]
fn an_unplugged_output_stops_playback_though_another_exists() {
    let Some(mut window) = child_window() else { return pass_in_child() };
    let headphones = server().control("load-module|module-null-sink|sink_name=headphones|norewinds=1");
    server().control("set-default-sink|headphones");
    let signal = std::sync::Arc::new(Pyramid::new(vec![0.1; 40_000]));
    let sound = Sound { track: Track::Lab, signal, amplitude: 1.0, time: Interval { start_s: 0.0, end_s: 10.0 } };
    let player = &mut window.0.state_mut().player;
    player.is_looping = true;
    player.play(sound, 0.0);
    window.wait_until("it plays", |window| window.app().player.position_s(Track::Lab) > Some(0.5));
    server().unplug(&headphones);
    window.wait_until("playback ends", |window| !window.app().player.is_playing());
    assert!(is_warned(&window, "output stopped; it may have been unplugged"));
}

#[test]
fn an_output_that_lists_truehd_and_dts_hd_plays() {
    let Some(mut window) = child_window() else { return pass_in_child() };
    server().control(
        "load-module|module-null-sink|sink_name=hdmi|norewinds=1|formats=\"pcm;truehd-iec61937;dtshd-iec61937\"",
    );
    server().control("set-default-sink|hdmi");
    assert!(server().control("list|sinks").contains("truehd"));
    let signal = std::sync::Arc::new(Pyramid::new(vec![0.1; 40_000]));
    let sound = Sound { track: Track::Lab, signal, amplitude: 1.0, time: Interval { start_s: 0.0, end_s: 10.0 } };
    let player = &mut window.0.state_mut().player;
    player.is_looping = true;
    player.play(sound, 0.0);
    window.wait_until("it plays or fails", |window| {
        window.app().player.position_s(Track::Lab) > Some(0.5) || !window.app().notices.warnings.is_empty()
    });
    assert!(window.app().notices.warnings.is_empty());
}
