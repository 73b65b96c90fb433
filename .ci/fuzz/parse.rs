//! Opens each input as a file of the kind that `AUSCULT_FUZZ_KIND` names. Any error will do; a panic, a hang or too much
//! memory is a fault.

#![no_main]

use std::{env, fs, io::Write, panic, path::Path, sync::LazyLock};

use auscult_io::{
    audio::{self, Reading, numbers::Sampling},
    labels::formats,
    saving,
};
use auscult_teach::test_file::Test;
use flate2::{Compression, write::GzEncoder};

static KIND: LazyLock<String> = LazyLock::new(|| env::var("AUSCULT_FUZZ_KIND").expect("scripts/fuzz names the kind"));
static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().expect("there is room"));

libfuzzer_sys::fuzz_target!(init: tolerate_decoders(), |input: &[u8]| {
    let path = FOLDER.path().join("a").with_extension(&*KIND);
    match KIND.as_str() {
        "auscult-test" => open_test(&path, input),
        "labels" => open_labels(&path, input),
        "hea" => {
            // The header ends at the first zero, and the signal file follows.
            let (header, signals) = input.split_at(input.iter().position(|&byte| byte == 0).unwrap_or(input.len()));
            write(&path.with_extension("dat"), signals.get(1..).unwrap_or_default());
            open_recording(&path, header);
        }
        "mat" => {
            open_recording(&path, input);
            formats::read(&path, None).ok();
        }
        _ => open_recording(&path, input),
    }
});

/// Auscult catches a panic in a decoding library, and calls that file damaged. Only its own are faults.
fn tolerate_decoders() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !info.location().is_some_and(|at| at.file().contains("symphonia") || at.file().contains("opus-pure")) {
            abort(info);
        }
    }));
}

fn write(path: &Path, bytes: &[u8]) {
    fs::write(path, bytes).expect("there is room");
}

fn open_recording(path: &Path, bytes: &[u8]) {
    write(path, bytes);
    let sampling = Some(Sampling { rate_hz: 2000.0, pcm: None });
    audio::inspect_as(path, Reading { sampling, ..Reading::default() }).ok();
}

fn open_labels(path: &Path, bytes: &[u8]) {
    write(path, bytes);
    formats::read(path, Some(Path::new("a.wav"))).ok();
}

/// The input is the JSON, since a change to packed bytes would only fail their checksum.
fn open_test(path: &Path, json: &[u8]) {
    let mut packer = GzEncoder::new(saving::TEST_SIGNATURE.to_vec(), Compression::none());
    packer.write_all(json).expect("memory takes any write");
    write(path, &packer.finish().expect("memory takes any write"));
    Test::open(path).ok();
}
