//! The versions of labels that are in conflict, side by side.

use eframe::egui::{Label, RichText, ScrollArea, Ui};

use crate::{
    app::{
        App,
        action::{Action, Actions},
        state::team::{Conflict, TeamAction},
        view::{annotate::team, widgets},
    },
    labels::{agreement, edit, store::Version},
    text,
};

pub const WIDTH: f32 = 760.0;

/// Each thing that is shown of a version, with its name.
fn facts(Version { document, saved, .. }: &Version) -> [(&'static str, String); 7] {
    let saved = saved.and_then(|time| jiff::Zoned::try_from(time).ok());
    let blind = if document.annotator.as_ref().is_some_and(|signature| signature.was_blind) { ", blind" } else { "" };
    let place = [document.patient.as_str(), document.site.map_or("", |site| site.title())];
    [
        ("Saved", saved.map(|time| time.strftime("%Y-%m-%d %H:%M:%S").to_string()).unwrap_or_default()),
        ("Label", team::label_words(document)),
        ("Status", format!("{}{blind}", document.status.title())),
        ("Marks", team::mark_words(document)),
        ("Details", team::detail_words(document)),
        ("Patient", place.join(" ").trim().into()),
        ("Notes", [document.note.as_str(), &document.reviewer_note].join("\n").trim().into()),
    ]
}

pub fn show(app: &App, Conflict { versions, .. }: &Conflict, ui: &mut Ui, out: &mut Actions) {
    /// What the rest of the dialog takes of the window's height.
    const AROUND: f32 = 210.0;
    ui.weak("Choose the one to go on with. A copy of each other is kept in your data folder.");
    let all_facts: Vec<_> = versions.iter().map(facts).collect();
    ScrollArea::vertical().max_height(ui.ctx().content_rect().height() - AROUND).show(ui, |ui| {
        for (row, versions_in_row) in versions.chunks(2).enumerate() {
            ui.separator();
            ui.columns(2, |columns| {
                for (column, version) in versions_in_row.iter().enumerate() {
                    let index = 2 * row + column;
                    show_version(app, index, version, &all_facts, &mut columns[column], out);
                }
            });
        }
    });
    let [first, second] = [0, 1].map(|index| edit::states(versions[index].document.marks()));
    let unmatched = agreement::compare_all(&first, &second).disagreements.len();
    if !first.is_empty() && !second.is_empty() {
        widgets::hint(ui, format!("Between versions 1 and 2, {} unmatched.", text::count(unmatched, "sound")));
    }
}

/// What differs between the versions is in bold.
fn show_version(
    app: &App,
    index: usize,
    version: &Version,
    all_facts: &[[(&'static str, String); 7]],
    ui: &mut Ui,
    out: &mut Actions,
) {
    let is_on_screen = app.document() == Some(&version.document);
    let title = format!("Version {}{}", index + 1, if is_on_screen { ", on screen" } else { "" });
    ui.label(widgets::strong(title)).on_hover_text(app.masked(&version.file.display().to_string()));
    for (place, (name, value)) in all_facts[index].iter().enumerate() {
        if all_facts.iter().all(|facts| facts[place].1.is_empty()) {
            continue;
        }
        let differs = all_facts.iter().any(|facts| facts[place].1 != *value);
        let value = if value.is_empty() { "-" } else { value };
        ui.horizontal_top(|ui| {
            widgets::cell(ui, [56.0, 16.0].into(), |ui| {
                ui.weak(*name);
            });
            ui.add(Label::new(if differs { widgets::strong(value) } else { RichText::new(value) }).wrap());
        });
    }
    ui.horizontal(|ui| {
        if ui.button(format!("Keep version {}", index + 1)).clicked() {
            out.push(Action::Team(TeamAction::Keep(index)));
        }
    });
}
