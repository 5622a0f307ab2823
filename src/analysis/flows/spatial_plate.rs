//! The plate whose layer grows along x: means at its stations once it is stationary, beside Ostrach's layer and experiments.

use super::buoyant_layer::{A_T, B_T, NUSSELT_RATIO, SHEAR_RATIO, at_station};
use super::common::{half_way, parent_failed, rounding_hides_change};
use super::plate;
use crate::analysis::checks::{CHECKS, Verdict, position};
use crate::analysis::development::Development;
use crate::analysis::matching::{Location, Matching};
use crate::analysis::rules::Rules;
use crate::analysis::{Comparison, Diagnostic, Ensemble, Estimate, Published, Reason, Run, Sample, Usage, Weights};
use crate::experiments::Profile;
use crate::experiments::published::{HEAT_TRANSFER, OTHER_LAWS, PowerLaw, THERMAL_LAWS, WALL_SHEAR};
use crate::markup::number;
use crate::theory::ostrach::Ostrach;
use anyhow::{Context, Result};

pub(super) const RULES: Rules = Rules {
    diagnostics: &[&[BOX_HEAT, BOX_HEAT_FLUX]],
    progress: [("∫Θ dy", BOX_HEAT.measure), ("q", BOX_HEAT_FLUX.measure)],
    forgets_its_start: true,
    pools_seeds: true,
    means_from: |ensemble| {
        let found = Some(stationary_from(ensemble)).filter(|time| time.is_finite());
        ensemble.case().output.average_from.or(found).unwrap_or(half_way(ensemble.first()))
    },
    usage: |_, _| Usage::Averaged,
    // Its stations are, and not its records.
    is_turbulent: |_| false,
    is_in_overshoot: |_| false,
    checked: |run| run.shown[0]..run.last_shown() + 1,
    doubts: &[not_stationary, heat_unaccounted_for, parent_failed, rounding_hides_change, nothing_sustains_eddies],
    comparisons,
    stability: |_| None,
    matching: Matching { locate, ..plate::RULES.matching },
};

const BOX_HEAT: Diagnostic = Diagnostic::new("box_heat", "∫Θ dy, over the whole box", |at| at.layer.heat);
const BOX_HEAT_FLUX: Diagnostic = Diagnostic::new("box_heat_flux", "q, over the whole box", |at| at.layer.heat_flux);

/// When the last of the runs became stationary. NaN if any did not.
pub(crate) fn stationary_from(ensemble: &Ensemble) -> f64 {
    latest(ensemble.runs.iter().map(Run::stationary_from))
}

/// The x from which every run is turbulent. NaN if any is not.
pub(crate) fn turbulent_from(ensemble: &Ensemble) -> f64 {
    latest(ensemble.runs.iter().flat_map(|run| &run.development).map(Development::turbulent_from))
}

fn latest(each: impl Iterator<Item = f64>) -> f64 {
    each.reduce(|a, b| if a.is_nan() || a > b { a } else { b }).unwrap_or(f64::NAN)
}

/// The stations that are chosen, and fail no check, in every run. Each has its share of their mean.
pub(crate) fn stations_where(ensemble: &Ensemble, chosen: impl Fn(&Sample) -> bool) -> Weights {
    let is_sound = |&station: &usize| {
        ensemble
            .runs
            .iter()
            .flat_map(|run| &run.development)
            .map(|each| each.at(station))
            .all(|at| chosen(&at) && !at.failed())
    };
    let stations: Vec<usize> = (0..ensemble.heights().len()).filter(is_sound).collect();
    stations.iter().map(|&station| (station, 1.0 / stations.len() as f64)).collect()
}

pub(crate) fn turbulent_stations(ensemble: &Ensemble) -> Weights {
    let from = turbulent_from(ensemble);
    stations_where(ensemble, |at| at.layer.x >= from)
}

pub(crate) fn turbulent_mean(ensemble: &Ensemble, value: impl Fn(&Sample) -> f64) -> Estimate {
    ensemble.over_stations(&turbulent_stations(ensemble), value)
}

fn not_stationary(ensemble: &Ensemble) -> Option<Reason> {
    let ((from, _), stationary) = (ensemble.window()?, stationary_from(ensemble));
    if stationary.is_nan() {
        return Some(Reason::marginal(
            "The run is not shown to be stationary, so its means may depend on how it began. Run longer.",
        ));
    }
    (from < stationary).then(|| {
        let [from, stationary] = [from, stationary].map(|time| number(time, 3));
        Reason::marginal(format!("The means begin at t = {from}, but the run is stationary only from {stationary}. Report with a --window that begins then."))
    })
}

fn heat_unaccounted_for(ensemble: &Ensemble) -> Option<Reason> {
    let share = ensemble.across(Run::heat_accounted_for).mean;
    let verdict = CHECKS[position("heat_balance")].verdict((share - 1.0).abs());
    let words = format!(
        "The heat that leaves the box or stays in it is {} % of what the wall gives. Average for longer, take records more often, or make the box taller in y.",
        number(100.0 * share, 3)
    );
    (verdict != Verdict::Good).then_some(Reason { verdict, words })
}

fn nothing_sustains_eddies(ensemble: &Ensemble) -> Option<Reason> {
    let has_eddies = ensemble.first().development.as_ref()?.samples().any(|at| at.layer.has_eddies());
    let words = "There are eddies, but nothing disturbs the inflow. They are left from the start or grew from rounding errors, so their \
                 transition is no result. Add [inflow.noise], or shorten the plate.";
    (has_eddies && ensemble.case().inflow_noise().is_none()).then(|| Reason::marginal(words))
}

fn locate(run: &Run, profile: &Profile) -> Result<Location> {
    let station = profile.place_on_plate()?.context(
        "it does not say where on the plate it was measured. Add a line such as `# x = 2.5 m` to it, or give --experiment-set x=2.5m or grashof_x=2e10",
    )?;
    Ok(Location { window: Location::shown(run).window, ..at_station(run, profile, station)? })
}

/// Over the stations with no eddies, in a uniform ambient.
fn beside_ostrach(ensemble: &Ensemble) -> Vec<Comparison> {
    let laminar = stations_where(ensemble, |at| !at.layer.has_eddies() && at.flow.stratification() == 0.0);
    let Some(exact) = Ostrach::new(ensemble.flow().prandtl).ok().filter(|_| !laminar.is_empty()) else {
        return Vec::new();
    };
    let compare = |result: &str, theirs: f64, ours: fn(&Sample) -> f64| {
        Comparison::new(result, "Ostrach", Published::Value(theirs), ensemble.over_stations(&laminar, ours))
    };
    vec![
        compare("Nu_{x}/Gr_{x}^{1/4}, laminar", exact.nusselt_ratio(1.0), |at| {
            at.layer.nusselt_x() / at.layer.grashof_x.powf(0.25)
        }),
        compare("τ_{w}/(ρU_{b}² Gr_{x}^{1/12}), laminar", exact.shear_ratio(1.0), |at| {
            at.layer.shear_ratio / at.layer.grashof_x.powf(1.0 / 12.0)
        }),
    ]
}

/// Both sides are averaged over the stations within the law's range. The law times Gr_x to this `power` is the diagnostic.
fn beside_law(ensemble: &Ensemble, ours: Diagnostic, law: &PowerLaw, power: f64) -> Comparison {
    let stations = stations_where(ensemble, |at| law.at(at.layer.grashof_x).is_finite());
    let theirs = ensemble.over_stations(&stations, |at| law.compensated(at.layer.grashof_x, power)).mean;
    Comparison::new(
        &format!("{}, {}", ours.label, law.regime),
        &format!("Chumakov ({})", law.equation),
        Published::Measured { range: [theirs; 2], grashof_x: Some(law.range), is_unsettled: false },
        ensemble.over_stations(&stations, ours.measure),
    )
}

/// Those that the plate has stations for.
fn comparisons(ensemble: &Ensemble) -> Vec<Comparison> {
    let mut all = beside_ostrach(ensemble);
    let is_like_a_room = ensemble.case().inflow_noise().is_some();
    let laws = [(NUSSELT_RATIO, &HEAT_TRANSFER, -1.0 / 3.0), (SHEAR_RATIO, &WALL_SHEAR, 0.0)];
    for (ours, laws, power) in laws.into_iter().filter(|_| is_like_a_room) {
        all.extend(laws.iter().map(|law| beside_law(ensemble, ours, law, power)));
    }
    let turbulent = |ours: Diagnostic, source: &str, theirs: f64| {
        let theirs = Published::Measured { range: [theirs; 2], grashof_x: None, is_unsettled: false };
        Comparison::new(&format!("{}, turbulent", ours.label), source, theirs, turbulent_mean(ensemble, ours.measure))
    };
    for law in &OTHER_LAWS {
        let theirs = Some((law.nusselt_ratio)(ensemble.flow().prandtl)).filter(|theirs| theirs.is_finite());
        all.extend(theirs.map(|theirs| turbulent(NUSSELT_RATIO, law.authors, theirs)));
    }
    all.extend(
        THERMAL_LAWS.into_iter().flat_map(|(source, [a, b])| [turbulent(A_T, source, a), turbulent(B_T, source, b)]),
    );
    all.retain(|compared| compared.ours.mean.is_finite());
    all
}
