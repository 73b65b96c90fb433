//! Cases and exams made of simulated recordings.

use std::path::PathBuf;

use super::{exam::Exam, *};
use crate::{
    audio,
    heart::{
        Class, State,
        model::Model,
        simulate::{FILE_RATE, Preset, Recipe},
    },
    labels::{
        document::{Decision, Document, Kind, Origin, Site},
        exam::{ExamRecord, Registry},
    },
    reading::Reading,
    saving,
};

/// A folder of recordings, and the model that judges them.
struct Clinic {
    folder: tempfile::TempDir,
    model: Model,
}

impl Clinic {
    fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), model: Model::bundled() }
    }

    fn record(&self, name: &str, preset: Preset) -> PathBuf {
        let path = self.folder.path().join(name);
        let samples = Recipe { seconds: 9.0, ..preset.recipe() }.render(FILE_RATE).samples;
        saving::save_simulated(&path, &samples, FILE_RATE).unwrap();
        path
    }

    fn open(&self, name: &str, document: &Document) -> Result<Case, audio::Error> {
        let source = Source::read(&self.folder.path().join(name), Reading::default(), document, &self.model)?;
        Ok(Case::new(source, document.marks.as_deref(), Listening::default(), &self.model, OperatingPoint::default()))
    }

    /// A take without a preset is a file that cannot be read.
    fn exam(&self, takes: &[(&str, Option<Preset>)]) -> Exam {
        let mut exam = Exam::new("7");
        for &(name, preset) in takes {
            let path = preset.map_or_else(|| self.folder.path().join(name), |preset| self.record(name, preset));
            let case = self.open(name, &Document::default()).ok();
            exam.add(&path, &Registry::default().implied(&path), &Document::default(), case.as_ref());
        }
        exam
    }
}

#[test]
fn the_findings_follow_a_persons_marks() {
    let clinic = Clinic::new();
    clinic.record("a.wav", Preset::SystolicMurmur);
    let automatic = clinic.open("a.wav", &Document::default()).unwrap();
    assert_eq!(automatic.analysis().verdict.title(), "Systolic murmur");
    assert!(!automatic.findings.follows_corrections);

    // With S1 and S2 in each other's places, the murmur lies in what is marked as diastole.
    let swap = |mark: &Mark| Mark {
        kind: Kind::State(mark.kind.state().map_or(State::S1, |state| state.next().next())),
        origin: Origin::Person,
        ..*mark
    };
    let marks = automatic.findings.proposed.iter().flat_map(|marks| marks.iter()).map(swap).collect();
    let corrected = clinic.open("a.wav", &Document { marks: Some(marks), ..Document::default() }).unwrap();
    assert!(corrected.findings.follows_corrections && corrected.findings.proposed.is_none());
    assert!(corrected.analysis().verdict.title().to_lowercase().contains("diastolic murmur"));
}

#[test]
fn labels_that_name_a_missing_channel_still_open_with_a_warning() {
    let clinic = Clinic::new();
    clinic.record("a.wav", Preset::Normal);
    let case = clinic.open("a.wav", &Document { channel: Some(2), ..Document::default() }).unwrap();
    assert_eq!(case.analysis().warnings, ["The labels name channel 2, which this file does not have."]);
    assert_eq!(case.time().end_s, 9.0);
}

#[test]
fn an_exam_is_normal_only_if_every_site_was_heard_to_be() {
    let clinic = Clinic::new();
    let three = ["7_AV.wav", "7_PV.wav", "7_TV.wav"].map(|name| (name, Some(Preset::Normal)));
    let with_fourth = |preset| clinic.exam(&[&three[..], &[("7_MV.wav", preset)]].concat()).result();
    assert_eq!(clinic.exam(&three).result().title, "Normal where recorded");
    let unreadable = with_fourth(None);
    assert_eq!(unreadable.title, "Retake needed");
    assert!(unreadable.detail.contains("Cannot be read: 7_MV.wav."));
    assert_eq!(with_fourth(Some(Preset::Noise)).title, "Retake needed");
    assert_eq!(with_fourth(Some(Preset::Normal)).title, "Normal");
}

#[test]
fn a_retake_replaces_noise_but_hides_no_murmur() {
    let clinic = Clinic::new();
    let retaken = |first| clinic.exam(&[("7_AV.wav", Some(first)), ("7_AV_2.wav", Some(Preset::Normal))]);
    assert_eq!(retaken(Preset::Noise).overall(), Some(Class::Normal));
    let exam = retaken(Preset::SystolicMurmur);
    assert_eq!(exam.takes_at(Site::Aortic).len(), 1);
    assert_eq!(exam.overall(), Some(Class::Murmur));
    assert!(exam.result().detail.starts_with("Systolic murmur: clear at AV."));
}

#[test]
fn a_review_counts_only_for_the_recordings_that_it_was_made_of() {
    let clinic = Clinic::new();
    let mut exam = clinic.exam(&[("7_AV.wav", Some(Preset::Normal)), ("7_MV.wav", Some(Preset::SplitS2))]);
    assert_eq!(exam.review().title, "Not reviewed");
    let path = exam.takes[0].path.clone();
    let decision =
        Decision { class: Class::Murmur, model_class: Class::Normal, model: String::new(), reviewer: String::new() };
    exam.relabel(&path, &Document { decision: Some(decision), ..Document::default() });
    assert_eq!(exam.review().title, "Incomplete");

    let record =
        ExamRecord { class: Some(Class::Murmur), recordings: exam.fingerprint(), ..ExamRecord::following(None, "7") };
    exam.relabel(&path, &Document { exam: Some(record), ..Document::default() });
    assert_eq!(exam.review().title, "Murmur");
    let added = clinic.record("7_TV.wav", Preset::S3);
    let case = clinic.open("7_TV.wav", &Document::default()).unwrap();
    exam.add(&added, &Registry::default().implied(&added), &Document::default(), Some(&case));
    assert!(exam.review().detail.ends_with("was made for other recordings than these. Decide again."));
}
