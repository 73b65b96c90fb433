//! The panels that only the Lab has: its choice of envelope, and the state probabilities.

use eframe::egui::{Align2, Ui, vec2};
use egui_plot::LineStyle;

use super::{
    Canvas, ReadOut, Row, Scene, events,
    signals::{RAW_OPACITY, panel_title, pixel_columns, value_axis, value_under},
    small_font,
};
use crate::{
    app::{
        App,
        view::{glossary, plots},
    },
    dsp::pyramid::Pyramid,
    heart::{Span, State, review::listening::RATE},
    lab::bench::Bench,
    text,
};

/// The raw sound's envelope shows what the filter took away.
pub fn envelopes<'a>(ui: &mut Ui, canvas: &'a Canvas, scene: &'a Scene, spans: &[Span]) -> ReadOut<'a> {
    let bench = scene.bench?;
    let range = bench.envelope_range();
    canvas.shade(scene, spans);
    value_axis(canvas, range);

    let curve = |envelope: &Pyramid| {
        let columns = pixel_columns(ui, canvas, envelope, RATE);
        plots::line(columns.into_iter().map(|(time_s, [_, high])| [time_s, high.into()]).collect()).width(1.1)
    };
    let [raw, filtered] = &bench.envelopes;
    let raw_line = curve(raw).color(canvas.palette.faint.faded(RAW_OPACITY));
    let filtered_line = curve(filtered).color(canvas.palette.ink.faded(0.9));
    canvas.plot(ui, scene, Row::Envelopes, range, move |plot| {
        plot.line(raw_line);
        plot.line(filtered_line);
    });

    events::bracket_drawn_out(canvas, scene);
    let title = panel_title(canvas, format!("Envelope: {}", bench.method.title()));
    canvas.explain(title, glossary::ENVELOPE);
    value_under(canvas, filtered, RATE)
}

pub fn probabilities<'a>(app: &App, ui: &mut Ui, canvas: &'a Canvas, scene: &'a Scene) -> ReadOut<'a> {
    /// The room above a probability of 1.
    const LEGEND_HEIGHT: f32 = 20.0;
    let bench = app.visible().judged_bench(scene.bench?)?;
    let height_of_one = (canvas.rect.height() - LEGEND_HEIGHT).max(1.0);
    let range = [0.0, f64::from(canvas.rect.height() / height_of_one)];
    canvas.left_label(canvas.rect.bottom(), "0");
    canvas.left_label(canvas.rect.bottom() - height_of_one, "1");
    let lines = State::CYCLE.map(|state| {
        let style = if state.is_sound() { LineStyle::Solid } else { LineStyle::dashed_dense() };
        plots::line(bench.probabilities_of(state, canvas.view))
            .color(canvas.palette.state(state))
            .width(1.4)
            .style(style)
    });
    canvas.plot(ui, scene, Row::Probabilities, range, move |plot| {
        for line in lines {
            plot.line(line);
        }
    });
    legend(canvas);
    Some(Box::new(move |at| likeliest_state(bench, canvas, canvas.time_at(at.x)).unwrap_or_default()))
}

fn legend(canvas: &Canvas) {
    const GAP: f32 = 10.0;
    let mut last = canvas.tag(canvas.rect.left_top() + vec2(2.0, 1.0), Align2::LEFT_TOP, "State probabilities".into());
    canvas.explain(last, glossary::STATE_PROBABILITIES);
    for state in State::CYCLE {
        let sample = if state.is_sound() { "──" } else { "- - -" };
        let words = format!("{sample} {}", state.name());
        let at = last.right_center() + vec2(GAP, 0.0);
        last = canvas.painter.text(at, Align2::LEFT_CENTER, words, small_font(), canvas.palette.state(state).into());
        canvas.explain(last, glossary::of_state(state));
    }
}

fn likeliest_state(bench: &Bench, canvas: &Canvas, time_s: f64) -> Option<String> {
    let mut probabilities = Vec::new();
    for state in State::CYCLE {
        let points = bench.probabilities_of(state, canvas.view);
        let [_, probability] =
            points.into_iter().min_by(|[a, _], [b, _]| (a - time_s).abs().total_cmp(&(b - time_s).abs()))?;
        probabilities.push((state, probability));
    }
    let (state, probability) = probabilities.into_iter().max_by(|(_, a), (_, b)| a.total_cmp(b))?;
    Some(format!("{} {}", state.name(), text::percent(probability as f32)))
}
