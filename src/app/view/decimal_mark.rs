//! Shows the first rows of a table that can be read in two ways, and asks which is meant.

use eframe::egui::{Button, Frame, Label, RichText, Ui, vec2};

use crate::text::{self, Ambiguity, DecimalMark};

pub const HEADING: &str = "How should its numbers be read?";

/// `name` is the file's. Gives the answer once it is clicked.
pub fn ask(ambiguity: &Ambiguity, name: &str, ui: &mut Ui) -> Option<DecimalMark> {
    const BUTTON_HEIGHT: f32 = 28.0;
    ui.label(format!("{name} starts with these rows:"));
    Frame::group(ui.style()).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = 2.0;
        for row in &ambiguity.first_rows {
            ui.add(Label::new(RichText::new(row).monospace()).truncate());
        }
    });
    ui.label(format!("What does \"{}\" mean in line {}?", ambiguity.example, ambiguity.line));
    let answers = [
        (DecimalMark::Comma, format!("{}: decimals follow a comma", text::capitalised(&ambiguity.with_comma))),
        (DecimalMark::Point, format!("{}: decimals follow a point", text::capitalised(&ambiguity.with_point))),
    ];
    let mut chosen = None;
    for (mark, caption) in answers {
        if ui.add(Button::new(caption).min_size(vec2(ui.available_width(), BUTTON_HEIGHT))).clicked() {
            chosen = Some(mark);
        }
    }
    chosen
}
