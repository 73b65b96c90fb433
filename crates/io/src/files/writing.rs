//! Writing atomically, and keeping two processes from doing so at once.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::Context;

use super::{Sharing, cause};

/// It ends the name of a file that was set aside.
pub const COPY_EXTENSION: &str = "bak";

pub(super) fn or_here(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

/// Root could write in a read-only folder all the same. On Windows the flag means something else for folders.
fn ensure_writable(folder: &Path) -> io::Result<()> {
    if cfg!(unix) && fs::metadata(folder)?.permissions().readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    Ok(())
}

/// With any folders above it that are missing, and with an error that names it.
pub fn make_folder(folder: &Path) -> anyhow::Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))
}

/// Makes the folder that `file` is to lie in.
pub fn make_folder_of(file: &Path) -> anyhow::Result<()> {
    make_folder(or_here(file.parent().unwrap_or(Path::new(""))))
}

/// Refuses a read-only folder even for root, so that labels go elsewhere.
pub fn make_folder_if_writable(folder: &Path) -> io::Result<()> {
    if let Some(existing) = folder.ancestors().map(or_here).find(|above| above.exists()) {
        ensure_writable(existing)?;
    }
    fs::create_dir_all(or_here(folder))
}

/// Keeps other Auscults from changing files in `folder` until it is dropped. A file system without locks gives `None`.
pub fn lock_folder(folder: &Path) -> io::Result<Option<File>> {
    const LONGEST_WAIT: Duration = Duration::from_secs(10);
    ensure_writable(or_here(folder))?;
    // It stays, because removing it would let two processes lock two different files.
    let path = folder.join(".auscult-lock");
    let mut options = File::options();
    options.read(true).append(true).create(true);
    #[cfg(windows)]
    {
        /// A leading dot does not hide a file there.
        const HIDDEN: u32 = 2;
        std::os::windows::fs::OpenOptionsExt::attributes(&mut options, HIDDEN);
    }
    let Ok(file) = options.open(&path).or_else(|_| File::open(&path)) else {
        return Ok(None);
    };
    Sharing::of(folder).let_write(&path);
    let started = Instant::now();
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(Some(file)),
            Err(fs::TryLockError::Error(_)) => return Ok(None),
            Err(fs::TryLockError::WouldBlock) if started.elapsed() > LONGEST_WAIT => {
                return Err(io::Error::other("another Auscult is holding its folder"));
            }
            Err(fs::TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(2)),
        }
    }
}

/// After a crash or a full disk, `path` holds either its old contents or all of the new.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_shared(path, bytes, Sharing::default())
}

/// As [`write_atomically`], for a file that those in `sharing` must be able to read.
pub fn write_shared(path: &Path, bytes: &[u8], sharing: Sharing) -> io::Result<()> {
    // Through a link, replace the file and not the link.
    let path = &fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(path).ok();
    match &existing {
        Some(old) if old.is_dir() => return Err(io::Error::other("it is a folder, not a file")),
        Some(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        Some(old) if !old.is_file() => return fs::write(path, bytes),
        _ => {}
    }
    let folder = or_here(path.parent().unwrap_or(Path::new("")));
    ensure_writable(folder)?;
    let mut file = tempfile::Builder::new()
        .prefix(".auscult-")
        .suffix(".tmp")
        .make_in(folder, |temporary| File::create_new(temporary))
        .map_err(|error| io::Error::from(error.kind()))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(old) = existing {
        // Some file systems have no permissions to set.
        file.as_file().set_permissions(old.permissions()).ok();
    }
    sharing.let_read(file.path());
    sync(file.as_file())?;
    move_into_place(&file.into_temp_path(), path)
}

/// On Windows, a virus scanner or an indexer holds a fresh file open for a moment, and it cannot be replaced meanwhile.
/// tempfile's own `persist` would also fail there beyond 260 characters.
fn move_into_place(temporary: &Path, path: &Path) -> io::Result<()> {
    /// Access denied, a sharing violation and a lock violation.
    const WHILE_HELD: [i32; 3] = [5, 32, 33];
    const WAITS_MS: [u64; 7] = [10, 20, 40, 80, 160, 320, 640];
    let mut waits_ms = WAITS_MS.into_iter();
    loop {
        let Err(error) = fs::rename(temporary, path) else { return Ok(()) };
        let is_held = cfg!(windows) && error.raw_os_error().is_some_and(|code| WHILE_HELD.contains(&code));
        let Some(wait_ms) = waits_ms.next().filter(|_| is_held) else { return Err(error) };
        std::thread::sleep(Duration::from_millis(wait_ms));
    }
}

/// Writes atomically, with an error that names the file. For a path that a user gave, use `saving::save`.
pub fn replace(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    write_atomically(path, bytes).map_err(|error| anyhow::anyhow!("cannot write {}: {}", path.display(), cause(&error)))
}

/// Gives the file a second name beside it, such as `marks.txt.1.bak`, which nothing takes for a file of its kind.
pub fn keep_copy(path: &Path) -> io::Result<PathBuf> {
    let path = if path.is_symlink() { fs::canonicalize(path)? } else { path.to_owned() };
    let mut number = 0;
    loop {
        number += 1;
        let copy = path.with_added_extension(format!("{number}.{COPY_EXTENSION}"));
        // Some file systems have no links.
        match fs::hard_link(&path, &copy).or_else(|_| copy_to_new(&path, &copy)) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            outcome => return outcome.map(|()| copy),
        }
    }
}

fn copy_to_new(from: &Path, to: &Path) -> io::Result<()> {
    let mut old = File::open(from)?;
    let mut new = File::create_new(to)?;
    new.set_permissions(old.metadata()?.permissions()).ok();
    let copied = io::copy(&mut old, &mut new).and_then(|_| sync(&new));
    if copied.is_err() {
        fs::remove_file(to).ok();
    }
    copied
}

/// Waits until the disk holds the file. A network share that cannot promise so has the bytes all the same.
pub fn sync(file: &File) -> io::Result<()> {
    let outcome = file.sync_all();
    // On a Mac, `sync_all` asks for more than an SMB share offers.
    #[cfg(unix)]
    let outcome = match outcome {
        Err(error) if is_not_offered(&error) => rustix::fs::fsync(file).map_err(io::Error::from),
        outcome => outcome,
    };
    outcome.or_else(|error| if is_not_offered(&error) { Ok(()) } else { Err(error) })
}

#[cfg(unix)]
fn is_not_offered(error: &io::Error) -> bool {
    use rustix::io::Errno;
    let refusals = [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::INVAL, Errno::NOTTY, Errno::NOSYS];
    Errno::from_io_error(error).is_some_and(|number| refusals.contains(&number))
}

#[cfg(not(unix))]
fn is_not_offered(error: &io::Error) -> bool {
    /// An invalid function, an unsupported request, and a call that is not implemented.
    const REFUSALS: [i32; 3] = [1, 50, 120];
    error.raw_os_error().is_some_and(|code| REFUSALS.contains(&code))
}
