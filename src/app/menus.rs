//! What the menus hold. Every command is in one, and the keys and the key sheet are read from the same lists.

use std::sync::LazyLock;

use super::{
    command::{Command, Tab},
    state::{direction::Direction, help::Exercise, purpose::Purpose, reasons::Hearing, review::Page, tool::Tool},
    vocabulary,
};
use crate::{
    heart::{State, simulate::Preset},
    labels::{
        document::{Kind, MurmurDescription, Status},
        edit::Grip,
        formats::Format,
        project::Project,
    },
};

/// One menu of the menu bar.
pub struct Menu {
    pub name: &'static str,
    pub items: Vec<Item>,
}

/// One entry of a menu.
pub enum Item {
    Command(Command),
    Separator,
    Submenu(&'static str, Vec<Item>),
    /// Commands that depend on the project.
    OfProject(fn(&Project) -> Vec<Command>),
    Controls(Controls),
}

/// A part of a menu that holds no fixed commands.
#[derive(Clone, Copy)]
pub enum Controls {
    Recent,
    Pictures,
    Spectrogram,
    Channels,
    SecondChannels,
    Themes,
    Filters,
    Models,
    OperatingPoints,
}

pub static MENUS: LazyLock<[Menu; 10]> = LazyLock::new(|| {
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

pub fn each(commands: impl IntoIterator<Item = Command>) -> Vec<Item> {
    commands.into_iter().map(Item::Command).collect()
}

fn tools(tools: impl IntoIterator<Item = Tool>) -> Vec<Item> {
    each(tools.into_iter().map(Command::Tool))
}

/// The entry that asks for a file or folder.
pub fn ask(purpose: Purpose) -> Item {
    Item::Command(Command::Ask(purpose))
}

/// Joins the groups, with a separator between each two.
pub fn groups<const N: usize>(groups: [Vec<Item>; N]) -> Vec<Item> {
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
    let examples = Preset::ALL.iter().copied().map(Command::Example);
    groups([
        vec![
            ask(Purpose::OpenFiles),
            ask(Purpose::OpenFolder),
            Item::Submenu("Recent", vec![Item::Controls(Controls::Recent)]),
            Item::Submenu("Simulated examples", each(examples)),
        ],
        vec![
            ask(Purpose::Report),
            ask(Purpose::ExamReport),
            Item::Submenu("Save a picture", vec![Item::Controls(Controls::Pictures)]),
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
            Item::Submenu("Spectrogram", vec![Item::Controls(Controls::Spectrogram)]),
            Item::Submenu("Channel", vec![Item::Controls(Controls::Channels)]),
            Item::Submenu("Second channel", vec![Item::Controls(Controls::SecondChannels)]),
            Item::Command(Command::SampleRate),
            Item::Submenu("Theme", vec![Item::Controls(Controls::Themes)]),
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
        vec![Item::Command(Command::ToggleRaw), Item::Controls(Controls::Filters)],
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
                vec![Item::OfProject(vocabulary::region_commands), Item::Command(Command::Tool(Tool::Region(None)))],
            ),
            Item::Command(Command::Snap),
        ],
        tools([Tool::Resegment, Tool::LeastCertain]),
        vec![
            Item::Submenu("Label", vec![Item::OfProject(vocabulary::label_commands)]),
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
        vec![Item::Controls(Controls::Models), ask(Purpose::Model)],
        vec![Item::Controls(Controls::OperatingPoints)],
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

/// Every command, in the order of the menus. A project's own are left out unless it is given.
pub fn commands(project: Option<&Project>) -> Vec<Command> {
    MENUS.iter().flat_map(|menu| commands_in(project, &menu.items)).collect()
}

fn commands_in(project: Option<&Project>, items: &[Item]) -> Vec<Command> {
    let mut commands = Vec::new();
    for item in items {
        match item {
            Item::Command(command) => commands.push(*command),
            Item::Submenu(_, items) => commands.extend(commands_in(project, items)),
            Item::OfProject(of) => commands.extend(project.map(of).unwrap_or_default()),
            Item::Separator | Item::Controls(_) => {}
        }
    }
    commands
}
