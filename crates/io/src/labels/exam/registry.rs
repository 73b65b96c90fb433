//! Works out what names and tables imply of each recording, reading each table and folder once.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use super::{ExamKey, Particulars, manifest};
use crate::{audio::find, files, labels::patients};

/// A manifest may lie in the recording's folder, or this many above it.
const MANIFEST_REACH: usize = 2;

/// What has been read so far.
#[derive(Default)]
pub struct Registry {
    circor: patients::Registry,
    /// By folder. Empty where there is no usable manifest.
    manifests: HashMap<PathBuf, HashMap<PathBuf, Particulars>>,
    /// By the folder that was searched.
    exams: HashMap<PathBuf, HashMap<ExamKey, Vec<PathBuf>>>,
}

impl Registry {
    /// All that is known of a recording without its labels.
    pub fn implied(&mut self, recording: &Path) -> Particulars {
        let recording = files::absolute(recording);
        let named = Particulars::of_path(&recording);
        // CirCor's ids are of visits. A manifest's subject is the person, who may have come twice.
        if let Some(patient) = self.circor.patient_of(&recording) {
            return Particulars { age: patient.age.to_lowercase(), sex: patient.sex.to_lowercase(), ..named };
        }
        let Some(listed) = self.in_manifest(&recording) else { return named };
        let site = listed.site.or(named.site);
        let posture = listed.posture.or(named.posture);
        if listed.patient.is_empty() {
            Particulars { site, posture, folder: named.folder, patient: named.patient, ..listed }
        } else {
            Particulars { site, posture, ..listed }
        }
    }

    fn in_manifest(&mut self, recording: &Path) -> Option<Particulars> {
        for folder in recording.ancestors().skip(1).take(1 + MANIFEST_REACH) {
            let rows =
                self.manifests.entry(folder.to_owned()).or_insert_with(|| manifest::read(folder).unwrap_or_default());
            if let Some(listed) = rows.get(recording) {
                return Some(listed.clone());
            }
        }
        None
    }

    /// The recordings that names and tables put in the same exam as `recording`, itself among them.
    pub fn exam_of(&mut self, recording: &Path) -> Vec<PathBuf> {
        let Some(key) = self.implied(recording).exam() else { return Vec::new() };
        if !self.exams.contains_key(&key.folder) {
            let mut exams: HashMap<ExamKey, Vec<PathBuf>> = HashMap::new();
            for path in self.candidates(&key.folder) {
                if let Some(key) = self.implied(&path).exam() {
                    exams.entry(key).or_default().push(path);
                }
            }
            self.exams.insert(key.folder.clone(), exams);
        }
        self.exams[&key.folder].get(&key).cloned().unwrap_or_default()
    }

    /// The recordings in `folder`, in its folders for a site or posture, and in its manifest.
    fn candidates(&self, folder: &Path) -> Vec<PathBuf> {
        let belongs = |inner: &Path| Particulars::of_path(&inner.join("any")).folder == folder;
        let walk = walkdir::WalkDir::new(folder).into_iter();
        let entries = walk.filter_entry(|entry| !entry.file_type().is_dir() || belongs(entry.path())).flatten();
        let mut paths: Vec<PathBuf> = entries.map(walkdir::DirEntry::into_path).collect();
        paths.extend(self.manifests.get(folder).into_iter().flat_map(HashMap::keys).cloned());
        // A hidden `._apex.wav` is macOS's note on a file, not a recording.
        paths
            .retain(|path| find::is_recording(path) && !crate::files::name_of(path).starts_with('.') && path.is_file());
        paths.sort();
        paths.dedup();
        paths
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_manifest_groups_across_folders_and_only_with_a_site() {
        let home = tempfile::tempdir().unwrap();
        let names = [
            "a/1.wav",
            "b/2.wav",
            "b/3.wav",
            "Lee/apex.wav",
            "Lee/supine/RUSB.wav",
            "Lee/old/apex.wav",
            "b/4.wav",
            "b/5.wav",
        ];
        let paths = names.map(|name| home.path().join(name));
        for path in &paths {
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "").unwrap();
        }
        let table = "File;Patient;Site;Posture;Age\n./a/1.wav;x;Mitral area;Lying;54\nb\\2.wav;x;RUSB;;\nb/3.wav;y;;;\nb/4.wav;x;neck;;NaN\nb/5.wav;x;;;\n";
        std::fs::write(home.path().join("manifest.csv"), table).unwrap();
        let mut registry = Registry::default();
        let first = registry.implied(&paths[0]);
        assert_eq!([first.position(), first.demographics()], ["Mitral, supine", "54 years"]);
        assert_eq!(registry.exam_of(&paths[1]), [&paths[..2], &paths[6..]].concat());
        let unknown = registry.implied(&paths[6]);
        assert_eq!([unknown.position(), unknown.demographics()], ["Other site", ""]);
        assert!(registry.exam_of(&paths[2]).is_empty());
        assert_eq!(registry.exam_of(&paths[3]), paths[3..5]);
    }
}
