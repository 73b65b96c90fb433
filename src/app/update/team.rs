//! Changing whose labels are open, and following the project and the label files.

use std::{path::PathBuf, sync::Arc};

use crate::{
    app::{
        App,
        command::Tab,
        shortcuts::Shortcuts,
        state::{
            annotation::Annotating,
            dialogs::Dialog,
            direction::Direction,
            library::{Queue, Standing},
            open_labels::OpenLabels,
            open_recording::Reference,
            sign_offs::SignOffs,
            team::{Event, TeamAction},
        },
    },
    files,
    labels::{
        author::Author,
        document::{Document, Signature, Status},
        project::Project,
    },
};

impl App {
    pub(super) fn with_team(&mut self, action: TeamAction) {
        match action {
            TeamAction::TypeName(name) => self.team.typed_name = name,
            TeamAction::UseName => self.use_typed_name(),
            TeamAction::TakeOff(name) => self.toggle_label(&name),
            TeamAction::StartReview => self.start_review(),
            TeamAction::Compare(index) => {
                if let (Some(reference), Some(recording)) = (self.opinion(index), self.chosen.recording_mut()) {
                    recording.reference = Some(Arc::new(reference));
                }
            }
            TeamAction::StartFrom(index) => {
                let Some(Reference { name, document: theirs, .. }) = self.opinion(index) else { return };
                self.notices.status = match theirs.marks {
                    Some(_) => format!("Took the version of {name}. R fills in any beats that it leaves unmarked."),
                    None => format!("{name} made no marks, so these are the model's. Check them before you agree."),
                };
                // Their sign-off covered the marks that they saw, and the reviewer has yet to give one.
                self.edit(|editor| editor.change(None, |own| *own = Document { status: Status::InProgress, ..theirs }));
            }
            TeamAction::Keep(index) => {
                if let Some(Dialog::Conflict(conflict)) = self.dialogs.open.take() {
                    self.team.keep(conflict, index, &mut self.notices);
                }
            }
        }
    }

    fn opinion(&self, index: usize) -> Option<Reference> {
        let opinions = self.team.opinions(self.chosen.path.as_ref()?, self.places.spare_labels())?;
        opinions.get(index).map(|opinion| Reference {
            name: opinion.name(),
            document: opinion.labels.document.clone(),
            is_an_annotators: true,
        })
    }

    pub(super) fn toggle_label(&mut self, name: &str) {
        let project = self.team.project.clone();
        self.edit(|editor| editor.change(None, |document| project.toggle(name, document)));
    }

    /// For a change that is made now. Labels without a name get none, and so stay in an older format.
    pub(super) fn signature(&self) -> Option<Signature> {
        let is_revealed = self.chosen.path.as_ref().is_some_and(|path| self.team.revealed.contains(path));
        let was_blind = self.visible().is_empty() && !is_revealed;
        (self.author() != Author::Unnamed).then(|| Signature::now(&self.settings.annotator, was_blind))
    }

    /// Whether all that was edited is on disk. If not, it says so.
    pub(super) fn save_before(&mut self, what: &str) -> bool {
        let is_saved = self.labels.save_now();
        if !is_saved {
            self.notices.warn(format!("Your labels must be saved before you {what}."));
        }
        is_saved
    }

    fn use_typed_name(&mut self) {
        let name = self.team.typed_name.trim().to_owned();
        let before = self.author();
        if Author::named(&name) != before && !self.save_before("change the name") {
            self.team.typed_name = self.settings.annotator.clone();
            return;
        }
        self.settings.annotator = name;
        if self.author() == before {
            return;
        }
        if before == Author::Unnamed && self.library.entries.iter().any(|entry| entry.standing.status != Status::New) {
            self.notices
                .warn("The labels that were made without a name are kept apart. Clear the name to see them again.");
        }
        self.open_authors_labels();
    }

    /// Nothing of the last author's must stay on screen.
    fn open_authors_labels(&mut self) {
        self.player.stop();
        self.labels = OpenLabels::new(&self.jobs);
        self.sign_offs = SignOffs::default();
        self.annotating = Annotating::new(&self.jobs);
        for entry in &mut self.library.entries {
            entry.standing = Standing::default();
            entry.has_conflict = false;
        }
        self.library.analyse_anew(self.opener());
        self.library.set_shuffle(self.shuffle());
        self.library.set_queue(Queue::default());
        self.notices.status.clear();
        self.chosen.start_over(&self.labels, self.opener());
        // Enter only goes forwards, and each annotator's order starts elsewhere.
        if let Some(first) = self.library.neighbour(None, Direction::Forward).filter(|_| self.shuffle().is_some()) {
            self.choose(first);
        }
    }

    fn start_review(&mut self) {
        let Some(Dialog::Agreement(agreement)) = self.dialogs.open.take() else { return };
        if !self.save_before("review") {
            return;
        }
        self.team.set_reviewing(true);
        self.library.among = Some(agreement.differences.iter().map(|difference| difference.path.clone()).collect());
        self.open_authors_labels();
        self.tab = Tab::Annotate;
        let is_open = |path: &PathBuf| agreement.differences.iter().any(|one| one.path == *path && !one.is_settled);
        let listed: Vec<PathBuf> =
            self.library.listed.iter().map(|&index| self.library.entries[index].path.clone()).collect();
        if let Some(first) = listed.iter().find(|path| is_open(path)).or(listed.first()) {
            self.choose(first.clone());
        }
    }

    pub(super) fn finish_review(&mut self) {
        if self.save_before("finish reviewing") {
            self.team.set_reviewing(false);
            self.library.among = None;
            self.open_authors_labels();
        }
    }

    pub(super) fn start_project(&mut self) {
        let Some(recording) = self.chosen.path.clone() else { return };
        let folder = files::common_folder(self.library.entries.iter().map(|entry| entry.path.as_path()));
        // A list of recordings from all over must not give a project to the whole disk.
        let is_opened = self.settings.recent.contains(&folder);
        let folder = if is_opened { folder } else { recording.parent().unwrap_or(&folder).to_owned() };
        self.team.start_project(folder, recording, &mut self.notices);
    }

    pub(super) fn use_project(&mut self, project: Arc<Project>) {
        let was_blind = self.visible().is_empty();
        self.shortcuts = Shortcuts::of(&project);
        self.team.project = project;
        self.follow_blindness(was_blind);
        self.library.set_shuffle(self.shuffle());
    }

    /// The chosen recording, if its labels are in conflict, or else the first whose are.
    pub(in crate::app) fn recording_in_conflict(&self) -> Option<&PathBuf> {
        let in_conflict = self.library.entries.iter().filter(|entry| entry.has_conflict).map(|entry| &entry.path);
        in_conflict.min_by_key(|path| !self.chosen.is(path))
    }

    pub(super) fn look_for_lost_labels(&self) {
        self.team.find_links(self.library.paths(), self.settings.recent.clone(), self.places.spare_labels());
    }

    pub(super) fn take_team_events(&mut self) {
        while let Some(event) = self.team.background.next_event() {
            match event {
                Event::Project(project) => self.use_project(project.into()),
                Event::Links(links) => self.team.links = links,
                Event::Conflict(conflict) => self.dialogs.open = Some(Dialog::Conflict(conflict)),
                Event::FilesChanged(words) => {
                    self.notices.status = words;
                    self.library.check(self.opener());
                    self.reload();
                }
            }
        }
        self.library.set_shuffle(self.shuffle());
    }
}
