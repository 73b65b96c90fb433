//! From samples to findings, for each segment and for the whole recording.

mod findings;
mod segments;
mod warnings;

pub use self::segments::Segment;
pub use super::extraction::automatic_states;
use super::{
    Class, Interval, RATE, Span, State,
    beats::{self, Beat},
    events::{self, Event},
    extraction::Extraction,
    model::{Model, OperatingPoint},
    phase_band::PhaseBand,
    pooling::pooled,
    question::Question,
    refusal::Refusal,
    segment,
    trace::{Trace, Unjudgeable},
    verdict::Verdict,
};
use crate::dsp::stats;

/// Below this a finding rests on very few beats.
pub const SHORT_S: f64 = 5.0;
/// Below this the segmenter is guessing at a beat.
const LEAST_CLARITY: f32 = 0.25;

/// All that the model makes of one recording.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub duration_s: f64,
    pub point: OperatingPoint,
    pub verdict: Verdict,
    pub states: Vec<Span>,
    pub beats: Vec<Beat>,
    pub heart_rate_bpm: Option<f32>,
    pub segments: Vec<Segment>,
    pub events: Vec<Event>,
    /// For each stage, how much each segment counted.
    pub weights: Vec<Vec<f32>>,
    pub lacks_murmur_band: bool,
    pub warnings: Vec<String>,
}

impl Analysis {
    /// Whether it may be said that nothing was heard: no segment has a murmur either.
    pub fn is_cleared(&self) -> bool {
        self.verdict.is_cleared() && self.stray_murmurs().is_empty()
    }

    /// In bpm. The marks of an unclear sound are guesses, and so is their rate.
    pub fn rate_to_show(&self) -> Option<f32> {
        if self.verdict.is_unclear() { None } else { self.heart_rate_bpm }
    }

    /// For the JSON and the tables, which also give the rate of a poor signal. Without a heartbeat there is none.
    pub fn rate_to_report(&self) -> Option<f32> {
        self.heart_rate_bpm.filter(|_| self.verdict.refusal() != Some(Refusal::NoHeartbeat))
    }

    /// `samples` are at [`RATE`].
    pub fn of(samples: &[f32], model: &Model, point: OperatingPoint) -> Self {
        match Extraction::of(samples, &model.network) {
            Ok(extraction) => Self::judge(extraction, model, point),
            Err(why) => Self::unjudgeable(why, samples, model, point),
        }
    }

    /// For a sound that has no [`Trace`].
    pub fn unjudgeable(why: Unjudgeable, samples: &[f32], model: &Model, point: OperatingPoint) -> Self {
        Self { warnings: vec![why.to_string()], ..Self::empty(samples, model, point) }
    }

    pub fn of_trace(samples: &[f32], trace: &Trace, model: &Model, point: OperatingPoint) -> Self {
        Self::with_states(samples, trace, automatic_states(trace), model, point)
    }

    /// As [`Self::of_trace`], with `place` taken out of every beat. The marks are those of the whole sound.
    pub fn without(place: PhaseBand, samples: &[f32], trace: &Trace, model: &Model, point: OperatingPoint) -> Self {
        let states = automatic_states(trace);
        let altered = place.removed_from(samples, RATE, &states);
        Self::with_states(&altered, &trace.with_levels_of(&altered), states, model, point)
    }

    fn empty(samples: &[f32], model: &Model, point: OperatingPoint) -> Self {
        Self {
            duration_s: samples.len() as f64 / f64::from(RATE),
            point,
            verdict: Verdict::unjudgeable(model),
            states: Vec::new(),
            beats: Vec::new(),
            heart_rate_bpm: None,
            segments: Vec::new(),
            events: Vec::new(),
            weights: Vec::new(),
            lacks_murmur_band: false,
            warnings: Vec::new(),
        }
    }

    /// Judges the recording by these states.
    pub fn with_states(
        samples: &[f32],
        trace: &Trace,
        states: Vec<Span>,
        model: &Model,
        point: OperatingPoint,
    ) -> Self {
        Self::judge(Extraction::with_states(samples, trace, states), model, point)
    }

    fn judge(extraction: Extraction, model: &Model, point: OperatingPoint) -> Self {
        let segments = segments::judge(&extraction, model, point);
        let Extraction { samples, trace, states, beats } = extraction;
        let mut analysis = Self { states, beats, segments, ..Self::empty(samples, model, point) };
        analysis.judge_whole(model, point);
        analysis.drop_unheard_beats(&trace);
        analysis.withhold_normal(model);
        analysis.refine_findings(&trace, model);
        analysis.events = analysis.find_events(&trace);
        analysis.warnings = warnings::of(&analysis, trace.time.length());
        analysis
    }

    /// Pools the scores of the segments that have beats.
    fn judge_whole(&mut self, model: &Model, point: OperatingPoint) {
        let judged: Vec<usize> = (0..self.segments.len()).filter(|&i| self.segments[i].has_beats).collect();
        if judged.is_empty() {
            return;
        }
        let usable: Vec<f32> = match model.stage_for(Question::Artifact) {
            Some(gate) => judged.iter().map(|&i| 1.0 - self.segments[i].verdict.answers[gate]).collect(),
            None => vec![1.0; judged.len()],
        };
        let mut pooled_scores = Vec::new();
        for (index, stage) in model.stages.iter().enumerate() {
            let scores: Vec<f32> = judged.iter().map(|&i| self.segments[i].scores[index]).collect();
            let weights = stage.question.pooling().weights(&scores, &usable);
            pooled_scores.push(pooled(&scores, &weights));
            let mut of_segments = vec![0.0; self.segments.len()];
            for (&segment, weight) in judged.iter().zip(weights) {
                of_segments[segment] = weight;
            }
            self.weights.push(of_segments);
        }
        self.verdict = Verdict::of(model, &pooled_scores, point);
        if !self.verdict.is_unclear()
            && let Some(band) = model.stage_for(Question::BandMissing)
        {
            self.lacks_murmur_band = self.verdict.refusal() == Some(Refusal::BandMissing)
                || self.verdict.answers[band] >= model.stages[band].threshold(point);
        }
    }

    /// Whether a murmur can be ruled out. Two whole beats and part of a third show one about as often as more do, if
    /// their marks are sure. Where S1 and S2 may have changed places, so few can average a murmur away.
    fn has_enough_beats(&self) -> bool {
        const ALWAYS_ENOUGH: usize = 5;
        const SURE: f32 = 0.8;
        if self.clear_beat_count() >= ALWAYS_ENOUGH {
            return true;
        }
        let s1_count = self.states.iter().filter(|span| span.state == State::S1).count();
        self.beats.len() >= 2
            && s1_count >= 3
            && self.beats.iter().all(|beat| beat.clarity() >= SURE)
            && self.segments.iter().all(|segment| !segment.verdict.is_unclear())
    }

    /// Where a murmur could not have been heard, no part of the recording is called normal.
    fn withhold_normal(&mut self, model: &Model) {
        if model.withholds_normal() && !self.has_enough_beats() {
            self.verdict.withhold_normal(Refusal::FewBeats, None);
        }
        if let Some(refusal) = self.verdict.refusal().filter(|refusal| !refusal.doubts_the_beats()) {
            for segment in &mut self.segments {
                segment.verdict.withhold_normal(refusal, self.verdict.stage);
            }
        }
    }

    fn refine_findings(&mut self, trace: &Trace, model: &Model) {
        for segment in self.segments.iter_mut().filter(|segment| !segment.verdict.heard().is_empty()) {
            findings::refine(&mut segment.verdict, trace, &events::nearby(&self.beats, segment.time), model);
        }
        let mut verdict = self.verdict.clone();
        findings::refine(&mut verdict, trace, &self.clear_beats(usize::MAX), model);
        self.verdict = verdict;
    }

    fn find_events(&self, trace: &Trace) -> Vec<Event> {
        let mut found = Vec::new();
        for segment in &self.segments {
            for heard in segment.verdict.heard() {
                found.extend(events::in_segment(heard, segment.time, trace, &self.beats));
            }
        }
        events::merged(found)
    }

    /// Takes the states out of the segments in which both the network and the forests hear no heartbeat.
    fn drop_unheard_beats(&mut self, trace: &Trace) {
        /// In a recording that is unclear as a whole, a heartbeat must be more likely than not.
        const EVEN_ODDS: f32 = 0.5;
        let least_presence = if self.verdict.is_unclear() { EVEN_ODDS } else { segment::FAINTEST };
        let is_unheard =
            |segment: &&Segment| segment.verdict.is_unclear() && trace.presence(segment.time) < least_presence;
        let unheard: Vec<Interval> = self.segments.iter().filter(is_unheard).map(|segment| segment.time).collect();
        let is_kept = |time: Interval| {
            let middle = Interval::new(time.centre(), time.centre() + 1e-9);
            middle.select(&unheard, |&stretch| stretch).is_empty()
        };
        self.states.retain(|span| is_kept(span.time));
        self.beats.retain(|beat| is_kept(beat.systole()));
        self.heart_rate_bpm = beats::heart_rate_bpm(&self.beats);
    }

    /// The times of the segments with a murmur, if the recording as a whole has none.
    pub fn stray_murmurs(&self) -> Vec<Interval> {
        if self.verdict.refusal().is_some() || self.verdict.includes(Class::Murmur) {
            return Vec::new();
        }
        let with_murmur = self.segments.iter().filter(|segment| segment.verdict.includes(Class::Murmur));
        with_murmur.map(|segment| segment.time).collect()
    }

    /// The times of the segments whose own class is an alarm, if that of the recording as a whole is none.
    pub fn stray_classes(&self) -> Vec<Interval> {
        if self.verdict.class() != Class::Normal {
            return Vec::new();
        }
        let alarming = self.segments.iter().filter(|segment| segment.verdict.alarming_class().is_some());
        alarming.map(|segment| segment.time).collect()
    }

    /// Of a segment, or else of the recording.
    pub fn verdict_of(&self, segment: Option<usize>) -> Option<&Verdict> {
        match segment {
            Some(index) => Some(&self.segments.get(index)?.verdict),
            None => Some(&self.verdict),
        }
    }

    /// The segments behind one stage's answer for a segment or else the recording, with weights that sum to 1.
    pub fn counted_segments(&self, segment: Option<usize>, stage: usize) -> Vec<(usize, f32)> {
        if let Some(index) = segment {
            return vec![(index, 1.0)];
        }
        let weights = self.weights.get(stage).into_iter().flatten().copied();
        weights.enumerate().filter(|&(_, weight)| weight > 0.0).collect()
    }

    pub fn segment_at(&self, time_s: f64) -> Option<usize> {
        self.segments.iter().position(|segment| segment.time.contains(time_s))
    }

    /// From 0 to 1: doubt about the finding, or about the marks, whichever is greater.
    pub fn uncertainty(&self) -> f32 {
        /// Marks of this mean confidence leave no doubt.
        const SURE: f32 = 0.9;
        let confidences: Vec<f32> = self.beats.iter().map(|beat| beat.confidence).collect();
        let of_marks = if confidences.is_empty() { 0.0 } else { 2.0 * (SURE - stats::mean(&confidences)) };
        let of_class = 1.0 - self.verdict.confidence();
        of_class.max(of_marks).min(1.0)
    }

    fn is_in_clear_segment(&self, beat: &Beat) -> bool {
        let segments = &self.segments[beat.s1.select(&self.segments, |segment| segment.time)];
        segments.iter().all(|segment| !segment.verdict.is_unclear())
    }

    /// How many beats the findings can rest on.
    pub fn clear_beat_count(&self) -> usize {
        self.beats.iter().filter(|beat| beat.clarity() >= LEAST_CLARITY && self.is_in_clear_segment(beat)).count()
    }

    /// The beats of the segments that could be judged, or all if there are none, evenly thinned to `most`.
    pub fn clear_beats(&self, most: usize) -> Vec<&Beat> {
        self.clear_beats_in(Interval::new(f64::MIN, f64::MAX), most)
    }

    /// As [`Self::clear_beats`], of the beats that overlap `time`.
    pub fn clear_beats_in(&self, time: Interval, most: usize) -> Vec<&Beat> {
        let all = &self.beats[time.select(&self.beats, Beat::time)];
        let clear: Vec<&Beat> = all.iter().filter(|beat| self.is_in_clear_segment(beat)).collect();
        let beats = if clear.is_empty() { all.iter().collect() } else { clear };
        beats.iter().copied().step_by(beats.len().div_ceil(most).max(1)).collect()
    }
}
