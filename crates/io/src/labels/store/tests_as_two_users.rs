//! Two Unix users, each with a group of their own and a strict umask, work in one folder.

use std::{
    env,
    os::unix::{
        fs::{MetadataExt, PermissionsExt, chown},
        process::CommandExt,
    },
    process::Command,
};

use super::*;
use crate::{labels::team::Annotators, support};

/// The test runs itself as each user, and then finds the recording in the first, and who is at work in the second.
const RECORDING_VARIABLE: &str = "AUSCULT_TEST_RECORDING";
const NAME_VARIABLE: &str = "AUSCULT_TEST_NAME";
const TEAM: u32 = 60_000;
const USERS: [(&str, u32); 2] = [("first", 60_001), ("second", 60_002)];

/// Saves labels under `name`, and adds to the agreed ones and to those without a name. There is no spare folder to go to.
fn work_as(name: &str, recording: &Path) {
    for author in [Author::named(name), Author::Agreed, Author::Unnamed] {
        let Opened { mut document, mut store, notices, .. } = Store::open_at(Address::new(recording, &author, None));
        document.note += name;
        assert_eq!((notices, store.save(&document).unwrap()), (Vec::new(), None));
    }
    assert!(files::lock_folder(recording.parent().unwrap()).unwrap().is_some());
    let opinions = Annotators::new(Path::new("no spare folder")).opinions(recording);
    assert!(opinions.iter().all(|opinion| opinion.labels.notices.is_empty()));
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
}

#[test]
fn a_second_user_joins_the_team() {
    if let (Some(recording), Ok(name)) = (env::var_os(RECORDING_VARIABLE), env::var(NAME_VARIABLE)) {
        return work_as(&name, recording.as_ref());
    }
    if !support::is_root() {
        return;
    }
    // The build's own folder may be closed to others.
    let place = tempfile::tempdir().unwrap();
    set_mode(place.path(), 0o755);
    let program = place.path().join("tests");
    fs::copy(env::current_exe().unwrap(), &program).unwrap();
    for (mode, is_for_the_team) in [(0o777, false), (0o2770, true), (0o770, true)] {
        let folder = place.path().join(format!("{mode:o}"));
        let recording = folder.join("a.wav");
        fs::create_dir(&folder).unwrap();
        fs::write(&recording, "").unwrap();
        chown(&folder, None, Some(TEAM)).unwrap();
        set_mode(&folder, mode);
        set_mode(&recording, 0o644);
        for (name, id) in USERS {
            let mut shell = Command::new("sh");
            shell.args(["-c", "umask 077; exec \"$0\" a_second_user_joins_the_team"]).arg(&program);
            shell.env(RECORDING_VARIABLE, &recording).env(NAME_VARIABLE, name).current_dir(place.path());
            let ran = shell.uid(id).gid(if is_for_the_team { TEAM } else { id }).output().unwrap();
            assert!(ran.status.success(), "{mode:o}, {name}: {}", String::from_utf8_lossy(&ran.stdout));
        }
        let opinions = Annotators::new(place.path()).opinions(&recording);
        let notes: Vec<&str> = opinions.iter().map(|opinion| opinion.labels.document.note.as_str()).collect();
        assert_eq!(notes, ["firstsecond", "first", "second", "firstsecond"], "{mode:o}");
        assert_eq!(beside(&recording).metadata().unwrap().mode() & 0o007 == 0, is_for_the_team, "{mode:o}");
    }
}
