//! A connection to PulseAudio, or to PipeWire through the same protocol.
//!
//! cpal's own PulseAudio host will not do: it cannot forbid the server to move a stream to another device, is not told
//! of a move, lets the server drop sound that is read late, and waits for ever for a server that hangs.

mod play;
mod record;

use std::{
    env,
    ffi::{CStr, CString},
    io::{Cursor, ErrorKind, Read},
    net::Shutdown,
    os::unix::net::UnixStream,
    path::PathBuf,
    time::Duration,
};

use anyhow::{Context, Result};
pub use play::Output;
use pulseaudio::protocol::{self, Command, CommandReply, ProtocolError, SampleFormat, SampleSpec, TagStructReader};
pub use record::Source;

use super::streams::{STALLED_AFTER, within};

const NO_ANSWER: &str = "the sound server (PulseAudio or PipeWire) does not answer; restart it";
/// The server converts to and from this.
const FORMAT: SampleFormat = SampleFormat::Float32Le;
const SAMPLE_BYTES: usize = size_of::<f32>();
/// The channel of every message that is not sound.
const COMMAND_CHANNEL: u32 = u32::MAX;

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// The device that the environment names, as for every other client of the server, or else `default`.
fn device_in(name: &str, default: &CStr) -> CString {
    variable(name).and_then(|device| CString::new(device).ok()).unwrap_or_else(|| default.to_owned())
}

/// `None` also for a server on another machine, which only ALSA's plug-in reaches.
fn socket_path() -> Option<PathBuf> {
    if let Some(servers) = variable("PULSE_SERVER") {
        // It is a list, and an address may follow the name of its machine in braces.
        let address = servers.split_whitespace().next()?.rsplit('}').next()?;
        return Some(PathBuf::from(address.strip_prefix("unix:").unwrap_or(address))).filter(|path| path.is_absolute());
    }
    match variable("PULSE_RUNTIME_PATH") {
        Some(folder) => Some(PathBuf::from(folder).join("native")),
        None => Some(PathBuf::from(variable("XDG_RUNTIME_DIR")?).join("pulse/native")),
    }
}

fn bytes_in(duration: Duration, spec: SampleSpec) -> u32 {
    let frames = (duration.as_secs_f64() * f64::from(spec.sample_rate)) as u32;
    frames * u32::from(spec.channels) * SAMPLE_BYTES as u32
}

/// What the server sends.
#[allow(clippy::large_enum_variant, reason = "only one exists at a time")]
enum Message {
    Sound(Vec<u8>),
    /// The body of the answer to a question.
    Reply(Cursor<Vec<u8>>),
    Event(Command),
}

/// A connection on which no wait is endless.
pub struct Server {
    socket: UnixStream,
    version: u16,
    sequence: u32,
}

impl Server {
    /// `None` where no server runs or lets us in. One that hangs is an error, since ALSA would hang on it too.
    pub fn connect() -> Result<Option<Self>> {
        let Some(path) = socket_path() else { return Ok(None) };
        // Connecting blocks once a hung server's queue is full.
        let Ok(socket) = within(STALLED_AFTER, || UnixStream::connect(path)).context(NO_ANSWER)? else {
            return Ok(None);
        };
        socket.set_read_timeout(Some(STALLED_AFTER))?;
        socket.set_write_timeout(Some(STALLED_AFTER))?;
        let mut server = Self { socket, version: protocol::MAX_VERSION, sequence: 0 };
        match server.introduce() {
            Ok(()) => Ok(Some(server)),
            Err(ProtocolError::Timeout) => anyhow::bail!(NO_ANSWER),
            Err(_) => Ok(None),
        }
    }

    fn reconnect() -> Result<Self> {
        Self::connect()?.context(NO_ANSWER)
    }

    fn introduce(&mut self) -> Result<(), ProtocolError> {
        let cookie = pulseaudio::cookie_path_from_env().and_then(|path| std::fs::read(path).ok());
        // A local server goes by the user, but still insists on a cookie of this length.
        let cookie = cookie.unwrap_or_else(|| vec![0; 256]);
        let auth = protocol::AuthParams { version: self.version, supports_shm: false, supports_memfd: false, cookie };
        let reply: protocol::AuthReply = self.ask(&Command::Auth(auth))?;
        self.version = self.version.min(reply.version);
        let mut props = protocol::Props::new();
        props.set(protocol::Prop::ApplicationName, c"Auscult");
        self.ask::<protocol::SetClientNameReply>(&Command::SetClientName(props))?;
        Ok(())
    }

    fn send(&mut self, command: &Command) -> Result<(), ProtocolError> {
        self.sequence += 1;
        protocol::write_command_message(&mut self.socket, self.sequence, command, self.version)
    }

    fn read_bytes(&mut self, count: usize) -> Result<Vec<u8>, ProtocolError> {
        let mut bytes = vec![0; count];
        match self.socket.read_exact(&mut bytes) {
            Ok(()) => Ok(bytes),
            Err(error) if error.kind() == ErrorKind::WouldBlock => Err(ProtocolError::Timeout),
            Err(error) => Err(error.into()),
        }
    }

    fn receive(&mut self) -> Result<Message, ProtocolError> {
        loop {
            let header = protocol::read_descriptor(&mut self.read_bytes(protocol::DESCRIPTOR_SIZE)?.as_slice())?;
            let body = self.read_bytes(header.length as usize)?;
            if header.channel != COMMAND_CHANNEL {
                return Ok(Message::Sound(body));
            }
            let mut body = Cursor::new(body);
            match Command::read_tag_prefixed(&mut body, self.version) {
                Ok((_, Command::Reply)) => return Ok(Message::Reply(body)),
                Ok((_, Command::Error(error))) => return Err(ProtocolError::ServerError(error)),
                Ok((_, event)) => return Ok(Message::Event(event)),
                Err(ProtocolError::Unimplemented(..)) => {}
                Err(error) => return Err(error),
            }
        }
    }

    fn parse<R: CommandReply>(&self, mut reply: Cursor<Vec<u8>>) -> Result<R, ProtocolError> {
        TagStructReader::new(&mut reply, self.version).read()
    }

    /// Passes over whatever comes before the reply, so it is not for a connection with a running stream.
    fn exchange(&mut self, command: &Command) -> Result<Cursor<Vec<u8>>, ProtocolError> {
        self.send(command)?;
        loop {
            if let Message::Reply(reply) = self.receive()? {
                return Ok(reply);
            }
        }
    }

    fn ask<R: CommandReply>(&mut self, command: &Command) -> Result<R, ProtocolError> {
        let reply = self.exchange(command)?;
        self.parse(reply)
    }

    /// Hands the connection to a thread that serves its stream.
    fn serve(self, work: impl FnOnce(Self) + Send + 'static) -> Result<Stream> {
        let stream = Stream(self.socket.try_clone()?);
        std::thread::spawn(move || work(self));
        Ok(stream)
    }
}

/// A running stream. Dropping it hangs up, which ends its thread.
pub struct Stream(UnixStream);

impl Drop for Stream {
    fn drop(&mut self) {
        self.0.shutdown(Shutdown::Both).ok();
    }
}
