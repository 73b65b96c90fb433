//! A run's ROC curves, and the point that a threshold picks on the chosen one.

use eframe::egui::{Slider, Ui, vec2};
use egui_plot::{Line, LineStyle, Points};

use super::classes;
use crate::{
    app::{
        state::lab_choices::Choices,
        theme,
        view::{
            glossary::{self, Explained},
            plots::{self, Chart},
            widgets,
        },
    },
    lab::run::Run,
    training::metrics::RocPoint,
};

pub fn show(run: &Run, choices: &mut Choices, ui: &mut Ui) {
    /// Kept for the slider's value and name.
    const SLIDER_TEXT_WIDTH: f32 = 140.0;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 6.0;
        ui.label(widgets::strong("ROC of")).explained(glossary::ROC);
        classes::chooser(ui, "Class", 112.0, &run.classes, &mut choices.class);
        ui.label(format!("AUC {:.3}", run.scores.aucs[choices.class])).explained(glossary::ROC);
    });
    ui.spacing_mut().slider_width = (ui.available_width() - SLIDER_TEXT_WIDTH).max(40.0);
    let mut threshold = choices.threshold.unwrap_or(0.5);
    if ui.add(Slider::new(&mut threshold, 0.0..=1.0).fixed_decimals(2).text("Threshold")).changed() {
        choices.threshold = Some(threshold);
    }
    let confusion = run.confusion_at(choices.class, choices.threshold);
    let point =
        RocPoint { false_rate: confusion.false_rate(choices.class), true_rate: confusion.recall(choices.class) };
    let sensitivity = 100.0 * point.true_rate;
    let specificity = 100.0 * (1.0 - point.false_rate);
    ui.label(format!("Sensitivity {sensitivity:.0} %, specificity {specificity:.0} %"))
        .explained(glossary::SENSITIVITY);
    chart(run, choices.class, &point, ui);
}

fn chart(run: &Run, chosen_class: usize, point: &RocPoint, ui: &mut Ui) {
    let palette = theme::palette(ui);
    let chance = plots::line(vec![[0.0, 0.0], [100.0, 100.0]]).color(palette.rule).style(LineStyle::dashed_loose());
    let curves: Vec<Line> = (0..run.classes.len()).map(|class| curve(run, class, chosen_class, ui)).collect();
    let dot = Points::new("", vec![point.in_percent()]).radius(5.0).color(palette.ink);
    let chart = Chart {
        name: "ROC curves",
        size: vec2(ui.available_width(), ui.available_height().min(ui.available_width() + 10.0)),
        x: [-2.0, 104.0],
        y: [0.0, 103.0],
        units: ["% false positives", "% found"],
    };
    chart.show(ui, move |plot| {
        plot.line(chance);
        for curve in curves {
            plot.line(curve);
        }
        plot.points(dot);
    });
}

fn curve<'a>(run: &Run, class: usize, chosen_class: usize, ui: &Ui) -> Line<'a> {
    let line = plots::line(run.roc(class).0.iter().map(RocPoint::in_percent).collect());
    let colour = classes::colour(ui, &run.classes, class);
    if class == chosen_class {
        line.color(colour).width(2.2)
    } else {
        line.color(colour.gamma_multiply(0.35)).width(1.0)
    }
}
