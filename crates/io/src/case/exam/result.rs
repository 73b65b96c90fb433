//! What the model makes of an exam as a whole.

use super::{Conclusion, Exam, Take, take::Gravity};
use crate::{
    files,
    heart::{
        Class, Finding, State,
        verdict::{Certainty, Heard, listened_for},
    },
    labels::document::Site,
    text,
};

/// A smaller difference between sites can come from how hard the chest piece is pressed.
const LOUDER_BY_DB: f32 = 3.0;

impl Exam {
    /// The class of the gravest take.
    pub fn overall(&self) -> Option<Class> {
        let gravest = self.standing().into_iter().min_by_key(|take| take.gravity()).map(|take| take.verdict().class());
        match gravest {
            Some(Class::Normal) | None if self.missing().next().is_some() => Some(Class::Artifact),
            class => class,
        }
    }

    /// Set if the findings are not the default model's.
    pub fn other_model(&self) -> Option<&str> {
        self.takes.first()?.findings.other_model.as_deref()
    }

    /// Where a clear murmur is louder than at every other site with one. That assumes one stethoscope at one gain.
    fn loudest_site(&self, phase: State) -> Option<Site> {
        let mut levels = Vec::new();
        for take in &self.takes {
            let murmur = take.findings.review.clear_murmurs().find(|murmur| murmur.phase == phase);
            if let (Some(site), Some(murmur)) = (take.particulars.site, murmur) {
                levels.push((site, murmur.level_db));
            }
        }
        levels.sort_by(|(_, a_db), (_, b_db)| b_db.total_cmp(a_db));
        let &(site, level_db) = levels.first()?;
        let &(_, next_db) = levels.iter().find(|(other, _)| *other != site)?;
        (level_db - next_db >= LOUDER_BY_DB).then_some(site)
    }

    /// Each finding at its surest, in the order of a recording's list. Every take counts, so that a retake hides nothing.
    fn heard(&self) -> Vec<Heard> {
        let mut all: Vec<Heard> = self.takes.iter().flat_map(|take| take.verdict().heard().to_vec()).collect();
        all.sort_by_key(|heard| (heard.finding, heard.certainty));
        all.dedup_by_key(|heard| heard.finding);
        all.sort_by_key(|heard| (!heard.finding.is_alarm(), heard.certainty, heard.finding));
        all
    }

    /// Such as "Systolic murmur: clear at AV, PV; possible at TV; loudest at AV."
    fn where_heard(&self, finding: Finding) -> String {
        let all: Vec<&Take> = self.takes.iter().collect();
        let mut clear = all.clone();
        clear.retain(|take| take.certainty_of(finding) == Some(Certainty::Clear));
        let mut possible = all.clone();
        possible.retain(|take| take.certainty_of(finding) == Some(Certainty::Possible));
        possible.retain(|take| {
            take.particulars.site.is_none() || clear.iter().all(|sure| sure.position() != take.position())
        });
        let mut parts = Vec::new();
        for (certainty, takes) in [(Certainty::Clear, clear), (Certainty::Possible, possible)] {
            if !takes.is_empty() {
                parts.push(format!("{} at {}", certainty.id(), Self::places(&takes, &all)));
            }
        }
        if let Some(site) = finding.murmur_phase().and_then(|phase| self.loudest_site(phase)) {
            parts.push(format!("loudest at {}", site.code()));
        }
        format!("{}: {}.", text::capitalised(finding.name()), parts.join("; "))
    }

    fn not_recorded(&self) -> Vec<Site> {
        let sites =
            self.takes.iter().map(|take| &take.particulars).chain(self.unreadable.iter().map(|lost| &lost.particulars));
        let recorded: Vec<Site> = sites.filter_map(|particulars| particulars.site).collect();
        Site::VALVES.into_iter().filter(|site| !recorded.contains(site)).collect()
    }

    fn title(&self, overall: Class) -> String {
        let alarms: Vec<String> =
            self.heard().iter().filter(|heard| heard.finding.is_alarm()).map(Heard::name_without_gap).collect();
        if !alarms.is_empty() {
            text::capitalised(&alarms.join(", "))
        } else if overall == Class::Artifact {
            "Retake needed".into()
        } else if !self.not_recorded().is_empty() {
            "Normal where recorded".into()
        } else {
            overall.title().into()
        }
    }

    /// What keeps the exam from being whole, a sentence each.
    pub(super) fn gaps(&self) -> Vec<String> {
        let standing = self.standing();
        let mut unclear = standing.clone();
        unclear.retain(|take| take.gravity() == Gravity::NotJudged);
        let stale = self.takes.iter().filter(|take| take.has_stale_labels);
        let without_site = self.takes.iter().filter(|take| take.particulars.site.is_none());
        let without_site = text::joined(without_site.map(|take| files::name_of(&take.path)), ", ");
        // A recording without a site may be any of those that seem to be missing.
        let not_recorded = if without_site.is_empty() { self.not_recorded() } else { Vec::new() };
        let gaps = [
            ("Could not be judged", Self::places(&unclear, &standing)),
            ("Not recorded", text::joined(not_recorded.into_iter().map(Site::code), ", ")),
            ("No site is set for", without_site),
            ("Cannot be read", text::joined(self.unreadable.iter().map(|lost| files::name_of(&lost.path)), ", ")),
            ("Changed since it was labelled", text::joined(stale.map(|take| files::name_of(&take.path)), ", ")),
        ];
        gaps.into_iter()
            .filter(|(_, names)| !names.is_empty())
            .map(|(what, names)| format!("{what}: {names}."))
            .collect()
    }

    /// The overall result, and what it rests on.
    pub fn result(&self) -> Conclusion {
        let Some(overall) = self.overall() else {
            return Conclusion { title: "No result yet".into(), detail: String::new(), class: None };
        };
        if let Some(conclusion) = self.result_in_own_classes(overall) {
            return conclusion;
        }
        let heard = self.heard();
        let mut sentences: Vec<String> = heard.iter().map(|heard| self.where_heard(heard.finding)).collect();
        let standing = self.standing();
        let mut normal = standing.clone();
        normal.retain(|take| take.gravity() == Gravity::Normal);
        if !normal.is_empty() {
            sentences.push(format!("Normal at {}.", Self::places(&normal, &standing)));
        }
        let all: Vec<&Take> = self.takes.iter().collect();
        let mut in_parts = all.clone();
        in_parts.retain(|take| !take.findings.analysis.stray_murmurs().is_empty());
        if overall == Class::Normal
            && in_parts.is_empty()
            && let Some(take) = self.takes.first()
        {
            sentences.push(listened_for(&take.findings.listens_for, &heard));
        }
        if !in_parts.is_empty() {
            sentences
                .push(format!("A few seconds may hold a murmur at {}; listen to them.", Self::places(&in_parts, &all)));
        }
        sentences.extend(self.gaps());
        Conclusion { title: self.title(overall), detail: sentences.join(" "), class: Some(overall) }
    }

    /// The loudest site of the first murmur in the result.
    pub fn loudest(&self) -> Option<Site> {
        let phase = self.heard().iter().find_map(|heard| heard.finding.murmur_phase())?;
        self.loudest_site(phase)
    }

    /// Whether a recording of this site cannot be read, and no other take stands in for it.
    pub fn is_unreadable_at(&self, site: Site) -> bool {
        self.missing().any(|lost| lost.particulars.site == Some(site))
    }
}
