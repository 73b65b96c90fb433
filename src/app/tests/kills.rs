//! Windows in several processes edit one recording at once, and are killed at random moments.

use std::{
    io::{BufRead, BufReader},
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use super::*;
use crate::{
    app::{action::Action, state::editor::Edit},
    labels::{author::Author, details::Detail, team::Annotators},
};

const CHILD: &str = "AUSCULT_TEST_EDITOR";
const MOST_LOST: Duration = Duration::from_secs(2);
const EDITED: &str = "edited at ";

/// Once told to, writes its own clock into the note for ever, and says so each time.
fn edit_for_ever(desk: &Path) {
    let name = crate::files::name_of(desk);
    let mut window = super::team::annotating_as(&name[..1], desk, desk.with_file_name("a.wav"));
    println!("\nready");
    std::io::stdin().read_line(&mut String::new()).unwrap();
    let started = Instant::now();
    while started.elapsed() < Duration::from_secs(120) {
        let now_ms = started.elapsed().as_millis();
        window.0.state_mut().apply(Action::Edit(Edit::Detail(Detail::Note(format!("{name} {now_ms}")))));
        println!("{EDITED}{now_ms}");
        window.0.step();
        std::thread::sleep(Duration::from_millis(40));
    }
}

#[test]
fn a_kill_loses_only_the_last_moment_and_nobody_elses_work() {
    if let Some(desk) = std::env::var_os(CHILD) {
        return edit_for_ever(desk.as_ref());
    }
    let home = Home::new();
    let recording = home.simulate(Preset::Normal, "a.wav");
    // The first letter is the annotator's name, so two of them write the same file.
    let desks = ["A first", "A second", "B"];
    let mut children = desks.map(|desk| {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["--exact", std::thread::current().name().unwrap(), "--nocapture"]).env(CHILD, home.path(desk));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
        (child, lines)
    });
    for (_, lines) in &mut children {
        assert!(lines.any(|line| line == "ready"));
    }
    for (child, _) in &mut children {
        drop(child.stdin.take());
    }

    let mut rng = fastrand::Rng::with_seed(18);
    let mut last_edits_ms = Vec::new();
    for (child, lines) in children.iter_mut() {
        let until_ms = last_edits_ms.last().unwrap_or(&MOST_LOST.as_millis()) + rng.u128(300..900);
        let mut edits_ms = lines.filter_map(|line| line.strip_prefix(EDITED)?.parse::<u128>().ok());
        let reached_ms = edits_ms.find(|&time_ms| time_ms > until_ms).unwrap();
        child.kill().unwrap();
        child.wait().unwrap();
        last_edits_ms.push(edits_ms.last().unwrap_or(reached_ms));
    }

    let opinions = Annotators::new(&home.path("no spares")).opinions(&recording);
    let found: Vec<_> =
        opinions.iter().map(|one| (&one.author, one.labels.versions.len(), one.labels.notices.len())).collect();
    assert_eq!(found, [(&Author::named("A"), 2, 0), (&Author::named("B"), 1, 0)]);
    for (desk, last_edit_ms) in desks.into_iter().zip(last_edits_ms) {
        let mut notes = opinions.iter().flat_map(|one| &one.labels.versions).map(|version| &version.document.note);
        let saved_ms: u128 = notes.find_map(|note| note.strip_prefix(desk)?.trim().parse().ok()).expect(desk);
        assert!(
            last_edit_ms.saturating_sub(saved_ms) <= MOST_LOST.as_millis(),
            "{desk} saved {saved_ms} of {last_edit_ms} ms"
        );
    }
}
