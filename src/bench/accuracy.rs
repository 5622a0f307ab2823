//! The time to an answer of known accuracy: the case `transition`, against converged histories.
//!
//! transition.csv was computed for this project with a separate C program of the same
//! discretisation in space, and extrapolated to zero spacing from 128×192×64 and 192×288×96 cells.
//! The finer run is within 2.2 % of it.

use super::timing::{median, seconds};
use crate::analysis::layer::Layer;
use crate::case::{Case, Order, shipped};
use crate::gpu::Gpu;
use crate::numerics::worst;
use crate::record::{History, Quantity};
use crate::run::{Simulation, Start};
use crate::solver::Tuning;
use anyhow::{Result, ensure};
use serde::Serialize;

const REFERENCE: &str = include_str!("transition.csv");
/// Before this the disturbance is too weak to matter.
const FIRST_TIME: f64 = 50.0;

/// A grid on which every error is below 12 %. The shipped one has errors below 4 % in the wall heat
/// flux and the kinetic energy, and below 10 % in the variance of θ.
pub(crate) const ROUGH_GRID: &str = "domain.cells=[40,60,24]";

#[derive(Serialize)]
pub(crate) struct TimeToAccuracy {
    pub cells: [usize; 3],
    pub order: Order,
    pub steps: u64,
    /// Spent on steps and records: the median over the rounds, and each of them.
    pub seconds: f64,
    pub rounds: Vec<f64>,
    pub errors: Errors,
    /// The bytes that this rank's kernels move, per cell and unit of simulated time.
    pub bytes_per_cell_time: f64,
    /// The bytes sent per unit of simulated time, by the rank that sends most.
    pub bytes_sent_per_time: f64,
}

/// The greatest relative errors.
#[derive(Serialize)]
pub(crate) struct Errors {
    pub wall_heat_flux: f64,
    pub kinetic_energy: f64,
    pub theta_variance: f64,
}

/// The case, with changes to how it is solved.
pub(crate) fn case(changes: &[&str]) -> Result<Case> {
    let build = |changes| {
        Case::build(
            "the shipped case transition",
            shipped("transition")?,
            changes,
        )
    };
    let case = build(changes)?;
    for (key, ..) in build(&[])?.differences(&case) {
        let is_free = key.starts_with("run.") && key != "run.end_time"
            || key.starts_with("domain.") && key != "domain.size";
        ensure!(
            is_free,
            "--set {key}: this key cannot be changed, because the converged results that \
             measure the accuracy are valid only for this flow. Change only keys under \
             [domain] or [run], other than domain.size and run.end_time"
        );
    }
    Ok(case)
}

/// The wall heat flux, and the integrals over y of the kinetic energy and of θ's variance, at a
/// record's time.
pub(crate) fn integrals(history: &History, case: &Case, time: f64) -> [f64; 3] {
    let Some(record) = history.records.iter().find(|record| record.time == time) else {
        return [f64::NAN; 3];
    };
    let (grid, profiles) = (&history.grid, &record.profiles);
    let heat_flux = Layer::of(record, grid, &case.settings.flow).heat_flux;
    [
        heat_flux,
        grid.integrate(&profiles.energy()),
        grid.integrate(&profiles[Quantity::Tt]),
    ]
}

fn errors(history: &History, case: &Case) -> Errors {
    let numbers = |line: &str| {
        line.split(',')
            .map(str::parse)
            .collect::<Result<Vec<f64>, _>>()
            .ok()
    };
    let rows: Vec<Vec<f64>> = REFERENCE
        .lines()
        .filter_map(numbers)
        .filter(|row| row[0] >= FIRST_TIME)
        .collect();
    let error = |column: usize| {
        worst(
            rows.iter()
                .map(|row| integrals(history, case, row[0])[column] / row[column + 1] - 1.0),
        )
    };
    Errors {
        wall_heat_flux: error(0),
        kinetic_energy: error(1),
        theta_variance: error(2),
    }
}

pub(crate) fn measure(
    case: &Case,
    gpu: &Gpu,
    tuning: Tuning,
    rounds: usize,
) -> Result<TimeToAccuracy> {
    let run = || -> Result<(Simulation, f64)> {
        let mut simulation = Simulation::start(&Start::new(case, &mut drop)?, gpu, tuning)?;
        let time = seconds(|| {
            while !simulation.is_finished() {
                simulation.step()?;
            }
            Ok(())
        })?;
        Ok((simulation, time))
    };
    // The first run compiles the kernels. Every run gives identical results.
    let (simulation, _) = run()?;
    let rounds: Vec<f64> = (0..rounds).map(|_| Ok(run()?.1)).collect::<Result<_>>()?;
    let duration = case.settings.run.end_time - case.settings.start.time;
    Ok(TimeToAccuracy {
        cells: case.settings.domain.cells,
        order: case.settings.run.order,
        steps: simulation.position.steps,
        seconds: median(rounds.clone()),
        rounds,
        errors: errors(simulation.history(), case),
        bytes_per_cell_time: simulation.traffic.on_device
            / simulation.solver().layout.own_cells() as f64
            / duration,
        bytes_sent_per_time: simulation.traffic.most_sent() / duration,
    })
}
