//! Where Auscult keeps the user's settings and data.

use std::path::{Path, PathBuf};

use directories::{ProjectDirs, UserDirs};

/// Set this to keep everything in one folder, as on a portable drive.
const HOME_VARIABLE: &str = "AUSCULT_HOME";

#[derive(Clone, Debug)]
pub struct Places {
    pub config: PathBuf,
    pub data: PathBuf,
    pub recordings: PathBuf,
}

impl Places {
    pub fn of_user() -> Self {
        match (std::env::var_os(HOME_VARIABLE), ProjectDirs::from("", "", "Auscult")) {
            (Some(home), _) => Self::within(home.as_ref()),
            (None, None) => Self::within(Path::new("auscult-data")),
            (None, Some(project)) => {
                let documents =
                    UserDirs::new().map(|user| user.document_dir().unwrap_or(user.home_dir()).join("Auscult"));
                let data = project.data_dir().to_owned();
                Self {
                    config: project.config_dir().to_owned(),
                    recordings: documents.unwrap_or_else(|| data.join("recordings")),
                    data,
                }
            }
        }
    }

    pub fn within(home: &Path) -> Self {
        Self { config: home.to_owned(), data: home.to_owned(), recordings: home.join("recordings") }
    }

    /// For labels that cannot be saved beside their recording.
    pub fn spare_labels(&self) -> PathBuf {
        self.data.join("labels")
    }
}
