//! Files appear whole or not at all, whenever the program is killed or the power fails.

use anyhow::{Context, Result};
use std::fs::{self, File};
use std::path::{Path, PathBuf};

/// A file being written under a passing name. It is removed unless it is committed.
pub(super) struct Draft {
    pub path: PathBuf,
    target: PathBuf,
}

impl Draft {
    pub fn new(target: &Path) -> Self {
        let mut name = target.as_os_str().to_owned();
        name.push(".partial");
        Self { path: name.into(), target: target.to_owned() }
    }

    /// Writes the draft and forces it to disk. The error names the file and the likely cure.
    pub fn fill(&self, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        let written = write(&self.path).and_then(|()| Ok(File::options().write(true).open(&self.path)?.sync_all()?));
        written.map_err(|error| explain(&self.target, &error))
    }

    pub fn commit(self) -> Result<()> {
        fs::rename(&self.path, &self.target)
            .with_context(|| format!("{}: could not replace the file", self.target.display()))?;
        // Makes the new name durable. Not every system lets a folder be opened, and there it need not be.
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

pub(super) fn explain(path: &Path, error: &anyhow::Error) -> anyhow::Error {
    // HDF5 passes on the system's error only as text, some levels down.
    let stack = error.downcast_ref::<hdf5::Error>().and_then(|error| error.stack());
    let details =
        stack.iter().flat_map(|stack| stack.iter().map(|frame| frame.desc().to_owned())).collect::<Vec<_>>().join(" ");
    let all = format!("{error:#} {details}");
    let mentions = |phrases: &[&str]| phrases.iter().any(|phrase| all.contains(phrase));
    let cause = if mentions(&["No space left", "quota exceeded", "not enough space", "File too large"]) {
        "the disk is full. Free some space".to_owned()
    } else if mentions(&["Read-only file system", "Permission denied", "Access is denied", "not permitted"]) {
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

pub(crate) fn write_bytes(target: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    write_with(target, |path| Ok(fs::write(path, bytes)?))
}
