//! The fields on the device, slab by slab, and their halos.

use super::layout::{KernelSet, Layout};
use super::parameters::Slab;
use crate::gpu::{Access, Buffer, Dispatch, Gpu, Kernel};
use crate::grid::Grid;
use anyhow::Result;
use serde_json::json;

/// A field of the simulation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Field {
    /// Velocity along x, which is up the plate, in the wall's frame.
    U,
    /// Velocity away from the plate.
    V,
    /// Velocity across the plate.
    W,
    /// Temperature: 0 in the ambient fluid or at the cold wall, and 1 at an isothermal hot wall.
    Theta,
    /// Pressure over density.
    Pressure,
}

impl Field {
    pub(crate) const ALL: [Self; 5] = [Self::U, Self::V, Self::W, Self::Theta, Self::Pressure];
    /// Those that have an equation of their own.
    pub(crate) const ADVANCED: [Self; 4] = [Self::U, Self::V, Self::W, Self::Theta];

    /// The name in shaders and in files.
    pub(crate) fn name(self) -> &'static str {
        ["u", "v", "w", "theta", "p"][self as usize]
    }

    pub(crate) fn description(self) -> &'static str {
        [
            "velocity up the plate",
            "velocity away from the plate",
            "velocity across the plate",
            "temperature above the ambient, over the wall's",
            "pressure over density, less its mean in the outermost cells",
        ][self as usize]
    }
}

pub(super) struct SlabFields {
    pub slab: Slab,
    pub uniform: Buffer,
    /// In the order of [`Field::ALL`].
    pub state: [Buffer; 5],
    /// The last stage's explicit terms.
    pub history: [Buffer; 4],
    /// The upward sweep of the diffusion. Once that is used, the pressure solve and the plane sums
    /// borrow them.
    pub swept: [Buffer; 4],
    pub lower_seams: Buffer,
    pub upper_seams: Buffer,
}

impl SlabFields {
    /// Holds the divergence, then its spectrum, then the pressure potential.
    pub fn potential(&self) -> &Buffer {
        &self.swept[Field::V as usize]
    }

    pub fn some(&self, fields: &[Field]) -> Vec<&Buffer> {
        fields.iter().map(|&field| &self.state[field as usize]).collect()
    }

    pub fn rows(&self) -> usize {
        self.slab.row_count as usize
    }

    pub fn segments(&self) -> usize {
        self.slab.segment_count as usize
    }
}

pub(super) struct Fields {
    pub gpu: Gpu,
    pub layout: Layout,
    pub slabs: Vec<SlabFields>,
    /// Hands the joining of segments from one slab to the next.
    pub carried: Buffer,
    /// Between side walls: the cells' widths, as shaders/shared/sides.wgsl lays them out, and their count in quads.
    widths: Option<(Buffer, usize)>,
}

fn side_widths(grid: &Grid) -> Vec<f64> {
    let beyond = [if grid.is_walled(2) { 0.0 } else { grid.dz() }];
    [&[0.0; 4], &grid.widths(0)[..], &[0.0; 4], &beyond, &grid.widths(2), &beyond].concat()
}

impl Fields {
    pub fn new(gpu: &Gpu, layout: &Layout, grid: &Grid) -> Result<Self> {
        let allocate = |&slab: &Slab| {
            let field = |_| gpu.quads(layout.field_quads());
            let fields = SlabFields {
                slab,
                uniform: gpu.uniform::<Slab>(),
                state: std::array::from_fn(field),
                history: std::array::from_fn(field),
                swept: std::array::from_fn(field),
                lower_seams: gpu.quads(layout.seam_quads()),
                upper_seams: gpu.quads(layout.seam_quads()),
            };
            gpu.write_integers(&fields.uniform, bytemuck::cast_slice(&[slab]));
            gpu.check().map(|()| fields)
        };
        let slabs = layout.slabs.iter().map(allocate).collect::<Result<_>>()?;
        let widths =
            layout.walled.then(|| side_widths(grid)).map(|all| (gpu.uniform_reals(&all), all.len().div_ceil(4)));
        Ok(Self { gpu: gpu.clone(), layout: layout.clone(), slabs, carried: gpu.quads(layout.carried_quads()), widths })
    }

    /// Begins a kernel that works on one slab.
    pub fn kernel<'a>(&'a self, shader: &'static str, slab: &'a SlabFields) -> Kernel<'a> {
        let kernel = Kernel::new(&self.gpu, shader)
            .packed(self.layout.kernels == KernelSet::Cpu)
            .constants(self.layout.constants())
            .bind("slab", "Slab", Access::Uniform, &slab.uniform);
        match &self.widths {
            Some((widths, quads)) => kernel.bind("widths", &format!("array<Quad, {quads}>"), Access::Uniform, widths),
            None => kernel,
        }
    }

    pub fn exchange_state_halos(&self) -> Result<Vec<Dispatch>> {
        self.exchange_halos(|slab| slab.state.iter().collect())
    }

    pub fn exchange_potential_halos(&self) -> Result<Vec<Dispatch>> {
        self.exchange_halos(|slab| vec![slab.potential()])
    }

    fn exchange_halos(&self, choose: fn(&SlabFields) -> Vec<&Buffer>) -> Result<Vec<Dispatch>> {
        let plane = self.layout.plane();
        let exchange = |pair: &[SlabFields]| {
            let (lower, upper) = (choose(&pair[0]), choose(&pair[1]));
            let mut kernel = self.kernel("exchange_halos", &pair[0]).constants(json!({ "field_count": lower.len() }));
            for (index, (lower, upper)) in lower.into_iter().zip(upper).enumerate() {
                kernel = kernel.field(&format!("lower_{index}"), Access::ReadWrite, lower, 2 * plane);
                kernel = kernel.field(&format!("upper_{index}"), Access::ReadWrite, upper, 2 * plane);
            }
            kernel.build(plane, 64, 1)
        };
        self.slabs.windows(2).map(exchange).collect()
    }
}
