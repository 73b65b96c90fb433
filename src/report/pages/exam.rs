//! One patient's recordings together, and their summary page.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{heading, new_page, result_box, table_row, take};
use crate::{
    files,
    heart::{
        Finding, Sign,
        review::exam,
        verdict::{Certainty, Heard, Verdict},
    },
    labels::{
        document::{Document, Site},
        patients::{self, Patient},
        store,
    },
    report::{
        case::{Case, Findings},
        drawing::Drawing,
        figures::{
            beat,
            chest::{self, Marker},
        },
    },
    text,
};

#[derive(Clone)]
pub struct Take {
    pub path: PathBuf,
    pub site: Option<Site>,
    pub findings: Arc<Findings>,
    pub decision: Option<Finding>,
    note: String,
    /// Its labels were made for other audio.
    has_stale_labels: bool,
    patient: Option<Patient>,
}

impl Take {
    fn new(case: &Case, document: &Document) -> Self {
        Self {
            path: case.source.path.clone(),
            site: patients::exam_of(&case.source.path, document).1,
            findings: case.findings.clone(),
            decision: document.decision.as_ref().map(|decision| decision.finding),
            note: document.reviewer_note.clone(),
            has_stale_labels: store::mismatch(document, &case.source.identity).is_some(),
            patient: case.source.patient.clone(),
        }
    }

    pub fn finding(&self) -> Finding {
        self.verdict().finding
    }

    fn verdict(&self) -> &Verdict {
        &self.findings.analysis.verdict
    }

    fn place(&self) -> String {
        self.site.map_or_else(|| files::name_of(&self.path), |site| site.code().into())
    }
}

#[derive(Clone, Default)]
pub struct Exam {
    pub takes: Vec<Take>,
    unreadable: Vec<(Option<Site>, PathBuf)>,
}

impl Exam {
    /// Without a case, the recording could not be read.
    pub fn add(&mut self, path: &Path, case: Option<&Case>, document: &Document) {
        match case {
            Some(case) => self.takes.push(Take::new(case, document)),
            None => self.unreadable.push((patients::exam_of(path, document).1, path.to_owned())),
        }
    }

    pub(super) fn recordings(&self) -> usize {
        self.takes.len() + self.unreadable.len()
    }

    fn is_unreadable_at(&self, site: Site) -> bool {
        self.take_at(site).is_none() && self.unreadable.iter().any(|(other, _)| *other == Some(site))
    }

    /// The finding of each of [`Self::standing`]. A site that cannot be read needs a retake as an unclear one does.
    fn findings(&self) -> impl Iterator<Item = Finding> {
        let unread = Site::ALL.into_iter().filter(|&site| self.is_unreadable_at(site)).count()
            + self.unreadable.iter().filter(|(site, _)| site.is_none()).count();
        self.standing().map(Take::finding).chain(std::iter::repeat_n(Finding::Artifact, unread))
    }

    /// Every take in the order of the sites, and those without a site last.
    pub fn takes_by_site(&self) -> Vec<&Take> {
        let mut takes: Vec<&Take> = self.takes.iter().collect();
        takes.sort_by_key(|take| (take.site.is_none(), take.site));
        takes
    }

    pub fn take_at(&self, site: Site) -> Option<&Take> {
        exam::best_take(self.takes.iter().filter(|take| take.site == Some(site)).map(|take| (take, take.finding())))
    }

    /// One take for each site, and every take without a site.
    pub fn standing(&self) -> impl Iterator<Item = &Take> {
        Site::ALL
            .into_iter()
            .filter_map(|site| self.take_at(site))
            .chain(self.takes.iter().filter(|take| take.site.is_none()))
    }

    pub fn overall(&self) -> Option<Finding> {
        exam::overall(self.findings())
    }

    /// Where the murmur has the highest level. That assumes one stethoscope at one gain.
    pub fn loudest_site(&self) -> Option<Site> {
        let levels =
            self.standing().filter_map(|take| Some((take.site?, take.findings.review.murmurs.first()?.level_db)));
        levels.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(site, _)| site)
    }

    pub fn demographics(&self) -> String {
        self.takes.iter().find_map(|take| take.patient.as_ref()).map(Patient::demographics).unwrap_or_default()
    }

    /// Such as "Systolic murmur: clear at AV, PV; possible at TV." Every take counts, so that a retake hides nothing.
    fn where_heard(&self, sign: Sign) -> Option<String> {
        let takes = self.takes_by_site();
        let mut named = Vec::new();
        let mut parts = Vec::new();
        for certainty in [Certainty::Clear, Certainty::Possible] {
            let first_new = named.len();
            for take in &takes {
                let is_heard =
                    take.verdict().heard.iter().any(|heard| (heard.sign, heard.certainty) == (sign, certainty));
                if is_heard && !named.contains(&take.place()) {
                    named.push(take.place());
                }
            }
            if named.len() > first_new {
                parts.push(format!("{} at {}", certainty.id(), named[first_new..].join(", ")));
            }
        }
        (!parts.is_empty()).then(|| format!("{}: {}.", text::capitalised(sign.name()), parts.join("; ")))
    }

    /// The overall result in words, and what it rests on.
    pub fn result(&self) -> (String, String) {
        let Some(overall) = self.overall() else { return ("No result yet".into(), String::new()) };
        let sites = |finding: Finding| {
            let count = self.findings().filter(|&other| other == finding).count();
            format!("{count} of {}", text::count(self.findings().count(), "site"))
        };
        let mut sentences: Vec<String> = Sign::ALL.iter().filter_map(|&sign| self.where_heard(sign)).collect();
        if overall == Finding::Normal {
            sentences.insert(0, format!("Normal at {}.", sites(Finding::Normal)));
            sentences.extend(
                self.takes
                    .iter()
                    .map(|take| &take.findings)
                    .min_by_key(|findings| findings.listened_for.len())
                    .map(|findings| findings.listened_for.clone()),
            );
        }
        if self.findings().any(|finding| finding == Finding::Artifact) {
            sentences.push(format!("Could not be judged at {}.", sites(Finding::Artifact)));
        }
        let mut detail = sentences.join(" ");
        if let Some(site) = self.loudest_site() {
            detail += &format!(" Loudest: {}.", site.title().to_lowercase());
        }
        let is_missing = |&site: &Site| self.take_at(site).is_none() && !self.is_unreadable_at(site);
        let stale = self.takes.iter().filter(|take| take.has_stale_labels);
        let gaps: [(&str, Vec<String>); 3] = [
            ("Not recorded", Site::VALVES.into_iter().filter(is_missing).map(|site| site.code().into()).collect()),
            ("Cannot be read", self.unreadable.iter().map(|(_, path)| files::name_of(path)).collect()),
            ("Changed since it was labelled", stale.map(|take| files::name_of(&take.path)).collect()),
        ];
        for (what, names) in gaps.into_iter().filter(|(_, names)| !names.is_empty()) {
            detail += &format!(" {what}: {}.", names.join(", "));
        }
        let heard = self.standing().flat_map(|take| &take.verdict().heard);
        let gravest = heard.filter(|heard| heard.sign.is_alarm() && heard.sign.finding() == overall);
        let result = match gravest.min_by_key(|heard| (heard.certainty, heard.sign)) {
            Some(heard) => text::capitalised(&heard.name()),
            None if overall == Finding::Artifact => "Retake needed".into(),
            None => overall.title().into(),
        };
        (result, detail)
    }

    pub fn markers(&self) -> Vec<Marker> {
        let marker = |site: Site| {
            let (finding, is_ringed) = (self.take_at(site).map(Take::finding), self.loudest_site() == Some(site));
            let name = match self.take_at(site) {
                Some(take) => take.verdict().brief_title(Heard::short_name),
                None if self.is_unreadable_at(site) => "unreadable".into(),
                None => "not recorded".into(),
            };
            let is_doubtful = self.take_at(site).is_some_and(|take| take.verdict().is_doubtful());
            let caption = name + if is_ringed { " (loudest)" } else { "" };
            (site != Site::Other || finding.is_some()).then_some(Marker {
                site,
                finding,
                is_doubtful,
                caption,
                is_ringed,
            })
        };
        Site::ALL.into_iter().filter_map(marker).collect()
    }

    pub(super) fn page(&self, patient: &str) -> Drawing {
        let subtitle = [self.demographics(), text::count(self.recordings(), "recording")]
            .into_iter()
            .filter(|part| !part.is_empty());
        let (mut page, mut room) =
            new_page(&format!("Exam of patient {patient}"), &subtitle.collect::<Vec<_>>().join("  ·  "));
        let (top, palette) = (take(&mut room, 215.0), page.palette);
        chest::draw(&mut page, top.columns(0.5, 1.0), &self.markers());
        let mut words = top.columns(0.0, 0.47);
        let (result, detail) = self.result();
        let lines = page.body().wrap(&detail, words.width() - 16.0).len();
        let height = 41.0 + lines as f32 * page.body().line_height();
        result_box(
            &mut page,
            take(&mut words, height),
            ["Model's overall result", &result, &detail],
            self.overall().map_or(palette.faint, |finding| palette.finding(finding)),
        );
        let decided: Vec<Finding> = self.takes.iter().filter_map(|take| take.decision).collect();
        let (decision, reviewed) = (
            exam::overall(decided.iter().copied()),
            format!("{} of {} recordings reviewed.", decided.len(), self.takes.len()),
        );
        let colour = decision.map_or(palette.faint, |finding| palette.finding(finding));
        result_box(
            &mut page,
            take(&mut words, 52.0),
            ["Reviewer's decisions", decision.map_or("Not reviewed", Finding::title), &reviewed],
            colour,
        );
        for take in self.takes.iter().filter(|take| !take.note.trim().is_empty()) {
            let note = format!(
                "{}: {}",
                take.site.map_or("Note", Site::code),
                take.note.split_whitespace().collect::<Vec<_>>().join(" ")
            );
            let lines = page.body().wrap(&note, words.width() - 2.0 * page.em);
            if words.height() > 2.0 * page.body().line_height() {
                page.paragraph(
                    &mut words,
                    &(lines[..lines.len().min(2)].join(" ") + if lines.len() > 2 { " …" } else { "" }),
                    page.body(),
                );
            }
        }
        self.table(&mut page, &mut room);

        room.top += 8.0;
        heading(&mut page, &mut room, "The typical beat at each site");
        let shown: Vec<&Take> = self.standing().take(5).collect();
        let height = (room.height() / shown.len() as f32 - 5.0).min(120.0);
        for one in shown.into_iter().filter(|_| height > 50.0) {
            let row = take(&mut room, height);
            let mut label = row.columns(0.0, 0.13).inset(0.0, 12.0, 0.0, 0.0);
            page.paragraph(
                &mut label,
                &one.site.map_or_else(|| files::name_of(&one.path), |site| site.title().into()),
                page.body().bold(),
            );
            page.paragraph(
                &mut label,
                &one.verdict().short_title(),
                page.body().coloured(palette.finding(one.finding())),
            );
            beat::envelope(&mut page, row.columns(0.13, 0.55), &one.findings, None);
            beat::spectrogram(&mut page, row.columns(0.57, 1.0), &one.findings, false);
        }
        page
    }

    fn table(&self, page: &mut Drawing, room: &mut crate::report::drawing::Area) {
        const STARTS: [f32; 7] = [0.0, 0.1, 0.24, 0.5, 0.585, 0.66, 0.9];
        const MOST_ROWS: usize = 12;
        heading(page, room, "Recordings");
        let (body, header) = (page.body(), page.small().bold());
        table_row(
            page,
            room,
            &STARTS,
            &["Site", "File", "Heard", "Rate", "Signal", "Murmur", "Reviewer"].map(|title| (title, header)),
        );
        let takes = self.takes_by_site();
        for take in takes.iter().take(MOST_ROWS) {
            let Findings { analysis, review, .. } = &*take.findings;
            let finding = take.verdict().title_with_percents();
            let murmurs: Vec<String> = review.murmurs.iter().map(|murmur| murmur.brief()).collect();
            let cells = [
                (take.site.map_or("-", Site::title), body),
                (&files::name_of(&take.path), body),
                (&finding, body.bold().coloured(page.palette.finding(take.finding()))),
                (&analysis.heart_rate_bpm.map_or("-".into(), |bpm| format!("{bpm:.0} bpm")), body),
                (&review.measurements.quality(), body),
                (&if murmurs.is_empty() { "-".into() } else { murmurs.join("; ") }, body),
                (take.decision.map_or("-", |decision| take.verdict().name_of_decision(decision)), body),
            ];
            table_row(page, room, &STARTS, &cells);
        }
        if takes.len() > MOST_ROWS {
            page.paragraph(
                room,
                &format!("And {} more, on the following pages.", takes.len() - MOST_ROWS),
                page.small(),
            );
        }
    }
}
