//! One record of a run, with all that follows from it.

use super::checks::{self, Measures, Verdict};
use super::layer::Layer;
use super::structure::{Structure, isothermal_units};
use crate::case::Flow;
use crate::grid::Grid;
use crate::statistics::{Profiles, Quantity, Statistics};
use std::cell::OnceCell;

/// Records or stations, each with its share of a mean.
pub(crate) type Weights = Vec<(usize, f64)>;

/// Whether a record counts in the means over time, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    OutsideWindow,
    BeforeTransition,
    FailedCheck,
    Averaged,
}

/// What is computed once for each record, and kept.
pub(crate) struct Derived {
    layer: Layer,
    pub(super) checks: Measures,
    duration: f64,
    pub(super) usage: Usage,
    structure: OnceCell<Structure>,
}

/// A record's profiles, beside what is derived from them.
#[derive(Clone, Copy)]
pub(crate) struct Sample<'a> {
    pub flow: &'a Flow,
    pub grid: &'a Grid,
    pub profiles: &'a Profiles,
    pub layer: &'a Layer,
    pub checks: &'a Measures,
    /// The time that it stands for in a mean.
    pub duration: f64,
    pub usage: Usage,
    structure: &'a OnceCell<Structure>,
}

pub(crate) type Measure = fn(&Sample) -> f64;

/// A named number that every record has. Its mean over time is a result.
#[derive(Clone, Copy)]
pub(crate) struct Diagnostic {
    /// The name in summary.json.
    pub key: &'static str,
    pub label: &'static str,
    pub measure: Measure,
}

impl Diagnostic {
    pub const fn new(key: &'static str, label: &'static str, measure: Measure) -> Self {
        Self { key, label, measure }
    }
}

impl Derived {
    pub fn new(statistics: &Statistics, record: usize, layer: Layer, duration: f64) -> Self {
        let checks = checks::measure(statistics, record);
        Self { layer, checks, duration, usage: Usage::OutsideWindow, structure: OnceCell::new() }
    }

    pub fn sample<'a>(&'a self, statistics: &'a Statistics, record: usize) -> Sample<'a> {
        Sample {
            flow: &statistics.case.0.flow,
            grid: &statistics.history.grid,
            profiles: &statistics.history.records[record].profiles,
            layer: &self.layer,
            checks: &self.checks,
            duration: self.duration,
            usage: self.usage,
            structure: &self.structure,
        }
    }
}

impl Sample<'_> {
    pub fn failed(&self) -> bool {
        checks::verdict(self.checks) == Verdict::Failed
    }

    pub fn is_averaged(&self) -> bool {
        self.usage == Usage::Averaged
    }

    fn mean_profiles(&self) -> [&[f64]; 3] {
        [&self.grid.centres, &self.profiles[Quantity::UMean], &self.profiles[Quantity::ThetaMean]]
    }

    /// y, U and Θ in the units of an isothermal wall at this one's present temperature.
    pub fn isothermal_units(&self) -> [Vec<f64>; 3] {
        isothermal_units(self.mean_profiles(), self.layer.wall_temperature)
    }

    /// The fits to a plate's mean profiles. They are costly, so only a flow that asks pays for them.
    pub fn structure(&self) -> &Structure {
        self.structure.get_or_init(|| Structure::of(self.mean_profiles(), self.layer, self.flow.prandtl))
    }

    /// A profile of this quantity, averaged with its mirror image where the flow is symmetric.
    pub fn fold(&self, quantity: Quantity, profile: &[f64]) -> Vec<f64> {
        if !self.flow.is_symmetric() {
            return profile.to_vec();
        }
        let mirror = |value: f64| match quantity {
            Quantity::ThetaMean => 1.0 - value,
            Quantity::Uv => -value,
            _ => value,
        };
        profile.iter().zip(profile.iter().rev()).map(|(own, opposite)| 0.5 * (own + mirror(*opposite))).collect()
    }

    pub fn folded(&self, quantity: Quantity) -> Vec<f64> {
        self.fold(quantity, &self.profiles[quantity])
    }

    pub fn heat_flux(&self) -> f64 {
        let gradient = (self.layer.wall_temperature - self.folded(Quantity::ThetaMean)[0]) / self.grid.centres[0];
        self.flow.diffusivity() * gradient
    }
}
