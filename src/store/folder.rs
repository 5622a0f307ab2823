//! A run's folder: what is in it, and who may write there.

use super::atomic::{self, Draft, create_folder, write_bytes, write_error};
use super::ownership::{
    CASE_HEADING, LIVE, SWEPT, SWEPT_HEADING, is_ours, is_replaceable, require_no_link,
    require_replaceable,
};
use super::report_files::{self, MEANS};
use crate::case::Case;
use anyhow::{Result, bail};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

pub(super) const STATISTICS: &str = "statistics.h5";
pub(super) const SNAPSHOTS: &str = "snapshots";
/// The names of the checkpoints.
pub(super) const LATEST: &str = "checkpoint.h5";
pub(super) const PREVIOUS: &str = "checkpoint-previous.h5";
pub(super) const DAMAGED: &str = "checkpoint-damaged.h5";

const CASE: &str = "case.toml";
const LOCK: &str = ".lock";

/// A folder that this process alone may write to, until it is dropped or the process dies.
pub(crate) struct Folder {
    pub path: PathBuf,
    _lock: File,
}

impl Folder {
    pub fn claim(path: &Path) -> Result<Self> {
        create_folder(path)?;
        require_no_link(&path.join(LOCK))?;
        // Windows cannot lock a file that is open only for appending.
        let lock = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(path.join(LOCK));
        let lock = lock.map_err(|error| write_error(path, &error.into()))?;
        // Some network file systems have no locks. There the run goes ahead without one.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            bail!(
                "{}: another run is writing to this folder. Wait for it, or choose another \
                 folder with --out",
                path.display()
            );
        }
        Ok(Self {
            path: path.to_owned(),
            _lock: lock,
        })
    }

    /// The same, for a folder whose name Updraft chose. Such a folder must not be a link.
    pub fn claim_member(path: &Path) -> Result<Self> {
        require_no_link(path).and_then(|()| Self::claim(path))
    }

    /// The same, for a folder that must hold no results.
    pub fn claim_empty(path: &Path) -> Result<Self> {
        let folder = Self::claim(path)?;
        if folder.existing_result().is_some() {
            bail!(
                "{} already holds results. Choose another folder",
                path.display()
            );
        }
        Ok(folder)
    }

    /// The first result found there, if any.
    pub fn existing_result(&self) -> Option<&'static str> {
        let stored = [STATISTICS, PREVIOUS, LATEST]
            .into_iter()
            .find(|name| self.path.join(name).exists());
        stored
            .or(report_files::first_found(&self.path))
            .or(self.snapshots().next().map(|_| SNAPSHOTS))
    }

    pub fn require_room_for_report(&self) -> Result<()> {
        report_files::require_room(&self.path)
    }

    /// Fails if a file or a link of the user's stands where a run of this case will write. A run
    /// that `resumes` accepts a damaged checkpoint, because it renames that file.
    pub fn require_room_for_run(
        &self,
        Case { settings: case, .. }: &Case,
        resumes: bool,
    ) -> Result<()> {
        self.require_room_for_report()?;
        require_replaceable(&self.path.join(STATISTICS))?;
        let require = if resumes {
            require_no_link
        } else {
            require_replaceable
        };
        [LATEST, PREVIOUS]
            .iter()
            .try_for_each(|name| require(&self.path.join(name)))?;
        if case.grid().is_open() {
            require_replaceable(&self.path.join(MEANS))?;
        }
        if case.output.snapshot_every.is_some() || !case.output.planes.is_empty() {
            require_no_link(&self.path.join(SNAPSHOTS))?;
        }
        Ok(())
    }

    /// Writes case.toml. An existing one that the user wrote or edited is kept. It stays in place
    /// if it has our heading and holds the same case. Otherwise it is renamed, and its new path is
    /// returned.
    pub fn write_case(&self, case: &Case) -> Result<Option<PathBuf>> {
        let path = self.path.join(CASE);
        let is_this_case = |text: String| {
            text.contains(CASE_HEADING.trim_end())
                && Case::parse(&text).is_ok_and(|there| there == *case)
        };
        if fs::read_to_string(&path).is_ok_and(is_this_case) {
            return Ok(None);
        }
        let draft = Draft::new(&path);
        draft.fill(|path| {
            Ok(fs::write(
                path,
                format!("{CASE_HEADING}{}", case.to_toml()),
            )?)
        })?;
        let kept = (!is_replaceable(&path))
            .then(|| atomic::set_aside(&path, "case-as-written"))
            .transpose()?;
        draft.commit().map(|()| kept)
    }

    /// Returns its path.
    pub fn write_live_page(&self, html: &str) -> Result<PathBuf> {
        let path = self.path.join(LIVE);
        atomic::write_unforced(&path, html.as_bytes()).map(|()| path)
    }

    pub fn mark_as_swept(&self) -> Result<()> {
        write_bytes(&self.path.join(SWEPT), sweep_mark(&self.path))
    }

    /// Removes the folder of a member that a new sweep or ensemble no longer has, unless the user
    /// keeps files there.
    pub fn remove_if_unused(self) -> Result<()> {
        let path = self.path.clone();
        drop(self);
        [CASE, LOCK, SWEPT]
            .iter()
            .try_for_each(|name| atomic::remove(&path.join(name)))?;
        for folder in [path.join(SNAPSHOTS), path] {
            let _ = fs::remove_dir(folder);
        }
        Ok(())
    }

    pub fn remove_results(&self) -> Result<()> {
        let stored = [STATISTICS, PREVIOUS, LATEST, DAMAGED, LIVE].map(|name| self.path.join(name));
        stored
            .iter()
            .filter(|path| is_ours(path))
            .try_for_each(|path| atomic::remove(path))?;
        self.remove_snapshots(0)?;
        report_files::remove_report(&self.path)
    }
}

/// The mark includes the folder's name, so that a user's copy is not taken for a member of the
/// sweep.
fn sweep_mark(member: &Path) -> String {
    format!(
        "{SWEPT_HEADING}{}\n",
        member.file_name().unwrap_or_default().display()
    )
}

/// The `seed-N` folders of an ensemble, or the `KEY=VALUE` folders of a sweep, in the order of
/// their numbers.
pub(crate) fn member_folders(folder: &Path) -> Vec<PathBuf> {
    let place = |path: &Path| {
        let name = path.file_name()?.to_str()?;
        let seed = name
            .strip_prefix("seed-")
            .and_then(|seed| {
                seed.parse::<u32>()
                    .ok()
                    .filter(|number| number.to_string() == seed)
            })
            .map(f64::from);
        // The first release's marks are empty.
        let is_marked = fs::read_to_string(path.join(SWEPT))
            .is_ok_and(|mark| mark.is_empty() || mark == sweep_mark(path));
        let value = name
            .split_once('=')
            .filter(|_| is_marked)
            .map(|(_, value)| value);
        seed.or(value.map(|value| {
            value
                .split('_')
                .next()
                .and_then(|first| first.parse().ok())
                .unwrap_or(0.0)
        }))
    };
    let inside = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let mut members: Vec<(f64, PathBuf)> = inside
        .filter(|path| path.is_dir())
        .filter_map(|path| Some((place(&path)?, path)))
        .collect();
    members.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    members.into_iter().map(|member| member.1).collect()
}
