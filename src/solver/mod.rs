//! The discrete equations as kernels. Never sees a file.
//!
//! A step is three Runge–Kutta stages, and stage.rs lists what each one does.

mod equations;
mod fields;
mod layout;
mod momentum;
mod multigrid;
mod parameters;
mod pressure;
mod profiles;
mod ranks;
mod segments;
mod stage;
mod statistics;
mod step_limit;
#[cfg(test)]
pub(crate) mod tests;
mod transfer;
mod transform;

pub(crate) use equations::{Boundary, Equations};
pub use fields::Field;
pub(crate) use layout::{KernelSet, Layout, Tuning};
pub(crate) use profiles::Variances;
pub(crate) use ranks::orders::{dismiss, follow, follower_devices};
pub(crate) use step_limit::{Motion, Position};

use crate::gpu::{Buffer, Dispatch, Gpu, Readback};
use crate::grid::Grid;
use anyhow::{Result, anyhow};
use fields::Fields;
use parameters::{RUNGE_KUTTA, StageBuffers};
use ranks::Operation;
use ranks::orders::{Order, Work, command, next_number};
use statistics::PlaneSums;

/// Each cycle of multigrid cuts the divergence at least fivefold.
const CYCLES_TO_ROUND_OFF: usize = 20;

pub(crate) struct Solver {
    pub gpu: Gpu,
    pub grid: Grid,
    pub layout: Layout,
    pub equations: Equations,
    /// Its name among the ranks.
    number: usize,
    fields: Fields,
    parameters: [StageBuffers; 3],
    stages: [Vec<Operation>; 3],
    halos: Vec<Operation>,
    plane_sums: PlaneSums,
    /// Where the last stage leaves the [`Motion`].
    extremes: Buffer,
    _parts: stage::Parts,
}

/// The [`Motion`] after a step that may still be running.
pub(crate) enum PendingMotion {
    Queued(Readback),
    /// Several ranks wait for each other within a step. Each gives its motion, and the bytes that it sent.
    Gathered(Result<Vec<f64>, String>),
}

impl PendingMotion {
    /// The most bytes that any rank sent during the step.
    pub fn most_sent(&self) -> f64 {
        match self {
            Self::Gathered(Ok(ranks)) => ranks.chunks(4).map(|rank| rank[3]).fold(0.0, f64::max),
            _ => 0.0,
        }
    }
}

impl Solver {
    /// A solver whose fields are all zero.
    pub fn new(gpu: &Gpu, grid: &Grid, equations: Equations, tuning: Tuning) -> Result<Self> {
        let (layout, number) = (Layout::new(&gpu.adapter, gpu.precision, grid, tuning)?, next_number());
        let own = Self::on_own_slabs(gpu, grid, equations, layout.clone(), number)?;
        if let Some(team) = own.led_team() {
            let (grid, equations, slabs) = (Box::new(grid.clone()), Box::new(equations), layout.all_slabs.len());
            let order =
                Order::Open { number, grid, equations, precision: gpu.precision, kernels: layout.kernels, slabs };
            command(team, &order, |_| Vec::new(), || Ok(()))?;
        }
        Ok(own)
    }

    fn on_own_slabs(gpu: &Gpu, grid: &Grid, equations: Equations, layout: Layout, number: usize) -> Result<Self> {
        let fields = Fields::new(gpu, &layout, grid)?;
        let parts = stage::Parts::new(&fields, grid)?;
        let parameters = [(); 3].map(|()| StageBuffers::new(gpu, &layout));
        let extremes = gpu.integers(&[0; 4]);
        let stage = |index: usize| parts.stage(&fields, &equations, &parameters[index], index, &extremes);
        let solver = Self {
            gpu: gpu.clone(),
            grid: grid.clone(),
            stages: [stage(0)?, stage(1)?, stage(2)?],
            halos: parts.halos(&fields)?,
            plane_sums: PlaneSums::new(&fields, grid, &parameters[0])?,
            layout,
            equations,
            number,
            fields,
            parameters,
            extremes,
            _parts: parts,
        };
        solver.write_wall_values()?;
        solver.parameters[0].write(&solver, [0.0; 2], 0.0);
        gpu.finish()?;
        Ok(solver)
    }

    /// Queues one time step, during which the grid slides up the plate at `frame_speed`.
    pub fn step(&self, step: f64, frame_speed: f64) -> PendingMotion {
        self.run_stages(0, step, frame_speed)
    }

    /// Removes the divergence from the velocity, however large it is.
    pub fn project(&self) -> Result<Motion> {
        for _ in 1..self.layout.cycles.map_or(1, |cycles| CYCLES_TO_ROUND_OFF.div_ceil(cycles)) {
            self.project_once()?;
        }
        self.project_once()
    }

    /// A stage that takes no time.
    fn project_once(&self) -> Result<Motion> {
        self.refresh_halos()?;
        self.motion(&self.run_stages(2, 0.0, 0.0))
    }

    fn run_stages(&self, first: usize, step: f64, frame_speed: f64) -> PendingMotion {
        let work = Work::Stages { first, step, frame_speed, sources: self.equations.sources };
        let outcome = match self.layout.team {
            Some(_) => self
                .together(work, || self.run_own_stages(first, step, frame_speed))
                .map(|ranks| PendingMotion::Gathered(Ok(ranks))),
            None => self.queue_stages(first, step, frame_speed).map(PendingMotion::Queued),
        };
        outcome.unwrap_or_else(|error| PendingMotion::Gathered(Err(format!("{error:#}"))))
    }

    fn queue_stages(&self, first: usize, step: f64, frame_speed: f64) -> Result<Readback> {
        let write = |stage: usize| {
            self.parameters[stage].write(self, RUNGE_KUTTA[stage].map(|weight| weight * step), frame_speed)
        };
        let couplings = [0, 1, 2].map(write);
        self.gpu.write_integers(&self.extremes, &[0; 4]);
        // A submission to a stage keeps even the largest grids far from a driver's watchdog. Every stage is run
        // whatever became of the last, since other ranks wait for it.
        let outcomes: Vec<_> = (first..3).map(|stage| self.operate(&self.stages[stage], &couplings[stage])).collect();
        outcomes.into_iter().collect::<Result<()>>().map(|()| self.gpu.start_reading(&self.extremes))
    }

    /// One rank's part of [`PendingMotion::Gathered`].
    fn run_own_stages(&self, first: usize, step: f64, frame_speed: f64) -> Result<Vec<f64>> {
        let sent = || self.layout.team.map_or(0, |team| team.sent());
        let before = sent();
        let motion = self.motion(&PendingMotion::Queued(self.queue_stages(first, step, frame_speed)?))?;
        Ok(vec![motion.forward, motion.backward, motion.speed, (sent() - before) as f64])
    }

    /// Waits for a step to end.
    pub fn motion(&self, pending: &PendingMotion) -> Result<Motion> {
        let values: Vec<f64> = match pending {
            PendingMotion::Queued(readback) => {
                self.gpu.receive_integers(readback)?.into_iter().map(|bits| f32::from_bits(bits).into()).collect()
            }
            PendingMotion::Gathered(ranks) => ranks.clone().map_err(|error| anyhow!(error))?,
        };
        // Unlike f64::max, this order keeps a NaN.
        let greatest =
            |index: usize| values.chunks(4).map(|rank| rank[index].abs()).max_by(f64::total_cmp).unwrap_or(f64::NAN);
        Ok(Motion { forward: greatest(0), backward: greatest(1), speed: greatest(2) })
    }

    /// Must follow any writing of fields from the host.
    pub fn refresh_halos(&self) -> Result<()> {
        self.together(Work::RefreshHalos, || self.operate(&self.halos, &[]).map(|()| Vec::new())).map(drop)
    }

    /// Every kernel of one step on this rank, in order, but for those that pack messages.
    pub fn dispatches(&self) -> impl Iterator<Item = &Dispatch> {
        self.stages
            .iter()
            .flatten()
            .filter_map(|operation| if let Operation::Run(dispatch) = operation { Some(dispatch) } else { None })
    }
}
