//! Draws the menu bar.

use eframe::egui::{self, Key, Modifiers, Ui};

use super::{
    options,
    widgets::{self, shortcut_text, with_settings},
};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::{Command, Tab},
        menus::{Controls, Item, MENUS, ask, each, groups},
        settings::Theme,
        state::{lab_figures::LabFigure, purpose::Purpose},
    },
    heart::model::OperatingPoint,
    models, text,
};

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 6.0;
        for menu in MENUS.iter() {
            let button = ui.menu_button(menu.name, |ui| show_items(app, ui, out, &menu.items)).response;
            // The first menu takes the key.
            if ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::F10)) {
                button.request_focus();
            }
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            ui.spacing_mut().button_padding.x = 14.0;
            widgets::tabs(app, ui, out, &[Tab::Review, Tab::Annotate, Tab::Lab, Tab::Learn].map(Command::Show));
        });
    });
}

fn show_items(app: &App, ui: &mut Ui, out: &mut Actions, items: &[Item]) {
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    for item in items {
        match item {
            Item::Command(command) => command_entry(app, ui, out, *command),
            Item::Separator => {
                ui.separator();
            }
            Item::Submenu(name, items) => submenu(app, ui, out, name, items),
            Item::OfProject(of) => show_items(app, ui, out, &each(of(&app.team.project))),
            Item::Controls(controls) => show_controls(app, ui, out, *controls),
        }
    }
}

fn show_controls(app: &App, ui: &mut Ui, out: &mut Actions, controls: Controls) {
    match controls {
        Controls::Recent => recent(app, ui, out),
        Controls::Pictures => pictures(app, ui, out),
        Controls::Spectrogram => options::spectrogram_controls(app, ui, out),
        Controls::Channels => options::channels(app, ui, out),
        Controls::SecondChannels => options::second_channels(app, ui, out),
        Controls::Themes => themes(app, ui, out),
        Controls::Filters => options::filters(app, ui, out),
        Controls::Models => models(app, ui, out),
        Controls::OperatingPoints => operating_points(app, ui, out),
    }
}

/// The entries that save what the tab shows.
pub fn pictures(app: &App, ui: &mut Ui, out: &mut Actions) {
    if app.tab == Tab::Learn {
        ui.weak("Press Open in Review, and save the picture there.");
        return;
    }
    if app.tab != Tab::Lab {
        return show_items(app, ui, out, &each(Command::pictures()));
    }
    let figures = LabFigure::on(app.lab.choices.page).iter().map(|&figure| ask(Purpose::LabFigure(figure)));
    show_items(app, ui, out, &groups([vec![ask(Purpose::LabFigure(LabFigure::Page))], figures.collect()]));
    ui.separator();
    ui.small("End the name in .csv for the numbers.");
}

fn command_entry(app: &App, ui: &mut Ui, out: &mut Actions, command: Command) {
    let mut entry = egui::Button::new(app.title_of(command)).shortcut_text(shortcut_text(app, ui, command));
    if let Some(is_on) = app.is_on(command) {
        entry = entry.selected(is_on);
    }
    if widgets::is_chosen(ui.add_enabled(app.is_enabled(command), entry), ui) {
        out.push(Action::Command(command));
    }
}

fn submenu(app: &App, ui: &mut Ui, out: &mut Actions, name: &str, items: &[Item]) {
    ui.menu_button(name, |ui| widgets::scrolling_menu(ui, |ui| show_items(app, ui, out, items)));
}

fn recent(app: &App, ui: &mut Ui, out: &mut Actions) {
    if app.settings.recent.is_empty() {
        ui.weak("Nothing yet");
    }
    for path in &app.settings.recent {
        let (name, tip) = app.recent_name_of(path);
        if widgets::is_chosen(ui.button(name).on_hover_text(tip), ui) {
            out.push(Action::Open(vec![path.clone()]));
        }
    }
}

fn themes(app: &App, ui: &mut Ui, out: &mut Actions) {
    with_settings(app, out, |settings| {
        ui.radio_value(&mut settings.theme, Theme::System, "As the system");
        ui.radio_value(&mut settings.theme, Theme::Light, "Light");
        ui.radio_value(&mut settings.theme, Theme::Dark, "Dark");
    });
}

fn models(app: &App, ui: &mut Ui, out: &mut Actions) {
    let titles = ["Default: murmurs, rhythms and extra sounds", "PhysioNet 2016: normal or abnormal"];
    for (name, title) in models::BUNDLED.into_iter().zip(titles) {
        if ui.radio(app.model.name == name, title).clicked() {
            out.push(Action::UseModel(name.into()));
        }
    }
    let is_bundled = models::BUNDLED.contains(&app.model.name.as_str());
    if !is_bundled {
        ui.radio(true, app.model.version()).on_hover_text(&app.model.description);
    }
}

fn operating_points(app: &App, ui: &mut Ui, out: &mut Actions) {
    with_settings(app, out, |settings| {
        for point in OperatingPoint::ALL {
            let title = format!("{}: {}", text::capitalised(point.id()), point.description().to_lowercase());
            ui.radio_value(&mut settings.operating_point, point, title);
        }
    });
}
