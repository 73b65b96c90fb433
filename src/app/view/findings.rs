//! The finding, its reasons and the power spectrum, beside the time panels.

use std::sync::Arc;

use eframe::egui::{self, Align2, FontId, Panel, Rect, RichText, Role, Sense, Ui, WidgetInfo, pos2, vec2};
use egui_plot::{LineStyle, Polygon};

use super::{
    plots::{self, Chart},
    timeline::Highlight,
    widgets::{self, with_settings},
};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        jobs::{Derived, Same},
        state::desk::{Desk, Look},
        theme,
    },
    heart::{
        Finding, Interval, State,
        analysis::Analysis,
        explain::{Contribution, Explanation},
        features::Feature,
        model::Model,
        review::murmur::Density,
    },
    report::{
        case::{Findings, Signals},
        figures::time::{curve, density, level_range},
        palette,
    },
    text,
};

#[derive(Default)]
pub struct Cache {
    explanation: Derived<(Same<Findings>, usize, Same<Model>), Option<Explanation>>,
    density: Derived<(Same<Signals>, Interval), Density>,
}

pub const BLIND: &str = "Blind mode hides the model's output.";

/// The finding in large type, with what qualifies it.
pub fn headline(app: &App, ui: &mut Ui, analysis: &Analysis, quality: Option<String>) {
    let (verdict, finding) = (&analysis.verdict, analysis.verdict.finding);
    let colour = widgets::finding_colour(ui, finding);
    let chances: Vec<String> = verdict
        .probabilities
        .iter()
        .map(|(finding, p)| format!("{}: {}", finding.title(), text::percent(*p)))
        .collect();
    let tip = format!(
        "{}\n\nModel {}, {} operating point.",
        chances.join("\n"),
        app.model.version(),
        app.settings.operating_point.id()
    );
    let percent =
        |ui: &mut Ui| _ = ui.label(RichText::new(verdict.percent()).size(19.0).color(colour)).on_hover_text(tip);
    widgets::spread(ui, percent, |ui| {
        _ = ui.label(
            RichText::new(format!("{} {}", palette::symbol(finding), finding.title()))
                .font(theme::bold(21.0))
                .color(colour),
        )
    });
    let facts = [
        analysis.heart_rate_bpm.map(|bpm| format!("{bpm:.0} bpm")),
        quality.map(|quality| format!("signal: {quality}")),
    ];
    ui.weak(facts.into_iter().flatten().collect::<Vec<_>>().join("  ·  "));
    if finding.screening() == "abnormal" && verdict.probability(finding) < verdict.probability(Finding::Normal) {
        widgets::hint(ui, "Flagged although normal is likelier, because a miss costs more than a second listen.");
    }
    if app.model.stages.iter().any(|stage| stage.question.finding() == Finding::Abnormal) {
        widgets::warning(
            ui,
            "In this model's training data the labels go with the sensor. Do not trust it on another stethoscope.",
        );
    }
    analysis.warnings.iter().for_each(|warning| widgets::warning(ui, warning));
}

pub fn headline_of(app: &App, ui: &mut Ui, findings: &Findings) {
    let measurements = &findings.review.measurements;
    headline(app, ui, &findings.analysis, Some(measurements.quality()));
    measurements.problems.iter().for_each(|problem| widgets::warning(ui, problem.advice()));
    if findings.follows_corrections {
        widgets::hint(ui, "The finding follows the corrected marks.");
    }
}

/// The sentence and the bars. Gives the reason that the pointer or the focus is on.
pub fn reasons(ui: &mut Ui, explanation: &Explanation) -> Option<&'static Feature> {
    const ROW_HEIGHT: f32 = 35.0;
    ui.label(&explanation.summary);
    let count = (((ui.clip_rect().bottom() - ui.cursor().top() - 42.0) / ROW_HEIGHT) as usize).clamp(3, 12);
    let (shown, rest) = explanation.contributions.split_at(count.min(explanation.contributions.len()));
    let largest = shown.first().map_or(1.0, |first| first.shap.abs().max(1e-9));
    let colours = [Finding::Normal, explanation.question.finding()].map(|finding| widgets::finding_colour(ui, finding));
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

/// Gives what to highlight in the time panels.
pub fn beside_desk(app: &App, desk: &Desk, ui: &mut Ui, out: &mut Actions) -> Option<Highlight> {
    let findings = &desk.case.findings;
    let segment = desk
        .segment
        .and_then(|index| Some((index, findings.analysis.segments.get(index)?)))
        .filter(|_| !app.settings.blind);
    let memory = egui::Id::unique("highlighted band");
    let band_hz = ui.data(|data| data.get_temp(memory)).flatten();
    spectrum_panel(ui, |ui| {
        spectrum(
            app,
            ui,
            out,
            &desk.case.signals,
            desk.selection.ok_or(desk.view),
            Some(findings).filter(|_| !app.settings.blind),
            band_hz,
        )
    });
    let highlight = widgets::scrolling(ui, "reasons", |ui| {
        if app.settings.blind {
            ui.weak(BLIND);
            return None;
        }
        headline_of(app, ui, findings);
        ui.separator();
        let Some((index, segment)) = segment else {
            let hint = |ui: &mut Ui| _ = ui.label(RichText::new("or click a segment").small().weak());
            widgets::spread(ui, hint, |ui| _ = ui.label(widgets::strong("Why, over the recording")));
            return reasons(ui, findings.explanation.as_ref()?)
                .map(|feature| Highlight { feature, time: desk.case.time() });
        };
        let back = |ui: &mut Ui| {
            out.extend(ui.small_button("Whole recording").clicked().then_some(Action::Look(Look::Segment(None))))
        };
        widgets::spread(ui, back, |ui| {
            _ = ui.label(widgets::strong(format!("Why, {:.1} to {:.1} s", segment.time.start_s, segment.time.end_s)))
        });
        let key = (Same(findings.clone()), index, Same(desk.model.clone()));
        let explained = app
            .caches
            .findings
            .explanation
            .latest(&app.jobs, key, |(findings, index, model)| findings.analysis.explain_segment(*index, model))?;
        let Some(explanation) = &*explained else {
            ui.label("No heartbeat was found in this segment.");
            return None;
        };
        reasons(ui, explanation)
            .or(explanation.contributions.first().map(|first| first.feature))
            .map(|feature| Highlight { feature, time: segment.time })
    });
    let highlighted_hz = highlight.and_then(|highlight| highlight.feature.band_hz);
    if highlighted_hz != band_hz {
        ui.data_mut(|data| data.insert_temp(memory, highlighted_hz));
        ui.ctx().request_repaint();
    }
    highlight
}

pub fn spectrum_panel(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let height = (0.3 * ui.available_height()).clamp(160.0, 300.0);
    Panel::bottom("spectrum").frame(egui::Frame::NONE).resizable(false).exact_size(height).show(ui, contents);
}

/// `time` is the selection, or else the view. With `findings` it can show systole and diastole instead.
pub fn spectrum(
    app: &App,
    ui: &mut Ui,
    out: &mut Actions,
    signals: &Arc<Signals>,
    time: Result<Interval, Interval>,
    findings: Option<&Arc<Findings>>,
    band_hz: Option<[f32; 2]>,
) {
    let (palette, top_hz) = (theme::palette(ui), app.settings.spectrogram.top_hz);
    let by_phase = findings.filter(|findings| app.settings.spectrum_by_phase && findings.typical_beat.is_some());
    let title = if by_phase.is_some() {
        "PSD (dB), all beats"
    } else {
        time.map_or("PSD (dB) of the view", |_| "PSD (dB) of the selection")
    };
    ui.add_space(3.0);
    let switch = |ui: &mut Ui| {
        findings.into_iter().for_each(|_| {
            with_settings(app, out, |settings| _ = ui.checkbox(&mut settings.spectrum_by_phase, "By phase"))
        })
    };
    widgets::spread(ui, switch, |ui| _ = ui.label(widgets::strong(title)));
    let lines: Vec<_> = match by_phase {
        Some(findings) => [State::Systole, State::Diastole]
            .into_iter()
            .zip(&findings.phase_densities)
            .map(|(phase, density)| (Some(phase), curve(density, top_hz)))
            .collect(),
        None => {
            let key = (Same(signals.clone()), time.unwrap_or_else(|view| view));
            let latest =
                app.caches.findings.density.latest(&app.jobs, key, |(signals, time)| density(signals.samples(), *time));
            latest.map(|density| (None, curve(&density, top_hz))).into_iter().collect()
        }
    };
    let [low, high] = level_range(lines.iter().map(|(_, points)| points));
    // Whole tens keep the axis still while the sound changes.
    let y = [(low / 10.0).floor() * 10.0, (high / 10.0).ceil() * 10.0];
    let phases: Vec<State> = lines.iter().filter_map(|(phase, _)| *phase).collect();
    let shown = Chart {
        name: "Power spectral density",
        size: ui.available_size(),
        x: [0.0, top_hz.into()],
        y,
        units: ["Hz", "dB"],
    }
    .show(ui, move |plot| {
        if let Some([from, to]) = band_hz.map(|band| band.map(f64::from)) {
            plot.polygon(
                Polygon::new("", vec![[from, y[0]], [to, y[0]], [to, y[1]], [from, y[1]]])
                    .fill_color(palette.finding(Finding::Murmur).faded(0.2))
                    .stroke(egui::Stroke::NONE)
                    .allow_hover(false),
            );
        }
        for (phase, points) in lines {
            let style = if phase == Some(State::Diastole) { LineStyle::dashed_dense() } else { LineStyle::Solid };
            plot.line(
                plots::line(points)
                    .color(phase.map_or(palette.accent, |phase| palette.state(phase)))
                    .width(1.5)
                    .style(style),
            );
        }
    });
    for (row, phase) in phases.into_iter().enumerate() {
        let (at, line) = (
            shown.transform.frame().right_top() + vec2(-6.0, 3.0 + 15.0 * row as f32),
            if phase == State::Systole { "──" } else { "- - -" },
        );
        ui.painter().text(
            at,
            Align2::RIGHT_TOP,
            format!("{} {line}", phase.name()),
            FontId::proportional(theme::SMALL),
            palette.state(phase).into(),
        );
    }
}
