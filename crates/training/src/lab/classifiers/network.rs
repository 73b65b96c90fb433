//! The Lab's neural networks, on candle's tensors: their layers, and what they compute.

use candle_core::{Device, Result, Tensor, Var};
use fastrand::Rng;

use self::Layer::{Convolution, Dense, Dropout, MeanOverTime};
use crate::lab::mel_image;

/// A hidden layer. A last dense layer, with an output for each class, follows those listed.
#[derive(Clone, Copy)]
pub enum Layer {
    /// This many rectified units.
    Dense(usize),
    /// Rectified, with a stride of 2 and no padding.
    Convolution {
        size: usize,
        channels: usize,
    },
    MeanOverTime,
    /// Silences this share of its inputs while it trains.
    Dropout(f32),
}

pub const ONE_LAYER: &[Layer] = &[Dense(128)];
/// Ligari and Alberti's "Ultra".
pub const DEEP: &[Layer] = &[Dense(512), Dense(256), Dense(128), Dense(64), Dense(32)];
/// Their "Rollercoaster".
pub const WAVY: &[Layer] = &[Dense(512), Dense(128), Dense(256), Dense(128), Dense(256), Dense(64), Dense(32)];
pub const CNN: &[Layer] =
    &[Convolution { size: 4, channels: 8 }, Convolution { size: 3, channels: 16 }, Dropout(0.3), Dense(32)];
pub const DEEP_CNN: &[Layer] = &[
    Convolution { size: 4, channels: 8 },
    Convolution { size: 3, channels: 16 },
    Convolution { size: 3, channels: 32 },
    MeanOverTime,
    Dense(32),
];

const STRIDE: usize = 2;

/// What passes between two layers, for one row: columns of pixels with their channels last. A flat row is one pixel.
#[derive(Clone, Copy)]
struct Dimensions {
    columns: usize,
    rows: usize,
    channels: usize,
}

impl Dimensions {
    fn flat(channels: usize) -> Self {
        Self { columns: 1, rows: 1, channels }
    }

    fn length(self) -> usize {
        self.columns * self.rows * self.channels
    }
}

/// A weight for each input and output, and a bias for each output.
struct Affine {
    weights: Var,
    biases: Var,
}

impl Affine {
    /// He's initial weights, from `draw`'s even spread between -1 and 1. candle's own cannot be seeded.
    fn new(inputs: usize, outputs: usize, draw: &mut impl FnMut() -> f32) -> Result<Self> {
        let reach = (6.0 / inputs as f32).sqrt();
        let weights = (0..inputs * outputs).map(|_| reach * draw()).collect();
        Ok(Self {
            weights: Var::from_vec(weights, (inputs, outputs), &Device::Cpu)?,
            biases: Var::from_vec(vec![0f32; outputs], outputs, &Device::Cpu)?,
        })
    }

    /// `x` may have any shape whose last values are the inputs.
    fn apply(&self, x: &Tensor) -> Result<Tensor> {
        x.reshape(((), self.weights.dim(0)?))?.matmul(&self.weights)?.broadcast_add(&self.biases)
    }
}

/// A layer with its weights.
enum Step {
    Dense(Affine),
    /// Gathering the `patches` for one matrix product trains twice as fast as candle's `conv2d`.
    Convolution {
        input: Dimensions,
        patches: Tensor,
        filters: Affine,
    },
    MeanOverTime(Dimensions),
    Dropout(f32),
}

impl Step {
    /// With the shape of its output.
    fn new(layer: Layer, input: Dimensions, draw: &mut impl FnMut() -> f32) -> Result<(Self, Dimensions)> {
        Ok(match layer {
            Dense(units) => (Self::Dense(Affine::new(input.length(), units, draw)?), Dimensions::flat(units)),
            Convolution { size, channels } => {
                let fitting = |length: usize| (length - size) / STRIDE + 1;
                let output = Dimensions { columns: fitting(input.columns), rows: fitting(input.rows), channels };
                let patches = Tensor::new(patch_pixels(input, output, size), &Device::Cpu)?;
                let filters = Affine::new(size * size * input.channels, channels, draw)?;
                (Self::Convolution { input, patches, filters }, output)
            }
            MeanOverTime => (Self::MeanOverTime(input), Dimensions { columns: 1, ..input }),
            Dropout(share) => (Self::Dropout(share), input),
        })
    }
}

/// For each pixel of the `output` in turn, the pixels of the `input` under its filter.
fn patch_pixels(input: Dimensions, output: Dimensions, size: usize) -> Vec<u32> {
    let mut pixels = Vec::new();
    for column in 0..output.columns {
        for row in 0..output.rows {
            for across in 0..size {
                let first = (STRIDE * column + across) * input.rows + STRIDE * row;
                pixels.extend((first..first + size).map(|pixel| pixel as u32));
            }
        }
    }
    pixels
}

/// A network with its weights.
pub struct Network {
    steps: Vec<Step>,
    output: Affine,
}

impl Network {
    /// One that starts with a convolution takes a mel image as its `inputs`.
    pub fn new(layers: &[Layer], inputs: usize, classes: usize, mut draw: impl FnMut() -> f32) -> Result<Self> {
        let mut shape = match layers.first() {
            Some(Convolution { .. }) => Dimensions { columns: mel_image::COLUMNS, rows: mel_image::ROWS, channels: 1 },
            _ => Dimensions::flat(inputs),
        };
        let mut steps = Vec::new();
        for &layer in layers {
            let (step, output) = Step::new(layer, shape, &mut draw)?;
            steps.push(step);
            shape = output;
        }
        Ok(Self { steps, output: Affine::new(shape.length(), classes, &mut draw)? })
    }

    pub fn variables(&self) -> Vec<Var> {
        let hidden = self.steps.iter().filter_map(|step| match step {
            Step::Dense(affine) | Step::Convolution { filters: affine, .. } => Some(affine),
            Step::MeanOverTime(_) | Step::Dropout(_) => None,
        });
        hidden.chain([&self.output]).flat_map(|affine| [affine.weights.clone(), affine.biases.clone()]).collect()
    }

    /// The log probability of each class for each row. Training gives the generator for the dropout.
    pub fn log_probabilities(&self, rows: &Tensor, mut dropout: Option<&mut Rng>) -> Result<Tensor> {
        let count = rows.dim(0)?;
        let mut x = rows.clone();
        for step in &self.steps {
            x = match step {
                Step::Dense(affine) => affine.apply(&x)?.relu()?,
                Step::Convolution { input, patches, filters } => {
                    filters.apply(&x.reshape((count, (), input.channels))?.index_select(patches, 1)?)?.relu()?
                }
                Step::MeanOverTime(input) => x.reshape((count, input.columns, ()))?.mean(1)?,
                Step::Dropout(share) => match &mut dropout {
                    Some(rng) => drop_out(&x, *share, rng)?,
                    None => x,
                },
            };
        }
        candle_nn::ops::log_softmax(&self.output.apply(&x)?, 1)
    }
}

fn drop_out(x: &Tensor, share: f32, rng: &mut Rng) -> Result<Tensor> {
    let gains = (0..x.elem_count()).map(|_| if rng.f32() < share { 0.0 } else { 1.0 / (1.0 - share) });
    x * Tensor::from_iter(gains, &Device::Cpu)?.reshape(x.shape())?
}
