//! The pressure equation by geometric multigrid: V-cycles with one red–black sweep of line relaxation on the
//! way down, and an over-relaxed one on the way up.

mod levels;
mod tasks;

use super::fields::Fields;
use super::layout::{KernelSet, Layout, WORKGROUP_BYTES};
use super::pressure::neighbours;
use crate::gpu::Access::{Read, ReadWrite};
use crate::gpu::{Buffer, Dispatch, Kernel, MOST_GROUPS};
use crate::grid::Grid;
use anyhow::Result;
use serde_json::json;
use tasks::{Array, Kind, Plan, Step};

/// Speeds up red–black smoothing most where the couplings along x and z differ.
const OVER_RELAXATION: f64 = 1.2;

/// The quads that multigrid adds to the solver's, and the most of them in one buffer.
pub(super) fn extra_quads(layout: &Layout, grid: &Grid) -> [usize; 2] {
    let plan = Plan::new(layout, grid);
    let (large, table) = ((1..plan.first_small).map(|level| 2 * plan.quads(level)), plan.weights.len() / 4);
    [large.sum::<usize>() + plan.small_quads(plan.levels.len()) + 2 * table + layout.plane(), table]
}

pub(super) struct Multigrid {
    /// Into the lines' layout and out of it; the first cycle, and any later one.
    rearrange: [Dispatch; 2],
    cycles: [Vec<Dispatch>; 2],
    _buffers: Buffers,
}

struct Buffers {
    /// The source and solution of each large level but the finest, which borrows the solver's.
    large: Vec<[Buffer; 2]>,
    small: Buffer,
    starts: Buffer,
    weights: Buffer,
    row_couplings: Buffer,
    line_starts: Buffer,
}

struct Builder<'a> {
    fields: &'a Fields,
    plan: &'a Plan<'a>,
    buffers: &'a Buffers,
}

impl Multigrid {
    pub fn new(fields: &Fields, grid: &Grid) -> Result<Self> {
        let (gpu, plan) = (&fields.gpu, Plan::new(&fields.layout, grid));
        let coupling = |row: usize, side: usize| if row < grid.rows() { neighbours(grid, row)[side] } else { 0.0 };
        let row_couplings = (0..8 * plan.row_quads()).map(|at| coupling(at / 8 * 4 + at % 4, at / 4 % 2));
        let start = |cell: usize| plan.start(plan.levels[0].column(cell % grid.cells[0], cell / grid.cells[0]));
        let buffers = Buffers {
            large: (1..plan.first_small).map(|level| [(); 2].map(|()| gpu.quads(plan.quads(level)))).collect(),
            small: gpu.quads(plan.small_quads(plan.levels.len())),
            starts: gpu.integers(&plan.starts),
            weights: gpu.reals(&plan.weights),
            row_couplings: gpu.reals(&row_couplings.collect::<Vec<_>>()),
            line_starts: gpu.integers(&(0..grid.plane_cells()).map(|cell| start(cell) as u32).collect::<Vec<_>>()),
        };
        let builder = Builder { fields, plan: &plan, buffers: &buffers };
        let is_small = |step: &Step| step.source.0.min(step.solution.0) >= plan.first_small;
        let build = |steps: &[Step]| if is_small(&steps[0]) { builder.fused(steps) } else { builder.single(&steps[0]) };
        let cycle = |from_zero: bool| -> Result<Vec<Dispatch>> {
            plan.cycle(0, from_zero).chunk_by(|a, b| is_small(a) && is_small(b)).map(build).collect()
        };
        let rearrange = [builder.rearrange(Array::Source)?, builder.rearrange(Array::Solution)?];
        Ok(Self { rearrange, cycles: [cycle(true)?, cycle(false)?], _buffers: buffers })
    }

    /// Turns the divergence into the potential.
    pub fn solve(&self, cycles: usize) -> Vec<Dispatch> {
        let cycles = (0..cycles).flat_map(|cycle| &self.cycles[cycle.min(1)]);
        self.rearrange[..1].iter().chain(cycles).chain(&self.rearrange[1..]).cloned().collect()
    }
}

impl Builder<'_> {
    fn buffer(&self, (level, array): (usize, Array)) -> &Buffer {
        let slab = &self.fields.slabs[0];
        match (level, array) {
            _ if level >= self.plan.first_small => &self.buffers.small,
            (_, Array::Swept) => &slab.swept[3],
            (_, Array::Ratio) => slab.potential(),
            (0, _) => &slab.swept[2 * array as usize],
            _ => &self.buffers.large[level - 1][array as usize],
        }
    }

    /// Fills the finest level's source from the divergence, or the potential from its solution.
    fn rearrange(&self, array: Array) -> Result<Dispatch> {
        let (layout, slab, plan) = (&self.fields.layout, &self.fields.slabs[0], self.plan);
        let quads = layout.plane() * layout.rows;
        self.fields
            .kernel("multigrid_lines", slab)
            .constants(json!({ "to_lines": array == Array::Source, "stride": plan.stride(0), "offset": plan.offset((0, array)) }))
            .bind("line_starts", "array<vec4<u32>>", Read, &self.buffers.line_starts)
            .field("potential", ReadWrite, slab.potential(), quads)
            .field("lines", ReadWrite, self.buffer((0, array)), quads)
            .build(layout.plane(), layout.group_size(), 1)
    }

    fn kernel<'k>(&'k self, tasks: &'k Buffer) -> Kernel<'k> {
        let Self { fields: Fields { gpu, layout, .. }, plan, buffers } = self;
        let scratch_bytes = 2 * layout.group_size() * plan.row_quads() * layout.quad_bytes;
        let local_scratch = layout.kernels == KernelSet::Cpu
            && scratch_bytes <= WORKGROUP_BYTES
            && plan.levels[0].columns() <= MOST_GROUPS * layout.group_size();
        Kernel::new(gpu, "multigrid")
            .packed(layout.kernels == KernelSet::Cpu)
            .constants(json!({ "row_quads": plan.row_quads(), "bundle": layout.bundle(),
 "local_scratch": local_scratch, "over_relaxation": OVER_RELAXATION }))
            .bind("tasks", "array<Task>", Read, tasks)
            .bind("sources", "array<vec4<u32>>", Read, &buffers.starts)
            .field("weights", Read, &buffers.weights, 0)
            .field("row_couplings", Read, &buffers.row_couplings, 0)
    }

    fn tasks(&self, steps: &[Step]) -> Buffer {
        self.fields.gpu.integers(bytemuck::cast_slice(&steps.iter().map(|step| step.task).collect::<Vec<_>>()))
    }

    fn single(&self, step: &Step) -> Result<Dispatch> {
        let (tasks, lines) = (self.tasks(std::slice::from_ref(step)), (step.task.end - step.task.first) as usize);
        let quads = lines * self.plan.row_quads();
        let smooths = !matches!(step.kind, Kind::Restrict | Kind::Prolong);
        let has_neighbours = step.kind != Kind::RelaxAlone;
        let reads_solution = step.keeps_change || matches!(step.kind, Kind::OverRelax | Kind::Prolong);
        let passes = 1 + usize::from(reads_solution) + usize::from(smooths && has_neighbours);
        let mut kernel = self
            .kernel(&tasks)
            .label(if smooths { "multigrid_smooth" } else { "multigrid_transfer" })
            .constants(json!({
                "fused": false, "smooths": smooths, "terms": if smooths { 0 } else { step.terms },
                "has_neighbours": has_neighbours, "reads_solution": reads_solution, "keeps_change": step.keeps_change,
            }))
            .field("source", Read, self.buffer(step.source), quads)
            .field("solution", ReadWrite, self.buffer(step.solution), passes * quads);
        for (name, array) in [("swept", Array::Swept), ("ratio", Array::Ratio)].into_iter().filter(|_| smooths) {
            kernel = kernel.field(name, ReadWrite, self.buffer((step.solution.0, array)), 2 * quads);
        }
        kernel.build(lines, self.fields.layout.group_size(), 1)
    }

    fn fused(&self, steps: &[Step]) -> Result<Dispatch> {
        let (tasks, group) = (self.tasks(steps), self.plan.small_group());
        self.kernel(&tasks)
            .label("multigrid_small")
            .constants(json!({
                "fused": true, "smooths": true, "terms": steps.iter().map(|step| step.terms).max(),
                "has_neighbours": true, "reads_solution": true, "keeps_change": steps.iter().any(|step| step.keeps_change),
            }))
            .field("small", ReadWrite, &self.buffers.small, 0)
            .build(group, group, 1)
    }
}
