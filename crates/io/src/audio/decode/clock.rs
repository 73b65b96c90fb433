//! Finds lost sound from the packets' time stamps, which a container may round and a recorder may set by a wavering clock.

/// A smaller jump is the clock's.
const SHORTEST_JUMP_S: f64 = 0.04;
/// A stamp may be late by almost a packet without any being lost.
const LATEST_SHARE: f64 = 0.9;
/// Phones stretch the first packets to line the sound up with the picture.
const SETTLING_PACKETS: usize = 3;

/// Compares the stamps with the sound that has been decoded.
#[derive(Default)]
pub struct Clock {
    /// Where the latest packet ends by its own stamp.
    reached_s: Option<f64>,
    /// How far the stamps have run ahead of the sound. It is negative after packets that came in a burst.
    lead_s: f64,
    longest_packet_s: f64,
    packets: usize,
}

impl Clock {
    /// The seconds of sound that are missing before this packet, if any are.
    pub fn jump_before(&mut self, stamp_s: f64, length_s: f64) -> Option<f64> {
        self.packets += 1;
        self.longest_packet_s = self.longest_packet_s.max(length_s);
        let step_s = stamp_s - self.reached_s.replace(stamp_s + length_s)?;
        if self.packets <= SETTLING_PACKETS {
            return None;
        }
        self.lead_s += step_s;
        let jump_s = step_s.min(self.lead_s);
        if jump_s < SHORTEST_JUMP_S.max(LATEST_SHARE * self.longest_packet_s) {
            return None;
        }
        self.lead_s -= jump_s;
        Some(jump_s)
    }

    /// For a loss that has been counted otherwise.
    pub fn skip(&mut self) {
        self.reached_s = None;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn jumps_ms(stamps_ms: &[i32]) -> Vec<i32> {
        let mut clock = Clock::default();
        let jumps = stamps_ms.iter().filter_map(|&stamp| clock.jump_before(f64::from(stamp) / 1000.0, 0.06));
        jumps.map(|jump_s| (1000.0 * jump_s).round() as i32).collect()
    }

    #[test]
    fn a_lost_packet_is_a_jump_but_a_late_stamp_or_a_burst_is_not() {
        assert_eq!(jumps_ms(&[0, 60, 120, 180, 300, 360, 1420]), [60, 1000]);
        assert_eq!(jumps_ms(&[0, 60, 120, 215, 240, 305, 360]), [0; 0]);
        assert_eq!(jumps_ms(&[0, 60, 120, 180, 180, 180, 360, 420]), [0; 0]);
        assert_eq!(jumps_ms(&[0, 400, 460, 520, 580]), [0; 0]);
    }
}
