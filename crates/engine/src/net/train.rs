//! Backpropagation and the AdamW optimiser.

use ndarray::{Array2, ArrayView2, linalg::general_mat_mul, s};

use super::{Layer, Network, TAPS, floor_before};

/// How much of the running mean of a gradient, and of its square, is kept at each step.
const MEAN_DECAY: f32 = 0.9;
const SQUARE_DECAY: f32 = 0.99;
/// Keeps a step finite where the gradient has been 0.
const EPSILON: f32 = 1e-8;
const WEIGHT_DECAY: f32 = 0.03;

/// One matrix for each layer, shaped like its parameters.
pub struct Gradient(Vec<Array2<f32>>);

impl Gradient {
    fn plus(mut self, other: Self) -> Self {
        for (sum, matrix) in self.0.iter_mut().zip(&other.0) {
            *sum += matrix;
        }
        self
    }
}

impl Layer {
    /// The weights, with the biases as their last row.
    fn matrix(&self) -> ArrayView2<'_, f32> {
        ArrayView2::from_shape((self.rows(), self.outputs), &self.parameters).expect("checked when made or loaded")
    }

    /// The frames that `frame` is computed from. One before the start wraps round, and so lies beyond the end.
    fn sources(&self, frame: usize) -> [usize; TAPS] {
        [frame.wrapping_sub(self.dilation), frame, frame + self.dilation]
    }

    /// For each frame, its three taps side by side and a 1 for the bias. Values below `floor` are raised to it.
    fn taps(&self, x: &Array2<f32>, floor: f32) -> Array2<f32> {
        let frames = x.nrows();
        let values = x.as_slice().expect("activations are contiguous");
        let mut taps = Vec::with_capacity(frames * self.rows());
        for frame in 0..frames {
            for source in self.sources(frame) {
                if source < frames {
                    let row = &values[source * self.inputs..][..self.inputs];
                    taps.extend(row.iter().map(|&v| if v > floor { v } else { floor }));
                } else {
                    taps.resize(taps.len() + self.inputs, 0.0);
                }
            }
            taps.push(1.0);
        }
        Array2::from_shape_vec((frames, self.rows()), taps).expect("one row was pushed for each frame")
    }

    /// Adds the error of each tap to that of the input which it came from, if the ReLU let that input through.
    fn add_input_errors(&self, taps: &Array2<f32>, tap_errors: &Array2<f32>, input_errors: &mut Array2<f32>) {
        const CONTIGUOUS: &str = "products are contiguous";
        let frames = input_errors.nrows();
        let width = self.inputs;
        let taps = taps.as_slice().expect(CONTIGUOUS);
        let tap_errors = tap_errors.as_slice().expect(CONTIGUOUS);
        let input_errors = input_errors.as_slice_mut().expect(CONTIGUOUS);
        for frame in 0..frames {
            for (tap, source) in self.sources(frame).into_iter().enumerate() {
                if source >= frames {
                    continue;
                }
                let activations = &taps[frame * self.rows() + tap * width..][..width];
                let incoming = &tap_errors[(TAPS * frame + tap) * width..][..width];
                let sums = &mut input_errors[source * width..][..width];
                for ((sum, &error), &activation) in sums.iter_mut().zip(incoming).zip(activations) {
                    *sum += if activation > 0.0 { error } else { 0.0 };
                }
            }
        }
    }
}

impl Network {
    /// The outputs, and each layer's taps for the way back.
    fn forward(&self, mut x: Array2<f32>) -> (Array2<f32>, Vec<Array2<f32>>) {
        let mut all_taps = Vec::new();
        for (index, layer) in self.layers.iter().enumerate() {
            let taps = layer.taps(&x, floor_before(index));
            if self.is_residual(index) {
                general_mat_mul(1.0, &taps, &layer.matrix(), 1.0, &mut x);
            } else {
                x = taps.dot(&layer.matrix());
            }
            all_taps.push(taps);
        }
        (x, all_taps)
    }

    /// `loss` turns the outputs into the loss's derivative with respect to them, in place.
    pub fn gradient(&self, input: Array2<f32>, loss: impl FnOnce(&mut Array2<f32>)) -> Gradient {
        let (mut error, all_taps) = self.forward(input);
        loss(&mut error);
        let frames = error.nrows();
        let mut gradients = Vec::new();
        for (index, (layer, taps)) in self.layers.iter().zip(all_taps).enumerate().rev() {
            gradients.push(taps.t().dot(&error));
            if index == 0 {
                break;
            }
            let width = layer.inputs;
            let tap_errors = error.dot(&layer.matrix().slice(s![..TAPS * width, ..]).t());
            if !self.is_residual(index) {
                error = Array2::zeros((frames, width));
            }
            layer.add_input_errors(&taps, &tap_errors, &mut error);
        }
        gradients.reverse();
        Gradient(gradients)
    }
}

/// Running means of one parameter's gradient and of its square.
#[derive(Clone, Copy, Default)]
struct Moments {
    mean: f32,
    square: f32,
}

/// The state of the AdamW optimiser for one network.
pub struct Adam {
    /// By layer and parameter.
    moments: Vec<Vec<Moments>>,
    steps: i32,
}

impl Adam {
    pub fn new(network: &Network) -> Self {
        let moments = network.layers.iter().map(|layer| vec![Moments::default(); layer.parameters.len()]).collect();
        Self { moments, steps: 0 }
    }

    /// Moves against the sum of `batch`, scaled to unit length so that no odd batch throws the network off.
    pub fn step(&mut self, network: &mut Network, batch: Vec<Gradient>, learning_rate: f32) {
        let Some(Gradient(total)) = batch.into_iter().reduce(Gradient::plus) else { return };
        let length = total.iter().flatten().map(|g| g * g).sum::<f32>().sqrt().max(1e-12);
        self.steps += 1;
        // The moments start at 0, so at first they are too small by these factors.
        let unbias_mean = 1.0 / (1.0 - MEAN_DECAY.powi(self.steps));
        let unbias_square = 1.0 / (1.0 - SQUARE_DECAY.powi(self.steps));
        for ((layer, gradient), moments) in network.layers.iter_mut().zip(&total).zip(&mut self.moments) {
            for ((parameter, g), Moments { mean, square }) in layer.parameters.iter_mut().zip(gradient).zip(moments) {
                let g = g / length;
                *mean += (1.0 - MEAN_DECAY) * (g - *mean);
                *square += (1.0 - SQUARE_DECAY) * (g * g - *square);
                let direction = *mean * unbias_mean / ((*square * unbias_square).sqrt() + EPSILON);
                *parameter -= learning_rate * (direction + WEIGHT_DECAY * *parameter);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::noise::Draw;

    #[test]
    fn running_equals_the_matrix_products_of_training_at_any_size() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (frames, inputs, width) in [(0, 3, 4), (1, 3, 4), (7, 24, 32), (100, 5, 21)] {
            let mut network = Network::random(inputs, width, &[1, 48, 3], 5, &mut rng);
            for parameter in network.layers.iter_mut().flat_map(|layer| &mut layer.parameters) {
                *parameter += 0.05 * rng.normal();
            }
            let input = Array2::from_shape_simple_fn((frames, inputs), || rng.normal());
            let difference = network.run(input.clone()) - network.forward(input).0;
            assert!(difference.iter().all(|d| d.abs() < 1e-4), "{frames} frames, width {width}");
        }
    }

    #[test]
    fn gradients_equal_finite_differences() {
        let mut rng = fastrand::Rng::with_seed(2);
        let network = Network::random(3, 4, &[1, 3], 2, &mut rng);
        let input = Array2::from_shape_simple_fn((9, 3), || rng.normal());
        let half_square =
            |network: &Network| network.run(input.clone()).iter().map(|&y| f64::from(y * y) / 2.0).sum::<f64>();
        // The derivative of half the squared output is the output itself.
        let Gradient(analytic) = network.gradient(input.clone(), |_| {});
        for (layer, gradient) in analytic.iter().enumerate() {
            for (i, &expected) in gradient.iter().enumerate() {
                let nudged = |by: f32| {
                    let mut nudged = network.clone();
                    nudged.layers[layer].parameters[i] += by;
                    half_square(&nudged)
                };
                let measured = (nudged(5e-4) - nudged(-5e-4)) / 1e-3;
                assert!(
                    (measured - f64::from(expected)).abs() < 2e-3,
                    "layer {layer}, {i}: {expected} against {measured}"
                );
            }
        }
    }
}
