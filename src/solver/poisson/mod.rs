//! The Poisson equation of the projection, ∇²φ = ∇·u*, with no correction to the flow through a
//! wall, an inflow or an outflow. At an open far side φ = 0.

mod cosine;
mod eigenmodes;
mod multigrid;
#[cfg(test)]
mod tests;
mod transform;
mod tridiagonal;

use super::exchange::Queue;
use super::fields::{BySet, Fields, Set};
use super::layout::{Layout, Modes};
use crate::gpu::Access::{Read, ReadWrite};
use crate::gpu::Dispatch;
use crate::grid::Grid;
use crate::record::Field;
use anyhow::Result;
use eigenmodes::Eigenmodes;
use multigrid::Multigrid;
pub(crate) use transform::LineTransforms;
use transform::Transforms;
use tridiagonal::{Spectrum, Tridiagonal};

pub(super) struct Poisson {
    divergence: BySet<Vec<Dispatch>>,
    method: Method,
}

enum Method {
    /// Transforms along x and z, and a tridiagonal solve along y for each mode.
    Direct {
        forward: BySet<Vec<Dispatch>>,
        tridiagonal: Box<Tridiagonal>,
        inverse: BySet<Vec<Dispatch>>,
        _tables: Box<dyn Send + Sync>,
    },
    Multigrid {
        multigrid: Box<Multigrid>,
        cycles: usize,
    },
}

fn divergence(fields: &Fields, set: Set) -> Result<Vec<Dispatch>> {
    fields.marches("divergence", |kernel, slab, quads, halo| {
        kernel
            .field("u", Read, slab.get(set, Field::U), quads)
            .field("v", Read, slab.get(set, Field::V), quads + halo)
            .field("w", Read, slab.get(set, Field::W), quads)
            .field("divergence", ReadWrite, slab.potential(set), quads)
    })
}

/// The quads that the solve adds to the fields', and the most of them in one buffer.
pub(super) fn quads_held(layout: &Layout, grid: &Grid) -> [usize; 2] {
    if layout.cycles.is_some() {
        return multigrid::quads_held(layout, grid);
    }
    let matrices = if layout.modes == Modes::Eigen {
        eigenmodes::quads_held(layout, grid)
    } else {
        [0; 2]
    };
    let [held, largest] = tridiagonal::quads_held(layout);
    [held + matrices[0], largest.max(matrices[1])]
}

impl Poisson {
    pub fn new(fields: &Fields, grid: &Grid) -> Result<Self> {
        let Fields { gpu, layout, .. } = fields;
        let method = match layout.cycles {
            Some(cycles) => Method::Multigrid {
                multigrid: Box::new(Multigrid::new(fields, grid)?),
                cycles,
            },
            None if layout.modes == Modes::Eigen => {
                let modes = Box::new(Eigenmodes::new(gpu, layout, grid)?);
                Method::Direct {
                    forward: BySet::of_stages(|set| modes.passes(fields, set, false))?,
                    tridiagonal: Box::new(Tridiagonal::new(
                        fields,
                        grid,
                        Spectrum::real(modes.eigenvalues()),
                    )?),
                    inverse: BySet::of_stages(|set| modes.passes(fields, set, true))?,
                    _tables: modes,
                }
            }
            None => {
                let transforms = Box::new(Transforms::new(gpu, layout));
                Method::Direct {
                    forward: BySet::of_stages(|set| transforms.forward(fields, set))?,
                    tridiagonal: Box::new(Tridiagonal::new(
                        fields,
                        grid,
                        Spectrum::paired(&transforms, fields, grid),
                    )?),
                    inverse: BySet::of_stages(|set| transforms.inverse(fields, set))?,
                    _tables: transforms,
                }
            }
        };
        Ok(Self {
            divergence: BySet::of_stages(|set| divergence(fields, set))?,
            method,
        })
    }

    /// Leaves the set's potential as it is, but for a constant factor.
    pub fn transform_and_back(&self, queue: &mut Queue, set: Set) {
        if let Method::Direct {
            forward, inverse, ..
        } = &self.method
        {
            queue.run(&forward[set]);
            queue.run(&inverse[set]);
        }
    }

    /// Leaves φ in the set's potential.
    pub fn solve(&self, queue: &mut Queue, set: Set) {
        queue.run(&self.divergence[set]);
        match &self.method {
            Method::Direct {
                forward,
                tridiagonal,
                inverse,
                ..
            } => {
                queue.run(&forward[set]);
                tridiagonal.solve(queue, set);
                queue.run(&inverse[set]);
            }
            Method::Multigrid { multigrid, cycles } => multigrid.solve(queue, set, *cycles),
        }
    }
}
