//! The chest seen from the front, with the four listening sites.

use crate::{
    case::exam::{Exam, Take},
    heart::{
        Class,
        verdict::{Heard, Verdict},
    },
    labels::document::Site,
    report::{
        drawing::{Align, Area, Drawing, Point},
        palette::Colour,
    },
};

/// The diagram's width over its height.
const ASPECT: f32 = 1.25;

// Half of the chest as Bézier curves, in fractions of the diagram: out from the midline, and down from the top.
const NECK: [Point; 4] = [[0.085, 0.0], [0.08, 0.11], [0.2, 0.11], [0.34, 0.15]];
const SHOULDER: [Point; 4] = [[0.34, 0.15], [0.44, 0.18], [0.46, 0.3], [0.47, 0.5]];
const FLANK: [Point; 4] = [[0.345, 0.44], [0.345, 0.62], [0.32, 0.8], [0.3, 0.98]];
const COLLARBONE: [Point; 4] = [[0.03, 0.2], [0.12, 0.17], [0.2, 0.2], [0.31, 0.18]];
const BREASTBONE: [Point; 4] = [[0.03, 0.22], [0.02, 0.4], [0.035, 0.6], [0.0, 0.72]];
/// How far out each rib reaches, from the top one down.
const RIB_REACHES: [f32; 6] = [0.2, 0.26, 0.3, 0.31, 0.31, 0.3];

/// What is shown at one site.
pub struct Marker {
    pub site: Site,
    pub class: Option<Class>,
    /// The finding is only possible, so its disc is hollow.
    pub is_doubtful: bool,
    /// Shown below the site's name.
    pub caption: String,
    pub is_ringed: bool,
}

/// A marker for each site of an exam.
pub fn markers(exam: &Exam) -> Vec<Marker> {
    let loudest = exam.loudest();
    let mut markers = Vec::new();
    for site in Site::ALL {
        let verdict = exam.take_at(site).map(Take::verdict);
        let name = match verdict {
            Some(verdict) => caption(exam, site, verdict),
            None if exam.is_unreadable_at(site) => "unreadable".into(),
            None if site == Site::Other => continue,
            None => "not recorded".into(),
        };
        let is_ringed = loudest == Some(site);
        markers.push(Marker {
            site,
            class: verdict.map(|verdict| verdict.class()),
            is_doubtful: verdict.is_some_and(|verdict| verdict.is_doubtful()),
            caption: name + if is_ringed { " (loudest)" } else { "" },
            is_ringed,
        });
    }
    markers
}

/// The gravest finding at a site, with dots if this take or another heard more there.
fn caption(exam: &Exam, site: Site, gravest: &Verdict) -> String {
    let mut heard = exam.takes_at(site).into_iter().flat_map(|take| take.verdict().heard());
    let is_another_alarm =
        |heard: &Heard| heard.finding.is_alarm() && gravest.heard().iter().all(|own| own.finding != heard.finding);
    gravest.brief_title_among(Heard::short_name, heard.any(is_another_alarm))
}

/// Where to put the chest piece.
pub fn landmark(site: Site) -> &'static str {
    match site {
        Site::Aortic => "Second rib space, right of the breastbone",
        Site::Pulmonary => "Second rib space, left of the breastbone",
        Site::Tricuspid => "Fourth rib space, left of the breastbone",
        Site::Mitral => "Fifth rib space, below the middle of the left collarbone",
        Site::Other => "Anywhere else",
    }
}

/// The largest part of `area` with the diagram's proportions.
fn fitted(area: Area) -> Area {
    let width = area.width().min(ASPECT * area.height());
    Area::new(area.x_at(0.5) - width / 2.0, area.top, width, width / ASPECT)
}

pub fn position(area: Area, site: Site) -> Point {
    point_at(area, site.place())
}

/// Of a place given as shares of the diagram's width and height.
pub fn point_at(area: Area, [across, down]: [f32; 2]) -> Point {
    fitted(area).at(across, down)
}

/// The reverse of [`point_at`].
pub fn place_at(area: Area, [x, y]: Point) -> [f32; 2] {
    let body = fitted(area);
    [(x - body.left) / body.width(), (y - body.top) / body.height()]
}

/// A cubic Bézier curve.
fn curve(controls: [Point; 4]) -> impl Iterator<Item = Point> {
    const STEPS: u8 = 12;
    (0..=STEPS).map(|step| f32::from(step) / f32::from(STEPS)).map(move |t| {
        let weights = [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
        [0, 1].map(|axis| weights.iter().zip(controls).map(|(weight, point)| weight * point[axis]).sum())
    })
}

/// Lower ribs droop more.
fn rib(index: u8, reach: f32) -> [Point; 4] {
    let down = 0.245 + 0.085 * f32::from(index);
    let droop = 0.018 * f32::from(index * index) / 2.5;
    [
        [0.03, down],
        [0.12, down + 0.03 + 0.6 * droop],
        [reach - 0.05, down + 0.03 + droop],
        [reach, down - 0.01 + 0.6 * droop],
    ]
}

/// `direction` is -1 for the half at the picture's left, and 1 for the other.
fn draw_half(drawing: &mut Drawing, body: Area, direction: f32, name: &str) {
    let palette = drawing.palette;
    let placed = |controls: [Point; 4]| -> Vec<Point> {
        curve(controls).map(|[out, down]| body.at(0.5 + direction * out, down)).collect()
    };
    for outline in [NECK, SHOULDER, FLANK] {
        drawing.line(placed(outline), 1.4, palette.faint);
    }
    drawing.line(placed(COLLARBONE), 2.2, palette.rule);
    drawing.line(placed(BREASTBONE), 1.6, palette.rule);
    for (index, reach) in (0..).zip(RIB_REACHES) {
        drawing.line(placed(rib(index, reach)), 1.1, palette.rule);
    }
    drawing.text(body.at(0.5 + direction * 0.42, 0.94), Align::Centre, name, drawing.small());
}

fn draw_disc(drawing: &mut Drawing, marker: &Marker, centre: Point, radius: f32, colour: Colour) {
    let palette = drawing.palette;
    if marker.is_ringed {
        drawing.disc(centre, 1.36 * radius, colour);
        drawing.disc(centre, 1.2 * radius, palette.paper);
    }
    drawing.disc(centre, radius, colour);
    let is_hollow = marker.class.is_none() || marker.is_doubtful;
    if is_hollow {
        let hole = if marker.is_doubtful { 0.8 } else { 0.9 };
        drawing.disc(centre, hole * radius, palette.paper);
    }
    let on_disc = if is_hollow { palette.ink } else { palette.paper };
    drawing.text(centre, Align::Centre, marker.site.code(), drawing.small().bold().coloured(on_disc));
}

/// The site's name and the caption, beside or below the disc.
fn draw_label(drawing: &mut Drawing, marker: &Marker, [x, y]: Point, radius: f32, colour: Colour) {
    let em = drawing.em;
    let ([x, first_y], align) = match marker.site {
        Site::Aortic | Site::Tricuspid => ([x - 1.5 * radius, y - 0.55 * em], Align::Right),
        Site::Pulmonary => ([x + 1.5 * radius, y - 0.55 * em], Align::Left),
        Site::Mitral | Site::Other => ([x, y + 1.4 * radius + 0.6 * em], Align::Centre),
    };
    let lines = [
        (marker.site.title(), drawing.small().coloured(drawing.palette.ink)),
        (&marker.caption, drawing.small().bold().coloured(colour)),
    ];
    for (row, (words, style)) in lines.into_iter().enumerate() {
        let y = first_y + 1.1 * em * row as f32;
        let width = style.width(words);
        let backing = Area::new(align.left_edge(x, width) - 1.0, y - 0.55 * em, width + 2.0, 1.1 * em);
        drawing.fill(backing, drawing.palette.paper.faded(0.8));
        drawing.text([x, y], align, words, style);
    }
}

pub fn draw_body(drawing: &mut Drawing, area: Area) {
    draw_half(drawing, fitted(area), -1.0, "right");
    draw_half(drawing, fitted(area), 1.0, "left");
}

pub fn draw(drawing: &mut Drawing, area: Area, markers: &[Marker]) {
    draw_body(drawing, area);
    let radius = (0.05 * fitted(area).width()).min(1.3 * drawing.em);
    for marker in markers {
        let centre = position(area, marker.site);
        let colour = marker.class.map_or(drawing.palette.faint, |class| drawing.palette.class(class));
        draw_disc(drawing, marker, centre, radius, colour);
        draw_label(drawing, marker, centre, radius, colour);
    }
}
