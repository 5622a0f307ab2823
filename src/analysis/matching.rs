//! Sets a measured profile beside ours, and the isothermal plate's at the same Grashof number.

use super::layer::Layer;
use super::numerics::{cubic, greatest, mean};
use super::{Curve, Ensemble, Run};
use crate::case::{Fluid, Scales};
use crate::experiments::{Measured, Profile, Station, Unit};
use crate::statistics::Quantity;
use crate::text::number;
use anyhow::{Result, bail};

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

pub(crate) struct Match {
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
    pub units: Units,
    pub overlays: Vec<Overlay>,
}

/// What turns a file's units into ours. Wall and outer units are our own flow's, so they compare shapes.
pub(crate) struct Units {
    /// The temperature at θ = 0, and our units in SI.
    pub physical: Option<(f64, Scales)>,
    pub viscosity: f64,
    pub friction: f64,
    pub heat_flux: f64,
    pub wall_temperature: f64,
    pub thickness: f64,
    pub peak: f64,
    pub is_enclosed: bool,
    pub from_cold_wall: bool,
}

impl Units {
    fn convert(&self, holds: Measured, unit: Unit, value: f64) -> f64 {
        use Measured::{Distance, Temperature, TemperatureRms, Velocity};
        let Self { viscosity, heat_flux, wall_temperature: wall, thickness, .. } = *self;
        let [friction, peak] =
            [self.friction, self.peak].map(|speed| if holds == Velocity { speed } else { speed.abs() });
        let converted = match (holds, unit, self.physical) {
            (Distance, Unit::Metric(metres), Some((_, scales))) => value * metres / scales.length,
            (Distance, Unit::Wall, _) => value * viscosity / friction,
            (Distance, Unit::Outer, _) => value * thickness,
            (Distance, Unit::Chumakov, _) => value * wall / heat_flux,
            (Temperature, Unit::Degrees(offset), Some((ambient, scales))) => {
                (value + offset - ambient) / scales.temperature
            }
            (TemperatureRms, Unit::Degrees(_), Some((_, scales))) => value / scales.temperature,
            (Temperature, Unit::Wall, _) => wall - value * heat_flux / friction,
            (TemperatureRms, Unit::Wall, _) => value * heat_flux / friction,
            (Temperature | TemperatureRms, ..) => value * wall,
            (_, Unit::Metric(metres), Some((_, scales))) => value * metres / scales.velocity,
            (_, Unit::Wall, _) => value * friction,
            (_, Unit::WallSquared, _) => value.abs().sqrt() * friction,
            (_, Unit::Outer, _) => value * peak,
            (_, Unit::Chumakov, _) => value * (viscosity * wall).cbrt(),
            _ => value,
        };
        if holds == Distance && self.from_cold_wall { 1.0 - converted } else { converted }
    }
}

/// The two records about the first rise of a series through a value, with their weights; failing that, the
/// nearer end, and `false`.
pub(crate) fn bracket(series: &[f64], wanted: f64) -> (Vec<(usize, f64)>, bool) {
    match series.windows(2).position(|pair| pair[0] <= wanted && wanted <= pair[1] && pair[0] < pair[1]) {
        Some(index) => {
            let share = (wanted - series[index]) / (series[index + 1] - series[index]);
            (vec![(index, 1.0 - share), (index + 1, share)], true)
        }
        None => (vec![(if wanted < series[0] { 0 } else { series.len() - 1 }, 1.0)], false),
    }
}

impl Station {
    pub fn describe(self) -> String {
        match self {
            Self::GrashofX(grashof) => format!("Gr_{{x}} = {} (by convention)", number(grashof, 3)),
            Self::GrashofDelta(grashof) => format!("Gr_{{δ}} = {}", number(grashof, 3)),
        }
    }

    /// The cube roots are lengths, and nearly straight between records.
    pub fn bracket<'a>(self, layers: impl Iterator<Item = &'a Layer>) -> (Vec<(usize, f64)>, bool) {
        let (wanted, measure): (f64, fn(&Layer) -> f64) = match self {
            Self::GrashofX(grashof) => (grashof, |layer| layer.grashof_x),
            Self::GrashofDelta(grashof) => (grashof, |layer| layer.grashof_delta),
        };
        bracket(&layers.map(|layer| measure(layer).cbrt()).collect::<Vec<_>>(), wanted.cbrt())
    }
}

/// `ours` gives a mean profile, or the root of a variance, where the run has it.
pub(crate) fn overlays(
    profile: &Profile,
    units: &Units,
    y: &[f64],
    reached: bool,
    ours: impl Fn(Quantity) -> Option<Curve>,
) -> Result<Vec<Overlay>> {
    let scaled = || {
        let columns = profile.columns();
        columns
            .map(|(holds, _, unit, values)| (holds, values.iter().map(move |&value| units.convert(holds, unit, value))))
    };
    let distances: Vec<f64> =
        scaled().filter(|column| column.0 == Measured::Distance).flat_map(|column| column.1).collect();
    let (wall, peak) = (units.wall_temperature, units.peak.abs());
    let mut overlays = Vec::new();
    for (holds, values) in scaled() {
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
            [(0.0, at_wall)].into_iter().chain(inside).chain(units.is_enclosed.then_some((1.0, 0.0))).unzip();
        let points: Vec<(f64, f64)> =
            distances.iter().copied().zip(values).filter(|(y, value)| y.is_finite() && value.is_finite()).collect();
        let mut temperatures = points.iter().map(|point| point.1 / wall).filter(|_| holds == Measured::Temperature);
        if let Some(theta) = temperatures.find(|theta| !(-1.0..=2.0).contains(theta)) {
            bail!(
                "a temperature scales to θ = {theta:.2}, where the wall is 1 and the ambient 0. Check the column's unit and both temperatures"
            );
        }
        let pairs = points.iter().map(|&(y, theirs)| (cubic(&from_wall, &curve, y), theirs));
        let pairs: Vec<(f64, f64)> = pairs.filter(|pair| pair.0.is_finite() && reached).collect();
        let their_peak = greatest(pairs.iter().map(|pair| pair.1));
        let large = pairs.iter().filter(|pair| pair.1.abs() >= 0.1 * their_peak);
        overlays.push(Overlay {
            holds,
            points,
            ours,
            deviation: mean(pairs.iter().map(|(ours, theirs)| (ours - theirs).powi(2))).sqrt() / scale,
            greatest_share: large.map(|(ours, theirs)| (ours / theirs - 1.0).abs()).fold(f64::NAN, f64::max),
            peak_ratio: greatest(pairs.iter().map(|pair| pair.0)) / their_peak,
            compared_points: pairs.len(),
        });
    }
    Ok(overlays)
}

pub(crate) fn match_profile(ensemble: &Ensemble, profile: &Profile) -> Result<Match> {
    let (case, y) = (ensemble.case(), &ensemble.history().grid.centres);
    let fluid = profile.fluid(case.fluid, case.flow.prandtl)?;
    // With no station, the shown records.
    let weights = |run: &Run| match profile.station() {
        Some(station) => station.bracket(run.samples.iter().map(|sample| &sample.layer)),
        None => (run.shown_weights().collect(), true),
    };
    let weighted = |run: &Run, value: &dyn Fn(usize) -> f64| {
        weights(run).0.iter().map(|&(index, weight)| weight * value(index)).sum::<f64>()
    };
    let ours =
        |value: fn(&Layer) -> f64| ensemble.across(|run| weighted(run, &|index| value(&run.samples[index].layer))).mean;
    let units = Units {
        physical: fluid.map(|fluid| (fluid.ambient_temperature, fluid.scales())),
        viscosity: case.flow.prandtl,
        friction: ours(|at| at.wall_shear.sqrt()),
        heat_flux: ours(|at| at.heat_flux),
        wall_temperature: 1.0,
        thickness: ours(|at| at.thickness),
        peak: ours(|at| at.peak_velocity),
        is_enclosed: false,
        from_cold_wall: false,
    };
    let curve = |quantity: Quantity| {
        let power = if matches!(quantity, Quantity::UMean | Quantity::ThetaMean) { 1.0 } else { 0.5 };
        let at_row = |run: &Run, row: usize| {
            weighted(run, &|index| run.statistics.history.records[index].profiles[quantity][row]).powf(power)
        };
        Some(ensemble.across_each(|run| (0..y.len()).map(|row| at_row(run, row)).collect()))
    };
    let reached = ensemble.runs.iter().all(|run| weights(run).1);
    Ok(Match {
        place: profile.station().map(Station::describe),
        reached,
        doubtful: ensemble.runs.iter().any(|run| weights(run).0.iter().any(|&(index, _)| run.samples[index].failed())),
        time: ours(|at| at.time),
        window: None,
        fluid,
        overlays: overlays(profile, &units, y, reached, curve)?,
        units,
    })
}
