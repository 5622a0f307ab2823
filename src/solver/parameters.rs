//! What the host tells the kernels: the twins of shaders/shared/parameters.wgsl, whose comments
//! explain the members, and the coefficients of the implicit diffusion.

use super::equations::Sources;
use super::{Layout, Solver};
use crate::gpu::{Buffer, Gpu, shared_struct};

/// Wray's low-storage third-order scheme: each stage's weights for its own and the last stage's
/// explicit terms.
pub(super) const RUNGE_KUTTA: [[f64; 2]; 3] = [[8.0 / 15.0, 0.0], [5.0 / 12.0, -17.0 / 60.0], [3.0 / 4.0, -5.0 / 12.0]];

type Quad = [f64; 4];

shared_struct!(
    struct Stage {
        diffusivity: Quad,
        lower_wall: Quad,
        upper_wall: Quad,
        buoyancy: Quad,
        sources: Quad,
        inverse_dx: f64,
        inverse_dz: f64,
        frame_speed: f64,
        weight_now: f64,
        weight_before: f64,
        span: f64,
        half_span: f64,
        inverse_span: f64,
    }
);

shared_struct!(
    struct Row {
        geometry: Quad,
        conductance_below: Quad,
        conductance_above: Quad,
        upward: Quad,
        downward: Quad,
        reach: Quad,
        influence: Quad,
        pressure: Quad,
    }
);

shared_struct!(
    struct Slab {
        first_row: u32,
        row_count: u32,
        first_segment: u32,
        segment_count: u32,
    }
);

shared_struct!(
    struct Coupling {
        through: Quad,
        reflected: Quad,
        back: Quad,
    }
);

shared_struct!(
    struct Window {
        first_row: u32,
        row_count: u32,
        first_column: u32,
        column_count: u32,
    }
);

shared_struct!(
    struct Task {
        kind: u32,
        first: u32,
        end: u32,
        stride: u32,
        source_stride: u32,
        table: u32,
        table_width: u32,
        source: u32,
        solution: u32,
        swept: u32,
        ratio: u32,
        padding: u32,
    }
);

impl Slab {
    pub fn rows(&self) -> std::ops::Range<usize> {
        self.first_row as usize..(self.first_row + self.row_count) as usize
    }
}

/// One stage's parameters on the device. They follow the time step, so each step rewrites them.
pub(super) struct StageBuffers {
    pub stage: Buffer,
    pub rows: Buffer,
    pub couplings: Buffer,
}

impl StageBuffers {
    pub fn new(gpu: &Gpu, layout: &Layout) -> Self {
        Self {
            stage: gpu.uniform::<Stage>(),
            rows: gpu.quads(layout.rows * size_of::<Row>() / size_of::<Quad>()),
            couplings: gpu.quads(layout.segments().count() * 4 * size_of::<Coupling>() / size_of::<Quad>()),
        }
    }

    /// Among ranks, it returns how each slab as a whole passes on what enters its diffusion.
    pub fn write(
        &self,
        solver: &Solver,
        [weight_now, weight_before]: [f64; 2],
        frame_speed: f64,
    ) -> Vec<[Coupling; 4]> {
        let Solver { gpu, grid, equations, layout, .. } = solver;
        let span = weight_now + weight_before;
        let Sources { force, wall_flux, stratification } = equations.sources.unwrap_or_default();
        let stage = Stage {
            diffusivity: equations.diffusivities(),
            lower_wall: equations.lower.map(|boundary| boundary.value()),
            upper_wall: equations.upper.map(|boundary| boundary.value()),
            buoyancy: [equations.buoyancy[0], equations.buoyancy[1], 0.0, 0.0],
            sources: [force[0], force[1], wall_flux, stratification],
            inverse_dx: 1.0 / grid.dx(),
            inverse_dz: 1.0 / grid.dz(),
            frame_speed,
            weight_now,
            weight_before,
            span,
            half_span: 0.5 * span,
            inverse_span: if span > 0.0 { 1.0 / span } else { 0.0 },
        };
        let mut rows: Vec<Row> = (0..grid.rows()).map(|row| fixed_coefficients(solver, row)).collect();
        for field in 0..4 {
            factorise_diffusion(&mut rows, field, stage.half_span);
        }
        let couplings: Vec<Coupling> = layout.segments().flat_map(|segment| couple(&mut rows[segment])).collect();
        gpu.write_reals(&self.stage, bytemuck::cast_slice(&[stage]));
        gpu.write_reals(&self.rows, bytemuck::cast_slice(&rows));
        if layout.segmented() {
            gpu.write_reals(&self.couplings, bytemuck::cast_slice(&couplings));
        }
        layout.all_slabs.iter().filter(|_| layout.team.is_some()).map(|slab| couple(&mut rows[slab.rows()])).collect()
    }
}

fn fixed_coefficients(Solver { grid, equations, .. }: &Solver, row: usize) -> Row {
    let (height, gap) = (grid.height(row), grid.gap(row));
    let conductance = |face: usize| {
        let mut all = [0, 1, 2, 3].map(|field| equations.conductance(grid, field, face));
        // v sits on the faces, so its neighbours are a cell's height away.
        all[1] = if face == 0 { 0.0 } else { equations.viscosity / grid.height(face - 1) };
        all
    };
    let [below, above] = super::pressure::neighbours(grid, row);
    Row {
        geometry: [1.0 / height, 1.0 / gap, 0.5 * height / gap, if row == 0 { 0.0 } else { 1.0 }],
        conductance_below: conductance(row),
        conductance_above: conductance(row + 1),
        pressure: [below, above, 0.0, 0.0],
        ..Row::default()
    }
}

/// Thomas's algorithm for Crank–Nicolson, with both sweeps written as weighted means. A uniform field
/// then stays exactly uniform, where the usual form would drift by a rounding error in every stage.
fn factorise_diffusion(rows: &mut [Row], field: usize, half_span: f64) {
    let mut downward = 0.0;
    for row in rows {
        let [inverse_height, inverse_gap, _, open] = row.geometry;
        let scale = half_span * if field == 1 { open * inverse_gap } else { inverse_height };
        let below = scale * row.conductance_below[field] * (1.0 - downward);
        let above = scale * row.conductance_above[field];
        downward = above / (1.0 + below + above);
        row.upward[field] = below / (1.0 + below);
        row.downward[field] = downward;
    }
}

/// Fills in how one segment's rows answer to its ends, and returns each field's coupling.
fn couple(segment: &mut [Row]) -> [Coupling; 4] {
    [0, 1, 2, 3].map(|field| {
        let (mut through, mut reflected, mut back) = (1.0, 0.0, 1.0);
        for row in segment.iter_mut() {
            through *= row.upward[field];
            row.reach[field] = through;
            row.influence[field] = back * (1.0 - row.downward[field]);
            reflected += row.influence[field] * through;
            back *= row.downward[field];
        }
        Coupling { through: [through; 4], reflected: [reflected; 4], back: [back; 4] }
    })
}
