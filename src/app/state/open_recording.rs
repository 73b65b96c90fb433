//! The open recording, and where in it the user is looking.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    direction::Direction,
    notices::sentence,
    opener::{Opener, Unopened},
    reasons::{Altered, Explaining, Hearing},
    viewport::{ViewAction, Viewport},
};
use crate::{
    app::jobs::{Background, Jobs},
    case::{Case, Findings, Signals, Source},
    files::{self, Stamp, stamp},
    heart::{
        Finding, Interval,
        analysis::Segment,
        model::{Model, OperatingPoint},
        phase_band::PhaseBand,
        review::{reasoning::Reasoning, stretch},
    },
    labels::{
        document::{Document, Mark},
        exam::{Particulars, Registry},
        formats,
        project::Project,
        store,
    },
};

const FIRST_VIEW_S: f64 = 6.0;
/// A recording up to this long is shown whole, which is better than cutting off a little of it.
const SHOWN_WHOLE_S: f64 = 1.5 * FIRST_VIEW_S;
/// Of a long stretch that is to be revealed, this much from its start is enough.
const GLIMPSE_S: f64 = 1.0;

/// A second annotation to compare with.
pub struct Reference {
    pub name: String,
    pub document: Document,
    /// What it leaves unmarked then counts too.
    pub is_an_annotators: bool,
}

impl Reference {
    pub fn of_file(labels: &Path, document: Document) -> Self {
        Self { name: files::name_of(labels), document, is_an_annotators: false }
    }

    fn read(labels: &Path, recording: &Path) -> anyhow::Result<Self> {
        Ok(Self::of_file(labels, formats::read(labels, Some(recording))?.document))
    }
}

/// What a recording's findings were made with.
#[derive(PartialEq)]
struct Judged {
    marks: Option<Vec<Mark>>,
    point: OperatingPoint,
}

/// What the recording's jobs report.
enum Event {
    Refreshed(Case, Judged),
    Altered(Altered),
    Checked { has_changed: bool },
}

/// What the rest of the window has to follow.
pub enum Change {
    Refreshed { sounds_different: bool },
    ReadyToPlay(Altered),
    FileChanged,
}

/// The recording on screen.
pub struct OpenRecording {
    /// Views get its findings through `Visible`.
    pub case: Case,
    /// The model that `case` was judged by. The app's own changes a moment before this does.
    model: Arc<Model>,
    /// What names and tables say of the recording.
    pub implied: Particulars,
    pub project: Arc<Project>,
    /// The model's own marks, from the last findings that had them. Undo may go back to them before the findings do.
    pub proposed: Arc<[Mark]>,
    pub reference: Option<Arc<Reference>>,
    /// What was wrong with the label files.
    pub remarks: Vec<String>,
    pub viewport: Viewport,
    pub explaining: Explaining,
    judged: Judged,
    is_refreshing: bool,
    stamp: Option<Stamp>,
    background: Background<Event>,
}

impl OpenRecording {
    /// Slow. `remarks` are those of reading the labels.
    pub fn read(
        path: &Path,
        document: Document,
        mut remarks: Vec<String>,
        opener: &Opener,
        jobs: &Jobs,
    ) -> Result<Self, Unopened> {
        let stamp = stamp(path);
        let case = opener.case(path, &document)?;
        remarks.extend(store::mismatch(&document, &case.source.identity));
        let mut reference = None;
        match store::table_beside(path).map(|table| Reference::read(&table, path)) {
            Some(Ok(beside)) if !beside.document.marks().is_empty() => reference = Some(Arc::new(beside)),
            Some(Err(error)) => remarks.push(sentence(&error)),
            Some(Ok(_)) | None => {}
        }
        let length_s = case.time().end_s;
        Ok(Self {
            model: opener.model.0.clone(),
            implied: Registry::default().implied(path),
            project: Arc::new(Project::of(path)),
            proposed: case.findings.proposed.clone().unwrap_or_default(),
            case,
            reference,
            remarks,
            viewport: Viewport::of_first(if length_s < SHOWN_WHOLE_S { length_s } else { FIRST_VIEW_S }),
            explaining: Explaining::default(),
            judged: Judged { marks: document.marks, point: opener.point },
            is_refreshing: false,
            stamp,
            background: Background::new(jobs),
        })
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.case.source
    }

    pub fn path(&self) -> &PathBuf {
        &self.case.source.path
    }

    pub fn signals(&self) -> &Arc<Signals> {
        &self.case.signals
    }

    pub fn time(&self) -> Interval {
        self.case.time()
    }

    /// The middle of the selection, or else the cursor.
    pub fn focus_s(&self) -> f64 {
        self.viewport.selection.map_or(self.viewport.cursor_s, Interval::centre)
    }

    pub fn is_up_to_date(&self) -> bool {
        !self.is_refreshing
    }

    /// Keeps the view and the reference of an earlier reading of the same file.
    pub fn carry_on_from(&mut self, old: Self) {
        self.viewport.show(old.viewport.view, self.time().end_s);
        if old.reference.is_some() {
            self.reference = old.reference;
        }
    }

    /// Scrolls only if `time` is not comfortably in view.
    pub fn reveal(&mut self, time: Interval) {
        self.viewport.reveal(time, self.time().end_s);
    }

    fn reveal_start_of(&mut self, time: Interval) {
        self.reveal(Interval::new(time.start_s, time.end_s.min(time.start_s + GLIMPSE_S)));
    }

    /// Moves to where the finding was heard, unless the first seconds show it.
    pub fn show_finding(&mut self) {
        let analysis = self.case.analysis();
        let shows_it = |segment: &Segment| match analysis.verdict.deciding() {
            Some(deciding) => segment.verdict.heard().iter().any(|heard| heard.finding == deciding.finding),
            None => segment.verdict.id() == analysis.verdict.id(),
        };
        let in_view = self.viewport.view.select(&analysis.segments, |segment| segment.time);
        if !analysis.segments[in_view].iter().any(shows_it) {
            let start_s = stretch::telling(analysis).start_s;
            self.viewport.show(self.viewport.view.shifted(start_s - self.viewport.view.start_s), self.time().end_s);
            self.viewport.cursor_s = self.viewport.view.start_s;
        }
    }

    /// In a comparison the time axis may be longer than this recording.
    pub fn apply(&mut self, action: ViewAction, axis_length_s: f64) {
        self.viewport.apply(action, axis_length_s);
        match action {
            ViewAction::Deselect => self.explaining.segment = None,
            ViewAction::ExplainSegment(segment) => self.explaining.segment = segment,
            ViewAction::ExplainNextSegment(direction) => self.explain_next_segment(direction),
            ViewAction::ExplainFinding(finding) => self.explain_finding(finding),
            _ => {}
        }
    }

    fn explain_next_segment(&mut self, direction: Direction) {
        let segments = &self.case.analysis().segments;
        let index = match self.explaining.segment {
            Some(index) => direction.step_from(index).unwrap_or(index),
            None => self.viewport.view.select(segments, |segment| segment.time).start,
        };
        if let Some(time) = segments.get(index).map(|segment| segment.time) {
            self.explaining.segment = Some(index);
            self.reveal(time);
        }
    }

    /// Scrolls to the finding's first mark, unless one is in view.
    fn explain_finding(&mut self, finding: Option<Finding>) {
        self.explaining.finding = finding;
        let mut marks = self.case.analysis().events.iter().filter(|event| Some(event.finding) == finding);
        if !marks.clone().any(|event| event.time.overlaps(self.viewport.view))
            && let Some(first) = marks.next()
        {
            self.reveal_start_of(first.time);
        }
    }

    /// Of the chosen segment, or else of the recording. `None` while the first segment is being explained.
    pub fn reasoning(&self) -> Option<Arc<Reasoning>> {
        self.explaining.reasoning(&self.case, &self.model, &self.background.jobs)
    }

    /// Starts to make the sound with only `place` or without it. It is to be played over `time`.
    pub fn alter(&self, hearing: Hearing, place: PhaseBand, time: Interval) {
        let case = self.case.clone();
        let model = self.model.clone();
        let marks = self.judged.marks.clone();
        self.background.spawn(move || {
            Event::Altered(Altered::new(&case, hearing, place, time).judged(&case, marks.as_deref(), &model))
        });
    }

    /// Starts to bring the filtered sound and the findings up to date with the settings and the marks.
    pub fn refresh(&mut self, document: &Document, opener: &Opener) {
        let needs_signals = self.case.signals.listening != opener.listening;
        let needs_findings = self.judged.marks != document.marks || self.judged.point != opener.point;
        if self.is_refreshing || !(needs_signals || needs_findings) {
            return;
        }
        self.is_refreshing = true;
        let mut case = self.case.clone();
        let judged = Judged { marks: document.marks.clone(), point: opener.point };
        let listening = opener.listening;
        let model = self.model.clone();
        self.background.spawn(move || {
            if needs_signals {
                case.signals = Arc::new(Signals::new(&case.source.raw, listening));
            }
            if needs_findings {
                case.findings = Arc::new(Findings::of(&case.source, judged.marks.as_deref(), &model, judged.point));
            }
            Event::Refreshed(case, judged)
        });
    }

    /// Starts to look whether another program has changed the file.
    pub fn check_file(&self) {
        let path = self.path().clone();
        let known = self.stamp;
        self.background.spawn(move || Event::Checked { has_changed: stamp(&path) != known });
    }

    /// Takes in what its jobs have done, up to the next thing that others must follow.
    pub fn next_change(&mut self) -> Option<Change> {
        loop {
            match self.background.next_event()? {
                Event::Refreshed(case, judged) => {
                    let sounds_different = !Arc::ptr_eq(&case.signals, &self.case.signals);
                    if let Some(proposed) = &case.findings.proposed {
                        self.proposed = proposed.clone();
                    }
                    self.case = case;
                    self.judged = judged;
                    self.is_refreshing = false;
                    return Some(Change::Refreshed { sounds_different });
                }
                Event::Altered(altered) if altered.is_of(&self.case) => {
                    self.explaining.remember(&altered);
                    self.viewport.cursor_s = altered.time.start_s;
                    self.reveal_start_of(altered.time);
                    return Some(Change::ReadyToPlay(altered));
                }
                Event::Checked { has_changed: true } => return Some(Change::FileChanged),
                Event::Altered(_) | Event::Checked { has_changed: false } => {}
            }
        }
    }
}
