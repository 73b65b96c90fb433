//! What a run went by, drawn on a segment.

use image::RgbaImage;

use super::{
    Exhibit, Exhibits,
    chart::shade_sounds,
    heat_map::{self, MelImage},
    strings,
};
use crate::{
    dsp::{spectrogram::Grid, stats},
    heart::{Interval, Span},
    lab::{
        examples::{Evidence, Example, Outline},
        mel_image,
    },
    report::{
        drawing::{Align, Area, Drawing, Shape},
        figures::axes::Axes,
    },
    text::{self, class_name},
};

/// How to read the examples of this kind.
pub fn key(evidence: &Evidence) -> &'static str {
    match evidence {
        Evidence::Shapley { .. } => {
            "Each stretch has its Shapley value: the points of probability that it adds to the true class (+, red) or \
             takes away (-, blue). They lead from the probability with every stretch replaced by the quietest one to that of the whole sound."
        }
        Evidence::Occlusion { .. } => {
            "Beside each mel image is what the classifier looked at. Covering a red place makes it less sure of the true \
             class, and covering a blue one more sure. Each map is scaled to its own strongest place."
        }
        Evidence::Marks { .. } => {
            "S1 and S2 as each segmenter places them. The features are measured between these marks."
        }
    }
}

pub fn exhibits(example: &Example, classes: &[String]) -> Exhibits {
    let time = example.time;
    let class = class_name(&classes[example.class]);
    let titled = |start: &str| {
        format!("{}, {start}{}: {}", text::capitalised(&class), text::percent(example.probability), example.file_name)
    };
    let title = titled("");
    match example.evidence.clone() {
        Evidence::Shapley { outline, base, values } => {
            let title = titled(&format!("from {} to ", text::percent(base)));
            vec![Box::new(Shapley { title, time, outline, values })]
        }
        Evidence::Occlusion { image, losses } => {
            let looked_at = Occlusion { title: format!("What made it {class} (Hz)"), time, losses };
            vec![Box::new(MelImage { title, time, image }), Box::new(looked_at)]
        }
        Evidence::Marks { outline, tiers } => vec![Box::new(Marks { title, time, outline, tiers })],
    }
}

fn waveform(drawing: &mut Drawing, area: Area, outline: &Outline) {
    let column = |(index, [low, high]): (usize, &[f32; 2])| {
        let x = area.x_at((index as f32 + 0.5) / outline.len() as f32);
        // Half a point each way keeps a flat line visible.
        [x, area.y_at(0.5 - 0.5 * high) - 0.4, area.y_at(0.5 - 0.5 * low) + 0.4]
    };
    drawing.shapes.push(Shape::Ribbon(outline.iter().enumerate().map(column).collect(), drawing.palette.ink));
}

fn time_axes(drawing: &mut Drawing, area: Area, title: &str, time: Interval) -> Axes {
    Axes::new(drawing, area, title, Some("s"), [time.start_s, time.end_s], [0.0, 1.0])
}

/// A waveform with a value for each of its stretches.
struct Shapley {
    title: String,
    time: Interval,
    outline: Outline,
    values: Vec<f32>,
}

impl Shapley {
    fn stretches(&self) -> impl Iterator<Item = (Interval, f32)> {
        let count = self.values.len() as f64;
        let stretch = move |index: usize| self.time.part(index as f64 / count, (index + 1) as f64 / count);
        self.values.iter().enumerate().map(move |(index, &value)| (stretch(index), value))
    }
}

impl Exhibit for Shapley {
    fn height_em(&self) -> f32 {
        11.0
    }

    fn draw(&self, drawing: &mut Drawing, area: Area) {
        /// Smaller values than this are never drawn in full colour.
        const LEAST_SCALE: f32 = 0.05;
        let em = drawing.em;
        // It has no y axis to leave room for.
        let axes = time_axes(drawing, area.inset(-2.4 * em, 0.0, 0.0, 0.0), &self.title, self.time);
        let scale = stats::peak(&self.values).max(LEAST_SCALE);
        for (time, value) in self.stretches() {
            let band = axes.during(time);
            let colour = if value > 0.0 { drawing.palette.contrast } else { drawing.palette.accent };
            drawing.fill(band, colour.faded(0.45 * value.abs() / scale));
            drawing.outline(band, 0.6, drawing.palette.rule);
            let style = drawing.small().bold().coloured(drawing.palette.ink);
            drawing.text([band.x_at(0.5), band.top + 0.75 * em], Align::Centre, &text::points(value.into()), style);
        }
        waveform(drawing, axes.frame.inset(0.0, 1.5 * em, 0.0, 0.2 * em), &self.outline);
    }

    fn rows(&self) -> Vec<Vec<String>> {
        let mut rows = vec![strings(["figure", "start_s", "end_s", "shapley"])];
        for (time, value) in self.stretches() {
            rows.push(vec![
                self.title.clone(),
                format!("{:.3}", time.start_s),
                format!("{:.3}", time.end_s),
                value.to_string(),
            ]);
        }
        rows
    }
}

/// What is lost when each place of a mel image is covered.
struct Occlusion {
    title: String,
    time: Interval,
    losses: Grid,
}

impl Exhibit for Occlusion {
    fn height_em(&self) -> f32 {
        12.0
    }

    fn draw(&self, drawing: &mut Drawing, area: Area) {
        let axes = heat_map::mel_axes(drawing, area, &self.title, self.time);
        let losses = &self.losses;
        let scale = stats::peak(&losses.values).max(f32::MIN_POSITIVE);
        let pixel = |x: u32, y: u32| heat_map::red_to_blue(losses.at(x as usize, losses.rows - 1 - y as usize) / scale);
        let picture = RgbaImage::from_fn(losses.columns() as u32, losses.rows as u32, pixel);
        drawing.shapes.push(Shape::Picture(axes.frame, picture));
        axes.frequency_ticks(drawing, &mel_image::SETTINGS);
    }

    fn rows(&self) -> Vec<Vec<String>> {
        heat_map::pixel_rows(&self.title, self.time, &self.losses)
    }
}

/// A waveform above a row of marks for each source.
struct Marks {
    title: String,
    time: Interval,
    outline: Outline,
    tiers: Vec<(String, Vec<Span>)>,
}

impl Marks {
    const TIER_EM: f32 = 1.4;
}

impl Exhibit for Marks {
    fn height_em(&self) -> f32 {
        7.5 + Self::TIER_EM * self.tiers.len() as f32
    }

    fn is_wide(&self) -> bool {
        true
    }

    fn draw(&self, drawing: &mut Drawing, area: Area) {
        let em = drawing.em;
        let axes = time_axes(drawing, area.inset(2.0 * em, 0.0, 0.0, 0.0), &self.title, self.time);
        let tier_height = Self::TIER_EM * em;
        let above = axes.frame.inset(0.0, 0.0, 0.0, tier_height * self.tiers.len() as f32);
        waveform(drawing, above.inset(0.0, 0.2 * em, 0.0, 0.2 * em), &self.outline);
        for (index, (name, sounds)) in self.tiers.iter().enumerate() {
            let frame = Area::new(above.left, above.bottom + index as f32 * tier_height, above.width(), tier_height);
            shade_sounds(drawing, &Axes { frame, ..axes }, sounds);
            drawing.outline(frame, 0.6, drawing.palette.rule);
            drawing.text([frame.left - 0.4 * em, frame.y_at(0.5)], Align::Right, name, drawing.small());
        }
        drawing.outline(above, 0.6, drawing.palette.rule);
    }

    fn rows(&self) -> Vec<Vec<String>> {
        let mut rows = vec![strings(["figure", "source", "sound", "start_s", "end_s"])];
        for (name, sounds) in &self.tiers {
            for Span { time, state } in sounds {
                let times = [time.start_s, time.end_s].map(|time_s| format!("{time_s:.3}"));
                rows.push([strings([&self.title, name, state.name()]), times.into()].concat());
            }
        }
        rows
    }
}
