//! What the forests learn from: each recording, altered copies of it, and simulated sounds.

use anyhow::Result;
use fastrand::Rng;
use rayon::prelude::*;

use super::{
    augment,
    dataset::{self, Entry, Item},
    progress::Progress,
    rhythms::Rhythms,
};
use crate::{
    dsp::noise::{self, Draw},
    heart::{
        Finding, RATE, Sign,
        analysis::automatic_states,
        beats,
        features::{self, Evidence, Feature},
        model::Question,
        simulate::{Clip, other_sounds},
        trace::Trace,
    },
    labels::patients::{INAUDIBLE, UNKNOWN},
    net::Network,
};

/// What is known of a recording. `None` keeps it out of that question's forest.
#[derive(Clone, Copy, Default)]
pub struct Truth([Option<bool>; 8]);

impl Truth {
    const HEALTHY: Self = Self([Some(false); 8]);

    pub fn answer(&self, question: Question) -> Option<bool> {
        self.0[question as usize]
    }

    pub fn is_healthy(&self) -> bool {
        self.0.iter().all(|&answer| answer == Some(false))
    }

    fn with(mut self, question: Question, answer: impl Into<Option<bool>>) -> Self {
        self.0[question as usize] = answer.into();
        self
    }

    /// A heart with this sound added. A cascade never asks the later questions of a murmur.
    fn with_added(self, question: Question) -> Self {
        let truth = self.with(question, true).with(Question::Abnormal, None);
        if question.finding() == Finding::Murmur { truth.with(Question::ExtraSound, None) } else { truth }
    }

    fn of(entry: &Entry) -> Self {
        use Question::*;
        let reference = &entry.reference;
        let heart = Self::default().with(Artifact, false);
        let has = |sign: Sign| reference.present.contains(&sign) || reference.at_some_site.contains(&sign);
        let answer =
            |sign: Sign| if has(sign) { Some(true) } else { reference.absent.contains(&sign).then_some(false) };
        let truth = match entry.finding() {
            Some(Finding::Normal) => Self::HEALTHY,
            Some(Finding::Murmur) if reference.names_a_murmur() => heart
                .with(SystolicMurmur, answer(Sign::SystolicMurmur))
                .with(DiastolicMurmur, answer(Sign::DiastolicMurmur)),
            Some(Finding::Murmur) => heart.with(SystolicMurmur, true),
            Some(Finding::ExtraSound) => Self::HEALTHY.with_added(ExtraSound),
            Some(Finding::Extrasystole) => Self::HEALTHY.with_added(PrematureBeat),
            // Of the diagnoses in PhysioNet 2016, only these valve diseases are sure to have a murmur.
            Some(Finding::Abnormal) => heart.with(Abnormal, true).with(SystolicMurmur, answer(Sign::SystolicMurmur)),
            Some(Finding::Artifact) => Self::default().with(Artifact, true),
            None if entry.label == UNKNOWN => Self::default().with(PoorSignal, true),
            None if entry.label == INAUDIBLE => heart,
            None => Self::default(),
        };
        if reference.is_poor_quality { truth.with(Artifact, None).with(PoorSignal, None) } else { truth }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// A recording as it is. Only these calibrate, where there are enough.
    Original,
    /// A recording cropped, noisier or filtered.
    Altered,
    /// A healthy recording with a simulated sound in it, or a simulated one.
    Synthetic,
}

pub struct SegmentRow {
    /// One row of feature values for each question.
    pub values: Vec<Vec<f32>>,
    /// Whether the premature beat is in this segment, if that is known.
    pub is_premature: Option<bool>,
    earliness: f32,
}

pub struct Example {
    pub truth: Truth,
    pub origin: Origin,
    pub weight: f32,
    /// Index of the recording that it was made from.
    pub item: Option<usize>,
    pub group: usize,
    pub segments: Vec<SegmentRow>,
}

pub struct Maker<'a> {
    pub network: &'a Network,
    pub features: &'a [Vec<&'static Feature>],
    pub segment_s: f64,
    /// Whether murmurs, extra sounds and premature beats are simulated.
    pub simulates_disease: bool,
    pub rhythms: &'a Rhythms,
    pub seed: u64,
}

impl Truth {
    fn with_signs(mut self, signs: &[Sign]) -> Self {
        for sign in signs {
            self = match sign {
                Sign::SystolicMurmur => self.with_added(Question::SystolicMurmur),
                Sign::DiastolicMurmur => self.with_added(Question::DiastolicMurmur),
                Sign::S3 | Sign::S4 => self.with_added(Question::ExtraSound),
                Sign::PrematureBeats => self.with_added(Question::PrematureBeat),
                Sign::IrregularRhythm => self.with(Question::PrematureBeat, None),
                Sign::Click | Sign::SplitS2 | Sign::Abnormal => self,
            };
        }
        self
    }
}

impl Maker<'_> {
    pub fn make(&self, items: &[&Item], progress: &Progress) -> Result<Vec<Example>> {
        let groups = dataset::subject_numbers(items.iter().map(|item| &item.entry));
        let simulated = (items.len() / 2).max(300);
        progress.begin("Measuring features", items.len() + simulated);
        let make = |index: usize| {
            progress.step()?;
            let mut rng = noise::stream(self.seed ^ 0xE7, index);
            let (item, group) = ((index < items.len()).then_some(index), groups.get(index).copied().unwrap_or(index));
            let clips = if let Some(item) = items.get(index) {
                self.vary(item, &mut rng)
            } else {
                vec![self.simulate(&mut rng)]
            };
            // However many altered copies a recording has, together they weigh the same, or short clips would suggest a murmur.
            let copies = clips.iter().filter(|(_, _, origin)| *origin == Origin::Altered).count() as f32;
            let weight = |origin: Origin| [1.0, 0.5 / copies, 0.4][origin as usize];
            Ok(clips
                .into_iter()
                .filter_map(|(segments, truth, origin)| {
                    Some(Example { truth, origin, weight: weight(origin), item, group, segments: segments? })
                })
                .collect())
        };
        let made: Vec<Vec<Example>> = (0..items.len() + simulated).into_par_iter().map(make).collect::<Result<_>>()?;
        Ok(made.into_iter().flatten().collect())
    }

    fn vary(&self, item: &Item, rng: &mut Rng) -> Vec<(Option<Vec<SegmentRow>>, Truth, Origin)> {
        let (samples, truth) = (&item.recording.samples, Truth::of(&item.entry));
        let Ok(trace) = Trace::of(samples, self.network) else { return Vec::new() };
        let mut made = vec![(self.rows(samples, &trace, truth, None), truth, Origin::Original)];
        let states = automatic_states(&trace);
        let random_crop = |rng: &mut Rng| {
            let seconds = if rng.chance(0.3) { rng.between(1.2, 4.0) } else { rng.between(4.0, 12.0) };
            augment::crop(samples, &states, augment::random_part(trace.time, seconds, rng))
        };

        let is_healthy = item.entry.finding() == Some(Finding::Normal);
        for _ in 0..if truth.answer(Question::SystolicMurmur) == Some(true)
            || truth.answer(Question::Artifact) == Some(true)
        {
            3
        } else {
            1
        } {
            let mut clip = random_crop(rng);
            degrade(&mut clip, self.simulates_disease, rng);
            // A crop may have lost the premature beat.
            let truth = truth.with(Question::PrematureBeat, truth.answer(Question::PrematureBeat).filter(|&yes| !yes));
            made.push((self.measure(&clip, truth), truth, Origin::Altered));
        }
        if self.simulates_disease && is_healthy && trace.agreement(&states) > 0.8 {
            let mut clip = random_crop(rng);
            let wanted = augment::random_signs(0.0, rng);
            let truth =
                truth.with_signs(&augment::add_signs(&mut clip, &wanted, augment::Voice::NATURAL, self.rhythms, rng));
            made.push((self.measure(&clip, truth), truth, Origin::Synthetic));
        }
        made
    }

    fn simulate(&self, rng: &mut Rng) -> (Option<Vec<SegmentRow>>, Truth, Origin) {
        let seconds = rng.log_between(1.3, 12.0);
        if rng.chance(0.3) {
            let truth = Truth::default().with(Question::Artifact, true);
            return (
                self.measure(&Clip::new(other_sounds::any((seconds * RATE as f32) as usize, rng), RATE), truth),
                truth,
                Origin::Synthetic,
            );
        }
        let wanted = if rng.chance(0.6) { augment::random_signs(0.3, rng) } else { Vec::new() };
        let (mut clip, signs) = augment::random_heart(seconds, &wanted, self.rhythms, rng);
        let truth = Truth::HEALTHY.with(Question::Abnormal, None).with_signs(&signs);
        if rng.chance(0.3) {
            augment::tilt(&mut clip, rng);
        }
        (self.measure(&clip, truth), truth, Origin::Synthetic)
    }

    fn measure(&self, clip: &Clip, truth: Truth) -> Option<Vec<SegmentRow>> {
        self.rows(&clip.samples, &Trace::of(&clip.samples, self.network).ok()?, truth, Some(&clip.premature_s))
    }

    /// One row for each segment with beats; the others never reach a forest.
    fn rows(
        &self,
        samples: &[f32],
        trace: &Trace,
        truth: Truth,
        premature_s: Option<&[f64]>,
    ) -> Option<Vec<SegmentRow>> {
        let beats = beats::find(trace, &automatic_states(trace));
        let has_premature = truth.answer(Question::PrematureBeat);
        let row = |evidence: Evidence| {
            let onset_s = evidence.earliest.map(|early| beats[early.beat].s1.start_s);
            let is_premature = match premature_s.filter(|_| has_premature == Some(true)) {
                Some(times) if times.iter().any(|at| onset_s.is_some_and(|onset_s| (onset_s - at).abs() < 0.07)) => {
                    Some(true)
                }
                Some(times) => (!times.iter().any(|&at| evidence.time.widened(1.0).contains(at))).then_some(false),
                None => has_premature.filter(|&yes| !yes),
            };
            let values = self.features.iter().map(|list| features::values(list, &evidence)).collect();
            SegmentRow { values, is_premature, earliness: evidence.earliest.map_or(0.0, |early| 1.0 - early.before) }
        };
        let mut rows: Vec<SegmentRow> =
            features::gather(samples, trace, &beats, self.segment_s).filter(Evidence::has_beats).map(row).collect();
        if has_premature == Some(true) && premature_s.is_none() {
            // The label says only that there is one somewhere: take the earliest beat, if any is early.
            let earliest =
                rows.iter_mut().max_by(|a, b| a.earliness.total_cmp(&b.earliness)).filter(|row| row.earliness > 0.25);
            earliest.into_iter().for_each(|row| row.is_premature = Some(true));
        }
        (!rows.is_empty()).then_some(rows)
    }
}

/// Mild enough that the label still holds.
fn degrade(clip: &mut Clip, tilts: bool, rng: &mut Rng) {
    if rng.bool() {
        augment::change_speed(clip, 1.2, rng);
    }
    if rng.chance(0.25) {
        let hiss = other_sounds::steady_noise(clip.samples.len(), rng);
        augment::add_background(clip, &hiss, [-55.0, -28.0], rng);
    }
    if rng.chance(0.12) {
        augment::narrow_band(clip, rng);
    }
    if tilts && rng.chance(0.6) {
        augment::tilt(clip, rng);
    }
}
