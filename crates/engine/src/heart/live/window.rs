//! The last seconds of a live input, and the channel of it that is listened to.

use dasp::ring_buffer::Bounded;

use crate::{
    dsp::resample::{Resampler, resample},
    heart::{
        self,
        other_channels::{self, OtherChannel},
        recording::clearest_channel,
        review::listening::RATE,
    },
    net::Network,
};

/// The most sound that is kept.
const KEPT_S: usize = 18;
/// Old sound is dropped a whole segment at a time, so that segments stay where they are.
const SEGMENT_S: usize = 3;
/// Of an interface with many inputs, only the first few are searched for the heartbeat.
const WATCHED_CHANNELS: usize = 4;
/// Choosing a channel takes an analysis of each, so it is done only for one analysis in so many.
const CHOOSE_EVERY: u32 = 8;
/// By this analysis there is about a second of sound to choose by.
const FIRST_CHOICE: u32 = 3;

/// One channel's last seconds, at [`RATE`].
#[derive(Clone)]
struct Channel {
    resampler: Resampler,
    kept: Bounded<Vec<f32>>,
}

impl Channel {
    fn samples(&self) -> Vec<f32> {
        let (older, newer) = self.kept.slices();
        [older, newer].concat()
    }

    fn for_analysis(&self) -> Vec<f32> {
        resample(&self.samples(), RATE, heart::RATE)
    }
}

/// The stretch of a live input that is shown and judged.
pub struct Window {
    /// How many channels the input interleaves.
    input_channels: usize,
    watched: Vec<Channel>,
    /// The channel that is listened to, counted from 0.
    pub channel: usize,
    /// How long the input had been open when the window starts.
    pub dropped_s: usize,
    analyses: u32,
}

impl Window {
    pub fn new(input_rate: u32, input_channels: usize) -> Self {
        // Twice what is kept, so that a late read never overwrites sound before it is dropped.
        let kept = Bounded::from(vec![0.0; 2 * KEPT_S * RATE as usize]);
        let channel = Channel { resampler: Resampler::new(input_rate, RATE), kept };
        let watched = vec![channel; input_channels.min(WATCHED_CHANNELS)];
        Self { input_channels, watched, channel: 0, dropped_s: 0, analyses: 0 }
    }

    /// Returns whether old sound was dropped, which moves every time in an analysis.
    pub fn push(&mut self, interleaved: &[f32]) -> bool {
        for (index, channel) in self.watched.iter_mut().enumerate() {
            let own: Vec<f32> = interleaved.iter().skip(index).step_by(self.input_channels).copied().collect();
            let mut converted = Vec::new();
            channel.resampler.push(&own, &mut converted);
            for sample in converted {
                channel.kept.push(sample);
            }
        }
        let length_s = self.watched[0].kept.len() / RATE as usize;
        let surplus_s = length_s.saturating_sub(KEPT_S - SEGMENT_S) / SEGMENT_S * SEGMENT_S;
        for channel in &mut self.watched {
            for _ in 0..surplus_s * RATE as usize {
                channel.kept.pop();
            }
        }
        self.dropped_s += surplus_s;
        surplus_s > 0
    }

    /// Of the channel that is listened to, at [`RATE`].
    pub fn samples(&self) -> Vec<f32> {
        self.watched[self.channel].samples()
    }

    /// Of one of [`Self::other_channels`], at [`RATE`].
    pub fn samples_of(&self, other: &OtherChannel) -> Vec<f32> {
        self.watched[other.index].samples()
    }

    /// What the channels beside the one that is listened to hold.
    pub fn other_channels(&self) -> Vec<OtherChannel> {
        if self.watched.len() == 1 {
            return Vec::new();
        }
        let channels: Vec<Vec<f32>> = self.watched.iter().map(Channel::for_analysis).collect();
        other_channels::survey(&channels.iter().map(Vec::as_slice).collect::<Vec<_>>(), self.channel)
    }

    /// The sound for the next analysis, at [`heart::RATE`]. Now and then this moves to the channel with the clearest heartbeat.
    pub fn next_to_analyse(&mut self, network: &Network) -> Vec<f32> {
        self.analyses += 1;
        if self.analyses % CHOOSE_EVERY == FIRST_CHOICE {
            // The channel in use comes first, so that it wins a near tie.
            let count = self.watched.len();
            let order: Vec<usize> = (0..count).map(|step| (self.channel + step) % count).collect();
            let sounds: Vec<Vec<f32>> = order.iter().map(|&index| self.watched[index].for_analysis()).collect();
            self.channel = order[clearest_channel(&sounds, network)];
        }
        self.watched[self.channel].for_analysis()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heart::model::Model;
    use crate::heart::simulate::Preset;

    #[test]
    fn it_drops_whole_segments_and_moves_to_the_channel_with_the_heart() {
        let network = Model::bundled().network;
        let [noise, heart] = [Preset::Noise, Preset::Normal].map(|preset| preset.recipe().render(RATE).samples);
        let stereo: Vec<f32> = noise.iter().zip(&heart).flat_map(|(&left, &right)| [left, right]).collect();
        let mut window = Window::new(RATE, 2);
        for second in stereo.chunks(2 * RATE as usize).cycle().take(26) {
            window.push(second);
            window.next_to_analyse(&network);
            assert!(window.samples().len() <= KEPT_S * RATE as usize);
        }
        assert_eq!(window.dropped_s, 9);
        assert_eq!(window.channel, 1);
    }
}
