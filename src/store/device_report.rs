//! The file of `updraft device-report`.

use super::atomic::{create_folder, write_bytes};
use super::ownership::require_replaceable;
use anyhow::Result;
use std::path::{Path, PathBuf};

pub(crate) struct DeviceReportFile {
    pub path: PathBuf,
}

impl DeviceReportFile {
    /// Fails before the long work, if a file of the user's is in the way.
    pub fn new(folder: &Path) -> Result<Self> {
        let path = folder.join("updraft-device.json");
        create_folder(folder)?;
        require_replaceable(&path).map(|()| Self { path })
    }

    pub fn write(&self, text: &str) -> Result<()> {
        write_bytes(&self.path, text)
    }
}
