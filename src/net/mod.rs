//! A small temporal convolutional network: one row in and one row out for each frame. Knows nothing of hearts.

mod convolve;
mod train;

use fastrand::Rng;
use ndarray::Array2;
use serde::{Deserialize, Serialize};
pub use train::Adam;

use crate::dsp::noise::Draw;

/// A convolution over three frames, `dilation` apart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Layer {
    inputs: usize,
    outputs: usize,
    dilation: usize,
    /// `3 * inputs` rows of `outputs` weights, then a row of biases.
    parameters: Vec<f32>,
}

impl Layer {
    fn random(inputs: usize, outputs: usize, dilation: usize, gain: f32, rng: &mut Rng) -> Self {
        let scale = gain / (3.0 * inputs as f32).sqrt();
        let mut parameters: Vec<f32> = (0..3 * inputs * outputs).map(|_| scale * rng.normal()).collect();
        parameters.resize(parameters.len() + outputs, 0.0);
        Self { inputs, outputs, dilation, parameters }
    }
}

/// The ReLU, as the least value that enters a layer. The input passes as it is.
fn floor_before(layer: usize) -> f32 {
    if layer == 0 { f32::MIN } else { 0.0 }
}

/// An input layer, residual layers of one width with a ReLU before each, and an output layer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Network {
    layers: Vec<Layer>,
}

impl Network {
    pub fn random(inputs: usize, width: usize, dilations: &[usize], outputs: usize, rng: &mut Rng) -> Self {
        let mut layers = vec![Layer::random(inputs, width, 1, 1.0, rng)];
        layers.extend(dilations.iter().map(|&dilation| Layer::random(width, width, dilation, 0.5, rng)));
        layers.push(Layer::random(width, outputs, 1, 0.2, rng));
        Self { layers }
    }

    fn is_residual(&self, index: usize) -> bool {
        index > 0 && index + 1 < self.layers.len()
    }

    /// The raw outputs for `input`, which has a row for each frame.
    pub fn run(&self, input: Array2<f32>) -> Array2<f32> {
        let (frames, mut scratch) = (input.nrows(), convolve::Scratch::default());
        let (mut x, _) = input.into_raw_vec_and_offset();
        let mut width = 0;
        for (index, layer) in self.layers.iter().enumerate() {
            scratch.load(layer, &x, floor_before(index));
            width = layer.outputs;
            if !self.is_residual(index) {
                x.clear();
                x.resize(frames * width, 0.0);
            }
            scratch.add_result(layer, &mut x);
        }
        Array2::from_shape_vec((frames, width), x).expect("sized for the last layer")
    }

    /// Whether a network read from a file is safe to run with these numbers of inputs and outputs.
    pub fn is_well_formed(&self, inputs: usize, outputs: usize) -> bool {
        let mut width = inputs;
        let fits = self.layers.iter().enumerate().all(|(index, layer)| {
            std::mem::replace(&mut width, layer.outputs) == layer.inputs
                && (1..=1024).contains(&layer.outputs)
                && layer.dilation <= 4096
                && (!self.is_residual(index) || layer.inputs == layer.outputs)
                && layer.parameters.len() == (3 * layer.inputs + 1) * layer.outputs
                && layer.parameters.iter().all(|p| p.abs() < 1e3)
        });
        fits && self.layers.len() >= 2 && width == outputs
    }
}
