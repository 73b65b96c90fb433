//! What is drawn over every row: the selection with its measure, the cursor, and the read-out under the pointer.

use eframe::egui::{Align2, Color32, Response, Shape, Ui, pos2, vec2};

use super::{Canvas, ReadOut, Row, Scene};
use crate::{app::state::viewport::Viewport, heart::Interval};

fn line_colour(canvas: &Canvas, row: Row) -> Color32 {
    if row == Row::Spectrogram { Color32::WHITE } else { canvas.palette.ink.into() }
}

pub fn selection_and_cursor(canvas: &Canvas, scene: &Scene, row: Row) {
    let Some(viewport) = scene.viewport else { return };
    draw_selection(canvas, viewport, row);
    canvas.painter.vline(canvas.x_of(viewport.cursor_s), canvas.rect.y_range(), (1.5, canvas.palette.accent));
}

/// The selection is also the calipers: it shows its length, and on the spectrogram its band.
fn draw_selection(canvas: &Canvas, viewport: &Viewport, row: Row) {
    /// The middle of the measure stays this far from the row's ends, so that its words show.
    const MEASURE_MARGIN: f32 = 70.0;
    let Some(selection) = viewport.selection.filter(|selection| selection.overlaps(canvas.view)) else { return };
    let rect = canvas.during(selection);
    let colour = line_colour(canvas, row);
    canvas.painter.rect_filled(rect, 0.0, colour.gamma_multiply(0.1));
    for x in [rect.left(), rect.right()] {
        canvas.painter.vline(x, rect.y_range(), (1.0, colour.gamma_multiply(0.7)));
    }
    let (measure, below_top) = match (row, viewport.selected_hz) {
        (Row::Spectrogram, Some(band_hz)) => (band_text(band_hz), 26.0),
        (Row::Waveform, _) => (length_text(selection.length()), 17.0),
        _ => return,
    };
    let middle = rect.intersect(canvas.rect).center().x;
    let x = middle.min(canvas.rect.right() - MEASURE_MARGIN).max(canvas.rect.left() + MEASURE_MARGIN);
    canvas.tag(pos2(x, rect.top() + below_top), Align2::CENTER_TOP, measure);
}

fn band_text([low, high]: [f32; 2]) -> String {
    format!("{low:.0} to {high:.0} Hz ({:.0} Hz)", high.round() - low.round())
}

/// A length that could be one beat is also given as a rate.
fn length_text(length_s: f64) -> String {
    const SHORTEST_BEAT_S: f64 = 0.3;
    const LONGEST_BEAT_S: f64 = 2.5;
    let length_ms = 1000.0 * length_s;
    if length_s < SHORTEST_BEAT_S {
        format!("{length_ms:.0} ms")
    } else if length_s < LONGEST_BEAT_S {
        format!("{length_ms:.0} ms (as a beat, {:.0} bpm)", 60.0 / length_s)
    } else {
        format!("{length_s:.2} s")
    }
}

/// A line through every panel at the pointer's time, and words for what is under the pointer in this row.
pub fn pointer(ui: &Ui, response: Response, canvas: &Canvas, scene: &Scene, row: Row, read_out: ReadOut) {
    if row.is_panel() {
        pointer_line(ui, canvas, row);
    }
    let (Some(at), Some(read_out)) = (response.hover_pos(), read_out) else { return };
    let words = read_out(at);
    if row.is_panel() {
        let time_s = canvas.time_at(at.x) + scene.offset_s;
        let corner = canvas.rect.right_bottom() + vec2(-2.0, -2.0);
        canvas.tag(corner, Align2::RIGHT_BOTTOM, format!("{time_s:.3} s   {words}"));
    } else if !words.is_empty() {
        response.on_hover_text_at_pointer(words);
    }
}

fn pointer_line(ui: &Ui, canvas: &Canvas, row: Row) {
    let Some(at) = ui.input(|input| input.pointer.hover_pos()) else { return };
    if canvas.rect.x_range().contains(at.x) && ui.rect_contains_pointer(ui.max_rect()) {
        canvas.painter.vline(at.x, canvas.rect.y_range(), (1.0, line_colour(canvas, row).gamma_multiply(0.35)));
    }
}

/// A dashed line through each panel at every join, and at both ends of every gap.
pub fn breaks(canvas: &Canvas, scene: &Scene, row: Row) {
    const MOST: usize = 100;
    const DASH: f32 = 4.0;
    const TITLE_HEIGHT: f32 = 20.0;
    let Some(recording) = scene.recording.filter(|_| row.is_panel()) else { return };
    let mut clear_of_title = canvas.rect.y_range();
    if row == Row::Spectrogram {
        clear_of_title.min += TITLE_HEIGHT;
    } else {
        clear_of_title.max -= TITLE_HEIGHT;
    }
    let breaks = &recording.source().recording.info.breaks;
    let joins = breaks.joins_s.iter().map(|&join_s| (Interval::new(join_s, join_s), "Join"));
    let gaps = breaks.gaps_s.iter().map(|gap| (Interval::new(gap.start, gap.end), "Sound lost"));
    for (time, name) in joins.chain(gaps).filter(|(time, _)| time.overlaps(canvas.view)).take(MOST) {
        for x in [time.start_s, time.end_s].map(|time_s| canvas.x_of(time_s)) {
            let ends = [pos2(x, clear_of_title.min), pos2(x, clear_of_title.max)];
            canvas.painter.extend(Shape::dashed_line(&ends, (1.5, line_colour(canvas, row)), DASH, DASH));
        }
        if row == Row::Waveform {
            canvas.tag(canvas.during(time).center_top() + vec2(0.0, 16.0), Align2::CENTER_TOP, name.into());
        }
    }
}
