//! Whatever happens to the files, nobody's labels are lost.

use super::*;

/// A folder for the audio and a place for the spare folder, both temporary.
struct Folders(tempfile::TempDir);

impl Folders {
    fn new() -> Self {
        let folders = Self(tempfile::tempdir().unwrap());
        fs::create_dir(folders.0.path().join("audio")).unwrap();
        folders
    }

    fn recording(&self) -> PathBuf {
        self.0.path().join("audio/a.wav")
    }

    fn open(&self) -> Opened {
        Store::open(&self.recording(), Some(&self.0.path().join("spare")))
    }
}

fn noted(note: &str) -> Document {
    Document { note: note.into(), ..Document::default() }
}

#[test]
fn a_file_that_is_foreign_damaged_or_newer_is_never_overwritten() {
    let newer = json::write(&noted("theirs")).replace("\"version\": 1", "\"version\": 99");
    for (theirs, before_opening) in [(json::write(&noted("theirs")), false), ("{ broken".into(), true), (newer, true)] {
        let folders = Folders::new();
        let mut store = folders.open().store;
        assert_eq!(store.save(&noted("first")).unwrap(), None);
        fs::write(beside(&folders.recording()), &theirs).unwrap();
        if before_opening {
            let opened = folders.open();
            assert!(opened.notices[0].contains("cannot be used"));
            store = opened.store;
        }
        assert!(store.save(&noted("mine")).unwrap().unwrap().contains("left as it is"));
        assert_eq!(store.save(&noted("mine, later")).unwrap(), None);
        assert_eq!(fs::read_to_string(beside(&folders.recording())).unwrap(), theirs);
        assert_eq!(folders.open().document.note, "mine, later");
    }
}

#[test]
fn an_unwritable_folder_falls_back_and_a_failed_save_can_be_retried() {
    let folders = Folders::new();
    let mut store = folders.open().store;
    // Permissions do not stop root, but a missing folder and a file in the way stop everyone.
    fs::remove_dir(folders.0.path().join("audio")).unwrap();
    fs::write(folders.0.path().join("spare"), "").unwrap();
    assert!(store.save(&noted("kept")).unwrap_err().to_string().contains("cannot be written"));
    fs::remove_file(folders.0.path().join("spare")).unwrap();
    assert!(store.save(&noted("kept")).unwrap().unwrap().contains("Your labels are kept in"));
    assert_eq!(folders.open().document.note, "kept");
}

#[test]
fn deleting_an_older_spare_does_not_hide_the_current_one() {
    let folders = Folders::new();
    fs::create_dir(beside(&folders.recording())).unwrap();
    let mut first = folders.open().store;
    let mut second = folders.open().store;
    first.save(&noted("older")).unwrap();
    second.save(&noted("current")).unwrap();
    fs::remove_file(first.file().unwrap()).unwrap();
    assert_eq!(folders.open().document.note, "current");
}

#[cfg(unix)]
#[test]
fn a_read_only_folder_is_left_alone_even_by_root() {
    use std::os::unix::fs::PermissionsExt;
    let folders = Folders::new();
    fs::set_permissions(folders.0.path().join("audio"), fs::Permissions::from_mode(0o555)).unwrap();
    assert!(folders.open().store.save(&noted("kept")).unwrap().unwrap().contains("permission denied"));
    assert!(!beside(&folders.recording()).exists() && folders.open().document.note == "kept");
}

#[test]
fn changed_audio_is_noticed() {
    let folders = Folders::new();
    fs::write(folders.recording(), "one").unwrap();
    let document = Document { audio: identify(&folders.recording(), 3.0).ok(), ..Document::default() };
    assert_eq!(mismatch(&document, &identify(&folders.recording(), 3.0).unwrap()), None);
    fs::write(folders.recording(), "two").unwrap();
    assert!(mismatch(&document, &identify(&folders.recording(), 3.0).unwrap()).is_some());
}

/// Runs itself as a child that saves without pause, and kills that.
#[test]
fn a_kill_during_saves_leaves_a_whole_file() {
    const CHILD: &str = "AUSCULT_TEST_SAVE_FOR_EVER";
    const LENGTH: usize = 400_000;
    if let Some(recording) = std::env::var_os(CHILD) {
        let mut store = Store::open(recording.as_ref(), None).store;
        for letter in ["a", "b"].iter().cycle().take(20_000) {
            store.save(&noted(&letter.repeat(LENGTH))).unwrap();
        }
        return;
    }
    let folders = Folders::new();
    let modified = || fs::metadata(beside(&folders.recording())).and_then(|file| file.modified()).ok();
    for round in 0..15 {
        let before = modified();
        let mut command = std::process::Command::new(std::env::current_exe().unwrap());
        command.arg("a_kill_during_saves").env(CHILD, folders.recording()).stdout(std::process::Stdio::null());
        let mut child = command.spawn().unwrap();
        while modified() == before {
            assert!(child.try_wait().unwrap().is_none(), "the child stopped by itself");
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        std::thread::sleep(std::time::Duration::from_micros(round * 700));
        child.kill().unwrap();
        child.wait().unwrap();
        let opened = folders.open();
        assert_eq!((opened.document.note.len(), opened.notices), (LENGTH, Vec::new()));
    }
}

#[test]
fn labels_come_home_once_the_folder_can_be_written_again() {
    let folders = Folders::new();
    let mut store = folders.open().store;
    store.save(&noted("before")).unwrap();
    let [audio, unplugged] = ["audio", "unplugged"].map(|name| folders.0.path().join(name));
    fs::rename(&audio, &unplugged).unwrap();
    assert!(store.save(&noted("meanwhile")).unwrap().is_some() && !audio.exists());
    let spare = store.file().unwrap().to_owned();
    fs::rename(&unplugged, &audio).unwrap();

    let opened = folders.open();
    assert!(!opened.has_conflict() && opened.document.note == "meanwhile");
    assert!(opened.brought_home().notices.is_empty() && !spare.exists());
    assert_eq!(store.save(&noted("after")).unwrap(), None);
    assert_eq!(fs::read_to_string(beside(&folders.recording())).unwrap(), json::write(&noted("after")));
}

#[test]
fn a_spare_of_format_1_is_found_after_its_folder_is_renamed_and_is_in_conflict() {
    let folders = Folders::new();
    fs::write(folders.recording(), "sound").unwrap();
    let labelled = |note| Document { audio: identify(&folders.recording(), 3.0).ok(), ..noted(note) };
    let spare_folder = folders.0.path().join("spare");
    fs::create_dir(&spare_folder).unwrap();
    fs::write(spare_folder.join("a.wav-0badf00d-1.auscult.json"), json::write(&labelled("mine"))).unwrap();
    folders.open().store.save(&labelled("theirs")).unwrap();

    let links = strays::find(&[folders.recording()], &[], &spare_folder, &mut strays::Checksums::default());
    links[0].make(&spare_folder).unwrap();
    let mut notes: Vec<String> = folders.open().versions.into_iter().map(|version| version.document.note).collect();
    notes.sort();
    assert_eq!(notes, ["mine", "theirs"]);
    assert!(strays::find(&[folders.recording()], &[], &spare_folder, &mut strays::Checksums::default()).is_empty());
}

#[test]
fn of_two_first_saves_at_the_same_instant_neither_is_lost() {
    for _ in 0..40 {
        let folders = Folders::new();
        let start = std::sync::Barrier::new(2);
        std::thread::scope(|scope| {
            for note in ["one", "other"] {
                let mut store = folders.open().store;
                let start = &start;
                scope.spawn(move || {
                    start.wait();
                    store.save(&noted(note)).unwrap();
                });
            }
        });
        assert_eq!(folders.open().versions.len(), 2);
    }
}

#[test]
fn a_version_that_changed_after_it_was_shown_survives_the_choice() {
    let folders = Folders::new();
    let [mut first, mut second] = [(); 2].map(|()| folders.open().store);
    first.save(&noted("first")).unwrap();
    second.save(&noted("second")).unwrap();
    let shown = folders.open();
    first.save(&noted("first, later")).unwrap();
    Store::keep(shown.store.address, &shown.versions, 0).unwrap();
    let mut notes: Vec<String> = folders.open().versions.into_iter().map(|version| version.document.note).collect();
    notes.sort();
    assert_eq!(notes, ["first, later", "second"]);
}

#[test]
fn a_synchronising_services_copy_is_a_conflict_and_is_kept_when_that_ends() {
    let folders = Folders::new();
    folders.open().store.save(&noted("here")).unwrap();
    let copy = folders.recording().with_file_name("a.wav.auscult (Lab PC's conflicted copy 2026-03-01).json");
    fs::write(&copy, json::write(&noted("there"))).unwrap();
    let Opened { versions, store, .. } = folders.open();
    let there = versions.iter().position(|version| version.document.note == "there").unwrap();
    assert_eq!(versions.len(), 2);

    Store::keep(store.address, &versions, 1 - there).unwrap();
    let opened = folders.open();
    assert!(!opened.has_conflict() && opened.document.note == "here");
    assert!(fs::read_to_string(copy.with_added_extension("1.bak")).unwrap().contains("there"));
}

#[test]
fn labels_warn_when_the_same_file_is_now_read_at_another_length() {
    let audio = |duration_s: f64| crate::labels::document::AudioIdentity { duration_s, checksum: "0badf00d".into() };
    let labelled = Document { audio: Some(audio(7.0)), ..Document::default() };
    assert!(mismatch(&labelled, &audio(8.0)).unwrap().contains("now read as 8.00 s"));
    assert_eq!(mismatch(&labelled, &audio(7.001)), None);
}
