//! The report's font, Noto Sans, which covers Latin, Greek and Cyrillic.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

pub const FILES: [&[u8]; 2] = [notosans::REGULAR_TTF, notosans::BOLD_TTF];
pub const STAND_IN: char = '\u{FFFD}';

pub fn face(bold: bool) -> &'static Face<'static> {
    static FACES: LazyLock<[Face; 2]> =
        LazyLock::new(|| FILES.map(|file| Face::parse(file, 0).expect("the embedded font is valid")));
    &FACES[usize::from(bold)]
}

pub fn has(character: char) -> bool {
    face(false).glyph_index(character).is_some()
}

/// The glyph, and its advance at size 1.
pub fn glyph(character: char, bold: bool) -> (GlyphId, f32) {
    let face = face(bold);
    let id = face.glyph_index(character).or(face.glyph_index(STAND_IN)).unwrap_or_default();
    (id, f32::from(face.glyph_hor_advance(id).unwrap_or(0)) / f32::from(face.units_per_em()))
}

pub fn width(text: &str, size: f32, bold: bool) -> f32 {
    size * text.chars().map(|character| glyph(character, bold).1).sum::<f32>()
}

/// Breaks at spaces, and inside a word that is wider than a line.
pub fn wrap(text: &str, size: f32, bold: bool, most: f32) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for word in paragraph.split_whitespace() {
            if !line.is_empty() && width(&format!("{line} {word}"), size, bold) > most {
                lines.push(std::mem::take(&mut line));
            }
            line.extend((!line.is_empty()).then_some(' '));
            for character in word.chars() {
                if !line.is_empty() && width(&line, size, bold) + size * glyph(character, bold).1 > most + 0.01 {
                    lines.push(std::mem::take(&mut line));
                }
                line.push(character);
            }
        }
        lines.push(line);
    }
    lines
}
