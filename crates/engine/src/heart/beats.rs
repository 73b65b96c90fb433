//! Groups states into beats and measures each one.

use std::{array::from_fn, sync::OnceLock};

use super::{
    Interval, Span, State,
    bands::{Band, Levels},
    peak_shape::{self, Peak, lowest},
    trace::Trace,
};
use crate::dsp::stats;

/// Systole and diastole are each measured in this many equal parts.
pub const PARTS: usize = 5;
/// Spans closer than this count as touching.
const TOUCHING_S: f64 = 0.02;

/// A beat's levels by phase: the peak of S1, the parts of systole, the peak of S2, the parts of diastole.
pub type Profile = [Levels; 2 * PARTS + 2];
pub const S1_SLOT: usize = 0;
pub const SYSTOLE_SLOT: usize = 1;
pub const S2_SLOT: usize = PARTS + 1;
pub const DIASTOLE_SLOT: usize = PARTS + 2;

/// The level of the middle of a beat's diastole.
pub fn rest_level(profile: &Profile) -> Levels {
    let middle = &profile[DIASTOLE_SLOT + 1..DIASTOLE_SLOT + PARTS - 1];
    from_fn(|band| middle.iter().map(|part| part[band]).sum::<f32>() / middle.len() as f32)
}

/// Where a third or a fourth heart sound would be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gallop {
    S3,
    S4,
}

/// The most distinct peak in a part of diastole.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bump {
    /// How far it is from the sound that it belongs to.
    pub distance_s: f32,
    /// Decibels above the higher of the valleys on either side.
    pub prominence: f32,
    pub levels: Levels,
}

/// One heartbeat: its marks, and the levels measured between them.
#[derive(Clone, Debug)]
pub struct Beat {
    pub s1: Interval,
    pub s2: Interval,
    /// The diastole after S2. Where the recording cuts that off, the one before S1.
    pub diastole: Interval,
    /// From this S1 to the next, if the cycle is whole.
    pub cycle_s: Option<f32>,
    /// When the take that holds it starts. It is not compared with the beats of another.
    pub take_start_s: f64,
    pub profile: Profile,
    /// The frames of the trace at which the sounds first peak.
    pub s1_peak: usize,
    pub s2_peak: usize,
    /// The best peak where the second part of a split S2 would be.
    pub second_part: Peak,
    /// Indexed by [`Gallop`]. Only the Lab and models of format 1 ask for them.
    bumps: OnceLock<[Bump; 2]>,
    /// The network's probability for the states that this beat was given.
    pub confidence: f32,
    /// The network's probability that there is a heartbeat here.
    pub presence: f32,
}

impl Beat {
    /// From 0 to 1: how sure the segmenter is of both the heartbeat and its marks.
    pub fn clarity(&self) -> f32 {
        self.confidence * self.presence
    }

    pub fn bumps(&self, trace: &Trace) -> &[Bump; 2] {
        self.bumps.get_or_init(|| [Gallop::S3, Gallop::S4].map(|gallop| find_bump(trace, self.diastole, gallop)))
    }

    pub fn systole(&self) -> Interval {
        Interval::new(self.s1.end_s, self.s2.start_s)
    }

    /// From the centre of S1 to the centre of S2.
    pub fn s1_to_s2_s(&self) -> f32 {
        (self.s2.centre() - self.s1.centre()) as f32
    }

    pub fn time(&self) -> Interval {
        Interval::new(self.s1.start_s, self.s2.end_s.max(self.diastole.end_s))
    }

    pub fn phase(&self, state: State) -> Interval {
        match state {
            State::S1 => self.s1,
            State::Systole => self.systole(),
            State::S2 => self.s2,
            State::Diastole => self.diastole,
        }
    }
}

/// Every S1, systole and S2 in a row, with a diastole next to them, is a beat.
pub fn find(trace: &Trace, spans: &[Span]) -> Vec<Beat> {
    (0..spans.len()).filter_map(|at| beat_at(trace, spans, at)).collect()
}

/// Whether the span at `at` is followed, without a gap, by the next state of the cycle.
fn leads_on(spans: &[Span], at: usize) -> bool {
    let (Some(span), Some(next)) = (spans.get(at), spans.get(at + 1)) else { return false };
    next.state == span.state.next() && next.time.start_s - span.time.end_s < TOUCHING_S
}

/// The beat whose S1 is the span at `at`, if there is one.
fn beat_at(trace: &Trace, spans: &[Span], at: usize) -> Option<Beat> {
    let reaches_s2 = spans[at].state == State::S1 && leads_on(spans, at) && leads_on(spans, at + 1);
    if !reaches_s2 || !spans[at].time.overlaps(trace.time) {
        return None;
    }
    let s1 = spans[at].time;
    let systole = spans[at + 1].time;
    let s2 = spans[at + 2].time;
    let diastole_after = leads_on(spans, at + 2).then(|| spans[at + 3].time);
    let diastole_before = (at > 0 && leads_on(spans, at - 1)).then(|| spans[at - 1].time);
    let is_whole = diastole_after.is_some() && leads_on(spans, at + 3);
    let diastole = if is_whole {
        diastole_after?
    } else {
        diastole_before.into_iter().chain(diastole_after).max_by(|a, b| a.length().total_cmp(&b.length()))?
    };
    let is_cut_at_start = s1.start_s < trace.time.start_s + TOUCHING_S;
    let last = if diastole_after.is_some() { at + 3 } else { at + 2 };
    let s2_peak = peak_shape::first_peak(trace, s2);
    Some(Beat {
        s1,
        s2,
        diastole,
        cycle_s: (is_whole && !is_cut_at_start).then(|| (spans[at + 4].time.start_s - s1.start_s) as f32),
        take_start_s: trace.continuity.take_at(s1.centre()).start_s,
        profile: from_fn(|slot| match slot {
            S1_SLOT => trace.peak_level(s1),
            S2_SLOT => trace.peak_level(s2),
            DIASTOLE_SLOT.. => level_of_part(trace, diastole, slot - DIASTOLE_SLOT),
            _ => level_of_part(trace, systole, slot - SYSTOLE_SLOT),
        }),
        s1_peak: peak_shape::first_peak(trace, s1),
        s2_peak,
        second_part: peak_shape::second_part(trace, s2_peak),
        bumps: OnceLock::new(),
        confidence: trace.agreement(&spans[at..=last]),
        presence: trace.presence(Interval::new(s1.start_s, spans[last].time.end_s)),
    })
}

fn level_of_part(trace: &Trace, phase: Interval, part: usize) -> Levels {
    trace.mean_level(phase.part(part as f64 / PARTS as f64, (part + 1) as f64 / PARTS as f64))
}

/// Walks from S2, or back from S1, into diastole in steps of 10 ms.
fn find_bump(trace: &Trace, diastole: Interval, gallop: Gallop) -> Bump {
    const STEP_S: f64 = 0.01;
    const GALLOP_BAND: Band = Band { first: 0, last: 2 };
    /// Steps inside the sound itself, where the valley may lie if the sound's edge was drawn wide.
    const LEAD: usize = 4;
    const VALLEY_STEPS: usize = 8;
    /// How far into diastole each is looked for.
    const S3_REACH_S: f64 = 0.15;
    const S4_REACH_S: f64 = 0.11;
    /// The search stops this far from the other end of diastole.
    const MARGIN_S: f64 = 0.03;
    let (origin, direction, reach_s) = match gallop {
        Gallop::S3 => (diastole.start_s, 1.0, S3_REACH_S),
        Gallop::S4 => (diastole.end_s, -1.0, S4_REACH_S),
    };
    let time_of = |step: usize| origin + direction * (step as f64 - LEAD as f64) * STEP_S;
    let levels_at = |step: usize| trace.mean_level(Interval::new(time_of(step), time_of(step)).widened(STEP_S));
    let last = LEAD + ((diastole.length() - MARGIN_S).clamp(0.0, reach_s) / STEP_S) as usize;
    let curve: Vec<f32> = (0..=last + VALLEY_STEPS).map(|step| GALLOP_BAND.level(&levels_at(step))).collect();
    let prominence =
        |step: usize| curve[step] - lowest(&curve[..=step]).max(lowest(&curve[step..=step + VALLEY_STEPS]));
    let best = (LEAD - 1..=last).max_by(|&a, &b| prominence(a).total_cmp(&prominence(b))).unwrap_or(LEAD);
    Bump {
        distance_s: (direction * (time_of(best) - origin)) as f32,
        prominence: prominence(best),
        levels: levels_at(best),
    }
}

/// From the median cycle, leaving out beats that the segmenter was much less sure of than the rest.
pub fn heart_rate_bpm(beats: &[Beat]) -> Option<f32> {
    /// How far below the upper quartile a beat's confidence may lie.
    const CONFIDENCE_MARGIN: f32 = 0.06;
    let cycles = || beats.iter().filter_map(|beat| Some((beat.cycle_s?, beat.confidence)));
    let sure = stats::quantile_of(cycles().map(|(_, confidence)| confidence), 0.75) - CONFIDENCE_MARGIN;
    let cycle_s = stats::median(cycles().filter(|&(_, confidence)| confidence >= sure).map(|(cycle_s, _)| cycle_s));
    (cycle_s > 0.0).then(|| 60.0 / cycle_s)
}

/// How a beat's timing compares with its neighbours'. Intervals are fractions of the usual one.
#[derive(Clone, Copy, Debug)]
pub struct Earliness {
    /// Index of the beat.
    pub beat: usize,
    pub before: f32,
    /// The interval before that one.
    pub earlier: f32,
    pub after: f32,
}

/// One entry for each beat that follows a whole cycle.
pub fn earliness(beats: &[Beat]) -> Vec<Earliness> {
    (0..beats.len()).filter(|&at| follows_whole_cycle(beats, at)).map(|at| earliness_of(beats, at)).collect()
}

fn follows_whole_cycle(beats: &[Beat], at: usize) -> bool {
    at > 0 && beats[at - 1].cycle_s.is_some() && beats[at].s1.start_s - beats[at - 1].time().end_s < TOUCHING_S
}

fn earliness_of(beats: &[Beat], at: usize) -> Earliness {
    /// The usual interval is the median of this many to either side of the one that is judged.
    const NEIGHBOURS: usize = 5;
    let judged = at - 1;
    let around = judged.saturating_sub(NEIGHBOURS)..(judged + NEIGHBOURS + 1).min(beats.len());
    let is_neighbour = |&other: &usize| other != judged && beats[other].take_start_s == beats[judged].take_start_s;
    let usual_s = stats::median(around.filter(is_neighbour).filter_map(|other| beats[other].cycle_s));
    let relative = |beat: usize| match beats[beat].cycle_s {
        Some(cycle_s) if usual_s > 0.0 => cycle_s / usual_s,
        _ => 1.0,
    };
    Earliness {
        beat: at,
        before: relative(judged),
        earlier: if follows_whole_cycle(beats, judged) { relative(judged - 1) } else { 1.0 },
        after: relative(at),
    }
}
