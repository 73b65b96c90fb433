//! What the lessons say must be in the sound, and the sound must be like the real thing.

use std::path::Path;

use clap::ValueEnum;
use rayon::prelude::*;

use super::{
    stethoscope::{ARMPIT, NECK},
    *,
};
use crate::{
    dsp::{envelope, power_db, resample::resample, spectrum::Periodogram, stats},
    heart::{self, Span, State, extraction::Extraction, model::Model},
    labels::{document::Site, patients},
    support,
    training::{
        dataset::{self, Entry},
        progress::Progress,
    },
};

fn level_db(condition: Condition, part: Part, place: [f32; 2], piece: ChestPiece) -> f32 {
    let heart = Patient::textbook(condition).heart();
    let stethoscope = Stethoscope { place, alone: Some(part), ..Stethoscope::at((Site::Mitral, piece)) };
    power_db(stats::rms(&stethoscope.hear(&heart)).powi(2))
}

#[test]
fn each_finding_is_loudest_at_its_site_and_stands_out_most_with_its_chest_piece() {
    for &condition in Condition::value_variants() {
        let heart = Patient::textbook(condition).heart();
        let mut parts = heart.tracks.iter().map(|track| track.part);
        let Some(finding) = parts.rfind(|part| ![Part::S1, Part::A2, Part::P2, Part::Breath].contains(part)) else {
            continue;
        };
        let (site, piece) = condition.best_heard();
        let at = |site: Site| level_db(condition, finding, site.place(), piece);
        assert!(Site::VALVES.iter().all(|&other| other == site || at(other) < at(site) - 2.0), "{condition:?}");
        if condition != Condition::InnocentMurmur {
            let other = if piece == ChestPiece::Bell { ChestPiece::Diaphragm } else { ChestPiece::Bell };
            assert!(level_db(condition, finding, site.place(), other) < at(site) - 2.0, "{condition:?}");
        }
    }
}

#[test]
fn murmurs_carry_where_their_lessons_say() {
    let murmur = |condition, place| level_db(condition, Part::Murmur, place, ChestPiece::Diaphragm);
    assert!(murmur(Condition::AorticStenosis, NECK) > murmur(Condition::AorticStenosis, ARMPIT) + 10.0);
    assert!(murmur(Condition::MitralRegurgitation, ARMPIT) > murmur(Condition::MitralRegurgitation, NECK) + 10.0);
    assert!(murmur(Condition::MitralRegurgitation, ARMPIT) > murmur(Condition::SeptalDefect, ARMPIT) + 6.0);
}

/// From the peak of A2 to that of P2 in each beat, measured on the sound.
fn splits_ms(patient: &Patient) -> Vec<f32> {
    let heart = patient.heart();
    let [a2, p2] = [Part::A2, Part::P2].map(|part| {
        let stethoscope = Stethoscope { alone: Some(part), ..Stethoscope::at((Site::Pulmonary, ChestPiece::Bell)) };
        envelope::Method::Hilbert.apply(&stethoscope.hear(&heart), RATE)
    });
    let split_ms = |beat: &Beat| {
        let near = Interval::new(beat.a2_s - 0.05, beat.a2_s + 0.12).indices(RATE, a2.len());
        (stats::argmax(&p2[near.clone()]) as f32 - stats::argmax(&a2[near]) as f32) * 1000.0 / RATE as f32
    };
    heart.beats[..heart.beats.len() - 1].iter().map(split_ms).collect()
}

#[test]
fn breathing_moves_a_physiological_split_but_not_a_fixed_one() {
    let range_ms = |condition, breathing| {
        let mut splits = splits_ms(&Patient { breathing, ..Patient::textbook(condition) });
        [0.0, 1.0].map(|q| stats::quantile(&mut splits, q))
    };
    let [least, most] = range_ms(Condition::PhysiologicalSplit, Breathing::Deep);
    assert!(least < 20.0 && most > 48.0, "{least} to {most}");
    assert!(range_ms(Condition::PhysiologicalSplit, Breathing::Held)[1] < 20.0);
    assert!(range_ms(Condition::Normal, Breathing::Deep)[1] < 28.0);
    for breathing in Breathing::ALL {
        let [least, most] = range_ms(Condition::FixedSplit, breathing);
        assert!(least > 44.0 && most < 62.0, "{least} to {most}");
    }
}

#[test]
fn every_patient_sounds_at_every_rate_with_its_beats_in_order() {
    for (&condition, seed) in Condition::value_variants().iter().zip(1..) {
        for bpm in [*Patient::BPM.start(), *Patient::BPM.end()] {
            let heart = Patient { bpm, seed, ..Patient::textbook(condition) }.heart();
            assert!(
                heart.beats.iter().all(|beat| beat.s1_s < beat.a2_s && beat.p2_s < beat.next_s1_s),
                "{condition:?}"
            );
            let peak = stats::peak(&Stethoscope::at(condition.best_heard()).hear(&heart));
            assert!((0.3..3.5).contains(&peak), "{condition:?} peaks at {peak}");
        }
    }
}

/// A murmur in three numbers, each the median over the beats.
struct Profile {
    /// Half of its power lies below this.
    pitch_hz: f32,
    /// Against the louder of S1 and S2.
    level_db: f32,
    /// Its amplitude above the background in each fifth of its phase, against the greatest.
    envelope: [f32; 5],
}

impl Profile {
    /// `samples` are at [`heart::RATE`].
    fn of(samples: &[f32], states: &[Span], phase: State) -> Option<Self> {
        let sound = Butterworth::band_pass(2, [40.0, 800.0], heart::RATE).zero_phase(samples);
        let during = |time: Interval| &sound[time.indices(heart::RATE, sound.len())];
        let times = |state: State| states.iter().filter(move |span| span.state == state).map(|span| span.time);
        let rms = |state: State, from: f64, to: f64| {
            stats::median(times(state).map(|time| stats::rms(during(time.part(from, to)))))
        };
        times(phase).next()?;
        let periodogram = Periodogram::new(256, 256, heart::RATE);
        let joined: Vec<f32> = times(phase).flat_map(|time| during(time.part(0.1, 0.9))).copied().collect();
        let density = periodogram.welch(&joined);
        let mut below_half = density.iter().sum::<f32>() / 2.0;
        let middle_bin = density.iter().position(|power| {
            below_half -= power;
            below_half <= 0.0
        })?;
        let fifths: [f32; 5] = std::array::from_fn(|fifth| rms(phase, fifth as f64 / 5.0, (fifth + 1) as f64 / 5.0));
        let background = rms(if phase == State::Systole { State::Diastole } else { State::Systole }, 0.3, 0.7);
        let fifths = fifths.map(|level| (level.powi(2) - background.powi(2)).max(0.0).sqrt());
        let loudest = Some(stats::peak(&fifths)).filter(|&level| level > 0.0)?;
        Some(Self {
            pitch_hz: middle_bin as f32 * periodogram.bin_hz(),
            level_db: 2.0 * power_db(loudest / rms(State::S1, 0.0, 1.0).max(rms(State::S2, 0.0, 1.0))),
            envelope: fifths.map(|level| level / loudest),
        })
    }

    /// Both real and simulated sounds are marked by the same segmenter.
    fn of_sound(samples: &[f32], phase: State) -> Option<Self> {
        static MODEL: std::sync::LazyLock<Model> = std::sync::LazyLock::new(Model::bundled);
        Self::of(samples, &Extraction::of(samples, &MODEL.network).ok()?.states, phase)
    }
}

fn real_profiles(folder: &Path, is_wanted: impl Fn(&Entry) -> bool, phase: State) -> Vec<Profile> {
    const MOST: usize = 40;
    let entries = dataset::list(&[folder.into()], folder).unwrap().entries;
    let items =
        dataset::load(entries.into_iter().filter(is_wanted).take(MOST).collect(), &Progress::default()).unwrap().items;
    items.par_iter().filter_map(|item| Profile::of_sound(&item.recording.samples, phase)).collect()
}

/// With `--nocapture` it prints the table in docs/learn.md.
#[test]
fn the_murmurs_are_like_real_ones() {
    let (Some(yaseen), Some(circor)) = (support::shared("data/yaseen"), support::shared("data/circor")) else { return };
    let named = |name: &str, phase| real_profiles(&yaseen, |entry| entry.subject.contains(name), phase);
    let described = |timing: &str, grade: &str| {
        let fits = |patient: &patients::Patient| patient.systolic.timing == timing && patient.systolic.grade == grade;
        let is_wanted = |entry: &Entry| {
            entry.label == "murmur"
                && entry.path.to_string_lossy().contains("_TV")
                && entry.patient.as_ref().is_some_and(fits)
        };
        real_profiles(&circor, is_wanted, State::Systole)
    };
    let mut misses = Vec::new();
    for (condition, phase, real) in [
        (Condition::AorticStenosis, State::Systole, named("_AS_", State::Systole)),
        (Condition::MitralRegurgitation, State::Systole, named("_MR_", State::Systole)),
        (Condition::MitralProlapse, State::Systole, named("_MVP_", State::Systole)),
        (Condition::MitralStenosis, State::Diastole, named("_MS_", State::Diastole)),
        (Condition::SeptalDefect, State::Systole, described("Holosystolic", "III/VI")),
        (Condition::InnocentMurmur, State::Systole, described("Early-systolic", "I/VI")),
    ] {
        // The bell is nearest to how these were recorded.
        let stethoscope = Stethoscope::at((condition.best_heard().0, ChestPiece::Bell));
        let sound = resample(&stethoscope.hear(&Patient::textbook(condition).heart()), RATE, heart::RATE);
        let ours = Profile::of_sound(&sound, phase).unwrap();
        let usual = |measure: fn(&Profile) -> f32| [0.1, 0.9].map(|q| stats::quantile_of(real.iter().map(measure), q));
        let [low_hz, high_hz] = usual(|profile| profile.pitch_hz);
        let [low_db, high_db] = usual(|profile| profile.level_db);
        let typical: [f32; 5] =
            std::array::from_fn(|fifth| stats::median(real.iter().map(|profile| profile.envelope[fifth])));
        let distance =
            |profile: &Profile| stats::rms(&[0, 1, 2, 3, 4].map(|fifth| profile.envelope[fifth] - typical[fifth]));
        let usual_distance = stats::quantile_of(real.iter().map(distance), 0.9);
        println!(
            "| {} | {} | {:.0} ({low_hz:.0} to {high_hz:.0}) | {:.0} ({low_db:.0} to {high_db:.0}) | {:.2} (up to {usual_distance:.2}) |",
            condition.title(),
            real.len(),
            ours.pitch_hz,
            ours.level_db,
            distance(&ours),
        );
        let is_like = (low_hz..=high_hz).contains(&ours.pitch_hz) && (low_db..=high_db).contains(&ours.level_db);
        if !is_like || distance(&ours) > usual_distance {
            misses.push(condition);
        }
    }
    assert_eq!(misses, []);
}
