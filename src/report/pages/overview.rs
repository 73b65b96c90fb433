//! A strip that shows what was heard in each segment of a recording.

use crate::{
    heart::{
        Class, Interval,
        analysis::Analysis,
        verdict::{Heard, Verdict},
    },
    report::{
        drawing::{Align, Area, Drawing},
        figures::axes::{Axes, COLOUR_BAR_EM},
        palette,
    },
};

/// `shown` is the time that the page's plots show.
pub fn draw(page: &mut Drawing, area: Area, analysis: &Analysis, shown: Interval) {
    let title = format!(
        "What was heard in each segment. Listen to {:.1} to {:.1} s, which is boxed here and plotted below",
        shown.start_s, shown.end_s
    );
    // As wide as the time panels, which leave room for a colour bar.
    let area = area.inset(0.0, 0.0, COLOUR_BAR_EM * page.em, 0.0);
    let axes = Axes::new(page, area, &title, Some("s"), [0.0, analysis.duration_s], [0.0, 1.0]);
    let boxed = axes.during(shown);
    for run in analysis.segments.chunk_by(|a, b| a.verdict.says_the_same_as(&b.verdict)) {
        let verdict = &run[0].verdict;
        let band = axes.during(Interval::new(run[0].time.start_s, run[run.len() - 1].time.end_s));
        let opacity = if verdict.class() == Class::Normal { 0.18 } else { 0.32 * palette::tint(verdict) };
        page.fill(band, page.palette.class(verdict.class()).faded(opacity));
        let style = page.small().coloured(page.palette.ink);
        let room = widest_part(band, boxed);
        let names = [verdict.title(), verdict.short_title(), verdict.brief_title(Heard::short_name), initials(verdict)];
        if let Some(name) = names.iter().find(|name| style.width(name) < room.width()) {
            page.text(room.centre(), Align::Centre, name, style);
        }
    }
    page.outline(boxed, 1.2, page.palette.ink);
}

/// The widest part of `band` that the sides of `boxed` do not cross.
fn widest_part(band: Area, boxed: Area) -> Area {
    let edges = [band.left, boxed.left, boxed.right, band.right].map(|x| x.max(band.left).min(band.right));
    let parts = edges.windows(2).map(|pair| Area { left: pair[0], right: pair[1], ..band });
    parts.max_by(|a, b| a.width().total_cmp(&b.width())).unwrap_or(band)
}

/// The first letter of each name, for where no word fits.
fn initials(verdict: &Verdict) -> String {
    // Own classes may all begin alike.
    if verdict.own_class().is_some() {
        return "…".into();
    }
    let title = verdict.short_title().to_uppercase();
    title.split(", ").filter_map(|name| name.get(..1)).collect::<Vec<_>>().join(",")
}
