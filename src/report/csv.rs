//! Findings and measurements as `analyze --csv` prints them. Scripts depend on these names.

use std::path::Path;

use crate::{
    heart::{
        Class,
        ecg::timing::Timing,
        explain::Explainer,
        model::Model,
        refusal::Refusal,
        review::{
            Review,
            measurements::{Measurements, STATISTICS},
            murmur::Description,
        },
        verdict::{Certainty, Verdict},
    },
    json::Subject,
    text::{self, guard},
};

const ECG_COLUMNS: [&str; 6] =
    ["ecg_channel", "r_peaks", "r_to_s1_ms_mean", "r_to_s1_ms_sd", "r_to_s2_ms_mean", "r_to_s2_ms_sd"];

fn columns(model: &Model) -> Vec<String> {
    let mut columns: Vec<String> = Vec::new();
    columns.extend(["file", "duration_s", "channel", "model", "finding", "screening"].map(String::from));
    columns.extend(Class::ALL.map(|class| format!("p_{}", class.id())));
    columns.extend(["heart_rate_bpm", "beats", "premature_beats"].map(String::from));
    for (id, ..) in STATISTICS {
        columns.extend([format!("{id}_mean"), format!("{id}_sd")]);
    }
    columns.extend(["sdnn_ms", "rmssd_ms", "variability_is_rough", "signal_to_noise_db", "quality"].map(String::from));
    let of_murmur =
        ["phase", "timing", "shape", "pitch", "pitch_hz", "treble_db", "slope_db", "arch_db", "vs_s1_db", "vs_s2_db"];
    columns.extend(of_murmur.map(|name| format!("murmur_{name}")));
    columns.extend(["explanation", "warnings", "error"].map(String::from));
    columns
        .extend(["findings", "clear_findings", "possible_findings", "split_s2_gap_ms", "not_judged"].map(String::from));
    columns.extend(["murmur_start_percent", "murmur_end_percent", "murmur_level_db"].map(String::from));
    columns.extend(added_classes(model).map(|name| format!("p_{name}")));
    columns.extend(ECG_COLUMNS.map(String::from));
    columns
}

/// The model's own classes, but for those that have a class's column already.
fn added_classes(model: &Model) -> impl Iterator<Item = &str> {
    let names = model.own_classes.iter().map(|own_class| own_class.name.as_str());
    names.filter(|name| !Class::ALL.map(Class::id).contains(name))
}

pub fn header(model: &Model) -> String {
    text::csv_line(columns(model))
}

pub fn row(subject: &Subject, review: &Review, explain: bool) -> String {
    let Subject { path, channel, analysis, model, .. } = *subject;
    let verdict = &analysis.verdict;
    let explanation = if explain { Explainer::new(analysis, model).verdict(None) } else { None };
    let summary = explanation.map(|explanation| explanation.summary()).unwrap_or_default();
    let error = String::new();

    let mut cells = vec![
        guard(&path.to_string_lossy()),
        format!("{:.3}", analysis.duration_s),
        (channel + 1).to_string(),
        guard(&model.name),
        guard(verdict.id()),
        verdict.class().screening().into(),
    ];
    cells.extend(Class::ALL.map(|class| probability_cell(verdict, class.id())));
    cells.push(number(analysis.rate_to_report(), 1));
    cells.extend(measurement_cells(&review.measurements));
    cells.extend(murmur_cells(&review.murmurs));
    cells.extend([summary, analysis.warnings.join(" "), error]);
    cells.extend(list_cells(verdict));
    cells.extend(murmur_extent_and_level_cells(review.murmurs.first()));
    cells.extend(added_classes(model).map(|name| probability_cell(verdict, name)));
    cells.extend(ecg_cells(subject).unwrap_or_default());
    debug_assert_eq!(cells.len(), columns(model).len());
    text::csv_line(cells)
}

/// Empty if there is no value.
fn number(value: Option<f32>, decimals: i32) -> String {
    value.map(|value| text::rounded(value, decimals).to_string()).unwrap_or_default()
}

fn probability_cell(verdict: &Verdict, id: &str) -> String {
    let entry = verdict.probabilities_by_id().into_iter().find(|&(other, _)| other == id);
    number(entry.map(|(_, probability)| probability), 4)
}

fn measurement_cells(measurements: &Measurements) -> Vec<String> {
    let premature = measurements.intervals.iter().filter(|interval| interval.is_premature).count();
    let mut cells = vec![measurements.beats.to_string(), premature.to_string()];
    for statistic in &measurements.statistics {
        cells.push(number(statistic.value.map(|[mean, _]| mean), 3));
        cells.push(number(statistic.value.map(|[_, deviation]| deviation), 3));
    }
    let variability = measurements.variability;
    cells.extend([
        number(variability.map(|variability| variability.sdnn_ms), 1),
        number(variability.map(|variability| variability.rmssd_ms), 1),
        variability.map(|variability| variability.is_rough.to_string()).unwrap_or_default(),
        number(measurements.signal_to_noise_db, 1),
        measurements.quality(),
    ]);
    cells
}

fn ecg_cells(subject: &Subject) -> Option<[String; ECG_COLUMNS.len()]> {
    let ecg = subject.ecg?;
    let r_peaks_s = ecg.r_peaks_s()?;
    let timing = Timing::of(subject.analysis, r_peaks_s);
    Some([
        (ecg.index + 1).to_string(),
        r_peaks_s.len().to_string(),
        number(timing.to_s1.value.map(|[mean, _]| mean), 1),
        number(timing.to_s1.value.map(|[_, deviation]| deviation), 1),
        number(timing.to_s2.value.map(|[mean, _]| mean), 1),
        number(timing.to_s2.value.map(|[_, deviation]| deviation), 1),
    ])
}

/// Of two murmurs, the first is described.
fn murmur_cells(murmurs: &[Description]) -> [String; 10] {
    let Some(murmur) = murmurs.first() else { return Default::default() };
    let phase = if murmurs.len() > 1 { "both" } else { murmur.phase.name() };
    let figure = |value: f32| number(Some(value), 2);
    [
        phase.into(),
        murmur.timing().unwrap_or_default().into(),
        murmur.shape().unwrap_or_default().into(),
        murmur.pitch().unwrap_or_default().into(),
        figure(murmur.pitch_hz),
        figure(murmur.treble_db),
        figure(murmur.slope_db()),
        figure(murmur.arch_db()),
        figure(murmur.against_s1_db),
        figure(murmur.against_s2_db),
    ]
}

fn murmur_extent_and_level_cells(murmur: Option<&Description>) -> [String; 3] {
    let Some(murmur) = murmur else { return Default::default() };
    let [start, end] = murmur.extent.map(|fraction| number(Some(100.0 * fraction as f32), 0));
    [start, end, number(Some(murmur.level_db), 2)]
}

/// Lists are ids with a space between them, as in a manifest. An own class is the whole of its list.
fn list_cells(verdict: &Verdict) -> [String; 5] {
    let ids = |certainties: &[Certainty]| {
        if let Some(own_class) =
            verdict.alarming_class().filter(|own_class| certainties.contains(&own_class.certainty()))
        {
            return guard(&own_class.name);
        }
        let chosen = verdict.heard().iter().filter(|heard| certainties.contains(&heard.certainty));
        chosen.map(|heard| heard.finding.id()).collect::<Vec<_>>().join(" ")
    };
    let gap_ms = verdict.heard().iter().find_map(|heard| heard.gap_ms);
    [
        ids(&[Certainty::Clear, Certainty::Possible]),
        ids(&[Certainty::Clear]),
        ids(&[Certainty::Possible]),
        gap_ms.map(|gap_ms| format!("{gap_ms:.0}")).unwrap_or_default(),
        verdict.refusal().map_or("", Refusal::id).into(),
    ]
}

pub fn error_row(path: &Path, cause: &str, model: &Model) -> String {
    let cell = |column: String| match column.as_str() {
        "file" => guard(&path.to_string_lossy()),
        "error" => guard(cause),
        _ => String::new(),
    };
    text::csv_line(columns(model).into_iter().map(cell))
}
