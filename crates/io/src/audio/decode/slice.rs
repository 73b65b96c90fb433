//! A stretch of a file that reads as if it were a file of its own.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    sync::Arc,
};

use symphonia::core::io::MediaSource;

const WINDOW_BYTES: usize = 1 << 16;

/// Positions count from the start of the stretch.
#[derive(Clone)]
pub struct Slice {
    file: Arc<File>,
    start: u64,
    pub length: u64,
    position: u64,
    /// Bytes that are read in place of the file's own, with their positions.
    patches: Vec<(u64, Vec<u8>)>,
    /// What `peek` last read.
    window: Vec<u8>,
    window_at: u64,
    /// Whether Symphonia is told that it can seek.
    pub is_seekable: bool,
}

impl Slice {
    pub fn whole(file: File) -> io::Result<Self> {
        let length = file.metadata()?.len();
        Ok(Self::new(Arc::new(file), 0, length))
    }

    fn new(file: Arc<File>, start: u64, length: u64) -> Self {
        Self {
            file,
            start,
            length,
            position: 0,
            patches: Vec::new(),
            window: Vec::new(),
            window_at: 0,
            is_seekable: true,
        }
    }

    pub fn before(&self, end: u64) -> Self {
        Self::new(self.file.clone(), self.start, end.min(self.length))
    }

    pub fn after(&self, start: u64) -> Self {
        let start = start.min(self.length);
        Self::new(self.file.clone(), self.start + start, self.length - start)
    }

    /// Changes what `read` gives. The file stays as it is.
    pub fn patch(&mut self, at: u64, bytes: &[u8]) {
        self.patches.push((at, bytes.to_vec()));
    }

    /// Up to `length` bytes. It is cheap to call again for bytes near by.
    pub fn peek(&mut self, at: u64, length: usize) -> io::Result<&[u8]> {
        let at = at.min(self.length);
        let end = self.length.min(at + length as u64);
        if at < self.window_at || end > self.window_at + self.window.len() as u64 {
            self.window.clear();
            self.window_at = at;
            let mut file = &*self.file;
            file.seek(SeekFrom::Start(self.start + at))?;
            file.take((self.length - at).min(length.max(WINDOW_BYTES) as u64)).read_to_end(&mut self.window)?;
        }
        let rest = self.window.get((at - self.window_at) as usize..).unwrap_or_default();
        Ok(&rest[..length.min(rest.len())])
    }

    /// Where `pattern` is next, from `at` on.
    pub fn find(&mut self, mut at: u64, pattern: &[u8]) -> io::Result<Option<u64>> {
        while at < self.length {
            if let Some(offset) = memchr::memmem::find(self.peek(at, WINDOW_BYTES + pattern.len())?, pattern) {
                return Ok(Some(at + offset as u64));
            }
            at += WINDOW_BYTES as u64;
        }
        Ok(None)
    }
}

impl Read for Slice {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.length.saturating_sub(self.position).min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        // Other slices move the same file's cursor.
        let mut file = &*self.file;
        file.seek(SeekFrom::Start(self.start + self.position))?;
        let count = file.read(&mut buffer[..wanted])?;
        let filled = self.position..self.position + count as u64;
        for (start, bytes) in &self.patches {
            for (at, &byte) in (*start..).zip(bytes).filter(|(at, _)| filled.contains(at)) {
                buffer[(at - filled.start) as usize] = byte;
            }
        }
        self.position = filled.end;
        Ok(count)
    }
}

impl Seek for Slice {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => self.length.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl MediaSource for Slice {
    fn is_seekable(&self) -> bool {
        self.is_seekable
    }

    fn byte_len(&self) -> Option<u64> {
        self.is_seekable.then_some(self.length)
    }
}
