//! The packets of one sound track, from Symphonia's readers.

use std::io::ErrorKind;

use symphonia::core::{
    audio::Channels,
    codecs::audio::{AudioCodecParameters, well_known::CODEC_ID_OPUS},
    errors::Error as SymphoniaError,
    formats::{FormatReader, Track, TrackType, probe::Hint},
    io::MediaSourceStream,
    packet::Packet,
    units::Duration,
};

use super::{
    check_layout, codec,
    encoded::{Edit, Encoded, LONGEST_GAP_S, Next, Packets},
    opus,
    slice::Slice,
};
use crate::audio::{Error, RATES_HZ};

/// A shorter jump in times that count frames is no lost sound.
const SHORTEST_GAP_FRAMES: i64 = 256;

/// A file that Symphonia has opened, with the track that is read.
pub struct Container {
    pub reader: Box<dyn FormatReader>,
    pub track: Track,
    pub parameters: AudioCodecParameters,
    /// To be left off the last packet.
    pub padding_s: f64,
    /// Read one early, to know which packet is the last.
    ahead: Option<Packet>,
    /// The time stamp that the next packet should have.
    expected_pts: Option<i64>,
    warnings: Vec<String>,
}

impl From<SymphoniaError> for Error {
    fn from(error: SymphoniaError) -> Self {
        match error {
            SymphoniaError::IoError(io) if io.kind() == ErrorKind::UnexpectedEof => {
                Self::Damaged("it ends inside its header".into())
            }
            SymphoniaError::IoError(io) => Self::Io(io),
            SymphoniaError::Unsupported(what) if what.contains("probe") => Self::NotAudio,
            SymphoniaError::Unsupported(what) => Self::Unsupported(format!("this kind of encoding ({what})")),
            other => Self::Damaged(other.to_string()),
        }
    }
}

fn sound_of(track: &Track) -> Option<&AudioCodecParameters> {
    track.codec_params.as_ref()?.audio()
}

impl Container {
    pub fn open(bytes: Slice) -> Result<Self, Error> {
        let stream = MediaSourceStream::new(Box::new(bytes), Default::default());
        let reader =
            symphonia::default::get_probe().probe(&Hint::new(), stream, Default::default(), Default::default())?;
        let preferred = reader.default_track(TrackType::Audio);
        let mut candidates = preferred.into_iter().chain(reader.tracks());
        let readable = candidates.find(|track| sound_of(track).is_some_and(|sound| codec::is_known(sound.codec)));
        let track = readable.or(preferred).ok_or(Error::NoSoundTrack)?.clone();
        let parameters = sound_of(&track).ok_or(Error::NoSoundTrack)?.clone();
        // MP4 has no room for a rate above 65,535 Hz, and leaves it to the codec.
        check_layout(
            parameters.sample_rate.filter(|&rate| rate > 0).unwrap_or(*RATES_HZ.start()),
            parameters.channels.as_ref().map_or(1, Channels::count),
        )?;
        let sound_tracks: Vec<u32> =
            reader.tracks().iter().filter(|track| sound_of(track).is_some()).map(|track| track.id).collect();
        let mut warnings = Vec::new();
        if sound_tracks.len() > 1 {
            let number = sound_tracks.iter().take_while(|&&id| id != track.id).count() + 1;
            warnings.push(format!("The file has {} sound tracks; only track {number} was read.", sound_tracks.len()));
        }
        let mut container =
            Self { reader, track, parameters, padding_s: 0.0, ahead: None, expected_pts: None, warnings };
        container.ahead = container.read()?;
        Ok(container)
    }

    fn is_opus(&self) -> bool {
        self.parameters.codec == CODEC_ID_OPUS
    }

    /// The rate at which the packets are decoded.
    fn rate(&self) -> f64 {
        f64::from(if self.is_opus() { opus::RATE } else { self.parameters.sample_rate.unwrap_or(0) })
    }

    /// The length of one step of the track's time stamps.
    fn tick_s(&self) -> f64 {
        self.track.time_base.map_or(0.0, |base| f64::from(base.numer.get()) / f64::from(base.denom.get()))
    }

    pub fn first_packet_s(&self) -> f64 {
        self.ahead.as_ref().map_or(0.0, |packet| packet.pts.get() as f64 * self.tick_s())
    }

    pub fn into_encoded(mut self) -> Encoded {
        let ticks = self.track.num_frames.or(self.track.duration.map(Duration::get));
        let promised_s = ticks.map(|ticks| ticks as f64 * self.tick_s());
        let edits = vec![Edit::from(opus::pre_skip_s(&self.parameters))];
        let warnings = std::mem::take(&mut self.warnings);
        let parameters = self.parameters.clone();
        Encoded { promised_s, edits, warnings, ..Encoded::new(self, parameters) }
    }

    fn read(&mut self) -> Result<Option<Packet>, SymphoniaError> {
        loop {
            match self.reader.next_packet()? {
                Some(packet) if packet.track_id != self.track.id => {}
                packet => return Ok(packet),
            }
        }
    }

    /// Frames that the container skipped before `packet`, as it does over a failed checksum.
    fn gap_before(&self, packet: &Packet) -> Option<u64> {
        let is_timed_in_frames = (self.tick_s() * self.rate() - 1.0).abs() < 1e-9;
        let gap = packet.pts.get().saturating_sub(self.expected_pts?);
        // Live recorders stamp Opus by the clock, so less than a packet is no loss.
        let shortest = if self.is_opus() { packet.block_dur().get() as i64 } else { 0 };
        let credible = shortest.max(SHORTEST_GAP_FRAMES)..(LONGEST_GAP_S * self.rate()) as i64;
        (is_timed_in_frames && credible.contains(&gap)).then_some(gap as u64)
    }
}

impl Packets for Container {
    fn stamp_s(&self, packet: &Packet) -> Option<f64> {
        Some(packet.pts.get() as f64 * self.tick_s())
    }

    fn next(&mut self, warnings: &mut Vec<String>) -> Result<Next, Error> {
        let Some(mut packet) = self.ahead.take() else { return Ok(Next::End) };
        if let Some(gap) = self.gap_before(&packet) {
            self.expected_pts = None;
            self.ahead = Some(packet);
            return Ok(Next::Lost(gap));
        }
        self.expected_pts = Some(packet.pts.get().saturating_add_unsigned(packet.block_dur().get()));
        match self.read() {
            Ok(next) => self.ahead = next,
            Err(SymphoniaError::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {}
            Err(error) => warnings.push(format!("Only the first part of the file could be read: {error}.")),
        }
        let frames = |seconds: f64| Duration::new((seconds * self.rate()).round() as u64);
        packet.dur = frames(packet.dur.get() as f64 * self.tick_s());
        if self.ahead.is_none() && self.padding_s > 0.0 {
            packet.trim_end = frames(self.padding_s);
        } else if self.ahead.is_some() && self.is_opus() {
            // Before the end, a trim only shows that the recorder's clock wavered.
            packet.trim_end = Duration::ZERO;
        }
        Ok(Next::Packet(packet))
    }
}
