//! From samples to findings, for each segment and for the whole recording.

use super::{
    Finding, Interval, RATE, Span,
    beats::{self, Beat, Gallop},
    features,
    model::{Model, OperatingPoint, Question, Verdict, pooled},
    segment::{self, Guidance},
    trace::Trace,
    voice,
};
use crate::{dsp::stats, text};

/// Below this a finding rests on very few beats.
pub const SHORT_S: f64 = 5.0;
/// A segment with states in less than this share of it would be judged by its neighbours alone.
const LEAST_MARKED: f64 = 0.35;

#[derive(Clone, Debug)]
pub struct Segment {
    pub time: Interval,
    pub verdict: Verdict,
    /// The feature values for each stage.
    pub values: Vec<Vec<f32>>,
    /// Each stage's raw score.
    pub scores: Vec<f32>,
    /// S1 to S2 of the beat that comes soonest after the one before.
    earliest_beat: Option<Interval>,
    has_beats: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EventKind {
    S3,
    S4,
    PrematureBeat,
}

impl EventKind {
    pub fn id(self) -> &'static str {
        ["S3", "S4", "premature_beat"][self as usize]
    }

    pub fn short_name(self) -> &'static str {
        ["S3", "S4", "early"][self as usize]
    }

    pub fn finding(self) -> Finding {
        if self == Self::PrematureBeat { Finding::Extrasystole } else { Finding::ExtraSound }
    }
}

/// Where a rare finding was heard.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub time: Interval,
    pub kind: EventKind,
}

#[derive(Clone, Debug)]
pub struct Analysis {
    pub duration_s: f64,
    pub verdict: Verdict,
    pub states: Vec<Span>,
    pub beats: Vec<Beat>,
    pub heart_rate_bpm: Option<f32>,
    pub segments: Vec<Segment>,
    pub events: Vec<Event>,
    /// The questions answered with yes for the whole recording; the finding names only the first.
    pub heard: Vec<Question>,
    /// How much each segment counted in the stage that decided the recording.
    pub weights: Vec<f32>,
    pub warnings: Vec<String>,
}

/// The states that the segmenter finds by itself.
pub fn automatic_states(trace: &Trace) -> Vec<Span> {
    segment::where_heard(trace, &segment::decode(trace, &Guidance::default()))
}

impl Analysis {
    /// `samples` are at [`RATE`].
    pub fn of(samples: &[f32], model: &Model, point: OperatingPoint) -> Self {
        match Trace::of(samples, &model.network) {
            Ok(trace) => Self::of_trace(samples, &trace, model, point),
            Err(why) => Self { warnings: vec![why.to_string()], ..Self::empty(samples, model) },
        }
    }

    pub fn of_trace(samples: &[f32], trace: &Trace, model: &Model, point: OperatingPoint) -> Self {
        Self::with_unchecked_states(samples, trace, automatic_states(trace), model, point)
    }

    fn empty(samples: &[f32], model: &Model) -> Self {
        Self {
            duration_s: samples.len() as f64 / f64::from(RATE),
            verdict: model.unjudgeable(),
            states: Vec::new(),
            beats: Vec::new(),
            heart_rate_bpm: None,
            segments: Vec::new(),
            events: Vec::new(),
            heard: Vec::new(),
            weights: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// For states that no person has vouched for: they are dropped if they turn out to be syllables.
    pub fn with_unchecked_states(
        samples: &[f32],
        trace: &Trace,
        states: Vec<Span>,
        model: &Model,
        point: OperatingPoint,
    ) -> Self {
        let is_voice = voice::is_voice(samples, &states);
        let mut analysis = Self::with_states(samples, trace, if is_voice { Vec::new() } else { states }, model, point);
        analysis.warnings.extend(is_voice.then(|| "This sounds like a voice.".into()));
        analysis
    }

    /// Judges the recording by these states.
    pub fn with_states(
        samples: &[f32],
        trace: &Trace,
        states: Vec<Span>,
        model: &Model,
        point: OperatingPoint,
    ) -> Self {
        let beats = beats::find(trace, &states);
        let segments = judge_segments(samples, trace, &states, &beats, model, point);
        let mut analysis = Self { states, beats, segments, ..Self::empty(samples, model) };
        analysis.judge_whole(model, point);
        analysis.drop_unheard_beats(trace);
        analysis.events = analysis.find_events(model, point);
        analysis.warnings = analysis.caveats(trace.time.length());
        analysis
    }

    fn judge_whole(&mut self, model: &Model, point: OperatingPoint) {
        let judged: Vec<usize> = (0..self.segments.len()).filter(|&i| self.segments[i].has_beats).collect();
        if judged.is_empty() {
            return;
        }
        let gate = model.stage_for(Question::Artifact);
        let usable: Vec<f32> =
            judged.iter().map(|&i| 1.0 - gate.map_or(0.0, |gate| self.segments[i].verdict.answers[gate])).collect();
        let pool = |stage: usize| {
            let scores: Vec<f32> = judged.iter().map(|&i| self.segments[i].scores[stage]).collect();
            let weights = model.stages[stage].question.pooling(&scores, &usable);
            (pooled(&scores, &weights), weights)
        };
        let (scores, weights): (Vec<f32>, Vec<Vec<f32>>) = (0..model.stages.len()).map(pool).unzip();
        self.verdict = model.verdict(&scores, point);
        self.heard = model
            .stages
            .iter()
            .zip(&scores)
            .filter(|(stage, score)| stage.says_yes(**score, point))
            .map(|(stage, _)| stage.question)
            .collect();
        self.weights = vec![0.0; self.segments.len()];
        judged.iter().zip(&weights[self.verdict.stage.unwrap_or(0)]).for_each(|(&i, &weight)| self.weights[i] = weight);
    }

    /// Takes the states out of the segments in which both the network and the forests hear no heartbeat.
    fn drop_unheard_beats(&mut self, trace: &Trace) {
        let is_unheard = |segment: &&Segment| {
            let least = if self.verdict.finding == Finding::Artifact { 0.5 } else { segment::FAINTEST };
            segment.verdict.finding == Finding::Artifact && trace.presence(segment.time) < least
        };
        let unheard: Vec<Interval> = self.segments.iter().filter(is_unheard).map(|segment| segment.time).collect();
        let is_kept = |time: Interval| {
            Interval::new(time.centre(), time.centre() + 1e-9).select(&unheard, |&stretch| stretch).is_empty()
        };
        self.states.retain(|span| is_kept(span.time));
        self.beats.retain(|beat| is_kept(beat.systole()));
        self.heart_rate_bpm = beats::heart_rate_bpm(&self.beats);
    }

    fn find_events(&self, model: &Model, point: OperatingPoint) -> Vec<Event> {
        let mut events = Vec::new();
        for segment in self.segments.iter().filter(|segment| segment.verdict.finding != Finding::Artifact) {
            let says = |question: Question| {
                model
                    .stage_for(question)
                    .is_some_and(|stage| model.stages[stage].says_yes(segment.scores[stage], point))
            };
            events.extend(
                segment
                    .earliest_beat
                    .filter(|_| says(Question::PrematureBeat))
                    .map(|time| Event { time, kind: EventKind::PrematureBeat }),
            );
            if segment.verdict.finding == Finding::ExtraSound {
                events.extend(gallop_events(
                    &self.beats[segment.time.widened(3.0).select(&self.beats, Beat::time)],
                    segment.time,
                ));
            }
        }
        events.sort_by(|a, b| a.time.start_s.total_cmp(&b.time.start_s));
        events.dedup_by(|a, b| a.kind == b.kind && a.time.overlaps(b.time));
        events
    }

    fn caveats(&self, sound_s: f64) -> Vec<String> {
        let count =
            |finding: Finding| self.segments.iter().filter(|segment| segment.verdict.finding == finding).count();
        let (total, unusable, murmurs) = (self.segments.len(), count(Finding::Artifact), count(Finding::Murmur));
        let mut warnings = Vec::new();
        if self.verdict.finding == Finding::Artifact {
            warnings.push(
                if self.beats.is_empty() {
                    "No heartbeat was found."
                } else {
                    "No heartbeat is clear enough to judge. Record again."
                }
                .into(),
            );
        } else {
            if sound_s < SHORT_S {
                warnings.push(format!(
                    "The recording is short: the finding rests on {} in {sound_s:.1} s.",
                    text::count(self.beats.len(), "beat")
                ));
            }
            if unusable > 0 {
                warnings.push(format!(
                    "No clear heartbeat in {unusable} of {total} segments; the finding rests on the others."
                ));
            }
            if self.verdict.finding == Finding::Normal && murmurs > 0 {
                warnings.push(format!("A murmur is possible in {murmurs} of {total} segments; listen to them."));
            }
        }
        warnings
    }

    pub fn segment_at(&self, time_s: f64) -> Option<usize> {
        self.segments.iter().position(|segment| segment.time.contains(time_s))
    }

    /// From 0 to 1: doubt about the finding, or about the marks, whichever is greater.
    pub fn uncertainty(&self) -> f32 {
        let confidences: Vec<f32> = self.beats.iter().map(|beat| beat.confidence).collect();
        let of_marks = if confidences.is_empty() { 0.0 } else { 2.0 * (0.9 - stats::mean(&confidences)) };
        (1.0 - self.verdict.probability(self.verdict.finding)).max(of_marks).min(1.0)
    }

    /// The beats of the segments that could be judged, or all if there are none, evenly thinned to `most`.
    pub fn clear_beats(&self, most: usize) -> Vec<&Beat> {
        let is_clear = |beat: &&Beat| {
            self.segments[beat.s1.select(&self.segments, |segment| segment.time)]
                .iter()
                .all(|segment| segment.verdict.finding != Finding::Artifact)
        };
        let clear: Vec<&Beat> = self.beats.iter().filter(is_clear).collect();
        let beats = if clear.is_empty() { self.beats.iter().collect() } else { clear };
        beats.iter().copied().step_by(beats.len().div_ceil(most).max(1)).collect()
    }
}

fn judge_segments(
    samples: &[f32],
    trace: &Trace,
    states: &[Span],
    beats: &[Beat],
    model: &Model,
    point: OperatingPoint,
) -> Vec<Segment> {
    let marked_s = |time: Interval| {
        let parts = states[time.select(states, |span| span.time)].iter().filter_map(|span| span.time.within(time));
        parts.map(Interval::length).sum::<f64>()
    };
    let measure = |evidence: features::Evidence| Segment {
        time: evidence.time,
        verdict: model.unjudgeable(),
        values: model.stages.iter().map(|stage| features::values(&stage.features, &evidence)).collect(),
        scores: Vec::new(),
        earliest_beat: evidence
            .earliest
            .map(|early| Interval::new(beats[early.beat].s1.start_s, beats[early.beat].s2.end_s)),
        has_beats: evidence.has_beats() && marked_s(evidence.time) >= LEAST_MARKED * evidence.time.length(),
    };
    let mut segments: Vec<Segment> = features::gather(samples, trace, beats, model.segment_s).map(measure).collect();
    for (index, stage) in model.stages.iter().enumerate() {
        let scores =
            stage.forest.predict(&segments.iter().map(|segment| segment.values[index].as_slice()).collect::<Vec<_>>());
        segments.iter_mut().zip(scores).for_each(|(segment, score)| segment.scores.push(score));
    }
    let gate = model.stage_for(Question::Artifact);
    for segment in &mut segments {
        segment.verdict = if segment.has_beats {
            model.verdict(&segment.scores, point)
        } else {
            Verdict { stage: gate, ..model.unjudgeable() }
        };
    }
    segments
}

/// Marks whichever of S3 and S4 stands out more in `beats`, in those beats within `time` that show it.
fn gallop_events(beats: &[Beat], time: Interval) -> impl Iterator<Item = Event> {
    let height = |gallop: Gallop| stats::median(beats.iter().map(|beat| beat.bumps[gallop as usize].prominence));
    let (gallop, kind) = if height(Gallop::S3) >= height(Gallop::S4) {
        (Gallop::S3, EventKind::S3)
    } else {
        (Gallop::S4, EventKind::S4)
    };
    let least = 0.5 * height(gallop);
    let bumps = beats
        .iter()
        .map(move |beat| beat.bumps[gallop as usize])
        .filter(move |bump| time.contains(bump.time_s) && bump.prominence >= least);
    bumps.map(move |bump| Event { time: Interval::new(bump.time_s, bump.time_s).widened(0.025), kind })
}
