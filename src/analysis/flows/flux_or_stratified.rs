//! The plate with a heat-flux wall or a stratified ambient, beside Suslov's model.

use super::buoyant_layer::{DIAGNOSTICS, OVERSHOOT, PROGRESS, at_station};
use super::common::{LAMINAR_ERRORS, half_way, parent_failed, rounding_hides_change};
use super::wall_units::speeds;
use crate::analysis::layer::Layer;
use crate::analysis::matching::{Location, Matching};
use crate::analysis::rules::Rules;
use crate::analysis::transition::{self, Criterion, Interval};
use crate::analysis::{Comparison, Ensemble, Published, Reason, Run, Usage};
use crate::numerics::{cubic, evenly, greatest, mean};
use crate::statistics::Quantity;
use crate::theory::two_zone::{State, TwoZone};

pub(super) const RULES: Rules = Rules {
    diagnostics: &[DIAGNOSTICS, LAMINAR_ERRORS],
    progress: PROGRESS,
    forgets_its_start: false,
    pools_seeds: false,
    // The turbulent part or, if there is none, the last record.
    means_from: |ensemble| match ensemble.first() {
        run if starts_turbulent(run) => half_way(run),
        run => run.last_time().min(turbulent_from(run)),
    },
    usage: |_, _| Usage::Averaged,
    is_turbulent: |run| starts_turbulent(run) || turbulent_from(run) <= run.shown_times().0,
    is_in_overshoot,
    // A steady layer has forgotten its past.
    checked: |run| if run.is_steady { run.shown[0] } else { 0 }..run.last_shown() + 1,
    doubts: &[parent_failed, not_yet_steady, rounding_hides_change, in_overshoot],
    comparisons,
    stability: |_| None,
    matching: Matching {
        locate: |run, profile| {
            profile.station().map_or(Ok(Location::shown(run)), |station| at_station(run, profile, station))
        },
        speeds,
    },
};

/// Whether it was started from another run's layer, after that had broken down.
fn starts_turbulent(run: &Run) -> bool {
    let Layer { temperature_departure: departure, temperature_intensity: intensity, .. } = run.layers()[0];
    run.statistics.history.inherited.is_some() && intensity > 0.05 && (departure > 0.25 || departure.is_nan())
}

/// The minimum of the heat transfer, scaled on the wall's temperature, and its peak after that.
fn rise_of_heat_transfer(run: &Run) -> Interval {
    let scaled: Vec<Layer> =
        run.layers().iter().map(|layer| Layer { heat_flux: layer.nusselt_ratio, ..*layer }).collect();
    Criterion::HeatFlux.detect(&scaled)
}

fn turbulent_from(run: &Run) -> f64 {
    transition::turbulent_from(rise_of_heat_transfer(run), Criterion::TemperatureIntensity.detect(run.layers()))
}

fn not_yet_steady(ensemble: &Ensemble) -> Option<Reason> {
    let run = ensemble.first();
    let words = "The layer is not shown to have settled, and the exact solution beside it is the steady one. Set \
                 run.steady_tolerance, and run longer.";
    (run.flow().stratification() > 0.0 && !run.is_steady && !run.is_turbulent).then(|| Reason::marginal(words))
}

fn is_in_overshoot(ensemble: &Ensemble) -> bool {
    let run = ensemble.first();
    let nusselts = run.series(|at| at.layer.nusselt_ratio);
    let has_settled =
        transition::settled_from(&run.statistics.times(), &nusselts, rise_of_heat_transfer(run)) <= run.shown_times().0;
    run.is_turbulent && !has_settled
}

fn in_overshoot(ensemble: &Ensemble) -> Option<Reason> {
    ensemble.first().is_in_overshoot.then(|| Reason::marginal(OVERSHOOT))
}

/// Suslov's model, and its layer where that carries as much heat as the run's. A layer that grows in time has no
/// height up the wall; without stratification, this is the height below which the wall gave that heat.
pub(crate) fn model_of(ensemble: &Ensemble) -> Option<(TwoZone, State)> {
    let model = TwoZone { prandtl: ensemble.flow().prandtl, stratification: ensemble.flow().stratification() };
    let applies = ensemble.flow().has_flux_wall() && ensemble.first().is_turbulent;
    Some((model, applies.then(|| model.carrying(ensemble.mean(|at| at.layer.convected_heat).mean))??))
}

fn comparisons(ensemble: &Ensemble) -> Vec<Comparison> {
    let Some((model, state)) = model_of(ensemble) else { return Vec::new() };
    let edge = model.inner_thickness();
    let at_edge = |quantity: Quantity| ensemble.mean(|at| cubic(&at.grid.centres, &at.profiles[quantity], edge));
    // The model's layer may well be thicker than the run's box.
    let velocities: Vec<f64> = evenly(0.0..=state.thickness, 5000).map(|y| model.profile(state, y)[0]).collect();
    let peak = greatest(velocities.iter().copied());
    [
        ("T_{1}, the temperature at η", model.edge_temperature(state.thickness), at_edge(Quantity::ThetaMean)),
        ("W, the velocity at η", state.speed, at_edge(Quantity::UMean)),
        ("U_{max}", peak, ensemble.mean(|at| at.layer.peak_velocity)),
        ("∫U dy/U_{max}", state.thickness * mean(velocities) / peak, ensemble.mean(|at| at.layer.thickness)),
    ]
    .map(|(result, value, ours)| Comparison::new(result, "Suslov's model", Published::Value(value), ours))
    .into()
}
