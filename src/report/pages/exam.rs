//! The summary of an exam.

use super::{
    GAP,
    flow::{Flow, HEADING_HEIGHT},
    model_caption, result_box, table_row, take_top,
};
use crate::{
    case::exam::{Exam, Take},
    files,
    labels::exam::patient_title,
    report::{
        drawing::{Align, Area, Drawing, Style},
        figures::{chest, reasons, time},
    },
    text,
};

const CHEST_HEIGHT: f32 = 178.0;
/// Of the line of words and the two plots for one site.
const SITE_HEIGHT: std::ops::RangeInclusive<f32> = 84.0..=120.0;

/// One page for four sites. More run on.
pub fn pages(exam: &Exam, reviewer: &str) -> Vec<Drawing> {
    let subtitle =
        text::joined([exam.demographics(), text::count(exam.recordings(), "recording"), exam.dates()], "  ·  ");
    let mut flow = Flow::new(&format!("Exam of {}", text::uncapitalised(&patient_title(&exam.patient))), &subtitle);
    flow.signature(reviewer);
    results(&mut flow, exam);
    flow.note("Reviewer's note on the exam", exam.record().map_or("", |record| &record.note));
    table(&mut flow, exam);
    sites(&mut flow, exam);
    flow.into_pages()
}

fn results(Flow { page, room, .. }: &mut Flow, exam: &Exam) {
    chest::draw(page, Area { bottom: room.top + CHEST_HEIGHT, ..room.columns(0.54, 1.0) }, &chest::markers(exam));
    page.text([room.right, room.top + 0.5 * page.em], Align::Right, "The model's findings", page.small());
    let mut words = room.columns(0.0, 0.52);
    let caption = model_caption("overall result", exam.other_model());
    for (caption, conclusion) in [(caption.as_str(), exam.result()), ("Reviewer's decision", exam.review())] {
        words.top = result_box(page, words, caption, &conclusion) + GAP;
    }
    room.top = words.top.max(room.top + CHEST_HEIGHT);
}

fn table(flow: &mut Flow, exam: &Exam) {
    /// Where each column starts, as a fraction of the width.
    const STARTS: [f32; 7] = [0.0, 0.14, 0.295, 0.53, 0.6, 0.665, 0.905];
    const TITLES: [&str; 7] = ["Site", "File", "Heard", "Rate", "Signal", "Clear murmur", "Reviewer"];
    let plain = flow.page.small().coloured(flow.page.palette.ink);
    for (index, take) in exam.takes.iter().enumerate() {
        let has_turned = flow.make_room(HEADING_HEIGHT + 5.0 * plain.line_height());
        if index == 0 || has_turned {
            flow.heading("Recordings");
            let header = flow.page.small().bold();
            table_row(&mut flow.page, &mut flow.room, &STARTS, &TITLES.map(|title| (title, header)));
        }
        let cells = table_cells(&flow.page, take, plain);
        let cells = cells.each_ref().map(|(words, style)| (words.as_str(), *style));
        table_row(&mut flow.page, &mut flow.room, &STARTS, &cells);
    }
    let notes = exam.takes.iter().filter(|take| !take.details.reviewer_note.trim().is_empty());
    let notes = notes.map(|take| format!("{}: {}", take.title(), shortened(&take.details.reviewer_note)));
    flow.note("Reviewer's notes on the recordings", &text::joined(notes, "\n"));
}

fn table_cells(page: &Drawing, take: &Take, plain: Style) -> [(String, Style); 7] {
    let verdict = take.verdict();
    let review = &take.findings.review;
    let or_dash = |words: String| if words.is_empty() { "-".into() } else { words };
    let rate = take.findings.analysis.rate_to_show().map_or("-".into(), |bpm| format!("{bpm:.0} bpm"));
    let murmurs = if verdict.votes().is_empty() {
        text::joined(review.clear_murmurs().map(|murmur| murmur.brief()), "; ")
    } else {
        "not listened for".into()
    };
    let decision = take.decision().map_or("-", |decision| verdict.name_of_decision(decision));
    [
        (or_dash(take.particulars.position()), plain),
        (files::name_of(&take.path), plain),
        (verdict.title_with_percents(), plain.bold().coloured(page.palette.class(verdict.class()))),
        (rate, plain),
        (review.measurements.quality(), plain),
        (or_dash(murmurs), plain),
        (decision.into(), plain),
    ]
}

/// The recording's own page has the whole of it.
fn shortened(note: &str) -> String {
    const MOST_WORDS: usize = 40;
    let words: Vec<&str> = note.split_whitespace().collect();
    if words.len() > MOST_WORDS { words[..MOST_WORDS].join(" ") + " …" } else { words.join(" ") }
}

fn sites(flow: &mut Flow, exam: &Exam) {
    let standing = exam.standing();
    let amplitude = exam.amplitude();
    let share = (flow.room.height() - HEADING_HEIGHT) / standing.len() as f32 - GAP;
    let height = share.clamp(*SITE_HEIGHT.start(), *SITE_HEIGHT.end());
    for (index, take) in standing.into_iter().enumerate() {
        let heading_height = if index == 0 { HEADING_HEIGHT } else { 0.0 };
        let has_turned = flow.make_room(height + heading_height);
        if index == 0 || has_turned {
            flow.heading("What to listen to at each site, on one scale, and where the model heard its reasons");
        }
        site(&mut flow.page, take_top(&mut flow.room, height), take, amplitude);
    }
}

fn site(page: &mut Drawing, area: Area, take: &Take, amplitude: f32) {
    let mut words = area.columns(0.0, 0.62);
    let heard = text::uncapitalised(&take.verdict().title());
    let class = take.decision().unwrap_or(take.verdict().class());
    let title = if class == take.verdict().class() {
        format!("{}: {heard}", take.title())
    } else {
        format!("{}: overridden to {} (the model: {heard})", take.title(), class.decision_title().to_lowercase())
    };
    page.paragraph(&mut words, &title, page.body().bold().coloured(page.palette.class(class)));
    time::excerpt(page, words, take, amplitude);
    reasons::with_caption(page, area.columns(0.64, 1.0), &take.findings.reasoning);
}
