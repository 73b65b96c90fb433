//! Playing on the server's default output, and no other.

use std::ffi::CString;

use anyhow::Result;
use pulseaudio::protocol::{
    self, Command, CreatePlaybackStreamReply, PlaybackLatency, ProtocolError, SampleSpec, TagStructReader,
    stream::{BufferAttr, StreamFlags},
};

use super::{FORMAT, Message, SAMPLE_BYTES, Server, Stream, bytes_in, device_in};
use crate::audio::{outlet::Outlet, streams::BUFFER};

/// The output that was the default when it was asked for.
pub struct Output {
    server: Server,
    sink: CString,
    rate: u32,
}

impl Output {
    pub fn default_of(mut server: Server) -> Result<Self> {
        let default =
            protocol::GetSinkInfo { index: None, name: Some(device_in("PULSE_SINK", protocol::DEFAULT_SINK)) };
        let mut reply = server.exchange(&Command::GetSinkInfo(default))?;
        // The crate's `SinkInfo` fails on an output that lists TrueHD or DTS-HD, as HDMI does, so only the start is read.
        let mut fields = TagStructReader::new(&mut reply, server.version);
        let _index = fields.read_index()?;
        let sink = fields.read_string_non_null()?;
        let _description = fields.read_string()?;
        let rate = fields.read::<SampleSpec>()?.sample_rate;
        Ok(Self { server, sink, rate })
    }

    pub fn rate(&self) -> u32 {
        self.rate
    }

    pub fn play(mut self, mut outlet: Outlet) -> Result<Stream> {
        let sample_spec = SampleSpec { format: FORMAT, channels: 1, sample_rate: self.rate() };
        let mut props = protocol::Props::new();
        props.set(protocol::Prop::MediaName, c"Heart sounds");
        let parameters = protocol::PlaybackStreamParams {
            sample_spec,
            channel_map: protocol::ChannelMap::mono(),
            sink_name: Some(self.sink),
            buffer_attr: BufferAttr { target_length: bytes_in(2 * BUFFER, sample_spec), ..Default::default() },
            // Without `no_move`, what was meant for headphones would go on through the loudspeakers.
            flags: StreamFlags { no_move: true, adjust_latency: true, ..Default::default() },
            props,
            ..Default::default()
        };
        let stream = self.server.ask(&Command::CreatePlaybackStream(parameters))?;
        self.server.serve(move |server| {
            feed(server, &stream, &mut outlet).ok();
            outlet.end();
        })
    }
}

/// Sends what the server asks for, and asks in turn how much has been heard. Returns when the output is lost.
fn feed(mut server: Server, stream: &CreatePlaybackStreamReply, outlet: &mut Outlet) -> Result<(), ProtocolError> {
    let mut wanted_bytes = stream.requested_bytes as usize;
    let mut sent_frames = 0u64;
    loop {
        if wanted_bytes >= SAMPLE_BYTES {
            let mut samples = vec![0.0f32; wanted_bytes / SAMPLE_BYTES];
            outlet.fill(&mut samples, 1);
            let bytes: Vec<u8> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
            protocol::write_memblock(&mut server.socket, stream.channel, &bytes, 0)?;
            wanted_bytes -= bytes.len();
            sent_frames += samples.len() as u64;
            let question = protocol::LatencyParams { channel: stream.channel, now: std::time::SystemTime::now() };
            server.send(&Command::GetPlaybackLatency(question))?;
        }
        match server.receive()? {
            Message::Event(Command::Request(request)) => wanted_bytes += request.length as usize,
            Message::Event(Command::PlaybackStreamKilled(_)) => return Ok(()),
            Message::Reply(reply) => {
                let latency: PlaybackLatency = server.parse(reply)?;
                let queued = sent_frames.saturating_sub(latency.read_offset.max(0) as u64 / SAMPLE_BYTES as u64);
                let in_device = latency.sink_usec.saturating_mul(stream.sample_spec.sample_rate.into()) / 1_000_000;
                outlet.report_latency(queued + in_device);
            }
            _ => {}
        }
    }
}
