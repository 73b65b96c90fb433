//! The feature table: one row for each segment of each labelled recording.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::{
    Setup, Task,
    feature_set::{Column, Excerpt},
    hsmm::Hsmm,
};
use crate::{
    heart::{
        Class, Interval, Span,
        continuity::Continuity,
        extraction::{self, Extraction},
        trace::{self, Trace, Unjudgeable},
    },
    labels::agreement::{self, Tally},
    net::Network,
    sound::Breaks,
    text::{self, guard},
    training::{
        dataset::{self, Fold, Item},
        progress::Progress,
    },
};

/// One row of the table. `item` and `class` are indices; the segments of one person share a `subject`.
#[derive(Clone, Default)]
pub struct Segment {
    pub item: usize,
    pub subject: usize,
    pub class: usize,
    pub time: Interval,
    pub values: Vec<f32>,
}

/// The features' values in each segment of a data set.
pub struct Table {
    pub features: Vec<Column>,
    pub classes: Vec<String>,
    pub segments: Vec<Segment>,
    /// For each recording, how the segmenter's S1 and S2 compare with the reference, where there are both.
    pub sounds: Vec<Tally>,
}

/// A fitted segmenter of either kind.
pub enum BeatFinder {
    Ours(Network),
    Hsmm(Hsmm),
}

impl BeatFinder {
    pub fn segment(&self, samples: &[f32], breaks: &Breaks) -> Result<(Trace, Vec<Span>), Unjudgeable> {
        match self {
            Self::Hsmm(hsmm) => {
                let (trace, states) = hsmm.segment(samples)?;
                Ok((Trace { continuity: Continuity::of(breaks), ..trace }, states))
            }
            Self::Ours(network) => {
                let trace = Trace::with_breaks(samples, breaks, network)?;
                let states = extraction::automatic_states(&trace);
                Ok((trace, states))
            }
        }
    }
}

/// The labels that name a class.
pub fn classes_of(items: &[Item]) -> Vec<String> {
    let labels = items.iter().map(|item| item.entry.label.as_str());
    in_order(labels.filter(|label| dataset::names_a_class(label)))
}

/// Each once: the known classes first, in their usual order.
fn in_order<'a>(labels: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut classes: Vec<&str> = BTreeSet::from_iter(labels).into_iter().collect();
    classes.sort_by_key(|class| (Class::parse(class).map_or(usize::MAX, |known| known as usize), class.to_lowercase()));
    classes.into_iter().map(String::from).collect()
}

/// One recording's part of a table.
#[derive(Default)]
struct Rows {
    /// Only the times and values are filled in.
    segments: Vec<Segment>,
    sounds: Tally,
}

fn measure_recording(item: &Item, setup: &Setup, finder: &BeatFinder) -> Result<Rows, Unjudgeable> {
    // A filter rings on into silence, so the recording is judged before it.
    let audible = trace::audible_time(&item.recording.samples)?;
    let sound = setup.front_end.recording(&item.recording.samples);
    let times = setup.cutting.times(audible, setup.segment_s);
    let segmented = if setup.segmenter_used().is_some() {
        Some(finder.segment(&sound, &item.recording.info.breaks)?)
    } else {
        None
    };
    let extraction = segmented.as_ref().map(|(trace, states)| Extraction::with_states(&sound, trace, states.clone()));
    let mut with_beats = extraction.iter().flat_map(|extraction| extraction.segments_at(times.clone()));

    let mut measured = Rows::default();
    for &time in &times {
        let samples = setup.front_end.segment(&sound, time);
        let patient = item.entry.patient.as_ref();
        let values = Excerpt::new(&samples, setup.segment_s, patient).values(&setup.sets, with_beats.next().as_ref());
        measured.segments.push(Segment { time, values, ..Segment::default() });
    }
    if let Some((_, states)) = &segmented {
        measured.sounds = agreement::compare(&item.states, states).tally;
    }
    Ok(measured)
}

impl Table {
    /// With every class, whatever the setup's task. Silent recordings, and those under a second, have no rows.
    pub fn measure(items: &[Item], setup: &Setup, finder: &BeatFinder, progress: &Progress) -> Result<Self> {
        setup.check_measuring()?;
        let classes = classes_of(items);
        let subjects = dataset::subject_numbers(items.iter().map(|item| &item.entry));
        progress.begin("Measuring features", items.len());
        let measure = |(index, item): (usize, &Item)| {
            progress.step()?;
            let Some(class) = classes.iter().position(|class| *class == item.entry.label) else {
                return Ok(Rows::default());
            };
            let mut measured = measure_recording(item, setup, finder).unwrap_or_default();
            for row in &mut measured.segments {
                row.item = index;
                row.subject = subjects[index];
                row.class = class;
            }
            Ok(measured)
        };
        let measured: Vec<Rows> = items.par_iter().enumerate().map(measure).collect::<Result<_>>()?;
        let sounds = measured.iter().map(|recording| recording.sounds).collect();
        let segments = measured.into_iter().flat_map(|recording| recording.segments).collect();
        Ok(Self { features: setup.columns(), classes, segments, sounds })
    }

    /// The rows of the recordings that are not kept for testing.
    pub(super) fn trainable(&self, items: &[Item]) -> Vec<&Segment> {
        self.segments.iter().filter(|row| items[row.item].entry.fold != Fold::Test).collect()
    }

    /// Fails unless a classifier can be trained on these of its rows.
    pub(super) fn check(&self, rows: &[&Segment]) -> Result<()> {
        const LEAST_SUBJECTS: usize = 3;
        ensure!(!self.features.is_empty(), "choose at least one feature set");
        ensure!(
            self.classes.len() >= 2,
            "a classifier needs at least two classes, but the only label here is \"{}\"",
            self.classes.concat()
        );
        ensure!(!rows.is_empty(), "every recording here is kept for testing, or is silent or under a second long");
        for (class, name) in self.classes.iter().enumerate() {
            let subjects: BTreeSet<usize> =
                rows.iter().filter(|row| row.class == class).map(|row| row.subject).collect();
            ensure!(
                subjects.len() >= LEAST_SUBJECTS,
                "each class needs at least {LEAST_SUBJECTS} subjects, but \"{name}\" has {}",
                subjects.len()
            );
        }
        Ok(())
    }

    /// Only the feature sets of `setup`, and the classes of its task.
    pub fn narrowed(&self, setup: &Setup) -> Self {
        let is_kept = |&column: &usize| setup.sets.contains(&self.features[column].set);
        let columns: Vec<usize> = (0..self.features.len()).filter(is_kept).collect();
        let (classes, renumbered) = classes_for(setup.task, &self.classes);
        let mut segments = Vec::new();
        for segment in &self.segments {
            let Some(class) = renumbered[segment.class] else { continue };
            let values = columns.iter().map(|&column| segment.values[column]).collect();
            segments.push(Segment { class, values, ..*segment });
        }
        let features = columns.iter().map(|&column| self.features[column].clone()).collect();
        Self { features, classes, segments, sounds: self.sounds.clone() }
    }

    pub fn to_csv(&self, items: &[Item]) -> String {
        let header = ["file", "subject", "label", "start_s", "end_s"]
            .into_iter()
            .chain(self.features.iter().map(|feature| feature.id.as_str()));
        let mut csv = text::csv_line(header);
        for segment in &self.segments {
            let entry = &items[segment.item].entry;
            let label = &self.classes[segment.class];
            let words = [&entry.path.display().to_string(), &entry.subject, label].map(|text| guard(text));
            let times = [segment.time.start_s, segment.time.end_s].map(|time_s| format!("{time_s:.4}"));
            csv += &text::csv_line(words.into_iter().chain(times).chain(segment.values.iter().map(f32::to_string)));
        }
        csv
    }
}

/// The classes of a task, and the place among them of each of the `labels`.
fn classes_for(task: Task, labels: &[String]) -> (Vec<String>, Vec<Option<usize>>) {
    let renamed = task.classes(labels);
    let classes = in_order(renamed.iter().flatten().map(String::as_str));
    let places = renamed.iter().map(|name| classes.iter().position(|class| Some(class) == name.as_ref())).collect();
    (classes, places)
}
