//! The Lab's data set and feature table, and the tasks that make runs of them.

use std::{path::PathBuf, sync::Arc};

use anyhow::{Context, Result, ensure};

use super::{
    lab_bench::{BenchCache, BenchSound, FIRST_VIEW_S},
    lab_choices::{Choices, FIRST_OTHER_CLASS},
    lab_data::Data,
    lab_figures::OnScreen,
    lab_runs::{Change, Runs, RunsAction},
    notices::Notices,
    viewport::Viewport,
};
use crate::{
    app::jobs::{Background, Derived, Jobs, Same},
    heart::Class,
    lab::{
        self, Setup,
        map::{Map, Projection},
        measured::Measured,
        own_classes,
        run::Run,
        store::Record,
        study::{Design, Study},
        table::{self, Table},
    },
    model_file,
    places::Places,
    report::pages::handout,
    saving,
    training::{
        dataset::{self, simulated},
        progress::Progress,
    },
};

/// A recording that was opened from the confusion matrix or the map.
pub struct Opened {
    pub path: PathBuf,
    /// Its true label and any run's call, in words.
    pub outcome: String,
}

/// What a view can ask of the Lab.
pub enum LabAction {
    Choose(Box<Choices>),
    /// A folder, or else the simulated set.
    Load(Option<PathBuf>),
    Measure,
    Run(Design),
    Runs(RunsAction),
    Importance,
    /// Sets the controls as they were for the chosen run, and reads its data.
    TakeUpRun,
    Opened(Opened),
}

/// What is to be saved, while its file is being named.
#[derive(Default)]
pub struct Asked {
    pub shown: OnScreen,
    pub chosen: Option<Arc<Record>>,
    pub picked: Vec<Arc<Record>>,
}

/// What the Lab's tasks report.
enum Event {
    Loaded(Data),
    Measured(Arc<Data>, Arc<Measured>),
    Runs(Change),
    ModelSaved { path: PathBuf, warning: Option<String> },
}

/// All that the Lab has read, measured and run.
pub struct Lab {
    pub choices: Choices,
    pub data: Option<Arc<Data>>,
    pub runs: Runs,
    pub bench: BenchCache,
    /// Of the bench. It outlasts a change of the controls.
    pub viewport: Viewport,
    /// The sound of the bench that was last played.
    pub heard: BenchSound,
    pub opened: Option<Opened>,
    /// What was on screen when a file was last asked for. A run that ends meanwhile must not take its place.
    pub asked: Asked,
    /// Of `data`.
    measured: Option<Arc<Measured>>,
    map: Derived<(Same<Table>, Projection), Result<Map, String>>,
    places: Places,
    background: Background<Event>,
}

impl Lab {
    pub fn new(places: &Places, jobs: &Jobs) -> Self {
        Self {
            choices: Choices::default(),
            data: None,
            runs: Runs::new(places.lab_runs(), jobs),
            bench: BenchCache::default(),
            viewport: Viewport::of_first(FIRST_VIEW_S),
            heard: BenchSound::Filtered,
            opened: None,
            asked: Asked::default(),
            measured: None,
            map: Derived::default(),
            places: places.clone(),
            background: Background::new(jobs),
        }
    }

    fn current_measured(&self) -> Option<&Arc<Measured>> {
        self.measured.as_ref().filter(|measured| measured.is_just_for(&self.choices.setup))
    }

    /// The table for the chosen features, if it has been measured.
    pub fn current_table(&self) -> Option<Same<Table>> {
        Some(Same(self.current_measured()?.first().table.clone()))
    }

    /// That table, if it holds enough to plot.
    pub fn table_to_show(&self) -> Option<Same<Table>> {
        const LEAST_SEGMENTS: usize = 3;
        self.current_table().filter(|table| table.segments.len() >= LEAST_SEGMENTS && !table.features.is_empty())
    }

    /// Or why there is none. `None` while it is being laid out, and for images, whose pixels are too many.
    pub fn map(&self) -> Option<Arc<Result<Map, String>>> {
        if self.choices.setup.has_image() {
            return None;
        }
        let key = (self.table_to_show()?, self.choices.projection);
        self.map.exact(&self.background.jobs, key, |(table, projection)| {
            Map::of(table, *projection).map_err(|error| error.to_string())
        })
    }

    pub fn chosen_run(&self) -> Option<&Run> {
        Some(self.runs.chosen()?.run())
    }

    pub fn apply(&mut self, action: LabAction, notices: &mut Notices) {
        match action {
            LabAction::Choose(choices) => self.choices = *choices,
            LabAction::Load(folder) => self.load(folder, notices),
            LabAction::Measure => self.measure(notices),
            LabAction::Run(design) => self.cross_validate(design, notices),
            LabAction::Runs(action) => {
                self.choices.cell = None;
                self.runs.apply(action);
            }
            LabAction::Importance => self.measure_importance(notices),
            LabAction::TakeUpRun => self.take_up_run(notices),
            LabAction::Opened(opened) => self.opened = Some(opened),
        }
    }

    fn load(&self, folder: Option<PathBuf>, notices: &mut Notices) {
        let places = self.places.clone();
        notices.start_task(&self.background, move |progress| {
            let simulated_folder = places.data.join("simulated set");
            if folder.is_none() && !simulated_folder.join(dataset::MANIFEST).exists() {
                simulated::write(&simulated_folder, progress)?;
            }
            Data::read(&folder.unwrap_or(simulated_folder), &places, progress).map(Event::Loaded)
        });
    }

    fn measure(&self, notices: &mut Notices) {
        let Some(data) = self.data.clone() else { return };
        let setup = self.choices.setup.clone();
        notices.start_task(&self.background, move |progress| {
            let measured = Measured::of(&data.items, &setup, None, progress)?;
            Ok(Event::Measured(data, Arc::new(measured)))
        });
    }

    fn cross_validate(&self, design: Design, notices: &mut Notices) {
        let Some(data) = self.data.clone() else { return };
        let chosen = self.choices.setup.clone();
        let known = self.current_measured().cloned();
        let filing = self.runs.filing();
        let reporter = self.background.reporter();
        notices.start_task(&self.background, move |progress| {
            let mut study =
                Study::new(if design == Design::Comparison { chosen.for_comparison() } else { chosen.clone() }, design);
            if let Some(known) = known {
                study.reuse(known);
            } else if design != Design::Comparison {
                // The Data page and the next run can use it too.
                let measured = Arc::new(Measured::of(&data.items, &chosen, None, progress)?);
                reporter.send(Event::Measured(data.clone(), measured.clone()));
                study.reuse(measured);
            }
            Ok(Event::Runs(filing.keep(study.run(&data.items, progress)?, &data.folder)))
        });
    }

    /// The work of getting the data that `record` was made from. If they have moved, the current ones may be they.
    fn data_of(&self, record: &Record) -> impl FnOnce(&Progress) -> Result<Arc<Data>> + Send + use<> {
        let folder = record.folder();
        let current = self.data.clone();
        let places = self.places.clone();
        let title = record.title();
        move |progress| match current {
            Some(data) if data.folder == folder || !folder.exists() => Ok(data),
            _ => Data::read(&folder, &places, progress).map(Arc::new).with_context(|| {
                format!("{title} needs its data. If they have moved, open them with Labelled folder and try again")
            }),
        }
    }

    fn take_up_run(&mut self, notices: &mut Notices) {
        let Some(record) = self.runs.chosen().map(|experiment| experiment.record.clone()) else { return };
        self.choices.setup = record.run.setup.clone();
        if self.data.as_ref().is_none_or(|data| data.folder != record.folder()) {
            self.load(Some(record.folder()), notices);
        }
    }

    fn measure_importance(&self, notices: &mut Notices) {
        let Some(experiment) = self.runs.chosen().cloned() else { return };
        let data = self.data_of(&experiment.record);
        notices.start_task(&self.background, move |progress| {
            let run = experiment.run();
            let fitted = match experiment.fitted.clone() {
                Some(fitted) => fitted,
                None => {
                    let setup = Setup { recipe: None, examples: false, ..run.setup.clone() };
                    let again = Study::new(setup, Design::Together).run(&data(progress)?.items, progress)?.remove(0);
                    let is_same = again.run.scores.confusion.0 == run.scores.confusion.0;
                    ensure!(is_same, changed_since(&experiment.record));
                    again.fitted
                }
            };
            let importance = fitted.permutation_importance(&run.setup, progress)?;
            Ok(Event::Runs(experiment.with_importance(importance, fitted)))
        });
    }

    pub fn export_features(&self, path: PathBuf, notices: &mut Notices) {
        let Some(data) = self.data.clone() else { return };
        let Some(table) = self.current_table() else { return };
        notices.start_export(path, move |path, _| {
            saving::save(path, saving::Kind::Table, table.to_csv(&data.items).as_bytes())
        });
    }

    pub fn note_asking(&mut self, shown: OnScreen) {
        let chosen = self.runs.chosen().map(|experiment| experiment.record.clone());
        let picked = self.runs.picked().iter().map(|experiment| experiment.record.clone()).collect();
        self.asked = Asked { shown, chosen, picked };
    }

    /// Writes the picked runs as pages.
    pub fn hand_in(&self, path: PathBuf, notices: &mut Notices) {
        let records = self.asked.picked.clone();
        notices.start_export(path, move |path, _| {
            handout::save(&records.iter().map(Arc::as_ref).collect::<Vec<_>>(), path)
        });
    }

    /// Trains the chosen run's forest on all of its data, and saves it.
    pub fn save_model(&self, path: PathBuf, notices: &mut Notices) {
        let Some(record) = self.asked.chosen.clone() else { return };
        let data = self.data_of(&record);
        let setup = record.run.setup.clone();
        notices.start_task(&self.background, move |progress| {
            saving::check(&path, saving::Kind::Model)?;
            let data = data(progress)?;
            let table = Measured::of(&data.items, &setup, None, progress)?.first().table.narrowed(&setup);
            ensure!(record.run.is_of(&table, &data.items), changed_since(&record));
            progress.begin("Growing the forest on all recordings", 1);
            let model = lab::train_model(&table, &data.items, &setup)?;
            progress.step()?;
            model_file::save(&model, &path)?;
            Ok(Event::ModelSaved { path, warning: own_classes::turned_away(&model, &data.items) })
        });
    }

    /// Takes in what its tasks have done, up to the next model that was saved.
    pub fn take_in_until_saved(&mut self, notices: &mut Notices) -> Option<PathBuf> {
        self.runs.take_in(notices);
        loop {
            match self.background.next_event()? {
                Event::Loaded(data) => self.take_data(data, notices),
                Event::Measured(data, measured) => {
                    // Another data set may have been read meanwhile.
                    if self.data.as_ref().is_some_and(|current| Arc::ptr_eq(current, &data)) {
                        self.measured = Some(measured);
                    }
                }
                Event::Runs(change) => {
                    self.choices.cell = None;
                    self.runs.take(change, notices);
                }
                Event::ModelSaved { path, warning } => {
                    if let Some(warning) = warning {
                        notices.warn(warning);
                    }
                    return Some(path);
                }
            }
        }
    }

    fn take_data(&mut self, data: Data, notices: &mut Notices) {
        let classes = table::classes_of(&data.items);
        let normal = classes.iter().position(|class| dataset::class_among(class, &classes) == Some(Class::Normal));
        let baseline = normal.unwrap_or(0);
        let other = if baseline == 0 { FIRST_OTHER_CLASS } else { 0 };
        self.choices.compared = [other, baseline];
        self.choices.class = other;
        self.choices.feature = None;
        self.data = Some(Arc::new(data));
        self.measured = None;
        self.measure(notices);
    }
}

fn changed_since(record: &Record) -> String {
    format!("the data are no longer those of {}; run it anew", record.title().to_lowercase())
}
