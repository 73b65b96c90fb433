//! Two recordings on the same scales.

use eframe::egui::{self, Label, ScrollArea, TextEdit, Ui, vec2};

use crate::{
    app::{
        App,
        action::{Action, Actions, ReviewAction},
        command::Command,
        state::{library::Entry, open_recording::OpenRecording},
        view::{
            figure,
            glossary::{self, Explained},
            timeline::{self, Row, Scene, Side},
            widgets,
        },
    },
    case::Case,
    files,
    report::figures::beat::{self, EnvelopeScale},
};

fn being_heard(app: &App) -> Side {
    if app.player.hears_other { Side::B } else { Side::A }
}

pub fn show(app: &App, recording: &OpenRecording, own: &Case, ui: &mut Ui, out: &mut Actions) {
    /// What each side leaves of its half for its caption and the gaps.
    const CAPTION_HEIGHT: f32 = 33.0;
    ui.horizontal(|ui| controls(app, ui, out));
    let loaded = app.other_case();
    let other = match (&app.reviewing.other, &loaded) {
        (None, _) => return widgets::placeholder(ui, "Choose recording B, above, from those in the list."),
        (Some(_), None) => return widgets::placeholder(ui, "Opening recording B…"),
        (Some(path), Some(Err(cause))) => {
            return widgets::placeholder(ui, &format!("{} cannot be opened: {cause}.", files::name_of(path)));
        }
        (Some(_), Some(Ok(other))) => other,
    };
    let louder = if other.signals.amplitude > recording.signals().amplitude { other } else { own };
    let beat_scale = beat::shared_scale([&*own.findings, &*other.findings]);
    let size = vec2(ui.available_width(), ui.available_height() / 2.0 - CAPTION_HEIGHT);
    for (side, case) in [(Side::A, own), (Side::B, other)] {
        caption(app, ui, side, case);
        let scene = Scene {
            side,
            signals: &case.signals,
            scale_of: &louder.signals,
            analysis: Some(case.analysis()),
            regions: &[],
            ..Scene::of_recording(app, recording)
        };
        ui.horizontal_top(|ui| {
            time_panels(app, &scene, size, ui, out);
            envelope(case, beat_scale, size.y, ui);
        });
    }
}

fn controls(app: &App, ui: &mut Ui, out: &mut Actions) {
    chooser(app, ui, out);
    let caption = format!("Hearing {}: switch (S)", being_heard(app).letter());
    widgets::button(app, ui, out, Command::SwitchSide, caption);
    widgets::hint(ui, "Time, height, colour and loudness are on the same scales.");
}

fn caption(app: &App, ui: &mut Ui, side: Side, case: &Case) {
    let pointer = if side == being_heard(app) { "► " } else { "" };
    let name = format!("{pointer}{}  {}", side.letter(), files::name_of(&case.source.path));
    ui.horizontal(|ui| {
        ui.label(widgets::strong(name));
        ui.label(widgets::verdict_text(app, ui, &case.analysis().verdict));
        ui.add(Label::new(egui::RichText::new(rate_and_murmurs(case)).weak()).truncate());
    });
}

fn rate_and_murmurs(case: &Case) -> String {
    let mut facts = Vec::new();
    if let Some(bpm) = case.analysis().rate_to_show() {
        facts.push(format!("{bpm:.0} bpm"));
    }
    for murmur in case.findings.review.clear_murmurs() {
        facts.push(format!("{}, {:+.0} dB against S1", murmur.brief(), murmur.against_s1_db));
    }
    facts.join("  ·  ")
}

/// `row` is the size that they share with the envelope.
fn time_panels(app: &App, scene: &Scene, row: egui::Vec2, ui: &mut Ui, out: &mut Actions) {
    const SHARE_OF_WIDTH: f32 = 0.7;
    ui.allocate_ui(vec2(SHARE_OF_WIDTH * row.x, row.y), |ui| {
        timeline::show(app, ui, out, scene, &[Row::Waveform, Row::Spectrogram], row.y)
    });
}

fn envelope(case: &Case, scale: Option<EnvelopeScale>, height: f32, ui: &mut Ui) {
    figure::show(ui, "Envelope of the typical beat", vec2(ui.available_width(), height), |drawing, area| {
        beat::envelope(drawing, area, &case.findings, scale)
    })
    .explained_at_pointer(glossary::TYPICAL_BEAT);
}

/// A searchable list, because there may be thousands.
fn chooser(app: &App, ui: &mut Ui, out: &mut Actions) {
    let title = match &app.reviewing.other {
        Some(path) => format!("B: {}", files::name_of(path)),
        None => "Choose B…".into(),
    };
    widgets::lasting_menu(ui, &title, |ui| {
        let (search, is_entered) = search_field(ui);
        let is_offered = |entry: &&Entry| !app.chosen.is(&entry.path) && entry.name.to_lowercase().contains(&search);
        let others: Vec<&Entry> = app.library.entries.iter().filter(is_offered).collect();
        if others.is_empty() {
            ui.weak(if search.is_empty() {
                "Open another recording first."
            } else {
                "No other recording has such a name."
            });
        }
        if is_entered && let Some(first) = others.first() {
            out.push(Action::Review(ReviewAction::CompareWith(first.path.clone())));
            ui.close();
        }
        candidates(&others, ui, out);
    });
}

/// Gives its text in lower case, and whether Enter was pressed in it.
fn search_field(ui: &mut Ui) -> (String, bool) {
    let memory = egui::Id::unique("comparison search");
    let mut search: String = ui.data(|data| data.get_temp(memory)).unwrap_or_default();
    let field = ui.add(TextEdit::singleline(&mut search).hint_text("Find by name")).accessible_name("Find recording B");
    let is_entered = widgets::is_entered(&field);
    if !field.lost_focus()
        && ui.memory(|memory| memory.focused().is_none())
        && !ui.input(|input| input.pointer.any_down())
    {
        field.request_focus();
    }
    ui.data_mut(|data| data.insert_temp(memory, search.clone()));
    (search.to_lowercase(), is_entered)
}

fn candidates(entries: &[&Entry], ui: &mut Ui, out: &mut Actions) {
    let row_height = ui.spacing().interact_size.y;
    ScrollArea::vertical().max_height(300.0).show_rows(ui, row_height, entries.len(), |ui, rows| {
        for entry in &entries[rows] {
            if widgets::is_chosen(ui.button(&entry.name).on_hover_text(entry.path.display().to_string()), ui) {
                out.push(Action::Review(ReviewAction::CompareWith(entry.path.clone())));
            }
        }
    });
}
