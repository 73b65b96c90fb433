//! The mouse in the time panels: zooming, panning, clicking, selecting and dragging labels.

use eframe::egui::{CursorIcon, Id, PointerButton, Pos2, Response, Role, Sense, Ui, Vec2, WidgetInfo};

use super::{Canvas, Row, Scene, spectrogram};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        state::{
            annotation::{Picked, time_of},
            editor::Edit,
            viewport::ViewAction,
        },
    },
    heart::Interval,
    labels::edit::Grip,
};

/// How close to an edge the pointer grips it.
const REACH: f32 = 5.0;
/// In its tier, a label narrower than this is all for moving: its edges are gripped from outside, or on the waveform.
const NARROW_LABEL_WIDTH: f32 = 24.0;
/// A selection on the spectrogram that is taller than this also selects a band.
const LEAST_BAND_HEIGHT: f32 = 8.0;
/// The logarithm of the zoom for each point scrolled.
const ZOOM_PER_POINT: f32 = 0.004;

/// What a drag with the primary button is doing.
#[derive(Clone, Copy)]
enum Drag {
    Select {
        from_s: f64,
        from_y: f32,
    },
    Label {
        grip: Grip,
        /// From the pointer to the part gripped.
        offset_s: f64,
        from_s: f64,
        /// On a signal: the drag only happened to start at an edge if it goes beyond these, and is a selection.
        limits: Option<Interval>,
    },
}

/// A part of a label that is under the pointer.
#[derive(Clone, Copy)]
struct Hit {
    label: Picked,
    grip: Grip,
    /// Of the whole label.
    time: Interval,
}

/// One row with what the mouse did to it in this frame.
struct Gestures<'a> {
    response: &'a Response,
    canvas: &'a Canvas,
    scene: &'a Scene<'a>,
    row: Row,
}

/// Makes the row a widget. With a viewport, it answers to the mouse.
pub fn interact(app: &App, ui: &Ui, out: &mut Actions, canvas: &Canvas, scene: &Scene, row: Row) -> Response {
    let id = Id::unique(("timeline", scene.side.index(), row as usize));
    let response = ui.interact(canvas.rect, id, Sense::CLICK | Sense::DRAG);
    let of_which = if scene.is_second() { " of B" } else { "" };
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{row:?} panel{of_which}")));
    if let Some(viewport) = scene.viewport {
        let gestures = Gestures { response: &response, canvas, scene, row };
        gestures.scroll(ui, viewport.view, out);
        gestures.pan(viewport.view, out);
        if row != Row::Overview {
            gestures.click(out);
            gestures.set_cursor_icon(ui);
            gestures.start_drag(ui, out);
            gestures.continue_drag(app, ui, out);
        }
    }
    response
}

impl Gestures<'_> {
    /// Scrolling sideways pans; scrolling up and down, or pinching, zooms.
    fn scroll(&self, ui: &Ui, view: Interval, out: &mut Actions) {
        let Some(at) = self.response.hover_pos() else { return };
        let scroll = ui.input(|input| input.smooth_scroll_delta);
        let pinch = ui.input(|input| input.zoom_delta());
        let factor = (-ZOOM_PER_POINT * scroll.y).exp() / pinch;
        if scroll.x.abs() > scroll.y.abs() {
            out.push(self.pan_by(view, scroll.x));
        } else if factor != 1.0 {
            let around_s = (self.row != Row::Overview).then(|| self.canvas.time_at(at.x));
            out.push(Action::View(ViewAction::Zoom { factor: factor.into(), around_s }));
        }
    }

    /// A press on the overview centres the view there. Elsewhere, any button but the primary drags the view.
    fn pan(&self, view: Interval, out: &mut Actions) {
        let Some(at) = self.response.interact_pointer_pos() else { return };
        if self.row == Row::Overview {
            let centred = view.shifted(self.canvas.time_at(at.x) - view.centre());
            out.push(Action::View(ViewAction::Show(centred)));
        } else if self.response.dragged() && !self.response.dragged_by(PointerButton::Primary) {
            out.push(self.pan_by(view, self.response.drag_delta().x));
        }
    }

    fn pan_by(&self, view: Interval, points: f32) -> Action {
        let shift_s = -f64::from(points / self.canvas.rect.width()) * view.length();
        Action::View(ViewAction::Show(view.shifted(shift_s)))
    }

    fn click(&self, out: &mut Actions) {
        if !self.response.clicked() {
            return;
        }
        let Some(at) = self.response.interact_pointer_pos() else { return };
        let time_s = self.canvas.time_at(at.x);
        if self.row == Row::Segments {
            out.push(Action::View(ViewAction::ExplainSegment(self.segment_to_explain(time_s))));
        } else if self.response.double_clicked()
            && let Some(beat) = self.beat_at(time_s)
        {
            out.push(Action::View(ViewAction::Select(Some(beat), None)));
            out.push(Action::View(ViewAction::Selected));
        } else if let Some(hit) = self.label_at(at) {
            out.push(Action::Edit(Edit::Pick(hit.label)));
        } else {
            out.push(Action::View(ViewAction::Seek(time_s)));
        }
    }

    fn segment_to_explain(&self, time_s: f64) -> Option<usize> {
        if self.scene.is_second() {
            return None;
        }
        self.scene.analysis?.segment_at(time_s)
    }

    fn beat_at(&self, time_s: f64) -> Option<Interval> {
        self.scene.analysis?.beats.iter().map(|beat| beat.time()).find(|time| time.contains(time_s))
    }

    fn set_cursor_icon(&self, ui: &Ui) {
        let icon = match self.response.hover_pos().and_then(|at| self.draggable_at(at)) {
            Some(hit) if hit.grip == Grip::Whole => CursorIcon::Grab,
            Some(_) => CursorIcon::ResizeHorizontal,
            None if self.response.hovered() && self.row == Row::Segments => CursorIcon::PointingHand,
            None => return,
        };
        ui.ctx().set_cursor_icon(icon);
    }

    fn start_drag(&self, ui: &Ui, out: &mut Actions) {
        if !self.response.drag_started_by(PointerButton::Primary) {
            return;
        }
        let Some(from) = ui.input(|input| input.pointer.press_origin()) else { return };
        let from_s = self.canvas.time_at(from.x);
        let drag = match self.draggable_at(from) {
            Some(Hit { label, grip, time }) => {
                out.push(Action::Edit(Edit::EndGesture));
                out.push(Action::Edit(Edit::Pick(label)));
                Drag::Label { grip, offset_s: time_of(grip, time) - from_s, from_s, limits: self.limits_of(grip, time) }
            }
            None => Drag::Select { from_s, from_y: from.y },
        };
        ui.data_mut(|data| data.insert_temp(self.response.id, drag));
    }

    fn continue_drag(&self, app: &App, ui: &Ui, out: &mut Actions) {
        let response = self.response;
        let Some(mut drag) = ui.data(|data| data.get_temp::<Drag>(response.id)) else { return };
        let Some(at) = response.interact_pointer_pos() else { return };
        let time_s = self.canvas.time_at(at.x);
        if let Drag::Label { from_s, limits: Some(limits), .. } = drag
            && self.is_beyond(limits, at.x)
        {
            out.push(Action::Edit(Edit::CancelDrag));
            drag = Drag::Select { from_s, from_y: at.y };
            ui.data_mut(|data| data.insert_temp(response.id, drag));
        }
        let has_started = response.drag_started_by(PointerButton::Primary);
        let has_moved = response.dragged_by(PointerButton::Primary) && response.drag_delta() != Vec2::ZERO;
        let has_ended = response.drag_stopped_by(PointerButton::Primary);
        if has_started || has_moved || has_ended {
            out.push(match drag {
                Drag::Label { grip, offset_s, .. } => Action::Edit(Edit::Drag(grip, time_s + offset_s)),
                Drag::Select { from_s, from_y } => {
                    let band_hz = self.band_between(app, from_y, at.y);
                    Action::View(ViewAction::Select(Some(Interval::between(from_s, time_s)), band_hz))
                }
            });
        }
        if has_ended {
            out.push(match drag {
                Drag::Label { .. } => Action::Edit(Edit::EndGesture),
                Drag::Select { .. } => Action::View(ViewAction::Selected),
            });
        }
    }

    /// An edge of a mark has room from its other edge to the next mark.
    fn limits_of(&self, grip: Grip, time: Interval) -> Option<Interval> {
        if self.row.is_tier() {
            return None;
        }
        let mut others = self.scene.marks?.iter().filter(|mark| !mark.kind.is_gap()).map(|mark| mark.time);
        let view = self.canvas.view;
        match grip {
            Grip::Start => {
                let previous = others.rfind(|other| other.start_s < time.start_s);
                Some(Interval::new(previous.map_or(view.start_s - view.length(), |other| other.end_s), time.end_s))
            }
            Grip::End => {
                let next = others.find(|other| other.end_s > time.end_s);
                Some(Interval::new(time.start_s, next.map_or(view.end_s + view.length(), |other| other.start_s)))
            }
            Grip::Whole => None,
        }
    }

    fn is_beyond(&self, limits: Interval, x: f32) -> bool {
        x < self.canvas.x_of(limits.start_s) - REACH || x > self.canvas.x_of(limits.end_s) + REACH
    }

    fn band_between(&self, app: &App, from_y: f32, to_y: f32) -> Option<[f32; 2]> {
        let hz_at = |y: f32| spectrogram::hz_at(self.canvas, &app.settings.spectrogram, y);
        let selects_band = self.row == Row::Spectrogram && (from_y - to_y).abs() > LEAST_BAND_HEIGHT;
        selects_band.then(|| [hz_at(from_y.max(to_y)), hz_at(from_y.min(to_y))])
    }

    /// Only the tiers let a label be dragged whole.
    fn draggable_at(&self, at: Pos2) -> Option<Hit> {
        self.label_at(at).filter(|hit| hit.grip != Grip::Whole || self.row.is_tier())
    }

    /// The nearest part of a label, if one is within reach.
    fn label_at(&self, at: Pos2) -> Option<Hit> {
        let mut within_reach = Vec::new();
        for (label, time) in self.labels_near(at.x) {
            for grip in [Grip::Whole, Grip::Start, Grip::End] {
                let distance = self.distance_to(time, grip, at.x);
                if distance <= REACH {
                    within_reach.push((distance, Hit { label, grip, time }));
                }
            }
        }
        within_reach.into_iter().min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, hit)| hit)
    }

    /// The labels of this row that might be within reach of `x`.
    fn labels_near(&self, x: f32) -> Vec<(Picked, Interval)> {
        let Some(marks) = self.scene.marks else { return Vec::new() };
        match self.row {
            Row::Regions => {
                let regions = self.scene.regions.iter().enumerate();
                regions.map(|(index, region)| (Picked::Region(index), region.time)).collect()
            }
            Row::Marks | Row::Waveform | Row::Envelope => {
                let near = Interval::new(self.canvas.time_at(x - REACH), self.canvas.time_at(x + REACH));
                marks[near.select(marks, |mark| mark.time)]
                    .iter()
                    .filter(|mark| !mark.kind.is_gap())
                    .map(|mark| (Picked::Mark(mark.time.centre()), mark.time))
                    .collect()
            }
            Row::Overview
            | Row::Segments
            | Row::Reference
            | Row::SecondChannel
            | Row::Envelopes
            | Row::Probabilities
            | Row::Spectrogram => Vec::new(),
        }
    }

    /// How far `x` counts as being from one part of a label. The inside yields to an edge, unless the label is narrow.
    fn distance_to(&self, time: Interval, grip: Grip, x: f32) -> f32 {
        let left = self.canvas.x_of(time.start_s);
        let right = self.canvas.x_of(time.end_s);
        let is_inside = (left..=right).contains(&x) || (time.length() == 0.0 && (x - left).abs() < REACH);
        match grip {
            Grip::Start => (x - left).abs(),
            Grip::End => (x - right).abs(),
            Grip::Whole if !is_inside => f32::MAX,
            Grip::Whole if self.row.is_tier() && right - left < NARROW_LABEL_WIDTH => 0.0,
            Grip::Whole => REACH,
        }
    }
}
