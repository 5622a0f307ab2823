//! The fields that a run starts from: the exact laminar layer or another run's, and the disturbance.

use super::regrid::Regrid;
use crate::analysis::Run;
use crate::analysis::layer::{inherit, whole_life};
use crate::case::Case;
use crate::solver::{Field, Solver};
use crate::statistics::Inheritance;
use crate::store::Checkpoint;
use crate::text::number;
use crate::theory::laminar::Laminar;
use anyhow::{Context, Result, ensure};

pub(crate) struct Start {
    /// With `start.time` taken from the checkpoint, if there is one.
    pub case: Case,
    parent: Option<Checkpoint>,
    disturbs: bool,
}

impl Start {
    /// Opens and checks the checkpoint that `start.from` names. `warn` hears of any damaged one.
    pub fn new(case: &Case, warn: &mut dyn FnMut(String)) -> Result<Self> {
        let Some(from) = &case.0.start.from else {
            return Ok(Self { case: case.clone(), parent: None, disturbs: true });
        };
        let parent = Checkpoint::find(from, warn)?.with_context(|| {
            format!(
                "start.from: there is no checkpoint at {}. Name one run's folder, or a checkpoint file",
                from.display()
            )
        })?;
        let (old, new, path) = (&parent.statistics.case.0, &case.0, parent.path.display());
        let (old_size, size) = (old.domain.size, new.domain.size);
        ensure!(
            old.flow == new.flow,
            "start.from: flow.prandtl is {}, but {path} has {}. Make them the same",
            new.flow.prandtl,
            old.flow.prandtl
        );
        let tiles = |axis: usize| size[axis] / old_size[axis];
        ensure!(
            tiles(1) > 1.0 - 1e-9
                && [0, 2].map(tiles).iter().all(|tiles| *tiles > 0.5 && (tiles - tiles.round()).abs() < 1e-9),
            "start.from: domain.size is {size:?}, but {path} has {old_size:?}. Make x and z whole multiples of those, and y no smaller"
        );
        let time = parent.position.time;
        ensure!(
            new.run.end_time > time,
            "start.from: {path} is at t = {}, so run.end_time must be later",
            number(time, 6)
        );
        let is_wider = tiles(0) > 1.5 || tiles(2) > 1.5;
        ensure!(
            !is_wider || new.is_disturbed(),
            "start.from: a wider box is filled with copies of the old one, which would stay identical. Add start.noise to part them"
        );
        // A case copied from the first run still names the disturbance that is already in its fields.
        let disturbs = new.is_disturbed()
            && (is_wider || (&old.start.modes, old.start.noise) != (&new.start.modes, new.start.noise));
        Ok(Self { case: case.with(&[&format!("start.time={time:?}")])?, parent: Some(parent), disturbs })
    }

    /// For a member of an ensemble: all are disturbed alike, the one with the first run's own seed too.
    pub fn always_disturbed(self) -> Self {
        Self { disturbs: true, ..self }
    }

    /// What the other run's history adds to this one's.
    pub fn inheritance(&self) -> Option<Inheritance> {
        let Checkpoint { statistics, position, .. } = self.parent.as_ref()?;
        let added = if self.disturbs { format!(", and {}", self.case.0.describe_disturbance()) } else { String::new() };
        let [x, y, z] = statistics.history.grid.cells;
        let layers = whole_life(&statistics.history, statistics.case.0.flow.prandtl);
        Some(Inheritance {
            disturbance: format!(
                "{}; then a restart from {x} × {y} × {z} cells at t = {}{added}",
                statistics.disturbance(),
                number(position.time, 4)
            ),
            first_failure: Run::analyse(String::new(), statistics.clone(), None).first_failure(),
            layers: layers.iter().filter(|layer| layer.time < position.time).map(inherit).collect(),
        })
    }

    pub(super) fn fill(&self, solver: &Solver) -> Result<()> {
        let case = &self.case.0;
        let laminar = Laminar { prandtl: case.flow.prandtl, time: case.start.time };
        let disturbance = if self.disturbs { case.disturbance() } else { Vec::new() };
        for field in Field::ALL {
            let mut regrid = self.parent.as_ref().map(|parent| Regrid::new(parent, field, solver));
            let uniform = |value: f64| Ok(vec![value; solver.grid.plane_cells()]);
            let mut plane = |row: usize| match (&mut regrid, field) {
                (Some(regrid), _) => regrid.plane(row),
                (None, Field::U) => uniform(laminar.velocity(solver.grid.centres[row])),
                (None, Field::Theta) => uniform(laminar.temperature(solver.grid.centres[row])),
                (None, _) => uniform(0.0),
            };
            for rows in solver.row_batches() {
                let mut values = rows.clone().map(&mut plane).collect::<Result<Vec<_>>>()?.concat();
                if field == Field::Theta {
                    values
                        .iter_mut()
                        .zip(disturbance.iter().cycle())
                        .for_each(|(theta, f)| *theta += 4.0 * *theta * (1.0 - *theta) * f);
                }
                solver.write_rows(field, rows, &values)?;
            }
        }
        Ok(())
    }
}
