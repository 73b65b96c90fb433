//! Asks for what a file of numbers does not state: its sample rate, or its decimal mark.

use eframe::egui::{
    Button, DragValue, Grid, Id, TextEdit, Ui,
    text::{CCursor, CCursorRange},
    vec2,
};

use super::{decimal_mark, widgets};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        state::opener::Unopened,
    },
    audio::{
        MAX_CHANNELS, RATES_HZ,
        numbers::{self, Encoding, Layout, Sampling},
    },
    labels::document::Document,
    text::Ambiguity,
};

const WIDTH: f32 = 400.0;
const FIELD_WIDTH: f32 = 150.0;

/// What has been entered. It stays for the next file, which is likely from the same rig.
#[derive(Clone, Default)]
struct Form {
    rate: String,
    pcm: Option<Layout>,
    /// The pass in which it was last shown, and for which file.
    shown: Option<(u64, std::path::PathBuf)>,
}

/// Whether the chosen file needs an answer, has failed to open with the one given, or is to get another.
pub fn is_asked(app: &App) -> bool {
    match app.chosen.error() {
        Some(Unopened::NeedsRate | Unopened::Ambiguous(_)) => true,
        Some(Unopened::Unreadable(_)) => given(app).is_some(),
        None => app.chosen.is_changing_rate,
    }
}

/// The chosen file has them even while it cannot be opened.
fn labels(app: &App) -> Option<&Document> {
    Some(app.labels.of(app.chosen.path.as_ref()?)?.document())
}

fn given(app: &App) -> Option<Sampling> {
    labels(app)?.sampling
}

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    let Some(path) = &app.chosen.path else { return };
    if let Some(Unopened::Ambiguous(ambiguity)) = app.chosen.error() {
        return centred(ui, |ui| ask_decimal_mark(ambiguity, &app.name_of(path), ui, out));
    }
    let memory = Id::unique("sampling form");
    let mut form: Form = ui.data(|data| data.get_temp(memory)).unwrap_or_default();
    let pass = ui.ctx().cumulative_pass_nr();
    let is_new = !form.shown.as_ref().is_some_and(|(last, shown)| last + 1 == pass && shown == path);
    form.shown = Some((pass, path.clone()));
    if is_new && let Some(given) = given(app) {
        form.rate = given.rate_hz.to_string();
        form.pcm = given.pcm;
    }
    centred(ui, |ui| {
        introduction(app, &app.name_of(path), ui);
        let is_entered = fields(&mut form, numbers::may_be_headerless(path), is_new, ui);
        buttons(app, &form, is_entered, ui, out);
    });
    ui.data_mut(|data| data.insert_temp(memory, form));
}

fn centred(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    /// Of the room that the longest form leaves, this share lies above it.
    const ABOVE: f32 = 0.35;
    const HEIGHT: f32 = 340.0;
    ui.add_space(ABOVE * (ui.available_height() - HEIGHT).max(0.0));
    ui.horizontal(|ui| {
        ui.add_space(((ui.available_width() - WIDTH) / 2.0).max(0.0));
        ui.vertical(|ui| {
            ui.set_width(WIDTH);
            ui.spacing_mut().item_spacing = vec2(8.0, 10.0);
            contents(ui);
        });
    });
}

fn ask_decimal_mark(ambiguity: &Ambiguity, name: &str, ui: &mut Ui, out: &mut Actions) {
    ui.heading(decimal_mark::HEADING);
    if let Some(mark) = decimal_mark::ask(ambiguity, name, ui) {
        out.push(Action::DecimalMark(Some(mark)));
    }
    widgets::hint(ui, "It is saved with the labels. View → Sample rate changes it.");
}

fn introduction(app: &App, name: &str, ui: &mut Ui) {
    ui.heading("How fast was it sampled?");
    ui.label(format!(
        "{name} holds numbers, but does not say how many make a second. Look in the settings or the code of the rig that made it. \
         A wrong rate gives a wrong heart rate and pitch."
    ));
    if let Some(Unopened::Unreadable(cause)) = app.chosen.error() {
        widgets::warning(ui, format!("It cannot be opened: {cause}."));
    }
}

/// Returns whether Enter was pressed in the rate's field.
fn fields(form: &mut Form, is_headerless: bool, takes_focus: bool, ui: &mut Ui) -> bool {
    let grid = Grid::new("sampling").show(ui, |ui| {
        ui.label("Sample rate in Hz");
        let field = TextEdit::singleline(&mut form.rate).hint_text("such as 2000").desired_width(FIELD_WIDTH);
        let response = ui.add_sized([FIELD_WIDTH, ui.spacing().interact_size.y], field).accessible_name("Sample rate");
        if takes_focus {
            response.request_focus();
            select_all(response.id, &form.rate, ui);
        }
        ui.end_row();
        if is_headerless {
            layout_rows(&mut form.pcm, ui);
        }
        widgets::is_entered(&response)
    });
    grid.inner
}

/// So that typing replaces the last file's rate.
fn select_all(field: Id, text: &str, ui: &Ui) {
    let mut state = TextEdit::load_state(ui.ctx(), field).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(ui.ctx(), field);
}

fn layout_rows(pcm: &mut Option<Layout>, ui: &mut Ui) {
    ui.label("Samples");
    let encoding = pcm.map(|layout| layout.encoding);
    let options = widgets::or_none(Encoding::ALL.iter().copied());
    let title = |encoding: &Option<Encoding>| encoding.map_or("Guess", Encoding::title).into();
    if let Some(chosen) = widgets::choice(ui, "Kind of samples", FIELD_WIDTH, &encoding, options, title) {
        let channels = pcm.map_or(1, |layout| layout.channels);
        *pcm = chosen.map(|encoding| Layout { encoding, channels });
    }
    ui.end_row();
    if let Some(layout) = pcm {
        ui.label("Channels");
        ui.add(DragValue::new(&mut layout.channels).range(1..=MAX_CHANNELS)).accessible_name("Number of channels");
        ui.end_row();
    }
}

fn buttons(app: &App, form: &Form, is_entered: bool, ui: &mut Ui, out: &mut Actions) {
    let rate_hz = numbers::typed_rate(&form.rate);
    ui.horizontal(|ui| {
        let is_clicked = ui.add_enabled(rate_hz.is_some(), Button::new("Open at this rate")).clicked();
        if (is_clicked || is_entered)
            && let Some(rate_hz) = rate_hz
        {
            out.push(Action::Sampling(Some(Sampling { rate_hz, pcm: form.pcm })));
        }
        if app.chosen.is_changing_rate && ui.button("Cancel").clicked() {
            out.push(Action::Sampling(None));
        }
        if labels(app).is_some_and(|labels| labels.decimal_mark.is_some())
            && ui.button("Change the decimal mark").clicked()
        {
            out.push(Action::DecimalMark(None));
        }
    });
    let advice = if rate_hz.is_some() || form.rate.is_empty() {
        "It is saved with the labels. View → Sample rate changes it.".into()
    } else {
        format!("Give a rate from {} to {} Hz.", RATES_HZ.start(), RATES_HZ.end())
    };
    widgets::hint(ui, advice);
}
