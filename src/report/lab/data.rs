//! The figures and tables of the Lab's Data page.

pub use super::heat_map::correlation_picture;
use super::{
    Exhibit, Exhibits,
    chart::{Chart, Series, Stroke},
    heat_map::{Correlations, MelImage},
    strings,
    table::{self, Bars},
};
use crate::{
    dsp::spectrogram::Grid,
    files,
    heart::Interval,
    lab::{
        explore::{self, Counts, Histogram},
        map::Map,
        table::{Segment, Table},
    },
    report::palette::Palette,
    text::class_name,
    training::dataset::Item,
};

/// With the header.
pub fn count_rows(counts: &Counts) -> Vec<Vec<String>> {
    let mut rows = vec![strings(["Class", "Recordings", "Subjects", "Minutes"])];
    for class in &counts.classes {
        let minutes = format!("{:.1}", class.duration_s / 60.0);
        rows.push(vec![class.name.clone(), class.recordings.to_string(), class.subjects.to_string(), minutes]);
    }
    rows
}

pub fn counts(data_name: &str, counts: &Counts) -> Box<dyn Exhibit> {
    Box::new(table::Table { title: data_name.into(), rows: count_rows(counts), ..table::Table::default() })
}

pub fn effects(table: &Table, [class, baseline]: [usize; 2]) -> Box<dyn Exhibit> {
    let effects = explore::effects(table, class, baseline);
    let [class, baseline] = [class, baseline].map(|index| class_name(&table.classes[index]));
    let title = format!("Cohen's d of {class} against {baseline}");
    Box::new(Bars {
        header: strings(["feature", &title]),
        bars: effects.iter().map(|effect| (table.features[effect.feature].name.clone(), effect.cohens_d)).collect(),
        title,
    })
}

fn of_class(table: &Table, class: usize, stroke: Stroke, points: Vec<[f64; 2]>) -> Series {
    Series {
        name: class_name(&table.classes[class]),
        colour: Palette::LIGHT.class_among(&table.classes, class),
        stroke,
        points,
    }
}

pub fn histogram(table: &Table, feature: usize) -> Box<dyn Exhibit> {
    let histogram = Histogram::of(table, feature);
    let series = |class: usize| of_class(table, class, Stroke::Marked(class), histogram.outline(class));
    Box::new(Chart {
        title: table.features[feature].name.clone(),
        axes: [table.features[feature].unit.into(), "% of each class".into()],
        x: histogram.range,
        y: [0.0, histogram.top()],
        series: (0..table.classes.len()).map(series).collect(),
        ..Chart::default()
    })
}

pub fn correlations(table: &Table) -> Box<dyn Exhibit> {
    Box::new(Correlations {
        names: table.features.iter().map(|feature| feature.name.clone()).collect(),
        matrix: explore::spearman(&table.segments.iter().collect::<Vec<_>>()),
    })
}

/// Without `items`, no point is named.
pub fn map(table: &Table, items: Option<&[Item]>, map: &Map) -> Box<dyn Exhibit> {
    let mut segments: Vec<_> = map.points.iter().map(|&(index, _)| &table.segments[index]).collect();
    segments.sort_by_key(|segment| segment.class);
    let note = |segment: &Segment| {
        Some(format!("{} at {:.1} s", files::name_of(&items?[segment.item].entry.path), segment.time.start_s))
    };
    let [x, y] = map.ranges();
    let series = |class: usize| of_class(table, class, Stroke::Points(class), map.of_class(table, class));
    Box::new(Chart {
        title: map.title.clone(),
        notes: segments.into_iter().filter_map(note).collect(),
        x,
        y,
        series: (0..table.classes.len()).map(series).collect(),
        ..Chart::default()
    })
}

/// One for each class. An image covers `seconds`.
pub fn mean_images(table: &Table, images: &[Grid], seconds: f64) -> Exhibits {
    let exhibit = |(class, image): (&String, &Grid)| -> Box<dyn Exhibit> {
        let title = format!("Mean of {} (Hz)", class_name(class));
        Box::new(MelImage { title, time: Interval::new(0.0, seconds), image: image.clone() })
    };
    table.classes.iter().zip(images).map(exhibit).collect()
}
