//! Backpropagation and the AdamW optimiser.

use ndarray::{Array2, ArrayView2, linalg::general_mat_mul, s};

use super::{Layer, Network, floor_before};

/// One matrix for each layer, shaped like its parameters.
pub struct Gradient(Vec<Array2<f32>>);

impl Layer {
    /// The weights, with the biases as their last row.
    fn matrix(&self) -> ArrayView2<'_, f32> {
        ArrayView2::from_shape((3 * self.inputs + 1, self.outputs), &self.parameters)
            .expect("checked when made or loaded")
    }

    /// For each frame, its three taps side by side and a 1 for the bias. Values below `floor` are raised to it.
    fn taps(&self, x: &Array2<f32>, floor: f32) -> Array2<f32> {
        let frames = x.nrows();
        let values = x.as_slice().expect("activations are contiguous");
        let mut taps = Vec::with_capacity(frames * (3 * self.inputs + 1));
        for frame in 0..frames {
            for source in [frame.wrapping_sub(self.dilation), frame, frame + self.dilation] {
                if source < frames {
                    taps.extend(
                        values[source * self.inputs..][..self.inputs]
                            .iter()
                            .map(|&v| if v > floor { v } else { floor }),
                    );
                } else {
                    taps.resize(taps.len() + self.inputs, 0.0);
                }
            }
            taps.push(1.0);
        }
        Array2::from_shape_vec((frames, 3 * self.inputs + 1), taps).expect("one row was pushed for each frame")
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
            let tap_errors = error.dot(&layer.matrix().slice(s![..3 * width, ..]).t());
            if !self.is_residual(index) {
                error = Array2::zeros((frames, width));
            }
            let contiguous = "products are contiguous";
            let (tap_errors, taps) = (tap_errors.as_slice().expect(contiguous), taps.as_slice().expect(contiguous));
            let errors = error.as_slice_mut().expect(contiguous);
            for frame in 0..frames {
                let sources = [frame.wrapping_sub(layer.dilation), frame, frame + layer.dilation];
                for (tap, source) in sources.into_iter().enumerate().filter(|&(_, source)| source < frames) {
                    let active = &taps[frame * (3 * width + 1) + tap * width..][..width];
                    let incoming = &tap_errors[(3 * frame + tap) * width..][..width];
                    for ((sum, &e), &a) in errors[source * width..][..width].iter_mut().zip(incoming).zip(active) {
                        *sum += if a > 0.0 { e } else { 0.0 };
                    }
                }
            }
        }
        gradients.reverse();
        Gradient(gradients)
    }
}

pub struct Adam {
    /// Running means of each parameter's gradient and of its square.
    moments: Vec<Vec<[f32; 2]>>,
    steps: i32,
}

impl Adam {
    pub fn new(network: &Network) -> Self {
        Self { moments: network.layers.iter().map(|layer| vec![[0.0; 2]; layer.parameters.len()]).collect(), steps: 0 }
    }

    /// Moves against the sum of `batch`, scaled to unit length so that no odd batch throws the network off.
    pub fn step(&mut self, network: &mut Network, batch: Vec<Gradient>, learning_rate: f32) {
        const DECAYS: [f32; 2] = [0.9, 0.99];
        const WEIGHT_DECAY: f32 = 0.03;
        let add = |mut sum: Gradient, other: Gradient| {
            sum.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a += b);
            sum
        };
        let Some(Gradient(total)) = batch.into_iter().reduce(add) else { return };
        let length = total.iter().flatten().map(|g| g * g).sum::<f32>().sqrt().max(1e-12);
        self.steps += 1;
        let unbias = DECAYS.map(|decay| 1.0 / (1.0 - decay.powi(self.steps)));
        for ((layer, gradient), moments) in network.layers.iter_mut().zip(&total).zip(&mut self.moments) {
            for ((parameter, g), [mean, square]) in layer.parameters.iter_mut().zip(gradient).zip(moments) {
                let g = g / length;
                *mean += (1.0 - DECAYS[0]) * (g - *mean);
                *square += (1.0 - DECAYS[1]) * (g * g - *square);
                *parameter -= learning_rate
                    * (*mean * unbias[0] / ((*square * unbias[1]).sqrt() + 1e-8) + WEIGHT_DECAY * *parameter);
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
            network.layers.iter_mut().flat_map(|layer| &mut layer.parameters).for_each(|p| *p += 0.05 * rng.normal());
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
