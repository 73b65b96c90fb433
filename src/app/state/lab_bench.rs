//! Keeps the Lab's signal bench up to date with its controls.

use std::sync::Arc;

use super::{
    open_recording::OpenRecording,
    opener::Opener,
    player::{Sound, Track},
};
use crate::{
    app::jobs::{Derived, Jobs, Same},
    case::Source,
    heart::{
        Interval,
        model::{Model, OperatingPoint},
        review::listening::RATE,
    },
    lab::bench::{Bench, Controls, SECONDS},
    sound::Breaks,
};

/// How much of the bench is in view at first.
pub const FIRST_VIEW_S: f64 = 4.0;

/// One of the bench's two sounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BenchSound {
    Raw,
    Filtered,
}

impl BenchSound {
    /// The `selection`, or else all of it.
    pub fn of(self, bench: &Bench, selection: Option<Interval>) -> Sound {
        let signals = match self {
            Self::Raw => &bench.raw,
            Self::Filtered => &bench.filtered,
        };
        let time = selection.unwrap_or(bench.time());
        Sound { track: Track::Lab, signal: signals.waveform.clone(), amplitude: signals.amplitude, time }
    }
}

/// A recording that stands in for the simulator.
#[derive(Clone, PartialEq)]
struct Excerpt {
    source: Same<Source>,
    from_s: f64,
}

impl Excerpt {
    fn sound(&self) -> (&[f32], Breaks) {
        let raw = &self.source.raw;
        let info = &self.source.recording.info;
        let start_s = self.from_s.min(info.duration_s() - SECONDS).max(0.0);
        (&raw[Interval::new(start_s, start_s + SECONDS).indices(RATE, raw.len())], info.breaks.for_excerpt(start_s))
    }
}

/// All that a bench depends on.
#[derive(Clone, PartialEq)]
struct Key {
    controls: Controls,
    excerpt: Option<Excerpt>,
    model: Same<Model>,
    point: OperatingPoint,
}

/// The last bench that was built.
#[derive(Default)]
pub struct BenchCache(Derived<Key, Bench>);

impl BenchCache {
    /// That of earlier controls until these are ready. The controls may ask for the `recording`, from the start of its view.
    pub fn latest(
        &self,
        controls: &Controls,
        recording: Option<&OpenRecording>,
        opener: Opener,
        jobs: &Jobs,
    ) -> Option<Arc<Bench>> {
        let excerpt = match recording {
            Some(open) if controls.uses_recording => {
                Some(Excerpt { source: Same(open.source().clone()), from_s: open.viewport.view.start_s })
            }
            _ => None,
        };
        let key = Key { controls: controls.clone(), excerpt, model: opener.model, point: opener.point };
        self.0.latest(jobs, key, |key| {
            Bench::new(&key.controls, key.excerpt.as_ref().map(Excerpt::sound), &key.model, key.point)
        })
    }
}
