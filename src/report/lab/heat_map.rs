//! Mel images and the correlation matrix.

use image::{Rgba, RgbaImage, imageops};
use ndarray::Array2;

use super::{Exhibit, strings};
use crate::{
    dsp::spectrogram::Grid,
    heart::Interval,
    lab::mel_image,
    report::{
        drawing::{Align, Area, Drawing, Shape},
        figures::axes::{Axes, COLOUR_BAR_EM},
    },
};

/// Red at 1, white at 0 and blue at -1.
pub fn red_to_blue(value: f32) -> Rgba<u8> {
    let colour = colorous::RED_BLUE.eval_continuous(f64::from(0.5 - 0.5 * value));
    Rgba([colour.r, colour.g, colour.b, 255])
}

/// With a pixel for each pair.
pub fn correlation_picture(matrix: &Array2<f32>) -> RgbaImage {
    RgbaImage::from_fn(matrix.ncols() as u32, matrix.nrows() as u32, |x, y| {
        red_to_blue(matrix[(y as usize, x as usize)])
    })
}

/// The correlation of each feature with each.
pub struct Correlations {
    pub names: Vec<String>,
    pub matrix: Array2<f32>,
}

impl Exhibit for Correlations {
    fn height_em(&self) -> f32 {
        19.0
    }

    fn draw(&self, drawing: &mut Drawing, area: Area) {
        /// Enlarged to about this many pixels, so that its cells stay sharp.
        const SIDE: u32 = 600;
        let style = drawing.small().coloured(drawing.palette.ink);
        let title = "Spearman correlation of each pair: red is +1, white 0, blue -1";
        drawing.text([area.left, area.top + 0.65 * drawing.em], Align::Left, title, style);
        let below = area.inset(0.0, 1.5 * drawing.em, 0.0, 0.0);
        let picture = correlation_picture(&self.matrix);
        let side = picture.width() * SIDE.div_ceil(picture.width());
        let enlarged = imageops::resize(&picture, side, side, imageops::Nearest);
        drawing.shapes.push(Shape::Picture(Area { right: below.left + below.height(), ..below }, enlarged));
    }

    fn rows(&self) -> Vec<Vec<String>> {
        let mut rows = vec![[strings(["feature"]), self.names.clone()].concat()];
        for (name, values) in self.names.iter().zip(self.matrix.rows()) {
            rows.push([name.clone()].into_iter().chain(values.iter().map(|value| format!("{value:.4}"))).collect());
        }
        rows
    }
}

/// A mel image in decibels.
pub struct MelImage {
    pub title: String,
    pub time: Interval,
    pub image: Grid,
}

impl Exhibit for MelImage {
    fn height_em(&self) -> f32 {
        12.0
    }

    fn draw(&self, drawing: &mut Drawing, area: Area) {
        let settings = &mel_image::SETTINGS;
        mel_axes(drawing, area, &self.title, self.time).heat_map(
            drawing,
            &self.image,
            settings,
            [-settings.range_db, 0.0],
        );
    }

    fn rows(&self) -> Vec<Vec<String>> {
        pixel_rows(&self.title, self.time, &self.image)
    }
}

/// With room for a colour bar.
pub fn mel_axes(drawing: &mut Drawing, area: Area, title: &str, time: Interval) -> Axes {
    let area = area.inset(0.0, 0.0, COLOUR_BAR_EM * drawing.em, 0.0);
    Axes::new(drawing, area, title, Some("s"), [time.start_s, time.end_s], [0.0, 1.0])
}

pub fn pixel_rows(title: &str, time: Interval, grid: &Grid) -> Vec<Vec<String>> {
    let mut rows = vec![strings(["figure", "s", "Hz", "value"])];
    for column in 0..grid.columns() {
        let time_s = time.at((column as f64 + 0.5) / grid.columns() as f64);
        for row in 0..grid.rows {
            let hz = mel_image::hz_of(row);
            rows.push(vec![title.into(), format!("{time_s:.3}"), format!("{hz:.0}"), grid.at(column, row).to_string()]);
        }
    }
    rows
}
