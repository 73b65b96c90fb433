//! Label Studio's exports of audio tasks: JSON, in which a task holds annotations that hold results, and JSON-MIN,
//! which has one flat object for each annotation.

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::{Collector, Origin, imported_interval, source::LabelSource};
use crate::{files, heart::Class, text};

/// The fields of JSON-MIN that nobody labelled.
const BOOKKEEPING: [&str; 6] = ["id", "annotator", "annotation_id", "created_at", "updated_at", "lead_time"];
/// The fields of a result that hold what was chosen or typed.
const ANSWERS: [&str; 3] = ["labels", "choices", "text"];

/// A recording, with what was said of it.
struct Task<'a> {
    recording: &'a str,
    /// Each holds the values of one person's results.
    annotations: Vec<Vec<&'a Value>>,
    /// The same, from models.
    predictions: Vec<Vec<&'a Value>>,
    /// The names of the fields of JSON-MIN that are not read.
    other_fields: Vec<&'a str>,
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn values_of(annotation: &Value) -> Vec<&Value> {
    list(&annotation["result"]).iter().map(|result| result.get("value").unwrap_or(result)).collect()
}

/// The field that holds the sound has whatever name the project gave it.
fn recording_in(data: &Value) -> Option<&str> {
    let is_audio = |name: &&str| files::AUDIO_EXTENSIONS.contains(&&*files::extension_of(name.as_ref()));
    let mut names = data.as_object()?.values().filter_map(Value::as_str).map(path_in);
    names.find(is_audio).or(data["audio"].as_str().map(path_in))
}

/// A local file's path follows `?d=`. Any other query is not part of the name.
fn path_in(url: &str) -> &str {
    match url.split_once("?d=") {
        Some((_, path)) => path,
        None => url.split('?').next().unwrap_or(url),
    }
}

impl<'a> Task<'a> {
    fn of(item: &'a Value) -> Option<Self> {
        if item["data"].is_object() {
            Self::of_full(item)
        } else if item["task"].is_object() {
            // Cloud storage keeps each annotation in a file of its own, with its task inside.
            Some(Self { annotations: vec![values_of(item)], ..Self::of_full(&item["task"])? })
        } else {
            Self::of_minimal(item)
        }
    }

    fn of_full(task: &'a Value) -> Option<Self> {
        let mut annotations: Vec<&Value> =
            list(&task["annotations"]).iter().chain(list(&task["completions"])).collect();
        annotations.retain(|annotation| annotation["was_cancelled"] != true);
        annotations.sort_by_key(|annotation| (annotation["ground_truth"] == true, annotation["id"].as_u64()));
        Some(Self {
            recording: recording_in(&task["data"])?,
            annotations: annotations.into_iter().map(values_of).collect(),
            predictions: list(&task["predictions"]).iter().map(values_of).collect(),
            other_fields: Vec::new(),
        })
    }

    fn of_minimal(task: &'a Value) -> Option<Self> {
        let recording = recording_in(task)?;
        let mut values = Vec::new();
        let mut other_fields = Vec::new();
        for (name, field) in task.as_object()? {
            if list(field).iter().any(|value| value.get("start").is_some()) {
                values.extend(list(field));
            } else if !BOOKKEEPING.contains(&name.as_str()) && field.as_str().map(path_in) != Some(recording) {
                other_fields.push(name.as_str());
            }
        }
        // Many other files name a recording.
        if values.is_empty() && task.get("id").is_none() {
            return None;
        }
        Some(Self { recording, annotations: vec![values], predictions: Vec::new(), other_fields })
    }
}

pub fn read(json: &Value, source: &LabelSource) -> Result<Collector> {
    let items = if json.is_array() { list(json) } else { std::slice::from_ref(json) };
    let mut tasks: Vec<Task> = items.iter().filter_map(Task::of).collect();
    ensure!(!tasks.is_empty(), "it is JSON, but neither Auscult's labels nor Label Studio's export of audio tasks");
    let mut collector = Collector::default();
    if tasks.len() < items.len() {
        collector
            .notes
            .push(format!("Left out {} without a recording.", text::count(items.len() - tasks.len(), "task")));
    }
    let chosen = source.choose(tasks.iter().map(|task| task.recording))?;
    tasks.retain(|task| task.recording == chosen);

    let mut annotations: Vec<_> = tasks.iter().flat_map(|task| &task.annotations).collect();
    annotations.retain(|values| !values.is_empty());
    if annotations.len() > 1 {
        let count = annotations.len();
        collector
            .notes
            .push(format!("Of {count} annotations of {chosen}, only the ground truth or the last was read."));
    }
    let prediction = tasks.iter().flat_map(|task| &task.predictions).rfind(|values| !values.is_empty());
    if annotations.is_empty() && prediction.is_some() {
        collector.notes.push(format!("Nobody has annotated {chosen}, so a model's prediction was read."));
    }
    if let Some(values) = annotations.pop().or(prediction) {
        collect(values, &mut collector)?;
    }
    let other_fields = text::distinct(tasks.iter().flat_map(|task| &task.other_fields).map(|&name| name.into()));
    if !other_fields.is_empty() {
        collector.notes.push(format!("These fields hold no times, and were left out: {}.", other_fields.join(", ")));
    }
    Ok(collector)
}

fn collect(values: &[&Value], collector: &mut Collector) -> Result<()> {
    let mut unread = 0;
    for (number, value) in (1..).zip(values) {
        let answers: Vec<&str> = ANSWERS.iter().flat_map(|name| list(&value[name])).filter_map(Value::as_str).collect();
        // A time series counts in the unit of its own table.
        let is_timed = value.get("start").is_some() && value.get("timeserieslabels").is_none();
        if is_timed {
            let seconds = |name: &str| {
                value[name]
                    .as_f64()
                    .or(value[name].as_str().and_then(text::number))
                    .with_context(|| format!("result {number} has no {name} time"))
            };
            let time =
                imported_interval(seconds("start")?, seconds("end")?).with_context(|| format!("result {number}"))?;
            for label in if answers.is_empty() { vec![""] } else { answers } {
                collector.add(time, label, Origin::Imported);
            }
        } else if answers.is_empty() {
            unread += 1;
        } else {
            describe_recording(&answers, collector);
        }
    }
    if unread > 0 {
        collector.notes.push(format!("Left out {} of a kind that Auscult cannot hold.", text::count(unread, "result")));
    }
    Ok(())
}

/// An answer about the whole recording is its label if it names a class, and otherwise part of its note.
fn describe_recording(answers: &[&str], collector: &mut Collector) {
    let details = &mut collector.details;
    for &answer in answers {
        match Class::parse(answer) {
            Some(class) if details.label.is_none() => details.label = Some(class),
            _ => details.note = text::joined([&details.note, answer], "; "),
        }
    }
}
