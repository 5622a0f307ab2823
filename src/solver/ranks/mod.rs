//! One solver on several ranks. Each holds some slabs; only halo planes and the ends of the wall-normal
//! systems travel between them.

pub(super) mod borders;
pub(super) mod ends;
pub(super) mod orders;

use super::Solver;
use super::parameters::Coupling;
use crate::gpu::{Dispatch, Gpu, Readback};
use anyhow::Result;
use borders::Borders;
use ends::Ends;
use std::sync::Arc;

/// One item of a stage. On a single device all are kernels.
pub(super) enum Operation {
    Run(Dispatch),
    /// The two halves of an exchange of halos. Kernels between them work while it travels.
    Send(Arc<Borders>),
    Receive(Arc<Borders>),
    /// Finds what enters each slab's wall-normal systems from the others.
    Join(Arc<Ends>),
}

pub(super) fn kernels(dispatches: Result<Vec<Dispatch>>) -> Result<Vec<Operation>> {
    Ok(dispatches?.into_iter().map(Operation::Run).collect())
}

/// The first error of a rank that must go on answering, since the others would wait for it for ever.
pub(super) struct Faults(Result<()>);

impl Faults {
    /// What was read or, from a device that has failed, as many zeros.
    fn receive(&mut self, gpu: &Gpu, readback: &Readback) -> Vec<u8> {
        gpu.receive_bytes(readback).unwrap_or_else(|error| {
            self.0 = std::mem::replace(&mut self.0, Ok(())).and(Err(error));
            vec![0; readback.bytes()]
        })
    }
}

impl Solver {
    /// `couplings` are those of this stage's diffusion, for each slab of every rank.
    pub(super) fn operate(&self, operations: &[Operation], couplings: &[[Coupling; 4]]) -> Result<()> {
        let (mut faults, mut travelling, mut queued) = (Faults(Ok(())), Vec::new(), Vec::new());
        for operation in operations {
            if !matches!(operation, Operation::Run(_)) && !queued.is_empty() {
                self.gpu.submit(queued.drain(..));
            }
            match operation {
                Operation::Run(dispatch) => queued.push(dispatch),
                Operation::Send(borders) => travelling = borders.send(&self.gpu),
                Operation::Receive(borders) => queued.extend(borders.receive(&self.gpu, &travelling, &mut faults)),
                Operation::Join(ends) => ends.join(self, couplings, &mut faults),
            }
        }
        self.gpu.submit(queued);
        faults.0
    }
}
