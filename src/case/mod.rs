//! What is asked for, validated once. docs/cases.md explains every key.

mod disturbance;
mod fluid;
mod read;
mod shipped;
#[cfg(test)]
mod tests;
mod validate;

pub(crate) use fluid::{Fluid, Scales, Substance};
pub(crate) use shipped::{SHIPPED, shipped};

use crate::gpu::Precision;
use crate::grid::Grid;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

const FORMAT_VERSION: u32 = 1;

/// A validated description of one simulation.
#[derive(Clone, Debug, PartialEq)]
pub struct Case(pub(crate) Settings);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    #[serde(default = "format_version")]
    pub version: u32,
    pub flow: Flow,
    pub fluid: Option<Fluid>,
    pub domain: Domain,
    pub start: Start,
    pub run: Run,
    #[serde(default)]
    pub output: Output,
}

fn format_version() -> u32 {
    FORMAT_VERSION
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum FlowKind {
    Plate,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Flow {
    pub kind: FlowKind,
    /// Filled in from the fluid where it is left out.
    #[serde(default = "unstated")]
    pub prandtl: f64,
}

fn unstated() -> f64 {
    f64::NAN
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Domain {
    pub size: [f64; 3],
    pub cells: [usize; 3],
    pub wall_spacing: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Start {
    /// Another run's folder or checkpoint, which then gives the time.
    pub from: Option<PathBuf>,
    #[serde(default = "unstated")]
    pub time: f64,
    #[serde(default)]
    pub modes: Vec<Mode>,
    pub noise: Option<Noise>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mode {
    pub amplitude: f64,
    pub waves: [i32; 2],
    #[serde(default)]
    pub phase: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Noise {
    pub amplitude: f64,
    pub wavelengths: [f64; 2],
    #[serde(default = "first_seed")]
    pub seed: u32,
}

fn first_seed() -> u32 {
    1
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run {
    pub end_time: f64,
    #[serde(default)]
    pub precision: Precision,
    pub time_step: Option<f64>,
    #[serde(default = "usual_safety")]
    pub step_safety: f64,
    #[serde(default = "yes")]
    pub moving_frame: bool,
    pub wall_minutes: Option<f64>,
}

fn usual_safety() -> f64 {
    0.95
}

fn yes() -> bool {
    true
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Output {
    pub statistics_every: f64,
    pub spectra_heights: Option<Vec<f64>>,
    pub checkpoint_minutes: f64,
    pub snapshot_every: Option<f64>,
    pub planes: Vec<Plane>,
    pub planes_every: Option<f64>,
    pub probes: Vec<[f64; 3]>,
    pub probe_steps: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Direction {
    X,
    Y,
    Z,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plane {
    pub normal: Direction,
    pub at: f64,
}

impl Default for Output {
    fn default() -> Self {
        Self {
            statistics_every: 1.0,
            spectra_heights: None,
            checkpoint_minutes: 10.0,
            snapshot_every: None,
            planes: Vec::new(),
            planes_every: None,
            probes: Vec::new(),
            probe_steps: 1,
        }
    }
}

impl Settings {
    pub fn grid(&self) -> Grid {
        let Domain { size, cells, wall_spacing } = self.domain;
        Grid::new(cells, size, wall_spacing.unwrap_or(f64::INFINITY))
    }

    /// The rows at which spectra are taken.
    pub fn spectra_rows(&self, grid: &Grid) -> Vec<usize> {
        // In the buoyant layer, at the velocity's peak, and twice in the outer layer.
        let usual = || [3.0, 10.0, 30.0, 90.0].into_iter().filter(|&y| y < 0.5 * grid.size[1]).collect();
        let heights: Vec<f64> = self.output.spectra_heights.clone().unwrap_or_else(usual);
        let mut rows: Vec<usize> = heights.into_iter().map(|y| grid.nearest_row(y)).collect();
        rows.sort_unstable();
        rows.dedup();
        rows
    }
}

impl Case {
    /// The case as TOML, with its defaults filled in.
    pub fn to_toml(&self) -> String {
        toml::to_string(&self.0).expect("a case holds only what TOML can")
    }

    /// Each key whose value differs, with its value here and in the other.
    pub(crate) fn differences(&self, other: &Self) -> Vec<(String, String, String)> {
        fn flatten(key: &str, value: toml::Value) -> Vec<(String, String)> {
            match value {
                toml::Value::Table(table) => table
                    .into_iter()
                    .flat_map(|(name, inner)| flatten(format!("{key}.{name}").trim_start_matches('.'), inner))
                    .collect(),
                leaf => vec![(key.to_owned(), leaf.to_string())],
            }
        }
        let [ours, theirs] = [self, other].map(|case| {
            BTreeMap::from_iter(toml::Value::try_from(&case.0).into_iter().flat_map(|root| flatten("", root)))
        });
        let keys: BTreeSet<&String> = ours.keys().chain(theirs.keys()).collect();
        let shown = |value: Option<&String>| value.map_or("not set", String::as_str).to_owned();
        keys.into_iter()
            .filter(|key| ours.get(*key) != theirs.get(*key))
            .map(|key| (key.clone(), shown(ours.get(key)), shown(theirs.get(key))))
            .collect()
    }
}
