//! Drawings as one PNG.

use anyhow::{Context, Result, ensure};
use image::RgbaImage;
use tiny_skia::{
    FillRule, FilterQuality, IntSize, LineJoin, Paint, Path, PathBuilder, Pixmap, PixmapPaint, Stroke, Transform,
};

use super::{encode_png, ribbon_outline};
use crate::report::{
    drawing::{Area, Drawing, Point, Shape, Style},
    font,
    palette::Colour,
};

/// Pixels to the point: an A4 page at about 180 dots to the inch.
const SCALE: f32 = 2.5;
const MOST_PAGES: usize = 20;

/// Several pages go one below the other.
pub fn render(pages: &[Drawing]) -> Result<Vec<u8>> {
    let count = pages.len();
    ensure!(count <= MOST_PAGES, "{count} pages are too many for one PNG (the limit is {MOST_PAGES}); write a PDF");
    let size = pages.first().context("there is nothing to draw")?.area;
    let width = (size.width() * SCALE) as u32;
    let height = (size.height() * SCALE * count as f32) as u32;
    let mut pixmap = Pixmap::new(width, height).context("the page has no size")?;
    pixmap.fill(tiny_skia::Color::WHITE);
    for (index, drawing) in pages.iter().enumerate() {
        let transform = Transform::from_scale(SCALE, SCALE).pre_translate(0.0, index as f32 * size.height());
        let mut page = Page { pixmap: &mut pixmap, transform };
        for shape in &drawing.shapes {
            page.draw(shape)?;
        }
    }
    encode_png(RgbaImage::from_raw(width, height, pixmap.take()).context("the picture is incomplete")?)
}

/// One page's place in the picture.
struct Page<'a> {
    pixmap: &'a mut Pixmap,
    transform: Transform,
}

impl Page<'_> {
    fn draw(&mut self, shape: &Shape) -> Result<()> {
        match shape {
            Shape::Polygon(points, colour) => self.fill(path_through(points), *colour),
            Shape::Ribbon(columns, colour) => self.fill(path_through(&ribbon_outline(columns)), *colour),
            Shape::Line(points, width, colour) => self.stroke(path_through(points), *width, *colour),
            Shape::Text(at, words, style) => self.fill(glyph_outlines(*at, words, style), style.colour),
            Shape::Picture(area, picture) => self.picture(*area, picture)?,
        }
        Ok(())
    }

    fn fill(&mut self, path: Option<Path>, colour: Colour) {
        let Some(path) = path else { return };
        self.pixmap.fill_path(&path, &paint_of(colour), FillRule::Winding, self.transform, None);
    }

    fn stroke(&mut self, path: Option<Path>, width: f32, colour: Colour) {
        let Some(path) = path else { return };
        let stroke = Stroke { width, line_join: LineJoin::Round, ..Stroke::default() };
        self.pixmap.stroke_path(&path, &paint_of(colour), &stroke, self.transform, None);
    }

    fn picture(&mut self, area: Area, picture: &RgbaImage) -> Result<()> {
        let source = IntSize::from_wh(picture.width(), picture.height())
            .and_then(|size| Pixmap::from_vec(picture.to_vec(), size))
            .context("a picture has no size")?;
        let placed = self
            .transform
            .pre_translate(area.left, area.top)
            .pre_scale(area.width() / picture.width() as f32, area.height() / picture.height() as f32);
        let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
        self.pixmap.draw_pixmap(0, 0, source.as_ref(), &paint, placed, None);
        Ok(())
    }
}

fn paint_of(Colour([r, g, b, a]): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, a);
    paint
}

/// `None` if there is nothing to draw.
fn path_through(points: &[Point]) -> Option<Path> {
    let (&[x, y], rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x, y);
    for &[x, y] in rest {
        path.line_to(x, y);
    }
    path.finish()
}

fn glyph_outlines([x, y]: Point, words: &str, style: &Style) -> Option<Path> {
    let face = font::face(style.bold);
    let units = face.units_per_em;
    let mut pen = Pen { path: PathBuilder::new(), offset: 0.0 };
    for character in words.chars() {
        let glyph = font::glyph(character, style.bold);
        face.outline(&glyph, &mut pen);
        pen.offset += glyph.advance * units;
    }
    // A font's y axis points upwards.
    let scale = style.size / units;
    pen.path.finish()?.transform(Transform::from_row(scale, 0.0, 0.0, -scale, x, y))
}

/// Collects glyphs in font units.
struct Pen {
    path: PathBuilder,
    /// The advances of the glyphs so far.
    offset: f32,
}

impl skrifa::outline::OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.offset + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.offset + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.offset + x1, y1, self.offset + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.offset + x1, y1, self.offset + x2, y2, self.offset + x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
