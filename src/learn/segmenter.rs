//! Trains the segmenter's network on freshly augmented crops.

use anyhow::Result;
use fastrand::Rng;
use ndarray::Array2;
use rayon::prelude::*;

use super::{augment, dataset::Item, progress::Progress};
use crate::{
    dsp::{
        noise::{self, Draw},
        stats,
    },
    heart::{
        Finding, Interval, RATE, State, bands,
        segment::beliefs::{self, Belief},
        simulate::{Clip, other_sounds},
    },
    net::{Adam, Network},
};

const WIDTH: usize = 32;
/// Together these see 2.7 s to either side, more than a cycle at the slowest rate.
const DILATIONS: [usize; 10] = [1, 2, 4, 8, 16, 32, 48, 12, 6, 2];
const BATCH: usize = 12;
const STEPS_PER_RECORDING: usize = 3;
const LEARNING_RATE: f32 = 4e-3;
const PRESENCE_WEIGHT: f32 = 0.5;

pub fn is_annotated(item: &Item) -> bool {
    item.states.len() >= 8
}

struct Pools<'a> {
    annotated: Vec<&'a Item>,
    /// Known to be hearts, but without states.
    hearts: Vec<&'a Item>,
    artifacts: Vec<&'a Item>,
}

/// A clip, and whether all of it is known to hold a heartbeat.
struct Lesson(Clip, bool);

pub fn train(items: &[&Item], seed: u64, progress: &Progress) -> Result<Network> {
    let those = |keep: &dyn Fn(&Item) -> bool| {
        items
            .iter()
            .copied()
            .filter(|item| item.recording.samples.len() >= RATE as usize && keep(item))
            .collect::<Vec<_>>()
    };
    let pools = Pools {
        annotated: those(&is_annotated),
        hearts: those(&|item| {
            item.entry.states.is_none() && item.entry.finding().is_some_and(|finding| finding != Finding::Artifact)
        }),
        // A third is kept from the network, so that the forests learn how it does on artifacts that it has not met.
        artifacts: those(&|item| {
            item.entry.finding() == Some(Finding::Artifact)
                && !crc32fast::hash(item.entry.subject.as_bytes()).is_multiple_of(3)
        }),
    };
    let steps = (STEPS_PER_RECORDING * pools.annotated.len()).clamp(300, 12_000);
    let mut network = Network::random(beliefs::INPUTS, WIDTH, &DILATIONS, beliefs::OUTPUTS, &mut Rng::with_seed(seed));
    let mut adam = Adam::new(&network);
    progress.begin("Training the segmenter", steps);
    for step in 0..steps {
        progress.step()?;
        let gradient = |index: usize| {
            let lesson = pools.draw(&mut noise::stream(seed, step * BATCH + index));
            network.gradient(beliefs::inputs(&bands::measure(&lesson.0.samples)), |outputs| lesson.errors(outputs))
        };
        let batch = (0..BATCH).into_par_iter().map(gradient).collect();
        let done = step as f32 / steps as f32;
        adam.step(&mut network, batch, LEARNING_RATE * (done * 30.0).min(1.0) * (1.5 * (1.0 - done)).min(1.0));
    }
    Ok(network)
}

impl Pools<'_> {
    fn draw(&self, rng: &mut Rng) -> Lesson {
        let seconds = if rng.chance(0.15) { rng.between(1.2, 4.0) } else { rng.between(5.0, 10.0) };
        let kind = rng.f32();
        if kind < 0.13 {
            let clip = Clip::new(self.other_sound((seconds.min(6.0) * RATE as f32) as usize, rng), RATE);
            return Lesson(Clip { heartless: vec![clip.time()], ..clip }, false);
        }
        let is_unmarked = kind < 0.17 && !self.hearts.is_empty();
        let mut clip =
            match rng.choice(if is_unmarked { &self.hearts } else { &self.annotated }).filter(|_| kind < 0.86) {
                Some(item) => {
                    let whole = Interval::new(0.0, item.recording.info.duration_s());
                    let marked = item
                        .states
                        .first()
                        .zip(item.states.last())
                        .map(|(a, b)| Interval::new(a.time.start_s, b.time.end_s));
                    let time = marked
                        .and_then(|marked| marked.widened(0.7).within(whole))
                        .filter(|time| time.length() > 1.0)
                        .unwrap_or(whole);
                    augment::crop(&item.recording.samples, &item.states, augment::random_part(time, seconds, rng))
                }
                None => return Lesson(simulated_heart(rng), false),
            };
        self.augment(&mut clip, rng);
        Lesson(clip, is_unmarked)
    }

    fn augment(&self, clip: &mut Clip, rng: &mut Rng) {
        match rng.f32() {
            ..0.12 => augment::change_rhythm(clip, rng),
            ..0.22 => augment::add_premature_beats(clip, rng),
            _ => {}
        }
        if rng.chance(0.4) {
            augment::change_speed(clip, 1.25, rng);
        }
        let is_cleaned = rng.chance(0.08);
        if is_cleaned {
            let phases = [State::Diastole, State::Systole];
            augment::mute(clip, &phases[..rng.usize(1..=2)], rng);
        }
        let sickness = if is_cleaned { 3.0 } else { 1.0 };
        for phase in [State::Systole, State::Diastole] {
            if rng.chance(sickness * if phase == State::Systole { 0.11 } else { 0.08 }) {
                augment::add_murmur(clip, phase, rng);
            }
        }
        if rng.chance(0.09 * sickness) {
            augment::add_extra_sound(clip, rng);
        }
        if !is_cleaned && rng.chance(0.3) {
            let sound = self.other_sound(clip.samples.len(), rng);
            augment::add_background(clip, &sound, [-35.0, -8.0], rng);
        }
        if rng.chance(0.08) {
            augment::narrow_band(clip, rng);
        }
        if rng.chance(0.06) && clip.time().length() > 6.0 {
            augment::interrupt(clip, rng);
        }
    }

    /// A real artifact or a simulated one, with an RMS of about 1.
    fn other_sound(&self, length: usize, rng: &mut Rng) -> Vec<f32> {
        let Some(item) = rng.choice(&self.artifacts).filter(|_| rng.bool()) else {
            return other_sounds::any(length, rng);
        };
        let mut clip = Clip::new(item.recording.samples.iter().copied().take(20 * RATE as usize).collect(), RATE);
        augment::change_speed(&mut clip, 1.4, rng);
        let sound: Vec<f32> =
            clip.samples.iter().copied().cycle().skip(rng.usize(..clip.samples.len())).take(length).collect();
        let level = stats::rms(&sound).max(1e-9);
        sound.iter().map(|x| x / level).collect()
    }
}

/// Mostly diseased, short and very clean: the kind of clip that real data sets lack.
fn simulated_heart(rng: &mut Rng) -> Clip {
    let mut recipe = augment::random_recipe(rng.log_between(1.5, 8.0), rng);
    for phase in [State::Systole, State::Diastole] {
        if rng.chance(0.4) {
            augment::give_murmur(&mut recipe, phase, rng);
        }
    }
    recipe.extra_sounds.extend(rng.chance(0.25).then(|| augment::random_extra_sound(rng)));
    recipe.premature_share = if rng.chance(0.12) { 0.25 } else { 0.0 };
    recipe.irregularity = if rng.chance(0.1) { 0.2 } else { recipe.irregularity };
    let clip = recipe.render(RATE);
    augment::crop(&clip.samples, &clip.states, Interval::new(0.35 * rng.f64(), recipe.seconds))
}

impl Lesson {
    /// Replaces the outputs by the derivative of their cross-entropy. Unlabelled frames teach nothing.
    fn errors(&self, outputs: &mut Array2<f32>) {
        let Self(clip, is_all_heart) = self;
        let rows = outputs.as_slice_mut().expect("outputs are contiguous").chunks_mut(beliefs::OUTPUTS);
        for (frame, row) in rows.enumerate() {
            let start_s = frame as f64 / f64::from(beliefs::FRAME_RATE) + beliefs::FIRST_EDGE_S;
            let time = Interval::new(start_s, start_s + 1.0 / f64::from(beliefs::FRAME_RATE));
            let mut shares = [0.0; 4];
            for span in &clip.states[time.select(&clip.states, |span| span.time)] {
                shares[span.state as usize] +=
                    span.time.within(time).map_or(0.0, |part| (part.length() / time.length()) as f32);
            }
            let (belief, labelled) = (Belief::from_outputs(row), shares.iter().sum::<f32>());
            (0..4).for_each(|state| row[state] = labelled * belief.states[state] - shares[state]);
            row[4] = PRESENCE_WEIGHT
                * match clip.heartless.iter().any(|stretch| stretch.contains(time.centre())) {
                    true => belief.presence,
                    false => (belief.presence - 1.0) * if *is_all_heart { 1.0 } else { labelled },
                };
        }
    }
}
