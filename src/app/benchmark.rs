//! Times the window's frames without a display: layout, drawing and tessellation on the UI thread.

use std::time::{Duration, Instant};

use anyhow::Result;
use eframe::egui;

use super::{
    App,
    action::Action,
    command::{Command, Tab},
    state::viewport::ViewAction,
};
use crate::{
    dsp::stats::quantile,
    heart::simulate::{FILE_RATE, Preset, Recipe},
    places::Places,
    saving::save_simulated,
};

const TIMED_FRAMES: usize = 300;
/// Between frames, as at 60 a second.
const PAUSE: Duration = Duration::from_millis(16);
const LISTED_RECORDINGS: usize = 5000;

/// The clock also counts the time in which a worker has this thread's core. NaN except on Linux.
/// The count is exact only after a sleep, with which every frame ends.
fn thread_cpu_ms() -> f64 {
    let counts = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    counts.split(' ').next().and_then(|nanoseconds| nanoseconds.parse().ok()).unwrap_or(f64::NAN) / 1e6
}

/// The window, with no display.
struct Screen {
    context: egui::Context,
    app: App,
}

impl Screen {
    fn frame(&mut self) -> Duration {
        let started = Instant::now();
        let input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1920.0, 1080.0))),
            ..Default::default()
        };
        let mut output = self.context.run_ui(input, |ui| {
            self.app.take_in(ui.ctx());
            self.app.draw(ui);
        });
        output.textures_delta.clear();
        std::hint::black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        let took = started.elapsed();
        std::thread::sleep(PAUSE);
        took
    }

    fn until(&mut self, is_done: impl Fn(&App) -> bool) {
        while !is_done(&self.app) {
            self.frame();
        }
    }

    fn report(&mut self, name: &str, act: impl Fn(&mut App, usize)) {
        let mut cpu_ms = Vec::new();
        let mut clock_ms = Vec::new();
        for index in 0..TIMED_FRAMES {
            let before_ms = thread_cpu_ms();
            act(&mut self.app, index);
            clock_ms.push(1000.0 * self.frame().as_secs_f32());
            cpu_ms.push((thread_cpu_ms() - before_ms) as f32);
        }
        let cpu = [quantile(&mut cpu_ms, 0.5), quantile(&mut cpu_ms, 0.95)];
        let clock = [quantile(&mut clock_ms, 0.5), quantile(&mut clock_ms, 0.95)];
        println!("{name}, median and 95th percentile: {cpu:.2?} ms of CPU, {clock:.2?} ms by the clock");
    }
}

/// Live frames are timed if there is a sound input.
pub fn frames() -> Result<()> {
    let home = tempfile::tempdir()?;
    let hour = home.path().join("hour.wav");
    save_simulated(
        &hour,
        &Recipe { seconds: 3600.0, ..Preset::SystolicMurmur.recipe() }.render(FILE_RATE).samples,
        FILE_RATE,
    )?;
    let context = egui::Context::default();
    let app = App::new(&context, Places::within(home.path()), vec![hour])?;
    let mut screen = Screen { context, app };
    screen.until(|app| app.recording().is_some() && app.jobs.are_idle());
    let zoom = |app: &mut App, index: usize| {
        app.apply(Action::View(ViewAction::Zoom {
            factor: if index % 150 < 75 { 1.15 } else { 1.0 / 1.15 },
            around_s: Some(1800.0),
        }))
    };
    screen.report("zooming an hour, Review", zoom);
    screen.app.tab = Tab::Annotate;
    screen.report("zooming an hour, Annotate", zoom);

    if screen.app.recorder.inputs.as_ref().is_some_and(|inputs| !inputs.is_empty()) {
        screen.app.apply(Action::Command(Command::Record));
        screen.until(|app| !app.recorder.is_live() || app.recorder.frame().is_some_and(|frame| frame.length_s() > 6.0));
        screen.report("recording live", |_, _| {});
        screen.app.recorder.stop();
    }

    let folder = home.path().join("many");
    std::fs::create_dir(&folder)?;
    save_simulated(&folder.join("0.wav"), &Preset::Normal.recipe().render(FILE_RATE).samples, FILE_RATE)?;
    for number in 1..LISTED_RECORDINGS {
        std::fs::hard_link(folder.join("0.wav"), folder.join(format!("{number}.wav")))?;
    }
    let started = Instant::now();
    screen.app.apply(Action::Open(vec![folder]));
    screen.until(|app| app.library.entries.len() > LISTED_RECORDINGS);
    println!("{LISTED_RECORDINGS} recordings listed in {} ms", started.elapsed().as_millis());
    screen.report("while their results fill in", |_, _| {});
    Ok(())
}
