//! What reaches the ear from one place on the chest.

use std::collections::BTreeSet;

use super::{Heart, Part, RATE};
use crate::{
    dsp::{butterworth::Butterworth, db_to_gain, noise},
    labels::document::Site,
};

/// On the chest diagram, as shares of its width and height. The patient's left is on the right.
pub type Place = [f32; 2];

pub const NECK: Place = [0.45, 0.1];
pub const ARMPIT: Place = [0.82, 0.56];
/// The corners between which the stethoscope can be put.
pub const LIMITS: [Place; 2] = [[0.16, 0.06], [0.84, 0.95]];

/// How loud a part is at the four valve sites, the neck and the armpit, in decibels.
#[derive(Clone, Copy)]
pub struct Reach(pub [f32; 6]);

impl Reach {
    pub const EVERYWHERE: Self = Self([0.0; 6]);

    /// Between those places it follows the nearest, and away from them all it fades.
    pub fn db_at(self, [x, y]: Place) -> f32 {
        /// Within this distance of a known place, nothing is lost.
        const NEAR: f32 = 0.1;
        const DB_PER_WIDTH: f32 = 60.0;
        let places = Site::VALVES.map(Site::place).into_iter().chain([NECK, ARMPIT]);
        let distances: Vec<f32> = places.map(|[across, down]| (across - x).hypot(down - y).max(1e-3)).collect();
        let weights = distances.iter().map(|distance| distance.powi(-3));
        let mean_db = weights.clone().zip(self.0).map(|(weight, db)| weight * db).sum::<f32>() / weights.sum::<f32>();
        let nearest = distances.iter().copied().fold(f32::MAX, f32::min);
        mean_db - DB_PER_WIDTH * (nearest - NEAR).max(0.0)
    }
}

/// The side of the stethoscope that is on the chest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ChestPiece {
    /// Favours low sounds.
    Bell,
    /// Favours high ones.
    Diaphragm,
}

impl ChestPiece {
    pub fn name(self) -> &'static str {
        match self {
            Self::Bell => "Bell",
            Self::Diaphragm => "Diaphragm",
        }
    }

    fn apply(self, samples: &[f32]) -> Vec<f32> {
        // The gains make S1 and S2 together about as loud through either.
        let (filter, gain) = match self {
            Self::Bell => (Butterworth::low_pass(1, 220.0, RATE), 1.15),
            Self::Diaphragm => (Butterworth::high_pass(1, 115.0, RATE), 1.4),
        };
        filter.zero_phase(samples).iter().map(|x| gain * x).collect()
    }
}

/// Where and how the student listens.
#[derive(Clone, Debug, PartialEq)]
pub struct Stethoscope {
    pub place: Place,
    pub piece: ChestPiece,
    pub muted: BTreeSet<Part>,
    /// While there is one, nothing else is heard.
    pub alone: Option<Part>,
}

impl Stethoscope {
    pub fn at((site, piece): (Site, ChestPiece)) -> Self {
        Self { place: site.place(), piece, muted: BTreeSet::new(), alone: None }
    }

    pub fn lets_through(&self, part: Part) -> bool {
        self.alone.map_or(!self.muted.contains(&part), |alone| alone == part)
    }

    /// The site that it is on, if it is on one.
    pub fn site(&self) -> Option<Site> {
        Site::VALVES.into_iter().find(|site| self.is_near(site.place()))
    }

    pub fn is_near(&self, [x, y]: Place) -> bool {
        const NEAR: f32 = 0.05;
        (x - self.place[0]).hypot(y - self.place[1]) < NEAR
    }

    /// One turn of the loop. A usual S1 peaks at about 1.
    pub fn hear(&self, heart: &Heart) -> Vec<f32> {
        /// Filtered before and after the loop, so that the filter leaves no seam.
        const OVERLAP: usize = RATE as usize / 10;
        let mut mix = heart.room_noise.clone();
        for track in heart.tracks.iter().filter(|track| self.lets_through(track.part)) {
            noise::mix(&mut mix, &track.samples, db_to_gain(track.reach.db_at(self.place)));
        }
        let wrapped = [&mix[mix.len() - OVERLAP..], &mix, &mix[..OVERLAP]].concat();
        self.piece.apply(&wrapped)[OVERLAP..][..mix.len()].to_vec()
    }
}
