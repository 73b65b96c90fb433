//! The tasks that write reports, pictures, sound and labels.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::{Result, ensure};

use super::{
    annotation::Annotation,
    lab_figures::{LabFigure, OnScreen},
    notices::Notices,
    open_recording::OpenRecording,
    opener::{EditedLabels, Opener},
};
use crate::{
    case::Case,
    dsp::{spectrogram, stats},
    heart::review::listening::RATE,
    labels::{
        author::Author,
        document::Document,
        formats::{self, Format, Replacing},
        project::Project,
        team::Annotators,
    },
    report::{
        beat_table,
        figures::Panel,
        lab,
        pages::{Reader, Report},
        render,
    },
    saving, text,
    training::{
        export::{self, Annotated},
        progress::Progress,
    },
};

/// An exported selection peaks at this share of full scale.
const SELECTION_PEAK: f32 = 0.9;

/// How a task reads recordings and their labels as they are in the window.
pub struct AsEdited {
    pub opener: Opener,
    pub edited: EditedLabels,
}

impl AsEdited {
    pub fn document(&self, path: &Path) -> Document {
        self.opener.document(path, &self.edited)
    }

    fn annotated(&self, listed: Vec<(PathBuf, Option<String>)>) -> Vec<Annotated> {
        let mut annotators = Annotators::new(&self.opener.spare_labels);
        listed
            .into_iter()
            .map(|(path, model_class)| Annotated { model_class, ..self.labels_to_export(path, &mut annotators) })
            .collect()
    }

    /// What to say of an export. In a team's folder, that includes whose labels it holds.
    fn notice(&self, done: &str, recordings: &[Annotated], mut notes: Vec<String>) -> Option<String> {
        let own = &self.opener.author;
        let mut folders: Vec<&Path> = recordings.iter().filter_map(|one| one.path.parent()).collect();
        folders.dedup();
        let is_another = |author: &Author| author != own && *author != Author::Unnamed;
        if *own != Author::Agreed && Author::all_in(&folders).iter().any(is_another) {
            notes.insert(0, "These are only your own labels; for the team's, export while you review.".into());
        }
        (!notes.is_empty()).then(|| format!("{done} {}", notes.join(" ")))
    }

    /// A reviewer exports the team's work, of which the agreed versions are only the part that differed.
    fn labels_to_export(&self, path: PathBuf, annotators: &mut Annotators) -> Annotated {
        if self.opener.author == Author::Agreed {
            let settled = annotators.settled(&path);
            return Annotated::new(path, settled);
        }
        let saved = self.opener.saved(&path);
        let document = self.edited.get(&path).cloned().unwrap_or_else(|| saved.document.clone());
        Annotated { document, ..Annotated::new(path, Some(saved)) }
    }
}

/// Reads for a report, and notes what it cannot read.
struct ReportReader<'a> {
    source: AsEdited,
    progress: &'a Progress,
    failures: Vec<String>,
}

impl Reader for ReportReader<'_> {
    fn document(&mut self, path: &Path) -> Document {
        self.source.document(path)
    }

    fn case(&mut self, path: &Path, document: &Document) -> Result<Option<Case>> {
        self.progress.step()?;
        let case = self.source.opener.case(path, document);
        if let Err(cause) = &case {
            self.failures.push(format!("{} cannot be read: {cause}.", path.display()));
        }
        Ok(case.ok())
    }
}

/// Prints `recordings`. The labels of the `related` ones may hold the patient's age and sex.
pub fn report(
    recordings: Vec<PathBuf>,
    related: Vec<PathBuf>,
    source: AsEdited,
    reviewer: &str,
    path: PathBuf,
    notices: &mut Notices,
) {
    let mut report = Report::new(&source.opener.model, source.opener.point, reviewer);
    notices.start_export(path, move |path, progress| {
        progress.begin("Writing the report", recordings.len());
        let mut reader = ReportReader { source, progress, failures: Vec::new() };
        report.add(&recordings, &related, &mut reader)?;
        let mut warnings = reader.failures;
        ensure!(warnings.len() < recordings.len(), warnings.join(" "));
        warnings.extend(report.save(path)?);
        Ok(if warnings.is_empty() { None } else { Some(warnings.join(" ")) })
    });
}

pub fn picture(
    recording: &OpenRecording,
    panel: Panel,
    settings: spectrogram::Settings,
    path: PathBuf,
    notices: &mut Notices,
) {
    let case = recording.case.clone();
    let view = recording.viewport.view;
    let selection = recording.viewport.selection;
    notices.start_export(path, move |path, _| render::save(&[panel.draw(&case, view, selection, &settings)], path));
}

pub fn lab_figure(shown: OnScreen, figure: LabFigure, path: PathBuf, notices: &mut Notices) {
    notices.start_export(path, move |path, _| lab::save(&shown.exhibits(figure), path));
}

/// As it is heard, with the listening filter.
pub fn selection(recording: &OpenRecording, path: PathBuf, notices: &mut Notices) {
    let Some(time) = recording.viewport.selection else { return };
    let audible = recording.signals().audible.clone();
    notices.start_export(path, move |path, _| {
        let samples = &audible.samples()[time.indices(RATE, audible.samples().len())];
        // The floor keeps silence from being divided by 0.
        let gain = SELECTION_PEAK / stats::peak(samples).max(1e-9);
        let scaled: Vec<f32> = samples.iter().map(|sample| sample * gain).collect();
        saving::save_wav(path, &scaled, RATE)?;
        Ok(None)
    });
}

/// By the marks as they are edited.
pub fn beats(case: Case, path: PathBuf, notices: &mut Notices) {
    notices.start_export(path, move |path, _| {
        let rows = beat_table::rows(&case.source.path, case.analysis(), case.source.r_peaks_s());
        saving::save(path, saving::Kind::Table, (beat_table::header() + &rows).as_bytes())
    });
}

/// What [`label_file`] is to write.
pub fn labels_as_shown(annotation: &Annotation) -> Document {
    Document {
        marks: Some(annotation.marks().into_owned()),
        audio: Some(annotation.recording.source().identity.clone()),
        ..annotation.document.clone()
    }
}

pub fn label_file(document: Document, format: Format, path: PathBuf, notices: &mut Notices) {
    notices.start_export(path, move |path, _| {
        let set_aside = formats::export(&document, format, path, Replacing::Labels)?;
        Ok(text::sentences([set_aside, format.losses(&document)]))
    });
}

/// `listed` has each recording with the model's class.
pub fn table(listed: Vec<(PathBuf, Option<String>)>, source: AsEdited, path: PathBuf, notices: &mut Notices) {
    notices.start_export(path, move |path, _| {
        let recordings = source.annotated(listed);
        let table = export::table(&recordings, &source.opener.model.name);
        let set_aside = saving::save(path, saving::Kind::Table, table.as_bytes())?;
        Ok(source.notice("The table is exported.", &recordings, set_aside.into_iter().collect()))
    });
}

pub fn label_files(
    listed: Vec<(PathBuf, Option<String>)>,
    source: AsEdited,
    format: Format,
    folder: PathBuf,
    notices: &mut Notices,
) {
    notices.start_export(folder, move |folder, progress| {
        let recordings = source.annotated(listed);
        let (_, notes) = export::label_files(&recordings, format, folder, false, progress)?;
        Ok(source.notice("The list's labels are exported.", &recordings, notes))
    });
}

pub fn dataset(
    listed: Vec<(PathBuf, Option<String>)>,
    source: AsEdited,
    project: Arc<Project>,
    folder: PathBuf,
    notices: &mut Notices,
) {
    notices.start_export(folder, move |folder, progress| {
        let recordings = source.annotated(listed);
        let notes = export::dataset(&recordings, &project, folder, progress)?;
        Ok(source.notice("The data set is exported.", &recordings, notes))
    });
}
