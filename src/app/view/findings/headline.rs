//! The list of what was heard, with what qualifies it.

use eframe::egui::{Button, Label, ProgressBar, RichText, Ui};

use crate::{
    app::{
        App,
        action::Actions,
        theme,
        view::{
            glossary::{self, Explained},
            widgets,
        },
    },
    case::Findings,
    heart::{
        Class, Finding,
        analysis::Analysis,
        live::{BEATS_WANTED, Judged, Progress},
        model::Limits,
        verdict::{Certainty, Heard, Verdict, listened_for},
    },
    report::palette,
    text,
};

// Sizes of type.
const LARGE: f32 = 19.0;
const MEDIUM: f32 = 15.0;

/// Whether entries of the list can be clicked to see their reasons.
#[derive(Clone, Copy)]
pub enum Choice {
    None,
    /// They can, and this one's are shown.
    Of(Option<Finding>),
}

impl Choice {
    /// There is a choice where there is more than one explanation.
    pub fn within(verdict: &Verdict, shown: Option<&Heard>) -> Self {
        // Without an alarm, the finding has an explanation of its own beside those of the entries.
        let explanations = if verdict.has_alarm() { verdict.heard().len() } else { verdict.heard().len() + 1 };
        if explanations > 1 { Self::Of(shown.map(|heard| heard.finding)) } else { Self::None }
    }
}

/// Gives the entry that was clicked.
fn list(app: &App, ui: &mut Ui, out: &mut Actions, analysis: &Analysis, choice: Choice) -> Option<Finding> {
    let verdict = &analysis.verdict;
    if !verdict.has_alarm() {
        plain_class(app, ui, analysis);
    }
    let mut clicked = None;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().button_padding.x = 2.0;
        for (index, heard) in verdict.heard().iter().enumerate() {
            let size = if index == 0 && heard.finding.is_alarm() { LARGE } else { MEDIUM };
            if entry(app, ui, heard, size, choice) {
                clicked = Some(heard.finding);
            }
        }
    });
    widgets::other_model(app, ui, out);
    clicked
}

fn model_note(app: &App) -> String {
    format!("Model {}, {} operating point.", app.model.version(), app.settings.operating_point.id())
}

/// Normal, an own class, or why nothing is said.
fn plain_class(app: &App, ui: &mut Ui, analysis: &Analysis) {
    let verdict = &analysis.verdict;
    let colour = widgets::class_colour(ui, verdict.class());
    let percent = |ui: &mut Ui| {
        if verdict.has_percent() {
            let tip = format!("The model's probability for this.\n\n{}", model_note(app));
            ui.label(RichText::new(verdict.percent()).size(MEDIUM).color(colour)).on_hover_text(tip);
        }
    };
    let is_partial =
        verdict.class() == Class::Normal && analysis.segments.iter().any(|segment| segment.verdict.is_unclear());
    let limit = if is_partial { " where it is clear" } else { "" };
    let title = format!("{} {}{limit}", palette::symbol(verdict.class()), verdict.plain_title());
    widgets::spread(ui, percent, |ui| {
        ui.add(Label::new(RichText::new(title).font(theme::bold(LARGE)).color(colour)).wrap());
    });
    if let Some(others) = verdict.runners_up() {
        ui.add(Label::new(RichText::new(others).small()).wrap());
    }
}

/// What the finding and its certainty mean, and from which probabilities it is listed.
fn entry_tip(app: &App, heard: &Heard) -> String {
    let limits = match app.model.stages.get(heard.stage) {
        Some(stage) => {
            let Limits { possible, clear } = stage.limits(app.settings.operating_point);
            format!("It is listed from {} and clear from {}.", text::percent(possible), text::percent(clear))
        }
        None => String::new(),
    };
    format!("{}\n\n{} {limits}\n\n{}", heard.finding.meaning(), heard.certainty.meaning(), model_note(app))
}

/// Returns whether it, or its link to the reasons, was clicked.
fn entry(app: &App, ui: &mut Ui, heard: &Heard, size: f32, choice: Choice) -> bool {
    let colour = widgets::class_colour(ui, heard.finding.class());
    let tip = entry_tip(app, heard);
    let name = format!("{} {}", palette::finding_symbol(heard), text::capitalised(&heard.name()));
    let name = match heard.certainty {
        Certainty::Clear => RichText::new(name).font(theme::bold(size)),
        Certainty::Possible => RichText::new(name).size(MEDIUM),
    };
    let mut is_link_clicked = false;
    let percent_and_link = |ui: &mut Ui| {
        ui.label(RichText::new(text::percent(heard.probability)).size(MEDIUM).color(colour)).on_hover_text(&tip);
        if matches!(choice, Choice::Of(shown) if shown != Some(heard.finding)) {
            ui.add_space(10.0);
            let link = ui.link(RichText::new("reasons").small());
            is_link_clicked = link.accessible_name(format!("Why {}?", heard.finding.name())).clicked();
        }
    };
    let mut is_name_clicked = false;
    widgets::spread(ui, percent_and_link, |ui| {
        let response = match choice {
            Choice::Of(shown) => {
                // The usual blue of a selection would fight the finding's own colour.
                ui.visuals_mut().selection.bg_fill = colour.gamma_multiply(0.14);
                ui.add(Button::selectable(shown == Some(heard.finding), name.color(colour)).wrap())
            }
            Choice::None => ui.add(Label::new(name.color(colour)).wrap()),
        };
        is_name_clicked = response.on_hover_text(&tip).clicked();
    });
    is_name_clicked || is_link_clicked
}

/// `facts` follow the heart rate.
fn qualifiers(app: &App, ui: &mut Ui, analysis: &Analysis, facts: Vec<String>) {
    /// A possible finding under this is more likely a false alarm by far.
    const UNLIKELY_BELOW: f32 = 0.33;
    let verdict = &analysis.verdict;
    let rate = analysis.rate_to_show().map(|bpm| format!("{bpm:.0} bpm"));
    ui.weak(text::joined(rate.into_iter().chain(facts), "  ·  ")).explained(glossary::RATE_AND_SIGNAL);
    if let Some(first) = verdict.heard().first()
        && verdict.is_doubtful()
    {
        let doubt = if first.probability < UNLIKELY_BELOW { "unlikely, but too costly to miss" } else { "borderline" };
        widgets::hint(ui, format!("{}: {doubt}. Listen again.", text::capitalised(first.finding.name())));
    }
    if app.model.listens_for().contains(&Finding::Abnormal) {
        widgets::warning(
            ui,
            "This model may recognise the stethoscope instead of the disease, because its healthy and diseased \
             examples came from different ones. Do not trust it on your own recordings.",
        );
    }
    for warning in &analysis.warnings {
        widgets::warning(ui, warning);
    }
    if analysis.is_cleared() {
        widgets::hint(ui, listened_for(&app.model.listens_for(), verdict.heard()));
    }
}

pub fn headline(app: &App, ui: &mut Ui, out: &mut Actions, analysis: &Analysis) {
    list(app, ui, out, analysis, Choice::None);
    qualifiers(app, ui, analysis, Vec::new());
}

/// For an open recording. Gives the entry that was clicked.
pub fn headline_of(app: &App, ui: &mut Ui, out: &mut Actions, findings: &Findings, choice: Choice) -> Option<Finding> {
    let measurements = &findings.review.measurements;
    let clicked = list(app, ui, out, &findings.analysis, choice);
    let mut facts = vec![format!("signal: {}", measurements.quality())];
    for murmur in findings.review.clear_murmurs() {
        facts.extend(
            murmur.exact_timing().map(|timing| text::joined([&timing, murmur.shape().unwrap_or_default()], ", ")),
        );
    }
    qualifiers(app, ui, &findings.analysis, facts);
    for problem in &measurements.problems {
        widgets::warning(ui, problem.advice());
    }
    if findings.follows_corrections {
        widgets::hint(ui, "The findings follow the corrected marks.");
    }
    clicked
}

/// For the live input: the findings once there are enough beats, and until then how many there are.
/// Gives the entry that was clicked.
pub fn live_headline(
    app: &App,
    ui: &mut Ui,
    out: &mut Actions,
    judged: Option<&Judged>,
    choice: Choice,
) -> Option<Finding> {
    let Some(Judged { progress, analysis, .. }) = judged else {
        beat_count(ui, 0, None);
        return None;
    };
    match *progress {
        Progress::Ready => {
            let clicked = list(app, ui, out, analysis, choice);
            qualifiers(app, ui, analysis, Vec::new());
            return clicked;
        }
        Progress::Counting { clear_beats } => beat_count(ui, clear_beats, analysis.heart_rate_bpm),
        Progress::NoHeartbeat => {
            beat_count(ui, 0, None);
            widgets::warning(
                ui,
                "No clear heartbeat yet. Check the input, and hold the chest piece still on bare skin.",
            );
        }
    }
    None
}

/// How far the live input is from having enough beats.
fn beat_count(ui: &mut Ui, clear_beats: usize, heart_rate_bpm: Option<f32>) {
    const LEAST_BEATS_FOR_RATE: usize = 3;
    ui.label(RichText::new("Listening…").font(theme::bold(LARGE)).weak());
    ui.add(ProgressBar::new(clear_beats as f32 / BEATS_WANTED as f32).desired_height(6.0));
    let rate = match heart_rate_bpm {
        Some(bpm) if clear_beats >= LEAST_BEATS_FOR_RATE => format!("{bpm:.0} bpm  ·  "),
        _ => String::new(),
    };
    ui.weak(format!("{rate}{clear_beats} of {BEATS_WANTED} clear beats")).explained(glossary::CLEAR_BEATS);
}
