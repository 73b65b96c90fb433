//! The Lab's figures and tables, each of which can be saved as a picture or as numbers.

mod chart;
#[cfg(feature = "gui")]
pub mod data;
mod examples;
mod heat_map;
pub mod runs;
#[cfg(feature = "gui")]
pub mod signal;
mod table;

use std::path::Path;

use anyhow::Result;

use super::{
    drawing::{Area, Drawing},
    palette::Palette,
    render,
};
use crate::{files, saving, text};

/// The width of a saved picture and the size of its text, in points.
const WIDTH: f32 = 768.0;
const EM: f32 = 11.0;
/// Around and between exhibits, in ems.
pub const GAP_EM: f32 = 1.2;

/// A figure or a table.
pub trait Exhibit: Send {
    fn height_em(&self) -> f32;

    /// Whether it needs the whole width. Others stand two to a row.
    fn is_wide(&self) -> bool {
        false
    }

    /// Fills `area`, title included.
    fn draw(&self, drawing: &mut Drawing, area: Area);

    /// What it shows as numbers, under a header.
    fn rows(&self) -> Vec<Vec<String>>;
}

/// In the order of reading.
pub type Exhibits = Vec<Box<dyn Exhibit>>;

/// Exhibits that stand side by side.
pub struct SideBySide<'a>(&'a [Box<dyn Exhibit>]);

impl<'a> SideBySide<'a> {
    pub fn all_of(mut exhibits: &'a [Box<dyn Exhibit>]) -> Vec<Self> {
        let mut rows = Vec::new();
        while !exhibits.is_empty() {
            let is_pair = matches!(exhibits, [left, right, ..] if !left.is_wide() && !right.is_wide());
            let (row, rest) = exhibits.split_at(if is_pair { 2 } else { 1 });
            rows.push(Self(row));
            exhibits = rest;
        }
        rows
    }

    pub fn height_em(&self) -> f32 {
        self.0.iter().map(|exhibit| exhibit.height_em()).fold(0.0, f32::max)
    }

    /// At the top of `room`, which then starts below it.
    pub fn draw(&self, drawing: &mut Drawing, room: &mut Area) {
        let gap = GAP_EM * drawing.em;
        let half = (room.width() - gap) / 2.0;
        for (place, exhibit) in self.0.iter().enumerate() {
            let width = if exhibit.is_wide() { room.width() } else { half };
            let left = room.left + place as f32 * (half + gap);
            exhibit.draw(drawing, Area::new(left, room.top, width, exhibit.height_em() * drawing.em));
        }
        room.top += self.height_em() * drawing.em + gap;
    }
}

/// By the extension of `path`: CSV, PNG or PDF. Gives a warning if the font lacked any character.
pub fn save(exhibits: &[Box<dyn Exhibit>], path: &Path) -> Result<Option<String>> {
    if files::extension_of(path) == "csv" {
        return saving::save(path, saving::Kind::Table, as_csv(exhibits).as_bytes());
    }
    render::save(&[as_picture(exhibits)], path)
}

fn as_picture(exhibits: &[Box<dyn Exhibit>]) -> Drawing {
    let gap = GAP_EM * EM;
    let rows = SideBySide::all_of(exhibits);
    let height = gap + rows.iter().map(|row| row.height_em() * EM + gap).sum::<f32>();
    let is_single = matches!(exhibits, [only] if !only.is_wide());
    let width = if is_single { (WIDTH + gap) / 2.0 } else { WIDTH };
    let mut drawing = Drawing::new([width, height], EM, Palette::LIGHT);
    let mut room = Area::new(gap, gap, WIDTH - 2.0 * gap, height);
    for row in rows {
        row.draw(&mut drawing, &mut room);
    }
    drawing
}

/// Exhibits with the same header make one table. Otherwise an empty line parts them.
fn as_csv(exhibits: &[Box<dyn Exhibit>]) -> String {
    let line = |cells: &Vec<String>| {
        let guarded = |cell: &String| if cell.parse::<f64>().is_ok() { cell.clone() } else { text::guard(cell) };
        text::csv_line(cells.iter().map(guarded))
    };
    let mut csv = String::new();
    let mut last_header = None;
    for rows in exhibits.iter().map(|exhibit| exhibit.rows()) {
        let Some((header, body)) = rows.split_first() else { continue };
        if last_header.as_ref() != Some(header) {
            csv += if csv.is_empty() { "" } else { "\n" };
            csv += &line(header);
            last_header = Some(header.clone());
        }
        csv.extend(body.iter().map(line));
    }
    csv
}

fn strings<const N: usize>(texts: [&str; N]) -> Vec<String> {
    texts.map(String::from).into()
}
