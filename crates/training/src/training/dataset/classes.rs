//! What the class names of a data set mean.

use std::{collections::BTreeSet, path::PathBuf};

use anyhow::{Result, ensure};

use super::{
    Entry, Reference,
    known_names::{IGNORE, class_named, is_doubtful, is_understood, standard},
    meanings::Meaning,
    own_names::{class_names, keep_spelling, label_as_own, note_on_unclassed},
};
use crate::{
    heart::{Class, model::Model, own_class::OwnClass},
    text,
};

/// Which names the classes may have.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Vocabulary<'a> {
    /// Any, as the data set spells them.
    #[default]
    AsSpelled,
    /// Any, in lower case, which is how scripts get them from `lab`.
    Any,
    /// A model of findings can be scored only on those.
    Findings,
    /// For training: the known classes if the names plainly stand for those and one is normal, and otherwise as spelled.
    FindingsOrOwn,
    /// Those of a model with classes of its own.
    Of(&'a [OwnClass]),
}

impl<'a> Vocabulary<'a> {
    /// The names that `model` can be scored on.
    pub fn of(model: &'a Model) -> Self {
        if model.has_own_classes() { Self::Of(&model.own_classes) } else { Self::Findings }
    }
}

/// How to read the class names.
#[derive(Clone, Copy, Default)]
pub struct Classes<'a> {
    pub meanings: &'a [Meaning],
    pub vocabulary: Vocabulary<'a>,
}

/// The entries' labels, read as known classes.
struct Reading {
    /// For each entry. `None` where its label stands for no known class, or is one that training understands as it is.
    classes: Vec<Option<Class>>,
    /// The names that training cannot use.
    unknown: BTreeSet<String>,
}

impl Reading {
    fn of(entries: &[Entry], normal_sources: &BTreeSet<PathBuf>) -> Self {
        let mut reading = Self { classes: Vec::new(), unknown: BTreeSet::new() };
        for Entry { label, source, .. } in entries {
            let mut class = None;
            if !is_understood(label) {
                class = class_named(label).filter(|_| !is_doubtful(label, normal_sources.contains(source)));
                if class.is_none() {
                    reading.unknown.insert(label.clone());
                }
            }
            reading.classes.push(class);
        }
        reading
    }

    /// Why no model of findings can be trained on `entries`, if their names are the cause.
    fn obstacle(&self, entries: &[Entry]) -> Option<&'static str> {
        let is_normal = |(entry, read): (&Entry, &Option<Class>)| entry.class().or(*read) == Some(Class::Normal);
        if !self.unknown.is_empty() {
            Some("not all are findings that Auscult knows")
        } else if !entries.iter().zip(&self.classes).any(is_normal) && class_names(entries).len() > 1 {
            Some("none is normal")
        } else {
            None
        }
    }
}

impl Classes<'_> {
    /// Gives each entry its label in the vocabulary, and returns notes on what was assumed or left out.
    pub fn apply(self, entries: &mut Vec<Entry>) -> Result<Vec<String>> {
        let names: BTreeSet<String> = entries.iter().map(|entry| entry.label.clone()).collect();
        self.check(&names)?;
        let mut notes = Vec::new();
        let listed = entries.len();
        entries.retain(|entry| self.given(&entry.label).is_none_or(|class| !class.eq_ignore_ascii_case(IGNORE)));
        ensure!(!entries.is_empty(), "--classes leaves no recordings");
        if entries.len() < listed {
            notes.push(format!("Ignored {}, as --classes asks.", text::count(listed - entries.len(), "recording")));
        }

        let normal_sources: BTreeSet<_> =
            entries.iter().filter(|entry| entry.class() == Some(Class::Normal)).map(|e| e.source.clone()).collect();
        for entry in entries.iter_mut() {
            if let Some(class) = self.given(&entry.label) {
                entry.label = class.into();
            }
        }
        let reading = Reading::of(entries, &normal_sources);
        match self.vocabulary {
            Vocabulary::AsSpelled => keep_spelling(entries),
            Vocabulary::Any => {
                for entry in entries {
                    entry.label = standard(&entry.label);
                }
            }
            Vocabulary::Findings => {
                ensure!(reading.unknown.is_empty(), self.refusal(&reading.unknown));
                notes.extend(self.label_as_known(entries, &reading));
            }
            Vocabulary::FindingsOrOwn => match reading.obstacle(entries) {
                None => notes.extend(self.label_as_known(entries, &reading)),
                Some(why) => {
                    keep_spelling(entries);
                    notes.push(self.note_on_own_classes(entries, why, &reading.unknown));
                    notes.extend(note_on_unclassed(entries));
                }
            },
            Vocabulary::Of(classes) => {
                label_as_own(entries, classes)?;
                notes.extend(note_on_unclassed(entries));
            }
        }
        Ok(notes)
    }

    /// Gives a note on what was assumed.
    fn label_as_known(self, entries: &mut [Entry], reading: &Reading) -> Option<String> {
        let mut assumed = BTreeSet::new();
        for (entry, class) in entries.iter_mut().zip(&reading.classes) {
            let Some(class) = class else {
                entry.label = standard(&entry.label);
                continue;
            };
            let name = std::mem::replace(&mut entry.label, class.id().into());
            if text::key(&name).starts_with("diastolic") && !entry.reference.names_a_murmur() {
                entry.reference = Reference::of_codes("diastolic", None);
            }
            if self.meanings.iter().all(|meaning| meaning.class != name) {
                assumed.insert(format!("{name} as {}", class.id()));
            }
        }
        (!assumed.is_empty()).then(|| format!("Read the class {}.", text::joined(assumed, ", and ")))
    }

    fn note_on_own_classes(self, entries: &[Entry], why: &str, unknown: &BTreeSet<String>) -> String {
        let own =
            format!("Training on the data set's own classes ({}), because {why}.", class_names(entries).join(", "));
        if unknown.is_empty() {
            return format!("{own} For a model of findings instead, name one with --classes NAME=normal.");
        }
        format!("{own} For a model of findings instead, say what they mean with {}.", self.suggestion(unknown))
    }

    fn given(&self, label: &str) -> Option<&str> {
        let meaning = self.meanings.iter().find(|meaning| standard(&meaning.name) == standard(label))?;
        Some(&meaning.class)
    }

    fn check(self, names: &BTreeSet<String>) -> Result<()> {
        for Meaning { name, class } in self.meanings {
            ensure!(
                names.iter().any(|label| standard(label) == standard(name)),
                "--classes names {name}, but the classes here are {}",
                text::joined(names, ", ")
            );
            ensure!(self.given(name) == Some(class), "--classes gives {name} two meanings");
            let is_known = is_understood(class) || class_named(class).is_some() || class.eq_ignore_ascii_case(IGNORE);
            ensure!(is_known || self.vocabulary != Vocabulary::Findings, "in --classes, {class} is not {}", choices());
        }
        Ok(())
    }

    fn refusal(self, unknown: &BTreeSet<String>) -> String {
        format!(
            "these classes are not findings that Auscult knows: {}. Say what they mean with {}. To tell the classes \
             apart as they are, train a model on them",
            text::joined(unknown, ", "),
            self.suggestion(unknown)
        )
    }

    /// The `--classes` that would make known classes of the `unknown` names, with what is given already.
    fn suggestion(self, unknown: &BTreeSet<String>) -> String {
        let mut pairs = Vec::new();
        for Meaning { name, class } in self.meanings {
            pairs.push(format!("{name}={}", if unknown.contains(class) { "FINDING" } else { class }));
        }
        let not_given = unknown.iter().filter(|name| self.meanings.iter().all(|meaning| meaning.class != **name));
        pairs.extend(not_given.map(|name| format!("{name}=FINDING")));
        let pairs = pairs.join(",");
        let needs_quotes = pairs.contains(|c: char| !c.is_alphanumeric() && !"=,_-.".contains(c));
        let pairs = if needs_quotes { format!("\"{pairs}\"") } else { pairs };
        format!("--classes {pairs}, where FINDING is {}", choices())
    }
}

fn choices() -> String {
    format!("{}, or {IGNORE} to leave the class out", Class::ALL.map(Class::id).join(", "))
}
