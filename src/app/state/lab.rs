//! The Lab's data set, feature table and runs.

use std::{path::PathBuf, sync::Arc};

use anyhow::Result;

use super::{desk::Look, review};
use crate::{
    app::{
        App, Tab,
        jobs::{Derived, Same},
    },
    files,
    heart::{Interval, model_file},
    learn::{
        dataset::{self, Item, simulated},
        lab::{
            Setup,
            bench::{Bench, Controls},
            run::{self, Run},
            table::Table,
        },
        progress::Progress,
    },
    text,
};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Signal,
    Data,
    Model,
}

pub struct Data {
    pub name: String,
    pub items: Vec<Item>,
}

pub struct Experiment {
    pub data: Arc<Data>,
    table: Arc<Table>,
    pub run: Arc<Run>,
    pub importance: Option<Vec<f32>>,
}

/// Everything on the Lab's pages that the user sets.
#[derive(Clone, PartialEq)]
pub struct Choices {
    pub page: Page,
    pub signal: Controls,
    pub setup: Setup,
    pub feature: Option<usize>,
    /// The class that Cohen's d sets against the first, and whose ROC curve is shown.
    pub class: usize,
    pub run: usize,
    /// A cell of the confusion matrix: true class and called class.
    pub cell: Option<(usize, usize)>,
    pub threshold: f32,
}

impl Default for Choices {
    fn default() -> Self {
        Self {
            page: Page::default(),
            signal: Controls::default(),
            setup: Setup::default(),
            feature: None,
            class: 1,
            run: 0,
            cell: None,
            threshold: 0.5,
        }
    }
}

#[derive(Default)]
pub struct Lab {
    pub choices: Choices,
    pub data: Option<Arc<Data>>,
    pub experiments: Vec<Experiment>,
    pub bench: Derived<super::lab_signal::Key, Bench>,
    /// With the setup that it was measured for.
    table: Option<(Setup, Arc<Table>)>,
}

impl Lab {
    /// The table for the chosen feature sets and segment length, if it has been measured.
    pub fn current_table(&self) -> Option<Same<Table>> {
        let wanted = &self.choices.setup;
        self.table
            .as_ref()
            .filter(|(setup, _)| (&setup.sets, setup.segment_s) == (&wanted.sets, wanted.segment_s))
            .map(|(_, table)| Same(table.clone()))
    }

    pub fn chosen_run(&self) -> Option<&Run> {
        Some(&self.experiments.get(self.choices.run)?.run)
    }
}

pub enum LabAction {
    Choose(Box<Choices>),
    /// A folder, or else the simulated set.
    Load(Option<PathBuf>),
    Measure,
    Run,
    Importance,
    ClearRuns,
    /// Opens a recording in Review, and plays this part of it.
    Visit(PathBuf, Option<Interval>),
    Play {
        filtered: bool,
    },
}

impl App {
    pub fn experiment(&mut self, action: LabAction) {
        match action {
            LabAction::Choose(choices) => self.lab.choices = *choices,
            LabAction::Load(folder) => self.load_lab_data(folder),
            LabAction::Measure => self.with_table(|_, _, _, _| Ok(()), |_, _, _, ()| {}),
            LabAction::Run => self.with_table(
                |data, table, setup, progress| {
                    Run::cross_validate(std::slice::from_ref(table), &data.items, setup, progress)
                },
                |app, data, table, run| {
                    (app.lab.choices.run, app.lab.choices.cell) = (app.lab.experiments.len(), None);
                    app.lab.experiments.push(Experiment { data, table, run: Arc::new(run), importance: None });
                },
            ),
            LabAction::Importance => {
                let Some(run) = self.lab.experiments.get(self.lab.choices.run).map(|experiment| experiment.run.clone())
                else {
                    return;
                };
                self.start_task(
                    move |progress| Ok((run.permutation_importance(progress)?, run)),
                    |app, (importance, run)| {
                        app.lab
                            .experiments
                            .iter_mut()
                            .filter(|one| Arc::ptr_eq(&one.run, &run))
                            .for_each(|one| one.importance = Some(importance.clone()))
                    },
                );
            }
            LabAction::ClearRuns => self.lab.experiments.clear(),
            LabAction::Visit(path, time) => {
                (self.tab, self.reviewing.page) = (Tab::Review, review::Page::Signal);
                self.add_to_list([path.clone()]);
                self.choose_then(path, move |app| {
                    if let (Some(time), Some(desk)) = (time, app.desk_mut()) {
                        desk.segment = desk.case.analysis().segment_at(time.centre());
                        desk.reveal(time);
                        app.look(Look::Select(Some(time), None));
                        app.play_desk();
                    }
                });
            }
            LabAction::Play { filtered } => self.play_lab_sound(filtered),
        }
    }

    fn load_lab_data(&mut self, folder: Option<PathBuf>) {
        let (simulated_folder, spare_labels) = (self.places.data.join("simulated set"), self.places.spare_labels());
        let read = move |progress: &Progress| {
            if folder.is_none() && !simulated_folder.join(dataset::MANIFEST).exists() {
                simulated::write(&simulated_folder, progress)?;
            }
            let folder = folder.unwrap_or(simulated_folder);
            Ok((files::name_of(&folder), dataset::load(dataset::list(&[folder], &spare_labels)?, progress)?))
        };
        self.start_task(read, |app, (name, dataset::Loaded { items, failures })| {
            if let Some((_, first)) = failures.first() {
                app.notices.warn(format!(
                    "{} could not be read. The first: {first}.",
                    text::count(failures.len(), "recording")
                ));
            }
            (app.lab.data, app.lab.table, app.lab.choices.feature, app.lab.choices.class) =
                (Some(Arc::new(Data { name, items })), None, None, 1);
            app.experiment(LabAction::Measure);
        });
    }

    /// Runs `work` on the current table, measuring that first if need be.
    fn with_table<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&Data, &Table, &Setup, &Progress) -> Result<T> + Send + 'static,
        finish: impl FnOnce(&mut App, Arc<Data>, Arc<Table>, T) + Send + 'static,
    ) {
        let Some(data) = self.lab.data.clone() else { return };
        let (known, setup) = (self.lab.current_table(), self.lab.choices.setup.clone());
        let run = move |progress: &Progress| {
            let table = known.map_or_else(
                || Table::measure(&data.items, &setup, None, progress).map(Arc::new),
                |table| Ok(table.0),
            )?;
            Ok((work(&data, &table, &setup, progress)?, data, setup, table))
        };
        self.start_task(run, |app, (value, data, setup, table)| {
            if app.lab.data.as_ref().is_some_and(|current| Arc::ptr_eq(current, &data)) {
                app.lab.table = Some((setup, table.clone()));
            }
            finish(app, data, table, value);
        });
    }

    pub fn export_features(&mut self, path: PathBuf) {
        if let (Some(data), Some(table)) = (self.lab.data.clone(), self.lab.current_table()) {
            self.export(path, move |path, _| files::save(path, table.to_csv(&data.items).as_bytes()).map(|()| None));
        }
    }

    /// Trains the chosen run's forest on all of its data, saves it, and starts using it.
    pub fn save_lab_model(&mut self, path: PathBuf) {
        let Some(Experiment { data, table, run, .. }) = self.lab.experiments.get(self.lab.choices.run) else { return };
        let (data, table, setup) = (data.clone(), table.clone(), run.setup.clone());
        let train = move |progress: &Progress| {
            progress.begin("Growing the forest on all recordings", 1);
            let model = run::train_model(&table, &data.items, &setup)?;
            progress.step()?;
            model_file::save(&model, &path).map(|()| path)
        };
        self.start_task(train, |app, path| {
            app.notices.status =
                format!("Saved {}. It is now the model in use; the Model menu switches back.", path.display());
            app.use_model(path.to_string_lossy().into());
        });
    }
}
