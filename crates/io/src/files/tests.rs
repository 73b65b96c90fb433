use super::*;

fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> = folder.read_dir().unwrap().map(|entry| name_of(&entry.unwrap().path())).collect();
    names.sort();
    names
}

#[test]
fn a_reader_sees_the_old_contents_or_all_of_the_new() {
    const LENGTH: usize = 200_000;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("labels.json");
    write_atomically(&path, &[0; LENGTH]).unwrap();
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            for byte in 1..=20 {
                write_atomically(&path, &[byte; LENGTH]).unwrap();
            }
        });
        while !writer.is_finished() {
            let seen = fs::read(&path).unwrap();
            assert!(seen.len() == LENGTH && seen[0] == seen[LENGTH - 1]);
            // Windows cannot replace a file while it is open, so the writer needs a turn there.
            if cfg!(windows) {
                std::thread::sleep(std::time::Duration::from_millis(20));
            }
        }
    });
    assert_eq!(fs::read(&path).unwrap(), [20; LENGTH]);
    assert_eq!(names_in(folder.path()), ["labels.json"]);
}

#[test]
fn a_refused_write_names_the_file_and_the_cause_and_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let kept = folder.path().join("kept.csv");
    fs::write(&kept, "old").unwrap();
    let mut permissions = kept.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&kept, permissions).unwrap();
    for (path, cause) in [
        (kept.clone(), "permission denied"),
        (folder.path().to_owned(), "it is a folder, not a file"),
        (folder.path().join("missing/new.csv"), "no such file or folder"),
    ] {
        assert_eq!(
            replace(&path, b"new").unwrap_err().to_string(),
            format!("cannot write {}: {cause}", path.display())
        );
    }
    assert_eq!(fs::read(&kept).unwrap(), b"old");
    assert_eq!(names_in(folder.path()), ["kept.csv"]);
}

#[cfg(unix)]
#[test]
fn a_write_through_a_link_keeps_the_link_and_the_files_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    write_atomically(&link, b"new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&file).unwrap(), b"new");
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn only_an_ordinary_file_within_the_limit_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long");
    let refusal = |path: &Path| cause(&read_limited(path, 1).unwrap_err());
    File::create(&path).unwrap().set_len(BYTES_PER_MB).unwrap();
    assert_eq!(read_limited(&path, 1).unwrap().len(), 1_000_000);
    File::create(&path).unwrap().set_len(BYTES_PER_MB + 1).unwrap();
    assert_eq!(refusal(&path), "the file is larger than the limit of 1 MB");
    assert_eq!(refusal(folder.path()), "it is a folder, not a file");
    if cfg!(unix) {
        assert_eq!(refusal(Path::new("/dev/zero")), "it is not an ordinary file");
    }
}

#[test]
fn a_folders_lock_is_held_until_it_is_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let lock = lock_folder(folder.path()).unwrap();
    let other = File::open(folder.path().join(".auscult-lock")).unwrap();
    assert!(matches!(other.try_lock(), Err(fs::TryLockError::WouldBlock)));
    drop(lock);
    // A process that another test is starting shares the lock for a moment.
    crate::support::wait_until("the lock is free", || other.try_lock().is_ok());
}

#[test]
fn names_are_made_fit_for_every_system() {
    assert_eq!(as_name(" Zoë/../O'Neil "), "Zoë----O-Neil");
    let names = ["a:b?.wav", "nul.wav", "COM1", "COM10.wav", "console.wav"];
    assert_eq!(names.map(allowed_everywhere), ["a-b-.wav", "_nul.wav", "_COM1", "COM10.wav", "console.wav"]);
    let files = ["ward/3/a.wav", "ward/3/old/b.wav", "ward/30/c.wav"].map(Path::new);
    assert_eq!(common_folder(files.into_iter()), Path::new("ward"));
}

#[test]
fn a_recording_is_told_from_a_photograph_and_a_table_by_its_start() {
    for start in [b"RIFF\0\0\0\0WAVE", b"fLaC\0\0\0\0\0\0\0\0", b"\0\0\0\x20ftypM4A "] {
        assert!(starts_as_audio(start));
    }
    for start in [b"RIFF\0\0\0\0WEBP", b"\0\0\0\x20ftypheic", b"time,value\n0"] {
        assert!(!starts_as_audio(start));
    }
}
