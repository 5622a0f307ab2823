//! The plate's own keys in summary.json.

use super::fits::FITS;
use super::turbulence::buoyant_share;
use crate::analysis::budgets::Budget;
use crate::analysis::flows::plate::{is_developed, settled_from, wanders};
use crate::analysis::transition::{Criterion, Transition};
use crate::analysis::{Analysis, Ensemble, Estimate, Event, Measure, Run, Sample};
use crate::record::Quantity;
use crate::report::json::{estimates, merged, provenance};
use crate::report::sections::paper;
use crate::text::markup::plain;
use serde_json::{Map, Value, json};

pub(in crate::report::flows) const TURBULENT_MEANS: [(&str, Measure); 9] = [
    ("grashof_delta", |at| at.layer.grashof_delta),
    ("grashof_x", |at| at.layer.grashof_x),
    ("nusselt_over_cbrt_grashof", |at| at.layer.nusselt_ratio),
    ("shear_over_ub2", |at| at.layer.shear_ratio),
    ("theta_rms_max", |at| at.layer.temperature_intensity),
    ("zeta_of_theta_rms_max", |at| at.layer.temperature_zeta),
    ("u_rms_max_over_u_max", |at| at.layer.velocity_intensity),
    ("zeta_of_u_rms_max", |at| at.layer.velocity_zeta),
    ("v_rms_max_over_u_max", |at| at.layer.normal_intensity),
];

/// `coordinate` is what the layer grows along.
pub(in crate::report::flows) fn transition(ensemble: &Ensemble, coordinate: &str) -> Value {
    let event = |event: Event<Estimate>| {
        estimates([
            (coordinate, event.time),
            ("grashof_delta", event.grashof_delta),
            ("grashof_x", event.grashof_x),
        ])
    };
    let criterion = |criterion: Criterion| {
        let (Transition { start, end }, rules) =
            (ensemble.transition(criterion), criterion.rules());
        let rules = [plain(&rules.start), plain(&rules.end)];
        (
            criterion.key().to_owned(),
            json!({ "start": event(start), "end": event(end), "rules": rules }),
        )
    };
    // The usual keys are always there, with null where their criterion does not apply.
    let listed = Criterion::USUAL
        .into_iter()
        .chain([Criterion::leading(ensemble.flow())]);
    json!({
        "onset": event(ensemble.onset()),
        "criteria": Map::from_iter(listed.map(criterion)),
    })
}

fn of_run(run: &Run) -> Value {
    let own = json!({
        "program_version": run.statistics.provenance.program_version,
        "x_stalls_between": run.x_stalls(),
        "failed_times": run.samples().filter(Sample::failed).map(|at| at.layer.time).collect::<Vec<_>>(),
    });
    merged([provenance(run), own])
}

pub(super) fn of(analysis: &Analysis) -> Value {
    let (ensemble, stability) = (&analysis.ensemble, analysis.stability);
    let closure = |name: &str| {
        ensemble
            .across(|run| {
                run.fluctuates(Quantity::Tt)
                    .then(|| Budget::stored(name, &run.profiles).closure())
            })
            .mean
    };
    let turbulent = estimates(TURBULENT_MEANS.map(|(key, measure)| (key, ensemble.mean(measure))));
    let own = json!({
        "transition": merged([
            transition(ensemble, "time"),
            json!({
                "grashof_x_convention": "dx = dH/q from x = 3H/(4q), with H the integral of the \
                    mean of u·theta over y",
            }),
        ]),
        "turbulent": turbulent,
        "settled": is_developed(ensemble),
        "settled_from": settled_from(ensemble),
        "wanders": wanders(ensemble),
        "developed": is_developed(ensemble).then(|| turbulent.clone()),
        "buoyant_layer": estimates(FITS.iter().flat_map(|fit| fit.results).map(|result| (result.key, ensemble.mean(result.measure)))),
        "budgets": {
            "energy_residual": closure("k"),
            "variance_residual": closure("tt"),
            "buoyant_share_of_production": ensemble.across(buoyant_share).mean,
        },
        "trust": { "first_failure": ensemble.first_failure() },
        "stability": {
            "critical": stability.map(|both| both.critical),
            "at_onset": stability.map(|both| both.at_onset),
        },
        "runs": ensemble.runs.iter().map(of_run).collect::<Vec<_>>(),
    });
    merged([own, paper::summary_of_layer(ensemble)])
}
