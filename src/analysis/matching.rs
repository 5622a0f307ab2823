//! Sets a measured profile beside ours, at the same place in the flow and in the same units.

use super::placement::{Placement, starts_from_cold_wall};
use super::units::Units;
use super::{Curve, Ensemble, Estimate, Measure, Run, Sample, Weights};
use crate::case::Fluid;
use crate::experiments::{Experiment, Measured, Profile, Station};
use crate::numerics::{cubic, greatest, mean};
use crate::statistics::Quantity;
use anyhow::{Context, Result, bail, ensure};

/// A mean velocity that is this many times less than ours is not taken on trust.
const FAINT: f64 = 6.0;

/// The mean of any measure, at the place of a measured profile.
pub(super) type Local<'a> = &'a dyn Fn(Measure) -> f64;

/// How a family of flows is set beside a measured profile.
pub(super) struct Matching {
    pub locate: fn(&Run, &Profile) -> Result<Location>,
    /// The speeds of wall units and of outer units, given the peak of our mean profile.
    pub speeds: fn(Local, f64) -> [f64; 2],
}

/// Where in one run a measured profile lies.
pub(super) struct Location {
    /// In words, if the profile says.
    pub place: Option<String>,
    /// Of records or, on a spatial plate, of stations.
    pub weights: Weights,
    /// Whether the run passes through that place. If not, the weights are of the nearest record.
    pub reached: bool,
    /// The first and last time, if the place is a window and not an instant.
    pub window: Option<(f64, f64)>,
    /// The share of a cavity's length.
    pub height: Option<f64>,
}

impl Location {
    /// The records that the report shows.
    pub fn shown(run: &Run) -> Self {
        let window = Some(run.shown_times()).filter(|(from, to)| from < to);
        Self { place: None, weights: run.weights(), reached: true, window, height: None }
    }

    /// Between the two records about the first rise of a series through a value; failing that, at the nearer end.
    pub fn crossing(place: String, series: &[f64], wanted: f64) -> Self {
        let rise = series.windows(2).position(|pair| pair[0] <= wanted && wanted <= pair[1] && pair[0] < pair[1]);
        let weights = match rise {
            Some(index) => {
                let share = (wanted - series[index]) / (series[index + 1] - series[index]);
                vec![(index, 1.0 - share), (index + 1, share)]
            }
            None => vec![(if wanted < series[0] { 0 } else { series.len() - 1 }, 1.0)],
        };
        Self { place: Some(place), weights, reached: rise.is_some(), window: None, height: None }
    }

    fn mean(&self, run: &Run, value: impl Fn(&Sample) -> f64) -> f64 {
        let term = |&(index, weight): &(usize, f64)| {
            weight * value(&run.development.as_ref().map_or_else(|| run.at(index), |stations| stations.at(index)))
        };
        self.weights.iter().map(term).sum()
    }

    fn profile(&self, run: &Run, quantity: Quantity) -> Option<Curve> {
        match (&run.development, self.height) {
            (Some(development), _) => Some(development.profile(&self.weights, quantity)),
            (None, Some(height)) => run.across_gap(quantity, height),
            (None, None) => Some(run.profile(&self.weights, quantity)),
        }
    }
}

/// One measured quantity and ours, both in our units.
pub(crate) struct Overlay {
    pub holds: Measured,
    pub points: Vec<(f64, f64)>,
    pub ours: Curve,
    /// The r.m.s. of ours less theirs at their points, over ΔT or over our U_max. NaN if not reached.
    pub deviation: f64,
    /// The greatest of those differences over their own value, where that is at least a tenth of their peak.
    pub greatest_share: f64,
    /// Our largest value at their points, over theirs.
    pub peak_ratio: f64,
    pub compared_points: usize,
}

/// One profile of one file, beside one ensemble.
pub(crate) struct Match {
    pub file: String,
    pub profile: Profile,
    /// Where the file has numbers that were not read.
    pub skipped_lines: Vec<usize>,
    /// Where along the flow the profile lies, if it says.
    pub place: Option<String>,
    /// Whether every run passes through that place. If not, the nearest record is shown.
    pub reached: bool,
    /// Whether a record that failed a check is among those used.
    pub doubtful: bool,
    pub time: f64,
    /// The first and last time, if our profile is a mean over a flow's window.
    pub window: Option<(f64, f64)>,
    pub fluid: Option<Fluid>,
    /// The run's own, which that fluid's may differ from.
    pub prandtl: f64,
    pub units: Units,
    pub overlays: Vec<Overlay>,
    /// What was inferred in reading and placing it, and which points were left out.
    pub notes: Vec<String>,
}

/// `ours` gives a mean profile, or the root of a variance, where the run has it.
fn overlays(
    profile: &Profile,
    (units, placement): (&Units, &Placement),
    y: &[f64],
    reached: bool,
    ours: impl Fn(Quantity) -> Option<Curve>,
) -> Result<Vec<Overlay>> {
    let (wall, peak) = (units.wall_temperature, units.peak.abs());
    let mut overlays = Vec::new();
    for (holds, heading, unit, values) in profile.columns() {
        let (quantity, at_wall, scale) = match holds {
            Measured::Temperature => (Quantity::ThetaMean, wall, wall),
            Measured::Velocity => (Quantity::UMean, 0.0, peak),
            Measured::TemperatureRms => (Quantity::Tt, 0.0, wall),
            Measured::VelocityRms => (Quantity::Uu, 0.0, peak),
            Measured::NormalRms => (Quantity::Vv, 0.0, peak),
            Measured::SpanwiseRms => (Quantity::Ww, 0.0, peak),
            Measured::Distance | Measured::GrashofX | Measured::GrashofDelta => continue,
        };
        let Some(ours) = ours(quantity) else { continue };
        let inside = y.iter().zip(&ours).map(|(&y, ours)| (y, ours.mean));
        let (from_wall, curve): (Vec<f64>, Vec<f64>) =
            [(0.0, at_wall)].into_iter().chain(inside).chain(units.has_two_walls.then_some((1.0, 0.0))).unzip();
        let points = placement.distances.iter().zip(values).map(|(&y, &value)| (y, units.convert(holds, unit, value)));
        // The temperature need not be the same beside the other wall.
        let points = points
            .zip(&placement.is_mirrored)
            .filter(|(_, is_mirrored)| !**is_mirrored || holds != Measured::Temperature);
        let points: Vec<(f64, f64)> =
            points.map(|(point, _)| point).filter(|(y, value)| y.is_finite() && value.is_finite()).collect();
        let mut temperatures = points.iter().map(|point| point.1 / wall).filter(|_| holds == Measured::Temperature);
        if let Some(theta) = temperatures.find(|theta| !(-1.0..=2.0).contains(theta)) {
            bail!(
                "a temperature scales to θ = {theta:.2}, where the wall is 1 and the ambient 0. Check the column's unit and both temperatures"
            );
        }
        let pairs = points.iter().map(|&(y, theirs)| (cubic(&from_wall, &curve, y), theirs));
        let pairs: Vec<(f64, f64)> = pairs.filter(|pair| pair.0.is_finite() && reached).collect();
        let their_peak = greatest(pairs.iter().map(|pair| pair.1));
        let our_peak = greatest(pairs.iter().map(|pair| pair.0));
        ensure!(
            holds != Measured::Velocity
                || profile.has_stated_direction()
                || !(our_peak > FAINT * their_peak && our_peak > 0.2 * peak),
            "\"{heading}\" is under 1/{FAINT} of our velocity, so it may be another component, or have another unit. If it does run along \
             the wall, give its axis, as in --experiment-set along=x"
        );
        let large = pairs.iter().filter(|pair| pair.1.abs() >= 0.1 * their_peak);
        overlays.push(Overlay {
            holds,
            points,
            ours,
            deviation: mean(pairs.iter().map(|(ours, theirs)| (ours - theirs).powi(2))).sqrt() / scale,
            greatest_share: large.map(|(ours, theirs)| (ours / theirs - 1.0).abs()).fold(f64::NAN, f64::max),
            peak_ratio: our_peak / their_peak,
            compared_points: pairs.len(),
        });
    }
    Ok(overlays)
}

fn match_profile(ensemble: &Ensemble, matching: &Matching, file: &Experiment, profile: &Profile) -> Result<Match> {
    let flow = ensemble.flow();
    ensure!(
        !matches!(profile.station(), Some(Station::X(_) | Station::Metres(_)))
            || !(flow.has_two_walls() || flow.is_forced()),
        "--experiment-set x is for a plate in still surroundings. Leave it out, or give a cavity's height or a stream's re_theta"
    );
    let located = ensemble.runs.iter().map(|run| Ok((run, (matching.locate)(run, profile)?)));
    let located: Vec<(&Run, Location)> = located.collect::<Result<_>>()?;
    let local = |measure: Measure| Estimate::of_independent(located.iter().map(|(run, at)| at.mean(run, measure))).mean;
    let curve = |quantity: Quantity| {
        Some(Estimate::pool(located.iter().map(|(run, at)| at.profile(run, quantity)).collect::<Option<_>>()?))
    };

    ensure!(
        flow.has_physical_units() || !profile.columns().any(|column| column.2.is_physical()),
        "its columns have physical units, which a forced flow's case does not fix. Give y+, U+ and T+, or y/delta and U/Umax; or give the \
         measurement's own friction velocity and viscosity, as in --experiment-set u_tau=0.05 --experiment-set nu=1.5e-5"
    );
    let fluid = profile.fluid(ensemble.case().fluid, flow.prandtl)?;
    let has_two_walls = flow.has_two_walls();
    let gap = if fluid.is_some() && has_two_walls { profile.gap()? } else { None };
    let wall_temperature = local(|at| at.layer.wall_temperature);
    let peak = curve(Quantity::UMean).map_or(f64::NAN, |curve| greatest(curve.iter().map(|at| at.mean)));
    let [friction, peak] = (matching.speeds)(&local, peak).map(|speed| speed.copysign(flow.stream(0.0)));
    let physical = |fluid: Fluid| match fluid.scales() {
        // A spatial plate's own temperatures are those below any stratification. Any others are the local ones.
        scales if flow.has_open_sides() && ensemble.case().fluid == Some(fluid) => {
            (fluid.wall_temperature - wall_temperature * scales.temperature, scales)
        }
        scales => (fluid.ambient_temperature, scales.for_flow(flow, wall_temperature, gap)),
    };
    let mut units = Units {
        physical: fluid.map(physical),
        viscosity: flow.viscosity(),
        friction,
        heat_flux: local(|at| at.heat_flux()),
        wall_temperature,
        thickness: if has_two_walls { 0.5 } else { local(|at| at.layer.thickness) },
        peak,
        bulk: local(|at| at.layer.momentum),
        has_two_walls,
        from_cold_wall: false,
    };
    units.from_cold_wall = has_two_walls && starts_from_cold_wall(profile, &units, flow);
    let reached = located.iter().all(|(_, at)| at.reached);
    let placement = Placement::new(profile, &units, flow)?;
    Ok(Match {
        file: file.name.clone(),
        profile: profile.clone(),
        skipped_lines: file.skipped_lines.clone(),
        place: located[0].1.place.clone(),
        reached,
        doubtful: local(|at| f64::from(at.failed())) > 0.0,
        time: local(|at| at.layer.time),
        window: located[0].1.window,
        fluid,
        prandtl: flow.prandtl,
        overlays: overlays(profile, (&units, &placement), &ensemble.grid().centres, reached, curve)?,
        notes: [&profile.notes[..], &placement.notes].concat(),
        units,
    })
}

pub(super) fn match_all(ensemble: &Ensemble, matching: &Matching, files: &[Experiment]) -> Result<Vec<Match>> {
    let each = files.iter().flat_map(|file| file.profiles.iter().map(move |profile| (file, profile)));
    each.map(|(file, profile)| {
        match_profile(ensemble, matching, file, profile)
            .with_context(|| format!("{}, from line {}", file.name, profile.line))
    })
    .collect()
}
