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
    bench
        .tool("pdftotext", &[&support::PDF_AS_UTF_8[..], &[pdf, "-"]].concat())
        .split_terminator('\u{c}')
        .map(String::from)
        .collect()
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
        (0, "Systolic murmur: clear at MV. Normal at AV."),
        (0, "Incomplete"),
        (0, "Signature"),
        (1, "Not reviewed"),
        (2, "Overrides the model"),
        (2, "Why: systolic murmur"),
        (2, "RMSSD"),
        (2, "Très doux, Łódź. Φύσημα. Шум."),
    ];
    for (page, words) in expected {
        assert!(pages[page].contains(words), "{words} is not in {}", pages[page]);
    }
}

#[test]
fn a_manifest_or_a_folder_makes_an_exam_and_another_model_is_named() {
    if !support::has_tool("pdftotext") {
        return;
    }
    let bench = Bench::new();
    for name in ["in/a.wav", "in/b.wav", "in/Lee/apex.wav", "in/Lee/RUSB.wav"] {
        bench.simulate("normal --seconds 8", name);
    }
    bench.write("in/manifest.csv", "file,subject,site,age,sex\na.wav,41,AV,7,male\nb.wav,41,apex,7,male\n");
    bench.run("report in -o all.pdf --model physionet2016 --reviewer Somebody").ok();
    let pages = pages(&bench, "all.pdf");
    assert_eq!(pages.len(), 6);
    assert!(pages.iter().all(|page| page.contains("physionet2016, not the default model")));
    for words in ["Exam of patient 41\n7 years, male", "Exam of patient Lee"] {
        assert!(pages.iter().any(|page| page.contains(words) && page.contains("Somebody")), "{words}");
    }
    assert!(bench.run("analyze --model physionet2016 in/a.wav").ok().stdout.contains("by the model physionet2016"));
}

#[test]
fn the_stretch_to_listen_to_is_the_one_that_is_plotted() {
    if !support::has_tool("pdftotext") {
        return;
    }
    let bench = Bench::new();
    let normal = bench.samples("normal --seconds 90");
    let murmur = bench.samples("systolic-murmur --seconds 90");
    // The shortest murmur from 60 s on that any segment hears is too short to decide the recording.
    let is_heard_in_part = |seconds: usize| {
        let part = 60 * RATE as usize..(60 + seconds) * RATE as usize;
        bench.write_wav(
            "a.wav",
            RATE,
            &[&[&normal[..part.start], &murmur[part.clone()], &normal[part.end..]].concat()],
        );
        warns(&bench.run("analyze --json a.wav").json(), "segments; listen at ")
    };
    assert!((3..12).any(is_heard_in_part));
    bench.run("report a.wav -o a.pdf").ok();
    let page = &pages(&bench, "a.pdf")[0];
    assert!([57, 60, 63].iter().any(|start| page.contains(&format!("Listen to {start}.0 to "))), "{page}");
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
fn the_png_is_an_a4_page_and_a_bad_file_is_reported() {
    let bench = Bench::new();
    bench.simulate("normal", "a.wav");
    assert_eq!(bench.run("report a.wav missing.wav -o a.png").status, 1);
    assert_eq!(image::image_dimensions(bench.path("a.png")).unwrap(), (1488, 2104));
}
