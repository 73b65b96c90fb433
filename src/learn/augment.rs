//! Changes that make training recordings stand in for other rates, rooms and stethoscopes.

use fastrand::Rng;

use crate::{
    dsp::{
        butterworth::Butterworth,
        db_to_gain,
        noise::{self, Draw},
        power_db,
        resample::resample,
    },
    heart::{
        Interval, RATE, Span, State,
        beats::Gallop,
        simulate::{Clip, ExtraSound, Murmur, Preset, Recipe, Shape, other_sounds},
    },
};

pub fn crop(samples: &[f32], states: &[Span], time: Interval) -> Clip {
    let inside = |span: &Span| Some(Span { time: span.time.within(time)?.shifted(-time.start_s), ..*span });
    Clip {
        states: states.iter().filter_map(inside).collect(),
        ..Clip::new(samples[time.indices(RATE, samples.len())].to_vec(), RATE)
    }
}

/// `seconds` from somewhere in `time`, or all of it.
pub fn random_part(time: Interval, seconds: f32, rng: &mut Rng) -> Interval {
    let start_s = time.start_s + rng.f64() * (time.length() - f64::from(seconds)).max(0.0);
    Interval::new(start_s, (start_s + f64::from(seconds)).min(time.end_s))
}

/// Plays the clip faster or slower, which moves its rate and pitch together.
pub fn change_speed(clip: &mut Clip, most: f32, rng: &mut Rng) {
    let rate = (rng.log_between(1.0 / most, most) * RATE as f32 / 100.0).round() as u32 * 100;
    clip.samples = resample(&clip.samples, RATE, rate);
    let scale = f64::from(rate) / f64::from(RATE);
    clip.states
        .iter_mut()
        .for_each(|span| span.time = Interval::new(span.time.start_s * scale, span.time.end_s * scale));
    clip.premature_s.iter_mut().for_each(|time_s| *time_s *= scale);
}

/// Appends with a short equal-power crossfade.
fn splice(output: &mut Vec<f32>, source: &[f32], from: usize, to: usize) {
    let overlap = 32.min(output.len()).min(from);
    let start = output.len() - overlap;
    for (i, (old, new)) in output[start..].iter_mut().zip(&source[from - overlap..from]).enumerate() {
        let (rising, falling) = (std::f32::consts::FRAC_PI_2 * (i as f32 + 0.5) / overlap as f32).sin_cos();
        *old = *old * falling + new * rising;
    }
    output.extend_from_slice(&source[from..to]);
}

/// Cuts or repeats the middle of each diastole so that the cycle that it ends is `stretch(index)` times as long.
/// Returns, for each diastole, when the next beat now starts and the stretch that it really got.
fn retime(clip: &mut Clip, mut stretch: impl FnMut(usize) -> f32) -> Vec<(f64, f32)> {
    let old = clip.clone();
    let (mut output, mut copied, mut shift_s, mut changes) = (Vec::new(), 0, 0.0, Vec::new());
    for (index, span) in old.states.iter().enumerate() {
        clip.states[index].time = span.time.shifted(shift_s);
        let cycle_s = index.checked_sub(3).map_or(f64::MAX, |s1| span.time.end_s - old.states[s1].time.start_s);
        let range = old.indices(span.time);
        if span.state != State::Diastole || cycle_s > 2.5 || range.len() < 120 || range.start < copied {
            continue;
        }
        let change = (f64::from(stretch(changes.len()) - 1.0) * cycle_s * f64::from(RATE)) as isize;
        let change = change.max(80 - range.len() as isize);
        let (middle, cut) = (range.start + range.len() / 2, (-change).max(0) as usize);
        if change != 0 {
            splice(&mut output, &old.samples, copied, middle - cut / 2);
            copied = middle - cut / 2 + cut;
        }
        let (mut missing, quiet_start) = (change.max(0) as usize, range.start + range.len() * 2 / 5);
        while missing > 0 {
            let count = missing.min(range.len() * 2 / 5);
            splice(&mut output, &old.samples, quiet_start, quiet_start + count);
            missing -= count;
        }
        let change_s = change as f64 / f64::from(RATE);
        shift_s += change_s;
        clip.states[index].time.end_s += change_s;
        changes.push((clip.states[index].time.end_s, (1.0 + change_s / cycle_s) as f32));
    }
    splice(&mut output, &old.samples, copied, old.samples.len());
    clip.samples = output;
    changes
}

/// Slower, faster or irregular, with the sounds themselves unchanged.
pub fn change_rhythm(clip: &mut Clip, rng: &mut Rng) {
    let (overall, scatter) = (rng.log_between(0.75, 1.9), if rng.bool() { rng.between(0.05, 0.25) } else { 0.0 });
    retime(clip, |_| overall * (1.0 + scatter * rng.normal()).clamp(0.55, 1.7));
}

pub fn add_premature_beats(clip: &mut Clip, rng: &mut Rng) {
    let (every, early, compensation) = (rng.usize(3..10), rng.between(0.55, 0.8), rng.between(0.1, 1.0));
    let first = rng.usize(1..every);
    let changes = retime(clip, |beat| match (beat + every - first) % every {
        0 => early,
        1 if beat > first => 1.0 + (1.0 - early) * compensation,
        _ => 1.0,
    });
    clip.premature_s = changes.iter().filter(|(_, stretch)| *stretch < 0.9).map(|&(time_s, _)| time_s).collect();
}

pub fn random_murmur(phase: State, rng: &mut Rng) -> Murmur {
    let mut draw = |low: f32, high: f32| f64::from(rng.between(low, high));
    let kinds = [
        ([0.0, 1.0], Shape::Plateau),
        ([draw(0.05, 0.25), draw(0.75, 0.95)], Shape::Plateau),
        ([draw(0.0, 0.2), draw(0.7, 1.0)], Shape::Diamond),
        ([draw(0.0, 0.2), draw(0.7, 1.0)], Shape::Diamond),
        ([0.0, draw(0.6, 1.0)], Shape::Decrescendo),
        ([draw(0.2, 0.55), 1.0], if phase == State::Systole { Shape::Diamond } else { Shape::Crescendo }),
        ([draw(0.15, 0.5), 1.0], Shape::Crescendo),
        ([draw(0.03, 0.15), draw(0.45, 0.7)], Shape::Diamond),
    ];
    let (extent, shape) = kinds[rng.usize(..kinds.len())];
    let pitch_hz = rng.log_between(if phase == State::Systole { 75.0 } else { 55.0 }, 420.0);
    let level_db = rng.between(-24.0, if phase == State::Systole { 6.0 } else { 0.0 });
    Murmur {
        phase,
        extent,
        shape,
        pitch_hz,
        breadth: rng.between(1.1, 2.2),
        level_db,
        snap_db: rng.chance(0.35).then(|| rng.between(-12.0, 3.0)),
    }
}

pub fn random_extra_sound(rng: &mut Rng) -> ExtraSound {
    let (gallop, gap_s) =
        if rng.bool() { (Gallop::S3, rng.between(0.05, 0.13)) } else { (Gallop::S4, rng.between(0.035, 0.085)) };
    ExtraSound { gallop, gap_s: gap_s.into(), pitch_hz: rng.log_between(30.0, 75.0), level_db: rng.between(-12.0, 0.0) }
}

/// The level against the heart sounds at which a sound in `band_hz` stands `margin_db` above the background.
fn audible_db(clip: &Clip, band_hz: [f32; 2], loudness: f32, margin_db: f32) -> f32 {
    power_db((clip.levels_in(band_hz).1 / loudness.max(1e-12)).powi(2)) + margin_db
}

/// Never so faint that it would be a wrong label.
pub fn add_murmur(clip: &mut Clip, phase: State, rng: &mut Rng) {
    let (mut murmur, loudness) = (random_murmur(phase, rng), clip.loudness());
    let least_db = audible_db(clip, murmur.band_hz(), loudness, rng.between(9.0, 14.0));
    murmur.level_db = least_db.max(murmur.level_db - if rng.bool() { 10.0 } else { 0.0 });
    clip.add_murmur(&murmur, loudness, rng);
}

pub fn add_extra_sound(clip: &mut Clip, rng: &mut Rng) {
    let (mut sound, loudness) = (random_extra_sound(rng), clip.loudness());
    sound.level_db = sound.level_db.max(audible_db(clip, [25.0, 100.0], loudness, 13.0).min(0.0));
    clip.add_extra_sound(&sound, loudness, rng);
}

/// Adds `sound`, whose RMS is 1, at a level in `range_db` against the heart sounds.
pub fn add_background(clip: &mut Clip, sound: &[f32], [low_db, high_db]: [f32; 2], rng: &mut Rng) {
    let gain = clip.loudness() * db_to_gain(rng.between(low_db, high_db));
    noise::mix(&mut clip.samples, sound, gain);
}

/// As from a home-made stethoscope with a low sample rate, or a recorder that filters.
pub fn narrow_band(clip: &mut Clip, rng: &mut Rng) {
    if rng.chance(0.6) {
        let rate = [500, 800, 1000][rng.usize(..3)];
        clip.samples = resample(&resample(&clip.samples, RATE, rate), rate, RATE);
    } else {
        Butterworth::high_pass(4, rng.log_between(35.0, 110.0), RATE).run(&mut clip.samples);
    }
    let hiss = noise::white(clip.samples.len(), rng);
    add_background(clip, &hiss, [-85.0, -50.0], rng);
}

/// Raises or lowers the treble by 6 dB an octave.
pub fn tilt(clip: &mut Clip, rng: &mut Rng) {
    if rng.bool() { Butterworth::high_pass(1, 700.0, RATE) } else { Butterworth::low_pass(1, 15.0, RATE) }
        .run(&mut clip.samples);
}

/// Turns the middle of each quiet phase down, as noise suppression and the editors of teaching clips do.
pub fn mute(clip: &mut Clip, phases: &[State], rng: &mut Rng) {
    let depth_db = rng.between(10.0, 60.0);
    for span in clip.states.clone().into_iter().filter(|span| phases.contains(&span.state)) {
        let range = clip.indices(span.time);
        let (length, ramp) = (range.len(), 0.06 * RATE as f32);
        for (i, x) in clip.samples[range].iter_mut().enumerate() {
            let inside = (i.min(length - i) as f32 / ramp).min(1.0);
            *x *= db_to_gain(-depth_db * inside * inside * (3.0 - 2.0 * inside));
        }
    }
}

/// Replaces a stretch by silence or by another sound.
pub fn interrupt(clip: &mut Clip, rng: &mut Rng) {
    let time = random_part(clip.time(), rng.between(2.0, 5.0), rng);
    let (range, gain) = (
        clip.indices(time),
        if rng.chance(0.25) { 0.0 } else { clip.loudness() * db_to_gain(rng.between(-30.0, 12.0)) },
    );
    let sound = other_sounds::any(range.len(), rng);
    clip.samples[range].iter_mut().zip(sound).for_each(|(x, other)| *x = gain * other);
    clip.states.retain(|span| !span.time.overlaps(time));
    clip.heartless.push(time.widened(-0.2));
}

/// Adds a murmur to a simulated heart. A narrowed aortic valve can all but silence S2.
pub fn give_murmur(recipe: &mut Recipe, phase: State, rng: &mut Rng) {
    recipe.murmurs.push(random_murmur(phase, rng));
    if phase == State::Systole && rng.chance(0.3) {
        recipe.s2_db = rng.between(-25.0, -5.0);
    }
}

/// A healthy simulated heart at any rate, from noisy to perfectly clean.
pub fn random_recipe(seconds: f32, rng: &mut Rng) -> Recipe {
    Recipe {
        seconds: seconds.into(),
        bpm: if rng.bool() { rng.log_between(32.0, 210.0) } else { rng.between(55.0, 110.0) },
        irregularity: rng.between(0.0, 0.03),
        drift: rng.log_between(0.9, 1.1),
        s2_split_s: rng.log_between(0.005, 0.048).into(),
        s2_db: rng.between(-7.0, 5.0),
        noise_db: rng.between(-75.0, -14.0),
        seed: rng.u64(..),
        ..Preset::Normal.recipe()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::stats::rms;

    #[test]
    fn states_still_lie_on_their_sounds_after_retiming() {
        for seed in 0..12 {
            let (mut clip, mut rng) = (Preset::Normal.recipe().render(RATE), Rng::with_seed(seed));
            if seed % 2 == 0 {
                change_rhythm(&mut clip, &mut rng)
            } else {
                add_premature_beats(&mut clip, &mut rng)
            }
            change_speed(&mut clip, 1.3, &mut rng);
            for span in &clip.states[1..clip.states.len() - 1] {
                assert_eq!(
                    rms(&clip.samples[clip.indices(span.time)]) > 0.04,
                    span.state.is_sound(),
                    "seed {seed}: {span:?}"
                );
            }
            let ends_diastole =
                |at: &f64| clip.states.iter().any(|s| s.state == State::Diastole && (s.time.end_s - at).abs() < 1e-3);
            assert!(clip.premature_s.iter().all(ends_diastole) && clip.premature_s.is_empty() == (seed % 2 == 0));
        }
    }
}
