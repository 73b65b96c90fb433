//! `auscult test`

use std::path::PathBuf;

use anyhow::Result;

use super::{AllWell, output};
use crate::{
    places::Places,
    saving,
    teach::{
        drill::Drill,
        results,
        test_file::{Plan, QUESTIONS, Test},
    },
    text,
};

/// What can be done with a listening test.
#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a test of simulated cases, or of the recordings in a labelled folder
    Make {
        /// A labelled folder [default: simulated cases]
        #[arg(value_name = "DATASET")]
        folder: Option<PathBuf>,
        /// The file to give to the class
        #[arg(short, long, value_name = "OUT.auscult-test")]
        output: PathBuf,
        /// What the students see it called
        #[arg(long, value_name = "TEXT", default_value_t = Plan::default().title)]
        title: String,
        /// How many questions, 1 to 200
        #[arg(long, value_name = "N", default_value_t = Plan::default().questions, value_parser = question_count)]
        questions: usize,
        /// The same seed gives the same test [default: a random one]
        #[arg(long, value_name = "N")]
        seed: Option<u64>,
        /// Ask only this of the simulated cases [default: each in turn]
        #[arg(long, value_enum, conflicts_with = "folder")]
        drill: Option<Drill>,
        /// Show each student the right answers at the end
        #[arg(long)]
        show_answers: bool,
    },
    /// Collect the students' results as CSV
    Results {
        /// The test that they took
        #[arg(value_name = "TEST")]
        test: PathBuf,
        /// The folder with their result files
        #[arg(value_name = "FOLDER")]
        folder: PathBuf,
        /// The table to write [default: print it]
        #[arg(short, long, value_name = "OUT.csv")]
        output: Option<PathBuf>,
    },
}

fn question_count(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| QUESTIONS.contains(count));
    count.ok_or_else(|| format!("give a number from {} to {}", QUESTIONS.start(), QUESTIONS.end()))
}

pub fn run(command: Command) -> Result<AllWell> {
    match command {
        Command::Make { folder, output: path, title, questions, seed, drill, show_answers } => {
            saving::check(&path, saving::Kind::Test)?;
            let seed = seed.unwrap_or(Plan::default().seed);
            let plan = Plan { title, questions, seed, drill, folder, shows_answers: show_answers };
            let (test, notes) =
                output::with_progress(|progress| Test::make(&plan, &Places::of_user().spare_labels(), progress))?;
            for note in notes {
                output::complain(note);
            }
            output::complain_of(test.save(&path, &Places::of_user())?);
            output::complain(format!(
                "wrote {}, with {} from seed {seed}.",
                path.display(),
                text::count(test.questions.len(), "question")
            ));
            Ok(true)
        }
        Command::Results { test, folder, output: path } => {
            let collected = results::collect(&Test::open(&test)?, &folder, &Places::of_user())?;
            for note in &collected.notes {
                output::complain(note);
            }
            match path {
                Some(path) => output::complain_of(saving::save(&path, saving::Kind::Table, collected.csv.as_bytes())?),
                None => output::emit(&collected.csv)?,
            }
            Ok(collected.notes.is_empty())
        }
    }
}
