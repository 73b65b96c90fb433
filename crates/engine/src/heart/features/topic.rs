//! What a feature is about, in a listener's terms. Reasons are grouped by it.

use super::Group;

/// A subject that several features share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// What is heard in the feature's own phase and band.
    Sound,
    HeartSounds,
    Timing,
    Clarity,
    Steadiness,
    IntervalChanges,
    IntervalSpread,
    IntervalPattern,
    EarliestBeat,
    Pause,
    Spectrum,
    Other,
}

impl Topic {
    /// The topic of a group's features, unless one declares its own.
    pub(super) fn of(group: Group) -> Self {
        match group {
            Group::Systole
            | Group::Diastole
            | Group::SystolicFlank
            | Group::DiastolicFlank
            | Group::Gallop
            | Group::Peak(_)
            | Group::MovingSplit
            | Group::Spectrum
            | Group::Retired => Self::Sound,
            Group::Sounds => Self::HeartSounds,
            Group::Rhythm => Self::EarliestBeat,
            Group::Irregularity => Self::IntervalPattern,
            Group::Timing | Group::Intervals => Self::Timing,
            Group::Quality => Self::Clarity,
            Group::FineSpectrum | Group::Waveform => Self::Spectrum,
            Group::Classic | Group::Audio => Self::Other,
        }
    }

    pub fn is_of_intervals(self) -> bool {
        matches!(
            self,
            Self::IntervalChanges | Self::IntervalSpread | Self::IntervalPattern | Self::EarliestBeat | Self::Pause
        )
    }

    /// What it is, for someone who has not met it.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Sound => "How loud this part of the beat is at this pitch, against other parts of the same beat.",
            Self::HeartSounds => "How far S1 and S2 stand out, and which is louder. It is indirect evidence.",
            Self::Timing => "The heart rate and the length of each phase. It is indirect evidence.",
            Self::Clarity => "How surely the model hears a heartbeat and tells S1 from S2. A murmur blurs both.",
            Self::Steadiness => "How much the beats and the background differ from one beat to the next.",
            Self::IntervalChanges => "How much the time between beats jumps. Breathing changes it only slowly.",
            Self::IntervalSpread => {
                "How widely the time between beats varies. The shaded band holds half of the intervals."
            }
            Self::IntervalPattern => "Whether the intervals rise and fall in waves, or zigzag. Dots mark the zigzags.",
            Self::EarliestBeat => "How early the earliest beat comes, and how it sounds.",
            Self::Pause => "The longer gap that usually follows a premature beat.",
            Self::Spectrum => "The pitch and shape of the sound as a whole, which also depend on the stethoscope.",
            Self::Other => "All that is not in another reason.",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Sound => "Sound",
            Self::HeartSounds => "S1 and S2",
            Self::Timing => "Rate and timing",
            Self::Clarity => "Clarity of the beats",
            Self::Steadiness => "Steadiness of the sound",
            Self::IntervalChanges => "Change from beat to beat",
            Self::IntervalSpread => "Spread of the intervals",
            Self::IntervalPattern => "Pattern of the intervals",
            Self::EarliestBeat => "The earliest beat",
            Self::Pause => "The pause",
            Self::Spectrum => "Overall sound",
            Self::Other => "Other measurements",
        }
    }
}
