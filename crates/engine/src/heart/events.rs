//! Where in the recording each finding was heard.

use super::{
    Finding, Interval,
    beats::{self, Beat},
    features::NEARBY_S,
    peaks::{self, Place, Sighting},
    trace::Trace,
    verdict::{Certainty, Heard},
};

/// Half the width of the mark on a short sound.
const HALF_MARK_S: f64 = 0.025;
/// A beat is marked if it shows a sound at least this share of the usual height.
const LEAST_SHARE: f32 = 0.3;

/// A finding in one beat, or for an irregular rhythm in a stretch of them.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub time: Interval,
    pub finding: Finding,
    pub certainty: Certainty,
}

/// Their names then have no room to reach into the phase beside their own.
pub fn has_both_murmurs(events: &[&Event]) -> bool {
    [Finding::SystolicMurmur, Finding::DiastolicMurmur]
        .iter()
        .all(|&finding| events.iter().any(|event| event.finding == finding))
}

impl Event {
    pub fn short_name(&self) -> String {
        format!("{}{}", self.finding.short_name(), self.certainty.mark())
    }

    /// What its mark can be called, from the longest name to the shortest. A murmur goes by its
    /// phase if the other murmur is among `others`.
    pub fn names(&self, others: &[&Self]) -> [String; 4] {
        let short = self.finding.short_name();
        let has_rival =
            others.iter().any(|other| other.finding != self.finding && other.finding.murmur_phase().is_some());
        let (phase, kind) = short.split_once(' ').unwrap_or((short, short));
        let word = if has_rival { phase } else { kind };
        [self.finding.name(), short, word, &word[..1].to_uppercase()]
            .map(|name| format!("{name}{}", self.certainty.mark()))
    }

    /// Whether it lasts through a phase or more. Otherwise it is one sound or one beat.
    pub fn is_drawn_out(&self) -> bool {
        match self.finding {
            Finding::SystolicMurmur | Finding::DiastolicMurmur | Finding::Abnormal | Finding::IrregularRhythm => true,
            Finding::PrematureBeats | Finding::S3 | Finding::S4 | Finding::Click | Finding::SplitS2 => false,
        }
    }

    /// Its name in the JSON.
    pub fn id(&self) -> &'static str {
        match self.finding {
            Finding::S3 => "S3",
            Finding::S4 => "S4",
            Finding::PrematureBeats => "premature_beat",
            Finding::SystolicMurmur
            | Finding::DiastolicMurmur
            | Finding::Abnormal
            | Finding::IrregularRhythm
            | Finding::Click
            | Finding::SplitS2 => self.finding.id(),
        }
    }
}

/// The beats that a segment's nearby features were measured on.
pub fn nearby(beats: &[Beat], time: Interval) -> Vec<&Beat> {
    beats[time.widened(NEARBY_S).select(beats, Beat::time)].iter().collect()
}

/// Where in the segment at `time` a finding was heard. `beats` are those of the whole recording.
pub fn in_segment(heard: &Heard, time: Interval, trace: &Trace, beats: &[Beat]) -> Vec<Event> {
    let times = times_of(heard.finding, time, trace, beats);
    times.into_iter().map(|time| Event { time, finding: heard.finding, certainty: heard.certainty }).collect()
}

/// Joins the events of one finding that touch or overlap, and puts all in order of time.
pub fn merged(mut events: Vec<Event>) -> Vec<Event> {
    /// Events that touch may be apart by rounding.
    const TOUCHING_S: f64 = 1e-6;
    events.sort_by(|a, b| a.finding.cmp(&b.finding).then(a.time.start_s.total_cmp(&b.time.start_s)));
    events.dedup_by(|later, kept| {
        let joins = later.finding == kept.finding && later.time.start_s <= kept.time.end_s + TOUCHING_S;
        if joins {
            kept.certainty = kept.certainty.min(later.certainty);
            kept.time.end_s = kept.time.end_s.max(later.time.end_s);
        }
        joins
    });
    events.sort_by(|a, b| a.time.start_s.total_cmp(&b.time.start_s));
    events
}

fn times_of(finding: Finding, time: Interval, trace: &Trace, beats: &[Beat]) -> Vec<Interval> {
    let own = &beats[time.select(beats, Beat::time)];
    let nearby = nearby(beats, time);
    match finding {
        Finding::SystolicMurmur => own.iter().map(Beat::systole).collect(),
        Finding::DiastolicMurmur => own.iter().map(|beat| beat.diastole).collect(),
        Finding::Abnormal | Finding::IrregularRhythm => vec![time],
        Finding::PrematureBeats => premature_beats(beats, time),
        Finding::S3 => short_sounds(trace, own, Place::S3, &Sighting::of(trace, &nearby, Place::S3)),
        Finding::S4 => short_sounds(trace, own, Place::S4, &Sighting::of(trace, &nearby, Place::S4)),
        Finding::Click => clicks_or_snaps(trace, own, &nearby),
        Finding::SplitS2 => second_parts(trace, own, &nearby),
    }
}

/// Marks whichever of the two stands out more in the nearby beats.
fn clicks_or_snaps(trace: &Trace, own: &[Beat], nearby: &[&Beat]) -> Vec<Interval> {
    // Either is high-pitched, so the low band has no say.
    let height = |sighting: &Sighting| sighting.peaks[1].prominence() + sighting.peaks[2].prominence();
    let click = Sighting::of(trace, nearby, Place::Click);
    let snap = Sighting::of(trace, nearby, Place::Snap);
    if height(&snap) > height(&click) {
        short_sounds(trace, own, Place::Snap, &snap)
    } else {
        short_sounds(trace, own, Place::Click, &click)
    }
}

/// Marks the second part of each S2 that is split.
fn second_parts(trace: &Trace, own: &[Beat], nearby: &[&Beat]) -> Vec<Interval> {
    let usual = peaks::plainest_splits(nearby.iter().copied()).last().map_or(0.0, peaks::Peak::prominence);
    own.iter()
        .filter(|beat| beat.second_part.prominence() >= LEAST_SHARE * usual)
        .map(|beat| mark_at(trace.time_of(beat.s2_peak + beat.second_part.distance)))
        .collect()
}

fn mark_at(time_s: f64) -> Interval {
    Interval::new((time_s - HALF_MARK_S).max(0.0), time_s + HALF_MARK_S)
}

fn short_sounds(trace: &Trace, beats: &[Beat], place: Place, sighting: &Sighting) -> Vec<Interval> {
    let heights: Vec<f32> = beats.iter().map(|beat| sighting.height_in(beat, place, trace)).collect();
    let highest = heights.iter().copied().fold(f32::MIN, f32::max);
    let least = (LEAST_SHARE * sighting.peak().prominence()).min(highest);
    let showing = beats.iter().zip(heights).filter(|&(_, height)| height >= least);
    showing.map(|(beat, _)| mark_at(trace.time_of(place.frame(beat, sighting.peak().distance)))).collect()
}

/// The earliest beat in `time`, and any that is nearly as early.
fn premature_beats(beats: &[Beat], time: Interval) -> Vec<Interval> {
    const NEARLY: f32 = 1.1;
    /// Against the usual interval. A later beat is marked only if it is the earliest.
    const LATEST: f32 = 0.85;
    let around = &beats[time.widened(2.0 * NEARBY_S).select(beats, Beat::time)];
    let mut timings = beats::earliness(around);
    timings.retain(|early| time.contains(around[early.beat].s1.start_s));
    let earliest = timings.iter().map(|early| early.before).fold(f32::MAX, f32::min);
    timings.retain(|early| early.before == earliest || early.before < (NEARLY * earliest).min(LATEST));
    timings.iter().map(|early| Interval::new(around[early.beat].s1.start_s, around[early.beat].s2.end_s)).collect()
}
