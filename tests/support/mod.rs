//! What the tests of the binary and the tests inside the library both need.

use std::{
    fs::File,
    io::Write,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};

/// `scripts/test` names a file here, and ends by counting the skips that are listed in it.
const SKIPS_VARIABLE: &str = "AUSCULT_TEST_SKIPS";

/// Says so past the test runner's capture. In CI nothing may be skipped.
fn skip(what: &str) {
    assert!(std::env::var_os("CI").is_none(), "{what} is missing, and CI must not skip");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    std::io::stderr().write_all(format!("SKIPPED {test}: {what} is missing\n").as_bytes()).unwrap();
    if let Some(list) = std::env::var_os(SKIPS_VARIABLE) {
        let mut list = File::options().create(true).append(true).open(list).unwrap();
        list.write_all(format!("{test}\t{what}\n").as_bytes()).unwrap();
    }
}

/// The folder of the whole project, whichever of its crates is being tested.
pub fn repository() -> &'static Path {
    let mut folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    folders.find(|folder| folder.join("tests/support").is_dir()).expect("this file lies in it")
}

/// A path in the folder of public recordings beside the repository.
pub fn shared(path: &str) -> Option<PathBuf> {
    let full = repository().join("../shared").join(path);
    if !full.exists() {
        skip(&if repository().join("../shared").exists() { format!("../shared/{path}") } else { "../shared".into() });
        return None;
    }
    Some(full)
}

pub fn has_tool(name: &str) -> bool {
    let program = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    let is_there = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(&program).is_file());
    if !is_there {
        skip(name);
    }
    is_there
}

/// Only root can run a program as other users. Only the tests of shared folders need that.
#[cfg(unix)]
#[allow(dead_code)]
pub fn is_root() -> bool {
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    if !is_root {
        skip("the right to act as other users");
    }
    is_root
}

/// Poppler's `pdftotext` writes UTF-8 unasked, but Xpdf's, which comes with Git for Windows, does not.
pub const PDF_AS_UTF_8: [&str; 2] = ["-enc", "UTF-8"];

/// The words of a PDF, with one space between each two. `None` without a program to read it.
pub fn pdf_text(pdf: &Path) -> Option<String> {
    if !has_tool("pdftotext") {
        return None;
    }
    let output = Command::new("pdftotext").args(PDF_AS_UTF_8).arg(pdf).arg("-").output().expect("pdftotext runs");
    Some(String::from_utf8_lossy(&output.stdout).split_whitespace().collect::<Vec<_>>().join(" "))
}

/// Mesa's lavapipe, which draws the same on every machine. Only the window's tests need it.
#[allow(dead_code)]
pub fn has_software_vulkan() -> bool {
    let mut drivers = std::fs::read_dir("/usr/share/vulkan/icd.d").into_iter().flatten().flatten();
    let is_there = drivers.any(|driver| driver.file_name().to_string_lossy().starts_with("lvp_icd"));
    if !is_there {
        skip("Mesa's software Vulkan driver");
    }
    is_there
}

/// Waits for something that other processes or threads do. The limit only keeps a failure from hanging.
pub fn wait_until(what: &str, mut is_done: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_done() {
        assert!(started.elapsed() < Duration::from_secs(120), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// A private PulseAudio server whose default input hears a file.
pub struct Microphone {
    folder: tempfile::TempDir,
    processes: Vec<Child>,
}

impl Microphone {
    pub fn hearing(sound: &Path) -> Option<Self> {
        if !has_tool("pulseaudio") || !has_tool("paplay") {
            return None;
        }
        let mut microphone = Self { folder: tempfile::tempdir().unwrap(), processes: Vec::new() };
        let sinks = ["speaker", "chest"].map(|name| format!("--load=module-null-sink sink_name={name} norewinds=1"));
        microphone.start(
            Command::new("pulseaudio")
                .args(["-n", "--daemonize=no", "--exit-idle-time=-1", "--load=module-native-protocol-unix"])
                .args(sinks),
        );
        for setting in [["set-default-source", "chest.monitor"], ["set-default-sink", "speaker"]] {
            wait_until("PulseAudio answers", || {
                microphone.attach(Command::new("pactl").args(setting)).output().unwrap().status.success()
            });
        }
        microphone.play_into("chest", sound);
        Some(microphone)
    }

    pub fn play_into(&mut self, sink: &str, sound: &Path) {
        self.start(Command::new("paplay").args(["-d", sink]).arg(sound));
    }

    pub fn controls(&self) -> Controls {
        Controls(self.folder.path().into())
    }

    pub fn attach<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        self.controls().attach(command)
    }

    fn start(&mut self, command: &mut Command) {
        let child = self.attach(command).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        self.processes.push(child);
    }
}

/// Dropping it is pulling the plug.
impl Drop for Microphone {
    fn drop(&mut self) {
        for process in &mut self.processes {
            process.kill().ok();
            process.wait().ok();
        }
    }
}

/// Changes the devices of the private server that runs in this folder.
pub struct Controls(pub PathBuf);

impl Controls {
    /// What `pactl` prints for these arguments, which are separated by `|`.
    pub fn control(&self, arguments: &str) -> String {
        let output = self.attach(Command::new("pactl").args(arguments.split('|'))).output().unwrap();
        assert!(output.status.success(), "pactl {arguments}");
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    /// Adds a microphone that hears the output `sink`, and returns the number that unplugs it.
    pub fn plug_in(&self, id: &str, name: &str, sink: &str) -> String {
        self.control(&format!(
            "load-module|module-remap-source|source_name={id}|master={sink}.monitor|source_properties='device.description=\"{name}\"'"
        ))
    }

    pub fn unplug(&self, number: &str) {
        self.control(&format!("unload-module|{number}"));
    }

    fn attach<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("XDG_RUNTIME_DIR", &self.0).env("HOME", &self.0);
        command.env_remove("PULSE_SERVER").env_remove("PULSE_RUNTIME_PATH")
    }
}
