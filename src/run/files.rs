//! Keeps a run's folder up to date: its case, statistics, checkpoints and snapshots.

use super::schedule::{Saving, Schedule};
use super::{Simulation, clock};
use crate::record::Field;
use crate::store::{FileInUse, Folder, Series};
use anyhow::Result;
use std::ops::Range;
use std::time::{Duration, Instant};

/// The first steps after a start compile kernels, and are left out of the speed.
const UNTIMED_STEPS: u64 = 2;
/// statistics.h5 is rewritten no more often than this, and takes no more than a fiftieth of the
/// time.
const SAVE_INTERVAL: Duration = Duration::from_secs(5);
const SAVE_SHARE: u32 = 50;

pub(super) struct Files<'a> {
    pub simulation: &'a mut Simulation,
    pub folder: &'a Folder,
    pub schedule: &'a mut Schedule,
}

impl Files<'_> {
    /// A program that has a file open must not end the run, which will save that file again.
    fn tolerate_open_file(saved: Result<()>, warn: &dyn Fn(String)) -> Result<()> {
        match saved {
            Err(error) if error.is::<FileInUse>() => {
                warn(format!("{error}. The run continues, and will try again"));
                Ok(())
            }
            saved => saved,
        }
    }

    fn start_saving(
        &mut self,
        checkpoint: Option<(u64, f64)>,
        save: impl FnOnce() -> Result<()> + Send + 'static,
    ) -> Result<()> {
        let began = Instant::now();
        let thread = std::thread::Builder::new().spawn(move || (save(), began.elapsed()))?;
        self.schedule.saving = Some(Saving { checkpoint, thread });
        Ok(())
    }

    fn wait_for_saving(&mut self) -> Result<()> {
        let Some(Saving { checkpoint, thread }) = self.schedule.saving.take() else {
            return Ok(());
        };
        let (saved, took) = thread
            .join()
            .unwrap_or_else(|cause| std::panic::resume_unwind(cause));
        if checkpoint.is_none() {
            self.schedule.next_save = Instant::now() + SAVE_INTERVAL.max(SAVE_SHARE * took);
        }
        saved.map(|()| self.schedule.checkpointed = checkpoint.or(self.schedule.checkpointed))
    }

    /// Must follow [`Self::step`] before anything else is saved, or the folder is given up.
    pub fn finish_saving(&mut self, warn: &dyn Fn(String)) -> Result<()> {
        Self::tolerate_open_file(self.wait_for_saving(), warn)
    }

    fn start_saving_what_is_due(&mut self, warn: &dyn Fn(String)) -> Result<()> {
        let is_checkpoint_due = Instant::now() >= self.schedule.next_checkpoint;
        let saving = self.schedule.saving.as_ref();
        if is_checkpoint_due || saving.is_some_and(|saving| saving.thread.is_finished()) {
            self.finish_saving(warn)?;
        }
        if Instant::now() >= self.schedule.next_save && self.schedule.saving.is_none() {
            self.start_saving(
                None,
                self.folder.statistics_writer(&self.simulation.statistics),
            )?;
        }
        if is_checkpoint_due {
            self.finish_saving(warn)?;
            self.begin_checkpoint_if_new()?;
        }
        Ok(())
    }

    /// Starts to save what is due, takes a step, and writes that step's snapshots.
    pub fn step(&mut self, warn: &dyn Fn(String)) -> Result<()> {
        let first_step = self.begin(warn)?;
        self.start_saving_what_is_due(warn)?;
        let began = Instant::now();
        self.simulation.take_step()?;
        if self.simulation.position.steps > first_step + UNTIMED_STEPS {
            let provenance = &mut self.simulation.statistics.provenance;
            provenance.timed_seconds += began.elapsed().as_secs_f64();
            provenance.timed_steps += 1;
        }
        self.snapshots()
    }

    /// Without a checkpoint nothing has been computed, and statistics would only block `--resume`.
    pub fn write_statistics(&self) -> Result<()> {
        self.schedule.checkpointed.map_or(Ok(()), |_| {
            self.folder.write_statistics(&self.simulation.statistics)
        })
    }

    /// The checkpoint is written even if no step has been taken since the last, because a program
    /// may have set a field.
    pub fn save_all(&mut self, warn: &dyn Fn(String)) -> Result<()> {
        if !self.simulation.has_failed {
            self.begin(warn).and_then(|_| self.checkpoint())?;
        }
        self.write_statistics()
    }

    /// Makes the folder ready, if that has not been done. Returns the number of steps until then.
    pub fn begin(&mut self, warn: &dyn Fn(String)) -> Result<u64> {
        if self.schedule.began_at.is_none() {
            self.prepare_folder(warn)?;
        }
        Ok(*self
            .schedule
            .began_at
            .get_or_insert(self.simulation.position.steps))
    }

    fn prepare_folder(&mut self, warn: &dyn Fn(String)) -> Result<()> {
        let statistics = &self.simulation.statistics;
        if let Some(kept) = self.folder.write_case(&statistics.case)? {
            warn(format!(
                "case.toml now holds the case as it runs. Yours is kept as {}",
                kept.display()
            ));
        }
        match self.schedule.checkpointed {
            // Whatever a killed run wrote after its checkpoint is about to be made again.
            Some((step, _)) => self
                .folder
                .remove_snapshots(step + 1)
                .and_then(|()| self.schedule.series.rebuild(self.folder, statistics)),
            // A run that was killed before its first checkpoint may have left snapshots. That
            // checkpoint also shows at once whether the disk has room for one.
            None => self
                .folder
                .remove_snapshots(0)
                .and_then(|()| self.snapshots())
                .and_then(|()| self.checkpoint()),
        }
    }

    pub fn checkpoint_if_new(&mut self) -> Result<()> {
        self.begin_checkpoint_if_new()
            .and_then(|()| self.wait_for_saving())
    }

    fn checkpoint(&mut self) -> Result<()> {
        self.begin_checkpoint()
            .and_then(|()| self.wait_for_saving())
    }

    fn begin_checkpoint_if_new(&mut self) -> Result<()> {
        let steps = self.simulation.position.steps;
        match self.schedule.checkpointed {
            Some((saved, _)) if saved == steps => {
                self.schedule.next_checkpoint = Schedule::after_interval(self.simulation.case());
                Ok(())
            }
            _ => self.begin_checkpoint(),
        }
    }

    fn begin_checkpoint(&mut self) -> Result<()> {
        self.simulation.wait_for_step()?;
        self.simulation.require_finite_formulas()?;
        let (simulation, position) = (&*self.simulation, self.simulation.position);
        let rest =
            self.folder
                .begin_checkpoint(&simulation.statistics, simulation.solver(), &position);
        self.schedule.next_checkpoint = Schedule::after_interval(simulation.case());
        self.start_saving(Some((position.steps, position.time)), rest?)
    }

    /// Snapshots fall on records: the first, the last, and those at multiples of their interval.
    fn snapshots(&mut self) -> Result<()> {
        let simulation = &*self.simulation;
        let (output, grid, position) = (
            &simulation.case().output,
            &simulation.solver().grid,
            simulation.position,
        );
        if simulation
            .history()
            .records
            .last()
            .is_none_or(|record| record.step != position.steps)
        {
            return Ok(());
        }
        let is_due = |every: f64| {
            position.steps == 0
                || simulation.is_finished()
                || clock::is_multiple(position.time, every)
        };
        let mut all = Vec::from_iter(
            output
                .snapshot_every
                .is_some_and(is_due)
                .then(|| Series::of_fields(grid)),
        );
        for plane in output
            .planes
            .iter()
            .filter(|_| is_due(output.planes_every.unwrap_or(output.statistics_every)))
        {
            let may_change = simulation.case().designs_its_grids();
            let series = Series::of_plane(grid, plane.normal as usize, plane.at, may_change);
            all.extend((!all.contains(&series)).then_some(series));
        }
        let batches: Vec<_> = simulation.solver().row_batches().collect();
        for series in &all {
            let read = |rows: Range<usize>| {
                let frame = simulation.wall_frame();
                let of_field = |field| frame.centred(field, rows.clone(), series.region[2].clone());
                let mut all = Field::ALL
                    .into_iter()
                    .map(of_field)
                    .collect::<Result<Vec<_>>>()?;
                if Series::has_vortices(&series.name, simulation.case()) {
                    all.extend(frame.vortices(rows)?);
                }
                Ok(all)
            };
            self.folder.write_snapshot(
                &simulation.statistics,
                position.time,
                series,
                &batches,
                read,
            )?;
            self.schedule
                .series
                .add(self.folder, &series.name, &simulation.statistics)?;
        }
        Ok(())
    }
}
