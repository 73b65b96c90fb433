//! Where in a sound the user is looking: the time in view, the selection and the cursor.

use super::direction::Direction;
use crate::heart::{Finding, Interval};

const NARROWEST_VIEW_S: f64 = 0.05;
/// An arrow key moves the view by this share of it.
const STEP_SHARE: f64 = 0.25;
/// Something this close to the edge of the view, as a share of it, does not count as in view.
const EDGE_SHARE: f64 = 0.02;
/// Zooming to the selection leaves this share of it on either side.
const SELECTION_MARGIN: f64 = 0.05;

/// A change to what is in view, selected or explained.
#[derive(Clone, Copy)]
pub enum ViewAction {
    Show(Interval),
    /// Around a time, or else around the cursor.
    Zoom {
        factor: f64,
        around_s: Option<f64>,
    },
    ShowSelection,
    Step(Direction),
    Seek(f64),
    /// With a band, if it is dragged on the spectrogram.
    Select(Option<Interval>, Option<[f32; 2]>),
    /// The drag that made the selection has ended.
    Selected,
    Deselect,
    /// Without a segment, the whole recording is explained.
    ExplainSegment(Option<usize>),
    ExplainNextSegment(Direction),
    ExplainFinding(Option<Finding>),
}

impl ViewAction {
    /// Whether playback has to go on from another place.
    pub fn moves_playback(self) -> bool {
        matches!(self, Self::Seek(_) | Self::Selected | Self::Deselect)
    }

    /// Whether a picked mark or region is let go.
    pub fn drops_pick(self) -> bool {
        matches!(self, Self::Deselect | Self::Select(Some(_), _) | Self::Seek(_))
    }
}

/// What the time panels of one sound share.
#[derive(Clone, Copy)]
pub struct Viewport {
    pub view: Interval,
    pub selection: Option<Interval>,
    /// Where the selection was dragged on the spectrogram.
    pub selected_hz: Option<[f32; 2]>,
    pub cursor_s: f64,
}

impl Viewport {
    /// Shows the first `seconds`.
    pub fn of_first(seconds: f64) -> Self {
        Self { view: Interval::new(0.0, seconds), selection: None, selected_hz: None, cursor_s: 0.0 }
    }

    /// For a sound that may have become shorter.
    pub fn fitted_to(mut self, axis_length_s: f64) -> Self {
        self.show(self.view, axis_length_s);
        self.apply(ViewAction::Select(self.selection, self.selected_hz), axis_length_s);
        self.cursor_s = self.cursor_s.min(axis_length_s);
        self
    }

    /// As much of `wanted` as fits a time axis of this length.
    pub fn show(&mut self, wanted: Interval, axis_length_s: f64) {
        let length_s = wanted.length().max(NARROWEST_VIEW_S).min(axis_length_s);
        let start_s = wanted.start_s.min(axis_length_s - length_s).max(0.0);
        self.view = Interval::new(start_s, start_s + length_s);
    }

    /// Scrolls only if `time` is not comfortably in view.
    pub fn reveal(&mut self, time: Interval, axis_length_s: f64) {
        let inner = self.view.part(EDGE_SHARE, 1.0 - EDGE_SHARE);
        if time.start_s < inner.start_s || time.end_s > inner.end_s {
            self.show(self.view.shifted(time.centre() - self.view.centre()), axis_length_s);
        }
    }

    /// Moves the cursor to the playhead. The view turns the page with it, unless the user has scrolled away.
    pub fn follow(&mut self, playhead_s: f64, axis_length_s: f64) {
        if self.view.contains(self.cursor_s) && !self.view.contains(playhead_s) {
            self.show(self.view.shifted(playhead_s - self.view.at(EDGE_SHARE)), axis_length_s);
        }
        self.cursor_s = playhead_s;
    }

    /// What is explained is left to the owner of the sound.
    pub fn apply(&mut self, action: ViewAction, axis_length_s: f64) {
        match action {
            ViewAction::Show(view) => self.show(view, axis_length_s),
            ViewAction::Zoom { factor, around_s } => self.zoom(factor, around_s, axis_length_s),
            ViewAction::ShowSelection => {
                let wanted = self.selection.unwrap_or(self.view);
                self.show(wanted.part(-SELECTION_MARGIN, 1.0 + SELECTION_MARGIN), axis_length_s);
            }
            ViewAction::Step(direction) => {
                self.show(self.view.shifted(STEP_SHARE * direction.sign() * self.view.length()), axis_length_s);
            }
            ViewAction::Seek(time_s) => {
                self.cursor_s = time_s.clamp(0.0, axis_length_s);
                self.select_nothing();
                if !self.view.contains(time_s) {
                    self.reveal(Interval::new(time_s, time_s), axis_length_s);
                }
            }
            ViewAction::Select(time, band_hz) => {
                self.selection = time.and_then(|time| time.within(Interval::new(0.0, axis_length_s)));
                self.selected_hz = band_hz;
            }
            ViewAction::Selected => {
                if let Some(selection) = self.selection {
                    self.cursor_s = selection.start_s;
                }
            }
            ViewAction::Deselect => self.select_nothing(),
            ViewAction::ExplainSegment(_) | ViewAction::ExplainNextSegment(_) | ViewAction::ExplainFinding(_) => {}
        }
    }

    pub fn select_nothing(&mut self) {
        self.selection = None;
        self.selected_hz = None;
    }

    fn zoom(&mut self, factor: f64, around_s: Option<f64>, axis_length_s: f64) {
        let pivot_s = match around_s {
            Some(around_s) => around_s,
            None if self.view.contains(self.cursor_s) => self.cursor_s,
            None => self.view.centre(),
        };
        let length_s = (self.view.length() * factor).max(NARROWEST_VIEW_S).min(axis_length_s);
        let share_before = (pivot_s - self.view.start_s) / self.view.length();
        self.show(Interval::new(0.0, length_s).shifted(pivot_s - share_before * length_s), axis_length_s);
    }
}
