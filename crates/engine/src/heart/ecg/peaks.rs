//! Finds each QRS complex by its strength, and then its R peak.

use super::{Bands, around, count};
use crate::dsp::stats;

/// The heart cannot be excited twice within this.
const REFRACTORY: usize = count(0.2);
/// An R peak lies within this of the middle of its complex.
const PEAK_REACH: usize = count(0.06);

/// The indices of the R peaks, in order. Any signal gives some: `shape` says whether they are an ECG's.
pub fn find(bands: &Bands) -> Vec<usize> {
    let length = bands.waves.len();
    let mut complexes = complexes(&bands.strength);
    // The filters are unsure at the very ends.
    complexes.retain(|&middle| middle >= PEAK_REACH && middle + PEAK_REACH < length);
    let deflections: Vec<Deflections> = complexes.iter().map(|&middle| Deflections::at(&bands.waves, middle)).collect();
    let points_up = points_up(&deflections);
    deflections.iter().map(|complex| complex.peak(points_up)).collect()
}

/// The middle of each complex.
fn complexes(strength: &[f32]) -> Vec<usize> {
    /// Long enough to hold a beat at any usual rate.
    const BLOCK: usize = count(2.0);
    /// The usual strength is taken over this many blocks to either side, so that it follows a changing contact.
    const NEARBY_BLOCKS: usize = 3;
    /// Below the median, so that blocks with movement in them do not raise it.
    const USUAL_QUANTILE: f32 = 0.35;
    /// A complex has at least this share of the usual strength nearby.
    const LEAST_SHARE: f32 = 0.4;
    /// Where an electrode is off, the usual strength is held at this share of the whole recording's.
    const FLOOR_SHARE: f32 = 0.3;
    /// Of two humps this close, one with under `WAVE_SHARE` of the other's strength is a P or T wave.
    const WAVE_REACH: usize = count(0.36);
    const WAVE_SHARE: f32 = 0.6;

    let strongest: Vec<f32> = strength.chunks(BLOCK).map(stats::peak).collect();
    let floor = FLOOR_SHARE * stats::median(strongest.iter().copied());
    let mut found: Vec<usize> = Vec::new();
    for index in (1..strength.len()).filter(|&index| is_hump(strength, index)) {
        let nearby = &strongest[around(index / BLOCK, NEARBY_BLOCKS, strongest.len())];
        let usual = stats::quantile_of(nearby.iter().copied(), USUAL_QUANTILE).max(floor);
        if strength[index] < LEAST_SHARE * usual {
            continue;
        }
        if let Some(&last) = found.last()
            && index - last < WAVE_REACH
        {
            if index - last < REFRACTORY || strength[index] < WAVE_SHARE * strength[last] {
                continue;
            }
            if strength[last] < WAVE_SHARE * strength[index] {
                found.pop();
            }
        }
        found.push(index);
    }
    found
}

/// Whether nothing within the refractory time is stronger.
fn is_hump(strength: &[f32], index: usize) -> bool {
    let own = strength[index];
    let is_top = own > strength[index - 1] && strength.get(index + 1).is_none_or(|&next| own >= next);
    is_top && strength[around(index, REFRACTORY, strength.len())].iter().all(|&other| other <= own)
}

/// The highest and the lowest point of one complex.
struct Deflections {
    top: usize,
    height: f32,
    bottom: usize,
    depth: f32,
}

impl Deflections {
    fn at(waves: &[f32], middle: usize) -> Self {
        let indices = around(middle, PEAK_REACH, waves.len());
        let by_value = |a: &usize, b: &usize| waves[*a].total_cmp(&waves[*b]);
        let top = indices.clone().max_by(by_value).unwrap_or(middle);
        let bottom = indices.min_by(by_value).unwrap_or(middle);
        Self { top, height: waves[top], bottom, depth: -waves[bottom] }
    }

    /// The one on the recording's usual side, unless this beat plainly points the other way, as a premature one may.
    fn peak(&self, usually_up: bool) -> usize {
        const PLAINLY: f32 = 3.0;
        let is_up = if usually_up { self.depth < PLAINLY * self.height } else { self.height > PLAINLY * self.depth };
        if is_up { self.top } else { self.bottom }
    }
}

/// Whether the R peaks point up. Of two deflections of like size R is the first, whichever way the leads are on.
fn points_up(complexes: &[Deflections]) -> bool {
    const LIKE_SIZE: f32 = 0.6;
    let height = stats::median(complexes.iter().map(|complex| complex.height));
    let depth = stats::median(complexes.iter().map(|complex| complex.depth));
    if height.min(depth) < LIKE_SIZE * height.max(depth) {
        return height > depth;
    }
    let top_first = complexes.iter().filter(|complex| complex.top < complex.bottom).count();
    2 * top_first >= complexes.len()
}
