//! `auscult report`

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::{AllWell, Judging, output};
use crate::{
    audio::find,
    heart::review::listening::Listening,
    labels::store::{self, Opened, Store},
    places::Places,
    report::{
        case::{Case, Source},
        pages::Report,
        render::Medium,
    },
};

#[derive(clap::Args)]
pub struct Arguments {
    /// Recordings, or folders to search. Those of one patient also get a summary page
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The report to write
    #[arg(short, long, value_name = "OUT.pdf|OUT.png")]
    output: PathBuf,
    #[command(flatten)]
    judging: Judging,
}

pub fn run(Arguments { paths, output: path, judging }: &Arguments) -> Result<AllWell> {
    if Medium::of_path(path).is_none() {
        super::wrong_usage("the report's name must end in .pdf or .png");
    }
    let (model, spare, found) = (judging.load_model()?, Places::of_user().spare_labels(), find::recordings(paths));
    let (mut report, mut failures, bar) =
        (Report::new(&model, judging.operating_point), 0, output::progress_bar(found.len() as u64));
    for find::Found { path, problem } in bar.wrap_iter(found.iter()) {
        let Opened { document, mut notices, .. } = Store::open(path, Some(&spare));
        let read = || Source::read(path, judging.channel_index(), &document, &model).map_err(|error| error.to_string());
        let case = problem.clone().map_or_else(read, Err).map(|source| {
            Case::new(source, document.marks.as_deref(), Listening::default(), &model, judging.operating_point)
        });
        report.add(path, case.as_ref().ok(), &document);
        failures += usize::from(case.is_err());
        notices.extend(match case {
            Ok(case) => store::mismatch(&document, &case.source.identity),
            Err(cause) => Some(format!("{}: {cause}", path.display())),
        });
        notices.iter().for_each(|notice| bar.suspend(|| output::complain(notice)));
    }
    ensure!(failures < found.len(), "no recording could be read, so no report was written");
    report.save(path)?.into_iter().for_each(output::complain);
    Ok(failures == 0)
}
