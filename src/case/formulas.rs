//! `[wall]` and `[source]`: the user's own wall, heat and forces.

use super::fault::{Fault, fault, require};
use super::formula::{FIRST_FIELD, Formula, Interval, Mistake, TIME};
use super::physics::Heating;
use crate::grid::Grid;
use serde::{Deserialize, Serialize};

/// Those of u, v, w and θ.
pub(crate) const SOURCE_KEYS: [&str; 4] = [
    "source.force_x",
    "source.force_y",
    "source.force_z",
    "source.heat",
];
const THETA: usize = FIRST_FIELD + 3;
/// The characters that a message shows on each side of a mistake.
const SHOWN: usize = 30;

/// The tables as they are written.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct WallTable {
    temperature: Option<String>,
    heat_flux: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SourceTable {
    heat: Option<String>,
    force_x: Option<String>,
    force_y: Option<String>,
    force_z: Option<String>,
}

/// Where the wall's frame is at one time.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Clock {
    pub time: f64,
    /// How far the grid has slid up the plate.
    pub shift: f64,
}

impl Clock {
    /// The x that formulas see, for a distance from the start of the grid.
    pub fn x_on_wall(self, grid: &Grid, x: f64) -> f64 {
        match grid.has_ends() {
            true => x + grid.inflow_at.unwrap_or(0.0),
            false => (x + self.shift).rem_euclid(grid.size[0]),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Formulas {
    /// For θ at the hot wall, or for −∂θ/∂y there.
    pub wall: Option<Formula>,
    pub wall_gives_flux: bool,
    /// Those of u, v, w and θ.
    pub sources: [Option<Formula>; 4],
    /// The size of the box, and the x at which it begins.
    size: [f64; 3],
    first_x: f64,
}

pub(super) fn is_formula_key(key: &str) -> bool {
    key.starts_with("wall.") || key.starts_with("source.")
}

fn parsed(
    key: &str,
    text: Option<&String>,
    parse: fn(&str) -> Result<Formula, Mistake>,
) -> Result<Option<Formula>, Fault> {
    let explain = |text: &str, Mistake { column, words }| {
        let before = (column - 1).min(SHOWN);
        let near = text.chars().skip(column - 1 - before).take(before + SHOWN);
        let shown = String::from_iter(near.map(|each| if each.is_control() { ' ' } else { each }));
        let message = format!(
            "{key}, column {column}: {words}\n    {shown}\n    {:before$}^",
            ""
        );
        fault(key, message)
    };
    text.map(|text| parse(text).map_err(|mistake| explain(text, mistake)))
        .transpose()
}

impl Formulas {
    pub(super) fn new(
        wall: Option<&WallTable>,
        source: Option<&SourceTable>,
    ) -> Result<Self, Fault> {
        let temperature = wall.and_then(|wall| wall.temperature.as_ref());
        let heat_flux = wall.and_then(|wall| wall.heat_flux.as_ref());
        let rule = "takes the place of wall.temperature. Remove one of them";
        let has_one = temperature.is_none() || heat_flux.is_none();
        require(has_one, "wall.heat_flux", rule)?;
        let mut formulas = Self {
            wall_gives_flux: heat_flux.is_some(),
            ..Self::default()
        };
        let text = temperature.or(heat_flux);
        formulas.wall = parsed(formulas.wall_key(), text, Formula::of_wall)?;
        let texts = source.map(|all| [&all.force_x, &all.force_y, &all.force_z, &all.heat]);
        for (field, text) in texts.into_iter().flatten().enumerate() {
            formulas.sources[field] =
                parsed(SOURCE_KEYS[field], text.as_ref(), Formula::of_source)?;
        }
        Ok(formulas)
    }

    /// Must be called once the box is known.
    pub(super) fn place_in_box(&mut self, size: [f64; 3], first_x: f64) {
        if !self.is_empty() {
            (self.size, self.first_x) = (size, first_x);
        }
    }

    pub fn wall_key(&self) -> &'static str {
        match self.wall_gives_flux {
            true => "wall.heat_flux",
            false => "wall.temperature",
        }
    }

    pub(super) fn heating(&self) -> Option<Heating> {
        self.wall.as_ref().map(|_| match self.wall_gives_flux {
            true => Heating::Flux,
            false => Heating::Temperature,
        })
    }

    /// Each with its key.
    pub fn all(&self) -> impl Iterator<Item = (&'static str, &Formula)> {
        let sources = SOURCE_KEYS.into_iter().zip(&self.sources);
        let all = [(self.wall_key(), &self.wall)].into_iter().chain(sources);
        all.filter_map(|(key, formula)| Some((key, formula.as_ref()?)))
    }

    pub fn is_empty(&self) -> bool {
        self.all().next().is_none()
    }

    pub fn has_sources(&self) -> bool {
        self.sources.iter().any(Option::is_some)
    }

    /// Whether any enters θ's equation or its boundary condition.
    pub fn change_heating(&self) -> bool {
        self.wall.is_some() || self.sources[3].is_some()
    }

    fn use_any(&self, inputs: &[usize]) -> bool {
        let mut all = self.all();
        all.any(|(_, formula)| inputs.iter().any(|&input| formula.uses(input)))
    }

    /// Whether any source depends on the fields.
    pub fn have_feedback(&self) -> bool {
        self.use_any(&[FIRST_FIELD, FIRST_FIELD + 1, FIRST_FIELD + 2, THETA])
    }

    /// Whether any varies along x or z.
    pub fn have_pattern(&self) -> bool {
        self.use_any(&[0, 2])
    }

    pub fn vary_along_wall_or_in_time(&self) -> bool {
        self.use_any(&[0, 2, TIME])
    }

    /// Whether any varies along z or in time, and so can disturb a layer that grows along x.
    pub fn can_trip(&self) -> bool {
        self.use_any(&[2, TIME])
    }

    /// Anywhere in the box between two times, with any fields.
    pub fn ranges(&self, times: [f64; 2]) -> [Interval; 8] {
        let mut ranges = [Interval::ALL; 8];
        for (axis, first) in [self.first_x, 0.0, 0.0].into_iter().enumerate() {
            ranges[axis] = Interval::about([first, first + self.size[axis]]);
        }
        ranges[TIME] = Interval::about(times);
        ranges
    }

    /// The least and the greatest θ that the wall and the heat source allow, at any time. They do
    /// not depend on when the run ends, so an extended run has the bits of an unbroken one.
    pub(super) fn theta_range(&self, usual: [f64; 2]) -> [f64; 2] {
        let mut ranges = self.ranges([0.0, f64::INFINITY]);
        let [mut least, mut most] = usual;
        if let Some(wall) = &self.wall {
            let given: Interval = wall.evaluator()(&ranges);
            [least, most] = match self.wall_gives_flux {
                false => [given.least.min(0.0), given.most.max(1.0)],
                true if given.least < 0.0 => [f64::NEG_INFINITY, f64::INFINITY],
                true => [0.0, f64::INFINITY],
            };
        }
        // A bound holds if the source cannot push θ across it.
        if let Some(heat) = &self.sources[3] {
            let mut at = |theta: f64| -> Interval {
                ranges[THETA] = theta.into();
                heat.evaluator()(&ranges)
            };
            if least.is_finite() && at(least).least < 0.0 {
                least = f64::NEG_INFINITY;
            }
            if most.is_finite() && at(most).most > 0.0 {
                most = f64::INFINITY;
            }
        }
        [least, most]
    }

    /// The wall's formula at the centres of the grid's cells, along x and then z.
    pub fn on_wall(&self, grid: &Grid, clock: Clock) -> Option<Vec<f64>> {
        let wall = self.wall.as_ref()?;
        let (mut evaluate, xs) = (wall.evaluator(), grid.centres_along(0));
        let mut line = |z: f64| -> Vec<f64> {
            let inputs = |&x: &f64| {
                [
                    clock.x_on_wall(grid, x),
                    0.0,
                    z,
                    clock.time,
                    0.0,
                    0.0,
                    0.0,
                    0.0,
                ]
            };
            xs.iter().map(|x| evaluate(&inputs(x))).collect()
        };
        Some(match wall.uses(2) {
            true => grid.centres_along(2).into_iter().flat_map(line).collect(),
            false => line(0.0).repeat(grid.cells[2]),
        })
    }

    /// The mean of the wall's formula at a time: over z at one x, or else over the whole wall.
    pub fn mean_on_wall(&self, time: f64, at_x: Option<f64>) -> Option<f64> {
        // A prime, so that no usual pattern has the same phase at every point.
        const POINTS: u32 = 61;
        let wall = self.wall.as_ref()?;
        let along = |axis: usize| {
            let count = if wall.uses(axis) { POINTS } else { 1 };
            (0..count).map(move |at| (f64::from(at) + 0.5) / f64::from(count) * self.size[axis])
        };
        let xs = at_x.map_or_else(|| along(0).map(|x| x + self.first_x).collect(), |x| vec![x]);
        let points = xs.iter().flat_map(|&x| along(2).map(move |z| (x, z)));
        let mut evaluate = wall.evaluator();
        let values = points.map(|(x, z)| evaluate(&[x, 0.0, z, time, 0.0, 0.0, 0.0, 0.0]));
        Some(crate::numerics::mean(values))
    }

    /// Points that between them have each of the grid's x, y and z.
    fn diagonal(grid: &Grid) -> Vec<[f64; 3]> {
        let along = [
            grid.heights_on_plate(),
            grid.centres.clone(),
            grid.centres_along(2),
        ];
        let count = grid.cells.into_iter().max().unwrap_or(1);
        Vec::from_iter((0..count).map(|at| along.each_ref().map(|all| all[at % all.len()])))
    }

    /// The greatest [`Formula::change_between`] two times.
    pub fn change_between(&self, times: [f64; 2], grid: &Grid) -> f64 {
        if !self.use_any(&[TIME]) {
            return 0.0;
        }
        let points = Self::diagonal(grid);
        let each = self
            .all()
            .map(|(_, formula)| formula.change_between(times, &points));
        each.fold(0.0, f64::max)
    }
}
