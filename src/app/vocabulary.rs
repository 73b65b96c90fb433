//! The commands whose names come from the project.

use super::{command::Command, state::tool::Tool};
use crate::{
    labels::project::{Label, Project},
    text,
};

pub fn label_commands(project: &Project) -> Vec<Command> {
    (0..project.labels.len()).map(Command::Label).collect()
}

pub fn region_commands(project: &Project) -> Vec<Command> {
    (0..project.regions.len()).map(|index| Command::Tool(Tool::Region(Some(index)))).collect()
}

pub fn label_of(project: &Project, command: Command) -> Option<&Label> {
    match command {
        Command::Label(index) => project.labels.get(index),
        Command::Tool(Tool::Region(index)) => project.regions.get(index?),
        _ => None,
    }
}

pub fn title_of(project: &Project, command: Command) -> String {
    match (command, label_of(project, command)) {
        (Command::Label(_), Some(label)) => format!("Label as {}", text::uncapitalised(&label.name)),
        (_, Some(label)) => format!("{} region", text::capitalised(&label.name)),
        (_, None) => command.title(),
    }
}
