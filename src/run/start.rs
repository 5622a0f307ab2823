//! The fields that a run starts from: the exact laminar layer or another run's, and the
//! disturbance.

use super::flows::{may_differ_from_parent, setup};
use super::regrid::{OldFields, Regrid, write_planes};
use crate::analysis::checks::first_failure;
use crate::analysis::layer::{Layer, inherit, layer_history};
use crate::case::{Case, Waves};
use crate::grid::Grid;
use crate::numerics::greatest;
use crate::record::{Field, Inheritance, Quantity, Statistics};
use crate::solver::{Bounds, Solver};
use crate::store::Checkpoint;
use crate::text::number;
use anyhow::{Context, Result, bail, ensure};

pub(crate) struct Start {
    /// With `start.time` taken from the checkpoint, if there is one.
    pub case: Case,
    parent: Option<Checkpoint>,
    /// What is added of the case's disturbance.
    added: Option<Waves>,
}

impl Start {
    /// Opens and checks the checkpoint that `start.from` names. `warn` hears of any damaged one.
    pub fn new(case: &Case, warn: &mut dyn FnMut(String)) -> Result<Self> {
        let Some(from) = &case.settings.start.from else {
            return Ok(Self {
                case: case.clone(),
                parent: None,
                added: Some(Waves::All),
            });
        };
        let parent = Checkpoint::find(from, warn)?.with_context(|| {
            format!(
                "start.from: there is no checkpoint at {}. Name one run's folder, or a \
                 checkpoint file",
                from.display()
            )
        })?;
        let (old, new, path) = (
            &parent.statistics.case.settings,
            &case.settings,
            parent.path.display(),
        );
        let (old_size, size) = (old.domain.size, new.domain.size);
        let time = parent.position.time;
        let is_free = |key: &str| may_differ_from_parent(key, &old.flow, &new.flow, time);
        if let Some((key, was, is)) = parent
            .statistics
            .case
            .differences(case)
            .into_iter()
            .find(|(key, ..)| !is_free(key))
        {
            bail!("start.from: {key} is {is}, but {path} has {was}. Make them the same");
        }
        ensure!(
            [0, 2]
                .into_iter()
                .all(|axis| old.has_side_walls(axis) == new.has_side_walls(axis)
                    && (!new.has_side_walls(axis) || size[axis] == old_size[axis])),
            "start.from: a cavity keeps its walls where they are, and {path} has a size of \
             {old_size:?} in {:?} cells. Give it the same size, and as many dimensions",
            parent.statistics.history.grid.cells
        );
        ensure!(
            !new.grid().is_open() || size[0] == old_size[0],
            "start.from: a spatial plate keeps its length, and that of {path} is {}. Make them \
             the same",
            old_size[0]
        );
        let tiles = |axis: usize| size[axis] / old_size[axis];
        ensure!(
            tiles(1) > 1.0 - 1e-9
                && [0, 2]
                    .map(tiles)
                    .iter()
                    .all(|tiles| *tiles > 0.5 && (tiles - tiles.round()).abs() < 1e-9),
            "start.from: domain.size is {size:?}, but {path} has {old_size:?}. Give a domain.size \
             whose x and z are whole multiples of those, and whose y is no smaller"
        );
        ensure!(
            new.run.end_time > time,
            "start.from: {path} is at t = {}, so run.end_time must be later",
            number(time, 6)
        );
        let is_wider = tiles(0) > 1.5 || tiles(2) > 1.5;
        ensure!(
            !is_wider || new.is_disturbed(),
            "start.from: a wider box is filled with copies of the old one, which would stay \
             identical. Add start.noise, so that they become different"
        );
        // A case copied from the first run still names the disturbance that is already in its
        // fields.
        let disturbs = new.is_disturbed()
            && (is_wider
                || (&old.start.modes, old.start.noise) != (&new.start.modes, new.start.noise));
        let added = if disturbs {
            Some(Waves::All)
        } else {
            // Nothing else could make the flow three-dimensional.
            (is_uniform_along_z(&parent) && new.has_waves_along_z()).then_some(Waves::AlongZ)
        };
        let lacks_gradient_time =
            new.flow.pressure_gradient.is_some() && new.flow.gradient_from.is_none();
        let changes = ["start.time", "flow.gradient_from"].map(|key| format!("{key}={time:?}"));
        let case = case.with(
            &changes.each_ref().map(String::as_str)[..1 + usize::from(lacks_gradient_time)],
        )?;
        Ok(Self {
            case,
            parent: Some(parent),
            added,
        })
    }

    /// The first grid.
    pub fn grid(&self) -> Grid {
        let case = &self.case.settings;
        match self.parent.as_ref().filter(|_| case.designs_its_grids()) {
            Some(parent) => (setup(&case.flow).grid_after_restart)(case, &parent.statistics),
            None => case.first_grid(),
        }
    }

    /// For a member of an ensemble: all are disturbed alike, the one with the first run's own seed
    /// too.
    pub fn always_disturbed(self) -> Self {
        Self {
            added: Some(Waves::All),
            ..self
        }
    }

    /// What the other run's history adds to this one's.
    pub fn inheritance(&self) -> Option<Inheritance> {
        let Checkpoint {
            statistics,
            position,
            ..
        } = self.parent.as_ref()?;
        let disturbance = self.case.settings.describe_disturbance();
        let added = match self.added {
            Some(Waves::All) => format!(", and {disturbance}"),
            Some(Waves::AlongZ) => format!(", and the waves along z of {disturbance}"),
            None => String::new(),
        };
        let [x, y, z] = statistics.history.grid.cells;
        let flow = &statistics.case.settings.flow;
        let mut layers = layer_history(&statistics.history, flow);
        let inherits = setup(&self.case.settings.flow).inherits_layers;
        layers.retain(|layer| inherits && layer.time < position.time);
        // The extremes that such formulas made would be taken for the onset. The last heat flux
        // stays, because x goes on from it.
        if flow.formulas.vary_along_wall_or_in_time() {
            for layer in layers.iter_mut().rev().skip(1) {
                (layer.heat_flux, layer.wall_shear) = (f64::NAN, f64::NAN);
            }
        }
        Some(Inheritance {
            disturbance: format!(
                "{}; then a restart from {x} × {y} × {z} cells at t = {}{added}",
                statistics.disturbance(),
                number(position.time, 4)
            ),
            fingerprint: self.parent.as_ref().map(Checkpoint::fingerprint),
            first_failure: first_failure(statistics),
            layers: layers.iter().map(inherit).collect(),
        })
    }

    /// The most that θ's bounds may be. The first record narrows them to the fields. Another run's
    /// fields keep their own bounds, since what lies beyond those is an error of its grid.
    pub(super) fn bounds(&self) -> Bounds {
        self.parent
            .as_ref()
            .map_or(Bounds::default(), |parent| parent.position.bounds)
            .union(Bounds::new(self.case.settings.flow.theta_range()))
    }

    pub(super) fn fill(&self, solver: &Solver) -> Result<()> {
        let (case, grid) = (&self.case.settings, &solver.grid);
        let setup = setup(&case.flow);
        let profile = (setup.profile)(case)?;
        let disturbance = self
            .added
            .map_or(Vec::new(), |waves| case.disturbance(waves, grid));
        let wall_temperature = match self.parent.as_ref().map(|parent| &parent.statistics) {
            Some(Statistics { history, case, .. }) => {
                let last = history.records.len() - 1;
                let layer = Layer::of_record(history, last, &case.settings.flow);
                layer.temperature_scale.copysign(layer.heat)
            }
            // A formula may have left the fluid hotter than the wall now is.
            None => {
                let thetas = grid.centres.iter().map(|&y| profile(0.0, y)[2]);
                let larger = |a: f64, b: f64| if b.abs() > a.abs() { b } else { a };
                thetas.fold(profile(0.0, 0.0)[2], larger)
            }
        };
        let read = |field, row| match &self.parent {
            Some(parent) => parent.read_rows(field, row..row + 1),
            None => Ok(Vec::new()),
        };
        let old = self.parent.as_ref().map(|parent| OldFields {
            grid: &parent.statistics.history.grid,
            wall: parent
                .statistics
                .case
                .settings
                .flow
                .wall_temperatures(&parent.statistics.history.grid, parent.position.clock()),
            shift: parent.position.shift,
            row: &read,
        });
        for field in Field::ALL {
            let mut regrid = old.as_ref().map(|old| Regrid::new(old, field, solver));
            let plane = |row: usize| {
                let mut plane = match &mut regrid {
                    Some(regrid) => regrid.plane(row)?,
                    None => starting_line(&profile, grid, field, row).repeat(grid.cells[2]),
                };
                ensure!(
                    plane.iter().all(|value| value.is_finite()),
                    "{} is not a finite number at some time up to start.time. Look for a division \
                     by zero, or a root or logarithm of a negative number",
                    case.flow.formulas.wall_key()
                );
                if field == setup.disturbed {
                    let envelope =
                        (setup.envelope)(case, grid.faces[row], wall_temperature, &plane);
                    plane
                        .iter_mut()
                        .zip(envelope)
                        .zip(&disturbance)
                        .for_each(|((value, size), f)| *value += size * f);
                }
                Ok(plane)
            };
            write_planes(solver, field, plane)?;
        }
        Ok(())
    }
}

/// Whether the run's grid could hold no wave along z, or its w has never left round-off.
fn is_uniform_along_z(parent: &Checkpoint) -> bool {
    let history = &parent.statistics.history;
    let largest = |quantity: Quantity| {
        greatest(
            history
                .records
                .iter()
                .flat_map(|record| &record.profiles[quantity])
                .copied(),
        )
    };
    let energy = largest(Quantity::Uu).max(largest(Quantity::Vv));
    history.grid.cells[2] == 1 || largest(Quantity::Ww) < 1e-10 * energy
}

/// One line along x of a field, where the solver stores it.
fn starting_line(
    profile: &dyn Fn(f64, f64) -> [f64; 3],
    grid: &Grid,
    field: Field,
    row: usize,
) -> Vec<f64> {
    let value = |cell: usize| {
        let centre = (cell as f64 + 0.5) * grid.dx();
        match field {
            // The first face holds the outflow.
            Field::U => profile(
                if cell == 0 {
                    grid.size[0]
                } else {
                    cell as f64 * grid.dx()
                },
                grid.centres[row],
            )[0],
            Field::V => profile(centre, grid.faces[row])[1],
            Field::Theta => profile(centre, grid.centres[row])[2],
            Field::W | Field::Pressure => 0.0,
        }
    };
    // Only a layer that grows along x differs from cell to cell.
    if grid.is_open() {
        (0..grid.cells[0]).map(value).collect()
    } else {
        vec![value(0); grid.cells[0]]
    }
}
