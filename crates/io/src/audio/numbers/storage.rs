//! The ways in which a binary file stores a number.

use crate::audio::bytes::ByteOrder;

/// With the bytes that each number takes, of which there are 1 to 8.
#[derive(Clone, Copy)]
pub enum Storage {
    Signed(usize),
    Unsigned(usize),
    Single,
    Double,
}

impl Storage {
    pub fn bytes(self) -> usize {
        match self {
            Self::Signed(bytes) | Self::Unsigned(bytes) => bytes,
            Self::Single => 4,
            Self::Double => 8,
        }
    }

    /// The number at the start of `stored`, or 0 if that is too short.
    pub fn value(self, stored: &[u8], order: ByteOrder) -> f64 {
        let bits = order.read(stored, 0, self.bytes());
        let spare_bits = 64 - 8 * self.bytes();
        match self {
            Self::Signed(_) => ((bits << spare_bits) as i64 >> spare_bits) as f64,
            Self::Unsigned(_) => bits as f64,
            Self::Single => f32::from_bits(bits as u32).into(),
            Self::Double => f64::from_bits(bits),
        }
    }

    pub fn values(self, data: &[u8], order: ByteOrder) -> Vec<f64> {
        data.chunks_exact(self.bytes()).map(|stored| self.value(stored, order)).collect()
    }
}
