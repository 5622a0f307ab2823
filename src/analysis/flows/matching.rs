//! Sets a measured profile beside a run's: at the same Grashof number, Re_θ or height in a cavity.

use super::{Averaged, Instant};
use crate::analysis::matching::{Match, Units, bracket, overlays};
use crate::analysis::numerics::{Line, greatest, mean};
use crate::analysis::trust::{Verdict, verdict};
use crate::case::{Family, Flow};
use crate::experiments::{Measured, Profile};
use crate::statistics::Quantity;
use crate::text::number;
use anyhow::{Result, bail, ensure};

/// Whether a profile across a gap starts from the cold wall: the fluid warms away from that, and sinks beside it.
fn starts_from_cold_wall(profile: &Profile, flow: &Flow) -> bool {
    let column = |wanted: Measured| profile.columns().find(|column| column.0 == wanted).map(|column| column.3);
    let points = |wanted: Measured| {
        let points = column(Measured::Distance)?.iter().copied().zip(column(wanted)?.iter().copied());
        let mut points: Vec<_> = points.filter(|(y, value)| (y + value).is_finite()).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(points)
    };
    let warms = points(Measured::Temperature).map(|points| Line::fit(points.into_iter()).slope > 0.0);
    let nearest = |points: Vec<(f64, f64)>| mean(points[..points.len().div_ceil(4)].iter().map(|point| point.1));
    let sinks =
        points(Measured::Velocity).filter(|_| flow.buoyant_force()[0] > 0.0).map(|points| nearest(points) < 0.0);
    // T⁺ and U⁺ rise from any wall.
    profile.is_from_cold_wall().or(warms.or(sinks).filter(|_| !flow.is_forced())).unwrap_or(false)
}

pub(crate) fn match_profile(run: &Averaged, profile: &Profile) -> Result<Match> {
    let (case, flow, is_cavity) = (&run.statistics.case.0, run.flow(), run.grid().is_walled(0));
    let stated = if is_cavity { profile.height()? } else { None };
    let is_height = |heading: &&String| {
        ["x/h", "y/h", "z/h", "x/l", "height"].iter().any(|name| heading.to_lowercase().starts_with(name))
    };
    if let Some(heading) = profile.unused_headings.iter().find(is_height).filter(|_| is_cavity && stated.is_none()) {
        bail!(
            "the column \"{heading}\" is not read. Give each height a block of its own, under a line such as `# y/H = 0.5`"
        );
    }
    let height = stated.unwrap_or(0.5);
    let (place, (weights, reached)) = match (flow.family(), profile.station(), profile.momentum_reynolds()) {
        (Family::Stream, _, Some(wanted)) => (
            Some(format!("Re_{{θ}} = {}", number(wanted, 3))),
            bracket(&run.series(|at| at.momentum_reynolds()), wanted),
        ),
        (Family::Plate | Family::Heated, Some(station), _) => {
            (Some(station.describe()), station.bracket(run.layers.iter()))
        }
        _ if is_cavity && stated.is_none() => {
            (Some("mid-height, since no height is given".to_owned()), (run.weights(), true))
        }
        _ if is_cavity => (Some(format!("{} of the hot wall's length", number(height, 2))), (run.weights(), true)),
        _ => (None, (run.weights(), true)),
    };
    let ours = |value: &dyn Fn(&Instant) -> f64| run.curve(&weights, |at| vec![value(at)])[0].mean;
    let curve = |quantity: Quantity| {
        if is_cavity { run.across_gap(quantity, height) } else { Some(run.profile(&weights, quantity)) }
    };

    let fluid = profile.fluid(case.fluid, flow.prandtl)?;
    ensure!(
        fluid.is_none() || flow.has_physical_units(),
        "its columns have physical units, which a forced flow's case does not fix. Give y+, U+ and T+, or y/delta and U/Umax"
    );
    let gap = if fluid.is_some() && !flow.is_plate() { profile.gap()? } else { None };
    let wall = ours(&|at| at.layer.wall_temperature);
    let peak = curve(Quantity::UMean).map_or(f64::NAN, |curve| greatest(curve.iter().map(|at| at.mean)));
    let (friction, heat_flux) = (ours(&|at| at.shear().abs()).sqrt(), ours(&|at| at.heat_flux()));
    let units = Units {
        physical: fluid.map(|fluid| (fluid.ambient_temperature, fluid.scales().for_flow(flow, wall, gap))),
        viscosity: flow.viscosity(),
        friction: friction.copysign(flow.stream(0.0)),
        heat_flux,
        wall_temperature: wall,
        thickness: if flow.is_plate() { ours(&|at| at.layer.thickness) } else { 0.5 },
        peak: peak.copysign(flow.stream(0.0)),
        from_cold_wall: !flow.is_plate() && starts_from_cold_wall(profile, flow),
        is_enclosed: !flow.is_plate(),
    };
    Ok(Match {
        overlays: overlays(profile, &units, &run.grid().centres, reached, curve)?,
        doubtful: weights.iter().any(|&(record, _)| verdict(&run.trust[record]) == Verdict::Failed),
        time: ours(&|at| at.layer.time),
        window: Some(run.window()).filter(|(from, to)| from < to && (is_cavity || place.is_none())),
        reached,
        place,
        fluid,
        units,
    })
}
