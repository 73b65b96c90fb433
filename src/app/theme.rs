//! Fonts, spacing and colours.

use std::sync::Arc;

use eframe::egui::{self, Color32, FontData, FontFamily, FontId, Stroke, TextStyle, Theme, vec2};

use crate::report::palette::{Colour, Palette};

pub const SMALL: f32 = 11.5;

pub fn palette(ui: &egui::Ui) -> Palette {
    if ui.visuals().dark_mode { Palette::DARK } else { Palette::LIGHT }
}

impl From<Colour> for Color32 {
    fn from(Colour([r, g, b, a]): Colour) -> Self {
        Self::from_rgba_unmultiplied(r, g, b, a)
    }
}

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("bold".into()))
}

pub fn install(context: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    for (name, file, family) in [
        ("Noto Sans", notosans::REGULAR_TTF, FontFamily::Proportional),
        ("Noto Sans Bold", notosans::BOLD_TTF, bold(1.0).family),
    ] {
        fonts.font_data.insert(name.into(), Arc::new(FontData::from_static(file)));
        // Hack supplies the arrows and shapes.
        let fallbacks = fonts.families[&FontFamily::Monospace].clone();
        fonts.families.insert(family, [vec![name.into()], fallbacks].concat());
    }
    context.set_fonts(fonts);
    for (theme, palette, [panel, control, hovered]) in [
        (Theme::Light, Palette::LIGHT, [[243, 245, 248], [225, 230, 236], [210, 218, 227]]),
        (Theme::Dark, Palette::DARK, [[27, 32, 40], [44, 52, 64], [58, 68, 83]]),
    ] {
        let [panel, control, hovered] = [panel, control, hovered].map(|[r, g, b]| Color32::from_rgb(r, g, b));
        context.style_mut_of(theme, |style| {
            let sizes = [(TextStyle::Body, 13.0), (TextStyle::Button, 13.0), (TextStyle::Small, SMALL)];
            style.text_styles.extend(sizes.map(|(kind, size)| (kind, FontId::proportional(size))));
            style.text_styles.insert(TextStyle::Heading, bold(17.0));
            style.spacing.item_spacing = vec2(6.0, 5.0);
            style.spacing.button_padding = vec2(8.0, 2.0);
            style.spacing.interact_size.y = 22.0;
            style.spacing.scroll = egui::style::ScrollStyle::thin();
            style.interaction.selectable_labels = false;
            let visuals = &mut style.visuals;
            (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (panel, panel, palette.paper.into());
            (visuals.weak_text_color, visuals.hyperlink_color, visuals.warn_fg_color) =
                (Some(palette.faint.into()), palette.accent.into(), palette.warning.into());
            visuals.selection.bg_fill = panel.lerp_to_gamma(palette.accent.into(), 0.3);
            visuals.selection.stroke = Stroke::new(1.0, palette.ink);
            let widgets = &mut visuals.widgets;
            widgets.noninteractive.bg_stroke = Stroke::new(1.0, palette.rule);
            widgets.noninteractive.fg_stroke.color = palette.ink.into();
            for (widget, fill) in [
                (&mut widgets.inactive, control),
                (&mut widgets.hovered, hovered),
                (&mut widgets.open, hovered),
                (&mut widgets.active, hovered),
            ] {
                (widget.bg_fill, widget.weak_bg_fill, widget.fg_stroke.color) = (fill, fill, palette.ink.into());
                widget.corner_radius = 4.into();
            }
            widgets.inactive.bg_stroke = Stroke::new(1.0, control);
            widgets.active.bg_stroke = Stroke::new(1.5, palette.accent);
        });
    }
}
