//! Works out systole and diastole, the gaps, from the sounds and noise around them, the anchors.

use super::mark::{Kind, Mark, Origin};
use crate::heart::{Interval, State};

/// The length of a sound that was given as a moment.
pub const SOUND_S: f64 = 0.1;
/// Sounds further apart than these are not neighbours in a cycle.
const LONGEST_SYSTOLE_S: f64 = 1.0;
const LONGEST_DIASTOLE_S: f64 = 3.0;
/// A gap at the edge of the annotation is dropped if it must grow by this much to reach its sound.
const MOST_GROWTH_S: f64 = 0.3;

fn is_anchor(mark: &Mark) -> bool {
    !mark.kind.is_gap()
}

/// Whether `second` is the state that comes after `first` in the cycle.
fn are_consecutive(first: Kind, second: Kind) -> bool {
    match (first.state(), second.state()) {
        (Some(first), Some(second)) => (first as usize + 1) % State::CYCLE.len() == second as usize,
        _ => false,
    }
}

/// The gap that belongs between two sounds, if they are close enough to be neighbours in a cycle.
fn gap_between(before: &Mark, after: &Mark) -> Option<Mark> {
    let time = Interval::new(before.time.end_s, after.time.start_s);
    let state = match (before.kind, after.kind) {
        (Kind::S1, Kind::S2) if time.length() < LONGEST_SYSTOLE_S => State::Systole,
        (Kind::S2, Kind::S1) if time.length() < LONGEST_DIASTOLE_S => State::Diastole,
        _ => return None,
    };
    let weaker_origin = [Origin::Model, Origin::Imported, Origin::Person]
        .into_iter()
        .find(|&origin| before.origin == origin || after.origin == origin)
        .unwrap_or(Origin::Confirmed);
    (time.length() > 0.0).then_some(Mark { time, kind: Kind::State(state), origin: weaker_origin })
}

/// A gap at the edge of the annotation has a sound on one side only, and stays while it still fits that sound.
fn refitted_at_edge(gap: &Mark, before: Option<&Mark>, after: Option<&Mark>) -> Option<Mark> {
    let earliest_s = before.map_or(0.0, |mark| mark.time.end_s);
    let latest_s = after.map_or(f64::MAX, |mark| mark.time.start_s);
    let remaining = gap.time.within(Interval::new(earliest_s, latest_s))?;
    let sound_before = before.filter(|mark| mark.kind.is_sound());
    let sound_after = after.filter(|mark| mark.kind.is_sound());
    let time = match (sound_before, sound_after) {
        (Some(sound), None) if are_consecutive(sound.kind, gap.kind) => Interval::new(earliest_s, remaining.end_s),
        (None, Some(sound)) if are_consecutive(gap.kind, sound.kind) => Interval::new(remaining.start_s, latest_s),
        _ => return None,
    };
    (time.length() < gap.time.length() + MOST_GROWTH_S).then_some(Mark { time, ..*gap })
}

/// The gap between two anchors. Before the first and after the last, one of them is missing.
fn gap_for(before: Option<&Mark>, after: Option<&Mark>, old_gaps: &[Mark]) -> Option<Mark> {
    if let (Some(before), Some(after)) = (before, after)
        && let Some(gap) = gap_between(before, after)
    {
        return Some(gap);
    }
    old_gaps.iter().find_map(|gap| refitted_at_edge(gap, before, after))
}

/// Rebuilds the gaps in and next to `around`.
pub fn rebuild(marks: &mut Vec<Mark>, around: Interval) {
    let anchor_before = marks.iter().rposition(|mark| is_anchor(mark) && mark.time.end_s < around.start_s);
    let anchor_after = marks.iter().position(|mark| is_anchor(mark) && mark.time.start_s > around.end_s);
    let affected = anchor_before.unwrap_or(0)..anchor_after.map_or(marks.len(), |at| at + 1);
    let (anchors, old_gaps): (Vec<Mark>, Vec<Mark>) = marks[affected.clone()].iter().partition(|mark| is_anchor(mark));
    let mut rebuilt = Vec::new();
    let mut previous = None;
    for anchor in &anchors {
        rebuilt.extend(gap_for(previous, Some(anchor), &old_gaps));
        rebuilt.push(*anchor);
        previous = Some(anchor);
    }
    rebuilt.extend(gap_for(previous, None, &old_gaps));
    marks.splice(affected, rebuilt);
}

/// Gives points a length, and adds systole and diastole to marks that have none, so that they can be analysed.
pub fn completed(marks: &[Mark]) -> Vec<Mark> {
    let has_gaps = marks.iter().any(|mark| mark.kind.is_gap());
    let anchors_have_length = marks.iter().all(|mark| mark.time.length() > 0.0 || mark.kind.is_gap());
    if has_gaps && anchors_have_length {
        return marks.to_vec();
    }
    let mut completed: Vec<Mark> = marks.iter().copied().filter(is_anchor).collect();
    widen_points(&mut completed);
    rebuild(&mut completed, Interval::new(0.0, f64::MAX));
    completed
}

/// A point takes at most half of the room before it and a third of that after it, which leaves room for a gap.
fn widen_points(anchors: &mut [Mark]) {
    for index in 0..anchors.len() {
        let time = anchors[index].time;
        if time.length() == 0.0 {
            let previous = anchors[..index].last();
            let reach_back_s = previous.map_or(time.start_s, |mark| (time.start_s - mark.time.end_s) / 2.0);
            let reach_on_s = anchors.get(index + 1).map_or(f64::MAX, |mark| (mark.time.start_s - time.end_s) / 3.0);
            anchors[index].time = time.widened((SOUND_S / 2.0).min(reach_back_s).min(reach_on_s));
        }
    }
}
