//! The Lab's figures and tables as they are on screen, for saving.

use std::sync::Arc;

use super::{
    lab_choices::{Choices, Detail, Page},
    lab_data::Data,
};
use crate::{
    dsp::spectrogram,
    heart::Interval,
    lab::{bench::Bench, explore, map::Map, run::Run, store::Record, table::Table},
    report::{
        lab::{Exhibits, data, runs, signal},
        palette::Palette,
    },
};

/// What can be saved from the Lab.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LabFigure {
    /// All that the page shows.
    Page,
    Raw,
    Filtered,
    Envelope,
    Spectrogram,
    StateProbabilities,
    FilterResponse,
    Spectra,
    Reasons,
    Counts,
    Effects,
    Histogram,
    Correlations,
    Map,
    MeanImages,
    Runs,
    Confusion,
    Roc,
    Importance,
    LearningCurves,
    Examples,
}

impl LabFigure {
    pub fn on(page: Page) -> &'static [Self] {
        use LabFigure::{
            Confusion, Correlations, Counts, Effects, Envelope, Examples, FilterResponse, Filtered, Histogram,
            Importance, LearningCurves, MeanImages, Raw, Reasons, Roc, Runs, Spectra, Spectrogram, StateProbabilities,
        };
        match page {
            Page::Signal => {
                &[Raw, Filtered, Envelope, StateProbabilities, Spectrogram, FilterResponse, Spectra, Reasons]
            }
            Page::Data => &[Effects, Histogram, Correlations, Self::Map, MeanImages, Counts],
            Page::Model => &[Runs, Confusion, Roc, Importance, LearningCurves, Examples],
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Page => "This page",
            Self::Raw => "Raw sound",
            Self::Filtered => "Filtered sound",
            Self::Envelope => "Envelope",
            Self::Spectrogram => "Spectrogram",
            Self::StateProbabilities => "State probabilities",
            Self::FilterResponse => "Filter response",
            Self::Spectra => "FFT",
            Self::Reasons => "Reasons on the beat",
            Self::Counts => "Classes",
            Self::Effects => "Cohen's d",
            Self::Histogram => "Histogram",
            Self::Correlations => "Correlations",
            Self::Map => "Map",
            Self::MeanImages => "Mean mel images",
            Self::Runs => "Table of runs",
            Self::Confusion => "Confusion matrix",
            Self::Roc => "ROC curves",
            Self::Importance => "Importance",
            Self::LearningCurves => "Learning curves",
            Self::Examples => "Examples",
        }
    }

    /// The usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Page | Self::Reasons => &["png", "pdf"],
            _ => &["png", "pdf", "csv"],
        }
    }
}

/// What the Lab's current page shows. The other pages' parts are empty.
#[derive(Clone, Default)]
pub struct OnScreen {
    pub choices: Choices,
    /// Blind mode hides what a model says of a recording.
    pub is_blind: bool,
    pub bench: Option<Arc<Bench>>,
    pub view: Interval,
    pub spectrogram: spectrogram::Settings,
    pub data: Option<Arc<Data>>,
    pub table: Option<Arc<Table>>,
    pub map: Option<Arc<Result<Map, String>>>,
    pub records: Vec<Arc<Record>>,
    pub chosen: usize,
}

impl OnScreen {
    fn run(&self) -> Option<&Run> {
        Some(&self.records.get(self.chosen)?.run)
    }

    fn map(&self) -> Option<&Map> {
        self.map.as_deref()?.as_ref().ok()
    }

    pub fn has(&self, figure: LabFigure) -> bool {
        use LabFigure::*;
        let has_image = self.choices.setup.has_image();
        match figure {
            Page => LabFigure::on(self.choices.page).iter().any(|&part| self.has(part)),
            Raw | Filtered | Envelope | Spectrogram | FilterResponse | Spectra => self.bench.is_some(),
            Reasons => self.bench.is_some() && !self.is_blind,
            StateProbabilities => self.has(Reasons) && self.choices.signal.shows_state_probabilities,
            Counts => self.data.is_some(),
            Effects | Histogram => self.table.is_some(),
            Correlations => self.table.is_some() && !has_image,
            MeanImages => self.table.is_some() && has_image,
            Map => self.map().is_some(),
            Runs | Confusion | Roc => self.run().is_some(),
            Importance => self.run().is_some_and(|run| run.importance.is_some()),
            LearningCurves => self.run().is_some_and(|run| !run.learning.is_empty()),
            Examples => self.run().is_some_and(|run| !run.examples.is_empty()) && !self.is_blind,
        }
    }

    /// The Model page shows one kind of detail at a time.
    fn parts_of_page(&self) -> Vec<LabFigure> {
        use LabFigure::{Confusion, Examples, Importance, LearningCurves, Roc, Runs};
        let parts = match self.run().map(|run| self.choices.detail.for_run(run)) {
            Some(Detail::Errors) => &[Runs, Confusion, Roc, Importance],
            Some(Detail::LearningCurves) => &[Runs, LearningCurves][..],
            Some(Detail::Examples) => &[Runs, Examples],
            None => LabFigure::on(self.choices.page),
        };
        parts.iter().copied().filter(|&part| self.has(part)).collect()
    }

    /// Slow. Nothing unless it [`has`](Self::has) the figure.
    pub fn exhibits(&self, figure: LabFigure) -> Exhibits {
        if figure == LabFigure::Page {
            return self.parts_of_page().into_iter().flat_map(|part| self.exhibits(part)).collect();
        }
        let exhibits = match self.choices.page {
            Page::Signal => self.of_signal(figure),
            Page::Data => self.of_data(figure),
            Page::Model => self.of_model(figure),
        };
        exhibits.filter(|_| self.has(figure)).unwrap_or_default()
    }

    fn of_signal(&self, figure: LabFigure) -> Option<Exhibits> {
        let bench = self.bench.as_deref()?;
        let states = if self.is_blind { &[][..] } else { &bench.analysis.states };
        Some(vec![match figure {
            LabFigure::Raw => signal::waveform("Raw", &bench.raw, self.view),
            LabFigure::Filtered => signal::waveform("Filtered", &bench.filtered, self.view),
            LabFigure::Envelope => signal::envelope(bench, states, self.view),
            LabFigure::Spectrogram => Box::new(signal::Spectrogram::of(bench, self.spectrogram, self.view)),
            LabFigure::StateProbabilities => signal::state_probabilities(bench, self.view),
            LabFigure::FilterResponse => signal::filter_response(bench),
            LabFigure::Spectra => signal::spectra(bench),
            LabFigure::Reasons => Box::new(signal::Reasons(bench.reasoning.clone())),
            _ => return None,
        }])
    }

    fn of_data(&self, figure: LabFigure) -> Option<Exhibits> {
        if figure == LabFigure::Counts {
            let data = self.data.as_deref()?;
            return Some(vec![data::counts(&data.name, &explore::count(&data.items))]);
        }
        let table = self.table.as_deref()?;
        let [class, baseline] = self.choices.compared.map(|class| class.min(table.classes.len() - 1));
        Some(match figure {
            LabFigure::Effects => vec![data::effects(table, [class, baseline])],
            LabFigure::Histogram => {
                vec![data::histogram(
                    table,
                    self.choices.shown_feature(table, &explore::effects(table, class, baseline)),
                )]
            }
            LabFigure::Correlations => vec![data::correlations(table)],
            LabFigure::Map => {
                vec![data::map(table, Some(&self.data.as_ref()?.items[..]).filter(|_| !self.is_blind), self.map()?)]
            }
            LabFigure::MeanImages => {
                data::mean_images(table, &explore::mean_images(table)?, self.choices.setup.segment_s)
            }
            _ => return None,
        })
    }

    fn of_model(&self, figure: LabFigure) -> Option<Exhibits> {
        let run = self.run()?;
        Some(match figure {
            LabFigure::Runs => vec![runs::table(&self.records.iter().map(Arc::as_ref).collect::<Vec<_>>())],
            LabFigure::Confusion => {
                let class = self.choices.class.min(run.classes.len() - 1);
                let threshold = self.choices.threshold;
                let name = self.records[self.chosen].title();
                let title = format!("{name}, calling {}", run.rule(class, threshold));
                vec![runs::confusion(title, &run.classes, &run.confusion_at(class, threshold))]
            }
            LabFigure::Roc => vec![runs::roc_curves(run)],
            LabFigure::Importance => vec![runs::importance(run)?],
            LabFigure::LearningCurves => runs::learning_curves(run, Palette::LIGHT),
            LabFigure::Examples => runs::examples(run),
            _ => return None,
        })
    }
}
