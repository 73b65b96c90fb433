//! The Annotate tab's sidebar: the model's opinion, the picked label, the recording's details and the reference.

use eframe::egui::{CollapsingHeader, Color32, DragValue, Panel, TextEdit, Ui};

use super::team;
use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::Command,
        state::{
            annotation::Annotation, direction::Direction, editor::Edit, purpose::Purpose, team::TeamAction, tool::Tool,
        },
        view::{
            padded,
            widgets::{self, button, choice, set_detail},
        },
    },
    heart::{Class, State},
    labels::{
        agreement::Comparison,
        details::Detail,
        document::{Document, Mark, MurmurDescription, Region, Status},
        project::Rgb,
    },
    text,
};

pub fn show(app: &App, annotation: &Annotation, comparison: Option<&Comparison>, ui: &mut Ui, out: &mut Actions) {
    let document = annotation.document;
    Panel::bottom("sign off").frame(padded(ui, 0, 5)).show(ui, |ui| sign_off(app, document, ui, out));
    widgets::scrolling(ui, "details", |ui| {
        team::annotator(app, ui, out);
        team::instructions(app, ui);
        if app.team.is_reviewing {
            team::versions(app, annotation, ui, out);
            disagreements(app, annotation, comparison, ui, out);
            ui.separator();
        } else {
            model_opinion(app, ui, out);
        }
        ui.horizontal(|ui| picked_label(app, annotation, ui, out));
        recording_label(app, document, ui, out);
        widgets::patient_and_site(app, document, ui, out);
        note(document, ui, out);
        if !app.team.is_reviewing {
            reference(app, annotation, comparison, ui, out);
        }
    });
}

fn model_opinion(app: &App, ui: &mut Ui, out: &mut Actions) {
    let blind_button = |ui: &mut Ui| {
        button(app, ui, out, Command::Blind, "Blind");
    };
    widgets::spread(ui, blind_button, |ui| model_heading(app, ui));
    if let Some(case) = app.visible().case() {
        let verdict = &case.analysis().verdict;
        ui.label(widgets::verdict_text(app, ui, verdict)).on_hover_text(verdict.title_with_percents());
        if let Some(deciding) = case.findings.reasoning.deciding() {
            widgets::hint(ui, deciding.explanation.summary());
        }
    }
    ui.separator();
}

fn model_heading(app: &App, ui: &mut Ui) {
    ui.label(widgets::strong("Model"));
    let Some(case) = app.visible().case() else {
        ui.weak("hidden");
        return;
    };
    if let Some(bpm) = case.analysis().rate_to_show() {
        ui.weak(format!("{bpm:.0} bpm"));
    }
    if case.findings.follows_corrections {
        ui.weak("by your marks").on_hover_text("A stretch without marks counts as having no heartbeat. R fills it in.");
    }
}

/// The picked region or mark; with neither, how many sounds are pinned.
fn picked_label(app: &App, annotation: &Annotation, ui: &mut Ui, out: &mut Actions) {
    if let Some((index, region)) = annotation.picked_region() {
        region_text(app, index, region, ui, out);
        region_band(index, region, ui, out);
    } else if let Some((_, Mark { kind, time, origin, .. })) = annotation.picked_mark() {
        ui.label(format!("{}, {:.3} to {:.3} s ({})", kind.name(), time.start_s, time.end_s, origin.id()));
    } else {
        let marks = annotation.marks();
        let sounds = marks.iter().filter(|mark| mark.kind.is_sound());
        let pinned = sounds.clone().filter(|mark| mark.origin.is_pinned());
        ui.weak(format!("{} of {} sounds pinned (drawn solid)", pinned.count(), sounds.count()));
    }
}

fn region_text(app: &App, index: usize, region: &Region, ui: &mut Ui, out: &mut Actions) {
    let field = widgets::text_detail(
        ui,
        out,
        "Text of the region",
        &region.text,
        |text| TextEdit::singleline(text).hint_text("Text").desired_width(110.0),
        |text| Detail::RegionText { index, text },
    );
    if app.annotating.wants_text {
        field.request_focus();
        out.push(Action::Edit(Edit::TextFieldFocused));
    }
}

fn region_band(index: usize, region: &Region, ui: &mut Ui, out: &mut Actions) {
    /// What a region gets when its box is ticked.
    const SUGGESTED_BAND_HZ: [f64; 2] = [100.0, 400.0];
    const HIGHEST_HZ: f64 = 2000.0;
    let mut has_band = region.band_hz.is_some();
    let mut edges = region.band_hz.unwrap_or(SUGGESTED_BAND_HZ);
    ui.checkbox(&mut has_band, "Hz").on_hover_text("Give the region a frequency band");
    if has_band {
        for (edge, name) in edges.iter_mut().zip(["Lower frequency", "Upper frequency"]) {
            let is_open = *edge >= Region::NO_UPPER_EDGE_HZ;
            let mut field = DragValue::new(edge).range(0.0..=HIGHEST_HZ).clamp_existing_to_range(false).max_decimals(0);
            if is_open {
                field = field.custom_formatter(|_, _| "no limit".into());
            }
            ui.add(field).accessible_name(name);
        }
    }
    let band_hz = has_band.then_some(edges);
    if band_hz != region.band_hz {
        set_detail(out, Detail::RegionBand { index, band_hz });
    }
}

fn recording_label(app: &App, document: &Document, ui: &mut Ui, out: &mut Actions) {
    let project = &app.team.project;
    let heading = if app.team.is_reviewing { "Agreed label" } else { "Your label" };
    widgets::section(ui, &if project.allows_several { format!("{heading}s: all that apply") } else { heading.into() });
    ui.horizontal_wrapped(|ui| {
        for (index, label) in project.labels.iter().enumerate() {
            let rect = button(app, ui, out, Command::Label(index), &label.name).rect;
            if let Some(Rgb([red, green, blue])) = label.colour {
                ui.painter().hline(
                    rect.x_range().shrink(3.0),
                    rect.bottom() - 1.5,
                    (3.0, Color32::from_rgb(red, green, blue)),
                );
            }
        }
        let is_declared = |name: &String| project.labels.iter().any(|label| label.is_called(name));
        for name in document.label_names().into_iter().filter(|name| !is_declared(name)) {
            if ui
                .selectable_label(true, &name)
                .on_hover_text("This is not one of the project's labels. Click to take it off.")
                .clicked()
            {
                out.push(Action::Team(TeamAction::TakeOff(name)));
            }
        }
    });
    let murmurs = [
        ("Systolic murmur", State::Systole, &document.systolic_murmur),
        ("Diastolic murmur", State::Diastole, &document.diastolic_murmur),
    ];
    for (title, phase, murmur) in murmurs {
        if document.label == Some(Class::Murmur) || !murmur.is_empty() {
            CollapsingHeader::new(title)
                // A key may fill it in while it is folded.
                .id_salt((title, murmur.is_empty()))
                .default_open(phase == State::Systole || !murmur.is_empty())
                .show_unindented(ui, |ui| murmur_description(phase, murmur, ui, out));
        }
    }
}

/// A drop-down list for each field, three to a line.
fn murmur_description(phase: State, murmur: &MurmurDescription, ui: &mut Ui, out: &mut Actions) {
    let width = (ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0 - 1.0;
    let fields = murmur.fields().into_iter().zip(MurmurDescription::choices(phase));
    ui.horizontal_wrapped(|ui| {
        for (field, (current, words)) in fields.enumerate() {
            let field_name = MurmurDescription::FIELDS[field];
            let name = format!("Murmur {field_name} in {}", phase.name());
            let options = [""].into_iter().chain(words.iter().copied());
            let caption = |word: &&str| word_caption(field_name, word);
            if let Some(word) = choice(ui, &name, width, &current.as_str(), options, caption) {
                set_detail(out, Detail::MurmurWord { phase, field, word: word.into() });
            }
        }
    });
}

/// An empty field asks for its value. The phase is left out, since the heading gives it.
fn word_caption(field_name: &str, word: &str) -> String {
    if word.is_empty() { format!("{field_name}?") } else { word.replace("-systolic", "").replace("-diastolic", "") }
}

fn note(document: &Document, ui: &mut Ui, out: &mut Actions) {
    widgets::text_detail(
        ui,
        out,
        "Note",
        &document.note,
        |text| TextEdit::multiline(text).hint_text("Note").desired_rows(2).desired_width(f32::INFINITY),
        Detail::Note,
    );
}

fn disagreements(app: &App, annotation: &Annotation, comparison: Option<&Comparison>, ui: &mut Ui, out: &mut Actions) {
    let (Some(reference), Some(comparison)) = (annotation.reference(), comparison) else { return };
    let f1 = comparison.tally.f1().map_or("-".into(), |f1| format!("{f1:.3}"));
    let disagreements = text::count(comparison.disagreements.len(), "disagreement");
    ui.label(format!("{}: S1/S2 F1 {f1}, {disagreements}", reference.name));
    ui.horizontal(|ui| {
        button(app, ui, out, Command::Tool(Tool::Disagreement(Direction::Back)), "Previous");
        button(app, ui, out, Command::Tool(Tool::Disagreement(Direction::Forward)), "Next");
        button(app, ui, out, Command::Tool(Tool::AdoptReference), "Use as my marks");
    });
}

fn reference(app: &App, annotation: &Annotation, comparison: Option<&Comparison>, ui: &mut Ui, out: &mut Actions) {
    widgets::section(ui, "Reference");
    if comparison.is_some() {
        disagreements(app, annotation, comparison, ui, out);
    } else if annotation.aids.is_none() {
        widgets::hint(ui, "Hidden in blind mode.");
    } else {
        widgets::hint(ui, "Load a second annotation to compare with.");
    }
    ui.horizontal(|ui| {
        button(app, ui, out, Command::Ask(Purpose::Reference), "Load…");
        button(app, ui, out, Command::Agreement, "Over the list…");
    });
}

fn sign_off(app: &App, document: &Document, ui: &mut Ui, out: &mut Actions) {
    ui.horizontal(|ui| {
        ui.weak("Status");
        let title = |status: &Status| status.title().into();
        if let Some(status) = choice(ui, "Status", 104.0, &document.status, Status::ALL, title) {
            out.push(Action::Command(Command::Status(status)));
        }
        button(
            app,
            ui,
            out,
            Command::DoneAndNext,
            widgets::strong(if app.team.is_reviewing { "Agreed, next (Enter)" } else { "Done, next (Enter)" }),
        );
    });
}
