//! The discrete equations as kernels. Never sees a file.
//!
//! A step is three Runge–Kutta stages, and [`Solver::stage`] lists what each one does.

mod equations;
mod fields;
mod layout;
mod momentum;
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
use parameters::{RUNGE_KUTTA, StageBuffers};
use statistics::PlaneSums;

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
    _pressure_tables: pressure::Tables,
}

/// The [`Motion`] after a step that may still be running.
pub(crate) struct PendingMotion(Readback);

impl Solver {
    /// A solver whose fields are all zero.
    pub fn new(gpu: &Gpu, grid: &Grid, equations: Equations, tuning: Tuning) -> Result<Self> {
        let layout = Layout::new(&gpu.adapter, gpu.precision, grid, tuning)?;
        let fields = Fields::new(gpu, &layout)?;
        let pressure_tables = pressure::Tables::new(&fields, grid)?;
        let parameters = [(); 3].map(|()| StageBuffers::new(gpu, &layout));
        let extremes = gpu.integers(&[0; 4]);
        let stage = |index: usize| Self::stage(&fields, &pressure_tables, &parameters[index], index, &extremes);
        let solver = Self {
            gpu: gpu.clone(),
            grid: grid.clone(),
            stages: [stage(0)?, stage(1)?, stage(2)?],
            halos: fields.exchange_state_halos()?,
            plane_sums: PlaneSums::new(&fields, &parameters[0])?,
            layout,
            equations,
            fields,
            parameters,
            extremes,
            _pressure_tables: pressure_tables,
        };
        solver.write_wall_values()?;
        solver.write_parameters(0.0, 0.0);
        gpu.finish()?;
        Ok(solver)
    }

    /// The projection method, once.
    fn stage(
        fields: &Fields,
        tables: &pressure::Tables,
        parameters: &StageBuffers,
        index: usize,
        extremes: &Buffer,
    ) -> Result<Vec<Dispatch>> {
        Ok([
            momentum::predict(fields, parameters, index)?,
            segments::join_diffusion(fields, parameters)?,
            momentum::substitute_back(fields, parameters)?,
            tables.transforms.forward(fields)?,
            pressure::solve(fields, tables, parameters)?,
            tables.transforms.inverse(fields)?,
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

    /// Removes the divergence from the velocity: a stage that takes no time.
    pub fn project(&self) -> Result<Motion> {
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
