//! The classes of a model that was trained on a data set's own names, such as `AS` or `cat`.

use super::Class;

/// With more, the folders are more likely people than classes.
pub const MOST: usize = 100;

/// What goes with every result of such a model.
pub const CAUTION: &str = "This model only picks the likeliest of its own classes. It is not calibrated, and it \
                           cannot rule a murmur out.";

/// One of a model's own classes.
#[derive(Clone, Debug, PartialEq)]
pub struct OwnClass {
    /// As the data set spells it.
    pub name: String,
    /// What it counts as where only a [`Class`] will do: in screening, colours and a reviewer's decision.
    /// A name that is not plainly one of those counts as abnormal, so that it never reassures.
    pub meaning: Class,
    /// Index of the forest that tells it from the other classes.
    pub stage: usize,
}

/// Such as "Class AS". The word keeps the name from passing for a diagnosis, and its first letter from being changed.
pub fn title(name: &str) -> String {
    format!("Class {name}")
}

/// For where there is little room. A long name keeps its end too, which is often what tells it from the others.
pub fn brief(name: &str) -> String {
    const START: usize = 10;
    const END: usize = 5;
    let letters: Vec<char> = name.chars().collect();
    if letters.len() <= START + 1 + END {
        return name.into();
    }
    letters[..START].iter().chain(&['…']).chain(&letters[letters.len() - END..]).collect()
}
