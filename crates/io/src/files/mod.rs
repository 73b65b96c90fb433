//! Reading within limits, telling files by their start, and naming them.

mod sharing;
#[cfg(test)]
mod tests;
mod writing;

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
    time::UNIX_EPOCH,
};

pub use self::{sharing::Sharing, writing::*};

/// With some that Auscult does not read, so that such a file in a folder is named and not passed over.
pub const AUDIO_EXTENSIONS: [&str; 38] = [
    "wav", "wave", "rf64", "bwf", "w64", "flac", "mp3", "m4a", "m4b", "m4r", "aac", "ogg", "oga", "opus", "aif",
    "aiff", "aifc", "caf", "mp4", "m4v", "mov", "3gp", "3gpp", "3g2", "3ga", "webm", "weba", "mka", "mkv", "amr",
    "awb", "wma", "wmv", "avi", "ac3", "mp2", "spx", "wv",
];
pub const BYTES_PER_MB: u64 = 1_000_000;
/// Enough of a file to hold the signature of any audio format.
pub const SIGNATURE_BYTES: u64 = 12;

/// Opens an ordinary file. A pipe or device could block for ever, so it is refused.
pub fn open(path: &Path) -> io::Result<File> {
    let kind = fs::metadata(path)?.file_type();
    if kind.is_dir() {
        return Err(io::Error::other("it is a folder, not a file"));
    }
    if !kind.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    File::open(path)
}

pub fn read_limited(path: &Path, limit_mb: u64) -> io::Result<Vec<u8>> {
    let file = open(path)?;
    let limit = limit_mb * BYTES_PER_MB;
    if file.metadata()?.len() > limit {
        return Err(io::Error::other(format!("the file is larger than the limit of {limit_mb} MB")));
    }
    let mut bytes = Vec::new();
    file.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A file's length and time of change.
pub type Stamp = (u64, u128);

pub fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?.duration_since(UNIX_EPOCH).map_or(0, |since| since.as_nanos())))
}

/// An I/O error in plain words, without the system's error number.
pub fn cause(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such file or folder".into(),
        io::ErrorKind::PermissionDenied => "permission denied".into(),
        io::ErrorKind::StorageFull => "the disk is full".into(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().into(),
    }
}

/// The first `length` bytes, or all of a shorter file.
pub fn start_of(path: &Path, length: u64) -> Option<Vec<u8>> {
    let mut start = Vec::new();
    open(path).ok()?.take(length).read_to_end(&mut start).ok()?;
    Some(start)
}

/// Whether it starts with a frame of MP3 or AAC, which have no other signature.
/// Only the usual headers count: UTF-16 text and a sample of -1 also start with eleven set bits.
pub fn starts_as_mpeg(start: &[u8]) -> bool {
    matches!(start, [0xFF, 0xFB | 0xFA | 0xF3 | 0xF2 | 0xE3 | 0xE2 | 0xF1 | 0xF9, ..])
}

/// Whether this brand, in the header of the MP4 family, is a photograph's.
pub fn is_picture_brand(brand: &[u8]) -> bool {
    [b"hei".as_slice(), b"hev", b"mif", b"msf", b"avi", b"crx", b"jp2", b"jpx"]
        .iter()
        .any(|name| brand.starts_with(name))
}

/// Whether these first twelve bytes are those of a recording, or of a video.
pub fn starts_as_audio(start: &[u8]) -> bool {
    const SIGNATURES: [&[u8]; 9] = [
        b"fLaC",
        b"OggS",
        b"ID3",
        b"caff\0",
        b"#!AMR",
        b"wvpk",
        // Wave64, Matroska and Windows Media.
        b"riff\x2E\x91\xCF\x11",
        b"\x1A\x45\xDF\xA3",
        b"\x30\x26\xB2\x75\x8E\x66\xCF\x11",
    ];
    const BRANDS: [&[u8]; 13] =
        [b"M4", b"mp4", b"iso", b"qt", b"3g", b"dash", b"avc1", b"MSNV", b"XAVC", b"mmp4", b"f4", b"cmf", b"msdh"];
    let Some(form) = start.get(8..12) else { return false };
    SIGNATURES.iter().any(|signature| start.starts_with(signature))
        || matches!(form, b"WAVE" | b"AIFF" | b"AIFC")
        || (&start[4..8] == b"ftyp" && BRANDS.iter().any(|brand| form.starts_with(brand)))
}

/// Whether the file starts as only a recording or a video does.
pub fn holds_audio(path: &Path) -> bool {
    start_of(path, SIGNATURE_BYTES).is_some_and(|start| starts_as_audio(&start))
}

/// The deepest that holds all of `files`.
pub fn common_folder<'a>(files: impl Iterator<Item = &'a Path>) -> PathBuf {
    let shared = |a: &'a Path, b: &'a Path| a.ancestors().find(|above| b.starts_with(above)).unwrap_or(Path::new(""));
    files.filter_map(Path::parent).reduce(shared).unwrap_or(Path::new("")).to_owned()
}

/// Someone's words, as part of a file name on any system.
pub fn as_name(words: &str) -> String {
    const LONGEST: usize = 60;
    let safe = |letter: char| if letter.is_alphanumeric() || " -".contains(letter) { letter } else { '-' };
    words.trim().chars().take(LONGEST).map(safe).collect()
}

/// A whole file name, changed only where Windows would refuse it or take it for a device.
pub fn allowed_everywhere(name: &str) -> String {
    let name = name.replace(|letter: char| letter.is_control() || r#"<>:"/\|?*"#.contains(letter), "-");
    let start = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let port = start.strip_prefix("COM").or(start.strip_prefix("LPT"));
    let is_port = port.is_some_and(|number| number.chars().count() == 1 && number.chars().all(char::is_numeric));
    if is_port || ["CON", "PRN", "AUX", "NUL"].contains(&start.as_str()) { format!("_{name}") } else { name }
}

/// Without following links.
pub fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// Absolute, and with the real names where Windows gave short ones such as `PATIEN~1.WAV`, as Explorer does for a long
/// path. Labels are found by the name.
pub fn with_long_names(path: &Path) -> PathBuf {
    let may_be_short = cfg!(windows) && path.as_os_str().as_encoded_bytes().contains(&b'~');
    if may_be_short && let Ok(real) = fs::canonicalize(path) {
        // Without the prefix that this adds, it is spelt as in the rest of the list.
        return real.to_string_lossy().replacen(r"\\?\UNC\", r"\\", 1).trim_start_matches(r"\\?\").into();
    }
    absolute(path)
}

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub fn stem_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// In lower case, and empty if there is none.
pub fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
