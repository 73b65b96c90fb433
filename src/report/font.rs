//! The report's font, Noto Sans, which covers Latin, Greek and Cyrillic.

use std::sync::LazyLock;

use skrifa::{
    FontRef, GlyphId, MetadataProvider, OutlineGlyphCollection,
    charmap::Charmap,
    instance::{LocationRef, Size},
    metrics::GlyphMetrics,
    outline::OutlinePen,
};

pub const REGULAR_FILE: &[u8] = notosans::REGULAR_TTF;
pub const BOLD_FILE: &[u8] = notosans::BOLD_TTF;
/// Printed for a character that the font lacks.
pub const STAND_IN: char = '\u{FFFD}';
/// Keeps rounding from breaking a word that just fits.
const WRAP_SLACK: f32 = 0.01;

/// A character's shape in the font.
pub struct Glyph {
    id: GlyphId,
    /// At size 1.
    pub advance: f32,
}

/// The tables of one weight of the font.
pub struct Face {
    characters: Charmap<'static>,
    metrics: GlyphMetrics<'static>,
    outlines: OutlineGlyphCollection<'static>,
    pub units_per_em: f32,
}

impl Face {
    fn parse(file: &'static [u8]) -> Self {
        let font = FontRef::new(file).expect("the embedded font is valid");
        Self {
            characters: font.charmap(),
            metrics: font.glyph_metrics(Size::unscaled(), LocationRef::default()),
            outlines: font.outline_glyphs(),
            units_per_em: font.metrics(Size::unscaled(), LocationRef::default()).units_per_em.into(),
        }
    }

    /// Traces a glyph in font units. One without an outline, such as a space, leaves no trace.
    pub fn outline(&self, glyph: &Glyph, pen: &mut impl OutlinePen) {
        if let Some(outline) = self.outlines.get(glyph.id) {
            outline.draw(Size::unscaled(), pen).expect("the embedded font is valid");
        }
    }
}

pub fn face(bold: bool) -> &'static Face {
    static REGULAR: LazyLock<Face> = LazyLock::new(|| Face::parse(REGULAR_FILE));
    static BOLD: LazyLock<Face> = LazyLock::new(|| Face::parse(BOLD_FILE));
    if bold { &BOLD } else { &REGULAR }
}

pub fn has(character: char) -> bool {
    face(false).characters.map(character).is_some()
}

pub fn glyph(character: char, bold: bool) -> Glyph {
    let face = face(bold);
    let id = face.characters.map(character).or_else(|| face.characters.map(STAND_IN)).unwrap_or_default();
    Glyph { id, advance: face.metrics.advance_width(id).unwrap_or(0.0) / face.units_per_em }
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
