//! The list of recordings, which is also the annotator's queue.

use std::sync::Arc;

use eframe::egui::{
    self, Align2, FontId, Galley, Id, Painter, Rect, Response, Role, ScrollArea, Sense, TextEdit, Ui, WidgetInfo, pos2,
    text::{LayoutJob, TextWrapping},
    vec2,
};

use super::{
    glossary,
    widgets::{self, or_none},
};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::Tab,
        state::{
            direction::Direction,
            library::{Entry, Stage, Wanted},
            opener::Unopened,
        },
        theme,
    },
    files,
    heart::{Class, verdict::Verdict},
    labels::document::{Status, class_called},
    report::palette::{self, Colour, Palette},
    text::{self, class_name},
};

const ROW_HEIGHT: f32 = 37.0;
/// Between a row's sides and its words.
const ROW_MARGIN: f32 = 6.0;

/// Where the list stood in the last frame.
#[derive(Clone, Copy, Default)]
struct Scroll {
    /// The chosen recording's row.
    position: Option<usize>,
    offset: f32,
}

/// Words in a colour.
struct Caption {
    text: String,
    colour: Colour,
}

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    heading(app, ui);
    if app.library.entries.len() > 1 {
        filters(app, ui, out);
    }
    rows(app, ui, out);
}

fn heading(app: &App, ui: &mut Ui) {
    let all = app.library.entries.len();
    let listed = app.library.listed.len();
    let title = if listed == all { text::count(all, "recording") } else { format!("{listed} of {all}") };
    let progress = |ui: &mut Ui| {
        ui.label(egui::RichText::new(progress(app)).small().weak());
    };
    widgets::spread(ui, progress, |ui| {
        ui.label(widgets::strong(title));
    });
}

fn progress(app: &App) -> String {
    let entries = &app.library.entries;
    let waiting = entries.iter().filter(|entry| entry.is_waiting()).count();
    let done = entries.iter().filter(|entry| entry.standing.status == Status::Done).count();
    if app.tab == Tab::Annotate || (waiting == 0 && done > 0) {
        format!("{done} done")
    } else if waiting > 0 {
        format!("{waiting} to go")
    } else {
        String::new()
    }
}

fn filters(app: &App, ui: &mut Ui, out: &mut Actions) {
    let mut queue = app.library.queue.clone();
    let shows_findings = !app.visible().is_empty();
    let find = TextEdit::singleline(&mut queue.name).hint_text("Find by name").desired_width(f32::INFINITY);
    let field = ui.add_enabled(!app.hides_names(), find).accessible_name("Find by name");
    let is_entered = widgets::is_entered(&field);
    if is_entered && let Some(first) = app.library.neighbour(None, Direction::Forward) {
        out.push(Action::Choose(first));
    }
    if app.hides_names() {
        queue.name.clear();
    }
    let half = (ui.available_width() - ui.spacing().item_spacing.x) / 2.0;
    ui.horizontal(|ui| {
        ui.spacing_mut().button_padding.x = 3.0;
        ui.spacing_mut().icon_spacing = 1.0;
        ui.style_mut().override_text_style = Some(egui::TextStyle::Small);
        status_filter(ui, half, &mut queue.stage);
        ui.add_enabled_ui(shows_findings, |ui| class_filter(app, ui, half, &mut queue.class));
    });
    ui.add_enabled(shows_findings, egui::Checkbox::new(&mut queue.by_uncertainty, "Least certain first"));
    if queue != app.library.queue {
        out.push(Action::Queue(queue));
    }
}

fn status_filter(ui: &mut Ui, width: f32, stage: &mut Option<Stage>) {
    let name = |stage: &Option<Stage>| stage.map_or("Any status", Stage::title).into();
    if let Some(chosen) = widgets::choice(ui, "Filter by status", width, stage, or_none(Stage::all()), name) {
        *stage = chosen;
    }
}

fn class_filter(app: &App, ui: &mut Ui, width: f32, class: &mut Option<Wanted>) {
    let name = |wanted: &Option<Wanted>| match wanted {
        Some(Wanted::Class(class)) => filter_name(*class).into(),
        Some(Wanted::OwnClass(name)) => name.clone(),
        None => "Any finding".into(),
    };
    let options = or_none(Wanted::all_of(&app.model));
    if let Some(chosen) = widgets::choice(ui, "Filter by finding", width, class, options, name) {
        *class = chosen;
    }
}

/// The rows name findings, so two classes go by what they hold.
fn filter_name(class: Class) -> &'static str {
    match class {
        Class::Extrasystole => "Rhythm",
        Class::Artifact => "Retake",
        Class::Normal | Class::Murmur | Class::ExtraSound | Class::Abnormal => class.short_title(),
    }
}

/// The file's name, after its patient's where it does not hold that.
fn title(app: &App, entry: &Entry) -> String {
    match &entry.standing.exam {
        _ if app.hides_names() => app.name_of(&entry.path),
        Some(exam) if !files::as_name(&entry.name).contains(&files::as_name(&exam.patient)) => {
            format!("{}: {}", exam.patient, entry.name)
        }
        _ => entry.name.clone(),
    }
}

/// Scrolls to the chosen recording when its position changes.
fn rows(app: &App, ui: &mut Ui, out: &mut Actions) {
    let library = &app.library;
    if library.listed.is_empty() {
        widgets::hint(ui, "No recording fits these filters.");
    }
    let memory = Id::unique("list position");
    let before: Scroll = ui.data(|data| data.get_temp(memory)).unwrap_or_default();
    let position = app.chosen.path.as_ref().and_then(|path| library.position_of(path));

    ui.spacing_mut().item_spacing.y = 0.0;
    let mut area = ScrollArea::vertical().auto_shrink(false);
    if let Some(chosen_row) = position
        && position != before.position
    {
        area = area.vertical_scroll_offset(offset_showing(chosen_row, before.offset, ui.available_height()));
    }
    let shown = area.show_rows(ui, ROW_HEIGHT, library.listed.len(), |ui, rows| {
        for &index in &library.listed[rows] {
            row(app, &library.entries[index], ui, out);
        }
    });
    let offset = shown.state.clamped_offset().y;
    ui.data_mut(|data| data.insert_temp(memory, Scroll { position, offset }));
}

/// The scroll offset nearest to `offset` at which a list of this `height` shows `row` and both its neighbours.
fn offset_showing(row: usize, offset: f32, height: f32) -> f32 {
    let top = row as f32 * ROW_HEIGHT;
    let least = top + 2.0 * ROW_HEIGHT - height;
    let most = top - ROW_HEIGHT;
    offset.max(least).min(most).max(0.0)
}

fn row(app: &App, entry: &Entry, ui: &mut Ui, out: &mut Actions) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    let palette = theme::palette(ui);
    let is_chosen = app.chosen.is(&entry.path);
    let verdict = app.visible().summary(entry).map(|summary| &summary.verdict);
    let result = result(app, entry, verdict, &palette);
    response.widget_info(|| {
        let spoken = match verdict {
            Some(verdict) => verdict.title() + &widgets::by_model(app),
            None => result.text.clone(),
        };
        WidgetInfo::selected(
            Role::Button,
            true,
            is_chosen,
            format!("{}, {spoken} {}", app.name_of(&entry.path), status_word(app, entry)),
        )
    });

    let painter = ui.painter_at(rect);
    if let Some(fill) = background(ui, &response, is_chosen) {
        painter.rect_filled(rect, 4.0, fill);
    }
    paint_title(&painter, rect, title(app, entry), &palette);
    paint_second_line(&painter, rect, entry, status_word(app, entry), verdict, result, &palette);
    if response.on_hover_ui(|ui| tooltip(app, entry, verdict, ui)).clicked() {
        out.push(Action::Choose(entry.path.clone()));
    }
}

/// The model's finding, or in blind mode the user's own.
fn result(app: &App, entry: &Entry, verdict: Option<&Verdict>, palette: &Palette) -> Caption {
    if let Some(cause) = entry.error() {
        let text = match cause {
            Unopened::NeedsRate => "Needs its sample rate",
            Unopened::Ambiguous(_) => "Can be read in two ways",
            Unopened::Unreadable(_) => "Cannot be read",
        };
        return Caption { text: text.into(), colour: palette.warning };
    }
    if let Some(verdict) = verdict {
        let text = format!("{} {}{}", palette::verdict_symbol(verdict), verdict.short_title(), widgets::by_model(app));
        return Caption { text, colour: palette.class(verdict.class()) };
    }
    let text = match &entry.standing.labels {
        _ if !app.visible().is_empty() => "…".into(),
        Some(own) if !entry.has_conflict => format!("Yours: {}", class_name(own)),
        _ => String::new(),
    };
    Caption { text, colour: palette.faint }
}

fn status_word(app: &App, entry: &Entry) -> &'static str {
    match (entry.standing.status, &entry.standing.labels) {
        _ if entry.has_conflict => "Conflict",
        (Status::Done, None) if app.team.project.wants_a_label() => "No label",
        (Status::Done, _) if app.team.is_reviewing => "Agreed",
        (Status::New, _) if entry.standing.is_decided => "Reviewed",
        (Status::New, _) => "",
        (status, _) => status.title(),
    }
}

fn background(ui: &Ui, row: &Response, is_chosen: bool) -> Option<egui::Color32> {
    if is_chosen {
        Some(ui.visuals().selection.bg_fill.gamma_multiply(0.7))
    } else if row.hovered() || row.has_focus() {
        Some(ui.visuals().widgets.inactive.bg_fill)
    } else {
        None
    }
}

/// One line, cut short at `width`.
fn truncated(painter: &Painter, text: String, font: FontId, colour: Colour, width: f32) -> Arc<Galley> {
    let mut job = LayoutJob::simple_singleline(text, font, colour.into());
    job.wrap = TextWrapping::truncate_at_width(width);
    painter.layout_job(job)
}

fn paint_title(painter: &Painter, row: Rect, title: String, palette: &Palette) {
    let width = row.width() - 2.0 * ROW_MARGIN;
    let title = truncated(painter, title, FontId::proportional(13.0), palette.ink, width);
    painter.galley(row.min + vec2(ROW_MARGIN, 1.0), title, palette.ink.into());
}

/// From the right: the user's own finding where it is not the model's, the status, and `result` in what is left.
fn paint_second_line(
    painter: &Painter,
    row: Rect,
    entry: &Entry,
    status: &str,
    verdict: Option<&Verdict>,
    result: Caption,
    palette: &Palette,
) {
    let font = FontId::proportional(theme::SMALL);
    let y = row.bottom() - 10.0;
    let mut end = pos2(row.right() - ROW_MARGIN, y);
    if let Some(own) = entry.standing.class
        && verdict.is_some_and(|verdict| verdict.class() != own)
    {
        let colour = palette.class(own).into();
        let symbol = painter.text(end, Align2::RIGHT_CENTER, palette::symbol(own), font.clone(), colour);
        end.x = symbol.left() - 3.0;
    }
    let status_colour =
        if entry.standing.status == Status::Flagged || entry.has_conflict { palette.warning } else { palette.faint };
    let status = painter.text(end, Align2::RIGHT_CENTER, status, font.clone(), status_colour.into());
    let width = status.left() - row.left() - 10.0;
    let words = truncated(painter, result.text, font, result.colour, width);
    painter.galley(pos2(row.left() + ROW_MARGIN, y - words.size().y / 2.0), words, result.colour.into());
}

fn tooltip(app: &App, entry: &Entry, verdict: Option<&Verdict>, ui: &mut Ui) {
    ui.label(if app.hides_names() { app.name_of(&entry.path) } else { entry.path.display().to_string() });
    if let Some(verdict) = verdict {
        ui.label(verdict.title_with_percents() + &widgets::by_model(app));
    }
    if let Some(labels) = &entry.standing.labels {
        let class = class_called(labels).map(|class| class.decision_title().to_owned());
        ui.label(format!("Your finding: {}", class.unwrap_or_else(|| class_name(labels))));
    }
    if let Some(cause) = entry.error() {
        widgets::warning(ui, text::capitalised(&cause.to_string()));
    }
    if verdict.is_some() {
        ui.separator();
        glossary::SYMBOLS.tip(ui);
    }
}
