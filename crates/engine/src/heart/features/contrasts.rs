//! Differences in level between two parts of the beat, within one band. A stethoscope's colouring cancels in each.

use super::{
    Feature, Group, Scope,
    evidence::Summary,
    parts::{
        DIASTOLE, EARLY_DIASTOLE, EARLY_SYSTOLE, LATE_DIASTOLE, LATE_SYSTOLE, MID_DIASTOLE, MID_SYSTOLE, Part,
        QUIET_DIASTOLE, QUIET_SYSTOLE, S1, S2, SYSTOLE, SYSTOLE_START,
    },
};
use crate::{
    dsp::stats,
    heart::{bands::Band, beats::Profile},
    text,
};

/// Divided by the number of beats and added to their scatter: one beat says little, however alike it is to itself.
const FEW_BEATS_DB: f32 = 4.0;

/// Measured on the averaged beat. Each is a group, a subject, and what that is compared with.
const CONTRASTS: [(Group, Part, Part); 21] = [
    (Group::Systole, SYSTOLE, DIASTOLE),
    (Group::Systole, SYSTOLE_START, QUIET_DIASTOLE),
    (Group::Systole, EARLY_SYSTOLE, QUIET_DIASTOLE),
    (Group::Systole, MID_SYSTOLE, QUIET_DIASTOLE),
    (Group::Systole, LATE_SYSTOLE, QUIET_DIASTOLE),
    (Group::Systole, QUIET_SYSTOLE, QUIET_DIASTOLE),
    (Group::Systole, EARLY_SYSTOLE, LATE_SYSTOLE),
    (Group::Systole, EARLY_SYSTOLE, S1),
    (Group::Systole, SYSTOLE, S1),
    (Group::Systole, SYSTOLE, S2),
    (Group::Diastole, DIASTOLE, QUIET_SYSTOLE),
    (Group::Diastole, EARLY_DIASTOLE, QUIET_SYSTOLE),
    (Group::Diastole, MID_DIASTOLE, QUIET_SYSTOLE),
    (Group::Diastole, LATE_DIASTOLE, QUIET_SYSTOLE),
    (Group::Diastole, DIASTOLE, QUIET_DIASTOLE),
    (Group::Diastole, MID_DIASTOLE, LATE_DIASTOLE),
    (Group::Diastole, EARLY_DIASTOLE, S2),
    (Group::Diastole, DIASTOLE, S1),
    (Group::Sounds, S1, QUIET_DIASTOLE),
    (Group::Sounds, S2, QUIET_DIASTOLE),
    (Group::Sounds, S1, S2),
];

/// Measured beat by beat, for what most beats reach.
const STEADY: [(Group, Part, Part); 3] = [
    (Group::Systole, SYSTOLE, DIASTOLE),
    (Group::Systole, EARLY_SYSTOLE, DIASTOLE),
    (Group::Diastole, DIASTOLE, SYSTOLE),
];

/// Measured beat by beat, against their standard error.
const ASSURED: [(Group, Part, Part); 4] = [
    (Group::Systole, SYSTOLE, DIASTOLE),
    (Group::Systole, EARLY_SYSTOLE, DIASTOLE),
    (Group::Diastole, DIASTOLE, SYSTOLE),
    (Group::Diastole, EARLY_DIASTOLE, SYSTOLE),
];

pub fn declare() -> Vec<Feature> {
    let mut features = Vec::new();
    for (group, subject, other) in CONTRASTS {
        // A segment's few beats are too noisy to measure in a narrow band.
        for band in Band::WIDE {
            features.push(Contrast { subject, other, band }.averaged(group, Scope::Segment));
        }
        for band in Band::narrow().chain(Band::WIDE) {
            features.push(Contrast { subject, other, band }.averaged(group, Scope::Nearby));
        }
    }
    for band in Band::WIDE {
        for (group, subject, other) in STEADY {
            let contrast = Contrast { subject, other, band };
            features.push(contrast.steady(group));
            features.push(contrast.consistency());
        }
    }
    for (group, subject, other) in ASSURED {
        for band in Band::WIDE {
            features.push(Contrast { subject, other, band }.assurance(group));
        }
    }
    features
}

/// The level of one part of the beat above another, in one band.
#[derive(Clone, Copy)]
struct Contrast {
    subject: Part,
    other: Part,
    band: Band,
}

impl Contrast {
    fn in_profile(self, profile: &Profile) -> f32 {
        (self.subject.level)(profile, self.band) - (self.other.level)(profile, self.band)
    }

    fn in_each_beat(self, summary: &Summary) -> Vec<f32> {
        summary.each(|beat| self.in_profile(&beat.profile))
    }

    fn id(self) -> String {
        format!("{}_vs_{}", self.subject.id, self.other.id)
    }

    fn name(self) -> String {
        text::capitalised(&format!("{} against {}", self.subject.name, self.other.name))
    }

    /// Gives `feature` the phase and band of this contrast.
    fn placed(self, feature: Feature) -> Feature {
        feature.in_phase(self.subject.phase).in_band(self.band)
    }

    fn averaged(self, group: Group, scope: Scope) -> Feature {
        let compute = move |summary: &Summary| self.in_profile(&summary.profile);
        let feature = Feature::of_beats(group, scope, [&self.id(), &self.name()], "dB", compute);
        let ids = (self.subject.id, self.other.id);
        let is_of_whole_phase = ids == (SYSTOLE.id, DIASTOLE.id) || ids == (DIASTOLE.id, QUIET_SYSTOLE.id);
        let is_plainest = is_of_whole_phase && scope == Scope::Nearby && self.band.first != self.band.last;
        Feature { is_plainest, ..self.placed(feature.comparing(self.subject.name, self.other.name)) }
    }

    fn steady(self, group: Group) -> Feature {
        let id = format!("{}_steady", self.id());
        let name = format!("{} in 3 of 4 beats", self.name());
        let feature = Feature::of_beats(group, Scope::Nearby, [&id, &name], "dB", move |summary| {
            stats::quantile(&mut self.in_each_beat(summary), 0.25)
        });
        self.placed(feature.comparing(&format!("in 3 of 4 beats, {}", self.subject.name), self.other.name))
    }

    /// As [`Self::assurance`], but with no least scatter.
    fn consistency(self) -> Feature {
        let id = format!("{}_consistency", self.id());
        let name = format!("Steadiness of {} over {}", self.subject.name, self.other.name);
        self.placed(Feature::of_beats(Group::Retired, Scope::Nearby, [&id, &name], "", move |summary| {
            let mut each = self.in_each_beat(summary);
            let count = each.len() as f32;
            let usual = stats::midmean(&mut each);
            usual * count.sqrt() / (stats::spread(&each) + FEW_BEATS_DB / count)
        }))
    }

    /// The difference against its standard error.
    /// A faint murmur shows in many beats, and noise in few does not pass for one.
    fn assurance(self, group: Group) -> Feature {
        /// Real beats scatter at least this much. A looped beat does not scatter at all, and says no more for it.
        const LEAST_SCATTER_DB: f32 = 1.5;
        let id = format!("{}_assurance", self.id());
        let name = format!("Sureness of {} over {}", self.subject.name, self.other.name);
        self.placed(Feature::of_beats(group, Scope::Nearby, [&id, &name], "", move |summary| {
            let mut each = self.in_each_beat(summary);
            let count = each.len() as f32;
            let usual = stats::midmean(&mut each);
            let scatter = each.iter().map(|one| (one - usual).abs()).sum::<f32>() / count;
            usual * count.sqrt() / (scatter.max(LEAST_SCATTER_DB) + FEW_BEATS_DB / count)
        }))
    }
}
