//! The sounds that the segmenter is trained on, drawn and altered afresh for each step.

use fastrand::Rng;

use crate::{
    dsp::noise::Draw,
    heart::{
        Class, Finding, Interval, RATE, State,
        simulate::{Clip, Recorder, other_sounds},
    },
    training::{
        augment::{self, DrawWithin, Voice},
        dataset::{Item, LUNG},
        rhythms::Rhythms,
    },
};

/// What crops are drawn from.
pub struct Pools<'a> {
    pub annotated: Vec<&'a Item>,
    /// Known to be hearts, but without states.
    hearts: Vec<&'a Item>,
    /// One list for each data set, so that the largest does not crowd the others out.
    artifacts: Vec<Vec<&'a Item>>,
    lungs: Vec<&'a Item>,
    rhythms: &'a Rhythms,
}

/// One training example of the network.
pub struct Crop {
    pub clip: Clip,
    /// Whether it is known to hold a heartbeat even where it has no states.
    pub is_all_heart: bool,
}

pub fn is_annotated(item: &Item) -> bool {
    const TWO_CYCLES: usize = 2 * State::CYCLE.len();
    item.states.len() >= TWO_CYCLES
}

/// A third of the artifacts are kept from the network, so that the forests learn how it does on those it has not met.
fn is_training_artifact(item: &Item) -> bool {
    let is_kept_back = crc32fast::hash(item.entry.subject.as_bytes()).is_multiple_of(3);
    item.entry.class() == Some(Class::Artifact) && !is_kept_back
}

fn is_unmarked_heart(item: &Item) -> bool {
    item.entry.states.is_none() && item.entry.class().is_some_and(|class| class != Class::Artifact)
}

/// The stretch of a recording that has states, with a margin, or else all of it.
fn marked_part(item: &Item) -> Interval {
    const MARGIN_S: f64 = 0.7;
    const SHORTEST_S: f64 = 1.0;
    let whole = Interval::new(0.0, item.recording.info.duration_s());
    let (Some(first), Some(last)) = (item.states.first(), item.states.last()) else { return whole };
    match Interval::new(first.time.start_s, last.time.end_s).widened(MARGIN_S).within(whole) {
        Some(marked) if marked.length() > SHORTEST_S => marked,
        _ => whole,
    }
}

impl<'a> Pools<'a> {
    /// Recordings under a second are left out.
    pub fn new(items: &[&'a Item], rhythms: &'a Rhythms) -> Self {
        let those = |is_wanted: fn(&Item) -> bool| -> Vec<&'a Item> {
            items
                .iter()
                .copied()
                .filter(|item| item.recording.samples.len() >= RATE as usize && is_wanted(item))
                .collect()
        };
        let artifacts = those(is_training_artifact);
        Self {
            annotated: those(is_annotated),
            hearts: those(is_unmarked_heart),
            artifacts: artifacts.chunk_by(|a, b| a.entry.source == b.entry.source).map(<[_]>::to_vec).collect(),
            lungs: those(|item| item.entry.label == LUNG),
            rhythms,
        }
    }

    pub fn draw(&self, rng: &mut Rng) -> Crop {
        const SHORT_CHANCE: f32 = 0.15;
        const SHORT_S: [f32; 2] = [1.2, 4.0];
        const USUAL_S: [f32; 2] = [5.0, 10.0];
        const LONGEST_OTHER_SOUND_S: f32 = 6.0;
        // One draw from 0 to 1 picks the kind of crop. Above the last of these it is a simulated heart.
        const OTHER_SOUND_BELOW: f32 = 0.13;
        const UNMARKED_BELOW: f32 = 0.17;
        const ANNOTATED_BELOW: f32 = 0.74;

        let seconds = if rng.chance(SHORT_CHANCE) { rng.within(SHORT_S) } else { rng.within(USUAL_S) };
        let kind = rng.f32();
        if kind < OTHER_SOUND_BELOW {
            let length = (seconds.min(LONGEST_OTHER_SOUND_S) * RATE as f32) as usize;
            let mut clip = Clip::new(self.other_sound(length, rng), RATE);
            clip.heartless = vec![clip.time()];
            return Crop { clip, is_all_heart: false };
        }
        let is_unmarked = kind < UNMARKED_BELOW && !self.hearts.is_empty();
        let pool = if is_unmarked { &self.hearts } else { &self.annotated };
        match rng.choice(pool) {
            Some(item) if kind < ANNOTATED_BELOW => {
                let time = augment::random_part(marked_part(item), seconds, rng);
                let mut clip = augment::crop(&item.recording.samples, &item.states, time);
                self.augment(&mut clip, rng);
                Crop { clip, is_all_heart: is_unmarked }
            }
            _ => Crop { clip: self.simulated_heart(rng), is_all_heart: false },
        }
    }

    fn augment(&self, clip: &mut Clip, rng: &mut Rng) {
        const RATE_CHANGE_CHANCE: f32 = 0.08;
        const SPEED_CHANGE_CHANCE: f32 = 0.4;
        const MOST_SPEED_CHANGE: f32 = 1.25;
        /// A cleaned crop stands in for a teaching clip or a manikin: it gets no background, and more often a finding.
        const CLEANED_CHANCE: f32 = 0.08;
        const FINDING_CHANCE: f32 = 0.36;
        const FINDING_CHANCE_IF_CLEANED: f32 = 0.7;
        const LOUDSPEAKER_CHANCE_IF_CLEANED: f32 = 0.2;
        const BACKGROUND_CHANCE: f32 = 0.3;
        const BAND_MISSING_CHANCE: f32 = 0.02;
        const NARROW_BAND_CHANCE: f32 = 0.08;
        const INTERRUPTION_CHANCE: f32 = 0.06;
        /// Longer than any interruption, so that some of the heart is left.
        const SHORTEST_INTERRUPTED_S: f64 = 6.0;

        if rng.chance(RATE_CHANGE_CHANCE) {
            augment::change_rate(clip, rng);
        }
        if rng.chance(SPEED_CHANGE_CHANCE) {
            augment::change_speed(clip, MOST_SPEED_CHANGE, rng);
        }
        if rng.chance(CLEANED_CHANCE) {
            let phases = [State::Diastole, State::Systole];
            augment::mute(clip, &phases[..rng.usize(1..=2)], rng);
            self.perhaps_add_findings(clip, FINDING_CHANCE_IF_CLEANED, rng);
            if rng.chance(LOUDSPEAKER_CHANCE_IF_CLEANED) {
                Recorder::Loudspeaker.apply(clip, rng);
            }
        } else {
            self.perhaps_add_findings(clip, FINDING_CHANCE, rng);
            if rng.chance(BACKGROUND_CHANCE) {
                self.add_background(clip, rng);
            }
        }
        if rng.chance(BAND_MISSING_CHANCE) {
            augment::lose_murmur_band(clip, rng);
        }
        if rng.chance(NARROW_BAND_CHANCE) {
            augment::narrow_band(clip, rng);
        }
        if rng.chance(INTERRUPTION_CHANCE) && clip.time().length() > SHORTEST_INTERRUPTED_S {
            augment::interrupt(clip, rng);
        }
    }

    fn perhaps_add_findings(&self, clip: &mut Clip, chance: f32, rng: &mut Rng) {
        const FURTHER_FINDING_CHANCE: f32 = 0.25;
        /// Among the crops that get no other finding. One early beat among many on time is the easiest thing to smooth over.
        const PREMATURE_BEATS_CHANCE: f32 = 0.12;
        if rng.chance(chance) {
            let findings = augment::random_findings(FURTHER_FINDING_CHANCE, rng);
            augment::add_findings(clip, &findings, Voice::NATURAL, self.rhythms, rng);
        } else if rng.chance(PREMATURE_BEATS_CHANCE) {
            augment::add_findings(clip, &[Finding::PrematureBeats], Voice::NATURAL, self.rhythms, rng);
        }
    }

    fn add_background(&self, clip: &mut Clip, rng: &mut Rng) {
        const REAL_BREATH_CHANCE: f32 = 0.3;
        const LEVEL_DB: [f32; 2] = [-35.0, -8.0];
        let length = clip.samples.len();
        let sound = match rng.choice(&self.lungs) {
            Some(item) if rng.chance(REAL_BREATH_CHANCE) => augment::excerpt(&item.recording.samples, length, rng),
            _ => self.other_sound(length, rng),
        };
        augment::add_background(clip, &sound, LEVEL_DB, rng);
    }

    /// A real artifact or a simulated one, with an RMS of about 1.
    fn other_sound(&self, length: usize, rng: &mut Rng) -> Vec<f32> {
        const REAL_CHANCE: f32 = 0.6;
        let real = rng.choice(&self.artifacts).and_then(|set| rng.choice(set));
        match real {
            Some(item) if rng.chance(REAL_CHANCE) => augment::excerpt(&item.recording.samples, length, rng),
            _ => other_sounds::any(length, rng),
        }
    }

    /// Mostly diseased, and often short or very clean: the kinds of clip that real data sets lack.
    fn simulated_heart(&self, rng: &mut Rng) -> Clip {
        const FINDING_CHANCE: f32 = 0.75;
        const FURTHER_FINDING_CHANCE: f32 = 0.35;
        const SECONDS: [f32; 2] = [1.5, 8.0];
        const BAND_MISSING_CHANCE: f32 = 0.04;
        let findings =
            if rng.chance(FINDING_CHANCE) { augment::random_findings(FURTHER_FINDING_CHANCE, rng) } else { Vec::new() };
        let (mut clip, _) = augment::random_heart(rng.log_within(SECONDS), &findings, self.rhythms, rng);
        if rng.chance(BAND_MISSING_CHANCE) {
            augment::lose_murmur_band(&mut clip, rng);
        }
        clip
    }
}
