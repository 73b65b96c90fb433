//! Writes simulated sounds as rigs and toolboxes do.

use std::io::Write;

use super::*;

pub fn rms(samples: &[f32]) -> f64 {
    (samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / samples.len() as f64).sqrt()
}

/// A line for each sample, from its index and value.
pub fn lines(samples: &[f32], line: impl Fn(usize, f32) -> String) -> String {
    samples.iter().enumerate().map(|(index, &sample)| line(index, sample) + "\n").collect()
}

pub fn seconds(index: usize) -> f64 {
    index as f64 / f64::from(RATE)
}

pub fn pcm16(samples: &[f32]) -> Vec<u8> {
    samples.iter().flat_map(|sample| ((sample * 32768.0) as i16).to_le_bytes()).collect()
}

pub fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// A tagged part of a MATLAB 5 file.
pub fn element(kind: u32, data: &[u8]) -> Vec<u8> {
    let mut bytes = [&words(&[kind, data.len() as u32]), data].concat();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}

pub fn matrix(class: u32, name: &str, sizes: [u32; 2], contents: &[u8]) -> Vec<u8> {
    let head = [element(6, &words(&[class, 0])), element(5, &words(&sizes)), element(1, name.as_bytes())];
    element(14, &[&head.concat(), contents].concat())
}

pub fn doubles(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|&value| f64::from(value).to_le_bytes()).collect()
}

pub fn mat_file(version: u8, variables: &[Vec<u8>]) -> Vec<u8> {
    [format!("{:124}", "MATLAB 5.0 MAT-file").as_bytes(), &[0, version], b"IM", &variables.concat()].concat()
}

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

pub fn compressed(variable: Vec<u8>) -> Vec<u8> {
    let packed = zlib(&variable);
    [words(&[15, packed.len() as u32]), packed].concat()
}

/// `values` are column after column.
pub fn numbers(name: &str, rows: usize, values: &[f32]) -> Vec<u8> {
    matrix(6, name, [rows as u32, (values.len() / rows) as u32], &element(9, &doubles(values)))
}

pub fn texts(name: &str, rows: &[&str]) -> Vec<u8> {
    let width = rows.iter().map(|row| row.chars().count()).max().unwrap();
    let letter = |column: usize| rows.iter().map(move |row| row.chars().nth(column).unwrap_or(' ') as u16);
    let letters: Vec<u8> = (0..width).flat_map(letter).flat_map(u16::to_le_bytes).collect();
    matrix(4, name, [rows.len() as u32, width as u32], &element(4, &letters))
}

/// PhysioNet's `StateAns.mat`, from each state's first sample and name.
pub fn state_answers(states: &[(f32, &str)]) -> Vec<u8> {
    let samples = states.iter().flat_map(|state| numbers("", 1, &[state.0]));
    let names = states.iter().flat_map(|state| matrix(1, "", [1, 1], &texts("", &[state.1])));
    mat_file(1, &[matrix(1, "state_ans", [states.len() as u32, 2], &samples.chain(names).collect::<Vec<u8>>())])
}

/// A heart sound in microvolts at [`RATE`], and its ECG in millivolts at a quarter of that.
#[derive(Clone)]
pub struct Take {
    pub sound: Vec<f32>,
    pub ecg: Vec<f32>,
}

impl Take {
    pub fn simulated(bench: &Bench, options: &str) -> Self {
        let both = bench.samples(&format!("normal --ecg {options}"));
        let sound = both.iter().step_by(2).map(|x| (200.0 * x * 100.0).round() / 100.0).collect();
        Self { sound, ecg: both.iter().skip(1).step_by(8).map(|x| (2.0 * x * 1000.0).round() / 1000.0).collect() }
    }

    pub fn part(&self, from_s: f64, to_s: f64) -> Self {
        let [from, to] = [from_s, to_s].map(|time_s| (1000.0 * time_s).round() as usize);
        Self { sound: self.sound[4 * from..4 * to].into(), ecg: self.ecg[from..to].into() }
    }

    pub fn joined(takes: &[Self]) -> Self {
        let sound = takes.iter().flat_map(|take| take.sound.clone()).collect();
        Self { sound, ecg: takes.iter().flat_map(|take| take.ecg.clone()).collect() }
    }

    /// The ECG is in every fourth row.
    fn row(&self, index: usize) -> String {
        let ecg = if index.is_multiple_of(4) { self.ecg[index / 4].to_string() } else { "NaN".into() };
        format!("{}\t{ecg}", self.sound[index])
    }
}

/// Each take is a block, with the comment "Inhale" at 0.25 s.
pub fn labchart_text(takes: &[Take]) -> Vec<u8> {
    let mut text = String::new();
    for take in takes {
        text += "Interval=\t0.00025 s\nExcelDateTime=\t4.5e+004\t3/15/2023 12:00:00\nTimeFormat=\tStartOfBlock\n";
        text += "DateFormat=\t\nChannelTitle=\tStethoscope\tECG\nRange=\t500.0 uV\t10.000 V\nUnitName=\t*\tmV\n";
        let comment = |index: usize| if index == 1000 { "\t#* Inhale " } else { "" };
        text += &lines(&take.sound, |index, _| format!("{}\t{}{}", seconds(index), take.row(index), comment(index)));
    }
    text.replace('\n', "\r\n").into()
}

/// As [`labchart_text`]. Between the two channels lies one that was off.
pub fn labchart_mat(takes: &[Take]) -> Vec<u8> {
    let [mut data, mut starts, mut ends] = [Vec::new(), Vec::new(), Vec::new()];
    for take in takes {
        for signal in [&take.sound, &Vec::new(), &take.ecg] {
            starts.push(if signal.is_empty() { -1.0 } else { data.len() as f32 + 1.0 });
            data.extend(signal);
            ends.push(if signal.is_empty() { -1.0 } else { data.len() as f32 });
        }
    }
    let count = takes.len();
    let blocks = (1..=count).map(|block| block as f32).collect();
    let comments = [vec![-1.0; count], blocks, vec![1000.0; count], vec![1.0; count], vec![2.0; count]].concat();
    let variables = [
        numbers("data", 1, &data),
        numbers("datastart", 3, &starts),
        numbers("dataend", 3, &ends),
        texts("titles", &["Stethoscope", "Off", "ECG"]),
        texts("unittext", &["mV", "uV"]),
        numbers("unittextmap", 3, &[2.0, -1.0, 1.0].repeat(count)),
        numbers("samplerate", 3, &[4000.0, 0.0, 1000.0].repeat(count)),
        numbers("tickrate", 1, &[4000.0].repeat(count)),
        numbers("com", count, &comments),
        texts("comtext", &["Unused", "Inhale"]),
    ];
    mat_file(1, &variables)
}

pub fn biopac_text(take: &Take) -> Vec<u8> {
    let header = "take.acq\n0.25 msec/sample\n2 channels\nStethoscope\nuV\nECG\nmV\nCH1\tCH2\t\n";
    let counts = format!("{}\t{}\t\n", take.sound.len(), take.ecg.len());
    let ecg = |index: usize| take.ecg.get(index).map(f32::to_string).unwrap_or_default();
    [header, &counts, &lines(&take.sound, |index, x| format!("{x}\t{}\t", ecg(index)))].concat().into()
}

fn with_fields(length: usize, fields: &[(usize, &[u8])]) -> Vec<u8> {
    let mut bytes = vec![0; length];
    for (at, field) in fields {
        bytes[*at..][..field.len()].copy_from_slice(field);
    }
    bytes
}

/// As AcqKnowledge 4.1 writes it. Each take is a segment, with the marker "Inhale" at 0.25 s.
pub fn acq(takes: &[Take], is_compressed: bool) -> Vec<u8> {
    let Take { sound, ecg } = Take::joined(takes);
    let word = |number: usize| (number as u32).to_be_bytes();
    let channel = |name: &[u8], unit: &[u8], count: usize, divider: u8| {
        let gain = 0.01f64.to_be_bytes();
        with_fields(160, &[(0, &word(160)), (6, name), (68, unit), (88, &word(count)), (92, &gain), (153, &[divider])])
    };
    let graph: [(usize, &[u8]); 5] =
        [(2, &word(84)), (6, &word(1000)), (11, &[2]), (16, &0.25f64.to_be_bytes()), (975, &[is_compressed.into()])];
    let mut bytes = with_fields(1000, &graph);
    bytes.extend([channel(b"Stethoscope", b"uV", sound.len(), 1), channel(b"ECG", b"mV", ecg.len(), 4)].concat());
    // The sound is in 16 bits, and the ECG in doubles.
    bytes.extend([word(4), [0, 2, 0, 2], [0, 8, 0, 1]].concat());
    let steps: Vec<i16> = sound.iter().map(|x| (100.0 * x).round() as i16).collect();
    for (index, step) in steps.iter().enumerate().filter(|_| !is_compressed) {
        bytes.extend(step.to_be_bytes());
        if index % 4 == 0 {
            bytes.extend(f64::from(ecg[index / 4]).to_be_bytes());
        }
    }
    bytes.extend(with_fields(25, &[(4, &word(2 * takes.len() + 1))]));
    let mut start = 0;
    for take in takes {
        for (tick, style, text) in [(start, b"apnd", "Seated\0"), (start + 1000, b"defl", "Inhale\0")] {
            bytes.extend(with_fields(16, &[(0, &word(tick)), (10, style), (15, &[text.len() as u8])]));
            bytes.extend(text.as_bytes());
        }
        start += take.sound.len();
    }
    bytes.extend([&word(4)[..], &[0; 52]].concat());
    if is_compressed {
        for packed in
            [zlib(&steps.iter().flat_map(|step| step.to_le_bytes()).collect::<Vec<u8>>()), zlib(&doubles(&ecg))]
        {
            bytes.extend([with_fields(60, &[(56, &word(packed.len()))]), packed].concat());
        }
    }
    bytes
}

/// EDF+ or, with three bytes to a sample, BDF+, in records of 0.1 s. A minute passes between two takes, and each has the
/// annotation "Inhale" at 0.25 s.
pub fn edf(takes: &[Take], width: usize) -> Vec<u8> {
    const ANNOTATION_SAMPLES: usize = 30;
    let letter = if width == 3 { 'B' } else { 'E' };
    let records: usize = takes.iter().map(|take| take.ecg.len() / 100).sum();
    let mut bytes = if width == 3 { b"\xFFBIOSEMI".to_vec() } else { b"0       ".to_vec() };
    let variant = format!("{letter}DF+{}", if takes.len() > 1 { 'D' } else { 'C' });
    bytes.extend(format!("{:160}01.01.2600.00.00{:<8}{variant:44}{records:<8}0.1     3   ", "Simulated", 1024).bytes());
    let fields = [
        (16, ["Stethoscope", "ECG", &format!("{letter}DF Annotations")]),
        (80, [""; 3]),
        (8, ["uV", "mV", ""]),
        (8, ["-300", "-29", "-1"]),
        (8, ["300", "31", "1"]),
        (8, ["-30000"; 3]),
        (8, ["30000"; 3]),
        (80, [""; 3]),
        (8, ["400", "100", &ANNOTATION_SAMPLES.to_string()]),
        (32, [""; 3]),
    ];
    for (length, cells) in fields {
        bytes.extend(cells.iter().flat_map(|cell| format!("{cell:length$}").into_bytes()));
    }
    for (number, take) in takes.iter().enumerate() {
        for (record, (sound, ecg)) in take.sound.chunks_exact(400).zip(take.ecg.chunks_exact(100)).enumerate() {
            let steps = sound.iter().map(|x| 100.0 * x).chain(ecg.iter().map(|x| 1000.0 * (x - 1.0)));
            bytes.extend(steps.flat_map(|step| (step.round() as i32).to_le_bytes().into_iter().take(width)));
            let mut lists = format!("+{:.1}\x14\x14\0", 60.0 * number as f64 + 0.1 * record as f64);
            if record == 2 {
                lists += &format!("+{}.25\x14Inhale\x14\0", 60 * number);
            }
            bytes.extend(with_fields(ANNOTATION_SAMPLES * width, &[(0, lists.as_bytes())]));
        }
    }
    bytes
}

/// `layout` is the order and the shape, as NumPy writes them.
pub fn npy(kind: &str, layout: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{:117}\n", format!("{{'descr': {kind}, 'fortran_order': {layout}, }}"));
    [b"\x93NUMPY\x01\0".as_slice(), &(header.len() as u16).to_le_bytes(), header.as_bytes(), data].concat()
}

/// A listening test with this JSON.
pub fn packed_test(json: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(b"Auscult listening test\n".to_vec(), flate2::Compression::fast());
    packer.write_all(json).unwrap();
    packer.finish().unwrap()
}
