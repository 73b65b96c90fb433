//! A simulated data set, for those who have no recordings.

use std::path::Path;

use anyhow::{Context, Result};

use super::MANIFEST;
use crate::{
    audio::write,
    dsp::{
        noise::{self, Draw},
        resample::resample,
    },
    files,
    heart::{
        Finding, RATE, State,
        simulate::{ExtraSound, FILE_RATE, Murmur, Rhythm, ShortSound, other_sounds},
    },
    learn::{augment, progress::Progress},
    text,
};

const SUBJECTS: usize = 100;
const SECONDS: f32 = 12.0;
/// Unbalanced, as real sets are.
const CLASSES: [Finding; 10] = {
    use Finding::{Artifact, ExtraSound, Extrasystole, Murmur, Normal};
    [Normal, Normal, Normal, Normal, Murmur, Murmur, Murmur, ExtraSound, Extrasystole, Artifact]
};

pub fn write(folder: &Path, progress: &Progress) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let mut manifest = text::csv_line(["file", "subject", "label", "note"]);
    progress.begin("Simulating hearts", SUBJECTS);
    for subject in 0..SUBJECTS {
        progress.step()?;
        let (finding, rng) = (CLASSES[subject % CLASSES.len()], &mut noise::stream(7, subject));
        let mut recipe = augment::random_recipe(SECONDS, rng);
        (recipe.bpm, recipe.noise_db) = (rng.between(55.0, 115.0), rng.between(-32.0, -14.0));
        match finding {
            Finding::Murmur => {
                let murmur = augment::random_murmur(State::Systole, rng);
                recipe.murmurs.push(Murmur { level_db: rng.between(-22.0, 3.0), ..murmur });
            }
            Finding::ExtraSound => {
                let gallop = ExtraSound::typical(if rng.bool() { ShortSound::S3 } else { ShortSound::S4 });
                recipe.extra_sounds.push(ExtraSound { level_db: rng.between(-12.0, 0.0), ..gallop });
            }
            Finding::Extrasystole => recipe.rhythm = Rhythm::Premature { share: 0.25 },
            _ => {}
        }
        let samples = match finding {
            Finding::Artifact => resample(&other_sounds::any((SECONDS * RATE as f32) as usize, rng), RATE, FILE_RATE)
                .iter()
                .map(|x| 0.05 * x)
                .collect(),
            _ => recipe.render(FILE_RATE).samples,
        };
        let name = format!("simulated-{:03}.wav", subject + 1);
        write::save_simulated(&folder.join(&name), &samples, FILE_RATE)?;
        manifest += &text::csv_line([&name, &(subject + 1).to_string(), finding.id(), "simulated"]);
    }
    files::save(&folder.join(MANIFEST), manifest.as_bytes())
}
