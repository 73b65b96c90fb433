//! The bar at the foot of the Review tab: the decision for the recording, or for the whole exam.

use eframe::egui::{Button, TextEdit, Ui};

use crate::{
    app::{
        App,
        action::{Action, Actions, ReviewAction},
        command::Command,
        state::{exam::ExamEdit, purpose::Purpose},
        view::widgets,
    },
    case::{Case, exam::Exam},
    heart::{Class, own_class},
    labels::{author::Author, details::Detail, document::Document},
};

/// What the note leaves for the controls after it.
const REPORT_BUTTON_WIDTH: f32 = 76.0;
const REVIEWER_WIDTH: f32 = 110.0;

/// Gives the new decision if one was made, which is `None` if the old one was taken back.
fn agree_or_override(ui: &mut Ui, model_class: Class, decided: Option<Class>) -> Option<Option<Class>> {
    let agrees = decided == Some(model_class);
    let mut made = None;
    let tip = format!("Decide as the model does: {}", model_class.decision_title().to_lowercase());
    if ui.add(Button::new("Agree").selected(agrees)).on_hover_text(tip).clicked() {
        made = Some(if agrees { None } else { Some(model_class) });
    }
    let others = widgets::or_none(Class::ALL.into_iter().filter(|&class| class != model_class));
    let name = |class: &Option<Class>| match class {
        Some(class) => format!("Override: {}", class.decision_title().to_lowercase()),
        None => "Override…".into(),
    };
    let width = if widgets::is_narrow(ui) { 100.0 } else { 150.0 };
    let overridden = if agrees { None } else { decided };
    widgets::choice(ui, "Override", width, &overridden, others, name).or(made)
}

/// How the note and the reviewer's name share the rest of the bar.
struct NoteLayout {
    note_width: f32,
    has_room_for_name: bool,
}

impl NoteLayout {
    fn in_rest_of(ui: &Ui) -> Self {
        const LEAST_NOTE_WIDTH: f32 = 130.0;
        let room = ui.available_width() - REPORT_BUTTON_WIDTH;
        let beside_name = room - REVIEWER_WIDTH - ui.spacing().item_spacing.x;
        let has_room_for_name = beside_name >= LEAST_NOTE_WIDTH;
        Self { note_width: if has_room_for_name { beside_name } else { room }, has_room_for_name }
    }
}

fn note_field(text: &mut String, width: f32) -> TextEdit<'_> {
    TextEdit::singleline(text).hint_text("Note for the report").desired_width(width)
}

fn reviewer(app: &App, ui: &mut Ui, out: &mut Actions) {
    widgets::with_settings(app, out, |settings| {
        ui.add(TextEdit::singleline(&mut settings.reviewer).hint_text("Your name").desired_width(REVIEWER_WIDTH))
            .accessible_name("Reviewer's name")
            .on_hover_text("It is saved with your decisions, and printed above the line to sign.");
    });
}

/// A name that was left in the Annotate tab hides all that was entered without it, so it shows here too.
fn caption(app: &App, words: &str, ui: &mut Ui) {
    let Author::Named(_) = app.author() else {
        ui.label(widgets::strong(words));
        return;
    };
    let name = own_class::brief(&app.settings.annotator);
    ui.label(widgets::strong(format!("Decide as {name}")).color(ui.visuals().warn_fg_color))
        .on_hover_text("This annotator's labels are open. To see those without a name, clear it in the Annotate tab.");
}

pub fn of_recording(app: &App, case: &Case, document: &Document, ui: &mut Ui, out: &mut Actions) {
    let decided = document.decision.as_ref().map(|decision| decision.class);
    ui.horizontal(|ui| {
        caption(app, "Your decision", ui);
        if let Some(class) = agree_or_override(ui, case.analysis().verdict.class(), decided) {
            out.push(Action::Review(ReviewAction::Decide(class)));
        }
        let layout = NoteLayout::in_rest_of(ui);
        widgets::text_detail(
            ui,
            out,
            "Reviewer's note",
            &document.reviewer_note,
            |text| note_field(text, layout.note_width),
            Detail::ReviewerNote,
        );
        if layout.has_room_for_name {
            reviewer(app, ui, out);
        }
        widgets::button(app, ui, out, Command::Ask(Purpose::Report), "Report…");
    });
}

/// The exam's decision, unless it agreed with a result that has changed since: that is no agreement with this one.
fn standing_decision(exam: &Exam) -> Option<Class> {
    let (class, record) = exam.decided()?;
    let was_agreement = record.model_class == Some(class);
    if was_agreement && exam.result().title != record.model_result { None } else { Some(class) }
}

/// Without an exam, which is still being read, the bar keeps its place but does nothing.
pub fn of_exam(app: &App, exam: Option<&Exam>, ui: &mut Ui, out: &mut Actions) {
    let decided = exam.and_then(standing_decision);
    let note = exam.and_then(Exam::record).map_or("", |record| &record.note);
    let overall = exam.and_then(Exam::overall);
    ui.add_enabled_ui(overall.is_some(), |ui| {
        ui.horizontal(|ui| {
            caption(app, "Your decision for the whole exam", ui);
            if let Some(class) = agree_or_override(ui, overall.unwrap_or(Class::Normal), decided) {
                out.push(Action::Exam(ExamEdit::Decide(class)));
            }
            let layout = NoteLayout::in_rest_of(ui);
            let (_, edited) =
                widgets::text_field(ui, out, "Note on the exam", note, |text| note_field(text, layout.note_width));
            if let Some(note) = edited {
                out.push(Action::Exam(ExamEdit::Note(note)));
            }
            if layout.has_room_for_name {
                reviewer(app, ui, out);
            }
            widgets::button(app, ui, out, Command::Ask(Purpose::ExamReport), "Report…");
        });
    });
}
