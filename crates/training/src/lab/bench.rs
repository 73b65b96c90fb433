//! The Lab's signal bench. Its filters change what is shown and heard, never what the model is fed.

use std::sync::Arc;

use crate::{
    case::Signals,
    dsp::{
        butterworth::Butterworth, envelope::Method, power_db, pyramid::Pyramid, resample::resample, spectrum, spikes,
        stats,
    },
    heart::{
        self, Interval, State,
        analysis::Analysis,
        model::{Model, OperatingPoint},
        review::listening::{Filter, Listening, RATE},
        review::reasoning::Reasoning,
        simulate::{ExtraSound, Murmur, Preset, Recipe, Shape, ShortSound},
        trace::Trace,
    },
    sound::Breaks,
};

/// The length of the sound on the bench.
pub const SECONDS: f64 = 10.0;
/// A simulated sound at this level is left out.
pub const OFF_DB: f32 = -40.0;
/// Where the plots of frequency end.
pub const TOP_HZ: f32 = 1000.0;
/// What a plot of the filter's response spans.
pub const RESPONSE_DB: [f64; 2] = [-80.0, 5.0];

/// The settings of the simulator, the filter and the envelope.
#[derive(Clone, PartialEq)]
pub struct Controls {
    pub uses_recording: bool,
    pub bpm: f32,
    pub murmur: Murmur,
    /// The levels of S3 and S4.
    pub gallops_db: [f32; 2],
    pub noise_db: f32,
    pub order: usize,
    pub band_hz: [f32; 2],
    pub removes_spikes: bool,
    pub envelope: Method,
    pub shows_state_probabilities: bool,
}

impl Default for Controls {
    fn default() -> Self {
        Self {
            uses_recording: false,
            bpm: 72.0,
            murmur: Murmur {
                phase: State::Systole,
                extent: [0.0, 1.0],
                shape: Shape::Diamond,
                pitch_hz: 200.0,
                breadth: 1.6,
                level_db: OFF_DB,
            },
            gallops_db: [OFF_DB; 2],
            noise_db: -26.0,
            order: 4,
            band_hz: [25.0, 400.0],
            removes_spikes: false,
            envelope: Method::Hilbert,
            shows_state_probabilities: false,
        }
    }
}

impl Controls {
    fn recipe(&self) -> Recipe {
        let mut murmurs = Vec::new();
        if self.murmur.level_db > OFF_DB {
            murmurs.push(self.murmur);
        }
        let mut extra_sounds = Vec::new();
        for (kind, level_db) in [ShortSound::S3, ShortSound::S4].into_iter().zip(self.gallops_db) {
            if level_db > OFF_DB {
                extra_sounds.push(ExtraSound { level_db, ..ExtraSound::typical(kind) });
            }
        }
        Recipe {
            seconds: SECONDS,
            bpm: self.bpm,
            murmurs,
            extra_sounds,
            noise_db: self.noise_db,
            ..Preset::Normal.recipe()
        }
    }
}

/// A sound before and after the filter, and what the model makes of it unfiltered.
pub struct Bench {
    /// Both have the raw sound's peak as their amplitude, so that they are drawn and played alike.
    pub raw: Arc<Signals>,
    pub filtered: Arc<Signals>,
    /// Of raw, then filtered: frequency and decibels.
    pub spectra: [Vec<[f64; 2]>; 2],
    pub response: Vec<[f64; 2]>,
    /// Of raw, then filtered.
    pub envelopes: [Pyramid; 2],
    /// What made the envelopes.
    pub method: Method,
    pub trace: Option<Trace>,
    pub analysis: Analysis,
    pub reasoning: Arc<Reasoning>,
}

impl Bench {
    /// `recorded` is at [`RATE`], and stands in for the simulator.
    pub fn new(controls: &Controls, recorded: Option<(&[f32], Breaks)>, model: &Model, point: OperatingPoint) -> Self {
        let (raw, breaks) = match recorded {
            Some((samples, breaks)) => (samples.to_vec(), breaks),
            None => (controls.recipe().render(RATE).samples, Breaks::default()),
        };
        let filter = Butterworth::band_pass(controls.order, controls.band_hz, RATE);
        let mut filtered = filter.clone().zero_phase(&raw);
        if controls.removes_spikes {
            spikes::remove(&mut filtered, RATE);
        }
        let for_model = resample(&raw, RATE, heart::RATE);
        let trace = Trace::with_breaks(&for_model, &breaks, &model.network);
        let analysis = match &trace {
            Ok(trace) => Analysis::of_trace(&for_model, trace, model, point),
            Err(why) => Analysis::unjudgeable(*why, &for_model, model, point),
        };
        let amplitude = stats::peak(&raw).max(1e-6);
        let as_it_is = Listening { filter: Filter::Raw, ..Listening::default() };
        let signals = |samples: &[f32]| Arc::new(Signals { amplitude, centre: 0.0, ..Signals::new(samples, as_it_is) });
        Self {
            spectra: [&raw, &filtered].map(|samples| peaks_of_spectrum(samples)),
            response: response_of(&filter),
            envelopes: [&raw, &filtered].map(|samples| Pyramid::new(controls.envelope.apply(samples, RATE))),
            method: controls.envelope,
            raw: signals(&raw),
            filtered: signals(&filtered),
            trace: trace.ok(),
            reasoning: Arc::new(Reasoning::of(&for_model, &analysis, None, model)),
            analysis,
        }
    }

    /// A recording may be shorter than [`SECONDS`].
    pub fn time(&self) -> Interval {
        Interval::new(0.0, self.raw.samples().len() as f64 / f64::from(RATE))
    }

    /// What a chart of the envelopes spans. The raw sound's holds it still while the filter changes.
    pub fn envelope_range(&self) -> [f64; 2] {
        /// The names of the sounds go above the peak.
        const HEADROOM: f32 = 1.25;
        /// Gives silence a range too.
        const LEAST_PEAK: f32 = 1e-9;
        let peak = self.envelopes.iter().map(|envelope| stats::peak(envelope.samples())).fold(LEAST_PEAK, f32::max);
        [0.0, f64::from(HEADROOM * peak)]
    }

    /// The probability of `state` at the middle of each frame in `view`.
    pub fn probabilities_of(&self, state: State, view: Interval) -> Vec<[f64; 2]> {
        let Some(trace) = &self.trace else { return Vec::new() };
        let mut points = Vec::new();
        for frame in trace.probability_frames(view) {
            let probability = trace.state_probabilities[frame].states[state as usize];
            points.push([trace.probability_edge_s(frame as f64 + 0.5), probability.into()]);
        }
        points
    }
}

/// Frequency and gain in decibels.
fn response_of(filter: &Butterworth) -> Vec<[f64; 2]> {
    const POINTS: u16 = 500;
    /// The filter runs forwards and backwards.
    const PASSES: f32 = 2.0;
    (1..=POINTS)
        .map(|step| f32::from(step) * TOP_HZ / f32::from(POINTS))
        .map(|hz| [hz, PASSES * power_db(filter.gain_at(hz, RATE).powi(2))].map(f64::from))
        .collect()
}

/// Frequency and level in decibels.
fn peaks_of_spectrum(samples: &[f32]) -> Vec<[f64; 2]> {
    /// The FFT has far more bins than the plot has pixels, so each point is the highest in this width.
    const POINT_HZ: f32 = 2.0;
    const FLOOR_DB: f32 = -200.0;
    let bin_hz = RATE as f32 / samples.len().max(1) as f32;
    let bins_per_point = ((POINT_HZ / bin_hz) as usize).max(1);
    let mut points = Vec::new();
    for (index, bins) in spectrum::amplitudes(samples).chunks(bins_per_point).enumerate() {
        let hz = (index * bins_per_point) as f32 * bin_hz;
        if hz > TOP_HZ {
            break;
        }
        let level_db = power_db(stats::peak(bins).powi(2)).max(FLOOR_DB);
        points.push([f64::from(hz), f64::from(level_db)]);
    }
    points
}
