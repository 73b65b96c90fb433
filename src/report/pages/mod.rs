//! The printed report: a page for each recording, after a summary page for each exam.

mod exam;
mod flow;
pub mod handout;
mod overview;
mod reasons;
mod recording;

use std::path::{Path, PathBuf};

use anyhow::Result;

use self::recording::Sheet;
use super::{
    drawing::{Align, Area, Drawing, Style},
    palette::Palette,
    render,
};
use crate::{
    case::{
        Case,
        exam::{Conclusion, Exam},
    },
    heart::{
        DISCLAIMER,
        model::{Model, OperatingPoint},
    },
    labels::{
        document::Document,
        exam::{ExamKey, Particulars, Registry},
    },
};

/// Sizes on a page are in points.
const A4: [f32; 2] = [595.3, 841.9];
const TEXT_SIZE: f32 = 8.5;
/// Below a figure or a box.
const GAP: f32 = 5.0;

/// Where a report gets its recordings from.
pub trait Reader {
    fn document(&mut self, path: &Path) -> Document;

    /// `Ok(None)` if it cannot be read, which the reader reports. An error stops the report.
    fn case(&mut self, path: &Path, document: &Document) -> Result<Option<Case>>;
}

/// A recording that is to be printed.
struct Member<'a> {
    path: &'a Path,
    implied: Particulars,
    document: Document,
}

/// The pages so far.
pub struct Report {
    provenance: String,
    /// Who signs. If empty, whoever made the decisions.
    reviewer: String,
    pages: Vec<Drawing>,
}

impl Report {
    pub fn new(model: &Model, point: OperatingPoint, reviewer: &str) -> Self {
        let version = env!("CARGO_PKG_VERSION");
        let today = jiff::Zoned::now().date();
        Self {
            provenance: format!(
                "Auscult {version}, model {}, {} operating point. Printed {today}.",
                model.version(),
                point.id()
            ),
            reviewer: reviewer.trim().into(),
            pages: Vec::new(),
        }
    }

    /// Prints `paths`, exam by exam in order of first appearance. `related` may hold more recordings of the same patients,
    /// whose labels are read for the age and sex; those that names and tables imply are found anyway.
    pub fn add(&mut self, paths: &[PathBuf], related: &[PathBuf], reader: &mut impl Reader) -> Result<()> {
        let mut registry = Registry::default();
        let mut exams: Vec<(Option<ExamKey>, Vec<Member>)> = Vec::new();
        for path in paths {
            let member = Member { path, implied: registry.implied(path), document: reader.document(path) };
            let key = member.implied.with_labels(&member.document).exam();
            match exams.iter_mut().find(|(other, _)| key.is_some() && *other == key) {
                Some((_, members)) => members.push(member),
                None => exams.push((key, vec![member])),
            }
        }
        for (key, members) in exams {
            let mut exam = Exam::new(key.as_ref().map_or("", |key| &key.patient));
            for path in registry.exam_of(members[0].path).iter().chain(related) {
                let document = reader.document(path);
                if key.is_some() && registry.implied(path).with_labels(&document).exam() == key {
                    exam.consider_record_in(&document);
                }
            }
            self.add_exam(exam, &members, reader)?;
        }
        Ok(())
    }

    /// A recording that cannot be read has no page, but its exam must not pass over it.
    fn add_exam(&mut self, mut exam: Exam, members: &[Member], reader: &mut impl Reader) -> Result<()> {
        let mut cases = Vec::new();
        for Member { path, implied, document } in members {
            let case = reader.case(path, document)?;
            exam.add(path, implied, document, case.as_ref());
            if let Some(case) = case {
                cases.push((case, document));
            }
        }
        let reviewer = if self.reviewer.is_empty() { exam.reviewer() } else { self.reviewer.clone() };
        let has_summary = exam.recordings() > 1 || exam.decided().is_some();
        if has_summary {
            self.pages.extend(exam::pages(&exam, &reviewer));
        }
        for take in &exam.takes {
            let Some((case, document)) = cases.iter().find(|(case, _)| case.source.path == take.path) else { continue };
            self.pages.extend(recording::pages(&Sheet {
                case,
                document,
                particulars: exam.particulars_of(take),
                amplitude: exam.amplitude(),
                is_decided_with_exam: exam.decided().is_some(),
                reviewer: if has_summary { None } else { Some(&reviewer) },
            }));
        }
        Ok(())
    }

    /// Gives a warning if the font lacked any character.
    pub fn save(self, path: &Path) -> Result<Option<String>> {
        save_with_footers(self.pages, &self.provenance, path)
    }
}

fn save_with_footers(mut pages: Vec<Drawing>, provenance: &str, path: &Path) -> Result<Option<String>> {
    let count = pages.len();
    for (index, page) in pages.iter_mut().enumerate() {
        footer(page, provenance, &format!("Page {} of {count}", index + 1));
    }
    render::save(&pages, path)
}

fn footer(page: &mut Drawing, provenance: &str, page_number: &str) {
    let Area { left, right, bottom, .. } = body_of(page);
    let small = page.small();
    page.line([[left, bottom + 6.0], [right, bottom + 6.0]], 0.8, page.palette.rule);
    page.text([left, bottom + 15.0], Align::Left, DISCLAIMER, small.bold().coloured(page.palette.ink));
    page.text([left, bottom + 25.0], Align::Left, provenance, small);
    page.text([right, bottom + 15.0], Align::Right, page_number, small);
}

/// The page within its margins.
fn body_of(page: &Drawing) -> Area {
    page.area.inset(40.0, 34.0, 40.0, 52.0)
}

/// A page with its title, and the room left below that.
fn new_page(title: &str, subtitle: &str) -> (Drawing, Area) {
    let mut page = Drawing::new(A4, TEXT_SIZE, Palette::LIGHT);
    let mut room = body_of(&page);
    page.paragraph(&mut room, title, page.body().scaled(1.75).bold());
    page.paragraph(&mut room, subtitle, page.body().coloured(page.palette.faint));
    room.top += 7.0;
    (page, room)
}

/// Takes `height` off the top of `room`, and a gap after it.
fn take_top(room: &mut Area, height: f32) -> Area {
    let taken = Area { bottom: room.top + height, ..*room };
    room.top += height + GAP;
    taken
}

fn heading(page: &mut Drawing, room: &mut Area, text: &str) {
    page.paragraph(room, text, page.body().bold().scaled(1.08));
    page.line([[room.left, room.top], [room.right, room.top]], 0.8, page.palette.rule);
    room.top += 3.0;
}

/// One row of cells, each starting at its fraction of the width and wrapping within its column.
fn table_row(page: &mut Drawing, room: &mut Area, starts: &[f32], cells: &[(&str, Style)]) {
    let mut bottom = room.top;
    for (column, (text, style)) in cells.iter().enumerate() {
        let mut cell = room.columns(starts[column], starts.get(column + 1).map_or(1.0, |next| next - 0.01));
        cell.top += (page.body().line_height() - style.line_height()).max(0.0) / 2.0;
        page.paragraph(&mut cell, text, *style);
        bottom = bottom.max(cell.top);
    }
    room.top = bottom;
}

/// Such as "Model's finding". Any model but the default is named.
fn model_caption(what: &str, other_model: Option<&str>) -> String {
    match other_model {
        Some(name) => format!("Model's {what}: {name}, not the default model"),
        None => format!("Model's {what}"),
    }
}

/// The large type of a result.
fn result_style(page: &Drawing) -> Style {
    page.body().scaled(1.6).bold()
}

/// A tinted box at the top of `room`, with a caption, a result in large type and its detail. Gives its lower edge.
fn result_box(page: &mut Drawing, room: Area, caption: &str, conclusion: &Conclusion) -> f32 {
    const LEAST_HEIGHT: f32 = 52.0;
    let colour = conclusion.class.map_or(page.palette.faint, |class| page.palette.class(class));
    let mut inside = room.inset(10.0, 4.0, 6.0, 0.0);
    let parts = [
        (caption, page.small()),
        (&conclusion.title, result_style(page).coloured(colour)),
        (&conclusion.detail, page.body()),
    ];
    let height_of = |(text, style): &(&str, Style)| style.wrap(text, inside.width()).len() as f32 * style.line_height();
    let height = (parts.iter().map(height_of).sum::<f32>() + 10.0).max(LEAST_HEIGHT);
    let area = Area { bottom: room.top + height, ..room };
    page.fill(area, colour.faded(0.08));
    page.fill(Area { right: area.left + 3.0, ..area }, colour);
    for (text, style) in parts {
        page.paragraph(&mut inside, text, style);
    }
    area.bottom
}
