//! Exact path-dependent TreeSHAP in one pass over each tree.
//!
//! A leaf gives feature `i` the value `v (o_i - z_i) ∫ Π_{j≠i} (z_j + (o_j - z_j) t) dt` over `t` in 0..1,
//! where `o_j` says whether the row passes the path's tests on `j` and `z_j` is the share of training weight
//! that does. The integrand is a polynomial of degree below `MAX_DEPTH`, which eight-point Gauss-Legendre
//! quadrature integrates exactly. So each node costs a few operations on eight numbers.

use std::array::from_fn;

use super::{Forest, Tree};

type Points = [f32; 8];

const NODES: Points =
    [0.019_855_072, 0.101_666_76, 0.237_233_8, 0.408_282_68, 0.591_717_3, 0.762_766_2, 0.898_333_25, 0.980_144_9];
const WEIGHTS: Points =
    [0.050_614_268, 0.111_190_52, 0.156_853_32, 0.181_341_89, 0.181_341_89, 0.156_853_32, 0.111_190_52, 0.050_614_268];

/// `base` plus the sum of `shap` is the forest's output.
#[derive(Clone, Debug)]
pub struct Attribution {
    pub base: f64,
    pub shap: Vec<f64>,
}

/// What the path from the root has asked of one feature.
#[derive(Clone, Copy)]
struct Condition {
    passed: f32,
    share: f32,
    /// The reciprocal of this feature's factor at each point.
    inverse: Points,
}

const UNTESTED: Condition = Condition { passed: 1.0, share: 1.0, inverse: [1.0; 8] };

struct Walk<'a> {
    tree: &'a Tree,
    row: &'a [f32],
    conditions: &'a mut [Condition],
    shap: &'a mut [f64],
}

impl Walk<'_> {
    /// The sum over the subtree's leaves of value times path product, and the subtree's expected value.
    fn visit(&mut self, at: usize, product: Points) -> (Points, f32) {
        let node = self.tree.0[at];
        let feature = usize::from(node.feature);
        let before = self.conditions[feature];
        let left = node.goes_left(self.row);
        let (mut total, mut expected, mut credit) = ([0.0; 8], 0.0, [0.0f32; 8]);
        for (child, taken, fraction) in
            [(at + 1, left, node.left_share), (node.right.into(), !left, 1.0 - node.left_share)]
        {
            let (passed, share) = (before.passed * f32::from(taken), before.share * fraction);
            let factor: Points = from_fn(|q| share + (passed - share) * NODES[q]);
            let inverse = factor.map(|f| 1.0 / f);
            let below: Points = from_fn(|q| product[q] * factor[q] * before.inverse[q]);
            let next = self.tree.0[child];
            let (sum, mean) = if next.is_leaf() {
                (below.map(|p| p * next.value), next.value)
            } else {
                self.conditions[feature] = Condition { passed, share, inverse };
                self.visit(child, below)
            };
            // A feature tested again takes back what its earlier test was credited for these leaves.
            for q in 0..8 {
                credit[q] +=
                    sum[q] * ((passed - share) * inverse[q] - (before.passed - before.share) * before.inverse[q]);
                total[q] += sum[q];
            }
            expected += fraction * mean;
        }
        self.conditions[feature] = before;
        let halves: [f32; 4] = from_fn(|q| credit[q] * WEIGHTS[q] + credit[q + 4] * WEIGHTS[q + 4]);
        self.shap[feature] += f64::from((halves[0] + halves[2]) + (halves[1] + halves[3]));
        (total, expected)
    }
}

impl Forest {
    pub fn explain(&self, row: &[f32]) -> Attribution {
        let mut conditions = vec![UNTESTED; row.len()];
        let mut shap = vec![0.0; row.len()];
        let mut base = 0.0;
        for tree in &self.trees {
            base += f64::from(match tree.0[0] {
                root if root.is_leaf() => root.value,
                _ => Walk { tree, row, conditions: &mut conditions, shap: &mut shap }.visit(0, [1.0; 8]).1,
            });
        }
        let trees = self.trees.len() as f64;
        Attribution { base: base / trees, shap: shap.iter().map(|sum| sum / trees).collect() }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::forest::{MAX_DEPTH, Node};

    fn random_subtree(nodes: &mut Vec<Node>, depth: usize, features: u16, rng: &mut Rng) {
        let at = nodes.len();
        nodes.push(Node::leaf(rng.f32()));
        if depth > 0 && rng.f32() < 0.85 {
            random_subtree(nodes, depth - 1, features, rng);
            let right = nodes.len() as u16;
            nodes[at] =
                Node { value: rng.f32(), left_share: 0.05 + 0.9 * rng.f32(), feature: rng.u16(..features), right };
            random_subtree(nodes, depth - 1, features, rng);
        }
    }

    /// The tree's expected output when only the features in the bit set `known` are given.
    fn expected(tree: &Tree, at: usize, row: &[f32], known: usize) -> f64 {
        let node = tree.0[at];
        if node.is_leaf() {
            return node.value.into();
        }
        let left = if known >> node.feature & 1 == 1 { f64::from(node.goes_left(row)) } else { node.left_share.into() };
        left * expected(tree, at + 1, row, known) + (1.0 - left) * expected(tree, node.right.into(), row, known)
    }

    fn assert_is_shapley(forest: &Forest, row: &[f32]) {
        let n = row.len();
        let mean =
            |known| forest.trees.iter().map(|t| expected(t, 0, row, known)).sum::<f64>() / forest.trees.len() as f64;
        let worth: Vec<f64> = (0..1 << n).map(mean).collect();
        let factorial = |k: usize| (1..=k).map(|i| i as f64).product::<f64>();
        let explained = forest.explain(row);
        assert!((explained.base - worth[0]).abs() < 1e-6);
        for (i, shap) in explained.shap.iter().enumerate() {
            let gain = |set: usize| {
                let size = set.count_ones() as usize;
                factorial(size) * factorial(n - size - 1) / factorial(n) * (worth[set | 1 << i] - worth[set])
            };
            let shapley: f64 = (0..1usize << n).filter(|set| set >> i & 1 == 0).map(gain).sum();
            assert!((shap - shapley).abs() < 1e-5, "feature {i}: {shap}, by brute force {shapley}");
        }
    }

    #[test]
    fn equals_brute_force_shapley_values_with_repeated_features() {
        let mut rng = Rng::with_seed(7);
        for _ in 0..40 {
            let tree = |_| {
                let mut nodes = Vec::new();
                random_subtree(&mut nodes, 7, 5, &mut rng);
                Tree(nodes)
            };
            let forest = Forest { trees: (0..3).map(tree).collect() };
            assert!(forest.is_well_formed(5));
            assert_is_shapley(&forest, &from_fn::<f32, 5, _>(|_| rng.f32()));
        }
    }

    #[test]
    fn stays_exact_on_the_deepest_tree_allowed() {
        let mut rng = Rng::with_seed(8);
        let split = |i: u16| Node { value: 0.8, left_share: 0.7, feature: i, right: 2 * MAX_DEPTH as u16 - i };
        let mut nodes: Vec<Node> = (0..MAX_DEPTH as u16).map(split).collect();
        nodes.extend((0..=MAX_DEPTH).map(|_| Node::leaf(rng.f32())));
        let forest = Forest { trees: vec![Tree(nodes)] };
        assert!(forest.is_well_formed(MAX_DEPTH));
        assert_is_shapley(&forest, &from_fn::<f32, MAX_DEPTH, _>(|_| rng.f32()));
    }
}
