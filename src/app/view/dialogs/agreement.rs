//! How far sets of labels agree, over the whole list.

use std::collections::BTreeSet;

use eframe::egui::{Button, Grid, Id, Label, RichText, ScrollArea, Ui};

use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::Command,
        state::{dialogs::DialogAction, purpose::Purpose, team::TeamAction},
        view::widgets,
    },
    labels::agreement::{TOLERANCE_S, fleiss_kappa, kappa},
    text::{self, class_name},
    training::agreement::{Agreement, Pair},
};

pub const WIDTH: f32 = 1040.0;

pub fn show(app: &App, agreement: &Agreement, ui: &mut Ui, out: &mut Actions) {
    /// What the rest of the dialog takes of the window's height.
    const AROUND: f32 = 220.0;
    ui.weak(&agreement.against);
    let height = (ui.ctx().content_rect().height() - AROUND).min(440.0);
    ui.columns(2, |columns| {
        let area = ScrollArea::both()
            .id_salt("figures")
            .auto_shrink([false, true])
            .max_height(height)
            .min_scrolled_height(height);
        area.show(&mut columns[0], |ui| ui.vertical(|ui| figures(agreement, ui)));
        columns[1].vertical(|ui| differences(app, agreement, height, ui, out));
    });
    ui.horizontal(|ui| {
        let review = Button::new(widgets::strong("Review the differences"));
        let tip = "Steps through them with each annotator's version at hand, to save the agreed one";
        if agreement.is_of_team
            && ui.add_enabled(!agreement.differences.is_empty(), review).on_hover_text(tip).clicked()
        {
            out.push(Action::Team(TeamAction::StartReview));
        }
        widgets::button(app, ui, out, Command::Ask(Purpose::ReferenceFolder), "Compare with another folder…");
    });
}

fn figures(agreement: &Agreement, ui: &mut Ui) {
    let mut pair = &agreement.pairs[0];
    if agreement.pairs.len() > 1 {
        let rated = agreement.ratings.iter().filter(|labels| labels.len() >= 2).count();
        let overall =
            format!("{} over {}", kappa_words(fleiss_kappa(&agreement.ratings)), text::count(rated, "recording"));
        widgets::facts(ui, 110.0, [("Fleiss' kappa", overall)]);
        pair = chosen_pair(&agreement.pairs, ui);
    }
    widgets::facts(ui, 110.0, [("Cohen's kappa", kappa_text(pair)), ("S1/S2 F1", f1_text(pair))]);
    let tolerance_ms = 1000.0 * TOLERANCE_S;
    let when = if agreement.is_of_team { "" } else { ", in the time that the other side annotated" };
    widgets::hint(ui, format!("Sounds match within {tolerance_ms:.0} ms{when}."));
    if agreement.unedited > 0 {
        widgets::hint(ui, format!("In {} of the recordings the marks are still the model's.", agreement.unedited));
    }
    confusion(pair, ui);
}

fn chosen_pair<'a>(pairs: &'a [Pair], ui: &mut Ui) -> &'a Pair {
    let memory = Id::unique("pair of annotators");
    let fullest = (0..pairs.len()).rev().max_by_key(|&index| pairs[index].labels.len()).unwrap_or(0);
    let mut chosen = ui.data(|data| data.get_temp(memory)).unwrap_or(fullest).min(pairs.len() - 1);
    ui.horizontal_wrapped(|ui| {
        for (index, pair) in pairs.iter().enumerate() {
            ui.selectable_value(&mut chosen, index, pair.names.join(" and "));
        }
    });
    ui.data_mut(|data| data.insert_temp(memory, chosen));
    &pairs[chosen]
}

fn f1_text(pair: &Pair) -> String {
    match pair.tally.f1() {
        Some(f1) => format!("{f1:.3} over {}", text::count(pair.marked, "recording")),
        None => "no recording has marks on both sides".into(),
    }
}

fn kappa_words(kappa: Option<f64>) -> String {
    kappa.map_or("undefined with one class".into(), |kappa| format!("{kappa:.2}"))
}

fn kappa_text(Pair { labels, .. }: &Pair) -> String {
    if labels.is_empty() {
        return "no recording has a label on both sides".into();
    }
    let same = labels.iter().filter(|(own, other)| own == other).count();
    format!("{}; {same} of {} labels are the same", kappa_words(kappa(labels)), labels.len())
}

/// The columns go by numbers, so that long labels fit.
fn confusion(Pair { names, labels, .. }: &Pair, ui: &mut Ui) {
    let classes: BTreeSet<&String> = labels.iter().flat_map(|(first, second)| [first, second]).collect();
    if classes.is_empty() {
        return;
    }
    widgets::section(ui, &format!("Confusion table: {} down, {} across", names[0], names[1]));
    Grid::new("labels against labels").striped(true).min_col_width(24.0).min_row_height(18.0).show(ui, |ui| {
        ui.label("");
        for column in 1..=classes.len() {
            ui.weak(format!("({column})"));
        }
        ui.end_row();
        for (index, &down) in classes.iter().enumerate() {
            ui.label(format!("({}) {}", index + 1, class_name(down)));
            for &across in &classes {
                let count = labels.iter().filter(|(first, second)| first == down && second == across).count();
                let number = match count {
                    0 => RichText::new("0").weak(),
                    _ if down == across => widgets::strong(count.to_string()),
                    _ => widgets::strong(count.to_string()).color(ui.visuals().warn_fg_color),
                };
                ui.label(number).on_hover_text(format!("{}: {down}. {}: {across}.", names[0], names[1]));
            }
            ui.end_row();
        }
    });
}

fn differences(app: &App, agreement: &Agreement, height: f32, ui: &mut Ui, out: &mut Actions) {
    const HEADING_HEIGHT: f32 = 26.0;
    const ROW_HEIGHT: f32 = 38.0;
    let all = &agreement.differences;
    let settled = all.iter().filter(|difference| difference.is_settled).count();
    let agreed = if settled > 0 { format!(", {settled} of them agreed since") } else { String::new() };
    ui.label(widgets::strong(format!("They differ on {}{agreed}", text::count(all.len(), "recording"))));
    let height = height - HEADING_HEIGHT;
    let area = ScrollArea::vertical()
        .id_salt("differences")
        .auto_shrink([false, true])
        .max_height(height)
        .min_scrolled_height(height);
    area.show_rows(ui, ROW_HEIGHT, all.len(), |ui, rows| {
        for difference in &all[rows] {
            widgets::cell(ui, [ui.available_width(), ROW_HEIGHT].into(), |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                ui.style_mut().wrap_mode = Some(eframe::egui::TextWrapMode::Truncate);
                let mark = if difference.is_settled { " (agreed)" } else { "" };
                if ui.link(format!("{}{mark}", app.name_of(&difference.path))).clicked() {
                    out.push(Action::Dialog(DialogAction::Close));
                    out.push(Action::Choose(difference.path.clone()));
                }
                ui.add(Label::new(RichText::new(&difference.what).small()));
            });
        }
    });
}
