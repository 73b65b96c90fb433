//! Turns drawings into PDF, with real text, or PNG.

mod pdf;
mod png;

use std::{collections::BTreeSet, io::Cursor, path::Path};

use anyhow::{Context, Result};
use image::{ImageFormat, RgbaImage};

use super::drawing::{Drawing, Point};
use crate::{files, saving};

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
}

/// By the extension of `path`. Gives a warning if the font lacked any character.
pub fn save(pages: &[Drawing], path: &Path) -> Result<Option<String>> {
    let medium = Medium::of_path(path).with_context(|| format!("{} must end in .pdf or .png", path.display()))?;
    let bytes = match medium {
        Medium::Pdf => pdf::render(pages)?,
        Medium::Png => png::render(pages)?,
    };
    saving::save(path, &bytes)?;
    Ok(font_warning(pages))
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
    Ok(bytes.into_inner())
}
