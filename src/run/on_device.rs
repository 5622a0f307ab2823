//! All that belongs to one grid on the device.

use super::flows::setup;
use crate::case::Settings;
use crate::gpu::Gpu;
use crate::grid::Grid;
use crate::sampling::{Probes, Sampler};
use crate::solver::{Equations, Footprint, Solver, Tuning};
use anyhow::Result;

pub(super) struct OnDevice {
    pub solver: Solver,
    pub sampler: Sampler,
    pub probes: Probes,
}

/// A layer that grows in time mostly changes only its rows.
fn room_for_rows(case: &Settings, grid: &Grid) -> usize {
    if !case.designs_its_grids() || !case.is_periodic_along_x() {
        return 0;
    }
    let planned = (case.domain.cells[1] * 9 / 8).next_multiple_of(16);
    if grid.rows() <= planned {
        planned
    } else {
        grid.rows().next_multiple_of(64)
    }
}

impl OnDevice {
    /// Every field must then be written.
    pub fn new(
        case: &Settings,
        grid: &Grid,
        probes: &[[f64; 3]],
        gpu: &Gpu,
        tuning: Tuning,
    ) -> Result<Self> {
        let inflow = (setup(&case.flow).inflow)(case, grid)?;
        let roomy = Tuning {
            room_for_rows: room_for_rows(case, grid),
            ..tuning
        };
        let has_room = roomy.room_for_rows > 0
            && Footprint::new(&gpu.adapter, gpu.precision, grid, roomy).is_ok();
        let tuning = if has_room { roomy } else { tuning };
        let solver = Solver::with_inputs(
            gpu,
            grid,
            Equations::of_case(case),
            inflow,
            &case.flow.formulas,
            tuning,
        )?;
        solver.check_device()?;
        Ok(Self {
            sampler: Sampler::new(&solver)?,
            probes: Probes::new(grid, probes),
            solver,
        })
    }
}
