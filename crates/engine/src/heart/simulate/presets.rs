//! The sounds that `simulate` and the window's examples offer by name.

use strum::{IntoStaticStr, VariantArray};

use super::{ExtraSound, Murmur, Recipe, Recorder, Rhythm, Shape, ShortSound, Split, Timbre};
use crate::heart::State;

/// A named recipe.
#[derive(Clone, Copy, Debug, PartialEq, VariantArray, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Preset {
    Normal,
    SystolicMurmur,
    HolosystolicMurmur,
    DiastolicMurmur,
    MitralStenosis,
    S3,
    S4,
    Click,
    OpeningSnap,
    MurmurAndS4,
    SplitS2,
    BreathingSplit,
    PrematureBeats,
    Irregular,
    SinusArrhythmia,
    TeachingLoop,
    Manikin,
    Breath,
    Noisy,
    Filtered,
    Noise,
}

const EJECTION_MURMUR: Murmur = murmur(State::Systole, [0.0, 0.95], Shape::Diamond, 190.0, -9.0);

/// A murmur of the breadth that all the presets share.
const fn murmur(phase: State, extent: [f64; 2], shape: Shape, pitch_hz: f32, level_db: f32) -> Murmur {
    Murmur { phase, extent, shape, pitch_hz, breadth: 1.6, level_db }
}

impl Preset {
    pub const ALL: &[Self] = Self::VARIANTS;

    /// Its name on the command line, such as `systolic-murmur`.
    pub fn id(self) -> &'static str {
        self.into()
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Normal => "Normal heart",
            Self::SystolicMurmur => "Ejection systolic murmur",
            Self::HolosystolicMurmur => "Holosystolic murmur",
            Self::DiastolicMurmur => "Early diastolic murmur",
            Self::MitralStenosis => "Snap and diastolic rumble",
            Self::S3 => "Third heart sound",
            Self::S4 => "Fourth heart sound",
            Self::Click => "Mid-systolic click",
            Self::OpeningSnap => "Opening snap",
            Self::MurmurAndS4 => "Systolic murmur with S4",
            Self::SplitS2 => "Split S2",
            Self::BreathingSplit => "S2 split by breathing",
            Self::PrematureBeats => "Premature beats",
            Self::Irregular => "Irregular rhythm",
            Self::SinusArrhythmia => "Rate that follows breathing",
            Self::TeachingLoop => "Normal heart, synthesised loop",
            Self::Manikin => "Normal heart from a manikin",
            Self::Breath => "Normal heart with breath sounds",
            Self::Noisy => "Normal heart in noise",
            Self::Filtered => "Murmur through a narrow filter",
            Self::Noise => "Noise, no heart",
        }
    }

    pub fn recipe(self) -> Recipe {
        let normal = Recipe::default();
        let with_murmur = |murmur: Murmur| Recipe { murmurs: vec![murmur], ..Recipe::default() };
        let with_sound =
            |kind: ShortSound| Recipe { extra_sounds: vec![ExtraSound::typical(kind)], ..Recipe::default() };
        match self {
            Self::Normal => normal,
            Self::SystolicMurmur => with_murmur(EJECTION_MURMUR),
            Self::HolosystolicMurmur => with_murmur(murmur(State::Systole, [0.0, 1.0], Shape::Plateau, 260.0, -12.0)),
            Self::DiastolicMurmur => {
                with_murmur(murmur(State::Diastole, [0.0, 0.85], Shape::Decrescendo, 280.0, -11.0))
            }
            Self::MitralStenosis => Recipe {
                s2_db: -6.0,
                murmurs: vec![
                    murmur(State::Diastole, [0.15, 0.75], Shape::Decrescendo, 65.0, -11.0),
                    murmur(State::Diastole, [0.6, 1.0], Shape::Crescendo, 80.0, -8.0),
                ],
                ..with_sound(ShortSound::Snap)
            },
            Self::S3 => with_sound(ShortSound::S3),
            Self::S4 => with_sound(ShortSound::S4),
            Self::Click => with_sound(ShortSound::Click),
            Self::OpeningSnap => with_sound(ShortSound::Snap),
            Self::MurmurAndS4 => Recipe { murmurs: vec![EJECTION_MURMUR], ..with_sound(ShortSound::S4) },
            Self::SplitS2 => Recipe { s2_split: Split::fixed(0.05), ..normal },
            Self::BreathingSplit => Recipe { s2_split: Split { least_s: 0.01, ..Split::fixed(0.06) }, ..normal },
            Self::PrematureBeats => Recipe { rhythm: Rhythm::Premature { share: 0.18 }, ..normal },
            Self::Irregular => Recipe { rhythm: Rhythm::Irregular { scatter: 0.2 }, ..normal },
            Self::SinusArrhythmia => {
                Recipe { rhythm: Rhythm::Sinus { swing: 0.12, breath_s: 5.0, scatter: 0.01 }, ..normal }
            }
            Self::TeachingLoop => Recipe {
                timbre: Some(Timbre::Burst { harmonics: 0.1, fall: 1.4 }),
                noise_db: -120.0,
                is_looped: true,
                ..normal
            },
            Self::Manikin => Recipe { pitch: 1.4, noise_db: -60.0, recorder: Recorder::Loudspeaker, ..normal },
            Self::Breath => Recipe { breath_db: Some(-16.0), ..normal },
            Self::Noisy => Recipe { noise_db: -16.0, ..normal },
            Self::Filtered => Recipe { recorder: Recorder::Filter([30.0, 80.0]), ..with_murmur(EJECTION_MURMUR) },
            Self::Noise => Recipe { has_heart: false, ..normal },
        }
    }
}
