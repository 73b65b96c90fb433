//! Agreement among annotators, or with a second set of annotations, over many recordings.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{
    dataset::{self, Entry},
    progress::Progress,
};
use crate::{
    case::judging,
    files,
    heart::{extraction::automatic_states, model::Model},
    labels::{
        agreement::{self, Tally},
        author::Author,
        document::{Document, Mark, Origin, Status},
        edit,
        formats::{self, Format},
        store,
        team::Annotators,
    },
    text::{self, class_name},
};

/// How two sides agree.
#[derive(Default)]
pub struct Pair {
    pub names: [String; 2],
    /// Of the first side's marks against the second's.
    pub tally: Tally,
    /// How many recordings both have marks for.
    pub marked: usize,
    /// Where both have one.
    pub labels: Vec<(String, String)>,
}

/// A recording on which the sides differ.
pub struct Difference {
    pub path: PathBuf,
    pub what: String,
    /// A reviewer has saved the agreed version.
    pub is_settled: bool,
    /// Differing labels come first, and then the worst marks.
    order: (bool, f64),
}

/// How well the labels and marks of a list of recordings match.
#[derive(Default)]
pub struct Agreement {
    /// Who was compared, as a sentence.
    pub against: String,
    /// Whether the sides are the folder's annotators.
    pub is_of_team: bool,
    pub pairs: Vec<Pair>,
    /// Each recording's labels, from the sides that gave one.
    pub ratings: Vec<Vec<String>>,
    pub differences: Vec<Difference>,
    /// How many of the recordings that were compared still have only the model's marks.
    pub unedited: usize,
}

/// Whose labels are compared, where the folder has no team.
pub struct Sides<'a> {
    pub own_labels: &'a dyn Fn(&Path) -> Document,
    /// The other side's. Without one, it is the label files beside the recordings.
    pub folder: Option<&'a Path>,
    /// Its marks stand in where a recording has none of its own.
    pub model: Option<&'a Model>,
}

/// The other side's labels for `recording`: a label file of its name in `folder`, and the data set's entry for it.
fn other_labels(recording: &Path, folder: Option<&Path>, entries: &[Entry]) -> Document {
    let namesake = match folder {
        Some(folder) => folder.join(files::name_of(recording)),
        None => recording.to_owned(),
    };
    let mut candidates = Vec::new();
    // Auscult's label file beside the recording itself is the own side's.
    if store::beside(&namesake) != store::beside(recording) {
        candidates.push(store::beside(&namesake));
    }
    candidates.extend(Format::ALL.map(|format| namesake.with_extension(format.extension())));
    let entry = entries.iter().find(|entry| entry.path.file_stem() == recording.file_stem());
    let read =
        candidates.iter().filter(|path| path.is_file()).find_map(|path| formats::read(path, Some(recording)).ok());
    let document = read.map(|import| import.document).unwrap_or_default();
    Document { label: document.class().or(entry.and_then(Entry::class)), ..document }
}

fn model_marks(path: &Path, labels: &Document, model: &Model) -> Option<Vec<Mark>> {
    let recording = judging::open(path, labels.reading(), model).ok()?;
    let trace = recording.trace(&model.network).ok()?;
    Some(automatic_states(&trace).iter().map(|span| Mark::from_span(span, Origin::Model)).collect())
}

/// Whether there is anything in it to compare.
fn says_something(document: &Document) -> bool {
    document.answer().is_some()
        || document.status == Status::Flagged
        || !document.marks().is_empty()
        || !document.regions.is_empty()
}

impl Agreement {
    /// Among the annotators if there are several and no other folder is given, and otherwise between `sides`.
    pub fn measure(paths: &[PathBuf], sides: &Sides, spare_labels: &Path, progress: &Progress) -> Result<Self> {
        let team = if sides.folder.is_none() { Self::of_team(paths, spare_labels, progress)? } else { None };
        let mut result = match team {
            Some(team) => team,
            None => Self::of_two(paths, sides, progress)?,
        };
        result.differences.sort_by(|a, b| a.order.0.cmp(&b.order.0).then(a.order.1.total_cmp(&b.order.1)));
        Ok(result)
    }

    fn between(names: &[String], against: String) -> Self {
        let pair = |(first, second): (usize, usize)| Pair {
            names: [names[first].clone(), names[second].clone()],
            ..Pair::default()
        };
        Self { against, pairs: each_two(names.len()).map(pair).collect(), ..Self::default() }
    }

    fn of_team(paths: &[PathBuf], spare_labels: &Path, progress: &Progress) -> Result<Option<Self>> {
        progress.begin("Reading labels", paths.len());
        let mut everyone = Annotators::new(spare_labels);
        let mut opinions = Vec::new();
        for path in paths {
            progress.step()?;
            opinions.push(everyone.opinions(path));
        }
        let annotators = opinions
            .iter()
            .flatten()
            .filter(|one| one.author != Author::Agreed && says_something(&one.labels.document));
        let team: std::collections::BTreeMap<&Author, String> =
            annotators.map(|one| (&one.author, one.name())).collect();
        if team.len() < 2 {
            return Ok(None);
        }
        let names: Vec<String> = team.values().cloned().collect();
        let mut result = Self { is_of_team: true, ..Self::between(&names, format!("Among {}.", names.join(", "))) };
        let nothing = Document::default();
        for (path, opinions) in paths.iter().zip(&opinions) {
            let of = |author: &Author| {
                opinions.iter().find(|one| one.author == *author).map_or(&nothing, |one| &one.labels.document)
            };
            let documents: Vec<&Document> = team.keys().map(|author| of(author)).collect();
            let in_conflict = opinions.iter().filter(|one| one.labels.has_conflict());
            let mut remarks: Vec<String> = in_conflict.map(|one| format!("{} has two versions", one.name())).collect();
            let flagging = names.iter().zip(&documents).filter(|(_, document)| document.status == Status::Flagged);
            remarks.extend(flagging.map(|(name, _)| format!("{name} flagged it")));
            result.add(path, &names, &documents, remarks, opinions.iter().any(|one| one.labels.are_agreed()));
        }
        Ok(Some(result))
    }

    fn of_two(paths: &[PathBuf], &Sides { own_labels, folder, model }: &Sides, progress: &Progress) -> Result<Self> {
        let against =
            folder.map_or("the label files beside the recordings".into(), |folder| folder.display().to_string());
        let entries =
            folder.or(paths.first().and_then(|path| path.parent())).map(dataset::published_labels).unwrap_or_default();
        let names = ["You", "Other"].map(String::from);
        let mut result = Self::between(&names, format!("Against {against}."));
        progress.begin("Comparing", paths.len());
        for path in paths {
            progress.step()?;
            let mut own = own_labels(path);
            let other = other_labels(path, folder, &entries);
            if let Some(model) = model.filter(|_| own.marks.is_none() && !other.marks().is_empty()) {
                own.marks = model_marks(path, &own, model);
                result.unedited += usize::from(own.marks.is_some());
            }
            // Most formats hold no regions, so theirs being absent says nothing.
            if other.regions.is_empty() {
                own.regions.clear();
            }
            result.add(path, &names, &[&own, &other], Vec::new(), false);
        }
        Ok(result)
    }

    /// `documents` are in the order of `names`.
    fn add(
        &mut self,
        path: &Path,
        names: &[String],
        documents: &[&Document],
        mut remarks: Vec<String>,
        is_settled: bool,
    ) {
        let labels: Vec<Option<String>> = documents.iter().map(|document| document.label_text()).collect();
        let mut most_sounds = 0;
        let mut least_f1: f64 = 1.0;
        let mut details = Vec::new();
        for (pair, (first, second)) in self.pairs.iter_mut().zip(each_two(names.len())) {
            pair.labels.extend(labels[first].clone().zip(labels[second].clone()));
            let [first, second] = [documents[first], documents[second]];
            if says_something(first) && says_something(second) {
                details.extend(agreement::differing_details(first, second));
            }
            let Some(marks) = &first.marks else { continue };
            let compare = if self.is_of_team { agreement::compare_all } else { agreement::compare };
            let tally = compare(&edit::states(second.marks()), &edit::states(marks)).tally;
            if let Some(f1) = tally.f1() {
                pair.tally = [pair.tally, tally].into_iter().sum();
                pair.marked += 1;
                most_sounds = most_sounds.max(tally.extra + tally.missed);
                least_f1 = least_f1.min(f1);
            }
        }

        let answers: Vec<Option<String>> = documents.iter().map(|document| document.answer()).collect();
        let given: Vec<&String> = answers.iter().flatten().collect();
        let do_labels_differ = given.iter().any(|answer| *answer != given[0]);
        if do_labels_differ {
            let said = names
                .iter()
                .zip(&answers)
                .filter_map(|(name, label)| Some(format!("{name}: {}", class_name(label.as_ref()?))));
            remarks.insert(0, text::joined(said, ", "));
        }
        if most_sounds > 0 {
            remarks.push(format!("{} unmatched (F1 {least_f1:.2})", text::count(most_sounds, "sound")));
        }
        details.sort_unstable();
        details.dedup();
        remarks.extend(details.into_iter().map(String::from));
        self.ratings.push(labels.into_iter().flatten().collect());
        if !remarks.is_empty() {
            let order = (!do_labels_differ, least_f1);
            self.differences.push(Difference { path: path.to_owned(), what: remarks.join("; "), is_settled, order });
        }
    }
}

fn each_two(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |first| (first + 1..count).map(move |second| (first, second)))
}
