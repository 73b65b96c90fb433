//! One patient's sites together.

use eframe::egui::{self, RichText, TextEdit, Ui, vec2};

use crate::{
    app::{
        App,
        action::{Action, Actions},
        state::exam::ExamEdit,
        theme,
        view::{
            chest_diagram, figure,
            glossary::{self, Explained},
            widgets,
        },
    },
    case::exam::{Conclusion, Exam, Take},
    files,
    labels::{
        details::Detail,
        document::Document,
        exam::{Posture, patient_title},
    },
    report::figures::{
        beat::{self, EnvelopeScale},
        chest,
    },
    text,
};

const SUMMARY_SHARE_OF_WIDTH: f32 = 0.42;
/// Of the fields for age and sex, with their names.
const FIELDS_WIDTH: f32 = 260.0;
/// Below this the diagram's words would collide, so the summary scrolls.
const LEAST_CHEST_HEIGHT: f32 = 210.0;
/// Of the words beside each take's envelope.
const TAKE_WORDS_WIDTH: f32 = 236.0;
const POSSIBLE_YEARS: std::ops::RangeInclusive<f32> = 0.0..=125.0;
const SEXES: [&str; 4] = ["", "female", "male", "other"];

/// `exam` is `None` while it is being read.
pub fn show(app: &App, exam: Option<&Exam>, document: &Document, ui: &mut Ui, out: &mut Actions) {
    ui.horizontal(|ui| {
        if !widgets::is_narrow(ui) {
            ui.weak("This recording:");
        }
        widgets::patient_and_site(app, document, ui, out);
        posture_and_date(app, exam, document, ui, out);
    });
    ui.separator();
    let Some(exam) = exam else { return widgets::placeholder(ui, "Reading the exam…") };
    let width = ui.available_width();
    ui.horizontal_top(|ui| {
        let summary_size = vec2(SUMMARY_SHARE_OF_WIDTH * width, ui.available_height());
        ui.allocate_ui_with_layout(summary_size, egui::Layout::top_down(egui::Align::Min), |ui| {
            widgets::scrolling(ui, "summary", |ui| summary(app, exam, ui, out))
        });
        ui.add_space(10.0);
        ui.vertical(|ui| takes(app, exam, ui, out));
    });
}

fn posture_and_date(app: &App, exam: Option<&Exam>, document: &Document, ui: &mut Ui, out: &mut Actions) {
    let Some(implied) = app.recording().map(|recording| &recording.implied) else { return };
    posture(document.posture.or(implied.posture), ui, out);
    date(exam, &document.recorded_on, &implied.recorded_on, ui, out);
}

fn posture(current: Option<Posture>, ui: &mut Ui, out: &mut Actions) {
    ui.weak("Posture");
    let name = |posture: &Option<Posture>| text::capitalised(posture.map_or("not set", Posture::name));
    let postures = widgets::or_none(Posture::ALL.iter().copied());
    if let Some(posture) = widgets::choice(ui, "Posture", 104.0, &current, postures, name) {
        widgets::set_detail(out, Detail::Posture(posture));
    }
}

/// While no date is `entered`, the field hints at the `implied` one, or else at the exam's.
fn date(exam: Option<&Exam>, entered: &str, implied: &str, ui: &mut Ui, out: &mut Actions) {
    ui.weak("Date");
    let of_exam = exam.and_then(Exam::record).map_or("", |record| &record.recorded_on);
    let known = [implied, of_exam].into_iter().find(|date| !date.is_empty());
    let hint = known.unwrap_or("YYYY-MM-DD").to_owned();
    widgets::text_detail(
        ui,
        out,
        "Date of the recording",
        entered,
        |text| TextEdit::singleline(text).hint_text(hint).desired_width(106.0),
        Detail::RecordedOn,
    );
    let date = entered.trim();
    // Any other way to write a date is printed as it is.
    let is_meant_as_iso = date.len() == "YYYY-MM-DD".len() && date.split('-').map(str::len).eq([4, 2, 2]);
    match date.parse::<jiff::civil::Date>() {
        Err(_) if is_meant_as_iso => return widgets::warning(ui, "No such date"),
        Ok(date) if date > jiff::Zoned::now().date() => return widgets::warning(ui, "In the future"),
        _ => {}
    }
    let is_of_several = exam.is_some_and(|exam| exam.takes.len() > 1);
    let is_new_to_exam = !date.is_empty() && date != of_exam;
    if is_of_several && is_new_to_exam && ui.button("Use for all").clicked() {
        out.push(Action::Exam(ExamEdit::Date(date.into())));
    }
}

fn age_and_sex(exam: &Exam, ui: &mut Ui, out: &mut Actions) {
    let Some(known) = exam.takes.first().map(|take| exam.particulars_of(take)) else { return };
    ui.weak("Age");
    let hint = if known.age.is_empty() { "years".into() } else { known.age };
    let entered = exam.record().map_or("", |record| &record.age);
    let (_, age) = widgets::text_field(ui, out, "Age", entered, |text| {
        TextEdit::singleline(text).hint_text(hint).desired_width(90.0)
    });
    if let Some(age) = age {
        out.push(Action::Exam(ExamEdit::Age(age)));
    }
    ui.weak("Sex");
    let name = |sex: &&str| if sex.is_empty() { "Not set".into() } else { text::capitalised(sex) };
    if let Some(sex) = widgets::choice(ui, "Sex", 84.0, &known.sex.as_str(), SEXES, name) {
        out.push(Action::Exam(ExamEdit::Sex(sex.into())));
    }
}

fn conclusion_colour(ui: &Ui, conclusion: &Conclusion) -> egui::Color32 {
    conclusion.class.map_or(ui.visuals().weak_text_color(), |class| widgets::class_colour(ui, class))
}

fn summary(app: &App, exam: &Exam, ui: &mut Ui, out: &mut Actions) {
    patient(exam, ui, out);
    patient_notes(exam, ui, out);
    model_result(app, exam, ui, out);
    reviewer_decision(exam, ui);
    sites(exam, ui, out);
}

/// The patient's name, with the fields for age and sex beside it, or below it in a narrow window.
fn patient(exam: &Exam, ui: &mut Ui, out: &mut Actions) {
    let title =
        widgets::strong(if exam.patient.is_empty() { "No patient".into() } else { patient_title(&exam.patient) });
    if widgets::is_narrow(ui) {
        ui.label(title);
        ui.horizontal(|ui| age_and_sex(exam, ui, out));
        return;
    }
    ui.horizontal(|ui| {
        ui.scope(|ui| {
            ui.set_max_width((ui.available_width() - FIELDS_WIDTH).max(40.0));
            ui.add(egui::Label::new(title).truncate());
        });
        ui.horizontal(|ui| age_and_sex(exam, ui, out));
    });
}

/// What to do about a patient who has changed or is missing.
fn patient_notes(exam: &Exam, ui: &mut Ui, out: &mut Actions) {
    if let Some(record) = exam.record_of_another() {
        let words = format!("An age, note or decision was entered while this was the exam of {}.", record.patient);
        widgets::warning(ui, words);
        if ui.button("Use them for this patient").clicked() {
            out.push(Action::Exam(ExamEdit::Adopt));
        }
    }
    let years = exam.record().and_then(|record| record.age.trim().parse::<f32>().ok());
    if years.is_some_and(|years| !POSSIBLE_YEARS.contains(&years)) {
        widgets::warning(ui, "Check the age. A number alone counts as years.");
    }
    if exam.patient.is_empty() {
        widgets::hint(
            ui,
            "Give this recording a patient and a site, above. Recordings of one patient in one folder form an exam.",
        );
    }
}

fn model_result(app: &App, exam: &Exam, ui: &mut Ui, out: &mut Actions) {
    let result = exam.result();
    ui.label(RichText::new("The model's result").small().weak()).explained(glossary::EXAM_RESULT);
    ui.label(RichText::new(&result.title).font(theme::bold(21.0)).color(conclusion_colour(ui, &result)))
        .explained(glossary::EXAM_RESULT);
    widgets::other_model(app, ui, out);
    ui.label(result.detail);
}

fn reviewer_decision(exam: &Exam, ui: &mut Ui) {
    let review = exam.review();
    let title = widgets::strong(format!("Reviewer's decision: {}", text::uncapitalised(&review.title)));
    ui.label(title.color(conclusion_colour(ui, &review)));
    if !review.detail.is_empty() {
        widgets::hint(ui, review.detail);
    }
}

/// The chest diagram, in the room that is left. A click on a site opens its take.
fn sites(exam: &Exam, ui: &mut Ui, out: &mut Actions) {
    const MARGIN: f32 = 8.0;
    const MOST_HEIGHT_PER_WIDTH: f32 = 0.8;
    let room = ui.clip_rect().bottom() - ui.cursor().top() - MARGIN;
    let height = room.max(LEAST_CHEST_HEIGHT).min(MOST_HEIGHT_PER_WIDTH * ui.available_width());
    let size = vec2(ui.available_width() - MARGIN, height);
    let clicked = chest_diagram::show(ui, size, &chest::markers(exam));
    if let Some(take) = clicked.and_then(|site| exam.take_at(site)) {
        out.push(Action::Choose(take.path.clone()));
    }
}

/// A row for each take, with all envelopes on one scale.
fn takes(app: &App, exam: &Exam, ui: &mut Ui, out: &mut Actions) {
    /// Fewer takes get rows no higher than this many would.
    const LEAST_ROWS: usize = 4;
    let rows = exam.takes.len().max(LEAST_ROWS);
    let height = (ui.available_height() / rows as f32 - 6.0).clamp(100.0, 200.0);
    let judged = exam.takes.iter().filter(|take| !take.verdict().is_unclear());
    let scale = beat::shared_scale(judged.map(|take| &*take.findings));
    widgets::scrolling(ui, "takes", |ui| {
        for take in &exam.takes {
            take_row(app, take, height, scale, ui, out);
        }
    });
}

fn take_row(app: &App, take: &Take, height: f32, scale: Option<EnvelopeScale>, ui: &mut Ui, out: &mut Actions) {
    ui.horizontal_top(|ui| {
        ui.allocate_ui_with_layout(vec2(TAKE_WORDS_WIDTH, height), egui::Layout::top_down(egui::Align::Min), |ui| {
            ui.set_width(TAKE_WORDS_WIDTH);
            ui.spacing_mut().item_spacing.y = 1.0;
            take_button(app, take, ui, out);
            take_findings(app, take, ui);
        });
        figure::show(ui, "Envelope of the typical beat", vec2(ui.available_width() - 8.0, height), |drawing, area| {
            beat::envelope(drawing, area, &take.findings, scale)
        })
        .explained_at_pointer(glossary::EXAM_ENVELOPES);
    });
}

fn take_button(app: &App, take: &Take, ui: &mut Ui, out: &mut Actions) {
    let site = if take.particulars.site.is_some() { take.title() } else { "No site".into() };
    let name = format!("{site}: {}", files::name_of(&take.path));
    let button = egui::Button::new(name).selected(app.chosen.is(&take.path)).truncate();
    if ui.add(button).explained(take.particulars.site.map_or(glossary::CHEST, glossary::of_site)).clicked() {
        out.push(Action::Choose(take.path.clone()));
    }
}

fn take_findings(app: &App, take: &Take, ui: &mut Ui) {
    let analysis = &take.findings.analysis;
    let review = &take.findings.review;
    ui.label(widgets::verdict_text(app, ui, &analysis.verdict)).on_hover_text(analysis.verdict.title_with_percents());
    let rate = analysis.rate_to_show().map(|bpm| format!("{bpm:.0} bpm, ")).unwrap_or_default();
    widgets::hint(ui, format!("{rate}signal: {}", review.measurements.quality())).explained(glossary::RATE_AND_SIGNAL);
    for murmur in review.clear_murmurs() {
        ui.small(text::capitalised(&murmur.brief())).explained(glossary::MURMUR);
    }
    if let Some(class) = take.decision() {
        ui.small(format!("Your decision: {}", analysis.verdict.name_of_decision(class).to_lowercase()));
    }
}
