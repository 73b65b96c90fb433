//! A feature's value beside its normal range, and how to say that.

use crate::{
    heart::{State, analysis::Analysis, features::Feature, model::Stage, phase_band::PhaseBand, question::Question},
    text::{self, figure, quantity},
};

/// Whose range a measurement is set beside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Peers {
    Healthy,
    /// The own class that is explained. Such a model may never have heard a healthy heart.
    OwnClass,
}

/// What one feature measured.
#[derive(Clone, Copy, Debug)]
pub struct Measurement {
    pub feature: &'static Feature,
    pub value: f32,
    /// The range of nine in ten training recordings of its `peers`.
    pub normal: [f32; 2],
    pub peers: Peers,
}

impl Measurement {
    /// The weighted mean over the `counted` segments of one feature of a stage, which comes with its index.
    pub(super) fn pooled(
        analysis: &Analysis,
        counted: &[(usize, f32)],
        (index, stage): (usize, &Stage),
        feature: usize,
    ) -> Self {
        let weighted = |&(segment, weight): &(usize, f32)| weight * analysis.segments[segment].values[index][feature];
        Self {
            feature: stage.features[feature],
            value: counted.iter().map(weighted).sum(),
            normal: stage.normal_ranges[feature],
            peers: if stage.question == Question::OwnClass { Peers::OwnClass } else { Peers::Healthy },
        }
    }

    pub fn value_text(&self) -> String {
        quantity(self.value, self.feature.unit)
    }

    pub fn normal_text(&self) -> String {
        format!("{} to {}", figure(self.normal[0], self.feature.unit), quantity(self.normal[1], self.feature.unit))
    }

    /// Outside the normal range, as the numbers are printed.
    pub fn is_unusual(&self) -> bool {
        let prints_as = |limit: f32| figure(self.value, self.feature.unit) == figure(limit, self.feature.unit);
        let [low, high] = self.normal;
        (self.value < low && !prints_as(low)) || (self.value > high && !prints_as(high))
    }

    /// Whether it is what a yes would lead one to expect: unlike a healthy heart, or like the class.
    pub(super) fn suggests_yes(&self) -> bool {
        match self.peers {
            Peers::Healthy => self.is_unusual(),
            Peers::OwnClass => !self.is_unusual(),
        }
    }

    pub(super) fn is_high(&self) -> bool {
        self.is_unusual() && self.value > self.normal[1]
    }

    /// Whether a reader can make anything of it: it has a unit, and a range of some width.
    pub(super) fn is_legible(&self) -> bool {
        let [low, high] = self.normal.map(|limit| figure(limit, self.feature.unit));
        !self.feature.unit.is_empty() && low != high
    }

    /// Whether it compares all of `phase` with something.
    pub(super) fn is_of_whole(&self, phase: State) -> bool {
        self.feature.compares.as_ref().is_some_and(|[subject, _]| subject == phase.name())
    }

    /// Such as "systole is 14 dB louder than diastole at 80-250 Hz (normal: -1 to 4 dB)".
    pub fn clause(&self) -> String {
        self.worded(None)
    }

    /// Starts with a capital, and leaves out what `heading` has said.
    pub(super) fn statement(&self, heading: Option<PhaseBand>) -> String {
        text::capitalised(&self.worded(heading))
    }

    fn worded(&self, heading: Option<PhaseBand>) -> String {
        let at_band = match self.feature.band_hz {
            Some(band_hz) if heading.is_some_and(|heading| heading.band_hz == band_hz) => String::new(),
            Some([low, high]) => format!(" at {low}-{high} Hz"),
            None => String::new(),
        };
        let normal = match (self.peers, self.is_unusual()) {
            (Peers::Healthy, true) => "normal",
            (Peers::Healthy, false) => "within normal",
            (Peers::OwnClass, true) => "unlike the class",
            (Peers::OwnClass, false) => "like the class",
        };
        let Some([subject, other]) = &self.feature.compares else {
            let subject = self.subject();
            let value = self.value_text();
            let range = self.normal_text();
            return match subject.split_once(" against ") {
                Some((part, whole)) if self.feature.unit == "%" => {
                    format!("{part} is {value} of {whole} ({normal}: {range})")
                }
                _ => format!("{subject}{at_band} is {value} ({normal}: {range})"),
            };
        };
        let is_named = heading.is_some_and(|heading| self.is_of_whole(heading.phase));
        let subject = if is_named { String::new() } else { format!("{subject} is ") };
        let direction = if self.value < 0.0 { "quieter" } else { "louder" };
        let size = quantity(self.value.abs(), "dB");
        let only = if self.value < 0.0 && self.is_high() { "only " } else { "" };
        format!("{subject}{only}{size} {direction} than {other}{at_band} ({normal}: {})", self.normal_difference())
    }

    /// The feature's name within a sentence, without its band.
    fn subject(&self) -> String {
        let name = self.feature.short_name();
        let name =
            if self.feature.band_hz.is_some() { name.rsplit_once(", ").map_or(name, |(name, _)| name) } else { name };
        let within_sentence = text::uncapitalised(name);
        if within_sentence == name { within_sentence } else { format!("the {within_sentence}") }
    }

    /// The normal range in the terms of the difference beside it: "3 dB quieter" would read as inside "1 to 5 dB".
    fn normal_difference(&self) -> String {
        let [low, high] = self.normal;
        if high < 0.0 {
            format!("{} to {} quieter", figure(-high, "dB"), quantity(-low, "dB"))
        } else if self.value >= 0.0 {
            self.normal_text()
        } else if low < 0.0 {
            format!("{} quieter to {} louder", quantity(-low, "dB"), quantity(high, "dB"))
        } else {
            format!("{} louder", self.normal_text())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heart::features;

    #[test]
    fn a_difference_and_its_range_are_worded_alike() {
        let feature = features::by_id("systole_vs_diastole_80_250_nearby").unwrap();
        let heading = "systole:80-250".parse().ok();
        let peers = Peers::Healthy;
        for (value, normal, statement) in [
            (14.0, [-1.0, 4.0], "14 dB louder than diastole (normal: -1.0 to 4.0 dB)"),
            (-3.0, [1.0, 5.0], "3.0 dB quieter than diastole (normal: 1.0 to 5.0 dB louder)"),
            (-3.0, [-30.0, -12.0], "Only 3.0 dB quieter than diastole (normal: 12 to 30 dB quieter)"),
            (-0.5, [-1.0, 4.0], "0.5 dB quieter than diastole (within normal: 1.0 dB quieter to 4.0 dB louder)"),
        ] {
            assert_eq!(Measurement { feature, value, normal, peers }.statement(heading), statement);
        }
        assert!(!Measurement { feature, value: 4.04, normal: [-1.0, 4.0], peers }.is_unusual());
    }
}
