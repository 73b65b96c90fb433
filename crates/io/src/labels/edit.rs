//! Edits of the first tier. People place sounds and noise; systole and diastole follow from them.

pub use super::gaps::SOUND_S;
pub use super::gaps::completed;
use super::{
    gaps,
    mark::{Kind, Mark, Origin},
};
use crate::heart::{Interval, Span, State};

/// Dragging leaves a mark at least this long, and this far from the next sound.
pub const SHORTEST_S: f64 = 0.01;

/// The part of a mark or region that is dragged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grip {
    Start,
    End,
    Whole,
}

/// The shortest interval that holds both.
fn spanning(a: Interval, b: Interval) -> Interval {
    Interval::new(a.start_s.min(b.start_s), a.end_s.max(b.end_s))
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
        changed = spanning(changed, old.time);
        if old.kind == Kind::Noise && new.kind == Kind::Noise {
            new.time = spanning(new.time, old.time);
        } else if !old.kind.is_sound() {
            let part_before = Interval::new(old.time.start_s, new.time.start_s);
            let part_after = Interval::new(new.time.end_s, old.time.end_s);
            for time in [part_before, part_after] {
                if time.length() > 0.0 {
                    kept.push(Mark { time, ..old });
                }
            }
        }
    }
    kept.insert(kept.partition_point(|mark| mark.time.centre() < new.time.centre()), new);
    *marks = kept;
    gaps::rebuild(marks, changed);
}

/// Moves an edge of the sound or noise at `index`, or its middle, to `time_s`, stopping at its neighbours. Returns its new time.
pub fn drag(marks: &mut Vec<Mark>, index: usize, grip: Grip, time_s: f64, duration_s: f64) -> Interval {
    let old = marks[index];
    let previous = marks[..index].iter().rfind(|mark| !mark.kind.is_gap());
    let next = marks[index + 1..].iter().find(|mark| !mark.kind.is_gap());
    let earliest = previous.map_or(0.0, |mark| mark.time.end_s + SHORTEST_S);
    let latest = next.map_or(duration_s, |mark| mark.time.start_s - SHORTEST_S);
    let time = dragged(old.time, grip, time_s, Interval::new(earliest, latest));
    marks[index].time = time;
    marks[index].origin = Origin::Person;
    gaps::rebuild(marks, spanning(time, old.time));
    time
}

/// Where `time` ends up when dragged within `room`.
pub fn dragged(time: Interval, grip: Grip, to_s: f64, room: Interval) -> Interval {
    let earliest = room.start_s.min(time.start_s);
    let latest = room.end_s.max(time.end_s);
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
    gaps::rebuild(marks, time);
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
    change_within(marks, time, |mark| match mark.kind {
        Kind::State(state) => Some(Mark { kind: Kind::State(opposite(state)), origin: Origin::Person, ..mark }),
        Kind::Noise => Some(mark),
    });
}

fn opposite(state: State) -> State {
    match state {
        State::S1 => State::S2,
        State::Systole => State::Diastole,
        State::S2 => State::S1,
        State::Diastole => State::Systole,
    }
}

pub fn confirm(marks: &mut [Mark], time: Interval) {
    for mark in marks {
        if is_in(mark, time) && !mark.origin.is_pinned() {
            mark.origin = Origin::Confirmed;
        }
    }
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
                let time = Interval::new(at, at + 0.02 + rng.f64().powi(3));
                let kind = [Kind::S1, Kind::S2, Kind::Noise][rng.usize(..3)];
                let anchors: Vec<usize> = (0..marks.len()).filter(|&i| !marks[i].kind.is_gap()).collect();
                match (rng.u8(..6), rng.choice(anchors)) {
                    (0, _) => delete(&mut marks, time),
                    (1, _) => swap(&mut marks, time),
                    (2, _) => relabel(&mut marks, time, kind),
                    (3 | 4, Some(index)) => {
                        let grip = [Grip::Start, Grip::End, Grip::Whole][rng.usize(..3)];
                        drag(&mut marks, index, grip, at, 15.0);
                    }
                    _ => place(&mut marks, Mark { time, kind, origin: Origin::Person }),
                }
                assert!(marks.iter().all(|mark| mark.time.length() > 0.0 && mark.time.start_s >= 0.0), "{marks:?}");
                assert!(marks.windows(2).all(|pair| pair[0].time.end_s <= pair[1].time.start_s + 1e-9), "{marks:?}");
            }
        }
    }
}
