//! The page for one recording.

use super::{
    GAP, flow::Flow, heading, model_caption, overview, reasons, result_box, result_style, table_row, take_top,
};
use crate::{
    case::{Case, Findings, exam::Conclusion},
    dsp::spectrogram::Settings,
    files,
    heart::{
        Finding,
        analysis::Analysis,
        ecg::timing::Timing,
        review::{reasoning::Illustrated, stretch},
        verdict::{Heard, Verdict, listened_for},
    },
    labels::{
        document::{Decision, Document},
        exam::{self, Particulars},
        store,
    },
    report::{
        drawing::{Area, Drawing},
        figures::{beat, time::Panels},
    },
    text,
};

/// The time panels and the typical beat together take what the words leave, within this.
const FIGURES_HEIGHT: std::ops::RangeInclusive<f32> = 235.0..=420.0;
/// The time panels' share of that.
const PANELS_SHARE: f32 = 0.66;
const OVERVIEW_HEIGHT: f32 = 36.0;
/// The share of the width that the model's result has. The reviewer's decision has the rest.
const FINDING_SHARE: f32 = 0.59;

/// A recording with what its page needs from its exam.
pub struct Sheet<'a> {
    pub case: &'a Case,
    pub document: &'a Document,
    pub particulars: Particulars,
    /// The height of the heart sounds that sets the scale.
    pub amplitude: f32,
    pub is_decided_with_exam: bool,
    /// Who signs this page. `None` if the exam's summary is signed instead.
    pub reviewer: Option<&'a str>,
}

/// One page, unless a long note or many findings need more.
pub fn pages(sheet: &Sheet) -> Vec<Drawing> {
    let Sheet { case, document, .. } = *sheet;
    let findings = &case.findings;
    let analysis = case.analysis();
    let mut flow = Flow::new(&files::name_of(&case.source.path), &subtitle(sheet));
    if let Some(reviewer) = sheet.reviewer {
        flow.signature(reviewer);
    }
    let notes = [("Reviewer's note", &document.reviewer_note), ("Annotator's note", &document.note)];
    let notes_height: f32 = notes.iter().map(|(_, note)| flow.height_of_note(note)).sum();

    let Flow { page, room, .. } = &mut flow;
    results(page, room, sheet);
    list(page, room, findings);
    page.paragraph(room, &cautions(sheet), page.body().coloured(page.palette.warning));
    let time = stretch::telling(analysis);
    overview::draw(page, take_top(room, OVERVIEW_HEIGHT), analysis, time);

    // The words are tried out first, so that the figures can take what they leave.
    let further = further_findings(findings);
    let block_heights: Vec<f32> = further
        .iter()
        .map(|&finding| {
            height_of(page, *room, |page, room| reasons::block(page, room, &findings.reasoning, Some(finding)))
        })
        .collect();
    let words_height = height_of(page, *room, |page, room| details(page, room, case)) + notes_height + 12.0;
    let free_height = room.height() - words_height;
    let panels = Panels { case, time, selection: None, settings: &Settings::default(), amplitude: sheet.amplitude };
    figures(page, room, &panels, free_height, block_heights.iter().sum());

    let details_height = height_of(page, *room, |page, room| details(page, room, case));
    flow.make_room(details_height);
    details(&mut flow.page, &mut flow.room, case);

    for (finding, height) in further.into_iter().zip(block_heights) {
        flow.make_room(height);
        reasons::block(&mut flow.page, &mut flow.room, &findings.reasoning, Some(finding));
    }
    for (title, note) in notes {
        flow.note(title, note);
    }
    flow.into_pages()
}

fn cautions(&Sheet { case, document, .. }: &Sheet) -> String {
    let mismatch = store::mismatch(document, &case.source.identity);
    let warnings = mismatch.iter().chain(&case.analysis().warnings).map(String::as_str);
    let advice = case.findings.review.measurements.problems.iter().map(|problem| problem.advice());
    warnings.chain(advice).collect::<Vec<_>>().join(" ")
}

/// The time panels and the typical beat in `free_height`. If they can, they leave `blocks_height` of it for further reasons.
fn figures(page: &mut Drawing, room: &mut Area, panels: &Panels, free_height: f32, blocks_height: f32) {
    let least = *FIGURES_HEIGHT.start();
    let beside_blocks = free_height - blocks_height;
    // The reasons are drawn on the typical beat, so its own figures can give way to keep the findings on one page.
    if (PANELS_SHARE * least..least).contains(&beside_blocks) {
        panels.all(page, take_top(room, beside_blocks));
        return;
    }
    let height = if beside_blocks >= least { beside_blocks } else { free_height };
    let height = height.clamp(least, *FIGURES_HEIGHT.end());
    panels.all(page, take_top(room, PANELS_SHARE * height));
    let row = take_top(room, (1.0 - PANELS_SHARE) * height);
    let findings = &panels.case.findings;
    beat::envelope(page, row.columns(0.0, 0.36), findings, None);
    beat::spectrogram(page, row.columns(0.37, 0.7), findings, beat::Statistic::Level);
    beat::phase_spectra(page, row.columns(0.71, 1.0), findings);
}

/// How much of `room` a block would take.
fn height_of(page: &Drawing, room: Area, block: impl FnOnce(&mut Drawing, &mut Area)) -> f32 {
    let mut left = room;
    block(&mut Drawing::new([page.area.width(), page.area.height()], page.em, page.palette), &mut left);
    left.top - room.top
}

/// The alarms beside the one that decided. Each gets a picture of its own.
fn further_findings(findings: &Findings) -> Vec<Finding> {
    let verdict = &findings.analysis.verdict;
    let others = verdict.heard().iter().filter(|heard| heard.finding.is_alarm() && Some(heard.stage) != verdict.stage);
    others.map(|heard| heard.finding).collect()
}

/// Nothing if there are no `words`.
fn prefixed(prefix: &str, words: &str) -> String {
    if words.is_empty() { String::new() } else { format!("{prefix} {words}") }
}

/// How a decision stands to what the model said then and says now.
fn relation(decision: &Decision, verdict: &Verdict) -> String {
    if decision.model_class != verdict.class() {
        format!("Made when the model said: {}.", decision.model_class.decision_title().to_lowercase())
    } else if decision.class == verdict.class() && verdict.own_class().is_some() {
        format!("Saved as: {}.", decision.class.decision_title().to_lowercase())
    } else if decision.class == verdict.class() {
        "The same class as the model's.".into()
    } else {
        "Overrides the model.".into()
    }
}

fn subtitle(Sheet { case, particulars, .. }: &Sheet) -> String {
    let recording = &case.source.recording;
    let info = &recording.info;
    let mut parts = vec![
        if particulars.patient.is_empty() { String::new() } else { exam::patient_title(&particulars.patient) },
        particulars.demographics(),
        particulars.position(),
        prefixed("recorded", &particulars.recorded_on),
        format!("{:.1} s at {} Hz", info.duration_s(), info.rate),
    ];
    if info.channels() > 1 {
        parts.push(format!("channel {} of {}", recording.channel + 1, info.channels()));
    }
    text::joined(parts, "  ·  ")
}

fn results(page: &mut Drawing, room: &mut Area, sheet: &Sheet) {
    let findings = &sheet.case.findings;
    let what = if findings.follows_corrections { "finding, from corrected marks" } else { "finding" };
    let caption = model_caption(what, findings.other_model.as_deref());
    let title_width = FINDING_SHARE * room.width() - 18.0;
    let by_model = model_conclusion(page, findings, title_width);
    let left_end = result_box(page, room.columns(0.0, FINDING_SHARE), &caption, &by_model);
    let right_end = result_box(page, room.columns(0.61, 1.0), "Reviewer's decision", &reviewer_conclusion(sheet));
    room.top = left_end.max(right_end) + GAP;
}

/// A title that would not fit in `title_width` names only the first finding.
fn model_conclusion(page: &Drawing, findings: &Findings, title_width: f32) -> Conclusion {
    let verdict = &findings.analysis.verdict;
    let title = if verdict.heard().is_empty() || result_style(page).width(&verdict.title()) < title_width {
        verdict.title()
    } else {
        let first = verdict.heard().first().map(Heard::name).unwrap_or_default();
        format!("{}, and more below", text::capitalised(&first))
    };
    let mut detail = String::new();
    if !verdict.has_alarm() && verdict.has_percent() {
        detail += &format!("Probability {}. ", verdict.percent());
    }
    if let Some(others) = verdict.runners_up() {
        detail += &format!("{others} ");
    }
    if let Some(bpm) = findings.analysis.rate_to_show() {
        detail += &format!("{bpm:.0} bpm. ");
    }
    detail += &format!("Signal: {}.", findings.review.measurements.quality());
    Conclusion { title, detail, class: Some(verdict.class()) }
}

fn reviewer_conclusion(sheet: &Sheet) -> Conclusion {
    let verdict = &sheet.case.analysis().verdict;
    match &sheet.document.decision {
        Some(decision) => Conclusion {
            title: verdict.name_of_decision(decision.class).into(),
            detail: text::joined([relation(decision, verdict), prefixed("By", &decision.reviewer)], " "),
            class: Some(decision.class),
        },
        None if sheet.is_decided_with_exam => {
            Conclusion { title: "With the exam".into(), detail: "See its summary.".into(), class: None }
        }
        None => Conclusion { title: "Not reviewed".into(), detail: String::new(), class: None },
    }
}

/// Each finding with its certainty and its plainest reason, or what was listened for.
fn list(page: &mut Drawing, room: &mut Area, findings: &Findings) {
    /// Where each column starts, as a fraction of the width.
    const STARTS: [f32; 3] = [0.0, 0.165, 0.29];
    let verdict = &findings.analysis.verdict;
    if findings.analysis.is_cleared() {
        page.paragraph(room, &listened_for(&findings.listens_for, verdict.heard()), page.body());
    }
    if verdict.own_class().is_some()
        && let Some(deciding) = findings.reasoning.deciding()
    {
        page.paragraph(room, &deciding.explanation.summary(), page.body());
    }
    for heard in verdict.heard() {
        let Some(Illustrated { explanation, .. }) = findings.reasoning.about(heard.finding) else { continue };
        let name = text::capitalised(&heard.plain_name());
        let certainty = format!("{}, {}", heard.certainty.id(), text::percent(heard.probability));
        let named = page.body().bold().coloured(page.palette.class(heard.finding.class()));
        let reason = text::capitalised(&explanation.plainest_reason()) + "." + &when(&findings.analysis, heard.finding);
        table_row(page, room, &STARTS, &[(&name, named), (&certainty, page.body()), (&reason, page.body())]);
    }
    room.top += 2.0;
}

/// For a finding with only a few marks, which the plots may not show: when they come.
fn when(analysis: &Analysis, finding: Finding) -> String {
    const FEW: usize = 4;
    let marks = analysis.events.iter().filter(|event| event.finding == finding && !event.is_drawn_out());
    let times: Vec<String> = marks.take(FEW + 1).map(|event| format!("{:.1}", event.time.start_s)).collect();
    if (1..=FEW).contains(&times.len()) { format!(" At {} s.", times.join(", ")) } else { String::new() }
}

/// Murmurs and reasons at the left, and measurements at the right.
fn details(page: &mut Drawing, room: &mut Area, case: &Case) {
    let review = &case.findings.review;
    let label_style = page.body().coloured(page.palette.faint);
    let value_style = page.body();

    let mut left = room.columns(0.0, 0.62);
    for murmur in review.clear_murmurs() {
        heading(page, &mut left, murmur.title());
        for (label, value) in &murmur.rows() {
            table_row(page, &mut left, &[0.0, 0.17], &[(label, label_style), (value, value_style)]);
        }
        left.top += 6.0;
    }
    reasons::block(page, &mut left, &case.findings.reasoning, None);

    let mut right = room.columns(0.66, 1.0);
    heading(page, &mut right, "Measurements (mean ± SD)");
    let mut rows = review.measurements.rows();
    rows.extend(case.findings.ecg_timing.iter().flat_map(Timing::rows));
    for (label, value) in &rows {
        table_row(page, &mut right, &[0.0, 0.53], &[(label, label_style), (value, value_style)]);
    }
    let plot = Area::new(right.left - page.em, right.top + 3.0, right.width() + page.em, 62.0);
    beat::intervals(page, plot, &case.findings);
    room.top = left.top.max(right.top + 65.0);
}
