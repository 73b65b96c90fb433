use super::*;
use crate::{
    heart::{Class, simulate::Preset},
    labels::document::{Decision, Site, Status},
};

fn rich() -> Document {
    let mut marks: Vec<Mark> = Preset::Normal
        .recipe()
        .render(500)
        .states
        .iter()
        .take(11)
        .map(|span| Mark::from_span(span, Origin::Model))
        .collect();
    marks[1].origin = Origin::Person;
    marks.push(Mark { time: Interval::new(5.0, 5.5), kind: Kind::Noise, origin: Origin::Confirmed });
    marks.push(Mark { time: Interval::new(6.25, 6.25), kind: Kind::S1, origin: Origin::Imported });
    let region = |start_s, end_s, text: &str, band_hz| Region {
        time: Interval::new(start_s, end_s),
        text: text.into(),
        band_hz,
        origin: Origin::Person,
    };
    let mut document = Document {
        marks: Some(marks),
        regions: vec![
            region(0.3, 0.5, "murmur", Some([100.0, 400.5])),
            region(0.4, 0.9, "=1+1, \"ήχος\"; шум", None),
            region(1.0, 1.0, "click", None),
        ],
        label: Some(Class::ExtraSound),
        site: Some(Site::Mitral),
        status: Status::Flagged,
        channel: Some(2),
        note: "=SUM(A1)\nsecond line".into(),
        decision: Some(Decision {
            reviewer: "a reviewer".into(),
            class: Class::Normal,
            model_class: Class::Murmur,
            model: "default (0)".into(),
        }),
        ..Document::default()
    };
    document.systolic_murmur.grade = "II/VI".into();
    document
}

fn parsed(text: &str, format: Format) -> Result<Document> {
    let name = format!("a.{}", format.extension());
    Ok(parse(text, &LabelSource::new(Path::new(&name), None, None))?.document)
}

/// Times to 0.1 ms.
fn labels(document: &Document, with_origins: bool) -> Vec<String> {
    let marks = document.marks().iter().map(|mark| (mark.time, mark.kind.name(), mark.origin));
    let all = marks.chain(document.regions.iter().map(|region| (region.time, region.text.as_str(), region.origin)));
    all.map(|(time, text, origin)| {
        format!("{:.4} {:.4} {text} {:?}", time.start_s, time.end_s, with_origins.then_some(origin))
    })
    .collect()
}

#[test]
fn each_format_keeps_what_it_does_not_say_it_loses() {
    let document = rich();
    for format in Format::ALL {
        let back = parsed(&format.write(&document), format).unwrap();
        let lost = format.losses(&document).unwrap_or_default();
        let mut expected = document.clone();
        if format == Format::Circor {
            assert!(lost.contains("regions") && lost.contains("noise"));
            expected.regions.clear();
            expected.marks.as_mut().unwrap().retain(|mark| mark.kind != Kind::Noise);
        }
        let keeps_origins = !lost.contains("who made");
        assert_eq!(labels(&back, keeps_origins), labels(&expected, keeps_origins), "{format:?}");
        assert_eq!(
            back.regions.first().and_then(|region| region.band_hz).is_none(),
            lost.contains("regions"),
            "{format:?}"
        );
        assert_eq!(back.details() != document.details(), lost.contains("details"), "{format:?}");
    }
    assert_eq!(json::read(&json::write(&document)).unwrap(), document);
}

#[test]
fn a_spreadsheet_gets_no_formula() {
    let csv = Format::Csv.write(&rich());
    assert!(
        csv.contains("'=SUM")
            && text::split_rows(&csv, b',').iter().flat_map(|row| &row.cells).all(|cell| !cell.starts_with('='))
    );
}

#[test]
fn files_as_people_save_them_read_like_clean_ones() {
    let expected = ["0.5000 0.6250 S1 None", "0.8000 0.9000 S2 None", "0.7000 0.7500 très doux None"];
    let audacity = "0.5\t0.625\tS1\n0.7\t0.75\ttrès doux\n0.8\t0.9\tS2\n";
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{audacity}").encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
    };
    let short_grid = "File type = \"ooTextFile short\"\n\"TextGrid\"\n0 1 <exists> 1\n\"IntervalTier\" \"a\" 0 1 4 ! 4 of them\n0 0.5 \"\" 0.5 0.625 \"s1\" 0.7 0.75 \"très doux\" 0.8 0.9 \"S2\"";
    let variants: [(Vec<u8>, Format); 10] = [
        (format!("\u{feff}{}", audacity.replace('\n', "\r\n")).into(), Format::Audacity),
        (utf16(u16::to_le_bytes, "\u{feff}"), Format::Audacity),
        (utf16(u16::to_be_bytes, ""), Format::Audacity),
        (encoding_rs::WINDOWS_1252.encode(audacity).0.into(), Format::Audacity),
        (audacity.replace('.', ",").replace("S1", "s1").into(), Format::Audacity),
        (format!("My labels\n\n{}\n\n", audacity.replace('\n', "\n\n")).into(), Format::Audacity),
        (audacity.replace('\t', " ").into(), Format::Audacity),
        (
            format!("Study 3;;\n\nStart (s);End (s);Label\n{}", audacity.replace('.', ",").replace('\t', ";")).into(),
            Format::Csv,
        ),
        ("label,start,end\nS1,\"0,5\",\"0,625\"\n,,\n très doux ,0.7,0.75\ns2,8E-1,.9".into(), Format::Csv),
        (short_grid.into(), Format::Textgrid),
    ];
    for (index, (bytes, format)) in variants.into_iter().enumerate() {
        assert_eq!(
            labels(&parsed(&text::decode(&bytes).unwrap(), format).unwrap(), false),
            expected,
            "variant {index}"
        );
    }
}

#[test]
fn a_bad_line_is_named() {
    let cases = [
        ("0\t1\tS1\n\n1\tsoon\tS2\n", Format::Audacity, "line 3"),
        ("0\t1\tS1\n3\t2\tS2\n", Format::Audacity, "line 2"),
        ("0\t1\t1\n1\t2\t2\n2\t3\t7\n", Format::Circor, "line 3"),
        ("start,end,label\n\n\n0,1,S1\n\nnan,2,S2\n", Format::Csv, "line 6"),
        (&Format::Textgrid.write(&rich()).replacen("xmax = 6.25", "xmax = late", 1), Format::Textgrid, "line 5"),
        ("{\n\"format\": oops", Format::Json, "line 2"),
    ];
    for (text, format, line) in cases {
        let message = format!("{:#}", parsed(text, format).unwrap_err());
        assert!(message.contains(line), "{format:?}: {message}");
    }
}

#[test]
fn fuzzed_text_is_refused_or_gives_a_document_that_can_be_stored() {
    let mut rng = fastrand::Rng::with_seed(6);
    let pascal = "fname,cycle,sound,location\nset_a/a.wav,1,S1,10021\nset_a/a.wav,1,S2,20759\n".to_owned();
    let foreign = [
        "Selection\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tHigh Freq (Hz)\tAnnotation\n1\t0.25\t0.5\t20\t200\tsoft\n",
        "a\t\t00:00:00.200\t0.2\t00:00:00.300\t0.3\tS1\na\t\t00:00:00.520\t0.52\t00:00:00.600\t0.6\tS2\n",
        "0.200000000,1,0.100000000,S1\n0.520000000,2,0.080000000,S2\n",
        "start,end,unit,label\n200,300,ms,S1\n",
        r#"[{"id": 1, "audio": "a.wav", "label": [{"start": 0.2, "end": 0.3, "labels": ["S1"]}]}]"#,
    ];
    let tables = foreign.map(String::from).into_iter().chain([pascal]).map(|text| (text, Format::Csv));
    for (text, format) in Format::ALL.map(|format| (format.write(&rich()), format)).into_iter().chain(tables) {
        let mut accepted = 0;
        for _ in 0..1500 {
            let mut characters: Vec<char> = text.chars().collect();
            for _ in 0..rng.usize(1..4) {
                let at = rng.usize(..characters.len());
                let replacement = ["", "\"", "\n", "\t", ",", "-", "9e99", "é", "[", "=", "0", "\\"][rng.usize(..12)];
                characters.splice(at..(at + rng.usize(..3)).min(characters.len()), replacement.chars());
            }
            if let Ok(document) = parsed(&characters.into_iter().collect::<String>(), format) {
                assert_eq!(json::read(&json::write(&document)).unwrap(), document);
                for other in Format::ALL {
                    other.write(&document);
                }
                document.checked_states();
                accepted += 1;
            }
        }
        assert!((1..1500).contains(&accepted), "{format:?}: {accepted}");
    }
}

/// Version 1 as it was released. Later versions must still read it.
#[test]
fn the_first_stored_version_opens_whole() {
    let document = json::read(include_str!("../../../../../tests/stored/labels-1.json")).unwrap();
    assert_eq!(
        labels(&document, true),
        [
            "0.1000 0.2000 S1 Some(Person)",
            "0.2000 0.4000 systole Some(Model)",
            "0.4000 0.5000 S2 Some(Confirmed)",
            "1.0000 2.0000 noise Some(Imported)",
            "0.2500 0.3500 murmur Some(Person)"
        ]
    );
    assert_eq!(
        (document.label, document.site, document.status, document.channel),
        (Some(Class::Murmur), Some(Site::Mitral), Status::InProgress, Some(2))
    );
    assert_eq!(
        [&document.patient, &document.note, &document.reviewer_note, &document.systolic_murmur.shape],
        ["simulated", "a note", "a reviewer's note", "Plateau"]
    );
    assert_eq!((document.decision.unwrap().class, document.regions[0].band_hz), (Class::Normal, Some([100.0, 400.0])));
}

#[test]
fn the_fifth_stored_version_opens_whole() {
    let stored = include_str!("../../../../../tests/stored/labels-5.json");
    let document = json::read(stored).unwrap();
    assert_eq!((document.decimal_mark, json::write(&document).as_str()), (Some(DecimalMark::Point), stored));
}

#[test]
fn the_third_stored_version_opens_whole() {
    let stored = include_str!("../../../../../tests/stored/labels-3.json");
    assert_eq!(json::write(&json::read(stored).unwrap()), stored);
}

#[test]
fn the_second_stored_version_opens_whole_and_survives_a_table() {
    let stored = include_str!("../../../../../tests/stored/labels-2.json");
    let document = json::read(stored).unwrap();
    assert_eq!(json::write(&document), stored);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("labels.csv");
    export(&document, Format::Csv, &path, Replacing::Labels).unwrap();
    assert_eq!(read(&path, None).unwrap().document.details(), document.details());
    // What an older Auscult can hold is still written so that it can.
    let first = json::read(include_str!("../../../../../tests/stored/labels-1.json")).unwrap();
    assert!(json::write(&first).contains("\"version\": 1"));
}
