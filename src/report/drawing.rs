//! A picture as a list of shapes, which becomes a PDF page, a PNG or part of the window.

use std::collections::BTreeSet;

use image::RgbaImage;

use super::{
    font,
    palette::{Colour, Palette},
};

pub type Point = [f32; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

impl Area {
    pub fn new(left: f32, top: f32, width: f32, height: f32) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub fn width(self) -> f32 {
        self.right - self.left
    }

    pub fn height(self) -> f32 {
        self.bottom - self.top
    }

    /// The point at these fractions of the width and height, from the top left.
    pub fn at(self, across: f32, down: f32) -> Point {
        [self.left + across * self.width(), self.top + down * self.height()]
    }

    pub fn inset(self, left: f32, top: f32, right: f32, bottom: f32) -> Self {
        Self { left: self.left + left, top: self.top + top, right: self.right - right, bottom: self.bottom - bottom }
    }

    /// The part between two fractions of the width.
    pub fn columns(self, from: f32, to: f32) -> Self {
        Self { left: self.at(from, 0.0)[0], right: self.at(to, 0.0)[0], ..self }
    }

    fn corners(self) -> Vec<Point> {
        vec![self.at(0.0, 0.0), self.at(1.0, 0.0), self.at(1.0, 1.0), self.at(0.0, 1.0)]
    }
}

#[derive(Clone)]
pub enum Shape {
    /// Must be convex.
    Polygon(Vec<Point>, Colour),
    /// Columns of x, top and bottom, filled.
    Ribbon(Vec<[f32; 3]>, Colour),
    Line(Vec<Point>, f32, Colour),
    /// Starts at the left end of its baseline.
    Text(Point, String, Style),
    Picture(Area, RgbaImage),
}

#[derive(Clone, Copy)]
pub struct Style {
    pub size: f32,
    pub bold: bool,
    pub colour: Colour,
}

impl Style {
    pub fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    pub fn coloured(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    pub fn scaled(self, factor: f32) -> Self {
        Self { size: self.size * factor, ..self }
    }

    pub fn line_height(self) -> f32 {
        1.4 * self.size
    }

    pub fn width(self, text: &str) -> f32 {
        font::width(text, self.size, self.bold)
    }

    pub fn wrap(self, text: &str, width: f32) -> Vec<String> {
        font::wrap(text, self.size, self.bold, width)
    }
}

#[derive(Clone)]
pub struct Drawing {
    pub area: Area,
    pub palette: Palette,
    /// The size of ordinary text. Figures scale their margins by it.
    pub em: f32,
    pub shapes: Vec<Shape>,
    /// Characters that the font lacks.
    pub missing: BTreeSet<char>,
}

impl Drawing {
    pub fn new([width, height]: [f32; 2], em: f32, palette: Palette) -> Self {
        Self { area: Area::new(0.0, 0.0, width, height), palette, em, shapes: Vec::new(), missing: BTreeSet::new() }
    }

    pub fn body(&self) -> Style {
        Style { size: self.em, bold: false, colour: self.palette.ink }
    }

    pub fn small(&self) -> Style {
        self.body().scaled(0.86).coloured(self.palette.faint)
    }

    pub fn fill(&mut self, area: Area, colour: Colour) {
        self.shapes.push(Shape::Polygon(area.corners(), colour));
    }

    pub fn outline(&mut self, area: Area, weight: f32, colour: Colour) {
        self.line([area.corners(), vec![area.at(0.0, 0.0)]].concat(), weight, colour);
    }

    /// A `weight` of 1 is an ordinary line at this size of text.
    pub fn line(&mut self, points: impl Into<Vec<Point>>, weight: f32, colour: Colour) {
        self.shapes.push(Shape::Line(points.into(), weight * self.em / 12.0, colour));
    }

    pub fn disc(&mut self, [x, y]: Point, radius: f32, colour: Colour) {
        let point = |step: u8| (f32::from(step) * std::f32::consts::TAU / 32.0).sin_cos();
        self.shapes.push(Shape::Polygon(
            (0..32).map(point).map(|(sin, cos)| [x + radius * cos, y + radius * sin]).collect(),
            colour,
        ));
    }

    /// `y` is the middle of the line. `align` is 0 for text that starts at `x`, 0.5 for centred and 1 for text that ends there.
    pub fn text(&mut self, [x, y]: Point, align: f32, text: &str, style: Style) {
        let printable = |character: char| match character {
            _ if character.is_whitespace() => ' ',
            _ if font::has(character) && !character.is_control() => character,
            _ => {
                self.missing.insert(character);
                font::STAND_IN
            }
        };
        let text: String = text.chars().map(printable).collect();
        self.shapes.push(Shape::Text([x - align * style.width(&text), y + 0.36 * style.size], text, style));
    }

    /// Wraps `text` from the top of `area`, and moves that top to below it.
    pub fn paragraph(&mut self, area: &mut Area, text: &str, style: Style) {
        for line in style.wrap(text, area.width()) {
            self.text([area.left, area.top + style.line_height() / 2.0], 0.0, &line, style);
            area.top += style.line_height();
        }
    }
}
