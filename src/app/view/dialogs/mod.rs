//! The dialogs that open over the window.

mod agreement;
mod browser;
mod conflict;
mod help;

use eframe::egui::{self, Id, Modal, TextEdit, Ui};

use super::{decimal_mark, findings::measurements, widgets};
use crate::app::{
    App,
    action::{Action, Actions},
    state::{
        dialogs::{Dialog, DialogAction},
        live::Guide,
        team::Conflict,
    },
};
use crate::files;

const USUAL_WIDTH: f32 = 540.0;

/// The button beside Cancel. A dialog without one has only Close.
struct MainButton {
    caption: &'static str,
    is_enabled: bool,
    action: DialogAction,
}

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    let Some(dialog) = &app.dialogs.open else { return };
    let id = Id::unique(("dialog", std::mem::discriminant(dialog)));
    let frame = egui::Frame::popup(ui.style()).inner_margin(14);
    let title = title(app, dialog);
    let area = Modal::default_area(id).accessible_name(&title);
    let modal = Modal::new(id).area(area).frame(frame).show(ui.ctx(), |ui| {
        ui.set_width(width(ui, dialog));
        ui.heading(title);
        let main_button = contents(app, dialog, ui, out);
        ui.add_space(6.0);
        widgets::spread(ui, |ui| buttons(main_button, ui, out), |_| {});
    });
    if modal.should_close() {
        out.push(Action::Dialog(DialogAction::Close));
    }
}

fn title(app: &App, dialog: &Dialog) -> String {
    match dialog {
        Dialog::Browser(browser) => browser.purpose.title(),
        Dialog::NewExam(_) => "Guided exam".into(),
        Dialog::Reveal => "Show the others' labels?".into(),
        Dialog::Unsaved => "Some labels are not saved".into(),
        Dialog::Agreement(_) => "Agreement over the list".into(),
        Dialog::Conflict(Conflict { address, versions, .. }) => {
            format!("{} versions of the labels of {}", versions.len(), app.name_of(&address.recording))
        }
        Dialog::Measurements(answer) => measurements::heading(answer),
        Dialog::DecimalMark(..) => decimal_mark::HEADING.into(),
        Dialog::Keys => "Keys".into(),
        Dialog::About => format!("Auscult {}", env!("CARGO_PKG_VERSION")),
    }
}

fn width(ui: &Ui, dialog: &Dialog) -> f32 {
    let room = ui.ctx().content_rect().width() - 60.0;
    let wanted = match dialog {
        Dialog::Measurements(_) => measurements::WIDTH,
        Dialog::Agreement(_) => agreement::WIDTH,
        Dialog::Conflict(_) => conflict::WIDTH,
        _ => USUAL_WIDTH,
    };
    wanted.min(room)
}

fn contents(app: &App, dialog: &Dialog, ui: &mut Ui, out: &mut Actions) -> Option<MainButton> {
    match dialog {
        Dialog::Browser(browser) => return Some(browser::show(app, browser, ui, out)),
        Dialog::NewExam(patient) => return Some(new_exam(app, patient, ui, out)),
        Dialog::Reveal => return Some(reveal(ui)),
        Dialog::Unsaved => return Some(unsaved(app, ui)),
        Dialog::Agreement(agreement) => agreement::show(app, agreement, ui, out),
        Dialog::Conflict(versions) => conflict::show(app, versions, ui, out),
        Dialog::Measurements(answer) => measurements::all_measurements(ui, answer),
        Dialog::DecimalMark(wanted, ambiguity) => {
            let mark = decimal_mark::ask(ambiguity, &files::name_of(&wanted.file), ui);
            out.extend(mark.map(|mark| Action::Dialog(DialogAction::DecimalMark(mark))));
        }
        Dialog::Keys => help::keys(app, ui),
        Dialog::About => help::about(app, ui),
    }
    None
}

fn buttons(main_button: Option<MainButton>, ui: &mut Ui, out: &mut Actions) {
    let closing_caption = if main_button.is_some() { "Cancel" } else { "Close" };
    if ui.button(closing_caption).clicked() {
        out.push(Action::Dialog(DialogAction::Close));
    }
    let Some(MainButton { caption, is_enabled, action }) = main_button else { return };
    if ui.add_enabled(is_enabled, egui::Button::new(widgets::strong(caption))).clicked() {
        out.push(Action::Dialog(action));
    }
}

/// Takes the focus when nothing else has it. Returns whether Enter was pressed in it.
fn text_field(ui: &mut Ui, out: &mut Actions, name: &str, current: &str) -> bool {
    let mut text = current.to_owned();
    let field =
        ui.add(TextEdit::singleline(&mut text).hint_text(name).desired_width(f32::INFINITY)).accessible_name(name);
    if text != current {
        out.push(Action::Dialog(DialogAction::Type(text)));
    }
    let is_entered = widgets::is_entered(&field);
    if !is_entered && ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    is_entered
}

fn new_exam(app: &App, patient: &str, ui: &mut Ui, out: &mut Actions) -> MainButton {
    ui.label(
        "Auscult leads you through the aortic, pulmonary, tricuspid and mitral sites. \
         Give each visit its own name; it becomes part of the file names.",
    );
    let is_named = !patient.trim().is_empty();
    let is_entered = text_field(ui, out, "Name or number of the visit", patient);
    if is_entered && is_named {
        out.push(Action::Dialog(DialogAction::Accept));
    }
    let example =
        if is_named { format!(", as {}.wav and so on", Guide::new(patient).take_name()) } else { String::new() };
    widgets::hint(ui, format!("The takes go to {}{example}.", app.recordings_folder().display()));
    MainButton { caption: "Start", is_enabled: is_named, action: DialogAction::Accept }
}

fn reveal(ui: &mut Ui) -> MainButton {
    ui.label(
        "You are working blind, and the agreement shows what others said. Go on only if you have finished, \
         or are the reviewer.",
    );
    MainButton { caption: "Show them", is_enabled: true, action: DialogAction::Accept }
}

fn unsaved(app: &App, ui: &mut Ui) -> MainButton {
    const MOST_ERRORS_SHOWN: usize = 5;
    for error in app.labels.errors().take(MOST_ERRORS_SHOWN) {
        ui.label(app.masked(error));
    }
    ui.label("Cancel, then free some space or use File > Export labels. If you quit now, the last edits are lost.");
    MainButton { caption: "Quit and lose them", is_enabled: true, action: DialogAction::QuitAnyway }
}
