//! A scorecard as JSON or as text.

use serde_json::{Map, Value, json};

use super::output;
use crate::{
    text::rounded,
    training::scorecard::{ClassScore, Details, Figure, Figures, GroupScore, LabelCalls, Scorecard},
};

/// The decimals of a figure in the JSON.
pub const DECIMALS: i32 = 4;
/// In a table, for a value that there is not.
const NO_VALUE: &str = "-";

/// A named row of a table. The JSON has it as an object.
struct Row {
    name: String,
    cells: Vec<(String, Cell)>,
}

/// A value in a [`Row`].
#[derive(Clone, Copy)]
enum Cell {
    Count(usize),
    Figure(f64),
    Empty,
}

impl Cell {
    fn as_json(self) -> Value {
        match self {
            Self::Count(count) => json!(count),
            Self::Figure(value) => json!(rounded(value, DECIMALS)),
            Self::Empty => Value::Null,
        }
    }

    /// A figure is rounded from the JSON's, so that the two agree.
    fn as_text(self) -> String {
        match self {
            Self::Count(count) => count.to_string(),
            Self::Figure(value) if value.is_finite() => format!("{:.3}", rounded(value, DECIMALS)),
            Self::Figure(_) | Self::Empty => NO_VALUE.into(),
        }
    }
}

fn figure_cells(recordings: usize, figures: &Figures) -> Vec<(String, Cell)> {
    let mut cells = vec![("recordings".into(), Cell::Count(recordings))];
    cells.extend(figures.iter().map(|&(figure, value)| (figure.to_string(), Cell::Figure(value))));
    cells
}

fn label_row(calls: &LabelCalls) -> Row {
    let cells = calls.counts.iter().map(|(called, count)| (called.clone(), Cell::Count(*count))).collect();
    Row { name: calls.label.clone(), cells }
}

fn class_row(class: &ClassScore) -> Row {
    let cells = vec![
        ("recordings".into(), Cell::Count(class.recordings)),
        ("precision".into(), Cell::Figure(class.precision)),
        ("recall".into(), Cell::Figure(class.recall)),
        ("auc".into(), class.auc.map_or(Cell::Empty, Cell::Figure)),
        ("calibration_error".into(), Cell::Figure(class.calibration_error)),
    ];
    Row { name: class.name.clone(), cells }
}

fn group_row(group: &GroupScore) -> Row {
    Row { name: group.name.clone(), cells: figure_cells(group.recordings, &group.figures) }
}

pub fn as_json(card: &Scorecard) -> Map<String, Value> {
    let mut fields = cells_as_json(figure_cells(card.recordings, &card.figures));
    if let Some(details) = &card.details {
        let mut intervals = Map::new();
        for ((figure, _), ends) in card.figures.iter().zip(&details.intervals) {
            intervals.insert(figure.to_string(), json!(ends.map(|end| rounded(end, DECIMALS))));
        }
        fields.insert("without_result".into(), details.without_result.into());
        if card.value(Figure::LabelAccuracy).is_some() {
            fields.insert("label_accuracy_recordings".into(), details.with_specific_label.into());
        }
        fields.insert("intervals".into(), intervals.into());
    }
    fields.insert("confusion".into(), rows_as_json(card.confusion.iter().map(label_row)));
    if let Some(details) = &card.details {
        fields.insert("classes".into(), rows_as_json(details.classes.iter().map(class_row)));
        fields.insert("groups".into(), rows_as_json(details.groups.iter().map(group_row)));
    }
    fields
}

fn cells_as_json(cells: Vec<(String, Cell)>) -> Map<String, Value> {
    cells.into_iter().map(|(name, cell)| (name, cell.as_json())).collect()
}

fn rows_as_json(rows: impl Iterator<Item = Row>) -> Value {
    Value::Object(rows.map(|row| (row.name, cells_as_json(row.cells).into())).collect())
}

/// A model's scorecard on one data set.
pub fn as_text(dataset: &str, card: &Scorecard) -> String {
    let mut text = format!("\n{dataset}: {} recordings\n", card.recordings);
    if let Some(details) = &card.details {
        text += &intervals_table(&card.figures, details);
        if card.value(Figure::LabelAccuracy).is_some() && details.with_specific_label < card.recordings {
            text += &format!(
                "\n{} covers only {} of the {} recordings: it leaves out those labelled abnormal, or with no class of finding.\n",
                Figure::LabelAccuracy,
                details.with_specific_label,
                card.recordings
            );
        }
        text += &confusion_table("label \\ finding", card);
        text += &grid("class", details.classes.iter().map(class_row).collect());
        text += &grid("group", details.groups.iter().map(group_row).collect());
    }
    text
}

/// After an empty line.
pub fn confusion_table(corner: &str, card: &Scorecard) -> String {
    grid(corner, card.confusion.iter().map(label_row).collect())
}

fn intervals_table(figures: &Figures, details: &Details) -> String {
    let mut table = vec![vec!["figure".into(), "value".into(), "95 % interval".into()]];
    for (&(figure, value), ends) in figures.iter().zip(&details.intervals) {
        let [low, high] = ends.map(|end| Cell::Figure(end.into()).as_text());
        table.push(vec![figure.to_string(), Cell::Figure(value).as_text(), format!("{low} to {high}")]);
    }
    format!("\n{}", output::table(&table))
}

/// An empty line, then a table with the columns in the order in which they first occur. Nothing if there are no rows.
fn grid(corner: &str, rows: Vec<Row>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let mut columns: Vec<String> = Vec::new();
    for (column, _) in rows.iter().flat_map(|row| &row.cells) {
        if !columns.contains(column) {
            columns.push(column.clone());
        }
    }
    let mut table = vec![[vec![corner.to_owned()], columns.clone()].concat()];
    for row in rows {
        let mut line = vec![row.name];
        for column in &columns {
            let cell = row.cells.iter().find(|(name, _)| name == column).map_or(Cell::Empty, |&(_, cell)| cell);
            line.push(cell.as_text());
        }
        table.push(line);
    }
    format!("\n{}", output::table(&table))
}
