//! The five published systems, each as a setup with the runs that its study sets beside it.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::{
    Balancing, Classifier, Components, Cutting, FeatureSet, Filter, FrontEnd, Segmenter, Setup, Task,
    split::{Protocol, Unit},
};
use crate::training::scorecard::{Figure, Overall};

/// A published system.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Recipe {
    /// 11 classic features; an SVM or boosting in two stages
    CascadeSvm,
    /// Audio features and demographics; ten classifiers side by side
    MurmurBench,
    /// 1 s clips; deep networks vote with a forest
    SoftVote,
    /// 24 features of timing, from an LR-HSMM segmenter
    Timing,
    /// Mel images; image baselines, a dense network and CNNs
    MelCnn,
}

/// What a study reports.
pub struct Headline {
    pub figure: Figure,
    pub value: f64,
    pub data: &'static str,
}

impl Recipe {
    /// What it does, in a few lines.
    pub fn summary(self) -> &'static str {
        match self {
            Self::CascadeSvm => {
                "Brings the sound to 1 kHz and 25-400 Hz, and measures 11 features on overlapping 3 s segments. \
                 A first SVM picks out the artifacts, and a second tells normal from murmur. Both are tuned in the folds. \
                 The whole study also tries gradient boosting."
            }
            Self::MurmurBench => {
                "Filters to 20-600 Hz and describes each whole recording as music is described, adding the patient's \
                 age, sex and size where known. The common class is thinned, and PCA keeps 95 % of the variance. \
                 The whole study sets ten classifiers side by side. Their vote leads here, because picking the best \
                 on the test data, as the study did, flatters it."
            }
            Self::SoftVote => {
                "Cuts 1 s clips, measures MFCC, chroma and spectral shape, and drops the features that correlate with \
                 many others. A deep network votes with a forest, and Shapley values show which moments decided. \
                 The whole study also groups the classes into three."
            }
            Self::Timing => {
                "Finds the beats with logistic regression and a hidden semi-Markov model (LR-HSMM), and measures 24 \
                 durations and ratios over each recording. The whole study sets an SVM beside logistic regression, \
                 k-means and a network, and that segmenter beside Auscult's."
            }
            Self::MelCnn => {
                "Turns the sound into mel images, on which a dense network and two small CNNs vote. A map shows what \
                 they looked at. The whole study adds four baselines from computer vision. \
                 Its pretrained ResNet is left out, because Auscult has no such weights."
            }
        }
    }

    pub fn credit(self) -> &'static str {
        match self {
            Self::CascadeSvm => {
                "After a report on telling healthy hearts, murmurs and artifacts apart, which names no author."
            }
            Self::MurmurBench => "After T. L. Horstmann, Mobile Health (L349) assessment 1, University of Cambridge.",
            Self::SoftVote => {
                "After D. Ligari and A. Alberti, \"Heart Disease Recognition from heart beat audio signals\", \
                 University of Pavia, 2024."
            }
            Self::Timing => {
                "After A. Yakovlev and V. Lee, \"Application of Machine Learning Techniques for Heart Sound Recording \
                 Classification\", whose segmenter is Springer, Tarassenko and Clifford's (2016)."
            }
            Self::MelCnn => "After the project report \"Heart Sound Classification\", which names no author.",
        }
    }

    pub fn headline(self) -> Headline {
        let (figure, value, data) = match self {
            Self::CascadeSvm => (Figure::Overall(Overall::MacroF1), 0.82, "PASCAL set a"),
            Self::MurmurBench => (Figure::Overall(Overall::Macc), 0.73, "CirCor"),
            Self::SoftVote => (Figure::Overall(Overall::MacroF1), 0.82, "PASCAL"),
            Self::Timing => (Figure::Overall(Overall::Accuracy), 0.885, "PhysioNet 2016"),
            Self::MelCnn => (Figure::F2, 0.82, "what seems to be PhysioNet 2016"),
        };
        Headline { figure, value, data }
    }

    /// How the study splits its data and scores.
    pub fn protocol(self) -> Protocol {
        let by_recording = Protocol { split: Unit::Recording, scored: Unit::Recording, folds: 5, is_balanced: false };
        match self {
            Self::CascadeSvm => Protocol { scored: Unit::Segment, ..by_recording },
            Self::MurmurBench => Protocol { folds: 4, ..by_recording },
            Self::SoftVote => Protocol { split: Unit::Segment, scored: Unit::Segment, ..by_recording },
            Self::Timing => Protocol { is_balanced: true, ..by_recording },
            Self::MelCnn => by_recording,
        }
    }

    /// The system whose figure is the headline.
    pub fn setup(self) -> Setup {
        let plain = Setup { recipe: Some(self), ..Setup::default() };
        match self {
            Self::CascadeSvm => Setup {
                task: Task::NoExtras,
                front_end: FrontEnd { rate_hz: 1000, filter: Some(Filter::USUAL), standardises: true },
                cutting: Cutting::Overlapping,
                sets: vec![FeatureSet::Classic],
                classifiers: vec![Classifier::Svm],
                two_stages: true,
                search: true,
                ..plain
            },
            Self::MurmurBench => Setup {
                front_end: FrontEnd { filter: Some(Filter { order: 6, band_hz: [20.0, 600.0] }), ..FrontEnd::PLAIN },
                cutting: Cutting::Whole,
                sets: vec![FeatureSet::Audio, FeatureSet::Cepstrum, FeatureSet::Demographics],
                balancing: Balancing::Down,
                components: Some(Components::Percent(95)),
                classifiers: {
                    use Classifier::*;
                    vec![Forest, Tree, Svm, Bayes, Knn, Adaboost, LinearSvm, Qda, GaussianProcess, Mlp]
                },
                ..plain
            },
            Self::SoftVote => Setup {
                segment_s: 1.0,
                sets: vec![FeatureSet::Audio, FeatureSet::Cepstrum],
                redundancy: Some(0.6),
                least_partners: Some(30),
                balancing: Balancing::None,
                classifiers: vec![Classifier::Forest, Classifier::MlpDeep],
                examples: true,
                ..plain
            },
            Self::Timing => Setup {
                cutting: Cutting::Whole,
                segmenter: Segmenter::Hsmm,
                sets: vec![FeatureSet::Timing],
                classifiers: vec![Classifier::Svm],
                search: true,
                examples: true,
                ..plain
            },
            Self::MelCnn => Setup {
                segment_s: 4.0,
                sets: vec![FeatureSet::MelImage],
                // The study's class weights come to this on its data, of which a fifth are cases.
                balancing: Balancing::Cases,
                scaling: false,
                classifiers: vec![Classifier::Mlp, Classifier::Cnn, Classifier::CnnDeep],
                examples: true,
                ..plain
            },
        }
    }

    /// What the study sets beside `setup`. Whatever was changed in that is changed in these too.
    pub fn rivals(self, setup: &Setup) -> Vec<Setup> {
        use Classifier::*;
        let setup = Setup { examples: false, ..setup.clone() };
        let with = |classifier: Classifier| Setup { classifiers: vec![classifier], ..setup.clone() };
        let baseline = |set: FeatureSet, classifier: Classifier| Setup {
            sets: vec![set],
            scaling: true,
            balancing: Balancing::Weights,
            ..with(classifier)
        };
        match self {
            Self::CascadeSvm => [Svm, Boosting].map(with).into(),
            // The study's best.
            Self::MurmurBench => vec![Setup { components: None, ..with(Adaboost) }],
            Self::SoftVote => {
                vec![Setup { task: Task::Grouped, classifiers: vec![Forest, MlpDeep, MlpWavy], ..setup.clone() }]
            }
            Self::Timing => {
                let mut setups = Vec::from([Svm, Logistic, Kmeans, Mlp].map(with));
                setups.extend([Segmenter::Hsmm, Segmenter::Ours].map(|segmenter| Setup { segmenter, ..setup.clone() }));
                setups
            }
            Self::MelCnn => vec![
                baseline(FeatureSet::UpperLevel, Threshold),
                baseline(FeatureSet::Edges, Threshold),
                baseline(FeatureSet::Hog, Forest),
                baseline(FeatureSet::Lbp, Knn),
            ],
        }
    }
}
