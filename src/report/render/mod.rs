//! Turns drawings into PDF, with real text, or PNG.

mod pdf;
mod png;

use std::{collections::BTreeSet, io::Cursor, path::Path};

use anyhow::{Context, Result};
use image::{ImageFormat, RgbaImage};

use super::drawing::{Drawing, Point};
use crate::{files, saving, text};

/// A kind of file that drawings can be saved as.
#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Pdf,
    Png,
}

impl Medium {
    pub fn of_path(path: &Path) -> Option<Self> {
        match files::extension_of(path).as_str() {
            "pdf" => Some(Self::Pdf),
            "png" => Some(Self::Png),
            _ => None,
        }
    }

    fn kind(self) -> saving::Kind {
        match self {
            Self::Pdf => saving::Kind::Pdf,
            Self::Png => saving::Kind::Png,
        }
    }
}

/// Refuses now a file that [`save`] would not replace.
pub fn check(path: &Path) -> Result<()> {
    Medium::of_path(path).map_or(Ok(()), |medium| saving::check(path, medium.kind()))
}

/// By the extension of `path`. Gives a warning if the font lacked any character, or another file was set aside.
pub fn save(pages: &[Drawing], path: &Path) -> Result<Option<String>> {
    let medium = Medium::of_path(path).with_context(|| format!("{} must end in .pdf or .png", path.display()))?;
    let bytes = match medium {
        Medium::Pdf => pdf::render(pages)?,
        Medium::Png => png::render(pages)?,
    };
    let set_aside = saving::save(path, medium.kind(), &bytes)?;
    Ok(text::sentences([set_aside, font_warning(pages)]))
}

fn font_warning(pages: &[Drawing]) -> Option<String> {
    let missing: BTreeSet<char> = pages.iter().flat_map(|page| page.missing.iter().copied()).collect();
    if missing.is_empty() {
        return None;
    }
    let names: Vec<String> = missing
        .iter()
        .map(|&character| format!("{} (U+{:04X})", character.escape_debug(), u32::from(character)))
        .collect();
    Some(format!("The report's font lacks {}; a replacement mark is printed instead.", names.join(", ")))
}

/// Along the top of a ribbon, and back along its bottom.
fn ribbon_outline(columns: &[[f32; 3]]) -> Vec<Point> {
    let tops = columns.iter().map(|&[x, top, _]| [x, top]);
    let bottoms = columns.iter().map(|&[x, _, bottom]| [x, bottom]);
    tops.chain(bottoms.rev()).collect()
}

fn encode_png(picture: RgbaImage) -> Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    image::DynamicImage::from(picture).into_rgb8().write_to(&mut bytes, ImageFormat::Png)?;
    Ok(with_maker(bytes.into_inner()))
}

/// Names Auscult in a text chunk before the closing one, so that a later picture may replace this one and no other.
fn with_maker(mut png: Vec<u8>) -> Vec<u8> {
    const CHUNK: &[u8] = b"tEXtSoftware\0Auscult";
    const CLOSING_BYTES: usize = 12;
    let closing = png.split_off(png.len() - CLOSING_BYTES);
    let length = (CHUNK.len() - b"tEXt".len()) as u32;
    [&png, &length.to_be_bytes()[..], CHUNK, &crc32fast::hash(CHUNK).to_be_bytes(), &closing].concat()
}
