//! One explanation: its sentence, and a bar for each reason.

use eframe::egui::{self, Align2, FontId, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use crate::{
    app::{theme, view::widgets},
    heart::{
        Finding,
        explain::{Contribution, Explanation},
        features::Feature,
    },
};

/// The sentence and the bars. Gives the reason that the pointer or the focus is on.
pub fn reasons(ui: &mut Ui, explanation: &Explanation) -> Option<&'static Feature> {
    const ROW_HEIGHT: f32 = 35.0;
    ui.label(&explanation.summary);
    let count = (((ui.clip_rect().bottom() - ui.cursor().top() - 50.0) / ROW_HEIGHT) as usize).clamp(2, 12);
    let (shown, rest) = explanation.contributions.split_at(count.min(explanation.contributions.len()));
    let largest = shown.first().map_or(1.0, |first| first.shap.abs().max(1e-9));
    let colours = match explanation.question.finding() {
        // A split S2 is no alarm, so both sides would have the colour of normal.
        Finding::Normal => [theme::palette(ui).faint.into(), widgets::finding_colour(ui, Finding::Normal)],
        finding => [Finding::Normal, finding].map(|finding| widgets::finding_colour(ui, finding)),
    };
    let mut pointed_at = None;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for reason in shown {
            let (rect, response) =
                ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::focusable_noninteractive());
            let description = format!(
                "{}: {} (normal: {})",
                reason.name(explanation.of_segment),
                reason.value_text(),
                reason.normal_text()
            );
            response.widget_info(|| WidgetInfo::labeled(Role::ListItem, true, &description));
            if response.hovered() || response.has_focus() {
                ui.painter().rect_filled(rect, 3.0, ui.visuals().widgets.inactive.bg_fill);
                pointed_at = Some(reason.feature);
            }
            reason_row(
                ui,
                rect,
                reason,
                explanation.of_segment,
                (reason.shap / largest) as f32,
                colours[usize::from(reason.shap > 0.0)],
            );
            response.on_hover_text(format!("{description}.\nIt moves the forest's score by {:+.3}.", reason.shap));
        }
    });
    let (subject, others) = (explanation.question.subject(), rest.iter().map(|reason| reason.shap).sum::<f64>());
    let account = format!(
        "Bars to the right speak for {subject}. The score went from {:.2} to {:.2}; {} smaller reasons give {others:+.2}.",
        explanation.base,
        explanation.output,
        rest.len()
    );
    widgets::hint(ui, account);
    pointed_at
}

/// `share` runs from -1 to 1.
fn reason_row(ui: &Ui, rect: Rect, reason: &Contribution, of_segment: bool, share: f32, colour: egui::Color32) {
    const HALF_BAR: f32 = 42.0;
    let (painter, palette, small) = (ui.painter_at(rect), theme::palette(ui), FontId::proportional(theme::SMALL));
    let mut name =
        egui::text::LayoutJob::simple_singleline(reason.name(false).into(), small.clone(), palette.ink.into());
    name.wrap = egui::text::TextWrapping::truncate_at_width(rect.width() - 4.0);
    painter.galley(rect.min + vec2(2.0, 1.0), painter.layout_job(name), palette.ink.into());
    let (line, zero) = (rect.bottom() - 10.0, rect.right() - HALF_BAR - 4.0);
    let font = if reason.is_unusual() { theme::bold(theme::SMALL) } else { small.clone() };
    let value =
        painter.text(pos2(rect.left() + 2.0, line), Align2::LEFT_CENTER, reason.value_text(), font, palette.ink.into());
    let scope = if reason.name(of_segment) == reason.name(false) { "" } else { ", nearby" };
    painter.text(
        pos2(value.right() + 5.0, line),
        Align2::LEFT_CENTER,
        format!("normal {}{scope}", reason.normal_text()),
        small,
        palette.faint.into(),
    );
    painter.rect_filled(
        Rect::from_two_pos(pos2(zero, line - 4.0), pos2(zero + HALF_BAR * share, line + 4.0)),
        1.0,
        colour,
    );
    painter.vline(zero, line - 7.0..=line + 7.0, (1.0, palette.faint));
}
