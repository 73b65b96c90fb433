//! An exam as a model with classes of its own sees it.

use super::{Conclusion, Exam, Take, take::Gravity};
use crate::{
    heart::{Class, own_class},
    text,
};

impl Exam {
    /// Which class was given where. It never says that the heart is normal, because no finding was listened for.
    /// `None` if no take that could be judged has an own class.
    pub(super) fn result_in_own_classes(&self, overall: Class) -> Option<Conclusion> {
        let all: Vec<&Take> = self.takes.iter().collect();
        let mut classed = all.clone();
        classed.retain(|take| take.verdict().own_class().is_some() && take.gravity() != Gravity::NotJudged);
        classed.sort_by_key(|take| take.gravity());
        let gravest = classed.first()?.gravity();

        let mut sentences = Vec::new();
        for title in text::distinct(classed.iter().map(|take| take.verdict().title())) {
            let mut given = classed.clone();
            given.retain(|take| take.verdict().title() == title);
            sentences.push(format!("{title} at {}.", Self::places(&given, &all)));
        }
        let mut in_parts = all.clone();
        in_parts.retain(|take| !take.findings.analysis.stray_classes().is_empty());
        if !in_parts.is_empty() {
            let places = Self::places(&in_parts, &all);
            sentences.push(format!("A few seconds may be of another class at {places}; listen to them."));
        }
        sentences.extend(self.gaps());
        sentences.push(own_class::CAUTION.into());

        let leading = classed.iter().filter(|take| take.gravity() == gravest);
        let names = text::distinct(leading.map(|take| take.verdict().id().to_owned()));
        let title =
            if overall == Class::Artifact { "Retake needed".into() } else { own_class::title(&names.join(" / ")) };
        // The colour of normal would say more than the words do.
        let class = (overall != Class::Normal).then_some(overall);
        Some(Conclusion { title, detail: sentences.join(" "), class })
    }
}
