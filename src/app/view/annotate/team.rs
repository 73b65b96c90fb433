//! In the sidebar: who is annotating, the project's instructions, and for a reviewer each annotator's version.

use eframe::egui::{Button, CollapsingHeader, Label, TextEdit, Ui};

use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::Command,
        state::{annotation::Annotation, team::TeamAction},
        view::widgets,
    },
    labels::{document::Document, team::Opinion},
    text::{self, class_name},
};

pub fn annotator(app: &App, ui: &mut Ui, out: &mut Actions) {
    if app.team.is_reviewing {
        let finish = |ui: &mut Ui| {
            widgets::button(app, ui, out, Command::FinishReview, "Finish");
        };
        return widgets::spread(ui, finish, |ui| {
            ui.label(widgets::strong("You are editing the agreed version"));
        });
    }
    ui.horizontal(|ui| {
        ui.label(widgets::strong("Annotator"));
        let mut name = app.team.typed_name.clone();
        let field = TextEdit::singleline(&mut name).char_limit(60).hint_text("In a team: your name, then Enter");
        let response = ui.add(field.desired_width(f32::INFINITY)).accessible_name("Annotator's name");
        if name != app.team.typed_name {
            out.push(Action::Team(TeamAction::TypeName(name)));
        }
        if response.on_hover_text("Each name has its own labels, and sees nobody else's").lost_focus() {
            out.push(Action::Team(TeamAction::UseName));
        }
    });
}

pub fn instructions(app: &App, ui: &mut Ui) {
    let instructions = &app.team.project.instructions;
    if !instructions.is_empty() {
        CollapsingHeader::new("Instructions")
            .default_open(!app.team.is_reviewing)
            .show_unindented(ui, |ui| ui.label(instructions));
    }
}

pub fn versions(app: &App, annotation: &Annotation, ui: &mut Ui, out: &mut Actions) {
    let Some(opinions) = app.team.opinions(annotation.recording.path(), app.places.spare_labels()) else { return };
    if let Some(code) = app.annotators_code_for(annotation.recording.path()) {
        widgets::hint(ui, format!("The annotators know it as {code}."));
    }
    for (index, opinion) in opinions.iter().enumerate() {
        let is_compared = annotation.reference().is_some_and(|reference| reference.name == opinion.name());
        version(index, opinion, is_compared, ui, out);
    }
}

fn version(index: usize, opinion: &Opinion, is_compared: bool, ui: &mut Ui, out: &mut Actions) {
    let name = opinion.name();
    let document = &opinion.labels.document;
    let buttons = |ui: &mut Ui| {
        let take = ui.button("Take").on_hover_text("Start the agreed version from this one");
        if take.accessible_name(format!("Take the version of {name}")).clicked() {
            out.push(Action::Team(TeamAction::StartFrom(index)));
        }
        let compare = ui
            .add_enabled(!document.marks().is_empty(), Button::selectable(is_compared, "Compare"))
            .on_disabled_hover_text("They saved no marks")
            .on_hover_text("Show these marks above yours; D steps through the differences");
        if compare.accessible_name(format!("Compare with {name}")).clicked() {
            out.push(Action::Team(TeamAction::Compare(index)));
        }
    };
    widgets::spread(ui, buttons, |ui| {
        ui.add(Label::new(widgets::strong(format!("{name}: {}", label_words(document)))).truncate());
    });
    let mut facts = vec![document.status.title().to_owned(), mark_words(document)];
    facts.extend(document.annotator.iter().filter(|signature| signature.was_blind).map(|_| "blind".into()));
    facts.extend(opinion.labels.has_conflict().then(|| "the newest of two versions".into()));
    facts.extend([detail_words(document), document.note.clone()].into_iter().filter(|words| !words.is_empty()));
    widgets::hint(ui, facts.join("; "));
}

pub fn label_words(document: &Document) -> String {
    document.label_text().map_or("no label".into(), |labels| class_name(&labels))
}

pub fn mark_words(document: &Document) -> String {
    if document.marks().is_empty() {
        return "no marks saved".into();
    }
    let sounds = document.marks().iter().filter(|mark| mark.kind.is_sound());
    let pinned = sounds.clone().filter(|mark| mark.origin.is_pinned()).count();
    format!("{}, {pinned} pinned", text::count(sounds.count(), "sound"))
}

/// The murmurs' descriptions and the regions.
pub fn detail_words(document: &Document) -> String {
    const MOST_REGIONS: usize = 4;
    let described = [document.systolic_murmur.fields(), document.diastolic_murmur.fields()].concat();
    let mut words: Vec<String> = described.into_iter().filter(|word| !word.is_empty()).cloned().collect();
    let regions = document.regions.iter().take(MOST_REGIONS);
    words.extend(regions.map(|region| format!("{} at {:.1} s", region.text, region.time.start_s)));
    if document.regions.len() > MOST_REGIONS {
        words.push(format!("{} more", document.regions.len() - MOST_REGIONS));
    }
    words.join(", ")
}
