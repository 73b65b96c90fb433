//! The groups of options that both a menu and a button open: channels, listening filters and the spectrogram.

use eframe::egui::{Slider, Ui};

use super::widgets::{self, with_settings};
use crate::{
    app::{
        App,
        action::{Action, Actions, ReviewAction},
        settings::{RANGE_DB, TOP_HZ, WINDOW_MS},
        state::second_channel::SecondChoice,
    },
    audio::Info,
    heart::review::listening::{Filter, SMALL_SPEAKER_SHIFT_HZ},
    labels::{details::Detail, document::Document},
};

pub fn channels(app: &App, ui: &mut Ui, out: &mut Actions) {
    let chosen = app.document().and_then(Document::channel_index);
    let info = app.recording().map(|recording| &recording.source().recording.info);
    for channel in widgets::or_none(0..info.map_or(0, Info::channels)) {
        let name = match info.zip(channel) {
            Some((info, index)) => info.channel_title(index),
            None => "The clearest heartbeat".into(),
        };
        if ui.radio(chosen == channel, name).clicked() {
            widgets::set_detail(out, Detail::Channel(channel));
        }
    }
}

/// Which other channel of the live input, or else of the open recording, is drawn under the waveform.
pub fn second_channels(app: &App, ui: &mut Ui, out: &mut Actions) {
    let frame = app.recorder.frame();
    let others = match (&frame, app.recording()) {
        (Some(frame), _) => &frame.others[..],
        (None, Some(recording)) => &recording.source().others,
        (None, None) => &[],
    };
    let mut choices = vec![(SecondChoice::Automatic, "An ECG, or else the first".to_owned())];
    choices.extend(others.iter().map(|other| (SecondChoice::Channel(other.channel.index), other.channel.title())));
    choices.push((SecondChoice::Hidden, "Hidden".into()));
    for (choice, name) in choices {
        if ui.radio(app.reviewing.second_channel == choice, name).clicked() {
            out.push(Action::Review(ReviewAction::ShowSecondChannel(choice)));
        }
    }
    if others.is_empty() {
        ui.weak("There is no other signal to show.");
    }
}

pub fn filters(app: &App, ui: &mut Ui, out: &mut Actions) {
    with_settings(app, out, |settings| {
        for filter in Filter::ALL {
            ui.radio_value(&mut settings.listening.filter, filter, filter.title());
        }
        ui.checkbox(&mut settings.listening.mains_notch, "Mains notch, 50 or 60 Hz");
        let tip = format!(
            "Raises every frequency by {SMALL_SPEAKER_SHIFT_HZ} Hz, to where a laptop's speakers work. \
             The timing stays true; the pitch does not."
        );
        ui.checkbox(&mut settings.listening.small_speakers, "For laptop speakers").on_hover_text(tip);
    });
}

pub fn spectrogram_controls(app: &App, ui: &mut Ui, out: &mut Actions) {
    with_settings(app, out, |settings| {
        let spectrogram = &mut settings.spectrogram;
        ui.horizontal(|ui| {
            ui.radio_value(&mut spectrogram.mel, false, "Linear");
            ui.radio_value(&mut spectrogram.mel, true, "Mel");
        });
        let window = Slider::new(&mut spectrogram.window_ms, WINDOW_MS).logarithmic(true);
        ui.add(window.integer().suffix(" ms").text("Window"));
        ui.add(Slider::new(&mut spectrogram.range_db, RANGE_DB).integer().suffix(" dB").text("Range"));
        ui.add(Slider::new(&mut spectrogram.top_hz, TOP_HZ).step_by(50.0).fixed_decimals(0).suffix(" Hz").text("Top"));
    });
}

pub fn spectrogram_menu(app: &App, ui: &mut Ui, out: &mut Actions) {
    widgets::lasting_menu(ui, "Spectrogram ▾", |ui| spectrogram_controls(app, ui, out));
}
