//! PhysioNet's records: a text header that names the files with the signals.

use std::path::{Path, PathBuf};

use super::{
    MOST_UNPACKED,
    column::{Calibration, Column},
    columns::Columns,
    conversion,
    pcm::Encoding,
    read_bytes,
};
use crate::{
    audio::{
        Error, MAX_CHANNELS, Reader,
        decode::{Decoder, check_layout},
        load::without_panic,
    },
    files, text,
};

/// What WFDB assumes where the header gives no rate.
const DEFAULT_HZ: f64 = 250.0;
/// A signal's line has its file and format, six fields of calibration, and its description.
const DESCRIPTION_FIELD: usize = 8;
/// The converter's steps in one unit, and that unit, where the header gives none.
const DEFAULT_GAIN: f64 = 200.0;
const DEFAULT_UNIT: &str = "mV";
const FLAC_FORMATS: [u32; 3] = [508, 516, 524];
const MOST_SAMPLES_PER_FRAME: usize = 1000;

/// One signal's line of the header.
struct Signal {
    file: PathBuf,
    format: u32,
    /// A signal may be sampled at a multiple of the record's rate.
    samples_per_frame: usize,
    /// The frames by which it is stored late.
    skew: usize,
    byte_offset: usize,
    /// The converter's steps in one unit.
    gain: f64,
    /// The step that stands for zero.
    baseline: f64,
    unit: String,
    description: String,
}

/// A `.hea` file.
struct Header {
    frame_hz: f64,
    frames: Option<usize>,
    signals: Vec<Signal>,
}

fn bad_header(problem: &str) -> Error {
    Error::Damaged(format!("its WFDB header {problem}"))
}

impl Signal {
    /// The format is written as `16`, or in full as `16x2:0+44`, and the gain as `200` or `200(1024)/mV`.
    fn parse(line: &str, folder: &Path) -> Option<Self> {
        let fields: Vec<&str> = line.split_whitespace().collect();
        let written = fields.get(1)?;
        let (written, byte_offset) = written.split_once('+').unwrap_or((written, "0"));
        let (written, skew) = written.split_once(':').unwrap_or((written, "0"));
        let (format, samples_per_frame) = written.split_once('x').unwrap_or((written, "1"));
        let calibration = fields.get(2).copied().unwrap_or_default();
        let (calibration, unit) = calibration.split_once('/').unwrap_or((calibration, DEFAULT_UNIT));
        let zero = fields.get(4).copied().unwrap_or_default();
        let (gain, baseline) = calibration.trim_end_matches(')').split_once('(').unwrap_or((calibration, zero));
        Some(Self {
            gain: text::number(gain).filter(|&gain| gain != 0.0).unwrap_or(DEFAULT_GAIN),
            baseline: text::number(baseline).unwrap_or(0.0),
            unit: unit.into(),
            // A header may name only files beside itself.
            file: folder.join(Path::new(fields[0]).file_name()?),
            format: format.parse().ok()?,
            samples_per_frame: samples_per_frame
                .parse()
                .ok()
                .filter(|count| (1..=MOST_SAMPLES_PER_FRAME).contains(count))?,
            skew: skew.parse().ok()?,
            byte_offset: byte_offset.parse().ok()?,
            description: fields.get(DESCRIPTION_FIELD..).unwrap_or_default().join(" "),
        })
    }

    /// `values` are shares of full scale.
    fn column(&self, values: Vec<f64>, frame_hz: f64) -> Column {
        let bits = match self.format {
            80 | 508 => 8,
            212 => 12,
            24 | 524 => 24,
            32 => 32,
            _ => 16,
        };
        Column {
            name: self.description.clone(),
            unit: self.unit.clone(),
            values,
            own_hz: Some(frame_hz * self.samples_per_frame as f64),
            calibration: Some(Calibration {
                gain: 2f64.powi(bits - 1) / self.gain,
                offset: -self.baseline / self.gain,
            }),
        }
    }
}

impl Header {
    fn read(path: &Path) -> Result<Self, Error> {
        let text = text::decode(&read_bytes(path)?).map_err(|_| bad_header("is not text"))?;
        let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        let record: Vec<&str> = lines.next().unwrap_or_default().split_whitespace().collect();
        let count: usize = record
            .get(1)
            .and_then(|count| count.parse().ok())
            .ok_or_else(|| bad_header("gives no number of signals"))?;
        if record[0].contains('/') {
            return Err(Error::NoSignal("it is a WFDB record in several segments; open each segment's header".into()));
        }
        if !(1..=MAX_CHANNELS).contains(&count) {
            return Err(Error::Channels(count));
        }
        let frame_hz = match record.get(2).and_then(|field| field.split(['/', '(']).next()) {
            Some(written) => text::number(written).ok_or_else(|| bad_header("has no valid sample rate"))?,
            None => DEFAULT_HZ,
        };
        let folder = path.parent().unwrap_or(Path::new(""));
        let signals: Vec<Signal> = lines.take(count).map_while(|line| Signal::parse(line, folder)).collect();
        if signals.len() < count {
            return Err(bad_header(&format!("has no valid line for signal {}", signals.len() + 1)));
        }
        let frames = record.get(3).and_then(|frames| frames.parse().ok()).filter(|&frames| frames > 0);
        Ok(Self { frame_hz, frames, signals })
    }
}

/// The files that a header names. Empty if it cannot be read.
pub fn signal_files(header: &Path) -> Vec<PathBuf> {
    let Ok(header) = Header::read(header) else { return Vec::new() };
    let mut paths: Vec<PathBuf> = header.signals.into_iter().map(|signal| signal.file).collect();
    paths.dedup();
    paths
}

/// Format 212 has two samples of 12 bits in three bytes, with the upper four bits of both in the middle one.
fn unpack_212(bytes: &[u8]) -> Vec<f64> {
    let mut widened = Vec::new();
    for three in bytes.chunks(3).filter(|three| three.len() > 1) {
        widened.extend([three[0] << 4, (three[1] << 4) | (three[0] >> 4)]);
        if let Some(last) = three.get(2) {
            widened.extend([last << 4, (three[1] & 0xF0) | (last >> 4)]);
        }
    }
    Encoding::S16le.samples(&widened)
}

/// As shares of full scale.
fn stored_samples(signal: &Signal) -> Result<Vec<f64>, Error> {
    let bytes = read_bytes(&signal.file)?;
    let bytes = bytes.get(signal.byte_offset..).unwrap_or_default();
    let samples = match signal.format {
        16 => Encoding::S16le.samples(bytes),
        24 => Encoding::S24le.samples(bytes),
        32 => Encoding::S32le.samples(bytes),
        61 => Encoding::S16be.samples(bytes),
        80 => Encoding::U8.samples(bytes),
        160 => Encoding::U16le.samples(bytes),
        212 => unpack_212(bytes),
        other => {
            return Err(Error::NoSignal(format!("WFDB format {other} is not read; convert the record with mit2wav")));
        }
    };
    Ok(samples.into_iter().map(or_missing).collect())
}

/// The lowest value marks a sample as missing.
fn or_missing(sample: f64) -> f64 {
    if sample == -1.0 { f64::NAN } else { sample }
}

/// The samples as they are stored. FLAC cannot state every rate, so WFDB writes a stand-in there.
fn flac_channels(file: &Path) -> Result<Vec<Vec<f64>>, Error> {
    let mut decoder = Decoder::open(file)?;
    let mut block = Vec::new();
    let mut channels: Vec<Vec<f64>> = Vec::new();
    while decoder.read(&mut block)? {
        channels.resize(block.len(), Vec::new());
        for (values, samples) in channels.iter_mut().zip(&block) {
            values.extend(samples.iter().map(|&sample| or_missing(sample.into())));
        }
        if channels[0].len() * channels.len() > MOST_UNPACKED {
            return Err(Error::Expands);
        }
    }
    Ok(channels)
}

/// The signals that share one file, each at its own rate.
fn read_group(group: &[Signal], frame_hz: f64) -> Result<Vec<Vec<f64>>, Error> {
    let first = &group[0];
    if FLAC_FORMATS.contains(&first.format) {
        let mut channels = without_panic(|| flac_channels(&first.file))?;
        for (values, signal) in channels.iter_mut().zip(group) {
            // In these formats the offset counts samples.
            let late = signal.skew.saturating_mul(signal.samples_per_frame).saturating_add(signal.byte_offset);
            values.drain(..late.min(values.len()));
        }
        return Ok(channels);
    }
    if files::holds_audio(&first.file) {
        let rate = (frame_hz * first.samples_per_frame as f64).round() as u32;
        check_layout(rate, group.len())?;
        let reader = Reader::Audio(&first.file);
        let stored = reader.inspect()?;
        if stored.duration_s() * f64::from(rate) * stored.channels() as f64 > MOST_UNPACKED as f64 {
            return Err(Error::Expands);
        }
        let channels = reader.load(rate, None)?.channels;
        return Ok(channels.into_iter().map(|samples| samples.into_iter().map(f64::from).collect()).collect());
    }
    let samples = stored_samples(first)?;
    let frame_length: usize = group.iter().map(|signal| signal.samples_per_frame).sum();
    let mut start = 0;
    let mut signals = Vec::new();
    for signal in group {
        let own = start..start + signal.samples_per_frame;
        start = own.end;
        let frames = samples.chunks_exact(frame_length).skip(signal.skew);
        signals.push(frames.flat_map(|frame| &frame[own.clone()]).copied().collect());
    }
    Ok(signals)
}

pub fn read(path: &Path) -> Result<Columns, Error> {
    let header = Header::read(path)?;
    let most_per_frame = header.signals.iter().map(|signal| signal.samples_per_frame).max().unwrap_or(1);
    let rate_hz = header.frame_hz * most_per_frame as f64;
    check_layout(rate_hz.round() as u32, header.signals.len())?;
    let mut signals = Vec::new();
    for group in header.signals.chunk_by(|a, b| a.file == b.file) {
        let channels = read_group(group, header.frame_hz)
            .map_err(|error| Error::InSignalFile { name: files::name_of(&group[0].file), cause: error.to_string() })?;
        for (signal, mut values) in group.iter().zip(channels) {
            values.truncate(header.frames.unwrap_or(usize::MAX).saturating_mul(signal.samples_per_frame));
            signals.push(signal.column(values, header.frame_hz));
        }
    }
    let longest = conversion::longest(&signals, rate_hz);
    let promised = header.frames.map_or(longest, |frames| frames.saturating_mul(most_per_frame));
    let mut warnings = Vec::new();
    if longest < promised {
        warnings.push(format!(
            "The record is cut short: it holds {longest} of the {promised} samples that its header promises."
        ));
    }
    Ok(Columns { signals, stated_hz: Some(rate_hz), warnings, ..Columns::default() })
}
