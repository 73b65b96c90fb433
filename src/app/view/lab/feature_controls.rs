//! The controls for what is measured, which the Data and Model pages share.

use clap::ValueEnum;
use eframe::egui::{DragValue, Slider, Ui};

use super::controls::{drop_down, explained, member_box, member_boxes, slider, switch};
use crate::{
    app::view::widgets,
    lab::{Cutting, FeatureSet, Filter, FrontEnd, Segmenter, Setup, help_of, name_of},
};

pub fn show(setup: &mut Setup, ui: &mut Ui) {
    widgets::section(ui, "Features");
    let (main, of_studies) = FeatureSet::value_variants().split_at(FeatureSet::MAIN.len());
    for &set in main {
        member_box(ui, &mut setup.sets, set, set.title());
        widgets::hint(ui, help_of(&set));
    }
    member_boxes(ui, &mut setup.sets, of_studies, FeatureSet::title);
    widgets::hint(ui, "From the studies. Point at one to see what it is.");
    redundancy_filter(setup, ui);

    widgets::section(ui, "Segments");
    let length = Slider::new(&mut setup.segment_s, Setup::SEGMENT_S).step_by(0.5).suffix(" s");
    ui.add_enabled_ui(setup.cutting != Cutting::Whole, |ui| {
        slider(ui, "Segment", "Each segment is one row of features.", length)
    });
    explained(ui, "Cutting", &help_of(&setup.cutting), |ui| {
        drop_down(ui, "Cutting", 120.0, &mut setup.cutting, Cutting::value_variants().iter().copied(), name_of);
    });
    ui.add_enabled_ui(setup.segmenter_used().is_some(), |ui| {
        explained(ui, "Beats by", &help_of(&setup.segmenter), |ui| {
            let all = Segmenter::value_variants().iter().copied();
            drop_down(ui, "Beats by", 120.0, &mut setup.segmenter, all, |segmenter| segmenter.title().into());
        });
    });
    front_end(&mut setup.front_end, ui);
}

/// A check box with a number beside it, which shows `suggested` while it is off.
fn optional<T: Copy>(
    ui: &mut Ui,
    name: &str,
    value: &mut Option<T>,
    suggested: T,
    fields: impl FnOnce(&mut Ui, &mut T),
) {
    let mut is_on = value.is_some();
    let mut shown = value.unwrap_or(suggested);
    ui.horizontal(|ui| {
        ui.checkbox(&mut is_on, name);
        ui.add_enabled_ui(is_on, |ui| fields(ui, &mut shown));
    });
    *value = is_on.then_some(shown);
}

fn redundancy_filter(setup: &mut Setup, ui: &mut Ui) {
    optional(ui, "Drop redundant, above", &mut setup.redundancy, 0.9, |ui, limit| {
        ui.add(DragValue::new(limit).range(0.3..=0.99).speed(0.005).fixed_decimals(2))
            .accessible_name("Correlation limit");
    });
    if setup.redundancy.is_some() {
        optional(ui, "Only those with partners:", &mut setup.least_partners, 30, |ui, partners| {
            ui.add(DragValue::new(partners).range(1..=100)).accessible_name("Number of partners");
        });
    }
    let explanation = match setup.redundancy.and(setup.least_partners) {
        Some(_) => "Drops each that correlates so with this many.",
        None => "Of features that correlate this much, keeps one.",
    };
    widgets::hint(ui, explanation);
}

fn front_end(front_end: &mut FrontEnd, ui: &mut Ui) {
    widgets::section(ui, "Sound");
    explained(ui, "Resample", "What lies above half of this rate is lost.", |ui| {
        drop_down(ui, "Resample", 120.0, &mut front_end.rate_hz, FrontEnd::RATES_HZ, |rate_hz| format!("{rate_hz} Hz"));
    });
    optional(ui, "Filter", &mut front_end.filter, Filter::USUAL, |ui, Filter { order, band_hz }| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for (edge_hz, name) in band_hz.iter_mut().zip(["Filter from", "Filter to"]) {
            ui.add(DragValue::new(edge_hz).range(Filter::EDGES_HZ).fixed_decimals(0).suffix(" Hz"))
                .accessible_name(name);
        }
        ui.add(DragValue::new(order).range(Filter::ORDERS).speed(0.05).prefix("order "))
            .accessible_name("Filter order");
    });
    widgets::hint(ui, "A Butterworth band-pass, before any feature.");
    switch(ui, &mut front_end.standardises, "Standardise segments", "Makes each segment equally loud.");
}
