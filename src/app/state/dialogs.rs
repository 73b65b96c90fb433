//! Dialogs, and asking for a file: by the system's dialog, or by our own where the system has none.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use super::{
    chosen::WantedLabels,
    purpose::{Purpose, Wanted},
    team::Conflict,
};
use crate::{
    app::jobs::{Background, Derived, Jobs},
    files,
    heart::review::reasoning::Illustrated,
    text::{Ambiguity, DecimalMark},
    training::agreement::Agreement,
};

/// No person cancels a dialog this fast: it never appeared.
const NEVER_SHOWN: Duration = Duration::from_millis(700);

/// A file or folder in our own dialog.
pub struct Listed {
    pub name: String,
    pub is_folder: bool,
}

/// A folder's entries, or why it cannot be read.
pub type Listing = Result<Vec<Listed>, String>;

/// The folders in `folder`, then the files that will do.
pub fn list(folder: &Path, wanted: &Wanted) -> Listing {
    let mut listing = Vec::new();
    for entry in folder.read_dir().map_err(|error| files::cause(&error))?.flatten() {
        let path = entry.path();
        let name = files::name_of(&path);
        let is_folder = path.is_dir();
        if !name.starts_with('.') && (is_folder || wanted.allows(&path)) {
            listing.push(Listed { name, is_folder });
        }
    }
    listing.sort_by(|a, b| b.is_folder.cmp(&a.is_folder).then(natord::compare_ignore_case(&a.name, &b.name)));
    Ok(listing)
}

/// Our own file dialog.
pub struct Browser {
    pub purpose: Purpose,
    pub wanted: Wanted,
    pub folder: PathBuf,
    /// A name, or a whole path.
    pub typed: String,
    /// The existing file that the user has been asked about replacing.
    pub replacing: Option<PathBuf>,
    pub listing: Derived<PathBuf, Listing>,
}

impl Browser {
    fn wants_new_file(&self) -> bool {
        matches!(self.wanted, Wanted::NewFile(..))
    }

    fn enter(&mut self, folder: PathBuf) {
        self.folder = folder;
        self.replacing = None;
        if !self.wants_new_file() {
            self.typed.clear();
        }
    }

    /// Gives the path, unless what was typed is a folder to go into or a file to ask about first.
    fn accept(&mut self) -> Option<PathBuf> {
        let typed: PathBuf = self.folder.join(self.typed.trim()).components().collect();
        if self.wanted != Wanted::Folder && typed.is_dir() {
            self.folder = typed;
            self.typed.clear();
            return None;
        }
        let path = self.wanted.completed(&typed);
        if self.wants_new_file() && path.exists() && self.replacing.as_ref() != Some(&path) {
            self.replacing = Some(path);
            return None;
        }
        Some(path)
    }
}

/// What opens over the window.
pub enum Dialog {
    Browser(Browser),
    /// With the patient's name so far.
    NewExam(String),
    Agreement(Agreement),
    Conflict(Conflict),
    DecimalMark(WantedLabels, Ambiguity),
    Measurements(Box<Illustrated>),
    /// Whether to show others' labels to someone who works blind.
    Reveal,
    Unsaved,
    Keys,
    About,
}

/// What the user does in a dialog.
pub enum DialogAction {
    Close,
    Type(String),
    Enter(PathBuf),
    Accept,
    DecimalMark(DecimalMark),
    QuitAnyway,
}

/// What a dialog was opened to learn.
pub enum Answer {
    /// At least one.
    Paths(Purpose, Vec<PathBuf>),
    Patient(String),
    DecimalMark(WantedLabels, DecimalMark),
    Reveal,
    QuitAnyway,
}

/// How the system's dialog ended. `browser` holds the question, in case it has to be asked again.
struct SystemAnswer {
    paths: Option<Vec<PathBuf>>,
    took: Duration,
    browser: Browser,
}

/// The dialog that is open, if any, and what is remembered between file dialogs.
pub struct Dialogs {
    pub open: Option<Dialog>,
    pub has_system_dialogs: bool,
    /// What each of the system's dialogs starts from. It names their parent window, which keeps them in front of it.
    pub blank: rfd::FileDialog,
    /// Where the last file dialog ended, unless it opened recordings.
    last_folder: Option<PathBuf>,
    system: Background<SystemAnswer>,
}

impl Dialogs {
    pub fn new(jobs: &Jobs) -> Self {
        Self {
            open: None,
            has_system_dialogs: true,
            blank: rfd::FileDialog::new(),
            last_folder: None,
            system: Background::new(jobs),
        }
    }

    /// It starts in the folder `near`, if no other is remembered.
    pub fn ask(&mut self, purpose: Purpose, wanted: Wanted, near: Option<PathBuf>) {
        let folder = self.last_folder.clone().or(near).or(std::env::home_dir()).unwrap_or_else(|| ".".into());
        let typed = if let Wanted::NewFile(name, _) = &wanted { name.clone() } else { String::new() };
        let browser = Browser { purpose, wanted, folder, typed, replacing: None, listing: Derived::default() };
        if !self.has_system_dialogs {
            self.open = Some(Dialog::Browser(browser));
            return;
        }
        let dialog = self.blank.clone().set_title(purpose.title()).set_directory(&browser.folder);
        self.system.spawn(move || {
            let started = Instant::now();
            let paths = system_dialog(dialog, purpose, &browser.wanted);
            SystemAnswer { paths, took: started.elapsed(), browser }
        });
    }

    pub fn apply(&mut self, action: DialogAction) -> Option<Answer> {
        match (action, &mut self.open) {
            (DialogAction::Type(text), Some(Dialog::NewExam(patient))) => *patient = text,
            (DialogAction::Type(text), Some(Dialog::Browser(browser))) => {
                browser.typed = text;
                browser.replacing = None;
            }
            (DialogAction::Enter(folder), Some(Dialog::Browser(browser))) => browser.enter(folder),
            (DialogAction::Accept, Some(Dialog::NewExam(patient))) => {
                let patient = std::mem::take(patient);
                self.open = None;
                return Some(Answer::Patient(patient));
            }
            (DialogAction::Accept, Some(Dialog::Browser(browser))) => {
                let path = browser.accept()?;
                let purpose = browser.purpose;
                self.open = None;
                return self.answer_with(purpose, vec![path]);
            }
            (DialogAction::Accept, Some(Dialog::Reveal)) => {
                self.open = None;
                return Some(Answer::Reveal);
            }
            (DialogAction::DecimalMark(mark), Some(Dialog::DecimalMark(wanted, _))) => {
                let wanted = wanted.clone();
                self.open = None;
                return Some(Answer::DecimalMark(wanted, mark));
            }
            (DialogAction::QuitAnyway, _) => return Some(Answer::QuitAnyway),
            _ => self.open = None,
        }
        None
    }

    /// The answer of the system's dialog, if that has closed with one.
    pub fn next_answer(&mut self) -> Option<Answer> {
        let SystemAnswer { paths, took, mut browser } = self.system.next_event()?;
        let Some(paths) = paths else {
            if took < NEVER_SHOWN {
                self.has_system_dialogs = false;
                self.open = Some(Dialog::Browser(browser));
            }
            return None;
        };
        let completed: Vec<PathBuf> = paths.iter().map(|path| browser.wanted.completed(path)).collect();
        // The system asked about replacing the name as typed, not the name with its extension added.
        if paths.iter().zip(&completed).any(|(typed, completed)| typed != completed && completed.exists()) {
            browser.typed = paths[0].display().to_string();
            self.open = Some(Dialog::Browser(browser));
            return self.apply(DialogAction::Accept);
        }
        self.answer_with(browser.purpose, completed)
    }

    fn answer_with(&mut self, purpose: Purpose, paths: Vec<PathBuf>) -> Option<Answer> {
        let folder = paths.first()?.parent().map(Path::to_owned);
        self.last_folder = if matches!(purpose, Purpose::OpenFiles | Purpose::OpenFolder) { None } else { folder };
        Some(Answer::Paths(purpose, paths))
    }
}

fn system_dialog(mut dialog: rfd::FileDialog, purpose: Purpose, wanted: &Wanted) -> Option<Vec<PathBuf>> {
    match wanted {
        Wanted::Files([]) => dialog.pick_file().map(|path| vec![path]),
        // There the filters are merged into one, in which "*" is only another extension.
        Wanted::Files(_) if cfg!(target_os = "macos") => dialog.pick_files(),
        Wanted::Files(extensions) => {
            let either_case: Vec<String> =
                extensions.iter().flat_map(|extension| [extension.to_string(), extension.to_uppercase()]).collect();
            let kind = if purpose == Purpose::OpenTest { "Listening tests" } else { "Recordings" };
            dialog.add_filter(kind, &either_case).add_filter("All files", &["*"]).pick_files()
        }
        Wanted::Folder => dialog.pick_folder().map(|path| vec![path]),
        Wanted::NewFile(name, extensions) => {
            for extension in extensions {
                dialog = dialog.add_filter(extension.to_uppercase(), &[extension]);
            }
            dialog.set_file_name(name).save_file().map(|path| vec![path])
        }
    }
}
