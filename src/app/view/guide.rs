//! The guided exam: where to listen next, and what has been heard so far.

use std::path::Path;

use eframe::egui::{Button, ProgressBar, Ui, vec2};

use super::{chest_diagram, findings, widgets};
use crate::{
    app::{
        App,
        action::{Action, Actions, LiveAction},
        command::Command,
        state::live::{Frame, GUIDED_TAKE_S, Guide},
    },
    heart::{
        Class,
        verdict::{Heard, Verdict},
    },
    labels::document::Site,
    report::figures::chest::{Marker, landmark},
};

pub fn show(app: &App, guide: &Guide, frame: &Frame, ui: &mut Ui, out: &mut Actions) {
    ui.weak(format!("Guided exam of {}", guide.patient));
    let on_diagram = diagram(app, guide, ui);
    let on_button = site_buttons(guide, ui);
    if let Some(site) = on_button.or(on_diagram)
        && !app.recorder.is_recording()
    {
        out.push(Action::Live(LiveAction::GuideTo(site)));
    }
    ui.heading(guide.site.title());
    ui.label(format!("{}.", landmark(guide.site)));
    ui.horizontal(|ui| take_buttons(app, guide, ui, out));
    let progress = frame.take_s.unwrap_or(0.0) / GUIDED_TAKE_S;
    ui.add(ProgressBar::new(progress as f32).desired_height(8.0));
    ui.separator();
    if !app.visible().is_empty() {
        widgets::scrolling(ui, "guided finding", |ui| {
            findings::live_headline(app, ui, out, app.visible().live(frame), findings::Choice::None)
        });
    }
}

fn latest_take(guide: &Guide, site: Site) -> Option<&Path> {
    guide.takes.iter().rfind(|(taken_at, _)| *taken_at == site).map(|(_, path)| path.as_path())
}

/// Gives the site that was clicked.
fn diagram(app: &App, guide: &Guide, ui: &mut Ui) -> Option<Site> {
    /// Its height against its width.
    const ASPECT: f32 = 0.74;
    /// The most that it takes of the height that is left.
    const MOST_SHARE: f32 = 0.45;
    let width = ui.available_width();
    let height = (ASPECT * width).min(MOST_SHARE * ui.available_height());
    chest_diagram::show(ui, vec2(width, height), &Site::VALVES.map(|site| marker(app, guide, site)))
}

fn marker(app: &App, guide: &Guide, site: Site) -> Marker {
    let take = latest_take(guide, site);
    let summary = take.and_then(|path| app.visible().summary(app.library.entry(path)?));
    let verdict = summary.map(|summary| &summary.verdict);
    let caption = match verdict {
        Some(verdict) if verdict.class() == Class::Artifact => "retake".into(),
        Some(verdict) => verdict.brief_title(Heard::short_name),
        None if take.is_some() => "recorded".into(),
        None => String::new(),
    };
    Marker {
        site,
        class: verdict.map(|verdict| verdict.class()),
        is_doubtful: verdict.is_some_and(Verdict::is_doubtful),
        caption,
        is_ringed: site == guide.site,
    }
}

/// Gives the site that was clicked.
fn site_buttons(guide: &Guide, ui: &mut Ui) -> Option<Site> {
    let mut clicked = None;
    ui.horizontal(|ui| {
        for site in Site::VALVES {
            if ui.selectable_label(site == guide.site, site.code()).on_hover_text(site.title()).clicked() {
                clicked = Some(site);
            }
        }
    });
    clicked
}

fn take_buttons(app: &App, guide: &Guide, ui: &mut Ui, out: &mut Actions) {
    let is_recording = app.recorder.is_recording();
    let caption = if is_recording {
        "Stop early".into()
    } else if latest_take(guide, guide.site).is_some() {
        "Retake".into()
    } else {
        format!("Record {GUIDED_TAKE_S} s")
    };
    widgets::button(app, ui, out, Command::Record, caption);
    let is_last_site = guide.site == Site::Mitral;
    if ui.add_enabled(!is_recording && !is_last_site, Button::new("Skip")).clicked() {
        out.push(Action::Live(LiveAction::SkipSite));
    }
    if ui.add_enabled(!is_recording, Button::new("Finish exam")).clicked() {
        out.push(Action::Live(LiveAction::FinishGuide));
    }
}
