//! With no disturbance, the layer must follow the exact solution.

use crate::case::Case;
use crate::gpu::Gpu;
use crate::numerics::worst;
use crate::record::{Quantity, Record};
use crate::run::Simulation;
use crate::solver::Tuning;
use crate::theory::laminar::Laminar;
use anyhow::Result;

pub(super) const PRANDTL_NUMBERS: [f64; 4] = [0.1, 0.71, 1.0, 7.0];

/// From t = 5 to 40. Spacing and step both shrink with the number of rows.
pub(super) fn case(prandtl: f64, rows: usize) -> Result<Case> {
    let (depth, rows_real) = (60.0 * prandtl.max(1.0).sqrt(), rows as f64);
    Case::parse(&format!(
        "flow = {{ kind = 'plate', prandtl = {prandtl} }}
         domain = {{ size = [512, {depth}, 512], cells = [8, {rows}, 8], wall_spacing = {} }}
         start.time = 5
         run = {{ end_time = 40, time_step = {} }}
         output.statistics_every = 20",
        8.0 / rows_real,
        32.0 / rows_real
    ))
}

/// The greatest errors in U and in Θ, relative to their peaks.
pub(super) fn errors(gpu: &Gpu, tuning: Tuning, prandtl: f64, rows: usize) -> Result<[f64; 2]> {
    let history = Simulation::run_to_end(&case(prandtl, rows)?, gpu, tuning)?
        .statistics
        .history;
    let (y, last) = (
        &history.grid.centres,
        &history.records[history.records.len() - 1],
    );
    let exact = Laminar {
        prandtl,
        time: last.time,
    };
    let error = |quantity: Quantity, law: fn(&Laminar, f64) -> f64| {
        worst(
            y.iter()
                .zip(&last.profiles[quantity])
                .map(|(&y, found)| found - law(&exact, y)),
        ) / worst(y.iter().map(|&y| law(&exact, y)))
    };
    Ok([
        error(Quantity::UMean, Laminar::velocity),
        error(Quantity::ThetaMean, Laminar::temperature),
    ])
}

/// A thick, slowly changing layer with short steps. Each step changes θ by at most a few times
/// f32's rounding error.
pub(super) fn slow_case(step: f64, duration: f64) -> Result<Case> {
    Case::parse(&format!(
        "flow = {{ kind = 'plate', prandtl = 0.71 }}
         domain = {{ size = [512, 600, 512], cells = [8, 96, 1], wall_spacing = 0.5 }}
         start.time = 1000
         run = {{ end_time = {}, time_step = {step} }}
         output.statistics_every = 2000",
        1000.0 + duration
    ))
}

/// The relative error in the heat that the layer gains. The exact total at time t is 2√(t/π).
pub(super) fn heat_gain_error(case: &Case, gpu: &Gpu, tuning: Tuning) -> Result<f64> {
    let history = Simulation::run_to_end(case, gpu, tuning)?
        .statistics
        .history;
    let [first, last] = [0, history.records.len() - 1].map(|index| &history.records[index]);
    let heat = |record: &Record| {
        history
            .grid
            .integrate(&record.profiles[Quantity::ThetaMean])
    };
    let exact = |record: &Record| 2.0 * (record.time / std::f64::consts::PI).sqrt();
    Ok(((heat(last) - heat(first)) / (exact(last) - exact(first)) - 1.0).abs())
}
