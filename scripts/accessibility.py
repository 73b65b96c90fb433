"""Checks through AT-SPI, as a screen reader sees it, that each control has a name and that the Tab key reaches it."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pyatspi
from gi.repository import GLib

Node = Any

CONTROLS = {
    "check box",
    "combo box",
    "entry",
    "link",
    "list item",
    "menu item",
    "push button",
    "radio button",
    "slider",
    "spin button",
    "toggle button",
}
MENUS = ["File", "Edit", "View", "Listen", "Input", "Marks", "Project", "Model", "Teach", "Help"]
# Each view, and the controls to press on the way to it from the one before.
VIEWS = {
    "Review, Signal": [],
    **{f"{menu} menu": [menu] for menu in MENUS},
    "Filter": ["Filter: "],
    "Spectrogram options": ["Spectrogram ▾"],
    "All measurements": ["All measurements"],
    "Review, Typical beat": ["Typical beat"],
    "Review, Exam": ["Exam"],
    "Review, Compare": ["Compare"],
    "Annotate": ["Annotate"],
    "Annotate, a murmur": ["Murmur"],
    "Lab, Signal": ["Lab"],
    "Lab, Data": ["Data", "Simulated set"],
    "Lab, Model": ["Model", "Cross-validate"],
    "Learn, Patient": ["Learn"],
    "Learn, Practice": ["Practice", "Which sound", "Start"],
    "Learn, Test": ["Test"],
    "Guided exam": ["Review", "Input", "Guided exam"],
    "File dialog": ["Folder"],
    "Keys": ["Help", "Keys"],
    "About": ["Help", "About"],
    "Glossary": ["Help", "Glossary"],
    "Start screen": ["File", "Close all"],
}
MOST_PRESSES = 600


def wait(seconds: float, until: Callable[[], bool] = lambda: False) -> bool:
    """Takes in the bus's events meanwhile."""
    end = time.monotonic() + seconds
    while not until() and time.monotonic() < end:
        if not GLib.MainContext.default().iteration(False):
            time.sleep(0.005)
    return until()


def press(key: str) -> None:
    subprocess.run(["xdotool", "key", key], check=True)


def nodes(parent: Node) -> Iterator[Node]:
    for child in parent:
        if child is not None:
            yield child
            yield from nodes(child)


def controls() -> list[Node]:
    """Those that can be used now. A dialog shuts out the window behind it."""
    everything = list(nodes(pyatspi.Registry.getDesktop(0)))
    dialogs = [node for node in everything if node.getRoleName() == "dialog"]
    found = []
    for node in nodes(dialogs[-1]) if dialogs else everything:
        state = node.getState()
        is_control = node.getRoleName() in CONTROLS or state.contains(pyatspi.STATE_FOCUSABLE)
        if is_control and state.contains(pyatspi.STATE_SENSITIVE) and node.getRoleName() != "frame":
            found.append(node)
    return found


def operate(start: str) -> None:
    """An exact name wins, and then the control that is drawn last."""
    if not wait(60, lambda: any(node.name.startswith(start) for node in controls())):
        raise SystemExit(f"There is no control called {start}")
    fitting = [node for node in reversed(controls()) if node.name.startswith(start)]
    is_menu = start in MENUS and start != "Model"
    exact = [node for node in (reversed(fitting) if is_menu else fitting) if node.name == start]
    (exact or fitting)[0].queryAction().doAction(0)
    wait(1)
    wait(120, lambda: all(node.getRoleName() != "progress bar" for node in nodes(pyatspi.Registry.getDesktop(0))))


def reached_by_tab(focused: list[str]) -> set[str]:
    """Goes round once. `focused` grows as the focus moves."""
    focused.clear()
    for _ in range(MOST_PRESSES):
        before = len(focused)
        press("Tab")
        wait(1, lambda count=before: len(focused) > count)  # type: ignore[misc]
        if focused and focused.count(focused[-1]) > 1:
            break
    return set(focused)


def faults(view: str, focused: list[str]) -> list[str]:
    shown = {node.path: (node.getRoleName(), node.name) for node in controls()}
    reached = reached_by_tab(focused)
    found = [f"a {role} has no name" for role, name in shown.values() if not any(map(str.isalnum, name))]
    found += [f'Tab misses the {role} "{name}"' for path, (role, name) in shown.items() if path not in reached]
    if not shown:
        found.append("it has no controls")
    print(f"{view}: {len(shown)} controls", *found, sep="\n    ", flush=True)
    return found


def check(views: list[str]) -> bool:
    focused: list[str] = []

    def note_focus(event: Any) -> None:
        if event.detail1:
            focused.append(event.source.path)

    pyatspi.Registry.registerEventListener(note_focus, "object:state-changed:focused")
    operate("Signal")
    subprocess.run(["xdotool", "search", "--name", "Auscult", "windowfocus"], check=True)
    found = []
    for view in views:
        for start in VIEWS[view]:
            operate(start)
        found += faults(view, focused)
        # Closes a menu or a dialog, and gives up the focus.
        for _ in range(2):
            press("Escape")
            wait(0.5)
    return not found


def main() -> None:
    auscult = sys.argv[1] if len(sys.argv) > 1 else "target/release/auscult"
    with tempfile.TemporaryDirectory() as home:
        os.environ["AUSCULT_HOME"] = home
        recordings = [str(Path(home, f"p1 {site}.wav")) for site in ("aortic", "mitral")]
        for recording in recordings:
            subprocess.run([auscult, "simulate", "systolic-murmur", "-o", recording], check=True, capture_output=True)
        bus = subprocess.Popen(
            ["/usr/libexec/at-spi-bus-launcher", "--launch-immediately", "--a11y=1", "--screen-reader=1"]
        )
        time.sleep(1)
        window = subprocess.Popen([auscult, *recordings])
        try:
            is_sound = check(sys.argv[2:] or list(VIEWS))
        finally:
            for process in (window, bus):
                process.terminate()
                process.wait()
    sys.exit(0 if is_sound else 1)


if __name__ == "__main__":
    main()
