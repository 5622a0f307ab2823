//! The plate whose layer grows along x: means at its stations once it is stationary. They are
//! compared with the exact laminar layer and with experiments.

use super::buoyant_layer::{
    A_T, B_T, LAST_LAMINAR_GRASHOF, NUSSELT_RATIO, SHEAR_RATIO, at_station,
};
use super::common::{
    half_way, misweighted_blocks, parent_failed, properties_at_wrong_temperature,
    rounding_hides_change,
};
use super::freedom::{is_in_transition, trapped_in_symmetry, two_dimensional_eddies};
use super::{flux_along_x, measured_profiles, plate};
use crate::analysis::checks::{Verdict, position};
use crate::analysis::development::Development;
use crate::analysis::matching::{Location, Matching};
use crate::analysis::rules::Rules;
use crate::analysis::units::PhysicalUnits;
use crate::analysis::{
    Comparison, Diagnostic, Ensemble, Estimate, Name, Published, Run, Sample, Usage, Warning,
    Weights,
};
use crate::case::{Settings, is_air};
use crate::experiments::published::{
    HEAT_TRANSFER, OTHER_LAWS, PowerLaw, THERMAL_LAWS, WALL_SHEAR,
};
use crate::measurements::Profile;
use crate::numerics::greatest;
use crate::text::markup::number;
use crate::theory::flows::layer_along_x;
use anyhow::{Context, Result};

pub(super) const RULES: Rules = Rules {
    diagnostics: &[&[BOX_HEAT, BOX_HEAT_FLUX]],
    progress: [("∫Θ dy", BOX_HEAT.measure), ("q", BOX_HEAT_FLUX.measure)],
    forgets_its_start: true,
    pools_seeds: true,
    // Its profiles are taken at stations. A mean over a whole plane mixes layers of every
    // thickness.
    has_stationary_profiles: false,
    means_from: |ensemble| {
        Some(
            ensemble
                .case()
                .output
                .average_from
                .or(stationary_from(ensemble))
                .unwrap_or(half_way(ensemble.first())),
        )
    },
    usage: |_, _| Usage::Averaged,
    // Turbulence is judged for each station, and not for each record.
    is_turbulent: |_| false,
    is_in_overshoot: |_| false,
    is_unsettled: |ensemble| not_stationary(ensemble).is_some(),
    checked: |run| run.shown[0]..run.last_shown() + 1,
    warnings: &[
        not_stationary,
        heat_unaccounted_for,
        misweighted_blocks,
        parent_failed,
        rounding_hides_change,
        |ensemble| {
            let theta = ensemble.over_stations(&stations_where(ensemble, |_| true), |at| {
                at.layer.wall_temperature
            });
            properties_at_wrong_temperature(ensemble.case(), theta.mean)
        },
        nothing_sustains_eddies,
        kept_laminar,
        |ensemble| two_dimensional_eddies(ensemble, has_broken_down),
        |ensemble| trapped_in_symmetry(ensemble, has_broken_down),
    ],
    stayed_laminar: |ensemble| {
        (!ensemble.runs.iter().any(has_broken_down))
            .then(|| "The layer is still laminar at the top of the plate.".to_owned())
    },
    comparisons,
    stability: |_| None,
    matching: Matching {
        locate,
        physical_units,
        ..plate::RULES.matching
    },
};

const BOX_HEAT: Diagnostic = Diagnostic::new("box_heat", "∫Θ dy, over the whole box", |at| {
    at.layer.heat
});
const BOX_HEAT_FLUX: Diagnostic = Diagnostic::new("box_heat_flux", "q, over the whole box", |at| {
    at.layer.heat_flux
});

/// When the last of the runs became stationary. `None` if any run did not.
pub(crate) fn stationary_from(ensemble: &Ensemble) -> Option<f64> {
    latest(ensemble.runs.iter().map(Run::stationary_from))
}

/// The x from which every run is turbulent. `None` if any run is not.
pub(crate) fn turbulent_from(ensemble: &Ensemble) -> Option<f64> {
    latest(
        ensemble
            .runs
            .iter()
            .flat_map(|run| &run.development)
            .map(Development::turbulent_from),
    )
}

fn latest(each: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    each.reduce(|a, b| Some(a?.max(b?)))?
}

/// The mean of [`Run::heat_accounted_for`].
pub(crate) fn heat_accounted_for(ensemble: &Ensemble) -> Option<f64> {
    ensemble.across(Run::heat_accounted_for).known_mean()
}

/// The stations that are chosen, and fail no check, in every run. They have equal weights.
pub(crate) fn stations_where(ensemble: &Ensemble, chosen: impl Fn(&Sample) -> bool) -> Weights {
    let counts = |&station: &usize| {
        ensemble
            .runs
            .iter()
            .flat_map(|run| &run.development)
            .map(|each| each.at(station))
            .all(|at| chosen(&at) && !at.failed())
    };
    let stations: Vec<usize> = (0..ensemble.heights().len()).filter(counts).collect();
    stations
        .iter()
        .map(|&station| (station, 1.0 / stations.len() as f64))
        .collect()
}

pub(crate) fn turbulent_stations(ensemble: &Ensemble) -> Weights {
    let from = turbulent_from(ensemble);
    stations_where(ensemble, |at| from.is_some_and(|from| at.layer.x >= from))
}

pub(crate) fn turbulent_mean(ensemble: &Ensemble, value: impl Fn(&Sample) -> f64) -> Estimate {
    ensemble.over_stations(&turbulent_stations(ensemble), value)
}

fn not_stationary(ensemble: &Ensemble) -> Option<Warning> {
    let from = ensemble.window()?.from;
    let Some(stationary) = stationary_from(ensemble) else {
        return Some(Warning::marginal(
            "The run does not show that the flow has become stationary, so its means may depend \
             on how it began. Run longer.",
        ));
    };
    (from < stationary).then(|| {
        let figures = crate::text::figures_to_tell_apart(from, stationary, 3);
        let [from, stationary] = [from, stationary].map(|time| number(time, figures));
        Warning::marginal(format!(
            "The means begin at t = {from}, but the flow becomes stationary only at t = \
             {stationary}. Make the report again, with a --window that begins at that time."
        ))
    })
}

fn heat_unaccounted_for(ensemble: &Ensemble) -> Option<Warning> {
    let share = heat_accounted_for(ensemble)?;
    let verdict = ensemble.checks()[position("heat_balance")].verdict((share - 1.0).abs());
    let message = format!(
        "The heat balance is not closed: the heat that leaves the box or stays in it is {} % of \
         the heat from the wall. Average over a longer time, take records more often, or make \
         the box larger in y.",
        number(100.0 * share, 3)
    );
    (verdict != Verdict::Good).then_some(Warning { verdict, message })
}

fn nothing_sustains_eddies(ensemble: &Ensemble) -> Option<Warning> {
    let has_eddies = ensemble
        .first()
        .development
        .as_ref()?
        .samples()
        .any(|at| at.layer.has_eddies());
    let message = "There are eddies, but nothing disturbs the inflow. The eddies are left over \
        from the start, or grew from rounding errors, so the position of transition has no \
        physical meaning. Add [inflow.noise], or make the plate shorter.";
    (has_eddies && !ensemble.case().is_disturbed_for_ever()).then(|| Warning::marginal(message))
}

fn has_broken_down(run: &Run) -> bool {
    run.development.as_ref().is_some_and(|along_x| {
        let onset = along_x.leading_transition().start;
        along_x
            .samples()
            .any(|at| is_in_transition(at.layer, onset.is_some_and(|x| at.layer.x >= x)))
    })
}

/// Warns of a plate that is laminar above the height of real transition, where the case gives it
/// no way to become turbulent.
fn kept_laminar(ensemble: &Ensemble) -> Option<Warning> {
    let run = ensemble.first();
    let highest = greatest(
        run.development
            .as_ref()?
            .samples()
            .map(|at| at.layer.grashof_x),
    );
    let cause = match ensemble.case().is_disturbed_for_ever() {
        false => "Nothing disturbs the inflow. Add [inflow.noise]",
        true if ensemble.grid().cells[2] == 1 => "The grid has one cell in z. Use more cells",
        true => return None,
    };
    (highest > LAST_LAMINAR_GRASHOF && !has_broken_down(run)).then(|| {
        Warning::marginal(format!(
            "The layer stays laminar up to Gr_{{x}} = {}, but a real layer in air is laminar only \
             up to about {}. {cause}, or make the plate shorter.",
            number(highest, 2),
            number(LAST_LAMINAR_GRASHOF, 2)
        ))
    })
}

fn locate(run: &Run, profile: &Profile) -> Result<Location> {
    let station = profile.place_on_plate()?.context(
        "it does not say where on the plate it was measured. Add a line such as `# x = 2.5 m` \
         to it, or give --experiment-set x=2.5m or grashof_x=2e10",
    )?;
    Ok(Location {
        window: Location::shown(run).window,
        ..at_station(run, profile, station)?
    })
}

fn physical_units(
    case: &Settings,
    profile: &Profile,
    wall_temperature: f64,
) -> Result<Option<PhysicalUnits>> {
    // The case's own temperatures are those below any stratification. Any others are taken as the
    // local ones.
    let with_own_fluid = |units: PhysicalUnits| {
        let (fluid, scales) = (units.fluid, units.fluid.scales());
        let ambient_temperature = fluid.wall_temperature - wall_temperature * scales.temperature;
        if fluid.heat_flux.is_none() && case.fluid.is_some_and(|own| own.with_hot_wall() == fluid) {
            PhysicalUnits {
                ambient_temperature,
                scales,
                ..units
            }
        } else {
            units
        }
    };
    Ok(measured_profiles::physical_units(case, profile, wall_temperature)?.map(with_own_fluid))
}

/// It covers the stations with no eddies, and only an ambient without stratification.
fn compare_with_laminar_layer(ensemble: &Ensemble) -> Vec<Comparison> {
    let laminar = stations_where(ensemble, |at| {
        !at.layer.has_eddies() && at.flow.stratification() == 0.0
    });
    let Some(exact) = layer_along_x(ensemble.flow())
        .ok()
        .filter(|_| !laminar.is_empty())
    else {
        return Vec::new();
    };
    let compare = |what: &str, symbol: &str, theirs: f64, ours: fn(&Sample) -> f64| {
        let result = Name::new(
            &format!("{symbol}, laminar"),
            &format!("{what}, {symbol}, laminar"),
        );
        let source = match ensemble.flow().has_flux_wall() {
            true => Name::new("Sparrow & Gregg", "Sparrow and Gregg's laminar solution"),
            false => Name::new("Ostrach", "Ostrach's laminar solution"),
        };
        Comparison::new(
            result,
            source,
            Published::Value(theirs),
            ensemble.over_stations(&laminar, ours),
        )
    };
    vec![
        compare(
            "Heat transfer",
            "Nu_{x}/Gr_{x}^{1/4}",
            exact.nusselt_ratio(1.0),
            |at| at.layer.nusselt_x() / at.layer.grashof_x.powf(0.25),
        ),
        compare(
            "Wall shear",
            "τ_{w}/(ρU_{b}² Gr_{x}^{1/12})",
            exact.shear_ratio(1.0),
            |at| at.layer.shear_ratio / at.layer.grashof_x.powf(1.0 / 12.0),
        ),
    ]
}

/// Both the law and our result are averaged over the stations in the law's range. The diagnostic
/// corresponds to the law times Gr_x to this `power`.
fn compare_with_law(
    ensemble: &Ensemble,
    ours: Diagnostic,
    law: &PowerLaw,
    power: f64,
) -> Comparison {
    let stations = stations_where(ensemble, |at| law.covers(at.layer.grashof_x));
    let theirs = ensemble.over_stations(&stations, |at| {
        law.compensated(at.layer.grashof_x, power)
            .unwrap_or(f64::NAN)
    });
    Comparison::new(
        Name::in_regime(ours, law.regime),
        law,
        Published::Measured {
            range: [theirs.mean; 2],
            grashof_x: Some(law.range),
            is_unsettled: false,
        },
        ensemble.over_stations(&stations, ours.measure),
    )
}

/// Only those comparisons are kept for which the plate has stations.
fn comparisons(ensemble: &Ensemble) -> Vec<Comparison> {
    let mut all = compare_with_laminar_layer(ensemble);
    all.extend(match ensemble.flow().has_flux_wall() {
        true => flux_along_x::comparisons(ensemble, |is_turbulent, chosen| {
            let from = turbulent_from(ensemble).unwrap_or(f64::INFINITY);
            stations_where(ensemble, |at| match is_turbulent {
                true => chosen(at) && at.layer.x >= from,
                false => chosen(at) && !at.layer.has_eddies(),
            })
        }),
        false => compare_with_isothermal_plates(ensemble),
    });
    all.retain(|compared| compared.ours.mean.is_finite());
    all
}

fn compare_with_isothermal_plates(ensemble: &Ensemble) -> Vec<Comparison> {
    let mut all = Vec::new();
    // Chumakov's laws were measured in a room, whose air disturbs the layer.
    let is_disturbed = ensemble.case().inflow_noise().is_some();
    let is_in_air = is_air(ensemble.flow().prandtl);
    let laws = [
        (NUSSELT_RATIO, &HEAT_TRANSFER, -1.0 / 3.0),
        (SHEAR_RATIO, &WALL_SHEAR, 0.0),
    ];
    for (ours, laws, power) in laws.into_iter().filter(|_| is_disturbed && is_in_air) {
        all.extend(
            laws.iter()
                .map(|law| compare_with_law(ensemble, ours, law, power)),
        );
    }
    let turbulent = |ours: Diagnostic, source: &str, theirs: f64| {
        let theirs = Published::Measured {
            range: [theirs; 2],
            grashof_x: None,
            is_unsettled: false,
        };
        Comparison::new(
            Name::in_regime(ours, "turbulent"),
            source,
            theirs,
            turbulent_mean(ensemble, ours.measure),
        )
    };
    for law in &OTHER_LAWS {
        let theirs = (law.nusselt_ratio)(ensemble.flow().prandtl);
        all.extend(theirs.map(|theirs| turbulent(NUSSELT_RATIO, law.authors, theirs)));
    }
    all.extend(THERMAL_LAWS.iter().filter(|_| is_in_air).flat_map(|law| {
        [
            turbulent(A_T, law.authors, law.a),
            turbulent(B_T, law.authors, law.b),
        ]
    }));
    all
}
