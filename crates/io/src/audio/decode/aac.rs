//! Tells HE-AAC, and the other kinds that Symphonia does not decode, from plain AAC.

use crate::audio::bytes::ByteOrder;

const LOW_COMPLEXITY: u64 = 2;
// The ids of a packet's elements, and of what a fill element holds.
const FILL: usize = 0b110;
const HIGH_BAND: [usize; 2] = [0b1101, 0b1110];
/// A fill element's count of bytes from which a second count follows.
const LONG_COUNT: usize = 15;
const MOST_FILL_BYTES: usize = 269;

/// The name of the profile that a decoder's configuration gives, unless it is plain AAC in mono or stereo.
pub fn unread_profile(configuration: &[u8]) -> Option<&'static str> {
    let start = ByteOrder::Big.read(configuration, 0, 2);
    let has_listed_rate = start >> 7 & 0xF != 0xF;
    match start >> 11 {
        0 => None,
        LOW_COMPLEXITY if has_listed_rate && !matches!(start >> 3 & 0xF, 1 | 2) => {
            Some("AAC with this layout of channels")
        }
        LOW_COMPLEXITY => None,
        5 | 29 => Some("HE-AAC"),
        23 | 31 => Some("low-delay AAC or xHE-AAC"),
        _ => Some("this profile of AAC"),
    }
}

/// Whether a configuration for plain AAC goes on to announce HE-AAC, in the way that old decoders overlook.
pub fn announces_high_band(configuration: &[u8]) -> bool {
    matches!(configuration, [_, _, 0x56, 0xE5, 0x80..=0xFF, ..])
}

/// Whether a packet seems to end with the high band of HE-AAC, which a header need not announce.
/// About one plain packet in fifty does so by chance.
pub fn has_high_band(packet: &[u8]) -> bool {
    let Some(last) = packet.iter().rposition(|&byte| byte != 0) else { return false };
    // The end mark is three set bits, and zeros fill its byte.
    let end = (8 * (last + 1) - packet[last].trailing_zeros() as usize).saturating_sub(3);
    let bits = |at: usize, width: usize| {
        (at..at + width).fold(0, |value, bit| value << 1 | usize::from(packet[bit / 8] >> (7 - bit % 8) & 1))
    };
    (2..=MOST_FILL_BYTES).any(|count| {
        let (head, width) = match count.checked_sub(LONG_COUNT) {
            None => (FILL << 4 | count, 7),
            Some(more) => ((FILL << 4 | LONG_COUNT) << 8 | (more + 1), 15),
        };
        let Some(at) = end.checked_sub(8 * count + width) else { return false };
        bits(at, width) == head && HIGH_BAND.contains(&bits(at + width, 4))
    })
}
