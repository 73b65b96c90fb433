//! Results to stdout, messages and progress to stderr. Neither panics when its pipe is closed.

use std::{
    fmt::Display,
    io::{self, Write},
    sync::mpsc,
    time::Duration,
};

use anyhow::{Result, anyhow};
use indicatif::{ProgressBar, ProgressStyle};

use crate::training::progress::Progress;

/// The reader has seen enough, as `head` does. Not a failure.
#[derive(Debug, thiserror::Error)]
#[error("the output was closed")]
pub struct PipeClosed;

pub fn emit(text: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => PipeClosed.into(),
        _ => anyhow!("cannot write the results: {}", crate::files::cause(&error)),
    })
}

pub fn complain(message: impl Display) {
    writeln!(io::stderr(), "auscult: {message}").ok();
}

pub fn complain_of(notice: Option<String>) {
    if let Some(notice) = notice {
        complain(notice);
    }
}

/// Drawn only on a terminal.
pub fn progress_bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3} % {msg}").expect("the template is valid");
    ProgressBar::new(steps).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}

/// Draws the progress of `work` from another thread while it runs.
pub fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    const BAR_STEPS: u64 = 1000;
    const REDRAW_EVERY: Duration = Duration::from_millis(200);
    let progress = &Progress::default();
    let (working, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let bar = progress_bar(BAR_STEPS);
            while finished.recv_timeout(REDRAW_EVERY) == Err(mpsc::RecvTimeoutError::Timeout) {
                let (task, share) = progress.status();
                bar.set_message(task);
                bar.set_position((BAR_STEPS as f32 * share) as u64);
            }
        });
        // Dropping the sender ends the drawing, even on a panic.
        let _working = working;
        work(progress)
    })
}

/// Columns as wide as their widest cell: the first flush left, the others flush right.
pub fn table(rows: &[Vec<String>]) -> String {
    let mut text = String::new();
    for row in rows {
        let mut cells = Vec::new();
        for (column, cell) in row.iter().enumerate() {
            let width = column_width(rows, column);
            cells.push(if column == 0 { format!("{cell:<width$}") } else { format!("{cell:>width$}") });
        }
        text += cells.join("  ").trim_end();
        text.push('\n');
    }
    text
}

fn column_width(rows: &[Vec<String>], column: usize) -> usize {
    rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
}
