//! Sets a measured profile beside ours at the same Grashof number.

use super::layer::Layer;
use super::numerics::{cubic, mean};
use super::{Curve, Ensemble, Run};
use crate::case::Fluid;
use crate::experiments::{Measured, Profile, Station, Unit};
use crate::statistics::Quantity;
use anyhow::{Result, bail};

/// One measured quantity and ours, both in our units.
pub(crate) struct Overlay {
    pub holds: Measured,
    pub points: Vec<(f64, f64)>,
    pub ours: Curve,
    /// The r.m.s. of ours less theirs at their points, over ΔT or over our U_max. NaN if not reached.
    pub deviation: f64,
    pub compared_points: usize,
}

pub(crate) struct Match {
    /// Whether every run passes through the profile's station. If not, the nearest record is shown.
    pub reached: bool,
    /// Whether a record that failed a check is among those used.
    pub doubtful: bool,
    pub time: f64,
    pub fluid: Option<Fluid>,
    pub overlays: Vec<Overlay>,
}

/// Records with their weights, and whether they truly lie at the station. With no station, the shown ones.
fn weights(run: &Run, station: Option<Station>) -> (Vec<(usize, f64)>, bool) {
    let (wanted, lengths) = match station {
        None => return (run.shown_weights().collect(), true),
        Some(Station::GrashofX(grashof)) => (grashof.cbrt(), run.series(|at| at.layer.grashof_x.cbrt())),
        Some(Station::GrashofDelta(grashof)) => (grashof.cbrt(), run.series(|at| at.layer.grashof_delta.cbrt())),
    };
    match lengths.windows(2).position(|pair| pair[0] <= wanted && wanted <= pair[1] && pair[0] < pair[1]) {
        Some(index) => {
            let share = (wanted - lengths[index]) / (lengths[index + 1] - lengths[index]);
            (vec![(index, 1.0 - share), (index + 1, share)], true)
        }
        None => (vec![(if wanted < lengths[0] { 0 } else { lengths.len() - 1 }, 1.0)], false),
    }
}

pub(crate) fn match_profile(ensemble: &Ensemble, profile: &Profile) -> Result<Match> {
    let (case, y) = (ensemble.case(), &ensemble.history().grid.centres);
    let prandtl = case.flow.prandtl;
    let fluid = profile.fluid(case.fluid, prandtl)?;
    let scales = fluid.map(|fluid| (fluid.ambient_temperature, fluid.scales()));
    let weighted = |run: &Run, value: &dyn Fn(usize) -> f64| {
        weights(run, profile.station()).0.iter().map(|&(index, weight)| weight * value(index)).sum::<f64>()
    };
    let ours =
        |value: fn(&Layer) -> f64| ensemble.across(|run| weighted(run, &|index| value(&run.samples[index].layer))).mean;
    let (heat_flux, friction, thickness, peak) = (
        ours(|at| at.heat_flux),
        ours(|at| at.wall_shear.sqrt()),
        ours(|at| at.thickness),
        ours(|at| at.peak_velocity),
    );

    // Wall and outer units are those of our own layer, so they compare shapes.
    let convert = |holds: Measured, unit: Unit, value: f64| match (holds, unit, scales) {
        (Measured::Distance, Unit::Metric(metres), Some((_, scales))) => value * metres / scales.length,
        (Measured::Distance, Unit::Wall, _) => value * prandtl / friction,
        (Measured::Distance, Unit::Outer, _) => value * thickness,
        (Measured::Distance, Unit::Chumakov, _) => value / heat_flux,
        (Measured::Temperature, Unit::Degrees(offset), Some((ambient, scales))) => {
            (value + offset - ambient) / scales.temperature
        }
        (Measured::TemperatureRms, Unit::Degrees(_), Some((_, scales))) => value / scales.temperature,
        (Measured::Temperature, Unit::Wall, _) => 1.0 - value * heat_flux / friction,
        (Measured::TemperatureRms, Unit::Wall, _) => value * heat_flux / friction,
        (_, Unit::Metric(metres), Some((_, scales))) => value * metres / scales.velocity,
        (_, Unit::Wall, _) => value * friction,
        (_, Unit::Outer, _) => value * peak,
        (_, Unit::Chumakov, _) => value * prandtl.cbrt(),
        _ => value,
    };
    let scaled = || {
        profile
            .columns()
            .map(|(holds, _, unit, values)| (holds, values.iter().map(move |&value| convert(holds, unit, value))))
    };
    let distances: Vec<f64> =
        scaled().filter(|column| column.0 == Measured::Distance).flat_map(|column| column.1).collect();
    let reached = ensemble.runs.iter().all(|run| weights(run, profile.station()).1);

    let mut overlays = Vec::new();
    for (holds, values) in scaled() {
        let (quantity, power, at_wall, scale) = match holds {
            Measured::Temperature => (Quantity::ThetaMean, 1.0, 1.0, 1.0),
            Measured::Velocity => (Quantity::UMean, 1.0, 0.0, peak),
            Measured::TemperatureRms => (Quantity::Tt, 0.5, 0.0, 1.0),
            Measured::VelocityRms => (Quantity::Uu, 0.5, 0.0, peak),
            Measured::Distance | Measured::GrashofX | Measured::GrashofDelta => continue,
        };
        let at_row = |run: &Run, row: usize| {
            weighted(run, &|index| run.statistics.history.records[index].profiles[quantity][row]).powf(power)
        };
        let ours = ensemble.across_each(|run| (0..y.len()).map(|row| at_row(run, row)).collect());
        let (from_wall, curve): (Vec<f64>, Vec<f64>) =
            [(0.0, at_wall)].into_iter().chain(y.iter().zip(&ours).map(|(&y, ours)| (y, ours.mean))).unzip();
        let points: Vec<(f64, f64)> =
            distances.iter().copied().zip(values).filter(|(y, value)| y.is_finite() && value.is_finite()).collect();
        if let Some((_, theta)) =
            points.iter().find(|(_, theta)| holds == Measured::Temperature && !(-1.0..=2.0).contains(theta))
        {
            bail!(
                "a temperature scales to θ = {theta:.2}, where the wall is 1 and the ambient 0. Check the column's unit and both temperatures"
            );
        }
        let misses: Vec<f64> = points
            .iter()
            .map(|&(y, value)| cubic(&from_wall, &curve, y) - value)
            .filter(|miss| miss.is_finite() && reached)
            .collect();
        overlays.push(Overlay {
            holds,
            points,
            ours,
            deviation: mean(misses.iter().map(|miss| miss * miss)).sqrt() / scale,
            compared_points: misses.len(),
        });
    }
    let doubtful = ensemble
        .runs
        .iter()
        .any(|run| weights(run, profile.station()).0.iter().any(|&(index, _)| run.samples[index].failed()));
    Ok(Match { reached, doubtful, time: ours(|at| at.time), fluid, overlays })
}
