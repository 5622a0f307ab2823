//! Checks that the device computes rightly on this very grid. Kernels are compiled for each grid,
//! so a driver can be right in `selftest` and wrong here.

use super::subdomain::{Stepping, Work};
use super::{KernelSet, Solver};
use crate::gpu::is_null_device;
use crate::numerics::{random, worst};
use crate::record::Field;
use anyhow::{Result, bail};
use std::ops::Range;

const VELOCITY: [Field; 3] = [Field::U, Field::V, Field::W];
/// The host looks at about this many cells, in whole lines along x that cross every row.
const CELLS_SEEN: usize = 1 << 18;
/// The error that any velocity may have, as a share of the greatest speed,
const LEAST_LIMIT: f64 = 3e-4;
/// and the rounding errors that the potential may have besides.
const ROUNDINGS: f64 = 16.0;

/// What each of [`Solver::device_errors`] means when it is above 1.
const SYMPTOMS: [&str; 3] = [
    "a transform there and back did not return its input",
    "a projection left divergence in the velocity",
    "a projection changed a velocity that had no divergence",
];

impl Solver {
    /// With values between −1 and 1, and no flow through a wall.
    pub fn fill_randomly(&self, fields: &[Field]) -> Result<()> {
        let (grid, batches) = (&self.grid, Vec::from_iter(self.row_batches()));
        let plane = grid.plane_cells();
        for &field in fields {
            // Every batch of rows gets the same values, since making them takes long.
            let (mut values, axis) = (
                random(field as u64, batches[0].len() * plane),
                field as usize,
            );
            let is_walled = field != Field::Theta && grid.is_walled(axis);
            if is_walled && field != Field::V {
                let stride = if field == Field::U { 1 } else { grid.cells[0] };
                let runs = values.chunks_mut(stride * grid.cells[axis]);
                runs.for_each(|run| run[..stride].fill(0.0));
            }
            for rows in batches.iter().rev() {
                if is_walled && field == Field::V && rows.start == 0 {
                    values[..plane].fill(0.0);
                }
                self.write_rows(field, rows.clone(), &values[..rows.len() * plane])?;
            }
        }
        Ok(())
    }

    /// Each cell's divergence and its smallest width, in these lines along x of every row. It takes
    /// the far side for closed.
    pub fn divergences(&self, lines: Range<usize>) -> Result<Vec<(f64, f64)>> {
        let (grid, rows) = (&self.grid, 0..self.grid.rows());
        let (cells_x, [dx, dy, dz]) = (grid.cells[0], [0, 1, 2].map(|axis| grid.widths(axis)));
        let read = |field| self.read_lines(field, rows.clone(), lines.clone());
        let (u, v) = (read(Field::U)?, read(Field::V)?);
        let w = self.w_about(rows.clone(), lines.clone())?;
        let weights = self.equations.order.difference_weights();
        let difference =
            |values: &[f64]| -> f64 { weights.iter().zip(values).map(|(a, b)| a * b).sum() };
        let mut all = Vec::with_capacity(u.len());
        for (index, stored) in u.chunks(cells_x).enumerate() {
            let (row, line) = (index / lines.len(), index % lines.len());
            let (along_x, dz) = (self.inflow.faces_about(stored, row), dz[lines.start + line]);
            all.extend((0..cells_x).map(|x| {
                let cell = index * cells_x + x;
                let along_z = [0, 1, 2, 3].map(|next| w[row][(line + next) * cells_x + x]);
                let v_above = v.get(cell + lines.len() * cells_x).unwrap_or(&0.0);
                let sum = difference(&along_x[x..x + 4]) / dx[x]
                    + (v_above - v[cell]) / dy[row]
                    + difference(&along_z) / dz;
                (sum, dx[x].min(dy[row]).min(dz))
            }));
        }
        Ok(all)
    }

    fn read_seen(&self, field: Field, lines: &Range<usize>) -> Result<Vec<f64>> {
        self.read_lines(field, 0..self.grid.rows(), lines.clone())
    }

    /// Zero with multigrid, which has no transforms. It needs a random u, and spoils it.
    fn error_of_transforms(&self, lines: &Range<usize>) -> Result<f64> {
        if self.layout.cycles.is_some() {
            return Ok(0.0);
        }
        let before = self.read_seen(Field::U, lines)?;
        self.work(Work::Step(Stepping::TransformAndBack), |_| &[])?;
        let after = self.read_seen(Field::U, lines)?;
        // The solve between the transforms removes a constant factor, which the projection checks.
        let along = |values: &[f64]| -> f64 { before.iter().zip(values).map(|(a, b)| a * b).sum() };
        let gain = along(&after) / along(&before);
        Ok(worst(before.iter().zip(&after).map(|(a, b)| b / gain - a)))
    }

    /// The errors of [`SYMPTOMS`], as shares of their limits. It overwrites the velocity.
    pub(super) fn device_errors(&self) -> Result<[f64; 3]> {
        let (grid, [cells_x, rows, cells_z]) = (&self.grid, self.grid.cells);
        let lines = cells_z - (CELLS_SEEN / (cells_x * rows)).clamp(1, cells_z)..cells_z;
        self.fill_randomly(&[Field::U])?;
        let of_transforms = self.error_of_transforms(&lines)?;

        self.fill_randomly(&VELOCITY)?;
        let projected = || -> Result<Vec<Vec<f64>>> {
            self.converge(Stepping::ProjectVelocity)?;
            let each = VELOCITY.into_iter();
            each.map(|field| self.read_seen(field, &lines)).collect()
        };
        let once = projected()?;
        let mut cells = self.divergences(lines.clone())?;
        if grid.is_open() {
            cells.truncate(cells.len() - lines.len() * cells_x);
        }
        let twice = projected()?;

        let speed = worst(once.iter().flatten().copied());
        // The potential is at most the speed times the size of the box.
        let rounding = ROUNDINGS * self.gpu.precision.epsilon() * worst(grid.size);
        // A field of zeros has no divergence either, so one that has been wiped must not pass.
        let scale = if speed > 0.1 { speed } else { f64::NAN };
        let share = |error: f64, width: f64| error / (scale * (LEAST_LIMIT + rounding / width));
        let changes = once.iter().zip(&twice).flat_map(|(once, twice)| {
            let each = once.iter().zip(twice).zip(&cells);
            each.map(|((once, twice), (_, width))| share(twice - once, *width))
        });
        Ok([
            of_transforms / LEAST_LIMIT,
            worst(
                cells
                    .iter()
                    .map(|&(left, width)| share(left * width, width)),
            ),
            worst(changes),
        ])
    }

    /// Call it before the fields are written, since it overwrites the velocity.
    pub fn check_device(&self) -> Result<()> {
        let errors = self.device_errors()?;
        let is_wrong = |error: &f64| error.is_nan() || *error > 1.0;
        let Some(wrong) = errors
            .iter()
            .position(is_wrong)
            .filter(|_| !is_null_device())
        else {
            return Ok(());
        };
        let other_kernels = match self.layout.kernels {
            KernelSet::Cpu => "gpu",
            KernelSet::Gpu => "cpu",
        };
        let ([x, y, z], adapter) = (self.grid.cells, &self.gpu.adapter);
        let other_backend = adapter.other_backend().map_or(String::new(), |backend| {
            format!("set the environment variable WGPU_BACKEND={backend}, ")
        });
        let device = match self.layout.ranks {
            1 => format!("the device {}", adapter.name),
            _ => "the device of one of the ranks".to_owned(),
        };
        bail!(
            "{device} computes wrongly: on the grid of {x} × {y} × {z} cells, {}. This is a fault of \
             the device or its driver, and not of your case. Nothing from this grid has been saved. \
             Try --kernels {other_kernels}, {other_backend}or update the driver. Please also run \
             `updraft device-report`, and send us its file",
            SYMPTOMS[wrong]
        )
    }
}
