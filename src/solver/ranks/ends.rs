//! Joins the wall-normal systems of all ranks' slabs, with no rank waiting its turn.
//!
//! Each slab is first solved as if nothing entered it, which leaves two numbers for each system: its ends. The
//! systems are then shared out, so that every rank gets all the slabs' ends of some of them. It finds what truly
//! enters each slab, and sends that back. So what a rank sends does not grow with the number of ranks.

use super::Faults;
use crate::gpu::Buffer;
use crate::solver::Solver;
use crate::solver::fields::Fields;
use crate::solver::parameters::Coupling;
use crate::team::Team;
use std::ops::Range;

pub(in crate::solver) struct Ends {
    team: &'static Team,
    /// For each of this rank's slabs: `parts` planes of `width` quads from its last row, then as many from its first.
    pub buffers: Vec<Buffer>,
    parts: usize,
    width: usize,
    /// For the pressure: every slab's couplings, for this rank's share of the modes.
    per_mode: Option<Vec<Vec<Coupling>>>,
}

/// The quads of a plane that a rank joins.
pub(in crate::solver) fn share(width: usize, rank: usize, ranks: usize) -> Range<usize> {
    rank * width / ranks..(rank + 1) * width / ranks
}

impl Ends {
    pub fn new(fields: &Fields, team: &'static Team, per_mode: Option<Vec<Vec<Coupling>>>) -> Self {
        let (parts, width) = fields.layout.systems(per_mode.is_some());
        Self {
            team,
            buffers: fields.slabs.iter().map(|_| fields.gpu.quads(2 * parts * width)).collect(),
            parts,
            width,
            per_mode,
        }
    }

    /// Turns every slab's ends, from the wall outwards, into what enters it from below and from above.
    fn solve(&self, solver: &Solver, slabs: &mut [&mut [f64]], diffusion: &[[Coupling; 4]]) {
        let half = slabs[0].len() / 2;
        let count = half / self.parts;
        for part in 0..self.parts {
            let coupling = |slab: usize, at: usize| {
                self.per_mode.as_ref().map_or(&diffusion[slab][part], |all| &all[slab][at / 4])
            };
            let [mut rising, mut falling] = [solver.equations.lower, solver.equations.upper]
                .map(|wall| vec![if self.per_mode.is_some() { 0.0 } else { wall[part].value() }; count]);
            for (slab, ends) in slabs.iter_mut().enumerate() {
                let (last, first) = ends[part * count..].split_at_mut(half);
                for (at, rising) in rising.iter_mut().enumerate() {
                    first[at] += coupling(slab, at).reflected[at % 4] * *rising;
                    (last[at], *rising) = (*rising, last[at] + coupling(slab, at).through[at % 4] * *rising);
                }
            }
            for (slab, ends) in slabs.iter_mut().enumerate().rev() {
                for (at, (first, falling)) in ends[half + part * count..].iter_mut().zip(&mut falling).enumerate() {
                    (*first, *falling) = (*falling, *first + coupling(slab, at).back[at % 4] * *falling);
                }
            }
        }
    }

    pub(super) fn join(&self, solver: &Solver, diffusion: &[[Coupling; 4]], faults: &mut Faults) {
        let (gpu, ranks) = (&solver.gpu, self.team.size);
        let pending: Vec<_> = self.buffers.iter().map(|buffer| gpu.start_reading(buffer)).collect();
        let mut own: Vec<Vec<u8>> = pending.iter().map(|readback| faults.receive(gpu, readback)).collect();
        let plane_bytes = self.width * gpu.quad_bytes();
        let bytes_of = |rank: usize| {
            let quads = share(self.width, rank, ranks);
            quads.start * gpu.quad_bytes()..quads.end * gpu.quad_bytes()
        };
        let for_rank = |rank: usize| {
            let pieces = own.iter().flat_map(|slab| slab.chunks(plane_bytes)).map(|plane| &plane[bytes_of(rank)]);
            pieces.collect::<Vec<_>>().concat()
        };
        let dealt = self.team.deal((0..ranks).map(for_rank).collect());

        let mut values: Vec<Vec<f64>> = dealt.iter().map(|bytes| gpu.precision.widen(bytes)).collect();
        // On the tiniest planes a rank may have no share.
        if let slab_values @ 1.. = values[0].len() / self.buffers.len() {
            let mut slabs: Vec<&mut [f64]> = values.iter_mut().flat_map(|rank| rank.chunks_mut(slab_values)).collect();
            self.solve(solver, &mut slabs, diffusion);
        }

        for (rank, entering) in
            self.team.deal(values.iter().map(|values| gpu.precision.narrow(values)).collect()).iter().enumerate()
        {
            let planes = own.iter_mut().flat_map(|slab| slab.chunks_mut(plane_bytes));
            planes
                .zip(entering.chunks(bytes_of(rank).len().max(1)))
                .for_each(|(plane, piece)| plane[bytes_of(rank)].copy_from_slice(piece));
        }
        self.buffers.iter().zip(&own).for_each(|(buffer, bytes)| gpu.write_bytes(buffer, bytes));
    }
}
