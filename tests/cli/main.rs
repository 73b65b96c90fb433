//! Tests of the binary, as scripts use it.

#![allow(clippy::unwrap_used)]

mod breaks;
mod class_names;
mod containers;
mod contract;
#[cfg(all(feature = "sound", target_os = "linux"))]
mod devices;
mod ecg;
mod engine;
mod findings;
mod foreign_labels;
mod formats;
#[cfg(target_os = "linux")]
mod installer;
mod lab;
mod labels;
mod limits;
mod listening_tests;
mod lists;
mod mangled;
mod numbers;
mod overwriting;
mod own_classes;
mod paths;
mod real_data;
mod reasons;
mod recipes;
mod refusals;
mod report;
mod rig_files;
mod rigs;
#[cfg(feature = "sound")]
mod sound;
#[cfg_attr(not(all(feature = "sound", target_os = "linux")), allow(dead_code))]
#[path = "../support/mod.rs"]
mod support;
mod team;
mod training;

use std::{
    path::{Path, PathBuf},
    process::Command,
};

use serde_json::Value;

/// A scratch folder in which commands run.
struct Bench(tempfile::TempDir);

/// What a run of the program gave.
struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Ran {
    #[track_caller]
    fn ok(self) -> Self {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self
    }

    fn lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    fn json(self) -> Value {
        self.ok().lines().remove(0)
    }
}

impl Bench {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Arguments are separated by spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_auscult"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env("AUSCULT_HOME", self.0.path().join(".home"));
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        finish(&mut self.command(arguments))
    }

    fn run_on(&self, arguments: &str, paths: impl IntoIterator<Item = impl AsRef<std::ffi::OsStr>>) -> Ran {
        finish(self.command(arguments).args(paths))
    }

    /// Another program's output.
    fn tool(&self, program: &str, arguments: &[&str]) -> String {
        finish(Command::new(program).args(arguments).current_dir(self.0.path())).ok().stdout
    }

    fn simulate(&self, preset_and_options: &str, name: &str) {
        self.run_on(&format!("simulate {preset_and_options} -o"), [self.path(name)]).ok();
    }

    /// The samples of a simulated sound, at [`RATE`].
    fn samples(&self, preset_and_options: &str) -> Vec<f32> {
        self.simulate(preset_and_options, ".simulated.wav");
        read_wav(&self.path(".simulated.wav"))
    }

    fn write_wav(&self, name: &str, rate: u32, channels: &[&[f32]]) {
        let spec = hound::WavSpec {
            channels: channels.len() as u16,
            sample_rate: rate,
            bits_per_sample: 32,
            sample_format: hound::SampleFormat::Float,
        };
        let mut writer = hound::WavWriter::create(self.path(name), spec).unwrap();
        for frame in 0..channels[0].len() {
            for channel in channels {
                writer.write_sample(channel[frame]).unwrap();
            }
        }
        writer.finalize().unwrap();
    }

    fn analyse(&self, samples: &[f32]) -> Value {
        self.write_wav(".analysed.wav", RATE, &[samples]);
        self.run("analyze --json --explain .analysed.wav").json()
    }
}

const RATE: u32 = 4000;

fn finish(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ran { status: output.status.code().unwrap(), stdout, stderr }
}

fn read_wav(path: &Path) -> Vec<f32> {
    hound::WavReader::open(path).unwrap().samples::<i16>().map(|sample| f32::from(sample.unwrap()) / 32768.0).collect()
}

fn noise(length: usize, level: f32, seed: u64) -> Vec<f32> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| level * (rng.f32() + rng.f32() - 1.0)).collect()
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[track_caller]
fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The names in a result's or a segment's `findings`, of this certainty or of any.
fn heard<'a>(result: &'a Value, certainty: Option<&str>) -> Vec<&'a str> {
    let entries = items(&result["findings"]).iter();
    let chosen = entries.filter(|entry| certainty.is_none_or(|certainty| entry["certainty"] == certainty));
    chosen.map(|entry| entry["finding"].as_str().unwrap()).collect()
}

fn warns(result: &Value, words: &str) -> bool {
    items(&result["warnings"]).iter().any(|warning| warning.as_str().unwrap().contains(words))
}
