//! What recordings are called on screen, and their order, where blind mode hides both.

use std::path::Path;

use super::{App, state::library::Shuffle};
use crate::{files, labels::code::USUAL_PARTS};

impl App {
    pub(super) fn hides_names(&self) -> bool {
        self.visible().is_empty() && (self.settings.hides_names || self.team.project.blinding.hide_names)
    }

    /// The same for every annotator, so that they can speak of it.
    fn code_of(&self, recording: &Path) -> String {
        let parts = self.library.telling_parts.get(recording).copied().unwrap_or(USUAL_PARTS);
        format!("Recording {}", self.team.project.code_of(recording, parts))
    }

    /// For the reviewer, where the project hides the names from everyone else.
    pub(super) fn annotators_code_for(&self, recording: &Path) -> Option<String> {
        self.team.project.blinding.hide_names.then(|| self.code_of(recording))
    }

    /// This annotator's order, if the list is shuffled.
    pub(super) fn shuffle(&self) -> Option<Shuffle> {
        let is_shuffled = self.visible().is_empty() && (self.settings.shuffles || self.team.project.blinding.shuffle);
        is_shuffled.then(|| Shuffle {
            seed: crc32fast::hash(self.author().title().as_bytes()),
            project: self.team.project.clone(),
        })
    }

    pub(super) fn name_of(&self, recording: &Path) -> String {
        if self.hides_names() { self.code_of(recording) } else { files::name_of(recording) }
    }

    /// The caption of a file or folder that was opened before, and what the pointer shows there.
    pub(super) fn recent_name_of(&self, path: &Path) -> (String, String) {
        if !self.hides_names() {
            return (files::name_of(path), path.display().to_string());
        }
        let code = self.code_of(path);
        let name = if path.extension().is_some() { code } else { code.replace("Recording", "Folder") };
        (name, "Blind mode hides its name".into())
    }

    /// `words` without the names and folders of the listed recordings, if those are hidden.
    pub(super) fn masked(&self, words: &str) -> String {
        let mut words = words.to_owned();
        if !self.hides_names() {
            return words;
        }
        let mut named: Vec<_> = self.library.entries.iter().filter(|entry| words.contains(&entry.name)).collect();
        // One name may be the end of another, and two folders may hold the same name.
        named.sort_by_key(|entry| (std::cmp::Reverse(entry.name.len()), !self.chosen.is(&entry.path)));
        for entry in &named {
            words = words.replace(&entry.name, &self.code_of(&entry.path));
        }
        for folder in named.iter().filter_map(|entry| entry.path.parent()?.to_str()).filter(|folder| folder.len() > 1) {
            words = words.replace(folder, "…");
        }
        words
    }
}
