//! Turns key presses into commands.

use std::sync::LazyLock;

use eframe::egui::{Event, Key, KeyboardShortcut, Modifiers, Popup, Ui};

use super::menu;
use crate::app::{
    App,
    action::{Action, Actions},
    command::{Command, Tab},
    state::{direction::Direction, tool::Tool},
};

/// Second keys for some commands, as other programs have them.
const ALIASES: [(Modifiers, Key, Command); 5] = [
    (Modifiers::COMMAND, Key::Y, Command::Redo),
    (Modifiers::NONE, Key::Equals, Command::ZoomIn),
    (Modifiers::NONE, Key::Backspace, Command::Tool(Tool::Delete)),
    (Modifiers::NONE, Key::PageUp, Command::Recording(Direction::Back)),
    (Modifiers::NONE, Key::PageDown, Command::Recording(Direction::Forward)),
];

const DIGITS: [Key; 9] =
    [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7, Key::Num8, Key::Num9];

/// Every key that no project changes.
static BUILT_IN: LazyLock<Vec<(KeyboardShortcut, Command)>> = LazyLock::new(|| {
    let in_menus = menu::commands(None).into_iter().filter_map(|command| Some((command.shortcut()?, command)));
    in_menus.chain(ALIASES.map(|(modifiers, key, command)| (KeyboardShortcut::new(modifiers, key), command))).collect()
});

/// The project's labels and regions, each with its key if it can have it.
fn project_keys(app: &App) -> Vec<(Command, Option<KeyboardShortcut>)> {
    let mut keys: Vec<(Command, Option<KeyboardShortcut>)> = Vec::new();
    for command in [app.label_commands(), app.region_commands()].concat() {
        let is_free = |wanted: &KeyboardShortcut| {
            let is_own_taken = keys.iter().any(|(_, taken)| taken.as_ref() == Some(wanted));
            let is_built_in = BUILT_IN.iter().any(|(shortcut, other)| shortcut == wanted && !other.is_for_other_tabs());
            !is_own_taken && !is_built_in && wanted.logical_key != Key::Tab
        };
        let shortcut = app.wanted_shortcut(command).filter(is_free);
        keys.push((command, shortcut));
    }
    keys
}

pub fn shortcut_of(app: &App, command: Command) -> Option<KeyboardShortcut> {
    if app.label_of(command).is_none() {
        return command.shortcut();
    }
    project_keys(app).into_iter().find(|&(other, _)| other == command)?.1
}

/// About each key of the project that cannot be used.
pub fn complaints(app: &App) -> Vec<String> {
    let complaint = |(command, shortcut): (Command, Option<KeyboardShortcut>)| {
        let label = app.label_of(command).filter(|label| !label.key.is_empty() && shortcut.is_none())?;
        let why = if app.wanted_shortcut(command).is_some() { "is in use" } else { "is not one such as W or Alt+7" };
        Some(format!("In the project file, the key \"{}\" of \"{}\" {why}. F1 lists the keys.", label.key, label.name))
    };
    project_keys(app).into_iter().filter_map(complaint).collect()
}

fn command_for(app: &App, modifiers: Modifiers, key: Key) -> Option<Command> {
    let own = if app.tab == Tab::Annotate { project_keys(app) } else { Vec::new() };
    let own: Vec<_> = own.into_iter().filter_map(|(command, shortcut)| Some((shortcut?, command))).collect();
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

/// Whether a widget that has the focus needs this key.
fn operates_widgets(key: Key) -> bool {
    matches!(
        key,
        Key::Space | Key::Enter | Key::Escape | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown
    )
}

/// Whether a text field that has the focus needs the key press that would otherwise run `command`.
fn edits_text(modifiers: Modifiers, key: Key, command: Command) -> bool {
    !modifiers.command || operates_widgets(key) || matches!(command, Command::Undo | Command::Redo | Command::SelectAll)
}

/// A held key must not sign off one recording after another.
fn may_repeat(command: Command) -> bool {
    matches!(
        command,
        Command::Step(_)
            | Command::Recording(_)
            | Command::ZoomIn
            | Command::ZoomOut
            | Command::Undo
            | Command::Redo
            | Command::Tool(Tool::Nudge(..))
    )
}

/// The digit for the entry at `index` of a list, and whether it was pressed as a command.
pub fn digit_for(app: &App, ui: &Ui, index: usize) -> Option<(&'static str, bool)> {
    let digit = *DIGITS.get(index)?;
    let is_free = app.dialogs.open.is_none() && !ui.ctx().text_edit_focused();
    Some((digit.name(), is_free && ui.input(|input| input.key_pressed(digit))))
}

/// Takes the presses that run a command out of the input, so that no widget sees them too.
pub fn read(app: &App, ui: &Ui, out: &mut Actions) {
    if app.dialogs.open.is_some() || Popup::is_any_open(ui.ctx()) {
        return;
    }
    let is_typing = ui.ctx().text_edit_focused();
    let has_focus = ui.memory(|memory| memory.focused().is_some());
    ui.input_mut(|input| {
        input.events.retain(|event| {
            let &Event::Key { key, pressed: true, modifiers, repeat, .. } = event else { return true };
            // There the digits choose answers.
            if app.tab == Tab::Learn && !modifiers.command && DIGITS.contains(&key) {
                return true;
            }
            let Some(command) = command_for(app, modifiers, key) else { return true };
            if (is_typing && edits_text(modifiers, key, command)) || (has_focus && operates_widgets(key)) {
                return true;
            }
            if !repeat || may_repeat(command) {
                out.push(Action::Command(command));
            }
            false
        });
    });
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
