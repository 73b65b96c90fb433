//! Looking at the sound on the Lab's bench, and playing it.

use crate::{
    app::{
        App,
        command::Tab,
        state::{
            lab_bench::BenchSound,
            lab_choices::Page,
            player::{self, Track},
            viewport::{ViewAction, Viewport},
        },
    },
    lab::bench::Bench,
};

impl App {
    /// Whether the time panels on screen are the bench's.
    pub(super) fn shows_bench(&self) -> bool {
        self.tab == Tab::Lab && self.lab.choices.page == Page::Signal
    }

    pub(in crate::app) fn viewport_of(&self, bench: &Bench) -> Viewport {
        self.lab.viewport.fitted_to(bench.time().end_s)
    }

    pub(super) fn change_bench_view(&mut self, action: ViewAction) {
        let Some(bench) = self.bench() else { return };
        self.lab.viewport = self.viewport_of(&bench);
        self.lab.viewport.apply(action, bench.time().end_s);
        if action.moves_playback() && self.player.track() == Some(Track::Lab) {
            self.play_bench(self.lab.heard);
        }
    }

    /// The selection or else all of it, from the cursor.
    pub(super) fn play_bench(&mut self, sound: BenchSound) {
        let Some(bench) = self.bench() else { return };
        let viewport = self.viewport_of(&bench);
        self.lab.heard = sound;
        self.player.play(sound.of(&bench, viewport.selection), viewport.cursor_s);
    }

    pub(super) fn loop_beat_of_bench(&mut self) {
        let Some(bench) = self.bench() else { return };
        let Some(time) = player::beat_to_loop(&self.viewport_of(&bench), &bench.analysis.beats) else { return };
        self.change_bench_view(ViewAction::Select(Some(time), None));
        self.player.is_looping = true;
        self.play_bench(self.lab.heard);
    }
}
