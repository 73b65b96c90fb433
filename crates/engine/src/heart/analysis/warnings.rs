//! What the reader of a result must be warned of.

use super::{Analysis, SHORT_S};
use crate::{
    heart::{Interval, own_class, refusal::Refusal},
    text,
};

const BAND_MISSING: &str = "The murmur band is missing: the recorder or a filter has cut the sound above \
                            about 150 Hz, so a murmur cannot be ruled out.";

/// `sound_s` is the recording's length without the silence before and after.
pub fn of(analysis: &Analysis, sound_s: f64) -> Vec<String> {
    let mut warnings = of_sound(analysis, sound_s);
    if analysis.verdict.own_class().is_some() {
        warnings.push(own_class::CAUTION.into());
    }
    warnings
}

fn of_sound(analysis: &Analysis, sound_s: f64) -> Vec<String> {
    if let Some(refusal) = analysis.verdict.refusal() {
        return vec![of_refusal(refusal, analysis, sound_s)];
    }
    let mut warnings = Vec::new();
    if analysis.lacks_murmur_band {
        warnings.push(BAND_MISSING.into());
    }
    if sound_s < SHORT_S {
        let beats = text::count(analysis.beats.len(), "beat");
        warnings.push(format!("The recording is short: the finding rests on {beats} in {sound_s:.1} s."));
    }
    let total = analysis.segments.len();
    let unclear = analysis.segments.iter().filter(|segment| segment.verdict.is_unclear()).count();
    if unclear > 0 {
        warnings.push(format!("No clear heartbeat in {unclear} of {total} segments; the finding rests on the others."));
    }
    for (what, stray) in [("A murmur", analysis.stray_murmurs()), ("Another class", analysis.stray_classes())] {
        if !stray.is_empty() {
            let count = stray.len();
            let times = times_in_words(&stray);
            warnings.push(format!("{what} is possible in {count} of {total} segments; listen {times}."));
        }
    }
    warnings
}

fn of_refusal(refusal: Refusal, analysis: &Analysis, sound_s: f64) -> String {
    match refusal {
        Refusal::NoHeartbeat if analysis.beats.is_empty() => "No heartbeat was found.".into(),
        Refusal::NoHeartbeat | Refusal::PoorSignal => "No heartbeat is clear enough to judge. Record again.".into(),
        Refusal::BandMissing => BAND_MISSING.into(),
        Refusal::Undecided => "The other classes together are likelier, so this does not count as normal.".into(),
        Refusal::FewBeats => {
            let count = analysis.clear_beat_count();
            format!("Too few clear beats to rule a murmur out: {count} in {sound_s:.1} s.")
        }
    }
}

/// Such as "at 3-9 s, 15-18 s". Of many stretches, only the first few are named.
fn times_in_words(times: &[Interval]) -> String {
    const MOST: usize = 3;
    /// Segments that follow each other may be apart by rounding.
    const TOUCHING_S: f64 = 1e-6;
    let runs: Vec<&[Interval]> = times.chunk_by(|a, b| b.start_s - a.end_s < TOUCHING_S).collect();
    let named = runs.iter().take(MOST).map(|run| format!("{:.0}-{:.0} s", run[0].start_s, run[run.len() - 1].end_s));
    let rest = if runs.len() > MOST { " and later" } else { "" };
    format!("at {}{rest}", text::joined(named, ", "))
}
