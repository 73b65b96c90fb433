//! What a model makes of one sound.

use std::{fmt, path::Path, sync::Arc};

use super::Explanation;
use crate::{
    heart::{self, explain::Explainer, model::Model, refusal::Refusal, verdict::Certainty},
    json::{self, Subject},
};

/// Something that was heard.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// Such as `systolic_murmur`, `s3` or `irregular_rhythm`, or the name of one of a model's own classes.
    pub id: String,
    /// A finding that is not clear is only possible: too likely to pass over, but often nothing.
    pub is_clear: bool,
    /// From 0 to 1.
    pub probability: f32,
}

/// A stretch of the sound that is in one phase of the heartbeat.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// Seconds from the first sample.
    pub start_s: f64,
    /// Seconds from the first sample.
    pub end_s: f64,
    /// `S1`, `systole`, `S2` or `diastole`.
    pub state: &'static str,
}

/// The result of [`Model::analyze`](crate::Model::analyze). Its words are those of `auscult analyze --json`.
#[derive(Clone)]
pub struct Analysis {
    inner: heart::analysis::Analysis,
    model: Arc<Model>,
}

impl Analysis {
    pub(super) fn new(inner: heart::analysis::Analysis, model: Arc<Model>) -> Self {
        Self { inner, model }
    }

    /// The one word for the sound, which the JSON calls `finding`: `normal`, `murmur`, `extra_sound`, `extrasystole`,
    /// `artifact` or `abnormal`, or the name of one of the model's own classes.
    pub fn class(&self) -> &str {
        self.inner.verdict.id()
    }

    /// `normal`, `abnormal` or `retake`, whatever classes the model has.
    pub fn screening(&self) -> &'static str {
        self.inner.verdict.class().screening()
    }

    /// Why the sound was not judged, such as `no_heartbeat` or `few_beats`.
    pub fn not_judged(&self) -> Option<&'static str> {
        self.inner.verdict.refusal().map(Refusal::id)
    }

    /// Clear findings come first, and then the gravest. An empty list is not a normal heart: it is also empty for a
    /// sound that was not judged, so ask [`Self::screening`].
    pub fn findings(&self) -> Vec<Finding> {
        let verdict = &self.inner.verdict;
        let finding = |id: &str, certainty: Certainty, probability: f32| Finding {
            id: id.into(),
            is_clear: certainty == Certainty::Clear,
            probability,
        };
        match verdict.alarming_class() {
            Some(vote) => vec![finding(&vote.name, vote.certainty(), vote.probability)],
            None => verdict
                .heard()
                .iter()
                .map(|heard| finding(heard.finding.id(), heard.certainty, heard.probability))
                .collect(),
        }
    }

    /// `None` where there is no heartbeat that is clear enough to count.
    pub fn heart_rate_bpm(&self) -> Option<f32> {
        self.inner.rate_to_show()
    }

    /// The phases of each beat in order of time. There are none where no heartbeat was heard.
    pub fn states(&self) -> Vec<Span> {
        let span =
            |span: &heart::Span| Span { start_s: span.time.start_s, end_s: span.time.end_s, state: span.state.name() };
        self.inner.states.iter().map(span).collect()
    }

    /// Sentences that a reader of the result should see.
    pub fn warnings(&self) -> &[String] {
        &self.inner.warnings
    }

    /// Gives the reasons for each finding. Where none of them raises an alarm, the reasons for the class come first.
    pub fn explain(&self) -> Vec<Explanation> {
        Explainer::new(&self.inner, &self.model).recording().iter().map(Explanation::of).collect()
    }

    /// The object that `auscult analyze --json` prints, without its `file`. It also holds the result of each segment.
    pub fn to_json(&self) -> String {
        self.json(false)
    }

    /// The same with every explanation, as `--explain` adds them.
    pub fn to_json_explained(&self) -> String {
        self.json(true)
    }

    fn json(&self, explain: bool) -> String {
        let Self { inner: analysis, model } = self;
        let subject = Subject { path: Path::new(""), channel: 0, analysis, model, point: analysis.point, ecg: None };
        json::line(&subject, explain).trim_end().into()
    }
}

impl fmt::Debug for Analysis {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Analysis")
            .field("class", &self.class())
            .field("findings", &self.findings())
            .finish_non_exhaustive()
    }
}
