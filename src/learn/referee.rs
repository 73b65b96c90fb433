//! The published figures of the heart sound challenges, computed as the project's reference scorer does.

use std::collections::{BTreeMap, BTreeSet};

use super::{dataset::Entry, metrics};
use crate::{
    heart::{
        Finding, Sign, Span, State,
        analysis::Analysis,
        verdict::{Certainty, Heard},
    },
    labels::agreement::{self, Tally},
};

/// A recording's label beside its result, reduced to what scoring needs.
pub struct Outcome<'a> {
    pub entry: &'a Entry,
    /// `None` if the recording could not be read, which counts as wrong.
    pub finding: Option<Finding>,
    pub probabilities: Vec<(Finding, f32)>,
    heard: Vec<Heard>,
    sounds: Tally,
    rate_is_right: Option<bool>,
}

impl<'a> Outcome<'a> {
    pub fn new(entry: &'a Entry, reference: &[Span], analysis: Option<&Analysis>) -> Self {
        let bpm = analysis.and_then(|analysis| analysis.heart_rate_bpm).map_or(0.0, |bpm| crate::text::rounded(bpm, 1));
        Self {
            entry,
            finding: analysis.map(|analysis| analysis.verdict.finding),
            probabilities: analysis.map(|analysis| analysis.verdict.probabilities.clone()).unwrap_or_default(),
            heard: analysis.map(|analysis| analysis.verdict.heard.clone()).unwrap_or_default(),
            sounds: agreement::compare(reference, analysis.map_or(&[], |analysis| &analysis.states)).tally,
            rate_is_right: reference_bpm(reference).map(|truth| (bpm - truth).abs() <= 0.05 * truth),
        }
    }

    fn has_clear(&self, is_wanted: impl Fn(Sign) -> bool) -> bool {
        self.heard.iter().any(|heard| heard.certainty == Certainty::Clear && is_wanted(heard.sign))
    }

    fn has(&self, sign: Sign) -> bool {
        self.heard.iter().any(|heard| heard.sign == sign)
    }

    pub fn probability(&self, finding: Finding) -> f32 {
        self.probabilities.iter().find(|(other, _)| *other == finding).map_or(0.0, |&(_, p)| p)
    }
}

/// From the median of at least three fully annotated cycles.
fn reference_bpm(states: &[Span]) -> Option<f64> {
    let is_cycle = |run: &&[Span]| {
        run.iter().map(|span| span.state).eq(State::CYCLE.into_iter().chain([State::S1]))
            && run[4].time.start_s - run[3].time.end_s < 0.02
    };
    let mut cycles: Vec<f64> =
        states.windows(5).filter(is_cycle).map(|run| run[4].time.start_s - run[0].time.start_s).collect();
    cycles.sort_by(f64::total_cmp);
    (cycles.len() >= 3).then(|| 120.0 / (cycles[cycles.len() / 2] + cycles[(cycles.len() - 1) / 2]))
}

pub type Figures = Vec<(String, f64)>;

pub fn figures(outcomes: &[&Outcome]) -> Figures {
    let mut figures = Figures::new();
    let sounds: Tally = outcomes.iter().map(|outcome| outcome.sounds).sum();
    if let Some(f1) = sounds.f1() {
        figures.push(("s1_s2_f1".into(), f1));
        figures.push((
            "heart_rate_within_5pct".into(),
            metrics::share(outcomes.iter().filter_map(|outcome| outcome.rate_is_right)),
        ));
    }
    figures
        .extend([Finding::Murmur, Finding::Abnormal].into_iter().flat_map(|finding| against_normal(outcomes, finding)));
    figures.extend(weighted_accuracy(outcomes).map(|accuracy| ("weighted_accuracy".into(), accuracy)));
    figures.extend(multiclass(outcomes));
    figures.extend(named_findings(outcomes));
    figures
}

pub fn labelled<'a>(outcomes: &[&'a Outcome<'a>], finding: Finding) -> Vec<&'a Outcome<'a>> {
    outcomes.iter().copied().filter(|outcome| outcome.entry.label == finding.id()).collect()
}

/// A recording called an artifact is wrong on either side.
fn against_normal(outcomes: &[&Outcome], finding: Finding) -> Figures {
    let (positives, negatives) = (labelled(outcomes, finding), labelled(outcomes, Finding::Normal));
    if positives.is_empty() || negatives.is_empty() {
        return Figures::new();
    }
    let called = |said: Finding| metrics::share(positives.iter().map(|outcome| outcome.finding == Some(said)));
    let specificity = metrics::share(
        negatives
            .iter()
            .map(|outcome| outcome.finding.is_some_and(|said| said != finding && said != Finding::Artifact)),
    );
    let scores = |side: &[&Outcome]| side.iter().map(|outcome| outcome.probability(finding)).collect::<Vec<_>>();
    let figures = [
        ("se", called(finding)),
        ("sp", specificity),
        ("macc", (called(finding) + specificity) / 2.0),
        ("auc", metrics::Roc::new(&scores(&positives), &scores(&negatives)).auc()),
        ("called_normal", called(Finding::Normal)),
    ];
    figures.map(|(name, value)| (format!("{}_{name}", finding.id()), value)).into()
}

/// The 2022 challenge's score. A patient is Present if any site has a murmur, else Unknown if any is an artifact.
fn weighted_accuracy(outcomes: &[&Outcome]) -> Option<f64> {
    let mut patients: BTreeMap<_, (BTreeSet<Option<Finding>>, BTreeMap<_, usize>)> = BTreeMap::new();
    for outcome in outcomes.iter().filter(|outcome| !outcome.entry.subject_label.is_empty()) {
        let (found, listed) =
            patients.entry((outcome.entry.person(), outcome.entry.subject_label.as_str())).or_default();
        found.insert(outcome.finding);
        *listed.entry(&outcome.entry.path).or_default() += 1;
    }
    let (mut earned, mut possible) = (0.0, 0.0);
    for ((_, truth), (found, listed)) in patients {
        let said = [(None, ""), (Some(Finding::Murmur), "Present"), (Some(Finding::Artifact), "Unknown")]
            .into_iter()
            .find(|(finding, _)| found.contains(finding));
        // A bootstrap sample lists a patient's recordings once for each time that the patient was drawn.
        let draws = listed.into_values().max().unwrap_or(1) as f64;
        let weight = draws
            * [("Present", 5.0), ("Unknown", 3.0)]
                .into_iter()
                .find(|&(name, _)| name == truth)
                .map_or(1.0, |(_, weight)| weight);
        possible += weight;
        earned += weight * f64::from(said.map_or("Absent", |(_, name)| name) == truth);
    }
    (possible > 0.0).then(|| earned / possible)
}

fn multiclass(outcomes: &[&Outcome]) -> Figures {
    let macro_f1 = |classes: &[Finding], outcomes: &[&Outcome]| {
        let f1 = |&class: &Finding| {
            let (truths, calls) =
                (labelled(outcomes, class), outcomes.iter().filter(|outcome| outcome.finding == Some(class)).count());
            2.0 * truths.iter().filter(|outcome| outcome.finding == Some(class)).count() as f64
                / (truths.len() + calls).max(1) as f64
        };
        classes.iter().map(f1).sum::<f64>() / classes.len() as f64
    };
    let (five, three) = (&Finding::ALL[..5], [Finding::Normal, Finding::Murmur, Finding::Artifact]);
    let mut figures = Figures::new();
    let artifacts = labelled(outcomes, Finding::Artifact);
    if !artifacts.is_empty() {
        figures.push((
            "artifact_recall".into(),
            metrics::share(artifacts.iter().map(|outcome| outcome.finding == Some(Finding::Artifact))),
        ));
    }
    if five.iter().all(|&class| !labelled(outcomes, class).is_empty()) {
        figures.push(("macro_f1_5".into(), macro_f1(five, outcomes)));
        figures.push(("macro_f1_3".into(), macro_f1(&three, &three.map(|class| labelled(outcomes, class)).concat())));
    }
    figures
}

/// Figures of the list of findings. A split S2 is reported, but is no alarm.
fn named_findings(outcomes: &[&Outcome]) -> Figures {
    let mut figures = Figures::new();
    let mut share = |name: &str, values: Vec<bool>| {
        if !values.is_empty() {
            figures.push((name.into(), metrics::share(values)));
        }
    };
    let has_clear_murmur = |outcome: &&Outcome| outcome.has_clear(|sign| sign.finding() == Finding::Murmur);
    let [murmurs, normals] = [Finding::Murmur, Finding::Normal].map(|finding| labelled(outcomes, finding));
    let classed =
        outcomes.iter().filter(|outcome| outcome.entry.finding().is_some_and(|label| label != Finding::Abnormal));
    share("label_accuracy", classed.map(|outcome| outcome.entry.finding() == outcome.finding).collect());
    let called = murmurs.iter().chain(&normals).copied().filter(has_clear_murmur);
    share("clear_murmur_precision", called.map(|outcome| outcome.entry.finding() == Some(Finding::Murmur)).collect());
    share("clear_murmur_recall", murmurs.iter().map(has_clear_murmur).collect());
    share("normals_with_clear_finding", normals.iter().map(|outcome| outcome.has_clear(Sign::is_alarm)).collect());
    share("normals_with_irregular_rhythm", normals.iter().map(|outcome| outcome.has(Sign::IrregularRhythm)).collect());
    if outcomes.iter().any(|outcome| outcome.entry.reference.is_complete()) {
        let (mut found, mut right) = (Vec::new(), Vec::new());
        for outcome in outcomes {
            let listed = &outcome.entry.reference.present;
            found.extend(listed.iter().map(|&sign| outcome.has(sign)));
            let alarms = outcome.heard.iter().filter(|heard| heard.sign.is_alarm());
            right.extend(alarms.map(|heard| listed.contains(&heard.sign)));
        }
        share("findings_recall", found);
        share("findings_precision", right);
    }
    figures
}
