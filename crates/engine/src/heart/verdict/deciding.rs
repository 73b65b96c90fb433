//! From the forests' scores to a verdict.

use super::{Certainty, Heard, Judgement, Verdict, voting};
use crate::heart::{
    Class,
    model::{Model, OperatingPoint, Rule, Stage},
    question::{Meaning, Question},
    refusal::Refusal,
};

/// The probability of each stage's class, and of none of them. Together they sum to 1.
pub fn combine(answers: &[f32], is_flat: bool) -> (Vec<f32>, f32) {
    let total = answers.iter().sum::<f32>().max(1.0);
    let mut rest = 1.0f32;
    let mut shares = Vec::with_capacity(answers.len());
    for answer in answers {
        let share = if is_flat { answer / total } else { rest * answer };
        rest = (rest - share).max(0.0);
        shares.push(share);
    }
    (shares, rest)
}

/// The classes that `model` can give, each with its `probability`.
fn probabilities(model: &Model, probability: impl Fn(Class) -> f32) -> Vec<(Class, f32)> {
    let classes = Class::ALL.into_iter().filter(|&class| can_give(model, class));
    classes.map(|class| (class, probability(class))).collect()
}

fn can_give(model: &Model, class: Class) -> bool {
    matches!(class, Class::Normal | Class::Artifact) || model.stages.iter().any(|stage| stage.question.class() == class)
}

impl Verdict {
    /// For audio in which there is nothing to ask a forest about.
    pub fn unjudgeable(model: &Model) -> Self {
        Self {
            judgement: if model.has_own_classes() {
                voting::without_heartbeat(model)
            } else {
                Judgement::Refused(Refusal::NoHeartbeat)
            },
            probabilities: probabilities(model, |class| if class == Class::Artifact { 1.0 } else { 0.0 }),
            answers: Vec::new(),
            stage: None,
        }
    }

    /// Combines the stages' raw `scores`. Of a forest's two findings it names the first.
    pub fn of(model: &Model, scores: &[f32], point: OperatingPoint) -> Self {
        let stages = &model.stages;
        let answers: Vec<f32> =
            stages.iter().zip(scores).map(|(stage, &score)| stage.calibration.probability(score)).collect();
        if model.has_own_classes() {
            return Self::by_vote(model, scores, answers, point);
        }
        let (shares, rest) = combine(&answers, model.rule == Rule::Flat);
        let probability = |class: Class| {
            let own = stages.iter().zip(&shares).filter(|(stage, _)| stage.question.class() == class);
            let unclaimed = if class == Class::Normal { rest } else { 0.0 };
            own.fold(unclaimed, |sum, (_, share)| sum + share)
        };
        let is_yes = |&index: &usize| match model.rule {
            Rule::Cascade | Rule::List => answers[index] >= stages[index].threshold(point),
            Rule::Flat => {
                shares[index] >= rest * odds_needed(&stages[index], point)
                    && answers.iter().all(|&other| other <= answers[index])
            }
        };
        let yeses: Vec<usize> = (0..stages.len()).filter(is_yes).collect();
        let (judgement, stage) = judge(model, &answers, &yeses);
        Self { judgement, probabilities: probabilities(model, probability), answers, stage }
    }

    /// Takes back the class normal. Any other stands.
    pub fn withhold_normal(&mut self, refusal: Refusal, stage: Option<usize>) {
        if self.class() != Class::Normal {
            return;
        }
        let of_normal = self.probability(Class::Normal);
        for (class, probability) in &mut self.probabilities {
            if *class == Class::Normal {
                *probability = 0.0;
            } else if *class == Class::Artifact {
                *probability += of_normal;
            }
        }
        if let Judgement::Chosen { withheld, .. } = &mut self.judgement {
            *withheld = Some(refusal);
        } else {
            self.judgement = Judgement::Refused(refusal);
            self.stage = stage;
        }
    }
}

/// What the stages that say yes come to, and the stage that explains it. They are in order of precedence: one that
/// refuses does so only if none before it raised an alarm.
fn judge(model: &Model, answers: &[f32], yeses: &[usize]) -> (Judgement, Option<usize>) {
    let mut list: Vec<Heard> = Vec::new();
    for &index in yeses {
        let Stage { question, clear_from, .. } = model.stages[index];
        let first_alarm = list.iter().find(|heard| heard.finding.is_alarm());
        match question.meaning() {
            Meaning::Refused(refusal) if first_alarm.is_none() => return (Judgement::Refused(refusal), Some(index)),
            Meaning::Refused(_) | Meaning::Vote => {}
            Meaning::Heard(finding) | Meaning::Either(finding, _) => {
                // A cascade's later forests were never taught what to say after an earlier yes.
                let is_asked = model.rule == Rule::List
                    || first_alarm.is_none_or(|first| first.finding.class() == finding.class());
                if is_asked {
                    let probability = answers[index];
                    let certainty = if probability >= clear_from { Certainty::Clear } else { Certainty::Possible };
                    list.push(Heard { finding, certainty, probability, stage: index, gap_ms: None });
                }
            }
        }
    }
    list.sort_by_key(|heard| (!heard.finding.is_alarm(), heard.certainty, heard.finding));
    let stage = explaining_stage(model, &list);
    (Judgement::Heard(list), stage)
}

fn explaining_stage(model: &Model, list: &[Heard]) -> Option<usize> {
    match list.first() {
        Some(first) if model.rule != Rule::List => {
            // Of two findings with one class, the surer one explains it.
            let is_peer =
                |heard: &&Heard| heard.finding.class() == first.finding.class() && heard.certainty == first.certainty;
            list.iter().filter(is_peer).max_by(|a, b| a.probability.total_cmp(&b.probability)).map(|heard| heard.stage)
        }
        Some(first) if first.finding.is_alarm() => Some(first.stage),
        // "Normal" is explained by the first forest for a finding.
        Some(_) | None => {
            Some(model.stages.iter().position(|stage| stage.question.class() != Class::Artifact).unwrap_or(0))
        }
    }
}

/// In a flat model, how likely a stage's class must be against normal. Refusals do not depend on `point`.
fn odds_needed(stage: &Stage, point: OperatingPoint) -> f32 {
    let threshold = stage.threshold(point);
    if matches!(stage.question, Question::Artifact | Question::BandMissing) {
        1.0
    } else {
        threshold / (1.0 - threshold)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heart::model::Calibration;

    /// The bundled model's questions, each answered by its raw score, with yes from 0.2 and clear from 0.5.
    fn plain_model(rule: Rule) -> Model {
        let mut model = Model { rule, ..Model::bundled() };
        for stage in &mut model.stages {
            stage.calibration = Calibration::NONE;
            stage.thresholds = [0.2; 3];
            stage.clear_from = 0.5;
        }
        model
    }

    fn verdict(rule: Rule, yeses: &[(Question, f32)]) -> Verdict {
        let model = plain_model(rule);
        let score =
            |stage: &Stage| yeses.iter().find(|(question, _)| *question == stage.question).map_or(0.0, |yes| yes.1);
        let verdict =
            Verdict::of(&model, &model.stages.iter().map(score).collect::<Vec<_>>(), OperatingPoint::Balanced);
        assert!((verdict.probabilities.iter().map(|(_, p)| p).sum::<f32>() - 1.0).abs() < 1e-5);
        verdict
    }

    #[test]
    fn the_class_is_that_of_the_gravest_clear_finding_or_else_the_gravest_possible_one() {
        use Question::*;
        /// The questions that score above 0, with their scores.
        type Yeses<'a> = &'a [(Question, f32)];
        let cases: [(Yeses, Class, &str); 9] = [
            (&[], Class::Normal, "Normal"),
            (&[(SplitS2, 0.9)], Class::Normal, "Normal, split S2"),
            (&[(SystolicMurmur, 0.25), (S4, 0.93)], Class::ExtraSound, "S4, possible systolic murmur"),
            (&[(DiastolicMurmur, 0.6), (IrregularRhythm, 0.9)], Class::Murmur, "Diastolic murmur, irregular rhythm"),
            (
                &[(S3, 0.4), (PrematureBeat, 0.3), (SplitS2, 0.9)],
                Class::Extrasystole,
                "Possible premature beats, possible S3, split S2",
            ),
            (&[(Artifact, 0.9), (SystolicMurmur, 0.9)], Class::Artifact, "Artifact"),
            (&[(PoorSignal, 0.9), (SystolicMurmur, 0.9)], Class::Murmur, "Systolic murmur"),
            (&[(BandMissing, 0.9), (SplitS2, 0.9)], Class::Artifact, "Not judged"),
            (&[(BandMissing, 0.9), (IrregularRhythm, 0.9)], Class::Extrasystole, "Irregular rhythm"),
        ];
        for (yeses, class, title) in cases {
            let verdict = verdict(Rule::List, yeses);
            assert_eq!((verdict.class(), verdict.title().as_str()), (class, title));
        }
    }

    #[test]
    fn a_cascade_still_stops_at_its_first_yes() {
        let verdict = verdict(Rule::Cascade, &[(Question::SystolicMurmur, 0.25), (Question::S4, 0.93)]);
        assert_eq!((verdict.class(), verdict.title().as_str()), (Class::Murmur, "Possible systolic murmur"));
    }

    #[test]
    fn a_flat_model_follows_the_operating_point() {
        let mut model = plain_model(Rule::Flat);
        model.stages.retain(|stage| stage.question == Question::SystolicMurmur);
        model.stages[0].thresholds = [0.3, 0.5, 0.7];
        let is_murmur =
            |score: f32| OperatingPoint::ALL.map(|point| Verdict::of(&model, &[score], point).class() == Class::Murmur);
        assert_eq!([is_murmur(0.4), is_murmur(0.6)], [[true, false, false], [true, true, false]]);
    }
}
