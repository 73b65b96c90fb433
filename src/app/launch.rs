//! Starts the window with whichever renderer works.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use eframe::{Renderer, egui};

use super::{App, crash, settings::Settings};
use crate::places::Places;

/// Fits a 1080p screen at 200 %.
pub const SMALLEST_WINDOW: [f32; 2] = [940.0, 480.0];
const RENDERER_VARIABLE: &str = "AUSCULT_RENDERER";
const ICON: &[u8] = include_bytes!("../../icons/auscult-256.png");

fn viewport(saved: &Settings) -> egui::ViewportBuilder {
    let mut viewport = egui::ViewportBuilder::default()
        .with_app_id("auscult")
        .with_inner_size(saved.window_size)
        .with_min_inner_size(SMALLEST_WINDOW)
        .with_maximized(saved.maximised)
        .with_drag_and_drop(true);
    if let Ok(icon) = image::load_from_memory(ICON).map(image::DynamicImage::into_rgba8) {
        viewport =
            viewport.with_icon(egui::IconData { width: icon.width(), height: icon.height(), rgba: icon.into_raw() });
    }
    viewport
}

pub fn run(paths: Vec<PathBuf>) -> Result<()> {
    let places = Places::of_user();
    crash::log_panics(places.clone());
    #[cfg(target_os = "macos")]
    super::macos::listen();
    // OpenGL fails over remote desktops, and wgpu on some older laptops.
    let renderers = match std::env::var(RENDERER_VARIABLE).as_deref() {
        Ok("wgpu") => [Renderer::Wgpu, Renderer::Glow],
        _ => [Renderer::Glow, Renderer::Wgpu],
    };
    // Made first, so that its jobs run while the graphics driver loads.
    let context = egui::Context::default();
    let app = App::new(&context, places.clone(), paths)?;
    let viewport = viewport(&app.settings);
    let mut waiting_app = Some(app);
    let mut failures = Vec::new();
    for renderer in renderers {
        let create = |creation: &eframe::CreationContext| -> Result<Box<dyn eframe::App>, _> {
            let mut app = waiting_app.take().ok_or("it failed after it had opened")?;
            app.dialogs.blank = rfd::FileDialog::new().set_parent(creation);
            Ok(Box::new(app))
        };
        let options = eframe::NativeOptions { viewport: viewport.clone(), renderer, ..Default::default() };
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            eframe::run_native_ext("Auscult", options, Some(context.clone()), Box::new(create))
        }));
        match outcome {
            Ok(Ok(())) => return Ok(()),
            Err(_) if waiting_app.is_none() => bail!(
                "Auscult failed. Your labels and takes were saved; the details are in {}",
                crash::log_file(&places).display()
            ),
            // Without a display no renderer can help, and winit allows only one try.
            Ok(Err(eframe::Error::WinitEventLoop(error))) => {
                failures.push(without_source_path(&error.to_string()).into());
                break;
            }
            Ok(Err(error)) => failures.push(format!("{renderer}: {}", without_source_path(&error.to_string()))),
            Err(_) => {
                failures.push(format!("{renderer}: failed while starting; see {}", crash::log_file(&places).display()))
            }
        }
        crash::take_flag(&places);
    }
    Err(could_not_open(&failures))
}

fn could_not_open(failures: &[String]) -> anyhow::Error {
    let message = format!(
        "The window could not be opened.\n  {}\nRun Auscult in a desktop session, and install or update the graphics driver \
         (on Debian or Ubuntu: libgl1-mesa-dri and libxkbcommon-x11-0). Without a display, use `auscult analyze` or `auscult report`.",
        failures.join("\n  ")
    );
    // Started from an icon, there is no terminal to read this in.
    if !cfg!(target_os = "linux") {
        rfd::MessageDialog::new()
            .set_level(rfd::MessageLevel::Error)
            .set_title("Auscult")
            .set_description(&message)
            .show();
    }
    anyhow!(message)
}

/// winit puts the place in its own source before the cause.
fn without_source_path(error: &str) -> &str {
    error.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(error, |(_, cause)| cause)
}
