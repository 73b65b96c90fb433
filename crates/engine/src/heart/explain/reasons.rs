//! Sums hundreds of contributions into a few reasons. Shapley values add, so nothing is lost.

use super::{Contribution, Measurement, measurement::Peers};
use crate::{
    heart::{State, features::Topic, phase_band::PhaseBand},
    text,
};

const MOST_REASONS: usize = 8;
/// The limits of the low, middle and high band.
const EDGES_HZ: [f32; 4] = [25.0, 80.0, 250.0, 800.0];
/// A band that does this much of what its neighbour does is part of the same sound, and so of the same reason.
const SHARED: f64 = 0.5;
/// A reason is stated by one of its weightiest measurements. Among all of them, one is nearly always unusual by chance.
const CANDIDATES: usize = 6;

/// Contributions about one thing.
#[derive(Clone, Debug)]
pub struct Reason {
    pub topic: Topic,
    /// For a sound, where it lies.
    pub place: Option<PhaseBand>,
    pub shap: f64,
    pub effect: f64,
    /// The one that puts it most plainly.
    pub measurement: Measurement,
    /// Largest `effect` first.
    pub contributions: Vec<Contribution>,
}

impl Reason {
    /// There must be at least one contribution.
    fn new(topic: Topic, place: Option<PhaseBand>, mut contributions: Vec<Contribution>) -> Self {
        contributions.sort_by(|a, b| b.effect.abs().total_cmp(&a.effect.abs()));
        Self {
            topic,
            place,
            shap: contributions.iter().map(|contribution| contribution.shap).sum(),
            effect: effect_of(&contributions),
            measurement: plainest(&contributions, place),
            contributions,
        }
    }

    /// Such as "Systole, 80-250 Hz".
    pub fn name(&self) -> String {
        match self.place {
            Some(place) => text::capitalised(&place.to_string()),
            None => self.topic.title().into(),
        }
    }

    /// Its effect in percentage points, such as "+82 pts".
    pub fn points(&self) -> String {
        format!("{} pts", text::points(self.effect))
    }

    /// Such as "14 dB louder than diastole (normal: -1 to 4 dB)".
    pub fn statement(&self) -> String {
        self.measurement.statement(self.place)
    }
}

fn effect_of(contributions: &[Contribution]) -> f64 {
    contributions.iter().map(|contribution| contribution.effect).sum()
}

/// Largest effect first.
pub(super) fn group(contributions: Vec<Contribution>) -> Vec<Reason> {
    let mut by_phase: [Vec<Contribution>; 4] = Default::default();
    let mut by_topic: Vec<(Topic, Vec<Contribution>)> = Vec::new();
    for contribution in contributions {
        let feature = contribution.measurement.feature;
        if let (Topic::Sound, Some(phase)) = (feature.topic, feature.phase) {
            by_phase[phase as usize].push(contribution);
        } else if let Some((_, members)) = by_topic.iter_mut().find(|(topic, _)| *topic == feature.topic) {
            members.push(contribution);
        } else {
            by_topic.push((feature.topic, vec![contribution]));
        }
    }
    let mut reasons: Vec<Reason> =
        by_topic.into_iter().map(|(topic, members)| Reason::new(topic, None, members)).collect();
    for (phase, members) in State::CYCLE.into_iter().zip(by_phase) {
        reasons.extend(group_by_band(phase, members));
    }
    sort(&mut reasons);
    if reasons.len() > MOST_REASONS {
        let (kept, other): (Vec<Reason>, Vec<Reason>) = reasons.into_iter().partition(|one| one.topic != Topic::Other);
        reasons = kept;
        let least = reasons.split_off(MOST_REASONS - 1);
        let members = least.into_iter().chain(other).flat_map(|reason| reason.contributions).collect();
        reasons.push(Reason::new(Topic::Other, None, members));
        sort(&mut reasons);
    }
    reasons
}

fn sort(reasons: &mut [Reason]) {
    reasons.sort_by(|a, b| b.effect.abs().total_cmp(&a.effect.abs()));
}

/// The band that holds a feature's centre.
fn band_of([low, high]: [f32; 2]) -> usize {
    let centre = (low * high).sqrt();
    EDGES_HZ[1..3].iter().filter(|&&edge| centre > edge).count()
}

/// The share of a feature's octaves that lie in `band`.
fn share_in(band: usize, [low, high]: [f32; 2]) -> f64 {
    let inside = high.min(EDGES_HZ[band + 1]) / low.max(EDGES_HZ[band]);
    f64::from(inside.ln().max(0.0) / (high / low).ln())
}

/// Up to three reasons for one phase.
fn group_by_band(phase: State, contributions: Vec<Contribution>) -> Vec<Reason> {
    let mut bands: [Vec<Contribution>; 3] = Default::default();
    let mut in_any_band = Vec::new();
    // A feature that straddles two bands belongs to one, but counts for both in deciding whether they join.
    let mut effects = [0.0; 3];
    for contribution in contributions {
        let Some(band_hz) = contribution.measurement.feature.band_hz else {
            in_any_band.push(contribution);
            continue;
        };
        for (band, effect) in effects.iter_mut().enumerate() {
            *effect += share_in(band, band_hz) * contribution.effect;
        }
        bands[band_of(band_hz)].push(contribution);
    }
    let leader = (0..3).max_by(|&a, &b| effects[a].abs().total_cmp(&effects[b].abs())).unwrap_or(1);
    let joins = |band: usize| effects[band] / effects[leader] >= SHARED;
    let first = (0..leader).rev().take_while(|&band| joins(band)).last().unwrap_or(leader);
    let last = (leader + 1..3).take_while(|&band| joins(band)).last().unwrap_or(leader);

    // Features without a band follow a peak into whichever band it stands out in.
    let mut joined = in_any_band;
    let mut groups = Vec::new();
    for (band, members) in bands.into_iter().enumerate() {
        if (first..=last).contains(&band) {
            joined.extend(members);
        } else {
            groups.push(([EDGES_HZ[band], EDGES_HZ[band + 1]], members));
        }
    }
    groups.push(([EDGES_HZ[first], EDGES_HZ[last + 1]], joined));
    groups.retain(|(_, members)| !members.is_empty());
    let reason = |(band_hz, members)| Reason::new(Topic::Sound, Some(PhaseBand { phase, band_hz }), members);
    groups.into_iter().map(reason).collect()
}

/// The measurement that best stands for `contributions`, which are in order of effect. If it can, it suggests a yes
/// just when they speak for one.
fn plainest(contributions: &[Contribution], place: Option<PhaseBand>) -> Measurement {
    let speaks_for = effect_of(contributions) > 0.0;
    let lies_within = |measurement: &Measurement| match (place, measurement.feature.band_hz) {
        (Some(place), Some([low, high])) => place.band_hz[0] <= low && high <= place.band_hz[1],
        _ => true,
    };
    let all = || contributions.iter().map(|contribution| contribution.measurement);
    let is_usable = |one: &Measurement| lies_within(one) && one.is_legible();
    let agreeing = contributions.iter().filter(|one| one.effect != 0.0 && (one.effect > 0.0) == speaks_for);
    let weighty = agreeing.map(|one| one.measurement).filter(is_usable);
    let weighty: Vec<Measurement> = weighty.take(CANDIDATES).collect();

    // In order of preference.
    let mut candidates: Vec<Measurement> = all().filter(|one| one.feature.is_plainest && is_usable(one)).collect();
    // A forest that listens to a whole phase also looks for peaks in it, but only to tell them from a murmur.
    let is_of_phase = |one: &Measurement| place.is_some_and(|place| one.is_of_whole(place.phase));
    if candidates.iter().any(is_of_phase) {
        candidates.retain(is_of_phase);
    }
    candidates.extend(weighty.iter().filter(|one| one.feature.compares.is_some()));
    candidates.extend(weighty);
    let is_against_healthy = contributions[0].measurement.peers == Peers::Healthy;
    let telling = if speaks_for && place.is_some() && is_against_healthy {
        // An added sound is told by something that is too loud, and best by something that is louder than another.
        let is_louder = |one: &&Measurement| one.is_high() && one.value > 0.0;
        let high = candidates.iter().find(is_louder).or(candidates.iter().find(|one| one.is_high()));
        high.or(candidates.iter().find(|one| !one.is_unusual()))
    } else {
        candidates.iter().find(|one| one.suggests_yes() == speaks_for)
    };
    let with_unit = || all().find(|one| !one.feature.unit.is_empty());
    let chosen = telling.or(candidates.first()).copied().or_else(|| all().find(is_usable)).or_else(with_unit);
    chosen.unwrap_or(contributions[0].measurement)
}
