//! How the rows of a table are dealt into folds.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{Setup, table::Segment};
use crate::{
    dsp::noise,
    training::dataset::{FOLDS, Fold, Item},
};

/// What is kept together in a split, or counted once in a score.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Recording,
    Segment,
}

/// A study's own way of testing. Its one random split is repeated here until every part has been tested once.
#[derive(Clone, Copy)]
pub struct Protocol {
    pub split: Unit,
    pub scored: Unit,
    pub folds: usize,
    /// Whether every class is first thinned to the size of the smallest.
    pub is_balanced: bool,
}

impl Protocol {
    /// Such as "split by recording, scored by segment".
    pub fn title(self) -> String {
        let name = |unit: Unit| match unit {
            Unit::Recording => "recording",
            Unit::Segment => "segment",
        };
        let mut title = format!("split by {}", name(self.split));
        if self.scored == Unit::Segment && self.split == Unit::Segment {
            title = "split and scored by segment".into();
        } else if self.scored != self.split {
            title += &format!(", scored by {}", name(self.scored));
        }
        if self.is_balanced {
            title += ", on classes of equal size";
        }
        title
    }

    /// Deals each class out in turn, so that the folds have the same mix.
    fn folds_of(self, rows: &[&Segment], seed: u64) -> Vec<Option<usize>> {
        let mut by_class: BTreeMap<usize, BTreeMap<usize, Vec<usize>>> = BTreeMap::new();
        for (index, row) in rows.iter().enumerate() {
            let unit = if self.split == Unit::Recording { row.item } else { index };
            by_class.entry(row.class).or_default().entry(unit).or_default().push(index);
        }
        let smallest = by_class.values().map(BTreeMap::len).min().unwrap_or(0);
        let mut rng = Rng::with_seed(seed);
        let mut folds = vec![None; rows.len()];
        let mut turn = 0;
        for units in by_class.into_values() {
            let mut units: Vec<Vec<usize>> = units.into_values().collect();
            rng.shuffle(&mut units);
            if self.is_balanced {
                units.truncate(smallest);
            }
            for unit in units {
                for index in unit {
                    folds[index] = Some(turn % self.folds);
                }
                turn += 1;
            }
        }
        folds
    }
}

/// A way of dealing the folds.
#[derive(Clone, Copy)]
pub enum Split {
    /// The data set's own folds.
    BySubject,
    /// At random, to show what leakage does.
    BySegment,
    AsPublished(Protocol),
}

impl Split {
    pub fn of(setup: &Setup) -> Self {
        if setup.split_by_segment { Self::BySegment } else { Self::BySubject }
    }

    /// The fold of each row, or `None` for one that is left out.
    pub fn folds_of(self, rows: &[&Segment], items: &[Item], seed: u64) -> Vec<Option<usize>> {
        let at_random = |index: usize| noise::stream(seed, index).usize(..FOLDS);
        let of_subject = |(index, row): (usize, &&Segment)| match items[row.item].entry.fold {
            Fold::Number(fold) => fold,
            Fold::Unassigned | Fold::Test => at_random(index),
        };
        match self {
            Self::BySubject => rows.iter().enumerate().map(of_subject).map(Some).collect(),
            Self::BySegment => (0..rows.len()).map(at_random).map(Some).collect(),
            Self::AsPublished(protocol) => protocol.folds_of(rows, seed),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_protocol_keeps_recordings_whole_and_the_mix_even() {
        // Three segments to a recording; ten recordings of class 1, and twenty of class 0.
        let segment = |index: usize| Segment { item: index / 3, class: usize::from(index < 30), ..Segment::default() };
        let segments: Vec<Segment> = (0..90).map(segment).collect();
        let rows: Vec<&Segment> = segments.iter().collect();
        let protocol = Protocol { split: Unit::Recording, scored: Unit::Recording, folds: 5, is_balanced: true };
        let folds = protocol.folds_of(&rows, 1);
        assert!(folds.chunks(3).all(|recording| recording == [recording[0]; 3]));
        for class in [&folds[..30], &folds[30..]] {
            assert!((0..5).all(|fold| class.iter().filter(|&&dealt| dealt == Some(fold)).count() == 6));
        }
        let by_segment = Protocol { split: Unit::Segment, ..protocol }.folds_of(&rows, 1);
        assert!(by_segment.chunks(3).any(|recording| recording != [recording[0]; 3]));
    }
}
