//! The controls of the Lab's Model page.

use clap::ValueEnum;
use eframe::egui::{self, DragValue, Panel, Ui};

use super::{explained, feature_controls, several, source, switch};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        state::lab::LabAction,
        view::{padded, widgets},
    },
    learn::lab::{Balancing, Classifier, Setup, help_of, name_of},
};

pub fn controls(app: &App, setup: &mut Setup, ui: &mut Ui, out: &mut Actions) {
    Panel::bottom("run").frame(padded(ui, 0, 5)).show(ui, |ui| {
        ui.checkbox(
            &mut setup.split_by_segment,
            egui::RichText::new("Split by segment (leaks!)").color(ui.visuals().warn_fg_color),
        );
        widgets::hint(ui, "Tests on people it trained on, to flatter the score.");
        let can_run = app.lab.data.is_some() && app.notices.tasks.is_empty();
        let run = egui::Button::new(widgets::strong("Cross-validate")).min_size(egui::vec2(ui.available_width(), 28.0));
        out.extend(ui.add_enabled(can_run, run).clicked().then_some(Action::Lab(LabAction::Run)));
    });
    widgets::scrolling(ui, "model controls", |ui| {
        source(app, ui, out);
        widgets::section(ui, "Classifier");
        let mut is_vote = ui.data(|data| data.get_temp(ui.scope_id())).unwrap_or(false) || setup.classifiers.len() != 1;
        if is_vote {
            several(ui, &mut setup.classifiers, Classifier::title, false);
        } else {
            let chosen = widgets::choice(
                ui,
                "Classifier",
                200.0,
                &setup.classifiers[0],
                Classifier::value_variants().iter().copied(),
                |classifier| classifier.title().into(),
            );
            setup.classifiers[0] = chosen.unwrap_or(setup.classifiers[0]);
            widgets::hint(ui, help_of(&setup.classifiers[0]));
        }
        switch(ui, &mut is_vote, "Soft vote of several", "Averages the probabilities of those ticked.");
        ui.data_mut(|data| data.insert_temp(ui.scope_id(), is_vote));
        if !is_vote {
            setup.classifiers = vec![setup.classifiers.first().copied().unwrap_or(Classifier::Forest)];
        }
        switch(ui, &mut setup.search, "Parameter search", "Tries three settings inside each training fold.");
        feature_controls(setup, ui);
        widgets::section(ui, "Preparation");
        explained(ui, "Balancing", &help_of(&setup.balancing), |ui| {
            setup.balancing = widgets::choice(
                ui,
                "Balancing",
                120.0,
                &setup.balancing,
                Balancing::value_variants().iter().copied(),
                name_of,
            )
            .unwrap_or(setup.balancing);
        });
        switch(ui, &mut setup.scaling, "Scale features", "Equal spread for all. Distances need it; trees do not.");
        let (mut reduces, mut count) = (setup.components.is_some(), setup.components.unwrap_or(10));
        ui.horizontal(|ui| {
            ui.checkbox(&mut reduces, "PCA, keeping");
            ui.add_enabled(reduces, DragValue::new(&mut count).range(1..=50)).accessible_name("Number of components");
        });
        widgets::hint(ui, "Replaces the features by their main directions.");
        setup.components = reduces.then_some(count);
    });
}
