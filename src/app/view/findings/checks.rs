//! What was checked in a normal heart: systole, diastole and the rhythm.

use eframe::egui::{RichText, Ui};

use super::rows::{self, Badge};
use crate::{
    app::view::{
        figure,
        glossary::{self, Explained},
        widgets,
    },
    heart::{Class, Finding, explain::Check, review::reasoning::Reasoning},
    report::figures::reasons,
    text,
};

/// Gives the finding whose reasons were asked for.
pub fn show(ui: &mut Ui, reasoning: &Reasoning) -> Option<Finding> {
    if reasoning.checks().is_empty() {
        return None;
    }
    let size = rows::picture_size(ui, reasoning.checks().iter().map(Check::statement), 0);
    figure::show(ui, "The typical beat, with no murmur", size, |drawing, area| {
        reasons::nothing_heard(drawing, area, reasoning)
    })
    .explained(glossary::REASONS_ON_BEAT);
    let colour = widgets::class_colour(ui, Class::Normal);
    let mut chosen = None;
    for (check, number) in reasoning.checks().iter().zip(reasoning.check_numbers()) {
        if check_row(ui, check, Badge { number, colour }) {
            chosen = Some(check.finding);
        }
    }
    chosen
}

/// Returns whether its reasons were asked for.
fn check_row(ui: &mut Ui, check: &Check, badge: Badge) -> bool {
    let title = |ui: &mut Ui| {
        ui.label(rows::title_text(text::capitalised(&check.name()))).on_hover_ui(|ui| {
            glossary::CHECK.tip(ui);
            ui.separator();
            glossary::of_finding(check.finding).tip(ui);
        });
        ui.label(RichText::new(check.chance()).small().weak())
            .on_hover_text(format!("The model's probability for {}.", check.finding.name()));
    };
    let mut is_asked = false;
    let controls = |ui: &mut Ui| {
        let button = rows::small_button(ui, "Reasons");
        is_asked = button.accessible_name(format!("Reasons for {}", check.name())).clicked();
    };
    rows::row(ui, badge, title, controls, |ui| rows::statement(ui, check.statement()));
    is_asked
}
