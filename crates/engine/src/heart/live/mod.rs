//! What may be said of a sound that is still arriving.

mod window;

use std::time::Duration;

pub use window::Window;

use super::{
    analysis::Analysis,
    model::{Model, OperatingPoint},
    review::reasoning::Reasoning,
};

/// Often enough for the marks to keep up with the beats.
pub const ANALYSE_EVERY: Duration = Duration::from_millis(400);
/// The first few beats often pass for a murmur, so nothing is said before there are this many clear ones.
pub const BEATS_WANTED: usize = 10;
/// A slow heart never has that many in the stretch that is kept. After this long, half as many will do.
const PATIENCE_S: f64 = 14.0;
/// By now a heart would have been heard.
const SILENCE_S: f64 = 5.0;

/// How far listening has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    Counting { clear_beats: usize },
    NoHeartbeat,
    Ready,
}

impl Progress {
    pub fn of(analysis: &Analysis) -> Self {
        let clear_beats = analysis.clear_beat_count();
        if clear_beats >= BEATS_WANTED || (analysis.duration_s >= PATIENCE_S && 2 * clear_beats >= BEATS_WANTED) {
            Self::Ready
        } else if clear_beats == 0 && analysis.duration_s >= SILENCE_S {
            Self::NoHeartbeat
        } else {
            Self::Counting { clear_beats }
        }
    }
}

/// The last seconds, as far as they can be judged yet.
pub struct Judged {
    pub progress: Progress,
    /// Its segments and events are there only once listening is ready.
    pub analysis: Analysis,
    /// Only once listening is ready.
    pub reasoning: Option<Reasoning>,
}

impl Judged {
    pub fn of(samples: &[f32], model: &Model, point: OperatingPoint) -> Self {
        let mut analysis = Analysis::of(samples, model, point);
        let progress = Progress::of(&analysis);
        if progress == Progress::Ready {
            let reasoning = Some(Reasoning::of(samples, &analysis, None, model));
            return Self { progress, analysis, reasoning };
        }
        // The beats and their rate are kept, but no place where a finding would show.
        analysis.segments.clear();
        analysis.events.clear();
        Self { progress, analysis, reasoning: None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heart::{
        RATE,
        simulate::{Preset, Recipe},
    };

    #[test]
    fn an_own_class_is_named_and_explained_once_listening_is_ready() {
        let model =
            crate::heart::model_bytes::decode("own", include_bytes!("../../../../../tests/stored/simulated-3.model"))
                .unwrap();
        let samples = Preset::SystolicMurmur.recipe().render(RATE).samples;
        let judged = Judged::of(&samples, &model, OperatingPoint::Balanced);
        assert_eq!(judged.reasoning.unwrap().deciding().unwrap().explanation.answer, "Class AS");
    }

    #[test]
    fn findings_wait_for_enough_beats_at_any_rate() {
        let model = Model::bundled();
        let after = |preset: Preset, bpm: f32, seconds: f64| {
            let samples = Recipe { bpm, seconds, ..preset.recipe() }.render(RATE).samples;
            Progress::of(&Analysis::of(&samples, &model, OperatingPoint::Balanced))
        };
        assert!(matches!(after(Preset::SystolicMurmur, 60.0, 5.0), Progress::Counting { clear_beats: 4..=5 }));
        assert_eq!(after(Preset::SystolicMurmur, 60.0, 11.0), Progress::Ready);
        assert_eq!(after(Preset::Normal, 30.0, 15.0), Progress::Ready);
        assert_eq!(after(Preset::Noise, 60.0, 6.0), Progress::NoHeartbeat);
    }
}
