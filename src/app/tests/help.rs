//! The Help menu's glossary and exercises.

use super::*;
use crate::app::{command::Tab, state::help::Exercise, view::glossary};

#[test]
fn the_glossary_finds_a_term_by_its_name_or_its_words() {
    let home = Home::new();
    let mut window = home.start(&[]);
    window.click_through(&["Help", "Glossary"]);
    assert!(window.shows(glossary::S1.what) && window.shows(glossary::ROC.what));
    assert!(window.0.get_by_label("Find a term").is_focused());
    window.type_into("Find a term", " BELL ");
    let top_of = |words: &str| window.0.get_by_label(words).rect().top();
    assert!(top_of(glossary::BELL.what) < top_of(glossary::S3.what));
    assert!(!window.shows(glossary::S1.what));
    window.type_into("Find a term", "xylophone");
    assert!(window.shows("No term has these words."));
    window.click("Close the glossary");
    assert!(!window.shows("Find a term"));
}

#[test]
fn an_exercise_stays_open_while_the_keys_work() {
    let home = Home::new();
    let mut window = home.start(&[]);
    window.click_through(&["Help", "Lab exercise", "Data, 15 minutes"]);
    window.press(Modifiers::COMMAND, Key::Num2);
    assert_eq!(window.app().tab, Tab::Annotate);
    assert!(window.shows("On the Data page press Simulated set."));
    window.click("Close the exercise");
    assert!(!window.shows("Data, 15 minutes"));
}

#[test]
fn each_exercise_has_its_steps_and_not_its_key() {
    for exercise in Exercise::ALL {
        assert!(exercise.text().contains("\n1. "), "{exercise:?}");
        assert!(!exercise.text().contains("| Step |"), "{exercise:?}");
    }
}
