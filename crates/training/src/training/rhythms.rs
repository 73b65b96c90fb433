//! Tables of real beat intervals, from which simulated rhythms are drawn.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use crate::{
    dsp::stats,
    heart::simulate::{Cycle, Rhythm},
    text::{self, Row, Table},
};

/// Beats in an excerpt: enough for 20 s at a brisk rate.
const EXCERPT: usize = 40;
/// An interval outside this is a gap in the ECG's annotation.
const PLAUSIBLE_MS: std::ops::RangeInclusive<f32> = 250.0..=2500.0;

/// What an excerpt is an example of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Regular,
    Premature,
    Irregular,
}

/// Excerpts of real rhythms. Without any, rhythms are invented.
#[derive(Clone, Debug, Default)]
pub struct Rhythms {
    records: Vec<Record>,
}

/// The excerpts of one kind from one row of a table.
#[derive(Clone, Debug)]
struct Record {
    kind: Kind,
    excerpts: Vec<Vec<Cycle>>,
}

/// A run of [`EXCERPT`] beats.
struct Excerpt {
    kind: Kind,
    cycles: Vec<Cycle>,
}

impl Rhythms {
    pub fn read(tables: &[PathBuf]) -> Result<Self> {
        let mut rhythms = Self::default();
        for path in tables {
            rhythms.add_table(path).with_context(|| format!("cannot read the rhythms in {}", path.display()))?;
        }
        Ok(rhythms)
    }

    /// Every record is as likely as another, however long it is.
    pub fn draw(&self, kind: Kind, rng: &mut Rng) -> Option<Rhythm> {
        let of_kind: Vec<&Record> = self.records.iter().filter(|record| record.kind == kind).collect();
        let record = rng.choice(of_kind)?;
        rng.choice(&record.excerpts).cloned().map(Rhythm::Recorded)
    }

    fn add_table(&mut self, path: &Path) -> Result<()> {
        let table = Table::parse(&text::read(path)?, &[&["intervals_ms"], &["rhythm", "beats"]])?;
        let before = self.records.len();
        for row in &table.rows {
            let of_row = excerpts_in(row, &table)?;
            for kind in [Kind::Regular, Kind::Premature, Kind::Irregular] {
                let of_kind = of_row.iter().filter(|excerpt| excerpt.kind == kind);
                let excerpts: Vec<Vec<Cycle>> = of_kind.map(|excerpt| excerpt.cycles.clone()).collect();
                if !excerpts.is_empty() {
                    self.records.push(Record { kind, excerpts });
                }
            }
        }
        ensure!(self.records.len() > before, "no row has {EXCERPT} intervals of the rhythm AFIB, or with named beats");
        Ok(())
    }
}

fn excerpts_in(row: &Row, table: &Table) -> Result<Vec<Excerpt>> {
    let intervals_ms = intervals_in(row, table)?;
    let beats = row.cell(table.column(&["beats"])).as_bytes();
    if !beats.is_empty() && beats.len() != intervals_ms.len() {
        return Err(row.bad(format!("it has {} beats but {} intervals", beats.len(), intervals_ms.len())));
    }
    let is_fibrillation = row.cell(table.column(&["rhythm"])).eq_ignore_ascii_case("AFIB");
    let mut excerpts = Vec::new();
    for (index, intervals_ms) in intervals_ms.chunks_exact(EXCERPT).enumerate() {
        if !intervals_ms.iter().all(|ms| PLAUSIBLE_MS.contains(ms)) {
            continue;
        }
        if is_fibrillation {
            excerpts.push(Excerpt { kind: Kind::Irregular, cycles: fibrillation(intervals_ms) });
        } else if let Some(beats) = beats.get(index * EXCERPT..(index + 1) * EXCERPT) {
            excerpts.extend(with_named_beats(intervals_ms, beats));
        }
    }
    Ok(excerpts)
}

fn intervals_in(row: &Row, table: &Table) -> Result<Vec<f32>> {
    let number = |word: &str| match text::number(word) {
        Some(ms) => Ok(ms as f32),
        None => Err(row.bad(format!("the interval \"{word}\" is not a number"))),
    };
    row.cell(table.column(&["intervals_ms"])).split_whitespace().map(number).collect()
}

fn fibrillation(intervals_ms: &[f32]) -> Vec<Cycle> {
    let usual_ms = stats::median(intervals_ms.iter().copied());
    intervals_ms.iter().map(|ms| Cycle { stretch: ms / usual_ms, ends_early: false }).collect()
}

/// `beats` has PhysioNet's letter for the beat that ends each interval. Paced and unreadable excerpts give nothing.
fn with_named_beats(intervals_ms: &[f32], beats: &[u8]) -> Option<Excerpt> {
    const ON_TIME: &[u8] = b"NLR";
    const PREMATURE: &[u8] = b"VAaSJ";
    /// Such tables do not name the rhythm. Normal beats that typically change by more than this are fibrillation.
    const MOST_CHANGE: f32 = 0.06;
    /// The usual interval is the median of at least this many between normal beats.
    const LEAST_NORMAL: usize = 6;
    if !beats.iter().all(|beat| ON_TIME.contains(beat) || PREMATURE.contains(beat)) {
        return None;
    }
    let is_normal = |i: usize| ON_TIME.contains(&beats[i]) && ON_TIME.contains(&beats[i - 1]);
    let normal_ms: Vec<f32> = (1..beats.len()).filter(|&i| is_normal(i)).map(|i| intervals_ms[i]).collect();
    let usual_ms = stats::median(normal_ms.iter().copied());
    let change_ms = stats::median(normal_ms.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
    if normal_ms.len() < LEAST_NORMAL || change_ms > MOST_CHANGE * usual_ms {
        return None;
    }
    let cycle = |(ms, beat): (&f32, &u8)| Cycle { stretch: ms / usual_ms, ends_early: PREMATURE.contains(beat) };
    let cycles: Vec<Cycle> = intervals_ms.iter().zip(beats).map(cycle).collect();
    let kind = if cycles.iter().any(|cycle| cycle.ends_early) { Kind::Premature } else { Kind::Regular };
    Some(Excerpt { kind, cycles })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(table: &str) -> Result<Rhythms> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, table).unwrap();
        Rhythms::read(&[file.path().to_owned()])
    }

    #[test]
    fn premature_beats_keep_their_place_and_earliness() {
        let table =
            format!("record,beats,intervals_ms\n1,{},{}\n", "NNNVN".repeat(8), "800 800 800 480 1120 ".repeat(8));
        let rhythms = read(&table).unwrap();
        let mut rng = Rng::with_seed(0);
        let Some(Rhythm::Recorded(cycles)) = rhythms.draw(Kind::Premature, &mut rng) else { panic!("none drawn") };
        assert_eq!(cycles[3..5], [Cycle { stretch: 0.6, ends_early: true }, Cycle { stretch: 1.4, ends_early: false }]);
        assert!(rhythms.draw(Kind::Irregular, &mut rng).is_none());
    }

    #[test]
    fn a_bad_table_is_refused_with_the_cause() {
        let cause = |table: &str| format!("{:#}", read(table).unwrap_err());
        assert!(cause("rhythm,intervals_ms\nAFIB,800 x\n").contains("\"x\" is not a number"));
        assert!(cause("beats,intervals_ms\nNNN,800 800\n").contains("3 beats but 2 intervals"));
        assert!(cause("rhythm,intervals_ms\nAFIB,800 700\n").contains("no row has 40 intervals"));
        assert!(cause("record,rhythm,r_peaks_s\n").contains("intervals_ms"));
    }
}
