//! The Exam page, and the decision for a whole exam.

use super::*;
use crate::heart::{model::Model, verdict::Certainty};

impl Window {
    fn choose(&mut self, list: &str, entry: &str) {
        self.0.get_all_by_label(list).last().unwrap().click();
        self.settle();
        self.click(entry);
    }

    /// `None` where Poppler is missing.
    fn report_text(&mut self, home: &Home) -> Option<String> {
        self.click("Report…");
        self.give_path(&home.path("exam.pdf"));
        support::pdf_text(&home.path("exam.pdf"))
    }
}

fn murmur_at(home: &Home, name: &str, level_db: f32, gain: f32) {
    let mut recipe = Preset::SystolicMurmur.recipe();
    recipe.murmurs[0].level_db = level_db;
    let samples: Vec<f32> = recipe.render(FILE_RATE).samples.iter().map(|x| gain * x).collect();
    save_simulated(&home.path(name), &samples, FILE_RATE).unwrap();
}

#[test]
fn a_partly_reviewed_exam_is_incomplete_until_it_is_decided_as_a_whole() {
    let home = Home::new();
    home.simulate(Preset::S3, "in/p7-aortic.wav");
    home.simulate(Preset::SystolicMurmur, "in/p7-apex.wav");
    let mut window = home.start(&["in"]);
    window.click_through(&["Override", "Override: normal"]);
    window.click("Exam");
    assert!(window.shows("Reviewer's decision: incomplete") && window.shows("1 of 2 recordings reviewed."));

    window.type_into("Reviewer's name", "The reviewer");
    window.type_into("Age", "54");
    window.choose("Sex", "Female");
    window.choose("Posture", "Sitting");
    window.type_into("Date of the recording", "2026-03-01");
    window.click("Use for all");
    // Each of these goes into the labels of another recording than the last.
    window.key(Key::Escape);
    window.click("Mitral: p7-apex.wav");
    window.click("Agree");
    window.type_into("Note on the exam", "Refer");
    drop(window);

    let mut window = home.start(&["in/p7-aortic.wav"]);
    window.click("Exam");
    assert!(window.shows("Reviewer's decision: agrees: systolic murmur, S3"));
    assert!(window.shows("For the whole exam. Decided by The reviewer."));
    if let Some(text) = window.report_text(&home) {
        let expected = [
            "Exam of patient p7",
            "54 years, female",
            "2 recordings · recorded 2026-03-01",
            "Aortic, sitting",
            "Refer",
        ];
        for words in expected.into_iter().chain(["The reviewer", "Signature", "Listen to "]) {
            assert!(text.contains(words), "{words} is not in {text}");
        }
    }
    drop(window);

    home.simulate(Preset::Normal, "in/p7-LLSB.wav");
    let mut window = home.start(&["in"]);
    window.click("Exam");
    assert!(window.shows("Reviewer's decision: incomplete") && window.shows("was made for other recordings"));
}

#[test]
fn hand_grouped_recordings_form_an_exam_and_the_decisions_reach_the_report() {
    let home = Home::new();
    home.simulate(Preset::Normal, "in/first.wav");
    home.simulate(Preset::SystolicMurmur, "in/second.wav");
    let mut window = home.start(&["in"]);
    window.click("Agree");
    window.click("Exam");
    for (name, site) in [("first.wav, ", "Aortic"), ("second.wav, ", "Mitral")] {
        window.click_through(&[name]);
        window.type_into("Patient", "visit 1");
        window.choose("Site", site);
    }
    assert!(window.shows("Systolic murmur: clear at MV. Normal at AV. Not recorded: PV, TV."));
    window.click("Signal");
    window.click_through(&["Override", "Override: normal"]);
    window.type_into("Reviewer's note", "Innocent");
    window.click("Exam");
    assert!(window.shows("Reviewer's decision: normal") && window.shows("2 of 2 recordings reviewed."));
    if let Some(text) = window.report_text(&home) {
        assert!(
            ["Exam of patient visit 1", "Overrides the model", "Innocent"].iter().all(|words| text.contains(words))
        );
    }
}

#[test]
fn renaming_a_patient_loses_nothing_that_was_entered() {
    let home = Home::new();
    home.simulate(Preset::Normal, "in/1_AV.wav");
    home.simulate(Preset::SystolicMurmur, "in/1_MV.wav");
    let mut window = home.start(&["in"]);
    window.click("Exam");
    window.type_into("Age", "71");
    window.click("Agree");
    window.type_into("Patient", "Jones");
    assert!(window.shows("while this was the exam of 1.") && window.shows("decision: not reviewed"));
    window.click_through(&["1_MV.wav, "]);
    window.type_into("Patient", "Jones");
    assert!(window.shows("decision: agrees: systolic murmur"));
    assert_eq!(window.app().exam().unwrap().demographics(), "71 years");

    window.click_through(&["1_AV.wav, "]);
    window.type_into("Patient", "Smith");
    window.click("Use them for this patient");
    assert_eq!(window.app().exam().unwrap().demographics(), "71 years");
    assert!(window.shows("decision: incomplete"));
}

#[test]
fn an_exam_with_an_unreadable_site_is_not_normal_and_changed_audio_is_named() {
    let home = Home::new();
    home.simulate(Preset::Normal, "in/7_AV.wav");
    std::fs::write(home.path("in/7_MV.wav"), "").unwrap();
    let mut window = home.start(&["in"]);
    window.click("Agree");
    drop(window);
    home.simulate(Preset::SplitS2, "in/7_AV.wav");
    let mut window = home.start(&["in"]);
    window.click("Exam");
    let gaps = "Not recorded: PV, TV. Cannot be read: 7_MV.wav. Changed since it was labelled: 7_AV.wav.";
    assert!(window.shows("Retake needed") && window.shows(gaps));
    window.report_text(&home);
    assert!(home.path("exam.pdf").exists() && window.shows("7_MV.wav cannot be read"));
}

#[test]
fn postures_are_told_apart_and_a_loudest_site_needs_a_difference() {
    let home = Home::new();
    home.simulate(Preset::Normal, "in/1_sit_Aor.wav");
    murmur_at(&home, "in/1_sup_Aor.wav", -8.0, 1.0);
    murmur_at(&home, "in/1_sup_Mit.wav", -8.0, 0.9);
    murmur_at(&home, "in/2_AV.wav", -8.0, 0.5);
    murmur_at(&home, "in/2_MV.wav", -8.0, 1.0);
    let mut window = home.start(&["in"]);
    window.click("Exam");
    assert!(window.shows("Systolic murmur: clear at AV supine, MV. Normal at AV sitting."));
    assert!(!window.shows("loudest"));
    window.click_through(&["2_AV.wav, "]);
    assert!(window.shows("Systolic murmur: clear at AV, MV; loudest at MV."));
}

#[test]
fn possible_murmurs_stay_possible_in_the_exam_and_are_not_described() {
    use crate::heart::analysis::Analysis;
    let model = Model::bundled();
    let is_possible = |&level_db: &f32| {
        let mut recipe = Preset::SystolicMurmur.recipe();
        recipe.murmurs[0].level_db = level_db;
        let samples = crate::dsp::resample::resample(&recipe.render(FILE_RATE).samples, FILE_RATE, crate::heart::RATE);
        let heard = Analysis::of(&samples, &model, Default::default()).verdict.heard().to_vec();
        heard.first().is_some_and(|first| first.certainty == Certainty::Possible && first.probability > 0.2)
    };
    let level_db = (25..70u8).map(|drop| -f32::from(drop)).find(is_possible).unwrap();
    let home = Home::new();
    for name in ["1_AV.wav", "1_PV.wav", "1_TV.wav"] {
        murmur_at(&home, name, level_db, 1.0);
    }
    home.simulate(Preset::Normal, "1_MV.wav");
    let mut window = home.start(&["1_AV.wav"]);
    window.click("Typical beat");
    assert!(!window.shows("% of systole"));
    window.click("Exam");
    assert!(window.0.query_by_label("Possible systolic murmur").is_some());
    assert!(window.shows("Systolic murmur: possible at AV, PV, TV. Normal at MV.") && !window.shows(" pitch"));
}

#[test]
fn an_impossible_date_or_age_is_pointed_out() {
    let home = Home::new();
    home.simulate(Preset::Normal, "in/p7-apex.wav");
    let mut window = home.start(&["in"]);
    window.click("Exam");
    for (date, age, is_wrong) in
        [("2026-13-45", "250", true), ("1 March", "8 months", false), ("2026-03-01", "54", false)]
    {
        window.type_into("Date of the recording", date);
        window.type_into("Age", age);
        assert_eq!([window.shows("No such date"), window.shows("Check the age")], [is_wrong; 2], "{date}, {age}");
    }
    window.type_into("Date of the recording", "2962-03-01");
    assert!(window.shows("In the future"));
}

#[test]
fn the_chest_diagram_shows_that_another_posture_adds_a_finding() {
    let home = Home::new();
    home.simulate(Preset::SystolicMurmur, "in/p7 aortic supine.wav");
    home.simulate(Preset::DiastolicMurmur, "in/p7 aortic sitting.wav");
    let mut window = home.start(&["in"]);
    window.click("Exam");
    assert!(window.shows("Aortic: Sys. murmur, …") || window.shows("Aortic: Dia. murmur, …"));
}
