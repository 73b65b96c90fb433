//! An analysis as `analyze --json` prints it. Scripts depend on these names.

use std::path::Path;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::{
    heart::{
        Finding, Interval, Sign, Span,
        analysis::Analysis,
        explain::{Contribution, Explanation},
        model::{Model, OperatingPoint},
        question::Question,
        verdict::{Heard, Refusal, Verdict},
    },
    text::rounded,
};

pub const SCHEMA: u32 = 1;

pub struct Subject<'a> {
    pub path: &'a Path,
    /// Counts from 0.
    pub channel: usize,
    pub analysis: &'a Analysis,
    pub model: &'a Model,
    pub point: OperatingPoint,
}

#[derive(Serialize)]
struct Line<'a> {
    schema: u32,
    file: std::borrow::Cow<'a, str>,
    duration_s: f64,
    channel: usize,
    model: &'a str,
    operating_point: OperatingPoint,
    finding: Finding,
    findings: Vec<Listed>,
    listened_for: Vec<&'static str>,
    not_judged: Option<&'static str>,
    screening: &'static str,
    probabilities: Probabilities<'a>,
    /// Each forest's own probability, before they are combined.
    answers: serde_json::Map<String, Value>,
    heart_rate_bpm: Option<f64>,
    clear_beats: usize,
    warnings: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Reasons>,
    events: Vec<Value>,
    states: Vec<Span>,
    segments: Vec<Segment<'a>>,
}

/// An entry in `findings`.
#[derive(Serialize)]
struct Listed {
    finding: &'static str,
    certainty: &'static str,
    probability: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    gap_ms: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Reasons>,
}

impl Listed {
    fn new(heard: &Heard, explanation: Option<Explanation>) -> Self {
        Self {
            finding: heard.sign.id(),
            certainty: heard.certainty.id(),
            probability: rounded(heard.probability, 5),
            gap_ms: heard.gap_ms.map(|gap_ms| rounded(gap_ms, 0)),
            explanation: explanation.map(Reasons::from),
        }
    }
}

struct Probabilities<'a>(&'a Verdict);

impl Serialize for Probabilities<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.probabilities.iter().copied())
    }
}

#[derive(Serialize)]
struct Segment<'a> {
    #[serde(flatten)]
    time: Interval,
    finding: Finding,
    findings: Vec<Listed>,
    probabilities: Probabilities<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Reasons>,
}

#[derive(Serialize)]
struct Reasons {
    target: Finding,
    question: &'static str,
    base: f64,
    output: f64,
    summary: String,
    contributions: Vec<Reason>,
}

#[derive(Serialize)]
struct Reason {
    feature: &'static str,
    name: &'static str,
    value: f32,
    unit: &'static str,
    normal_range: [f32; 2],
    shap: f32,
    phase: Option<crate::heart::State>,
    band_hz: Option<[u32; 2]>,
}

impl From<Explanation> for Reasons {
    fn from(Explanation { question, base, output, summary, contributions, .. }: Explanation) -> Self {
        let reason = |Contribution { feature, value, normal, shap }| Reason {
            feature: &feature.id,
            name: &feature.name,
            value,
            unit: feature.unit,
            normal_range: normal,
            shap: shap as f32,
            phase: feature.phase,
            band_hz: feature.band_hz.map(|band| band.map(|hz| hz as u32)),
        };
        Self {
            target: question.finding(),
            question: question.subject(),
            base,
            output,
            summary,
            contributions: contributions.into_iter().map(reason).collect(),
        }
    }
}

fn answers(model: &Model, verdict: &Verdict) -> serde_json::Map<String, Value> {
    let mut answers = serde_json::Map::new();
    let mut of_extra_sounds = Vec::new();
    for (stage, &probability) in model.stages.iter().zip(&verdict.answers) {
        answers.insert(stage.question.id().into(), json!(rounded(probability, 5)));
        if stage.question.finding() == Finding::ExtraSound {
            of_extra_sounds.push(probability);
        }
    }
    // Scripts were promised this key, though three forests now share its question.
    if let Some(likeliest) = of_extra_sounds.into_iter().reduce(f32::max) {
        answers.insert(Question::ExtraSound.id().into(), json!(rounded(likeliest, 5)));
    }
    answers
}

/// One line of JSON, with its line ending.
pub fn line(&Subject { path, channel, analysis, model, point }: &Subject, explain: bool) -> String {
    let time = |time: Interval| Interval::new(rounded(time.start_s, 6), rounded(time.end_s, 6));
    let explanations = if explain { analysis.explain_all(model) } else { Default::default() };
    let mut of_segments = explanations.segments.into_iter();
    let mut of_heard = explanations.heard.into_iter();
    let line = Line {
        schema: SCHEMA,
        file: path.to_string_lossy(),
        duration_s: rounded(analysis.duration_s, 6),
        channel: channel + 1,
        model: &model.name,
        operating_point: point,
        finding: analysis.verdict.finding,
        findings: analysis.verdict.heard.iter().map(|heard| Listed::new(heard, of_heard.next().flatten())).collect(),
        listened_for: model.listens_for().into_iter().map(Sign::id).collect(),
        not_judged: analysis.verdict.refusal.map(Refusal::id),
        screening: analysis.verdict.finding.screening(),
        probabilities: Probabilities(&analysis.verdict),
        answers: answers(model, &analysis.verdict),
        heart_rate_bpm: analysis.heart_rate_bpm.map(|bpm| rounded(bpm, 1)),
        clear_beats: analysis.clear_beat_count(),
        warnings: &analysis.warnings,
        explanation: explanations.whole.map(Reasons::from),
        events: analysis.events.iter().map(|event| json!({"start_s": time(event.time).start_s, "end_s": time(event.time).end_s, "event": event.id(), "certainty": event.certainty.id()})).collect(),
        states: analysis.states.iter().map(|span| Span { time: time(span.time), ..*span }).collect(),
        segments: (analysis.segments.iter())
            .map(|segment| Segment {
                time: time(segment.time),
                finding: segment.verdict.finding,
                findings: segment.verdict.heard.iter().map(|heard| Listed::new(heard, None)).collect(),
                probabilities: Probabilities(&segment.verdict),
                explanation: of_segments.next().flatten().map(Reasons::from),
            })
            .collect(),
    };
    serde_json::to_string(&line).expect("every key is a string") + "\n"
}

pub fn error_line(path: &Path, cause: &str) -> String {
    json!({"file": path.to_string_lossy(), "error": cause}).to_string() + "\n"
}
