//! A frame with a title, ticks and units, and the mapping of values into it.

use crate::{
    dsp::spectrogram::{Grid, Settings},
    heart::Interval,
    report::{
        drawing::{Area, Drawing, Point, Shape},
        palette::{self, Colour},
    },
};

/// At most about `most` round values in the range, each with its text.
pub fn ticks([low, high]: [f64; 2], most: f32) -> Vec<(f64, String)> {
    let least = (high - low) / f64::from(most.max(1.5));
    if !(least > 0.0 && least.is_finite()) {
        return Vec::new();
    }
    let decade = 10f64.powf(least.log10().floor());
    let step =
        [1.0, 2.0, 5.0, 10.0].map(|factor| factor * decade).into_iter().find(|&step| step >= least).unwrap_or(least);
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
        .map(|n| n as f64 * step)
        .map(|value| (value, format!("{value:.decimals$}")))
        .collect()
}

pub struct Axes {
    pub frame: Area,
    pub x: [f64; 2],
    pub y: [f64; 2],
}

impl Axes {
    /// Leaves room in `area` for the title and ticks. Without an `x_unit` there is no x axis.
    pub fn new(drawing: &mut Drawing, area: Area, title: &str, x_unit: Option<&str>, x: [f64; 2], y: [f64; 2]) -> Self {
        let (em, small) = (drawing.em, drawing.small());
        let axes = Self {
            frame: area.inset(3.0 * em, 1.5 * em, 0.0, if x_unit.is_some() { 1.4 * em } else { 0.4 * em }),
            x,
            y,
        };
        // A title's details follow a colon, and go where there is no room for them.
        let title =
            if small.width(title) > axes.frame.width() { title.split(':').next().unwrap_or(title) } else { title };
        drawing.text([axes.frame.left, area.top + 0.65 * em], 0.0, title, small.coloured(drawing.palette.ink));
        if let Some(unit) = x_unit {
            let line = axes.frame.bottom + 0.85 * em;
            drawing.text([axes.frame.right, line], 1.0, unit, small);
            for (value, text) in ticks(x, axes.frame.width() / (3.6 * em)) {
                let at = axes.x_of(value);
                drawing.line(
                    [[at, axes.frame.bottom], [at, axes.frame.bottom + 0.25 * em]],
                    0.8,
                    drawing.palette.faint,
                );
                if at + small.width(&text) / 2.0 + 0.4 * em < axes.frame.right - small.width(unit) {
                    drawing.text([at, line], 0.5, &text, small);
                }
            }
        }
        axes
    }

    pub fn x_of(&self, value: f64) -> f32 {
        self.frame.at(((value - self.x[0]) / (self.x[1] - self.x[0])).clamp(0.0, 1.0) as f32, 0.0)[0]
    }

    pub fn y_of(&self, value: impl Into<f64>) -> f32 {
        self.frame.at(0.0, ((self.y[1] - value.into()) / (self.y[1] - self.y[0])).clamp(0.0, 1.0) as f32)[1]
    }

    pub fn point(&self, x: f64, y: impl Into<f64>) -> Point {
        [self.x_of(x), self.y_of(y)]
    }

    /// The full height of the frame over `time`.
    pub fn during(&self, time: Interval) -> Area {
        Area { left: self.x_of(time.start_s), right: self.x_of(time.end_s), ..self.frame }
    }

    fn y_tick(&self, drawing: &mut Drawing, y: f32, text: &str) {
        drawing.text([self.frame.left - 0.35 * drawing.em, y], 1.0, text, drawing.small());
    }

    fn y_tick_count(&self, drawing: &Drawing) -> f32 {
        self.frame.height() / (1.7 * drawing.em)
    }

    /// Draws the y axis with its grid, and the border.
    pub fn grid(&self, drawing: &mut Drawing) {
        for (value, text) in ticks(self.y, self.y_tick_count(drawing)) {
            let y = self.y_of(value);
            drawing.line([[self.frame.left, y], [self.frame.right, y]], 0.5, drawing.palette.rule);
            self.y_tick(drawing, y, &text);
        }
        drawing.outline(self.frame, 0.9, drawing.palette.rule);
    }

    /// Fills the frame with a spectrogram, and puts its colour bar to the right.
    pub fn heat_map(&self, drawing: &mut Drawing, grid: &Grid, settings: &Settings, levels: [f32; 2]) {
        drawing.shapes.push(Shape::Picture(self.frame, palette::heat_map(grid, levels)));
        for (hz, text) in ticks([0.0, settings.top_hz.into()], self.y_tick_count(drawing)) {
            self.y_tick(drawing, self.frame.at(0.0, 1.0 - settings.height_of(hz as f32))[1], &text);
        }
        let em = drawing.em;
        let bar = Self {
            frame: Area::new(self.frame.right + 0.4 * em, self.frame.top, 0.55 * em, self.frame.height()),
            x: self.x,
            y: levels.map(f64::from),
        };
        drawing.shapes.push(Shape::Picture(bar.frame, palette::gradient()));
        drawing.text([bar.frame.left, bar.frame.top - 0.85 * em], 0.0, "dB", drawing.small());
        for (value, text) in ticks(bar.y, self.y_tick_count(drawing)) {
            drawing.text([bar.frame.right + 0.25 * em, bar.y_of(value)], 0.0, &text, drawing.small());
        }
    }

    /// Names in their colours, at the top right inside the frame.
    pub fn legend(&self, drawing: &mut Drawing, entries: &[(&str, Colour)]) {
        for (row, (name, colour)) in entries.iter().enumerate() {
            drawing.text(
                [self.frame.right - 0.5 * drawing.em, self.frame.top + (0.8 + 1.15 * row as f32) * drawing.em],
                1.0,
                name,
                drawing.small().coloured(*colour).bold(),
            );
        }
    }
}

/// The room that a colour bar needs to the right of a frame, in ems.
pub const COLOUR_BAR_EM: f32 = 3.2;
