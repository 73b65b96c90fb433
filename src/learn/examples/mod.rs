//! What the forests learn from: each recording, altered copies of it, and simulated sounds.

mod drafts;

use anyhow::Result;
use fastrand::Rng;
use rayon::prelude::*;

use self::drafts::{Draft, Source, hasty_take};
use super::{
    augment,
    dataset::{self, Item, LUNG},
    progress::Progress,
    rhythms::Rhythms,
    truth::{Answer, Truth},
};
use crate::{
    dsp::noise::{self, Draw},
    heart::{
        Span,
        analysis::automatic_states,
        beats,
        features::{self, Evidence, Feature},
        question::Question,
        trace::Trace,
    },
    net::Network,
};

/// However small a data set is, the forests for rare findings need this many simulated sounds.
const LEAST_SIMULATED: usize = 900;

/// Where an example came from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// A recording as it is. Only these calibrate, where there are enough.
    Original,
    /// A recording cropped, noisier or filtered.
    Altered,
    /// A recording with a simulated sign in it, or a simulated one.
    Synthetic,
}

/// One segment of an example.
pub struct SegmentRow {
    /// The value of each of [`Maker::features`].
    pub values: Vec<f32>,
    /// Whether a premature beat is in this segment, if that is known.
    pub is_premature: Option<bool>,
    earliness: f32,
}

/// A measured sound with its answers.
pub struct Example {
    pub truth: Truth,
    pub origin: Origin,
    pub weight: f32,
    /// Index of the recording that it was made from.
    pub item: Option<usize>,
    /// Examples of one subject share this.
    pub group: usize,
    pub segments: Vec<SegmentRow>,
}

/// All that examples are made with.
pub struct Maker<'a> {
    pub items: &'a [&'a Item],
    pub network: &'a Network,
    pub features: &'a [&'static Feature],
    pub segment_s: f64,
    /// Whether real recordings are given signs and other stethoscopes' colouring.
    pub simulates_disease: bool,
    pub rhythms: &'a Rhythms,
    pub seed: u64,
}

impl Maker<'_> {
    pub fn make(&self, progress: &Progress) -> Result<Vec<Example>> {
        let groups = dataset::subject_numbers(self.items.iter().map(|item| &item.entry));
        let lungs: Vec<&Item> = self.items.iter().copied().filter(|item| item.entry.label == LUNG).collect();
        let count = self.items.len() + (3 * self.items.len() / 2).max(LEAST_SIMULATED);
        progress.begin("Measuring features", count);
        let make = |index: usize| {
            progress.step()?;
            let mut rng = noise::stream(self.seed ^ 0xE7, index);
            Ok(match groups.get(index) {
                Some(&group) => self.of_recording(index, group, &lungs, &mut rng),
                None => self.measure(self.simulate(&mut rng), None, index).into_iter().collect(),
            })
        };
        let made: Vec<Vec<Example>> = (0..count).into_par_iter().map(make).collect::<Result<_>>()?;
        Ok(made.into_iter().flatten().collect())
    }

    fn of_recording(&self, index: usize, group: usize, lungs: &[&Item], rng: &mut Rng) -> Vec<Example> {
        let item = self.items[index];
        let samples = &item.recording.samples;
        let truth = Truth::of(&item.entry);
        let Ok(trace) = Trace::of(samples, self.network) else { return Vec::new() };
        let states = automatic_states(&trace);
        let source = Source { samples, trace: &trace, states: &states, truth };

        let mut examples = Vec::new();
        let segments = self.rows(samples, &trace, &states, truth, None);
        examples.push(Example { truth, origin: Origin::Original, weight: 1.0, item: Some(index), group, segments });
        let is_scarce = [Question::SystolicMurmur, Question::Artifact].map(|question| truth.answer(question));
        let copies = if is_scarce.contains(&Answer::Yes) { 3 } else { 1 };
        for _ in 0..copies {
            // However many copies a recording has, together they weigh the same, or short clips would suggest a murmur.
            let altered = self.measure(self.altered(&source, lungs, rng), Some(index), group);
            examples.extend(altered.map(|example| Example { weight: 0.5 / copies as f32, ..example }));
        }
        if truth == Truth::HEALTHY && rng.chance(0.6) {
            examples.extend(self.measure(hasty_take(&source, lungs, rng), Some(index), group));
        }
        if self.simulates_disease && truth == Truth::HEALTHY && trace.agreement(&states) > 0.8 {
            examples.extend(self.measure(self.with_signs(&source, rng), Some(index), group));
            if rng.chance(0.2) {
                let mut clip = source.crop(rng.between(8.0, 22.0), rng);
                augment::add_sinus_arrhythmia(&mut clip, rng);
                examples.extend(self.measure(Draft { clip, truth, origin: Origin::Synthetic }, Some(index), group));
            }
        }
        if truth.answer(Question::BandMissing) == Answer::No && rng.chance(0.08) {
            let mut clip = source.crop(rng.log_between(2.0, 10.0), rng);
            augment::lose_murmur_band(&mut clip, rng);
            let filtered = Draft { clip, truth: truth.without_murmur_band(), origin: Origin::Synthetic };
            examples.extend(self.measure(filtered, Some(index), group));
        }
        examples.retain(|example| !example.segments.is_empty());
        examples
    }

    fn measure(&self, Draft { clip, mut truth, origin }: Draft, item: Option<usize>, group: usize) -> Option<Example> {
        /// Against a real recording, which teaches more than a made one.
        const WEIGHT: f32 = 0.4;
        let trace = Trace::of(&clip.samples, self.network).ok()?;
        // Where the segmenter has lost the beat, a sign is no longer in the place that its label speaks of.
        if origin == Origin::Synthetic && truth.has_a_sign() && trace.agreement(&clip.states) < 0.6 {
            truth = truth.only_whether_a_heart();
        }
        let segments = self.rows(&clip.samples, &trace, &automatic_states(&trace), truth, Some(&clip.premature_s));
        (!segments.is_empty()).then_some(Example { truth, origin, weight: WEIGHT, item, group, segments })
    }

    /// One row for each segment with beats; the others never reach a forest.
    fn rows(
        &self,
        samples: &[f32],
        trace: &Trace,
        states: &[Span],
        truth: Truth,
        premature_s: Option<&[f64]>,
    ) -> Vec<SegmentRow> {
        let beats = beats::find(trace, states);
        let has_premature = truth.answer(Question::PrematureBeat);
        let row = |evidence: Evidence| {
            let onset_s = evidence.earliest.map(|early| beats[early.beat].s1.start_s);
            let is_earliest = |at_s: &f64| onset_s.is_some_and(|onset_s| (onset_s - at_s).abs() < 0.07);
            let is_premature = match (has_premature, premature_s) {
                (Answer::No, _) => Some(false),
                (Answer::Yes, Some(times)) if times.iter().any(is_earliest) => Some(true),
                (Answer::Yes, Some(times)) if !times.iter().any(|&at| evidence.time.widened(1.0).contains(at)) => {
                    Some(false)
                }
                _ => None,
            };
            let earliness = evidence.earliest.map_or(0.0, |early| 1.0 - early.before);
            SegmentRow { values: features::values(self.features, &evidence), is_premature, earliness }
        };
        let mut rows: Vec<SegmentRow> =
            features::gather(samples, trace, &beats, self.segment_s).filter(Evidence::has_beats).map(row).collect();
        if matches!(has_premature, Answer::Yes | Answer::Perhaps) && premature_s.is_none() {
            // The label says only that there is one somewhere: take the earliest beat, if any is early.
            let earliest = rows.iter_mut().max_by(|a, b| a.earliness.total_cmp(&b.earliness));
            if let Some(row) = earliest.filter(|row| row.earliness > 0.25) {
                row.is_premature = Some(true);
            }
        }
        rows
    }
}
