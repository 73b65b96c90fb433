//! The sets of features that can be chosen: what their columns are called, and how they are measured.

use std::cell::OnceCell;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::{demographics, mel_image};
use crate::{
    dsp::{audio_descriptors, image_descriptors, power_db, spectrogram::Grid, stats},
    heart::{
        extraction::ExtractedSegment,
        features::{self, Feature, Group, Scope},
    },
    labels::patients::Patient,
};

const LONG_CEPSTRUM: usize = 30;
/// The histogram of gradients divides an image into this many cells each way.
const HOG_CELLS: usize = 4;

/// A group of features that can be chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FeatureSet {
    /// Each phase of the beat against the others
    #[value(alias = "beat-aligned")]
    Ours,
    /// 11 statistics of amplitude, envelope, spectrum
    Classic,
    /// MFCC, chroma, constant-Q and spectral shape
    Audio,
    /// 24 durations, ratios and interval statistics
    Timing,
    /// 30 MFCCs and the level, as loud as it was recorded
    Cepstrum,
    /// Age group, sex, height, weight and pregnancy, where CirCor's table gives them
    Demographics,
    /// The pixels of a mel spectrogram, 32 by 64
    MelImage,
    /// The mean of the upper half of the mel image
    UpperLevel,
    /// The mean strength of the mel image's edges (Sobel)
    Edges,
    /// Histograms of the directions of the mel image's edges
    Hog,
    /// Local binary patterns: the mel image's texture
    Lbp,
}

/// One column of the feature table.
#[derive(Clone)]
pub struct Column {
    pub set: FeatureSet,
    pub id: String,
    pub name: String,
    pub unit: &'static str,
}

/// All that one segment's features are measured on.
pub struct Excerpt<'a> {
    samples: &'a [f32],
    /// How much time a mel image covers.
    image_s: f64,
    image: OnceCell<Grid>,
    patient: Option<&'a Patient>,
}

impl<'a> Excerpt<'a> {
    pub fn new(samples: &'a [f32], image_s: f64, patient: Option<&'a Patient>) -> Self {
        Self { samples, image_s, image: OnceCell::new(), patient }
    }

    fn image(&self) -> &Grid {
        self.image.get_or_init(|| mel_image::of(self.samples, self.image_s))
    }

    /// One row of the table. Every value is finite. Only the sets that use the segmenter need `beats`.
    pub fn values(&self, sets: &[FeatureSet], beats: Option<&ExtractedSegment>) -> Vec<f32> {
        let values = sets.iter().flat_map(|set| set.measure(self, beats));
        values.map(|value| if value.is_finite() { value } else { 0.0 }).collect()
    }
}

impl FeatureSet {
    /// Those that a comparison runs, and that a saved model can use.
    pub const MAIN: [Self; 4] = [Self::Ours, Self::Classic, Self::Audio, Self::Timing];

    pub fn title(self) -> &'static str {
        match self {
            Self::Ours => "Beat-aligned",
            Self::Classic => "Classic",
            Self::Audio => "Audio",
            Self::Timing => "Timing",
            Self::Cepstrum => "Cepstrum",
            Self::Demographics => "Demographics",
            Self::MelImage => "Mel image",
            Self::UpperLevel => "Upper level",
            Self::Edges => "Edges",
            Self::Hog => "HOG",
            Self::Lbp => "LBP",
        }
    }

    pub fn uses_segmenter(self) -> bool {
        matches!(self, Self::Ours | Self::Timing)
    }

    pub fn columns(self) -> Vec<Column> {
        let column = |id: String, name: String, unit: &'static str| Column { set: self, id, name, unit };
        let declared = |features: Vec<&Feature>| {
            features
                .iter()
                .map(|feature| column(feature.id.clone(), feature.short_name().into(), feature.unit))
                .collect()
        };
        let numbered = |id: &str, name: &str, count: usize| -> Vec<Column> {
            (0..count).map(|k| column(format!("{id}_{k}"), format!("{name} {k}"), "")).collect()
        };
        match self {
            Self::Ours => declared(beat_aligned_features()),
            Self::Classic => declared(features::in_groups(&[Group::Classic])),
            Self::Audio => declared(features::in_groups(&[Group::Audio])),
            Self::Timing => declared(features::in_groups(&[Group::Intervals])),
            Self::Cepstrum => {
                let mut columns = numbered("cepstrum", "Fine cepstral coefficient", LONG_CEPSTRUM);
                columns.push(column("cepstrum_level".into(), "Level as recorded".into(), "dB"));
                columns
            }
            Self::Demographics => {
                demographics::NAMES.map(|[id, name, unit]| column(format!("patient_{id}"), name.into(), unit)).into()
            }
            Self::MelImage => {
                let pixel = |index: usize| {
                    let hz = mel_image::hz_of(index % mel_image::ROWS);
                    column(
                        format!("mel_{index}"),
                        format!("Mel image, column {} at {hz:.0} Hz", index / mel_image::ROWS + 1),
                        "",
                    )
                };
                (0..mel_image::ROWS * mel_image::COLUMNS).map(pixel).collect()
            }
            Self::UpperLevel => vec![column("mel_upper_level".into(), "Upper half of the mel image".into(), "dB")],
            Self::Edges => vec![column("mel_edges".into(), "Strength of the mel image's edges".into(), "")],
            Self::Hog => numbered("hog", "Oriented gradient", image_descriptors::oriented_gradient_count(HOG_CELLS)),
            Self::Lbp => numbered("lbp", "Share of binary pattern", image_descriptors::PATTERNS),
        }
    }

    /// In the order of [`Self::columns`].
    fn measure(self, excerpt: &Excerpt, beats: Option<&ExtractedSegment>) -> Vec<f32> {
        let of_beats =
            |features: Vec<&Feature>| beats.expect("the beats are found for a set that uses them").values(&features);
        match self {
            Self::Ours => of_beats(beat_aligned_features()),
            Self::Classic => features::classic(excerpt.samples),
            Self::Audio => features::audio(excerpt.samples),
            Self::Timing => of_beats(features::in_groups(&[Group::Intervals])),
            Self::Cepstrum => {
                let mut values = audio_descriptors::long_cepstrum(excerpt.samples, LONG_CEPSTRUM);
                values.push(power_db(stats::rms(excerpt.samples).powi(2)));
                values
            }
            Self::Demographics => demographics::values(excerpt.patient).into(),
            Self::MelImage => excerpt.image().values.clone(),
            Self::UpperLevel => vec![mel_image::decibels(mel_image::upper_level(excerpt.image()))],
            Self::Edges => vec![image_descriptors::edge_strength(excerpt.image())],
            Self::Hog => image_descriptors::oriented_gradients(excerpt.image(), HOG_CELLS),
            Self::Lbp => image_descriptors::binary_patterns(excerpt.image()).into(),
        }
    }
}

/// A third of the bundled model's features: enough to do as well, and few enough to browse.
fn beat_aligned_features() -> Vec<&'static Feature> {
    use Group::*;
    const WIDE_BANDS_HZ: [[f32; 2]; 3] = [[25.0, 80.0], [80.0, 250.0], [250.0, 800.0]];
    let mut kept = features::in_groups(&[Systole, Diastole, Sounds, Gallop, Timing, Quality]);
    kept.retain(|feature| {
        feature.scope == Scope::Nearby && feature.band_hz.is_none_or(|band| WIDE_BANDS_HZ.contains(&band))
    });
    kept.extend(features::in_groups(&[Rhythm]));
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heart::{RATE, simulate::Preset};

    #[test]
    fn each_set_gives_a_value_for_each_column_even_of_silence() {
        let sound = Preset::Normal.recipe().render(RATE).samples;
        for samples in [&sound[..6000], &[0.0; 1000]] {
            for set in FeatureSet::value_variants().iter().filter(|set| !set.uses_segmenter()) {
                assert_eq!(
                    Excerpt::new(samples, 3.0, None).values(&[*set], None).len(),
                    set.columns().len(),
                    "{set:?}"
                );
            }
        }
    }
}
