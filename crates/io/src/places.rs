//! Where Auscult keeps the user's settings and data.

use std::{
    path::{Path, PathBuf},
    sync::LazyLock,
};

use directories::{ProjectDirs, UserDirs};

/// Set this to keep everything in one folder, as on a portable drive.
const HOME_VARIABLE: &str = "AUSCULT_HOME";

/// The first page of the manual, where one of the packages put it.
pub static MANUAL: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let program = std::env::current_exe().ok()?;
    let folder = program.parent()?;
    let above = folder.parent().unwrap_or(folder);
    let on_windows = folder.join("README.html");
    let on_linux = above.join("share/doc/auscult/README.md");
    let on_macos = above.join("Resources/README.md");
    [on_windows, on_linux, on_macos].into_iter().find(|page| page.is_file())
});

/// The user's folders.
#[derive(Clone, Debug)]
pub struct Places {
    pub config: PathBuf,
    pub data: PathBuf,
    pub recordings: PathBuf,
}

impl Places {
    pub fn of_user() -> Self {
        if let Some(home) = std::env::var_os(HOME_VARIABLE) {
            return Self::within(home.as_ref());
        }
        let Some(project) = ProjectDirs::from("", "", "Auscult") else {
            return Self::within(Path::new("auscult-data"));
        };
        let data = project.data_dir().to_owned();
        let recordings = match UserDirs::new() {
            Some(user) => user.document_dir().unwrap_or(user.home_dir()).join("Auscult"),
            None => data.join("recordings"),
        };
        Self { config: project.config_dir().to_owned(), data, recordings }
    }

    pub fn within(home: &Path) -> Self {
        Self { config: home.to_owned(), data: home.to_owned(), recordings: home.join("recordings") }
    }

    /// For each learner's progress.
    pub fn learners(&self) -> PathBuf {
        self.data.join("learners")
    }

    /// For the answers given to tests.
    pub fn attempts(&self) -> PathBuf {
        self.data.join("tests taken")
    }

    /// Holds a mark for each test that was made here.
    pub fn tests_made(&self) -> PathBuf {
        self.data.join("tests made")
    }

    pub fn lab_runs(&self) -> PathBuf {
        self.data.join("lab runs")
    }

    /// For labels that cannot be saved beside their recording.
    pub fn spare_labels(&self) -> PathBuf {
        self.data.join("labels")
    }
}
