//! What a run went by, shown on one unseen segment of each class.

use anyhow::Result;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    FeatureSet, Segmenter, Setup,
    feature_set::Excerpt,
    fitted::{Answer, Fitted},
    measured::{self, Measured},
    mel_image, shapley,
    table::{BeatFinder, Segment},
};
use crate::{
    dsp::{spectrogram::Grid, stats},
    files,
    heart::{Interval, RATE, Span},
    training::{dataset::Item, progress::Progress},
};

/// A segment is cut into this many stretches, and every choice of them is classified.
const STRETCHES: usize = 8;
/// Of a longer segment, the marks are shown for this long.
const MARKED_S: f64 = 5.0;
const OUTLINE_COLUMNS: usize = 320;

/// One segment, and what the run made of it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Example {
    pub file_name: String,
    /// Of what is shown.
    pub time: Interval,
    pub class: usize,
    /// That the run gave to that class.
    pub probability: f32,
    pub evidence: Evidence,
}

/// The least and the greatest sample in each of some equal stretches, against the peak.
pub type Outline = Vec<[f32; 2]>;

/// What can be shown depends on the features.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Evidence {
    /// `base` is the probability with every stretch replaced by the quietest. With the `values` it adds up to the run's.
    Shapley { outline: Outline, base: f32, values: Vec<f32> },
    /// The mel image in decibels, and the log odds that the class loses when a patch around each pixel is covered.
    Occlusion { image: Grid, losses: Grid },
    /// S1 and S2 as each source places them.
    Marks { outline: Outline, tiers: Vec<(String, Vec<Span>)> },
}

pub(super) fn of(
    setup: &Setup,
    fitted: &Fitted,
    measured: &Measured,
    items: &[Item],
    progress: &Progress,
) -> Result<Vec<Example>> {
    let classes = measured.first().table.classes.len();
    let answers = fitted.by_segment();
    progress.begin("Explaining examples", classes);
    let mut examples = Vec::new();
    for class in 0..classes {
        if let Some(answer) = typical_success(&answers, class) {
            let subject = Subject { setup, fitted, answer, item: &items[answer.item] };
            examples.push(subject.example(&measured.of_fold(answer.fold).finder)?);
        }
        progress.step()?;
    }
    Ok(examples)
}

/// The middle one of the class's segments that were called right, or else the one that came nearest.
/// The surest would show little: no one part of it matters.
fn typical_success(answers: &[Answer], class: usize) -> Option<&Answer> {
    let mut members: Vec<&Answer> = answers.iter().filter(|answer| answer.truth == class).collect();
    members.sort_by(|a, b| b.probabilities[class].total_cmp(&a.probabilities[class]));
    let right = members.iter().filter(|answer| stats::argmax(&answer.probabilities) == class).count();
    members.get(right / 2).copied()
}

/// A segment that is being explained.
struct Subject<'a> {
    setup: &'a Setup,
    fitted: &'a Fitted,
    answer: &'a Answer,
    item: &'a Item,
}

impl Subject<'_> {
    fn example(&self, finder: &BeatFinder) -> Result<Example> {
        let Self { setup, answer, item, .. } = self;
        let sound = setup.front_end.recording(&item.recording.samples);
        let samples = setup.front_end.segment(&sound, answer.time);
        let first = |seconds: f64| Interval::new(answer.time.start_s, answer.time.start_s + seconds);
        let (time, evidence) = if setup.segmenter_used().is_some() {
            let time = first(answer.time.length().min(MARKED_S));
            (time, self.marks(&sound, time, finder)?)
        } else if setup.sets == [FeatureSet::MelImage] {
            (first(setup.segment_s), self.occlusion(mel_image::of(&samples, setup.segment_s)))
        } else {
            (answer.time, self.shapley(&samples))
        };
        let probability = answer.probabilities[answer.truth];
        Ok(Example { file_name: files::name_of(&item.entry.path), time, class: answer.truth, probability, evidence })
    }

    /// Of the segment's own class, for each row of values.
    fn probabilities(&self, rows: Vec<Vec<f32>>) -> Vec<f32> {
        let rows: Vec<Segment> = rows.into_iter().map(|values| Segment { values, ..Segment::default() }).collect();
        self.fitted.predict(self.answer.fold, &rows).iter().map(|of_classes| of_classes[self.answer.truth]).collect()
    }

    fn marks(&self, sound: &[f32], time: Interval, finder: &BeatFinder) -> Result<Evidence> {
        let shown = |states: &[Span]| -> Vec<Span> {
            states.iter().filter(|span| span.state.is_sound() && span.time.overlaps(time)).copied().collect()
        };
        let breaks = &self.item.recording.info.breaks;
        let mut tiers = vec![(self.setup.segmenter.title().into(), shown(&finder.segment(sound, breaks)?.1))];
        if self.setup.segmenter != Segmenter::Ours {
            tiers.push((Segmenter::Ours.title().into(), shown(&measured::bundled_finder().segment(sound, breaks)?.1)));
        }
        if !self.item.states.is_empty() {
            tiers.push(("Reference".into(), shown(&self.item.states)));
        }
        Ok(Evidence::Marks { outline: outline(&sound[time.indices(RATE, sound.len())]), tiers })
    }

    /// Zeiler and Fergus' occlusion. A patch is covered with the mean of the image.
    fn occlusion(&self, image: Grid) -> Evidence {
        const PATCH: usize = 8;
        const STEP: usize = 2;
        let starts = |length: usize| (0..=length - PATCH).step_by(STEP);
        let mut patches: Vec<Vec<usize>> = Vec::new();
        for left in starts(image.columns()) {
            for bottom in starts(image.rows) {
                let of_column = |column: usize| (bottom..bottom + PATCH).map(move |row| column * mel_image::ROWS + row);
                patches.push((left..left + PATCH).flat_map(of_column).collect());
            }
        }
        let covered = |patch: &Vec<usize>| {
            let mut values = image.values.clone();
            let level = stats::mean(&image.values);
            for &pixel in patch {
                values[pixel] = level;
            }
            values
        };
        let intact = log_odds(self.answer.probabilities[self.answer.truth]);
        let mut losses_at = vec![Vec::new(); image.values.len()];
        for (patch, probability) in patches.iter().zip(self.probabilities(patches.iter().map(covered).collect())) {
            for &pixel in patch {
                losses_at[pixel].push(intact - log_odds(probability));
            }
        }
        Evidence::Occlusion {
            losses: Grid { rows: image.rows, values: losses_at.iter().map(|losses| stats::mean(losses)).collect() },
            image: Grid { rows: image.rows, values: image.values.iter().copied().map(mel_image::decibels).collect() },
        }
    }

    fn shapley(&self, samples: &[f32]) -> Evidence {
        let length = samples.len().div_ceil(STRETCHES);
        let quietest =
            samples.chunks_exact(length).min_by(|a, b| stats::rms(a).total_cmp(&stats::rms(b))).unwrap_or(samples);
        let values_with = |coalition: usize| {
            let sound = with_stretches(coalition, samples, quietest);
            Excerpt::new(&sound, self.setup.segment_s, self.item.entry.patient.as_ref()).values(&self.setup.sets, None)
        };
        let worths = self.probabilities((0..1 << STRETCHES).into_par_iter().map(values_with).collect());
        Evidence::Shapley { outline: outline(samples), base: worths[0], values: shapley::values(&worths) }
    }
}

/// The stretches whose bit is set in `coalition` are as in `samples`, and the others are `background`.
/// That runs to and fro, and one fades into the other, so that no step adds a click.
fn with_stretches(coalition: usize, samples: &[f32], background: &[f32]) -> Vec<f32> {
    /// The share of the way to the wanted sound that each sample goes: about 5 ms in all.
    const FADE: f32 = 0.2;
    let to_and_fro = background.iter().chain(background.iter().rev()).cycle();
    let mut kept = (coalition & 1) as f32;
    let mut sound = Vec::with_capacity(samples.len());
    for (index, (sample, quiet)) in samples.iter().zip(to_and_fro).enumerate() {
        let wanted = (coalition >> (index / background.len()) & 1) as f32;
        kept += FADE * (wanted - kept);
        sound.push(kept * sample + (1.0 - kept) * quiet);
    }
    sound
}

fn log_odds(probability: f32) -> f32 {
    /// Keeps a certainty finite.
    const LEAST: f32 = 1e-6;
    (probability.max(LEAST) / (1.0 - probability).max(LEAST)).ln()
}

fn outline(samples: &[f32]) -> Outline {
    let peak = stats::peak(samples).max(f32::MIN_POSITIVE);
    let extremes = |column: usize| {
        let part = &samples[column * samples.len() / OUTLINE_COLUMNS..(column + 1) * samples.len() / OUTLINE_COLUMNS];
        [f32::min, f32::max].map(|pick| part.iter().copied().reduce(pick).unwrap_or(0.0) / peak)
    };
    (0..OUTLINE_COLUMNS).map(extremes).collect()
}
