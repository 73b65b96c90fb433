//! One result for the recordings of one patient.

use crate::heart::Finding;

/// The gravest finding at any site. A site that could not be judged keeps the exam from being called normal.
pub fn overall(findings: impl IntoIterator<Item = Finding>) -> Option<Finding> {
    use Finding::*;
    findings.into_iter().min_by_key(|finding| {
        [Murmur, Abnormal, Extrasystole, ExtraSound, Artifact, Normal].iter().position(|other| other == finding)
    })
}

/// Of several takes at one site, the one that stands for it: any usable take beats one that needs retaking.
pub fn best_take<T>(takes: impl IntoIterator<Item = (T, Finding)>) -> Option<T> {
    let mut takes: Vec<(T, Finding)> = takes.into_iter().collect();
    let standing = overall(takes.iter().map(|(_, finding)| *finding).filter(|&finding| finding != Finding::Artifact))
        .unwrap_or(Finding::Artifact);
    let at = takes.iter().rposition(|(_, finding)| *finding == standing)?;
    Some(takes.swap_remove(at).0)
}

#[cfg(test)]
mod tests {
    use super::{Finding::*, *};

    #[test]
    fn a_murmur_anywhere_decides_and_an_unclear_site_is_not_normal() {
        assert_eq!(overall([Normal, Artifact, Murmur]), Some(Murmur));
        assert_eq!(overall([Normal, Artifact]), Some(Artifact));
        assert_eq!(best_take([(1, Artifact), (2, Normal), (3, Artifact)]), Some(2));
        assert_eq!(best_take([(1, Murmur), (2, Normal)]), Some(1));
    }
}
