//! Times the window's frames without a display: layout, drawing and tessellation on the UI thread.

use std::time::{Duration, Instant};

use anyhow::Result;
use eframe::egui;

use super::{App, Tab, action::Action, command::Command, state::desk::Look};
use crate::{
    audio::write::save_simulated,
    heart::simulate::{FILE_RATE, Preset, Recipe},
    places::Places,
};

struct Screen(egui::Context, App);

impl Screen {
    fn frame(&mut self) -> Duration {
        let started = Instant::now();
        let input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1920.0, 1080.0))),
            ..Default::default()
        };
        let mut output = self.0.run_ui(input, |ui| {
            self.1.take_in(ui.ctx());
            self.1.draw(ui);
        });
        output.textures_delta.clear();
        std::hint::black_box(self.0.tessellate(output.shapes, output.pixels_per_point));
        let took = started.elapsed();
        std::thread::sleep(Duration::from_millis(16));
        took
    }

    fn until(&mut self, is_done: impl Fn(&App) -> bool) {
        while !is_done(&self.1) {
            self.frame();
        }
    }

    fn report(&mut self, name: &str, act: impl Fn(&mut App, usize)) {
        let frame = |index: usize| {
            act(&mut self.1, index);
            1000.0 * self.frame().as_secs_f32()
        };
        let mut times: Vec<f32> = (0..300).map(frame).collect();
        let [median, slow] = [0.5, 0.95].map(|q| crate::dsp::stats::quantile(&mut times, q));
        println!("{name}: median {median:.2} ms, 95th percentile {slow:.2} ms");
    }
}

/// Live frames are timed if there is a sound input.
pub fn frames() -> Result<()> {
    let home = tempfile::tempdir()?;
    let (hour, folder) = (home.path().join("hour.wav"), home.path().join("many"));
    save_simulated(
        &hour,
        &Recipe { seconds: 3600.0, ..Preset::SystolicMurmur.recipe() }.render(FILE_RATE).samples,
        FILE_RATE,
    )?;
    let context = egui::Context::default();
    let mut screen = Screen(context.clone(), App::new(&context, Places::within(home.path()), vec![hour])?);
    screen.until(|app| app.desk().is_some() && app.jobs.are_idle());
    let zoom = |app: &mut App, index: usize| {
        app.apply(Action::Look(Look::Zoom(if index % 150 < 75 { 1.15 } else { 1.0 / 1.15 }, Some(1800.0))))
    };
    screen.report("zooming an hour, Review", zoom);
    screen.1.tab = Tab::Annotate;
    screen.report("zooming an hour, Annotate", zoom);

    if screen.1.recorder.inputs.as_ref().is_some_and(|inputs| !inputs.is_empty()) {
        screen.1.apply(Action::Command(Command::Record));
        screen.until(|app| !app.recorder.is_live() || app.recorder.frame().is_some_and(|frame| frame.length_s() > 6.0));
        screen.report("recording live", |_, _| {});
        screen.1.recorder.stop();
    }

    std::fs::create_dir(&folder)?;
    save_simulated(&folder.join("0.wav"), &Preset::Normal.recipe().render(FILE_RATE).samples, FILE_RATE)?;
    (1..5000).try_for_each(|number| std::fs::hard_link(folder.join("0.wav"), folder.join(format!("{number}.wav"))))?;
    let started = Instant::now();
    screen.1.open(vec![folder]);
    screen.until(|app| app.library.entries.len() > 5000);
    println!("5,000 recordings listed in {} ms", started.elapsed().as_millis());
    screen.report("while their results fill in", |_, _| {});
    Ok(())
}
