//! The menus. Every command is in one, and keys and the key sheet are read from the same lists.

use std::sync::LazyLock;

use clap::ValueEnum;
use eframe::egui::{self, Key, Modifiers, Role, Ui, output::OutputEvent};

use super::{
    options,
    widgets::{self, shortcut_text, with_settings},
};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::{Command, Tab},
        settings::Theme,
        state::{
            direction::Direction, help::Exercise, lab_figures::LabFigure, purpose::Purpose, reasons::Hearing,
            review::Page, tool::Tool,
        },
    },
    files,
    heart::{State, model::OperatingPoint, model_file, simulate::Preset},
    labels::{
        document::{Kind, MurmurDescription, Status},
        edit::Grip,
        formats::Format,
    },
    learn::lab::help_of,
    text,
};

/// One menu of the menu bar.
struct Menu {
    name: &'static str,
    items: Vec<Item>,
}

/// One entry of a menu.
enum Item {
    Command(Command),
    Separator,
    Submenu(&'static str, Vec<Item>),
    /// Commands that depend on the project.
    OfProject(fn(&App) -> Vec<Command>),
    /// Controls that are not commands, drawn by this function.
    Custom(fn(&App, &mut Ui, &mut Actions)),
}

static MENUS: LazyLock<[Menu; 10]> = LazyLock::new(|| {
    [
        Menu { name: "File", items: file_menu() },
        Menu { name: "Edit", items: edit_menu() },
        Menu { name: "View", items: view_menu() },
        Menu { name: "Listen", items: listen_menu() },
        Menu { name: "Input", items: input_menu() },
        Menu { name: "Marks", items: marks_menu() },
        Menu { name: "Project", items: project_menu() },
        Menu { name: "Model", items: model_menu() },
        Menu { name: "Teach", items: teach_menu() },
        Menu { name: "Help", items: help_menu() },
    ]
});

fn each(commands: impl IntoIterator<Item = Command>) -> Vec<Item> {
    commands.into_iter().map(Item::Command).collect()
}

fn tools(tools: impl IntoIterator<Item = Tool>) -> Vec<Item> {
    each(tools.into_iter().map(Command::Tool))
}

/// The entry that asks for a file or folder.
fn ask(purpose: Purpose) -> Item {
    Item::Command(Command::Ask(purpose))
}

/// Joins the groups, with a separator between each two.
fn groups<const N: usize>(groups: [Vec<Item>; N]) -> Vec<Item> {
    let mut items = Vec::new();
    for group in groups {
        if !items.is_empty() {
            items.push(Item::Separator);
        }
        items.extend(group);
    }
    items
}

fn file_menu() -> Vec<Item> {
    let examples = Preset::value_variants().iter().copied().map(Command::Example);
    groups([
        vec![
            ask(Purpose::OpenFiles),
            ask(Purpose::OpenFolder),
            Item::Submenu("Recent", vec![Item::Custom(recent)]),
            Item::Submenu("Simulated examples", each(examples)),
        ],
        vec![
            ask(Purpose::Report),
            ask(Purpose::ExamReport),
            Item::Submenu("Save a picture", vec![Item::Custom(pictures)]),
            ask(Purpose::Selection),
            ask(Purpose::BeatTable),
        ],
        vec![
            ask(Purpose::ImportLabels),
            Item::Submenu("Export labels", each(Command::label_exports())),
            Item::Submenu(
                "Export the list's labels",
                each(Format::ALL.map(|format| Command::Ask(Purpose::LabelFiles(format)))),
            ),
            ask(Purpose::LabelTable),
            ask(Purpose::Dataset),
        ],
        each([Command::CloseAll, Command::Quit]),
    ])
}

fn edit_menu() -> Vec<Item> {
    groups([each([Command::Undo, Command::Redo]), each([Command::SelectAll, Command::Deselect])])
}

fn view_menu() -> Vec<Item> {
    groups([
        each([
            Command::Show(Tab::Review),
            Command::Show(Tab::Annotate),
            Command::Show(Tab::Lab),
            Command::Show(Tab::Learn),
            Command::ToggleList,
        ]),
        vec![Item::Submenu("Review page", each(Page::ALL.map(Command::Page))), Item::Command(Command::AllMeasurements)],
        each([
            Command::ZoomIn,
            Command::ZoomOut,
            Command::ZoomToSelection,
            Command::ZoomAll,
            Command::Step(Direction::Back),
            Command::Step(Direction::Forward),
            Command::Segment(Direction::Back),
            Command::Segment(Direction::Forward),
            Command::Recording(Direction::Back),
            Command::Recording(Direction::Forward),
        ]),
        vec![
            Item::Submenu("Spectrogram", vec![Item::Custom(options::spectrogram_controls)]),
            Item::Submenu("Channel", vec![Item::Custom(options::channels)]),
            Item::Submenu("Second channel", vec![Item::Custom(options::second_channels)]),
            Item::Command(Command::SampleRate),
            Item::Submenu("Theme", vec![Item::Custom(themes)]),
        ],
    ])
}

fn listen_menu() -> Vec<Item> {
    groups([
        each([
            Command::Play,
            Command::Rewind,
            Command::Loop,
            Command::LoopBeat,
            Command::HalfSpeed,
            Command::SwitchSide,
        ]),
        each([Command::Hear(Hearing::Only), Command::Hear(Hearing::Without)]),
        vec![Item::Command(Command::ToggleRaw), Item::Custom(options::filters)],
    ])
}

fn input_menu() -> Vec<Item> {
    groups([
        each([Command::Monitor, Command::Record, Command::GuidedExam]),
        each([Command::RefreshInputs, Command::Ask(Purpose::RecordingsFolder)]),
    ])
}

fn marks_menu() -> Vec<Item> {
    let nudges = [Grip::Whole, Grip::Start, Grip::End]
        .into_iter()
        .flat_map(|grip| Direction::BOTH.map(|direction| Tool::Nudge(grip, direction)));
    let descriptors = [State::Systole, State::Diastole]
        .into_iter()
        .flat_map(|phase| (0..MurmurDescription::FIELDS.len()).map(move |field| Command::Describe(phase, field)));
    let reference_tools =
        [Tool::Disagreement(Direction::Forward), Tool::Disagreement(Direction::Back), Tool::AdoptReference];
    groups([
        tools([
            Tool::Place(Kind::S1),
            Tool::Place(Kind::S2),
            Tool::Place(Kind::Noise),
            Tool::Swap,
            Tool::Confirm,
            Tool::Delete,
        ]),
        vec![
            Item::Submenu("Nudge", tools(nudges)),
            Item::Submenu(
                "Add a region",
                vec![Item::OfProject(App::region_commands), Item::Command(Command::Tool(Tool::Region(None)))],
            ),
            Item::Command(Command::Snap),
        ],
        tools([Tool::Resegment, Tool::LeastCertain]),
        vec![
            Item::Submenu("Label", vec![Item::OfProject(App::label_commands)]),
            Item::Submenu("Describe the murmur", each(descriptors)),
            Item::Submenu("Status", each(Status::ALL.map(Command::Status))),
            Item::Command(Command::DoneAndNext),
            Item::Command(Command::FlagAndNext),
            Item::Command(Command::Blind),
        ],
        vec![ask(Purpose::Reference), Item::Submenu("Reference", tools(reference_tools))],
    ])
}

fn project_menu() -> Vec<Item> {
    groups([
        each([Command::StartProject, Command::HideNames, Command::Shuffle]),
        each([Command::Agreement, Command::FinishReview]),
        each([Command::ChooseVersion, Command::Relink]),
    ])
}

fn model_menu() -> Vec<Item> {
    groups([
        vec![Item::Custom(models), ask(Purpose::Model)],
        vec![Item::Custom(operating_points)],
        vec![ask(Purpose::LabFolder), ask(Purpose::FeatureTable), ask(Purpose::SaveModel), ask(Purpose::HandIn)],
    ])
}

fn teach_menu() -> Vec<Item> {
    groups([
        each([Command::NextCase, Command::Tap]),
        vec![ask(Purpose::OpenTest), ask(Purpose::SaveResult)],
        vec![ask(Purpose::TestFolder), ask(Purpose::SaveTest), ask(Purpose::ResultsFolder)],
    ])
}

fn help_menu() -> Vec<Item> {
    groups([
        each([Command::Glossary, Command::Keys]),
        each(Exercise::ALL.map(Command::Exercise)),
        each([Command::About]),
    ])
}

/// Every command, in the order of the menus. Without an `app`, none of a project's own.
pub fn commands(app: Option<&App>) -> Vec<Command> {
    MENUS.iter().flat_map(|menu| commands_in(app, &menu.items)).collect()
}

fn commands_in(app: Option<&App>, items: &[Item]) -> Vec<Command> {
    let mut commands = Vec::new();
    for item in items {
        match item {
            Item::Command(command) => commands.push(*command),
            Item::Submenu(_, items) => commands.extend(commands_in(app, items)),
            Item::OfProject(of) => commands.extend(app.map(of).unwrap_or_default()),
            Item::Separator | Item::Custom(_) => {}
        }
    }
    commands
}

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 6.0;
        for menu in MENUS.iter() {
            let button = ui.menu_button(menu.name, |ui| show_items(app, ui, out, &menu.items)).response;
            // The first menu takes the key.
            if ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::F10)) {
                button.request_focus();
            }
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            ui.spacing_mut().button_padding.x = 14.0;
            widgets::tabs(app, ui, out, &[Tab::Review, Tab::Annotate, Tab::Lab, Tab::Learn].map(Command::Show));
        });
    });
}

/// Whether an entry was chosen by a key or a screen reader. egui closes a menu only for the pointer's click.
pub fn was_chosen_without_pointer(ui: &Ui) -> bool {
    let is_button_press =
        |event: &OutputEvent| matches!(event, OutputEvent::Clicked(info) if info.role == Role::Button);
    !ui.input(|input| input.pointer.any_click()) && ui.ctx().output(|output| output.events.iter().any(is_button_press))
}

fn show_items(app: &App, ui: &mut Ui, out: &mut Actions, items: &[Item]) {
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    for item in items {
        match item {
            Item::Command(command) => command_entry(app, ui, out, *command),
            Item::Separator => {
                ui.separator();
            }
            Item::Submenu(name, items) => submenu(app, ui, out, name, items),
            Item::OfProject(of) => show_items(app, ui, out, &each(of(app))),
            Item::Custom(show) => show(app, ui, out),
        }
    }
}

/// The entries that save what the tab shows.
pub fn pictures(app: &App, ui: &mut Ui, out: &mut Actions) {
    if app.tab == Tab::Learn {
        ui.weak("Press Open in Review, and save the picture there.");
        return;
    }
    if app.tab != Tab::Lab {
        return show_items(app, ui, out, &each(Command::pictures()));
    }
    let figures = LabFigure::on(app.lab.choices.page).iter().map(|&figure| ask(Purpose::LabFigure(figure)));
    show_items(app, ui, out, &groups([vec![ask(Purpose::LabFigure(LabFigure::Page))], figures.collect()]));
    ui.separator();
    ui.small("End the name in .csv for the numbers.");
}

fn command_entry(app: &App, ui: &mut Ui, out: &mut Actions, command: Command) {
    let mut entry = egui::Button::new(app.title_of(command)).shortcut_text(shortcut_text(app, ui, command));
    if let Some(is_on) = app.is_on(command) {
        entry = entry.selected(is_on);
    }
    if ui.add_enabled(app.is_enabled(command), entry).clicked() {
        out.push(Action::Command(command));
    }
}

fn submenu(app: &App, ui: &mut Ui, out: &mut Actions, name: &str, items: &[Item]) {
    ui.menu_button(name, |ui| widgets::scrolling_menu(ui, |ui| show_items(app, ui, out, items)));
}

fn recent(app: &App, ui: &mut Ui, out: &mut Actions) {
    if app.settings.recent.is_empty() {
        ui.weak("Nothing yet");
    }
    for path in &app.settings.recent {
        if ui.button(files::name_of(path)).on_hover_text(path.display().to_string()).clicked() {
            out.push(Action::Open(vec![path.clone()]));
        }
    }
}

fn themes(app: &App, ui: &mut Ui, out: &mut Actions) {
    with_settings(app, out, |settings| {
        ui.radio_value(&mut settings.theme, Theme::System, "As the system");
        ui.radio_value(&mut settings.theme, Theme::Light, "Light");
        ui.radio_value(&mut settings.theme, Theme::Dark, "Dark");
    });
}

fn models(app: &App, ui: &mut Ui, out: &mut Actions) {
    let titles = ["Default: murmurs, rhythms and extra sounds", "PhysioNet 2016: normal or abnormal"];
    for ((name, _), title) in model_file::BUNDLED.into_iter().zip(titles) {
        if ui.radio(app.model.name == name, title).clicked() {
            out.push(Action::UseModel(name.into()));
        }
    }
    let is_bundled = model_file::BUNDLED.iter().any(|(name, _)| app.model.name == *name);
    if !is_bundled {
        ui.radio(true, app.model.version()).on_hover_text(&app.model.description);
    }
}

fn operating_points(app: &App, ui: &mut Ui, out: &mut Actions) {
    with_settings(app, out, |settings| {
        for point in OperatingPoint::ALL {
            let title = format!("{}: {}", text::capitalised(point.id()), help_of(&point).to_lowercase());
            ui.radio_value(&mut settings.operating_point, point, title);
        }
    });
}
