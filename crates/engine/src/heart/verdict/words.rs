//! A verdict in words, at each length that the window and the report have room for.

use super::{Heard, Verdict};
use crate::{
    heart::{Class, Finding, own_class},
    text,
};

/// What the class normal covers, as two sentences. A normal heart may still have a finding that is no alarm.
pub fn listened_for(findings: &[Finding], heard: &[Heard]) -> String {
    let unheard = findings.iter().filter(|&&finding| heard.iter().all(|heard| heard.finding != finding));
    let names: Vec<&str> = unheard.map(|finding| finding.name()).collect();
    let nothing = if heard.is_empty() { "Nothing unusual" } else { "Nothing else" };
    format!("{nothing} was heard. Listened for: {}.", names.join(", "))
}

impl Heard {
    /// As it stands within a sentence, such as "possible split S2 (45 ms)".
    pub fn name(&self) -> String {
        format!("{}{}", self.certainty.prefix(), self.plain_name())
    }

    pub fn name_without_gap(&self) -> String {
        format!("{}{}", self.certainty.prefix(), self.finding.name())
    }

    /// Such as "possible split S2 (45 ms, 41 %)".
    fn name_with_percent(&self) -> String {
        let gap = self.gap_ms.map(|gap_ms| format!("{gap_ms:.0} ms, ")).unwrap_or_default();
        format!("{} ({gap}{})", self.name_without_gap(), text::percent(self.probability))
    }

    /// Without its certainty.
    pub fn plain_name(&self) -> String {
        let gap = self.gap_ms.map(|gap_ms| format!(" ({gap_ms:.0} ms)")).unwrap_or_default();
        format!("{}{gap}", self.finding.name())
    }

    /// For where there is little room.
    pub fn short_name(&self) -> String {
        format!("{}{}", self.finding.short_name(), self.certainty.mark())
    }
}

impl Verdict {
    /// The class, for a verdict whose list has no alarm in it.
    pub fn plain_title(&self) -> String {
        match self.own_class() {
            Some(own_class) => own_class::title(&own_class.name),
            None if self.is_withheld() => "Not judged".into(),
            None => self.class().title().into(),
        }
    }

    /// Whether [`Self::plain_title`] is given with a probability. An artifact's would differ from that on its gauge.
    pub fn has_percent(&self) -> bool {
        self.own_class().is_some() || self.refusal().is_none()
    }

    /// The own classes after the first, such as "Less likely: MR 12 %, N 3 %."
    pub fn runners_up(&self) -> Option<String> {
        let others = self.likely_classes().into_iter().skip(1);
        let named = text::joined(others.map(|vote| format!("{} {}", vote.name, text::percent(vote.probability))), ", ");
        (!named.is_empty()).then(|| format!("Less likely: {named}."))
    }

    /// All that was heard, such as "Systolic murmur, possible S4" or "Normal, split S2 (45 ms)".
    pub fn title(&self) -> String {
        self.listed(self.plain_title(), Heard::name)
    }

    /// Such as "Systolic murmur (97 %), possible split S2 (45 ms, 41 %)".
    pub fn title_with_percents(&self) -> String {
        let plain = if self.has_percent() {
            format!("{} ({})", self.plain_title(), self.percent())
        } else {
            self.plain_title()
        };
        self.listed(plain, Heard::name_with_percent)
    }

    pub fn short_title(&self) -> String {
        match self.own_class() {
            Some(own_class) => own_class.name.clone(),
            None => self.listed(self.plain_title(), Heard::short_name),
        }
    }

    fn listed(&self, plain: String, name: fn(&Heard) -> String) -> String {
        let mut names: Vec<String> = self.heard().iter().map(name).collect();
        if !self.has_alarm() {
            names.insert(0, plain);
        }
        text::capitalised(&names.join(", "))
    }

    /// The first entry of the list alone, with dots if more follow. A count would read as a murmur's grade.
    pub fn brief_title(&self, name: fn(&Heard) -> String) -> String {
        self.brief_title_among(name, false)
    }

    /// As [`Self::brief_title`], with dots too if more was heard in recordings that this one stands for.
    pub fn brief_title_among(&self, name: fn(&Heard) -> String, is_more_elsewhere: bool) -> String {
        let Some(first) = self.heard().first().filter(|first| first.finding.is_alarm()) else {
            return self.own_class().map_or_else(|| self.plain_title(), |own_class| own_class::brief(&own_class.name));
        };
        text::capitalised(&name(first)) + if self.heard().len() > 1 || is_more_elsewhere { ", …" } else { "" }
    }

    /// A reviewer's `decision` in words. The class alone would lose the finding, and any doubt about it.
    pub fn name_of_decision(&self, decision: Class) -> &'static str {
        if decision == self.class() && (self.has_alarm() || self.is_withheld() || self.alarming_class().is_some()) {
            "Agrees"
        } else {
            decision.decision_title()
        }
    }

    /// The probability of the class itself.
    pub fn percent(&self) -> String {
        text::percent(self.confidence())
    }

    /// Whether the two have one title.
    pub fn says_the_same_as(&self, other: &Self) -> bool {
        let entry = |heard: &Heard| (heard.finding, heard.certainty);
        let kind = |verdict: &Self| (verdict.class(), verdict.is_withheld(), verdict.winner());
        kind(self) == kind(other) && self.heard().iter().map(entry).eq(other.heard().iter().map(entry))
    }
}
