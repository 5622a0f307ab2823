//! The plate under a stream, and the driven channel: friction, heat transfer and the Reynolds analogy.

use super::common::{LAMINAR_ERRORS, parent_failed, rounding_hides_change};
use super::enclosed;
use super::wall_units::speeds;
use crate::analysis::matching::{Location, Matching};
use crate::analysis::rules::Rules;
use crate::analysis::{Comparison, Diagnostic, Ensemble, Published, Reason, Run, Usage};
use crate::case::is_air;
use crate::experiments::Profile;
use crate::experiments::forced::{CHANNEL, CHANNEL_REYNOLDS, COLBURN_RANGE, colburn};
use crate::markup::number;
use crate::statistics::Quantity;

pub(super) const LAYER_RULES: Rules = Rules {
    diagnostics: &[
        DIAGNOSTICS,
        &[Diagnostic::new("free_stream", "stream speed", |at| at.layer.stream)],
        LAMINAR_ERRORS,
    ],
    progress: [("Re_θ", MOMENTUM_REYNOLDS.measure), ("c_f", FRICTION.measure)],
    forgets_its_start: true,
    pools_seeds: false,
    // The last tenth of the layer's age or, with no eddies, the last record.
    means_from: |ensemble| {
        let run = ensemble.first();
        run.last_time() * if run.at(run.records() - 1).layer.is_smooth() { 1.0 } else { 0.9 }
    },
    usage: |_, _| Usage::Averaged,
    is_turbulent,
    is_in_overshoot: |_| false,
    // The disturbance that trips it is no result, so the checks count from half its age.
    checked: |run| run.layers().partition_point(|layer| layer.time < 0.5 * run.shown_times().0)..run.last_shown() + 1,
    doubts: &[parent_failed, not_turbulent],
    comparisons: layer_comparisons,
    stability: |_| None,
    matching: Matching { locate: at_reynolds_number, speeds },
};

pub(super) const CHANNEL_RULES: Rules = Rules {
    diagnostics: &[DIAGNOSTICS, BULK, enclosed::WALL_NUSSELTS, LAMINAR_ERRORS],
    progress: LAYER_RULES.progress,
    is_turbulent,
    doubts: &[
        enclosed::heat_out_of_balance,
        friction_out_of_balance,
        enclosed::thermal_layer_unresolved,
        enclosed::still_growing,
        |ensemble| enclosed::too_short(ensemble, FRICTION),
        enclosed::never_disturbed,
        rounding_hides_change,
        not_turbulent,
    ],
    comparisons: channel_comparisons,
    ..enclosed::RULES
};

const FRICTION: Diagnostic = Diagnostic::new("friction_coefficient", "c_{f}", |at| at.friction_coefficient());
pub(crate) const ANALOGY_FACTOR: Diagnostic =
    Diagnostic::new("analogy_factor", "s = 2St/c_{f}", |at| 2.0 * at.stanton() / at.friction_coefficient());
const SHAPE_FACTOR: Diagnostic =
    Diagnostic::new("shape_factor", "shape factor, H", |at| at.thicknesses()[0] / at.thicknesses()[1]);
const MOMENTUM_REYNOLDS: Diagnostic = Diagnostic::new("momentum_reynolds", "Re_{θ}", |at| at.momentum_reynolds());
const FRICTION_REYNOLDS: Diagnostic = Diagnostic::new("friction_reynolds", "Re_{τ}", |at| {
    at.outer_profile(Quantity::UMean).1 * at.friction_velocity() / at.flow.viscosity()
});
pub(crate) const VELOCITY_EXPONENT: Diagnostic =
    Diagnostic::new("velocity_exponent", "outer exponent, n_{u}", |at| at.outer_exponent(Quantity::UMean));
pub(crate) const TEMPERATURE_EXPONENT: Diagnostic =
    Diagnostic::new("temperature_exponent", "outer exponent, n_{T}", |at| at.outer_exponent(Quantity::ThetaMean));
pub(crate) const ABOVE_TEMPERATURE_LAW: Diagnostic =
    Diagnostic::new("above_temperature_law", "T⁺ above the log law", |at| at.above_temperature_law());
const NORMAL_INTENSITY: Diagnostic =
    Diagnostic::new("v_rms_plus", "largest v_{rms}⁺", |at| at.peak_intensity(Quantity::Vv));

const DIAGNOSTICS: &[Diagnostic] = &[
    FRICTION,
    Diagnostic::new("stanton", "St", |at| at.stanton()),
    ANALOGY_FACTOR,
    SHAPE_FACTOR,
    MOMENTUM_REYNOLDS,
    FRICTION_REYNOLDS,
    VELOCITY_EXPONENT,
    TEMPERATURE_EXPONENT,
    ABOVE_TEMPERATURE_LAW,
    Diagnostic::new("outer_speed_plus", "outer U⁺", |at| at.outer_speed().abs() / at.friction_velocity()),
    Diagnostic::new("u_rms_plus", "largest u_{rms}⁺", |at| at.peak_intensity(Quantity::Uu)),
    NORMAL_INTENSITY,
    Diagnostic::new("w_rms_plus", "largest w_{rms}⁺", |at| at.peak_intensity(Quantity::Ww)),
];

const BULK: &[Diagnostic] = &[
    Diagnostic::new("bulk_speed_plus", "bulk U⁺", |at| at.layer.momentum / at.friction_velocity()),
    Diagnostic::new("bulk_reynolds", "Re on the bulk speed and the gap", |at| at.layer.momentum / at.flow.viscosity()),
];

/// Eddies make v_rms about u_τ, and the profile full.
fn is_turbulent(run: &Run) -> bool {
    run.mean(NORMAL_INTENSITY.measure).mean > 0.5 && run.mean(SHAPE_FACTOR.measure).mean < 2.0
}

fn not_turbulent(ensemble: &Ensemble) -> Option<Reason> {
    let words = "The flow is disturbed but not turbulent, so no turbulent law applies. Run longer, or disturb it more.";
    (ensemble.first().fluctuates(Quantity::Vv) && !ensemble.first().is_turbulent).then(|| Reason::marginal(words))
}

/// The shear goes as the square of Re_τ, so half the heat's share is allowed.
fn friction_out_of_balance(ensemble: &Ensemble) -> Option<Reason> {
    let wanted = ensemble.flow().friction_reynolds.filter(|_| ensemble.flow().is_symmetric())?;
    let found = ensemble.mean(FRICTION_REYNOLDS.measure).mean;
    ((found / wanted - 1.0).abs() > 0.5 * enclosed::BALANCE).then(|| {
        Reason::marginal(format!(
            "Friction gives Re_{{τ}} = {}, and the drive {wanted}, so the flow is still changing speed. Run longer.",
            number(found, 3)
        ))
    })
}

fn beside(ensemble: &Ensemble, ours: Diagnostic, source: &str, value: f64) -> Comparison {
    Comparison::new(ours.label, source, Published::Value(value), ensemble.mean(ours.measure))
}

/// Only an isothermal wall under a steady stream, without buoyancy, has an analogy factor to compare with.
fn layer_comparisons(ensemble: &Ensemble) -> Vec<Comparison> {
    let (run, flow) = (ensemble.first(), ensemble.flow());
    if flow.buoyancy != Some(false) || flow.has_flux_wall() || flow.stream(run.shown_times().1) != flow.stream(0.0) {
        Vec::new()
    } else if run.is_turbulent && COLBURN_RANGE.contains(&flow.prandtl) {
        let source = if is_air(flow.prandtl) { "Colburn; Repik & Kuzenkov" } else { "Colburn" };
        vec![beside(ensemble, ANALOGY_FACTOR, source, colburn(flow.prandtl))]
    } else if run.mean(NORMAL_INTENSITY.measure).mean < 0.05 {
        vec![beside(ensemble, ANALOGY_FACTOR, "Stokes's exact layer", flow.prandtl.powf(-0.5))]
    } else {
        Vec::new()
    }
}

/// With Moser, Kim and Mansour's channel, if it is theirs.
fn channel_comparisons(ensemble: &Ensemble) -> Vec<Comparison> {
    let is_near =
        ensemble.flow().friction_reynolds.is_some_and(|reynolds| (reynolds / CHANNEL_REYNOLDS - 1.0).abs() < 0.03);
    let is_theirs = is_near && ensemble.flow().is_symmetric() && ensemble.first().is_turbulent;
    let compare = |(key, value): (&str, f64)| {
        let ours = DIAGNOSTICS.iter().chain(BULK).find(|ours| ours.key == key)?;
        is_theirs.then(|| beside(ensemble, *ours, "Moser, Kim & Mansour", value))
    };
    CHANNEL.into_iter().filter_map(compare).collect()
}

fn at_reynolds_number(run: &Run, profile: &Profile) -> anyhow::Result<Location> {
    let Some(wanted) = profile.momentum_reynolds()? else { return Ok(Location::shown(run)) };
    let place = format!("Re_{{θ}} = {}", crate::text::number(wanted, 3));
    Ok(Location::crossing(place, &run.series(MOMENTUM_REYNOLDS.measure), wanted))
}
