//! Groups states into beats and measures each one.

use std::{array::from_fn, sync::OnceLock};

use super::{
    Interval, Span, State,
    bands::{Band, Levels},
    peaks::{self, Peak},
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
    from_fn(|band| {
        profile[DIASTOLE_SLOT + 1..DIASTOLE_SLOT + PARTS - 1].iter().map(|part| part[band]).sum::<f32>()
            / (PARTS - 2) as f32
    })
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

#[derive(Clone, Debug)]
pub struct Beat {
    pub s1: Interval,
    pub s2: Interval,
    /// The diastole after S2. Where the recording cuts that off, the one before S1.
    pub diastole: Interval,
    /// From this S1 to the next, if the cycle is whole.
    pub cycle_s: Option<f32>,
    pub profile: Profile,
    /// The frames of the trace at which the sounds first peak.
    pub s1_peak: usize,
    pub s2_peak: usize,
    pub second_part: Peak,
    /// Indexed by [`Gallop`]. Only the Lab and models of format 1 ask for them.
    bumps: OnceLock<[Bump; 2]>,
    /// The network's probability for the states that this beat was given.
    pub confidence: f32,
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

    pub fn time(&self) -> Interval {
        Interval::new(self.s1.start_s, self.s2.end_s.max(self.diastole.end_s))
    }

    pub fn phase(&self, state: State) -> Interval {
        [self.s1, self.systole(), self.s2, self.diastole][state as usize]
    }
}

/// Every S1, systole and S2 in a row, with a diastole next to them, is a beat.
pub fn find(trace: &Trace, spans: &[Span]) -> Vec<Beat> {
    let leads_on = |at: usize| match (spans.get(at), spans.get(at.wrapping_add(1))) {
        (Some(a), Some(b)) => {
            b.state as usize == (a.state as usize + 1) % 4 && b.time.start_s - a.time.end_s < TOUCHING_S
        }
        _ => false,
    };
    let beat_at = |at: usize| {
        if spans[at].state != State::S1 || !leads_on(at) || !leads_on(at + 1) || !spans[at].time.overlaps(trace.time) {
            return None;
        }
        let whole = leads_on(at + 2) && leads_on(at + 3);
        let after = leads_on(at + 2).then(|| spans[at + 3].time);
        let before = leads_on(at.wrapping_sub(1)).then(|| spans[at - 1].time);
        let diastole = if whole {
            after
        } else {
            before.into_iter().chain(after).max_by(|a, b| a.length().total_cmp(&b.length()))
        }?;
        let (s1, systole, s2) = (spans[at].time, spans[at + 1].time, spans[at + 2].time);
        let is_cut_at_start = s1.start_s < trace.time.start_s + TOUCHING_S;
        let part = |phase: Interval, i: usize| {
            trace.mean_level(phase.part(i as f64 / PARTS as f64, (i + 1) as f64 / PARTS as f64))
        };
        let own = &spans[at..at + 3 + usize::from(after.is_some())];
        let s2_peak = peaks::first_peak(trace, s2);
        Some(Beat {
            s1,
            s2,
            diastole,
            cycle_s: (whole && !is_cut_at_start).then(|| (spans[at + 4].time.start_s - s1.start_s) as f32),
            profile: from_fn(|slot| match slot {
                S1_SLOT => trace.peak_level(s1),
                S2_SLOT => trace.peak_level(s2),
                DIASTOLE_SLOT.. => part(diastole, slot - DIASTOLE_SLOT),
                _ => part(systole, slot - SYSTOLE_SLOT),
            }),
            s1_peak: peaks::first_peak(trace, s1),
            s2_peak,
            second_part: peaks::second_part(trace, s2_peak),
            bumps: OnceLock::new(),
            confidence: trace.agreement(own),
            presence: trace.presence(Interval::new(s1.start_s, own[own.len() - 1].time.end_s)),
        })
    };
    (0..spans.len()).filter_map(beat_at).collect()
}

/// Walks from S2, or back from S1, into diastole in steps of 10 ms.
fn find_bump(trace: &Trace, diastole: Interval, gallop: Gallop) -> Bump {
    const STEP_S: f64 = 0.01;
    const GALLOP_BAND: Band = Band { first: 0, last: 2 };
    /// Steps inside the sound itself, where the valley may lie if the sound's edge was drawn wide.
    const LEAD: usize = 4;
    const VALLEY_STEPS: usize = 8;
    let (origin, direction, reach_s) =
        if gallop == Gallop::S3 { (diastole.start_s, 1.0, 0.15) } else { (diastole.end_s, -1.0, 0.11) };
    let time_of = |step: usize| origin + direction * (step as f64 - LEAD as f64) * STEP_S;
    let levels_at = |step: usize| trace.mean_level(Interval::new(time_of(step), time_of(step)).widened(STEP_S));
    let last = LEAD + ((diastole.length() - 0.03).clamp(0.0, reach_s) / STEP_S) as usize;
    let curve: Vec<f32> = (0..=last + VALLEY_STEPS).map(|step| GALLOP_BAND.level(&levels_at(step))).collect();
    let lowest = |part: &[f32]| part.iter().copied().fold(f32::MAX, f32::min);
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
    let cycles = || beats.iter().filter_map(|beat| Some((beat.cycle_s?, beat.confidence)));
    let sure = stats::quantile_of(cycles().map(|(_, confidence)| confidence), 0.75) - 0.06;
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
    let follows = |i: usize| {
        i > 0 && beats[i - 1].cycle_s.is_some() && beats[i].s1.start_s - beats[i - 1].time().end_s < TOUCHING_S
    };
    let measure = |i: usize| {
        let others = (i.saturating_sub(6)..(i + 5).min(beats.len())).filter(|&j| j != i - 1);
        let usual = stats::median(others.filter_map(|j| beats[j].cycle_s));
        let relative = |j: usize| beats[j].cycle_s.filter(|_| usual > 0.0).map_or(1.0, |cycle_s| cycle_s / usual);
        Earliness {
            beat: i,
            before: relative(i - 1),
            earlier: if follows(i - 1) { relative(i - 2) } else { 1.0 },
            after: relative(i),
        }
    };
    (0..beats.len()).filter(|&i| follows(i)).map(measure).collect()
}
