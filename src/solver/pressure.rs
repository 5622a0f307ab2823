//! The pressure equation in Fourier space: its tables, made once in f64, and its sweeps along y.

use super::fields::{Fields, SlabFields};
use super::parameters::{Coupling, StageBuffers};
use super::ranks::ends::{Ends, share};
use super::ranks::{Operation, kernels};
use super::segments::join;
use super::transfer::Rows;
use super::transform::Transforms;
use crate::gpu::Access::{Read, ReadWrite};
use crate::gpu::{Buffer, Dispatch};
use crate::grid::Grid;
use anyhow::Result;
use serde_json::json;
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// Of a run of no rows.
const UNTOUCHED: Coupling = Coupling { through: [1.0; 4], reflected: [0.0; 4], back: [1.0; 4] };

/// A row's couplings to the rows below and above. No flow crosses a boundary, so there they are zero.
pub(super) fn neighbours(grid: &Grid, row: usize) -> [f64; 2] {
    [row, row + 1]
        .map(|face| if face == 0 || face == grid.rows() { 0.0 } else { 1.0 / (grid.height(row) * grid.gap(face)) })
}

pub(super) struct Tables {
    pub transforms: Transforms,
    /// Where each pair's wavenumbers k and −k lie in the plane.
    slots: Buffer,
    /// Each pair's cosines, then each pair's sines.
    twiddles: Buffer,
    /// For each slab.
    inverse_pivots: Vec<Buffer>,
    couplings: Vec<Buffer>,
    ends: Option<Arc<Ends>>,
}

/// Two opposite wavenumbers, and the first of them along x and z.
struct Pair {
    slots: [usize; 2],
    waves: [usize; 2],
}

fn pairs(Transforms { x, z }: &Transforms) -> Vec<Pair> {
    let slot =
        |along_x: usize, along_z: usize| z.position(along_z % z.length) * x.length + x.position(along_x % x.length);
    let mut pairs: Vec<Pair> = (0..z.length)
        .flat_map(|along_z| (0..x.length).map(move |along_x| [along_x, along_z]))
        .map(|waves| Pair { slots: [slot(waves[0], waves[1]), slot(x.length - waves[0], z.length - waves[1])], waves })
        .filter(|pair| pair.slots[0] <= pair.slots[1])
        .collect();
    // In the order of memory, so that neighbouring threads read neighbouring quads.
    pairs.sort_by_key(|pair| pair.slots[0]);
    pairs
}

/// Thomas's pivots for every mode, row after row.
struct Elimination<'a> {
    grid: &'a Grid,
    /// Of minus the second differences along x and z.
    eigenvalues: &'a [f64],
    /// The part of the last pivot that is not the coupling upwards. Carrying this rather than the
    /// pivot leaves only sums of positive terms, so long waves lose no digits in thin cells.
    retained: Vec<f64>,
    /// Whether the first of these modes is the plane's mean.
    has_mean: bool,
}

impl<'a> Elimination<'a> {
    /// For some of the pairs, each with four modes.
    fn new(grid: &'a Grid, eigenvalues: &'a [f64], pairs: std::ops::Range<usize>) -> Self {
        let (has_mean, eigenvalues) = (pairs.contains(&0), &eigenvalues[4 * pairs.start..4 * pairs.end]);
        Self { grid, eigenvalues, retained: vec![0.0; eigenvalues.len()], has_mean }
    }

    /// How the next rows, as one, pass on what enters them.
    fn couple(&mut self, rows: std::ops::Range<usize>) -> Vec<Coupling> {
        let mut couplings = vec![UNTOUCHED; self.eigenvalues.len() / 4];
        rows.for_each(|row| extend_couplings(&mut couplings, &self.inverse_pivots(row), neighbours(self.grid, row)));
        couplings
    }

    fn inverse_pivots(&mut self, row: usize) -> Vec<f64> {
        let [below, above] = neighbours(self.grid, row);
        let eliminate = |(eigenvalue, retained): (&f64, &mut f64)| {
            let excess = eigenvalue + below * *retained;
            let inverse = 1.0 / (excess + above);
            *retained = excess * inverse;
            inverse
        };
        let mut inverses: Vec<f64> = self.eigenvalues.iter().zip(&mut self.retained).map(eliminate).collect();
        if row + 1 == self.grid.rows() && self.has_mean {
            // The mean pressure is known only up to a constant: it is zero in the last row.
            inverses[0] = 0.0;
        }
        inverses
    }
}

impl Tables {
    pub fn new(fields: &Fields, grid: &Grid) -> Result<Self> {
        let Fields { gpu, layout, .. } = fields;
        let transforms = Transforms::new(gpu, layout);
        let pairs = pairs(&transforms);
        let [cells_x, _, cells_z] = grid.cells;
        let eigenvalue = |waves: usize, cells: usize, spacing: f64| {
            (2.0 * (PI * waves as f64 / cells as f64).sin() / spacing).powi(2)
        };
        let of_modes = |value: &dyn Fn(&Pair, usize) -> f64| -> Vec<f64> {
            pairs.iter().flat_map(|pair| [0, 1, 2, 3].map(|part| value(pair, part))).collect()
        };
        let angles = of_modes(&|pair, part| -TAU * (part * pair.waves[0]) as f64 / cells_x as f64);
        let twiddles: Vec<f64> =
            angles.iter().map(|angle| angle.cos()).chain(angles.iter().map(|angle| angle.sin())).collect();
        let eigenvalues = of_modes(&|pair, part| {
            eigenvalue(pair.waves[0] + part * layout.quads_x, cells_x, grid.dx())
                + eigenvalue(pair.waves[1], cells_z, grid.dz())
        });
        let slots: Vec<u32> = pairs.iter().flat_map(|pair| pair.slots.map(|slot| slot as u32)).collect();

        let ends = layout.team.map(|team| {
            let mut elimination = Elimination::new(grid, &eigenvalues, share(pairs.len(), team.rank, team.size));
            let couplings = layout.all_slabs.iter().map(|slab| elimination.couple(slab.rows())).collect();
            Arc::new(Ends::new(fields, team, Some(couplings)))
        });
        let mut elimination = Elimination::new(grid, &eigenvalues, 0..pairs.len());
        // A pivot depends on all the rows below it, other ranks' too.
        (0..layout.own_rows().start).for_each(|row| drop(elimination.inverse_pivots(row)));
        let (mut inverse_pivots, mut couplings) = (Vec::new(), Vec::new());
        for slab in &fields.slabs {
            let buffer = gpu.quads(layout.pivot_quads());
            let target = Rows { buffer: &buffer, width: pairs.len(), block: layout.pair_block() };
            let mut coupled: Vec<Coupling> = Vec::new();
            let mut pending = Vec::new();
            for (local, row) in slab.slab.rows().enumerate() {
                let inverses = elimination.inverse_pivots(row);
                if layout.segmented() {
                    if local.is_multiple_of(layout.segment_rows) {
                        coupled.resize(coupled.len() + pairs.len(), UNTOUCHED);
                    }
                    let segment = coupled.len() - pairs.len();
                    extend_couplings(&mut coupled[segment..], &inverses, neighbours(grid, row));
                }
                pending.extend(inverses);
                let pending_rows = pending.len() / (4 * pairs.len());
                if pending_rows == target.rows_at_once() || local + 1 == slab.rows() {
                    target.write(fields, local + 2 - pending_rows, &std::mem::take(&mut pending))?;
                }
            }
            inverse_pivots.push(buffer);
            couplings.push(gpu.reals(bytemuck::cast_slice(&coupled)));
        }
        Ok(Self {
            transforms,
            slots: gpu.integers(&slots),
            twiddles: gpu.reals(&twiddles),
            inverse_pivots,
            couplings,
            ends,
        })
    }
}

/// Takes one more row into a segment's couplings.
fn extend_couplings(couplings: &mut [Coupling], inverse_pivots: &[f64], [below, above]: [f64; 2]) {
    for (coupling, inverses) in couplings.iter_mut().zip(inverse_pivots.chunks(4)) {
        for (part, inverse) in inverses.iter().enumerate() {
            coupling.through[part] *= below * inverse;
            coupling.reflected[part] += coupling.back[part] * coupling.through[part];
            coupling.back[part] *= above * inverse;
        }
    }
}

/// Turns the divergence's spectrum into the potential's.
pub(super) fn solve(fields: &Fields, tables: &Tables, parameters: &StageBuffers) -> Result<Vec<Operation>> {
    let layout = &fields.layout;
    let sweeps = |upward: bool, downward: bool| -> Result<Vec<Dispatch>> {
        let build = |(slab, inverse_pivots): (&SlabFields, &Buffer)| {
            let passes = usize::from(upward) + usize::from(downward);
            let (half, seam) = (passes * layout.pairs() * slab.rows(), layout.pairs() * slab.segments());
            let mut kernel = fields
                .kernel("solve_pressure", slab)
                .constants(json!({
                    "pairs": layout.pairs(), "pair_block": layout.pair_block(), "upward": upward, "downward": downward,
                }))
                .bind("rows", "array<Row>", Read, &parameters.rows)
                .bind("slots", "array<vec2<u32>>", Read, &tables.slots)
                .field("twiddles", Read, &tables.twiddles, 3 * seam)
                .field("inverse_pivots", Read, inverse_pivots, half)
                .field("spectrum", ReadWrite, slab.potential(), 2 * half)
                .field("swept_real", ReadWrite, &slab.swept[0], half)
                .field("swept_imaginary", ReadWrite, &slab.swept[2], half);
            if layout.segmented() {
                kernel = kernel
                    .field("reach", ReadWrite, &slab.swept[3], half)
                    .field("lower_seams", ReadWrite, &slab.lower_seams, 2 * seam)
                    .field("upper_seams", ReadWrite, &slab.upper_seams, 2 * seam);
            }
            kernel.build(layout.pairs(), layout.group_size(), slab.segments())
        };
        fields.slabs.iter().zip(&tables.inverse_pivots).map(build).collect()
    };
    if layout.segmented() {
        let joined = join(fields, parameters, Some(&tables.couplings), &tables.ends)?;
        Ok([kernels(sweeps(true, false))?, joined, kernels(sweeps(false, true))?].into_iter().flatten().collect())
    } else {
        kernels(sweeps(true, true))
    }
}
