//! Files and their versions. docs/files.md describes each layout.
//!
//! Nothing else writes, renames or deletes a file. All of that goes through atomic.rs, which asks
//! ownership.rs first.

mod atomic;
mod blocks;
mod checkpoint;
mod densities;
mod device_report;
mod epochs;
mod folder;
mod hdf;
mod ownership;
mod records;
mod report_files;
mod row_spectra;
mod sections;
mod series;
mod snapshot;
mod span_means;
mod stations;
mod statistics;
mod user_series;
mod wall;

pub(crate) use atomic::FileInUse;
pub(crate) use checkpoint::Checkpoint;
pub(crate) use device_report::DeviceReportFile;
pub(crate) use folder::{Folder, member_folders};
pub(crate) use ownership::{LIVE_MARK, PAGE_START, SIGNATURE};
pub(crate) use report_files::ReportFiles;
pub(crate) use series::SeriesIndex;
pub(crate) use snapshot::Series;
pub(crate) use span_means::write_means;
