//! The fields that a run starts from.

use crate::case::Settings;
use crate::solver::{Field, Solver};
use crate::theory::laminar::Laminar;
use anyhow::Result;

/// The exact laminar layer, and the disturbance.
pub(super) fn fill(solver: &Solver, case: &Settings) -> Result<()> {
    let laminar = Laminar { prandtl: case.flow.prandtl, time: case.start.time };
    let disturbance = case.disturbance();
    for rows in solver.row_batches() {
        let heights = || solver.grid.centres[rows.clone()].iter().copied();
        let velocity: Vec<f64> =
            heights().flat_map(|y| std::iter::repeat_n(laminar.velocity(y), disturbance.len())).collect();
        let disturbed = |theta: f64| disturbance.iter().map(move |f| theta + 4.0 * theta * (1.0 - theta) * f);
        let temperature: Vec<f64> = heights().flat_map(|y| disturbed(laminar.temperature(y))).collect();
        solver.write_rows(Field::U, rows.clone(), &velocity)?;
        solver.write_rows(Field::Theta, rows, &temperature)?;
    }
    Ok(())
}
