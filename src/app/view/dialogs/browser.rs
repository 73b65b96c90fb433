//! The built-in file dialog.

use std::path::PathBuf;

use eframe::egui::{self, RichText, ScrollArea, Ui};

use super::{MainButton, text_field};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        state::{
            dialogs::{self, Browser, DialogAction, Listed},
            purpose::{Purpose, Wanted},
        },
        view::widgets,
    },
    files,
};

/// What the rest of the dialog takes of the window's height.
const AROUND_LIST: f32 = 220.0;
const LEAST_LIST_HEIGHT: f32 = 60.0;
const MOST_LIST_HEIGHT: f32 = 290.0;

pub(super) fn show(app: &App, browser: &Browser, ui: &mut Ui, out: &mut Actions) -> MainButton {
    ui.horizontal(|ui| {
        folder_button(ui, out, "Up", browser.folder.parent().map(Into::into));
        folder_button(ui, out, "Home", std::env::home_dir());
        ui.add(egui::Label::new(browser.folder.display().to_string()).truncate());
    });
    folder_contents(app, browser, ui, out);
    if browser.purpose == Purpose::Dataset {
        widgets::hint(ui, "Type a name for a new folder, or choose an empty one.");
    }
    let is_entered = text_field(ui, out, "Name or path", &browser.typed);
    if is_entered {
        out.push(Action::Dialog(DialogAction::Accept));
    }
    if let Some(path) = &browser.replacing {
        widgets::warning(ui, format!("{} exists. Replace it?", files::name_of(path)));
    }
    main_button(browser)
}

/// It is disabled where there is no such `folder`.
fn folder_button(ui: &mut Ui, out: &mut Actions, caption: &str, folder: Option<PathBuf>) {
    let button = ui.add_enabled(folder.is_some(), egui::Button::new(caption));
    if let Some(folder) = folder
        && button.clicked()
    {
        out.push(Action::Dialog(DialogAction::Enter(folder)));
    }
}

fn folder_contents(app: &App, browser: &Browser, ui: &mut Ui, out: &mut Actions) {
    let wanted = browser.wanted.clone();
    let listing =
        browser.listing.exact(&app.jobs, browser.folder.clone(), move |folder| dialogs::list(folder, &wanted));
    match listing.as_deref() {
        Some(Ok(entries)) => list(browser, entries, ui, out),
        Some(Err(cause)) => {
            list(browser, &[], ui, out);
            widgets::warning(ui, format!("This folder cannot be read: {cause}."));
        }
        None => list(browser, &[], ui, out),
    }
}

fn list(browser: &Browser, entries: &[Listed], ui: &mut Ui, out: &mut Actions) {
    let height = (ui.ctx().content_rect().height() - AROUND_LIST).clamp(LEAST_LIST_HEIGHT, MOST_LIST_HEIGHT);
    egui::Frame::canvas(ui.style()).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = ScrollArea::vertical()
            .id_salt(&browser.folder)
            .auto_shrink(false)
            .max_height(height)
            .min_scrolled_height(height);
        area.show_rows(ui, ui.spacing().interact_size.y, entries.len(), |ui, rows| {
            for entry in &entries[rows] {
                row(browser, entry, ui, out);
            }
        });
    });
}

fn row(browser: &Browser, entry: &Listed, ui: &mut Ui, out: &mut Actions) {
    let name = &entry.name;
    let is_typed = *name == browser.typed;
    let caption = if entry.is_folder { widgets::strong(format!("{name}/")) } else { RichText::new(name) };
    let response = ui.add(egui::Button::selectable(is_typed, caption).truncate());
    if response.clicked() {
        let action = if entry.is_folder {
            DialogAction::Enter(browser.folder.join(name))
        } else {
            DialogAction::Type(name.clone())
        };
        out.push(Action::Dialog(action));
    }
    if response.double_clicked() && !entry.is_folder && is_typed {
        out.push(Action::Dialog(DialogAction::Accept));
    }
}

fn main_button(browser: &Browser) -> MainButton {
    let caption = match browser.wanted {
        _ if browser.replacing.is_some() => "Replace",
        Wanted::Files(_) => "Choose",
        Wanted::Folder => "Choose this folder",
        Wanted::NewFile(..) => "Save",
    };
    let is_enabled = browser.wanted == Wanted::Folder || !browser.typed.trim().is_empty();
    MainButton { caption, is_enabled, action: DialogAction::Accept }
}
