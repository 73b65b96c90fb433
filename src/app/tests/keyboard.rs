//! Working without a pointer. `scripts/accessibility` goes through every page.

use super::*;
use crate::{app::command::Tab, labels::document::Site};

impl Window {
    fn focused_name(&self) -> String {
        let focused = self.0.query_all_by(|node| node.is_focused()).last().unwrap();
        focused.accesskit_node().label().unwrap_or_default().trim().into()
    }

    #[track_caller]
    fn tab_to(&mut self, start: &str) {
        for _ in 0..100 {
            self.key(Key::Tab);
            if self.focused_name().starts_with(start) {
                return;
            }
        }
        panic!("Tab does not reach {start}");
    }
}

#[test]
fn tab_goes_through_the_tabs_as_they_are_read() {
    let home = Home::new();
    let mut window = home.start(&[]);
    window.tab_to("Help");
    for name in ["Review", "Annotate", "Lab", "Learn"] {
        window.key(Key::Tab);
        assert_eq!(window.focused_name(), name);
    }
}

#[test]
fn a_menu_closes_once_a_key_has_chosen_from_it() {
    let home = Home::new();
    let mut window = home.start(&[]);
    window.tab_to("View");
    window.key(Key::Enter);
    window.tab_to("Lab Ctrl");
    window.key(Key::Enter);
    assert_eq!(window.app().tab, Tab::Lab);
    assert!(!window.shows("Review page"));
    window.press(Modifiers::COMMAND, Key::Num1);
    assert_eq!(window.app().tab, Tab::Review);
}

#[test]
fn a_screen_reader_is_told_the_names_of_the_window_and_its_dialog() {
    let home = Home::new();
    let mut window = home.start(&[]);
    window.key(Key::F1);
    assert_eq!(window.0.root().accesskit_node().label().as_deref(), Some("Auscult"));
    assert!(window.0.query_by_role_and_label(Role::Dialog, "Keys").is_some());
}

#[test]
fn a_list_keeps_the_focus_after_a_choice() {
    let home = Home::new();
    home.simulate(Preset::Normal, "a.wav");
    let mut window = home.start(&["a.wav"]);
    window.click("Annotate");
    window.tab_to("Site");
    window.key(Key::Enter);
    window.tab_to("Aortic");
    window.key(Key::Enter);
    assert_eq!(window.app().document().unwrap().site, Some(Site::Aortic));
    assert_eq!(window.focused_name(), "Site");
    window.key(Key::F10);
    assert_eq!(window.focused_name(), "File");
}

#[test]
fn a_digit_answers_a_case() {
    let home = Home::new();
    let mut window = home.start(&[]);
    window.click_through(&["Learn", "Practice", "Systole or diastole"]);
    window.key(Key::E);
    let right = window.app().learn.round.as_ref().unwrap().case.right;
    window.key(Key::Num3);
    assert!(!window.shows("What it was"));
    window.key([Key::Num1, Key::Num2][right]);
    assert!(window.shows("Right."));
}
