//! Agreement with a second set of annotations, over the whole list.

use std::path::{Path, PathBuf};

use super::dialogs::Dialog;
use crate::{
    app::App,
    files,
    heart::{Finding, Span, analysis::automatic_states, recording::Recording, trace::Trace},
    labels::{
        agreement::{self, Tally},
        document::{Document, Mark},
        edit,
        formats::{self, Format},
        store,
    },
    learn::dataset::{self, Entry},
};

pub struct Agreement {
    pub against: String,
    pub tally: Tally,
    /// Each recording that both sides have marks for, worst first, with its F1.
    pub recordings: Vec<(PathBuf, f64)>,
    /// How many of those still have only the model's marks.
    pub unedited: usize,
    /// Own label and the other's, where both have one.
    pub labels: Vec<(Finding, Finding)>,
}

/// The other side's labels for `recording`: a label file of its name in `folder`, and the data set's entry for it.
fn other_labels(recording: &Path, folder: Option<&Path>, entries: &[Entry]) -> Document {
    let namesake = folder.map_or(recording.to_owned(), |folder| folder.join(files::name_of(recording)));
    let own_format = folder.map(|_| store::beside(&namesake)).filter(|path| *path != store::beside(recording));
    let entry = entries.iter().find(|entry| entry.path.file_stem() == recording.file_stem());
    let candidates =
        own_format.into_iter().chain(Format::ALL.map(|format| namesake.with_extension(format.extension())));
    let read = candidates.filter(|path| path.is_file()).find_map(|path| formats::read(&path, Some(recording)).ok());
    let document = read.map(|import| import.document).unwrap_or_default();
    Document { label: document.finding().or(entry.and_then(Entry::finding)), ..document }
}

impl App {
    /// Against the label files in `folder`, or else those beside the recordings.
    pub fn measure_agreement(&mut self, folder: Option<PathBuf>) {
        let paths: Vec<PathBuf> = self.library.entries.iter().map(|entry| entry.path.clone()).collect();
        let (opener, mut edited, is_blind) = (self.opener(), self.notebook.edited(), self.settings.blind);
        let work = move |progress: &crate::learn::progress::Progress| {
            let against = folder
                .as_ref()
                .map_or("the label files beside the recordings".into(), |folder| folder.display().to_string());
            let home =
                folder.clone().or(paths.first().and_then(|path| path.parent()).map(Path::to_owned)).unwrap_or_default();
            let entries = dataset::published_labels(&home);
            let mut result =
                Agreement { against, tally: Tally::default(), recordings: Vec::new(), unedited: 0, labels: Vec::new() };
            progress.begin("Comparing", paths.len());
            for path in paths {
                progress.step()?;
                let (own, other) =
                    (opener.document(&path, edited.remove(&path)), other_labels(&path, folder.as_deref(), &entries));
                result.labels.extend(own.finding().zip(other.label));
                let spans =
                    |marks: &[Mark]| edit::completed(marks).iter().filter_map(Mark::span).collect::<Vec<Span>>();
                let by_model = || {
                    let recording =
                        Recording::open(&path, own.channel.map(|channel| channel - 1), &opener.model.network).ok()?;
                    Some(automatic_states(&Trace::of(&recording.samples, &opener.model.network).ok()?))
                };
                let states = own
                    .marks
                    .as_deref()
                    .map(spans)
                    .or_else(|| (!is_blind && !other.marks().is_empty()).then(by_model)?);
                let tally =
                    states.map(|states| agreement::compare(&spans(other.marks()), &states).tally).unwrap_or_default();
                if let Some(f1) = tally.f1() {
                    result.tally = [result.tally, tally].into_iter().sum();
                    result.unedited += usize::from(own.marks.is_none());
                    result.recordings.push((path, f1));
                }
            }
            result.recordings.sort_by(|a, b| a.1.total_cmp(&b.1));
            Ok(result)
        };
        self.start_task(work, |app, agreement| app.dialog = Some(Dialog::Agreement(agreement)));
    }
}
