//! Everything that a person can say about one recording. This is also the stored form.

use serde::{Deserialize, Serialize};

use super::{exam_record::ExamRecord, gaps, posture::Posture};
pub use super::{
    mark::{Kind, Mark, Origin, Region},
    site::Site,
};
use crate::{
    audio::numbers::Sampling,
    heart::{Class, Interval, Span, State},
    reading::Reading,
    text::{self, DecimalMark},
};

/// The class whose own id `name` is, in any spelling of case and spaces.
pub fn class_called(name: &str) -> Option<Class> {
    Class::ALL.into_iter().find(|class| text::key(class.id()) == text::key(name))
}

/// CirCor's descriptors, each empty if not given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MurmurDescription {
    pub timing: String,
    pub shape: String,
    pub pitch: String,
    pub quality: String,
    pub grade: String,
}

impl MurmurDescription {
    pub const FIELDS: [&str; 5] = ["timing", "shape", "pitch", "quality", "grade"];

    pub fn fields(&self) -> [&String; 5] {
        [&self.timing, &self.shape, &self.pitch, &self.quality, &self.grade]
    }

    pub fn fields_mut(&mut self) -> [&mut String; 5] {
        [&mut self.timing, &mut self.shape, &mut self.pitch, &mut self.quality, &mut self.grade]
    }

    /// The values that CirCor uses for each field.
    pub fn choices(phase: State) -> [&'static [&'static str]; 5] {
        let (timings, grades): (&[&str], &[&str]) = match phase {
            State::Diastole => (&["Early-diastolic", "Mid-diastolic", "Holodiastolic"], &["I/IV", "II/IV", "III/IV"]),
            _ => (&["Early-systolic", "Mid-systolic", "Late-systolic", "Holosystolic"], &["I/VI", "II/VI", "III/VI"]),
        };
        [
            timings,
            &["Crescendo", "Decrescendo", "Diamond", "Plateau"],
            &["Low", "Medium", "High"],
            &["Blowing", "Harsh", "Musical"],
            grades,
        ]
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// How far the annotation of a recording has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    #[default]
    New,
    InProgress,
    Done,
    /// Wants a second look.
    Flagged,
}

impl Status {
    pub const ALL: [Self; 4] = [Self::New, Self::InProgress, Self::Done, Self::Flagged];

    pub fn id(self) -> &'static str {
        match self {
            Self::New => "new",
            Self::InProgress => "in_progress",
            Self::Done => "done",
            Self::Flagged => "flagged",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::New => "New",
            Self::InProgress => "In progress",
            Self::Done => "Done",
            Self::Flagged => "Flagged",
        }
    }
}

/// A reviewer's decision, with the model's class as it stood then.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Decision {
    #[serde(rename = "finding")]
    pub class: Class,
    #[serde(rename = "model_finding")]
    pub model_class: Class,
    pub model: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub reviewer: String,
}

/// Who last changed the labels, and how.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Signature {
    pub name: String,
    /// As in RFC 3339, with the local offset.
    pub time: String,
    /// Whether every change was made without sight of the model or of another's labels.
    #[serde(rename = "blind")]
    pub was_blind: bool,
}

impl Signature {
    pub fn now(name: &str, was_blind: bool) -> Self {
        Self {
            name: name.trim().into(),
            time: jiff::Zoned::now().strftime("%Y-%m-%dT%H:%M:%S%:z").to_string(),
            was_blind,
        }
    }
}

/// Tells whether a recording is still the one that was labelled.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AudioIdentity {
    pub duration_s: f64,
    /// CRC-32 of the file; empty if only the duration is known.
    pub checksum: String,
}

/// The labels of one recording.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Document {
    pub audio: Option<AudioIdentity>,
    /// The channel that a person chose, counted from 1.
    pub channel: Option<usize>,
    /// For a file that does not state its sample rate. Every time in the document rests on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sampling: Option<Sampling>,
    /// For a table of samples that can be read in two ways.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal_mark: Option<DecimalMark>,
    pub status: Status,
    /// With `labels`, the gravest of their meanings.
    pub label: Option<Class>,
    /// A project's, in order of name. Empty where `label` says it all.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub annotator: Option<Signature>,
    /// Recordings with the same patient form an exam.
    pub patient: String,
    pub site: Option<Site>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub posture: Option<Posture>,
    /// The date of the recording, as it was typed.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub recorded_on: String,
    #[serde(skip_serializing_if = "MurmurDescription::is_empty")]
    pub systolic_murmur: MurmurDescription,
    #[serde(skip_serializing_if = "MurmurDescription::is_empty")]
    pub diastolic_murmur: MurmurDescription,
    pub note: String,
    pub decision: Option<Decision>,
    pub reviewer_note: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exam: Option<ExamRecord>,
    /// `None` until a person touches the marks or calls the recording done: the model's own then stand in, and are not stored.
    pub marks: Option<Vec<Mark>>,
    pub regions: Vec<Region>,
}

impl Document {
    pub fn marks(&self) -> &[Mark] {
        self.marks.as_deref().unwrap_or_default()
    }

    /// Leaves out the model's marks unless a person has called the recording done: a model must not be its own reference.
    /// Systole and diastole are filled in first, so that none reaches across a sound that is left out.
    pub fn checked_marks(&self) -> Vec<Mark> {
        let marks = gaps::completed(self.marks());
        let is_checked = |mark: &Mark| mark.origin != Origin::Model || self.status == Status::Done;
        let is_checked_sound = |at: usize| marks.get(at).is_some_and(|mark| mark.kind.is_sound() && is_checked(mark));
        let mut checked = Vec::new();
        for (at, mark) in marks.iter().enumerate() {
            let is_between_checked_sounds = at > 0 && is_checked_sound(at - 1) && is_checked_sound(at + 1);
            if is_checked(mark) || (mark.kind.is_gap() && is_between_checked_sounds) {
                checked.push(*mark);
            }
        }
        checked
    }

    pub fn checked_states(&self) -> Vec<Span> {
        self.checked_marks().iter().filter_map(Mark::span).collect()
    }

    /// Counts from 0.
    pub fn channel_index(&self) -> Option<usize> {
        self.channel?.checked_sub(1)
    }

    pub fn has_unchecked_marks(&self) -> bool {
        self.status != Status::Done && self.marks().iter().any(|mark| mark.origin == Origin::Model)
    }

    pub fn reading(&self) -> Reading {
        Reading { channel: self.channel_index(), sampling: self.sampling, decimal: self.decimal_mark }
    }

    /// A corrected rate stretches the sound, and the labels move with it. The model's unchecked marks go: it
    /// placed them in a sound of the wrong speed.
    pub fn set_sampling(&mut self, sampling: Sampling) {
        let Some(old) = self.sampling.replace(sampling) else { return };
        if old != sampling && self.has_unchecked_marks() {
            let mut marks = self.marks.take().unwrap_or_default();
            marks.retain(|mark| mark.origin != Origin::Model);
            self.marks = if marks.is_empty() { None } else { Some(marks) };
        }
        let stretch = old.rate_hz / sampling.rate_hz;
        let stretched = |time: Interval| Interval::new(time.start_s * stretch, time.end_s * stretch);
        for mark in self.marks.iter_mut().flatten() {
            mark.time = stretched(mark.time);
        }
        for region in &mut self.regions {
            region.time = stretched(region.time);
            region.band_hz = region.band_hz.map(|band| band.map(|edge_hz| edge_hz / stretch));
        }
        if let Some(audio) = &mut self.audio {
            audio.duration_s *= stretch;
        }
    }

    /// Only what is said of the recording as a whole.
    pub fn details(&self) -> Self {
        Self { audio: None, sampling: None, decimal_mark: None, marks: None, regions: Vec::new(), ..self.clone() }
    }

    pub fn has_details(&self) -> bool {
        self.details() != Self::default()
    }

    /// Fills what is not yet said of the recording as a whole from `other`.
    pub fn with_details_from(self, other: Self) -> Self {
        fn either<T: Default + PartialEq>(own: T, other: T) -> T {
            if own == T::default() { other } else { own }
        }
        let (label, labels) =
            if self.label_names().is_empty() { (other.label, other.labels) } else { (self.label, self.labels) };
        Self {
            label,
            labels,
            site: self.site.or(other.site),
            posture: self.posture.or(other.posture),
            recorded_on: either(self.recorded_on, other.recorded_on),
            exam: self.exam.or(other.exam),
            decision: self.decision.or(other.decision),
            patient: either(self.patient, other.patient),
            systolic_murmur: either(self.systolic_murmur, other.systolic_murmur),
            diastolic_murmur: either(self.diastolic_murmur, other.diastolic_murmur),
            note: either(self.note, other.note),
            reviewer_note: either(self.reviewer_note, other.reviewer_note),
            ..self
        }
    }

    /// Takes in imported labels. Their marks, if they have any, replace these, and their regions are added.
    pub fn take_in(&mut self, imported: Self) {
        if !imported.marks().is_empty() {
            self.marks = Some(gaps::completed(imported.marks()));
        }
        let new: Vec<Region> =
            imported.regions.iter().filter(|region| !self.regions.contains(region)).cloned().collect();
        self.regions.extend(new);
        self.regions.sort_by(|a, b| a.time.start_s.total_cmp(&b.time.start_s));
        *self = std::mem::take(self).with_details_from(imported);
    }

    /// The person's class: the reviewer's if there is one, or else the annotator's.
    pub fn class(&self) -> Option<Class> {
        self.decision.as_ref().map(|decision| decision.class).or(self.label)
    }

    pub fn label_names(&self) -> Vec<String> {
        match self.label {
            Some(class) if self.labels.is_empty() => vec![class.id().into()],
            _ => self.labels.clone(),
        }
    }

    /// `class` is what they mean together.
    pub fn set_labels(&mut self, mut names: Vec<String>, class: Option<Class>) {
        for name in &mut names {
            if let Some(class) = class_called(name) {
                *name = class.id().into();
            }
        }
        names.sort();
        let is_said_by_class = class.is_some_and(|class| names == [class.id()]);
        self.labels = if is_said_by_class { Vec::new() } else { names };
        self.label = class;
    }

    /// The reviewer's class, or else all of the annotator's labels.
    pub fn label_text(&self) -> Option<String> {
        match &self.decision {
            Some(decision) => Some(decision.class.id().into()),
            None => Some(self.label_names().join(" + ")).filter(|names| !names.is_empty()),
        }
    }

    /// To call a recording done without a label is an answer too.
    pub fn answer(&self) -> Option<String> {
        self.label_text().or((self.status == Status::Done).then(|| "no label".into()))
    }

    /// Whether its class is a project's own, and none that Auscult knows.
    pub fn has_own_class(&self) -> bool {
        self.decision.is_none() && self.labels.iter().any(|name| class_called(name).is_none())
    }

    /// In a data set, where a recording has only one. Each combination of a project's labels is a class.
    pub fn class_in_data_set(&self) -> Option<String> {
        if self.has_own_class() { self.label_text() } else { self.class().map(|class| class.id().into()) }
    }

    /// The end of the recording if that is known, or else of the last label.
    pub fn end_s(&self) -> f64 {
        let mark_ends = self.marks().iter().map(|mark| mark.time.end_s);
        let region_ends = self.regions.iter().map(|region| region.time.end_s);
        let audio_end = self.audio.as_ref().map(|audio| audio.duration_s);
        mark_ends.chain(region_ends).chain(audio_end).fold(0.0, f64::max)
    }
}
