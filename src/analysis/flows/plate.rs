//! The isothermal plate: means over its turbulent part, beside Chumakov's measurements.

use super::buoyant_layer::{DIAGNOSTICS, NUSSELT_RATIO, PROGRESS, SHEAR_RATIO, at_station};
use super::common::{LAMINAR_ERRORS, parent_failed};
use crate::analysis::checks::Verdict;
use crate::analysis::matching::{Location, Matching};
use crate::analysis::rules::Rules;
use crate::analysis::transition::{self, Criterion, Interval};
use crate::analysis::{Comparison, Diagnostic, Ensemble, Estimate, Measure, Published, Reason, Run, Sample, Usage};
use crate::experiments::published::{
    self, DYNAMIC_LAW, HEAT_TRANSFER, PowerLaw, THERMAL_LAW_RANGE, THERMAL_LAWS, WALL_SHEAR,
};
use crate::numerics::greatest;
use crate::theory::laminar::Laminar;
use crate::theory::neutral_curve::{Frozen, POLYNOMIALS, Stability, critical};

pub(super) const RULES: Rules = Rules {
    diagnostics: &[DIAGNOSTICS, LAMINAR_ERRORS],
    progress: PROGRESS,
    forgets_its_start: false,
    pools_seeds: true,
    means_from,
    usage,
    is_turbulent: Run::has_means,
    is_in_overshoot: |ensemble| ensemble.window().is_some() && !is_developed(ensemble),
    // Transition is a result, so every record counts, and so do those of the run that this one was started from.
    checked: |run| 0..run.records(),
    doubts: &[|ensemble| Some(Reason { verdict: Verdict::Failed, ..parent_failed(ensemble)? })],
    comparisons,
    stability,
    matching: Matching {
        locate: |run, profile| match profile.station() {
            Some(station) => at_station(run, profile, station),
            None => Ok(Location { window: None, ..Location::shown(run) }),
        },
        speeds: |local, _| [local(|at| at.layer.wall_shear.sqrt()), local(|at| at.layer.peak_velocity)],
    },
};

/// Once every run is turbulent and, if the runs show it, the layer has settled.
fn means_from(ensemble: &Ensemble) -> f64 {
    let each = || {
        ensemble.runs.iter().map(|run| {
            transition::turbulent_from(
                run.transition(Criterion::HeatFlux),
                run.transition(Criterion::TemperatureIntensity),
            )
        })
    };
    if each().any(f64::is_nan) { f64::NAN } else { each().fold(settled_from(ensemble), f64::max) }
}

/// A laminar profile could be fitted too, but the fit would describe no buoyant layer.
fn usage(run: &Run, sample: &Sample) -> Usage {
    let Interval { start, end } = run.transition(Criterion::HeatFlux);
    match (sample.layer.time >= start.min(end), sample.failed()) {
        (false, _) => Usage::BeforeTransition,
        (true, true) => Usage::FailedCheck,
        (true, false) => Usage::Averaged,
    }
}

/// When the runs' mean heat transfer has come down from its overshoot, or NaN if they do not show that. It is judged
/// on their shared past, and on the records that are sound in all of them.
pub(crate) fn settled_from(ensemble: &Ensemble) -> f64 {
    let [start, end] = ensemble.transition(Criterion::HeatFlux).map(|event| event.time.mean);
    let past = ensemble.first().inherited_layers().iter().map(|layer| (layer.time, layer.heat_flux));
    let is_sound = ensemble.in_time(|at| f64::from(at.failed())).into_iter().map(|failed| failed.mean == 0.0);
    let own = ensemble.times().into_iter().zip(ensemble.in_time(|at| at.layer.heat_flux)).zip(is_sound);
    let own = own.filter_map(|((time, heat_flux), is_sound)| is_sound.then_some((time, heat_flux.mean)));
    let (times, heat_fluxes): (Vec<f64>, Vec<f64>) = past.chain(own).unzip();
    transition::settled_from(&times, &heat_fluxes, Interval { start, end })
}

/// Whether there are means, and they are those of the developed layer rather than of the overshoot.
pub(crate) fn is_developed(ensemble: &Ensemble) -> bool {
    ensemble.window().is_some_and(|(from, _)| from >= settled_from(ensemble))
}

fn stability(ensemble: &Ensemble) -> Option<[Stability; 2]> {
    let (prandtl, time) = (ensemble.flow().prandtl, ensemble.transition(Criterion::HeatFlux)[0].time.mean);
    let critical = time.is_finite().then(|| critical(prandtl, POLYNOMIALS))?.filter(|critical| critical.time < time)?;
    Some([critical, Frozen::new(Laminar { prandtl, time }, POLYNOMIALS).stability()])
}

/// Where Chumakov saw transition start and end, by this criterion.
pub(crate) fn measured_transition(criterion: Criterion) -> published::Transition {
    match criterion {
        Criterion::HeatFlux => published::transition_between(&HEAT_TRANSFER),
        Criterion::WallShear => published::transition_between(&WALL_SHEAR),
        Criterion::TemperatureIntensity => published::TEMPERATURE_INTENSITY_TRANSITION,
        Criterion::VelocityIntensity => published::VELOCITY_INTENSITY_TRANSITION,
        Criterion::TemperatureProfile => published::TEMPERATURE_PROFILE_TRANSITION,
        Criterion::VelocityProfile => published::VELOCITY_PROFILE_TRANSITION,
    }
}

/// Both sides are averaged over the sound records within the law's range: for a turbulent law, over those of the
/// settled layer if there are any. The law times Gr_x to this `power` is the diagnostic.
fn beside_law(ensemble: &Ensemble, ours: Diagnostic, law: &PowerLaw, power: f64) -> Comparison {
    let (is_turbulent, settled_from) = (law.regime == "turbulent", settled_from(ensemble));
    let counts = |at: &Sample| {
        let is_early = is_turbulent && at.layer.time < settled_from;
        !at.failed() && !is_early && law.at(at.layer.grashof_x).is_finite()
    };
    let over_range = |value: &dyn Fn(&Sample) -> f64| ensemble.across(|run| run.mean_where(counts, value));
    Comparison {
        result: format!("{}, {}", ours.label, law.regime),
        source: format!("Chumakov ({})", law.equation),
        published: Published::Measured {
            range: [over_range(&|at| law.compensated(at.layer.grashof_x, power)).mean; 2],
            grashof_x: Some(law.range),
            is_unsettled: is_turbulent && settled_from.is_nan(),
        },
        ours: over_range(&ours.measure),
    }
}

/// An intensity's greatest value in the sound records from the onset on, once transition has ended.
fn peak_in_transition(ensemble: &Ensemble, intensity: Measure) -> Estimate {
    ensemble.across(|run| {
        let Interval { start, end } = run.transition(Criterion::HeatFlux);
        let sound = run.samples().filter(|at| at.layer.time >= start && !at.failed() && end.is_finite());
        Some(greatest(sound.map(|at| intensity(&at)))).filter(|&peak| peak > 0.0).unwrap_or(f64::NAN)
    })
}

fn comparisons(ensemble: &Ensemble) -> Vec<Comparison> {
    let mut all = Vec::new();
    all.extend(HEAT_TRANSFER.iter().map(|law| beside_law(ensemble, NUSSELT_RATIO, law, -1.0 / 3.0)));
    all.extend(WALL_SHEAR.iter().map(|law| beside_law(ensemble, SHEAR_RATIO, law, 0.0)));
    let is_unsettled = !is_developed(ensemble);
    let of_mean = |result: &str, source: &str, range, grashof_x, ours: Measure| {
        Comparison::new(result, source, Published::Measured { range, grashof_x, is_unsettled }, ensemble.mean(ours))
    };
    for (index, (source, [a, b])) in THERMAL_LAWS.into_iter().enumerate() {
        let grashof_x = (index == 0).then_some(THERMAL_LAW_RANGE);
        all.push(of_mean("A_{T}", source, [a; 2], grashof_x, |at| at.structure().thermal.intercept));
        all.push(of_mean("B_{T}", source, [b; 2], grashof_x, |at| at.structure().thermal.slope));
    }
    all.push(of_mean("A_{U}", "Chumakov (4)", [DYNAMIC_LAW[0]; 2], None, |at| at.structure().dynamic.intercept));
    all.push(of_mean("B_{U}", "Chumakov (4)", [DYNAMIC_LAW[1]; 2], None, |at| at.structure().dynamic.slope));
    let intensities: [(&str, _, Measure, Measure); 2] = [
        (
            "θ_{rms}",
            published::TEMPERATURE_INTENSITY,
            |at| at.layer.temperature_intensity,
            |at| at.layer.temperature_zeta,
        ),
        (
            "u_{rms}/U_{max}",
            published::VELOCITY_INTENSITY,
            |at| at.layer.velocity_intensity,
            |at| at.layer.velocity_zeta,
        ),
    ];
    for (name, measured, intensity, zeta) in intensities {
        // The peak belongs to the overshoot, so it need not wait for the layer to settle.
        let peak = Published::Measured { range: measured.peak, grashof_x: None, is_unsettled: false };
        all.extend([
            Comparison::new(
                &format!("largest {name}, at its peak"),
                "Chumakov",
                peak,
                peak_in_transition(ensemble, intensity),
            ),
            of_mean(&format!("largest {name}, over the fitted times"), "Chumakov", measured.settled, None, intensity),
            of_mean(&format!("ζ = yq of the largest {name}"), "Chumakov", measured.zeta, None, zeta),
        ]);
    }
    all
}
