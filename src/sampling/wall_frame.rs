//! The fields as they are seen from the wall: at the centres of cells that do not move. Pictures,
//! maps and a cavity's section are read from these.

use super::fourier::resample;
use crate::case::{Clock, Flow};
use crate::numerics::weighted_mean;
use crate::record::{Field, History, Picture, SECTION_FIELDS, Section, WallLine, WallMaps};
use crate::solver::Solver;
use anyhow::Result;
use std::ops::Range;

/// Streaks are strongest at about this distance from the wall, in wall units.
const STREAK_HEIGHT: f64 = 15.0;
/// A map takes every so many cells, to keep within this many along x and along z.
const MAP_POINTS: [usize; 2] = [512, 256];

pub(crate) struct WallFrame<'a> {
    pub solver: &'a Solver,
    pub time: f64,
    /// How far along x the solver's grid has moved.
    pub shift: f64,
}

impl WallFrame<'_> {
    /// Whole lines along x of a field, at the centres of cells that are fixed to the wall.
    pub fn centred(
        &self,
        field: Field,
        rows: Range<usize>,
        lines: Range<usize>,
    ) -> Result<Vec<f64>> {
        let cells_x = self.solver.grid.cells[0];
        let values = match field {
            Field::U => self.centred_u(rows, lines)?,
            Field::V => self.centred_v(rows, lines)?,
            Field::W => self.centred_w(rows, lines)?,
            Field::Theta | Field::Pressure => self.solver.read_lines(field, rows, lines)?,
        };
        let offset = -self.shift / self.solver.grid.dx();
        Ok(if offset == 0.0 {
            values
        } else {
            resample(&values, cells_x, cells_x, 1, offset)
        })
    }

    /// The value half way between the middle two of four.
    fn between(&self, values: [f64; 4]) -> f64 {
        let weights = self.solver.equations.order.mean_weights();
        weights
            .iter()
            .zip(values)
            .map(|(weight, value)| weight * value)
            .sum()
    }

    fn centred_u(&self, rows: Range<usize>, lines: Range<usize>) -> Result<Vec<f64>> {
        let (cells_x, count) = (self.solver.grid.cells[0], lines.len());
        let stored = self.solver.read_lines(Field::U, rows.clone(), lines)?;
        let mut centred = Vec::with_capacity(stored.len());
        for (index, line) in stored.chunks(cells_x).enumerate() {
            let faces = self
                .solver
                .inflow
                .faces_about(line, rows.start + index / count);
            centred.extend(
                faces
                    .windows(4)
                    .map(|u| self.between([u[0], u[1], u[2], u[3]])),
            );
        }
        Ok(centred)
    }

    fn centred_v(&self, rows: Range<usize>, lines: Range<usize>) -> Result<Vec<f64>> {
        let (grid, per_row) = (&self.solver.grid, lines.len() * self.solver.grid.cells[0]);
        let with_next = rows.start..grid.rows().min(rows.end + 1);
        let faces = self.solver.read_lines(Field::V, with_next, lines)?;
        let of_cell = |cell: usize| {
            // An open far side's v is not stored, and is close to that of the face below it.
            let far = if grid.is_open() { faces[cell] } else { 0.0 };
            0.5 * (faces[cell] + faces.get(cell + per_row).unwrap_or(&far))
        };
        Ok((0..rows.len() * per_row).map(of_cell).collect())
    }

    fn centred_w(&self, rows: Range<usize>, lines: Range<usize>) -> Result<Vec<f64>> {
        let cells_x = self.solver.grid.cells[0];
        let mut centred = Vec::with_capacity(rows.len() * lines.len() * cells_x);
        for faces in self.solver.w_about(rows, lines.clone())? {
            let about = |cell: usize| [0, 1, 2, 3].map(|line| faces[cell + line * cells_x]);
            centred.extend((0..lines.len() * cells_x).map(|cell| self.between(about(cell))));
        }
        Ok(centred)
    }

    /// The indices along z within `width` about mid-span: at least the middle one or two.
    fn middle_lines(&self, width: f64) -> Range<usize> {
        let (grid, cells_z) = (&self.solver.grid, self.solver.grid.cells[2]);
        let first = grid
            .nearest_along(2, 0.5 * grid.size[2] - 0.5 * width)
            .min((cells_z - 1) / 2);
        first..cells_z - first
    }

    /// The mean of the wall's formula over the whole wall, and its mean along x over `width` about
    /// mid-span. `None` if the wall has no formula.
    pub fn wall_means(&self, width: f64) -> Option<(f64, WallLine)> {
        let (grid, time, shift) = (&self.solver.grid, self.time, self.shift);
        let values = self.solver.formulas.on_wall(grid, Clock { time, shift })?;
        let [lengths, widths] = [0, 2].map(|axis| grid.widths(axis));
        let along_x = |lines: Range<usize>| -> Vec<f64> {
            let at = |x: usize| {
                weighted_mean(
                    lines
                        .clone()
                        .map(|z| (widths[z], values[z * lengths.len() + x])),
                )
            };
            (0..lengths.len()).map(at).collect()
        };
        let whole = weighted_mean(lengths.iter().copied().zip(along_x(0..widths.len())));
        let line = along_x(self.middle_lines(width)).into_iter();
        Some((
            whole,
            WallLine::of_record(time, [line.map(|at| at as f32).collect()]),
        ))
    }

    /// Averaged over `width` about mid-span.
    pub fn section(&self, width: f64) -> Result<Section> {
        let (grid, lines) = (&self.solver.grid, self.middle_lines(width));
        let (cells_x, widths, first) = (grid.cells[0], grid.widths(2), lines.start);
        let total: f64 = widths[lines.clone()].iter().sum();
        let mut sums = [(); SECTION_FIELDS.len()].map(|()| vec![0.0; cells_x * grid.rows()]);
        for rows in self.solver.row_batches() {
            let read = |field| self.centred(field, rows.clone(), lines.clone());
            let (u, v, theta) = (read(Field::U)?, read(Field::V)?, read(Field::Theta)?);
            for (at, ((u, v), theta)) in u.into_iter().zip(v).zip(theta).enumerate() {
                let (line, cell) = (
                    at / cells_x % lines.len(),
                    (rows.start + at / cells_x / lines.len()) * cells_x + at % cells_x,
                );
                for (sum, field) in sums.iter_mut().zip(&SECTION_FIELDS) {
                    sum[cell] += widths[first + line] / total * (field.formula)([u, v, theta]);
                }
            }
        }
        let fields = sums.map(|sum| sum.into_iter().map(|value| value as f32).collect());
        Ok(Section::of_record(self.time, fields))
    }

    /// `first_u` is the mean u in the first row, which gives the wall units.
    pub fn wall_maps(&self, flow: &Flow, first_u: f64) -> Result<WallMaps> {
        let Solver {
            grid, equations, ..
        } = self.solver;
        let [for_u, for_theta] = [0, 3].map(|field| equations.conductance(grid, field, 0));
        let wall_unit = equations.viscosity / (for_u * first_u.abs()).sqrt();
        let row = grid.nearest_row((STREAK_HEIGHT * wall_unit).min(0.5 * grid.size[1]));
        let [cells_x, _, cells_z] = grid.cells;
        let (every_x, every_z) = (
            cells_x.div_ceil(MAP_POINTS[0]),
            cells_z.div_ceil(MAP_POINTS[1]),
        );
        let heights = grid.heights_on_plate();
        let map =
            |field: Field, row: usize, value: &dyn Fn(f64, usize) -> f64| -> Result<Vec<f32>> {
                let plane = self.centred(field, row..row + 1, 0..cells_z)?;
                let firsts = (0..plane.len()).step_by(cells_x * every_z);
                let cells = firsts.flat_map(|first| (first..first + cells_x).step_by(every_x));
                Ok(cells.map(|cell| value(plane[cell], cell) as f32).collect())
            };
        let given = flow.wall_values(
            grid,
            Clock {
                time: self.time,
                shift: 0.0,
            },
        );
        let heat_flux = |theta: f64, cell: usize| {
            equations.wall_heat_flux * given[cell] + for_theta * (given[cell] - theta)
        };
        Ok(WallMaps {
            time: self.time,
            y: grid.centres[row],
            x: heights.iter().copied().step_by(every_x).collect(),
            z: grid.centres_along(2).into_iter().step_by(every_z).collect(),
            values: [
                map(Field::U, 0, &|u, _| for_u * u)?,
                map(Field::Theta, 0, &heat_flux)?,
                map(Field::U, row, &|u, _| u)?,
            ],
        })
    }

    pub fn picture(&self, history: &History) -> Result<Picture> {
        let line = Picture::line(&history.grid);
        let values = self.centred(Field::Theta, 0..history.grid.rows(), line..line + 1)?;
        let values = values
            .into_iter()
            .step_by(history.picture_stride())
            .map(|value| value as f32)
            .collect();
        Ok(Picture {
            time: self.time,
            values,
        })
    }
}
