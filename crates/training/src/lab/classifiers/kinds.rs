//! The kinds of classifier: their names, and the sizes that suit each.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

/// A kind of classifier that can be chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Classifier {
    /// Many random trees vote, for each class
    Forest,
    /// Forests asked in turn, the first of which rejects artifacts
    Cascade,
    /// One decision tree: easy to read, quick to overfit
    Tree,
    /// A weighted sum of the features
    Logistic,
    /// A support vector machine with a curved (RBF) boundary
    Svm,
    /// Treats the features as independent bell curves
    Bayes,
    /// The vote of the most similar training segments
    Knn,
    /// Small trees, each trained on the mistakes of those before
    Adaboost,
    /// Clusters found without labels, then named by their members
    Kmeans,
    /// Small trees, each fitted to what the sum so far gets wrong, as in XGBoost
    Boosting,
    /// A support vector machine with a flat boundary
    LinearSvm,
    /// Quadratic discriminant analysis: a tilted bell curve for each class
    Qda,
    /// A smooth surface of probability through the training segments
    GaussianProcess,
    /// One limit on one feature
    Threshold,
    /// A dense neural network with one hidden layer of 128
    Mlp,
    /// A dense network with layers of 512, 256, 128, 64 and 32
    MlpDeep,
    /// A dense network with layers of 512, 128, 256, 128, 256, 64 and 32
    MlpWavy,
    /// Two convolutions and a dense layer, on the mel image
    Cnn,
    /// Three convolutions, averaged over time, on the mel image
    CnnDeep,
}

/// The parameter of a classifier that a search tries.
pub struct Parameter {
    pub name: &'static str,
    /// The first is the default.
    pub values: &'static [f64],
}

impl Classifier {
    /// Those that a comparison runs: one of each family.
    pub const MAIN: [Self; 11] = {
        use Classifier::*;
        [Forest, Cascade, Tree, Logistic, Svm, Bayes, Knn, Adaboost, Kmeans, Boosting, Mlp]
    };

    pub fn title(self) -> &'static str {
        match self {
            Self::Forest => "Forest",
            Self::Cascade => "Forest cascade",
            Self::Tree => "Single tree",
            Self::Logistic => "Logistic regression",
            Self::Svm => "RBF SVM",
            Self::Bayes => "Naive Bayes",
            Self::Knn => "k nearest neighbours",
            Self::Adaboost => "AdaBoost",
            Self::Kmeans => "k-means",
            Self::Boosting => "Gradient boosting",
            Self::LinearSvm => "Linear SVM",
            Self::Qda => "QDA",
            Self::GaussianProcess => "Gaussian process",
            Self::Threshold => "Threshold",
            Self::Mlp => "Neural network",
            Self::MlpDeep => "Deep network",
            Self::MlpWavy => "Wavy network",
            Self::Cnn => "CNN",
            Self::CnnDeep => "Deep CNN",
        }
    }

    pub fn needs_image(self) -> bool {
        matches!(self, Self::Cnn | Self::CnnDeep)
    }

    pub fn parameter(self) -> Parameter {
        let (name, values): (_, &[f64]) = match self {
            Self::Forest | Self::Cascade => ("rows per leaf", &[4.0, 1.0, 16.0]),
            Self::Tree => ("depth", &[6.0, 3.0, 10.0]),
            Self::Threshold => ("depth", &[1.0]),
            Self::Logistic => ("penalty", &[10.0, 1.0, 100.0]),
            Self::Svm => ("C", &[1.0, 0.3, 8.0]),
            Self::LinearSvm => ("C", &[0.025, 0.003, 0.2]),
            Self::Bayes => ("smoothing", &[1e-9, 0.01, 0.3]),
            Self::Qda => ("shrinkage", &[0.1, 0.01, 0.5]),
            Self::GaussianProcess => ("amplitude", &[4.0, 1.0, 16.0]),
            Self::Knn => ("k", &[15.0, 5.0, 45.0]),
            Self::Adaboost => ("rounds", &[30.0, 10.0, 60.0]),
            Self::Boosting => ("depth", &[3.0, 1.0, 6.0]),
            Self::Kmeans => ("clusters per class", &[1.0, 3.0, 6.0]),
            Self::Mlp => ("epochs", &[20.0, 5.0, 60.0]),
            Self::MlpDeep | Self::MlpWavy => ("epochs", &[40.0, 5.0, 15.0]),
            Self::Cnn | Self::CnnDeep => ("epochs", &[15.0, 5.0, 30.0]),
        };
        Parameter { name, values }
    }

    /// Some classifiers slow down steeply with the number of rows, and learn from a sample of this many.
    pub fn most_rows(self) -> usize {
        match self {
            Self::Forest | Self::Cascade | Self::Bayes | Self::Qda | Self::Boosting | Self::Threshold => 20_000,
            Self::Mlp => 8000,
            Self::Logistic | Self::Kmeans | Self::MlpDeep | Self::MlpWavy | Self::Cnn | Self::CnnDeep => 4000,
            Self::Tree | Self::Knn => 2000,
            Self::Svm | Self::LinearSvm | Self::Adaboost => 1200,
            Self::GaussianProcess => 600,
        }
    }
}
