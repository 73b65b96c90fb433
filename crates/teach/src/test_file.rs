//! A listening test as one file, which holds its sounds and its answers.
//!
//! The file is compressed, so that opening it in an editor gives nothing away. It is not encrypted.

use std::{
    collections::BTreeMap,
    io::{BufReader, Read, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use fastrand::Rng;
use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use serde::{Deserialize, Serialize};

use super::{
    drill::{self, Drill},
    limited,
    patient::{Patient, RATE},
};
use crate::{
    dsp::{butterworth::Butterworth, resample::resample, stats},
    files,
    heart::{self, Interval, trace},
    places::Places,
    saving::{self, TEST_SIGNATURE},
    text::{self, class_name},
    training::{
        dataset::{self, Entry, Item},
        progress::Progress,
    },
};

pub const EXTENSION: &str = "auscult-test";
const MOST_QUESTIONS: usize = 200;
pub const QUESTIONS: std::ops::RangeInclusive<usize> = 1..=MOST_QUESTIONS;
pub const SEEDS: std::ops::RangeInclusive<u64> = 0..=999_999;
const VERSION: u64 = saving::TEST_VERSION;
/// Of a longer recording, the middle is taken.
const LONGEST_S: f64 = 20.0;
/// Of one question, with a second to spare.
const MOST_SAMPLES: usize = (LONGEST_S as usize + 1) * RATE as usize;
const MOST_CHOICES: usize = 1000;
/// Unpacked. The longest test is well under it.
const LIMIT_MB: u64 = 128;

/// What is heard in a question.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Sound {
    Simulated(Patient),
    /// At [`RATE`]. The file's name is only for the teacher's table.
    Recorded {
        #[serde(deserialize_with = "limited::list::<_, _, MOST_SAMPLES>")]
        samples: Vec<i16>,
        file_name: String,
    },
}

impl Sound {
    /// Empty, if it is simulated.
    pub fn recording(&self) -> Vec<f32> {
        let Self::Recorded { samples, .. } = self else { return Vec::new() };
        samples.iter().map(|&sample| f32::from(sample) / f32::from(i16::MAX)).collect()
    }
}

/// One question, with its answer.
#[derive(Clone, Serialize, Deserialize)]
pub struct Question {
    pub prompt: String,
    #[serde(deserialize_with = "limited::list::<_, _, MOST_CHOICES>")]
    pub choices: Vec<String>,
    pub right: usize,
    pub sound: Sound,
}

/// What a teacher chooses.
#[derive(Clone, PartialEq)]
pub struct Plan {
    pub title: String,
    pub questions: usize,
    /// The same seed gives the same test.
    pub seed: u64,
    /// For simulated cases. Without one, the drills take turns.
    pub drill: Option<Drill>,
    /// A labelled folder to take recordings from, in place of simulated cases.
    pub folder: Option<PathBuf>,
    /// Whether a student sees the right answers at the end.
    pub shows_answers: bool,
}

impl Default for Plan {
    /// With a seed that students cannot guess, and so cannot use to make the same test with its answers.
    fn default() -> Self {
        Self {
            title: "Listening test".into(),
            questions: 20,
            seed: fastrand::u64(SEEDS),
            drill: None,
            folder: None,
            shows_answers: false,
        }
    }
}

/// The questions, in the order in which everyone gets them.
#[derive(Clone, Serialize, Deserialize)]
pub struct Test {
    version: u64,
    /// Follows from all the rest, and ties a result to its test.
    pub id: String,
    pub title: String,
    pub shows_answers: bool,
    #[serde(deserialize_with = "limited::list::<_, _, MOST_QUESTIONS>")]
    pub questions: Vec<Question>,
}

impl Test {
    /// With notes on what was left out. `spare_labels` is where labels lie that are not beside their recordings.
    pub fn make(plan: &Plan, spare_labels: &Path, progress: &Progress) -> Result<(Self, Vec<String>)> {
        let mut rng = Rng::with_seed(plan.seed);
        let mut notes = Vec::new();
        let mut questions = match &plan.folder {
            Some(folder) => recorded_questions(folder, spare_labels, plan.questions, &mut rng, &mut notes, progress)?,
            None => simulated_questions(plan, &mut rng),
        };
        rng.shuffle(&mut questions);
        let title = plan.title.trim().into();
        let mut test =
            Self { version: VERSION, id: String::new(), title, shows_answers: plan.shows_answers, questions };
        test.id = format!("{:08x}", crc32fast::hash(&serde_json::to_vec(&test)?));
        Ok((test, notes))
    }

    /// Students have the file too, so only the computer that made it prints its answers.
    pub fn may_show_answers(&self, places: &Places) -> bool {
        self.shows_answers || places.tests_made().join(&self.id).exists()
    }

    /// Gives a notice if an earlier test was set aside.
    pub fn save(&self, path: &Path, places: &Places) -> Result<Option<String>> {
        // Without the mark, the table of results still has every score.
        std::fs::create_dir_all(places.tests_made())
            .and_then(|()| std::fs::write(places.tests_made().join(&self.id), ""))
            .ok();
        let mut packer = GzEncoder::new(TEST_SIGNATURE.to_vec(), Compression::default());
        packer.write_all(&serde_json::to_vec(self)?)?;
        saving::save(path, saving::Kind::Test, &packer.finish()?)
    }

    pub fn open(path: &Path) -> Result<Self> {
        Self::read(path).with_context(|| format!("cannot open the test {}", path.display()))
    }

    fn read(path: &Path) -> Result<Self> {
        let bytes = text::read_bytes(path)?;
        let packed = bytes.strip_prefix(TEST_SIGNATURE).context("it is not one of Auscult's tests")?;
        ensure!(saving::Kind::Test.version_in(&bytes) <= Some(VERSION), "it is from a newer Auscult");
        let test = Self::unpack(packed)?;
        // The id becomes part of a file name.
        let is_named = test.id.len() == 8 && test.id.bytes().all(|digit| digit.is_ascii_hexdigit());
        ensure!(
            test.version == VERSION
                && is_named
                && !test.questions.is_empty()
                && test.questions.iter().all(Question::is_valid),
            "it is damaged"
        );
        Ok(test)
    }

    /// The JSON is read as it is unpacked, since it takes several times the memory of its sounds.
    fn unpack(packed: &[u8]) -> Result<Self> {
        let mut json = GzDecoder::new(packed).take(LIMIT_MB * files::BYTES_PER_MB);
        match serde_json::from_reader(BufReader::new(&mut json)) {
            Ok(test) => Ok(test),
            Err(error) if json.limit() == 0 || error.to_string().starts_with(limited::TOO_LONG) => bail!(
                "it unpacks to more than the limit of {MOST_QUESTIONS} questions of {LONGEST_S} s, or {LIMIT_MB} MB"
            ),
            Err(_) => bail!("it is damaged"),
        }
    }
}

impl Question {
    fn is_valid(&self) -> bool {
        let can_be_heard = match &self.sound {
            Sound::Simulated(patient) => Patient::BPM.contains(&patient.bpm),
            Sound::Recorded { samples, .. } => !samples.is_empty(),
        };
        can_be_heard && self.right < self.choices.len()
    }
}

/// Within a drill, no topic comes twice until the others have had their turn, except where its answers must stay even.
fn simulated_questions(plan: &Plan, rng: &mut Rng) -> Vec<Question> {
    let drills = plan.drill.as_ref().map_or(Drill::value_variants(), std::slice::from_ref);
    let mut unasked = BTreeMap::new();
    let mut questions = Vec::new();
    for &drill in drills.iter().cycle().take(plan.questions) {
        let topics: &mut Vec<_> = unasked.entry(drill).or_default();
        if topics.is_empty() || drill == Drill::Phase {
            *topics = drill.topics();
        }
        let topic = drill::draw(topics, rng);
        topics.retain(|&(other, _)| other != topic);
        let case = drill.case(topic, rng);
        questions.push(Question {
            prompt: drill.question().into(),
            choices: case.choices.iter().map(|choice| choice.text.into()).collect(),
            right: case.right,
            sound: Sound::Simulated(case.patient().clone()),
        });
    }
    questions
}

/// The classes take turns, for as long as each has recordings left.
fn recorded_questions(
    folder: &Path,
    spare_labels: &Path,
    count: usize,
    rng: &mut Rng,
    notes: &mut Vec<String>,
    progress: &Progress,
) -> Result<Vec<Question>> {
    let listing = dataset::list(&[folder.to_owned()], spare_labels)?;
    notes.extend(listing.notes);
    let mut by_class: BTreeMap<String, Vec<Entry>> = BTreeMap::new();
    for entry in listing.entries.into_iter().filter(|entry| dataset::names_a_class(&entry.label)) {
        by_class.entry(entry.label.clone()).or_default().push(entry);
    }
    ensure!(by_class.len() >= 2, "a test needs at least two classes, but {} has {}", folder.display(), by_class.len());
    ensure!(by_class.len() <= MOST_CHOICES, "{} has more than {MOST_CHOICES} classes", folder.display());
    let choices: Vec<String> = by_class.keys().map(|class| text::capitalised(&class_name(class))).collect();
    let mut queue = Vec::new();
    for (class, mut entries) in by_class.into_values().enumerate() {
        rng.shuffle(&mut entries);
        queue.extend(entries.into_iter().enumerate().map(|(turn, entry)| (turn, class, entry)));
    }
    rng.shuffle(&mut queue);
    queue.sort_by_key(|&(turn, ..)| turn);

    let mut questions = Vec::new();
    progress.begin("Reading recordings", count);
    for (_, right, entry) in queue {
        if questions.len() == count {
            break;
        }
        match excerpt_of(entry) {
            Ok(sound) => {
                questions.push(Question { prompt: "Which is this?".into(), choices: choices.clone(), right, sound });
                progress.step()?;
            }
            Err(error) => notes.push(format!("Left out {}.", format!("{error:#}").trim_end_matches('.'))),
        }
    }
    ensure!(!questions.is_empty(), "none of the recordings in {} can be used", folder.display());
    if questions.len() < count {
        notes.push(format!("The folder gives only {}.", text::count(questions.len(), "question")));
    }
    Ok(questions)
}

fn excerpt_of(entry: Entry) -> Result<Sound> {
    let mut loaded = dataset::load(vec![entry], &Progress::default())?;
    if let Some((_, failure)) = loaded.failures.pop() {
        bail!(failure);
    }
    let Item { entry, recording, .. } = loaded.items.remove(0);
    let audible = trace::audible_time(&recording.samples).with_context(|| entry.path.display().to_string())?;
    let middle = Interval::new(audible.centre(), audible.centre()).widened(LONGEST_S.min(audible.length()) / 2.0);
    let sound = resample(&recording.samples[middle.indices(heart::RATE, recording.samples.len())], heart::RATE, RATE);
    // An offset would take up the range of the integers.
    let sound = Butterworth::high_pass(2, 15.0, RATE).zero_phase(&sound);
    let gain = f32::from(i16::MAX) / stats::peak(&sound).max(f32::MIN_POSITIVE);
    let samples = sound.iter().map(|x| (gain * x) as i16).collect();
    Ok(Sound::Recorded { samples, file_name: files::name_of(&entry.path) })
}
