//! The power spectrum below the findings.

use std::sync::Arc;

use eframe::egui::{self, Align2, FontId, Panel, Rect, Ui, vec2};
use egui_plot::{Line, LineStyle, Polygon};

use crate::{
    app::{
        App,
        action::Actions,
        jobs::Same,
        theme,
        view::{
            glossary::{self, Explained},
            plots::{self, Chart},
            widgets::{self, with_settings},
        },
    },
    case::{Findings, Signals},
    heart::{Class, Interval, State},
    report::{
        figures::time::{curve, density, level_range},
        palette::Palette,
    },
};

/// What the spectrum is of.
pub struct Spectrum<'a> {
    pub signals: &'a Arc<Signals>,
    pub stretch: Stretch,
    /// With these it can show systole and diastole instead of `stretch`.
    pub findings: Option<&'a Findings>,
    /// A band to shade.
    pub band_hz: Option<[f32; 2]>,
}

/// The part of the signals whose spectrum is shown.
#[derive(Clone, Copy)]
pub enum Stretch {
    Selection(Interval),
    View(Interval),
}

/// One line of the plot.
struct Curve {
    /// `None` where it is of a whole stretch.
    phase: Option<State>,
    points: Vec<[f64; 2]>,
}

/// Shows `findings`, which scroll, and the `spectrum` below them.
pub fn above_spectrum<T>(
    app: &App,
    spectrum: &Spectrum,
    ui: &mut Ui,
    out: &mut Actions,
    findings: impl FnOnce(&mut Ui, &mut Actions) -> T,
) -> T {
    /// What the findings need. The spectrum gets half of any more.
    const FINDINGS_HEIGHT: f32 = 360.0;
    const SPECTRUM_HEIGHT: egui::Rangef = egui::Rangef { min: 136.0, max: 300.0 };
    let spare = ui.available_height() - FINDINGS_HEIGHT;
    let height = SPECTRUM_HEIGHT.clamp(0.5 * spare);
    let has_room_for_both = spare >= 1.5 * SPECTRUM_HEIGHT.min;
    if has_room_for_both {
        let panel = Panel::bottom("spectrum").frame(egui::Frame::NONE).resizable(false).exact_size(height);
        panel.show(ui, |ui| show(app, spectrum, ui, out));
        return widgets::scrolling(ui, "reasons", |ui| findings(ui, out));
    }
    // In a low window the spectrum scrolls too, or it would push the reasons out of sight.
    widgets::scrolling(ui, "reasons", |ui| {
        let shown = findings(ui, out);
        ui.separator();
        ui.allocate_ui(vec2(ui.available_width(), height), |ui| show(app, spectrum, ui, out));
        shown
    })
}

fn show(app: &App, spectrum: &Spectrum, ui: &mut Ui, out: &mut Actions) {
    let top_hz = app.settings.spectrogram.top_hz;
    let by_phase =
        spectrum.findings.filter(|findings| app.settings.spectrum_by_phase && findings.typical_beat.is_some());
    let title = match spectrum.stretch {
        _ if by_phase.is_some() => "PSD (dB), all beats",
        Stretch::Selection(_) => "PSD (dB) of the selection",
        Stretch::View(_) => "PSD (dB) of the view",
    };
    ui.add_space(3.0);
    let switch = |ui: &mut Ui| {
        if spectrum.findings.is_some() {
            phase_switch(app, ui, out);
        }
    };
    widgets::spread(ui, switch, |ui| {
        let term = if by_phase.is_some() { glossary::PHASE_SPECTRA } else { glossary::SPECTRUM };
        ui.label(widgets::strong(title)).explained(term);
    });
    let curves = match by_phase {
        Some(findings) => phase_curves(findings, top_hz),
        None => stretch_curve(app, spectrum, top_hz).into_iter().collect(),
    };
    plot(ui, curves, top_hz, spectrum.band_hz);
}

fn phase_switch(app: &App, ui: &mut Ui, out: &mut Actions) {
    with_settings(app, out, |settings| {
        ui.checkbox(&mut settings.spectrum_by_phase, "By phase").explained(glossary::PHASE_SPECTRA);
    });
}

fn phase_curves(findings: &Findings, top_hz: f32) -> Vec<Curve> {
    let [systolic, diastolic] = &findings.phase_densities;
    vec![
        Curve { phase: Some(State::Systole), points: curve(systolic, top_hz) },
        Curve { phase: Some(State::Diastole), points: curve(diastolic, top_hz) },
    ]
}

/// It is computed in the background, so at first there is none.
fn stretch_curve(app: &App, spectrum: &Spectrum, top_hz: f32) -> Option<Curve> {
    let (Stretch::Selection(time) | Stretch::View(time)) = spectrum.stretch;
    let key = (Same(spectrum.signals.clone()), time);
    let latest =
        app.caches.findings.density.latest(&app.jobs, key, |(signals, time)| density(signals.samples(), *time))?;
    Some(Curve { phase: None, points: curve(&latest, top_hz) })
}

fn plot(ui: &mut Ui, curves: Vec<Curve>, top_hz: f32, band_hz: Option<[f32; 2]>) {
    let palette = theme::palette(ui);
    let [low, high] = level_range(curves.iter().map(|curve| &curve.points));
    // Whole tens keep the axis still while the sound changes.
    let range_db = [(low / 10.0).floor() * 10.0, (high / 10.0).ceil() * 10.0];
    let phases: Vec<State> = curves.iter().filter_map(|curve| curve.phase).collect();
    let chart = Chart {
        name: "Power spectral density",
        size: ui.available_size(),
        x: [0.0, top_hz.into()],
        y: range_db,
        units: ["Hz", "dB"],
    };
    let shown = chart.show(ui, move |plot| {
        if let Some(band_hz) = band_hz {
            plot.polygon(shaded_band(band_hz, range_db, &palette));
        }
        for curve in curves {
            plot.line(line(curve, &palette));
        }
    });
    legend(ui, *shown.transform.frame(), &phases, &palette);
}

fn shaded_band<'a>(band_hz: [f32; 2], range_db: [f64; 2], palette: &Palette) -> Polygon<'a> {
    let [left, right] = band_hz.map(f64::from);
    let [bottom, top] = range_db;
    Polygon::new("", vec![[left, bottom], [right, bottom], [right, top], [left, top]])
        .fill_color(palette.class(Class::Murmur).faded(0.2))
        .stroke(egui::Stroke::NONE)
        .allow_hover(false)
}

fn line<'a>(curve: Curve, palette: &Palette) -> Line<'a> {
    let colour = curve.phase.map_or(palette.accent, |phase| palette.state(phase));
    let style = if curve.phase == Some(State::Diastole) { LineStyle::dashed_dense() } else { LineStyle::Solid };
    plots::line(curve.points).color(colour).width(1.5).style(style)
}

/// In the top right corner of the plot's `frame`.
fn legend(ui: &Ui, frame: Rect, phases: &[State], palette: &Palette) {
    const ROW_HEIGHT: f32 = 15.0;
    for (row, &phase) in phases.iter().enumerate() {
        let at = frame.right_top() + vec2(-6.0, 3.0 + ROW_HEIGHT * row as f32);
        let sample = if phase == State::Systole { "──" } else { "- - -" };
        let words = format!("{} {sample}", phase.name());
        ui.painter().text(
            at,
            Align2::RIGHT_TOP,
            words,
            FontId::proportional(theme::SMALL),
            palette.state(phase).into(),
        );
    }
}
