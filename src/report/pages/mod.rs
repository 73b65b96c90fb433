//! The printed report: a page for each recording, after a summary page for each exam.

pub mod exam;
mod recording;

use std::path::Path;

use anyhow::Result;

use self::exam::Exam;
use super::{
    case::Case,
    drawing::{Area, Drawing, Style},
    palette::{Colour, Palette},
    render,
};
use crate::{
    heart::{
        DISCLAIMER,
        model::{Model, OperatingPoint},
    },
    labels::{
        document::Document,
        patients::{self, ExamKey},
    },
};

const A4: [f32; 2] = [595.3, 841.9];

pub struct Report {
    provenance: String,
    /// In order of first appearance; recordings of no patient stand alone.
    exams: Vec<(Option<ExamKey>, Exam, Vec<Drawing>)>,
}

impl Report {
    pub fn new(model: &Model, point: OperatingPoint) -> Self {
        let (version, today) = (env!("CARGO_PKG_VERSION"), jiff::Zoned::now().date());
        Self {
            provenance: format!(
                "Auscult {version}, model {}, {} operating point. Printed {today}.",
                model.version(),
                point.id()
            ),
            exams: Vec::new(),
        }
    }

    /// Without a case the recording could not be read, which its exam must not pass over.
    pub fn add(&mut self, path: &Path, case: Option<&Case>, document: &Document) {
        let (key, _) = patients::exam_of(path, document);
        let index = self.exams.iter().position(|(other, ..)| key.is_some() && *other == key).unwrap_or_else(|| {
            self.exams.push((key, Exam::default(), Vec::new()));
            self.exams.len() - 1
        });
        self.exams[index].1.add(path, case, document);
        self.exams[index].2.extend(case.into_iter().flat_map(|case| recording::pages(case, document)));
    }

    /// Gives a warning if the font lacked any character.
    pub fn save(self, path: &Path) -> Result<Option<String>> {
        let mut pages = Vec::new();
        for (key, exam, own_pages) in self.exams {
            pages.extend(
                key.filter(|_| exam.recordings() > 1).map(|key| exam.page(&key.patient)).into_iter().chain(own_pages),
            );
        }
        let count = pages.len();
        for (index, page) in pages.iter_mut().enumerate() {
            let (body, small) = (body_of(page), page.small());
            page.line([[body.left, body.bottom + 6.0], [body.right, body.bottom + 6.0]], 0.8, page.palette.rule);
            page.text([body.left, body.bottom + 15.0], 0.0, DISCLAIMER, small.bold().coloured(page.palette.ink));
            page.text([body.left, body.bottom + 25.0], 0.0, &self.provenance, small);
            page.text([body.right, body.bottom + 15.0], 1.0, &format!("Page {} of {count}", index + 1), small);
        }
        render::save(&pages, path)
    }
}

fn body_of(page: &Drawing) -> Area {
    page.area.inset(40.0, 34.0, 40.0, 52.0)
}

/// A page with its title, and the room left below that.
fn new_page(title: &str, subtitle: &str) -> (Drawing, Area) {
    let mut page = Drawing::new(A4, 8.5, Palette::LIGHT);
    let mut room = body_of(&page);
    page.paragraph(&mut room, title, page.body().scaled(1.75).bold());
    page.paragraph(&mut room, subtitle, page.body().coloured(page.palette.faint));
    room.top += 7.0;
    (page, room)
}

/// Takes `height` off the top of `room`, and a gap after it.
fn take(room: &mut Area, height: f32) -> Area {
    let taken = Area { bottom: room.top + height, ..*room };
    room.top += height + 5.0;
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

/// A tinted box with a caption, a result in large type and a line of detail.
fn result_box(page: &mut Drawing, area: Area, [caption, result, detail]: [&str; 3], colour: Colour) {
    page.fill(area, colour.faded(0.08));
    page.fill(Area { right: area.left + 3.0, ..area }, colour);
    let mut inside = area.inset(10.0, 4.0, 6.0, 0.0);
    page.paragraph(&mut inside, caption, page.small());
    page.paragraph(&mut inside, result, page.body().scaled(1.6).bold().coloured(colour));
    page.paragraph(&mut inside, detail, page.body());
}
