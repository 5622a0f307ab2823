//! Checks of the solver against results that are known independently. `updraft selftest` runs them
//! on the user's device, and the test suite runs more thorough versions.

pub(crate) mod breakdown;
mod cavity;
mod laminar;
mod outcome;
pub(crate) mod projection;
#[cfg(test)]
pub(crate) mod tests;
mod trials;

pub(crate) use outcome::Outcome;

use crate::analysis::budgets::{BUDGETS, Budget};
use crate::case::{Case, Order};
use crate::gpu::Gpu;
use crate::numerics::worst;
use crate::run::Simulation;
use crate::solver::Tuning;
use anyhow::Result;

/// Runs every check, quickest first, and shows each outcome as it comes.
pub(crate) fn run(gpu: &Gpu, tuning: Tuning, mut show: impl FnMut(Outcome)) -> Result<()> {
    for prandtl in laminar::PRANDTL_NUMBERS {
        let error = worst(laminar::errors(gpu, tuning, prandtl, 128)?);
        show(Outcome {
            name: format!("exact laminar solution, Pr = {prandtl}"),
            error,
            limit: 0.002,
        });
    }
    // A compiler that reorders sums could undo the dithering that lets changes below the rounding
    // error add up.
    let error = laminar::heat_gain_error(&laminar::slow_case(0.0003, 0.3)?, gpu, tuning)?;
    show(Outcome {
        name: "changes below the rounding error add up".to_owned(),
        error,
        limit: 0.01,
    });
    for (order, cells, wall_spacing, slabs) in projection::GRIDS {
        show(
            projection::check(
                gpu,
                Tuning {
                    slabs: tuning.slabs.max(Some(slabs)),
                    ..tuning
                },
                order,
                cells,
                wall_spacing,
            )?
            .0,
        );
    }
    if tuning.communicator.is_none() {
        cavity::check(gpu, tuning)?.into_iter().for_each(&mut show);
    }
    for trial in trials::TRIALS.iter().filter(|trial| trial.suits(tuning)) {
        show(trial.compare(&trial.digests(gpu, tuning)?));
    }
    let case = Case::parse(crate::case::shipped("breakdown")?)?;
    for case in [case.with(&breakdown::AT_FOURTH_ORDER)?, case] {
        let history = Simulation::run_to_end(&case, gpu, tuning)?
            .statistics
            .history;
        let closures = history.records[1..].iter().flat_map(|record| {
            BUDGETS.map(|name| Budget::stored(name, &record.profiles).closure())
        });
        let budgets = Outcome {
            name: "breakdown, residuals of all budgets".to_owned(),
            error: worst(closures),
            limit: 0.03,
        };
        for mut outcome in breakdown::compare(&history).into_iter().chain([budgets]) {
            if case.settings.run.order == Order::Fourth {
                outcome.name += ", order 4";
            }
            show(outcome);
        }
    }
    Ok(())
}
