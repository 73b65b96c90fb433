//! Small pieces that several views share.

use eframe::egui::{
    self, Align, Color32, Key, Layout, Response, RichText, ScrollArea, TextEdit, Ui,
    containers::menu::{MenuButton, MenuConfig},
};

use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::Command,
        settings::Settings,
        state::editor::Edit,
        theme,
    },
    heart::{Class, verdict::Verdict},
    labels::{
        details::Detail,
        document::{Document, Site},
    },
    models,
    report::palette,
    text,
};

/// Whether the window is too narrow for the full layout, as a full-HD screen is at 200 % scale.
pub fn is_narrow(ui: &Ui) -> bool {
    const FULL_LAYOUT_WIDTH: f32 = 1150.0;
    ui.ctx().content_rect().width() < FULL_LAYOUT_WIDTH
}

pub fn shortcut_text(app: &App, ui: &Ui, command: Command) -> String {
    app.shortcuts.key_of(command).map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default()
}

/// A button for a command, with a shorter caption than its menu entry.
pub fn button(
    app: &App,
    ui: &mut Ui,
    out: &mut Actions,
    command: Command,
    caption: impl Into<egui::WidgetText>,
) -> Response {
    let mut button = egui::Button::new(caption);
    if let Some(is_on) = app.is_on(command) {
        button = button.selected(is_on);
    }
    let key = shortcut_text(app, ui, command);
    let title = app.title_of(command);
    let tip = if key.is_empty() { title } else { format!("{title} ({key})") };
    let response = ui.add_enabled(app.is_enabled(command), button).on_hover_text(&tip).on_disabled_hover_text(tip);
    if response.clicked() {
        out.push(Action::Command(command));
    }
    response
}

/// A row of choices, one of which is on. At the right end of a row too, Tab goes through them from the left.
pub fn tabs(app: &App, ui: &mut Ui, out: &mut Actions, commands: &[Command]) {
    let font = egui::TextStyle::Button.resolve(ui.style());
    let gap = ui.spacing().item_spacing.x;
    let mut width = -gap;
    for command in commands {
        let title = ui.painter().layout_no_wrap(command.title(), font.clone(), Color32::PLACEHOLDER);
        width += title.size().x + 2.0 * ui.spacing().button_padding.x + gap;
    }
    let size = egui::vec2(width, ui.spacing().interact_size.y);
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        for &command in commands {
            if ui.selectable_label(app.is_on(command) == Some(true), command.title()).clicked() {
                out.push(Action::Command(command));
            }
        }
    });
}

/// Lets `controls` change a copy of the settings.
pub fn with_settings(app: &App, out: &mut Actions, controls: impl FnOnce(&mut Settings)) {
    let mut settings = app.settings.clone();
    controls(&mut settings);
    if settings != app.settings {
        out.push(Action::Settings(Box::new(settings)));
    }
}

pub fn set_detail(out: &mut Actions, detail: Detail) {
    out.push(Action::Edit(Edit::Detail(detail)));
}

/// A text field of the document, whose new text becomes a `detail`. All typing until it loses the focus is one undo step.
pub fn text_detail(
    ui: &mut Ui,
    out: &mut Actions,
    name: &'static str,
    current: &str,
    style: impl FnOnce(&mut String) -> TextEdit<'_>,
    detail: impl FnOnce(String) -> Detail,
) -> Response {
    let (response, changed) = text_field(ui, out, name, current, style);
    if let Some(text) = changed {
        set_detail(out, detail(text));
    }
    response
}

/// Also gives the text, if it was changed. Leaving the field ends the undo step.
pub fn text_field(
    ui: &mut Ui,
    out: &mut Actions,
    name: &'static str,
    current: &str,
    style: impl FnOnce(&mut String) -> TextEdit<'_>,
) -> (Response, Option<String>) {
    let mut text = current.to_owned();
    let response = ui.add(style(&mut text).id_salt(name)).accessible_name(name);
    if response.lost_focus() {
        out.push(Action::Edit(Edit::EndGesture));
    }
    let changed = if text == current { None } else { Some(text) };
    (response, changed)
}

/// Whether Enter was pressed in a text field.
pub fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}

/// Whether an entry of a menu was chosen. It then closes the menu, which egui does only for the pointer's click.
pub fn is_chosen(entry: Response, ui: &Ui) -> bool {
    if entry.clicked() {
        ui.close();
    }
    entry.clicked()
}

/// A drop-down list. Gives the value that was newly chosen.
pub fn choice<T: PartialEq>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    current: &T,
    options: impl IntoIterator<Item = T>,
    text: impl Fn(&T) -> String,
) -> Option<T> {
    const MOST_LIST_HEIGHT: f32 = 380.0;
    let mut chosen = None;
    let entries = |ui: &mut Ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        for option in options {
            if is_chosen(ui.selectable_label(option == *current, text(&option)), ui) {
                chosen = Some(option);
            }
        }
    };
    let size = egui::vec2(width, ui.spacing().interact_size.y);
    let button = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        let list = egui::ComboBox::from_id_salt(name)
            .width(width)
            .height(MOST_LIST_HEIGHT)
            .truncate()
            .selected_text(text(current));
        list.show_ui(ui, entries).response.accessible_name(name)
    });
    // Otherwise the focus goes with the list, and a second Enter would sign the recording off.
    if chosen.is_some() && ui.input(|input| input.key_pressed(Key::Enter) || input.key_pressed(Key::Space)) {
        button.inner.request_focus();
    }
    chosen.filter(|chosen| chosen != current)
}

/// A button whose menu stays open until a click outside it.
pub fn lasting_menu(ui: &mut Ui, caption: &str, contents: impl FnOnce(&mut Ui)) {
    let stays_open = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    MenuButton::new(caption).config(stays_open).ui(ui, contents);
}

/// No value, then each of `values`.
pub fn or_none<T>(values: impl IntoIterator<Item = T>) -> impl Iterator<Item = Option<T>> {
    [None].into_iter().chain(values.into_iter().map(Some))
}

/// The fields that put a recording into an exam.
pub fn patient_and_site(app: &App, document: &Document, ui: &mut Ui, out: &mut Actions) {
    let Some(implied) = app.recording().map(|recording| &recording.implied) else { return };
    ui.horizontal(|ui| {
        ui.weak("Patient");
        let hint = if app.hides_names() { String::new() } else { implied.patient.clone() };
        text_detail(
            ui,
            out,
            "Patient",
            &document.patient,
            |text| TextEdit::singleline(text).hint_text(hint).desired_width(86.0),
            Detail::Patient,
        );
        ui.weak("Site");
        let name = |site: &Option<Site>| site.map_or("Not set", Site::title).into();
        let current = document.site.or(implied.site);
        if let Some(site) = choice(ui, "Site", 104.0, &current, or_none(Site::ALL), name) {
            set_detail(out, Detail::Site(site));
        }
    });
}

pub fn strong(text: impl Into<String>) -> RichText {
    RichText::new(text).font(theme::bold(13.0))
}

pub fn section(ui: &mut Ui, title: &str) -> Response {
    ui.add_space(4.0);
    ui.label(strong(title))
}

/// Words that wrap at the edge of their room.
pub fn paragraph(ui: &mut Ui, words: impl Into<String>, style: impl FnOnce(RichText) -> RichText) -> Response {
    ui.add(egui::Label::new(style(RichText::new(text::unbroken(&words.into())))).wrap())
}

pub fn hint(ui: &mut Ui, text: impl Into<String>) -> Response {
    paragraph(ui, text, |words| words.small().weak())
}

pub fn warning(ui: &mut Ui, text: impl Into<String>) {
    let colour = ui.visuals().warn_fg_color;
    paragraph(ui, text, |words| words.small().color(colour));
}

pub fn class_colour(ui: &Ui, class: Class) -> Color32 {
    theme::palette(ui).class(class).into()
}

/// Names any model but the default, beside its findings.
pub fn other_model(app: &App, ui: &mut Ui, out: &mut Actions) {
    let Some(name) = app.model.name_if_other() else { return };
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().interact_size.y = 16.0;
        let words = RichText::new(format!("By {name}, not the default model.")).font(theme::bold(theme::SMALL));
        ui.label(words.color(ui.visuals().warn_fg_color)).on_hover_text(&app.model.description);
        if ui.add(egui::Button::new(RichText::new("Use the default").small()).small()).clicked() {
            out.push(Action::UseModel(models::DEFAULT.into()));
        }
    });
}

/// What follows a finding where there is no room for [`other_model`].
pub fn by_model(app: &App) -> String {
    app.model.name_if_other().map(|name| format!(" (by {name})")).unwrap_or_default()
}

/// All that was heard, after the finding's symbol and in its colour.
pub fn verdict_text(app: &App, ui: &Ui, verdict: &Verdict) -> RichText {
    let text = format!("{} {}{}", palette::verdict_symbol(verdict), verdict.title(), by_model(app));
    RichText::new(text).color(class_colour(ui, verdict.class()))
}

/// A row with `right` at its far end, and `left` in the room that remains.
pub fn spread(ui: &mut Ui, right: impl FnOnce(&mut Ui), left: impl FnOnce(&mut Ui)) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            right(ui);
            ui.with_layout(Layout::left_to_right(Align::Center), left);
        });
    });
}

pub fn scrolling<T>(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui) -> T) -> T {
    ScrollArea::vertical().id_salt(name).auto_shrink(false).show(ui, contents).inner
}

/// For a menu that may have more entries than the smallest window has room for.
pub fn scrolling_menu(ui: &mut Ui, entries: impl FnOnce(&mut Ui)) {
    let room = ui.ctx().content_rect().height() - 24.0;
    ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, entries);
}

/// A part of a page, of a fixed size.
pub fn cell<R>(ui: &mut Ui, size: egui::Vec2, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let (rect, _) = ui.allocate_exact_size(size, egui::Sense::hover());
    contents(&mut ui.new_child(egui::UiBuilder::new().max_rect(rect).layout(Layout::top_down(Align::Min))))
}

/// Names on the left and values beside them.
pub fn facts(ui: &mut Ui, name_width: f32, rows: impl IntoIterator<Item = (&'static str, String)>) {
    for (name, value) in rows {
        fact(ui, name_width, name, value);
    }
}

/// One row of [`facts`]. The response is of both its name and its value.
pub fn fact(ui: &mut Ui, name_width: f32, name: &str, value: String) -> Response {
    let row = ui.horizontal_top(|ui| {
        ui.spacing_mut().interact_size.y = 0.0;
        let name = ui.weak(name);
        ui.add_space((name_width - name.rect.width()).max(0.0));
        name | ui.add(egui::Label::new(value).wrap())
    });
    row.inner
}

/// A message in the middle of an otherwise empty area.
pub fn placeholder(ui: &mut Ui, text: &str) {
    const SHARE_ABOVE: f32 = 0.35;
    ui.add_space(SHARE_ABOVE * ui.available_height());
    ui.vertical_centered(|ui| ui.weak(text));
}
