//! Editing the open recording's labels.

use std::path::Path;

use super::{
    annotation::{Aids, Annotating, Annotation, Picked, Resegmented, time_of},
    direction::Direction,
    notices::Notices,
    open_labels::RecordingLabels,
    open_recording::OpenRecording,
    player::{Player, Track},
    tool::Tool,
    viewport::ViewAction,
};
use crate::{
    case::ENVELOPE_RATE,
    files,
    heart::{Interval, State},
    labels::{
        details::Detail,
        document::{Document, Kind, Mark, MurmurDescription, Origin, Region, Signature, Status},
        edit::{self, Grip, SOUND_S},
        formats::Import,
        project::Project,
        resegment::resegment,
        snap, status, store,
    },
    text,
};

const NUDGE_S: f64 = 0.005;
/// A person taps this long after the sound that they mean.
const REACTION_S: f64 = 0.06;
/// How far from a tap its sound is looked for. A tap is less exact than the cursor.
const TAP_REACH_S: f64 = 0.11;
const CURSOR_REACH_S: f64 = 0.05;
/// The gesture's name.
const DRAG: &str = "drag";

/// What a view can ask of the editor, beside using a tool.
pub enum Edit {
    Pick(Picked),
    /// Takes part of what is picked to a time.
    Drag(Grip, f64),
    CancelDrag,
    EndGesture,
    Detail(Detail),
    Rate(Option<f32>),
    TextFieldFocused,
}

/// The open recording with its labels, borrowed for a change.
pub struct Editor<'a> {
    pub recording: &'a mut OpenRecording,
    pub labels: &'a mut RecordingLabels,
    pub annotating: &'a mut Annotating,
    pub aids: Option<Aids>,
    pub project: &'a Project,
    /// For labels that have a name.
    pub signature: Option<Signature>,
    pub player: &'a Player,
    pub notices: &'a mut Notices,
    /// Whether marks move to the edges of sounds.
    pub snaps: bool,
    /// Set when playback has to go on from another place.
    pub moves_playback: bool,
}

impl Editor<'_> {
    fn annotation(&self) -> Annotation<'_> {
        Annotation {
            recording: self.recording,
            document: self.labels.document(),
            picked: self.annotating.picked,
            aids: self.aids.clone(),
        }
    }

    /// Changes in one `gesture` make one undo step.
    pub fn change(&mut self, gesture: Option<&'static str>, change: impl FnOnce(&mut Document)) {
        self.labels.change(gesture, &self.recording.source().identity, self.signature.as_ref(), change);
    }

    /// The model's marks become the document's only once one of them is changed.
    fn change_marks(&mut self, gesture: Option<&'static str>, change: impl FnOnce(&mut Vec<Mark>)) {
        let before = self.annotation().marks().into_owned();
        let mut marks = before.clone();
        change(&mut marks);
        if marks != before {
            self.change(gesture, |document| document.marks = Some(marks));
        }
    }

    fn change_view(&mut self, action: ViewAction) {
        if action.drops_pick() {
            self.annotating.picked = None;
        }
        self.moves_playback |= action.moves_playback();
        self.recording.apply(action, self.recording.time().end_s);
    }

    pub fn apply(&mut self, edit: Edit) {
        match edit {
            Edit::Pick(picked) => self.pick(picked),
            Edit::Drag(grip, mut time_s) => {
                if self.snaps && grip != Grip::Whole {
                    time_s = snap::edge_near(self.recording.signals().envelope.samples(), ENVELOPE_RATE, time_s);
                }
                self.drag(grip, time_s, Some(DRAG));
            }
            Edit::CancelDrag => self.labels.cancel(DRAG),
            Edit::EndGesture => self.labels.end_gesture(),
            Edit::Detail(detail) => self.set(detail),
            Edit::Rate(bpm) => self.annotating.bpm = bpm,
            Edit::TextFieldFocused => self.annotating.wants_text = false,
        }
    }

    pub fn set(&mut self, detail: Detail) {
        self.change(detail.gesture(), |document| detail.apply_to(document));
    }

    /// After the last word comes none.
    pub fn describe_murmur(&mut self, phase: State, field: usize) {
        let document = self.labels.document();
        let murmur = if phase == State::Systole { &document.systolic_murmur } else { &document.diastolic_murmur };
        let words = MurmurDescription::choices(phase)[field];
        let next = words.iter().position(|word| word == murmur.fields()[field]).map_or(0, |current| current + 1);
        let word = words.get(next).copied().unwrap_or_default();
        let shown = if word.is_empty() { "not given" } else { word };
        self.notices.status = format!("Murmur {} in {}: {shown}.", MurmurDescription::FIELDS[field], phase.name());
        self.set(Detail::MurmurWord { phase, field, word: word.into() });
    }

    pub fn set_status(&mut self, new_status: Status) {
        let proposed = self.aids.as_ref().map(|aids| aids.proposed.clone());
        self.change(None, |document| status::set(document, new_status, proposed.as_deref()));
    }

    /// The cursor goes to it, unless that is the playhead.
    fn pick(&mut self, picked: Picked) {
        self.recording.viewport.select_nothing();
        self.annotating.picked = Some(picked);
        if !self.player.is_playing()
            && let Some(time) = self.annotation().picked_time()
        {
            self.recording.viewport.cursor_s = time.start_s;
        }
    }

    fn drag(&mut self, grip: Grip, time_s: f64, gesture: Option<&'static str>) {
        let whole = self.recording.time();
        if let Some((index, mark)) = self.annotation().picked_mark() {
            let mut time = mark.time;
            self.change_marks(gesture, |marks| time = edit::drag(marks, index, grip, time_s, whole.end_s));
            self.annotating.picked = Some(Picked::Mark(time.centre()));
        } else if let Some((index, region)) = self.annotation().picked_region() {
            let time = edit::dragged(region.time, grip, time_s, whole);
            let moved = Region { time, origin: Origin::Person, ..region.clone() };
            self.change(gesture, |document| document.regions[index] = moved);
        }
    }

    /// Picks the next sound, or moves the view on if there is none.
    pub fn pick_neighbour(&mut self, direction: Direction) {
        let annotation = self.annotation();
        let from_s = annotation.picked_time().map_or(self.recording.viewport.cursor_s, Interval::centre);
        let sounds: Vec<Interval> =
            annotation.marks().iter().filter(|mark| !mark.kind.is_gap()).map(|mark| mark.time).collect();
        let centres: Vec<f64> = sounds.iter().map(|time| time.centre()).collect();
        let Some(index) = direction.nearest(&centres, from_s) else {
            return self.change_view(ViewAction::Step(direction));
        };
        self.pick(Picked::Mark(centres[index]));
        if !self.player.is_playing() {
            self.recording.reveal(sounds[index]);
        }
    }

    pub fn use_tool(&mut self, tool: Tool) {
        let target = self.annotation().target().unwrap_or_default();
        match tool {
            Tool::Place(kind) => self.place(kind),
            Tool::Region(name) => {
                self.add_region(name.and_then(|index| self.project.regions.get(index)).map(|label| label.name.as_str()))
            }
            Tool::Nudge(grip, direction) => {
                let picked = self.annotation().picked_time().unwrap_or_default();
                self.drag(grip, time_of(grip, picked) + NUDGE_S * direction.sign(), None);
            }
            Tool::Swap => self.change_marks(None, |marks| edit::swap(marks, target)),
            Tool::Confirm => {
                self.change_marks(None, |marks| edit::confirm(marks, target));
                if self.annotation().picked_mark().is_some() {
                    self.pick_neighbour(Direction::Forward);
                }
            }
            Tool::Delete => self.delete(target),
            Tool::Resegment => self.start_resegmenting(),
            Tool::LeastCertain => self.visit_next_doubt(),
            Tool::Disagreement(direction) => self.visit_disagreement(direction),
            Tool::AdoptReference => {
                let marks = self.annotation().reference().map(|reference| edit::completed(reference.document.marks()));
                self.change(None, |document| document.marks = marks);
            }
        }
    }

    /// The picked region, or else the marks in `target`.
    fn delete(&mut self, target: Interval) {
        let Some((index, _)) = self.annotation().picked_region() else {
            return self.change_marks(None, |marks| edit::delete(marks, target));
        };
        self.change(None, |document| {
            document.regions.remove(index);
        });
        self.annotating.picked = None;
    }

    /// While playing, a tap; otherwise fills the selection, relabels the picked mark, or adds a sound at the cursor.
    fn place(&mut self, kind: Kind) {
        if kind.is_sound()
            && let Some(playhead_s) = self.player.position_s(Track::Recording)
        {
            let meant_s = playhead_s - REACTION_S * self.player.speed();
            self.place_at(self.sound_around(meant_s, TAP_REACH_S), kind);
            return;
        }
        let time = match (self.recording.viewport.selection, self.annotation().picked_mark()) {
            (Some(selection), _) => selection,
            (None, Some((_, mark))) => return self.change_marks(None, |marks| edit::relabel(marks, mark.time, kind)),
            (None, None) => self.sound_around(self.recording.viewport.cursor_s, CURSOR_REACH_S),
        };
        if let Some(placed) = self.place_at(time, kind) {
            self.pick(Picked::Mark(placed.centre()));
        }
    }

    /// Gives the part of `time` that lies in the recording.
    fn place_at(&mut self, time: Interval, kind: Kind) -> Option<Interval> {
        let time = time.within(self.recording.time())?;
        self.change_marks(None, |marks| edit::place(marks, Mark { time, kind, origin: Origin::Person }));
        Some(time)
    }

    /// The sound within `reach_s` if marks snap, or else a sound's usual length.
    fn sound_around(&self, at_s: f64, reach_s: f64) -> Interval {
        let envelope = self.recording.signals().envelope.samples();
        if self.snaps
            && let Some(sound) = snap::sound_near(envelope, ENVELOPE_RATE, at_s, reach_s)
        {
            return sound;
        }
        Interval::new(at_s, at_s).widened(SOUND_S / 2.0)
    }

    fn add_region(&mut self, name: Option<&str>) {
        let cursor_s = self.recording.viewport.cursor_s;
        let time = self.annotation().target().unwrap_or(Interval::new(cursor_s, cursor_s));
        let region = Region {
            time,
            text: name.unwrap_or_default().into(),
            band_hz: self.recording.viewport.selected_hz.map(|band| band.map(|hz| hz.round().into())),
            origin: Origin::Person,
        };
        let index = self.labels.document().regions.partition_point(|other| other.time.start_s <= time.start_s);
        self.change(None, |document| document.regions.insert(index, region));
        self.pick(Picked::Region(index));
        self.annotating.wants_text = name.is_none();
    }

    fn start_resegmenting(&self) {
        let source = self.recording.source().clone();
        let before = self.annotation().marks().into_owned();
        let bpm = self.annotating.bpm;
        self.annotating.resegmenting.spawn(move || {
            let fresh = resegment(source.trace.as_ref()?, &before, bpm);
            Some(Resegmented { before, fresh })
        });
    }

    /// Edits made meanwhile win.
    pub fn finish_resegmenting(&mut self, Resegmented { before, fresh }: Resegmented) {
        if *self.annotation().marks() != before {
            return;
        }
        let pinned = fresh.iter().filter(|mark| mark.kind.is_sound() && mark.origin.is_pinned()).count();
        self.notices.status = format!("Re-segmented around {}.", text::count(pinned, "pinned sound"));
        self.change_marks(None, |marks| *marks = fresh);
    }

    fn visit(&mut self, time: Interval) {
        self.change_view(ViewAction::Select(Some(time), None));
        self.change_view(ViewAction::Selected);
        self.recording.reveal(time);
    }

    /// Each use goes to the next least certain beat.
    fn visit_next_doubt(&mut self) {
        let Some(Aids { case, .. }) = self.aids.clone() else { return };
        let mut beats: Vec<_> = case.analysis().beats.iter().collect();
        if beats.is_empty() {
            return;
        }
        beats.sort_by(|a, b| a.confidence.total_cmp(&b.confidence));
        // Beats that were corrected have left the head of the order.
        let corrected =
            self.annotation().marks().iter().filter(|mark| mark.kind == Kind::S1 && mark.origin.is_pinned()).count();
        let beat = beats[self.annotating.doubts_visited.saturating_sub(corrected) % beats.len()];
        self.annotating.doubts_visited = self.annotating.doubts_visited.max(corrected) + 1;
        self.visit(beat.time());
        self.notices.status = format!("The model is {:.0} % sure of this beat's marks.", 100.0 * beat.confidence);
    }

    fn visit_disagreement(&mut self, direction: Direction) {
        let annotation = self.annotation();
        let Some(comparison) = annotation.comparison() else { return };
        let from_s = annotation.target().map_or(self.recording.viewport.cursor_s, Interval::centre);
        let centres: Vec<f64> = comparison.disagreements.iter().map(|span| span.time.centre()).collect();
        let Some(index) = direction.nearest(&centres, from_s) else {
            self.notices.status = "No more disagreements in this direction.".into();
            return;
        };
        self.visit(comparison.disagreements[index].time);
        self.notices.status = format!("Disagreement {} of {}.", index + 1, centres.len());
    }

    /// The file's marks replace the recording's, its regions are added, and its details fill in what is empty.
    pub fn import(&mut self, file: &Path, Import { document: theirs, notes }: Import) {
        let marks = text::count(theirs.marks().len(), "mark");
        let regions = text::count(theirs.regions.len(), "region");
        self.notices.status = format!("Imported {marks} and {regions} from {}.", files::name_of(file));
        if !theirs.marks().is_empty() {
            self.notices.status += " They replace the marks that were there; Undo brings those back.";
        }
        for warning in notes.into_iter().chain(store::mismatch(&theirs, &self.recording.source().identity)) {
            self.notices.warn(warning);
        }
        self.change(None, |own| own.take_in(theirs));
    }
}
