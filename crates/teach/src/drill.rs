//! The drills, and the cases that they ask about.

use clap::ValueEnum;
use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::patient::{Breathing, Condition, Part, Patient};
use crate::{dsp::noise::Draw, text};

/// A kind of practice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Drill {
    #[value(skip)]
    Tap,
    /// Is the murmur in systole or in diastole?
    Phase,
    /// Which extra sound is there?
    Sound,
    /// Which condition is it?
    Condition,
}

/// One answer that can be given, with a patient for whom it is right.
#[derive(Clone, Debug)]
pub struct Choice {
    pub text: &'static str,
    pub patient: Patient,
}

/// A patient to listen to, and the answers to choose from. Tapping has only one.
#[derive(Clone, Debug)]
pub struct Case {
    pub drill: Drill,
    /// The patients differ only in what is asked.
    pub choices: Vec<Choice>,
    pub right: usize,
}

impl Case {
    pub fn patient(&self) -> &Patient {
        &self.choices[self.right].patient
    }
}

const SYSTOLIC: [Condition; 5] = {
    use Condition::*;
    [MitralRegurgitation, AorticStenosis, SeptalDefect, InnocentMurmur, MitralProlapse]
};
const DIASTOLIC: [Condition; 2] = [Condition::AorticRegurgitation, Condition::MitralStenosis];
/// The last two are heard without their murmurs.
const SOUNDS: [(&str, Condition); 6] = [
    ("Nothing extra", Condition::Normal),
    ("Split S2", Condition::FixedSplit),
    ("S3", Condition::S3),
    ("S4", Condition::S4),
    ("Click", Condition::MitralProlapse),
    ("Opening snap", Condition::MitralStenosis),
];

impl Drill {
    pub const ALL: [Self; 4] = [Self::Tap, Self::Phase, Self::Sound, Self::Condition];

    pub fn title(self) -> &'static str {
        match self {
            Self::Tap => "Tap along with S1",
            Self::Phase => "Systole or diastole",
            Self::Sound => "Which sound",
            Self::Condition => "Which condition",
        }
    }

    pub fn question(self) -> &'static str {
        match self {
            Self::Tap => "Tap on each S1, the sound after the longer gap.",
            Self::Phase => "Is the murmur in systole or in diastole?",
            Self::Sound => "What is there besides S1 and S2?",
            Self::Condition => "Which condition is this?",
        }
    }

    /// The conditions that it asks about, each with how often it should come against the others.
    pub fn topics(self) -> Vec<(Condition, f32)> {
        use Condition::{AorticRegurgitation, InnocentMurmur, MitralRegurgitation, Normal, PhysiologicalSplit, S3};
        let evenly =
            |conditions: &[Condition], weight: f32| conditions.iter().map(|&condition| (condition, weight)).collect();
        match self {
            Self::Tap => {
                evenly(&[Normal, PhysiologicalSplit, InnocentMurmur, S3, MitralRegurgitation, AorticRegurgitation], 1.0)
            }
            // Guessing systole must be right only half of the time.
            Self::Phase => {
                let diastolic: Vec<_> = evenly(&DIASTOLIC, SYSTOLIC.len() as f32 / DIASTOLIC.len() as f32);
                [evenly(&SYSTOLIC, 1.0), diastolic].concat()
            }
            Self::Sound => evenly(&SOUNDS.map(|(_, condition)| condition), 1.0),
            Self::Condition => evenly(Condition::value_variants(), 1.0),
        }
    }

    /// What a topic is called in this drill.
    pub fn name_of(self, topic: Condition) -> &'static str {
        let sound = SOUNDS.iter().find(|(_, condition)| self == Self::Sound && *condition == topic);
        sound.map_or(topic.title(), |(name, _)| name)
    }

    /// A new patient with `condition`, which is one of its topics.
    pub fn case(self, condition: Condition, rng: &mut Rng) -> Case {
        let patient = Patient {
            condition,
            bpm: rng.between(56.0, 88.0).round(),
            // A split that follows the breath shows best with deep ones, so others must have those too.
            breathing: if self == Self::Condition { Breathing::Deep } else { Breathing::Quiet },
            seed: rng.u64(1..),
            without: (self == Self::Sound).then_some(Part::Murmur),
        };
        let answers = self.answers(condition, rng);
        let right = answers.iter().position(|&(_, other)| other == condition).expect("the condition is a topic");
        let choice = |(text, condition)| Choice { text, patient: Patient { condition, ..patient.clone() } };
        Case { drill: self, choices: answers.into_iter().map(choice).collect(), right }
    }

    fn answers(self, condition: Condition, rng: &mut Rng) -> Vec<(&'static str, Condition)> {
        let one_of = |group: &[Condition]| if group.contains(&condition) { condition } else { group[0] };
        match self {
            Self::Tap => vec![(condition.title(), condition)],
            Self::Phase => vec![("Systole", one_of(&SYSTOLIC)), ("Diastole", one_of(&DIASTOLIC))],
            Self::Sound => SOUNDS.into(),
            Self::Condition => {
                // A group that always came from the right answer's own look-alikes would give it away.
                let group_of = |centre: Condition| [&[centre], &centre.look_alikes()[..]].concat();
                let groups = Condition::value_variants().iter().map(|&centre| group_of(centre));
                let groups: Vec<Vec<Condition>> = groups.filter(|group| group.contains(&condition)).collect();
                let mut group = groups[rng.usize(..groups.len())].clone();
                group.sort();
                group.into_iter().map(|condition| (condition.title(), condition)).collect()
            }
        }
    }
}

/// Why the right answer is right, in a sentence or two.
pub fn reasons(case: &Case) -> String {
    let condition = case.patient().condition;
    let lesson = condition.lesson();
    let name = text::uncapitalised(condition.title());
    match (case.drill, condition) {
        (Drill::Tap, _) => Condition::Normal.lesson().listen_for.into(),
        (Drill::Phase, _) if SYSTOLIC.contains(&condition) => {
            format!("The murmur lies in the short gap, from S1 to S2. This is {name}. {}", lesson.listen_for)
        }
        (Drill::Phase, _) => format!("The murmur lies in the long gap, after S2. This is {name}. {}", lesson.listen_for),
        (Drill::Sound, Condition::MitralProlapse) => {
            "A sharp click in the middle of systole, as a floppy mitral leaflet is pulled taut.".into()
        }
        (Drill::Sound, Condition::MitralStenosis) => {
            "A sharp snap about 80 ms after S2, as a scarred mitral valve opens. It is higher and sooner than an S3, and \
             unlike a split it is loudest at the mitral site."
                .into()
        }
        (Drill::Sound | Drill::Condition, _) => lesson.listen_for.into(),
    }
}

/// One of `topics`, by their weights.
pub fn draw(topics: &[(Condition, f32)], rng: &mut Rng) -> Condition {
    let mut left = rng.f32() * topics.iter().map(|(_, weight)| weight).sum::<f32>();
    for &(condition, weight) in topics {
        left -= weight;
        if left < 0.0 {
            return condition;
        }
    }
    topics[topics.len() - 1].0
}
