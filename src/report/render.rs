//! Turns drawings into PDF, with real text, or PNG.

use std::{collections::BTreeSet, io::Cursor, path::Path};

use anyhow::{Context, Result, anyhow, ensure};
use image::{ImageFormat, RgbaImage};

use super::{
    drawing::{Drawing, Point, Shape, Style},
    font,
    palette::Colour,
};
use crate::files;

/// Pixels to the point: an A4 page at about 180 dots to the inch.
const PNG_SCALE: f32 = 2.5;
const MOST_PNG_PAGES: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Pdf,
    Png,
}

impl Medium {
    pub fn of_path(path: &Path) -> Option<Self> {
        [("pdf", Self::Pdf), ("png", Self::Png)]
            .into_iter()
            .find(|(extension, _)| files::extension_of(path) == *extension)
            .map(|(_, medium)| medium)
    }
}

/// By the extension of `path`. Gives a warning if the font lacked any character.
pub fn save(pages: &[Drawing], path: &Path) -> Result<Option<String>> {
    let medium = Medium::of_path(path).with_context(|| format!("{} must end in .pdf or .png", path.display()))?;
    files::save(path, &if medium == Medium::Pdf { pdf(pages) } else { png(pages) }?)?;
    let missing: BTreeSet<char> = pages.iter().flat_map(|page| page.missing.iter().copied()).collect();
    let names: Vec<String> = missing
        .iter()
        .map(|&character| format!("{} (U+{:04X})", character.escape_debug(), u32::from(character)))
        .collect();
    Ok((!names.is_empty())
        .then(|| format!("The report's font lacks {}; a replacement mark is printed instead.", names.join(", "))))
}

/// The points of a shape's outline, its colour, and the width of its stroke if it is not filled.
fn outline(shape: &Shape) -> Option<(Vec<Point>, Colour, Option<f32>)> {
    match shape {
        Shape::Polygon(points, colour) => Some((points.clone(), *colour, None)),
        Shape::Ribbon(columns, colour) => Some((
            columns.iter().map(|c| [c[0], c[1]]).chain(columns.iter().rev().map(|c| [c[0], c[2]])).collect(),
            *colour,
            None,
        )),
        Shape::Line(points, width, colour) => Some((points.clone(), *colour, Some(*width))),
        Shape::Text(..) | Shape::Picture(..) => None,
    }
}

fn pdf(pages: &[Drawing]) -> Result<Vec<u8>> {
    use krilla::{geom, paint, text};
    let fonts = font::FILES.map(|file| text::Font::new(file.into(), 0).expect("the embedded font is valid"));
    let paint_of = |Colour([r, g, b, a]): Colour| {
        (
            krilla::color::rgb::Color::new(r, g, b).into(),
            krilla::num::NormalizedF32::new(f32::from(a) / 255.0).unwrap_or(krilla::num::NormalizedF32::ONE),
        )
    };
    let fill = |(paint, opacity)| paint::Fill { paint, opacity, ..Default::default() };
    let mut document = krilla::Document::new();
    document
        .set_metadata(krilla::metadata::Metadata::new().title("Heart sound report".into()).creator("Auscult".into()));
    for drawing in pages {
        let mut page = document.start_page_with(
            krilla::page::PageSettings::from_wh(drawing.area.width(), drawing.area.height())
                .context("the page has no size")?,
        );
        let mut surface = page.surface();
        for shape in &drawing.shapes {
            if let Some((points, colour, width)) = outline(shape) {
                let (mut path, (paint, opacity)) = (geom::PathBuilder::new(), paint_of(colour));
                points
                    .iter()
                    .enumerate()
                    .for_each(|(index, &[x, y])| if index == 0 { path.move_to(x, y) } else { path.line_to(x, y) });
                surface.set_fill(width.is_none().then(|| fill(paint_of(colour))));
                surface.set_stroke(width.map(|width| paint::Stroke {
                    paint,
                    opacity,
                    width,
                    line_join: paint::LineJoin::Round,
                    ..Default::default()
                }));
                path.finish().iter().for_each(|path| surface.draw_path(path));
            } else if let Shape::Text([x, y], words, style) = shape {
                surface.set_stroke(None);
                surface.set_fill(Some(fill(paint_of(style.colour))));
                surface.draw_text(
                    geom::Point::from_xy(*x, *y),
                    fonts[usize::from(style.bold)].clone(),
                    style.size,
                    words,
                    false,
                    text::TextDirection::LeftToRight,
                );
            } else if let Shape::Picture(area, picture) = shape {
                surface.push_transform(&geom::Transform::from_translate(area.left, area.top));
                let image = krilla::image::Image::from_png(encoded(picture.clone())?.into(), true)
                    .map_err(|error| anyhow!(error))?;
                surface.draw_image(
                    image,
                    geom::Size::from_wh(area.width(), area.height()).context("a picture has no size")?,
                );
                surface.pop();
            }
        }
    }
    document.finish().map_err(|error| anyhow!("the PDF could not be made: {error:?}"))
}

fn encoded(picture: RgbaImage) -> Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    image::DynamicImage::from(picture).into_rgb8().write_to(&mut bytes, ImageFormat::Png)?;
    Ok(bytes.into_inner())
}

/// Several pages go one below the other.
fn png(pages: &[Drawing]) -> Result<Vec<u8>> {
    use tiny_skia::{FillRule, IntSize, Paint, PathBuilder, Pixmap, PixmapPaint, Stroke, Transform};
    ensure!(
        pages.len() <= MOST_PNG_PAGES,
        "{} pages are too many for one PNG (the limit is {MOST_PNG_PAGES}); write a PDF",
        pages.len()
    );
    let size = pages.first().context("there is nothing to draw")?.area;
    let mut pixmap =
        Pixmap::new((size.width() * PNG_SCALE) as u32, (size.height() * PNG_SCALE * pages.len() as f32) as u32)
            .context("the page has no size")?;
    pixmap.fill(tiny_skia::Color::WHITE);
    let paint_of = |Colour([r, g, b, a]): Colour| {
        let mut paint = Paint::default();
        paint.set_color_rgba8(r, g, b, a);
        paint
    };
    for (number, drawing) in pages.iter().enumerate() {
        let onto_page = Transform::from_scale(PNG_SCALE, PNG_SCALE).pre_translate(0.0, number as f32 * size.height());
        for shape in &drawing.shapes {
            if let Some((points, colour, width)) = outline(shape) {
                let mut path = PathBuilder::new();
                points
                    .iter()
                    .enumerate()
                    .for_each(|(index, &[x, y])| if index == 0 { path.move_to(x, y) } else { path.line_to(x, y) });
                match (path.finish(), width) {
                    (Some(path), Some(width)) => pixmap.stroke_path(
                        &path,
                        &paint_of(colour),
                        &Stroke { width, line_join: tiny_skia::LineJoin::Round, ..Stroke::default() },
                        onto_page,
                        None,
                    ),
                    (Some(path), None) => {
                        pixmap.fill_path(&path, &paint_of(colour), FillRule::Winding, onto_page, None)
                    }
                    (None, _) => {}
                }
            } else if let Shape::Text(at, words, style) = shape {
                glyph_outlines(*at, words, style).iter().for_each(|path| {
                    pixmap.fill_path(path, &paint_of(style.colour), FillRule::Winding, onto_page, None)
                });
            } else if let Shape::Picture(area, picture) = shape {
                let source = IntSize::from_wh(picture.width(), picture.height())
                    .and_then(|size| Pixmap::from_vec(picture.to_vec(), size))
                    .context("a picture has no size")?;
                let placed = onto_page
                    .pre_translate(area.left, area.top)
                    .pre_scale(area.width() / picture.width() as f32, area.height() / picture.height() as f32);
                pixmap.draw_pixmap(
                    0,
                    0,
                    source.as_ref(),
                    &PixmapPaint { quality: tiny_skia::FilterQuality::Bilinear, ..PixmapPaint::default() },
                    placed,
                    None,
                );
            }
        }
    }
    encoded(RgbaImage::from_raw(pixmap.width(), pixmap.height(), pixmap.take()).context("the picture is incomplete")?)
}

/// Collects glyphs in font units, each moved along by the advances before it.
struct Pen(tiny_skia::PathBuilder, f32);

impl ttf_parser::OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(self.1 + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(self.1 + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(self.1 + x1, y1, self.1 + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(self.1 + x1, y1, self.1 + x2, y2, self.1 + x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}

fn glyph_outlines([x, y]: Point, words: &str, style: &Style) -> Option<tiny_skia::Path> {
    let (face, mut pen) = (font::face(style.bold), Pen(tiny_skia::PathBuilder::new(), 0.0));
    let units = f32::from(face.units_per_em());
    for (id, advance) in words.chars().map(|character| font::glyph(character, style.bold)) {
        face.outline_glyph(id, &mut pen);
        pen.1 += advance * units;
    }
    pen.0.finish()?.transform(tiny_skia::Transform::from_row(style.size / units, 0.0, 0.0, -style.size / units, x, y))
}
