//! Colours, from Okabe and Ito's set for colour-blind readers. Colour is never the only cue: see [`symbol`].

use image::{Rgba, RgbaImage};

use crate::{
    dsp::spectrogram::Grid,
    heart::{
        Class, State,
        events::Event,
        verdict::{Certainty, Heard, Verdict},
    },
    training::dataset::class_among,
};

/// Red, green, blue and opacity, not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour(pub [u8; 4]);

const fn hex(rgb: u32) -> Colour {
    Colour((rgb << 8 | 0xFF).to_be_bytes())
}

impl Colour {
    pub fn faded(self, opacity: f32) -> Self {
        let [r, g, b, a] = self.0;
        Self([r, g, b, (f32::from(a) * opacity) as u8])
    }

    /// With a `share` of `other`, from 0 to 1.
    pub fn blended(self, other: Self, share: f32) -> Self {
        Self(std::array::from_fn(|i| {
            (f32::from(self.0[i]) * (1.0 - share) + f32::from(other.0[i]) * share).round() as u8
        }))
    }
}

/// The colours of one theme, by what they mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Palette {
    pub paper: Colour,
    pub ink: Colour,
    pub faint: Colour,
    pub rule: Colour,
    pub accent: Colour,
    /// For what is set against the accent.
    pub contrast: Colour,
    pub warning: Colour,
    s1: Colour,
    s2: Colour,
    normal: Colour,
    murmur: Colour,
    extra_sound: Colour,
    rhythm: Colour,
    artifact: Colour,
}

impl Palette {
    pub const LIGHT: Self = Self {
        paper: hex(0xFFFFFF),
        ink: hex(0x1C2430),
        faint: hex(0x5A6573),
        rule: hex(0xD5DAE1),
        accent: hex(0x0066A3),
        contrast: hex(0xC0392B),
        warning: hex(0x965A00),
        s1: hex(0x0072B2),
        s2: hex(0xB87A00),
        normal: hex(0x00805E),
        murmur: hex(0xC44E00),
        extra_sound: hex(0xA84F86),
        rhythm: hex(0x5B55C4),
        artifact: hex(0x69727D),
    };
    pub const DARK: Self = Self {
        paper: hex(0x12161C),
        ink: hex(0xE2E7EE),
        faint: hex(0x98A3B1),
        rule: hex(0x323A46),
        accent: hex(0x56B4E9),
        contrast: hex(0xFF7A66),
        warning: hex(0xF0C05A),
        s1: hex(0x56B4E9),
        s2: hex(0xE6B030),
        normal: hex(0x35C49B),
        murmur: hex(0xFF8440),
        extra_sound: hex(0xE394C2),
        rhythm: hex(0xA5A0FF),
        artifact: hex(0x929CA8),
    };

    pub fn class(&self, class: Class) -> Colour {
        match class {
            Class::Normal => self.normal,
            Class::Murmur | Class::Abnormal => self.murmur,
            Class::ExtraSound => self.extra_sound,
            Class::Extrasystole => self.rhythm,
            Class::Artifact => self.artifact,
        }
    }

    /// A name that stands for a [`Class`] has its colour. The others take the palette's colours in turn, but never normal's.
    pub fn class_among(&self, classes: &[String], class: usize) -> Colour {
        if let Some(known) = class_among(&classes[class], classes) {
            return self.class(known);
        }
        let in_turn = [self.s1, self.s2, self.murmur, self.extra_sound, self.rhythm, self.faint];
        in_turn[class % in_turn.len()]
    }

    /// For a cell of a confusion matrix that holds this `share` of its true class.
    pub fn confusion_cell(&self, is_right: bool, share: f32) -> Colour {
        let colour = if is_right { self.accent } else { self.warning };
        colour.faded(0.06 + 0.55 * share)
    }

    /// Paler for a finding that is only possible.
    pub fn event(&self, event: &Event) -> Colour {
        self.class(event.finding.class()).faded(if event.certainty == Certainty::Clear { 1.0 } else { 0.7 })
    }

    /// For lines and names: each gap takes after the sound that starts it.
    pub fn state(&self, state: State) -> Colour {
        if matches!(state, State::S1 | State::Systole) { self.s1 } else { self.s2 }
    }

    /// For the band behind a signal.
    pub fn shade(&self, state: State) -> Colour {
        let opacity = match state {
            State::S1 => 0.26,
            State::Systole => 0.10,
            State::S2 => 0.28,
            State::Diastole => 0.045,
        };
        self.state(state).faded(opacity)
    }
}

pub fn symbol(class: Class) -> &'static str {
    match class {
        Class::Normal => "○",
        Class::Murmur | Class::Abnormal => "▲",
        Class::ExtraSound => "◆",
        Class::Extrasystole => "■",
        Class::Artifact => "×",
    }
}

/// Hollow for a finding that is only possible.
pub fn finding_symbol(heard: &Heard) -> &'static str {
    match (heard.certainty, heard.finding.class()) {
        (Certainty::Clear, class) | (_, class @ (Class::Normal | Class::Artifact)) => symbol(class),
        (Certainty::Possible, Class::Murmur | Class::Abnormal) => "△",
        (Certainty::Possible, Class::ExtraSound) => "◇",
        (Certainty::Possible, Class::Extrasystole) => "□",
    }
}

pub fn verdict_symbol(verdict: &Verdict) -> &'static str {
    verdict.deciding().map_or(symbol(verdict.class()), finding_symbol)
}

/// One symbol for each entry of the list, for where no word fits.
pub fn list_symbols(verdict: &Verdict) -> String {
    if verdict.has_alarm() {
        verdict.heard().iter().map(finding_symbol).collect()
    } else {
        symbol(verdict.class()).into()
    }
}

/// How strongly a band of the verdict's colour is tinted, against that of a clear finding.
pub fn tint(verdict: &Verdict) -> f32 {
    if verdict.is_doubtful() { 0.5 } else { 1.0 }
}

/// `level` runs from 0 to 1.
fn heat(level: f32) -> [u8; 3] {
    static STEPS: std::sync::LazyLock<[[u8; 3]; 256]> = std::sync::LazyLock::new(|| {
        std::array::from_fn(|step| colorous::INFERNO.eval_rational(step, 256).into_array())
    });
    STEPS[((level * 255.0) as usize).min(255)]
}

/// The colours of a heat map from bottom to top, for its colour bar.
pub fn gradient() -> RgbaImage {
    heat_map(&Grid { rows: 64, values: (0..64u8).map(f32::from).collect() }, [0.0, 63.0])
}

pub fn heat_map(grid: &Grid, [low, high]: [f32; 2]) -> RgbaImage {
    RgbaImage::from_fn(grid.columns() as u32, grid.rows as u32, |x, y| {
        // The grid's columns run from the bottom up.
        let row = grid.rows - 1 - y as usize;
        let value = grid.values[x as usize * grid.rows + row];
        let [r, g, b] = heat((value - low) / (high - low));
        Rgba([r, g, b, 255])
    })
}
