//! The report's font, Noto Sans, which covers Latin, Greek and Cyrillic.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

pub const REGULAR_FILE: &[u8] = notosans::REGULAR_TTF;
pub const BOLD_FILE: &[u8] = notosans::BOLD_TTF;
/// Printed for a character that the font lacks.
pub const STAND_IN: char = '\u{FFFD}';
/// Keeps rounding from breaking a word that just fits.
const WRAP_SLACK: f32 = 0.01;

/// A character's shape in the font.
pub struct Glyph {
    pub id: GlyphId,
    /// At size 1.
    pub advance: f32,
}

fn parse(file: &'static [u8]) -> Face<'static> {
    Face::parse(file, 0).expect("the embedded font is valid")
}

pub fn face(bold: bool) -> &'static Face<'static> {
    static REGULAR: LazyLock<Face> = LazyLock::new(|| parse(REGULAR_FILE));
    static BOLD: LazyLock<Face> = LazyLock::new(|| parse(BOLD_FILE));
    if bold { &BOLD } else { &REGULAR }
}

pub fn has(character: char) -> bool {
    face(false).glyph_index(character).is_some()
}

pub fn glyph(character: char, bold: bool) -> Glyph {
    let face = face(bold);
    let id = face.glyph_index(character).or(face.glyph_index(STAND_IN)).unwrap_or_default();
    let advance = f32::from(face.glyph_hor_advance(id).unwrap_or(0)) / f32::from(face.units_per_em());
    Glyph { id, advance }
}

pub fn width(text: &str, size: f32, bold: bool) -> f32 {
    size * text.chars().map(|character| glyph(character, bold).advance).sum::<f32>()
}

/// Breaks at spaces, and inside a word that is wider than a line.
pub fn wrap(text: &str, size: f32, bold: bool, most: f32) -> Vec<String> {
    let may_break = |character: char| character.is_whitespace() && character != '\u{a0}';
    let mut lines = Vec::new();
    for paragraph in crate::text::unbroken(text).lines() {
        let mut line = String::new();
        for word in paragraph.split(may_break).filter(|word| !word.is_empty()) {
            if !line.is_empty() && width(&format!("{line} {word}"), size, bold) > most {
                lines.push(std::mem::take(&mut line));
            }
            if !line.is_empty() {
                line.push(' ');
            }
            for character in word.chars() {
                let grown = width(&line, size, bold) + size * glyph(character, bold).advance;
                if !line.is_empty() && grown > most + WRAP_SLACK {
                    lines.push(std::mem::take(&mut line));
                }
                line.push(character);
            }
        }
        lines.push(line);
    }
    lines
}
