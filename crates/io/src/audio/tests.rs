//! WAV headers as recorders get them wrong.

use super::{Error, Info, inspect, wav_cues};

const FRAMES: usize = 1000;
// Where the fields lie in a plain header.
const RIFF_SIZE: usize = 4;
const CHANNELS: usize = 22;
const RATE: usize = 24;
const BYTE_RATE: usize = 28;
const BLOCK_ALIGN: usize = 32;
const DATA_SIZE: usize = 40;

fn chunk(id: &[u8], contents: &[u8]) -> Vec<u8> {
    [id, &(contents.len() as u32).to_le_bytes(), contents].concat()
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// Stereo, 16 bits, 8 kHz, at half of full scale.
fn wav(before_data: &[u8], after_data: &[u8]) -> Vec<u8> {
    let format = chunk(b"fmt ", &words(&[0x0002_0001, 8000, 32_000, 0x0010_0004]));
    let data = chunk(b"data", &16_384i16.to_le_bytes().repeat(2 * FRAMES));
    chunk(b"RIFF", &[b"WAVE", &format[..], before_data, &data, after_data].concat())
}

fn patched(patches: &[(usize, &[u8])]) -> Vec<u8> {
    let mut bytes = wav(&[], &[]);
    for &(at, new) in patches {
        bytes[at..at + new.len()].copy_from_slice(new);
    }
    bytes
}

fn saved(bytes: &[u8]) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    file
}

fn read(bytes: &[u8]) -> Result<Info, Error> {
    inspect(saved(bytes).path())
}

#[test]
fn faulty_headers_are_repaired_with_a_warning() {
    let whole = wav(&[], &[]);
    let cases = [
        (patched(&[(RIFF_SIZE, &words(&[77]))]), FRAMES, "file's size"),
        (patched(&[(RIFF_SIZE, &[0; 4]), (DATA_SIZE, &[0; 4])]), FRAMES, "never finished"),
        (patched(&[(RIFF_SIZE, &[255; 4]), (DATA_SIZE, &[255; 4])]), FRAMES, "never finished"),
        (patched(&[(RIFF_SIZE, &words(&[436])), (DATA_SIZE, &words(&[400]))]), FRAMES, "never finished"),
        (whole[..44 + 2000].to_vec(), 500, "cut short"),
        (whole[..44 + 2003].to_vec(), 500, "middle of a frame"),
        (patched(&[(BLOCK_ALIGN, &[3])]), FRAMES, "block size"),
        (patched(&[(BYTE_RATE, &words(&[5]))]), FRAMES, "bytes a second"),
    ];
    for (bytes, frames, warning) in cases {
        let info = read(&bytes).unwrap();
        assert_eq!((info.frames as usize, info.rate, &info.rms[..]), (frames, 8000, &[0.5, 0.5][..]), "{warning}");
        assert!(info.warnings.concat().contains(warning), "{warning}: {:?}", info.warnings);
    }
}

#[test]
fn extra_chunks_padded_or_not_are_passed_over() {
    for extra in [chunk(b"junk", b"even"), [chunk(b"note", b"odd"), vec![0]].concat(), chunk(b"note", b"odd")] {
        let info = read(&wav(&extra, &extra)).unwrap();
        assert_eq!((info.frames as usize, info.warnings), (FRAMES, Vec::new()));
    }
}

#[test]
fn a_float_file_with_a_long_format_chunk_opens() {
    let format = chunk(b"fmt ", &words(&[0x0001_0003, 8000, 32_000, 0x0020_0004, 22, 0, 0, 0, 0, 0]));
    let data = chunk(b"data", &0.25f32.to_le_bytes().repeat(10));
    let info = read(&chunk(b"RIFF", &[b"WAVE", &format[..], &data].concat())).unwrap();
    assert_eq!((info.frames, info.rms), (10, vec![0.25]));
}

#[test]
fn contradictions_and_files_past_the_limits_are_refused() {
    let refusal = |patches: &[(usize, &[u8])]| read(&patched(patches)).unwrap_err().to_string();
    assert!(refusal(&[(CHANNELS, &[1])]).contains("contradicts itself"));
    assert!(refusal(&[(CHANNELS, &[0])]).contains("0 channels"));
    assert!(refusal(&[(CHANNELS, &[100]), (BLOCK_ALIGN, &[200])]).contains("100 channels"));
    assert!(refusal(&[(RATE, &words(&[199]))]).contains("199 Hz"));
    assert!(refusal(&[(RATE, &words(&[400_000]))]).contains("400000 Hz"));

    let long = saved(&patched(&[(RATE, &words(&[500, 2000])), (DATA_SIZE, &[255; 4])]));
    long.as_file().set_len(9 * 3600 * 2000).unwrap();
    assert!(matches!(inspect(long.path()), Err(Error::TooLong(8))));
}

fn with_cues() -> Vec<u8> {
    let points = chunk(b"cue ", &words(&[2, 1, 0, 0, 0, 0, 400, 2, 0, 0, 0, 0, 800]));
    let notes = [
        b"adtl",
        &chunk(b"labl", b"\x01\0\0\0S1\0")[..],
        &[0],
        &chunk(b"ltxt", &words(&[2, 80, 0, 0, 0])),
        &chunk(b"labl", "\x02\0\0\0шум\0\0".as_bytes()),
    ]
    .concat();
    wav(&[], &[points, chunk(b"LIST", &notes)].concat())
}

#[test]
fn markers_and_regions_are_read() {
    let cues = wav_cues::read(saved(&with_cues()).path()).unwrap();
    assert_eq!(
        cues.iter().map(|cue| (cue.start_s, cue.end_s, cue.text.as_str())).collect::<Vec<_>>(),
        [(0.05, 0.05, "S1"), (0.1, 0.11, "шум")]
    );
}

#[test]
fn fuzzed_files_never_reach_the_panic_guard() {
    let intact = with_cues();
    let file = saved(&[]);
    let mut rng = fastrand::Rng::with_seed(5);
    let mut opened = 0;
    for _ in 0..4000 {
        let mut bytes = intact.clone();
        for _ in 0..rng.usize(1..5) {
            let at = if rng.bool() { rng.usize(..44) } else { rng.usize(4044..bytes.len()) };
            bytes[at] = [0, 1, 2, 4, 0x11, 255, rng.u8(..)][rng.usize(..7)];
        }
        if rng.u8(..6) == 0 {
            bytes.truncate(rng.usize(..bytes.len()));
        }
        std::fs::write(file.path(), &bytes).unwrap();
        wav_cues::read(file.path()).ok();
        match inspect(file.path()) {
            Ok(_) => opened += 1,
            Err(error) => assert!(!error.to_string().contains("decoder failed"), "{:?}", &bytes[..44]),
        }
    }
    assert!((500..3900).contains(&opened), "{opened}");
}
