//! A folder's annotations as one table, as label files, or as a data set to train on.

use std::{
    collections::{BTreeMap, HashSet},
    fs,
    path::{Component, Path, PathBuf},
};

use anyhow::{Context, Result, ensure};

use super::{
    dataset::{MANIFEST, Reference},
    progress::Progress,
};
use crate::{
    audio::{find::PROJECT_FILE, numbers},
    files,
    heart::Class,
    labels::{
        document::{Document, MurmurDescription, Origin, Site, Status},
        exam::{Posture, Registry},
        formats::{self, Format, Replacing},
        project::Project,
        store::{self, Opened},
    },
    saving,
    text::{self, guard},
};

/// A recording's labels, and the model's class if it has been analysed.
pub struct Annotated {
    pub path: PathBuf,
    pub document: Document,
    /// A class's id, or the name of one of the model's own classes.
    pub model_class: Option<String>,
    /// Its labels are in conflict, or its annotators differ.
    pub is_disputed: bool,
    /// Its labels are the reviewer's agreed version.
    pub is_agreed: bool,
}

impl Annotated {
    /// `labels` are `None` if the annotators differ.
    pub fn new(path: PathBuf, labels: Option<Opened>) -> Self {
        let is_disputed = labels.as_ref().is_none_or(Opened::has_conflict);
        Self {
            path,
            is_agreed: labels.as_ref().is_some_and(Opened::are_agreed),
            document: labels.map(|labels| labels.document).unwrap_or_default(),
            model_class: None,
            is_disputed,
        }
    }
}

const DISPUTED: &str = "with labels that are in conflict or not yet agreed";

/// Those against which there is no `objection`, and a sentence that counts the others.
fn sift(
    recordings: &[Annotated],
    objection: impl Fn(&Annotated) -> Option<&'static str>,
) -> (Vec<&Annotated>, Option<String>) {
    let mut kept = Vec::new();
    let mut left_out: BTreeMap<&str, usize> = BTreeMap::new();
    for recording in recordings {
        match objection(recording) {
            Some(why) => *left_out.entry(why).or_default() += 1,
            None => kept.push(recording),
        }
    }
    let counts =
        text::joined(left_out.iter().map(|(why, &count)| format!("{} {why}", text::count(count, "recording"))), "; ");
    (kept, (!counts.is_empty()).then(|| format!("Left out {counts}.")))
}

fn id_of(class: Option<Class>) -> String {
    class.map_or("", Class::id).into()
}

/// A manifest's `note` and `findings`: the phases in which a murmur was described, in words and as ids.
fn murmur_cells(document: &Document) -> [String; 2] {
    if document.class() != Some(Class::Murmur) {
        return Default::default();
    }
    let ids: Vec<&str> = Reference::of_document(document).present.iter().map(|finding| finding.id()).collect();
    [ids.join(" and ").replace("_murmur", ""), ids.join(" ")]
}

/// One row for each recording. `model` is the one that made the model's findings.
pub fn table(recordings: &[Annotated], model: &str) -> String {
    let mut csv = table_header();
    let mut registry = Registry::default();
    for recording in recordings {
        let cells = table_row(recording, model, &mut registry);
        csv += &text::csv_line(cells.iter().map(|cell| guard(cell)));
    }
    csv
}

fn table_header() -> String {
    let fixed = [
        "file",
        "patient",
        "site",
        "status",
        "label",
        "note",
        "reviewer_finding",
        "reviewer_note",
        "model_finding",
        "regions",
    ]
    .map(String::from);
    let descriptors = ["systolic", "diastolic"]
        .into_iter()
        .flat_map(|phase| MurmurDescription::FIELDS.map(|field| format!("{phase}_{field}")));
    let counts = Origin::ALL.map(|origin| format!("sounds_{}", origin.id()));
    let later =
        ["posture", "recorded_on", "model", "labels", "annotator", "annotated_at", "blind", "disputed", "agreed"]
            .map(String::from);
    text::csv_line(fixed.into_iter().chain(descriptors).chain(counts).chain(later))
}

fn table_row(
    Annotated { path, document, model_class, is_disputed, is_agreed }: &Annotated,
    model: &str,
    registry: &mut Registry,
) -> Vec<String> {
    let particulars = registry.implied(path).with_labels(document);
    let mut cells = vec![
        path.display().to_string(),
        particulars.patient,
        particulars.site.map_or("", Site::code).into(),
        document.status.id().into(),
        id_of(document.label),
        document.note.clone(),
        id_of(document.decision.as_ref().map(|decision| decision.class)),
        document.reviewer_note.clone(),
        model_class.clone().unwrap_or_default(),
        document.regions.len().to_string(),
    ];
    for murmur in [&document.systolic_murmur, &document.diastolic_murmur] {
        cells.extend(murmur.fields().map(String::clone));
    }
    for origin in Origin::ALL {
        let sounds = document.marks().iter().filter(|mark| mark.kind.is_sound() && mark.origin == origin);
        cells.push(sounds.count().to_string());
    }
    cells.push(particulars.posture.map_or("", Posture::id).into());
    cells.push(particulars.recorded_on);
    cells.push(if model_class.is_some() { model.into() } else { String::new() });
    cells.push(document.label_names().join("; "));
    let signature = document.annotator.as_ref();
    cells.extend(
        signature.map(|one| [one.name.clone(), one.time.clone(), one.was_blind.to_string()]).unwrap_or_default(),
    );
    cells.push(is_disputed.to_string());
    cells.push(is_agreed.to_string());
    cells
}

/// Writes each recording's labels under its own name, as Praat pairs them, and keeps their subfolders.
/// Returns how many it wrote, and what else there is to say.
pub fn label_files(
    recordings: &[Annotated],
    format: Format,
    folder: &Path,
    may_replace: bool,
    progress: &Progress,
) -> Result<(usize, Vec<String>)> {
    let (labelled, left_out) = sift(recordings, |Annotated { document, is_disputed, .. }| {
        let is_empty = document.marks().is_empty() && document.regions.is_empty();
        let holds_details = matches!(format, Format::Csv | Format::Json) && document.has_details();
        if *is_disputed {
            Some(DISPUTED)
        } else {
            (is_empty && !holds_details).then_some("with no saved marks or regions")
        }
    });
    ensure!(!labelled.is_empty(), "there is nothing to export. {}", left_out.unwrap_or_default());
    let root = files::common_folder(recordings.iter().map(|one| one.path.as_path()));
    let mut taken = HashSet::new();
    let mut targets = Vec::new();
    // Every name is checked before anything is written, so that a refusal leaves no half of an export.
    for Annotated { path, document, .. } in &labelled {
        // Neither another drive nor `..` may lead out of the folder.
        let stays_inside = |within: &&Path| within.components().all(|part| matches!(part, Component::Normal(_)));
        let within = path.strip_prefix(&root).ok().filter(stays_inside);
        let target = folder
            .join(within.unwrap_or(path.file_name().unwrap_or_default().as_ref()))
            .with_extension(format.extension());
        ensure!(
            taken.insert(target.to_string_lossy().to_lowercase()),
            "two recordings need the name {}; export them apart",
            target.display()
        );
        let is_other = fs::read(&target).is_ok_and(|old| old != format.write(document).as_bytes());
        ensure!(
            may_replace || !is_other,
            "{} exists and is left as it is, so nothing was written; choose another folder",
            target.display()
        );
        formats::check_target(&target, Replacing::AsTold)?;
        targets.push(target);
    }

    let mut notes: Vec<String> = left_out.into_iter().collect();
    let mut set_aside = Vec::new();
    progress.begin("Exporting", labelled.len());
    for (Annotated { document, .. }, target) in labelled.iter().zip(&targets) {
        progress.step()?;
        let subfolder = target.parent().unwrap_or(folder);
        files::make_folder(subfolder)?;
        set_aside.extend(formats::export(document, format, target, Replacing::AsTold)?);
        let losses = format.losses(document).filter(|losses| !notes.contains(losses));
        notes.extend(losses);
    }
    if let [first, others @ ..] = &set_aside[..] {
        let more =
            (!others.is_empty()).then(|| format!("The same was done for {}.", text::count(others.len(), "more file")));
        notes.extend(text::sentences([Some(first.clone()), more]));
    }
    let unchecked = labelled.iter().filter(|one| one.document.has_unchecked_marks()).count();
    if unchecked > 0 {
        notes.push(format!("In {}, some marks are the model's and unchecked.", text::count(unchecked, "recording")));
    }
    Ok((labelled.len(), notes))
}

/// Copies the recordings that a person has labelled into a new or empty folder, with a manifest. Returns what else there is to say.
pub fn dataset(recordings: &[Annotated], project: &Project, folder: &Path, progress: &Progress) -> Result<Vec<String>> {
    let (labelled, left_out) = sift(recordings, |Annotated { document, is_disputed, .. }| {
        let do_marks_suffice = !project.wants_a_label() && !document.checked_marks().is_empty();
        if *is_disputed {
            Some(DISPUTED)
        } else if document.status == Status::Flagged {
            Some("flagged for a second look")
        } else {
            (document.class_in_data_set().is_none() && !do_marks_suffice).then_some("with no label")
        }
    });
    ensure!(!labelled.is_empty(), "there is nothing to export. {}", left_out.unwrap_or_default());
    files::make_folder(folder)?;
    ensure!(fs::read_dir(folder)?.next().is_none(), "{} is not empty; choose a new folder", folder.display());
    let mut manifest = text::csv_line([
        "file", "subject", "label", "site", "states", "note", "channel", "findings", "posture", "labels",
    ]);
    let mut taken = HashSet::new();
    let mut registry = Registry::default();
    let mut without_states = 0;
    progress.begin("Exporting", labelled.len());
    for Annotated { path, document, .. } in &labelled {
        progress.step()?;
        let mut stem = files::stem_of(path);
        while !taken.insert(stem.to_lowercase()) {
            stem.push('_');
        }
        let name = copy_recording(path, folder, &stem)?;
        let states = save_states(document, folder, &stem)?;
        without_states += usize::from(states.is_empty() && !document.checked_marks().is_empty());
        // The TSV cannot say who made each mark, so the full labels go along.
        saving::save(
            &store::beside(&folder.join(&name)),
            saving::Kind::Labels,
            Format::Json.write(document).as_bytes(),
        )?;
        let particulars = registry.implied(path).with_labels(document);
        let channel = document.channel.map(|channel| channel.to_string()).unwrap_or_default();
        let [note, findings] = murmur_cells(document);
        let row = [
            name,
            if particulars.patient.is_empty() { stem } else { particulars.patient },
            document.class_in_data_set().unwrap_or_default(),
            particulars.site.map_or("", Site::code).into(),
            states,
            note,
            channel,
            findings,
            particulars.posture.map_or("", Posture::id).into(),
            document.label_names().join("; "),
        ];
        manifest += &text::csv_line(row.map(|cell| guard(&cell)));
    }
    if let Some(file) = &project.file {
        fs::copy(file, folder.join(PROJECT_FILE)).with_context(|| format!("cannot copy {}", file.display()))?;
    }
    saving::save(&folder.join(MANIFEST), saving::Kind::Manifest, manifest.as_bytes())?;
    let mut notes: Vec<String> = left_out.into_iter().collect();
    if without_states > 0 {
        let recordings = text::count(without_states, "recording");
        notes.push(format!("Training cannot use the marks of {recordings}, which have no S1 and S2 in a row."));
    }
    if let Some(above) = labelled.iter().filter_map(|one| one.path.parent()).find(|above| folder.starts_with(above)) {
        notes.push(format!("It lies within {}: move it out, or its copies will be listed too.", above.display()));
    }
    Ok(notes)
}

/// Returns the copy's name. A WFDB record is its header, and the signal files under the names that the header gives them.
fn copy_recording(path: &Path, folder: &Path, stem: &str) -> Result<String> {
    let copy = |from: &Path, name: &str| {
        ensure!(!folder.join(name).exists(), "two recordings need a file called {name}; export them apart");
        fs::copy(from, folder.join(name)).with_context(|| format!("cannot copy {}", from.display()))
    };
    let mut main_file = path.to_owned();
    if let Some(numbers::Kind::Wfdb { header }) = numbers::Kind::of(path) {
        for file in numbers::signal_files(&header) {
            copy(&file, &files::name_of(&file))?;
        }
        main_file = header;
    }
    let name = format!("{stem}.{}", files::extension_of(&main_file));
    copy(&main_file, &name)?;
    Ok(name)
}

/// Writes the checked marks as CirCor's TSV. Returns the file's name, which is empty if there is none.
fn save_states(document: &Document, folder: &Path, stem: &str) -> Result<String> {
    let marks = document.checked_marks();
    // Whoever reads a table of sounds alone takes each for the neighbour of the next.
    let has_phases = marks.iter().any(|mark| mark.kind.is_gap());
    if !has_phases {
        return Ok(String::new());
    }
    let mut name = format!("{stem}.tsv");
    // The recording itself may be a table.
    if folder.join(&name).exists() {
        name = format!("{stem}.states.tsv");
    }
    let checked = Document { marks: Some(marks), ..document.clone() };
    saving::save(&folder.join(&name), saving::Kind::Labels, Format::Circor.write(&checked).as_bytes())?;
    Ok(name)
}
