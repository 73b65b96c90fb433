//! The buttons for opening, recording and listening.

use eframe::egui::{self, DragValue, RichText, Role, Sense, Slider, Ui, WidgetInfo, vec2};

use super::{
    glossary::{self, Explained},
    options,
    widgets::{self, button, with_settings},
};
use crate::{
    app::{App, action::Actions, command::Command, settings::GAIN_DB, state::purpose::Purpose, theme},
    audio::capture::Meter,
    heart::Class,
};

/// The level at the meter's left end.
const METER_FLOOR_DB: f32 = -60.0;

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    ui.horizontal(|ui| {
        if widgets::is_narrow(ui) {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.spacing_mut().button_padding.x = 5.0;
        }
        button(app, ui, out, Command::Ask(Purpose::OpenFiles), "Open");
        button(app, ui, out, Command::Ask(Purpose::OpenFolder), "Folder");
        ui.separator();
        input_controls(app, ui, out);
        ui.separator();
        playback_buttons(app, ui, out);
        filter_menu(app, ui, out);
        gain(app, ui, out);
    });
}

fn input_controls(app: &App, ui: &mut Ui, out: &mut Actions) {
    button(app, ui, out, Command::Monitor, "Monitor");
    let caption = if app.recorder.is_recording() { "■  Stop   " } else { "● Record" };
    let caption = RichText::new(caption).color(widgets::class_colour(ui, Class::Murmur));
    button(app, ui, out, Command::Record, caption);
    ui.add_enabled_ui(!app.recorder.is_recording(), |ui| input_list(app, ui, out));
    level_meter(ui, app.recorder.frame().map(|frame| frame.meter));
}

fn input_list(app: &App, ui: &mut Ui, out: &mut Actions) {
    let inputs = app.recorder.inputs.iter().flatten().filter(|input| input.is_offered());
    let current = app.recorder.input_caption(app.settings.input.as_deref());
    let names = inputs.clone().map(|input| input.name.as_str());
    if let Some(name) = widgets::choice(ui, "Sound input", 130.0, &current.as_str(), names, |name| (*name).into()) {
        let key = inputs.clone().find(|input| input.name == name).map(|input| input.key.clone());
        with_settings(app, out, |settings| settings.input = key);
    }
}

/// `meter` is `None` while no input is open.
fn level_meter(ui: &mut Ui, meter: Option<Meter>) {
    const CORNER_RADIUS: f32 = 3.0;
    let width = if widgets::is_narrow(ui) { 60.0 } else { 96.0 };
    let (rect, response) = ui.allocate_exact_size(vec2(width, 18.0), Sense::hover());
    let level_db = meter.map_or(METER_FLOOR_DB, |meter| meter.peak_db().max(METER_FLOOR_DB));
    let text = match meter {
        Some(_) if level_db > METER_FLOOR_DB => format!("{level_db:.0} dB"),
        Some(_) => "no signal".into(),
        None => "level".into(),
    };
    let reading = if meter.is_some() { &text } else { "no input is open" };
    response.widget_info(|| WidgetInfo::labeled(Role::Meter, true, format!("Input level: {reading}")));
    response.explained(glossary::LEVEL_METER);

    let palette = theme::palette(ui);
    let has_advice = meter.is_some_and(|meter| meter.advice().is_some());
    let bar_colour = palette.class(if has_advice { Class::Murmur } else { Class::Normal });
    let text_colour = if meter.is_some() { palette.ink } else { palette.faint };
    let filled_share = 1.0 - level_db.min(0.0) / METER_FLOOR_DB;
    let bar = rect.with_max_x(rect.left() + rect.width() * filled_share);
    let font = egui::FontId::proportional(theme::SMALL);
    let painter = ui.painter();
    painter.rect(rect, CORNER_RADIUS, palette.paper, (1.0, palette.rule), egui::StrokeKind::Inside);
    painter.rect_filled(bar, CORNER_RADIUS, bar_colour.faded(0.5));
    painter.text(rect.center(), egui::Align2::CENTER_CENTER, text, font, text_colour.into());
}

fn playback_buttons(app: &App, ui: &mut Ui, out: &mut Actions) {
    button(app, ui, out, Command::Play, if app.player.is_playing() { "■ Pause" } else { "► Play  " });
    button(app, ui, out, Command::Loop, "Loop");
    button(app, ui, out, Command::LoopBeat, "Loop beat");
    button(app, ui, out, Command::HalfSpeed, "½ speed");
}

fn filter_menu(app: &App, ui: &mut Ui, out: &mut Actions) {
    let listening = app.settings.listening;
    let mut caption = format!("Filter: {}", listening.filter.name());
    if listening.mains_notch {
        caption += ", notch";
    }
    if listening.small_speakers {
        caption += ", laptop";
    }
    ui.menu_button(caption, |ui| options::filters(app, ui, out));
}

fn gain(app: &App, ui: &mut Ui, out: &mut Actions) {
    with_settings(app, out, |settings| {
        ui.spacing_mut().slider_width = 70.0;
        let label = ui.weak("Gain");
        ui.label_inputs_by(label.id, |ui| {
            if widgets::is_narrow(ui) {
                ui.add(DragValue::new(&mut settings.gain_db).range(GAIN_DB).max_decimals(0).suffix(" dB"))
            } else {
                ui.add(Slider::new(&mut settings.gain_db, GAIN_DB).integer().suffix(" dB"))
            }
        });
    });
}
