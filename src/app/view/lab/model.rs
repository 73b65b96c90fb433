//! The controls of the Lab's Model page.

use clap::ValueEnum;
use eframe::egui::{Button, DragValue, Id, Panel, RichText, Ui, vec2};

use super::{
    controls::{data_source, drop_down, explained, member_boxes, switch},
    feature_controls,
};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        state::lab::LabAction,
        view::{padded, widgets},
    },
    lab::{Balancing, Classifier, Components, Recipe, Setup, Task, help_of, name_of, study::Design},
    text,
};

pub fn controls(app: &App, setup: &mut Setup, ui: &mut Ui, out: &mut Actions) {
    Panel::bottom("run").frame(padded(ui, 0, 5)).show(ui, |ui| run_controls(app, setup, ui, out));
    widgets::scrolling(ui, "model controls", |ui| {
        data_source(app, ui, out);
        recipe_controls(setup, ui);
        classifier_controls(setup, ui);
        feature_controls::show(setup, ui);
        preparation_controls(setup, ui);
    });
}

fn run_controls(app: &App, setup: &mut Setup, ui: &mut Ui, out: &mut Actions) {
    let warning = RichText::new("Split by segment (leaks!)").color(ui.visuals().warn_fg_color);
    ui.checkbox(&mut setup.split_by_segment, warning);
    widgets::hint(ui, "Tests on people it trained on, to flatter the score.");
    let problem = setup.check().err();
    if let Some(problem) = &problem {
        widgets::warning(ui, format!("{}.", text::capitalised(&problem.to_string())));
    }
    let can_run = app.lab.data.is_some() && app.notices.tasks.is_empty() && problem.is_none();
    let (caption, design, tip) = match setup.recipe {
        Some(_) => ("Whole study", Design::WholeStudy, "Runs this, and all that the recipe's study sets beside it."),
        None => (
            "Compare all",
            Design::Comparison,
            "Runs each main feature set with each main classifier, prepared as set here.",
        ),
    };
    ui.horizontal(|ui| {
        let width = (ui.available_width() - ui.spacing().item_spacing.x) / 2.0;
        let size = vec2(width, 28.0);
        if ui.add_enabled(can_run, Button::new(widgets::strong("Cross-validate")).min_size(size)).clicked() {
            out.push(Action::Lab(LabAction::Run(Design::Together)));
        }
        if ui.add_enabled(can_run, Button::new(caption).min_size(size)).on_hover_text(tip).clicked() {
            out.push(Action::Lab(LabAction::Run(design)));
        }
    });
}

fn recipe_controls(setup: &mut Setup, ui: &mut Ui) {
    widgets::section(ui, "Published system");
    let name = |recipe: &Option<Recipe>| recipe.as_ref().map_or("None".into(), name_of);
    let recipes = widgets::or_none(Recipe::value_variants().iter().copied());
    let mut wanted = None;
    ui.horizontal(|ui| {
        ui.label("Recipe");
        wanted = widgets::choice(ui, "Recipe", 130.0, &setup.recipe, recipes, name);
        let is_changed = setup.recipe.is_some_and(|recipe| recipe.setup() != *setup);
        if is_changed
            && ui.button("Reset").on_hover_text("The controls differ from the recipe. Sets them back.").clicked()
        {
            wanted = Some(setup.recipe);
        }
    });
    if let Some(recipe) = wanted {
        *setup = recipe.map(Recipe::setup).unwrap_or_default();
        ui.data_mut(|data| data.remove::<bool>(vote_memory()));
    }
    let Some(recipe) = setup.recipe else {
        widgets::hint(ui, "Sets every control as one of five studies did.");
        return;
    };
    ui.label(RichText::new(recipe.summary()).small());
    widgets::hint(ui, recipe.credit());
}

/// The setup cannot tell a vote of one from a single classifier, so egui remembers the switch.
fn vote_memory() -> Id {
    Id::unique("the Lab's vote")
}

fn classifier_controls(setup: &mut Setup, ui: &mut Ui) {
    widgets::section(ui, "Classifier");
    let was_vote = ui.data(|data| data.get_temp(vote_memory())).unwrap_or(false);
    let mut is_vote = was_vote || setup.classifiers.len() != 1;
    let all = Classifier::value_variants();
    if is_vote {
        member_boxes(ui, &mut setup.classifiers, all, Classifier::title);
    } else {
        let title = |classifier: &Classifier| classifier.title().into();
        drop_down(ui, "Classifier", 200.0, &mut setup.classifiers[0], all.iter().copied(), title);
        widgets::hint(ui, help_of(&setup.classifiers[0]));
    }
    switch(ui, &mut is_vote, "Soft vote of several", "Averages the probabilities of those ticked.");
    ui.data_mut(|data| data.insert_temp(vote_memory(), is_vote));
    if !is_vote {
        setup.classifiers = vec![setup.classifiers.first().copied().unwrap_or(Classifier::Forest)];
    }
    switch(ui, &mut setup.search, "Parameter search", "Tries three settings inside each training fold.");
}

fn preparation_controls(setup: &mut Setup, ui: &mut Ui) {
    widgets::section(ui, "Preparation");
    explained(ui, "Classes", &help_of(&setup.task), |ui| {
        drop_down(ui, "Classes", 120.0, &mut setup.task, Task::value_variants().iter().copied(), name_of);
    });
    explained(ui, "Balancing", &help_of(&setup.balancing), |ui| {
        let all = Balancing::value_variants().iter().copied();
        drop_down(ui, "Balancing", 120.0, &mut setup.balancing, all, name_of);
    });
    switch(ui, &mut setup.scaling, "Scale features", "Equal spread for all. Distances need it; trees do not.");
    pca_control(&mut setup.components, ui);
    switch(ui, &mut setup.two_stages, "Two stages", "A second classifier judges what is no artifact.");
    switch(ui, &mut setup.examples, "Explain examples", "Shows what decided one segment of each class.");
}

fn pca_control(components: &mut Option<Components>, ui: &mut Ui) {
    /// The first is shown while PCA is off.
    const SUGGESTED: [Components; 2] = [Components::Count(10), Components::Percent(95)];
    let mut is_on = components.is_some();
    let mut kept = components.unwrap_or(SUGGESTED[0]);
    let unit = |kept: &Components| match kept {
        Components::Count(_) => "directions".to_owned(),
        Components::Percent(_) => "% variance".to_owned(),
    };
    ui.horizontal(|ui| {
        ui.checkbox(&mut is_on, "PCA, keeping");
        ui.add_enabled_ui(is_on, |ui| {
            let field = match &mut kept {
                Components::Count(count) => DragValue::new(count).range(1..=50),
                Components::Percent(percent) => DragValue::new(percent).range(50..=99),
            };
            ui.add(field).accessible_name("Number of components");
            let options = SUGGESTED.map(|suggested| if unit(&suggested) == unit(&kept) { kept } else { suggested });
            drop_down(ui, "What PCA keeps", 100.0, &mut kept, options, unit);
        });
    });
    widgets::hint(ui, "Replaces the features by their main directions.");
    *components = is_on.then_some(kept);
}
