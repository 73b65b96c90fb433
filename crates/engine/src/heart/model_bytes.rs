//! A model as bytes: a signature, the format version, a checksum, and the model in postcard encoding.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::{
    Class, features,
    model::{Calibration, DEFAULT, Model, Rule, Stage},
    own_class::{self, OwnClass},
    question::Question,
    state_probabilities,
};
use crate::{forest::Forest, net::Network};

pub const SIGNATURE: &[u8] = b"AUSCULT-MODEL\n";
pub const VERSION: u32 = 3;
/// A model of findings needs no more, so an older Auscult opens it too.
const VERSION_OF_FINDINGS: u32 = 2;
const DAMAGED: &str = "the file is damaged";

// A file with settings beyond these limits is refused.
const SEGMENT_S: RangeInclusive<f64> = 0.5..=60.0;
const STAGES: RangeInclusive<usize> = 1..=16 + own_class::MOST;
const NUMBER_LIMIT: f32 = 1e3;

static DEFAULT_BYTES: &[u8] = include_bytes!("../../models/default.model");

/// A [`Stage`] as version 1 stores it.
#[derive(Serialize, Deserialize)]
struct StoredStage {
    question: Question,
    /// Each feature's id with its normal range.
    features: Vec<(String, [f32; 2])>,
    forest: Forest,
    calibration: Calibration,
    thresholds: [f32; 3],
}

impl StoredStage {
    fn of(stage: &Stage) -> Self {
        let ids = stage.features.iter().map(|feature| feature.id.clone());
        Self {
            question: stage.question,
            features: ids.zip(stage.normal_ranges.iter().copied()).collect(),
            forest: stage.forest.clone(),
            calibration: stage.calibration,
            thresholds: stage.thresholds,
        }
    }

    fn into_stage(self, clear_from: f32) -> Result<Stage> {
        let Self { question, features: stored_features, forest, calibration, thresholds } = self;
        let mut numbers = thresholds.into_iter().chain([calibration.slope, calibration.intercept, clear_from]);
        let numbers_are_sane = numbers.all(|number| number.abs() < NUMBER_LIMIT);
        ensure!(
            numbers_are_sane && !stored_features.is_empty() && forest.is_well_formed(stored_features.len()),
            "{DAMAGED}: a forest is malformed"
        );
        let mut features = Vec::new();
        let mut normal_ranges = Vec::new();
        for (id, range) in stored_features {
            let feature = features::by_id(&id)
                .with_context(|| format!("it needs the feature \"{id}\", which this Auscult does not have"))?;
            features.push(feature);
            normal_ranges.push(range);
        }
        Ok(Stage { question, features, normal_ranges, forest, calibration, thresholds, clear_from })
    }
}

/// All of version 1, and the start of version 2.
#[derive(Serialize, Deserialize)]
struct Stored {
    description: String,
    segment_s: f64,
    is_flat: bool,
    network: Network,
    stages: Vec<StoredStage>,
}

/// What version 2 adds, after all that version 1 has.
#[derive(Serialize, Deserialize)]
struct Additions {
    /// Whether every yes is listed, and not only the first.
    lists_all: bool,
    /// For each stage.
    clear_from: Vec<f32>,
}

/// An [`OwnClass`]. Version 3 adds a list of them, in the order of their forests, after all that version 2 has.
#[derive(Serialize, Deserialize)]
struct StoredClass {
    name: String,
    meaning: Class,
}

impl Model {
    /// The default model, which the engine carries with it.
    pub fn bundled() -> Self {
        decode(DEFAULT, DEFAULT_BYTES).expect("the bundled model is valid")
    }
}

pub fn encode(model: &Model) -> Result<Vec<u8>> {
    if !model.has_own_classes() {
        return Ok(seal(VERSION_OF_FINDINGS, &postcard::to_stdvec(&stored(model))?));
    }
    let classes = model
        .own_classes
        .iter()
        .map(|own_class| StoredClass { name: own_class.name.clone(), meaning: own_class.meaning });
    Ok(seal(VERSION, &postcard::to_stdvec(&(stored(model), classes.collect::<Vec<_>>()))?))
}

fn stored(model: &Model) -> (Stored, Additions) {
    let stored = Stored {
        description: model.description.clone(),
        segment_s: model.segment_s,
        is_flat: model.rule == Rule::Flat,
        network: model.network.clone(),
        stages: model.stages.iter().map(StoredStage::of).collect(),
    };
    let clear_from = model.stages.iter().map(|stage| stage.clear_from).collect();
    (stored, Additions { lists_all: model.rule == Rule::List, clear_from })
}

/// Puts the signature, version and checksum before `body`.
fn seal(version: u32, body: &[u8]) -> Vec<u8> {
    [SIGNATURE, &version.to_le_bytes(), &crc32fast::hash(body).to_le_bytes(), body].concat()
}

/// What a file's header says, and the body that follows it.
struct Unsealed<'a> {
    version: u32,
    checksum: u32,
    body: &'a [u8],
}

fn unseal(bytes: &[u8]) -> Result<Unsealed<'_>> {
    let rest = bytes.strip_prefix(SIGNATURE).context("it is not an Auscult model file")?;
    let (version, rest) = rest.split_first_chunk().context(DAMAGED)?;
    let (checksum, body) = rest.split_first_chunk().context(DAMAGED)?;
    let version = u32::from_le_bytes(*version);
    let checksum = u32::from_le_bytes(*checksum);
    if !(1..=VERSION).contains(&version) {
        bail!("it has format version {version}, and this Auscult reads versions up to {VERSION}; update Auscult");
    }
    ensure!(crc32fast::hash(body) == checksum, "{DAMAGED}: its checksum does not match");
    Ok(Unsealed { version, checksum, body })
}

/// `name` is that of a bundled model, or the path that the bytes were read from.
pub fn decode(name: &str, bytes: &[u8]) -> Result<Model> {
    let Unsealed { version, checksum, body } = unseal(bytes)?;
    let (Stored { description, segment_s, is_flat, network, stages }, rest) =
        postcard::take_from_bytes(body).context(DAMAGED)?;
    let (Additions { lists_all, clear_from }, classes) = match version {
        1 => (Additions { lists_all: false, clear_from: vec![Stage::LEAST_CLEAR; stages.len()] }, Vec::new()),
        VERSION_OF_FINDINGS => (postcard::from_bytes(rest).context(DAMAGED)?, Vec::new()),
        _ => postcard::from_bytes(rest).context(DAMAGED)?,
    };
    let rule = if is_flat {
        Rule::Flat
    } else if lists_all {
        Rule::List
    } else {
        Rule::Cascade
    };
    ensure!(
        network.is_well_formed(state_probabilities::INPUTS, state_probabilities::OUTPUTS),
        "{DAMAGED}: its segmenter is malformed"
    );
    ensure!(
        SEGMENT_S.contains(&segment_s) && STAGES.contains(&stages.len()) && clear_from.len() == stages.len(),
        "{DAMAGED}: its settings are out of range"
    );
    let stages = stages.into_iter().zip(clear_from).map(|(stage, clear_from)| stage.into_stage(clear_from));
    let stages: Vec<Stage> = stages.collect::<Result<_>>()?;
    let own_classes = with_their_forests(classes, &stages)?;
    Ok(Model { name: name.into(), checksum, description, segment_s, rule, network, stages, own_classes })
}

fn with_their_forests(classes: Vec<StoredClass>, stages: &[Stage]) -> Result<Vec<OwnClass>> {
    let voting: Vec<usize> = (0..stages.len()).filter(|&index| stages[index].question == Question::OwnClass).collect();
    ensure!(voting.len() == classes.len(), "{DAMAGED}: its classes do not match its forests");
    let paired = classes.into_iter().zip(voting);
    Ok(paired.map(|(StoredClass { name, meaning }, stage)| OwnClass { name, meaning, stage }).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heart::{
        analysis::Analysis,
        model::OperatingPoint,
        simulate::{Preset, Recipe},
    };

    fn refusal(bytes: &[u8]) -> String {
        format!("{:#}", decode("test", bytes).unwrap_err())
    }

    #[test]
    fn newer_damaged_and_mismatched_files_are_refused_with_the_cause() {
        let good = DEFAULT_BYTES;
        let changed = |at: usize| [&good[..at], &[good[at] + 1], &good[at + 1..]].concat();
        assert!(refusal(&seal(VERSION + 1, b"")).contains("format version 4"));
        assert!(refusal(&changed(SIGNATURE.len())).contains("damaged"));
        assert!(refusal(&changed(30)).contains("checksum"));
        assert!(refusal(&good[..good.len() / 2]).contains("damaged"));
        assert!(refusal(b"RIFF").contains("not an Auscult model"));
        let (mut foreign, additions) = stored(&decode("test", good).unwrap());
        foreign.stages[0].features[0].0 = "shoe_size".into();
        assert!(refusal(&seal(2, &postcard::to_stdvec(&(foreign, additions)).unwrap())).contains("\"shoe_size\""));
    }

    #[test]
    fn a_model_of_findings_is_written_as_version_2() {
        let old = include_bytes!("../../../../tests/stored/simulated-2.model");
        assert!(encode(&decode("test", old).unwrap()).unwrap() == old);
    }

    #[test]
    fn a_class_without_a_forest_is_refused() {
        let mut model = decode("test", include_bytes!("../../../../tests/stored/simulated-3.model")).unwrap();
        model.stages.remove(model.own_classes[0].stage);
        assert!(refusal(&encode(&model).unwrap()).contains("classes do not match"));
    }

    #[test]
    fn fuzzed_files_with_a_valid_checksum_are_refused_or_run() {
        let mut small = decode("test", DEFAULT_BYTES).unwrap();
        let mut rng = fastrand::Rng::with_seed(4);
        small.network = Network::random(state_probabilities::INPUTS, 2, &[1], state_probabilities::OUTPUTS, &mut rng);
        small.stages.retain(|stage| stage.question == Question::PrematureBeat);
        let body = postcard::to_stdvec(&stored(&small)).unwrap();
        let samples = Recipe { seconds: 2.0, ..Preset::Normal.recipe() }.render(crate::heart::RATE).samples;
        let mut accepted = 0;
        for _ in 0..400 {
            let mut fuzzed = body.clone();
            fuzzed[rng.usize(..3000)] = rng.u8(..);
            if let Ok(model) = decode("test", &seal(2, &fuzzed)) {
                let analysis = Analysis::of(&samples, &model, OperatingPoint::Balanced);
                crate::heart::explain::Explainer::new(&analysis, &model).verdict(None);
                accepted += 1;
            }
        }
        assert!((1..400).contains(&accepted));
    }
}
