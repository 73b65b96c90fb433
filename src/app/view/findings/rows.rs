//! The layout that reasons and checks share: a picture, and numbered rows below it.

use eframe::egui::{self, Align2, Button, Color32, RichText, Sense, Ui, vec2};

use crate::app::{theme, view::widgets};

/// The disc before a row's title.
#[derive(Clone, Copy)]
pub struct Badge {
    /// A row without a number is not in the picture.
    pub number: Option<usize>,
    pub colour: Color32,
}

impl Badge {
    fn show(self, ui: &mut Ui) {
        const DIAMETER: f32 = 15.0;
        const DOT_RADIUS: f32 = 3.0;
        let (rect, _) = ui.allocate_exact_size(vec2(DIAMETER, DIAMETER), Sense::hover());
        let Some(number) = self.number else {
            ui.painter().circle_filled(rect.center(), DOT_RADIUS, self.colour);
            return;
        };
        ui.painter().circle_filled(rect.center(), DIAMETER / 2.0, self.colour);
        let paper = theme::palette(ui).paper.into();
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, number, theme::bold(10.5), paper);
    }
}

/// The picture takes what a row for each of `statements` and some lines of notes leave, within limits.
pub fn picture_size(ui: &Ui, statements: impl Iterator<Item = String>, note_lines: usize) -> egui::Vec2 {
    const TITLE_HEIGHT: f32 = 22.0;
    const LINE_HEIGHT: f32 = 16.0;
    const LEAST_HEIGHT: f32 = 104.0;
    const MOST_HEIGHT: f32 = 230.0;
    let width = ui.available_width();
    let font = egui::FontId::proportional(theme::SMALL);
    let row_height =
        |words: String| TITLE_HEIGHT + ui.painter().layout(words, font.clone(), Color32::WHITE, width).size().y;
    let words_height = statements.map(row_height).sum::<f32>() + LINE_HEIGHT * note_lines as f32;
    let room = ui.clip_rect().bottom() - ui.cursor().top() - words_height - 8.0;
    vec2(width, room.clamp(LEAST_HEIGHT, MOST_HEIGHT))
}

/// A numbered title with `controls` at the far end, and what `below` adds. Returns whether the pointer is on it.
pub fn row(
    ui: &mut Ui,
    badge: Badge,
    title: impl FnOnce(&mut Ui),
    controls: impl FnOnce(&mut Ui),
    below: impl FnOnce(&mut Ui),
) -> bool {
    let shown = ui.scope(|ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
        ui.spacing_mut().interact_size.y = 18.0;
        widgets::spread(ui, controls, |ui| {
            badge.show(ui);
            title(ui);
        });
        below(ui);
    });
    ui.rect_contains_pointer(shown.response.rect)
}

pub fn title_text(words: impl Into<String>) -> RichText {
    RichText::new(words).font(theme::bold(12.0))
}

pub fn statement(ui: &mut Ui, words: String) {
    widgets::paragraph(ui, words, |words| words.small());
}

pub fn small_button(ui: &mut Ui, caption: &str) -> egui::Response {
    ui.add(Button::new(RichText::new(caption).small()).small())
}
