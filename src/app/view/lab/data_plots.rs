//! The plots of the Lab's Data page: a feature's histogram, the correlation matrix and the map.

use eframe::egui::{self, Color32, Label, Role, Sense, TextureHandle, TextureOptions, Ui, Vec2, WidgetInfo};
use egui_plot::{MarkerShape, PlotResponse, Points};
use ndarray::Array2;

use super::classes;
use crate::{
    app::{
        action::{Action, Actions},
        state::{
            lab::{LabAction, Opened},
            lab_data::Data,
        },
        view::{
            figure,
            glossary::{self, Explained},
            plots::{self, Chart},
            widgets,
        },
    },
    files,
    lab::{
        explore::{self, Histogram},
        map::{Map, Projection},
        table::Table,
    },
    report::lab::data::correlation_picture,
    text::class_name,
};

pub fn histogram(table: &Table, feature: usize, ui: &mut Ui) {
    let title = format!("{} (% of each class)", table.features[feature].name);
    ui.add(Label::new(widgets::strong(title)).truncate()).explained(glossary::HISTOGRAM);
    classes::legend(ui, &table.classes, "");

    let histogram = Histogram::of(table, feature);
    let mut series = Vec::new();
    for class in 0..table.classes.len() {
        let colour = classes::colour(ui, &table.classes, class);
        let outline = plots::line(histogram.outline(class)).color(colour).width(1.5);
        let markers =
            Points::new("", histogram.tops(class)).color(colour).shape(classes::marker(class).shape).radius(2.8);
        series.push((outline, markers));
    }
    let chart = Chart {
        name: "Histogram by class",
        size: ui.available_size(),
        x: histogram.range,
        y: [0.0, histogram.top()],
        units: [table.features[feature].unit, "%"],
    };
    chart.show(ui, move |plot| {
        for (outline, markers) in series {
            plot.line(outline);
            plot.points(markers);
        }
    });
}

/// Spearman's correlation of each pair of features, and its picture.
pub struct Correlations {
    pub matrix: Array2<f32>,
    picture: TextureHandle,
}

impl Correlations {
    pub fn of(table: &Table, context: &egui::Context) -> Self {
        let matrix = explore::spearman(&table.segments.iter().collect::<Vec<_>>());
        let picture = correlation_picture(&matrix);
        Self { matrix, picture: figure::texture(context, &picture, TextureOptions::NEAREST) }
    }

    /// `kept` are the features that the redundancy filter leaves.
    pub fn show(&self, table: &Table, kept: Option<&[usize]>, ui: &mut Ui) {
        let count = table.features.len();
        ui.label(widgets::strong("Spearman correlation of each pair")).explained(glossary::CORRELATION);
        let filter = kept.map(|kept| format!(" The filter keeps {} of {count}.", kept.len())).unwrap_or_default();
        widgets::hint(ui, format!("Red is +1, white 0 and blue -1. Point to see the pair.{filter}"));
        let (rect, response) = ui.allocate_exact_size(Vec2::splat(ui.available_size().min_elem()), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Correlation matrix"));
        ui.painter().image(self.picture.id(), rect, figure::WHOLE_TEXTURE, Color32::WHITE);

        let Some(pointer) = response.hover_pos() else { return };
        let in_cells = (pointer - rect.min) / rect.width() * count as f32;
        let row = (in_cells.y as usize).min(count - 1);
        let column = (in_cells.x as usize).min(count - 1);
        response.on_hover_text_at_pointer(format!(
            "{:+.2}\n{}\n{}",
            self.matrix[(row, column)],
            table.features[row].name,
            table.features[column].name
        ));
    }
}

/// `map` is `None` while it is being laid out. `data` is `None` in blind mode, where no point may give its recording away.
pub fn map(
    data: Option<&Data>,
    table: &Table,
    map: Option<&Result<Map, String>>,
    projection: &mut Projection,
    ui: &mut Ui,
    out: &mut Actions,
) {
    let switch = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.selectable_value(projection, Projection::Tsne, "t-SNE").on_hover_text("Keeps similar segments together");
        ui.selectable_value(projection, Projection::Pca, "PCA").on_hover_text("The two directions of most variance");
    };
    let title = if let Some(Ok(map)) = map { &map.title } else { "Map" };
    widgets::spread(ui, switch, |ui| {
        ui.add(Label::new(widgets::strong(title)).truncate()).explained(glossary::MAP);
    });
    match map {
        Some(Ok(map)) => points(data, table, map, ui, out),
        Some(Err(why)) => widgets::placeholder(ui, why),
        None => widgets::placeholder(ui, "Laying out the map…"),
    }
}

fn points(data: Option<&Data>, table: &Table, map: &Map, ui: &mut Ui, out: &mut Actions) {
    classes::legend(
        ui,
        &table.classes,
        if data.is_some() { "Click a point to hear it." } else { "Blind mode hides which recording a point is." },
    );
    let plotted = scatter(table, map, ui);
    let Some((data, index)) = data.zip(point_under_pointer(&plotted, map)) else { return };
    let segment = &table.segments[index];
    let path = &data.items[segment.item].entry.path;
    let class = class_name(&table.classes[segment.class]);
    if plotted.response.clicked() {
        out.push(Action::Lab(LabAction::Opened(Opened {
            path: path.clone(),
            outcome: format!("True label: {class}."),
        })));
        out.push(Action::Visit(path.clone(), Some(segment.time)));
    }
    let tip = format!("{}, {:.1} s: {class}", files::name_of(path), segment.time.start_s);
    plotted.response.on_hover_text_at_pointer(tip);
}

fn scatter(table: &Table, map: &Map, ui: &mut Ui) -> PlotResponse<()> {
    /// More points than this are drawn smaller.
    const CROWDED: usize = 1000;
    let radius = if map.points.len() > CROWDED { 2.0 } else { 3.2 };
    let mut series = Vec::new();
    for class in 0..table.classes.len() {
        let shape = classes::marker(class).shape;
        let colour = classes::colour(ui, &table.classes, class);
        // A cross has no area, and would be lost among the others.
        let (colour, radius) =
            if shape == MarkerShape::Cross { (colour, 1.5 * radius) } else { (colour.gamma_multiply(0.75), radius) };
        let points = Points::new("", map.of_class(table, class));
        series.push(points.color(colour).shape(shape).radius(radius));
    }
    let [x, y] = map.ranges();
    let chart = Chart { name: "Map of the segments", size: ui.available_size(), x, y, units: ["", ""] };
    chart.show(ui, move |plot| {
        for points in series {
            plot.points(points);
        }
    })
}

/// Its segment's place in the table.
fn point_under_pointer(plotted: &PlotResponse<()>, map: &Map) -> Option<usize> {
    const REACH: f32 = 12.0;
    let pointer = plotted.response.hover_pos().or(plotted.response.interact_pointer_pos())?;
    let distance = |point: [f64; 2]| plotted.transform.position_from_point(&point.into()).distance(pointer);
    let &(index, nearest) = map.points.iter().min_by(|(_, a), (_, b)| distance(*a).total_cmp(&distance(*b)))?;
    (distance(nearest) < REACH).then_some(index)
}
