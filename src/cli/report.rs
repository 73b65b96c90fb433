//! `auscult report`

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::{AllWell, Judging, output};
use crate::{
    audio::find,
    places::Places,
    report::{case::Case, pages::Report, render::Medium},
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
        let open = || {
            Case::open(path, judging.channel_index(), &model, judging.operating_point, &spare)
                .map_err(|error| error.to_string())
        };
        match problem.clone().map_or_else(open, Err) {
            Ok((case, labels)) => {
                labels.notices.iter().for_each(|notice| bar.suspend(|| output::complain(notice)));
                report.add(&case, &labels.document);
            }
            Err(cause) => {
                failures += 1;
                bar.suspend(|| output::complain(format!("{}: {cause}", path.display())));
            }
        }
    }
    ensure!(failures < found.len(), "no recording could be read, so no report was written");
    report.save(path)?.into_iter().for_each(output::complain);
    Ok(failures == 0)
}
