//! Agreement with a second set of annotations, over the whole list.

use std::path::{Path, PathBuf};

use super::dialogs::Dialog;
use crate::{
    app::App,
    learn::{agreement::Agreement, progress::Progress},
};

impl App {
    /// Against the label files in `folder`, or else those beside the recordings.
    pub fn measure_agreement(&mut self, folder: Option<PathBuf>) {
        let paths: Vec<PathBuf> = self.library.entries.iter().map(|entry| entry.path.clone()).collect();
        let (opener, mut edited, is_blind) = (self.opener(), self.notebook.edited(), self.settings.blind);
        let work = move |progress: &Progress| {
            let own_labels = |path: &Path| opener.document(path, edited.remove(path));
            Agreement::measure(paths, own_labels, folder.as_deref(), (!is_blind).then_some(&opener.model), progress)
        };
        self.start_task(work, |app, agreement| app.dialog = Some(Dialog::Agreement(agreement)));
    }
}
