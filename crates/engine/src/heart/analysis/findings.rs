//! What only the beats can tell of the findings that the forests heard.

use crate::{
    dsp::stats,
    heart::{
        Finding,
        bands::Band,
        beats::{Beat, DIASTOLE_SLOT, SYSTOLE_SLOT},
        model::Model,
        peaks::{self, Place, Sighting},
        question::Question,
        trace::Trace,
        verdict::{Judgement, Verdict},
    },
};

/// Measures a split, and picks between the two findings of a forest that does not tell them apart.
pub fn refine(verdict: &mut Verdict, trace: &Trace, beats: &[&Beat], model: &Model) {
    let Judgement::Heard(list) = &mut verdict.judgement else { return };
    let height = |place: Place| Sighting::of(trace, beats, place).peaks[0].prominence();
    for heard in list {
        let question = model.stages[heard.stage].question;
        if question == Question::ExtraSound && height(Place::S4) > height(Place::S3) {
            heard.finding = Finding::S4;
        }
        if question == Question::Murmur && middle_level(beats, DIASTOLE_SLOT) > middle_level(beats, SYSTOLE_SLOT) {
            heard.finding = Finding::DiastolicMurmur;
        }
        if heard.finding == Finding::SplitS2 {
            heard.gap_ms = Some(peaks::split_gap_ms(beats.iter().copied()));
        }
    }
}

/// The typical level, summed over the middle three parts of the phase that starts at `slot` of a beat's profile.
fn middle_level(beats: &[&Beat], slot: usize) -> f32 {
    let of_beat = |beat: &&Beat| (1..=3).map(|part| Band::UPPER.level(&beat.profile[slot + part])).sum::<f32>();
    stats::median(beats.iter().map(of_beat))
}
