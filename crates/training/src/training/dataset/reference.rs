//! What a data set says of a recording beyond its class, in terms that training can use. Each reader supplies it.

use crate::{
    heart::{Finding, State},
    labels::{
        document::{Document, Site},
        patients::Patient,
    },
};

/// Which findings a recording holds. A finding that is in none of the lists is not spoken of.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reference {
    /// Heard in this recording.
    pub present: Vec<Finding>,
    pub absent: Vec<Finding>,
    /// The patient has a disease that makes this finding, which need not be audible in this recording.
    pub at_some_site: Vec<Finding>,
    /// The same, where this is not the site at which it is heard best.
    pub seldom_here: Vec<Finding>,
    pub is_poor_quality: bool,
}

const MURMURS: [Finding; 2] = [Finding::SystolicMurmur, Finding::DiastolicMurmur];

impl Reference {
    /// From a list of all that the sound holds.
    pub fn exactly(findings: Vec<Finding>) -> Self {
        let absent = Finding::ALL.iter().copied().filter(|finding| !findings.contains(finding)).collect();
        Self { present: findings, absent, ..Self::default() }
    }

    /// Where any murmur is described, one that is not described is absent.
    fn of_murmurs(is_described: impl Fn(State) -> bool) -> Self {
        let (present, absent): (Vec<Finding>, Vec<Finding>) =
            MURMURS.into_iter().partition(|finding| finding.murmur_phase().is_some_and(&is_described));
        if present.is_empty() { Self::default() } else { Self { present, absent, ..Self::default() } }
    }

    pub fn of_document(document: &Document) -> Self {
        Self::of_murmurs(|phase| {
            let murmur = if phase == State::Systole { &document.systolic_murmur } else { &document.diastolic_murmur };
            !murmur.is_empty()
        })
    }

    /// For a site at which CirCor's annotator heard the murmur. The table does not say which phase was heard
    /// where, so the diastolic murmur of a patient who has both is at some site.
    pub fn of_patient(patient: &Patient) -> Self {
        let mut reference = Self::of_murmurs(|phase| patient.has_murmur_in(phase));
        if reference.present == MURMURS {
            reference.at_some_site.extend(reference.present.pop());
        }
        reference
    }

    /// A manifest's note is free text and means nothing, unless all of a part between semicolons is a code.
    pub fn of_codes(note: &str, site: Option<Site>) -> Self {
        let mut reference = Self::default();
        let mut is_poor_quality = false;
        for part in note.split(';').map(str::trim) {
            match part {
                "poor quality" => is_poor_quality = true,
                // An exported data set may name the phase only here, with no column for findings.
                "systolic" => reference = Self::of_murmurs(|phase| phase == State::Systole),
                "diastolic" => reference = Self::of_murmurs(|phase| phase == State::Diastole),
                "systolic and diastolic" => reference = Self::of_murmurs(|_| true),
                _ => reference = Self::of_valve_diseases(part, site).unwrap_or(reference),
            }
        }
        Self { is_poor_quality, ..reference }
    }

    /// From diagnoses by echo, as BMD-HS and PhysioNet 2016 abbreviate them.
    fn of_valve_diseases(codes: &str, site: Option<Site>) -> Option<Self> {
        let codes: Vec<&str> = codes.split_whitespace().collect();
        if codes.is_empty() || !codes.iter().all(|code| ["AS", "AD", "AR", "MR", "MS"].contains(code)) {
            return None;
        }
        let has = |code: &str| codes.contains(&code);
        let mut reference = Self::default();
        if has("AS") || has("AD") || has("MR") {
            reference.at_some_site.push(Finding::SystolicMurmur);
        }
        // The rumble of mitral stenosis stays at the apex, and most aortic leaks that an echo finds are silent.
        if (has("MS") && site.is_none_or(|site| site == Site::Mitral)) || (has("AR") && site.is_none()) {
            reference.at_some_site.push(Finding::DiastolicMurmur);
        } else if has("MS") || has("AR") {
            reference.seldom_here.push(Finding::DiastolicMurmur);
        } else if !has("AD") {
            // "Aortic disease" does not say whether the valve leaks. A systolic flow murmur is never ruled out.
            reference.absent.push(Finding::DiastolicMurmur);
        }
        Some(reference)
    }

    pub fn is_by_diagnosis(&self) -> bool {
        !self.at_some_site.is_empty() || !self.seldom_here.is_empty()
    }

    /// Whether it speaks of every finding.
    pub fn is_complete(&self) -> bool {
        Finding::ALL.iter().all(|finding| self.present.contains(finding) || self.absent.contains(finding))
    }

    pub fn names_a_murmur(&self) -> bool {
        self.is_by_diagnosis() || MURMURS.iter().any(|murmur| self.present.contains(murmur))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_in_a_note_are_not_labels() {
        for note in ["no diastolic component", "as loud as before", "MS ruled out", "not of poor quality", ""] {
            assert_eq!(Reference::of_codes(note, None), Reference::default(), "{note}");
        }
    }

    #[test]
    fn codes_are_read_when_they_stand_alone() {
        assert_eq!(Reference::of_codes("AR MR MS", Some(Site::Mitral)).at_some_site, MURMURS);
        assert_eq!(Reference::of_codes("MS", Some(Site::Aortic)).seldom_here, [MURMURS[1]]);
        let stenosis = Reference::of_codes("AS; poor quality", None);
        assert_eq!((stenosis.at_some_site, stenosis.absent), (vec![MURMURS[0]], vec![MURMURS[1]]));
        assert!(stenosis.is_poor_quality);
        let exported = Reference::of_codes("diastolic", None);
        assert_eq!((exported.present, exported.absent), (vec![MURMURS[1]], vec![MURMURS[0]]));
    }
}
