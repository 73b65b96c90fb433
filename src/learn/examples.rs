//! What the forests learn from: each recording, altered copies of it, and simulated sounds.

use anyhow::Result;
use fastrand::Rng;
use rayon::prelude::*;

use super::{
    augment::{self, Voice},
    dataset::{self, Item, LUNG},
    progress::Progress,
    rhythms::Rhythms,
    truth::{Answer, Truth},
};
use crate::{
    dsp::noise::{self, Draw},
    heart::{
        RATE, Sign, Span, State,
        analysis::automatic_states,
        beats,
        features::{self, Evidence, Feature},
        question::Question,
        simulate::{Clip, Recipe, other_sounds},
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

/// A sound before it is measured.
struct Draft {
    clip: Clip,
    truth: Truth,
    origin: Origin,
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

    /// Mild enough that the labels still hold.
    fn altered(&self, source: &Source, lungs: &[&Item], rng: &mut Rng) -> Draft {
        let mut clip = source.crop(random_seconds(rng), rng);
        if rng.bool() {
            augment::change_speed(&mut clip, 1.2, rng);
        }
        if rng.chance(0.2) {
            let hiss = other_sounds::steady_noise(clip.samples.len(), rng);
            augment::add_background(&mut clip, &hiss, [-55.0, -28.0], rng);
        }
        if rng.chance(0.3) {
            let breath = breath(clip.samples.len(), lungs, rng);
            // Louder breathing would hide a murmur, and make its label wrong.
            let range_db = if source.truth == Truth::HEALTHY { [-28.0, -8.0] } else { [-36.0, -20.0] };
            augment::add_background(&mut clip, &breath, range_db, rng);
        }
        if rng.chance(0.12) {
            augment::narrow_band(&mut clip, rng);
        }
        if self.simulates_disease && rng.chance(0.6) {
            augment::tilt(&mut clip, rng);
        }
        // A crop may have lost the premature beat, or the beats that show a rhythm to be irregular.
        let mut truth = source.truth;
        for question in [Question::PrematureBeat, Question::IrregularRhythm] {
            if truth.answer(question) != Answer::No {
                truth = truth.with(&[question], Answer::Unknown);
            }
        }
        Draft { clip, truth, origin: Origin::Altered }
    }

    fn with_signs(&self, source: &Source, rng: &mut Rng) -> Draft {
        let wanted = augment::random_signs(0.2, rng);
        let mut clip = source.crop(seconds_for(&wanted, rng), rng);
        let signs = augment::add_signs(&mut clip, &wanted, Voice::NATURAL, self.rhythms, rng);
        Draft { clip, truth: source.truth.with_signs(&signs, Answer::Yes), origin: Origin::Synthetic }
    }

    fn simulate(&self, rng: &mut Rng) -> Draft {
        let origin = Origin::Synthetic;
        if rng.chance(0.15) {
            let length = (rng.log_between(1.3, 12.0) * RATE as f32) as usize;
            return Draft { clip: Clip::new(other_sounds::any(length, rng), RATE), truth: Truth::artifact(), origin };
        }
        if rng.chance(0.025) {
            return Draft {
                clip: augment::ecg_with_crosstalk(rng.between(3.0, 9.0), rng),
                truth: Truth::artifact(),
                origin,
            };
        }
        if rng.chance(0.04) {
            // Only the background tells a filtered heart from a low tone that was never more than that.
            let mut recipe =
                Recipe { noise_db: rng.between(-34.0, -14.0), ..augment::random_recipe(random_seconds(rng), rng) };
            recipe.murmurs.extend(rng.bool().then(|| augment::random_murmur(State::Systole, rng)));
            let mut clip = recipe.render(RATE);
            augment::lose_murmur_band(&mut clip, rng);
            return Draft { clip, truth: Truth::HEALTHY.without_murmur_band(), origin };
        }
        let wanted = if rng.chance(0.7) { augment::random_signs(0.3, rng) } else { Vec::new() };
        let (mut clip, signs) = augment::random_heart(seconds_for(&wanted, rng), &wanted, self.rhythms, rng);
        let truth = Truth::HEALTHY.with(&[Question::Abnormal], Answer::Unknown).with_signs(&signs, Answer::Yes);
        if signs == [Sign::SystolicMurmur] && rng.chance(0.4) {
            augment::soften_sounds(&mut clip, rng);
        }
        if rng.chance(0.25) {
            augment::tilt(&mut clip, rng);
        }
        Draft { clip, truth, origin }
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

/// A few beats of a healthy heart in loud noise. Chance makes the phases differ there, and that is no sign.
fn hasty_take(source: &Source, lungs: &[&Item], rng: &mut Rng) -> Draft {
    let mut clip = source.crop(rng.log_between(1.8, 9.0), rng);
    let length = clip.samples.len();
    let noise = match rng.u8(..4) {
        0 => other_sounds::gusts(length, rng),
        1 => other_sounds::any(length, rng),
        _ => breath(length, lungs, rng),
    };
    augment::add_background(&mut clip, &noise, [-22.0, -3.0], rng);
    if rng.bool() {
        augment::change_speed(&mut clip, 1.25, rng);
    }
    // Whether that can still be judged is left open.
    let truth = source.truth.with(&[Question::Artifact, Question::PoorSignal, Question::Abnormal], Answer::Unknown);
    Draft { clip, truth, origin: Origin::Altered }
}

/// Real breath sounds if there are any, with an RMS of 1.
fn breath(length: usize, lungs: &[&Item], rng: &mut Rng) -> Vec<f32> {
    match rng.choice(lungs) {
        Some(item) => augment::excerpt(&item.recording.samples, length, rng),
        None => other_sounds::breath(length, RATE, rng),
    }
}

/// A real recording that examples are cut from.
struct Source<'a> {
    samples: &'a [f32],
    trace: &'a Trace,
    states: &'a [Span],
    truth: Truth,
}

impl Source<'_> {
    fn crop(&self, seconds: f32, rng: &mut Rng) -> Clip {
        augment::crop(self.samples, self.states, augment::random_part(self.trace.time, seconds, rng))
    }
}

/// Teaching clips and hasty takes last only a few beats.
fn random_seconds(rng: &mut Rng) -> f32 {
    if rng.chance(0.3) { rng.between(1.5, 4.0) } else { rng.between(4.0, 12.0) }
}

/// A rhythm needs more beats to show itself than a sound does.
fn seconds_for(signs: &[Sign], rng: &mut Rng) -> f32 {
    let has_rhythm = signs.contains(&Sign::IrregularRhythm) || signs.contains(&Sign::PrematureBeats);
    if has_rhythm || (signs.is_empty() && rng.chance(0.25)) { rng.between(6.0, 22.0) } else { random_seconds(rng) }
}
