//! Labels for a folder without a manifest: our own annotations, the public downloads, or a folder for each class.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};

use super::Entry;
use crate::{
    audio::find,
    files,
    heart::Finding,
    labels::{
        patients::{self, Registry},
        store::{self, Store},
    },
    text,
};

/// What the layout alone says of each recording.
pub fn by_layout(root: &Path) -> Vec<Entry> {
    let (mut registry, mut references, mut entries) = (Registry::default(), HashMap::new(), Vec::new());
    for found in find::recordings(&[root.to_owned()]).into_iter().filter(|found| found.problem.is_none()) {
        let relative = found.path.strip_prefix(root).unwrap_or(&found.path).to_owned();
        let named = patients::parse_name(&found.path);
        let plain = Entry {
            source: root.to_owned(),
            subject: named
                .as_ref()
                .map_or_else(|| relative.with_extension("").display().to_string(), |(patient, _)| patient.clone()),
            site: named.map(|(_, site)| site.code().into()).unwrap_or_default(),
            states: store::table_beside(&found.path),
            path: found.path,
            ..Entry::default()
        };
        let public =
            circor(&plain, &mut registry).or_else(|| physionet(&plain, &mut references)).or_else(|| pascal(&plain));
        entries.push(public.unwrap_or_else(|| by_folder(plain, &relative)));
    }
    entries
}

pub fn read(root: &Path) -> Result<Vec<Entry>> {
    let mut entries: Vec<Entry> = by_layout(root).into_iter().map(with_annotation).collect();
    entries.retain(|entry| !entry.label.is_empty() || entry.states.is_some());
    ensure!(
        !entries.is_empty(),
        "it has no labelled recordings; expected a manifest.csv, Auscult's own labels, a folder for each class, \
         or the layout of CirCor, PhysioNet 2016 or PASCAL"
    );
    Ok(entries)
}

fn circor(plain: &Entry, registry: &mut Registry) -> Option<Entry> {
    let (patient, (_, site)) = (registry.patient_of(&plain.path)?, patients::parse_name(&plain.path)?);
    // Both visits of one person are one subject.
    let subject = [&patient.id, &patient.other_id].into_iter().filter(|id| !id.is_empty()).min()?.clone();
    Some(Entry { subject, label: patient.label_at(site).into(), subject_label: patient.murmur, ..plain.clone() })
}

fn physionet(plain: &Entry, references: &mut HashMap<PathBuf, HashMap<String, String>>) -> Option<Entry> {
    let read = |table: &PathBuf| {
        let text = text::read(table).unwrap_or_default();
        let rows = text::DELIMITERS.into_iter().flat_map(|delimiter| text::split_rows(&text, delimiter));
        rows.map(|row| (row.cell(0).to_owned(), row.cell(1).to_owned())).collect()
    };
    let reference = references.entry(plain.path.with_file_name("REFERENCE.csv")).or_insert_with_key(read);
    let name = files::stem_of(&plain.path);
    let finding = if text::number(reference.get(&name)?)? > 0.0 { Finding::Abnormal } else { Finding::Normal };
    // The download's validation folder repeats training recordings under the same names.
    Some(Entry { subject: name, label: finding.id().into(), ..plain.clone() })
}

/// Names such as `murmur__201108222221` (set a, by the hour) or `normal_noisynormal_141_1306520154450_C` (set b, by patient).
fn pascal(plain: &Entry) -> Option<Entry> {
    let name = files::stem_of(&plain.path);
    let folder = plain.path.parent().map(files::name_of).unwrap_or_default();
    let from_folder = folder.split_once("training_").and_then(|(_, class)| Finding::parse(class));
    let finding = from_folder.or(name.split_once('_').and_then(|(class, _)| Finding::parse(class)))?;
    let numbers: Vec<&str> = name.split('_').filter(|part| part.parse::<u64>().is_ok()).collect();
    let subject = match numbers[..] {
        [time] if time.len() >= 12 => format!("a-{}", &time[..10]),
        [patient, time] if time.len() >= 12 => format!("b-{patient}"),
        _ => plain.subject.clone(),
    };
    Some(Entry { subject, label: finding.id().into(), ..plain.clone() })
}

/// `class/recording`, or `class/subject/recording`.
fn by_folder(plain: Entry, relative: &Path) -> Entry {
    let folders: Vec<String> =
        relative.parent().into_iter().flatten().map(|name| name.to_string_lossy().into_owned()).collect();
    let label = folders
        .first()
        .filter(|name| !name.contains("unlabelled") && !name.starts_with("set_"))
        .cloned()
        .unwrap_or_default();
    Entry {
        subject: folders.get(1).filter(|_| plain.site.is_empty()).cloned().unwrap_or(plain.subject.clone()),
        label,
        ..plain
    }
}

/// What a person saved in Auscult outranks what the layout implies.
fn with_annotation(entry: Entry) -> Entry {
    let document = Store::open(&entry.path, None).document;
    Entry {
        label: document.finding().map_or(entry.label, |finding| finding.id().into()),
        subject: if document.patient.is_empty() { entry.subject } else { document.patient.clone() },
        states: if document.checked_marks().is_empty() { entry.states } else { Some(store::beside(&entry.path)) },
        note: crate::learn::export::murmur_phases(&document),
        channel: document.channel.map(|channel| channel - 1),
        ..entry
    }
}
