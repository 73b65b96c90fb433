//! The exercise in `docs/lab.md`, step by step. What is asserted here is what its key for teachers says.

use std::sync::Arc;

use eframe::egui::{Rect, emath::RectTransform};

use super::{student::Student, *};
use crate::{
    app::state::{lab_bench::BenchSound, player::Track},
    dsp::{pyramid::Pyramid, stats},
    heart::{Class, State, review::listening::RATE},
    lab::bench::{Bench, OFF_DB},
};

const GUIDE: &str = include_str!("../../../docs/lab.md");
const MURMURS: usize = 30;
/// The classes of the simulated set, each with its number of recordings.
const CLASSES: [(&str, usize); 5] =
    [("normal", 40), ("murmur", MURMURS), ("extra sound", 10), ("extrasystole", 10), ("artifact", 10)];

const PLAY_BUTTONS: [(&str, BenchSound); 2] = [("Play raw", BenchSound::Raw), ("Play filtered", BenchSound::Filtered)];

#[test]
fn the_exercise_shows_what_it_claims() {
    let home = Home::new();
    let mut student = Student::new(home.start(&[]));
    student.press("Lab");
    step_1_diastole_shrinks_most(&mut student);
    step_2_the_model_hears_the_murmur_first(&mut student);
    step_3_the_reasons_follow_the_phase(&mut student);
    step_4_the_filter_never_reaches_the_model(&mut student);
    step_5_the_envelopes_differ(&mut student);
    step_6_the_classes_are_unbalanced(&mut student);
    step_7_each_class_has_its_own_best_feature(&mut student);
    let faint_murmur = step_8_a_murmur_lies_among_the_normal(&mut student);
    step_9_the_errors_can_be_opened(&mut student, &faint_murmur);
    step_10_classic_features_miss_murmurs(&mut student);
    step_11_the_leak_raises_the_score(&mut student);
    step_12_every_murmur_costs_false_alarms(&mut student);
    student.has_followed(GUIDE, "A one-hour exercise");
}

#[test]
fn the_first_steps_sounds_reach_the_loudspeaker() {
    let Some(window) = live::child_window() else { return live::pass_in_child() };
    let mut student = Student::new(window);
    student.press("Lab");
    for (button, sound) in PLAY_BUTTONS {
        student.window.key(Key::Home);
        student.press(button);
        // The playhead follows what the sound server says that it has played.
        let has_played = |window: &Window| window.app().player.position_s(Track::Lab).is_some_and(|at_s| at_s > 0.3);
        student.window.wait_until(button, |window| has_played(window) || window.shows("Cannot play"));
        assert!(has_played(&student.window) && student.window.app().lab.heard == sound, "{:#?}", student.words());
        student.window.key(Key::Space);
        assert!(!student.window.app().player.is_playing());
    }
}

impl Student {
    fn bench(&self) -> Arc<Bench> {
        self.window.app().bench().unwrap()
    }

    /// Of the chosen run.
    fn macc(&self) -> f64 {
        self.window.app().lab.chosen_run().unwrap().scores.confusion.macc()
    }

    /// The number in a cell of the confusion matrix.
    #[track_caller]
    fn cell(&self, truth: &str, called: &str) -> usize {
        let ending = format!(" {truth} called {called}");
        self.words().iter().find_map(|label| label.strip_suffix(&ending)?.parse().ok()).expect(&ending)
    }

    fn false_alarms(&self) -> usize {
        CLASSES.iter().filter(|(class, _)| *class != "murmur").map(|(class, _)| self.cell(class, "murmur")).sum()
    }

    /// The first bar of the list of Cohen's d: the feature's name, and its d.
    fn best_feature(&self) -> (String, f32) {
        let bar = |label: &String| {
            let (name, d) = label.rsplit_once(": ")?;
            Some((name.to_owned(), d.parse().ok()?))
        };
        self.words().iter().skip_while(|label| *label != "Cohen's d of").find_map(bar).unwrap()
    }
}

/// The mean length of a phase, as it is marked on the envelope.
fn gap_s(bench: &Bench, phase: State) -> f32 {
    let spans = bench.analysis.states.iter().filter(|span| span.state == phase);
    stats::mean(&spans.map(|span| span.time.length() as f32).collect::<Vec<_>>())
}

/// The envelope's mean in the middle of a phase, where the murmur is loudest.
fn level_in(phase: State, envelope: &Pyramid, bench: &Bench) -> f32 {
    let samples = envelope.samples();
    let spans = bench.analysis.states.iter().filter(|span| span.state == phase);
    let middles = spans.flat_map(|span| &samples[span.time.part(0.25, 0.75).indices(RATE, samples.len())]);
    stats::mean(&middles.copied().collect::<Vec<_>>())
}

/// That level in the filtered sound, as a share of its tallest heart sound.
fn height_in(phase: State, bench: &Bench) -> f32 {
    let [_, filtered] = &bench.envelopes;
    level_in(phase, filtered, bench) / stats::peak(filtered.samples())
}

fn step_1_diastole_shrinks_most(student: &mut Student) {
    // This test may have no loudspeaker, so another one listens.
    for (button, sound) in PLAY_BUTTONS {
        student.press(button);
        assert!(student.window.app().lab.heard == sound);
    }
    student.sees("○ Normal");
    let gaps_s = |student: &Student| [State::Systole, State::Diastole].map(|phase| gap_s(&student.bench(), phase));
    let [systole_s, diastole_s] = gaps_s(student);
    assert!(systole_s < diastole_s);
    student.slide("Rate", 150.0);
    let [fast_systole_s, fast_diastole_s] = gaps_s(student);
    assert!(fast_systole_s < systole_s);
    assert!(diastole_s - fast_diastole_s > 2.0 * (systole_s - fast_systole_s));
}

fn step_2_the_model_hears_the_murmur_first(student: &mut Student) {
    student.type_number("Rate", "72");
    let mut level_db = f64::from(OFF_DB);
    while student.bench().analysis.verdict.class() == Class::Normal {
        level_db += 1.0;
        assert!(level_db < -25.0, "the finding has not changed");
        student.slide("Murmur", level_db);
    }
    student.sees("Possible systolic murmur");
    let height = height_in(State::Systole, &student.bench());
    assert!(height < 0.03, "{height}");

    student.type_number("Murmur", "-10 dB");
    assert_eq!(student.window.app().lab.choices.signal.murmur.level_db, -10.0);
    student.sees("▲ Systolic murmur");
    student.sees("Systole, ");
    student.sees("louder than diastole");
}

fn step_3_the_reasons_follow_the_phase(student: &mut Student) {
    student.sees("Phase");
    student.note_use("Phase");
    student.press("diastole");
    student.sees("▲ Diastolic murmur");
    student.sees("Diastole, ");
    assert!(!student.window.shows("Systolic murmur") && !student.window.shows("louder than diastole"));
}

fn step_4_the_filter_never_reaches_the_model(student: &mut Student) {
    let before = student.bench();
    student.type_number("To", "100");
    let after = student.bench();
    let [raw, filtered] = after.envelopes.each_ref().map(|envelope| level_in(State::Diastole, envelope, &after));
    assert!(height_in(State::Diastole, &before) > 0.08, "the murmur was too faint to see");
    assert!(filtered < raw / 3.0, "{filtered} of {raw}");
    assert!(after.analysis.verdict == before.analysis.verdict);
    student.sees("▲ Diastolic murmur");
    student.sees("The model hears the raw sound");
}

fn step_5_the_envelopes_differ(student: &mut Student) {
    student.type_number("To", "400");
    student.note_use("Envelope");
    let heights = ["Hilbert", "Shannon energy", "Homomorphic", "Wavelet"].map(|name| {
        student.open_list("Envelope");
        student.window.click_through(&[name]);
        assert_eq!(student.bench().method.title(), name);
        height_in(State::Diastole, &student.bench())
    });
    let [hilbert, shannon, homomorphic, wavelet] = heights;
    assert!(homomorphic > hilbert.max(shannon) && wavelet < homomorphic / 2.0, "{heights:?}");
    student.sees("70 Hz Morlet wavelet");
}

fn step_6_the_classes_are_unbalanced(student: &mut Student) {
    student.press("Data");
    student.press("Simulated set");
    let words = student.words();
    for (class, count) in CLASSES {
        let row = [class.to_owned(), count.to_string(), count.to_string()];
        assert!(words.windows(row.len()).any(|cells| cells == row), "{row:?} is not among {words:#?}");
    }
}

fn step_7_each_class_has_its_own_best_feature(student: &mut Student) {
    let (feature, d) = student.best_feature();
    let compares_phases = ["systole", "diastole"].iter().all(|phase| feature.to_lowercase().contains(phase));
    assert!(compares_phases && d.abs() > 2.0, "{feature}: {d}");
    student.sees(&format!("{feature} (% of each class)"));
    student.sees("Histogram by class");
    student.sees("Correlation matrix");
    student.open_list("Class");
    student.press("extra sound");
    assert_ne!(student.best_feature().0, feature);
}

/// Gives the name of the recording.
fn step_8_a_murmur_lies_among_the_normal(student: &mut Student) -> String {
    let lab = &student.window.app().lab;
    let table = lab.current_table().unwrap();
    let points: Vec<[f64; 2]> =
        lab.map().unwrap().as_ref().as_ref().unwrap().points.iter().map(|&(_, at)| at).collect();
    let of_class = |name: &str| -> Vec<usize> {
        (0..points.len()).filter(|&index| table.classes[table.segments[index].class] == name).collect()
    };
    let frame = student.window.0.get_by_label("Map of the segments").rect();
    let places = places_on_map(&points, frame);
    let normal: Vec<Pos2> = of_class("normal").into_iter().map(|index| places[index]).collect();
    let cloud = Rect::from_points(&normal);
    let distance = |index: &usize| places[*index].distance(cloud.center());
    let nearest = of_class("murmur").into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
    assert!(cloud.contains(places[nearest]));
    let path = lab.data.as_ref().unwrap().items[table.segments[nearest].item].entry.path.clone();

    student.window.0.hover_at(places[nearest]);
    student.window.0.drag_at(places[nearest]);
    student.window.0.drop_at(places[nearest]);
    student.window.settle();
    student.sees("Waveform panel");
    student.sees("True label: murmur.");
    assert_eq!(student.window.recording().source().path, path);
    student.press("Lab");
    crate::files::name_of(&path)
}

/// Where the map draws each point. A plot has no names within it.
fn places_on_map(points: &[[f64; 2]], frame: Rect) -> Vec<Pos2> {
    /// The axes reach this far beyond the points.
    const WITH_MARGIN: f32 = 1.05;
    /// A chart leaves this much room on its right.
    const RIGHT_MARGIN: f32 = 14.0;
    // On screen, y grows downwards.
    let points: Vec<Pos2> = points.iter().map(|&[x, y]| pos2(x as f32, -y as f32)).collect();
    let axes = Rect::from_points(&points) * WITH_MARGIN;
    let to_screen = RectTransform::from_to(axes, frame.with_max_x(frame.right() - RIGHT_MARGIN));
    points.into_iter().map(|point| to_screen * point).collect()
}

fn step_9_the_errors_can_be_opened(student: &mut Student, faint_murmur: &str) {
    student.press("Model");
    student.press("Cross-validate");
    assert!(student.macc() > 0.8, "{}", student.macc());
    student.window.click_through(&[" murmur called normal", faint_murmur]);
    student.sees("Waveform panel");
    student.sees("True label: murmur. Lab run 1 called it normal");
    student.press("Lab");
}

fn step_10_classic_features_miss_murmurs(student: &mut Student) {
    let found_before = student.cell("murmur", "murmur");
    student.press("Classic");
    student.press("Beat-aligned");
    student.press("Cross-validate");
    assert!(student.macc() < 0.6, "{}", student.macc());
    assert!(student.cell("murmur", "murmur") < found_before);
}

fn step_11_the_leak_raises_the_score(student: &mut Student) {
    let honest = student.macc();
    student.press("Split by segment");
    student.press("Cross-validate");
    assert!(student.macc() > honest + 0.1, "{} after {honest}", student.macc());
    student.window.0.get_by_label("segment (leaks!)");
}

fn step_12_every_murmur_costs_false_alarms(student: &mut Student) {
    let [beat_aligned, classic] = ["Run 1", "Run 2"].map(|run| {
        student.press(run);
        let mut hundredths = 50;
        student.slide("Threshold", 0.5);
        let at_first = student.false_alarms();
        while student.cell("murmur", "murmur") < MURMURS {
            hundredths -= 1;
            student.slide("Threshold", f64::from(hundredths) / 100.0);
        }
        student.sees("Sensitivity 100 %");
        assert!(student.false_alarms() > at_first, "{run}");
        student.false_alarms()
    });
    assert!(beat_aligned < 15 && classic > 35, "{beat_aligned} and {classic}");
}
