//! A data set's feature tables, with the segmenters that they were measured with.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use anyhow::Result;

use super::{
    Segmenter, Setup, Task,
    hsmm::Hsmm,
    table::{BeatFinder, Table},
};
use crate::{
    heart::model::Model,
    net::Network,
    training::{
        dataset::{Fold, Item},
        progress::Progress,
    },
};

/// A table, and the segmenter behind it.
pub struct Part {
    pub table: Arc<Table>,
    pub finder: Arc<BeatFinder>,
}

/// One table, or one for each fold if each fold has a segmenter that never saw it. All have the same rows.
pub struct Measured {
    setup: Setup,
    /// Never empty.
    by_fold: BTreeMap<usize, Part>,
}

impl Measured {
    /// With every class, whatever the setup's task. Without `fold_segmenters`, ours is the bundled one.
    pub fn of(items: &[Item], setup: &Setup, fold_segmenters: Option<&[Network]>, progress: &Progress) -> Result<Self> {
        let finders = match (setup.segmenter_used(), fold_segmenters) {
            (Some(Segmenter::Hsmm), _) => fit_hsmms(items, progress)?,
            (Some(Segmenter::Ours), Some(networks)) => {
                networks.iter().cloned().map(BeatFinder::Ours).enumerate().collect()
            }
            (Some(Segmenter::Ours), None) | (None, _) => vec![(0, bundled_finder())],
        };
        let mut by_fold = BTreeMap::new();
        for (fold, finder) in finders {
            let table = Table::measure(items, setup, &finder, progress)?;
            by_fold.insert(fold, Part { table: Arc::new(table), finder: Arc::new(finder) });
        }
        Ok(Self { setup: Setup { task: Task::All, ..setup.clone() }, by_fold })
    }

    /// Whether it holds all the features of `setup`, measured as that asks.
    pub fn serves(&self, setup: &Setup) -> bool {
        let own = &self.setup;
        [Task::All, setup.task].contains(&own.task)
            && own.front_end == setup.front_end
            && own.cutting == setup.cutting
            && own.segment_s == setup.segment_s
            && setup.segmenter_used().is_none_or(|segmenter| own.segmenter_used() == Some(segmenter))
            && setup.sets.iter().all(|set| own.sets.contains(set))
    }

    /// Whether it holds those features and no others.
    pub fn is_just_for(&self, setup: &Setup) -> bool {
        self.serves(setup) && self.setup.sets == setup.sets
    }

    /// Only the features and classes that `setup` uses.
    pub fn narrowed(&self, setup: &Setup) -> Self {
        let narrowed = |part: &Part| Part { table: Arc::new(part.table.narrowed(setup)), finder: part.finder.clone() };
        Self {
            setup: setup.clone(),
            by_fold: self.by_fold.iter().map(|(&fold, part)| (fold, narrowed(part))).collect(),
        }
    }

    pub fn is_by_fold(&self) -> bool {
        self.by_fold.len() > 1
    }

    pub fn first(&self) -> &Part {
        self.by_fold.values().next().expect("there is a segmenter")
    }

    /// What `fold` is tested on.
    pub fn of_fold(&self, fold: usize) -> &Part {
        self.by_fold.get(&fold).unwrap_or(self.first())
    }
}

pub fn bundled_finder() -> BeatFinder {
    BeatFinder::Ours(Model::bundled().network)
}

/// One for each fold. Without reference states one serves them all, because it learns from simulated hearts.
fn fit_hsmms(items: &[Item], progress: &Progress) -> Result<Vec<(usize, BeatFinder)>> {
    let mut folds: BTreeSet<usize> = items.iter().filter_map(|item| item.entry.fold.number()).collect();
    if folds.is_empty() || !items.iter().any(Hsmm::can_learn_from) {
        folds = BTreeSet::from([0]);
    }
    progress.begin("Fitting the LR-HSMM segmenter", folds.len());
    let mut finders = Vec::new();
    for fold in folds {
        let is_trained_on = |item: &&Item| ![Fold::Number(fold), Fold::Test].contains(&item.entry.fold);
        finders.push((fold, BeatFinder::Hsmm(Hsmm::fit(&items.iter().filter(is_trained_on).collect::<Vec<_>>())?)));
        progress.step()?;
    }
    Ok(finders)
}
