//! The Annotate tab: the tools and the time panels, with a sidebar.

mod details;
pub mod team;

use eframe::egui::{DragValue, Ui};

use super::{
    centre, review, sidebar,
    timeline::{self, Row, Scene},
    widgets::{self, button},
};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::Command,
        state::{annotation::Annotation, editor::Edit, tool::Tool},
        vocabulary,
    },
    heart::simulate::BPM,
    labels::{agreement::Comparison, document::Kind},
};

/// The tools that have a button before the menu of regions, with their captions.
const MARK_TOOLS: [(Tool, &str); 6] = [
    (Tool::Place(Kind::S1), "S1"),
    (Tool::Place(Kind::S2), "S2"),
    (Tool::Place(Kind::Noise), "Noise"),
    (Tool::Swap, "Swap"),
    (Tool::Confirm, "Confirm"),
    (Tool::Delete, "Delete"),
];

pub fn show(app: &App, annotation: &Annotation, ui: &mut Ui, out: &mut Actions) {
    let comparison = annotation.comparison();
    sidebar(ui, |ui| details::show(app, annotation, comparison.as_ref(), ui, out));
    centre(ui, |ui| {
        review::heading(app, annotation.recording, ui, out, |ui, out| {
            button(app, ui, out, Command::Keys, "Keys");
            button(app, ui, out, Command::Redo, "Redo");
            button(app, ui, out, Command::Undo, "Undo");
        });
        ui.horizontal_wrapped(|ui| tools(app, ui, out));
        time_panels(app, annotation, comparison.as_ref(), ui, out);
    });
}

fn tools(app: &App, ui: &mut Ui, out: &mut Actions) {
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.spacing_mut().button_padding.x = 6.0;
    for (tool, caption) in MARK_TOOLS {
        button(app, ui, out, Command::Tool(tool), caption);
    }
    ui.menu_button("Region", |ui| {
        for command in
            vocabulary::region_commands(&app.team.project).into_iter().chain([Command::Tool(Tool::Region(None))])
        {
            widgets::is_chosen(button(app, ui, out, command, app.title_of(command)), ui);
        }
    });
    button(app, ui, out, Command::Snap, "Snap");
    ui.separator();
    button(app, ui, out, Command::Tool(Tool::LeastCertain), "Least certain");
    button(app, ui, out, Command::Tool(Tool::Resegment), "Re-segment");
    resegmenting_rate(app, ui, out);
}

fn resegmenting_rate(app: &App, ui: &mut Ui, out: &mut Actions) {
    /// Offered when no rate is given and none was measured.
    const SUGGESTED_BPM: f32 = 72.0;
    let measured = app.visible().case().and_then(|case| case.analysis().heart_rate_bpm);
    let mut is_given = app.annotating.bpm.is_some();
    let mut bpm = app.annotating.bpm.or(measured).unwrap_or(SUGGESTED_BPM).round();
    ui.checkbox(&mut is_given, "at").on_hover_text("Re-segment at a heart rate that you give");
    let field = DragValue::new(&mut bpm).range(BPM).suffix(" bpm").fixed_decimals(0);
    ui.add_enabled(is_given, field).accessible_name("Heart rate for re-segmenting");
    let given = is_given.then_some(bpm);
    if given != app.annotating.bpm {
        out.push(Action::Edit(Edit::Rate(given)));
    }
}

fn time_panels(app: &App, annotation: &Annotation, comparison: Option<&Comparison>, ui: &mut Ui, out: &mut Actions) {
    let mut rows = vec![Row::Overview];
    if app.visible().case().is_some() {
        rows.push(Row::Segments);
    }
    if comparison.is_some() {
        rows.push(Row::Reference);
    }
    rows.extend([Row::Marks, Row::Regions, Row::Waveform, Row::SecondChannel, Row::Envelope, Row::Spectrogram]);
    let marks = annotation.marks();
    let scene = Scene {
        marks: Some(&marks),
        disagreements: comparison.map_or(&[], |comparison| &comparison.disagreements),
        ..Scene::of_recording(app, annotation.recording)
    };
    timeline::show(app, ui, out, &scene, &rows, ui.available_height());
}
