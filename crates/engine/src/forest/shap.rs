//! Exact path-dependent TreeSHAP in one pass down and one up each tree.
//!
//! A leaf gives feature `i` the value `v (o_i - z_i) ∫ Π_{j≠i} (z_j + (o_j - z_j) t) dt` over `t` in 0..1,
//! where `o_j` says whether the row passes the path's tests on `j` and `z_j` is the share of training weight
//! that does. The integrand is a polynomial of degree below `MAX_DEPTH`, which eight-point Gauss-Legendre
//! quadrature integrates exactly. So each node costs a few operations on eight numbers.

use fearless_simd::{Level, Simd, dispatch, f32x8, prelude::*};

use super::{Forest, Tree};

/// A value at each point of the quadrature.
type Points = [f32; 8];

// Gauss-Legendre quadrature over 0..1.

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

/// The step from a split to one of its children. Edges are numbered from 1, level by level; 0 stands for the root.
#[derive(Clone, Copy, Debug)]
struct Edge {
    parent: u16,
    /// The nearest edge above that tests the same feature.
    earlier: u16,
    feature: u16,
    is_left: bool,
    threshold: f32,
    /// The share of training weight that passes this and all earlier tests of the feature.
    share: f32,
    /// 0 unless it ends in a leaf.
    leaf_value: f32,
}

/// A tree laid out for explaining, with all that does not depend on the row worked out.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    edges: Vec<Edge>,
    /// The tree's mean output in training.
    expected: f64,
}

impl Layout {
    fn of(Tree(nodes): &Tree) -> Self {
        let root =
            Edge { parent: 0, earlier: 0, feature: 0, is_left: true, threshold: 0.0, share: 1.0, leaf_value: 0.0 };
        let mut edges = vec![root];
        // For each edge, the node that it leads to and the share of all training weight that arrives there.
        let mut ends = vec![(0, 1.0)];
        let mut expected = 0.0;
        for index in 0..nodes.len() {
            let (at, weight) = ends[index];
            let node = nodes[at];
            if node.is_leaf() {
                edges[index].leaf_value = node.value;
                expected += weight * f64::from(node.value);
                continue;
            }
            let mut above = std::iter::successors(Some(index), |&edge| Some(edges[edge].parent.into()));
            let earlier = above.find(|&edge| edge == 0 || edges[edge].feature == node.feature).unwrap_or(0);
            for (child, is_left, fraction) in
                [(at + 1, true, node.left_share), (node.right.into(), false, 1.0 - node.left_share)]
            {
                edges.push(Edge {
                    parent: index as u16,
                    earlier: earlier as u16,
                    feature: node.feature,
                    is_left,
                    threshold: node.value,
                    share: edges[earlier].share * fraction,
                    leaf_value: 0.0,
                });
                ends.push((child, weight * f64::from(fraction)));
            }
        }
        Self { edges, expected }
    }
}

/// One edge's part in one row's explanation, at each quadrature point.
#[derive(Clone, Copy)]
struct Term<S: Simd> {
    /// 1 if the row passes this and all earlier tests of the feature.
    passed: f32,
    /// The reciprocal of the feature's factor.
    inverse: f32x8<S>,
    /// The derivative of that factor's logarithm.
    slope: f32x8<S>,
    /// Of the factors of all features on the path.
    product: f32x8<S>,
    /// Value times product, over the leaves below.
    sum: f32x8<S>,
}

/// Each feature's integrand, summed over the trees. Inlined so that it is compiled for each instruction set.
#[inline(always)]
fn integrands<S: Simd>(simd: S, layouts: &[Layout], row: &[f32]) -> Vec<Points> {
    let zero = f32x8::splat(simd, 0.0);
    let one = f32x8::splat(simd, 1.0);
    let points = f32x8::from_slice(simd, &NODES);
    let root = Term { passed: 1.0, inverse: one, slope: zero, product: one, sum: zero };
    let mut terms = vec![root; layouts.iter().map(|layout| layout.edges.len()).max().unwrap_or(0)];
    let mut credits = vec![zero; row.len()];
    for Layout { edges, .. } in layouts {
        for (index, edge) in edges.iter().enumerate().skip(1) {
            let earlier = &terms[usize::from(edge.earlier)];
            let is_taken = (row[usize::from(edge.feature)] <= edge.threshold) == edge.is_left;
            let passed = earlier.passed * f32::from(is_taken);
            let factor = points * (passed - edge.share) + edge.share;
            let inverse = one / factor;
            let product = terms[usize::from(edge.parent)].product * factor * earlier.inverse;
            terms[index] = Term {
                passed,
                inverse,
                slope: inverse * (passed - edge.share),
                product,
                sum: product * edge.leaf_value,
            };
        }
        for (index, edge) in edges.iter().enumerate().skip(1).rev() {
            let Term { sum, slope, .. } = terms[index];
            // A feature tested again takes back what its earlier test was credited for these leaves.
            credits[usize::from(edge.feature)] += sum * (slope - terms[usize::from(edge.earlier)].slope);
            terms[usize::from(edge.parent)].sum += sum;
        }
    }
    credits.into_iter().map(Points::from).collect()
}

impl Forest {
    pub fn explain(&self, row: &[f32]) -> Attribution {
        let layouts = self.layouts.get_or_init(|| self.trees.iter().map(Layout::of).collect());
        let trees = layouts.len() as f64;
        let integral = |values: Points| values.iter().zip(WEIGHTS).map(|(v, w)| f64::from(v * w)).sum::<f64>() / trees;
        Attribution {
            base: layouts.iter().map(|layout| layout.expected).sum::<f64>() / trees,
            shap: dispatch!(Level::new(), simd => integrands(simd, layouts, row)).into_iter().map(integral).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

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

    fn random_tree(depth: usize, features: u16, rng: &mut Rng) -> Tree {
        let mut nodes = Vec::new();
        random_subtree(&mut nodes, depth, features, rng);
        Tree(nodes)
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
            let forest = Forest::new((0..3).map(|_| random_tree(7, 5, &mut rng)).collect());
            assert!(forest.is_well_formed(5));
            assert_is_shapley(&forest, &from_fn::<f32, 5, _>(|_| rng.f32()));
        }
    }

    #[test]
    fn trees_walked_abreast_predict_as_they_do_alone() {
        let mut rng = Rng::with_seed(9);
        let forest = Forest::new((0..27).map(|index| random_tree(index % 9, 5, &mut rng)).collect());
        for _ in 0..50 {
            let row: [f32; 5] = from_fn(|_| if rng.f32() < 0.1 { f32::NAN } else { rng.f32() });
            let alone: f64 = forest.trees.iter().map(|tree| expected(tree, 0, &row, 0b11111)).sum();
            assert!((f64::from(forest.predict(&[&row])[0]) - alone / 27.0).abs() < 1e-6);
        }
    }

    #[test]
    fn stays_exact_on_the_deepest_tree_allowed() {
        let mut rng = Rng::with_seed(8);
        let split = |i: u16| Node { value: 0.8, left_share: 0.7, feature: i, right: 2 * MAX_DEPTH as u16 - i };
        let mut nodes: Vec<Node> = (0..MAX_DEPTH as u16).map(split).collect();
        nodes.extend((0..=MAX_DEPTH).map(|_| Node::leaf(rng.f32())));
        let forest = Forest::new(vec![Tree(nodes)]);
        assert!(forest.is_well_formed(MAX_DEPTH));
        assert_is_shapley(&forest, &from_fn::<f32, MAX_DEPTH, _>(|_| rng.f32()));
    }
}
