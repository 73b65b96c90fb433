//! The codes that stand for recordings where blind mode hides their names.

use std::{
    collections::HashMap,
    ffi::OsStr,
    fmt,
    path::{Path, PathBuf},
};

/// A code is made from a recording's name and its folder's, unless that leaves it alike with another's.
pub const USUAL_PARTS: usize = 2;

/// It has 40 bits, so two of 10,000 recordings share one in about one project of 20,000.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code {
    /// All that an older Auscult showed, so a code that someone noted down can still be found.
    pub start: u32,
    end: u16,
}

impl Code {
    pub(super) fn of(path: &str) -> Self {
        let drawn_from = |bytes: &[u8]| fastrand::Rng::with_seed(crc32fast::hash(bytes).into());
        let backwards: Vec<u8> = path.bytes().rev().collect();
        Self { start: drawn_from(path.as_bytes()).u32(..0x100_0000), end: drawn_from(&backwards).u16(..) }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:06X}-{:04X}", self.start, self.end)
    }
}

/// For each of `recordings` whose path ends like another's, how many of its last parts tell it from the rest.
pub fn telling_parts<'a>(recordings: impl IntoIterator<Item = &'a Path>) -> HashMap<PathBuf, usize> {
    let mut endings: Vec<(Vec<&OsStr>, &Path)> =
        recordings.into_iter().map(|path| (path.iter().rev().collect(), path)).collect();
    endings.sort();
    let mut parts = HashMap::new();
    for pair in endings.windows(2) {
        let alike = pair[0].0.iter().zip(&pair[1].0).take_while(|(one, other)| one == other).count();
        for (_, path) in pair.iter().filter(|_| alike >= USUAL_PARTS) {
            let needed = parts.entry(path.to_path_buf()).or_default();
            *needed = (alike + 1).max(*needed);
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::labels::project::Project;

    #[test]
    fn twenty_thousand_recordings_get_as_many_codes_wherever_they_lie() {
        let codes_in = |root: &str| -> Vec<Code> {
            let path = |number: usize| format!("{root}/ward {}/visit/{}/AV.wav", number % 2, number / 2).into();
            let paths: Vec<PathBuf> = (0..20_000).map(path).collect();
            let parts = telling_parts(paths.iter().map(PathBuf::as_path));
            let project = Project::default();
            paths.iter().map(|path| project.code_of(path, parts[path])).collect()
        };
        let codes = codes_in("/mnt/share");
        assert_eq!(codes.iter().collect::<HashSet<_>>().len(), codes.len());
        assert_eq!(codes, codes_in("/Volumes/lab/share"));
    }
}
