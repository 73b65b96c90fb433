//! The sound inputs that the system has.

use std::{
    sync::{Once, mpsc},
    thread,
};

use anyhow::Result;
use cpal::{
    Device, ErrorKind,
    traits::{DeviceTrait, HostTrait},
};

use super::inputs::{self, Input, Standing, Wanted};
#[cfg(target_os = "linux")]
use super::pulse;

/// ALSA's ways into a sound server, which follow its default from one microphone to the next.
const SERVER_PLUGINS: [&str; 2] = ["pulse", "pipewire"];

/// The way to an input's sound.
#[derive(Clone)]
pub(super) enum Route {
    Direct(Device),
    #[cfg(target_os = "linux")]
    Server(Box<pulse::Source>),
}

/// An input, and what opening it opens.
pub(super) struct Found {
    input: Input,
    pub route: Route,
    /// For the default, the name of the device that it stands for now.
    stands_for: Option<String>,
}

impl Found {
    pub fn device_name(&self) -> &str {
        self.stands_for.as_ref().unwrap_or(&self.input.name)
    }

    /// The same device, under a name that means the default.
    fn as_default(&self, input: Input) -> Self {
        Self { input, route: self.route.clone(), stands_for: Some(self.device_name().to_owned()) }
    }
}

/// ALSA lists its rate converters, mixers and a null device as inputs, and each card many times over.
fn is_real_alsa_input(id: &str) -> bool {
    let by_card_number =
        id.strip_prefix("plughw:CARD=").is_some_and(|card| card.starts_with(|c: char| c.is_ascii_digit()));
    by_card_number || SERVER_PLUGINS.contains(&id)
}

/// A device that only one stream can use is busy while Auscult itself listens to it.
fn can_record(device: &Device) -> bool {
    device.default_input_config().err().is_none_or(|error| error.kind() == ErrorKind::DeviceBusy)
}

fn devices_of(host: &cpal::Host, standing: Standing, is_usable: fn(&Device) -> bool) -> Vec<Found> {
    let is_alsa = host.id().name() == "ALSA";
    let mut found = Vec::new();
    for device in host.devices().into_iter().flatten() {
        let (Ok(id), Ok(description)) = (device.id(), device.description()) else { continue };
        if (!is_alsa || is_real_alsa_input(id.id())) && is_usable(&device) {
            let input = Input::new(description.name(), id.id(), standing);
            found.push(Found { input, route: Route::Direct(device), stands_for: None });
        }
    }
    inputs::number_twins(found.iter_mut().map(|found| &mut found.input).collect());
    found
}

/// On Windows, cpal keeps the COM enumerator of the first thread that asks for a device, and that ends with its thread
/// (cpal issue 1302). So the first to ask is one that never ends.
pub(super) fn host() -> cpal::Host {
    static ASKED: Once = Once::new();
    if cfg!(windows) {
        ASKED.call_once(|| {
            let (asking, has_asked) = mpsc::channel::<()>();
            thread::spawn(move || {
                cpal::default_host().default_input_device();
                drop(asking);
                loop {
                    thread::park();
                }
            });
            has_asked.recv().ok();
        });
    }
    cpal::default_host()
}

fn direct_inputs() -> Vec<Found> {
    let host = host();
    let mut found = devices_of(&host, Standing::Offered, can_record);
    let default = match host.default_input_device().filter(can_record) {
        Some(device) => Some(default_among(&found, device)),
        // ALSA's default is the first card, which on many machines only plays.
        None => found.first().map(|first| first.as_default(Input::system_default())),
    };
    found.splice(..0, default);
    found
}

/// A stream on Windows' default is invalidated when the default changes; one on the device itself is not.
fn default_among(found: &[Found], default: Device) -> Found {
    let id = default.id().ok();
    match found.iter().find(|other| id.as_ref().is_some_and(|id| id.id() == other.input.id)) {
        Some(concrete) => concrete.as_default(Input::system_default()),
        None => Found { input: Input::system_default(), route: Route::Direct(default), stands_for: None },
    }
}

/// Whether this is ALSA's way into a sound server, by whatever name it is configured.
#[cfg(target_os = "linux")]
fn leads_to_server(route: &Route) -> bool {
    let Route::Direct(device) = route else { return false };
    let Ok(id) = device.id() else { return false };
    let plugins = || -> Result<String> {
        let mut text = alsa::Output::buffer_open()?;
        alsa::PCM::new(id.id(), alsa::Direction::Capture, true)?.dump(&mut text)?;
        Ok(text.to_string())
    };
    plugins().is_ok_and(|text| text.contains("PulseAudio") || text.contains("PipeWire"))
}

#[cfg(target_os = "linux")]
fn server_inputs(mut server: pulse::Server) -> Result<Vec<Found>> {
    let mut found = Vec::new();
    for source in server.sources()? {
        let standing = if source.is_monitor() { Standing::Monitor } else { Standing::Offered };
        let stands_for = source.is_monitor().then(|| format!("{} (an output, not a microphone)", source.name()));
        let input = Input::new(&source.name(), &source.id(), standing);
        found.push(Found { input, route: Route::Server(Box::new(source)), stands_for });
    }
    inputs::number_twins(found.iter_mut().map(|found| &mut found.input).collect());
    let default_id = server.default_source().map(|source| source.id());
    let default = found.iter().find(|other| Some(&other.input.id) == default_id.as_ref());
    let default = default.map(|concrete| concrete.as_default(Input::system_default()));
    // Settings and scripts may hold ALSA's names. These are not probed, since the server has the cards open.
    for alsa in devices_of(&host(), Standing::Unlisted, Device::supports_input) {
        if !SERVER_PLUGINS.contains(&alsa.input.id.as_str()) {
            found.push(alsa);
        } else if let Some(default) = &default {
            found.push(default.as_default(alsa.input));
        }
    }
    Ok(default.into_iter().chain(found).collect())
}

/// ALSA would print a line for every device that is configured but absent. This holds for the calling thread.
#[cfg(target_os = "linux")]
fn silence_alsa() {
    alsa::Output::local_error_handler().ok();
}

#[cfg(target_os = "linux")]
fn search() -> Result<Vec<Found>> {
    /// Probing a device can hang.
    const LIMIT: std::time::Duration = std::time::Duration::from_secs(15);
    silence_alsa();
    let found = super::streams::within(LIMIT, || {
        silence_alsa();
        pulse::Server::connect()?.map_or_else(|| Ok(direct_inputs()), server_inputs)
    });
    found.unwrap_or_else(|| anyhow::bail!("the sound system does not answer"))
}

#[cfg(not(target_os = "linux"))]
fn search() -> Result<Vec<Found>> {
    Ok(direct_inputs())
}

/// The default comes first. Empty on a machine without sound.
pub fn list() -> Result<Vec<Input>> {
    Ok(search()?.into_iter().map(|found| found.input).collect())
}

pub(super) fn find(wanted: &Wanted) -> Result<Found> {
    let mut found = search()?;
    let inputs: Vec<Input> = found.iter().map(|found| found.input.clone()).collect();
    let found = found.swap_remove(wanted.among(&inputs)?);
    #[cfg(target_os = "linux")]
    if leads_to_server(&found.route) {
        let name = format!("{} (its sound server may change microphones unnoticed)", found.device_name());
        return Ok(Found { stands_for: Some(name), ..found });
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn alsa_plugins_are_hidden() {
        let listed = [
            "null",
            "samplerate",
            "speexrate",
            "upmix",
            "pulse",
            "dsnoop:CARD=PCH,DEV=0",
            "hw:CARD=0,DEV=0",
            "plughw:CARD=0,DEV=0",
        ];
        assert_eq!(
            listed.into_iter().filter(|id| is_real_alsa_input(id)).collect::<Vec<_>>(),
            ["pulse", "plughw:CARD=0,DEV=0"]
        );
    }
}
