//! Fields to and from the host, a few planes at a time, so that the host never holds a whole one.
//! On the host, values run along x, then z, then y.

use super::fields::Fields;
use super::parameters::Window;
use super::ranks::orders::{Order, Work, command};
use super::{Field, Solver};
use crate::gpu::{Access, Buffer, Kernel, Readback};
use anyhow::Result;
use serde_json::json;
use std::ops::Range;

const QUADS_AT_ONCE: usize = 1 << 18;

/// A buffer of stored rows, each `width` quads wide.
pub(super) struct Rows<'a> {
    pub buffer: &'a Buffer,
    pub width: usize,
    pub block: usize,
}

impl Rows<'_> {
    pub fn rows_at_once(&self) -> usize {
        (QUADS_AT_ONCE / self.width).max(1)
    }

    fn transfer(
        &self,
        fields: &Fields,
        plain: &Buffer,
        rows: Range<usize>,
        columns: Range<usize>,
        to_device: bool,
    ) -> Result<()> {
        let gpu = &fields.gpu;
        let window = Window {
            first_row: rows.start as u32,
            row_count: rows.len() as u32,
            first_column: columns.start as u32,
            column_count: columns.len() as u32,
        };
        let uniform = gpu.uniform::<Window>();
        gpu.write_integers(&uniform, bytemuck::cast_slice(&[window]));
        let dispatch = Kernel::new(gpu, "transfer")
            .constants(fields.layout.constants())
            .constants(json!({ "block": self.block, "to_device": to_device, "walled": false }))
            .bind("window", "Window", Access::Uniform, &uniform)
            .field("field", Access::ReadWrite, self.buffer, 0)
            .field("plain", Access::ReadWrite, plain, 0)
            .build(columns.len(), 128, rows.len())?;
        gpu.submit([&dispatch]);
        Ok(())
    }

    /// Writes whole rows. Stored row 0 is the lower halo.
    pub fn write(&self, fields: &Fields, first_stored_row: usize, values: &[f64]) -> Result<()> {
        let rows = first_stored_row..first_stored_row + values.len() / (4 * self.width);
        self.transfer(fields, &fields.gpu.reals(values), rows, 0..self.width, true)?;
        // Waiting frees the staging memory.
        fields.gpu.finish()
    }

    pub fn start_reading(&self, fields: &Fields, stored_rows: Range<usize>, columns: Range<usize>) -> Result<Readback> {
        let plain = fields.gpu.quads(stored_rows.len() * columns.len());
        self.transfer(fields, &plain, stored_rows, columns, false)?;
        Ok(fields.gpu.start_reading(&plain))
    }
}

impl Fields {
    pub(super) fn rows_of<'a>(&self, buffer: &'a Buffer) -> Rows<'a> {
        Rows { buffer, width: self.layout.plane(), block: self.layout.block() }
    }
}

impl Solver {
    /// All rows, in runs that are small enough to hold on the host.
    pub fn row_batches(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let (rows, batch) = (self.grid.rows(), (QUADS_AT_ONCE / self.layout.plane()).max(1));
        (0..rows).step_by(batch).map(move |first| first..rows.min(first + batch))
    }

    /// The parts of `rows` in each slab, with the stored rows that hold them.
    fn parts(&self, field: Field, rows: Range<usize>) -> impl Iterator<Item = (Rows<'_>, Range<usize>)> {
        self.fields.slabs.iter().filter_map(move |slab| {
            let held = slab.slab.rows();
            let (first, end) = (rows.start.max(held.start), rows.end.min(held.end));
            (first < end).then(|| {
                (self.fields.rows_of(&slab.state[field as usize]), first - held.start + 1..end - held.start + 1)
            })
        })
    }

    /// Writes whole planes. Call [`Self::refresh_halos`] or [`Self::project`] after the last.
    pub fn write_rows(&self, field: Field, rows: Range<usize>, values: &[f64]) -> Result<()> {
        let of_rank = |rank: usize| {
            let held = self.layout.rows_of_rank(rank);
            let [from, to] = [held.start, held.end]
                .map(|row| (row.clamp(rows.start, rows.end) - rows.start) * self.grid.plane_cells());
            &values[from..to]
        };
        let own = || self.write_own_rows(field, rows.clone(), of_rank(0));
        let Some(team) = self.led_team() else { return own() };
        let order = Order::Work(self.number, Work::Write { field: field as usize, rows: rows.clone() });
        command(team, &order, |rank| self.gpu.precision.narrow(of_rank(rank)), own).map(drop)
    }

    /// `values` are for those of the rows that this rank holds.
    pub(super) fn write_own_rows(&self, field: Field, rows: Range<usize>, mut values: &[f64]) -> Result<()> {
        for (target, stored) in self.parts(field, rows) {
            let (part, rest) = values.split_at(stored.len() * self.grid.plane_cells());
            target.write(&self.fields, stored.start, part)?;
            values = rest;
        }
        Ok(())
    }

    pub fn read_rows(&self, field: Field, rows: Range<usize>) -> Result<Vec<f64>> {
        self.read_lines(field, rows, 0..self.grid.cells[2])
    }

    /// Reads single planes, all queued before the host waits for any.
    pub fn read_planes(&self, wanted: &[(Field, usize)]) -> Result<Vec<Vec<f64>>> {
        if self.layout.team.is_some() {
            return wanted.iter().map(|&(field, row)| self.read_rows(field, row..row + 1)).collect();
        }
        let parts = wanted.iter().flat_map(|&(field, row)| self.parts(field, row..row + 1));
        let pending: Vec<_> = parts
            .map(|(source, stored)| source.start_reading(&self.fields, stored, 0..source.width))
            .collect::<Result<_>>()?;
        pending.iter().map(|readback| self.gpu.receive_reals(readback)).collect()
    }

    /// Reads whole lines along x, at these rows and these indices in z.
    pub fn read_lines(&self, field: Field, rows: Range<usize>, lines: Range<usize>) -> Result<Vec<f64>> {
        let columns = lines.start * self.layout.quads_x..lines.end * self.layout.quads_x;
        self.together(Work::Read { field: field as usize, rows: rows.clone(), lines }, || {
            let mut values = Vec::new();
            for (source, stored) in self.parts(field, rows) {
                values.extend(self.gpu.receive_reals(&source.start_reading(
                    &self.fields,
                    stored,
                    columns.clone(),
                )?)?);
            }
            Ok(values)
        })
    }

    /// Puts the boundary values in the outermost halos. Where one faces another rank, its values replace them.
    pub(super) fn write_wall_values(&self) -> Result<()> {
        let (lowest, highest) = (&self.fields.slabs[0], &self.fields.slabs[self.fields.slabs.len() - 1]);
        for (slab, stored_row, boundaries) in
            [(lowest, 0, self.equations.lower), (highest, highest.rows() + 1, self.equations.upper)]
        {
            for (buffer, boundary) in slab.state.iter().zip(boundaries).filter(|(_, boundary)| boundary.value() != 0.0)
            {
                self.fields.rows_of(buffer).write(
                    &self.fields,
                    stored_row,
                    &vec![boundary.value(); self.grid.plane_cells()],
                )?;
            }
        }
        Ok(())
    }
}
