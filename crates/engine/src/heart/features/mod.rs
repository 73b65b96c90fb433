//! Every feature is declared once, here: training, explanations and exports all read the declaration.
//!
//! Stored models name their features by id, so an id never changes its meaning.

mod baseline_features;
mod contrasts;
mod evidence;
mod fine_spectrum;
mod flanks;
mod gallops;
mod irregularity;
mod parts;
mod phase_spectra;
mod quality;
mod rhythm;
mod short_sounds;
mod topic;
mod waveform;

use std::{collections::HashMap, sync::LazyLock};

pub use baseline_features::{audio, classic};
pub use evidence::{Evidence, NEARBY_S, gather, segment_times};
pub use topic::Topic;

use self::evidence::Summary;
use super::{State, bands::Band, peaks::Place};

/// What a feature is evidence of. Each forest is given the groups that bear on its question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Systole,
    Diastole,
    SystolicFlank,
    DiastolicFlank,
    /// How far S1 and S2 stand out.
    Sounds,
    /// The peaks where S3 and S4 belong, measured beat by beat.
    Gallop,
    Peak(Place),
    MovingSplit,
    /// The earliest beat of a segment.
    Rhythm,
    Irregularity,
    Timing,
    Quality,
    /// The spectrum as such, which also tells the stethoscope. Only the forests for artifact and abnormal see it.
    Spectrum,
    FineSpectrum,
    Waveform,
    Classic,
    Audio,
    Intervals,
    /// Only stored models use these.
    Retired,
}

/// Measures a feature in one segment.
type Compute = Box<dyn Fn(&Evidence) -> f32 + Send + Sync>;

/// One number that is measured in each segment, with all that is needed to name and explain it.
pub struct Feature {
    pub id: String,
    pub name: String,
    pub unit: &'static str,
    pub group: Group,
    pub topic: Topic,
    pub phase: Option<State>,
    pub band_hz: Option<[f32; 2]>,
    /// For a difference in level, the two things compared.
    pub compares: Option<[String; 2]>,
    /// It is the first choice for stating a reason.
    pub is_plainest: bool,
    pub scope: Scope,
    compute: Compute,
    /// Its place among all features.
    index: usize,
}

/// Which beats a feature is measured on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scope {
    Segment,
    /// Also the beats around the segment: averaging more beats lifts a faint murmur out of the noise.
    Nearby,
}

impl Scope {
    const BOTH: [Self; 2] = [Self::Segment, Self::Nearby];
}

impl Feature {
    fn new(
        group: Group,
        id: &str,
        name: &str,
        unit: &'static str,
        compute: impl Fn(&Evidence) -> f32 + Send + Sync + 'static,
    ) -> Self {
        Self {
            id: id.into(),
            name: name.into(),
            unit,
            group,
            topic: Topic::of(group),
            phase: None,
            band_hz: None,
            compares: None,
            is_plainest: false,
            scope: Scope::Segment,
            compute: Box::new(compute),
            index: 0,
        }
    }

    /// A feature of the averaged beats in `scope`.
    fn of_beats(
        group: Group,
        scope: Scope,
        [id, name]: [&str; 2],
        unit: &'static str,
        compute: impl Fn(&Summary) -> f32 + Send + Sync + 'static,
    ) -> Self {
        Self { scope, ..Self::new(group, id, name, unit, move |evidence| compute(evidence.summary(scope))) }
    }

    fn in_phase(self, phase: State) -> Self {
        Self { phase: Some(phase), ..self }
    }

    fn about(self, topic: Topic) -> Self {
        Self { topic, ..self }
    }

    fn comparing(self, subject: &str, other: &str) -> Self {
        Self { compares: Some([subject.into(), other.into()]), ..self }
    }

    fn plainest(self) -> Self {
        Self { is_plainest: true, ..self }
    }

    fn in_band(self, band: Band) -> Self {
        self.at_hz(band.hz())
    }

    fn at_hz(self, [low, high]: [f32; 2]) -> Self {
        Self {
            id: format!("{}_{low}_{high}", self.id),
            name: format!("{}, {low}-{high} Hz", self.name),
            band_hz: Some([low, high]),
            ..self
        }
    }

    fn with_scope_in_names(self) -> Self {
        match self.scope {
            Scope::Segment => self,
            Scope::Nearby => {
                Self { id: format!("{}_nearby", self.id), name: format!("{}, nearby beats", self.name), ..self }
            }
        }
    }

    /// Without saying which beats it is measured on.
    pub fn short_name(&self) -> &str {
        self.name.trim_end_matches(", nearby beats")
    }

    /// Always finite. Several forests share features, so each is computed once for a segment.
    pub fn value(&self, evidence: &Evidence) -> f32 {
        let known = &evidence.known[self.index];
        if known.get().is_nan() {
            let value = (self.compute)(evidence);
            known.set(if value.is_finite() { value } else { 0.0 });
        }
        known.get()
    }
}

impl std::fmt::Debug for Feature {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.id)
    }
}

static ALL: LazyLock<Vec<Feature>> = LazyLock::new(|| {
    let declarations = [
        contrasts::declare(),
        gallops::declare(),
        phase_spectra::declare(),
        flanks::declare(),
        quality::declare(),
        rhythm::declare(),
        irregularity::declare(),
        short_sounds::declare(),
        waveform::declare(),
        fine_spectrum::declare(),
        baseline_features::declare(),
    ];
    let features = declarations.into_iter().flatten().map(Feature::with_scope_in_names);
    features.enumerate().map(|(index, feature)| Feature { index, ..feature }).collect()
});

pub fn in_groups(groups: &[Group]) -> Vec<&'static Feature> {
    ALL.iter().filter(|feature| groups.contains(&feature.group)).collect()
}

pub fn by_id(id: &str) -> Option<&'static Feature> {
    static INDEX: LazyLock<HashMap<&str, &Feature>> =
        LazyLock::new(|| ALL.iter().map(|feature| (feature.id.as_str(), feature)).collect());
    INDEX.get(id).copied()
}

pub fn values(features: &[&Feature], evidence: &Evidence) -> Vec<f32> {
    features.iter().map(|feature| feature.value(evidence)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn ids_and_names_are_unique() {
        let mut seen = std::collections::HashSet::new();
        for feature in super::ALL.iter() {
            assert!(seen.insert(&feature.id), "{} is declared twice", feature.id);
            assert!(seen.insert(&feature.name), "{} is declared twice", feature.name);
        }
    }
}
