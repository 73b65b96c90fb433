//! How the Lab tells classes apart: colours, markers, a legend and a list to choose from.

use eframe::egui::{Color32, RichText, Ui};
use egui_plot::MarkerShape;

use super::controls::drop_down;
use crate::{app::theme, text::class_name};

/// The shape of a class's points, and the character that looks like it.
#[derive(Clone, Copy)]
pub struct Marker {
    pub shape: MarkerShape,
    symbol: &'static str,
}

const MARKERS: [Marker; 5] = [
    Marker { shape: MarkerShape::Circle, symbol: "●" },
    Marker { shape: MarkerShape::Up, symbol: "▲" },
    Marker { shape: MarkerShape::Diamond, symbol: "◆" },
    Marker { shape: MarkerShape::Square, symbol: "■" },
    Marker { shape: MarkerShape::Cross, symbol: "×" },
];

pub fn marker(class: usize) -> Marker {
    MARKERS[class % MARKERS.len()]
}

pub fn colour(ui: &Ui, classes: &[String], class: usize) -> Color32 {
    theme::palette(ui).class_among(classes, class).into()
}

pub fn legend(ui: &mut Ui, classes: &[String], remark: &str) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 10.0;
        ui.spacing_mut().interact_size.y = 0.0;
        for (class, name) in classes.iter().enumerate() {
            // A line may break between entries, and not within one.
            let entry = format!("{} {}", marker(class).symbol, class_name(name)).replace(' ', "\u{a0}");
            ui.label(RichText::new(entry).small().color(colour(ui, classes, class)));
        }
        if !remark.is_empty() {
            ui.label(RichText::new(remark).small().weak());
        }
    });
}

/// Offers the classes, and keeps `chosen` among them.
pub fn chooser(ui: &mut Ui, name: &str, width: f32, classes: &[String], chosen: &mut usize) {
    *chosen = (*chosen).min(classes.len() - 1);
    drop_down(ui, name, width, chosen, 0..classes.len(), |&class| class_name(&classes[class]));
}
