//! The virtual patient: the chest with the stethoscope on it, and the sound with its parts named.

use super::{axes::ticks, chest};
use crate::{
    case::columns,
    dsp::pyramid::Pyramid,
    heart::{
        Class, Interval, State,
        simulate::ecg::{Excitation, Origin},
    },
    labels::document::Site,
    report::{
        drawing::{Align, Area, Drawing, Shape},
        palette::{Colour, Palette},
    },
    teach::{
        patient::{
            Beat, ChestPiece, Heart, Part, RATE, Stethoscope,
            stethoscope::{ARMPIT, NECK},
        },
        tapping,
    },
};

/// The waveform's panel reaches this far each way. Every site and condition shares the scale.
const REACH: f32 = 1.7;
const ECG_MV: [f32; 2] = [-0.55, 1.5];
/// For the names of the rows, in ems.
const GUTTER_EM: f32 = 3.6;

pub fn chest(drawing: &mut Drawing, area: Area, stethoscope: &Stethoscope) {
    let palette = drawing.palette;
    let em = drawing.em;
    chest::draw_body(drawing, area);
    let sites = Site::VALVES.map(|site| (site.title(), site.place()));
    for (name, place) in sites.into_iter().chain([("Neck", NECK), ("Armpit", ARMPIT)]) {
        let [x, y] = chest::point_at(area, place);
        drawing.disc([x, y], 0.28 * em, palette.faint);
        let style = drawing.small().coloured(if stethoscope.is_near(place) { palette.accent } else { palette.ink });
        let (anchor, align) = match name {
            "Pulmonary" | "Armpit" => ([x + 1.5 * em, y], Align::Left),
            "Mitral" => ([x, y + 1.9 * em], Align::Centre),
            _ => ([x - 1.5 * em, y], Align::Right),
        };
        let width = style.width(name);
        let backing = Area::new(align.left_edge(anchor[0], width) - 1.0, anchor[1] - 0.55 * em, width + 2.0, 1.1 * em);
        drawing.fill(backing, palette.paper);
        drawing.text(anchor, align, name, style);
    }
    // The bell is small and open, and the diaphragm wide and closed.
    let centre = chest::point_at(area, stethoscope.place);
    let (radius, inside) = match stethoscope.piece {
        ChestPiece::Bell => (0.95 * em, palette.paper),
        ChestPiece::Diaphragm => (1.2 * em, palette.paper.blended(palette.accent, 0.35)),
    };
    drawing.disc(centre, radius, palette.accent);
    drawing.disc(centre, radius - 0.25 * em, inside);
    drawing.disc(centre, 0.2 * em, palette.accent);
}

pub fn colour_of(part: Part, palette: &Palette) -> Colour {
    match part {
        Part::S1 => palette.state(State::S1),
        Part::A2 | Part::P2 => palette.state(State::S2),
        Part::S3 | Part::S4 | Part::Click | Part::Snap => palette.class(Class::ExtraSound),
        Part::Murmur => palette.class(Class::Murmur),
        Part::Breath => palette.faint,
    }
}

/// A patient as it is heard, for drawing.
pub struct Shown<'a> {
    pub heart: &'a Heart,
    pub sound: &'a Pyramid,
    pub ecg: &'a Pyramid,
    pub stethoscope: &'a Stethoscope,
    pub playhead_s: Option<f64>,
}

/// A strip of a figure, and the time across it.
#[derive(Clone, Copy)]
struct Strip {
    area: Area,
    time: Interval,
}

impl Strip {
    fn x_of(self, time_s: f64) -> f32 {
        self.area.x_at(((time_s - self.time.start_s) / self.time.length()).clamp(0.0, 1.0) as f32)
    }

    fn during(self, time: Interval) -> Area {
        Area { left: self.x_of(time.start_s), right: self.x_of(time.end_s), ..self.area }
    }

    fn y_of(self, value: f32, [low, high]: [f32; 2]) -> f32 {
        self.area.y_at(((high - value) / (high - low)).clamp(0.0, 1.0))
    }

    fn name(self, drawing: &mut Drawing, name: &str) {
        drawing.text([self.area.left - 0.4 * drawing.em, self.area.y_at(0.5)], Align::Right, name, drawing.small());
    }

    /// `signal` is a loop, and the strip's time may run on past its end.
    fn trace(self, drawing: &mut Drawing, signal: &Pyramid, range: [f32; 2], colour: Colour) {
        let loop_s = signal.samples().len() as f64 / f64::from(RATE);
        let mut points = Vec::new();
        for turn_s in [0.0, loop_s] {
            let Some(part) = self.time.shifted(-turn_s).within(Interval::new(0.0, loop_s)) else { continue };
            let count = f64::from(self.area.width()) * part.length() / self.time.length();
            for (time_s, extremes) in columns(signal, RATE, part, count as usize) {
                let [low, high] = extremes.map(|value| self.y_of(value, range));
                points.push([self.x_of(time_s + turn_s), high - 0.5, low + 0.5]);
            }
        }
        drawing.shapes.push(Shape::Ribbon(points, colour));
    }

    fn playhead(self, drawing: &mut Drawing, playhead_s: Option<f64>) {
        if let Some(time_s) = playhead_s.filter(|&time_s| self.time.contains(time_s)) {
            let x = self.x_of(time_s);
            drawing.line([[x, self.area.top], [x, self.area.bottom]], 1.2, drawing.palette.accent);
        }
    }
}

impl Shown<'_> {
    /// The beat under the playhead, or else the one that shows most.
    fn beat(&self) -> &Beat {
        let beats = &self.heart.beats;
        let playing = self.playhead_s.and_then(|time_s| beats.iter().rposition(|beat| Self::start_of(beat) <= time_s));
        &beats[playing.unwrap_or_else(|| self.heart.telling_beat())]
    }

    /// Before its P wave.
    fn start_of(beat: &Beat) -> f64 {
        beat.s1_s - 0.3
    }

    /// Every beat is shown for the same time, so that the picture stands still while they pass.
    fn time_of_beat(&self) -> Interval {
        let start_s = Self::start_of(self.beat());
        let usual_s = self.heart.length_s() / self.heart.beats.len() as f64;
        Interval::new(start_s, start_s + usual_s + 0.4)
    }

    /// One beat with its parts and phases named, above its ECG.
    pub fn labelled_beat(&self, drawing: &mut Drawing, area: Area) {
        let em = drawing.em;
        let time = self.time_of_beat();
        let frame = area.inset(GUTTER_EM * em, 0.0, 0.6 * em, 1.3 * em);
        let strip = |area: Area| Strip { area, time };
        let below = frame.inset(0.0, 2.6 * em, 0.0, 0.0);
        let parts = strip(Area { top: frame.top + 1.3 * em, ..below.rows(0.0, 0.7) });
        // The names have a line above the trace and one below it.
        let sound = strip(parts.area.inset(0.0, 1.2 * em, 0.0, 1.2 * em));
        let ecg = strip(below.rows(0.71, 1.0));
        self.phases(drawing, strip(Area { bottom: frame.top + 1.25 * em, ..frame }));
        self.parts(drawing, parts);
        sound.trace(drawing, self.sound, [-REACH, REACH], drawing.palette.ink);
        sound.name(drawing, "Sound");
        ecg.trace(drawing, self.ecg, ECG_MV, drawing.palette.ink);
        ecg.name(drawing, "ECG");
        name_waves(drawing, ecg, self.beat().excitation());
        strip(below).playhead(drawing, self.playhead_s);
        drawing.outline(frame, 0.8, drawing.palette.rule);

        let r_s = self.beat().excitation().r_s;
        let since_r_ms = [time.start_s, time.end_s].map(|time_s| 1000.0 * (time_s - r_s));
        let y = frame.bottom + 0.7 * em;
        for (ms, text) in ticks(since_r_ms, frame.width() / (4.5 * em)) {
            drawing.text([ecg.x_of(r_s + ms / 1000.0), y], Align::Centre, &text, drawing.small());
        }
        drawing.text([area.left, y], Align::Left, "ms", drawing.small());
    }

    fn phases(&self, drawing: &mut Drawing, strip: Strip) {
        let beat = self.beat();
        for (state, time) in [(State::Systole, [beat.s1_s, beat.a2_s]), (State::Diastole, [beat.a2_s, beat.next_s1_s])]
        {
            let band = strip.during(Interval::new(time[0], time[1]));
            drawing.fill(band.inset(1.0, 1.0, 1.0, 0.0), drawing.palette.state(state).faded(0.13));
            let with_length = format!("{}, {:.0} ms", state.name(), 1000.0 * (time[1] - time[0]));
            let fits = drawing.small().width(&with_length) < band.width();
            drawing.text(band.centre(), Align::Centre, if fits { &with_length } else { state.name() }, drawing.small());
        }
    }

    /// Each as a band with its name on top. A muted part keeps only its name.
    fn parts(&self, drawing: &mut Drawing, strip: Strip) {
        let beat = self.beat();
        let is_split = beat.p2_s - beat.a2_s > 0.025;
        // Murmurs first, so that the short sounds lie on top.
        for track in self.heart.tracks.iter().rev() {
            let colour = colour_of(track.part, &drawing.palette);
            let is_heard = self.stethoscope.lets_through(track.part);
            let style = if is_heard { drawing.small().bold().coloured(colour) } else { drawing.small() };
            let turns = [-1.0, 0.0, 1.0].map(|turn| turn * self.heart.length_s());
            let times = turns.into_iter().flat_map(|turn_s| track.times.iter().map(move |time| time.shifted(turn_s)));
            for time in times.filter(|time| time.overlaps(strip.time)) {
                let band = strip.during(time);
                if is_heard {
                    drawing.fill(band, colour.faded(0.13));
                }
                let (name, x, align) = match track.part {
                    Part::A2 if is_split => ("A2", band.x_at(0.75), Align::Right),
                    Part::P2 if is_split => ("P2", band.x_at(0.25), Align::Left),
                    Part::A2 => ("S2", band.x_at(0.5), Align::Centre),
                    Part::P2 => continue,
                    part => (part.name(), band.x_at(0.5), Align::Centre),
                };
                // A murmur may run through other sounds, so its name has a line of its own.
                let y = if track.part == Part::Murmur {
                    band.bottom - 0.7 * drawing.em
                } else {
                    band.top + 0.65 * drawing.em
                };
                if strip.time.contains(time.centre()) {
                    drawing.text([x, y], align, name, style);
                }
            }
        }
    }

    /// The whole loop, with the breath, any `taps_s`, and a frame around the labelled beat.
    pub fn rhythm(&self, drawing: &mut Drawing, area: Area, taps_s: &[f64]) {
        let em = drawing.em;
        let palette = drawing.palette;
        let whole = Strip {
            area: area.inset(GUTTER_EM * em, 0.0, 0.6 * em, 0.0),
            time: Interval::new(0.0, self.heart.length_s()),
        };
        let strip = |from: f32, to: f32| Strip { area: whole.area.rows(from, to), ..whole };
        let [sound, ecg, breath] = [strip(0.0, 0.46), strip(0.46, 0.78), strip(0.8, 0.98)];
        drawing.fill(whole.during(self.time_of_beat()), palette.accent.faded(0.08));
        sound.trace(drawing, self.sound, [-REACH, REACH], palette.ink);
        sound.name(drawing, &format!("{:.0} s", whole.time.length()));
        ecg.trace(drawing, self.ecg, ECG_MV, palette.ink);
        ecg.name(drawing, "ECG");
        let lungs = |step: u8| {
            let time_s = whole.time.at(f64::from(step) / 120.0);
            [breath.x_of(time_s), breath.y_of(self.heart.inhaled(time_s) as f32, [0.0, 1.0])]
        };
        drawing.line((0..=120).map(lungs).collect::<Vec<_>>(), 1.1, palette.faint);
        breath.name(drawing, "Lungs");
        for &tap_s in taps_s {
            let [x, y] = [whole.x_of(tap_s), whole.area.top];
            let is_hit = tapping::is_on_s1(tap_s, self.heart);
            let colour = palette.class(if is_hit { Class::Normal } else { Class::Murmur });
            drawing.line([[x, y], [x, sound.area.bottom]], 0.8, colour);
            let style = drawing.small().bold().coloured(colour);
            drawing.text([x + 0.2 * em, y + 0.5 * em], Align::Left, if is_hit { "on S1" } else { "off" }, style);
        }
        whole.playhead(drawing, self.playhead_s);
        drawing.outline(whole.area, 0.8, palette.rule);
    }
}

fn name_waves(drawing: &mut Drawing, strip: Strip, beat: Excitation) {
    let style = drawing.small().bold();
    let mut waves = vec![("T", beat.end_s - Excitation::T_TO_END_S, 0.8), ("R", beat.r_s, 1.3)];
    if beat.origin == Origin::Sinus {
        waves.push(("P", beat.r_s - Excitation::P_TO_R_S, 0.7));
    }
    for (name, time_s, millivolts) in waves {
        // There is no room above the R peak.
        let aside = if name == "R" { -0.9 * drawing.em } else { 0.0 };
        drawing.text([strip.x_of(time_s) + aside, strip.y_of(millivolts, ECG_MV)], Align::Centre, name, style);
    }
}
