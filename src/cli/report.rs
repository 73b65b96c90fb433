//! `auscult report`

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::{AllWell, Judging, output};
use crate::{
    audio::find::Found,
    case::{Case, Source},
    heart::{model::Model, review::listening::Listening},
    labels::{
        author::Author,
        document::Document,
        store::{self, Opened},
        team::Annotators,
    },
    places::Places,
    report::{
        pages::{Reader, Report},
        render::{self, Medium},
    },
};

/// The arguments of `report`.
#[derive(clap::Args)]
pub struct Arguments {
    /// Recordings, or folders to search. Those of one patient also get a summary page
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The report to write
    #[arg(short, long, value_name = "OUT.pdf|OUT.png")]
    output: PathBuf,
    /// The name to print above the line to sign [default: that of whoever decided]
    #[arg(long, value_name = "NAME", default_value = "", hide_default_value = true)]
    reviewer: String,
    /// Whose labels and decisions [default: the agreed version, or else the annotators' where they give the same label]
    #[arg(long, value_name = "NAME")]
    annotator: Option<String>,
    #[command(flatten)]
    judging: Judging,
}

/// Reads from disk, and complains as it goes.
struct FromDisk<'a> {
    found: &'a [Found],
    model: &'a Model,
    judging: &'a Judging,
    annotator: Option<Author>,
    annotators: Annotators,
    bar: indicatif::ProgressBar,
    failures: usize,
}

impl FromDisk<'_> {
    fn labels(&mut self, path: &Path) -> Option<Opened> {
        self.annotators.labels_of(path, self.annotator.as_ref())
    }

    fn notices(&mut self, path: &Path) -> Vec<String> {
        let name = path.display();
        let Some(labels) = self.labels(path) else {
            return vec![format!(
                "{name}: its annotators differ, so no labels are used; choose whose with --annotator"
            )];
        };
        let conflict =
            labels.has_conflict().then(|| format!("{name}: its labels are in conflict, and the newest are used"));
        labels.notices.into_iter().chain(conflict).collect()
    }
}

impl Reader for FromDisk<'_> {
    fn document(&mut self, path: &Path) -> Document {
        self.labels(path).map(|labels| labels.document).unwrap_or_default()
    }

    fn case(&mut self, path: &Path, document: &Document) -> Result<Option<Case>> {
        let mut notices = self.notices(path);
        let problem = self.found.iter().find(|found| found.path == path).and_then(|found| found.problem.clone());
        let source = match problem {
            Some(problem) => Err(problem),
            None => Source::read(path, self.judging.reading(), document, self.model).map_err(|error| error.to_string()),
        };
        match &source {
            Ok(source) => notices.extend(store::mismatch(document, &source.identity)),
            Err(cause) => {
                notices.push(format!("{}: {cause}", path.display()));
                self.failures += 1;
            }
        }
        for notice in notices {
            self.bar.suspend(|| output::complain(notice));
        }
        self.bar.inc(1);
        let marks = document.marks.as_deref();
        let point = self.judging.operating_point;
        Ok(source.ok().map(|source| Case::new(source, marks, Listening::default(), self.model, point)))
    }
}

pub fn run(Arguments { paths, output: path, reviewer, annotator, judging }: &Arguments) -> Result<AllWell> {
    if Medium::of_path(path).is_none() {
        super::wrong_usage("the report's name must end in .pdf or .png");
    }
    render::check(path)?;
    let model = judging.load_model()?;
    let found = super::recordings(paths);
    let bar = output::progress_bar(found.len() as u64);
    let annotators = Annotators::new(&Places::of_user().spare_labels());
    let annotator = annotator.as_deref().map(Author::named);
    let mut reader = FromDisk { found: &found, model: &model, judging, annotator, annotators, bar, failures: 0 };
    let mut report = Report::new(&model, judging.operating_point, reviewer);
    let recordings: Vec<PathBuf> = found.iter().map(|found| found.path.clone()).collect();
    report.add(&recordings, &[], &mut reader)?;
    reader.bar.finish_and_clear();
    ensure!(reader.failures < found.len(), "no recording could be read, so no report was written");
    output::complain_of(report.save(path)?);
    Ok(reader.failures == 0)
}
