//! A report on stored runs.

use super::event::{Event, Listener};
use crate::measurements::{Experiment, ReadOptions, Target};
use crate::record::Statistics;
use crate::report::Report;
use crate::store::member_folders;
use anyhow::{Result, ensure};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub(crate) struct ReportJob {
    /// Each holds a run, an ensemble or a sweep.
    pub folders: Vec<PathBuf>,
    /// Files of measured profiles, and what they do not say, as `key=value`.
    pub experiments: Vec<PathBuf>,
    pub experiment_settings: Vec<String>,
    /// The times to average over. `None` for what suits the flow.
    pub window: Option<RangeInclusive<f64>>,
}

/// A run's folder, or the folders of an ensemble or a sweep.
fn runs_in(folder: &Path) -> Vec<PathBuf> {
    let members: Vec<PathBuf> = member_folders(folder)
        .into_iter()
        .filter(|run| Statistics::is_in(run))
        .collect();
    if members.is_empty() || Statistics::is_in(folder) {
        vec![folder.to_owned()]
    } else {
        members
    }
}

pub(crate) fn refuse_a_runs_folder(out: &Path) -> Result<()> {
    ensure!(
        !Statistics::is_in(out),
        "{} holds a run, whose own report would be replaced. Choose another --out",
        out.display()
    );
    Ok(())
}

impl ReportJob {
    pub fn new(folders: Vec<PathBuf>) -> Self {
        Self {
            folders,
            ..Self::default()
        }
    }

    pub fn analyse(&self, listener: Listener) -> Result<Report> {
        ensure!(
            !self.folders.is_empty(),
            "a report needs the folder of at least one run"
        );
        ensure!(
            self.experiment_settings.is_empty() || !self.experiments.is_empty(),
            "--experiment-set describes a file of measurements. Name that file with --experiment"
        );
        let warn = &mut |warning| listener(Event::Warning(warning));
        let stated = ReadOptions::from_arguments(&self.experiment_settings)?;
        // A report names its runs in the same way on every system.
        let name = |folder: &Path| {
            folder
                .display()
                .to_string()
                .replace(std::path::MAIN_SEPARATOR, "/")
        };
        let open = |folder: PathBuf| Ok((name(&folder), Statistics::open(&folder)?));
        let runs: Vec<_> = self
            .folders
            .iter()
            .flat_map(|folder| runs_in(folder))
            .map(open)
            .collect::<Result<_>>()?;
        let target = Target::of(&runs[0].1.case.settings);
        let mut experiments = Vec::new();
        for path in &self.experiments {
            experiments.extend(Experiment::open(path, &stated, &target, warn)?);
        }
        Report::new(runs, self.window.clone(), &experiments, warn)
    }

    /// Without `out`, it goes into the one folder that it is on, or for several into
    /// ./combined-report.
    pub fn write(&self, out: Option<&Path>, listener: Listener) -> Result<()> {
        let report = self.analyse(listener)?;
        let written = report.write();
        let only = self
            .folders
            .first()
            .filter(|_| self.folders.len() == 1)
            .map(PathBuf::as_path);
        let out = out.or(only).unwrap_or(Path::new("combined-report"));
        if only.is_none_or(|only| only.canonicalize().ok() != out.canonicalize().ok()) {
            refuse_a_runs_folder(out)?;
        }
        written.save(out)?;
        listener(Event::Reported {
            page: &out.join("report.html"),
            headlines: &written.headlines,
        });
        Ok(())
    }

    /// Writes the report of one seed into its folder, when a report on all the seeds will follow.
    pub(super) fn write_for_seed(folder: &Path, listener: Listener) -> Result<()> {
        let report = Self::new(vec![folder.to_owned()]).analyse(listener)?;
        report.write().save(folder)?;
        listener(Event::Reported {
            page: &folder.join("report.html"),
            headlines: &report.headlines_without_remedy(),
        });
        Ok(())
    }
}
