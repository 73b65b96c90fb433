//! Lets everyone who may write in a folder use what Auscult makes there, whatever the umask and group of its maker.
//!
//! On Windows, new files inherit their folder's rights, so there is nothing to do.

use std::path::Path;

const READ: u32 = 0o444;
const WRITE: u32 = 0o222;
const ENTER: u32 = 0o111;

/// Who shares a folder with its owner. The default is nobody.
#[derive(Clone, Copy, Default)]
#[cfg_attr(not(unix), allow(dead_code))]
pub struct Sharing {
    /// All the permission bits of the group, of everyone else, or of both.
    people: u32,
    group: u32,
    /// The bits that hand the group down, and that keep people from removing each other's files.
    folder_rules: u32,
}

impl Sharing {
    pub fn let_read(self, file: &Path) {
        self.grant(file, self.people & READ);
    }

    pub fn let_write(self, file: &Path) {
        self.grant(file, self.people & (READ | WRITE));
    }

    pub fn let_in(self, folder: &Path) {
        self.grant(folder, self.people & (READ | WRITE | ENTER) | self.folder_rules);
    }
}

#[cfg(unix)]
mod unix {
    use std::{
        fs,
        os::unix::fs::{MetadataExt, PermissionsExt, lchown},
    };

    use super::{Path, READ, Sharing, WRITE};
    use crate::files::writing::or_here;

    const GROUP: u32 = 0o070;
    const OTHERS: u32 = 0o007;
    const FOLDER_RULES: u32 = 0o3000;

    /// Those of the group and the others who have `right` in `mode`.
    fn people_with(right: u32, mode: u32) -> u32 {
        [GROUP, OTHERS].into_iter().filter(|people| mode & people & right != 0).sum()
    }

    impl Sharing {
        pub fn of(folder: &Path) -> Self {
            let Ok(folder) = or_here(folder).metadata() else { return Self::default() };
            let people = people_with(WRITE, folder.mode());
            Self { people, group: folder.gid(), folder_rules: folder.mode() & FOLDER_RULES }
        }

        /// Labels are no more public than their recording, even in a folder that is open to all.
        pub fn among_readers_of(self, file: &Path) -> Self {
            Self { people: self.people & file.metadata().map_or(0, |file| people_with(READ, file.mode())), ..self }
        }

        /// Only the owner can, and some file systems have no rights to set, so a failure is no error.
        pub(super) fn grant(self, path: &Path, mut bits: u32) {
            let Some(old) = path.symlink_metadata().ok().filter(|old| self.people != 0 && !old.is_symlink()) else {
                return;
            };
            let is_in_group = old.gid() == self.group || lchown(path, None, Some(self.group)).is_ok();
            // Rights for the folder's group must not go to another.
            if !is_in_group && self.people & OTHERS == 0 {
                bits &= !GROUP;
            }
            if old.mode() & bits != bits {
                fs::set_permissions(path, fs::Permissions::from_mode(old.mode() | bits)).ok();
            }
        }
    }
}

#[cfg(not(unix))]
impl Sharing {
    pub fn of(_folder: &Path) -> Self {
        Self::default()
    }

    pub fn among_readers_of(self, _file: &Path) -> Self {
        self
    }

    fn grant(self, _path: &Path, _bits: u32) {}
}
