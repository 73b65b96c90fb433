//! Labels for a folder without a manifest: our own annotations, the public downloads, or a folder for each class.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};

use super::{Entry, Fold, Reference, known_names, splits};
use crate::{
    audio::find,
    files,
    heart::Class,
    labels::{
        document::Status,
        patients::{self, Registry},
        store::{self, Opened},
        team::Annotators,
    },
    text,
};

/// What the layout alone says of each recording.
pub fn by_layout(root: &Path) -> Vec<Entry> {
    let mut registry = Registry::default();
    let mut references = HashMap::new();
    let mut entries = Vec::new();
    for found in find::recordings(&[root.to_owned()]).into_iter().filter(|found| found.problem.is_none()) {
        let relative = found.path.strip_prefix(root).unwrap_or(&found.path).to_owned();
        let subject = match patients::parse_name(&found.path) {
            Some((patient, _)) => patient,
            None => relative.with_extension("").display().to_string(),
        };
        let folders = Folders::of(&relative);
        let plain = Entry {
            fold: folders.fold,
            source: root.to_owned(),
            subject,
            states: store::table_beside(&found.path),
            path: found.path,
            ..Entry::default()
        };
        let foldered = by_folder(plain.clone(), &folders.names);
        // In `murmur/alice/murmur_1.wav` the name looks like PASCAL's, but the folders know the subject.
        let is_by_subject = folders.names.len() > 1 && known_names::class_named(&foldered.label).is_some();
        let mut public = circor(&plain, &mut registry).or_else(|| physionet(&plain, &mut references));
        if public.is_none() && !is_by_subject {
            public = pascal(&plain, &folders.names);
        }
        entries.push(public.unwrap_or(foldered));
    }
    entries
}

/// The folders between a data set's own and a recording.
struct Folders {
    /// Those that may name a class or a subject.
    names: Vec<String>,
    /// What a split among them implies.
    fold: Fold,
}

impl Folders {
    fn of(relative: &Path) -> Self {
        let mut names: Vec<String> =
            relative.parent().into_iter().flatten().map(|name| name.to_string_lossy().into_owned()).collect();
        let split = names.iter().enumerate().find_map(|(at, name)| Some((at, splits::fold_of(name)?)));
        if let Some((at, _)) = split {
            names.remove(at);
            // In `download/train/normal` the class follows the split, and in `normal/train` it comes before.
            let has_class_at =
                |index: usize| names.get(index).is_some_and(|name| known_names::class_named(name).is_some());
            if at < names.len() && !has_class_at(0) && (has_class_at(at) || is_wrapper(&names[0])) {
                names.drain(..at);
            }
        }
        // PASCAL keeps a class's noisy recordings in a folder of their own, which is no subject.
        if names.get(1).is_some_and(|name| text::key(name).starts_with("noisy")) {
            names.remove(1);
        }
        Self { names, fold: split.map_or(Fold::Unassigned, |(_, fold)| fold) }
    }
}

/// Whether a folder's name says only that data are in it.
fn is_wrapper(name: &str) -> bool {
    ["data", "dataset", "audio", "archive", "sounds", "recordings"].iter().any(|word| text::key(name).ends_with(word))
}

pub fn read(root: &Path, spare_labels: &Path, notes: &mut Vec<String>) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let [mut flagged, mut disputed, mut in_conflict] = [0; 3];
    let mut annotators = Annotators::new(spare_labels);
    for entry in by_layout(root) {
        match annotators.settled(&entry.path) {
            None => disputed += 1,
            Some(labels) if labels.document.status == Status::Flagged => flagged += 1,
            Some(labels) => {
                in_conflict += usize::from(labels.has_conflict());
                entries.push(with_annotation(entry, labels));
            }
        }
    }
    let mut left_out = Vec::new();
    for (count, why) in
        [(flagged, "flagged for a second look"), (disputed, "on which the annotators differ, with no agreed version")]
    {
        if count > 0 {
            left_out.push(format!("Left out {} {why}.", text::count(count, "recording")));
        }
    }
    if in_conflict > 0 {
        notes.push(format!("Took the newest of the labels in conflict for {}.", text::count(in_conflict, "recording")));
    }
    let found = entries.len();
    entries.retain(|entry| !entry.label.is_empty() || entry.states.is_some() || entry.problem.is_some());
    ensure!(!entries.is_empty() || left_out.is_empty(), "no recording is left. {}", left_out.join(" "));
    notes.extend(left_out);
    ensure!(
        !entries.is_empty(),
        "it has no labelled recordings; expected a manifest.csv, Auscult's own labels, a folder for each class, \
         or the layout of CirCor, PhysioNet 2016 or PASCAL"
    );
    if entries.len() < found {
        let recordings = text::count(found - entries.len(), "recording");
        notes.push(format!("Left out {recordings} without a label in {}.", root.display()));
    }
    Ok(entries)
}

fn circor(plain: &Entry, registry: &mut Registry) -> Option<Entry> {
    let patient = registry.patient_of(&plain.path)?;
    let (_, site) = patients::parse_name(&plain.path)?;
    // Both visits of one person are one subject.
    let subject = [&patient.id, &patient.other_id].into_iter().filter(|id| !id.is_empty()).min()?.clone();
    Some(Entry { subject, label: patient.label_at(site).into(), subject_label: patient.murmur, ..plain.clone() })
}

/// The label of each recording in one of PhysioNet 2016's `REFERENCE.csv`, by its name.
type ReferenceTable = HashMap<String, String>;

/// Empty if there is no such file.
fn read_reference_table(path: &Path) -> ReferenceTable {
    let text = text::read(path).unwrap_or_default();
    let rows = text::DELIMITERS.into_iter().flat_map(|delimiter| text::split_rows(&text, delimiter));
    rows.map(|row| (row.cell(0).to_owned(), row.cell(1).to_owned())).collect()
}

fn physionet(plain: &Entry, references: &mut HashMap<PathBuf, ReferenceTable>) -> Option<Entry> {
    let table = plain.path.with_file_name("REFERENCE.csv");
    let reference = references.entry(table).or_insert_with_key(|table| read_reference_table(table));
    let name = files::stem_of(&plain.path);
    let class = if text::number(reference.get(&name)?)? > 0.0 { Class::Abnormal } else { Class::Normal };
    // The download's validation folder repeats training recordings under the same names.
    let is_repeat = plain.path.parent().is_some_and(|folder| folder.ends_with("validation"));
    let fold = if is_repeat { Fold::Unassigned } else { plain.fold };
    Some(Entry { subject: name, fold, label: class.id().into(), ..plain.clone() })
}

/// From a name such as `Atraining_murmur`, `Training B Normal` or `Btraining_noisynormal`.
fn class_of_pascal_folder(name: &str) -> Option<Class> {
    let key = text::key(name);
    let (_, rest) = key.split_once("training")?;
    let without_set = rest.strip_prefix(['a', 'b']).unwrap_or(rest);
    [rest, without_set].into_iter().find_map(|class| Class::parse(class.strip_prefix("noisy").unwrap_or(class)))
}

/// Names such as `murmur__201108222221` (set a, by the hour) or `normal_noisynormal_141_1306520154450_C` (set b, by patient).
fn pascal(plain: &Entry, folders: &[String]) -> Option<Entry> {
    // The digits of a time such as 201108222221, and of its part up to the hour.
    const TIME_DIGITS: usize = 12;
    const HOUR_DIGITS: usize = 10;
    let name = files::stem_of(&plain.path);
    let folder = plain.path.parent().map(files::name_of).unwrap_or_default();
    let from_folder = [&folder].into_iter().chain(folders.iter().rev()).find_map(|name| class_of_pascal_folder(name));
    let class = from_folder.or(name.split_once('_').and_then(|(class, _)| Class::parse(class)))?;
    let numbers: Vec<&str> = name.split('_').filter(|part| part.parse::<u64>().is_ok()).collect();
    let subject = match numbers[..] {
        [time] if time.len() >= TIME_DIGITS => format!("a-{}", &time[..HOUR_DIGITS]),
        [patient, time] if time.len() >= TIME_DIGITS => format!("b-{patient}"),
        _ => plain.subject.clone(),
    };
    Some(Entry { subject, label: class.id().into(), ..plain.clone() })
}

/// `class/recording`, or `class/subject/recording`.
fn by_folder(plain: Entry, folders: &[String]) -> Entry {
    let label = folders
        .first()
        .filter(|name| !text::key(name).contains("unlabel") && !name.starts_with("set_"))
        .cloned()
        .unwrap_or_default();
    let subject = match folders.get(1) {
        Some(folder) if patients::parse_name(&plain.path).is_none() => folder.clone(),
        _ => plain.subject,
    };
    Entry { subject, label, ..plain }
}

/// What a person saved in Auscult outranks what the layout implies.
fn with_annotation(entry: Entry, Opened { document, store, notices, .. }: Opened) -> Entry {
    let Some(file) = store.file() else {
        return Entry { problem: notices.into_iter().next(), ..entry };
    };
    let own_class = document.class_in_data_set().filter(|_| document.has_own_class());
    Entry {
        label: own_class.unwrap_or_else(|| label_with(document.class(), entry.label)),
        subject: if document.patient.is_empty() { entry.subject } else { document.patient.clone() },
        states: if document.checked_marks().is_empty() { entry.states } else { Some(file.to_owned()) },
        reference: Reference::of_document(&document),
        channel: document.channel_index(),
        ..entry
    }
}

/// A saved class outranks a folder's class, unless it only repeats that in other words: agreeing that a recording
/// of the class `AS` is abnormal must not take it out of `AS`.
fn label_with(saved: Option<Class>, class: String) -> String {
    let Some(saved) = saved else { return class };
    let is_own_name = !known_names::is_understood(&class);
    let meaning = known_names::class_named(&class).unwrap_or(Class::Abnormal);
    if is_own_name && saved == meaning { class } else { saved.id().into() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::labels::{document::Document, store::Store};

    #[test]
    fn a_saved_finding_replaces_a_class_only_if_it_says_something_else() {
        use Class::{Abnormal, Murmur, Normal};
        for (saved, class, label) in [
            (Abnormal, "AS", "AS"),
            (Normal, "N", "N"),
            (Normal, "AS", "normal"),
            (Murmur, "AS", "murmur"),
            (Abnormal, "murmur", "abnormal"),
            (Abnormal, "", "abnormal"),
        ] {
            assert_eq!(label_with(Some(saved), class.into()), label);
        }
    }

    #[test]
    fn subjects_spare_labels_and_damaged_labels_are_all_seen() {
        let home = tempfile::tempdir().unwrap();
        let root = home.path().join("set");
        let spare = home.path().join("spare");
        std::fs::create_dir_all(root.join("murmur/alice")).unwrap();
        let paths = [1, 2, 3].map(|number| root.join(format!("murmur/alice/murmur_{number}.wav")));
        for path in &paths {
            std::fs::write(path, "").unwrap();
        }
        for path in &paths[1..] {
            std::fs::write(store::beside(path), "{ damaged").unwrap();
        }
        let relabelled = Document { label: Some(Class::Normal), ..Document::default() };
        Store::open(&paths[1], Some(&spare)).store.save(&relabelled).unwrap();
        let entries = read(&root, &spare, &mut Vec::new()).unwrap();
        assert_eq!(
            entries
                .iter()
                .map(|one| (one.subject.as_str(), one.label.as_str(), one.problem.is_some()))
                .collect::<Vec<_>>(),
            [("alice", "murmur", false), ("alice", "normal", false), ("alice", "murmur", true)]
        );
    }
}
