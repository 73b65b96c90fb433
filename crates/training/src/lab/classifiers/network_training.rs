//! Trains a network with Adam, and notes its loss after each epoch.

use std::f64::consts::PI;

use anyhow::{Result, ensure};
use candle_core::{Device, Tensor};
use candle_nn::{AdamW, Optimizer};
use fastrand::Rng;
use ndarray::{Array1, Array2, ArrayView2, Axis};
use rayon::ThreadPoolBuilder;
use serde::{Deserialize, Serialize};

use super::{
    Predictor, Training,
    network::{Layer, Network},
};
use crate::training::progress::Progress;

/// At the start. It falls to 0 along half a cosine.
const LEARNING_RATE: f64 = 2e-3;
/// A small data set gets small batches, so that an epoch has about this many steps.
const STEPS_PER_EPOCH: usize = 32;
const BATCH_ROWS: [usize; 2] = [4, 128];

/// The weighted cross-entropy after each epoch.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct LearningCurve {
    pub training: Vec<f32>,
    /// On rows that it does not train on. Nothing is chosen by it.
    pub unseen: Vec<f32>,
}

/// What follows a fit from outside.
pub struct Watch<'a> {
    /// A network stops when this is cancelled.
    pub progress: &'a Progress,
    /// Rows and their classes, for the learning curve.
    pub unseen: Option<(Array2<f64>, Array1<usize>)>,
}

/// Rows, and for each the weight of its class in the column of that class.
struct Batch {
    rows: Tensor,
    targets: Tensor,
}

impl Batch {
    fn new(records: &Array2<f64>, labels: &Array1<usize>, weights: &[f64]) -> Result<Self> {
        let target = |(row, class): (usize, usize)| if labels[row] == class { weights[class] } else { 0.0 };
        let targets = Array2::from_shape_fn((labels.len(), weights.len()), target);
        Ok(Self { rows: tensor(records.view())?, targets: tensor(targets.view())? })
    }

    fn part(&self, rows: &[u32]) -> Result<Self> {
        let rows = Tensor::new(rows, &Device::Cpu)?;
        Ok(Self { rows: self.rows.index_select(&rows, 0)?, targets: self.targets.index_select(&rows, 0)? })
    }

    fn loss(&self, network: &Network, dropout: Option<&mut Rng>) -> Result<Tensor> {
        let weighted = (network.log_probabilities(&self.rows, dropout)? * &self.targets)?;
        Ok((weighted.sum_all()?.neg()? / self.targets.sum_all()?)?)
    }
}

fn tensor(values: ArrayView2<f64>) -> Result<Tensor> {
    Ok(Tensor::from_iter(values.iter().map(|&value| value as f32), &Device::Cpu)?.reshape(values.dim())?)
}

/// candle's matrix product keeps a buffer for each thread, and panics if rayon starts other work there meanwhile.
fn on_own_thread<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    ThreadPoolBuilder::new().num_threads(1).build()?.install(work)
}

pub fn fit(layers: &[Layer], data: &Training, epochs: usize, watch: &Watch) -> Result<(Predictor, LearningCurve)> {
    let mut rng = Rng::with_seed(data.seed);
    let network = Network::new(layers, data.records.ncols(), data.classes(), || 2.0 * rng.f32() - 1.0)?;
    let curve = on_own_thread(|| train(&network, data, epochs, watch, &mut rng))?;
    let classes = data.classes();
    let predictor = move |records: &Array2<f64>| {
        on_own_thread(|| predict(&network, records, classes)).expect("the rows have the shape that it trained on")
    };
    Ok((Box::new(predictor), curve))
}

fn train(network: &Network, data: &Training, epochs: usize, watch: &Watch, rng: &mut Rng) -> Result<LearningCurve> {
    let all = Batch::new(&data.records, &data.labels, &data.weights)?;
    let unseen =
        watch.unseen.as_ref().map(|(records, labels)| Batch::new(records, labels, &data.weights)).transpose()?;
    let mut order: Vec<u32> = (0..data.labels.len() as u32).collect();
    let batch_rows = (order.len() / STEPS_PER_EPOCH).clamp(BATCH_ROWS[0], BATCH_ROWS[1]);
    let mut optimiser = AdamW::new_lr(network.variables(), LEARNING_RATE)?;
    let mut curve = LearningCurve::default();
    for epoch in 0..epochs {
        ensure!(!watch.progress.is_cancelled(), "cancelled");
        optimiser.set_learning_rate(LEARNING_RATE * (1.0 + (PI * epoch as f64 / epochs as f64).cos()) / 2.0);
        rng.shuffle(&mut order);
        let mut mean_loss = 0.0;
        for rows in order.chunks(batch_rows) {
            let loss = all.part(rows)?.loss(network, Some(rng))?;
            optimiser.backward_step(&loss)?;
            mean_loss += loss.to_scalar::<f32>()? * rows.len() as f32 / order.len() as f32;
        }
        curve.training.push(mean_loss);
        if let Some(unseen) = &unseen {
            curve.unseen.push(unseen.loss(network, None)?.to_scalar()?);
        }
    }
    let is_finite = curve.training.iter().chain(&curve.unseen).all(|loss| loss.is_finite());
    ensure!(is_finite, "its loss grew without bound; scale the features");
    Ok(curve)
}

fn predict(network: &Network, records: &Array2<f64>, classes: usize) -> Result<Array2<f64>> {
    let mut probabilities = Vec::new();
    for rows in records.axis_chunks_iter(Axis(0), BATCH_ROWS[1]) {
        let of_rows = network.log_probabilities(&tensor(rows)?, None)?.exp()?.flatten_all()?.to_vec1::<f32>()?;
        probabilities.extend(of_rows.into_iter().map(f64::from));
    }
    Ok(Array2::from_shape_vec((records.nrows(), classes), probabilities)?)
}

#[cfg(test)]
mod tests {
    use super::{
        super::{network, test_data::*},
        *,
    };
    use crate::lab::mel_image;

    /// Spread evenly between -1 and 1, and the same in scripts/lab_references.py.
    fn scatter(index: usize) -> f32 {
        ((index * index * 7 + index * 3) % 1009) as f32 / 504.0 - 1.0
    }

    /// After each of five epochs of one batch.
    fn losses(layers: &[Layer], records: Array2<f64>) -> Vec<f64> {
        let data = Training { labels: Array1::from(vec![0, 1, 2, 0]), records, ..three_classes() };
        let mut draws = (0..).map(scatter);
        let network = Network::new(layers, data.records.ncols(), 3, || draws.next().unwrap()).unwrap();
        let watch = Watch { progress: &Progress::default(), unseen: Some((data.records.clone(), data.labels.clone())) };
        train(&network, &data, 5, &watch, &mut Rng::with_seed(0)).unwrap().unseen.into_iter().map(f64::from).collect()
    }

    #[test]
    fn a_dense_network_learns_as_pytorchs_does() {
        let records = three_classes().records.select(Axis(0), &[0, 1, 2, 3]);
        assert_within(2e-3, &losses(network::DEEP, records), &[0.49462, 0.28905, 0.21086, 0.17644, 0.16658]);
    }

    #[test]
    fn a_cnn_learns_as_pytorchs_does() {
        const PIXELS: usize = mel_image::ROWS * mel_image::COLUMNS;
        let images = Array2::from_shape_fn((4, PIXELS), |(row, pixel)| scatter(row * PIXELS + pixel).into());
        assert_within(2e-3, &losses(network::DEEP_CNN, images), &[1.05341, 0.92552, 0.84896, 0.81330, 0.80316]);
    }
}
