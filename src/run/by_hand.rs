//! A simulation that a program steps itself: its own folder, and the numbers that it adds.

use super::Simulation;
use super::files::Files;
use super::fit::NextGridTooLarge;
use super::schedule::Schedule;
use crate::store::Folder;
use crate::text::number;
use anyhow::{Result, ensure};
use std::path::Path;

impl Simulation {
    /// `None` if it has no folder of its own.
    fn with_files<T>(&mut self, work: impl FnOnce(&mut Files) -> T) -> Option<T> {
        let (folder, mut schedule) = self.own_folder.take()?;
        let outcome = work(&mut Files {
            simulation: self,
            folder: &folder,
            schedule: &mut schedule,
        });
        self.own_folder = Some((folder, schedule));
        Some(outcome)
    }

    pub(crate) fn own_path(&self) -> Option<&Path> {
        self.own_folder.as_ref().map(|own| &*own.0.path)
    }

    /// Takes a step, and keeps any folder of its own up to date.
    pub(crate) fn step_with_files(&mut self, warn: &dyn Fn(String)) -> Result<()> {
        if self.has_failed || self.is_finished() {
            return self.take_step();
        }
        let stepped = self.with_files(|files| {
            // No thread is left writing, since the program may fork or read the files.
            let stepped = files.step(warn).and(files.finish_saving(warn));
            // The step's own error is the one to show.
            if let Err(error) = &stepped {
                let _ = match error.is::<NextGridTooLarge>() {
                    true => files.save_all(warn),
                    false => files.write_statistics(),
                };
            }
            stepped
        });
        stepped.unwrap_or_else(|| self.take_step())
    }

    /// Writes the case, the statistics and, unless the run has failed, a checkpoint.
    pub(crate) fn save_in(&mut self, path: &Path, warn: &dyn Fn(String)) -> Result<()> {
        let place = |path: &Path| path.canonicalize().ok();
        if place(path).is_some_and(|path| self.own_path().and_then(place) == Some(path)) {
            return self
                .with_files(|files| files.save_all(warn))
                .unwrap_or(Ok(()));
        }
        let folder = Folder::claim_empty(path)?;
        folder.write_case(&self.statistics.case)?;
        if !self.has_failed {
            self.wait_for_step()?;
            self.require_finite_formulas()?;
            folder.begin_checkpoint(&self.statistics, self.solver(), &self.position)?()?;
        }
        folder.write_statistics(&self.statistics)
    }

    /// Saves in its own folder for the last time, and gives that folder up.
    pub(crate) fn leave_folder(&mut self, warn: &dyn Fn(String)) -> Result<Option<Folder>> {
        let status = self.statistics.provenance.status.clone();
        if !self.is_finished() && !self.has_failed {
            let time = number(self.time(), 5);
            self.statistics.provenance.status = format!("stopped on request at t = {time}");
        }
        let saved = self.with_files(|files| files.save_all(warn));
        self.statistics.provenance.status = status;
        saved.transpose()?;
        Ok(self.own_folder.take().map(|(folder, _)| folder))
    }

    /// Must follow a change of the fields before the first step, which replaces the start.
    pub(super) fn forget_start(&mut self) {
        self.records_measured = 0;
        if let Some((_, schedule)) = &mut self.own_folder {
            *schedule = Schedule::new(&self.statistics.case.settings, None);
        }
    }

    /// Whether the fields are those of a record that a program has not yet added its numbers to.
    #[doc(hidden)]
    pub fn awaits_values(&self) -> bool {
        let records = &self.history().records;
        !self.has_failed
            && self.records_measured < records.len()
            && records[records.len() - 1].step == self.position.steps
    }

    /// Adds them.
    #[doc(hidden)]
    pub fn add_values(&mut self, values: Vec<(String, f64)>) -> Result<()> {
        ensure!(
            self.awaits_values(),
            "the function that is called at each record must not step the simulation"
        );
        let history = &mut self.statistics.history;
        history.user_series.add(history.records.len() - 1, values)?;
        self.records_measured = history.records.len();
        Ok(())
    }
}
