//! The segment's spectrum as recorded, in narrow bands. It says as much about the sensor as about the heart.

use super::{Evidence, Feature, Group, evidence::Set};
use crate::{
    dsp::{power_db, spectrum::Periodogram, stats},
    heart::RATE,
};

const EDGES_HZ: [u16; 23] =
    [4, 12, 20, 30, 45, 62, 80, 100, 125, 150, 180, 215, 250, 300, 350, 420, 500, 600, 700, 800, 900, 960, 1000];
const BANDS: usize = EDGES_HZ.len() - 1;
const FRAME: usize = 256;

/// Each band's mean level, then each band's median level, both against the total, which comes last.
fn measure(evidence: &Evidence) -> Vec<f32> {
    let periodogram = Periodogram::new(FRAME, FRAME, RATE);
    let frames: Vec<Vec<f32>> =
        evidence.samples.windows(FRAME).step_by(FRAME / 2).map(|frame| periodogram.of(frame)).collect();
    let bin = |hz: u16| (f32::from(hz) / periodogram.bin_hz()).ceil() as usize;
    let powers = |edges: &[u16]| frames.iter().map(|frame| frame[bin(edges[0])..bin(edges[1])].iter().sum()).collect();
    let bands: Vec<Vec<f32>> = EDGES_HZ.windows(2).map(powers).collect();
    let means: Vec<f32> = bands.iter().map(|powers| stats::mean(powers)).collect();
    let total_db = power_db(means.iter().sum::<f32>() * periodogram.bin_hz());
    let levels = means.into_iter().chain(bands.into_iter().map(stats::median));
    levels.map(|power| power_db(power * periodogram.bin_hz()) - total_db).chain([total_db]).collect()
}

/// A level in decibels that is read from the result of [`measure`].
fn feature(id: &str, name: &str, read: impl Fn(&[f32]) -> f32 + Send + Sync + 'static) -> Feature {
    Feature::new(Group::FineSpectrum, id, name, "dB", move |evidence| read(evidence.set(Set::FineSpectrum, measure)))
}

pub fn declare() -> Vec<Feature> {
    let mut features = vec![feature("recording_level", "Level of the recording", |levels| levels[2 * BANDS])];
    for (band, edges) in EDGES_HZ.windows(2).enumerate() {
        let band_hz = [edges[0], edges[1]].map(f32::from);
        let median = BANDS + band;
        features.push(feature("power_share", "Share of the power", move |levels| levels[band]).at_hz(band_hz));
        features
            .push(feature("background_share", "Level of the background", move |levels| levels[median]).at_hz(band_hz));
        if band > 0 {
            let fall = move |levels: &[f32]| levels[median - 1] - levels[median];
            features
                .push(feature("background_fall", "Fall of the background from the band below", fall).at_hz(band_hz));
        }
    }
    features
}
