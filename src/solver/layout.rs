//! How a grid is cut up and stored on a device. Nothing here allocates, so `check` can use it too.
//!
//! A *slab* is the rows that one set of buffers holds. A *segment* is the rows that one thread
//! marches through; segments give a GPU enough threads, and let slabs sweep independently.

use super::parameters::{Coupling, Row, Slab};
use crate::case::Settings;
use crate::gpu::{Adapter, DeviceKind, Precision};
use crate::grid::Grid;
use crate::team::Team;
use anyhow::{Result, bail, ensure};
use serde_json::{Value, json};

/// The two shapes of the kernels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum KernelSet {
    /// Few accesses and no barriers, for software drivers
    Cpu,
    /// Many threads, coalesced access, and one trip to memory for each transform axis
    Gpu,
}

/// Overrides of what the solver would choose. All but `cycles` change results only by round-off.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tuning {
    pub kernels: Option<KernelSet>,
    /// The least number of slabs.
    pub slabs: Option<usize>,
    /// Split the kernels as for a device with few bindings, whatever this one has.
    pub few_bindings: bool,
    /// Solve for the pressure by this many cycles of multigrid, rather than by FFT.
    pub cycles: Option<usize>,
    /// The ranks to share the slabs among.
    pub team: Option<&'static Team>,
}

impl Tuning {
    pub fn for_case(self, case: &Settings) -> Self {
        Self { cycles: case.multigrid_cycles(), ..self }
    }
}

/// Threads that keep a large card's memory busy in the wall-normal sweeps.
const WANTED_THREADS: usize = 65_536;
/// Below this, the traffic at the seams outweighs the extra threads.
const SHORTEST_SEGMENT: usize = 16;
/// Storage buffers that the fused kernels bind, and that they bind when split by field.
const MOST_BINDINGS: u32 = 16;
pub(super) const FEWEST_BINDINGS: u32 = 10;
/// The workgroup memory that every device has.
pub(super) const WORKGROUP_BYTES: usize = 16 * 1024;
/// Four fields, their history, their swept values, and the pressure.
const STORED_FIELDS: usize = 13;
/// Quads of plane sums for each row.
pub(super) const SUMS: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub kernels: KernelSet,
    /// This rank's, and those of all ranks. Each has as many.
    pub slabs: Vec<Slab>,
    pub all_slabs: Vec<Slab>,
    pub team: Option<&'static Team>,
    pub cycles: Option<usize>,
    /// Whether walls close x, and perhaps z.
    pub(super) walled: bool,
    multigrid_quads: usize,
    pub(super) few_bindings: bool,
    pub(super) quads_x: usize,
    pub(super) cells_z: usize,
    pub(super) rows: usize,
    /// The rows of the largest slab and its two halos. All slabs have room for this many.
    pub(super) stored_rows: usize,
    pub(super) segment_rows: usize,
    pub(super) quad_bytes: usize,
}

/// The largest divisor of `number` that is at most `limit`, and at least 1.
pub(super) fn largest_divisor(number: usize, limit: usize) -> usize {
    (1..=limit.min(number)).rev().find(|&divisor| number.is_multiple_of(divisor)).unwrap_or(1)
}

impl Layout {
    /// Fails if the grid cannot fit the device.
    pub fn new(adapter: &Adapter, precision: Precision, grid: &Grid, tuning: Tuning) -> Result<Self> {
        let natural = if adapter.kind == DeviceKind::Software { KernelSet::Cpu } else { KernelSet::Gpu };
        let ranks = tuning.team.map_or(1, |team| team.size);
        ensure!(
            ranks == 1 || tuning.cycles.is_none(),
            "this flow's pressure comes from multigrid, which cannot be split among ranks. Run it without mpirun"
        );
        let layout = Self::cut(grid, precision, adapter.binding_limit, tuning.kernels.unwrap_or(natural), tuning);
        ensure!(
            layout.all_slabs.len().is_multiple_of(ranks),
            "{} cells in y are too few to share among {ranks} ranks. Use fewer ranks",
            grid.rows()
        );
        let bindings = adapter.storage_buffer_limit();
        if bindings < FEWEST_BINDINGS {
            bail!(
                "{} gives a kernel {bindings} buffers, and Updraft needs {FEWEST_BINDINGS}. Update its driver, or choose another with --device",
                adapter.name
            );
        }
        let few_bindings = tuning.few_bindings || bindings < MOST_BINDINGS;
        let mut layout = Self { few_bindings, cycles: tuning.cycles, ..layout };
        let [x, y, z] = grid.cells;
        ensure!(layout.cycles.is_some() || !layout.walled, "the pressure between side walls needs multigrid");
        if layout.cycles.is_some() {
            ensure!(tuning.slabs.unwrap_or(1) == 1, "multigrid cannot be cut into slabs. Leave out --slabs");
            let [all, table] = super::multigrid::extra_quads(&layout, grid);
            ensure!(
                layout.slabs.len() == 1
                    && (layout.field_quads().max(table) * layout.quad_bytes) as u64 <= adapter.binding_limit,
                "multigrid cannot be cut into slabs, so domain.cells = [{x}, {y}, {z}] must fit one buffer of {} ({} MiB). \
                 Use fewer cells",
                adapter.name,
                adapter.binding_limit >> 20,
            );
            layout.multigrid_quads = all;
        }
        // These devices use the machine's own memory, and so share it with its other ranks.
        let in_host_memory = matches!(adapter.kind, DeviceKind::Software | DeviceKind::Integrated);
        let sharers = tuning.team.filter(|_| in_host_memory).map_or(1, |team| team.local_size as u64);
        if let Some(memory) =
            adapter.memory().map(|memory| memory / sharers).filter(|&memory| layout.device_bytes() > memory)
        {
            let fitting = memory as f64 / (layout.device_bytes() as f64 / grid.cell_count() as f64);
            bail!(
                "domain.cells = [{x}, {y}, {z}] needs {:.1} GB, but {} has {:.1} GB{}. Use under {:.0} million cells{}",
                layout.device_bytes() as f64 / 1e9,
                adapter.name,
                memory as f64 / 1e9,
                if ranks > 1 { " for each rank" } else { "" },
                (fitting / 1e6).floor(),
                if ranks > 1 { ", or more devices" } else { "" },
            );
        }
        let ends = layout.team.map_or(0, |_| 8 * layout.plane());
        if (layout.field_quads().max(layout.seam_quads()).max(ends) * layout.quad_bytes) as u64 > adapter.binding_limit
        {
            bail!(
                "domain.cells = [{x}, {y}, {z}] has planes of {x}×{z} cells, and {} cannot bind enough of them at once \
                 (its limit is {} MiB). Use fewer cells in x or z",
                adapter.name,
                adapter.binding_limit >> 20,
            );
        }
        Ok(layout)
    }

    /// The cut for a device with this binding limit, whatever its memory.
    fn cut(grid: &Grid, precision: Precision, binding_limit: u64, kernels: KernelSet, tuning: Tuning) -> Self {
        let (rank, ranks) = tuning.team.map_or((0, 1), |team| (team.rank, team.size));
        let rows = grid.rows();
        let planes_in_binding = binding_limit as usize / (grid.plane_cells() * precision.bytes());
        let slab_count = rows.div_ceil(planes_in_binding.saturating_sub(2).max(1)).max(tuning.slabs.unwrap_or(1));
        let slab_count = slab_count.next_multiple_of(ranks).min((rows / ranks * ranks).max(1));
        let largest = rows.div_ceil(slab_count);
        let segment_rows = match kernels {
            KernelSet::Cpu => largest,
            KernelSet::Gpu => {
                let segments = WANTED_THREADS.div_ceil(grid.plane_cells() / 8).min(largest / SHORTEST_SEGMENT);
                largest.div_ceil(segments.max(1))
            }
        };
        let mut first_segment = 0;
        let all_slabs: Vec<Slab> = (0..slab_count)
            .map(|index| {
                let first_row = index * rows / slab_count;
                let row_count = (index + 1) * rows / slab_count - first_row;
                let segment_count = row_count.div_ceil(segment_rows) as u32;
                first_segment += segment_count;
                Slab {
                    first_row: first_row as u32,
                    row_count: row_count as u32,
                    first_segment: first_segment - segment_count,
                    segment_count,
                }
            })
            .collect();
        let (quads_x, cells_z, quad_bytes) = (grid.cells[0] / 4, grid.cells[2], 4 * precision.bytes());
        Self {
            kernels,
            slabs: all_slabs[rank * slab_count / ranks..(rank + 1) * slab_count / ranks].to_vec(),
            all_slabs,
            team: tuning.team,
            cycles: None,
            walled: grid.is_walled(0),
            multigrid_quads: 0,
            few_bindings: false,
            quads_x,
            cells_z,
            rows,
            stored_rows: largest + 2,
            segment_rows,
            quad_bytes,
        }
    }

    /// Quads in a plane.
    pub(super) fn plane(&self) -> usize {
        self.quads_x * self.cells_z
    }

    /// Pairs of opposite wavenumbers in a plane. Those that are their own opposite count as one.
    pub(super) fn pairs(&self) -> usize {
        let own_opposites = |length: usize| if length.is_multiple_of(2) { 2 } else { 1 };
        (self.plane() + own_opposites(self.quads_x) * own_opposites(self.cells_z)) / 2
    }

    /// Quads that keep their rows together. A CPU prefetches only what lies in order, and so gets
    /// one cache line; a GPU gets plain planes.
    pub(super) fn block(&self) -> usize {
        match self.kernels {
            KernelSet::Cpu => largest_divisor(self.plane(), 4),
            KernelSet::Gpu => self.plane(),
        }
    }

    pub(super) fn pair_block(&self) -> usize {
        self.block().min(self.pairs())
    }

    pub(super) fn group_size(&self) -> usize {
        match self.kernels {
            KernelSet::Cpu => 8,
            KernelSet::Gpu => 64,
        }
    }

    /// Threads that share the sum over one plane.
    pub(super) fn shares(&self) -> usize {
        largest_divisor(self.plane(), (self.plane() / 32).min(1024))
    }

    /// The global rows of every segment, from the wall outwards.
    pub(super) fn segments(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.all_slabs.iter().flat_map(move |slab| {
            let rows = slab.rows();
            rows.clone().step_by(self.segment_rows).map(move |first| first..rows.end.min(first + self.segment_rows))
        })
    }

    /// The rows that a rank holds.
    pub(super) fn rows_of_rank(&self, rank: usize) -> std::ops::Range<usize> {
        let slabs = &self.all_slabs[rank * self.slabs.len()..][..self.slabs.len()];
        slabs[0].rows().start..slabs[slabs.len() - 1].rows().end
    }

    pub fn own_rows(&self) -> std::ops::Range<usize> {
        self.rows_of_rank(self.team.map_or(0, |team| team.rank))
    }

    pub fn own_cells(&self) -> usize {
        4 * self.plane() * self.own_rows().len()
    }

    /// The wall-normal systems of the pressure or of the diffusion, as planes and the quads in each.
    pub(super) fn systems(&self, of_pressure: bool) -> (usize, usize) {
        if of_pressure { (2, self.pairs()) } else { (4, self.plane()) }
    }

    pub(super) fn segmented(&self) -> bool {
        self.segment_rows < self.rows
    }

    /// Lines along y whose quads multigrid keeps together.
    pub(super) fn bundle(&self) -> usize {
        if self.kernels == KernelSet::Cpu { 8 } else { 1 }
    }

    /// The quads that multigrid needs for this many lines.
    pub(super) fn line_quads(&self, lines: usize) -> usize {
        lines.next_multiple_of(self.bundle()) * self.rows.div_ceil(4)
    }

    /// Quads in a slab of a field. Multigrid and the plane sums borrow fields, and may need a few more.
    pub(super) fn field_quads(&self) -> usize {
        (self.stored_rows * self.plane().max(SUMS)).max(self.cycles.map_or(0, |_| self.line_quads(4 * self.plane())))
    }

    pub(super) fn pivot_quads(&self) -> usize {
        self.stored_rows * self.pairs().next_multiple_of(self.pair_block())
    }

    /// Segments whose seams a slab must hold.
    pub(super) fn seams(&self) -> usize {
        if self.segmented() { (self.stored_rows - 2).div_ceil(self.segment_rows) } else { 0 }
    }

    pub(super) fn seam_quads(&self) -> usize {
        self.seams() * 4 * self.plane()
    }

    pub(super) fn carried_quads(&self) -> usize {
        if self.slabs.len() > 1 && self.team.is_none() { 4 * self.plane() } else { 0 }
    }

    /// The bytes that a solver holds on the device, but for a few small tables.
    pub fn device_bytes(&self) -> u64 {
        let quads_in = |bytes: usize| bytes / size_of::<[f64; 4]>();
        let slab = STORED_FIELDS * self.field_quads()
            + if self.cycles.is_some() { self.multigrid_quads } else { self.pivot_quads() }
            + 2 * self.seam_quads()
            + self.seams() * self.pairs() * quads_in(size_of::<Coupling>())
            + self.stored_rows * (SUMS + 2);
        let tables = 3 * self.rows * quads_in(size_of::<Row>()) + 3 * self.pairs() + self.carried_quads();
        // Among ranks: each slab's ends, and the messages to and from two neighbours.
        let messages =
            self.team.map_or(0, |_| self.slabs.len() * (8 * self.plane() + 4 * self.pairs()) + 20 * self.plane());
        (self.slabs.len() * slab + tables + messages) as u64 * self.quad_bytes as u64
    }

    /// The constants of shaders/shared/grid.wgsl, and those that most kernels branch on.
    pub(super) fn constants(&self) -> Value {
        json!({
            "quads_x": self.quads_x,
            "cells_z": self.cells_z,
            "block": self.block(),
            "stored_rows": self.stored_rows,
            "segment_rows": self.segment_rows,
            "segmented": self.segmented(),
            "walled": self.walled,
        })
    }
}
