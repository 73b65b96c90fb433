//! The server's sources, and recording from one of them and no other.

use std::{
    ffi::{CStr, CString},
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use pulseaudio::protocol::{
    self, Command, CreateRecordStreamReply, ProtocolError, SampleSpec, SourceInfo, SubscriptionMask,
    stream::{BufferAttr, StreamFlags},
};

use super::{FORMAT, Message, NO_ANSWER, SAMPLE_BYTES, Server, Stream, bytes_in, device_in};
use crate::audio::{inlet::Inlet, streams::BUFFER};

/// What is behind a source. It can change while the source stays.
#[derive(PartialEq)]
struct Wiring {
    /// Pulling a jack switches a sound card to its built-in microphone.
    port: Option<CString>,
    /// A filter, such as an echo canceller, is moved to another source when its own goes.
    filtered: Vec<u32>,
}

impl Server {
    pub fn sources(&mut self) -> Result<Vec<Source>> {
        let sources: Vec<SourceInfo> = self.ask(&Command::GetSourceInfoList).context(NO_ANSWER)?;
        Ok(sources.into_iter().map(Source).collect())
    }

    pub fn default_source(&mut self) -> Option<Source> {
        self.source(&device_in("PULSE_SOURCE", protocol::DEFAULT_SOURCE)).ok().map(Source)
    }

    fn source(&mut self, name: &CStr) -> Result<SourceInfo, ProtocolError> {
        self.ask(&Command::GetSourceInfo(protocol::GetSourceInfo { index: None, name: Some(name.to_owned()) }))
    }

    fn wiring(&mut self, name: &CStr) -> Result<Wiring, ProtocolError> {
        let source = self.source(name)?;
        let port = source.ports.get(source.active_port).map(|port| port.name.clone());
        let reply = self.exchange(&Command::GetSourceOutputInfoList)?;
        // Another program's stream that cannot be made sense of must not prevent a take.
        let readers: Vec<protocol::SourceOutputInfo> = self.parse(reply).unwrap_or_default();
        let filtered = readers
            .iter()
            .filter(|reader| {
                reader.owner_module_index.is_some() && reader.owner_module_index == source.owner_module_index
            })
            .map(|reader| reader.source_index)
            .collect();
        Ok(Wiring { port, filtered })
    }
}

/// A microphone, or the monitor of an output.
#[derive(Clone)]
pub struct Source(SourceInfo);

impl Source {
    pub fn id(&self) -> String {
        self.0.name.to_string_lossy().into_owned()
    }

    pub fn name(&self) -> String {
        self.0.description.as_ref().unwrap_or(&self.0.name).to_string_lossy().into_owned()
    }

    pub fn is_monitor(&self) -> bool {
        self.0.monitor_of_sink_index.is_some()
    }

    pub fn rate(&self) -> u32 {
        self.0.sample_spec.sample_rate
    }

    pub fn channels(&self) -> usize {
        self.0.channel_map.num_channels().into()
    }

    pub fn record(&self, mut inlet: Inlet) -> Result<Stream> {
        let mut server = Server::reconnect()?;
        let mut enquiries = Server::reconnect()?;
        server.exchange(&Command::Subscribe(SubscriptionMask::SOURCE | SubscriptionMask::SOURCE_OUTPUT))?;
        let wiring = enquiries.wiring(&self.0.name)?;
        let stream = server.ask(&Command::CreateRecordStream(self.parameters()))?;
        let mut recording = Recording { source: self.0.name.clone(), stream, wiring, enquiries };
        server.serve(move |server| {
            recording.run(server, &mut inlet).ok();
            inlet.end();
        })
    }

    fn parameters(&self) -> protocol::RecordStreamParams {
        let sample_spec = SampleSpec { format: FORMAT, channels: self.channels() as u8, sample_rate: self.rate() };
        let mut props = protocol::Props::new();
        props.set(protocol::Prop::MediaName, c"Heart sounds");
        // PipeWire would take another source if this one had just gone.
        props.set_bytes(c"node.dont-fallback", c"true".to_bytes_with_nul());
        protocol::RecordStreamParams {
            sample_spec,
            channel_map: self.0.channel_map,
            source_name: Some(self.0.name.clone()),
            buffer_attr: BufferAttr { fragment_size: bytes_in(BUFFER, sample_spec), ..Default::default() },
            // With `no_move` the server ends the stream when its source goes, and leaves it when the default changes.
            flags: StreamFlags { no_move: true, adjust_latency: true, ..Default::default() },
            props,
            ..Default::default()
        }
    }
}

/// A stream, and what it began on.
struct Recording {
    source: CString,
    stream: CreateRecordStreamReply,
    wiring: Wiring,
    /// A second connection, so that the sound waits unread while a change is looked into.
    enquiries: Server,
}

impl Recording {
    /// Returns when the sound would no longer be that of the same microphone.
    fn run(&mut self, mut server: Server, inlet: &mut Inlet) -> Result<(), ProtocolError> {
        let spec = self.stream.sample_spec;
        let frame_bytes = usize::from(spec.channels) * SAMPLE_BYTES;
        let queue = spec.bytes_to_duration(self.stream.buffer_attr.max_length as usize);
        let mut unread = Vec::new();
        let mut heard_at: Option<Instant> = None;
        loop {
            match server.receive()? {
                Message::Sound(bytes) => {
                    // The server drops what its queue cannot hold, and does not say so.
                    let overdue = heard_at.map_or(Duration::ZERO, |then| then.elapsed().saturating_sub(queue));
                    inlet.count_lost((overdue.as_secs_f64() * f64::from(spec.sample_rate)) as u64);
                    heard_at = Some(Instant::now());
                    // A message may end in the middle of a frame.
                    unread.extend(bytes);
                    let whole = unread.len() / frame_bytes * frame_bytes;
                    let samples: Vec<f32> =
                        unread[..whole].as_chunks().0.iter().map(|&b| f32::from_le_bytes(b)).collect();
                    unread.drain(..whole);
                    inlet.accept(&samples);
                }
                Message::Event(event) if self.is_ended_by(&event)? => return Ok(()),
                _ => {}
            }
        }
    }

    fn is_ended_by(&mut self, event: &Command) -> Result<bool, ProtocolError> {
        Ok(match event {
            Command::RecordStreamKilled(_) => true,
            Command::RecordStreamMoved(moved) => moved.device_index != self.stream.sink_index,
            Command::SubscribeEvent(_) => self.enquiries.wiring(&self.source)? != self.wiring,
            _ => false,
        })
    }
}
