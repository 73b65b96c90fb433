//! Finishing with one recording and going on to the next, and taking that back.

use crate::{
    app::{App, command::Tab, state::direction::Direction},
    labels::document::Status,
};

impl App {
    pub(super) fn finish_and_move_on(&mut self, status: Status) {
        // The new status may take the recording out of a filtered list.
        let next = self.library.neighbour(self.chosen.path.as_deref(), Direction::Forward);
        let (Some(path), Some(labels)) = (self.chosen.path.clone(), self.recording_labels()) else { return };
        let revision = labels.revision;
        let document = labels.document();
        let name = self.name_of(&path);
        let mut remarks = Vec::new();
        if status == Status::Flagged {
            remarks.push(format!("{name} is flagged."));
        } else if document.status == Status::Flagged {
            remarks.push(format!("{name} is done, and no longer flagged."));
        }
        if status == Status::Done && self.team.project.wants_a_label() && document.class_in_data_set().is_none() {
            remarks.push(format!("{name} is done without a label, so data sets leave it out."));
        }

        self.edit(|editor| editor.set_status(status));
        self.library.relist();
        match next {
            Some(next) => {
                self.sign_offs.note(path, revision, next.clone(), &self.labels);
                self.choose(next);
            }
            None => remarks.push("That was the last recording in the list.".into()),
        }
        self.notices.status = remarks.join(" ");
    }

    pub(super) fn can_undo_sign_off(&self) -> bool {
        let is_annotating = self.tab == Tab::Annotate && !self.recorder.is_live();
        is_annotating && self.sign_offs.can_undo(self.chosen.path.as_deref(), &self.labels)
    }

    pub(super) fn undo_sign_off(&mut self) {
        if let Some(path) = self.sign_offs.undo(&mut self.labels) {
            self.choose(path);
            self.notices.status = "Its status is as it was.".into();
        }
    }
}
