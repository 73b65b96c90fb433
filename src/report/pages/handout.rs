//! The Lab's runs as pages to hand in: a table of them all, then each with its settings and figures.

use std::path::Path;

use anyhow::Result;

use super::{flow::Flow, save_with_footers, table_row};
use crate::{
    lab::store::Record,
    report::{
        drawing::Style,
        lab::{Exhibit, SideBySide, runs},
    },
    text,
};

/// A longer table would not fit on a page.
const RUNS_PER_TABLE: usize = 45;
/// A run's heading, settings and first figures stay together.
const LEAST_RUN_HEIGHT: f32 = 380.0;

/// Gives a warning if the font lacked any character.
pub fn save(records: &[&Record], path: &Path) -> Result<Option<String>> {
    let subtitle = format!("{}.   Name: {}", text::count(records.len(), "run"), "_".repeat(44));
    let mut flow = Flow::new("Heart sound classifiers, from Auscult's Lab", &subtitle);
    for some in records.chunks(RUNS_PER_TABLE) {
        exhibits(&mut flow, &[runs::table(some)]);
    }
    for record in records {
        run_section(&mut flow, record);
    }
    let provenance = format!("Auscult {}. Printed {}.", env!("CARGO_PKG_VERSION"), jiff::Zoned::now().date());
    save_with_footers(flow.into_pages(), &provenance, path)
}

fn exhibits(flow: &mut Flow, exhibits: &[Box<dyn Exhibit>]) {
    for row in SideBySide::all_of(exhibits) {
        flow.make_room(row.height_em() * flow.page.em);
        row.draw(&mut flow.page, &mut flow.room);
    }
}

fn paragraph(flow: &mut Flow, text: &str, style: Style) {
    flow.make_room(style.wrap(text, flow.room.width()).len() as f32 * style.line_height());
    flow.page.paragraph(&mut flow.room, text, style);
    flow.room.top += 3.0;
}

/// Figures under a line on how to read them. Nothing if there are none.
fn explained(flow: &mut Flow, key: &str, figures: &[Box<dyn Exhibit>]) {
    /// For the key.
    const ROOM_EM: f32 = 4.0;
    let Some(first) = figures.first() else { return };
    flow.make_room((first.height_em() + ROOM_EM) * flow.page.em);
    paragraph(flow, key, flow.page.small());
    exhibits(flow, figures);
}

fn run_section(flow: &mut Flow, record: &Record) {
    let run = &record.run;
    let body = flow.page.body();
    let small = flow.page.small();
    flow.make_room(LEAST_RUN_HEIGHT);
    flow.heading(&format!("{}: {}, {}", record.title(), run.setup.features_title(), run.setup.classifier_title()));
    let recordings = text::count(run.calls.len(), "recording");
    paragraph(
        flow,
        &format!("{recordings} of {}. Made {} by Auscult {}.", record.data_name(), record.made, record.by),
        small,
    );
    settings(flow, &run.setup.settings());
    if let Some(recipe) = run.setup.recipe {
        paragraph(flow, recipe.credit(), small);
    }
    for sentence in run.against_the_study().iter().chain(&run.remarks()) {
        paragraph(flow, sentence, body);
    }
    for caution in &run.cautions {
        paragraph(flow, &format!("Warning: {caution}"), body.coloured(flow.page.palette.warning));
    }
    let matrix =
        runs::confusion("Confusion matrix, by the likeliest class".into(), &run.classes, &run.scores.confusion);
    let figures: Vec<_> = [matrix, runs::roc_curves(run)].into_iter().chain(runs::importance(run)).collect();
    exhibits(flow, &figures);
    explained(flow, runs::KEY_TO_CURVES, &runs::learning_curves(run, flow.page.palette));
    if let Some(example) = run.examples.first() {
        explained(flow, runs::key_to_examples(&example.evidence), &runs::examples(run));
    }
}

/// In two columns.
fn settings(flow: &mut Flow, settings: &[(&str, String)]) {
    let body = flow.page.body();
    let faint = body.coloured(flow.page.palette.faint);
    let (left, right) = settings.split_at(settings.len().div_ceil(2));
    for (index, setting) in left.iter().enumerate() {
        let pair = [Some(setting), right.get(index)].into_iter().flatten();
        let cells: Vec<(&str, Style)> =
            pair.flat_map(|(name, value)| [(*name, faint), (value.as_str(), body)]).collect();
        table_row(&mut flow.page, &mut flow.room, &[0.0, 0.16, 0.5, 0.66], &cells);
    }
    flow.room.top += 4.0;
}
