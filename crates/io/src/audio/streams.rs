//! What input and output streams share.

use std::{thread, time::Duration};

use anyhow::Result;
use cpal::{ErrorKind, traits::StreamTrait};

/// Short buffers keep the display and the playhead in step.
pub const BUFFER: Duration = Duration::from_millis(50);
/// An unplugged device or a hung server may just fall silent, without an error.
pub const STALLED_AFTER: Duration = Duration::from_secs(4);

/// Calls a function that is generic over the sample type with the type that `format` names.
macro_rules! with_sample_type {
    ($format:expr, $function:ident $arguments:tt) => {{
        use cpal::SampleFormat as Format;
        match $format {
            Format::I8 => $function::<i8> $arguments,
            Format::I16 => $function::<i16> $arguments,
            Format::I24 => $function::<cpal::I24> $arguments,
            Format::I32 => $function::<i32> $arguments,
            Format::I64 => $function::<i64> $arguments,
            Format::U8 => $function::<u8> $arguments,
            Format::U16 => $function::<u16> $arguments,
            Format::U24 => $function::<cpal::U24> $arguments,
            Format::U32 => $function::<u32> $arguments,
            Format::U64 => $function::<u64> $arguments,
            Format::F32 => $function::<f32> $arguments,
            Format::F64 => $function::<f64> $arguments,
            _ => Err(cpal::ErrorKind::UnsupportedConfig.into()),
        }
    }};
}
pub(super) use with_sample_type;

/// Whether a stream must not be used after this error, though it may go on running: on Windows after
/// `StreamInvalidated`, and on macOS, with another device, after `DeviceChanged`.
pub fn is_fatal(error: ErrorKind) -> bool {
    !matches!(error, ErrorKind::Xrun | ErrorKind::RealtimeDenied | ErrorKind::DeviceBusy)
}

/// `None` if `work` takes too long. It is then left to itself.
#[cfg(target_os = "linux")]
pub fn within<T: Send + 'static>(limit: Duration, work: impl FnOnce() -> T + Send + 'static) -> Option<T> {
    let (sender, receiver) = std::sync::mpsc::channel();
    thread::spawn(move || sender.send(work()).ok());
    receiver.recv_timeout(limit).ok()
}

/// A stream that closes on another thread: when a sound server dies, closing can block for ever.
pub struct OpenStream(Option<Box<dyn Send>>);

impl OpenStream {
    pub fn new(stream: impl Send + 'static) -> Self {
        Self(Some(Box::new(stream)))
    }
}

impl Drop for OpenStream {
    fn drop(&mut self) {
        let stream = self.0.take();
        thread::spawn(move || drop(stream));
    }
}

/// Starts the stream that `build` makes, with a short buffer if the device allows a choice.
pub fn start_promptly<T>(
    supported: &cpal::SupportedStreamConfig,
    mut build: impl FnMut(cpal::StreamConfig) -> Result<(cpal::Stream, T), cpal::Error>,
) -> Result<(OpenStream, T)> {
    let config = supported.config();
    let buffer_size = cpal::BufferSize::Fixed((BUFFER.as_secs_f64() * f64::from(config.sample_rate)) as u32);
    let (stream, companion) = build(cpal::StreamConfig { buffer_size, ..config }).or_else(|_| build(config))?;
    let started = stream.play();
    let stream = OpenStream::new(stream);
    started?;
    Ok((stream, companion))
}
