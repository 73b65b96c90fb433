//! Drawing in one row of the time panels.

use std::cell::Cell;

use eframe::egui::{Align2, FontId, Painter, Pos2, Rect, Sense, StrokeKind, Ui, UiBuilder, pos2, vec2};
use egui_plot::{PlotBounds, PlotUi};

use super::{Highlight, Row, Scene};
use crate::{
    app::{
        theme,
        view::{
            glossary::{self, Term},
            plots,
        },
    },
    heart::{Class, Interval, Span, State},
    report::palette::{Colour, Palette},
};

/// No caption fits in this width or less.
pub const TOO_NARROW_FOR_WORDS: f32 = 6.0;
/// The least height for each tick of a vertical axis.
pub const LEAST_TICK_HEIGHT: f32 = 30.0;
/// A label at a single instant is widened by this, so that it can overlap the view.
pub const INSTANT_S: f64 = 1e-6;

/// One row's place on the screen, and the means to draw in it.
pub struct Canvas {
    pub rect: Rect,
    pub view: Interval,
    /// Clipped to the row.
    pub painter: Painter,
    /// Reaches the axes around the row.
    pub gutters: Painter,
    pub palette: Palette,
    pointer: Option<Pos2>,
    /// The last thing drawn under the pointer that has an explanation.
    pointed_at: Cell<Option<Term>>,
}

impl Canvas {
    pub fn new(ui: &Ui, rect: Rect, view: Interval) -> Self {
        Self {
            rect,
            view,
            painter: ui.painter_at(rect),
            gutters: ui.painter().clone(),
            palette: theme::palette(ui),
            pointer: ui.input(|input| input.pointer.hover_pos()),
            pointed_at: Cell::new(None),
        }
    }

    /// Has `term` explain `area` on hover.
    pub fn explain(&self, area: Rect, term: Term) {
        if self.pointer.is_some_and(|at| area.contains(at)) {
            self.pointed_at.set(Some(term));
        }
    }

    pub fn pointed_at(&self) -> Option<Term> {
        self.pointed_at.get()
    }

    pub fn x_of(&self, time_s: f64) -> f32 {
        /// Times far out of view are placed no more than this many widths of the row away.
        const MOST_WIDTHS: f64 = 10.0;
        let share = ((time_s - self.view.start_s) / self.view.length()).clamp(-MOST_WIDTHS, MOST_WIDTHS);
        self.rect.left() + self.rect.width() * share as f32
    }

    pub fn time_at(&self, x: f32) -> f64 {
        self.view.at(f64::from((x - self.rect.left()) / self.rect.width()))
    }

    /// The part of the row that `time` covers, at least one point wide.
    pub fn during(&self, time: Interval) -> Rect {
        let left = self.x_of(time.start_s);
        let right = self.x_of(time.end_s).max(left + 1.0);
        Rect::from_x_y_ranges(left..=right, self.rect.y_range())
    }

    /// The first of `wordings` that fits, in the middle of the part of `rect` that shows.
    pub fn caption(&self, rect: Rect, wordings: &[&str], font: FontId, colour: Colour) {
        let visible = rect.intersect(self.rect);
        if visible.width() <= TOO_NARROW_FOR_WORDS {
            return;
        }
        for &text in wordings {
            let galley = self.painter.layout_no_wrap(text.into(), font.clone(), colour.into());
            if galley.size().x <= visible.width() {
                self.painter.galley(visible.center() - galley.size() / 2.0, galley, colour.into());
                return;
            }
        }
    }

    pub fn left_label(&self, y: f32, text: &str) {
        let at = pos2(self.rect.left() - 5.0, label_y_within(y, self.rect));
        self.gutters.text(at, Align2::RIGHT_CENTER, text, small_font(), self.palette.faint.into());
    }

    /// In the left gutter, at the middle of the row.
    pub fn row_label(&self, text: &str) {
        self.left_label(self.rect.center().y, text);
    }

    /// Words on a patch of background, so that they read over a signal.
    pub fn tag(&self, at: Pos2, anchor: Align2, text: String) -> Rect {
        let padding = vec2(4.0, 1.0);
        let galley = self.painter.layout_no_wrap(text, small_font(), self.palette.ink.into());
        let rect = anchor.anchor_size(at, galley.size() + 2.0 * padding);
        self.painter.rect_filled(rect, 3.0, self.palette.paper.faded(0.85));
        self.painter.galley(rect.min + padding, galley, self.palette.ink.into());
        rect
    }

    /// The parts of `spans` that a reason is about.
    pub fn highlighted(&self, highlight: Highlight, spans: &[Span]) -> Vec<Rect> {
        let in_phase = spans.iter().filter(|span| span.state == highlight.place.phase);
        in_phase.filter_map(|span| span.time.within(highlight.time)).map(|time| self.during(time)).collect()
    }

    /// Tints each state, and outlines those that a reason is about.
    pub fn shade(&self, scene: &Scene, spans: &[Span]) {
        for span in spans {
            self.painter.rect_filled(self.during(span.time), 0.0, self.palette.shade(span.state));
        }
        let Some(highlight) = scene.highlight else { return };
        let colour = self.palette.class(Class::Murmur);
        for rect in self.highlighted(highlight, spans) {
            self.painter.rect(rect, 0.0, colour.faded(0.2), (1.0, colour), StrokeKind::Inside);
        }
    }

    pub fn name_sounds(&self, spans: &[Span]) {
        /// The names are left out when the states are narrower than this on average.
        const LEAST_SPAN_WIDTH: f32 = 8.5;
        const NAMES_HEIGHT: f32 = 16.0;
        if spans.len() as f32 * LEAST_SPAN_WIDTH > self.rect.width() {
            return;
        }
        // The gaps have no names, but are explained at the same height.
        for span in spans {
            self.explain(
                self.during(span.time).with_max_y(self.rect.top() + NAMES_HEIGHT),
                glossary::of_state(span.state),
            );
        }
        for span in spans.iter().filter(|span| matches!(span.state, State::S1 | State::S2)) {
            let at = pos2(self.x_of(span.time.centre()), self.rect.top() + 1.0);
            let colour = self.palette.state(span.state);
            let name = self.painter.text(at, Align2::CENTER_TOP, span.state.name(), theme::bold(11.0), colour.into());
            self.explain(name, glossary::of_state(span.state));
        }
    }

    /// A bare plot that fills the row; the axes are drawn outside it, so that every row's edges line up.
    pub fn plot<'a>(
        &self,
        ui: &mut Ui,
        scene: &Scene,
        row: Row,
        [low, high]: [f64; 2],
        draw: impl FnOnce(&mut PlotUi<'a>) + 'a,
    ) {
        let bounds = PlotBounds::from_min_max([self.view.start_s, low], [self.view.end_s, high]);
        let mut inside = ui.new_child(UiBuilder::new().max_rect(self.rect));
        let bare = plots::fixed(&format!("{row:?} {}", scene.side.index()))
            .show_axes(false)
            .show_grid(false)
            .show_background(false)
            .show_x(false)
            .show_y(false)
            .show_crosshair(false)
            .sense(Sense::hover())
            .width(self.rect.width())
            .height(self.rect.height());
        bare.show(&mut inside, move |plot| {
            plot.set_plot_bounds(bounds);
            draw(plot);
        });
    }
}

/// Keeps a line of text centred on `y` inside `rect`, as far as that is tall enough.
pub fn label_y_within(y: f32, rect: Rect) -> f32 {
    const HALF_LINE: f32 = 5.0;
    y.min(rect.bottom() - HALF_LINE).max(rect.top() + HALF_LINE)
}

pub fn small_font() -> FontId {
    FontId::proportional(theme::SMALL)
}
