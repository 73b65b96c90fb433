//! Everything that a view can ask for. Actions are data; `update` carries them out.

use std::{path::PathBuf, sync::Arc};

use super::{
    command::Command,
    settings::Settings,
    state::{
        dialogs::DialogAction, editor::Edit, exam::ExamEdit, lab::LabAction, lab_bench::BenchSound, learn::LearnAction,
        library::Queue, reasons::Hearing, second_channel::SecondChoice, team::TeamAction, viewport::ViewAction,
    },
};
use crate::{
    audio::numbers::Sampling,
    heart::{Class, Finding, Interval, phase_band::PhaseBand, review::reasoning::Illustrated},
    labels::document::Site,
    text::DecimalMark,
    training::progress::Progress,
};

/// One thing that the user did.
pub enum Action {
    Command(Command),
    /// Adds files and folders to the list, and opens the first recording among them.
    Open(Vec<PathBuf>),
    Choose(PathBuf),
    /// Opens a recording in Review, and plays this part of it.
    Visit(PathBuf, Option<Interval>),
    /// The rate to open the chosen file at. `None` cancels the question.
    Sampling(Option<Sampling>),
    /// The mark to read the chosen file with. `None` has the question asked again.
    DecimalMark(Option<DecimalMark>),
    Queue(Queue),
    Settings(Box<Settings>),
    /// A bundled model's name, or a path.
    UseModel(String),
    View(ViewAction),
    Edit(Edit),
    Team(TeamAction),
    Review(ReviewAction),
    Exam(ExamEdit),
    Live(LiveAction),
    Lab(LabAction),
    Learn(LearnAction),
    PlayBench(BenchSound),
    Dialog(DialogAction),
    DismissNotice(u64),
    /// The offer to relink labels.
    DismissLinks,
    Cancel(Arc<Progress>),
}

/// What is done on the Review tab's pages.
pub enum ReviewAction {
    CompareWith(PathBuf),
    ShowSpread(bool),
    ShowSecondChannel(SecondChoice),
    /// For the open recording. `None` takes the decision back.
    Decide(Option<Class>),
    /// A reason, over the time that it was heard in.
    Hear(Hearing, PhaseBand, Interval),
    ShowMeasurements(Box<Illustrated>),
}

/// What is done beside the live input.
pub enum LiveAction {
    ExplainFinding(Option<Finding>),
    GuideTo(Site),
    SkipSite,
    FinishGuide,
}

/// What was asked for in one frame, in order.
pub type Actions = Vec<Action>;
