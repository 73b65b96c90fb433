//! What each term, panel, mark and measurement is. The tooltips and Help's glossary both read these words.
//!
//! A term says nothing of the sound on screen, so it gives nothing away in blind mode.

/// Declares each term as a constant, and lists them all for the glossary.
macro_rules! terms {
    ($($id:ident: $name:expr, $what:expr, $look_for:expr;)*) => {
        $(pub const $id: super::Term = super::Term { name: $name, what: $what, look_for: $look_for };)*
        pub(super) const ALL: &[super::Term] = &[$($id),*];
    };
}

mod lab;
mod listening;
mod measurements;
mod screen;

use eframe::egui::{Label, Response, RichText, Ui};

pub use self::{lab::*, listening::*, measurements::*, screen::*};
use super::widgets;
use crate::{
    heart::{Finding, State},
    labels::document::Site,
};

/// Every term, under its heading.
pub const CHAPTERS: [(&str, &[Term]); 4] = [
    ("Listening", listening::ALL),
    ("On the screen", screen::ALL),
    ("Measurements", measurements::ALL),
    ("The Lab", lab::ALL),
];

/// One entry of the glossary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    pub name: &'static str,
    pub what: &'static str,
    pub look_for: &'static str,
}

impl Term {
    pub fn show(self, ui: &mut Ui) {
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            ui.label(widgets::strong(self.name));
            ui.add(Label::new(self.what).wrap());
            ui.add(Label::new(RichText::new(self.look_for).weak()).wrap());
        });
    }

    /// As a tooltip's contents.
    pub fn tip(self, ui: &mut Ui) {
        const WIDTH: f32 = 340.0;
        ui.set_max_width(WIDTH);
        self.show(ui);
    }
}

/// Gives a widget a term as its tooltip.
pub trait Explained {
    fn explained(self, term: Term) -> Self;

    /// For a large widget, whose edge may be far from the pointer.
    fn explained_at_pointer(self, term: Term) -> Self;
}

impl Explained for Response {
    fn explained(self, term: Term) -> Self {
        self.on_hover_ui(|ui| term.tip(ui))
    }

    fn explained_at_pointer(self, term: Term) -> Self {
        self.on_hover_ui_at_pointer(|ui| term.tip(ui))
    }
}

pub fn of_state(state: State) -> Term {
    match state {
        State::S1 => S1,
        State::Systole => SYSTOLE,
        State::S2 => S2,
        State::Diastole => DIASTOLE,
    }
}

pub fn of_finding(finding: Finding) -> Term {
    match finding {
        Finding::SystolicMurmur => SYSTOLIC_MURMUR,
        Finding::DiastolicMurmur => DIASTOLIC_MURMUR,
        Finding::Abnormal => ABNORMAL,
        Finding::IrregularRhythm => IRREGULAR_RHYTHM,
        Finding::PrematureBeats => PREMATURE_BEATS,
        Finding::S3 => S3,
        Finding::S4 => S4,
        Finding::Click => CLICK_OR_SNAP,
        Finding::SplitS2 => SPLIT,
    }
}

pub fn of_site(site: Site) -> Term {
    match site {
        Site::Aortic => AORTIC_SITE,
        Site::Pulmonary => PULMONARY_SITE,
        Site::Tricuspid => TRICUSPID_SITE,
        Site::Mitral => MITRAL_SITE,
        Site::Other => CHEST,
    }
}

/// By the name of its row among the measurements of a recording or of a murmur.
pub fn of_measurement(name: &str) -> Option<Term> {
    Some(match name {
        "Beat interval" => BEAT_INTERVAL,
        "S1" => S1_LENGTH,
        "Systole" => SYSTOLE_LENGTH,
        "S2" => S2_LENGTH,
        "Diastole" => DIASTOLE_LENGTH,
        "Systole / diastole" => SYSTOLE_OVER_DIASTOLE,
        "Systole / beat" => SYSTOLE_OVER_BEAT,
        "Diastole / beat" => DIASTOLE_OVER_BEAT,
        "SDNN" => SDNN,
        "RMSSD" => RMSSD,
        "Sounds above noise" => ABOVE_NOISE,
        "Timing" => MURMUR_TIMING,
        "Shape" => MURMUR_SHAPE,
        "Pitch" => MURMUR_PITCH,
        "Loudness" => MURMUR_LOUDNESS,
        _ => return None,
    })
}
