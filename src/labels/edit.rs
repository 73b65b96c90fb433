//! Edits of the first tier. People place sounds and noise; systole and diastole follow from them.

use super::document::{Kind, Mark, Origin};
use crate::heart::{Interval, Span, State};

pub const SHORTEST_S: f64 = 0.01;
/// The length of a sound that was given as a moment.
pub const SOUND_S: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grip {
    Start,
    End,
    Whole,
}

/// The gap that belongs between two sounds, if they are close enough to be neighbours in a cycle.
fn gap_between(before: &Mark, after: &Mark) -> Option<Mark> {
    let time = Interval::new(before.time.end_s, after.time.start_s);
    let state = match (before.kind, after.kind) {
        (Kind::S1, Kind::S2) if time.length() < 1.0 => State::Systole,
        (Kind::S2, Kind::S1) if time.length() < 3.0 => State::Diastole,
        _ => return None,
    };
    let weakest = [Origin::Model, Origin::Imported, Origin::Person]
        .into_iter()
        .find(|origin| [before.origin, after.origin].contains(origin));
    (time.length() > 0.0).then_some(Mark {
        time,
        kind: Kind::State(state),
        origin: weakest.unwrap_or(Origin::Confirmed),
    })
}

/// Rebuilds the gaps in and next to `around`.
fn relink(marks: &mut Vec<Mark>, around: Interval) {
    let is_anchor = |mark: &Mark| !mark.kind.is_gap();
    let from = marks.iter().rposition(|mark| is_anchor(mark) && mark.time.end_s < around.start_s).unwrap_or(0);
    let to = marks
        .iter()
        .position(|mark| is_anchor(mark) && mark.time.start_s > around.end_s)
        .map_or(marks.len(), |at| at + 1);
    let (anchors, old_gaps): (Vec<Mark>, Vec<Mark>) = marks[from..to].iter().partition(|mark| is_anchor(mark));
    let mut rebuilt = Vec::new();
    for index in 0..=anchors.len() {
        let (before, after) = (anchors.get(index.wrapping_sub(1)), anchors.get(index));
        let room =
            Interval::new(before.map_or(0.0, |mark| mark.time.end_s), after.map_or(f64::MAX, |mark| mark.time.start_s));
        let follows =
            |a: Kind, b: Kind| a.state().zip(b.state()).is_some_and(|(a, b)| (a as usize + 1) % 4 == b as usize);
        // A gap at the edge of the annotation has a sound on one side only, and stays while it still fits that sound.
        let at_edge = |gap: &Mark| match (
            before.filter(|mark| mark.kind.is_sound()),
            after.filter(|mark| mark.kind.is_sound()),
        ) {
            (Some(sound), None) if follows(sound.kind, gap.kind) => {
                Interval::new(room.start_s, gap.time.within(room)?.end_s).into()
            }
            (None, Some(sound)) if follows(gap.kind, sound.kind) => {
                Interval::new(gap.time.within(room)?.start_s, room.end_s).into()
            }
            _ => None,
        };
        let kept = old_gaps.iter().find_map(|gap| {
            at_edge(gap)
                .filter(|time: &Interval| time.length() < gap.time.length() + 0.3)
                .map(|time| Mark { time, ..*gap })
        });
        rebuilt.extend(before.zip(after).and_then(|(before, after)| gap_between(before, after)).or(kept));
        rebuilt.extend(after);
    }
    marks.splice(from..to, rebuilt);
}

/// Puts a sound or noise in, replacing the sounds that it overlaps and cutting into noise.
pub fn place(marks: &mut Vec<Mark>, mut new: Mark) {
    let mut changed = new.time;
    let mut kept = Vec::with_capacity(marks.len() + 2);
    for &old in marks.iter() {
        if !old.time.overlaps(new.time) {
            kept.push(old);
            continue;
        }
        changed = Interval::new(changed.start_s.min(old.time.start_s), changed.end_s.max(old.time.end_s));
        if old.kind == Kind::Noise && new.kind == Kind::Noise {
            new.time = Interval::new(new.time.start_s.min(old.time.start_s), new.time.end_s.max(old.time.end_s));
        } else if !old.kind.is_sound() {
            let rests =
                [Interval::new(old.time.start_s, new.time.start_s), Interval::new(new.time.end_s, old.time.end_s)];
            kept.extend(rests.into_iter().filter(|rest| rest.length() > 0.0).map(|time| Mark { time, ..old }));
        }
    }
    kept.insert(kept.partition_point(|mark| mark.time.centre() < new.time.centre()), new);
    *marks = kept;
    relink(marks, changed);
}

/// Moves an edge of the sound or noise at `index`, or its middle, to `time_s`, stopping at its neighbours. Returns its new time.
pub fn drag(marks: &mut Vec<Mark>, index: usize, grip: Grip, time_s: f64, duration_s: f64) -> Interval {
    let old = marks[index];
    let earliest =
        marks[..index].iter().rfind(|mark| !mark.kind.is_gap()).map_or(0.0, |mark| mark.time.end_s + SHORTEST_S);
    let latest = marks[index + 1..]
        .iter()
        .find(|mark| !mark.kind.is_gap())
        .map_or(duration_s, |mark| mark.time.start_s - SHORTEST_S);
    let time = dragged(old.time, grip, time_s, Interval::new(earliest, latest));
    marks[index].time = time;
    marks[index].origin = Origin::Person;
    relink(marks, Interval::new(time.start_s.min(old.time.start_s), time.end_s.max(old.time.end_s)));
    time
}

/// Where `time` ends up when dragged within `room`.
pub fn dragged(time: Interval, grip: Grip, to_s: f64, room: Interval) -> Interval {
    let (earliest, latest) = (room.start_s.min(time.start_s), room.end_s.max(time.end_s));
    match grip {
        Grip::Start => Interval::new(to_s.min(time.end_s - SHORTEST_S).max(earliest), time.end_s),
        Grip::End => Interval::new(time.start_s, to_s.max(time.start_s + SHORTEST_S).min(latest)),
        Grip::Whole => time.shifted((to_s - time.centre()).min(latest - time.end_s).max(earliest - time.start_s)),
    }
}

fn is_in(mark: &Mark, time: Interval) -> bool {
    (time.start_s..=time.end_s).contains(&mark.time.centre())
}

/// Applies `change` to each mark centred in `time`; `None` deletes it.
fn change_within(marks: &mut Vec<Mark>, time: Interval, change: impl Fn(Mark) -> Option<Mark>) {
    *marks = marks.iter().filter_map(|&mark| if is_in(&mark, time) { change(mark) } else { Some(mark) }).collect();
    relink(marks, time);
}

pub fn delete(marks: &mut Vec<Mark>, time: Interval) {
    change_within(marks, time, |_| None);
}

pub fn relabel(marks: &mut Vec<Mark>, time: Interval, kind: Kind) {
    change_within(marks, time, |mark| {
        Some(if mark.kind.is_gap() { mark } else { Mark { kind, origin: Origin::Person, ..mark } })
    });
}

/// S1 becomes S2, and systole diastole.
pub fn swap(marks: &mut Vec<Mark>, time: Interval) {
    let opposite = |state: State| Kind::State(State::CYCLE[(state as usize + 2) % 4]);
    change_within(marks, time, |mark| {
        Some(mark.kind.state().map_or(mark, |state| Mark { kind: opposite(state), origin: Origin::Person, ..mark }))
    });
}

pub fn confirm(marks: &mut [Mark], time: Interval) {
    marks
        .iter_mut()
        .filter(|mark| is_in(mark, time) && !mark.origin.is_pinned())
        .for_each(|mark| mark.origin = Origin::Confirmed);
}

/// Gives points a length, and adds systole and diastole to marks that have none, so that they can be analysed.
pub fn completed(marks: &[Mark]) -> Vec<Mark> {
    if marks.iter().any(|mark| mark.kind.is_gap())
        && marks.iter().all(|mark| mark.time.length() > 0.0 || mark.kind.is_gap())
    {
        return marks.to_vec();
    }
    let mut completed: Vec<Mark> = marks.iter().filter(|mark| !mark.kind.is_gap()).copied().collect();
    for index in 0..completed.len() {
        let time = completed[index].time;
        if time.length() == 0.0 {
            let before = completed
                .get(index.wrapping_sub(1))
                .map_or(time.start_s, |mark| (time.start_s - mark.time.end_s) / 2.0);
            let after = completed.get(index + 1).map_or(f64::MAX, |mark| (mark.time.start_s - time.end_s) / 3.0);
            completed[index].time = time.widened((SOUND_S / 2.0).min(before).min(after));
        }
    }
    relink(&mut completed, Interval::new(0.0, f64::MAX));
    completed
}

/// The states of the [`completed`] marks.
pub fn states(marks: &[Mark]) -> Vec<Span> {
    completed(marks).iter().filter_map(Mark::span).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heart::simulate::Preset;

    fn sound(start_s: f64, kind: Kind) -> Mark {
        Mark { time: Interval::new(start_s, start_s + 0.1), kind, origin: Origin::Person }
    }

    fn names(marks: &[Mark]) -> String {
        marks.iter().map(|mark| mark.kind.name()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn checked_marks_never_bridge_unchecked_beats() {
        let sounds =
            (0..8).map(|i| Mark { origin: Origin::Model, ..sound(0.4 * i as f64, [Kind::S1, Kind::S2][i % 2]) });
        let mut marks = completed(&sounds.collect::<Vec<_>>());
        for start_s in [0.4, 2.4, 2.8] {
            confirm(&mut marks, Interval::new(start_s, start_s + 0.1));
        }
        let document = crate::labels::document::Document { marks: Some(marks), ..Default::default() };
        assert_eq!(names(&document.checked_marks()), "S2 S1 systole S2");
    }

    #[test]
    fn systole_and_diastole_follow_the_sounds() {
        let mut marks = Vec::new();
        for (at, kind) in [(1.0, Kind::S1), (2.0, Kind::S1), (1.3, Kind::S2)] {
            place(&mut marks, sound(at, kind));
        }
        assert_eq!(names(&marks), "S1 systole S2 diastole S1");
        drag(&mut marks, 2, Grip::End, 1.5, 9.0);
        assert_eq!(marks[3].time, Interval::new(1.5, 2.0));
        swap(&mut marks, Interval::new(0.0, 9.0));
        assert_eq!(names(&marks), "S2 diastole S1 systole S2");
        place(&mut marks, Mark { time: Interval::new(1.2, 1.7), ..sound(0.0, Kind::Noise) });
        assert_eq!(names(&marks), "S2 diastole noise systole S2");
        delete(&mut marks, Interval::new(1.4, 1.5));
        assert_eq!(names(&marks), "S2 S2");
    }

    #[test]
    fn any_edits_leave_the_marks_in_order_and_apart() {
        let mut rng = fastrand::Rng::with_seed(9);
        for _ in 0..40 {
            let mut marks: Vec<Mark> = Preset::Normal
                .recipe()
                .render(500)
                .states
                .iter()
                .map(|span| Mark::from_span(span, Origin::Model))
                .collect();
            for _ in 0..60 {
                let at = 14.0 * rng.f64();
                let (time, kind) = (
                    Interval::new(at, at + 0.02 + rng.f64().powi(3)),
                    [Kind::S1, Kind::S2, Kind::Noise][rng.usize(..3)],
                );
                let anchors: Vec<usize> = (0..marks.len()).filter(|&i| !marks[i].kind.is_gap()).collect();
                match (rng.u8(..6), rng.choice(anchors)) {
                    (0, _) => delete(&mut marks, time),
                    (1, _) => swap(&mut marks, time),
                    (2, _) => relabel(&mut marks, time, kind),
                    (3 | 4, Some(index)) => {
                        _ = drag(&mut marks, index, [Grip::Start, Grip::End, Grip::Whole][rng.usize(..3)], at, 15.0)
                    }
                    _ => place(&mut marks, Mark { time, kind, origin: Origin::Person }),
                }
                assert!(marks.iter().all(|mark| mark.time.length() > 0.0 && mark.time.start_s >= 0.0), "{marks:?}");
                assert!(marks.windows(2).all(|pair| pair[0].time.end_s <= pair[1].time.start_s + 1e-9), "{marks:?}");
            }
        }
    }
}
