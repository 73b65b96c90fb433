//! Gives a heart another rhythm by cutting and stretching its diastoles. The sounds themselves stay as they are.

use std::ops::Range;

use fastrand::Rng;

use crate::{
    dsp::stats,
    heart::{
        RATE, State,
        simulate::{Clip, Rhythm},
    },
};

/// In samples: a diastole is never cut below 40 ms, and one under 60 ms has no quiet middle to work with.
const SHORTEST_KEPT: usize = 80;
const SHORTEST_CHANGED: usize = 120;
/// A premature beat that could not be brought at least this early does not count as one.
const LATEST_PREMATURE: f64 = 0.85;
/// Anything longer reaches over a stretch without states.
const LONGEST_CYCLE_S: f64 = 2.5;

/// The median time from one S1 to the next.
pub fn usual_cycle_s(clip: &Clip) -> f32 {
    let onsets = clip.phases(State::S1);
    stats::median(onsets.windows(2).map(|pair| (pair[1].start_s - pair[0].start_s) as f32))
}

pub fn retime(clip: &mut Clip, rhythm: &Rhythm, usual_s: f32, rng: &mut Rng) {
    let old = clip.clone();
    let mut cycles = rhythm.cycles(old.states.len(), usual_s, rng).into_iter();
    let mut output = Vec::new();
    let mut copied = 0;
    let mut shift_s = 0.0;
    for (index, span) in old.states.iter().enumerate() {
        clip.states[index].time = span.time.shifted(shift_s);
        let range = old.indices(span.time);
        // A whole cycle has its S1 three states back, and something after it.
        let is_whole = index >= 3 && index + 1 < old.states.len();
        if span.state != State::Diastole || !is_whole || range.len() < SHORTEST_CHANGED || range.start < copied {
            continue;
        }
        let cycle_s = span.time.end_s - old.states[index - 3].time.start_s;
        let Some(cycle) = cycles.next() else { continue };
        if cycle_s >= LONGEST_CYCLE_S {
            continue;
        }
        let wanted = ((f64::from(cycle.stretch * usual_s) - cycle_s) * f64::from(RATE)) as isize;
        let change = wanted.max(SHORTEST_KEPT as isize - range.len() as isize);
        if change != 0 {
            let cut = (-change).max(0) as usize;
            let cut_start = range.start + range.len() / 2 - cut / 2;
            Clip::splice(&mut output, &old.samples, copied..cut_start);
            copied = cut_start + cut;
        }
        if change > 0 {
            repeat_quiet_part(&mut output, &old.samples, range, change as usize);
        }
        let change_s = change as f64 / f64::from(RATE);
        shift_s += change_s;
        clip.states[index].time.end_s += change_s;
        if cycle.ends_early && cycle_s + change_s < LATEST_PREMATURE * f64::from(usual_s) {
            clip.premature_s.push(clip.states[index].time.end_s);
        }
    }
    Clip::splice(&mut output, &old.samples, copied..old.samples.len());
    clip.samples = output;
}

/// Appends `count` samples from a diastole's third and fourth fifths, away from the sounds at its ends.
fn repeat_quiet_part(output: &mut Vec<f32>, samples: &[f32], diastole: Range<usize>, count: usize) {
    let two_fifths = diastole.len() * 2 / 5;
    let start = diastole.start + two_fifths;
    let mut missing = count;
    while missing > 0 {
        let length = missing.min(two_fifths);
        Clip::splice(output, samples, start..start + length);
        missing -= length;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{dsp::stats::rms, heart::simulate::Preset, training::augment::change_speed};

    #[test]
    fn states_still_lie_on_their_sounds_after_retiming() {
        for seed in 0..12 {
            let mut clip = Preset::Normal.recipe().render(RATE);
            let mut rng = Rng::with_seed(seed);
            let is_irregular = seed % 2 == 0;
            let rhythm =
                if is_irregular { Rhythm::Irregular { scatter: 0.2 } } else { Rhythm::Premature { share: 0.2 } };
            retime(&mut clip, &rhythm, 0.7 + 0.05 * seed as f32, &mut rng);
            change_speed(&mut clip, 1.3, &mut rng);
            for span in &clip.states[1..clip.states.len() - 1] {
                let is_loud = rms(&clip.samples[clip.indices(span.time)]) > 0.04;
                assert_eq!(is_loud, span.state.is_sound(), "seed {seed}: {span:?}");
            }
            let ends_diastole =
                |at: &f64| clip.states.iter().any(|s| s.state == State::Diastole && (s.time.end_s - at).abs() < 1e-3);
            assert!(clip.premature_s.iter().all(ends_diastole));
            assert_eq!(clip.premature_s.is_empty(), is_irregular);
        }
    }
}
