//! Two-class random forests: prediction and exact explanations. Knows nothing of hearts.

mod shap;

use std::{hint::select_unpredictable, sync::OnceLock};

use serde::{Deserialize, Serialize};
pub use shap::Attribution;

/// The explanations are exact up to this depth.
pub const MAX_DEPTH: usize = 16;
/// How many trees are walked at once.
const ABREAST: usize = 8;

/// A split or a leaf. Nodes are stored depth first, so a split's left child follows it directly.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    /// A split's threshold (left if at most this), or a leaf's probability.
    pub value: f32,
    /// The share of a split's training weight that went left.
    pub left_share: f32,
    pub feature: u16,
    /// Index of the right child; 0 marks a leaf.
    pub right: u16,
}

impl Node {
    pub fn leaf(value: f32) -> Self {
        Self { value, left_share: 0.0, feature: 0, right: 0 }
    }

    fn is_leaf(&self) -> bool {
        self.right == 0
    }

    fn goes_left(&self, row: &[f32]) -> bool {
        row[usize::from(self.feature)] <= self.value
    }
}

/// A decision tree, with its root first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tree(pub Vec<Node>);

impl Tree {
    pub fn predict(&self, row: &[f32]) -> f32 {
        let mut at = 0;
        while !self.0[at].is_leaf() {
            at = if self.0[at].goes_left(row) { at + 1 } else { self.0[at].right.into() };
        }
        self.0[at].value
    }

    /// The index after the subtree at `at`, if that subtree is well formed.
    fn checked_end(&self, at: usize, depth: usize, features: usize) -> Option<usize> {
        let node = self.0.get(at)?;
        if node.is_leaf() {
            return (0.0..=1.0).contains(&node.value).then_some(at + 1);
        }
        let is_valid = depth < MAX_DEPTH
            && usize::from(node.feature) < features
            && node.value.is_finite()
            && (0.0..1.0).contains(&node.left_share)
            && node.left_share > 0.0
            && self.checked_end(at + 1, depth + 1, features)? == usize::from(node.right);
        if is_valid { self.checked_end(node.right.into(), depth + 1, features) } else { None }
    }

    fn is_well_formed(&self, features: usize) -> bool {
        self.0.len() <= usize::from(u16::MAX) && self.checked_end(0, 0, features) == Some(self.0.len())
    }
}

/// [`Tree::predict`] for several trees in step and without branches, so that their waits for memory overlap.
fn predict_abreast(trees: &[Tree; ABREAST], row: &[f32]) -> [f32; ABREAST] {
    let mut places = [0; ABREAST];
    loop {
        let mut any_split = 0;
        for (tree, at) in trees.iter().zip(&mut places) {
            let node = &tree.0[*at];
            // A leaf's `right` is 0, so it stays where it is.
            let right = usize::from(node.right).max(*at);
            let left = *at + usize::from(!node.is_leaf());
            // A leaf's `feature` is never checked, so it may lie outside the row.
            let value = row.get(usize::from(node.feature)).copied().unwrap_or_default();
            *at = select_unpredictable(value <= node.value, left, right);
            any_split |= node.right;
        }
        if any_split == 0 {
            return std::array::from_fn(|tree| trees[tree].0[places[tree]].value);
        }
    }
}

/// Trees whose mean is the score of a row.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Forest {
    trees: Vec<Tree>,
    /// Made when the first explanation is asked for.
    #[serde(skip)]
    layouts: OnceLock<Vec<shap::Layout>>,
}

impl PartialEq for Forest {
    fn eq(&self, other: &Self) -> bool {
        self.trees == other.trees
    }
}

impl Forest {
    pub fn new(trees: Vec<Tree>) -> Self {
        Self { trees, layouts: OnceLock::new() }
    }

    /// The mean of the trees' probabilities for the positive class, for each row.
    pub fn predict(&self, rows: &[&[f32]]) -> Vec<f32> {
        let mut sums = vec![0.0; rows.len()];
        // Trees in the outer loop, so that each is fetched into the cache once.
        let (groups, rest) = self.trees.as_chunks();
        for trees in groups {
            for (sum, row) in sums.iter_mut().zip(rows) {
                for value in predict_abreast(trees, row) {
                    *sum += value;
                }
            }
        }
        for tree in rest {
            for (sum, row) in sums.iter_mut().zip(rows) {
                *sum += tree.predict(row);
            }
        }
        sums.iter().map(|sum| sum / self.trees.len() as f32).collect()
    }

    /// Whether a forest read from a file is safe to run on rows of `features` values.
    pub fn is_well_formed(&self, features: usize) -> bool {
        !self.trees.is_empty() && self.trees.iter().all(|tree| tree.is_well_formed(features))
    }
}
