//! Four waves must break down as they do in an independent code.

use super::Outcome;
use crate::numerics::{cubic, worst};
use crate::record::{History, Quantity as Q};

const REFERENCE: &str = include_str!("breakdown.csv");
/// The reference's columns after time and y.
const COLUMNS: [Q; 9] = [
    Q::UMean,
    Q::ThetaMean,
    Q::Uu,
    Q::Vv,
    Q::Ww,
    Q::Tt,
    Q::Uv,
    Q::Ut,
    Q::Vt,
];
/// Each time, and the limit for second moments. Errors grow with the waves.
const LIMITS: [(f64, f64); 3] = [(50.0, 0.02), (60.0, 0.03), (70.0, 0.05)];
const LIMIT_FOR_MEANS: f64 = 0.003;
/// These changes to the case meet the same limits with a seventh of its cells. The step stays as
/// short as the case's own, because a budget's residual is in proportion to it.
pub(super) const AT_FOURTH_ORDER: [&str; 3] = [
    "run.order=4",
    "domain.cells=[48,128,24]",
    "run.step_safety=0.3",
];

/// For each time, the worst mean and then the worst second moment, each relative to its profile's
/// peak.
pub(crate) fn compare(history: &History) -> Vec<Outcome> {
    let numbers = |line: &str| {
        line.split(',')
            .map(str::parse)
            .collect::<Result<Vec<f64>, _>>()
            .ok()
    };
    let reference: Vec<Vec<f64>> = REFERENCE.lines().filter_map(numbers).collect();
    let mut outcomes = Vec::new();
    for (time, limit) in LIMITS {
        let rows = || reference.iter().filter(|row| row[0] == time);
        let record = history.records.iter().find(|record| record.time == time);
        let error = |column: usize| {
            let ours = |y: f64| {
                record.map_or(f64::NAN, |record| {
                    cubic(&history.grid.centres, &record.profiles[COLUMNS[column]], y)
                })
            };
            worst(rows().map(|row| ours(row[1]) - row[column + 2]))
                / worst(rows().map(|row| row[column + 2]))
        };
        outcomes.push(Outcome {
            name: format!("breakdown at t = {time}, means"),
            error: worst((0..2).map(error)),
            limit: LIMIT_FOR_MEANS,
        });
        outcomes.push(Outcome {
            name: format!("breakdown at t = {time}, second moments"),
            error: worst((2..9).map(error)),
            limit,
        });
    }
    outcomes
}
