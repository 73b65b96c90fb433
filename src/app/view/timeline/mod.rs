//! The time panels. They share one axis, cursor and selection, and their edges line up.

mod bench;
mod canvas;
mod events;
mod explanations;
mod gestures;
mod overlay;
mod scene;
mod second_channel;
mod signals;
mod spectrogram;
mod strips;
mod tiers;

use canvas::{Canvas, small_font};
use eframe::egui::{Align2, FontId, Pos2, Rangef, Rect, Sense, StrokeKind, Ui, pos2, vec2};
pub use scene::{Highlight, Scene, Side};
pub use spectrogram::Cache as SpectrogramCache;

use crate::{
    app::{App, action::Actions},
    heart::{Interval, Span},
    report::figures::axes::ticks,
};

const LEFT_GUTTER: f32 = 52.0;
const RIGHT_GUTTER: f32 = 46.0;
const GAP: f32 = 5.0;
const AXIS_HEIGHT: f32 = 18.0;
const LEAST_ROW_WIDTH: f32 = 20.0;
/// The panels share at least this height, however small the window.
const LEAST_SHARED_HEIGHT: f32 = 60.0;

/// A strip or a panel along the time axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Row {
    Overview,
    Segments,
    Reference,
    Marks,
    Regions,
    Waveform,
    /// Left out where the scene has no second channel.
    SecondChannel,
    Envelope,
    /// The Lab's, of the raw and the filtered sound.
    Envelopes,
    Probabilities,
    Spectrogram,
}

/// How tall a row is.
#[derive(Clone, Copy)]
enum Height {
    Fixed(f32),
    /// A share of what the fixed heights leave.
    Share(f32),
}

impl Row {
    fn height(self) -> Height {
        match self {
            Self::Overview => Height::Fixed(32.0),
            Self::Segments | Self::Marks | Self::Regions => Height::Fixed(22.0),
            Self::Reference => Height::Fixed(18.0),
            Self::Waveform | Self::Envelopes | Self::Spectrogram => Height::Share(1.0),
            Self::Envelope => Height::Share(0.55),
            Self::SecondChannel | Self::Probabilities => Height::Share(0.75),
        }
    }

    /// Whether it is a tall row that plots the sound.
    fn is_panel(self) -> bool {
        matches!(
            self,
            Self::Waveform
                | Self::SecondChannel
                | Self::Envelope
                | Self::Envelopes
                | Self::Probabilities
                | Self::Spectrogram
        )
    }

    /// Whether it holds labels that can be edited.
    fn is_tier(self) -> bool {
        matches!(self, Self::Marks | Self::Regions)
    }
}

/// Says what is at a point of a row.
type ReadOut<'a> = Option<Box<dyn Fn(Pos2) -> String + 'a>>;

/// Fills `height` with these rows and a time axis.
pub fn show(app: &App, ui: &mut Ui, out: &mut Actions, scene: &Scene, rows: &[Row], height: f32) {
    let rows: Vec<Row> =
        rows.iter().copied().filter(|&row| row != Row::SecondChannel || scene.second.is_some()).collect();
    let (whole, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let left = whole.left() + LEFT_GUTTER;
    let across = Rangef::new(left, (whole.right() - RIGHT_GUTTER).max(left + LEAST_ROW_WIDTH));
    let spans = scene.spans(across.span());
    let mut top = whole.top();
    for (index, (&row, row_height)) in rows.iter().zip(row_heights(&rows, height)).enumerate() {
        let rect = Rect::from_x_y_ranges(across, top..=top + row_height);
        top += row_height + GAP;
        let view = if row == Row::Overview {
            let length_s = scene.bench.map_or_else(|| app.axis_length_s(), |bench| bench.time().end_s);
            Interval::new(0.0, length_s.max(scene.view.end_s))
        } else {
            scene.view
        };
        let canvas = Canvas::new(ui, rect, view);
        let read_out = draw_row(app, ui, &canvas, scene, row, &spans);
        overlay::breaks(&canvas, scene, row);
        canvas.painter.rect_stroke(rect, 0.0, (1.0, canvas.palette.rule), StrokeKind::Inside);
        let response = gestures::interact(app, ui, out, &canvas, scene, row);
        overlay::selection_and_cursor(&canvas, scene, row);
        explanations::of_row(ui, &response, &canvas, row);
        if index + 1 == rows.len() {
            time_axis(&canvas, scene);
            explanations::of_time_axis(ui, response.id, &canvas);
        }
        overlay::pointer(ui, response, &canvas, scene, row, read_out);
        if row == Row::SecondChannel {
            second_channel::title(ui, &canvas, scene);
        }
    }
}

/// The height of each row, when they fill `total` with their gaps and the time axis.
fn row_heights(rows: &[Row], total: f32) -> impl Iterator<Item = f32> {
    let mut taken = AXIS_HEIGHT - GAP;
    let mut shares = 0.0;
    for row in rows {
        match row.height() {
            Height::Fixed(height) => taken += height,
            Height::Share(share) => shares += share,
        }
        taken += GAP;
    }
    let shared_height = (total - taken).max(LEAST_SHARED_HEIGHT);
    rows.iter().map(move |row| match row.height() {
        Height::Fixed(height) => height,
        Height::Share(share) => (share / shares * shared_height).floor(),
    })
}

fn draw_row<'a>(app: &App, ui: &mut Ui, canvas: &'a Canvas, scene: &'a Scene, row: Row, spans: &[Span]) -> ReadOut<'a> {
    match row {
        Row::Overview => strips::overview(app, canvas, scene),
        Row::Segments => strips::segments(canvas, scene),
        Row::Reference => tiers::reference(canvas, scene),
        Row::Marks => tiers::marks(app, canvas, scene),
        Row::Regions => tiers::regions(app, canvas, scene),
        Row::Waveform => signals::waveform(app, ui, canvas, scene, spans),
        Row::SecondChannel => second_channel::show(ui, canvas, scene, spans),
        Row::Envelope => signals::envelope(ui, canvas, scene, spans),
        Row::Envelopes => bench::envelopes(ui, canvas, scene, spans),
        Row::Probabilities => bench::probabilities(app, ui, canvas, scene),
        Row::Spectrogram => spectrogram::show(app, ui, canvas, scene, spans),
    }
}

fn time_axis(canvas: &Canvas, scene: &Scene) {
    const LEAST_TICK_SPACING: f32 = 55.0;
    const TICK_LENGTH: f32 = 3.0;
    let shown = scene.view.shifted(scene.offset_s);
    // Times before zero get no ticks.
    let first_s = shown.start_s.max(0.0);
    let share_with_ticks = ((shown.end_s - first_s) / shown.length()) as f32;
    let most_ticks = canvas.rect.width() / LEAST_TICK_SPACING * share_with_ticks;

    let colour = canvas.palette.faint;
    let text_top = canvas.rect.bottom() + TICK_LENGTH;
    for (time_s, text) in ticks([first_s, shown.end_s], most_ticks) {
        let x = canvas.x_of(time_s - scene.offset_s);
        canvas.gutters.vline(x, canvas.rect.bottom()..=text_top, (1.0, colour));
        canvas.gutters.text(pos2(x, text_top), Align2::CENTER_TOP, text, small_font(), colour.into());
    }
    let title_at = pos2(canvas.rect.left() - LEFT_GUTTER, text_top);
    canvas.gutters.text(title_at, Align2::LEFT_TOP, "Time, s", FontId::proportional(10.5), colour.into());
}
