//! The projection must leave a random field free of divergence.

use super::Outcome;
use crate::case::Order;
use crate::gpu::Gpu;
use crate::grid::Grid;
use crate::numerics::worst;
use crate::record::Field;
use crate::solver::{Equations, Solver, Tuning};
use anyhow::Result;

/// The order, the cells, the first cell's height (uniform, then stretched some thousandfold), and
/// the slabs.
pub(super) const GRIDS: [(Order, [usize; 3], f64, usize); 4] = [
    (Order::Second, [24, 37, 40], f64::INFINITY, 1),
    (Order::Second, [24, 37, 40], 0.002, 1),
    (Order::Second, [40, 50, 16], 0.002, 3),
    (Order::Fourth, [40, 50, 16], 0.002, 3),
];

/// The largest divergence, times the smallest width of its cell: a velocity.
pub(crate) fn divergence(solver: &Solver) -> Result<f64> {
    Ok(worst(
        solver
            .divergences(0..solver.grid.cells[2])?
            .into_iter()
            .map(|(divergence, width)| divergence * width),
    ))
}

pub(super) fn check(
    gpu: &Gpu,
    tuning: Tuning,
    order: Order,
    cells: [usize; 3],
    wall_spacing: f64,
) -> Result<(Outcome, Solver)> {
    projected(
        gpu,
        tuning,
        order,
        &Grid::new(cells, [30.0, 20.0, 25.0], wall_spacing),
    )
}

pub(super) fn projected(
    gpu: &Gpu,
    tuning: Tuning,
    order: Order,
    grid: &Grid,
) -> Result<(Outcome, Solver)> {
    let (cells, method) = (
        grid.cells,
        if tuning.cycles.is_some() {
            "multigrid"
        } else {
            "projection"
        },
    );
    let equations = Equations {
        order,
        ..Equations::plate(0.71)
    };
    let solver = Solver::new(gpu, grid, equations, tuning)?;
    solver.fill_randomly(&Field::ADVANCED)?;
    solver.project()?;
    // A field of zeros has no divergence either, so one that has been wiped must not pass.
    let kept = worst(solver.read_rows(Field::U, 0..grid.rows())?) > 0.5;
    let stretching = grid.widest(1) / grid.height(0);
    let outcome = Outcome {
        name: format!(
            "{method}, order {}, {}×{}×{} cells stretched {stretching:.0}:1",
            order as u8, cells[0], cells[1], cells[2]
        ),
        error: if kept { divergence(&solver)? } else { f64::NAN },
        // The potential's own rounding, divided by the thinnest cell, sets the smallest error that
        // can be reached.
        limit: 16.0 * gpu.precision.epsilon() * (grid.dx() / grid.height(0)).max(4.0),
    };
    Ok((outcome, solver))
}
