//! A decision tree for several classes, and AdaBoost over such trees.
//!
//! With more than two classes linfa-trees adds up and breaks ties in hash order, so its trees differ from run to run.

use ndarray::{Array1, Array2, ArrayView1};

use super::Training;

/// A split must improve on the best so far by more than rounding.
const LEAST_GAIN: f64 = 1e-12;

/// A tree grown by Gini impurity. Of equally good splits it takes the first.
pub enum Tree {
    /// Each class's share of the weight that ends here.
    Leaf(Array1<f64>),
    Split {
        at: Cut,
        below: Box<Tree>,
        above: Box<Tree>,
    },
}

/// A limit on one feature.
#[derive(Clone, Copy)]
pub struct Cut {
    feature: usize,
    threshold: f64,
}

/// The training rows in the order of each feature, which every node and round shares.
struct Sorted<'a> {
    data: &'a Training,
    by_feature: Vec<Vec<usize>>,
}

/// The weight that is classed rightly by chance. The larger it is over both sides, the lower their Gini impurity.
fn purity(class_weights: impl Iterator<Item = f64> + Clone) -> f64 {
    let total: f64 = class_weights.clone().sum();
    if total > 0.0 { class_weights.map(|weight| weight * weight).sum::<f64>() / total } else { 0.0 }
}

impl<'a> Sorted<'a> {
    fn new(data: &'a Training) -> Self {
        let order = |values: ArrayView1<f64>| {
            let mut rows: Vec<usize> = (0..values.len()).collect();
            rows.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
            rows
        };
        Self { data, by_feature: data.records.columns().into_iter().map(order).collect() }
    }

    /// Rows of weight 0 belong to other nodes.
    fn grow(&self, weights: &[f64], depth: usize) -> Tree {
        let mut totals = Array1::zeros(self.data.weights.len());
        for (&label, weight) in self.data.labels.iter().zip(weights) {
            totals[label] += weight;
        }
        let best = if depth > 0 { self.best_cut(weights, &totals) } else { None };
        let Some(at) = best else { return Tree::Leaf(&totals / totals.sum()) };
        let side = |is_below: bool| {
            let values = self.data.records.column(at.feature);
            let kept = |(&weight, &value): (&f64, &f64)| if (value <= at.threshold) == is_below { weight } else { 0.0 };
            let weights: Vec<f64> = weights.iter().zip(values).map(kept).collect();
            Box::new(self.grow(&weights, depth - 1))
        };
        Tree::Split { at, below: side(true), above: side(false) }
    }

    fn best_cut(&self, weights: &[f64], totals: &Array1<f64>) -> Option<Cut> {
        let mut best = None;
        let mut best_purity = purity(totals.iter().copied());
        for (feature, order) in self.by_feature.iter().enumerate() {
            let mut below = vec![0.0; totals.len()];
            let mut previous = f64::INFINITY;
            for &row in order.iter().filter(|&&row| weights[row] > 0.0) {
                let value = self.data.records[(row, feature)];
                if value > previous {
                    let above = totals.iter().zip(&below).map(|(total, below)| total - below);
                    let both = purity(below.iter().copied()) + purity(above);
                    if both > best_purity * (1.0 + LEAST_GAIN) {
                        best_purity = both;
                        best = Some(Cut { feature, threshold: previous.midpoint(value) });
                    }
                }
                below[self.data.labels[row]] += weights[row];
                previous = value;
            }
        }
        best
    }
}

impl Tree {
    pub fn fit(data: &Training, depth: usize) -> Self {
        let weights: Vec<f64> = data.labels.iter().map(|&label| data.weights[label]).collect();
        Sorted::new(data).grow(&weights, depth)
    }

    pub fn probabilities(&self, record: ArrayView1<f64>) -> &Array1<f64> {
        match self {
            Self::Leaf(shares) => shares,
            Self::Split { at, below, .. } if record[at.feature] <= at.threshold => below.probabilities(record),
            Self::Split { above, .. } => above.probabilities(record),
        }
    }

    /// The first of the likeliest.
    fn class_of(&self, record: ArrayView1<f64>) -> usize {
        let shares = self.probabilities(record);
        (0..shares.len()).min_by(|&a, &b| shares[b].total_cmp(&shares[a])).unwrap_or(0)
    }
}

/// AdaBoost in its form for several classes, SAMME (Zhu, Zou, Rosset and Hastie 2009).
pub struct Boosted {
    /// Each with the weight of its vote.
    trees: Vec<(Tree, f64)>,
    classes: usize,
}

impl Boosted {
    pub fn fit(data: &Training, depth: usize, rounds: usize) -> Self {
        /// A tree with no errors would get an infinite vote.
        const LEAST_ERROR: f64 = 1e-10;
        let sorted = Sorted::new(data);
        let classes = data.weights.len();
        let mut weights: Vec<f64> = data.labels.iter().map(|&label| data.weights[label]).collect();
        let mut trees = Vec::new();
        for _ in 0..rounds {
            let tree = sorted.grow(&weights, depth);
            let is_wrong = |row: &usize| tree.class_of(data.records.row(*row)) != data.labels[*row];
            let wrong: Vec<usize> = (0..weights.len()).filter(is_wrong).collect();
            let total: f64 = weights.iter().sum();
            let error = (wrong.iter().map(|&row| weights[row]).sum::<f64>() / total).max(LEAST_ERROR);
            let odds = (1.0 - error) / error * (classes - 1) as f64;
            // No better than guessing.
            if odds <= 1.0 {
                break;
            }
            trees.push((tree, odds.ln()));
            if wrong.is_empty() {
                break;
            }
            for row in wrong {
                weights[row] *= odds;
            }
        }
        Self { trees, classes }
    }

    /// For each row and class, the summed weight of the trees that vote for it.
    pub fn votes(&self, records: &Array2<f64>) -> Array2<f64> {
        let mut votes = Array2::zeros((records.nrows(), self.classes));
        for (row, record) in records.rows().into_iter().enumerate() {
            for (tree, weight) in &self.trees {
                votes[(row, tree.class_of(record))] += weight;
            }
        }
        votes
    }
}

#[cfg(test)]
mod tests {
    use super::{
        super::test_data::{assert_within, three_classes},
        *,
    };

    #[test]
    fn a_tree_agrees_with_scikit_learn() {
        let data = three_classes();
        let tree = Tree::fit(&data, 3);
        let of_first_class: Vec<f64> = (0..6).map(|row| tree.probabilities(data.records.row(row))[0]).collect();
        // `DecisionTreeClassifier(max_depth=3)`, with the same sample weights.
        assert_within(1e-5, &of_first_class, &[0.78475, 0.18471, 0.00000, 0.78475, 0.18471, 0.00000]);
    }

    #[test]
    fn boosting_agrees_with_scikit_learn() {
        let weights: Vec<f64> = Boosted::fit(&three_classes(), 2, 6).trees.iter().map(|(_, weight)| *weight).collect();
        // `estimator_weights_` of an `AdaBoostClassifier` over trees of depth 2.
        assert_within(1e-5, &weights, &[1.66787, 1.21351, 1.44007, 0.92447, 1.09377, 0.69779]);
    }
}
