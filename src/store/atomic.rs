//! Every change to a folder. Files appear whole or not at all, whenever the program is killed or
//! the power fails.

use super::ownership::{is_replaceable, require_replaceable};
use anyhow::Result;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Windows refuses to rename a file that another program has open. A virus scanner or an indexer
/// soon closes it, so the rename is tried again after each of these pauses, in milliseconds.
const RENAME_PAUSES: [u64; 5] = [10, 30, 100, 300, 600];

/// A file could not be replaced, though its draft could be written. A later try may succeed.
#[derive(Debug)]
pub(crate) struct FileInUse(PathBuf);

impl std::fmt::Display for FileInUse {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            formatter,
            "{}: could not be replaced. Close any program that has it open",
            self.0.display()
        )
    }
}

impl std::error::Error for FileInUse {}

/// A file being written under a temporary name. It is removed unless it is committed.
pub(super) struct Draft {
    pub path: PathBuf,
    target: PathBuf,
}

impl Draft {
    pub fn new(target: &Path) -> Self {
        let mut name = target.as_os_str().to_owned();
        name.push(".partial");
        let path = PathBuf::from(name);
        // A draft left by a killed run is removed first. If it is a link, writing to it would
        // overwrite the file that it points to.
        if path.is_file() || !path.exists() {
            let _ = fs::remove_file(&path);
        }
        Self {
            path,
            target: target.to_owned(),
        }
    }

    /// Writes the draft. The error names the file and the likely fix.
    pub fn fill_unforced(&self, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        write(&self.path).map_err(|error| write_error(&self.target, &error))
    }

    /// The same, and forces it to disk.
    pub fn fill(&self, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        self.fill_unforced(|path| write(path).and_then(|()| Ok(force_to_disk(path)?)))
    }

    pub fn commit(self) -> Result<()> {
        rename(&self.path, &self.target)?;
        // Makes the new name durable. Systems that cannot open a folder do not need this.
        if let Some(Ok(folder)) = self.target.parent().map(File::open) {
            let _ = folder.sync_all();
        }
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Some network file systems cannot do this, and a run there goes on without it.
fn force_to_disk(path: &Path) -> io::Result<()> {
    let file = File::options().write(true).open(path)?;
    let cannot = |error: &io::Error| {
        // On macOS, SMB answers ENOTSUP, for which Rust has no kind.
        #[cfg(unix)]
        if matches!(error.raw_os_error(), Some(libc::ENOTSUP | libc::ENOTTY)) {
            return true;
        }
        [ErrorKind::Unsupported, ErrorKind::InvalidInput].contains(&error.kind())
    };
    match file.sync_all() {
        Err(error) if cannot(&error) => Ok(()),
        outcome => outcome,
    }
}

fn is_in_use(error: &io::Error) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    matches!(
        error.kind(),
        ErrorKind::PermissionDenied | ErrorKind::ResourceBusy
    ) || (cfg!(windows) && error.raw_os_error() == Some(SHARING_VIOLATION))
}

pub(super) fn rename(from: &Path, to: &Path) -> Result<()> {
    require_replaceable(to)?;
    let mut pauses = RENAME_PAUSES.into_iter();
    loop {
        match fs::rename(from, to) {
            Err(error) if is_in_use(&error) => match pauses.next() {
                Some(pause) => std::thread::sleep(Duration::from_millis(pause)),
                None => return Err(FileInUse(to.to_owned()).into()),
            },
            outcome => return outcome.map_err(|error| write_error(to, &error.into())),
        }
    }
}

/// Gives a file the first free name of `stem.ext`, `stem-2.ext` and so on, in the same folder.
pub(super) fn set_aside(path: &Path, stem: &str) -> Result<PathBuf> {
    let numbered = |number: u32| {
        let name = if number == 1 {
            stem.to_owned()
        } else {
            format!("{stem}-{number}")
        };
        path.with_file_name(name)
            .with_extension(path.extension().unwrap_or_default())
    };
    let free = (1..)
        .map(numbered)
        .find(|name| fs::symlink_metadata(name).is_err())
        .unwrap_or_default();
    rename(path, &free).map(|()| free)
}

/// Leaves alone a file that is not ours.
pub(super) fn remove(path: &Path) -> Result<()> {
    match is_replaceable(path).then(|| fs::remove_file(path)) {
        Some(Err(error)) if error.kind() != ErrorKind::NotFound => {
            Err(write_error(path, &error.into()))
        }
        _ => Ok(()),
    }
}

pub(super) fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| write_error(path, &error.into()))
}

/// An error that names the file, and for a full or read-only disk also the fix.
pub(super) fn write_error(path: &Path, error: &anyhow::Error) -> anyhow::Error {
    // HDF5 passes on the system's error only as text, some levels down.
    let stack = error
        .downcast_ref::<hdf5::Error>()
        .and_then(|error| error.stack());
    let details = stack
        .iter()
        .flat_map(|stack| stack.iter().map(|frame| frame.desc().to_owned()))
        .collect::<Vec<_>>()
        .join(" ");
    let all = format!("{error:#} {details}");
    let mentions = |phrases: &[&str]| phrases.iter().any(|phrase| all.contains(phrase));
    let cause = if mentions(&[
        "No space left",
        "quota exceeded",
        "not enough space",
        "File too large",
    ]) {
        "the disk is full. Free some space".to_owned()
    } else if mentions(&[
        "Read-only file system",
        "Permission denied",
        "Access is denied",
        "not permitted",
    ]) {
        "the folder is read-only. Make it writable, or choose another with --out".to_owned()
    } else {
        format!("{error:#}")
    };
    anyhow::anyhow!("{}: could not write: {cause}", path.display())
}

pub(super) fn write_with(target: &Path, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let draft = Draft::new(target);
    draft.fill(write)?;
    draft.commit()
}

pub(super) fn write_bytes(target: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    write_with(target, |path| Ok(fs::write(path, bytes)?))
}

/// For the many small files that can be made again. They are complete even if the program is
/// killed, but they are not forced to disk.
pub(super) fn write_unforced(target: &Path, bytes: &[u8]) -> Result<()> {
    let draft = Draft::new(target);
    draft.fill_unforced(|path| Ok(fs::write(path, bytes)?))?;
    rename(&draft.path, target)
}

/// Puts `new` in place of the `old` ending, in one write.
pub(super) fn replace_ending(path: &Path, old: &str, new: &str) -> Result<()> {
    require_replaceable(path)?;
    let write = || {
        let mut file = File::options().write(true).open(path)?;
        file.seek(SeekFrom::End(-(old.len() as i64)))?;
        file.write_all(new.as_bytes())
    };
    write().map_err(|error| write_error(path, &error.into()))
}
