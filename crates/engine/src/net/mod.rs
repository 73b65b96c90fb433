//! A small temporal convolutional network: one row in and one row out for each frame. Knows nothing of hearts.

mod convolve;
mod train;

use fastrand::Rng;
use ndarray::Array2;
use serde::{Deserialize, Serialize};
pub use train::Adam;

use crate::dsp::noise::Draw;

/// How many frames a layer sees: its own, one before and one after.
const TAPS: usize = 3;

// The size of the first random weights in each kind of layer, against those that would keep the variance.
const INPUT_GAIN: f32 = 1.0;
const RESIDUAL_GAIN: f32 = 0.5;
const OUTPUT_GAIN: f32 = 0.2;

// A file with a layer beyond these limits is refused.
const MOST_OUTPUTS: usize = 1024;
const MOST_DILATION: usize = 4096;
const PARAMETER_LIMIT: f32 = 1e3;

/// A convolution over [`TAPS`] frames, `dilation` apart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Layer {
    inputs: usize,
    outputs: usize,
    dilation: usize,
    /// `TAPS * inputs` rows of `outputs` weights, then a row of biases.
    parameters: Vec<f32>,
}

impl Layer {
    fn random(inputs: usize, outputs: usize, dilation: usize, gain: f32, rng: &mut Rng) -> Self {
        let scale = gain / (TAPS as f32 * inputs as f32).sqrt();
        let mut parameters: Vec<f32> = (0..TAPS * inputs * outputs).map(|_| scale * rng.normal()).collect();
        parameters.resize(parameters.len() + outputs, 0.0);
        Self { inputs, outputs, dilation, parameters }
    }

    /// How many rows of parameters there are: one for each input of each tap, and the biases.
    fn rows(&self) -> usize {
        TAPS * self.inputs + 1
    }

    fn is_well_formed(&self) -> bool {
        (1..=MOST_OUTPUTS).contains(&self.outputs)
            && self.dilation <= MOST_DILATION
            && self.parameters.len() == self.rows() * self.outputs
            && self.parameters.iter().all(|parameter| parameter.abs() < PARAMETER_LIMIT)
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
        let mut layers = vec![Layer::random(inputs, width, 1, INPUT_GAIN, rng)];
        layers.extend(dilations.iter().map(|&dilation| Layer::random(width, width, dilation, RESIDUAL_GAIN, rng)));
        layers.push(Layer::random(width, outputs, 1, OUTPUT_GAIN, rng));
        Self { layers }
    }

    fn is_residual(&self, index: usize) -> bool {
        index > 0 && index + 1 < self.layers.len()
    }

    /// The raw outputs for `input`, which has a row for each frame.
    pub fn run(&self, input: Array2<f32>) -> Array2<f32> {
        let frames = input.nrows();
        let mut scratch = convolve::Scratch::default();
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
        for (index, layer) in self.layers.iter().enumerate() {
            let fits = layer.inputs == width && (!self.is_residual(index) || layer.inputs == layer.outputs);
            if !fits || !layer.is_well_formed() {
                return false;
            }
            width = layer.outputs;
        }
        self.layers.len() >= 2 && width == outputs
    }
}
