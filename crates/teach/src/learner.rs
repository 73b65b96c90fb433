//! One person's progress, and which case should come next for them.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::{
    drill::{self, Drill},
    patient::Condition,
};
use crate::{files, text};

const VERSION: u64 = 1;
/// What was missed is asked again after this many other cases.
const CASES_BEFORE_RETURN: u32 = 2;

/// How one topic of one drill has gone.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Score {
    pub asked: u32,
    pub right: u32,
    /// Right answers since the last miss.
    streak: u32,
    /// How many cases of the drill had been answered when it was last asked, that one included.
    last_asked: u32,
}

impl Score {
    pub fn was_last_missed(self) -> bool {
        self.asked > 0 && self.streak == 0
    }
}

/// A name with its progress. Without a name, nothing is kept.
#[derive(Clone, Serialize, Deserialize)]
pub struct Learner {
    version: u64,
    pub name: String,
    pub beats_heard: f64,
    drills: BTreeMap<Drill, BTreeMap<Condition, Score>>,
}

impl Learner {
    pub fn new(name: &str) -> Self {
        Self { version: VERSION, name: name.trim().into(), beats_heard: 0.0, drills: BTreeMap::new() }
    }

    pub fn file_in(&self, folder: &Path) -> PathBuf {
        folder.join(format!("{}.json", super::key_of(&self.name)))
    }

    /// A name that is new starts afresh.
    pub fn load(name: &str, folder: &Path) -> Result<Self> {
        let fresh = Self::new(name);
        let file = fresh.file_in(folder);
        if !file.exists() {
            return Ok(fresh);
        }
        let stored = Self::read(&file)
            .with_context(|| format!("the progress of {} in {} is left alone", fresh.name, file.display()))?;
        ensure!(stored.name.to_lowercase() == fresh.name.to_lowercase(), "{name} cannot be used here; add an initial");
        Ok(stored)
    }

    fn read(file: &Path) -> Result<Self> {
        super::from_versioned_json(text::read(file)?.as_bytes(), VERSION)
    }

    /// Of all who have progress in `folder`.
    pub fn names_in(folder: &Path) -> Vec<String> {
        let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let files = paths.filter(|path| files::extension_of(path) == "json");
        let mut names: Vec<String> =
            files.filter_map(|file| Self::read(&file).ok()).map(|learner| learner.name).collect();
        names.sort_by_key(|name| name.to_lowercase());
        names
    }

    pub fn score(&self, drill: Drill, topic: Condition) -> Score {
        self.drills.get(&drill).and_then(|topics| topics.get(&topic)).copied().unwrap_or_default()
    }

    /// How many of the drill's cases were answered rightly, and how many at all.
    pub fn totals(&self, drill: Drill) -> [u32; 2] {
        let scores = self.drills.get(&drill).into_iter().flat_map(BTreeMap::values);
        scores.fold([0, 0], |[right, asked], score| {
            [right.saturating_add(score.right), asked.saturating_add(score.asked)]
        })
    }

    pub fn note(&mut self, drill: Drill, topic: Condition, is_right: bool) {
        let [_, answered] = self.totals(drill);
        let score = self.drills.entry(drill).or_default().entry(topic).or_default();
        score.asked = score.asked.saturating_add(1);
        score.right = score.right.saturating_add(is_right.into());
        score.streak = if is_right { score.streak.saturating_add(1) } else { 0 };
        score.last_asked = answered.saturating_add(1);
    }

    /// A miss that is due comes first. Otherwise, each right answer in a row makes a topic rarer.
    pub fn next_topic(&self, drill: Drill, rng: &mut Rng) -> Condition {
        /// Even what is well known keeps this share of its turns.
        const LEAST_SHARE: f32 = 0.25;
        let [_, answered] = self.totals(drill);
        let mut topics = drill.topics();
        let is_due =
            |score: Score| score.was_last_missed() && answered.saturating_sub(score.last_asked) >= CASES_BEFORE_RETURN;
        let due = topics.iter().map(|&(topic, _)| topic).filter(|&topic| is_due(self.score(drill, topic)));
        if let Some(oldest) = due.min_by_key(|&topic| self.score(drill, topic).last_asked) {
            return oldest;
        }
        for (topic, weight) in &mut topics {
            let score = self.score(drill, *topic);
            // A miss waits its turn, so that the answer is recalled and not merely repeated.
            *weight *= if score.was_last_missed() { 0.0 } else { (1.0 / (1.0 + score.streak as f32)).max(LEAST_SHARE) };
        }
        drill::draw(&topics, rng)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_miss_returns_third_and_what_is_known_grows_rare() {
        let mut rng = Rng::with_seed(1);
        let mut learner = Learner::new("");
        learner.note(Drill::Condition, Condition::S4, false);
        let mut asked = Vec::new();
        for _ in 0..300 {
            let topic = learner.next_topic(Drill::Condition, &mut rng);
            learner.note(Drill::Condition, topic, topic != Condition::S4 || asked.len() > 100);
            asked.push(topic);
        }
        assert_eq!(asked.iter().position(|&topic| topic == Condition::S4), Some(2));
        let count = |topics: &[Condition]| topics.iter().filter(|&&topic| topic == Condition::S4).count();
        assert!(count(&asked[..100]) == 33 && count(&asked[200..]) < 15, "{asked:?}");
    }

    #[test]
    fn guessing_systole_is_right_about_half_of_the_time() {
        let mut rng = Rng::with_seed(1);
        let learner = Learner::new("");
        let cases = (0..400).map(|_| Drill::Phase.case(learner.next_topic(Drill::Phase, &mut rng), &mut rng));
        assert!((170..230).contains(&cases.filter(|case| case.choices[case.right].text == "Systole").count()));
    }
}
