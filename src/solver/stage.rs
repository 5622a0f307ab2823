//! The projection method, once: what each Runge–Kutta stage does.

use super::fields::Fields;
use super::multigrid::Multigrid;
use super::parameters::StageBuffers;
use super::ranks::borders::Borders;
use super::ranks::ends::Ends;
use super::ranks::{Operation, kernels};
use super::{Equations, Field, momentum, pressure, segments};
use crate::gpu::Buffer;
use crate::grid::Grid;
use anyhow::Result;
use std::sync::Arc;

/// The tables of one of the two ways to solve for the pressure.
enum Pressure {
    Fourier(Box<pressure::Tables>),
    Multigrid(Box<Multigrid>, usize),
}

/// What the stages share. All but the pressure's tables are only for several ranks.
pub(super) struct Parts {
    pressure: Pressure,
    diffusion_ends: Option<Arc<Ends>>,
    temperature_borders: Option<Arc<Borders>>,
    potential_borders: Option<Arc<Borders>>,
    flow_borders: Option<Arc<Borders>>,
}

impl Parts {
    pub fn new(fields: &Fields, grid: &Grid) -> Result<Self> {
        use Field::{Pressure as P, Theta, U, V, W};
        Ok(Self {
            pressure: match fields.layout.cycles {
                Some(cycles) => Pressure::Multigrid(Box::new(Multigrid::new(fields, grid)?), cycles),
                None => Pressure::Fourier(Box::new(pressure::Tables::new(fields, grid)?)),
            },
            diffusion_ends: fields.layout.team.map(|team| Arc::new(Ends::new(fields, team, None))),
            // No kernel looks at the pressure or the potential in the row above its own.
            temperature_borders: Borders::new(fields, |slab| slab.some(&[Theta]), |slab| slab.some(&[Theta]))?,
            potential_borders: Borders::new(fields, |slab| vec![slab.potential()], |_| Vec::new())?,
            flow_borders: Borders::new(fields, |slab| slab.some(&[U, V, W, P]), |slab| slab.some(&[U, V, W]))?,
        })
    }

    pub fn stage(
        &self,
        fields: &Fields,
        equations: &Equations,
        parameters: &StageBuffers,
        index: usize,
        extremes: &Buffer,
    ) -> Result<Vec<Operation>> {
        let operations = [
            kernels(momentum::predict(fields, parameters, index, equations.sources.is_some()))?,
            segments::join(fields, parameters, None, &self.diffusion_ends)?,
            kernels(momentum::substitute_back(fields, parameters))?,
            self.solve_for_potential(fields, parameters, index)?,
            Borders::around(&self.potential_borders, kernels(fields.exchange_potential_halos())?),
            kernels(momentum::correct_velocity(fields, parameters, (index == 2).then_some(extremes)))?,
            Borders::around(&self.flow_borders, kernels(fields.exchange_state_halos())?),
        ];
        Ok(operations.into_iter().flatten().collect())
    }

    fn solve_for_potential(&self, fields: &Fields, parameters: &StageBuffers, stage: usize) -> Result<Vec<Operation>> {
        let operations = match &self.pressure {
            Pressure::Fourier(tables) => vec![
                // The temperature is final by now, so its halos travel behind the transforms.
                Borders::around(&self.temperature_borders, kernels(tables.transforms.forward(fields))?),
                pressure::solve(fields, tables, parameters)?,
                kernels(tables.transforms.inverse(fields))?,
            ],
            // The first stage can spare a cycle: its field enters the step with weights of 5/12 and −5/12.
            Pressure::Multigrid(multigrid, cycles) => {
                vec![kernels(Ok(multigrid.solve((cycles - usize::from(stage == 0)).max(1))))?]
            }
        };
        Ok(operations.into_iter().flatten().collect())
    }

    /// Fills every halo of the state.
    pub fn halos(&self, fields: &Fields) -> Result<Vec<Operation>> {
        let within = Borders::around(&self.flow_borders, kernels(fields.exchange_state_halos())?);
        Ok(within.into_iter().chain(Borders::around(&self.temperature_borders, Vec::new())).collect())
    }
}
