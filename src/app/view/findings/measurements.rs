//! The full list behind an explanation: every measurement, under its reason.

use eframe::egui::{CollapsingHeader, Grid, Label, RichText, ScrollArea, Ui, vec2};

use super::reasons::{gauge, picture_term};
use crate::{
    app::{
        theme,
        view::{
            figure,
            glossary::{self, Explained},
            widgets,
        },
    },
    heart::{explain::Reason, review::reasoning::Illustrated},
    report::figures::reasons,
    text,
};

/// Of the dialog, where the window has room.
pub const WIDTH: f32 = 680.0;
/// What the dialog's frame, heading and button take of the window's height.
const CHROME: f32 = 150.0;

pub fn heading(answer: &Illustrated) -> String {
    let time = answer.explanation.time;
    format!("{}, {:.1} to {:.1} s", answer.explanation.answer, time.start_s, time.end_s)
}

pub fn all_measurements(ui: &mut Ui, answer: &Illustrated) {
    let explanation = &answer.explanation;
    let height = (ui.ctx().content_rect().height() - CHROME).max(100.0);
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink(false).show(ui, |ui| {
        gauge(ui, explanation, None);
        figure::show(ui, "Large picture of the reasons", vec2(ui.available_width(), 190.0), |drawing, area| {
            reasons::picture(drawing, area, answer)
        })
        .explained(picture_term(answer));
        let (peers, range_title) = match explanation.own_class {
            Some(_) => ("training sounds of the class", "In the class"),
            None => ("healthy hearts", "Normal"),
        };
        let key = format!(" A value in bold lies outside the range of nine in ten {peers}.");
        widgets::hint(ui, explanation.arithmetic() + &key);
        let numbers = answer.numbers();
        for (index, reason) in explanation.reasons.iter().enumerate() {
            let title = title(reason, numbers.get(index).copied().flatten());
            CollapsingHeader::new(widgets::strong(title))
                .default_open(index == 0)
                .show(ui, |ui| table(ui, reason, range_title));
        }
    });
}

/// `number` is the reason's in the picture.
fn title(reason: &Reason, number: Option<usize>) -> String {
    let number = number.map(|number| format!("{number}. ")).unwrap_or_default();
    let count = text::count(reason.contributions.len(), "measurement");
    format!("{number}{}: {} from {count}", reason.name(), reason.points())
}

fn table(ui: &mut Ui, reason: &Reason, range_title: &str) {
    /// Of the three columns after the name.
    const NUMBERS_WIDTH: f32 = 260.0;
    let name_width = (ui.available_width() - NUMBERS_WIDTH).max(80.0);
    Grid::new(reason.name()).striped(true).min_row_height(16.0).spacing([10.0, 2.0]).show(ui, |ui| {
        for (title, term) in [
            ("Measurement", glossary::FEATURE),
            ("Value", glossary::USUAL_RANGE),
            (range_title, glossary::USUAL_RANGE),
            ("Points", glossary::POINTS),
        ] {
            ui.label(RichText::new(title).small().weak()).explained(term);
        }
        ui.end_row();
        for contribution in &reason.contributions {
            let measurement = contribution.measurement;
            ui.scope(|ui| {
                ui.set_width(name_width);
                ui.add(Label::new(RichText::new(&measurement.feature.name).small()).truncate())
                    .on_hover_text(reason.topic.meaning());
            });
            let value = RichText::new(measurement.value_text());
            ui.label(if measurement.is_unusual() { value.font(theme::bold(theme::SMALL)) } else { value.small() });
            ui.small(measurement.normal_text());
            ui.small(text::points(contribution.effect));
            ui.end_row();
        }
    });
}
