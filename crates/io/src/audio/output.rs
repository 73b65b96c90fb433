//! Opens the default output.

use std::sync::{Arc, atomic::Ordering::Relaxed};

use anyhow::{Context, Result};
use cpal::{
    SizedSample, StreamConfig,
    traits::{DeviceTrait, HostTrait},
};
use dasp::sample::FromSample;
use rtrb::Producer;

#[cfg(target_os = "linux")]
use super::pulse;
use super::{
    outlet::{Link, Outlet},
    streams::{self, OpenStream, STALLED_AFTER, with_sample_type},
};

fn build<T: SizedSample + FromSample<f32>>(
    device: &cpal::Device,
    config: StreamConfig,
    mut outlet: Outlet,
) -> Result<cpal::Stream, cpal::Error> {
    let link = outlet.link.clone();
    let fill = move |output: &mut [T], info: &cpal::OutputCallbackInfo| {
        let latency_s = info.timestamp().playback.duration_since(info.timestamp().callback).as_secs_f64();
        outlet.report_latency((latency_s * f64::from(config.sample_rate)) as u64);
        outlet.fill(output, config.channels.into());
    };
    let on_error = move |error: cpal::Error| {
        link.is_lost.fetch_or(streams::is_fatal(error.kind()), Relaxed);
    };
    device.build_output_stream(config, fill, on_error, Some(STALLED_AFTER))
}

/// Starts the default output. Before it does, `prime` gets its rate and its ring, and makes what keeps that full.
pub fn open<F>(link: &Arc<Link>, mut prime: impl FnMut(u32, Producer<f32>) -> F) -> Result<(OpenStream, F)> {
    #[cfg(target_os = "linux")]
    if let Some(server) = pulse::Server::connect()? {
        let output = pulse::Output::default_of(server)?;
        let (outlet, ring) = Outlet::new(output.rate(), link);
        let feeder = prime(output.rate(), ring);
        return Ok((OpenStream::new(output.play(outlet)?), feeder));
    }
    let device = super::devices::host().default_output_device().context("there is none")?;
    let supported = device.default_output_config()?;
    streams::start_promptly(&supported, |config| {
        let (outlet, ring) = Outlet::new(config.sample_rate, link);
        let stream = with_sample_type!(supported.sample_format(), build(&device, config, outlet))?;
        Ok((stream, prime(config.sample_rate, ring)))
    })
}
