//! The command line. It parses, calls the layers below and prints.

mod analyze;
mod data;
mod evaluate;
mod info;
mod lab;
mod lab_flags;
mod labels;
mod output;
mod package;
mod report;
mod scorecard;
mod simulate;
mod sound;
mod test;
mod train;
mod values;

use std::{path::PathBuf, process::ExitCode};

use anyhow::Result;
use clap::{Args, CommandFactory, Parser, Subcommand};

use crate::heart::{
    DISCLAIMER,
    model::{Model, OperatingPoint},
};
use crate::{
    audio::{
        RATES_HZ,
        find::{Found, Scan},
        numbers::{self, Layout, Sampling},
    },
    models,
    reading::Reading,
    text::DecimalMark,
};

/// Record, view and classify heart sounds. Without a command, opens the window.
#[derive(Parser)]
#[command(name = "auscult", version, after_help = DISCLAIMER, args_conflicts_with_subcommands = true)]
struct Cli {
    /// Recordings or folders to open in the window
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

/// The commands, in the order of `--help`.
#[derive(Subcommand)]
enum Command {
    /// Find the beats in recordings and classify them
    Analyze(analyze::Arguments),
    /// Show how recordings are stored
    Info(info::Arguments),
    /// List the sound inputs
    Devices,
    /// Record from a sound input to a WAV file
    Record(sound::Arguments),
    /// Write a report as PDF or PNG
    Report(report::Arguments),
    /// Work with label files
    #[command(subcommand)]
    Labels(labels::Command),
    /// Write a simulated heart sound
    Simulate(simulate::Arguments),
    /// Train a model on labelled recordings
    Train(train::Arguments),
    /// Measure accuracy by cross-validation, or test a finished model
    Evaluate(evaluate::Arguments),
    /// Cross-validate any feature sets with any classifier
    Lab(lab::Arguments),
    /// Make a listening test for a class, and collect its results
    #[command(subcommand)]
    Test(test::Command),
    #[command(flatten)]
    Package(package::Command),
}

/// How recordings are judged.
#[derive(Args)]
struct Judging {
    /// A bundled model (default or physionet2016) or a model file
    #[arg(long, value_name = "NAME_OR_FILE", default_value = models::DEFAULT)]
    model: String,
    /// The trade between missed murmurs and false alarms
    #[arg(long, value_parser = values::operating_point(), default_value = OperatingPoint::default().id())]
    operating_point: OperatingPoint,
    /// The channel to use, from 1 [default: the one with the clearest heartbeat]
    #[arg(long, value_name = "N")]
    channel: Option<std::num::NonZeroUsize>,
    #[command(flatten)]
    unstated: Unstated,
}

/// What a file of plain numbers may leave unsaid.
#[derive(Args)]
struct Unstated {
    /// The sample rate of any file that states none
    #[arg(long, value_name = "HZ", value_parser = rate)]
    rate: Option<f64>,
    /// The samples of a headerless file, such as s16le, u8 or f32le:2 [default: guessed from them]
    #[arg(long, value_name = "ENCODING[:CHANNELS]", requires = "rate")]
    pcm: Option<Layout>,
    /// The decimal mark of any table that can be read in two ways, such as one with rows like 1,128
    #[arg(long, value_enum, value_name = "MARK")]
    decimal: Option<DecimalMark>,
}

impl Unstated {
    fn reading(&self) -> Reading {
        let sampling = self.rate.map(|rate_hz| Sampling { rate_hz, pcm: self.pcm });
        Reading { channel: None, sampling, decimal: self.decimal }
    }
}

impl Judging {
    fn load_model(&self) -> Result<Model> {
        models::load(&self.model)
    }

    fn reading(&self) -> Reading {
        Reading { channel: self.channel.map(|channel| channel.get() - 1), ..self.unstated.reading() }
    }
}

/// The recordings in `paths`. It tells how many files it left out.
fn recordings(paths: &[PathBuf]) -> Vec<Found> {
    let scan = Scan::of(paths);
    if let Some(left_out) = scan.left_out() {
        output::complain(left_out);
    }
    scan.found
}

/// Whether every input could be used. A command that goes on after a bad file has already reported it.
type AllWell = bool;

fn wrong_usage(problem: &str) -> ! {
    Cli::command().error(clap::error::ErrorKind::InvalidValue, problem).exit()
}

fn rate(text: &str) -> Result<f64, String> {
    numbers::typed_rate(text).ok_or_else(|| format!("give a rate from {} to {} Hz", RATES_HZ.start(), RATES_HZ.end()))
}

fn seconds(text: &str) -> Result<f64, String> {
    let most = (crate::audio::MAX_HOURS * 3600) as f64;
    match text.parse() {
        Ok(seconds) if seconds > 0.0 && seconds <= most => Ok(seconds),
        _ => Err(format!("give a number of seconds above 0 and up to {most}")),
    }
}

/// Runs Auscult with this process's arguments. Exits with 0 if all went well, 1 if some input failed and 2 for wrong usage.
pub fn run() -> ExitCode {
    // The shells of Windows leave wildcards to the program.
    let cli = Cli::parse_from(wild::args_os());
    let outcome = match cli.command {
        None => {
            refuse_mistyped_command(&cli.paths);
            open_window(cli.paths)
        }
        Some(Command::Analyze(arguments)) => analyze::run(&arguments),
        Some(Command::Info(arguments)) => info::run(&arguments),
        Some(Command::Devices) => sound::devices(),
        Some(Command::Record(arguments)) => sound::record(&arguments),
        Some(Command::Report(arguments)) => report::run(&arguments),
        Some(Command::Package(command)) => package::run(command),
        Some(Command::Labels(command)) => labels::run(&command),
        Some(Command::Simulate(arguments)) => simulate::run(&arguments),
        Some(Command::Train(arguments)) => train::run(&arguments),
        Some(Command::Evaluate(arguments)) => evaluate::run(&arguments),
        Some(Command::Test(command)) => test::run(command),
        Some(Command::Lab(arguments)) => lab::run(&arguments),
    };
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) if error.is::<output::PipeClosed>() => ExitCode::SUCCESS,
        Err(error) => {
            output::complain(format!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

/// A bare word that names no file was meant as a command, and a script must not be left waiting on a window.
fn refuse_mistyped_command(paths: &[PathBuf]) {
    let is_bare_word = |word: &&str| word.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    let Some(word) = paths.first().filter(|path| !path.exists()).and_then(|path| path.to_str()).filter(is_bare_word)
    else {
        return;
    };
    // Given only the commands, clap names the one that is most like the word.
    let commands = Command::augment_subcommands(clap::Command::new("auscult"));
    if let Err(error) = commands.try_get_matches_from(["auscult", word]) {
        error.exit();
    }
}

#[cfg(feature = "gui")]
fn open_window(paths: Vec<PathBuf>) -> Result<AllWell> {
    crate::app::run(paths)?;
    Ok(true)
}

#[cfg(not(feature = "gui"))]
fn open_window(_paths: Vec<PathBuf>) -> Result<AllWell> {
    wrong_usage("this build has no window; name a command, such as analyze")
}
