//! Reasons over the typical beat: time across, pitch upwards, and the envelope on top.

use image::{Rgba, RgbaImage};

use super::{Tagged, badge};
use crate::{
    heart::{
        Class, Interval, State,
        features::Topic,
        review::{
            reasoning::Moment,
            typical_beat::{SPECTROGRAM, TypicalBeat},
        },
    },
    report::{
        drawing::{Align, Area, Drawing, Shape},
        figures::{axes::ticks, state_style},
        palette::{Colour, Palette},
    },
};

/// On a logarithmic axis the three bands between these are equally high.
const TICKS_HZ: [f32; 4] = [25.0, 80.0, 250.0, 800.0];
const WHOLE_BAND_HZ: [f32; 2] = [TICKS_HZ[0], TICKS_HZ[3]];
/// The box around a short sound reaches this far to either side.
const SHORT_SOUND_S: f64 = 0.045;

/// A typical beat that has been drawn, and the means to mark places on it.
pub struct Chart<'a> {
    beat: &'a TypicalBeat,
    envelope: Area,
    bands: Area,
}

/// From 0 at the bottom to 1 at the top.
fn height_of(hz: f32) -> f32 {
    let [low, high] = WHOLE_BAND_HZ;
    (hz / low).ln() / (high / low).ln()
}

/// The spectrogram in shades of the ink, which leaves colour for the reasons.
fn shaded(beat: &TypicalBeat, palette: &Palette) -> RgbaImage {
    const ROWS: u32 = 48;
    /// The share of ink at the top of the range.
    const DARKEST: f32 = 0.75;
    let grid = &beat.spectrogram;
    let [low, high] = WHOLE_BAND_HZ;
    RgbaImage::from_fn(grid.columns() as u32, ROWS, |x, y| {
        let hz = high * (low / high).powf((y as f32 + 0.5) / ROWS as f32);
        // Between the middles of two rows of the grid, and always below the top one.
        let row = (SPECTROGRAM.height_of(hz) * grid.rows as f32 - 0.5).clamp(0.0, grid.rows as f32 - 1.001);
        let column = &grid.values[x as usize * grid.rows..][..grid.rows];
        let level_db = column[row as usize] * (1.0 - row.fract()) + column[row as usize + 1] * row.fract();
        let ink = DARKEST * (level_db / SPECTROGRAM.range_db).clamp(0.0, 1.0);
        Rgba(palette.paper.blended(palette.ink, ink).0)
    })
}

impl<'a> Chart<'a> {
    pub fn draw(drawing: &mut Drawing, area: Area, beat: &'a TypicalBeat) -> Self {
        let em = drawing.em;
        let frame = area.inset(2.0 * em, 0.0, 0.0, 1.1 * em);
        let divide = frame.top + em + 0.26 * (frame.height() - em);
        let chart = Self { beat, envelope: Area { bottom: divide, ..frame }, bands: Area { top: divide, ..frame } };
        drawing.fill(frame, drawing.palette.paper);
        drawing.shapes.push(Shape::Picture(chart.bands, shaded(beat, &drawing.palette)));
        chart.draw_phases(drawing);
        chart.draw_envelope(drawing);
        chart.draw_axes(drawing);
        drawing.outline(frame, 0.9, drawing.palette.rule);
        chart
    }

    fn x_of(&self, time_s: f64) -> f32 {
        let across = (time_s - self.beat.time.start_s) / self.beat.time.length();
        self.bands.at(across.clamp(0.0, 1.0) as f32, 0.0)[0]
    }

    fn y_of(&self, hz: f32) -> f32 {
        self.bands.y_at(1.0 - height_of(hz))
    }

    /// The picture starts a little before S1, so the end of diastole lies at its left.
    fn time_of(&self, moment: Moment) -> f64 {
        let time_s = self.beat.phases[moment.phase as usize].at(moment.fraction);
        if time_s > self.beat.time.end_s { time_s - self.beat.time.length() } else { time_s }
    }

    fn area_of(&self, time: Interval, [low, high]: [f32; 2]) -> Area {
        Area {
            left: self.x_of(time.start_s),
            right: self.x_of(time.end_s),
            top: self.y_of(high),
            bottom: self.y_of(low),
        }
    }

    fn draw_phases(&self, drawing: &mut Drawing) {
        let palette = drawing.palette;
        for (state, time) in State::CYCLE.into_iter().zip(self.beat.phases) {
            let band = Area { left: self.x_of(time.start_s), right: self.x_of(time.end_s), ..self.envelope };
            drawing.fill(band, palette.shade(state));
            let style = state_style(drawing, state);
            let abbreviation = state.name().get(..3).unwrap_or(state.name());
            let names = [state.name(), abbreviation];
            if let Some(name) = names.iter().find(|name| state.is_sound() || style.width(name) < band.width()) {
                drawing.text([band.x_at(0.5), band.top + 0.55 * drawing.em], Align::Centre, name, style);
            }
        }
    }

    fn draw_envelope(&self, drawing: &mut Drawing) {
        let room = self.envelope.inset(0.0, drawing.em, 0.0, 0.0);
        let top = self.beat.envelope.iter().fold(1e-9, |top, [_, median, _]| median.max(top));
        let mut outline = Vec::new();
        for (point, [_, median, _]) in self.beat.envelope.iter().enumerate() {
            outline.push([self.x_of(self.beat.time_of(point)), room.y_at(1.0 - median / top)]);
        }
        let filled = outline.iter().map(|&[x, y]| [x, y, room.bottom]).collect();
        drawing.shapes.push(Shape::Ribbon(filled, drawing.palette.ink.faded(0.25)));
        drawing.line(outline, 1.0, drawing.palette.ink);
        let beats = crate::text::count(self.beat.beats, "beat");
        let style = drawing.small().scaled(0.85);
        // The first half of diastole is left for the name of an S3.
        let free = (room.right - self.x_of(self.beat.phases[State::Diastole as usize].start_s)) / 2.0;
        let title = [format!("typical of {beats}"), beats].into_iter().find(|title| style.width(title) < free);
        if let Some(title) = title.filter(|_| room.height() > 1.5 * drawing.em) {
            drawing.text([room.right - 0.2 * drawing.em, room.top + 0.5 * drawing.em], Align::Right, &title, style);
        }
    }

    fn draw_axes(&self, drawing: &mut Drawing) {
        let em = drawing.em;
        let style = drawing.small().scaled(0.9);
        let left = self.bands.left - 0.25 * em;
        for hz in TICKS_HZ {
            let y = self.y_of(hz);
            drawing.line([[self.bands.left, y], [self.bands.right, y]], 0.5, drawing.palette.rule);
            drawing.text([left, y.min(self.bands.bottom - 0.3 * em)], Align::Right, &hz.to_string(), style);
        }
        drawing.text([left, self.bands.top - 0.95 * em], Align::Right, "Hz", style);
        let unit = "ms";
        let line = self.bands.bottom + 0.6 * em;
        drawing.text([self.bands.right, line], Align::Right, unit, style);
        for (ms, text) in ticks([0.0, 1000.0 * self.beat.time.end_s], self.bands.width() / (3.0 * em)) {
            let x = self.x_of(ms / 1000.0);
            if x + style.width(&text) / 2.0 + 0.3 * em < self.bands.right - style.width(unit) {
                drawing.text([x, line], Align::Centre, &text, style);
            }
        }
    }

    /// Names a short sound above its peak.
    pub fn point_at(&self, drawing: &mut Drawing, moment: Moment, name: &str, colour: Colour) {
        let em = drawing.em;
        let x = self.x_of(self.time_of(moment));
        let style = drawing.small().bold().coloured(colour);
        let half_width = style.width(name) / 2.0 + 1.0;
        let centre = x.max(self.bands.left + half_width).min(self.bands.right - half_width);
        let y = self.envelope.top + 1.5 * em;
        let backing = Area::new(centre - half_width, y - 0.45 * em, 2.0 * half_width, 0.9 * em);
        drawing.fill(backing, drawing.palette.paper.faded(0.75));
        drawing.text([centre, y], Align::Centre, name, style);
        drawing.line([[x, y + 0.45 * em], [x, self.bands.top]], 1.2, colour);
    }

    /// A box over the reason's phase and band. In the phase of a short sound, only over that.
    pub(super) fn mark(&self, drawing: &mut Drawing, tag: &Tagged, short_sound: Option<Moment>) {
        let phase = |state: State| self.beat.phases[state as usize];
        let boxes = match (tag.reason.place, short_sound) {
            (Some(place), Some(moment)) if moment.phase == place.phase && !place.phase.is_sound() => {
                let at_s = self.time_of(moment);
                vec![self.area_of(Interval::new(at_s, at_s).widened(SHORT_SOUND_S), place.band_hz)]
            }
            (Some(place), _) => vec![self.area_of(phase(place.phase), place.band_hz)],
            (None, _) if tag.reason.topic == Topic::HeartSounds => {
                vec![self.area_of(phase(State::S1), WHOLE_BAND_HZ), self.area_of(phase(State::S2), WHOLE_BAND_HZ)]
            }
            (None, _) => Vec::new(),
        };
        for &area in &boxes {
            drawing.fill(area, tag.colour.faded(0.05 + 0.18 * tag.strength));
            drawing.outline(area, 0.9 + 1.2 * tag.strength, tag.colour);
            badge(drawing, area.centre(), tag.number, tag.colour);
        }
    }

    pub fn mark_as_quiet(&self, drawing: &mut Drawing, phase: State, number: usize) {
        let colour = drawing.palette.class(Class::Normal);
        let area = self.area_of(self.beat.phases[phase as usize], WHOLE_BAND_HZ).inset(1.0, 1.0, 1.0, 1.0);
        drawing.fill(area, colour.faded(0.08));
        drawing.outline(area, 1.0, colour);
        let style = drawing.small().coloured(colour);
        let [x, y] = area.centre();
        badge(drawing, [x, y - 0.6 * drawing.em], number, colour);
        if let Some(words) = ["no murmur", "none"].iter().find(|words| style.width(words) < area.width()) {
            drawing.text([x, y + 0.6 * drawing.em], Align::Centre, words, style);
        }
    }
}
