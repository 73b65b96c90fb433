//! An analysis as `analyze --json` prints it. Scripts depend on these names.

use std::path::Path;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::{
    heart::{
        Class, Finding, Interval, Span, State,
        analysis::Analysis,
        ecg::timing::{BeatTiming, Timing},
        events::Event,
        explain::{Check, Contribution, Explainer, Explanation, Reason},
        model::{Model, OperatingPoint},
        other_channels::OtherChannel,
        question::Question,
        refusal::Refusal,
        statistic::Statistic,
        verdict::{Heard, Verdict, Vote},
    },
    text::rounded,
};

/// The version of the output's layout.
pub const SCHEMA: u32 = 1;

/// An analysis, with what was analysed and how.
pub struct Subject<'a> {
    /// This is empty for samples that came from no file, and the field `file` is then left out.
    pub path: &'a Path,
    /// Counts from 0.
    pub channel: usize,
    pub analysis: &'a Analysis,
    pub model: &'a Model,
    pub point: OperatingPoint,
    /// The channel that holds an ECG, if one does.
    pub ecg: Option<&'a OtherChannel>,
}

/// The object that is printed for one recording.
#[derive(Serialize)]
struct Line<'a> {
    schema: u32,
    #[serde(skip_serializing_if = "str::is_empty")]
    file: std::borrow::Cow<'a, str>,
    duration_s: f64,
    channel: usize,
    model: &'a str,
    operating_point: OperatingPoint,
    finding: &'a str,
    findings: Vec<Listed<'a>>,
    listened_for: Vec<&'static str>,
    /// The model's own classes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    classes: Vec<&'a str>,
    not_judged: Option<&'static str>,
    screening: &'static str,
    probabilities: Probabilities<'a>,
    /// Each forest's own probability, before they are combined.
    answers: serde_json::Map<String, Value>,
    heart_rate_bpm: Option<f64>,
    clear_beats: usize,
    warnings: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Explained>,
    events: Vec<Value>,
    states: Vec<Span>,
    segments: Vec<Segment<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ecg: Option<Value>,
}

/// An entry in `findings`.
#[derive(Serialize)]
struct Listed<'a> {
    finding: &'a str,
    certainty: &'static str,
    probability: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    gap_ms: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Explained>,
}

impl<'a> Listed<'a> {
    /// Each finding, or the own class. An empty list would read as a normal heart. `explain` is given a stage.
    fn all(verdict: &'a Verdict, mut explain: impl FnMut(usize) -> Option<Explanation>) -> Vec<Self> {
        match verdict.alarming_class() {
            Some(own_class) => vec![Self::of_class(own_class, verdict.stage.and_then(explain))],
            None => verdict.heard().iter().map(|heard| Self::new(heard, explain(heard.stage))).collect(),
        }
    }

    fn of_class(own_class: &'a Vote, explanation: Option<Explanation>) -> Self {
        Self {
            finding: &own_class.name,
            certainty: own_class.certainty().id(),
            probability: rounded(own_class.probability, 5),
            gap_ms: None,
            explanation: explanation.map(Explained::from),
        }
    }

    fn new(heard: &Heard, explanation: Option<Explanation>) -> Self {
        Self {
            finding: heard.finding.id(),
            certainty: heard.certainty.id(),
            probability: rounded(heard.probability, 5),
            gap_ms: heard.gap_ms.map(|gap_ms| rounded(gap_ms, 0)),
            explanation: explanation.map(Explained::from),
        }
    }
}

/// A verdict's `probabilities`, as an object by class.
struct Probabilities<'a>(&'a Verdict);

impl Serialize for Probabilities<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.probabilities_by_id())
    }
}

/// An entry in `segments`.
#[derive(Serialize)]
struct Segment<'a> {
    #[serde(flatten)]
    time: Interval,
    finding: &'a str,
    findings: Vec<Listed<'a>>,
    probabilities: Probabilities<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Explained>,
}

/// An `explanation`.
#[derive(Serialize)]
struct Explained {
    target: String,
    question: &'static str,
    base: f64,
    output: f64,
    summary: String,
    start: f64,
    probability: f64,
    possible_from: f64,
    clear_from: f64,
    reasons: Vec<ReasonEntry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    not_heard: Vec<CheckEntry>,
    contributions: Vec<ContributionEntry>,
}

/// An entry in `reasons`.
#[derive(Serialize)]
struct ReasonEntry {
    name: String,
    statement: String,
    phase: Option<State>,
    band_hz: Option<[u32; 2]>,
    shap: f64,
    effect: f64,
    feature: &'static str,
    is_outside_normal: bool,
}

impl From<&Reason> for ReasonEntry {
    fn from(reason: &Reason) -> Self {
        Self {
            name: reason.name(),
            statement: reason.statement(),
            phase: reason.place.map(|place| place.phase),
            band_hz: reason.place.map(|place| whole_hz(place.band_hz)),
            shap: reason.shap,
            effect: rounded(reason.effect, 5),
            feature: &reason.measurement.feature.id,
            is_outside_normal: reason.measurement.is_unusual(),
        }
    }
}

/// An entry in `not_heard`.
#[derive(Serialize)]
struct CheckEntry {
    finding: &'static str,
    probability: f64,
    statement: String,
}

impl From<&Check> for CheckEntry {
    fn from(check: &Check) -> Self {
        Self { finding: check.finding.id(), probability: rounded(check.probability, 5), statement: check.statement() }
    }
}

/// An entry in `contributions`.
#[derive(Serialize)]
struct ContributionEntry {
    feature: &'static str,
    name: &'static str,
    value: f32,
    unit: &'static str,
    normal_range: [f32; 2],
    shap: f32,
    phase: Option<State>,
    band_hz: Option<[u32; 2]>,
    /// The index of its group in `reasons`.
    reason: usize,
}

impl ContributionEntry {
    fn new(&Contribution { measurement, shap, .. }: &Contribution, reason: usize) -> Self {
        let feature = measurement.feature;
        Self {
            feature: &feature.id,
            name: &feature.name,
            value: measurement.value,
            unit: feature.unit,
            normal_range: measurement.normal,
            shap: shap as f32,
            phase: feature.phase,
            band_hz: feature.band_hz.map(whole_hz),
            reason,
        }
    }
}

fn whole_hz(band_hz: [f32; 2]) -> [u32; 2] {
    band_hz.map(|hz| hz as u32)
}

impl From<Explanation> for Explained {
    fn from(explanation: Explanation) -> Self {
        let mut reasons: Vec<&Reason> = explanation.reasons.iter().collect();
        reasons.sort_by(|a, b| b.shap.abs().total_cmp(&a.shap.abs()));
        let mut contributions = Vec::new();
        for (index, reason) in reasons.iter().enumerate() {
            contributions.extend(reason.contributions.iter().map(|one| ContributionEntry::new(one, index)));
        }
        contributions.sort_by(|a, b| b.shap.abs().total_cmp(&a.shap.abs()));
        Self {
            target: explanation.own_class.as_ref().map_or(explanation.class().id(), |own_class| &own_class.name).into(),
            question: explanation.question.subject(),
            base: explanation.base,
            output: explanation.output,
            summary: explanation.summary(),
            start: rounded(explanation.start, 5),
            probability: rounded(explanation.probability, 5),
            possible_from: rounded(explanation.limits.possible, 5),
            clear_from: rounded(explanation.limits.clear, 5),
            reasons: reasons.into_iter().map(ReasonEntry::from).collect(),
            not_heard: explanation.checks.iter().map(CheckEntry::from).collect(),
            contributions,
        }
    }
}

fn answers(model: &Model, verdict: &Verdict) -> serde_json::Map<String, Value> {
    let mut answers = serde_json::Map::new();
    let mut of_extra_sounds = Vec::new();
    for (stage, &probability) in model.stages.iter().zip(&verdict.answers) {
        if stage.question == Question::OwnClass {
            continue;
        }
        answers.insert(stage.question.id().into(), json!(rounded(probability, 5)));
        if stage.question.class() == Class::ExtraSound {
            of_extra_sounds.push(probability);
        }
    }
    // Scripts were promised this key, though three forests now share its question.
    if let Some(likeliest) = of_extra_sounds.into_iter().reduce(f32::max) {
        answers.insert(Question::ExtraSound.id().into(), json!(rounded(likeliest, 5)));
    }
    answers
}

fn to_microseconds(time: Interval) -> Interval {
    Interval::new(rounded(time.start_s, 6), rounded(time.end_s, 6))
}

fn event_entry(event: &Event) -> Value {
    let time = to_microseconds(event.time);
    json!({"start_s": time.start_s, "end_s": time.end_s, "event": event.id(), "certainty": event.certainty.id()})
}

fn ecg_entry(ecg: &OtherChannel, analysis: &Analysis) -> Option<Value> {
    let r_peaks_s = ecg.r_peaks_s()?;
    let timing = Timing::of(analysis, r_peaks_s);
    let timed = analysis.beats.iter().filter_map(|beat| BeatTiming::of(beat, r_peaks_s));
    Some(json!({
        "channel": ecg.index + 1,
        "r_peaks_s": r_peaks_s,
        "r_to_s1_ms": statistic_entry(timing.to_s1),
        "r_to_s2_ms": statistic_entry(timing.to_s2),
        "beats": timed.map(timing_entry).collect::<Vec<_>>(),
    }))
}

fn statistic_entry(statistic: Statistic) -> Option<Value> {
    let [mean, deviation] = statistic.value?;
    Some(json!({"mean": rounded(mean, 1), "sd": rounded(deviation, 1)}))
}

fn timing_entry(beat: BeatTiming) -> Value {
    json!({"r_s": beat.r_s, "r_to_s1_ms": rounded(beat.to_s1_ms, 1), "r_to_s2_ms": rounded(beat.to_s2_ms, 1)})
}

/// One line of JSON, with its line ending.
pub fn line(&Subject { path, channel, analysis, model, point, ecg }: &Subject, explain: bool) -> String {
    let mut explainer = explain.then(|| Explainer::new(analysis, model));
    let findings = Listed::all(&analysis.verdict, |stage| explainer.as_mut()?.answer(None, stage));
    let mut explanation_of = |segment: Option<usize>| explainer.as_mut()?.verdict(segment).map(Explained::from);
    let explanation = explanation_of(None);
    let mut segments = Vec::new();
    for (index, segment) in analysis.segments.iter().enumerate() {
        segments.push(Segment {
            time: to_microseconds(segment.time),
            finding: segment.verdict.id(),
            findings: Listed::all(&segment.verdict, |_| None),
            probabilities: Probabilities(&segment.verdict),
            explanation: explanation_of(Some(index)),
        });
    }
    let line = Line {
        schema: SCHEMA,
        file: path.to_string_lossy(),
        duration_s: rounded(analysis.duration_s, 6),
        channel: channel + 1,
        model: &model.name,
        operating_point: point,
        finding: analysis.verdict.id(),
        findings,
        listened_for: model.listens_for().into_iter().map(Finding::id).collect(),
        classes: model.own_classes.iter().map(|own_class| own_class.name.as_str()).collect(),
        not_judged: analysis.verdict.refusal().map(Refusal::id),
        screening: analysis.verdict.class().screening(),
        probabilities: Probabilities(&analysis.verdict),
        answers: answers(model, &analysis.verdict),
        heart_rate_bpm: analysis.rate_to_report().map(|bpm| rounded(bpm, 1)),
        clear_beats: analysis.clear_beat_count(),
        warnings: &analysis.warnings,
        explanation,
        events: analysis.events.iter().map(event_entry).collect(),
        states: analysis.states.iter().map(|span| Span { time: to_microseconds(span.time), ..*span }).collect(),
        segments,
        ecg: ecg.and_then(|ecg| ecg_entry(ecg, analysis)),
    };
    serde_json::to_string(&line).expect("every key is a string") + "\n"
}

pub fn error_line(path: &Path, cause: &str) -> String {
    json!({"file": path.to_string_lossy(), "error": cause}).to_string() + "\n"
}
