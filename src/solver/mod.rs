//! The discrete equations as kernels. Never sees a file.
//!
//! A step is three Runge–Kutta stages, and [`Solver::stage`] lists what each one does.

mod equations;
mod fields;
mod layout;
mod momentum;
mod multigrid;
mod parameters;
mod pressure;
mod profiles;
mod segments;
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
pub(crate) use step_limit::{Motion, Position};

use crate::gpu::{Buffer, Dispatch, Gpu, Readback};
use crate::grid::Grid;
use anyhow::Result;
use fields::Fields;
use multigrid::Multigrid;
use parameters::{RUNGE_KUTTA, StageBuffers};
use statistics::PlaneSums;

/// Each cycle of multigrid cuts the divergence at least fivefold.
const CYCLES_TO_ROUND_OFF: usize = 20;

pub(crate) struct Solver {
    pub gpu: Gpu,
    pub grid: Grid,
    pub layout: Layout,
    pub equations: Equations,
    fields: Fields,
    parameters: [StageBuffers; 3],
    stages: [Vec<Dispatch>; 3],
    halos: Vec<Dispatch>,
    plane_sums: PlaneSums,
    /// Where the last stage leaves the [`Motion`].
    extremes: Buffer,
    _pressure: Pressure,
}

/// The tables of one of the two ways to solve for the pressure.
enum Pressure {
    Fourier(Box<pressure::Tables>),
    Multigrid(Box<Multigrid>, usize),
}

impl Pressure {
    /// Turns the divergence into the potential.
    fn solve(&self, fields: &Fields, parameters: &StageBuffers, stage: usize) -> Result<Vec<Dispatch>> {
        match self {
            Self::Fourier(tables) => Ok([
                tables.transforms.forward(fields)?,
                pressure::solve(fields, tables, parameters)?,
                tables.transforms.inverse(fields)?,
            ]
            .concat()),
            // The first stage can spare a cycle: its field enters the step with weights of 5/12 and −5/12.
            Self::Multigrid(multigrid, cycles) => Ok(multigrid.solve((cycles - usize::from(stage == 0)).max(1))),
        }
    }
}

/// The [`Motion`] after a step that may still be running.
pub(crate) struct PendingMotion(Readback);

impl Solver {
    /// A solver whose fields are all zero.
    pub fn new(gpu: &Gpu, grid: &Grid, equations: Equations, tuning: Tuning) -> Result<Self> {
        let layout = Layout::new(&gpu.adapter, gpu.precision, grid, tuning)?;
        let fields = Fields::new(gpu, &layout, grid)?;
        let pressure = match layout.cycles {
            Some(cycles) => Pressure::Multigrid(Box::new(Multigrid::new(&fields, grid)?), cycles),
            None => Pressure::Fourier(Box::new(pressure::Tables::new(&fields, grid)?)),
        };
        let parameters = [(); 3].map(|()| StageBuffers::new(gpu, &layout));
        let extremes = gpu.integers(&[0; 4]);
        let stage = |index: usize| Self::stage(&fields, &equations, &pressure, &parameters[index], index, &extremes);
        let solver = Self {
            gpu: gpu.clone(),
            grid: grid.clone(),
            stages: [stage(0)?, stage(1)?, stage(2)?],
            halos: fields.exchange_state_halos()?,
            plane_sums: PlaneSums::new(&fields, grid, &parameters[0])?,
            layout,
            equations,
            fields,
            parameters,
            extremes,
            _pressure: pressure,
        };
        solver.write_wall_values()?;
        solver.write_parameters(0.0, 0.0);
        gpu.finish()?;
        Ok(solver)
    }

    /// The projection method, once.
    fn stage(
        fields: &Fields,
        equations: &Equations,
        pressure: &Pressure,
        parameters: &StageBuffers,
        index: usize,
        extremes: &Buffer,
    ) -> Result<Vec<Dispatch>> {
        Ok([
            momentum::predict(fields, parameters, index, equations.sources.is_some())?,
            segments::join_diffusion(fields, parameters)?,
            momentum::substitute_back(fields, parameters)?,
            pressure.solve(fields, parameters, index)?,
            fields.exchange_potential_halos()?,
            momentum::correct_velocity(fields, parameters, (index == 2).then_some(extremes))?,
            fields.exchange_state_halos()?,
        ]
        .concat())
    }

    fn write_parameters(&self, step: f64, frame_speed: f64) {
        for (buffers, weights) in self.parameters.iter().zip(RUNGE_KUTTA) {
            buffers.write(self, weights.map(|weight| weight * step), frame_speed);
        }
    }

    /// Queues one time step, during which the grid slides up the plate at `frame_speed`.
    pub fn step(&self, step: f64, frame_speed: f64) -> PendingMotion {
        self.run_stages(&self.stages, step, frame_speed)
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
        self.refresh_halos();
        self.motion(&self.run_stages(&self.stages[2..], 0.0, 0.0))
    }

    fn run_stages(&self, stages: &[Vec<Dispatch>], step: f64, frame_speed: f64) -> PendingMotion {
        self.write_parameters(step, frame_speed);
        self.gpu.write_integers(&self.extremes, &[0; 4]);
        // A submission to a stage keeps even the largest grids far from a driver's watchdog.
        for stage in stages {
            self.gpu.submit(stage);
        }
        PendingMotion(self.gpu.start_reading(&self.extremes))
    }

    /// Waits for a step to end.
    pub fn motion(&self, pending: &PendingMotion) -> Result<Motion> {
        let bits = self.gpu.receive_integers(&pending.0)?;
        let value = |index: usize| f64::from(f32::from_bits(bits[index]));
        Ok(Motion { forward: value(0), backward: value(1), speed: value(2) })
    }

    /// Must follow any writing of fields from the host.
    pub fn refresh_halos(&self) {
        self.gpu.submit(&self.halos);
    }

    /// Every kernel of one step, in order.
    pub fn dispatches(&self) -> impl Iterator<Item = &Dispatch> {
        self.stages.iter().flatten()
    }
}
