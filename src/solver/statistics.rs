//! Plane averages, reduced on the device. Only a few numbers for each row reach the host.

use super::fields::{Fields, SlabFields};
use super::layout::SUMS;
use super::parameters::StageBuffers;
use super::ranks::orders::Work;
use super::{Field, Solver};
use crate::gpu::Access::{Read, ReadWrite, Uniform};
use crate::gpu::{Buffer, Dispatch, Kernel};
use crate::grid::Grid;
use anyhow::Result;
use serde_json::json;

/// The averages that shaders/plane_sums.wgsl forms, in its order. Those with v in them lie on the
/// cell's lower face, as do the squared jumps across it; `VJump` and `VEnergyFlux` lie at the centre.
#[derive(Clone, Copy)]
#[rustfmt::skip]
pub(super) enum Sum {
    Uu, Vv, Ww, Tt,
    UResidue, WResidue, ThetaResidue, Pp,
    Uv, Vw, Vt, Vp,
    Ut, Wt, Uw, VJump,
    Uuu, Vvv, Www, Ttt,
    Uuuu, Vvvv, Wwww, Tttt,
    EnergyFlux, VEnergyFlux, VarianceFlux, ThetaJump,
    VelocitySlopes, VSlopes, ThetaSlopes, VelocityJump,
}

/// Averages for each row.
pub(super) struct Averages {
    width: usize,
    values: Vec<f64>,
}

impl Averages {
    fn column(&self, index: usize) -> Vec<f64> {
        self.values.iter().skip(index).step_by(self.width).copied().collect()
    }

    pub fn of(&self, sum: Sum) -> Vec<f64> {
        self.column(sum as usize)
    }
}

/// One reduction: its kernels, and each slab's result.
struct Reduction {
    dispatches: Vec<Dispatch>,
    results: Vec<Buffer>,
    sums: usize,
    halo_rows: usize,
}

impl Reduction {
    fn new(
        fields: &Fields,
        grid: &Grid,
        parameters: &StageBuffers,
        mode: &str,
        sums: usize,
        means: Option<&Reduction>,
    ) -> Result<Self> {
        let Fields { gpu, layout, .. } = fields;
        let halo_rows = usize::from(means.is_none());
        let rows = |slab: &SlabFields| slab.rows() + 2 * halo_rows;
        let results: Vec<Buffer> = fields.slabs.iter().map(|slab| gpu.quads(rows(slab) * sums)).collect();
        let constants = json!({ "mode": mode, "sums": sums, "shares": layout.shares(), "cells": 4 * layout.plane(),
 "inverse_mean_area": 1.0 / (grid.dx() * grid.dz()) });
        let mut dispatches = Vec::new();
        for (index, slab) in fields.slabs.iter().enumerate() {
            let partials = &slab.swept[0];
            let mut kernel = fields.kernel("plane_sums", slab).constants(constants.clone());
            kernel =
                kernel.bind("stage", "Stage", Uniform, &parameters.stage).field("partials", ReadWrite, partials, 0);
            for field in Field::ALL {
                kernel = kernel.field(field.name(), Read, &slab.state[field as usize], 0);
            }
            if let Some(means) = means {
                kernel = kernel.field("means", Read, &means.results[index], 0);
            }
            dispatches.push(kernel.build(rows(slab) * layout.shares(), 64, 1)?);
            let finish =
                Kernel::new(gpu, "sum_partials").constants(constants.clone()).field("partials", Read, partials, 0);
            dispatches.push(finish.field("averages", ReadWrite, &results[index], 0).build(rows(slab) * sums, 64, 1)?);
        }
        Ok(Self { dispatches, results, sums, halo_rows })
    }

    fn read(&self, solver: &Solver) -> Result<Vec<f64>> {
        let width = 4 * self.sums;
        let pending: Vec<_> = self.results.iter().map(|result| solver.gpu.start_reading(result)).collect();
        let mut values = Vec::new();
        for readback in &pending {
            let slab = solver.gpu.receive_reals(readback)?;
            values.extend(&slab[self.halo_rows * width..slab.len() - self.halo_rows * width]);
        }
        Ok(values)
    }
}

pub(super) struct PlaneSums {
    means: Reduction,
    variances: Reduction,
    moments: Reduction,
}

impl PlaneSums {
    pub fn new(fields: &Fields, grid: &Grid, parameters: &StageBuffers) -> Result<Self> {
        let means = Reduction::new(fields, grid, parameters, "means", 1, None)?;
        let variances = Reduction::new(fields, grid, parameters, "variances", 1, Some(&means))?;
        let moments = Reduction::new(fields, grid, parameters, "moments", SUMS, Some(&means))?;
        Ok(Self { means, variances, moments })
    }
}

#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(super) enum Reduced {
    Variances,
    Moments,
    /// Those that either of the others has just been taken about.
    LastMeans,
}

impl Solver {
    /// Row after row.
    pub(super) fn reduce(&self, reduced: Reduced) -> Result<Vec<f64>> {
        let PlaneSums { means, variances, moments } = &self.plane_sums;
        self.together(Work::Reduce(reduced), || {
            let reduction = match reduced {
                Reduced::Variances => variances,
                Reduced::Moments => moments,
                Reduced::LastMeans => return means.read(self),
            };
            self.gpu.submit(means.dispatches.iter().chain(&reduction.dispatches));
            reduction.read(self)
        })
    }

    fn averages(&self, reduced: Reduced) -> Result<Averages> {
        self.reduce(reduced).map(|values| Averages { width: values.len() / self.grid.rows(), values })
    }

    /// The first four of [`Sum`].
    pub(super) fn plane_variances(&self) -> Result<Averages> {
        self.averages(Reduced::Variances)
    }

    /// The means of u, w and θ, and every [`Sum`].
    pub(super) fn plane_moments(&self) -> Result<([Vec<f64>; 3], Averages)> {
        let (moments, rough) = (self.averages(Reduced::Moments)?, self.averages(Reduced::LastMeans)?);
        // What is left about the rough mean restores, in f64, the digits that its sum lost.
        let refine = |(index, residue): (usize, Sum)| {
            rough.column(index).iter().zip(moments.of(residue)).map(|(a, b)| a + b).collect()
        };
        Ok(([(0, Sum::UResidue), (1, Sum::WResidue), (2, Sum::ThetaResidue)].map(refine), moments))
    }
}
