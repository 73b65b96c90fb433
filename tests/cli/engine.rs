//! The engine's stable interface gives what the command line gives.

use auscult_engine::{Error, Model, OperatingPoint};

use super::*;

/// What the command prints for `samples`, without the name of the file.
fn printed(bench: &Bench, samples: &[f32], rate: u32, flags: &str) -> Value {
    bench.write_wav("sound.wav", rate, &[samples]);
    let mut result = bench.run(&format!("analyze --json {flags} sound.wav")).json();
    result.as_object_mut().unwrap().remove("file").unwrap();
    result
}

fn parsed(json: String) -> Value {
    serde_json::from_str(&json).unwrap()
}

#[test]
fn its_json_is_that_of_the_command_for_any_sound_rate_and_model() {
    let bench = Bench::new();
    let murmur = bench.samples("murmur-and-s4 --seconds 8");
    let mut spoilt: Vec<f32> = murmur.iter().map(|sample| (4.0 * sample).clamp(-1.0, 1.0)).collect();
    spoilt[100] = f32::NAN;
    let thinned: Vec<f32> = murmur.iter().copied().step_by(4).collect();
    let sounds = [
        (murmur.clone(), RATE),
        (spoilt, RATE + 100),
        (thinned, RATE / 4),
        (vec![0.0; 9000], RATE),
        (vec![0.5], 44_100),
    ];
    let model = Model::bundled();
    for (samples, rate) in sounds {
        let analysis = model.analyze(&samples, rate).unwrap();
        assert_eq!(parsed(analysis.to_json_explained()), printed(&bench, &samples, rate, "--explain"));
    }
    let specific = model.with_operating_point(OperatingPoint::Specific).analyze(&murmur, RATE).unwrap();
    assert_eq!(parsed(specific.to_json()), printed(&bench, &murmur, RATE, "--operating-point specific"));

    let stored = include_bytes!("../stored/simulated-3.model");
    bench.write("own.model", stored);
    let own = Model::from_bytes("own.model", stored).unwrap().analyze(&murmur, RATE).unwrap();
    let expected = printed(&bench, &murmur, RATE, "--model own.model");
    assert_eq!(parsed(own.to_json()), expected);
    assert_eq!(own.class(), expected["finding"]);
    assert_eq!(own.findings().iter().map(|finding| finding.id.as_str()).collect::<Vec<_>>(), heard(&expected, None));
}

#[test]
fn findings_reasons_and_features_agree_with_the_json() {
    let bench = Bench::new();
    let samples = bench.samples("murmur-and-s4 --seconds 9");
    let expected = printed(&bench, &samples, RATE, "--explain");
    let model = Model::bundled();
    let analysis = model.analyze(&samples, RATE).unwrap();
    assert_eq!((analysis.class(), analysis.screening(), analysis.not_judged()), ("murmur", "abnormal", None));
    assert_eq!(
        analysis.findings().iter().map(|finding| finding.id.as_str()).collect::<Vec<_>>(),
        ["systolic_murmur", "s4"]
    );
    assert_eq!(analysis.states().len(), items(&expected["states"]).len());

    let explanations = analysis.explain();
    assert_eq!(explanations.len(), 2);
    for (explanation, listed) in explanations.iter().zip(items(&expected["findings"])) {
        assert_eq!(explanation.summary, listed["explanation"]["summary"]);
        let effects: f64 = explanation.reasons.iter().map(|reason| reason.effect).sum();
        assert!((explanation.start + effects - number(&listed["probability"])).abs() < 1e-3);
    }

    let features = model.features(&samples, RATE).unwrap();
    assert_eq!(features.segments.len(), items(&expected["segments"]).len());
    for (segment, printed) in features.segments.iter().zip(items(&expected["segments"])) {
        for contribution in items(&printed["explanation"]["contributions"]) {
            let column = features.ids.iter().position(|id| *id == contribution["feature"]).unwrap();
            assert_eq!(segment.values[column], number(&contribution["value"]) as f32, "{contribution}");
        }
    }
}

#[test]
fn bad_input_is_an_error_and_noise_is_not_called_normal() {
    let model = Model::bundled();
    assert_eq!(model.analyze(&[], RATE).unwrap_err(), Error::NoSamples);
    for rate in [0, 199, 384_001] {
        assert_eq!(model.features(&[0.0], rate).unwrap_err(), Error::Rate(rate));
    }
    let refusal = Model::from_bytes("a.wav", b"RIFF").unwrap_err();
    assert_eq!(refusal.to_string(), "cannot use the model: it is not an Auscult model file");

    let analysis = model.analyze(&noise(8 * RATE as usize, 0.3, 1), RATE).unwrap();
    assert_eq!(
        (analysis.screening(), analysis.not_judged(), analysis.heart_rate_bpm()),
        ("retake", Some("no_heartbeat"), None)
    );
    assert!(model.features(&[0.0; 9000], RATE).unwrap().segments.is_empty());
}
