//! The discrete equations as kernels. Never sees a file.
//!
//! Start at step.rs, which is the projection method: `predict`, `diffusion`, `poisson` and
//! `correct` are its parts. They work on `fields`, which `layout` cuts into slabs. This file is
//! what the rest of the program sees.
//!
//! The terms of the equations are in shaders/equations/. equations.rs chooses each flow's
//! coefficients and boundary conditions, and shaders/boundaries/ applies those conditions.
//!
//! x runs along the wall, y away from it, and z across it. A *row* is the whole plane of cells at
//! one y, so "lower", "below" and "above" refer to y, and not to gravity. A *quad* is four cells in
//! a line along x.

mod bounds;
mod correct;
mod device_check;
mod diffusion;
mod equations;
mod exchange;
mod fields;
mod formula_steps;
mod formulas;
mod halos;
mod inflow;
mod interfaces;
mod layout;
mod memory;
mod observer;
mod parameters;
mod poisson;
mod predict;
mod scheme;
mod step;
mod subdomain;
#[cfg(test)]
pub(crate) mod tests;
mod transfer;
mod workers;

pub(crate) use bounds::Bounds;
pub(crate) use equations::{Boundary, Equations};
pub(crate) use fields::{Fields, SlabFields};
pub(crate) use inflow::Inflow;
pub(crate) use layout::{KernelSet, Layout, Tuning};
pub(crate) use memory::Footprint;
pub(crate) use observer::Observer;
pub(crate) use poisson::LineTransforms;
pub(crate) use scheme::{CflRates, FastestModes, Position, TimeStep};
pub(crate) use workers::{dismiss, serve, worker_devices};

use crate::case::{Clock, Formulas, SOURCE_KEYS};
use crate::gpu::{Dispatch, Gpu, Readback};
use crate::grid::Grid;
use crate::numerics::worst;
use crate::ranks::Communicator;
use crate::record::Field;
use anyhow::Result;
use std::ops::Range;
use subdomain::{Stepping, Subdomain, Work};
use workers::{Command, on_all_ranks};

/// Each cycle of multigrid cuts the divergence at least fivefold.
const CYCLES_TO_ROUND_OFF: usize = 20;
/// What the host holds of a field at a time.
const QUADS_AT_ONCE: usize = 1 << 18;

/// The whole domain, on one device or on the devices of several ranks.
pub(crate) struct Solver {
    pub gpu: Gpu,
    pub grid: Grid,
    pub layout: Layout,
    pub equations: Equations,
    pub inflow: Inflow,
    pub formulas: Formulas,
    own: Subdomain,
    /// The ranks of which this one is the root, and the solver's name among them.
    communicator: Option<(&'static Communicator, usize)>,
}

/// A step that may still be running.
pub(crate) struct PendingStep {
    rates: PendingRates,
    /// This rank's kernels, in order.
    pub launches: Vec<Dispatch>,
}

enum PendingRates {
    Queued(Readback),
    /// Several ranks wait for each other within a step. Each has given its answer to
    /// [`Work::Step`].
    Gathered(Vec<f64>),
}

/// The bytes that some steps have moved.
#[derive(Clone, Debug, Default)]
pub(crate) struct Traffic {
    /// By this rank's kernels.
    pub on_device: f64,
    /// By each rank to the others. Empty on one device.
    sent: Vec<f64>,
}

impl Traffic {
    pub fn count(&mut self, step: &PendingStep) {
        self.on_device += step
            .launches
            .iter()
            .map(|launch| launch.bytes_moved as f64)
            .sum::<f64>();
        if let PendingRates::Gathered(ranks) = &step.rates {
            self.sent.resize(ranks.len() / 4, 0.0);
            self.sent
                .iter_mut()
                .zip(ranks.chunks(4))
                .for_each(|(sent, rank)| *sent += rank[3]);
        }
    }

    /// By the rank that has sent most.
    pub fn most_sent(&self) -> f64 {
        self.sent.iter().copied().fold(0.0, f64::max)
    }
}

impl Solver {
    /// A solver whose fields are all zero.
    pub fn new(gpu: &Gpu, grid: &Grid, equations: Equations, tuning: Tuning) -> Result<Self> {
        let (inflow, formulas) = (Inflow::default(), &Formulas::default());
        Self::with_inputs(gpu, grid, equations, inflow, formulas, tuning)
    }

    /// The same, with what enters through open sides, and with the user's formulas. Those need
    /// [`Self::set_clock`].
    pub fn with_inputs(
        gpu: &Gpu,
        grid: &Grid,
        equations: Equations,
        inflow: Inflow,
        formulas: &Formulas,
        tuning: Tuning,
    ) -> Result<Self> {
        let own = Subdomain::new(gpu, grid, equations, inflow.clone(), formulas, tuning)?;
        let (layout, communicator) = (
            own.fields().layout.clone(),
            tuning
                .communicator
                .map(|communicator| (communicator, workers::next_number())),
        );
        let solver = Self {
            gpu: gpu.clone(),
            grid: grid.clone(),
            layout,
            equations,
            inflow: inflow.clone(),
            formulas: formulas.clone(),
            own,
            communicator,
        };
        if let Some((communicator, number)) = communicator {
            let (grid, equations, layout) =
                (Box::new(grid.clone()), Box::new(equations), &solver.layout);
            let (kernels, slabs) = (layout.kernels, layout.all_slabs.len());
            let command = Command::Open {
                number,
                grid,
                equations,
                inflow,
                formulas: formulas.clone(),
                extras: layout.extras,
                precision: gpu.precision,
                kernels,
                slabs,
            };
            on_all_ranks(communicator, &command, |_| Vec::new(), || Ok(()))?;
        }
        solver.refresh_halos().map(|()| solver)
    }

    /// Queues one time step.
    pub fn step(&self, step: TimeStep) -> Result<PendingStep> {
        self.queue(Stepping::Advance(step))
    }

    fn queue(&self, stepping: Stepping) -> Result<PendingStep> {
        let Some((communicator, number)) = self.communicator else {
            let (readback, launches) = self.own.queue(stepping)?;
            return Ok(PendingStep {
                rates: PendingRates::Queued(readback),
                launches,
            });
        };
        let command = Command::Work(number, Work::Step(stepping));
        let ((own, launches), others) = on_all_ranks(
            communicator,
            &command,
            |_| Vec::new(),
            || self.own.step_and_wait(stepping),
        )?;
        Ok(PendingStep {
            rates: PendingRates::Gathered([own, others].concat()),
            launches,
        })
    }

    /// Waits for a step to end.
    pub fn rates_after(&self, step: &PendingStep) -> Result<CflRates> {
        let values = match &step.rates {
            PendingRates::Queued(readback) => self.own.receive_rates(readback)?,
            PendingRates::Gathered(ranks) => ranks.clone(),
        };
        let greatest = |index: usize| worst(values.chunks(4).map(|rank| rank[index]));
        Ok(CflRates {
            forward: greatest(0),
            backward: greatest(1),
            speed: greatest(2),
        })
    }

    /// Does a solve once by FFT, or by multigrid as often as takes it to round-off.
    fn converge(&self, stepping: Stepping) -> Result<CflRates> {
        for _ in 1..self
            .layout
            .cycles
            .map_or(1, |cycles| CYCLES_TO_ROUND_OFF.div_ceil(cycles))
        {
            self.rates_after(&self.queue(stepping)?)?;
        }
        self.rates_after(&self.queue(stepping)?)
    }

    /// Removes the divergence from the velocity, however large it is.
    pub fn project(&self) -> Result<CflRates> {
        self.converge(Stepping::Project)
    }

    /// Makes the pressure that of the present fields. `step` is a typical one, for which the
    /// rounding error is least.
    pub fn find_pressure(&self, step: TimeStep) -> Result<()> {
        self.converge(Stepping::FindPressure(step)).map(drop)
    }

    /// Must follow any writing of fields from the host.
    pub fn refresh_halos(&self) -> Result<()> {
        self.work(Work::Step(Stepping::RefreshHalos), |_| &[])
            .map(drop)
    }

    /// Gives the formulas their time, which each step then moves on. Call [`Self::refresh_halos`]
    /// or [`Self::project`] after it.
    pub fn set_clock(&self, clock: Clock) -> Result<()> {
        self.work(Work::SetClock(clock), |_| &[]).map(drop)
    }

    /// The key of a formula that has not been finite somewhere, since the clock was set.
    pub fn faulty_formula(&self) -> Result<Option<&'static str>> {
        if self.formulas.is_empty() {
            return Ok(None);
        }
        let marks = self.work(Work::FormulaFaults, |_| &[])?;
        let is_marked = |index: usize| marks.chunks(8).any(|rank| rank[index] != 0.0);
        let of_wall = is_marked(7).then(|| self.formulas.wall_key());
        Ok(of_wall.or((0..4)
            .find(|&field| is_marked(field))
            .map(|field| SOURCE_KEYS[field])))
    }

    /// Has every rank do some work, each with its own values, and joins their results.
    fn work<'a>(&self, work: Work, values: impl Fn(usize) -> &'a [f64]) -> Result<Vec<f64>> {
        let own = || self.own.work(work.clone(), values(0));
        let Some((communicator, number)) = self.communicator else {
            return own();
        };
        let (own, others) = on_all_ranks(
            communicator,
            &Command::Work(number, work.clone()),
            |rank| self.gpu.precision.narrow(values(rank)),
            own,
        )?;
        Ok([own, others].concat())
    }

    /// All rows, in runs that are small enough to hold on the host.
    pub fn row_batches(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let (rows, batch) = (
            self.grid.rows(),
            (QUADS_AT_ONCE / self.layout.plane()).max(1),
        );
        (0..rows)
            .step_by(batch)
            .map(move |first| first..rows.min(first + batch))
    }

    /// Writes whole planes. Call [`Self::refresh_halos`] or [`Self::project`] after the last.
    pub fn write_rows(&self, field: Field, rows: Range<usize>, values: &[f64]) -> Result<()> {
        let of_rank = |rank: usize| {
            let held = self.layout.rows_of_rank(rank);
            let [from, to] = [held.start, held.end].map(|row| {
                (row.clamp(rows.start, rows.end) - rows.start) * self.grid.plane_cells()
            });
            &values[from..to]
        };
        self.work(
            Work::Write {
                field: field as usize,
                rows: rows.clone(),
            },
            of_rank,
        )
        .map(drop)
    }

    pub fn read_rows(&self, field: Field, rows: Range<usize>) -> Result<Vec<f64>> {
        self.read_lines(field, rows, 0..self.grid.cells[2])
    }

    /// Reads whole lines along x, at these rows and these indices in z.
    pub fn read_lines(
        &self,
        field: Field,
        rows: Range<usize>,
        lines: Range<usize>,
    ) -> Result<Vec<f64>> {
        self.work(
            Work::Read {
                field: field as usize,
                rows,
                lines,
            },
            |_| &[],
        )
    }

    /// For each row, w in these lines, with one more line before them and two after them.
    pub fn w_about(&self, rows: Range<usize>, lines: Range<usize>) -> Result<Vec<Vec<f64>>> {
        let cells_z = self.grid.cells[2];
        let read = |lines| self.read_lines(Field::W, rows.clone(), lines);
        let beyond = |line: usize| read(line % cells_z..line % cells_z + 1);
        let parts = [
            beyond(lines.start + cells_z - 1)?,
            read(lines.clone())?,
            beyond(lines.end)?,
            beyond(lines.end + 1)?,
        ];
        let of_row = |row: usize| {
            let in_row = parts.each_ref().map(|part| {
                let length = part.len() / rows.len();
                &part[row * length..][..length]
            });
            in_row.concat()
        };
        Ok((0..rows.len()).map(of_row).collect())
    }

    /// Builds an observer of this rank's fields. The other ranks build theirs when they are first
    /// asked.
    pub fn observer<O: Observer>(&self) -> Result<O> {
        O::build(self.own.fields(), &self.grid)
    }

    /// Has the observer on every rank answer a request, and joins the answers from the wall
    /// outwards.
    pub fn observe<O: Observer>(&self, observer: &O, request: &O::Request) -> Result<Vec<f64>> {
        let own = || observer.answer(self.own.fields(), request);
        let Some((communicator, number)) = self.communicator else {
            return own();
        };
        let request = serde_json::to_vec(request)?;
        let (own, others) = on_all_ranks(
            communicator,
            &Command::Observe(number),
            |_| request.clone(),
            own,
        )?;
        Ok([own, others].concat())
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        if let Some((communicator, number)) =
            self.communicator.filter(|_| !std::thread::panicking())
        {
            let _ = on_all_ranks(
                communicator,
                &Command::Close(number),
                |_| Vec::new(),
                || Ok(()),
            );
        }
    }
}
