//! How far two annotations agree.

use super::document::{Document, Region};
use crate::heart::{Span, State};

/// Two sounds match if their centres are this close.
pub const TOLERANCE_S: f64 = 0.060;

/// How many sounds both sides have, only the other has, and only the reference has.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub matched: usize,
    pub extra: usize,
    pub missed: usize,
}

impl Tally {
    /// `None` if the reference has no sounds.
    pub fn f1(self) -> Option<f64> {
        if self.matched + self.missed == 0 {
            return None;
        }
        Some(2.0 * self.matched as f64 / (2 * self.matched + self.extra + self.missed) as f64)
    }
}

impl std::iter::Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), |a, b| Self {
            matched: a.matched + b.matched,
            extra: a.extra + b.extra,
            missed: a.missed + b.missed,
        })
    }
}

/// An annotation against a reference.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    pub tally: Tally,
    /// The sounds that only one side has, in order of time.
    pub disagreements: Vec<Span>,
}

/// The spans of one state, in order of time.
fn sounds_of(spans: &[Span], state: State) -> Vec<Span> {
    let mut sounds: Vec<Span> = spans.iter().filter(|span| span.state == state).copied().collect();
    sounds.sort_by(|a, b| a.time.centre().total_cmp(&b.time.centre()));
    sounds
}

/// The nearer of the two sounds around `time_s`, among those that are close enough and not yet taken.
fn match_for(time_s: f64, sounds: &[Span], taken: &[bool]) -> Option<usize> {
    let distance = |index: usize| (sounds[index].time.centre() - time_s).abs();
    let next = sounds.partition_point(|span| span.time.centre() < time_s);
    let neighbours = next.saturating_sub(1)..(next + 1).min(sounds.len());
    neighbours
        .filter(|&index| !taken[index] && distance(index) <= TOLERANCE_S)
        .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
}

fn is_annotated(spans: &[Span], time_s: f64) -> bool {
    let started = spans.partition_point(|span| span.time.start_s <= time_s);
    spans[..started].last().is_some_and(|span| span.time.contains(time_s))
}

/// Sounds outside the time that `reference` annotates are ignored.
pub fn compare(reference: &[Span], other: &[Span]) -> Comparison {
    compare_where(reference, other, |time_s| is_annotated(reference, time_s))
}

/// Between equals, where a sound that either side lacks is a disagreement.
pub fn compare_all(first: &[Span], second: &[Span]) -> Comparison {
    compare_where(first, second, |_| true)
}

fn compare_where(reference: &[Span], other: &[Span], counts: impl Fn(f64) -> bool) -> Comparison {
    let mut comparison = Comparison::default();
    for state in [State::S1, State::S2] {
        let truth = sounds_of(reference, state);
        let mut taken = vec![false; truth.len()];
        for sound in sounds_of(other, state) {
            if let Some(nearest) = match_for(sound.time.centre(), &truth, &taken) {
                taken[nearest] = true;
                comparison.tally.matched += 1;
            } else if counts(sound.time.centre()) {
                comparison.tally.extra += 1;
                comparison.disagreements.push(sound);
            }
        }
        for (sound, is_taken) in truth.into_iter().zip(taken) {
            if !is_taken {
                comparison.tally.missed += 1;
                comparison.disagreements.push(sound);
            }
        }
    }
    comparison.disagreements.sort_by(|a, b| a.time.start_s.total_cmp(&b.time.start_s));
    comparison
}

/// Cohen's kappa. `None` without pairs, or if both sides only ever give one and the same label.
pub fn kappa<T: PartialEq>(pairs: &[(T, T)]) -> Option<f64> {
    let count = pairs.len() as f64;
    let observed = pairs.iter().filter(|(a, b)| a == b).count() as f64 / count;
    let times_given_by_second = |label: &T| pairs.iter().filter(|(_, second)| label == second).count() as f64;
    let by_chance = pairs.iter().map(|(first, _)| times_given_by_second(first)).sum::<f64>() / (count * count);
    (by_chance < 1.0).then(|| (observed - by_chance) / (1.0 - by_chance))
}

/// Fleiss' kappa, over the recordings with two labels or more. `None` as for [`kappa`].
pub fn fleiss_kappa<T: Ord>(ratings: &[Vec<T>]) -> Option<f64> {
    let rated: Vec<&Vec<T>> = ratings.iter().filter(|labels| labels.len() >= 2).collect();
    let share_agreeing = |labels: &&Vec<T>| {
        let agreeing =
            labels.iter().map(|label| labels.iter().filter(|other| *other == label).count() - 1).sum::<usize>();
        agreeing as f64 / (labels.len() * (labels.len() - 1)) as f64
    };
    let observed = rated.iter().map(share_agreeing).sum::<f64>() / rated.len() as f64;
    let mut all: Vec<&T> = rated.into_iter().flatten().collect();
    all.sort();
    let by_chance: f64 = all.chunk_by(|a, b| a == b).map(|same| (same.len() as f64 / all.len() as f64).powi(2)).sum();
    (!all.is_empty() && by_chance < 1.0).then(|| (observed - by_chance) / (1.0 - by_chance))
}

/// What differs, other than the labels and the sounds.
pub fn differing_details(first: &Document, second: &Document) -> Vec<&'static str> {
    let is_among = |region: &Region, others: &[Region]| {
        others.iter().any(|other| other.text == region.text && other.time.overlaps(region.time.widened(TOLERANCE_S)))
    };
    let has_own_region =
        |one: &Document, other: &Document| one.regions.iter().any(|region| !is_among(region, &other.regions));
    let [first_words, second_words] =
        [first, second].map(|one| [one.systolic_murmur.fields(), one.diastolic_murmur.fields()].concat());
    let mut differing = Vec::new();
    if has_own_region(first, second) || has_own_region(second, first) {
        differing.push("regions");
    }
    if first_words.iter().zip(second_words).any(|(a, b)| !a.is_empty() && !b.is_empty() && *a != b) {
        differing.push("the murmur's description");
    }
    differing
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heart::Interval;

    #[test]
    fn kappa_of_the_textbook_table() {
        let pairs = [vec![(1, 1); 20], vec![(1, 0); 5], vec![(0, 1); 10], vec![(0, 0); 15]].concat();
        assert!((kappa(&pairs).unwrap() - 0.4).abs() < 1e-12);
        assert_eq!((kappa(&[(1, 1)]), kappa::<u8>(&[])), (None, None));
    }

    /// Ten subjects and fourteen raters, as worked in Wikipedia's article on it.
    #[test]
    fn fleiss_kappa_of_the_textbook_table() {
        let counts = [
            [0, 0, 0, 0, 14],
            [0, 2, 6, 4, 2],
            [0, 0, 3, 5, 6],
            [0, 3, 9, 2, 0],
            [2, 2, 8, 1, 1],
            [7, 7, 0, 0, 0],
            [3, 2, 6, 3, 0],
            [2, 5, 3, 2, 2],
            [6, 5, 2, 1, 0],
            [0, 2, 2, 3, 7],
        ];
        let ratings = counts.map(|row| (0..5).flat_map(|class| vec![class; row[class]]).collect::<Vec<usize>>());
        assert!((fleiss_kappa(&ratings).unwrap() - 0.210).abs() < 5e-4);
        assert_eq!((fleiss_kappa(&[vec![1, 1]]), fleiss_kappa(&[vec![1], vec![2]])), (None, None));
    }

    #[test]
    fn sounds_outside_the_annotated_time_are_not_counted() {
        let span = |start_s, state| Span { time: Interval::new(start_s, start_s + 0.1), state };
        let reference = [span(1.0, State::S1), span(1.1, State::Systole), span(1.2, State::S2)];
        let comparison = compare(&reference, &[span(0.2, State::S1), span(1.05, State::S1), span(1.12, State::S2)]);
        assert_eq!(comparison.tally, Tally { matched: 1, extra: 1, missed: 1 });
        assert_eq!(comparison.disagreements.len(), 2);
    }
}
