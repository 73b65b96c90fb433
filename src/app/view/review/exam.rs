//! One patient's sites together.

use eframe::egui::{self, RichText, Ui, vec2};

use crate::{
    app::{
        App,
        action::{Action, Actions},
        theme,
        view::{figure, widgets},
    },
    files,
    labels::document::{Document, Site},
    report::{
        figures::{beat, chest},
        pages::exam::{Exam, Take},
    },
};

pub fn show(app: &App, document: &Document, ui: &mut Ui, out: &mut Actions) {
    ui.horizontal(|ui| {
        ui.weak("This recording:");
        widgets::patient_and_site(app, document, ui, out);
    });
    ui.separator();
    let Some(key) = app.exam_key() else {
        return widgets::placeholder(
            ui,
            "Give this recording a patient and a site, above. Recordings of one patient in one folder form an exam.",
        );
    };
    let Some(read) = app.exam() else { return widgets::placeholder(ui, "Reading the exam…") };
    let (exam, width) = (&read.1, ui.available_width());
    ui.horizontal_top(|ui| {
        ui.allocate_ui_with_layout(
            vec2(0.42 * width, ui.available_height()),
            egui::Layout::top_down(egui::Align::Min),
            |ui| summary(&key.patient, exam, ui, out),
        );
        ui.add_space(10.0);
        ui.vertical(|ui| {
            let takes = exam.takes_by_site();
            let height = (ui.available_height() / takes.len().max(4) as f32 - 6.0).clamp(100.0, 200.0);
            widgets::scrolling(ui, "takes", |ui| takes.into_iter().for_each(|take| row(app, take, height, ui, out)));
        });
    });
}

fn summary(patient: &str, exam: &Exam, ui: &mut Ui, out: &mut Actions) {
    ui.weak(
        [format!("Patient {patient}"), exam.demographics()]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(", "),
    );
    let (result, detail) = exam.result();
    ui.label(
        RichText::new(result)
            .font(theme::bold(21.0))
            .color(exam.overall().map_or(ui.visuals().text_color(), |finding| widgets::finding_colour(ui, finding))),
    );
    ui.label(detail);
    let size = vec2(ui.available_width() - 8.0, (ui.available_height() - 8.0).min(0.8 * ui.available_width()));
    out.extend(
        chest_diagram(ui, size, &exam.markers())
            .and_then(|site| exam.take_at(site))
            .map(|take| Action::Choose(take.path.clone())),
    );
}

/// Gives the site that was clicked.
pub fn chest_diagram(ui: &mut Ui, size: egui::Vec2, markers: &[chest::Marker]) -> Option<Site> {
    let mut positions = Vec::new();
    let spoken: Vec<String> =
        markers.iter().map(|marker| format!("{}: {}", marker.site.title(), marker.caption)).collect();
    let response = figure::show(ui, &format!("Chest diagram. {}", spoken.join(". ")), size, |drawing, area| {
        chest::draw(drawing, area, markers);
        positions = markers.iter().map(|marker| (marker.site, chest::position(area, marker.site))).collect();
    });
    let at = response.interact_pointer_pos().filter(|_| response.clicked())? - response.rect.min;
    positions.into_iter().find(|(_, position)| (at - egui::Vec2::from(*position)).length() < 26.0).map(|(site, _)| site)
}

fn row(app: &App, take: &Take, height: f32, ui: &mut Ui, out: &mut Actions) {
    let (analysis, review) = (&take.findings.analysis, &take.findings.review);
    ui.horizontal_top(|ui| {
        ui.allocate_ui_with_layout(vec2(236.0, height), egui::Layout::top_down(egui::Align::Min), |ui| {
            ui.set_width(236.0);
            ui.spacing_mut().item_spacing.y = 1.0;
            let name = format!("{}: {}", take.site.map_or("No site", Site::title), files::name_of(&take.path));
            let button = egui::Button::new(name).selected(app.chosen.as_ref() == Some(&take.path)).truncate();
            out.extend(ui.add(button).clicked().then(|| Action::Choose(take.path.clone())));
            ui.label(widgets::verdict_text(ui, &analysis.verdict))
                .on_hover_text(analysis.verdict.title_with_percents());
            let rate = analysis.heart_rate_bpm.map(|bpm| format!("{bpm:.0} bpm, ")).unwrap_or_default();
            widgets::hint(ui, format!("{rate}signal: {}", review.measurements.quality()));
            review.murmurs.iter().for_each(|murmur| _ = ui.small(crate::text::capitalised(&murmur.brief())));
            take.decision.into_iter().for_each(|finding| {
                _ = ui.small(format!("Your decision: {}", analysis.verdict.name_of_decision(finding).to_lowercase()))
            });
        });
        figure::show(ui, "Envelope of the typical beat", vec2(ui.available_width() - 8.0, height), |drawing, area| {
            beat::envelope(drawing, area, &take.findings, None)
        });
    });
}
