//! What the forests learn from: each recording, altered copies of it, and simulated sounds.

mod drafts;

use anyhow::Result;
use fastrand::Rng;
use rayon::prelude::*;

use self::drafts::{Draft, Original};
use super::{
    dataset::{self, Item, LUNG},
    progress::Progress,
    rhythms::Rhythms,
    truth::{Answer, Truth},
};
use crate::{
    dsp::noise::{self, Draw},
    heart::{
        extraction::{ExtractedSegment, Extraction},
        features::Feature,
        question::Question,
    },
    net::Network,
};

/// However small a data set is, the forests for rare findings need this many simulated sounds.
const LEAST_SIMULATED: usize = 900;
/// Sets these draws apart from the segmenter's, which start from the same seed.
const SEED_SALT: u64 = 0xE7;

/// The altered copies of a recording with a systolic murmur or an artifact, which are scarce. Others get one.
const COPIES_OF_SCARCE: usize = 3;
/// However many copies a recording has, together they weigh this, or short clips would suggest a murmur.
const WEIGHT_OF_ALL_COPIES: f32 = 0.5;
/// Of every other made sound, against a real recording, which teaches more.
const WEIGHT_OF_MADE: f32 = 0.4;

/// How often a healthy recording also gives a hasty take.
const HASTY_TAKE_CHANCE: f32 = 0.6;
/// How often one that is given findings is also given wide sinus arrhythmia, so that this does not pass for a finding.
const SINUS_ARRHYTHMIA_CHANCE: f32 = 0.2;
/// How often a recording also gives a copy without the murmur band.
const BAND_MISSING_CHANCE: f32 = 0.08;

/// Findings are placed by the segmenter's marks, so only a recording whose marks are surer than this is given any.
const LEAST_AGREEMENT_TO_ADD_FINDINGS: f32 = 0.8;
/// Below this the segmenter has lost the beat, and a finding is no longer in the place that its label speaks of.
const LEAST_AGREEMENT_TO_KEEP_FINDINGS: f32 = 0.6;

/// Where an example came from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// A recording as it is. Only these calibrate, where there are enough.
    Original,
    /// A recording cropped, noisier or filtered.
    Altered,
    /// A recording with a simulated finding in it, or a simulated one.
    Synthetic,
}

/// One segment of an example.
pub struct SegmentRow {
    /// The value of each of [`Maker::features`].
    pub values: Vec<f32>,
    /// Whether a premature beat is in this segment, if that is known.
    pub is_premature: Option<bool>,
    /// How much sooner than usual its earliest beat comes, as a share of the usual interval.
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
    /// Whether real recordings are given findings and other stethoscopes' colouring.
    pub simulates_disease: bool,
    pub rhythms: &'a Rhythms,
    pub seed: u64,
}

impl Maker<'_> {
    pub fn make(&self, progress: &Progress) -> Result<Vec<Example>> {
        let groups = dataset::subject_numbers(self.items.iter().map(|item| &item.entry));
        let lungs: Vec<&Item> = self.items.iter().copied().filter(|item| item.entry.label == LUNG).collect();
        let simulated = (3 * self.items.len() / 2).max(LEAST_SIMULATED);
        let count = self.items.len() + simulated;
        progress.begin("Measuring features", count);
        let make = |index: usize| {
            progress.step()?;
            let mut rng = noise::stream(self.seed ^ SEED_SALT, index);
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
        let truth = Truth::of(&item.entry);
        let Ok(trace) = item.recording.trace(self.network) else { return Vec::new() };
        let extraction = Extraction::of_trace(&item.recording.samples, trace);
        let source = Original { extraction: &extraction, truth };
        let measure = |draft: Draft| self.measure(draft, Some(index), group);

        let segments = self.rows(&extraction, truth, None);
        let mut examples =
            vec![Example { truth, origin: Origin::Original, weight: 1.0, item: Some(index), group, segments }];
        let is_scarce =
            truth.answer(Question::SystolicMurmur) == Answer::Yes || truth.answer(Question::Artifact) == Answer::Yes;
        let copies = if is_scarce { COPIES_OF_SCARCE } else { 1 };
        for _ in 0..copies {
            if let Some(example) = measure(self.altered(&source, lungs, rng)) {
                examples.push(Example { weight: WEIGHT_OF_ALL_COPIES / copies as f32, ..example });
            }
        }
        let is_healthy = truth == Truth::HEALTHY;
        if is_healthy && rng.chance(HASTY_TAKE_CHANCE) {
            examples.extend(measure(source.hasty_take(lungs, rng)));
        }
        if self.simulates_disease
            && is_healthy
            && extraction.trace.agreement(&extraction.states) > LEAST_AGREEMENT_TO_ADD_FINDINGS
        {
            examples.extend(measure(source.with_findings(self.rhythms, rng)));
            if rng.chance(SINUS_ARRHYTHMIA_CHANCE) {
                examples.extend(measure(source.with_sinus_arrhythmia(rng)));
            }
        }
        if truth.answer(Question::BandMissing) == Answer::No && rng.chance(BAND_MISSING_CHANCE) {
            examples.extend(measure(source.without_murmur_band(rng)));
        }
        examples.retain(|example| !example.segments.is_empty());
        examples
    }

    /// `None` if no beats are found in it.
    fn measure(&self, draft: Draft, item: Option<usize>, group: usize) -> Option<Example> {
        let Draft { clip, mut truth, origin } = draft;
        let extraction = Extraction::of(&clip.samples, self.network).ok()?;
        if origin == Origin::Synthetic
            && truth.has_a_finding()
            && extraction.trace.agreement(&clip.states) < LEAST_AGREEMENT_TO_KEEP_FINDINGS
        {
            truth = truth.only_whether_a_heart();
        }
        let segments = self.rows(&extraction, truth, Some(&clip.premature_s));
        if segments.is_empty() {
            return None;
        }
        Some(Example { truth, origin, weight: WEIGHT_OF_MADE, item, group, segments })
    }

    /// One row for each segment with beats; the others never reach a forest.
    /// `premature_s` has the onsets of the premature beats, which are known only in a made sound.
    fn rows(&self, extraction: &Extraction, truth: Truth, premature_s: Option<&[f64]>) -> Vec<SegmentRow> {
        let has_premature = truth.answer(Question::PrematureBeat);
        let mut rows = Vec::new();
        for segment in extraction.segments(self.segment_s).filter(ExtractedSegment::has_beats) {
            let is_premature = match (has_premature, premature_s) {
                (Answer::No, _) => Some(false),
                (Answer::Yes, Some(onsets_s)) => holds_premature_beat(&segment, extraction, onsets_s),
                _ => None,
            };
            let earliness = segment.earliest_beat().map_or(0.0, |early| 1.0 - early.before);
            rows.push(SegmentRow { values: segment.values(self.features), is_premature, earliness });
        }
        if matches!(has_premature, Answer::Yes | Answer::Perhaps) && premature_s.is_none() {
            mark_earliest_as_premature(&mut rows);
        }
        rows
    }
}

/// `None` if a premature beat is in or beside the segment, but is not the earliest that was found there.
fn holds_premature_beat(segment: &ExtractedSegment, extraction: &Extraction, onsets_s: &[f64]) -> Option<bool> {
    /// How far the segmenter's onset may lie from the true one.
    const SAME_BEAT_S: f64 = 0.07;
    const BESIDE_S: f64 = 1.0;
    if let Some(early) = segment.earliest_beat() {
        let found_s = extraction.beats[early.beat].s1.start_s;
        if onsets_s.iter().any(|onset_s| (found_s - onset_s).abs() < SAME_BEAT_S) {
            return Some(true);
        }
    }
    let around = segment.time().widened(BESIDE_S);
    if onsets_s.iter().any(|&onset_s| around.contains(onset_s)) { None } else { Some(false) }
}

/// A recording's label says only that there is a premature beat somewhere: take the earliest beat, if any is early.
fn mark_earliest_as_premature(rows: &mut [SegmentRow]) {
    const LEAST_EARLINESS: f32 = 0.25;
    if let Some(row) = rows.iter_mut().max_by(|a, b| a.earliness.total_cmp(&b.earliness))
        && row.earliness > LEAST_EARLINESS
    {
        row.is_premature = Some(true);
    }
}
