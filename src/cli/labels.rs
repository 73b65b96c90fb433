//! `auscult labels`

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{AllWell, output};
use crate::{
    audio::find::Found,
    files,
    labels::{
        author::Author,
        document::Document,
        formats::{self, Format, Import, Replacing},
        store,
        team::Annotators,
    },
    places::Places,
    saving,
    text::{self, DecimalMark},
    training::export::{self, Annotated},
};

/// What can be done with label files.
#[derive(clap::Subcommand)]
pub enum Command {
    /// Convert a label file. The input's format is recognised by its content
    Convert {
        /// Labels from Auscult, Audacity, Praat, Raven, ELAN, Sonic Visualiser, Label Studio, CirCor, PhysioNet 2016 or
        /// PASCAL, a CSV table, or a WAV or a rig's file with markers
        #[arg(value_name = "IN")]
        input: PathBuf,
        #[arg(value_name = "OUT")]
        output: PathBuf,
        /// The format to write [default: by OUT's extension]
        #[arg(long, value_enum, ignore_case = true)]
        to: Option<Format>,
        /// Which recording to take from a file that covers several [default: the one named like OUT]. It also gives
        /// the rate for times in samples
        #[arg(long, value_name = "FILE")]
        recording: Option<PathBuf>,
        /// The decimal mark of times that can be read in two ways, such as 1,200 ms
        #[arg(long, value_enum, value_name = "MARK")]
        decimal: Option<DecimalMark>,
    },
    /// Write the saved labels of many recordings, each under its recording's name
    Export {
        /// Recordings, or folders to search
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// The folder to write to
        #[arg(short, long, value_name = "FOLDER")]
        output: PathBuf,
        /// The format to write
        #[arg(long, value_enum, ignore_case = true)]
        to: Format,
        /// Whose labels [default: the agreed version, or else the annotators' where they give the same label]
        #[arg(long, value_name = "NAME")]
        annotator: Option<String>,
        /// Replace label files that are in the folder already, after setting them aside
        #[arg(long)]
        replace: bool,
    },
}

pub fn run(command: &Command) -> Result<AllWell> {
    match command {
        Command::Convert { input, output, to, recording, decimal } => {
            convert(input, output, *to, recording.as_deref(), *decimal)
        }
        Command::Export { paths, output, to, annotator, replace } => {
            export(paths, output, *to, annotator.as_deref().map(Author::named), *replace)
        }
    }
}

fn convert(
    input: &Path,
    path: &Path,
    to: Option<Format>,
    recording: Option<&Path>,
    decimal: Option<DecimalMark>,
) -> Result<AllWell> {
    let Some(format) = to.or(Format::of_path(path)) else {
        super::wrong_usage(&format!("the extension of {} names no format; choose one with --to", path.display()));
    };
    let Import { mut document, mut notes } = formats::read_as(input, Some(recording.unwrap_or(path)), decimal)?;
    let is_in_place = input.canonicalize().is_ok_and(|input| path.canonicalize().is_ok_and(|path| path == input));
    let replacing = if is_in_place { Replacing::AsTold } else { Replacing::Labels };
    formats::check_target(path, replacing)?;
    let is_a_recordings_own = files::name_of(path).ends_with(store::SUFFIX) && saving::Kind::of(path).is_some();
    if is_a_recordings_own && !is_in_place && document.marks().is_empty() {
        document = with_saved_marks(document, formats::read(path, None)?.document);
        notes.push(format!("{} has no marks, so any in {} were kept.", input.display(), path.display()));
    }
    notes.extend(formats::export(&document, format, path, replacing)?);
    notes.extend(format.losses(&document));
    for note in notes {
        output::complain(note);
    }
    Ok(true)
}

/// Regions alone are added to the saved labels, as in the window. A file that speaks of the whole recording replaces all
/// but the marks, and what their times rest on.
fn with_saved_marks(imported: Document, mut saved: Document) -> Document {
    if imported.has_details() {
        let sampling = imported.sampling.or(saved.sampling);
        let decimal_mark = imported.decimal_mark.or(saved.decimal_mark);
        return Document { marks: saved.marks, sampling, decimal_mark, ..imported };
    }
    saved.take_in(imported);
    saved
}

fn export(
    paths: &[PathBuf],
    folder: &Path,
    format: Format,
    annotator: Option<Author>,
    may_replace: bool,
) -> Result<AllWell> {
    let mut annotators = Annotators::new(&Places::of_user().spare_labels());
    let mut recordings = Vec::new();
    let mut is_all_well = true;
    for Found { path, problem } in super::recordings(paths) {
        if let Some(problem) = problem.or((!path.exists()).then(|| "there is no such file".into())) {
            output::complain(format!("{}: {problem}", path.display()));
            is_all_well = false;
            continue;
        }
        let labels = annotators.labels_of(&path, annotator.as_ref());
        if let Some(unread) = labels.as_ref().filter(|labels| labels.versions.is_empty() && !labels.notices.is_empty())
        {
            output::complain(unread.notices.join(" "));
            is_all_well = false;
        }
        recordings.push(Annotated::new(std::path::absolute(&path)?, labels));
    }
    let (count, notes) =
        output::with_progress(|progress| export::label_files(&recordings, format, folder, may_replace, progress))?;
    for note in notes {
        output::complain(note);
    }
    output::complain(format!("wrote {} to {}.", text::count(count, "file"), folder.display()));
    Ok(is_all_well)
}
