//! The tables and keys of a case. docs/cases.md explains each.

use super::flow::{Flow, Span, unstated};
use super::fluid::Fluid;
use super::physics::Geometry;
use crate::grid::{Grid, graded, stretched};
use crate::precision::Precision;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

pub(super) const FORMAT_VERSION: u32 = 1;
const NOT_SET: &str = "not set";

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
    pub inflow: Option<Inflow>,
    #[serde(default)]
    pub start: Start,
    pub run: Run,
    #[serde(default)]
    pub output: Output,
}

fn format_version() -> u32 {
    FORMAT_VERSION
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Domain {
    pub size: [f64; 3],
    pub cells: [usize; 3],
    pub wall_spacing: Option<f64>,
    /// Distances from the wall, each with the rows' relative height there.
    pub row_heights: Option<Vec<[f64; 2]>>,
    pub side_spacing: Option<[f64; 2]>,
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

impl Default for Start {
    fn default() -> Self {
        Self { from: None, time: unstated(), modes: Vec::new(), noise: None }
    }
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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Inflow {
    pub noise: Option<InflowNoise>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct InflowNoise {
    pub amplitude: f64,
    /// Angular.
    #[serde(default = "usual_frequencies")]
    pub frequencies: [f64; 2],
    /// Along z.
    #[serde(default = "usual_wavelengths")]
    pub wavelengths: [f64; 2],
    #[serde(default = "first_seed")]
    pub seed: u32,
}

/// These hold the waves that grow in air.
fn usual_frequencies() -> [f64; 2] {
    [0.2, 2.0]
}

fn usual_wavelengths() -> [f64; 2] {
    [32.0, 256.0]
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
    pub project_every_stage: Option<bool>,
    pub wall_minutes: Option<f64>,
    pub steady_tolerance: Option<f64>,
    pub pressure: Option<PressureSolver>,
    pub multigrid_cycles: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PressureSolver {
    Fft,
    Multigrid,
}

/// With these, multigrid's error lies under that of the time step.
const USUAL_CYCLES: usize = 2;
/// Where FFTs could serve, multigrid is only a check on them, and so is taken further.
const CYCLES_IN_PLACE_OF_FFT: usize = 3;
/// The cells along x and z together above which multigrid costs less than eigenmodes, whose work grows with that sum.
const MOST_EIGENMODES: usize = 512;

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
    pub section_width: Option<f64>,
    pub average_from: Option<f64>,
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
            section_width: None,
            average_from: None,
        }
    }
}

impl Settings {
    /// Without the keys that only say when the program saves and pauses, and so bear on no result.
    pub fn without_pauses(&self) -> Self {
        let mut case = self.clone();
        (case.output.checkpoint_minutes, case.run.wall_minutes) = (0.0, None);
        case
    }

    pub fn grid(&self) -> Grid {
        let Domain { size, cells, wall_spacing, ref row_heights, side_spacing } = self.domain;
        let (wall_spacing, has_two_walls) = (wall_spacing.unwrap_or(f64::INFINITY), self.flow.has_two_walls());
        let faces = match row_heights {
            Some(heights) => graded(cells[1], size[1], heights, has_two_walls),
            None => stretched(cells[1], size[1], wall_spacing, has_two_walls),
        };
        let wall_spacing = if row_heights.is_some() { faces[1] } else { wall_spacing };
        let side = |axis: usize| {
            // By default, as many times finer than uniform cells as those at the hot wall are.
            let alike = wall_spacing * cells[1] as f64 / size[1] * size[axis] / cells[axis] as f64;
            // The transforms need equal cells.
            let usual = if self.run.pressure == Some(PressureSolver::Fft) { f64::INFINITY } else { alike };
            let spacing = side_spacing.map_or(usual, |spacing| spacing[axis / 2]);
            self.has_side_walls(axis).then(|| stretched(cells[axis], size[axis], spacing, true))
        };
        Grid { side_faces: [0, 2].map(side), inflow_at: self.flow.inflow_at, ..Grid::from_faces(cells, size, faces) }
    }

    /// Whether walls close x (0) or z (2).
    pub fn has_side_walls(&self, axis: usize) -> bool {
        self.flow.kind == Geometry::Cavity
            && (axis == 0 || (self.flow.span == Some(Span::Walls) && self.domain.cells[2] > 1))
    }

    pub fn is_periodic_along_x(&self) -> bool {
        !self.has_side_walls(0) && !self.flow.has_open_sides()
    }

    /// In each projection. `None` where the pressure comes from transforms.
    pub fn multigrid_cycles(&self) -> Option<usize> {
        let Run { pressure, multigrid_cycles, .. } = self.run;
        let usual = if self.has_side_walls(0) { USUAL_CYCLES } else { CYCLES_IN_PLACE_OF_FFT };
        let is_long =
            || self.domain.cells[0] + self.domain.cells[2] > MOST_EIGENMODES && !self.grid().allows_fast_transforms();
        let is_multigrid = match pressure {
            Some(solver) => solver == PressureSolver::Multigrid,
            None => self.has_side_walls(0) && (multigrid_cycles.is_some() || is_long()),
        };
        is_multigrid.then(|| multigrid_cycles.unwrap_or(usual))
    }

    /// Side walls and an inflow hold the grid in place.
    pub fn has_moving_frame(&self) -> bool {
        self.run.moving_frame && self.is_periodic_along_x()
    }

    /// The rows at which spectra are taken.
    pub fn spectra_rows(&self, grid: &Grid) -> Vec<usize> {
        let usual = || match self.flow.kind {
            // In the buoyant layer, at the velocity's peak, and twice in the outer layer.
            Geometry::Plate => [3.0, 10.0, 30.0, 90.0].into_iter().filter(|&y| y < 0.5 * grid.size[1]).collect(),
            Geometry::Channel => vec![0.05, 0.15, 0.5],
            Geometry::Cavity | Geometry::SpatialPlate => Vec::new(),
        };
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

    /// Each key, with its value as TOML writes it.
    fn values(&self) -> BTreeMap<String, String> {
        fn flatten(key: &str, value: toml::Value) -> Vec<(String, String)> {
            match value {
                toml::Value::Table(table) => table
                    .into_iter()
                    .flat_map(|(name, inner)| flatten(format!("{key}.{name}").trim_start_matches('.'), inner))
                    .collect(),
                leaf => vec![(key.to_owned(), leaf.to_string())],
            }
        }
        toml::Value::try_from(&self.0).into_iter().flat_map(|root| flatten("", root)).collect()
    }

    pub(crate) fn value_of(&self, key: &str) -> String {
        self.values().remove(key).unwrap_or(NOT_SET.to_owned())
    }

    /// Each key whose value differs, with its value here and in the other.
    pub(crate) fn differences(&self, other: &Self) -> Vec<(String, String, String)> {
        let [ours, theirs] = [self, other].map(Self::values);
        let keys: BTreeSet<&String> = ours.keys().chain(theirs.keys()).collect();
        let shown = |value: Option<&String>| value.map_or(NOT_SET, String::as_str).to_owned();
        keys.into_iter()
            .filter(|key| ours.get(*key) != theirs.get(*key))
            .map(|key| (key.clone(), shown(ours.get(key)), shown(theirs.get(key))))
            .collect()
    }
}
