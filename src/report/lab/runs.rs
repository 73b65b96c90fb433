//! The figures and tables of the Lab's Model page.

pub use super::examples::key as key_to_examples;
use super::{
    Exhibit, Exhibits,
    chart::{Chart, Series, Stroke},
    examples, strings,
    table::{Bars, Captioned, Table},
};
use crate::{
    lab::{
        run::{Learning, Run},
        store::Record,
    },
    report::palette::Palette,
    text::class_name,
    training::{metrics::Confusion, scorecard::Figure},
};

pub const KEY_TO_CURVES: &str = "The loss after each pass over the training data, with a line for each fold of the run's own split. \
                                 Where the loss on unseen data turns up, the network has begun to learn by heart.";

/// The columns of the table of runs, each with what it means. `as_published` is for runs of a recipe.
pub fn headers(as_published: bool) -> Vec<(String, &'static str)> {
    const MEANINGS: [&str; Figure::OF_CLASSES.len()] = [
        "The share called right; a common class inflates it",
        "The mean of each class's recall",
        "The mean of each class's F1",
        "Of telling all other classes from normal. A missed case counts four times a false alarm",
        "Matthews' correlation: 0 is chance and 1 is perfect",
        "The mean area under each class's ROC curve",
    ];
    let mut headers = vec![
        ("Run".into(), "Click to see it below"),
        ("Data".into(), "The folder"),
        ("Features".into(), "The feature sets"),
        ("Classifier".into(), "The classifier"),
        ("Split".into(), "By subject is honest; by segment leaks"),
    ];
    headers.extend(Figure::OF_CLASSES.map(Figure::title).into_iter().zip(MEANINGS));
    if as_published {
        headers.push(("Study's split".into(), "This run's score when it is tested as the recipe's study was"));
    }
    headers.push(("Changes".into(), "Its recipe, and where the other controls differ from that or from the default"));
    headers
}

/// One for each of the [`headers`].
pub fn cells(record: &Record, as_published: bool) -> Vec<String> {
    let run = &record.run;
    let setup = &run.setup;
    let split = if setup.split_by_segment { "segment (leaks!)" } else { "subject" };
    let mut cells =
        vec![record.title(), record.data_name(), setup.features_title(), setup.classifier_title(), split.into()];
    let card = run.scorecard();
    cells.extend(
        Figure::OF_CLASSES.map(|figure| card.value(figure).map_or(String::new(), |value| format!("{value:.3}"))),
    );
    if as_published {
        cells.push(
            run.published_figure().map_or(String::new(), |(figure, value)| format!("{} {value:.3}", figure.title())),
        );
    }
    cells.push(setup.changes_title());
    cells
}

pub fn table(records: &[&Record]) -> Box<dyn Exhibit> {
    let as_published = records.iter().any(|record| record.run.as_published.is_some());
    let mut rows = vec![headers(as_published).into_iter().map(|(name, _)| name).collect::<Vec<_>>()];
    rows.extend(records.iter().map(|record| cells(record, as_published)));
    Box::new(Table { title: "Out-of-fold scores for whole recordings".into(), rows, is_wide: true, ..Table::default() })
}

/// A cell is darker the more of the true class it holds.
pub fn confusion(title: String, classes: &[String], confusion: &Confusion) -> Box<dyn Exhibit> {
    let palette = Palette::LIGHT;
    let names: Vec<String> = classes.iter().map(|class| class_name(class)).collect();
    let mut table =
        Table { title, rows: vec![[strings(["true \\ called"]), names.clone()].concat()], ..Table::default() };
    for (truth, counts) in confusion.0.iter().enumerate() {
        table.rows.push([names[truth].clone()].into_iter().chain(counts.iter().map(usize::to_string)).collect());
        for (called, &count) in counts.iter().enumerate() {
            let share = (count as f64 / confusion.truths(truth).max(1.0)) as f32;
            table.tints.push(([truth + 1, called + 1], palette.confusion_cell(truth == called, share)));
        }
    }
    Box::new(Captioned(table))
}

pub fn roc_curves(run: &Run) -> Box<dyn Exhibit> {
    let palette = Palette::LIGHT;
    let chance = vec![[0.0, 0.0], [100.0, 100.0]];
    let mut series =
        vec![Series { name: "chance".into(), colour: palette.faint, stroke: Stroke::Dashed, points: chance }];
    for (class, name) in run.classes.iter().enumerate() {
        series.push(Series {
            name: format!("{} {:.3}", class_name(name), run.scores.aucs[class]),
            colour: palette.class_among(&run.classes, class),
            stroke: Stroke::Marked(class),
            points: run.roc(class).0.iter().map(|point| point.in_percent()).collect(),
        });
    }
    Box::new(Chart {
        title: "ROC curves, with their AUC".into(),
        axes: ["% false positives".into(), "% found".into()],
        x: [0.0, 100.0],
        y: [0.0, 100.0],
        series,
        ..Chart::default()
    })
}

/// `None` until it has been measured.
pub fn importance(run: &Run) -> Option<Box<dyn Exhibit>> {
    Some(Box::new(Bars {
        title: "Permutation importance, in points of probability".into(),
        header: strings(["feature", "importance"]),
        bars: run.ranked_importance()?.into_iter().map(|(name, loss)| (name, 100.0 * loss)).collect(),
    }))
}

/// One for each network, on a shared scale.
pub fn learning_curves(run: &Run, palette: Palette) -> Exhibits {
    let curves = run.learning.iter().flat_map(|learning| &learning.folds);
    let highest = curves.flat_map(|curve| curve.training.iter().chain(&curve.unseen)).copied().fold(0.1, f32::max);
    let chart = |learning: &Learning| -> Box<dyn Exhibit> { Box::new(learning_curve(learning, highest, palette)) };
    run.learning.iter().map(chart).collect()
}

fn learning_curve(learning: &Learning, highest: f32, palette: Palette) -> Chart {
    let by_epoch = |losses: &[f32]| (1..).zip(losses).map(|(epoch, &loss)| [f64::from(epoch), loss.into()]).collect();
    let mut series = Vec::new();
    let mut notes = Vec::new();
    for (curve, fold) in learning.folds.iter().zip(1..) {
        notes.extend(vec![format!("fold {fold}"); curve.training.len() + curve.unseen.len()]);
        let training = by_epoch(&curve.training);
        series.push(Series {
            name: "training".into(),
            colour: palette.accent,
            stroke: Stroke::Line(1.2),
            points: training,
        });
        let unseen = by_epoch(&curve.unseen);
        series.push(Series { name: "unseen".into(), colour: palette.contrast, stroke: Stroke::Dashed, points: unseen });
    }
    let epochs = learning.folds.iter().map(|curve| curve.training.len()).fold(2, usize::max);
    Chart {
        title: learning.network.title().into(),
        axes: ["epoch".into(), "cross-entropy".into()],
        x: [1.0, epochs as f64],
        y: [0.0, 1.05 * f64::from(highest)],
        series,
        notes,
        ..Chart::default()
    }
}

pub fn examples(run: &Run) -> Exhibits {
    run.examples.iter().flat_map(|example| examples::exhibits(example, &run.classes)).collect()
}
