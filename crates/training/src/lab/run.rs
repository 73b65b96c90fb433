//! All that is kept of a cross-validated setup.

use std::{collections::BTreeMap, path::Path};

use serde::{Deserialize, Serialize};

use super::{
    Classifier, LearningCurve, Segmenter, Setup,
    examples::Example,
    fitted::{Answer, Fitted},
    measured::Measured,
    split::{Protocol, Unit},
    table::Table,
};
use crate::{
    dsp::stats,
    files,
    labels::agreement::Tally,
    text::{self, class_name},
    training::{
        dataset::Item,
        metrics::{Confusion, Roc},
        scorecard::{Figure, Scorecard},
    },
};

/// The out-of-fold result of a recording: the mean over its segments.
#[derive(Clone, Serialize, Deserialize)]
pub struct Call {
    /// JSON cannot hold a path that is not Unicode.
    pub file: String,
    pub duration_s: f64,
    /// The class of its label.
    pub truth: usize,
    /// For each class.
    pub probabilities: Vec<f32>,
}

impl Call {
    pub fn path(&self) -> &Path {
        Path::new(&self.file)
    }

    pub fn called(&self) -> usize {
        stats::argmax(&self.probabilities)
    }

    /// `class` if its probability reaches `threshold`, as on its ROC curve, and else the likeliest of the others.
    /// Without a threshold, the likeliest of all.
    pub fn called_at(&self, class: usize, threshold: Option<f32>) -> usize {
        let Some(threshold) = threshold else { return self.called() };
        if self.probabilities[class] >= threshold {
            return class;
        }
        let mut others = self.probabilities.clone();
        others[class] = f32::NEG_INFINITY;
        stats::argmax(&others)
    }
}

/// What some answers add up to.
#[derive(Clone, Serialize, Deserialize)]
pub struct Scores {
    pub confusion: Confusion,
    /// For each class, the area under its ROC curve against the rest.
    pub aucs: Vec<f64>,
}

impl Scores {
    fn of(answers: &[Answer], classes: usize) -> Self {
        let pairs = answers.iter().map(|answer| (answer.truth, stats::argmax(&answer.probabilities)));
        let scored = || answers.iter().map(|answer| (answer.truth, &answer.probabilities[..]));
        Self {
            confusion: Confusion::new(classes, pairs),
            aucs: (0..classes).map(|class| roc_of(class, scored()).auc()).collect(),
        }
    }

    pub(super) fn as_published(fitted: &Fitted, protocol: Protocol, classes: usize) -> Self {
        match protocol.scored {
            Unit::Recording => Self::of(&fitted.by_recording(), classes),
            Unit::Segment => Self::of(&fitted.by_segment(), classes),
        }
    }
}

/// One network's learning curve in each fold.
#[derive(Clone, Serialize, Deserialize)]
pub struct Learning {
    pub network: Classifier,
    pub folds: Vec<LearningCurve>,
}

/// A setup, cross-validated on a data set.
#[derive(Clone, Serialize, Deserialize)]
pub struct Run {
    pub setup: Setup,
    pub classes: Vec<String>,
    pub scores: Scores,
    /// Under the split of the recipe's study.
    pub as_published: Option<Scores>,
    /// The segmenter's F1 for S1 and S2, where the data have them marked.
    pub sounds_f1: Option<f64>,
    /// Whether the beats came from a segmenter that may have trained on these recordings.
    pub borrows_segmenter: bool,
    /// What in the data makes the figures mean less than they seem to.
    pub cautions: Vec<String>,
    /// What the search chose in each fold.
    pub searched: Option<String>,
    pub learning: Vec<Learning>,
    pub examples: Vec<Example>,
    /// For each feature, once it has been measured.
    pub importance: Option<Vec<f32>>,
    pub calls: Vec<Call>,
}

impl Run {
    /// Without cautions, examples or the study's split.
    pub(super) fn of(setup: Setup, fitted: &Fitted, measured: &Measured, items: &[Item]) -> Self {
        let classes = measured.first().table.classes.clone();
        let answers = fitted.by_recording();
        let sounds: Tally = answers.iter().map(|answer| measured.of_fold(answer.fold).table.sounds[answer.item]).sum();
        let curves = setup.classifiers.iter().zip(fitted.curves());
        let learning =
            curves.filter(|(_, folds)| !folds.is_empty()).map(|(&network, folds)| Learning { network, folds });
        let call = |answer: &Answer| Call {
            file: items[answer.item].entry.path.to_string_lossy().into(),
            duration_s: items[answer.item].recording.info.duration_s(),
            truth: answer.truth,
            probabilities: answer.probabilities.clone(),
        };
        Self {
            scores: Scores::of(&answers, classes.len()),
            as_published: None,
            sounds_f1: setup.segmenter_used().and(sounds.f1()),
            borrows_segmenter: setup.segmenter_used() == Some(Segmenter::Ours) && !measured.is_by_fold(),
            cautions: Vec::new(),
            searched: searched(&setup, fitted),
            learning: learning.collect(),
            examples: Vec::new(),
            importance: None,
            calls: answers.iter().map(call).collect(),
            classes,
            setup,
        }
    }

    /// `class` against the rest.
    pub fn roc(&self, class: usize) -> Roc {
        roc_of(class, self.calls.iter().map(|call| (call.truth, &call.probabilities[..])))
    }

    /// Whether `table` has the recordings that it was made from, in the same classes, wherever they now lie.
    pub fn is_of(&self, table: &Table, items: &[Item]) -> bool {
        let measured: BTreeMap<usize, usize> = table.trainable(items).iter().map(|row| (row.item, row.class)).collect();
        let now = measured.iter().map(|(&item, &class)| (files::name_of(&items[item].entry.path), class));
        table.classes == self.classes && now.eq(self.calls.iter().map(|call| (files::name_of(call.path()), call.truth)))
    }

    /// As [`Call::called_at`] calls them.
    pub fn confusion_at(&self, class: usize, threshold: Option<f32>) -> Confusion {
        Confusion::new(self.classes.len(), self.calls.iter().map(|call| (call.truth, call.called_at(class, threshold))))
    }

    /// How the calls are made, to follow the name of a matrix.
    pub fn rule(&self, class: usize, threshold: Option<f32>) -> String {
        match threshold {
            Some(threshold) => format!("{} from {threshold:.2}", class_name(&self.classes[class])),
            None => "the likeliest".into(),
        }
    }

    pub fn scorecard(&self) -> Scorecard {
        Scorecard::of_classes(&self.classes, &self.scores.confusion, &self.scores.aucs)
    }

    pub fn published_scorecard(&self) -> Option<Scorecard> {
        let scores = self.as_published.as_ref()?;
        Some(Scorecard::of_classes(&self.classes, &scores.confusion, &scores.aucs))
    }

    /// The figure by which the recipe's study is known, as measured under that study's split.
    pub fn published_figure(&self) -> Option<(Figure, f64)> {
        let figure = self.setup.recipe?.headline().figure;
        Some((figure, self.published_scorecard()?.value(figure)?))
    }

    /// The study's figure beside ours, in a sentence.
    pub fn against_the_study(&self) -> Option<String> {
        let recipe = self.setup.recipe?;
        let headline = recipe.headline();
        let (figure, as_published) = self.published_figure()?;
        let own_split = if self.setup.split_by_segment { "by segment" } else { "by subject" };
        let own = Setup { seed: self.setup.seed, examples: self.setup.examples, ..recipe.setup() };
        let difference = if own == self.setup { "" } else { ", which this run differs from," };
        Some(format!(
            "{} here: {:.3} {own_split}, and {as_published:.3} as the study tested ({}). \
             The study's own system{difference} had {} on {}.",
            figure.title(),
            self.scorecard().value(figure)?,
            recipe.protocol().title(),
            headline.value,
            headline.data
        ))
    }

    /// The features' names with their importance, the greatest first.
    pub fn ranked_importance(&self) -> Option<Vec<(String, f32)>> {
        let losses = self.importance.as_ref()?.iter().copied();
        let mut ranked: Vec<(String, f32)> =
            self.setup.columns().into_iter().map(|column| column.name).zip(losses).collect();
        ranked.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        Some(ranked)
    }

    pub fn segmenter_score(&self) -> Option<String> {
        let name = self.setup.segmenter.title();
        Some(format!("{name} segmenter: it finds the marked S1 and S2 with an F1 of {:.3}.", self.sounds_f1?))
    }

    /// Sentences on how the figures came about.
    pub fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::from_iter(self.searched.clone());
        remarks.extend(self.segmenter_score());
        if self.borrows_segmenter {
            remarks.push(
                "The beats come from the bundled segmenter, which has seen CirCor, PhysioNet 2016 and PASCAL.".into(),
            );
        }
        remarks
    }

    /// Why it cannot be saved as a model, if it cannot.
    pub fn obstacle_to_saving(&self) -> Option<String> {
        super::model::obstacle(&self.setup, &self.classes)
    }
}

fn searched(setup: &Setup, fitted: &Fitted) -> Option<String> {
    if !setup.search {
        return None;
    }
    let mut choices = Vec::new();
    for (classifier, by_fold) in setup.classifiers.iter().zip(fitted.parameters()) {
        let values = by_fold.iter().map(|stages| text::joined(stages.iter().map(f64::to_string), " and "));
        choices.push(format!("{} = {}", classifier.parameter().name, text::joined(values, ", ")));
    }
    let choices = choices.join("; ");
    let stages = if choices.contains(" and ") { ", for the first and second stage" } else { "" };
    Some(format!("Chosen inside each training fold{stages}: {choices}."))
}

/// `scored` has each true class with the probabilities given.
fn roc_of<'a>(class: usize, scored: impl Iterator<Item = (usize, &'a [f32])>) -> Roc {
    let mut positives = Vec::new();
    let mut negatives = Vec::new();
    for (truth, probabilities) in scored {
        if truth == class {
            positives.push(probabilities[class]);
        } else {
            negatives.push(probabilities[class]);
        }
    }
    Roc::new(&positives, &negatives)
}
