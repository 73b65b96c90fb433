//! Decoded samples against those that were encoded, which the binary does not show.

use std::{path::Path, process::Command};

use super::Decoder;
use crate::support;

/// A sweep, so that no stretch of it is like another.
const SWEEP: &str = "aevalsrc=0.5*sin(2*PI*(100+150*t)*t)|0.3*sin(2*PI*(900-100*t)*t):d=2";

fn sweep_at(seconds: f64) -> f32 {
    (0.5 * (std::f64::consts::TAU * (100.0 + 150.0 * seconds) * seconds).sin()) as f32
}

fn ffmpeg(arguments: &str, name: &str, input: &[u8]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("input"), input).unwrap();
    let arguments = format!("-v error {arguments} {name}");
    assert!(Command::new("ffmpeg").args(arguments.split_whitespace()).current_dir(&folder).status().unwrap().success());
    std::fs::read(folder.path().join(name)).unwrap()
}

fn encoded(rate: u32, options: &str, name: &str) -> Vec<u8> {
    ffmpeg(&format!("-f lavfi -i {SWEEP}:s={rate} {options}"), name, &[])
}

fn decode(path: &Path) -> Result<(Vec<Vec<f32>>, u32), crate::audio::Error> {
    let mut decoder = Decoder::open(path)?;
    let mut channels: Vec<Vec<f32>> = Vec::new();
    let mut block = Vec::new();
    while decoder.read(&mut block)? && channels.first().is_none_or(|samples| samples.len() < 1_000_000) {
        channels.resize(block.len(), Vec::new());
        for (channel, samples) in channels.iter_mut().zip(&block) {
            channel.extend(samples);
        }
    }
    Ok((channels, decoder.rate))
}

fn decoded(bytes: &[u8]) -> (Vec<Vec<f32>>, u32) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    decode(file.path()).unwrap()
}

/// The energy of the difference, as a share of the expected energy.
fn error(pairs: impl Iterator<Item = (f32, f32)>) -> f32 {
    let (wrong, all) = pairs.fold((0.0, 0.0), |(wrong, all), (x, y)| (wrong + (x - y).powi(2), all + y * y));
    wrong / all
}

/// `stretches` are the start in the sweep, or None for silence, and the length. A shift of 0.2 ms fails.
#[track_caller]
fn assert_plays(bytes: &[u8], stretches: &[(Option<f64>, f64)], case: &str) {
    let (channels, rate) = decoded(bytes);
    let rate = f64::from(rate);
    let mut expected = Vec::new();
    for &(start_s, length_s) in stretches {
        let frames = 0..(length_s * rate).round() as u32;
        expected.extend(frames.map(|frame| start_s.map_or(0.0, |start_s| sweep_at(start_s + f64::from(frame) / rate))));
    }
    let excess_s = channels[0].len().abs_diff(expected.len()) as f64 / rate;
    let error = error(channels[0].iter().copied().zip(expected));
    assert!(excess_s < 0.002 && error < 0.05, "{case}: {excess_s} s too long or short, with an error of {error}");
}

fn atom(name: &[u8], contents: &[u8]) -> Vec<u8> {
    [&(contents.len() as u32 + 8).to_be_bytes(), name, contents].concat()
}

/// Adds an atom at the start of the innermost of `parents`, which must come after the sound.
fn with_atom(mut bytes: Vec<u8>, parents: &[&[u8]], new: &[u8]) -> Vec<u8> {
    let mut at = 0;
    for parent in parents {
        at = memchr::memmem::rfind(&bytes, parent).unwrap();
        let size = u32::from_be_bytes(bytes[at - 4..at].try_into().unwrap()) + new.len() as u32;
        bytes[at - 4..at].copy_from_slice(&size.to_be_bytes());
    }
    bytes.splice(at + 4..at + 4, new.iter().copied());
    bytes
}

#[test]
fn delay_and_padding_are_left_out_at_every_rate() {
    if !support::has_tool("ffmpeg") {
        return;
    }
    for rate in [8000, 16_000, 44_100, 48_000] {
        for name in ["a.m4a", "a.mov", "a.mp3", "a.ogg", "a.opus", "a.webm"] {
            assert_plays(&encoded(rate, "", name), &[(Some(0.0), 2.0)], &format!("{name} at {rate}"));
        }
    }
    assert_plays(&encoded(48_000, "-c:a libopus -strict -2", "a.mp4"), &[(Some(0.0), 2.0)], "Opus in MP4");
}

#[test]
fn edit_lists_are_played() {
    if !support::has_tool("ffmpeg") {
        return;
    }
    let trimmed = ffmpeg("-ss 0.7 -i input -c copy", "b.m4a", &encoded(44_100, "", "a.m4a"));
    assert_plays(&trimmed, &[(Some(0.7), 1.3)], "trimmed by ffmpeg");

    let plain = encoded(8000, "-use_editlist 0", "a.m4a");
    let edited = |stretches: &[(Option<f64>, f64)]| {
        let mut words = vec![0, stretches.len() as i32];
        for (start_s, length_s) in stretches {
            words.extend([(length_s * 1000.0) as i32, start_s.map_or(-1, |s| (s * 8000.0) as i32 + 1024), 1 << 16]);
        }
        let list: Vec<u8> = words.iter().flat_map(|word| word.to_be_bytes()).collect();
        with_atom(plain.clone(), &[b"moov", b"trak"], &atom(b"edts", &atom(b"elst", &list)))
    };
    let several = [(Some(1.25), 0.5), (None, 0.25), (Some(0.25), 0.5), (Some(1.0), 0.125)];
    assert_plays(&edited(&several), &several, "several edits");
    assert_plays(&edited(&[(None, 0.5), (Some(0.5), 1.0)]), &[(Some(0.5), 1.0)], "an empty edit first");
}

#[test]
fn apples_notes_of_the_priming_are_followed() {
    if !support::has_tool("ffmpeg") {
        return;
    }
    let value = atom(b"data", b"\0\0\0\x01\0\0\0\0 00000000 00000400 00000180 0000000000003E80 00000000");
    let tag = atom(
        b"----",
        &[atom(b"mean", b"\0\0\0\0com.apple.iTunes"), atom(b"name", b"\0\0\0\0iTunSMPB"), value].concat(),
    );
    let tagged = with_atom(encoded(8000, "-use_editlist 0", "a.m4a"), &[b"moov", b"udta", b"meta", b"ilst"], &tag);
    assert_plays(&tagged, &[(Some(0.0), 2.0)], "iTunSMPB");

    // The packet table has the counts of packets, of valid frames, of priming frames and of those left over.
    let mut caf = encoded(8000, "-c:a alac", "a.caf");
    let at = memchr::memmem::rfind(&caf, b"pakt").unwrap() + 20;
    caf[at..at + 8].copy_from_slice(&8000u64.to_be_bytes());
    caf[at + 8..at + 12].copy_from_slice(&2000u32.to_be_bytes());
    assert_plays(&caf, &[(Some(0.25), 1.0)], "CAF");
}

#[test]
fn every_mode_of_opus_decodes_as_libopus_decodes_it() {
    if !support::has_tool("ffmpeg") {
        return;
    }
    let modes = [
        ("SILK", 0..12, "-application voip -b:a 12k -cutoff 8000"),
        ("SILK", 0..12, "-application voip -b:a 8k -cutoff 4000 -frame_duration 60"),
        ("hybrid", 12..16, "-application voip -b:a 24k -cutoff 12000"),
        ("CELT", 16..32, "-application lowdelay -b:a 96k"),
        ("CELT", 16..32, "-application lowdelay -b:a 64k -frame_duration 120"),
    ];
    for (mode, configurations, options) in modes {
        for count in [1, 2] {
            let bytes = encoded(48_000, &format!("-ac {count} {options}"), "a.opus");
            let first_packet = ffmpeg("-i input -map 0 -c copy -f data", "packets", &bytes)[0];
            assert!(configurations.contains(&(first_packet >> 3)), "{options} is not {mode}");
            let expected = ffmpeg("-c:a libopus -request_sample_fmt flt -i input -f f32le", "samples", &bytes);
            let expected = expected.chunks(4).map(|sample| f32::from_le_bytes(sample.try_into().unwrap()));
            let (channels, _) = decoded(&bytes);
            assert_eq!(channels.len() * channels[0].len(), expected.len());
            let error = error(expected.enumerate().map(|(at, sample)| (channels[at % count][at / count], sample)));
            assert!(error < 1e-6, "{mode} with {count} channels: {error}");
        }
    }
}

#[test]
fn damaged_containers_do_not_panic() {
    if !support::has_tool("ffmpeg") {
        return;
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut rng = fastrand::Rng::with_seed(15);
    for name in ["a.mp3", "a.aac", "a.m4a", "a.opus", "a.webm", "a.caf", "a.w64", "a.aiff", "a.flac"] {
        let intact = encoded(8000, "-t 0.4", name).repeat(2);
        let mut opened = 0;
        for _ in 0..300 {
            let mut bytes = intact.clone();
            for _ in 0..rng.usize(1..5) {
                let at = if rng.bool() { rng.usize(..100) } else { rng.usize(..bytes.len()) };
                bytes[at] = [0, 1, 255, rng.u8(..)][rng.usize(..4)];
            }
            if rng.u8(..4) == 0 {
                bytes.truncate(rng.usize(..bytes.len()));
            }
            std::fs::write(&file, bytes).unwrap();
            opened += usize::from(decode(file.path()).is_ok());
        }
        assert!(opened > 10, "{name}: {opened}");
    }
}
