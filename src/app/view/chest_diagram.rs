//! The chest with a marker at each site, which the exam and its guide both show.

use eframe::egui::{self, Ui};

use super::{
    figure,
    glossary::{self, Explained},
};
use crate::{labels::document::Site, report::figures::chest};

/// Gives the site that was clicked.
pub fn show(ui: &mut Ui, size: egui::Vec2, markers: &[chest::Marker]) -> Option<Site> {
    /// How far from a site the pointer still counts as on it.
    const REACH: f32 = 26.0;
    let mut positions = Vec::new();
    let spoken: Vec<String> =
        markers.iter().map(|marker| format!("{}: {}", marker.site.title(), marker.caption)).collect();
    let response = figure::show(ui, &format!("Chest diagram. {}", spoken.join(". ")), size, |drawing, area| {
        chest::draw(drawing, area, markers);
        positions = markers.iter().map(|marker| (marker.site, chest::position(area, marker.site))).collect();
    });
    let pointer = response.interact_pointer_pos().or(response.hover_pos())? - response.rect.min;
    let near = positions.into_iter().find(|(_, position)| (pointer - egui::Vec2::from(*position)).length() < REACH);
    let site = near.map(|(site, _)| site);
    let response = response.explained_at_pointer(site.map_or(glossary::CHEST, glossary::of_site));
    if response.clicked() { site } else { None }
}
