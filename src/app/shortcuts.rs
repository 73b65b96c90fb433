//! Which key runs which command: the built-in keys, and those that a project gives its labels.

use std::sync::LazyLock;

use eframe::egui::{Key, KeyboardShortcut, Modifiers};

use super::{
    command::{Command, Tab},
    menus,
    state::{direction::Direction, tool::Tool},
    vocabulary,
};
use crate::labels::project::Project;

/// Second keys for some commands, as other programs have them.
const ALIASES: [(Modifiers, Key, Command); 5] = [
    (Modifiers::COMMAND, Key::Y, Command::Redo),
    (Modifiers::NONE, Key::Equals, Command::ZoomIn),
    (Modifiers::NONE, Key::Backspace, Command::Tool(Tool::Delete)),
    (Modifiers::NONE, Key::PageUp, Command::Recording(Direction::Back)),
    (Modifiers::NONE, Key::PageDown, Command::Recording(Direction::Forward)),
];

/// Every key that no project changes.
static BUILT_IN: LazyLock<Vec<(KeyboardShortcut, Command)>> = LazyLock::new(|| {
    let in_menus = menus::commands(None).into_iter().filter_map(|command| Some((command.shortcut()?, command)));
    in_menus.chain(ALIASES.map(|(modifiers, key, command)| (KeyboardShortcut::new(modifiers, key), command))).collect()
});

/// From words such as `Alt+1` or `shift + w`.
fn parse_shortcut(words: &str) -> Option<KeyboardShortcut> {
    let mut parts: Vec<&str> = words.split('+').map(str::trim).collect();
    let key = parts.pop()?;
    let key = Key::from_name(key).or_else(|| Key::from_name(&key.to_uppercase()))?;
    let mut modifiers = Modifiers::NONE;
    for part in parts {
        modifiers |= match part.to_lowercase().as_str() {
            "alt" | "option" => Modifiers::ALT,
            "shift" => Modifiers::SHIFT,
            "ctrl" | "cmd" => Modifiers::COMMAND,
            _ => return None,
        };
    }
    Some(KeyboardShortcut::new(modifiers, key))
}

/// The keys that hold while one project is open.
#[derive(Default)]
pub struct Shortcuts {
    of_project: Vec<(KeyboardShortcut, Command)>,
    /// A sentence about each key of the project that cannot be used.
    pub complaints: Vec<String>,
}

impl Shortcuts {
    pub fn of(project: &Project) -> Self {
        let mut shortcuts = Self::default();
        for command in [vocabulary::label_commands(project), vocabulary::region_commands(project)].concat() {
            let Some(label) = vocabulary::label_of(project, command).filter(|label| !label.key.is_empty()) else {
                continue;
            };
            let why = match parse_shortcut(&label.key) {
                Some(wanted) if shortcuts.is_free(wanted) => {
                    shortcuts.of_project.push((wanted, command));
                    continue;
                }
                Some(_) => "is in use",
                None => "is not one such as W or Alt+7",
            };
            let complaint = format!(
                "In the project file, the key \"{}\" of \"{}\" {why}. F1 lists the keys.",
                label.key, label.name
            );
            shortcuts.complaints.push(complaint);
        }
        shortcuts
    }

    fn is_free(&self, wanted: KeyboardShortcut) -> bool {
        let is_taken = self.of_project.iter().any(|&(taken, _)| taken == wanted);
        let is_built_in = BUILT_IN.iter().any(|&(shortcut, other)| shortcut == wanted && !other.is_for_other_tabs());
        !is_taken && !is_built_in && wanted.logical_key != Key::Tab
    }

    pub fn key_of(&self, command: Command) -> Option<KeyboardShortcut> {
        let of_project = self.of_project.iter().find(|&&(_, other)| other == command);
        of_project.map(|&(shortcut, _)| shortcut).or(command.shortcut())
    }

    pub fn command_for(&self, tab: Tab, modifiers: Modifiers, key: Key) -> Option<Command> {
        let own = if tab == Tab::Annotate { self.of_project.as_slice() } else { &[] };
        let exact_command = |modifiers: Modifiers| {
            let is_it = |(shortcut, _): &&(KeyboardShortcut, Command)| {
                shortcut.logical_key == key && modifiers.matches_exact(shortcut.modifiers)
            };
            own.iter().chain(BUILT_IN.iter()).find(is_it).map(|&(_, command)| command)
        };
        // Some keyboards need Shift to type a digit or a plus.
        let without_shift = Modifiers { shift: false, ..modifiers };
        exact_command(modifiers).or_else(|| exact_command(without_shift))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_commands_share_a_key() {
        for (shortcut, command) in BUILT_IN.iter() {
            assert_eq!(BUILT_IN.iter().filter(|(other, _)| other == shortcut).count(), 1, "{command:?}");
        }
    }
}
