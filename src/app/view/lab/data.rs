//! The Lab's Data page.

use eframe::egui::{Button, Grid, Panel, RichText, Ui, vec2};

use super::{
    bars::{Bar, bar_list},
    cell, classes,
    controls::data_source,
    data_plots::{self, Correlations},
    exhibits, feature_controls, save_menu,
};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::Command,
        jobs::{Derived, Same},
        state::{lab::LabAction, lab_choices::Choices, lab_data::Data, purpose::Purpose},
        view::{
            glossary::{self, Explained},
            padded, widgets,
        },
    },
    dsp::spectrogram::Grid as Image,
    lab::{
        Setup,
        explore::{self, Counts, Effect},
        table::Table,
    },
    report::lab::data::{count_rows, mean_images},
};

const NO_DATA: &str = "Choose the simulated set, or a labelled folder: a manifest, CirCor, PhysioNet 2016,\n\
                       PASCAL, a folder for each class, or recordings that you labelled in Annotate.";
const TOO_LITTLE: &str =
    "There is too little to show: choose a feature set, and data with at least three labelled segments.";

/// What the page computes in the background.
#[derive(Default)]
pub struct Cache {
    correlations: Derived<Same<Table>, Correlations>,
    mean_images: Derived<Same<Table>, Option<Vec<Image>>>,
    /// Of two classes of a table.
    effects: Derived<(Same<Table>, [usize; 2]), Vec<Effect>>,
    counts: Derived<Same<Data>, Counts>,
}

pub fn controls(app: &App, setup: &mut Setup, ui: &mut Ui, out: &mut Actions) {
    Panel::bottom("save data").frame(padded(ui, 0, 5)).show(ui, |ui| {
        ui.horizontal(|ui| {
            save_menu(app, ui, out);
            widgets::button(app, ui, out, Command::Ask(Purpose::FeatureTable), "Export features as CSV…");
        });
    });
    widgets::scrolling(ui, "data controls", |ui| {
        data_source(app, ui, out);
        counts(app, ui);
        feature_controls::show(setup, ui);
    });
}

fn counts(app: &App, ui: &mut Ui) {
    /// In letters. A longer class would push the numbers out of the panel.
    const LONGEST_CELL: usize = 13;
    let Some(data) = &app.lab.data else { return };
    let counts = app.caches.lab.counts.exact(&app.jobs, Same(data.clone()), |data| explore::count(&data.items));
    let Some(counts) = counts else { return };
    Grid::new("counts").spacing([10.0, 1.0]).min_row_height(0.0).min_col_width(0.0).show(ui, |ui| {
        for (index, row) in count_rows(&counts).into_iter().enumerate() {
            for text in row {
                let is_long = text.chars().count() > LONGEST_CELL;
                let start: String = text.chars().take(LONGEST_CELL - 1).collect();
                let shown = RichText::new(if is_long { format!("{start}…") } else { text.clone() }).small();
                let cell = ui.label(if index == 0 { shown.weak() } else { shown });
                if is_long {
                    cell.on_hover_text(text)
                } else {
                    cell.explained(glossary::CLASS_COUNTS)
                };
            }
            ui.end_row();
        }
    });
    for sentence in &counts.demographics {
        widgets::hint(ui, sentence);
    }
}

pub fn show(app: &App, choices: &mut Choices, ui: &mut Ui, out: &mut Actions) {
    let Some(data) = &app.lab.data else { return widgets::placeholder(ui, NO_DATA) };
    if app.lab.current_table().is_none() {
        return offer_to_measure(app, ui, out);
    }
    let Some(table) = app.lab.table_to_show() else { return widgets::placeholder(ui, TOO_LITTLE) };
    let correlations = if app.lab.choices.setup.has_image() {
        None
    } else {
        let context = ui.ctx().clone();
        app.caches.lab.correlations.exact(&app.jobs, table.clone(), move |table| Correlations::of(table, &context))
    };
    let kept = correlations.as_ref().and_then(|known| explore::kept_features(|| known.matrix.clone(), &choices.setup));

    // Two rows of two cells.
    let gap = vec2(14.0, 8.0);
    let room = ui.available_size() - gap;
    let left = vec2((0.42 * room.x).max(305.0), room.y / 2.0);
    let right = vec2((room.x - left.x).max(0.0), left.y);
    ui.spacing_mut().item_spacing.x = gap.x;
    ui.horizontal(|ui| {
        let feature = cell(ui, left, |ui| feature_list(app, &table, kept.as_deref(), choices, ui));
        cell(ui, right, |ui| data_plots::histogram(&table, feature, ui));
    });
    if app.lab.choices.setup.has_image() {
        return class_images(app, &table, choices.setup.segment_s, ui);
    }
    ui.horizontal(|ui| {
        cell(ui, left, |ui| match &correlations {
            Some(correlations) => correlations.show(&table, kept.as_deref(), ui),
            None => widgets::placeholder(ui, "Correlating…"),
        });
        let named = (!app.visible().is_empty()).then_some(&**data);
        cell(ui, right, |ui| {
            data_plots::map(named, &table, app.lab.map().as_deref(), &mut choices.projection, ui, out)
        });
    });
}

fn class_images(app: &App, table: &Same<Table>, seconds: f64, ui: &mut Ui) {
    widgets::hint(ui, "An image has too many pixels to correlate or to map. Untick Mel image to see those.");
    let images = app.caches.lab.mean_images.exact(&app.jobs, table.clone(), |table| explore::mean_images(table));
    if let Some(Some(images)) = images.as_deref() {
        exhibits(ui, "Mean mel images", glossary::MEAN_IMAGES, &mean_images(table, images, seconds));
    }
}

fn offer_to_measure(app: &App, ui: &mut Ui, out: &mut Actions) {
    widgets::placeholder(ui, "These features have not been measured yet.");
    ui.vertical_centered(|ui| {
        if ui.add_enabled(app.notices.tasks.is_empty(), Button::new("Measure features")).clicked() {
            out.push(Action::Lab(LabAction::Measure));
        }
    });
}

/// Gives the feature whose histogram to show. `kept` are the features that the redundancy filter leaves.
fn feature_list(app: &App, table: &Same<Table>, kept: Option<&[usize]>, choices: &mut Choices, ui: &mut Ui) -> usize {
    choose_classes(&table.classes, &mut choices.compared, ui);
    widgets::hint(ui, "The gap between the means, in deviations. Above 0.8 is large.");
    let key = (table.clone(), choices.compared);
    let effects = app
        .caches
        .lab
        .effects
        .exact(&app.jobs, key, |(table, [class, baseline])| explore::effects(table, *class, *baseline));
    let effects = effects.unwrap_or_default();
    let shown = choices.shown_feature(table, &effects);
    bar_list(ui, "effects", &effects, |ui, &Effect { feature, cohens_d }| {
        let bar = Bar {
            name: &table.features[feature].name,
            value: format!("{cohens_d:+.2}"),
            share: cohens_d.abs() / effects[0].cohens_d.abs(),
            is_chosen: feature == shown,
            is_dimmed: kept.is_some_and(|kept| !kept.contains(&feature)),
        };
        if bar.show(ui).clicked() {
            choices.feature = Some(feature);
        }
    });
    shown
}

fn choose_classes(names: &[String], compared: &mut [usize; 2], ui: &mut Ui) {
    /// Kept for the words around the two lists.
    const WORDS_WIDTH: f32 = 150.0;
    let width = ((ui.available_width() - WORDS_WIDTH) / 2.0).min(112.0);
    let before = *compared;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 6.0;
        ui.label(widgets::strong("Cohen's d of")).explained(glossary::COHENS_D);
        classes::chooser(ui, "Class", width, names, &mut compared[0]);
        ui.label(widgets::strong("against"));
        classes::chooser(ui, "Other class", width, names, &mut compared[1]);
    });
    // A class against itself shows nothing, so choosing the other list's class swaps the two.
    if compared[0] == compared[1] && names.len() > 1 {
        *compared = [before[1], before[0]];
    }
}
