//! The Help menu's dialogs: the key sheet, and About.

use eframe::egui::{Grid, ScrollArea, Ui};

use crate::{
    app::{App, menus, view::widgets},
    heart::DISCLAIMER,
    places,
};

const MOUSE_GESTURES: [(&str, &str); 6] = [
    ("Click", "Seek, or pick a mark"),
    ("Double-click", "Select the beat"),
    ("Drag", "Select and measure"),
    ("Drag an edge", "Move it (Annotate)"),
    ("Wheel", "Zoom"),
    ("Right-drag", "Pan; also Shift+wheel"),
];

/// One line of the key sheet.
struct Binding {
    /// A key, or a gesture of the mouse.
    input: String,
    effect: String,
}

pub fn keys(app: &App, ui: &mut Ui) {
    const COLUMN_WIDTH: f32 = 340.0;
    /// What the rest of the dialog takes of the window's height.
    const AROUND_COLUMNS: f32 = 170.0;
    let column_count = if widgets::is_narrow(ui) { 2 } else { 3 };
    ui.set_width(COLUMN_WIDTH * column_count as f32);
    let bindings = bindings(app, ui);
    let per_column = bindings.len().div_ceil(column_count);
    let height = (ui.ctx().content_rect().height() - AROUND_COLUMNS).max(60.0);
    ScrollArea::vertical().max_height(height).min_scrolled_height(height.min(480.0)).show(ui, |ui| {
        ui.columns(column_count, |columns| {
            for (index, bindings) in bindings.chunks(per_column).enumerate() {
                column(&mut columns[index], index, bindings);
            }
        });
    });
    widgets::hint(
        ui,
        "During playback, 1 and 2 tap S1 and S2 in at the playhead. \
         In Learn, a digit chooses that answer. \
         F10 goes to the menus, Tab reaches every control, and Escape gives the keys back to the panels.",
    );
}

fn bindings(app: &App, ui: &Ui) -> Vec<Binding> {
    let of_keys = menus::commands(Some(&app.team.project))
        .into_iter()
        .map(|command| Binding { input: widgets::shortcut_text(app, ui, command), effect: app.title_of(command) })
        .filter(|binding| !binding.input.is_empty());
    let of_mouse = MOUSE_GESTURES.map(|(gesture, effect)| Binding { input: gesture.into(), effect: effect.into() });
    of_keys.chain(of_mouse).collect()
}

fn column(ui: &mut Ui, index: usize, bindings: &[Binding]) {
    Grid::new(index).spacing([10.0, 2.0]).min_row_height(0.0).show(ui, |ui| {
        for binding in bindings {
            ui.label(widgets::strong(&binding.input));
            ui.label(binding.effect.trim_end_matches('…'));
            ui.end_row();
        }
    });
}

pub fn about(app: &App, ui: &mut Ui) {
    ui.label(widgets::strong(DISCLAIMER));
    ui.label("It works offline and sends nothing anywhere. Licensed under MIT or Apache-2.0.");
    let facts = [
        ("Model", format!("{}. {}", app.model.version(), app.model.description)),
        ("Takes", app.recordings_folder().display().to_string()),
        ("Data", app.places.data.display().to_string()),
    ];
    let manual = places::MANUAL.as_ref().map(|page| ("Manual", page.display().to_string()));
    widgets::facts(ui, 70.0, manual.into_iter().chain(facts));
    widgets::hint(
        ui,
        "The bundled models learned from recordings that others made and labelled: \
         CirCor DigiScope (Oliveira et al. 2022, ODC-By 1.0), \
         the PhysioNet/CinC Challenge 2016 (Liu et al. 2016, ODC-By 1.0), \
         PASCAL CHSC 2011 (Bentley, Nordehn, Coimbra, Mannor), BMD-HS (Ali et al. 2024, CC BY-NC-ND 4.0), \
         ESC-10 (Piczak 2015, CC BY 3.0), lung sounds (Fraiwan et al. 2021, CC BY 4.0), \
         the Free Spoken Digit Dataset (Jackson et al., CC BY-SA 4.0) \
         and the MIT-BIH databases' beat intervals (Moody and Mark, ODC-By 1.0).",
    );
}
