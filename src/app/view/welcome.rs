//! The middle of the window when there is no recording to show.

use eframe::egui::{Align, Button, Layout, RichText, Ui, vec2};

use super::widgets;
use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::{Command, Tab},
        state::purpose::Purpose,
        theme,
    },
    heart::simulate::Preset,
};

/// One way to begin: a large button with a line below it.
struct Card {
    command: Command,
    caption: &'static str,
    detail: &'static str,
}

const CARDS: [Card; 4] = [
    Card {
        command: Command::Ask(Purpose::OpenFiles),
        caption: "Open a recording",
        detail: "Audio, video, CSV, MATLAB or WFDB. Or drop files and folders here.",
    },
    Card {
        command: Command::Monitor,
        caption: "Record",
        detail: "Watch the input live first, and record when the beats are clear.",
    },
    Card {
        command: Command::Example(Preset::SystolicMurmur),
        caption: "Try a simulated example",
        detail: "A murmur, a normal heart, gallops and more. None is from a person.",
    },
    Card {
        command: Command::Show(Tab::Learn),
        caption: "Learn to listen",
        detail: "A virtual patient and drills. It needs no recording and no microphone.",
    },
];
const CARD_WIDTH: f32 = 200.0;
const CARD_GAP: f32 = 16.0;
const MOST_RECENT_SHOWN: usize = 5;

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    let name = app.chosen.path.as_deref().map(|path| app.name_of(path));
    match (name, app.chosen.error()) {
        (Some(name), Some(cause)) => widgets::placeholder(ui, &format!("{name} cannot be opened: {cause}.")),
        (Some(name), _) => widgets::placeholder(ui, &format!("Opening {name}…")),
        (None, _) => first_steps(app, ui, out),
    }
}

fn first_steps(app: &App, ui: &mut Ui, out: &mut Actions) {
    ui.add_space(0.2 * ui.available_height());
    ui.vertical_centered(|ui| {
        ui.label(RichText::new("Auscult").font(theme::bold(34.0)));
        ui.weak("See, hear and understand heart sounds");
        if app.visible().is_empty() {
            widgets::warning(ui, "Blind mode is on, so the model's findings are hidden. The Marks menu turns it off.");
        }
        ui.add_space(26.0);
    });
    ui.horizontal_top(|ui| cards(ui, out));
    ui.add_space(22.0);
    ui.vertical_centered(|ui| recent(app, ui, out));
}

fn cards(ui: &mut Ui, out: &mut Actions) {
    ui.spacing_mut().item_spacing.x = CARD_GAP;
    let count = CARDS.len() as f32;
    let spare_width = ui.available_width() - count * CARD_WIDTH - (count - 1.0) * CARD_GAP;
    ui.add_space(spare_width.max(0.0) / 2.0);
    for card in CARDS {
        ui.allocate_ui_with_layout(vec2(CARD_WIDTH, 110.0), Layout::top_down(Align::Center), |ui| {
            let button = Button::new(RichText::new(card.caption).size(15.0));
            if ui.add_sized([CARD_WIDTH, 52.0], button).clicked() {
                out.push(Action::Command(card.command));
            }
            widgets::hint(ui, card.detail);
        });
    }
}

fn recent(app: &App, ui: &mut Ui, out: &mut Actions) {
    if !app.settings.recent.is_empty() {
        ui.weak("Recent");
    }
    for path in app.settings.recent.iter().take(MOST_RECENT_SHOWN) {
        let (name, tip) = app.recent_name_of(path);
        if ui.link(name).on_hover_text(tip).clicked() {
            out.push(Action::Open(vec![path.clone()]));
        }
    }
}
