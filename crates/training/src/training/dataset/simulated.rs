//! A simulated data set, for those who have no recordings.

use std::path::Path;

use anyhow::Result;
use fastrand::Rng;

use super::MANIFEST;
use crate::{
    dsp::{noise, resample::resample},
    files,
    heart::{
        Class, RATE, State,
        simulate::{ExtraSound, FILE_RATE, Murmur, Rhythm, ShortSound, other_sounds},
    },
    saving, text,
    training::{
        augment::{self, DrawWithin},
        progress::Progress,
    },
};

const SEED: u64 = 7;
const SUBJECTS: usize = 100;
const SECONDS: f32 = 12.0;
/// Unbalanced, as real sets are.
const CLASSES: [Class; 10] = {
    use Class::{Artifact, ExtraSound, Extrasystole, Murmur, Normal};
    [Normal, Normal, Normal, Normal, Murmur, Murmur, Murmur, ExtraSound, Extrasystole, Artifact]
};

pub fn write(folder: &Path, progress: &Progress) -> Result<()> {
    files::make_folder(folder)?;
    let mut manifest = text::csv_line(["file", "subject", "label", "note"]);
    progress.begin("Simulating hearts", SUBJECTS);
    for subject in 0..SUBJECTS {
        progress.step()?;
        let class = CLASSES[subject % CLASSES.len()];
        let samples = sound_of(class, &mut noise::stream(SEED, subject));
        let name = format!("simulated-{:03}.wav", subject + 1);
        saving::save_simulated(&folder.join(&name), &samples, FILE_RATE)?;
        manifest += &text::csv_line([&name, &(subject + 1).to_string(), class.id(), "simulated"]);
    }
    saving::save(&folder.join(MANIFEST), saving::Kind::Manifest, manifest.as_bytes()).map(drop)
}

/// At [`FILE_RATE`].
fn sound_of(class: Class, rng: &mut Rng) -> Vec<f32> {
    const BPM: [f32; 2] = [55.0, 115.0];
    const PREMATURE_SHARE: f32 = 0.25;
    // Against the heart sounds.
    const NOISE_DB: [f32; 2] = [-32.0, -14.0];
    const MURMUR_DB: [f32; 2] = [-22.0, 3.0];
    const GALLOP_DB: [f32; 2] = [-12.0, 0.0];

    let mut recipe = augment::random_recipe(SECONDS, rng);
    recipe.bpm = rng.within(BPM);
    recipe.noise_db = rng.within(NOISE_DB);
    match class {
        Class::Murmur => {
            let murmur = augment::random_murmur(State::Systole, rng);
            recipe.murmurs.push(Murmur { level_db: rng.within(MURMUR_DB), ..murmur });
        }
        Class::ExtraSound => {
            let gallop = ExtraSound::typical(if rng.bool() { ShortSound::S3 } else { ShortSound::S4 });
            recipe.extra_sounds.push(ExtraSound { level_db: rng.within(GALLOP_DB), ..gallop });
        }
        Class::Extrasystole => recipe.rhythm = Rhythm::Premature { share: PREMATURE_SHARE },
        Class::Artifact => return artifact(rng),
        Class::Normal | Class::Abnormal => {}
    }
    recipe.render(FILE_RATE).samples
}

fn artifact(rng: &mut Rng) -> Vec<f32> {
    /// The sound comes with an RMS of about 1, which a file would clip.
    const GAIN: f32 = 0.05;
    let sound = other_sounds::any((SECONDS * RATE as f32) as usize, rng);
    resample(&sound, RATE, FILE_RATE).iter().map(|x| GAIN * x).collect()
}
