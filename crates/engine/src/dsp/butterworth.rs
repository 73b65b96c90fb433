//! Butterworth filters as second-order sections, equal to SciPy's `butter`, `sosfilt` and `sosfiltfilt`.

use std::f64::consts::PI;

use rustfft::num_complex::Complex64;

/// One second-order section, with its state.
#[derive(Clone, Copy, Debug)]
struct Section {
    /// The numerator's coefficients.
    b: [f64; 3],
    /// The denominator's, without the leading 1.
    a: [f64; 2],
    /// What earlier inputs add to the next two outputs.
    carried: [f64; 2],
    /// The last output, and the one before.
    outputs: [f64; 2],
}

impl Section {
    fn step(&mut self, x: f64) -> f64 {
        // The offset keeps a decaying output out of the slow subnormal range, and rounds away in f32.
        let known = self.b[0] * x + self.carried[0] + 1e-100 - self.a[1] * self.outputs[1];
        // The last output comes in last, so that each sample waits for only one product and one sum.
        let y = known - self.a[0] * self.outputs[0];
        self.carried = [self.b[1] * x + self.carried[1], self.b[2] * x];
        self.outputs = [y, self.outputs[0]];
        y
    }

    fn response(&self, radians: f64) -> Complex64 {
        let z = Complex64::from_polar(1.0, -radians);
        (self.b[0] + z * (self.b[1] + z * self.b[2])) / (1.0 + z * (self.a[0] + z * self.a[1]))
    }
}

fn run_through<S: AsMut<[Section]>>(mut sections: S, samples: &mut [f32]) -> S {
    for x in samples {
        *x = sections.as_mut().iter_mut().fold(f64::from(*x), |v, section| section.step(v)) as f32;
    }
    sections
}

/// A filter with its state, so that a stream can be fed in pieces of any size.
#[derive(Clone, Debug)]
pub struct Butterworth {
    sections: Vec<Section>,
    poles: usize,
}

/// The analogue low-pass poles in the upper half plane, the real one of an odd order last.
fn prototype(order: usize) -> impl Iterator<Item = Complex64> {
    (0..order.div_ceil(2))
        .map(move |k| Complex64::from_polar(1.0, PI * (2 * k + order + 1) as f64 / (2 * order) as f64))
}

fn is_real(pole: Complex64) -> bool {
    pole.im.abs() < 1e-9
}

/// The analogue frequency that the bilinear transform maps to `hz`, kept below Nyquist.
fn warp(hz: f32, rate: u32) -> f64 {
    (PI * (f64::from(hz) / f64::from(rate)).clamp(1e-6, 0.499)).tan()
}

fn section(b: [f64; 3], analogue_poles: &[Complex64]) -> Section {
    let digital = |i: usize| analogue_poles.get(i).map_or(Complex64::ZERO, |&s| (1.0 + s) / (1.0 - s));
    let p = digital(0);
    let q = digital(1);
    Section { b, a: [-(p + q).re, (p * q).re], carried: [0.0; 2], outputs: [0.0; 2] }
}

impl Butterworth {
    pub fn low_pass(order: usize, hz: f32, rate: u32) -> Self {
        Self::one_sided(order, warp(hz, rate), 1.0, 0.0)
    }

    pub fn high_pass(order: usize, hz: f32, rate: u32) -> Self {
        Self::one_sided(order, warp(hz, rate), -1.0, PI)
    }

    /// Both kinds have the same poles and differ in the side on which their zeros lie.
    fn one_sided(order: usize, corner: f64, sign: f64, unity_at: f64) -> Self {
        let sections = prototype(order).map(|pole| {
            if is_real(pole) {
                section([1.0, sign, 0.0], &[pole * corner])
            } else {
                section([1.0, 2.0 * sign, 1.0], &[pole * corner, pole.conj() * corner])
            }
        });
        Self::normalised(sections.collect(), order, unity_at)
    }

    /// Each edge falls at `order`, as in SciPy.
    pub fn band_pass(order: usize, [low_hz, high_hz]: [f32; 2], rate: u32) -> Self {
        let low = warp(low_hz, rate);
        let high = warp(high_hz, rate);
        let mut sections = Vec::new();
        for pole in prototype(order) {
            let middle = pole * (high - low) / 2.0;
            let offset = (middle * middle - low * high).sqrt();
            let pair = [middle + offset, middle - offset];
            if is_real(pole) {
                sections.push(section([1.0, 0.0, -1.0], &pair));
            } else {
                sections.extend(pair.map(|s| section([1.0, 0.0, -1.0], &[s, s.conj()])));
            }
        }
        Self::normalised(sections, 2 * order, 2.0 * (low * high).sqrt().atan())
    }

    /// Scales each section to a gain of 1 at `unity_at`, which is in radians per sample.
    fn normalised(mut sections: Vec<Section>, poles: usize, unity_at: f64) -> Self {
        for section in &mut sections {
            let gain = section.response(unity_at).norm();
            section.b = section.b.map(|b| b / gain);
        }
        Self { sections, poles }
    }

    /// The amplitude gain of one pass.
    pub fn gain_at(&self, hz: f32, rate: u32) -> f32 {
        self.sections
            .iter()
            .map(|section| section.response(2.0 * PI * f64::from(hz) / f64::from(rate)).norm())
            .product::<f64>() as f32
    }

    /// Filters causally, carrying on from the previous call.
    pub fn run(&mut self, samples: &mut [f32]) {
        // On a local copy of fixed size the state stays in registers, which is several times faster.
        match &mut self.sections[..] {
            [only] => [*only] = run_through([*only], samples),
            [first, second] => [*first, *second] = run_through([*first, *second], samples),
            sections => {
                run_through(sections, samples);
            }
        }
    }

    /// Sets the state that a constant input would have left, so that starting makes no click.
    fn settle_on(&mut self, level: f32) {
        let mut x = f64::from(level);
        for section in &mut self.sections {
            let y = x * section.response(0.0).re;
            section.carried = [(section.b[1] + section.b[2]) * x, section.b[2] * x];
            section.outputs = [y; 2];
            x = y;
        }
    }

    /// Filters forwards and backwards: no delay, and twice the attenuation.
    pub fn zero_phase(mut self, samples: &[f32]) -> Vec<f32> {
        let (Some(&first), Some(&last)) = (samples.first(), samples.last()) else {
            return Vec::new();
        };
        let n = samples.len();
        // As in SciPy, each end is extended by its own reflection through the end point.
        let pad = (3 * (self.poles + 1)).min(n - 1);
        let mut padded = Vec::with_capacity(n + 2 * pad);
        padded.extend(samples[1..=pad].iter().rev().map(|x| 2.0 * first - x));
        padded.extend_from_slice(samples);
        padded.extend(samples[n - 1 - pad..n - 1].iter().rev().map(|x| 2.0 * last - x));
        for _ in 0..2 {
            self.settle_on(padded[0]);
            self.run(&mut padded);
            padded.reverse();
        }
        padded.truncate(pad + n);
        padded.drain(..pad);
        padded
    }
}
