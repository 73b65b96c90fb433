//! FFTs with their plans cached per thread: planning costs more than a transform.

use std::cell::RefCell;

use realfft::RealFftPlanner;
use rustfft::{FftPlanner, num_complex::Complex32};

thread_local! {
    static REAL: RefCell<RealFftPlanner<f32>> = RefCell::new(RealFftPlanner::new());
    static COMPLEX: RefCell<FftPlanner<f32>> = RefCell::new(FftPlanner::new());
}

/// The bins from 0 Hz to Nyquist. `signal` is used as scratch space.
pub fn forward_real(signal: &mut [f32]) -> Vec<Complex32> {
    let plan = REAL.with_borrow_mut(|planner| planner.plan_fft_forward(signal.len()));
    let mut bins = plan.make_output_vec();
    plan.process(signal, &mut bins).expect("the buffers are sized by the plan");
    bins
}

/// In place and unscaled.
pub fn inverse(bins: &mut [Complex32]) {
    COMPLEX.with_borrow_mut(|planner| planner.plan_fft_inverse(bins.len())).process(bins);
}

/// The next length of the form 2^k or 3 * 2^k. There are few of them, so plans get reused.
pub fn fast_length(at_least: usize) -> usize {
    let power = at_least.max(4).next_power_of_two();
    if power / 4 * 3 >= at_least { power / 4 * 3 } else { power }
}
