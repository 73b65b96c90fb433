//! Grows a forest with linfa-trees.
//!
//! linfa-trees fits one tree on fixed features and scans every row at every node. Fitting it node by node,
//! on that node's rows and a fresh draw of features, gives a true random forest in a fraction of the time.

use fastrand::Rng;
use linfa::{Dataset, traits::Fit};
use linfa_trees::DecisionTree;
use ndarray::{Array1, Array2};
use rayon::prelude::*;

use crate::{
    dsp::{noise::stream, stats},
    forest::{Forest, MAX_DEPTH, Node, Tree},
};

/// Rows of each class from which a node's split is chosen. All of the node's rows are then divided by it.
const SPLIT_SAMPLE: usize = 64;
/// A large node's sample grows by one for every so many of its rows.
const ROWS_PER_EXTRA_SAMPLE: usize = 32;
/// The share of the groups that each tree learns from.
const BAG_SHARE: f32 = 0.7;
/// A node whose share of positive weight lies outside this is pure enough to be a leaf.
const MIXED: std::ops::Range<f64> = 0.005..0.995;
/// A draw of features may hold no split that leaves enough rows on both sides, so a node gets several.
const SPLIT_ATTEMPTS: usize = 3;

/// One example to learn from.
pub struct TrainingRow {
    pub values: Vec<f32>,
    pub positive: bool,
    pub weight: f32,
    /// Rows of one group, such as a subject, are in or out of a tree's bag together.
    pub group: usize,
}

/// The settings with which a forest is grown.
#[derive(Clone, Copy)]
pub struct Growth {
    pub trees: usize,
    pub min_leaf_rows: usize,
    pub features_per_split: usize,
    pub seed: u64,
}

/// A new forest, and how it scores the rows that it was grown on.
pub struct Grown {
    pub forest: Forest,
    /// For each row, the mean of the trees that never saw its group.
    pub out_of_bag: Vec<f32>,
}

/// Rows of weight 0 are not learned from, but still get an out-of-bag score.
pub fn grow(rows: &[TrainingRow], growth: Growth) -> Grown {
    let groups = rows.iter().map(|row| row.group + 1).max().unwrap_or(0);
    let (trees, votes): (Vec<Tree>, Vec<Vec<Option<f32>>>) =
        (0..growth.trees).into_par_iter().map(|index| grow_tree(rows, groups, growth, index)).unzip();
    let mut out_of_bag = Vec::with_capacity(rows.len());
    for row in 0..rows.len() {
        let votes: Vec<f32> = votes.iter().filter_map(|of_tree| of_tree[row]).collect();
        out_of_bag.push(stats::mean(&votes));
    }
    Grown { forest: Forest::new(trees), out_of_bag }
}

/// Tree number `index`, and its prediction for each row that was not in its bag.
fn grow_tree(rows: &[TrainingRow], groups: usize, growth: Growth, index: usize) -> (Tree, Vec<Option<f32>>) {
    let mut rng = stream(growth.seed, index);
    let in_bag: Vec<bool> = (0..groups).map(|_| rng.f32() < BAG_SHARE).collect();
    let mut bag: Vec<&TrainingRow> = rows.iter().filter(|row| in_bag[row.group] && row.weight > 0.0).collect();
    let mut grower = Grower { nodes: Vec::new(), growth, rng };
    grower.subtree(&mut bag, 0);
    let tree = Tree(grower.nodes);
    let votes = rows.iter().map(|row| if in_bag[row.group] { None } else { Some(tree.predict(&row.values)) }).collect();
    (tree, votes)
}

/// One tree while it grows.
struct Grower {
    nodes: Vec<Node>,
    growth: Growth,
    rng: Rng,
}

fn weight_of<'a, 'b: 'a>(rows: impl IntoIterator<Item = &'a &'b TrainingRow>) -> f64 {
    rows.into_iter().map(|row| f64::from(row.weight)).sum()
}

impl Grower {
    fn subtree(&mut self, rows: &mut [&TrainingRow], depth: usize) {
        let at = self.nodes.len();
        let total = weight_of(&*rows);
        let probability = if total > 0.0 { weight_of(rows.iter().filter(|row| row.positive)) / total } else { 0.5 };
        self.nodes.push(Node::leaf(probability as f32));
        // Nodes are numbered in 16 bits, and the splits above still need their right children.
        let has_room = depth < MAX_DEPTH && at + 4 * MAX_DEPTH < usize::from(u16::MAX);
        if !has_room || rows.len() < 2 * self.growth.min_leaf_rows || !MIXED.contains(&probability) {
            return;
        }
        for _ in 0..SPLIT_ATTEMPTS {
            let Some((feature, threshold)) = self.choose_split(rows) else { continue };
            let (mut left, mut right): (Vec<&TrainingRow>, Vec<&TrainingRow>) =
                rows.iter().partition(|row| row.values[feature] <= threshold);
            if left.len().min(right.len()) < self.growth.min_leaf_rows {
                continue;
            }
            let left_share = ((weight_of(&left) / total) as f32).clamp(1e-6, 1.0 - 1e-6);
            self.subtree(&mut left, depth + 1);
            self.nodes[at] =
                Node { value: threshold, left_share, feature: feature as u16, right: self.nodes.len() as u16 };
            self.subtree(&mut right, depth + 1);
            return;
        }
    }

    /// Draws `count` rows of `class` in proportion to their weights, as evenly as possible.
    fn draw<'a>(
        &mut self,
        class: impl Iterator<Item = &'a &'a TrainingRow> + Clone,
        count: usize,
    ) -> Vec<&'a TrainingRow> {
        let step = weight_of(class.clone()) / count as f64;
        let mut due = self.rng.f64() * step;
        let mut drawn = Vec::with_capacity(count);
        for &row in class {
            due -= f64::from(row.weight);
            while due < 0.0 {
                drawn.push(row);
                due += step;
            }
        }
        drawn
    }

    /// The classes are drawn in equal numbers. Then the two sides of any useful split vote differently,
    /// so linfa-trees does not prune it, and no tie is left to its hash order: fits repeat exactly.
    fn choose_split(&mut self, rows: &[&TrainingRow]) -> Option<(usize, f32)> {
        let count = (rows.len() / 2).min(SPLIT_SAMPLE + rows.len() / ROWS_PER_EXTRA_SAMPLE);
        let mut sample = self.draw(rows.iter().filter(|row| row.positive), count);
        let mut negatives = self.draw(rows.iter().filter(|row| !row.positive), count);
        let count = sample.len().min(negatives.len());
        sample.truncate(count);
        negatives.truncate(count);
        sample.append(&mut negatives);
        let features = self.rng.choose_multiple(0..rows[0].values.len(), self.growth.features_per_split);
        let records = Array2::from_shape_fn((sample.len(), features.len()), |(i, j)| sample[i].values[features[j]]);
        let targets: Array1<bool> = sample.iter().map(|row| row.positive).collect();
        let stump = DecisionTree::params()
            .max_depth(Some(1))
            .min_weight_leaf(self.growth.min_leaf_rows.min(count) as f32)
            .fit(&Dataset::new(records, targets))
            .ok()?;
        let (column, threshold, _) = stump.root_node().split();
        if stump.root_node().is_leaf() { None } else { Some((features[column], threshold)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GROWTH: Growth = Growth { trees: 30, min_leaf_rows: 3, features_per_split: 2, seed: 1 };

    fn rows(label: impl Fn(&[f32], usize) -> bool) -> Vec<TrainingRow> {
        let mut rng = Rng::with_seed(5);
        let row = |i: usize| {
            let values: Vec<f32> = (0..4).map(|_| rng.f32()).collect();
            TrainingRow { positive: label(&values, i), values, weight: 1.0, group: i }
        };
        (0..600).map(row).collect()
    }

    fn out_of_bag_accuracy(rows: &[TrainingRow]) -> f32 {
        let scores = grow(rows, GROWTH).out_of_bag;
        rows.iter().zip(scores).filter(|(row, score)| row.positive == (*score > 0.5)).count() as f32 / rows.len() as f32
    }

    #[test]
    fn learns_an_interaction_and_repeats_exactly() {
        let rows = rows(|x, _| (x[0] > 0.4) != (x[1] > 0.6));
        assert!(out_of_bag_accuracy(&rows) > 0.9);
        let forest = grow(&rows, GROWTH).forest;
        assert!(forest.is_well_formed(4));
        assert_eq!(forest, grow(&rows, GROWTH).forest);
    }

    #[test]
    fn out_of_bag_scores_cannot_memorise_a_group() {
        let twins = |row: TrainingRow| (0..6).map(move |_| TrainingRow { values: row.values.clone(), ..row });
        let rows: Vec<TrainingRow> = rows(|_, i| i % 2 == 0).into_iter().flat_map(twins).collect();
        assert!(out_of_bag_accuracy(&rows) < 0.6);
    }
}
