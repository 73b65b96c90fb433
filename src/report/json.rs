//! An analysis as `analyze --json` prints it. Scripts depend on these names.

use std::path::Path;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::{
    heart::{
        Finding, Interval, Span,
        analysis::Analysis,
        explain::{Contribution, Explanation},
        model::{Model, OperatingPoint, Verdict},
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
    screening: &'static str,
    probabilities: Probabilities<'a>,
    /// Each forest's own probability, before the cascade combines them.
    answers: serde_json::Map<String, Value>,
    heart_rate_bpm: Option<f64>,
    warnings: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Reasons>,
    events: Vec<Value>,
    states: Vec<Span>,
    segments: Vec<Segment<'a>>,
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

/// One line of JSON, with its line ending.
pub fn line(&Subject { path, channel, analysis, model, point }: &Subject, explain: bool) -> String {
    let time = |time: Interval| Interval::new(rounded(time.start_s, 6), rounded(time.end_s, 6));
    let explanations = if explain { analysis.explain_all(model) } else { Default::default() };
    let mut of_segments = explanations.segments.into_iter();
    let answers = model.stages.iter().zip(&analysis.verdict.answers);
    let line = Line {
        schema: SCHEMA,
        file: path.to_string_lossy(),
        duration_s: rounded(analysis.duration_s, 6),
        channel: channel + 1,
        model: &model.name,
        operating_point: point,
        finding: analysis.verdict.finding,
        screening: analysis.verdict.finding.screening(),
        probabilities: Probabilities(&analysis.verdict),
        answers: answers.map(|(stage, &p)| (stage.question.subject().replace(' ', "_"), json!(rounded(p, 5)))).collect(),
        heart_rate_bpm: analysis.heart_rate_bpm.map(|bpm| rounded(bpm, 1)),
        warnings: &analysis.warnings,
        explanation: explanations.whole.map(Reasons::from),
        events: analysis.events.iter().map(|event| json!({"start_s": time(event.time).start_s, "end_s": time(event.time).end_s, "event": event.kind.id()})).collect(),
        states: analysis.states.iter().map(|span| Span { time: time(span.time), ..*span }).collect(),
        segments: (analysis.segments.iter())
            .map(|segment| Segment {
                time: time(segment.time),
                finding: segment.verdict.finding,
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
