//! `report`, read back by Poppler.

use super::*;

fn with_note(bench: &Bench, recording: &str, note: &str) {
    let decision = serde_json::json!({"finding": "normal", "model_finding": "murmur", "model": "default"});
    bench.write(
        &format!("{recording}.auscult.json"),
        serde_json::json!({"format": "auscult-labels", "version": 1, "reviewer_note": note, "decision": decision})
            .to_string(),
    );
}

fn pages(bench: &Bench, pdf: &str) -> Vec<String> {
    bench.tool("pdftotext", &[pdf, "-"]).split_terminator('\u{c}').map(String::from).collect()
}

#[test]
fn an_exam_gets_a_summary_and_a_page_for_each_site_in_real_text() {
    if !support::has_tool("pdftotext") {
        return;
    }
    let bench = Bench::new();
    bench.simulate("normal", "exam/7_AV.wav");
    bench.simulate("systolic-murmur", "exam/7_MV.wav");
    with_note(&bench, "exam/7_MV.wav", "Très doux, Łódź. Φύσημα. Шум. 心");
    assert!(bench.run("report exam -o exam.pdf").ok().stderr.contains("U+5FC3"));
    let pages = pages(&bench, "exam.pdf");
    assert_eq!(pages.len(), 3);
    assert!(pages.iter().all(|page| page.contains("not a diagnosis") && page.contains("model default (")));
    let expected = [
        (0, "Exam of patient 7"),
        (0, "Systolic murmur: clear at MV. Loudest: mitral."),
        (1, "Not reviewed"),
        (2, "Overrides the model"),
        (2, "Systolic murmur:"),
        (2, "RMSSD"),
        (2, "Très doux, Łódź. Φύσημα. Шум."),
    ];
    expected
        .into_iter()
        .for_each(|(page, words)| assert!(pages[page].contains(words), "{words} is not in {}", pages[page]));
}

#[test]
fn a_long_note_runs_on_and_is_never_cut() {
    if !support::has_tool("pdftotext") {
        return;
    }
    let bench = Bench::new();
    bench.simulate("systolic-murmur", "a.wav");
    with_note(&bench, "a.wav", &"word ".repeat(3000));
    bench.run("report a.wav -o a.pdf").ok();
    assert_eq!(pages(&bench, "a.pdf").concat().matches("word").count(), 3000);
}

#[test]
fn the_png_is_a_drawn_page_and_a_bad_file_is_reported() {
    let bench = Bench::new();
    bench.simulate("normal", "a.wav");
    assert_eq!(bench.run("report a.wav missing.wav -o a.png").status, 1);
    let page = image::open(bench.path("a.png")).unwrap().into_luma8();
    let inked = page.pixels().filter(|pixel| pixel.0[0] < 200).count() as f64 / page.len() as f64;
    assert!(page.dimensions() == (1488, 2104) && (0.05..0.5).contains(&inked), "{:?}, {inked}", page.dimensions());
}
