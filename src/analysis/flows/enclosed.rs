//! Cavities, and channels that buoyancy drives: the Nusselt number, beside benchmarks and experiments.

use super::common::{LAMINAR_ERRORS, half_way, rounding_hides_change};
use super::wall_units::speeds;
use crate::analysis::matching::{Location, Matching};
use crate::analysis::rules::Rules;
use crate::analysis::{Comparison, Diagnostic, Ensemble, Estimate, Published, Reason, Run, Sample, Usage};
use crate::experiments::enclosed::{benchmark, betts, borisova};
use crate::experiments::{Measured, Profile, Unit};
use crate::markup::number;
use crate::numerics::greatest;
use crate::statistics::Quantity;
use anyhow::{Result, ensure};

/// In a statistically steady flow, the heat in and the heat out agree to this share.
pub(super) const BALANCE: f64 = 0.02;
/// Cells that a thermal boundary layer, 1/(2Nu) thick, should hold.
const LEAST_CELLS: usize = 5;

pub(super) const RULES: Rules = Rules {
    diagnostics: &[&[NUSSELT, RMS_SPEED], WALL_NUSSELTS, LAMINAR_ERRORS],
    progress: [("Nu hot", NUSSELT_HOT.measure), ("cold", NUSSELT_COLD.measure)],
    forgets_its_start: true,
    pools_seeds: false,
    means_from: |ensemble| half_way(ensemble.first()),
    usage: |_, _| Usage::Averaged,
    // No law that it is compared with depends on that.
    is_turbulent: |_| false,
    is_in_overshoot: |_| false,
    checked: |run| run.shown[0]..run.last_shown() + 1,
    doubts: &[
        heat_out_of_balance,
        thermal_layer_unresolved,
        still_growing,
        |ensemble| too_short(ensemble, NUSSELT),
        never_disturbed,
        rounding_hides_change,
    ],
    comparisons,
    stability: |_| None,
    matching: Matching { locate, speeds },
};

/// At the hot wall and at the cold one: the solver's own fluxes, over that of conduction.
fn nusselts(at: &Sample) -> [f64; 2] {
    let (theta, first) = (&at.profiles[Quantity::ThetaMean], at.grid.centres[0]);
    [(1.0 - theta[0]) / first, theta[theta.len() - 1] / first]
}

pub(crate) const NUSSELT: Diagnostic = Diagnostic::new("nusselt", "Nu", |at| 0.5 * nusselts(at).iter().sum::<f64>());
pub(crate) const RMS_SPEED: Diagnostic = Diagnostic::new("velocity_rms", "r.m.s. speed", |at| {
    let squares: Vec<f64> =
        at.profiles.energy().iter().zip(&at.profiles[Quantity::UMean]).map(|(k, u)| 2.0 * k + u * u).collect();
    at.grid.integrate(&squares).sqrt()
});
const NUSSELT_HOT: Diagnostic = Diagnostic::new("nusselt_hot", "Nu at the hot wall", |at| nusselts(at)[0]);
const NUSSELT_COLD: Diagnostic = Diagnostic::new("nusselt_cold", "Nu at the cold wall", |at| nusselts(at)[1]);
pub(super) const WALL_NUSSELTS: &[Diagnostic] = &[NUSSELT_HOT, NUSSELT_COLD];

pub(super) fn heat_out_of_balance(ensemble: &Ensemble) -> Option<Reason> {
    let [hot, cold] = [NUSSELT_HOT, NUSSELT_COLD].map(|wall| ensemble.mean(wall.measure).mean);
    ((hot / cold - 1.0).abs() > BALANCE).then(|| {
        Reason::marginal(format!(
            "Nu is {} at the hot wall and {} at the cold one, so the fluid is still warming or cooling. Run longer.",
            number(hot, 3),
            number(cold, 3)
        ))
    })
}

pub(super) fn thermal_layer_unresolved(ensemble: &Ensemble) -> Option<Reason> {
    let nusselt = ensemble.mean(NUSSELT_HOT.measure).mean;
    let cells = ensemble.grid().centres.partition_point(|&y| y < 0.5 / nusselt);
    (nusselt > 1.01 && cells < LEAST_CELLS).then(|| {
        Reason::marginal(format!(
            "The hot wall's thermal layer, 1/(2Nu) thick, holds only {cells} of the {LEAST_CELLS} cells that it needs. Make \
             the rows there thinner, or use more cells in y."
        ))
    })
}

/// A disturbance that grows from each shown record to the next.
pub(super) fn still_growing(ensemble: &Ensemble) -> Option<Reason> {
    let run = ensemble.first();
    let sizes: Vec<f64> =
        run.shown.iter().map(|&record| greatest(run.at(record).profiles[Quantity::Vv].iter().copied())).collect();
    (sizes.len() > 2 && sizes.is_sorted() && sizes[sizes.len() - 1] > 1.01 * sizes[0])
        .then(|| Reason::marginal("A disturbance is still growing, so this is not the flow's final state. Run longer."))
}

/// Judged by the flow's main result.
pub(super) fn too_short(ensemble: &Ensemble, main: Diagnostic) -> Option<Reason> {
    let (run, Estimate { mean, margin }) = (ensemble.first(), ensemble.mean(main.measure));
    let words = if run.statistics.is_steady() {
        "The run ends steady, but these means take in its approach to that state. Leave out --window."
    } else {
        "The run is not steady, and its means are too short, or drift too much, to give an interval within 10 %. Run longer."
    };
    let is_enough = run.is_steady || (!run.statistics.is_steady() && margin <= 0.1 * mean.abs());
    (!is_enough).then(|| Reason::marginal(words))
}

/// A flow that is uniform along a periodic direction, or at rest over a level wall, stays so unless it is disturbed.
pub(super) fn never_disturbed(ensemble: &Ensemble) -> Option<Reason> {
    let case = ensemble.case();
    let is_periodic = !case.has_side_walls(0) || (case.domain.cells[2] > 1 && !case.has_side_walls(2));
    let words = "The start has no disturbance, so the flow keeps its symmetry even where that is unstable. Add start.noise to find out.";
    ((is_periodic || case.flow.tilt == Some(0.0)) && !case.is_disturbed() && case.start.from.is_none())
        .then(|| Reason::marginal(words))
}

fn comparisons(ensemble: &Ensemble) -> Vec<Comparison> {
    let case = ensemble.case();
    let of_nusselt =
        |source, value| Comparison::new("Nu", source, Published::Value(value), ensemble.mean(NUSSELT.measure));
    let at_middle = |value| {
        Comparison::new(
            "Nu at mid-height",
            "Betts & Bokhari",
            Published::Value(value),
            ensemble.first().middle_nusselt(),
        )
    };
    [
        benchmark(case).map(|(source, _, value)| of_nusselt(source, value)),
        case.flow.tilt.and_then(|tilt| borisova(case, tilt)).map(|value| of_nusselt("Borisova", value)),
        betts(case).map(at_middle),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// In a cavity, at the height that the profile states.
fn locate(run: &Run, profile: &Profile) -> Result<Location> {
    if !run.grid().is_walled(0) {
        return Ok(Location::shown(run));
    }
    let (place, height) =
        match profile.height()?.map_or_else(|| height_from_column(run, profile), |height| Ok(Some(height)))? {
            Some(height) => (format!("{} of the hot wall's length", crate::text::number(height, 2)), height),
            None => ("mid-height, since no height is given".to_owned(), 0.5),
        };
    Ok(Location { place: Some(place), height: Some(height), ..Location::shown(run) })
}

fn height_from_column(run: &Run, profile: &Profile) -> Result<Option<f64>> {
    let Some((coordinate, unit)) = profile.coordinate else { return Ok(None) };
    let gaps = match unit {
        Unit::Share => coordinate * run.grid().size[0],
        Unit::Metric(metres) => {
            let fluid = profile.fluid_for_distance(run.case().fluid, run.flow().prandtl)?;
            coordinate * metres / fluid.scales().for_flow(run.flow(), 1.0, profile.gap()?).length
        }
        _ => coordinate,
    };
    // Where the distance starts at the cavity's centre, so does the height.
    let distances = || profile.values(Measured::Distance).into_iter().flatten().copied();
    let is_centred = distances().fold(0.0, f64::min) < -0.5 * distances().fold(0.0, f64::max);
    let share = gaps / run.grid().size[0] + if is_centred { 0.5 } else { 0.0 };
    ensure!(
        0.0 < share && share < 1.0,
        "its coordinate along the wall, {coordinate}, does not lie within the cavity. Give its share of the hot wall's length, as in \
         --experiment-set height=0.5"
    );
    Ok(Some(share))
}
