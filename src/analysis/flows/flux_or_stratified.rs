//! The plate with a heat-flux wall or a stratified ambient, compared with Suslov's model.

use super::buoyant_layer::{DIAGNOSTICS, OVERSHOOT, PROGRESS, at_station, stayed_laminar};
use super::common::{
    LAMINAR_ERRORS, half_way, parent_failed, properties_at_wrong_temperature, rounding_hides_change,
};
use super::freedom::{is_in_transition, trapped_in_symmetry, two_dimensional_eddies};
use super::measured_profiles::ON_ONE_WALL;
use crate::analysis::layer::Layer;
use crate::analysis::matching::{Location, Matching};
use crate::analysis::rules::Rules;
use crate::analysis::transition::{self, Criterion, Transition};
use crate::analysis::{
    Comparison, Ensemble, Estimate, Event, Name, Published, Run, Usage, Warning,
};
use crate::numerics::cubic;
use crate::record::Quantity;
use crate::theory::two_zone::{State, TwoZone};

pub(super) const RULES: Rules = Rules {
    diagnostics: &[DIAGNOSTICS, LAMINAR_ERRORS],
    progress: PROGRESS,
    forgets_its_start: false,
    pools_seeds: false,
    has_stationary_profiles: false,
    // The means cover the turbulent part or, if there is none, the last record.
    means_from: |ensemble| match ensemble.first() {
        run if starts_turbulent(run) => Some(half_way(run)),
        run => Some(turbulent_from(run).map_or(run.last_time(), |time| time.min(run.last_time()))),
    },
    usage: |_, _| Usage::Averaged,
    is_turbulent: |run| {
        starts_turbulent(run)
            || turbulent_from(run).is_some_and(|time| time <= run.shown_times().from)
    },
    is_in_overshoot,
    is_unsettled: |ensemble| {
        not_yet_steady(ensemble)
            .or(in_overshoot(ensemble))
            .is_some()
    },
    // A steady layer does not depend on its earlier records.
    checked: |run| if run.is_steady { run.shown[0] } else { 0 }..run.last_shown() + 1,
    warnings: &[
        parent_failed,
        not_yet_steady,
        rounding_hides_change,
        in_overshoot,
        |ensemble| {
            let theta = ensemble.first().mean(|at| at.layer.wall_temperature);
            properties_at_wrong_temperature(ensemble.case(), theta.mean)
        },
        |ensemble| two_dimensional_eddies(ensemble, has_broken_down),
        |ensemble| trapped_in_symmetry(ensemble, has_broken_down),
    ],
    stayed_laminar: |ensemble| stayed_laminar(ensemble, has_broken_down),
    comparisons,
    stability: |_| None,
    matching: Matching {
        locate: |run, profile| {
            profile
                .place_on_plate()?
                .map_or(Ok(Location::shown(run)), |station| {
                    at_station(run, profile, station)
                })
        },
        ..ON_ONE_WALL
    },
};

/// Whether it was started from another run's layer, after that had broken down.
fn starts_turbulent(run: &Run) -> bool {
    let Layer {
        temperature_departure: departure,
        temperature_intensity: intensity,
        ..
    } = run.layers()[0];
    run.statistics.history.inherited.is_some()
        && intensity > 0.05
        && (departure > 0.25 || departure.is_nan())
}

/// The minimum of the heat transfer, scaled on the wall's temperature, and its peak after that.
/// Where formulas hide those, the eddies give the same two times.
pub(crate) fn rise_of_heat_transfer(run: &Run) -> Transition {
    let leading = Criterion::leading(run.flow());
    if leading != Criterion::HeatFlux {
        return run.transition(leading);
    }
    let scaled: Vec<Layer> = run
        .layers()
        .iter()
        .map(|layer| Layer {
            heat_flux: layer.nusselt_ratio,
            ..*layer
        })
        .collect();
    Criterion::HeatFlux.detect(&scaled)
}

fn has_broken_down(run: &Run) -> bool {
    let onset = rise_of_heat_transfer(run).start;
    starts_turbulent(run)
        || run
            .layers()
            .iter()
            .any(|layer| is_in_transition(layer, onset.is_some_and(|time| layer.time >= time)))
}

fn turbulent_from(run: &Run) -> Option<f64> {
    transition::turbulent_from(
        rise_of_heat_transfer(run),
        Criterion::TemperatureIntensity.detect(run.layers()),
    )
}

fn not_yet_steady(ensemble: &Ensemble) -> Option<Warning> {
    let run = ensemble.first();
    let message = "The run does not show that the layer has settled, but the exact solution \
        that it is compared with is the steady one. Set run.steady_tolerance, and run \
        longer.";
    (run.flow().stratification() > 0.0
        && !run.flow().has_formulas()
        && !run.is_steady
        && !run.is_turbulent)
        .then(|| Warning::marginal(message))
}

pub(crate) fn onset(ensemble: &Ensemble) -> Event<Estimate> {
    ensemble.mean_event(|run| Some(run.event(rise_of_heat_transfer(run).start?)))
}

fn is_in_overshoot(ensemble: &Ensemble) -> bool {
    let run = ensemble.first();
    let nusselts = run.series(|at| at.layer.nusselt_ratio);
    let settled_from = transition::settled_from(
        &run.statistics.times(),
        &nusselts,
        rise_of_heat_transfer(run),
    );
    let has_settled = settled_from.is_some_and(|time| time <= run.shown_times().from);
    run.is_turbulent && !has_settled
}

fn in_overshoot(ensemble: &Ensemble) -> Option<Warning> {
    ensemble
        .first()
        .is_in_overshoot
        .then(|| Warning::marginal(OVERSHOOT))
}

/// Suslov's model, and its state at the height where it carries as much heat as the run's layer. A
/// layer that grows in time has no height of its own. Without stratification, this is the height
/// below which the wall gave that heat.
pub(crate) fn model_of(ensemble: &Ensemble) -> Option<(TwoZone, State)> {
    let model = TwoZone {
        prandtl: ensemble.flow().prandtl,
        stratification: ensemble.flow().stratification(),
    };
    let applies = ensemble.flow().has_flux_wall()
        && !ensemble.flow().has_formulas()
        && ensemble.first().is_turbulent;
    Some((
        model,
        applies.then(|| model.carrying(ensemble.mean(|at| at.layer.convected_heat).mean))??,
    ))
}

fn comparisons(ensemble: &Ensemble) -> Vec<Comparison> {
    let Some((model, state)) = model_of(ensemble) else {
        return Vec::new();
    };
    let edge = model.inner_thickness();
    let at_edge = |quantity: Quantity| {
        ensemble.mean(|at| cubic(&at.grid.centres, &at.profiles[quantity], edge))
    };
    // The model's layer may well be thicker than the run's box.
    let [_, peak, thickness] = model.results(state);
    let compare = |in_summary: &str, shown: &str, value: f64, ours| {
        Comparison::new(
            Name::new(in_summary, shown),
            "Suslov's model",
            Published::Value(value),
            ours,
        )
    };
    vec![
        compare(
            "T_{1}, the temperature at η",
            "Temperature at the near-wall zone's edge, T_{1}",
            model.edge_temperature(state.thickness),
            at_edge(Quantity::ThetaMean),
        ),
        compare(
            "W, the velocity at η",
            "Velocity at the near-wall zone's edge, W",
            state.speed,
            at_edge(Quantity::UMean),
        ),
        compare(
            "U_{max}",
            "Largest mean velocity, U_{max}",
            peak,
            ensemble.mean(|at| at.layer.peak_velocity),
        ),
        compare(
            "∫U dy/U_{max}",
            "Thickness of the layer, ∫U dy/U_{max}",
            thickness,
            ensemble.mean(|at| at.layer.thickness),
        ),
    ]
}
