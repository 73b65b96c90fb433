//! Runs a layer straight on its input. Laying out the taps for a matrix product, as training does, takes twice as long.

use fearless_simd::{Level, Simd, dispatch, f32x8, prelude::*};

use super::{Layer, TAPS};

/// A tile of this many frames by `COLUMNS` outputs fills the vector registers.
const FRAMES: usize = 6;
const COLUMNS: usize = 16;

/// Working memory, kept from layer to layer.
#[derive(Default)]
pub struct Scratch {
    /// The input between frames of zeros, so that every tap of every tile exists.
    padded: Vec<f32>,
    weights: Vec<[f32; COLUMNS]>,
}

impl Scratch {
    /// Takes `input` as `layer`'s input, with values below `floor` raised to it.
    pub fn load(&mut self, layer: &Layer, input: &[f32], floor: f32) {
        let margin = layer.dilation * layer.inputs;
        self.padded.clear();
        self.padded.resize(margin, 0.0);
        self.padded.extend(input.iter().map(|&value| if value > floor { value } else { floor }));
        self.padded.resize(self.padded.len() + margin + FRAMES * layer.inputs, 0.0);
    }

    /// Adds `layer`'s result for the loaded input to `output`.
    pub fn add_result(&mut self, layer: &Layer, output: &mut [f32]) {
        for first in (0..layer.outputs).step_by(COLUMNS) {
            let columns = first..(first + COLUMNS).min(layer.outputs);
            self.weights.clear();
            self.weights.extend(layer.parameters.chunks(layer.outputs).map(|row| {
                let mut part = [0.0; COLUMNS];
                part[..columns.len()].copy_from_slice(&row[columns.clone()]);
                part
            }));
            dispatch!(Level::new(), simd => self.add_columns(simd, layer, columns, output));
        }
    }

    // Inlined so that it is compiled for each instruction set.
    #[inline(always)]
    fn add_columns<S: Simd>(&self, simd: S, layer: &Layer, columns: std::ops::Range<usize>, output: &mut [f32]) {
        let width = layer.inputs;
        let biases = &self.weights[TAPS * layer.inputs];
        for (tile, rows) in output.chunks_mut(FRAMES * layer.outputs).enumerate() {
            let mut sums = [halves(simd, biases); FRAMES];
            for tap in 0..TAPS {
                let weights = &self.weights[tap * width..][..width];
                let mut frames = [&[][..]; FRAMES];
                for (frame, values) in frames.iter_mut().enumerate() {
                    *values = &self.padded[(tile * FRAMES + frame + tap * layer.dilation) * width..][..width];
                }
                for input in 0..width {
                    let [low, high] = halves(simd, &weights[input]);
                    for frame in 0..FRAMES {
                        let value = f32x8::splat(simd, frames[frame][input]);
                        sums[frame] = [value.mul_add(low, sums[frame][0]), value.mul_add(high, sums[frame][1])];
                    }
                }
            }
            let mut results = [[0.0; COLUMNS]; FRAMES];
            for frame in 0..FRAMES {
                sums[frame][0].store_slice(&mut results[frame][..8]);
                sums[frame][1].store_slice(&mut results[frame][8..]);
            }
            for (row, result) in rows.chunks_mut(layer.outputs).zip(&results) {
                // A whole tile has a fixed length, so that its sums vectorise.
                if let Ok(whole) = <&mut [f32; COLUMNS]>::try_from(&mut row[columns.clone()]) {
                    for column in 0..COLUMNS {
                        whole[column] += result[column];
                    }
                } else {
                    for (sum, value) in row[columns.clone()].iter_mut().zip(result) {
                        *sum += value;
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn halves<S: Simd>(simd: S, values: &[f32; COLUMNS]) -> [f32x8<S>; 2] {
    [f32x8::from_slice(simd, &values[..8]), f32x8::from_slice(simd, &values[8..])]
}
