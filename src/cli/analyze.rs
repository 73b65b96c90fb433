//! `auscult analyze`

use std::{
    collections::BTreeMap,
    num::NonZeroUsize,
    path::PathBuf,
    sync::{
        atomic::{AtomicUsize, Ordering::Relaxed},
        mpsc,
    },
};

use anyhow::Result;

use super::{AllWell, Judging, output};
use crate::{
    audio::{self, find::Found},
    heart::{
        analysis::Analysis, ecg::timing::Timing, explain::Explainer, model::Model, other_channels::OtherChannel,
        phase_band::PhaseBand, recording::Recording, review::Review, verdict::listened_for,
    },
    json::{self, Subject},
    reading::Decoded,
    report::{beat_table, csv},
};

/// The arguments of `analyze`.
#[derive(clap::Args)]
pub struct Arguments {
    /// Recordings, or folders to search
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print one JSON object for each file
    #[arg(long)]
    json: bool,
    /// Print a table of findings and measurements
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print a table with a row for each beat: its marks and, with an ECG, their times after the R peak
    #[arg(long, conflicts_with_all = ["json", "csv", "explain"])]
    beats: bool,
    /// Give the reasons for each finding and each segment
    #[arg(long)]
    explain: bool,
    /// Take a band out of one phase of every beat before judging, to test a reason. The marks stay
    #[arg(long, value_name = "PHASE:LOW-HIGH")]
    without: Option<PhaseBand>,
    #[command(flatten)]
    judging: Judging,
    /// How many files to analyse at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

/// How the results are printed.
#[derive(Clone, Copy, PartialEq)]
enum Format {
    Text,
    Json,
    Csv,
    Beats,
}

impl Arguments {
    fn format(&self) -> Format {
        if self.json {
            Format::Json
        } else if self.csv {
            Format::Csv
        } else if self.beats {
            Format::Beats
        } else {
            Format::Text
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<AllWell> {
    let model = arguments.judging.load_model()?;
    let found = super::recordings(&arguments.paths);
    let jobs = arguments.jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let bar = output::progress_bar(found.len() as u64);
    match arguments.format() {
        Format::Csv => output::emit(csv::header(&model))?,
        Format::Beats => output::emit(beat_table::header())?,
        Format::Text | Format::Json => {}
    }
    let mut all_well = true;
    let finish = |found: &Found, result: Result<String, String>| {
        bar.inc(1);
        all_well &= result.is_ok();
        bar.suspend(|| print_result(found, result, arguments.format(), &model))
    };
    in_order(&found, jobs, |found| analyse(found, &model, arguments), finish)?;
    Ok(all_well)
}

/// `result` is the text to print, or why there is none.
fn print_result(found: &Found, result: Result<String, String>, format: Format, model: &Model) -> Result<()> {
    let cause = match result {
        Ok(text) => return output::emit(text),
        Err(cause) => cause,
    };
    output::complain(format!("{}: {cause}", found.path.display()));
    match format {
        Format::Json => output::emit(json::error_line(&found.path, &cause)),
        Format::Csv => output::emit(csv::error_row(&found.path, &cause, model)),
        Format::Text | Format::Beats => Ok(()),
    }
}

/// Works on several items at once, and hands each result to `finish` as soon as all before it are done.
fn in_order<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    work: impl Fn(&T) -> R + Sync,
    mut finish: impl FnMut(&T, R) -> Result<()>,
) -> Result<()> {
    const MOST_THREADS: usize = 256;
    /// The workers wait once this many results have not been taken, as when the output is read slowly.
    const MOST_QUEUED: usize = 32;
    let threads = jobs.min(items.len()).min(MOST_THREADS);
    if threads == 1 {
        for item in items {
            finish(item, work(item))?;
        }
        return Ok(());
    }
    let next = &AtomicUsize::new(0);
    let work = &work;
    std::thread::scope(|scope| {
        let (sender, results) = mpsc::sync_channel(MOST_QUEUED);
        for _ in 0..threads {
            let sender = sender.clone();
            scope.spawn(move || {
                loop {
                    let index = next.fetch_add(1, Relaxed);
                    let Some(item) = items.get(index) else { break };
                    if sender.send((index, work(item))).is_err() {
                        break;
                    }
                }
            });
        }
        drop(sender);
        let mut waiting = BTreeMap::new();
        let mut due = 0;
        for (index, result) in results {
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(&due) {
                finish(&items[due], result)?;
                due += 1;
            }
        }
        Ok(())
    })
}

/// The heart sound, and the ECG beside it if there is one.
fn open(
    found: &Found,
    model: &Model,
    arguments: &Arguments,
) -> Result<(Recording, Option<OtherChannel>), audio::Error> {
    let reading = arguments.judging.reading();
    let reader = audio::Reader::open(&found.path, reading)?;
    let (recording, others) = Decoded::read(&reader, reading.channel, &model.network)?.with_other_channels(&reader)?;
    let mut others = others.into_iter().map(|(channel, _)| channel);
    Ok((recording, others.find(|other| other.r_peaks_s().is_some())))
}

fn analyse(found: &Found, model: &Model, arguments: &Arguments) -> Result<String, String> {
    if let Some(problem) = &found.problem {
        return Err(problem.clone());
    }
    let point = arguments.judging.operating_point;
    let (recording, ecg) = open(found, model, arguments).map_err(|error| error.to_string())?;
    let ecg = ecg.as_ref();
    let mut analysis = recording.analyse_without(arguments.without, model, point);
    analysis.warnings.extend(arguments.without.map(|place| format!("Judged without {place}.")));
    let subject = Subject { path: &found.path, channel: recording.channel, analysis: &analysis, model, point, ecg };
    Ok(match arguments.format() {
        Format::Json => json::line(&subject, arguments.explain),
        Format::Csv => csv::row(&subject, &Review::of(&recording, subject.analysis), arguments.explain),
        Format::Beats => {
            beat_table::rows(&found.path, &analysis, ecg.and_then(OtherChannel::r_peaks_s).unwrap_or_default())
        }
        Format::Text => plain(&subject, arguments.explain),
    })
}

fn plain(&Subject { path, analysis, model, ecg, .. }: &Subject, explain: bool) -> String {
    let verdict = &analysis.verdict;
    let rate = analysis.rate_to_show().map(|bpm| format!(", {bpm:.0} bpm")).unwrap_or_default();
    let other_model = model.name_if_other().map(|name| format!(", by the model {name}")).unwrap_or_default();
    let title = verdict.title_with_percents();
    let mut text = format!("{}: {title}{rate}, {:.1} s{other_model}\n", path.display(), analysis.duration_s);
    let mut details = Vec::new();
    details.extend(verdict.runners_up());
    if analysis.is_cleared() {
        details.push(listened_for(&model.listens_for(), verdict.heard()));
    }
    details.extend(ecg.and_then(|ecg| ecg_line(ecg, analysis)));
    details.extend(analysis.warnings.iter().map(|warning| format!("Warning: {warning}")));
    if explain {
        details.extend(reasons_in_lines(analysis, model));
    }
    for line in details {
        text += &format!("  {line}\n");
    }
    text
}

fn ecg_line(ecg: &OtherChannel, analysis: &Analysis) -> Option<String> {
    let r_peaks_s = ecg.r_peaks_s()?;
    let timing = Timing::of(analysis, r_peaks_s);
    let mut line = format!("{}, with {} R peaks.", ecg.title(), r_peaks_s.len());
    if timing.beats > 0 {
        line += &format!(" From R to the start of S1 {}, and of S2 {}.", timing.to_s1.text(), timing.to_s2.text());
    }
    Some(line)
}

/// Each finding with its leading reasons, then a line for each segment.
fn reasons_in_lines(analysis: &Analysis, model: &Model) -> Vec<String> {
    let mut explainer = Explainer::new(analysis, model);
    let mut lines = Vec::new();
    for explanation in explainer.recording() {
        lines.push(explanation.summary());
        if explanation.is_yes {
            for reason in explanation.leading() {
                lines.push(format!("  {:>8}  {}: {}", reason.points(), reason.name(), reason.statement()));
            }
        }
    }
    for (index, segment) in analysis.segments.iter().enumerate() {
        let summary = match explainer.verdict(Some(index)) {
            Some(explanation) => {
                let findings_explained = if explanation.is_yes { 1 } else { 0 };
                if segment.verdict.heard().len() > findings_explained {
                    format!("{}. {}", segment.verdict.title(), explanation.summary())
                } else {
                    explanation.summary()
                }
            }
            None => segment.verdict.title(),
        };
        lines.push(format!("{:6.1} to {:5.1} s  {summary}", segment.time.start_s, segment.time.end_s));
    }
    lines
}
