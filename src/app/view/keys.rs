//! Turns key presses into commands.

use eframe::egui::{Event, Key, Modifiers, Popup, Ui};

use crate::app::{
    App,
    action::{Action, Actions},
    command::{Command, Tab},
    state::tool::Tool,
};

const DIGITS: [Key; 9] =
    [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7, Key::Num8, Key::Num9];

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
            let Some(command) = app.shortcuts.command_for(app.tab, modifiers, key) else { return true };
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
