//! summary.json. A NaN becomes null: the run did not reach that result.

use super::comparison::comparisons;
use super::histories::Measure;
use super::measurements::Matched;
use super::structure::STRUCTURE;
use super::{Part, Study, physical, plain, turbulence::buoyant_share};
use crate::analysis::transition::Criterion;
use crate::analysis::trust::CHECKS;
use crate::analysis::turbulence::{Budget, ENERGY_BUDGET, VARIANCE_BUDGET};
use crate::analysis::{Estimate, Event, Run};
use serde_json::{Map, Value, json};

const FORMAT_VERSION: u32 = 1;

const TURBULENT_MEANS: [(&str, Measure); 9] = [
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

/// Each mean under its key, and the half-width of its interval under the key and `_ci95`.
fn estimates<'a>(all: impl IntoIterator<Item = (&'a str, Estimate)>) -> Map<String, Value> {
    all.into_iter()
        .flat_map(|(key, value)| [(key.to_owned(), json!(value.mean)), (format!("{key}_ci95"), json!(value.margin))])
        .collect()
}

fn event(event: Event<Estimate>) -> Value {
    estimates([("time", event.time), ("grashof_delta", event.grashof_delta), ("grashof_x", event.grashof_x)]).into()
}

fn of_run(run: &Run) -> Value {
    let made = &run.statistics.provenance;
    json!({
        "folder": run.name,
        "status": made.status,
        "device": made.device,
        "program_version": made.program_version,
        "steps": made.steps,
        "ns_per_cell_step": made.ns_per_cell_step(&run.statistics.history.grid),
        "last_time": run.samples.last().map(|at| at.layer.time),
        "x_stalls_between": run.x_stalls(),
        "failed_times": run.samples.iter().filter(|at| at.failed()).map(|at| at.layer.time).collect::<Vec<_>>(),
        "case": run.statistics.case.to_toml(),
    })
}

fn of_ensemble(Part { ensemble, matched, stability }: &Part) -> Value {
    let physical = ensemble.case().fluid.map(|fluid| {
        let scales = fluid.scales();
        json!({ "scales": scales, "results": estimates(physical::results(ensemble, &scales).into_iter().map(|(key, _, value)| (key, value))) })
    });
    let runs: Vec<Value> = ensemble.runs.iter().map(of_run).collect();
    let criterion = |criterion: Criterion| {
        let ([start, end], rules) = (ensemble.transition(criterion), criterion.rules().map(|rule| plain(&rule)));
        (criterion.key().to_owned(), json!({ "start": event(start), "end": event(end), "rules": rules }))
    };
    let checks = CHECKS.iter().zip(ensemble.findings()).map(|(check, found)| {
        (check.key.to_owned(), json!({ "verdict": found.verdict.word(), "worst": found.worst, "time": found.time, "failed_records": found.failed_records }))
    });
    let closure = |budget: &Budget| {
        ensemble.across(|run| if run.fluctuates() { budget.closure(&run.profiles) } else { f64::NAN }).mean
    };
    let compared = comparisons(ensemble).into_iter().map(|compared| {
        json!({
            "result": plain(&compared.result), "source": compared.source, "grashof_x_range": compared.range, "published": compared.published,
            "ours": compared.ours.mean, "ours_ci95": compared.ours.margin, "deviation_percent": compared.deviation(),
        })
    });
    json!({
        "status": runs.iter().map(|run| &run["status"]).find(|status| *status != "finished").unwrap_or(&runs[0]["status"]),
        "steps": ensemble.runs.iter().map(|run| run.statistics.provenance.steps).sum::<u64>(),
        "ns_per_cell_step": ensemble.across(|run| run.statistics.provenance.ns_per_cell_step(&run.statistics.history.grid)).mean,
        "prandtl": ensemble.case().flow.prandtl,
        "disturbance": ensemble.disturbance(),
        "transition": {
            "onset": event(ensemble.transition(Criterion::HeatFlux)[0]),
            "criteria": Map::from_iter(Criterion::ALL.map(criterion)),
            "grashof_x_convention": "dx = dH/q from x = 3H/(4q), with H the integral of the mean of u·theta over y",
        },
        "window": ensemble.window(),
        "turbulent": estimates(TURBULENT_MEANS.map(|(key, measure)| (key, ensemble.mean(measure)))),
        "buoyant_layer": estimates(STRUCTURE.map(|(key, _, measure)| (key, ensemble.mean(measure)))),
        "budgets": {
            "energy_residual": closure(&ENERGY_BUDGET),
            "variance_residual": closure(&VARIANCE_BUDGET),
            "buoyant_share_of_production": ensemble.across(buoyant_share).mean,
        },
        "trust": { "verdict": ensemble.verdict().word(), "first_failure": ensemble.first_failure(), "in_words": plain(&super::trust::lead(ensemble)), "checks": Map::from_iter(checks) },
        "published": compared.collect::<Vec<_>>(),
        "experiments": matched.iter().map(Matched::summary).collect::<Vec<_>>(),
        "stability": { "critical": stability.first(), "at_onset": stability.last() },
        "physical": physical,
        "runs": runs,
    })
}

/// One ensemble's results stand at the top level. Several stand side by side under `ensembles`.
pub(crate) fn summary(study: &Study) -> Value {
    let mut summary = json!({ "format": "updraft-summary", "format_version": FORMAT_VERSION, "program_version": env!("CARGO_PKG_VERSION") });
    let results = match &study.parts[..] {
        [only] => of_ensemble(only),
        several => json!({ "ensembles": several.iter().map(of_ensemble).collect::<Vec<_>>() }),
    };
    if let (Value::Object(summary), Value::Object(results)) = (&mut summary, results) {
        summary.extend(results);
    }
    summary
}
