//! Names and paths that trouble one system or another.

use super::*;
use crate::{app::state::dialogs::Dialog, labels::store};

fn note(window: &mut Window, text: &str) {
    window.click("Annotate");
    window.type_into("Note", text);
}

#[test]
fn labels_are_saved_beside_a_recording_with_a_long_cyrillic_path() {
    let home = Home::new();
    let name = format!("{}/Иванов И. И.wav", ["Записи тонов сердца, отделение 3"; 9].join("/"));
    let path = home.simulate(Preset::Normal, &name);
    for text in ["шум", "без шума"] {
        note(&mut home.start(&[&name]), text);
        assert!(std::fs::read_to_string(store::beside(&path)).unwrap().contains(text));
    }
}

#[test]
fn any_patient_gives_a_report_a_name_that_windows_takes() {
    let home = Home::new();
    home.simulate(Preset::Normal, "in/p7-apex.wav");
    let mut window = home.start(&["in"]);
    window.click("Exam");
    for (patient, name) in [
        ("a:b", "a-b exam.pdf"),
        ("12/03 \"B\"?", "12-03 -B-- exam.pdf"),
        ("CON", "CON exam.pdf"),
        ("Con. J", "_Con. J exam.pdf"),
        ("lpt1.b", "_lpt1.b exam.pdf"),
        ("O'Brien, É.", "O'Brien, É. exam.pdf"),
    ] {
        window.type_into("Patient", patient);
        window.click("Report…");
        let Some(Dialog::Browser(browser)) = &window.app().dialogs.open else { panic!("no dialog for {patient}") };
        assert_eq!(browser.typed, name);
        window.click("Save");
        assert!(home.path("in").join(name).is_file(), "{name}");
    }
}

#[cfg(windows)]
#[test]
fn labels_stay_beside_the_recording_while_a_scanner_holds_them_for_a_moment() {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARE_ONLY_READING: u32 = 1;

    let home = Home::new();
    let path = home.simulate(Preset::Normal, "a.wav");
    let labels = store::beside(&path);
    note(&mut home.start(&["a.wav"]), "first");
    let mut window = home.start(&["a.wav"]);
    let held = std::fs::File::options().read(true).share_mode(SHARE_ONLY_READING).open(&labels).unwrap();
    assert!(std::fs::remove_file(&labels).is_err());
    note(&mut window, "second");
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let is_temporary = |entry: std::fs::DirEntry| crate::files::extension_of(&entry.path()) == "tmp";
            support::wait_until("the save has begun", || home.0.path().read_dir().unwrap().flatten().any(is_temporary));
            std::thread::sleep(std::time::Duration::from_millis(100));
            drop(held);
        });
        drop(window);
    });
    assert!(std::fs::read_to_string(labels).unwrap().contains("second"));
}
